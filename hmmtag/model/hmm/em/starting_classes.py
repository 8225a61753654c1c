"""Cluster symbols by their neighbours, as a start from which EM finds parts of speech.

The clusters are those under which a bigram model of clusters gives the text most probability.
Searching for too many and then clustering those avoids most poor local optima.
"""

from itertools import islice

import numpy as np

from hmmtag.clusters.exchange import Neighbours, exchange_passes
from hmmtag.model.counts import EventCounts, tally
from hmmtag.support.arrays import FloatArray, IntArray, table
from hmmtag.text.tokens import Tokens

PASSES = 10
EXCESS, MAX_EXCESS = 3, 300  # fine clusters for each one wanted, and at most so many more in all
MERGE_TRIES = 20


def count_pairs(text: Tokens, boundary: int) -> EventCounts:
    """Count the pairs of neighbouring symbols, with `boundary` for the ends of a sentence."""
    ids = np.append(np.insert(text.ids, text.bounds[:-1], boundary), boundary)
    return tally([ids[:-1], ids[1:]])


def cluster(pairs: EventCounts, n_symbols: int, k: int, rng: np.random.Generator) -> IntArray:
    """Return each symbol's cluster."""
    n_fine = min(EXCESS * k, k + MAX_EXCESS)
    fine = _improve(pairs, rng.integers(n_fine, size=n_symbols), n_fine)
    fine_pairs = tally(np.append(fine, n_fine)[pairs.keys], pairs.counts)
    tries = [_improve(fine_pairs, rng.integers(k, size=n_fine), k) for _ in range(MERGE_TRIES)]
    best = max(tries, key=lambda labels: _score(_matrix(fine_pairs, labels, k)))
    return _improve(pairs, best[fine], k)


def _matrix(pairs: EventCounts, labels: IntArray, k: int) -> FloatArray:
    left, right = np.append(labels, k)[pairs.keys]
    return table(left, right, pairs.counts, k + 1, k + 1)


def _score(matrix: FloatArray) -> float:
    """Return the log-likelihood of the class bigram model, less a constant."""
    pairs, left, right = (
        (n * np.log(np.maximum(n, 1))).sum() for n in (matrix, matrix.sum(0), matrix.sum(1))
    )
    return float(pairs - left - right)


def _improve(pairs: EventCounts, labels: IntArray, k: int) -> IntArray:
    left, right = pairs.keys
    neighbours = Neighbours(left, right, pairs.counts, len(labels))
    *_, last = islice(exchange_passes(neighbours, labels, k), PASSES)
    return last
