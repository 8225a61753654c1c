"""The words that a model knows."""

from collections.abc import Sequence

from hmmtag.arrays import FloatArray, IntArray
from hmmtag.model._vocabulary import Index


class Vocabulary:
    def __init__(self, words: list[str], frequency: FloatArray) -> None:
        self.words = words
        self.frequency = frequency  # in training
        self.index = Index(words)

    def __reduce__(self) -> tuple[type, tuple[list[str], FloatArray]]:
        return Vocabulary, (self.words, self.frequency)

    def find(self, words: Sequence[str]) -> IntArray:
        """Return each word's number, or -1."""
        return self.index.find(list(words))
