"""Many sentences as arrays, so that work is done once a word type, not once a token."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from hmmtag.arrays import IntArray, bounds_of
from hmmtag.corpus import _tokens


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

    def to_lists(self) -> list[list[str]]:
        flat = np.array(self.types, object)[self.ids].tolist()
        return [flat[start:end] for start, end in pairwise(self.bounds.tolist())]


def join_tagged(words: Tokens, tags: Tokens, bounds: IntArray) -> bytes:
    """Return UTF-8 lines of word/TAG, where line i holds the tokens bounds[i]:bounds[i + 1]."""
    return _tokens.join(list(words.types), words.ids, list(tags.types), tags.ids, bounds)
