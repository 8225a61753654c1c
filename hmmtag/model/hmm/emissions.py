"""P(word | state): a table for the known words, and a guess from spelling for the others."""

from typing import NamedTuple

import numpy as np

from hmmtag.inference._table import look_up, row_table
from hmmtag.inference.lattice import Candidates
from hmmtag.model.features import _softmax
from hmmtag.model.features.guesser import SHAPES, Guesser, Profile
from hmmtag.support.arrays import FloatArray, IntArray, row_of


def likeliest(probabilities: FloatArray, outside: int) -> Candidates:
    """Keep each word's likeliest tags. The tag O always stays, so that a legal path exists."""
    return Candidates(*_softmax.likeliest(probabilities, outside))


class Classes(NamedTuple):
    """Which state emits a word with a given tag.

    A word's class is its form if `keys` has that, else its ending, else its shape.
    """

    keys: IntArray  # uint32
    states: IntArray  # int32 [shapes + keys, tags]

    def of(self, words: Profile) -> IntArray:
        """Return each word's row of `states`."""
        table = row_table(self.keys)
        form, ending = look_up(table, words.form), look_up(table, words.ending)
        found = np.where(form, form, ending)
        return np.where(found, found + (SHAPES - 1), words.shape)


class Spelling(NamedTuple):
    """Scores an unknown word as if it had been seen once: P(tag | spelling) / count(state)."""

    guesser: Guesser
    classes: Classes
    log_counts: FloatArray  # of each state
    outside: int  # the tag O, or -1


class Emissions(NamedTuple):
    """Log probabilities. Those of a state's known words and `unknown` sum to at most 1."""

    table: Candidates  # a row for each known word
    unknown: FloatArray  # [states]: of all unknown words together
    unseen: FloatArray | None = None  # [states]: of a known word whose row leaves the state out
    spelling: Spelling | None = None

    def dense(self, numbers: IntArray) -> FloatArray:
        """Return the scores of known words, as words × states."""
        rest = np.full(len(self.unknown), -np.inf) if self.unseen is None else self.unseen
        scores, part = np.tile(rest, (len(numbers), 1)), self.table.take(numbers)
        scores[row_of(part.bounds), part.states] = part.scores
        return scores

    def mixture(self, states: FloatArray) -> tuple[FloatArray, float]:
        """Return the probability of each known word and of an unknown one, given the states'."""
        bounds, listed, scores = self.table
        rest = np.zeros(len(states)) if self.unseen is None else np.exp(self.unseen)
        known = np.add.reduceat(states[listed] * (np.exp(scores) - rest[listed]), bounds[:-1])
        return known + states @ rest, float(states @ np.exp(self.unknown))

    def of_state(self, state: int) -> FloatArray:
        """Return P(word | state) for each known word."""
        bounds, listed, scores = self.table
        column = np.full(len(bounds) - 1, -np.inf if self.unseen is None else self.unseen[state])
        at = np.flatnonzero(listed == state)
        column[bounds.searchsorted(at, "right") - 1] = scores[at]
        probabilities: FloatArray = np.exp(column)
        return probabilities
