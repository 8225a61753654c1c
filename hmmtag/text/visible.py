"""The text that a reader sees of some HTML, and the way back from it to the source."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import IntArray


class VisibleText(NamedTuple):
    """Text i is `block[bounds[i]:bounds[i + 1] - 1]`, and likewise its HTML is in `source`.

    All but the white space of `block` lies in pieces. A piece is a copy of some of the source, or
    the value of a character reference. A run is a stretch of the source between two tags.
    """

    block: str
    bounds: IntArray
    source: str
    source_bounds: IntArray
    piece_starts: IntArray  # in `block`
    piece_origins: IntArray  # in `source`
    reference_lengths: IntArray  # of each piece in `source`; 0 for a copy
    run_starts: Sequence[int]
    run_ends: Sequence[int]

    def in_source(self, starts: IntArray, ends: IntArray) -> tuple[IntArray, IntArray]:
        """Given where some words start and end in `block`, return where they do in `source`."""
        return self._source_of(starts)[0], self._source_of(ends - 1)[1]

    def runs_within(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Yield the parts of source[start:end] that are text, and not markup."""
        for run in range(bisect_right(self.run_ends, start), len(self.run_starts)):
            if self.run_starts[run] >= end:
                return
            yield max(start, self.run_starts[run]), min(end, self.run_ends[run])

    def _source_of(self, characters: IntArray) -> tuple[IntArray, IntArray]:
        pieces = np.searchsorted(self.piece_starts, characters, "right") - 1
        lengths = self.reference_lengths[pieces]
        inside = np.where(lengths > 0, 0, characters - self.piece_starts[pieces])
        starts = self.piece_origins[pieces] + inside
        return starts, starts + np.maximum(lengths, 1)
