"""Refuse an n-best list that could not fit in memory, before the search for it starts."""

from collections.abc import Callable

import numpy as np

from hmmtag.errors import HmmtagError
from hmmtag.inference.lattice import Lattice
from hmmtag.support import memory
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text

# From the search to the printed text, at the peak. Measured.
BYTES_A_TAG, BYTES_A_PATH = 32, 500
_OPENING = 1000  # tokens


def check_long_sentences(text: Text, n: int, lattice_of: Callable[[Text], Lattice]) -> None:
    """Judge long sentences by their openings, since even their whole lattice may not fit."""
    lengths = np.diff(text.words.bounds)
    if lengths.max(initial=0) > _OPENING:
        starts = text.words.bounds[:-1]
        cuts = np.stack([starts, starts + np.minimum(lengths, _OPENING)], 1).ravel()
        halves = text.with_bounds(np.append(cuts, text.words.bounds[-1]))
        openings, _ = halves.select(2 * np.arange(len(lengths)))
        _check(lattice_of(openings), lengths, n)


def check_nbest_fits(lattice: Lattice, n: int) -> None:
    _check(lattice, np.diff(lattice.bounds), n)


def _check(lattice: Lattice, lengths: IntArray, n: int) -> None:
    path_bytes = BYTES_A_PATH + BYTES_A_TAG * lengths.astype(np.float64)
    most = float(min(n, 2**62))
    if not memory.shortfall(most * path_bytes.sum()):
        return
    # A sentence cannot have more paths than the product of its tokens' numbers of candidates.
    choices = np.maximum(np.diff(lattice.candidates.bounds)[lattice.ids], 1)
    log_paths = np.diff(np.append(0, np.cumsum(np.log(choices)))[lattice.bounds])
    paths = np.exp(np.minimum(log_paths, np.log(most)))
    if need := memory.shortfall(float(paths @ path_bytes)):
        message = f"finding the {n:,} best tag sequences for {lengths.sum():,} words needs {need}"
        raise HmmtagError(message, "lower --nbest, or cut long sentences with --max-length.")
