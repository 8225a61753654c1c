"""Baum-Welch for first-order and hand-written models. A probability of 0 stays 0."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hmmtag.errors import CorpusError, warn
from hmmtag.inference import expectation
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.model.hmm.estimate.smoothing import normalized
from hmmtag.model.hmm.nucleotides import is_ambiguous, other_codes
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.respelling import find_words
from hmmtag.support.arrays import BoolArray, FloatArray, bounds_of, log
from hmmtag.text.tokens import Tokens

UNSEEN = 1e-9  # the weight of an event that the text lacks: not impossible, yet of no effect


class Progress(NamedTuple):
    log_likelihood: float  # of the text
    objective: float  # what EM raises: that, plus any prior and labelled data
    model: Callable[[], Hmm]  # Most iterations' models are never built.


class Parameters(NamedTuple):
    transitions: Transitions
    emissions: Candidates  # a row for each symbol
    opening: FloatArray | None = None  # with arcs: P(tag) before the first symbol


class Round(NamedTuple):
    parameters: Parameters
    expected: expectation.Expected  # under those parameters
    prior: float


def iterate(start: Parameters, text: Tokens, alpha: float, has_stop: bool) -> Iterator[Round]:
    """Yield the parameters before each update, for ever. The ids of `text` are symbols.

    The id after the last symbol's is a gap: a token that was not observed, such as N in DNA.
    """
    n_states, n_entries = start.transitions.boundary, len(start.emissions.states)
    gap = Candidates.from_dense(np.zeros((1, n_states)))
    free_steps = start.transitions.rows > -np.inf
    if not has_stop:
        free_steps[:, -1] = False
    free_emissions = start.emissions.scores > -np.inf
    lattice = Lattice(Candidates.join([start.emissions, gap]), text.ids, text.bounds)
    count = partial(expectation.expected_counts, rescue=False)
    if expectation.suits_rescaling(start.transitions, lattice):
        count = partial(expectation.rescaled_counts)
    current = start
    while True:
        candidates = Candidates.join([current.emissions, gap])
        expected = count(current.transitions, lattice._replace(candidates=candidates))
        expected = expected._replace(emissions=expected.emissions[:n_entries])
        prior = alpha * _log_sum(current, start, free_steps) if alpha else 0.0
        yield Round(current, expected, prior)
        if current.opening is not None:
            current = _update_arcs(current, expected.steps, alpha, free_steps, has_stop)
        else:
            rows = _update_rows(
                current.transitions.rows, expected.steps, alpha, free_steps, has_stop
            )
            if has_stop and current.transitions.order == 2:
                uses = np.where(free_steps, expected.steps + alpha, 0).sum(1)
                rows = _with_one_stop_a_state(rows, uses, current.transitions)
            counts = np.where(free_emissions, expected.emissions + alpha, 0)
            current = Parameters(_with_rows(current, rows), _update_emissions(current, counts))


def _log_sum(current: Parameters, start: Parameters, free_steps: BoolArray) -> float:
    """Add up the logarithms of the probabilities that EM sets."""
    rows = current.transitions.rows
    if current.opening is None or start.opening is None:
        others = current.emissions.scores[start.emissions.scores > -np.inf]
        return float(rows[free_steps].sum() + others.sum())
    return float(rows[:-1][free_steps[:-1]].sum() + log(current.opening[start.opening > 0]).sum())


def _update_rows(
    old: FloatArray, counts: FloatArray, alpha: float, free: BoolArray, has_stop: bool
) -> FloatArray:
    """Return new probabilities. A row that no path uses keeps its old ones."""
    rows = normalized(np.where(free, counts + alpha, 0), np.exp(old))
    if not has_stop:
        rows[:, -1] = np.exp(old[:, -1])
    return rows


def _with_one_stop_a_state(rows: FloatArray, uses: FloatArray, old: Transitions) -> FloatArray:
    """In a hand-written second-order model, stopping depends on the last state alone."""
    states = np.zeros(len(rows), np.int64)
    states[old.contexts] = np.arange(old.boundary + 1)
    stopped, total = (np.bincount(states, n)[states] for n in (uses * rows[:, -1], uses))
    stops = np.where(total > 0, stopped / np.where(total > 0, total, 1), rows[:, -1])
    # A row that was used only to stop keeps its old proportions.
    onward = normalized(rows[:, :-1], normalized(np.exp(old.rows[:, :-1])))
    return np.column_stack([onward * (1 - stops[:, None]), stops])


def _with_rows(old: Parameters, rows: FloatArray) -> Transitions:
    return Transitions(old.transitions.outcomes, old.transitions.contexts, log(rows))


def _update_emissions(old: Parameters, counts: FloatArray) -> Candidates:
    states = old.emissions.states
    totals = np.bincount(states, counts)[states]
    scores = log(counts / np.where(totals > 0, totals, 1))
    return old.emissions._replace(scores=np.where(totals > 0, scores, old.emissions.scores))


def _update_arcs(
    old: Parameters, counts: FloatArray, alpha: float, free: BoolArray, has_stop: bool
) -> Parameters:
    """Credit each first step to the tags that it may have left, and update as usual."""
    assert old.opening is not None
    first = normalized(np.exp(old.transitions.rows[:-1]).T * old.opening).T * counts[-1]
    rows = _update_rows(old.transitions.rows[:-1], counts[:-1] + first, alpha, free[:-1], has_stop)
    opening = normalized(first.sum(1) + np.where(old.opening > 0, alpha, 0), old.opening)
    rows = np.vstack([rows, np.append(opening @ rows[:, :-1], 0)])
    return Parameters(_with_rows(old, rows), old.emissions, opening)


def with_trace_of(start: Parameters, learnt: Parameters) -> Parameters:
    """Mix in a little of the start, so that what the text lacked stays possible in other text."""

    def mixed(old: FloatArray, new: FloatArray) -> FloatArray:
        scores: FloatArray = np.logaddexp(old + np.log(UNSEEN), new + np.log1p(-UNSEEN))
        return scores

    rows = np.exp(mixed(start.transitions.rows, learnt.transitions.rows))
    scores = mixed(start.emissions.scores, learnt.emissions.scores)
    return Parameters(_with_rows(learnt, rows), learnt.emissions._replace(scores=scores))


def continue_from(model: Hmm, text: Tokens, alpha: float) -> Iterator[Progress]:
    """Re-estimate a model that has no counts, over its own vocabulary."""
    spelled, numbers = find_words(text, model.vocabulary, model.settings)
    table, unknown = model.emissions.table, model.emissions.unknown
    n_words, n_entries = len(model.vocabulary.words), len(table.states)
    every_state = np.arange(len(unknown), dtype=np.int32)
    # All unknown words are one more symbol, which every state may emit.
    emissions = Candidates.join(
        [table, Candidates(bounds_of([len(unknown)]), every_state, unknown)]
    )
    codes = other_codes(model.vocabulary)
    for i, word in enumerate(spelled.types if codes else ()):
        if word in codes:
            numbers[i] = n_words + 1 if is_ambiguous(word) else codes[word][0]
    symbols = np.where(numbers < 0, n_words, numbers).astype(np.int32)[spelled.ids]

    def build(parameters: Parameters) -> Hmm:
        if not model.settings.is_literal:
            parameters = with_trace_of(start, parameters)
        scores = parameters.emissions.scores
        listed = table._replace(scores=scores[:n_entries])
        return model._replace(
            transitions=parameters.transitions,
            emissions=model.emissions._replace(table=listed, unknown=scores[n_entries:]),
            opening=parameters.opening,
        )

    start = Parameters(model.transitions, emissions, model.opening)
    rounds = iterate(start, text._replace(ids=symbols), alpha, model.settings.boundary == "stop")
    for number, (parameters, expected, prior) in enumerate(rounds):
        if expected.impossible and not number:
            is_lacking = (numbers[: len(text.types)] < 0) & (unknown == -np.inf).all()
            _report_impossible(expected.impossible, text, is_lacking)
        likelihood = expected.log_likelihood
        yield Progress(likelihood, likelihood + prior, partial(build, parameters))


def _report_impossible(count: int, text: Tokens, is_lacking: BoolArray) -> None:
    total, cause = len(text.bounds) - 1, "check its zeros"
    if strangers := [text.types[i] for i in np.flatnonzero(is_lacking)[:3]]:
        first = int(is_lacking[text.ids].argmax())
        sentence = int(text.bounds.searchsorted(first, "right"))
        place = f"token {first + 1 - text.bounds[sentence - 1]:,} of sentence {sentence:,}"
        cause = f"it has no symbol {', '.join(map(repr, strangers))}; the first is {place}"
    if count == total:
        raise CorpusError("the model gives every sentence probability 0", f"{cause}.")
    warn(f"left out {count:,} of {total:,} sentences, which have probability 0: {cause}")
