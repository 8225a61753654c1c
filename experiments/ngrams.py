"""Language models over words alone, with the two methods of a Tagger that `lm` uses."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

END = "</s>"  # It also stands before the first word.


class Unigram:
    """Add-one. The vocabulary is closed: every word to score must be in the training text."""

    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        self.following: dict[str, Counter[str]] = defaultdict(Counter)
        for words in sentences:
            for before, word in pairwise([END, *words, END]):
                self.following[before][word] += 1
        self.words = list(self.following)
        self.index = {word: i for i, word in enumerate(self.words)}
        self.counts = np.array([row.total() for row in self.following.values()], float)

    def after(self, before: str) -> NDArray[np.float64]:
        """Return the probability of each of `words`."""
        return _normalized(self.counts + 1)

    def pair_counts(self, before: str) -> NDArray[np.float64]:
        counts, row = np.zeros(len(self.words)), self.following[before]
        counts[[self.index[word] for word in row]] = list(row.values())
        return counts

    def score(self, words: Sequence[str]) -> float:
        pairs = pairwise([END, *words, END])
        return float(np.log([self.after(before)[self.index[word]] for before, word in pairs]).sum())

    def next_words(self, words: Sequence[str], n: int) -> list[tuple[str, float]]:
        probabilities = self.after(words[-1] if words else END)
        best = np.argsort(-probabilities, kind="stable")[:n]
        return [(self.words[i], float(probabilities[i])) for i in best]


class AddKBigram(Unigram):
    K = 0.01

    def after(self, before: str) -> NDArray[np.float64]:
        return _normalized(self.pair_counts(before) + self.K)


class KneserNeyBigram(Unigram):
    DISCOUNT = 0.75

    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        super().__init__(sentences)
        contexts = Counter(word for row in self.following.values() for word in row)
        self.continuation = _normalized(np.array([contexts[word] for word in self.words], float))

    def after(self, before: str) -> NDArray[np.float64]:
        kept = np.maximum(self.pair_counts(before) - self.DISCOUNT, 0)
        return _normalized(kept + self.DISCOUNT * len(self.following[before]) * self.continuation)


def _normalized(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return weights / float(weights.sum())
