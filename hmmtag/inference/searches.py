"""A* search, and a beam of a fixed number of cells.

They are here to be compared with Viterbi search, so they are written for reading and not for speed.
As in the chart, a cell is a state and, in a second-order model, the state before it.
"""

from array import array
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from hmmtag.errors import HmmtagError
from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.support import memory
from hmmtag.support.arrays import FloatArray, IntArray

_BYTES_A_CELL = 400  # that A* has met, in its tables and on its agenda


class CellCounts(NamedTuple):
    """How much work the two exact searches do."""

    astar: int  # the cells that it opened
    viterbi: int  # the cells that some path reaches


class Search(NamedTuple):
    """One of the two searches with its options, to call in place of `decode.viterbi`."""

    beam_size: int | None  # None for A* search
    beam: float = inf
    report_cells: Callable[[CellCounts], object] | None = None  # after each A* search

    def __call__(self, transitions: Transitions, lattice: Lattice) -> decode.Paths:
        if self.beam_size is not None:
            return beam_search(transitions, lattice, self.beam_size, self.beam)
        paths, opened = astar(transitions, lattice)
        if self.report_cells:
            self.report_cells(CellCounts(opened, viterbi_cells(transitions, lattice)))
        return paths


class _Sentence:
    """One sentence of a lattice, with its end as one more column."""

    def __init__(self, transitions: Transitions, lattice: Lattice, number: int) -> None:
        self.transitions = transitions
        self.candidates = lattice.candidates
        self.tokens = slice(*lattice.bounds[number : number + 2])
        self.ids = lattice.ids[self.tokens]
        self.length = len(self.ids)

    def column(self, position: int) -> tuple[IntArray, FloatArray]:
        """Return the candidate states at a position, and their emission scores."""
        if position == self.length:
            return np.array([self.transitions.boundary]), np.zeros(1)
        bounds, states, scores = self.candidates
        row = self.ids[position]
        return states[bounds[row] : bounds[row + 1]], scores[bounds[row] : bounds[row + 1]]

    def extend(
        self, position: int, earlier: IntArray, before: IntArray
    ) -> tuple[IntArray, FloatArray]:
        """Return the candidates at a position, and what each adds to each of some cells."""
        states, emitted = self.column(position)
        is_last = position == self.length - 1
        steps = step_scores(self.transitions, earlier[:, None], before[:, None], states, is_last)
        return states, steps + emitted


def step_scores(
    transitions: Transitions, earlier: IntArray, before: IntArray, states: IntArray, is_last: bool
) -> FloatArray:
    """Score the steps `earlier` → `before` → `states`, three arrays that broadcast together.

    `is_last` says that they lead into a sentence's last token.
    """
    outcomes = transitions.outcomes
    remembered = outcomes[earlier] if transitions.order == 2 else np.zeros_like(earlier)
    rows = transitions.contexts[-1 if is_last else 0, remembered, before]
    scores: FloatArray = transitions.rows[rows, outcomes[states]]
    if transitions.refinement:
        base, pairs, bonus = transitions.refinement
        wanted = before.astype(np.uint32) * np.uint32(len(outcomes)) + states.astype(np.uint32)
        places = np.minimum(pairs.searchsorted(wanted), len(pairs) - 1)
        scores += base[outcomes[before], states]
        scores += np.where(pairs[places] == wanted, bonus[places], 0)
    return scores


def beam_search(
    transitions: Transitions, lattice: Lattice, size: int, beam: float = inf
) -> decode.Paths:
    """Keep the `size` best cells at each word, of those within `beam` nats of the best."""
    paths = _no_paths(lattice)
    for number in range(len(paths.log_probs)):
        sentence = _Sentence(transitions, lattice, number)
        if found := _best_in_beam(sentence, size, beam):
            paths.states[sentence.tokens], paths.log_probs[number] = found
    return _with_the_rest_by_viterbi(paths, transitions, lattice)


def _best_in_beam(sentence: _Sentence, size: int, beam: float) -> tuple[list[int], float] | None:
    earlier = before = np.array([sentence.transitions.boundary])
    scores = np.zeros(1)
    kept_states, kept_sources = array("i"), array("q")  # of every cell so far, in order
    first = -1  # the number of the latest column's first cell
    for position in range(sentence.length + 1):
        states, added = sentence.extend(position, earlier, before)
        totals = (scores[:, None] + added).ravel()
        ranked = np.argsort(-totals, kind="stable")
        if not len(ranked) or totals[ranked[0]] == -inf:
            return None
        ranked = ranked[(totals[ranked] > -inf) & (totals[ranked] >= totals[ranked[0]] - beam)]
        sources, slots = np.divmod(ranked, len(states))
        cells = slots
        if sentence.transitions.order == 2:
            cells = before[sources].astype(np.int64) * len(states) + slots
        # Only the best way into a cell counts, and that is its first place in the ranking.
        kept = np.sort(np.unique(cells, return_index=True)[1])[:size]
        earlier, before, scores = before[sources[kept]], states[slots[kept]], totals[ranked[kept]]
        kept_sources.extend((first + sources[kept]).tolist())
        first = len(kept_states)
        kept_states.extend(before.tolist())
    path, cell = [], kept_sources[first]
    while cell >= 0:
        path.append(kept_states[cell])
        cell = kept_sources[cell]
    return path[::-1], float(scores[0])


def astar(transitions: Transitions, lattice: Lattice) -> tuple[decode.Paths, int]:
    """Return each sentence's best path, and the number of cells opened to find them all.

    The estimate of what is still to come gives each later word its best candidate, entered by the
    best step that leads to it from anywhere. No path does better, so the search is exact.
    """
    paths, opened = _no_paths(lattice), 0
    entering = _best_steps_into(transitions)
    bounds, states, scores = lattice.candidates
    best_of_row = np.maximum.reduceat(np.append(scores + entering[states], -inf), bounds[:-1])
    for number in range(len(paths.log_probs)):
        sentence = _Sentence(transitions, lattice, number)
        _check_room(sentence)
        gains = np.concatenate([best_of_row[sentence.ids[1:]], [entering[-1], 0]])
        found, count = _best_first(sentence, np.cumsum(gains[::-1])[::-1].tolist())
        opened += count
        if found:
            paths.states[sentence.tokens], paths.log_probs[number] = found
    return _with_the_rest_by_viterbi(paths, transitions, lattice), opened


def _best_steps_into(transitions: Transitions) -> FloatArray:
    """Return for each state a score that no step into it exceeds."""
    best: FloatArray = transitions.rows.max(0)[transitions.outcomes]
    if transitions.refinement:
        base, pairs, bonus = transitions.refinement
        before, states = np.divmod(pairs.astype(np.int64), len(best))
        refined = base.max(0).astype(np.float64)
        with_bonus = base[transitions.outcomes[before], states].astype(np.float64) + bonus
        np.maximum.at(refined, states, with_bonus)
        best += refined
    return best


def _check_room(sentence: _Sentence) -> None:
    bounds = sentence.candidates.bounds
    widths = (bounds[sentence.ids + 1] - bounds[sentence.ids]).astype(float)
    cells = widths @ np.roll(widths, 1) if sentence.transitions.order == 2 else widths.sum()
    if need := memory.shortfall(_BYTES_A_CELL * float(cells)):
        message = f"A* search over {sentence.length:,} words needs {need}"
        raise HmmtagError(message, "leave out --decoder astar: Viterbi finds the same path.")


_Cell = tuple[int, int, int]  # its position, the state before it that it remembers, and its state


def _best_first(
    sentence: _Sentence, to_come: list[float]
) -> tuple[tuple[list[int], float] | None, int]:
    """`to_come[i]` is the most that a path can gain after position i."""
    end = sentence.transitions.boundary
    start = (-1, end, end)
    scores: dict[_Cell, float] = {start: 0.0}
    sources: dict[_Cell, _Cell] = {}
    opened: set[_Cell] = set()
    agenda = [(0.0, 1, start)]  # Of equally promising cells, the one furthest on comes first.
    while agenda:
        cell = heappop(agenda)[-1]
        position, earlier, before = cell
        if position == sentence.length:
            path, score = [], scores[cell]
            while (cell := sources[cell]) != start:
                path.append(cell[-1])
            return (path[::-1], score), len(opened) - 1
        if cell in opened:  # A better way into it came earlier.
            continue
        opened.add(cell)
        position += 1
        remembered = before if sentence.transitions.order == 2 else end
        states, added = sentence.extend(position, np.array([earlier]), np.array([before]))
        for state, score in zip(states.tolist(), (scores[cell] + added[0]).tolist(), strict=True):
            following = (position, remembered, state)
            if score > scores.get(following, -inf) and following not in opened:
                scores[following], sources[following] = score, cell
                heappush(agenda, (-score - to_come[position], -position, following))
    return None, len(opened) - 1


def viterbi_cells(transitions: Transitions, lattice: Lattice) -> int:
    """Count the cells that exact Viterbi search fills, leaving out those of probability 0."""
    numbers = np.arange(len(lattice.bounds) - 1)[:, None]
    sentences = (lattice.select(number)[0] for number in numbers)
    return sum(len(decode.cells(transitions, one, summing=False)[0]) for one in sentences)


def _no_paths(lattice: Lattice) -> decode.Paths:
    states = np.zeros(len(lattice.ids), np.int32)
    return decode.Paths(states, np.full(len(lattice.bounds) - 1, -inf))


def _with_the_rest_by_viterbi(
    paths: decode.Paths, transitions: Transitions, lattice: Lattice
) -> decode.Paths:
    """A beam may lose every path, and a sentence of probability 0 must still get tags."""
    if len(failed := np.flatnonzero(paths.log_probs == -inf)):
        part, tokens = lattice.select(failed)
        paths.states[tokens], paths.log_probs[failed] = decode.viterbi(transitions, part)
    return paths
