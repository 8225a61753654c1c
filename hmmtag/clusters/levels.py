"""From counted pairs of words to each common word's class at every level."""

from itertools import islice

import numpy as np

from hmmtag.clusters.cluster_file import Clusters
from hmmtag.clusters.exchange import Neighbours, exchange_passes
from hmmtag.clusters.pairs import (
    BOUNDARY,
    POOL_MARK,
    WordPairs,
    pack_pairs,
    pool_of,
    unpack_pairs,
)
from hmmtag.clusters.vectors import k_means, word_vectors
from hmmtag.errors import CorpusError
from hmmtag.support.arrays import IntArray
from hmmtag.support.progress import tracked, working

MIN_COUNT = 3  # of a listed word
MAX_WORDS = 160_000  # listed; a model embeds the list, and must load quickly
EXCHANGE_CLASSES = (64, 256, 1024)
VECTOR_CLASSES = (128, 512)
WORDS_PER_CLASS = 4  # at least, on average, so that a small text gets fewer classes
PASSES = 8
SHORTLIST = 8
# A word's case class says between which of these its share of capitalised uses lies.
CAPITAL_SHARES = (0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99)


def listed_words(pairs: WordPairs, min_count: int, max_words: int) -> list[int]:
    """Return the numbers of the words that get classes, commonest first."""
    common = np.flatnonzero(pairs.frequency >= min_count).tolist()
    listed = [number for number in common if not pairs.words[number].startswith(POOL_MARK)]
    if not listed:
        hint = "give more text: useful clusters take a million words or more."
        raise CorpusError(f"no word of the text occurs {min_count} times or more", hint)
    frequency = pairs.frequency.tolist()
    listed.sort(key=lambda number: (-frequency[number], pairs.words[number]))
    return listed[:max_words]


def case_classes(pairs: WordPairs, listed: list[int]) -> IntArray:
    """Class each listed word by how often it has a capital where it does not start a sentence.

    "Bill" and "bill" share a class, so it says whether a word is a name when its case does not.
    """
    is_inside = pairs.left != BOUNDARY
    uses = np.bincount(pairs.right[is_inside], pairs.counts[is_inside], len(pairs.words))
    folded = {pairs.words[number].lower(): 0 for number in listed}
    capitalised = dict(folded)
    for word, count in zip(pairs.words, uses.astype(np.int64).tolist(), strict=True):
        lower = word.lower()
        if lower in folded:
            folded[lower] += count
            if word != lower:
                capitalised[lower] += count
    forms = [pairs.words[number].lower() for number in listed]
    # A word that only ever starts a sentence gets a half.
    shares = [capitalised[form] / folded[form] if folded[form] else 0.5 for form in forms]
    return np.searchsorted(CAPITAL_SHARES, shares)


def pooled_pairs(pairs: WordPairs, listed: list[int]) -> tuple[IntArray, IntArray, IntArray, int]:
    """Count pairs of symbols: the listed words, then the pools of the others, then the boundary.

    Return the left and right symbols, the counts, and the number of the boundary.
    """
    is_pooled = pairs.frequency > 0
    is_pooled[listed] = False
    pools = [pool_of(pairs.words[number]) for number in np.flatnonzero(is_pooled).tolist()]
    pool_symbols = {pool: symbol for symbol, pool in enumerate(sorted(set(pools)), len(listed))}
    boundary = len(listed) + len(pool_symbols)
    symbols = np.full(len(pairs.words), boundary, np.int32)
    symbols[listed] = np.arange(len(listed))
    symbols[is_pooled] = [pool_symbols[pool] for pool in pools]

    keys = pack_pairs(symbols[pairs.left], symbols[pairs.right])
    order = np.argsort(keys)
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    left, right = unpack_pairs(keys[firsts])
    return left, right, np.add.reduceat(pairs.counts[order], firsts), boundary


def learn_clusters(
    words: list[str], case: IntArray, neighbours: Neighbours, rng: np.random.Generator
) -> Clusters:
    """Find the classes of `words`, which are the first symbols of `neighbours`."""
    most = max(len(words) // WORDS_PER_CLASS, 2)
    levels = []
    for size in EXCHANGE_CLASSES:
        k = min(size, most)
        passes = exchange_passes(neighbours, _start(neighbours, k, rng), k, SHORTLIST)
        *_, labels = tracked(islice(passes, PASSES), f"Finding {k:,} classes", "passes", PASSES)
        levels.append(labels[: len(words)])

    with working("Grouping word vectors"):
        vectors = word_vectors(neighbours, len(words), np.append(labels, k))
        levels += [k_means(vectors, min(size, most), rng) for size in VECTOR_CLASSES]
    return Clusters(words, (np.column_stack([*levels, case]) + 1).astype(np.uint16))


def _start(neighbours: Neighbours, k: int, rng: np.random.Generator) -> IntArray:
    """Give each of the commonest symbols a class of its own, and the others one at random."""
    labels = rng.integers(k, size=neighbours.n_symbols)
    commonest = neighbours.commonest_first()[:k]
    labels[commonest] = np.arange(len(commonest))
    return labels
