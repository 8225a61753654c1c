"""Make a trained window model smaller, so that a bundled file stays small and loads quickly."""

import numpy as np

from hmmtag import Sentence
from hmmtag.model.features.extraction import PLACES, extract
from hmmtag.model.linear.window import Window, WindowWeights
from hmmtag.support.arrays import FloatArray, bounds_of, row_of
from hmmtag.text.tokens import Tokens


def feature_counts(window: Window, corpus: list[Sentence]) -> FloatArray:
    """Return about how often the corpus has each of the window's features."""
    words = Tokens.from_lists([sentence.words for sentence in corpus])
    found = extract(words, window.tables)
    # The last type is the empty word, which stands outside every sentence.
    frequency = np.append(np.bincount(words.ids), len(corpus))
    pairs, pair_counts = np.unique(found.pairs, return_counts=True)
    hashes = np.concatenate([found.hashes, pairs])
    counts = np.concatenate([frequency[row_of(found.bounds) // PLACES], pair_counts])

    features = window.weights.features
    places = features.searchsorted(hashes).clip(max=len(features) - 1)
    is_listed = features[places] == hashes
    return np.bincount(places[is_listed], counts[is_listed], len(features))


def pruned(window: Window, corpus: list[Sentence], least: float) -> WindowWeights:
    """Keep each weight whose size in nats, times the root of its feature's count, is `least`.

    A small weight of a common feature matters more than a large one that is hardly ever used.
    """
    features, bounds, tags, values, unit = window.weights
    counts = np.maximum(feature_counts(window, corpus), 1)
    is_kept = np.abs(values) * unit * np.sqrt(counts[row_of(bounds)]) >= least
    lengths = np.diff(bounds_of(is_kept)[bounds])
    is_used = lengths > 0
    return WindowWeights(
        features[is_used], bounds_of(lengths[is_used]), tags[is_kept], values[is_kept], unit
    )
