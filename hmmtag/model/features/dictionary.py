"""File the tags that training gave each word, for the features that read them."""

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.counts import group, tally
from hmmtag.model.features.guesser import TagDictionary, profile
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, row_of, take_rows
from hmmtag.text.tokens import Tokens


def collect_dictionary(words: list[str], counts: Candidates) -> TagDictionary:
    keys, rows = np.unique(profile(words).form, return_inverse=True)
    (row, tag), n = tally([rows[row_of(counts.bounds)], counts.states], counts.scores)
    return _filed(keys, row, tag, n)


class TaggedWords:
    """Counts the tags of a corpus's words once, for dictionaries that each leave out a part."""

    def __init__(self, words: Tokens, tags: IntArray) -> None:
        self._keys, rows = np.unique(profile(list(words.types)).form, return_inverse=True)
        forms = rows[words.ids]
        places, self._pair_of_token = group([forms, tags])
        self._forms, self._tags = forms[places], tags[places]
        self._counts = np.bincount(self._pair_of_token)

    def dictionary(self, left_out: slice = slice(0)) -> TagDictionary:
        lost = np.bincount(self._pair_of_token[left_out], minlength=len(self._counts))
        kept = np.flatnonzero(self._counts > lost)
        counts = (self._counts - lost)[kept].astype(np.float64)
        return _filed(self._keys, self._forms[kept], self._tags[kept], counts)


def _filed(keys: IntArray, row: IntArray, tag: IntArray, n: FloatArray) -> TagDictionary:
    """Form `keys[row[i]]` had `tag[i]` n[i] times."""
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
