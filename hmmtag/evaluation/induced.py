"""Scores for induced states, from a matrix of counts[gold tag, state]."""

import numpy as np

from hmmtag.support.arrays import IntArray


def many_to_one(counts: IntArray) -> float:
    """Return the accuracy when each state stands for its commonest tag."""
    return float(counts.max(axis=0).sum() / counts.sum())


def one_to_one(counts: IntArray) -> float:
    """Return the best accuracy when no two states may stand for the same tag."""
    wide = counts if counts.shape[0] <= counts.shape[1] else counts.T
    matched = wide[np.arange(len(wide)), _assign(-wide)]
    return float(matched.sum() / counts.sum())


def v_measure(counts: IntArray) -> float:
    """Return the harmonic mean of homogeneity and completeness: 2 I(T; S) / (H(T) + H(S))."""
    apart = _entropy(counts.sum(axis=0)) + _entropy(counts.sum(axis=1))
    if apart == 0:  # one tag and one state
        return 1.0
    mutual_information = max(0.0, apart - _entropy(counts))
    return 2 * mutual_information / apart


def _entropy(counts: IntArray) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-shares @ np.log(shares))


def _assign(costs: IntArray) -> IntArray:
    """Give each row a column of its own, at the least total cost: the Hungarian method.

    Each new row takes the shortest path to a free column, displacing other rows along it. Prices
    keep costs[row, column] - row_price - column_price at 0 or more, so Dijkstra's search applies.
    """
    height, width = costs.shape
    row_price, column_price = np.zeros(height), np.zeros(width)
    column_of, owner = np.full(height, -1), np.full(width, -1)
    for new in range(height):
        distance, came_from = np.full(width, np.inf), np.full(width, -1)
        settled = np.zeros(width, bool)
        row, length = new, 0.0
        while row >= 0:
            through = length + costs[row] - row_price[row] - column_price
            closer = (through < distance) & ~settled
            distance[closer], came_from[closer] = through[closer], row
            length = distance[~settled].min()
            nearest = np.flatnonzero((distance == length) & ~settled)
            # Of columns that tie, take a free one, since that ends the search.
            column = nearest[owner[nearest].argmin()]
            settled[column] = True
            row = owner[column]
        taken = settled & (owner >= 0)
        row_price[new] += length
        row_price[owner[taken]] += length - distance[taken]
        column_price[taken] -= length - distance[taken]
        while column >= 0:  # Back along the path, each row moves to the column that it reached.
            row = came_from[column]
            owner[column] = row
            column_of[row], column = column, column_of[row]
    return column_of
