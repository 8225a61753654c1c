"""The words that a model knows."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.model.words._vocabulary import Index
from hmmtag.support.arrays import FloatArray, IntArray

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions


class Vocabulary:
    def __init__(
        self,
        words: list[str] | Index,
        frequency: FloatArray,
        entities: IntArray | None = None,
        conventions: "Conventions | None" = None,
    ) -> None:
        self.frequency = frequency  # in training
        self.entities = entities  # the sorted `entity_names` hashes of training's, if kept
        self.conventions = conventions  # of splitting raw text. None means the rules for English.
        if isinstance(words, Index):
            self.index = words
        else:
            self.index, self.words = Index(words), words

    @cached_property
    def words(self) -> list[str]:
        """Tagging needs only the index, so a loaded model makes these strings when asked."""
        return self.index.words(range(self.index.count))

    @cached_property
    def unusual_words(self) -> list[str]:
        """The seen words that are not plain, such as symbols and addresses, the commonest first."""
        numbers = np.flatnonzero(~self.index.are_plain() & (self.frequency > 0))
        order = np.argsort(-self.frequency[numbers], kind="stable")
        return self.index.words(numbers[order].tolist())

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Vocabulary, (self.words, self.frequency, self.entities, self.conventions)

    def find(self, words: Sequence[str]) -> IntArray:
        """Return each word's number, or -1."""
        return self.index.find(list(words))
