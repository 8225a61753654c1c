"""How one corpus splits its text, where that departs from the rules for English."""

from functools import cached_property
from typing import Any

from hmmtag.support.arrays import IntArray
from hmmtag.tokenizer._chunk import HashTable, key_of
from hmmtag.tokenizer.multiwords import Multiwords


class Conventions:
    """What the tokeniser needs of a corpus. `learning/` finds it."""

    def __init__(
        self, keys: IntArray, weights: IntArray, openers: list[str], multiwords: Multiwords
    ) -> None:
        self.keys = keys  # uint64: the features of places in a chunk, as _cuts.pyx hashes them
        self.weights = weights  # int32
        self.openers = openers  # words that have a capital only where they start a sentence
        self.multiwords = multiwords

    def __reduce__(self) -> tuple[Any, ...]:
        return Conventions, (self.keys, self.weights, self.openers, self.multiwords)

    @cached_property
    def weight_table(self) -> HashTable:
        return HashTable(dict(zip(self.keys.tolist(), self.weights.tolist(), strict=True)))

    @cached_property
    def opener_table(self) -> HashTable:
        return HashTable(dict.fromkeys(map(key_of, self.openers), 1))
