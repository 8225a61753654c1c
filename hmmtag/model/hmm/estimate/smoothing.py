"""From counts to probabilities. The last axis holds the outcomes."""

import numpy as np

from hmmtag.support.arrays import BoolArray, FloatArray, log


def normalized(counts: FloatArray, otherwise: FloatArray | float = 0.0) -> FloatArray:
    """Scale each row to sum to 1. A row without counts is taken from `otherwise`."""
    totals = counts.sum(-1, keepdims=True)
    return np.where(totals > 0, counts / np.where(totals > 0, totals, 1), otherwise)


def add_k(counts: FloatArray, k: float, allowed: BoolArray) -> FloatArray:
    """Return P(column | row) with k added to each allowed count. A row with none is uniform."""
    return normalized(np.where(allowed, counts + k, 0.0), normalized(allowed.astype(float)))


def witten_bell(counts: FloatArray, lower: FloatArray, weight: float) -> FloatArray:
    """Keep n / (n + weight × distinct outcomes) of each row, and take the rest from `lower`.

    An expected count below 1 is only that part of a distinct outcome.
    """
    back_off = weight * np.minimum(counts, 1).sum(-1, keepdims=True)
    total = counts.sum(-1, keepdims=True) + back_off
    back_off[total == 0] = total[total == 0] = 1
    result: FloatArray = lower * back_off
    result += counts
    result /= total
    return result


def single(values: FloatArray) -> FloatArray:
    """Round to single precision, so that a large table saves at half the size."""
    return values.astype(np.float32).astype(np.float64)


def coarsened(rows: FloatArray, factors: FloatArray) -> FloatArray:
    """Return rows × factors, rounded so that their logarithms save in half precision.

    Each row's largest entry is not rounded, and takes up the error: its total stays the same.
    """
    rounded = np.exp(log(rows * factors).astype(np.float16), dtype=np.float64) / factors
    rounded[np.arange(len(rows)), rows.argmax(1)] += rows.sum(1) - rounded.sum(1)
    return np.multiply(rounded, factors)
