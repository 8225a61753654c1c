"""Transitions between tags: bigram, trigram, and the sentence endings that all kinds share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.inference.lattice import Refinement, Transitions
from hmmtag.model.counts import group, tally
from hmmtag.model.hmm.estimate.smoothing import add_k, normalized
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray, log, table
from hmmtag.support.limits import MAX_TRANSITION_CELLS


class Steps(NamedTuple):
    """How often a state came after an earlier tag and the state before it.

    The highest tag and the highest state stand for the sentence boundary.
    """

    earlier: IntArray  # tag
    before: IntArray  # state
    state: IntArray
    counts: FloatArray

    def where(self, keep: BoolArray) -> "Steps":
        return Steps(*(field[keep] for field in self))

    def merged(self) -> "Steps":
        (earlier, before, state), counts = tally(self[:3], self.counts)
        return Steps(earlier, before, state, counts)


class Rows(NamedTuple):
    """P(tag | context). Row s is for state s alone; rows after those are for longer contexts."""

    probabilities: FloatArray
    earlier: IntArray | None = None  # the tag of each longer context
    before: IntArray | None = None  # and its state


def with_stops(steps: Steps, is_last: BoolArray, outcomes: IntArray) -> Steps:
    """Add the step from each sentence's last token to its end."""
    last = steps.where(is_last)
    ends = np.full(len(last.state), len(outcomes) - 1)
    stops = (outcomes[last.before], last.state, ends, last.counts)
    return Steps(*map(np.concatenate, zip(steps, stops, strict=True)))


def build_transitions(
    steps: Steps,
    is_last: BoolArray,
    outcomes: IntArray,
    legal: BoolArray,
    boundary: str | None,
    estimate: Callable[[Steps, BoolArray], Rows],
    refinement: Refinement | None = None,
) -> Transitions:
    """Make a model's transitions. With the "final" boundary, last steps are a phase of their own.

    `estimate` turns one phase's steps, and the tags allowed after each tag, into probabilities.
    """
    start, allowed = len(outcomes) - 1, legal.copy()
    allowed[-1, -1] = False  # No sentence is empty.
    if boundary != "stop":
        allowed[:, -1] = False
    if boundary == "final":
        final = is_last & (steps.before != start)
        phases = [steps.where(~final), steps.where(final)]
    elif boundary == "stop":
        phases = [with_stops(steps, is_last, outcomes)]
    else:
        phases = [steps]
    contexts, tables, first = [], [], 0
    for phase in phases:
        probabilities, earlier, before = estimate(phase.merged(), allowed)
        context, states = np.arange(start + 1, dtype=np.int32)[None], np.arange(start + 1)
        if before is not None:
            context, states = context.repeat(len(legal), 0), np.concatenate([states, before])
            context[earlier, before] = np.arange(start + 1, len(states))
        if boundary != "stop":  # A sentence may end anywhere but inside an entity.
            probabilities[:, -1] = legal[outcomes[states], -1]
        contexts.append(context + first)
        contexts[-1][:, start] = contexts[0][:, start]  # A one-word sentence just starts.
        tables.append(log(probabilities))
        first += len(states)
    rows = tables[0] if len(tables) == 1 else np.vstack(tables)
    return Transitions(outcomes, np.array(contexts, np.int32), rows, refinement)


def commonest_contexts(steps: Steps, width: int, least: float = 0) -> tuple[IntArray, Steps]:
    """Choose the contexts that get rows of their own, within a limit on memory.

    Return the place in `steps` of each, and the steps from them, with its number as `before`.
    """
    places, numbers = group([steps.earlier, steps.before])
    counts = np.bincount(numbers, steps.counts, len(places))
    chosen = np.zeros(len(places), bool)
    chosen[np.argsort(-counts, kind="stable")[: MAX_TRANSITION_CELLS // width]] = True
    chosen &= counts >= least
    renumbered = steps._replace(before=(np.cumsum(chosen) - 1)[numbers])
    return places[chosen], renumbered.where(chosen[numbers])


def bigram_rows(k: float, steps: Steps, allowed: BoolArray) -> Rows:
    return Rows(add_k(table(steps.before, steps.state, steps.counts, *allowed.shape), k, allowed))


def trigram_rows(k: float, lambdas: Sequence[float], steps: Steps, allowed: BoolArray) -> Rows:
    """Interpolate three estimates. A context never seen passes its weight to the bigram."""
    width = len(allowed)
    counts = table(steps.before, steps.state, steps.counts, width, width)
    unigram = add_k(np.broadcast_to(counts.sum(0), counts.shape), k, allowed)
    bigram = normalized(np.where(allowed, counts + k, 0.0), unigram)
    places, seen = commonest_contexts(steps, width)
    before = steps.before[places]
    counts = table(seen.before, seen.state, seen.counts, len(places), width)
    first, second, third = np.array(lambdas) / sum(lambdas)
    lower = first * unigram + second * bigram
    rows = [lower + third * bigram, lower[before] + third * add_k(counts, k, allowed[before])]
    return Rows(np.vstack(rows), steps.earlier[places], before)


def deleted_interpolation(steps: Steps) -> list[float]:
    """Give each trigram's count to the order that best predicts it when it is left out."""
    earlier, before, tag, counts = steps.merged()

    def count(*fields: IntArray) -> FloatArray:
        numbers = group(fields)[1]
        return np.bincount(numbers, counts)[numbers]

    def held_out(events: FloatArray, contexts: FloatArray) -> FloatArray:
        return np.where(events > 1, (events - 1) / np.maximum(contexts - 1, 1e-9), 0)

    estimates = [
        held_out(count(tag), counts.sum()),
        held_out(count(before, tag), count(before)),
        held_out(counts, count(earlier, before)),
    ]
    weights = np.bincount(np.argmax(estimates, 0), counts, 3)
    weights[0] = max(weights[0], 1)  # Without unigrams, a new pair of tags would be impossible.
    return list(map(float, weights / weights.sum()))
