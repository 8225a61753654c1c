"""Names for array types, and helpers for ragged arrays (values plus row bounds)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from hmmtag.compat import register_numpy_2_modules

register_numpy_2_modules(np.__version__)  # Every pickle with arrays imports this module first.

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
BoolArray: TypeAlias = Array
IntArray: TypeAlias = Array
FloatArray: TypeAlias = Array


def bounds_of(lengths: IntArray | Sequence[int]) -> IntArray:
    """Return int64 bounds such that row i is values[bounds[i]:bounds[i + 1]]."""
    bounds = np.zeros(len(lengths) + 1, np.int64)
    bounds[1:] = lengths
    np.cumsum(bounds, out=bounds)  # Summing another type would make a copy first.
    return bounds


def row_of(bounds: IntArray) -> IntArray:
    """Return the row that each value belongs to."""
    return np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))


def take_rows(bounds: IntArray, rows: IntArray) -> tuple[IntArray, IntArray]:
    """Select rows: return the positions of their values, and the bounds of the selection."""
    starts = bounds[rows]
    lengths = bounds[rows + 1] - starts
    taken = bounds_of(lengths)
    return np.arange(taken[-1]) + np.repeat(starts - taken[:-1], lengths), taken


def distinct(values: Array) -> Array:
    """Return the sorted distinct values. A plain np.unique would spend 20 ms importing np.ma."""
    return np.unique(values, return_counts=True)[0]


def row_batches(bounds: IntArray, size: int) -> list[tuple[int, int]]:
    """Cut the rows into runs of about `size` values. Return the first row and the end of each."""
    cuts = distinct(bounds.searchsorted(np.arange(0, bounds[-1], size))).tolist()
    return [(start, end) for start, end in pairwise([*cuts, len(bounds) - 1]) if start < end]


def prefer_huge_pages() -> None:
    """Have the next arrays made in huge pages, which spares loading a model most page faults.

    NumPy asks Linux for such pages only for a large array. Once glibc has freed one, it takes the
    next from its heap, and keeps that part of the heap for later. Elsewhere this does nothing.
    """
    for _ in range(2):
        np.empty(30 * 2**20, np.uint8)  # glibc adapts to sizes up to 32 MB.


def log(probabilities: FloatArray) -> FloatArray:
    """Return the logarithm, with -inf for 0 and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(probabilities)


def table(rows: IntArray, columns: IntArray, counts: FloatArray, *shape: int) -> FloatArray:
    """Add up counts in a matrix."""
    cells = rows.astype(np.int64) * shape[1] + columns
    return np.bincount(cells, counts, shape[0] * shape[1]).astype(float, copy=False).reshape(shape)
