"""Many sentences as arrays, so that work is done once a word type, not once a token."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from hmmtag.support.arrays import IntArray, bounds_of, take_rows
from hmmtag.text import _tokens


class Tokens(NamedTuple):
    """Sentence i is `types[j] for j in ids[bounds[i]:bounds[i + 1]]`. It may be empty.

    The same shape holds a batch's words and its tags.
    """

    types: Sequence[str]
    ids: IntArray  # int32
    bounds: IntArray  # int64

    @classmethod
    def from_lists(cls, sentences: Sequence[Sequence[str]]) -> Self:
        types, ids = _tokens.intern(list(chain.from_iterable(sentences)))
        return cls(types, ids, bounds_of([len(sentence) for sentence in sentences]))

    @classmethod
    def from_lines(cls, text: str) -> Self:
        """Split text into a sentence a line, and each line at ASCII white space."""
        return cls(*_tokens.split(text.encode()))

    def renamed(self, names: Sequence[str]) -> "Tokens":
        """Give type i the name names[i]. Types that get one name become one type."""
        types, numbers = _tokens.intern(list(names))
        # `take` is quicker than indexing with 32-bit numbers.
        return Tokens(types, numbers.take(self.ids), self.bounds)

    def normalized(self) -> "Tokens":
        """Return the tokens in Unicode's composed form, NFC."""
        if all(map(str.isascii, self.types)):
            return self
        from unicodedata import normalize

        return self.renamed([w if w.isascii() else normalize("NFC", w) for w in self.types])

    def sorted(self) -> "Tokens":
        """Number the types in sorted order, which does not depend on the order of sentences."""
        order = sorted(range(len(self.types)), key=self.types.__getitem__)
        numbers = np.empty(len(order), np.int32)
        numbers[order] = np.arange(len(order))
        return Tokens([self.types[i] for i in order], numbers.take(self.ids), self.bounds)

    def select(self, sentences: IntArray) -> tuple["Tokens", IntArray]:
        """Return some of the sentences, with all the types, and the positions of their tokens."""
        tokens, bounds = take_rows(self.bounds, sentences)
        return Tokens(self.types, self.ids[tokens], bounds), tokens

    def compacted(self) -> "Tokens":
        """Drop the types that no token has."""
        return Tokens.from_lists([self.flat()])._replace(bounds=self.bounds)

    def flat(self) -> list[str]:
        tokens: list[str] = np.array(self.types, object)[self.ids].tolist()
        return tokens

    def to_lists(self) -> list[list[str]]:
        flat = self.flat()
        return [flat[start:end] for start, end in pairwise(self.bounds.tolist())]


def join_tokens(parts: Sequence[Tokens]) -> Tokens:
    table = Tokens.from_lists([part.types for part in parts])
    starts = table.bounds[:-1].tolist()
    ids = [table.ids[start + part.ids] for start, part in zip(starts, parts, strict=True)]
    lengths = np.concatenate([np.diff(part.bounds) for part in parts])
    return Tokens(table.types, np.concatenate(ids), bounds_of(lengths))
