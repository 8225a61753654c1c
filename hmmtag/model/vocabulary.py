"""The words that a model knows."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from hmmtag.arrays import FloatArray, IntArray


class Vocabulary:
    def __init__(self, words: list[str], frequency: FloatArray) -> None:
        self.words = words
        self.frequency = frequency  # in training
        self.index = dict(zip(words, range(len(words)), strict=True))

    def __reduce__(self) -> tuple[type, tuple[list[str], FloatArray]]:
        return Vocabulary, (self.words, self.frequency)

    def find(self, words: Sequence[str]) -> IntArray:
        """Return each word's number, or -1."""
        return np.fromiter(map(self.index.get, words, repeat(-1)), np.int64, len(words))
