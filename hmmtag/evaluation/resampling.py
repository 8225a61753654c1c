"""Confidence intervals and significance, by resampling sentences.

Accuracy and F1 are both sum(part) / sum(whole) over sentences. For accuracy, the part is a
sentence's correct tokens and the whole is its length. For F1, the part is twice its correct
entities and the whole is its gold and found entities together.

Sentences with equal numbers are interchangeable, so a count of each kind is enough, and memory does
not grow with the corpus.
"""

from collections import Counter
from typing import TypeAlias

import numpy as np

from hmmtag.evaluation.scores import Comparison
from hmmtag.support.arrays import FloatArray, IntArray

# How many sentences have each (part, whole), or each (part, whole, rival's part, rival's whole).
Histogram: TypeAlias = Counter[tuple[int, ...]]

SIGNIFICANCE = 0.05
_RESAMPLES = 2_000
_SHUFFLES = 9_999
_SEED = 0


def bootstrap_interval(histogram: Histogram) -> tuple[float, float] | None:
    """Return the 95% percentile interval of the ratio. One sentence is too few to have one."""
    own: Histogram = Counter()
    for kind, count in histogram.items():
        own[kind[:2]] += count
    size = own.total()
    if size < 2 or not any(whole for _, whole in own):
        return None
    kinds, counts = _as_arrays(own)
    rng, shares = np.random.default_rng(_SEED), counts / size
    # To draw sentences with replacement is to draw how many there are of each kind.
    sums = np.array([rng.multinomial(size, shares) @ kinds for _ in range(_RESAMPLES)])
    defined = sums[sums[:, 1] > 0]
    low, high = np.quantile(_ratios(defined), [0.025, 0.975]).tolist()
    return low, high


def paired_test(histogram: Histogram, metric: str) -> Comparison:
    """Test the difference from the rival by approximate randomisation.

    If the taggers were equally good, swapping their outputs on a random half of the sentences
    would often give a difference as large as the real one.
    """
    kinds, counts = _as_arrays(histogram)
    own, rival = counts @ kinds[:, :2], counts @ kinds[:, 2:]
    gains = kinds[:, 2:] - kinds[:, :2]
    differs = gains.any(axis=1)
    rng = np.random.default_rng(_SEED)
    moved = np.zeros((_SHUFFLES, 2), np.int64)  # what each shuffle adds to our part and whole
    for gain, count in zip(gains[differs], counts[differs], strict=True):
        moved += rng.binomial(count, 0.5, (_SHUFFLES, 1)) * gain
    score, rival_score = float(_ratios(own)), float(_ratios(rival))
    by_chance = np.abs(_ratios(own + moved) - _ratios(rival - moved))
    as_large = int(np.count_nonzero(by_chance >= abs(score - rival_score) - 1e-12))
    p_value = (as_large + 1) / (_SHUFFLES + 1)
    is_significant = p_value < SIGNIFICANCE
    return Comparison(metric, score, rival_score, score - rival_score, p_value, is_significant)


def _as_arrays(histogram: Histogram) -> tuple[IntArray, IntArray]:
    kinds = sorted(histogram)  # so that the order of the sentences does not matter
    return np.array(kinds, np.int64), np.array([histogram[kind] for kind in kinds], np.int64)


def _ratios(sums: IntArray) -> FloatArray:
    ratios: FloatArray = sums[..., 0] / np.maximum(sums[..., 1], 1)
    return ratios
