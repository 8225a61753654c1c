"""Small random models, and every answer about them by enumerating all paths."""

from collections import Counter
from itertools import product
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from hmmtag.inference.lattice import Candidates, Lattice, Refinement, Transitions
from hmmtag.support.arrays import bounds_of

SYMBOLS = 5
LENGTHS = [1, 4, 0, 2, 3, 1, 5, 0]


class Shape(NamedTuple):
    order: int
    refined: bool
    ending: str
    values: str  # "positive", "zeros" or "ties"

    def __str__(self):
        return f"order{self.order}{'-refined' * self.refined}-{self.ending}-{self.values}"


# Only a second-order model has a refinement.
SHAPES = [
    Shape(order, refined, ending, values)
    for order, refined in [(1, False), (2, False), (2, True)]
    for ending in ("stop", "final", "none")
    for values in ("positive", "zeros", "ties")
]


def random_case(shape, seed):
    """Return transitions and a lattice. Rows need not sum to 1: no decoder relies on that."""
    rng = np.random.default_rng(seed)

    def scores(*size, zeros=shape.values == "zeros"):
        if shape.values == "ties":  # Sums of whole numbers are exact.
            return -rng.integers(1, 3, size).astype(float)
        return np.where(rng.random(size) < 0.25 * zeros, -inf, np.log(rng.random(size)) * 2)

    outcomes = np.array([0, 0, 1, 2, 3] if shape.refined else [0, 1, 2, 3], np.int32)
    size, phases = len(outcomes), 1 + (shape.ending == "final")
    if shape.order == 1:
        transitions = Transitions.first_order(scores(phases, size, size))
    else:
        contexts = rng.integers(12, size=(phases, 4, size), dtype=np.int32)
        refinement = None
        if shape.refined:
            base = scores(4, size, zeros=False).astype(np.float32)
            base[:, -1] = 0  # The end of a sentence has just one state.
            seen = rng.random((size, size)) < 0.5
            seen[:, -1] = False
            pairs = np.flatnonzero(seen).astype(np.uint32)
            bonus = -scores(len(pairs), zeros=False).astype(np.float32)
            refinement = Refinement(base, pairs, bonus)
        transitions = Transitions(outcomes, contexts, scores(12, 4), refinement)
    if shape.ending != "stop":
        transitions.rows[:, -1] = 0
    listed = rng.random((SYMBOLS, size - 1)) < 0.7
    listed[np.arange(SYMBOLS), rng.integers(size - 1, size=SYMBOLS)] = True
    states = np.nonzero(listed)[1].astype(np.int32)
    candidates = Candidates(bounds_of(listed.sum(1)), states, scores(len(states)))
    ids = rng.integers(SYMBOLS, size=sum(LENGTHS), dtype=np.int32)
    return transitions, Lattice(candidates, ids, bounds_of(LENGTHS))


class Oracle:
    """One sentence of a lattice. `paths` maps each possible path to its log probability."""

    def __init__(self, transitions, lattice, sentence):
        self.transitions, self.end = transitions, len(transitions.outcomes) - 1
        self.tokens = slice(*lattice.bounds[sentence : sentence + 2].tolist())
        bounds, states, scores = lattice.candidates
        self.ids = lattice.ids[self.tokens].tolist()
        self.columns = [
            {int(states[k]): float(scores[k]) for k in range(bounds[i], bounds[i + 1])}
            for i in self.ids
        ]
        self.paths = self.prefixes(len(self.ids), ended=True)
        self.best = max(self.paths.values(), default=-inf)
        self.log_likelihood = log_sum(self.paths.values())

    def cell(self, earlier, before, state, is_last):
        """Return the entry of `rows` that a step reads."""
        t = self.transitions
        memory = t.outcomes[earlier] if t.contexts.shape[1] > 1 else 0
        phase = 1 if is_last and len(t.contexts) == 2 else 0
        return t.contexts[phase, memory, before], t.outcomes[state]

    def step(self, earlier, before, state, is_last):
        score = float(self.transitions.rows[self.cell(earlier, before, state, is_last)])
        if self.transitions.refinement is not None:
            base, pairs, bonus = self.transitions.refinement
            score += float(base[self.transitions.outcomes[before], state])
            pair, pairs = before * (self.end + 1) + state, pairs.tolist()
            score += float(bonus[pairs.index(pair)]) if pair in pairs else 0
        return score

    def steps(self, path, ended=True):
        padded = [self.end, self.end, *path] + [self.end] * ended
        return [(*padded[i : i + 3], i == len(self.ids) - 1) for i in range(len(padded) - 2)]

    def terms(self, path, ended=True):
        emitted = [column[state] for column, state in zip(self.columns, path, strict=False)]
        return emitted + [self.step(*step) for step in self.steps(path, ended)]

    def prefixes(self, length, ended=False):
        scored = {path: sum(self.terms(path, ended)) for path in product(*self.columns[:length])}
        return {path: score for path, score in scored.items() if score > -inf}

    def expected(self, events):
        """Return the expected count of each event, given a function from a path to its events."""
        counts = Counter()
        for path, score in self.paths.items():
            for event in events(path):
                counts[event] += exp(score - self.log_likelihood)
        return counts

    def greedy(self):
        path = ()
        for column in self.columns:
            options = [(*path, state) for state in column]
            path = max(options, key=lambda option: sum(self.terms(option, ended=False)))
        return path

    def next_states(self):
        weights, total = np.zeros(self.end + 1), 0.0
        for path in product(*self.columns):
            padded = [self.end, self.end, *path]
            score = sum(column[state] for column, state in zip(self.columns, path, strict=True))
            score += sum(self.step(*padded[i : i + 3], False) for i in range(len(path)))
            total += exp(score)
            for state in range(self.end + 1):
                weights[state] += exp(score + self.step(*padded[-2:], state, False))
        return weights / (total or 1)


def log_sum(scores):
    total = sum(map(exp, scores))
    return log(total) if total else -inf


def best_in_beam(oracle, order, size, beam):
    """Extend whole paths, and keep the best of each of the `size` best cells."""
    kept = {()}
    for length in range(1, len(oracle.ids) + 1):
        scores = {path: s for path, s in oracle.prefixes(length).items() if path[:-1] in kept}
        by_cell = {}
        for path in sorted(scores, key=scores.get, reverse=True):
            if scores[path] >= max(scores.values()) - beam:
                by_cell.setdefault(path[-order:], path)
        kept = set(list(by_cell.values())[:size])
    finished = [oracle.paths[path] for path in kept if path in oracle.paths]
    return max(finished, default=oracle.best)
