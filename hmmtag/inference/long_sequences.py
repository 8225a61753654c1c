"""Exact forward-backward over one huge sequence, in the memory that a piece of it takes.

Neighbouring pieces share a token. As the first of a piece, that token is scored with its forward
probabilities, and as the last it is also given its backward ones. In a first-order model those say
all that there is to know of the rest of the sequence.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.inference import decode
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, log

PIECE_TOKENS = 100_000


class Piece(NamedTuple):
    ids: IntArray  # of its tokens, without one that the piece before it has too
    posteriors: Candidates  # a row for each of them
    steps: FloatArray  # the expected uses of each entry of `Transitions.rows`
    log_likelihood: float  # of the whole sequence


def pieces_of(transitions: Transitions, candidates: Candidates, ids: IntArray) -> Iterator[Piece]:
    """Yield the pieces of a sequence, the last first. There are none if it has no path."""
    spans = list(pairwise([*range(0, len(ids) - 1, PIECE_TOKENS), len(ids) - 1]))

    def search(
        span: tuple[int, int], forward: FloatArray | None, backward: FloatArray | None
    ) -> tuple[Transitions, Lattice]:
        first, last = span
        rows = candidates.take(ids[first : last + 1])
        if forward is not None:
            rows.scores[: rows.bounds[1]] = forward[rows.states[: rows.bounds[1]]]
        if backward is not None:
            rows.scores[rows.bounds[-2] :] += backward
        size = last + 1 - first
        lattice = Lattice(rows, np.arange(size, dtype=np.int32), bounds_of([size]))
        return _cut(transitions, starts=first == 0, stops=last == len(ids) - 1), lattice

    forwards: list[FloatArray | None] = [None]  # of each piece's first token, by state
    for first, last in spans[:-1]:
        part = search((first, last), forwards[-1], None)
        tokens, states, scores = decode.cells(*part, summing=True)
        forward, is_last = np.full(transitions.boundary, -np.inf), tokens == last - first
        forward[states[is_last]] = scores[is_last]
        forwards.append(forward)

    backward, log_likelihood = None, 0.0
    for first, last in reversed(spans):
        tables, lattice = search((first, last), forwards.pop(), backward)
        steps = np.zeros_like(tables.rows)
        found, scores, _ = decode.forward_backward(tables, lattice, row_counts=steps, rescue=False)
        if scores[0] == -np.inf:
            return
        if backward is None:
            log_likelihood = float(scores[0])
        else:
            steps[:, -1] = 0  # The sequence does not stop here.
        # A posterior is forward × backward, times a constant.
        shared = found.bounds[1]
        posterior, arriving = found.scores[:shared], lattice.candidates.scores[:shared]
        backward = log(posterior) - np.where(posterior > 0, arriving, 0)
        own = np.arange(int(first > 0), last + 1 - first)
        yield Piece(ids[first + own], found.take(own), steps[:-1], log_likelihood)


def _cut(transitions: Transitions, *, starts: bool, stops: bool) -> Transitions:
    """Make it free to enter or leave a piece inside the sequence. This adds a last row."""
    rows = np.pad(transitions.rows, [(0, 1), (0, 0)])
    contexts = (transitions if stops else transitions.unfinished).contexts.copy()
    if not starts:
        contexts[:, :, transitions.boundary] = len(rows) - 1
    if not stops:
        rows[:, -1] = 0
    return Transitions(transitions.outcomes, contexts, rows)
