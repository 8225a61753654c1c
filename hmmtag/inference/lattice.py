"""The two inputs of every decoder: the candidate states of each token, and the transitions."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hmmtag.inference._table import overlay
from hmmtag.support.arrays import (
    Array,
    BoolArray,
    FloatArray,
    IntArray,
    bounds_of,
    row_of,
    take_rows,
)

# What log 0 becomes when an impossible sentence must still be tagged. It is below the logarithm
# of any double, so the best path is one with the fewest impossible steps.
FLOOR = -1000.0
_MAX_SLACK_STATES = 512  # The table of slack takes cubic time.


class Candidates(NamedTuple):
    """Row i holds the states `states[bounds[i]:bounds[i + 1]]`, with log emission scores."""

    bounds: IntArray  # int64
    states: IntArray  # int32
    scores: FloatArray  # float64

    @classmethod
    def from_dense(cls, scores: FloatArray) -> Self:
        """Keep the finite scores of a matrix of rows × states, and all of a row that has none."""
        finite = scores > -np.inf
        states = np.broadcast_to(np.arange(scores.shape[1], dtype=np.int32), scores.shape)
        if finite.all():
            return cls(
                np.arange(len(scores) + 1, dtype=np.int64) * scores.shape[1],
                states.flatten(),
                scores.ravel(),
            )
        finite[~finite.any(1)] = True
        return cls(bounds_of(finite.sum(1)), states[finite], scores[finite])

    def take(self, rows: IntArray) -> "Candidates":
        at, bounds = take_rows(self.bounds, rows)
        return Candidates(bounds, self.states[at], self.scores[at])

    def where(self, keep: BoolArray) -> "Candidates":
        return Candidates(bounds_of(keep)[self.bounds], self.states[keep], self.scores[keep])

    @staticmethod
    def join(parts: "Sequence[Candidates]") -> "Candidates":
        """Stack the rows of several tables."""
        if len(parts) == 1:
            return parts[0]
        return Candidates(
            bounds_of(np.concatenate([np.diff(part.bounds) for part in parts])),
            np.concatenate([part.states for part in parts]),
            np.concatenate([part.scores for part in parts]),
        )


class Lattice(NamedTuple):
    """A batch of sentences. Token t may take the states in row `ids[t]` of `candidates`."""

    candidates: Candidates
    ids: IntArray  # int32
    bounds: IntArray  # int64, of the sentences

    def select(self, sentences: IntArray) -> tuple["Lattice", IntArray]:
        """Return the lattice of some sentences, and the positions of their tokens in this one."""
        tokens, bounds = take_rows(self.bounds, sentences)
        return Lattice(self.candidates, self.ids[tokens], bounds), tokens

    def plus(self, scores: FloatArray, state_tags: IntArray) -> "Lattice":
        """Add `scores[token, tag]`, in nats, to each candidate that has that tag.

        This is the one way in for evidence from outside a model's own tables. It weighs the
        candidates that a token has, and adds none.
        """
        rows = self.candidates.take(self.ids)
        added = scores[row_of(rows.bounds), state_tags[rows.states]]
        tokens = np.arange(len(self.ids), dtype=np.int32)
        return Lattice(rows._replace(scores=rows.scores + added), tokens, self.bounds)

    def floored(self) -> "Lattice":
        scores = np.maximum(self.candidates.scores, FLOOR)
        return self._replace(candidates=self.candidates._replace(scores=scores))


class Refinement(NamedTuple):
    """Chooses among the states of an outcome, given the state before."""

    base: FloatArray  # float32 [outcome before, state]
    pairs: IntArray  # uint32: state before × states + state
    bonus: FloatArray  # float32, for each of those pairs


class Transitions:
    """The log probability of state s after state p, itself after outcome m, is

        rows[contexts[phase, m, p], outcomes[s]] + base[outcomes[p], s] + bonus[p, s]

    where the last two terms come from an optional refinement. An outcome is usually a tag.
    The last state and the last outcome stand for both ends of a sentence. A first-order model
    has one m. Phase 1, if there is one, holds for the step into a sentence's last token.
    """

    def __init__(
        self,
        outcomes: IntArray,  # int32 [states + 1]
        contexts: IntArray,  # int32 [1 or 2, 1 or outcomes + 1, states + 1]
        table: FloatArray,  # float32 or float64 [any, outcomes + 1]
        refinement: Refinement | None = None,
        scale: float = 1.0,
    ) -> None:
        self.outcomes = outcomes
        self.contexts = contexts
        self.table = table
        self.scale = scale
        self.refinement = refinement
        self.boundary = len(outcomes) - 1
        self.order = 1 if contexts.shape[1] == 1 else 2

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Transitions, (self.outcomes, self.contexts, self.table, self.refinement, self.scale)

    @cached_property
    def rows(self) -> FloatArray:
        """The table times the scale, in double precision. The search does without this copy."""
        if self.scale == 1:
            return self.table.astype(np.float64, copy=False)
        rows: FloatArray = np.multiply(self.table, self.scale, dtype=np.float64)
        return rows

    @classmethod
    def first_order(cls, matrices: FloatArray) -> Self:
        """Wrap log probabilities of shape [phases, states + 1, states + 1]."""
        phases, size, _ = matrices.shape
        contexts = np.arange(phases * size, dtype=np.int32).reshape(phases, 1, size)
        rows = np.ascontiguousarray(matrices.reshape(-1, size), np.float64)
        return cls(np.arange(size, dtype=np.int32), contexts, rows)

    def after(self, earlier: int, state: int, *, last: bool = False) -> FloatArray:
        """Return the log probability of each state after these two, the boundary included."""
        memory = self.outcomes[earlier] if self.order == 2 else 0
        scores: FloatArray = self.rows[self.contexts[-last, memory, state]][self.outcomes]
        if self.refinement:
            base, pairs, bonus = self.refinement
            first = state * len(scores)
            seen = slice(*pairs.searchsorted(np.array([first, first + len(scores)], np.uint32)))
            scores += base[self.outcomes[state]]
            scores[pairs[seen] - first] += bonus[seen]
        return scores

    @property
    def unfinished(self) -> "Transitions":
        """The same, for a sentence whose last token is yet to come."""
        if len(self.contexts) == 1:
            return self
        return Transitions(self.outcomes, self.contexts[:1], self.rows, self.refinement)

    def scaled(self, factor: float) -> "Transitions":
        """Return the same steps with their scores multiplied by a positive factor."""
        refinement = self.refinement
        if refinement:
            single = np.float32(factor)
            refinement = refinement._replace(
                base=refinement.base * single, bonus=refinement.bonus * single
            )
        return Transitions(
            self.outcomes, self.contexts, self.table, refinement, self.scale * factor
        )

    @cached_property
    def probabilities(self) -> FloatArray:
        scores = np.multiply(self.table, self.scale, dtype=np.float64)
        probabilities: FloatArray = np.exp(scores, out=scores)
        return probabilities

    @cached_property
    def least_score(self) -> float:
        """The lowest finite entry of the rows."""
        return self.scale * float(self.table.min(initial=0, where=self.table > -np.inf))

    @cached_property
    def floored(self) -> "Transitions":
        rows = np.maximum(self.rows, FLOOR)
        return Transitions(self.outcomes, self.contexts, rows, self.refinement)

    @cached_property
    def bonuses(self) -> tuple[IntArray, Array]:
        """The refinement's bonuses, laid out so that finding one takes a single look."""
        assert self.refinement is not None
        return overlay(self.refinement.pairs, self.refinement.bonus, len(self.outcomes))

    @cached_property
    def slack(self) -> FloatArray | None:
        """For first order: the most that state p can gain on state q in one step, as [q, p].

        A path further behind the leader than this cannot win, so Viterbi may drop it.
        """
        if self.order == 2 or self.boundary > _MAX_SLACK_STATES:
            return None
        steps = np.hstack([self.rows[phase[0]] for phase in self.contexts])
        with np.errstate(invalid="ignore"):  # fmax skips a step that neither can take.
            slack: FloatArray = np.array(
                [np.fmax.reduce(steps - row, axis=1, initial=0.0) for row in steps]
            )
        return slack + 1e-6  # Rounding must not break a tie.
