"""Remember which entities a corpus had, so that `eval` can tell new ones from those in training.

Each is kept as a hash of its words, whatever its type. Saved models hold these hashes, so the
function must never change.
"""

import numpy as np

from hmmtag.support.arrays import BoolArray, IntArray, distinct
from hmmtag.text.tokens import Tokens


def hash_names(words: Tokens, starts: IntArray, lasts: IntArray) -> IntArray:
    """Return a 63-bit hash of the words of each span. `lasts` are inclusive."""
    from hashlib import blake2b

    if not len(starts):
        return np.zeros(0, np.int64)
    flat = words.normalized().flat()
    spans = zip(starts.tolist(), lasts.tolist(), strict=True)
    names = Tokens.from_lists([[" ".join(flat[start : last + 1]) for start, last in spans]])
    digests = [
        blake2b(name.encode(errors="surrogatepass"), digest_size=8).digest() for name in names.types
    ]
    unsigned = np.frombuffer(b"".join(digests), "<u8")
    hashes: IntArray = (unsigned >> np.uint64(1)).astype(np.int64)[names.ids]
    return hashes


def names_in(words: Tokens, first: BoolArray, last: BoolArray) -> IntArray:
    """Return the sorted hashes of a batch, given which tokens start an entity and which end one."""
    return distinct(hash_names(words, np.flatnonzero(first), np.flatnonzero(last)))


def united(ours: IntArray | None, theirs: IntArray | None) -> IntArray | None:
    """Return the sorted hashes of two corpora. None stands for hashes that were not kept."""
    if ours is None or theirs is None:
        return None
    return distinct(np.concatenate([ours, theirs]))
