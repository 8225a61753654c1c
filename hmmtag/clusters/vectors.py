"""A second view of the same counts: short vectors by SVD, and their k-means classes.

The exchange algorithm spends its classes on common words. These classes treat rare words alike
with common ones, and so they err in other places.
"""

import numpy as np

from hmmtag.clusters.exchange import Neighbours
from hmmtag.support.arrays import FloatArray, IntArray, row_of

DIMENSIONS = 64
BASIS_WORDS = 20_000  # The commonest words choose the directions of the SVD.
CENTRE_WORDS = 60_000  # And these place the centres of k-means.
ITERATIONS = 12
BLOCK = 2_000  # words whose dense rows are held at once


def word_vectors(neighbours: Neighbours, n_words: int, labels: IntArray) -> FloatArray:
    """Return a unit vector for each of the first symbols, from the classes of its neighbours.

    `labels` has the class of every symbol, and of the boundary last.
    """
    n_classes = int(labels.max()) + 1
    class_pairs = neighbours.class_pairs(labels, n_classes - 1)
    context_totals = np.concatenate([class_pairs.sum(0), class_pairs.sum(1)])
    # Square roots steady the counts, and common contexts weigh less.
    weights = ((context_totals + 1.0) ** -0.25).astype(np.float32)

    def rows(first: int, end: int) -> FloatArray:
        bounds = neighbours.bounds[2 * first : 2 * end + 1]
        entries = slice(bounds[0], bounds[-1])
        cells = row_of(bounds) * np.int64(n_classes) + labels[neighbours.symbols[entries]]
        counts = np.bincount(cells, neighbours.counts[entries], 2 * (end - first) * n_classes)
        return unit_length(np.sqrt(counts.astype(np.float32)).reshape(end - first, -1) * weights)

    gram = np.zeros((2 * n_classes, 2 * n_classes), np.float32)
    for first, end in _blocks(min(n_words, BASIS_WORDS)):
        block = rows(first, end)
        gram += block.T @ block
    variances, directions = np.linalg.eigh(gram)  # smallest first
    # Without this scaling, the first few directions would decide every distance.
    scales = np.maximum(variances[-DIMENSIONS:], 1e-3) ** -0.25
    basis = directions[:, -DIMENSIONS:] * scales
    return np.concatenate(
        [unit_length(rows(first, end) @ basis) for first, end in _blocks(n_words)]
    )


def k_means(vectors: FloatArray, k: int, rng: np.random.Generator) -> IntArray:
    """Return the class of each unit vector, by spherical k-means."""
    return nearest(vectors, find_centres(vectors[:CENTRE_WORDS], k, rng))


def find_centres(sample: FloatArray, k: int, rng: np.random.Generator) -> FloatArray:
    centres: FloatArray = sample[rng.choice(len(sample), min(k, len(sample)), replace=False)]
    for _ in range(ITERATIONS):
        labels = nearest(sample, centres)
        sums = np.column_stack([np.bincount(labels, column, len(centres)) for column in sample.T])
        is_used = np.bincount(labels, minlength=len(centres)) > 0
        centres[is_used] = unit_length(sums[is_used])
    return centres


def nearest(vectors: FloatArray, centres: FloatArray) -> IntArray:
    blocks = (vectors[first:end] for first, end in _blocks(len(vectors)))
    return np.concatenate([(block @ centres.T).argmax(1) for block in blocks])


def unit_length(rows: FloatArray) -> FloatArray:
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    unit: FloatArray = rows / np.maximum(lengths, 1e-12)[:, None]
    return unit


def _blocks(size: int) -> list[tuple[int, int]]:
    return [(first, min(first + BLOCK, size)) for first in range(0, size, BLOCK)]
