"""File the tags that training gave each word, for the features that read them."""

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.counts import tally
from hmmtag.model.features.guesser import TagDictionary, profile
from hmmtag.support.arrays import bounds_of, row_of, take_rows


def collect_dictionary(words: list[str], counts: Candidates) -> TagDictionary:
    keys, rows = np.unique(profile(words).form, return_inverse=True)
    (row, tag), n = tally([rows[row_of(counts.bounds)], counts.states], counts.scores)
    share = n / np.bincount(row, n)[row]
    keep = np.flatnonzero(share >= 0.1)
    keep = keep[np.lexsort((-share[keep], row[keep]))]
    codes = 4 * tag[keep] + np.digitize(share[keep], [0.4, 0.7, 0.9])
    bounds = bounds_of(np.bincount(row[keep], minlength=len(keys)))
    return TagDictionary(keys, bounds, codes.astype(np.uint32))


def extended(dictionary: TagDictionary, more: TagDictionary) -> TagDictionary:
    """Add the entries of the forms that a dictionary lacks."""
    keys, rows = np.unique(np.concatenate([dictionary.keys, more.keys]), return_index=True)
    lengths = np.concatenate([np.diff(dictionary.bounds), np.diff(more.bounds)])
    places, bounds = take_rows(bounds_of(lengths), rows)
    return TagDictionary(keys, bounds, np.concatenate([dictionary.codes, more.codes])[places])
