"""Viterbi, forward-backward and n-best search, as functions from arrays to named results.

A sentence that a beam leaves without a path is searched again exactly. If its probability is
really 0, its score is -inf and its states come from tables in which 0 is merely very unlikely.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from hmmtag.inference import _passes
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.support.arrays import (
    Array,
    BoolArray,
    FloatArray,
    IntArray,
    bounds_of,
    row_of,
    take_rows,
)


class Paths(NamedTuple):
    states: IntArray  # of each token
    log_probs: FloatArray  # of each sentence with its path


class Marginals(NamedTuple):
    tokens: Candidates  # a row for each token, with probabilities for scores
    log_likelihoods: FloatArray
    steps: Array  # records of `token`, `states` (the two before it and its own) and `weight`


class SpanRules(NamedTuple):
    """Which paths mark a span."""

    tags: IntArray  # int32: of each state, and of the sentence boundary last
    types: IntArray  # int32: a number for each tag's type of span
    joins: BoolArray  # [tag, next tag]: whether the two are in one span


def _retries(
    transitions: Transitions, lattice: Lattice, scores: FloatArray, beam: float
) -> Iterator[tuple[Transitions, Lattice, IntArray, IntArray | None]]:
    """Yield the searches left to try: tables, lattice, its tokens, and sentences to rescore."""
    if beam < inf and len(failed := np.flatnonzero(scores == -inf)):
        yield transitions, *lattice.select(failed), failed
    if len(failed := np.flatnonzero(scores == -inf)):
        yield transitions.floored, *lattice.floored().select(failed), None


def viterbi(transitions: Transitions, lattice: Lattice, beam: float = inf) -> Paths:
    """Find each sentence's best path. A beam of 0 is greedy search."""
    states, scores = _passes.viterbi(transitions, lattice, beam)
    for tables, part, tokens, sentences in _retries(transitions, lattice, scores, beam):
        states[tokens], found = _passes.viterbi(tables, part, inf)
        if sentences is not None:
            scores[sentences] = found
    return Paths(states, scores)


def log_likelihoods(transitions: Transitions, lattice: Lattice) -> FloatArray:
    return _passes.forward(transitions, lattice)


def forward_backward(
    transitions: Transitions,
    lattice: Lattice,
    beam: float = inf,
    *,
    row_counts: FloatArray | None = None,
    least_step: float = inf,
    rescue: bool = True,
) -> Marginals:
    """Find the posterior of each candidate, and of each step that is likelier than `least_step`.

    The expected uses of each entry of `transitions.rows` are added to `row_counts`.
    Without `rescue`, a sentence that has no path counts for nothing.
    """
    at, slots = take_rows(lattice.candidates.bounds, lattice.ids)
    weights, scores, steps = _passes.forward_backward(
        transitions, lattice, beam, slots, row_counts, least_step
    )
    retries = _retries(transitions, lattice, scores, beam) if rescue else ()
    for tables, part, tokens, sentences in retries:
        places, part_slots = take_rows(slots, tokens)
        weights[places], found, more = _passes.forward_backward(
            tables, part, inf, part_slots, row_counts, least_step
        )
        more["token"] = tokens[more["token"]]
        steps = np.concatenate([steps, more])
        if sentences is not None:
            scores[sentences] = found
    return Marginals(Candidates(slots, lattice.candidates.states[at], weights), scores, steps)


def span_probabilities(
    transitions: Transitions,
    lattice: Lattice,
    beam: float,
    rules: SpanRules,
    starts: IntArray,
    ends: IntArray,
    types: IntArray,
) -> FloatArray:
    """Return the probability that the tokens starts[i]:ends[i] are a whole span of types[i]."""
    found, scores = _passes.span_posteriors(transitions, lattice, beam, rules, starts, ends, types)
    for tables, part, tokens, sentences in _retries(transitions, lattice, scores, beam):
        chosen = np.flatnonzero(np.isin(starts, tokens))
        moved = tokens.searchsorted(starts[chosen]).astype(np.int64)
        moved_ends = moved + (ends - starts)[chosen]
        found[chosen], more = _passes.span_posteriors(
            tables, part, inf, rules, moved, moved_ends, types[chosen]
        )
        if sentences is not None:
            scores[sentences] = more
    return found


def likeliest_states(
    posteriors: Candidates, bounds: IntArray, outcomes: IntArray, legal: BoolArray | None
) -> IntArray:
    """Return the path with the most expected right states, of those whose steps are `legal`."""
    size = int(outcomes[-1]) + 1
    if legal is None:
        contexts, rows = np.zeros_like(outcomes), np.zeros((1, size))
    else:
        contexts, rows = outcomes, np.where(legal, 0.0, -inf)
    rules = Transitions(outcomes, contexts.reshape(1, 1, -1), rows)
    tokens = np.arange(len(posteriors.bounds) - 1, dtype=np.int32)
    return viterbi(rules, Lattice(posteriors, tokens, bounds)).states


def n_best(
    transitions: Transitions, lattice: Lattice, n: int, beam: float = inf, *, least: int = 1
) -> list[list[tuple[IntArray, float]]]:
    """Return up to n (states, log probability) for each sentence. None has probability 0.

    A sentence that the beam leaves with fewer than `least` paths is searched again exactly.
    """
    found = _passes.n_best(transitions, lattice, beam, n)
    failed = np.flatnonzero([len(paths) < least for paths in found])
    if beam < inf and len(failed):
        for i, paths in zip(failed, n_best(transitions, lattice.select(failed)[0], n), strict=True):
            found[i] = paths
    return found


def cells(
    transitions: Transitions, lattice: Lattice, summing: bool
) -> tuple[IntArray, IntArray, FloatArray]:
    """Return the token, state and log forward or Viterbi score of one sentence's cells."""
    return _passes.cells(transitions, lattice, summing)


def next_states(transitions: Transitions, lattice: Lattice) -> FloatArray:
    """Return P(state | the tokens of one unfinished sentence), with its end last."""
    size, length = transitions.boundary + 1, len(lattice.ids)
    anything = Candidates(bounds_of([size]), np.arange(size, dtype=np.int32), np.zeros(size))
    ids = np.append(lattice.ids, np.int32(len(lattice.candidates.bounds) - 1))
    longer = Lattice(Candidates.join([lattice.candidates, anything]), ids, bounds_of([length + 1]))
    tokens, states, scores = cells(transitions.unfinished, longer, summing=True)
    if not (tokens == length).any():
        return np.zeros(size)
    so_far = np.logaddexp.reduce(scores[tokens == length - 1]) if length else 0.0
    return np.bincount(states[tokens == length], np.exp(scores[tokens == length] - so_far), size)


def confidence(
    transitions: Transitions, lattice: Lattice, beam: float, groups: IntArray, path: IntArray
) -> FloatArray:
    """Return each token's posterior of being in the same group of states as on `path`."""
    from hmmtag.inference import _confidence

    if beam == inf and transitions.least_score > _confidence.LEAST_SCORE:
        found, unsafe = _confidence.path_posteriors(transitions, lattice, groups, path)
    else:
        found, unsafe = np.zeros(len(path)), np.arange(len(lattice.bounds) - 1)
    if len(unsafe):
        part, tokens = lattice.select(unsafe)
        posteriors = forward_backward(transitions, part, beam).tokens
        found[tokens] = mass_of(posteriors, groups, path[tokens])
    return found


def mass_of(posteriors: Candidates, groups: IntArray, path: IntArray) -> FloatArray:
    """The same, from the posteriors of all candidates."""
    token = row_of(posteriors.bounds)
    same = groups[posteriors.states] == groups[path][token]
    return np.minimum(np.bincount(token, np.where(same, posteriors.scores, 0), len(path)), 1.0)
