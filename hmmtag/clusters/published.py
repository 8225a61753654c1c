"""Word classes from published vectors, alone or beside the classes from a text."""

from collections.abc import Iterator

import numpy as np

from hmmtag.clusters.cluster_file import Clusters
from hmmtag.clusters.levels import WORDS_PER_CLASS
from hmmtag.clusters.vector_file import Vectors
from hmmtag.clusters.vectors import CENTRE_WORDS, find_centres, nearest, unit_length
from hmmtag.support.arrays import FloatArray, IntArray
from hmmtag.support.progress import counting, tracked

CLASSES_ALONE = (128, 512, 2048)
CLASSES_BESIDE_TEXT = (512, 2048)  # A model takes eight levels, and a text gives six.
_MOST_SAMPLE_BYTES = 2**28  # Very long vectors place the centres with fewer words.


def vector_clusters(
    blocks: Iterator[Vectors], sizes: tuple[int, ...], rng: np.random.Generator
) -> Clusters:
    """Class the words at a level for each size. Only the first vectors are held in memory.

    Those are of the commonest words, and k-means places its centres among them.
    """
    words: list[str] = []
    first: list[FloatArray] = []
    for block in blocks:
        words += block.words
        first.append(block.rows)
        if len(words) >= min(CENTRE_WORDS, _MOST_SAMPLE_BYTES // block.rows[0].nbytes):
            break
    sample = np.concatenate(first)
    del first
    # All vectors lean one way, which says nothing about any of them.
    mean = sample.mean(0)
    sample = unit_length(sample - mean)
    most = max(len(words) // WORDS_PER_CLASS, 2)
    levels = [
        find_centres(sample, min(size, most), rng)
        for size in tracked(sizes, "Grouping word vectors", "levels", len(sizes))
    ]

    def classes_of(rows: FloatArray) -> IntArray:
        return np.array([nearest(rows, level) + 1 for level in levels], np.uint16).T

    classes = [classes_of(sample)]
    with counting("Classing the other words", "words") as count_words:
        for block in blocks:
            words += block.words
            classes.append(classes_of(block.rows - mean))
            count_words(len(block.words))
    return Clusters(words, np.ascontiguousarray(np.concatenate(classes)))


def joined(of_text: Clusters, of_vectors: Clusters) -> Clusters:
    """List the words of both. A word gets class 0 at the levels of the one that lacks it.

    Models read the first and the last level more closely, so those stay the text's.
    """
    words = list(dict.fromkeys([*of_text.words, *of_vectors.words]))
    with_vectors = set(of_vectors.words)
    # Many sets of vectors are in lower case alone.
    spellings = [word if word in with_vectors else word.lower() for word in words]
    own = of_text.classes_of(words)
    return Clusters(words, np.hstack([own[:, :-1], of_vectors.classes_of(spellings), own[:, -1:]]))
