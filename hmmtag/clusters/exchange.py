"""The exchange algorithm, which `em` starts from and `cluster` is built on.

It looks for the classes under which a bigram model of classes gives the text most probability.
"""

from collections.abc import Iterator

import numpy as np

from hmmtag.clusters._exchange import exchange
from hmmtag.support.arrays import IntArray, bounds_of


class Neighbours:
    """Each symbol's neighbours. Row 2w has those on the right of w, and row 2w + 1 on its left.

    It is made from counted pairs, in which symbol `n_symbols` is the sentence boundary.
    """

    def __init__(self, left: IntArray, right: IntArray, counts: IntArray, n_symbols: int) -> None:
        # A symbol beside itself moves both ends of the pair at once, so leave such pairs out.
        differ = left != right
        self.left = left[differ].astype(np.int32, copy=False)
        self.right = right[differ].astype(np.int32, copy=False)
        self.pair_counts = counts[differ].astype(np.int64, copy=False)
        self.n_symbols = n_symbols

        rows = np.concatenate([2 * self.left, 2 * self.right + 1])
        self.bounds = bounds_of(np.bincount(rows, minlength=2 * (n_symbols + 1)))
        places = np.argsort(rows)
        del rows  # These arrays set the peak of memory.
        self.symbols = np.concatenate([self.right, self.left])[places]
        self.counts = self.pair_counts.take(places, mode="wrap")

    def commonest_first(self) -> IntArray:
        size = self.n_symbols + 1
        totals = np.bincount(self.left, self.pair_counts, size)
        totals += np.bincount(self.right, self.pair_counts, size)
        return np.argsort(-totals[:-1], kind="stable").astype(np.int64, copy=False)

    def class_pairs(self, labels: IntArray, k: int) -> IntArray:
        """Count class a before class b. `labels` ends with the boundary's class, k."""
        cells = labels[self.left] * np.int64(k + 1) + labels[self.right]
        matrix = np.bincount(cells, self.pair_counts, (k + 1) ** 2)
        return matrix.astype(np.int64).reshape(k + 1, k + 1)


def exchange_passes(
    neighbours: Neighbours, start: IntArray, k: int, shortlist: int = 0
) -> Iterator[IntArray]:
    """Improve the classes `start`, and yield them after each pass, until no symbol moves.

    With a `shortlist`, only so many promising classes are tried for each symbol.
    """
    labels = np.append(start, k).astype(np.int32)
    matrix = neighbours.class_pairs(labels, k)
    pairs = np.array([matrix, matrix.T], np.int64)
    order = neighbours.commonest_first()
    rows = neighbours.bounds, neighbours.symbols, neighbours.counts
    moves = 1
    while moves:
        moves = exchange(*rows, order, labels, pairs, shortlist)
        yield labels[:-1].copy()
