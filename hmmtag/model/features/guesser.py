"""Guess a word's tags from its spelling. `hmm/estimate/unseen_tags.py` trains the guesser."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.model.features import _softmax, _spelling
from hmmtag.support.arrays import FloatArray, IntArray

SHAPES = _spelling.N_SHAPES  # lower case, capitalised, all capitals, with a digit, other
LEVELS = _spelling.N_LEVELS  # the most that clusters may have
_BLOCK_CELLS = 2**18  # words × tags worked on at once


class Profile(NamedTuple):
    """Each word's shape, and hashes of three things about it."""

    shape: IntArray
    lower: IntArray  # its letters in lower case
    form: IntArray  # those and its shape
    ending: IntArray  # its last two letters and its shape


def profile(words: list[str]) -> Profile:
    return Profile(*_spelling.profile(words))


def blocks(n_words: int, n_tags: int) -> Iterator[slice]:
    """Cut a list of words into parts whose guesses take little memory."""
    size = _BLOCK_CELLS // max(n_tags, 64)
    return (slice(start, min(start + size, n_words)) for start in range(0, n_words, size))


class TagDictionary(NamedTuple):
    """The tags of the known words, filed so that a new word can find its relatives."""

    keys: IntArray  # uint32: `Profile.form`
    bounds: IntArray  # int64
    codes: IntArray  # uint32: 4 × tag + how much of the word it has; the commonest tag first


class Weights(NamedTuple):
    """A softmax regression. Each feature has a row of tags with their weights."""

    features: IntArray  # uint32 hashes
    bounds: IntArray  # int64
    tags: IntArray  # int16
    values: FloatArray  # float32
    bias: FloatArray  # float32, for each tag


class ClusterTable(NamedTuple):
    """Word clusters as a model keeps them: filed by hash, without the words themselves."""

    keys: IntArray  # uint32
    classes: IntArray  # uint16 [words, levels]


def cluster_table(words: list[str], classes: IntArray) -> ClusterTable:
    return ClusterTable(_spelling.cluster_keys(words), np.ascontiguousarray(classes, np.uint16))


class Guesser:
    def __init__(
        self, dictionary: TagDictionary, weights: Weights, clusters: ClusterTable | None = None
    ) -> None:
        self.dictionary = dictionary
        self.weights = weights
        self.clusters = clusters
        self.tables = _spelling.FeatureTables(dictionary, clusters)
        self.regression = _softmax.Regression(weights)

    def __reduce__(self) -> tuple[type, tuple[TagDictionary, Weights, ClusterTable | None]]:
        return Guesser, (self.dictionary, self.weights, self.clusters)

    def guess(self, words: list[str]) -> FloatArray:
        """Return P(tag | spelling), as words × tags."""
        return self.regression.predict(*_spelling.features(words, self.tables))
