"""Adapt a trained model to untagged text: its counts stay, and expected counts are added."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from hmmtag.inference import decode, expectation
from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.model.counts import NONE, Counts, EventCounts, merged, places_in, renumber, tally
from hmmtag.model.hmm.em.baum_welch import Progress
from hmmtag.model.hmm.estimate.estimator import estimate
from hmmtag.model.hmm.hmm_parts import build_lattice
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.training_corpus import model_tags
from hmmtag.model.words.respelling import find_words
from hmmtag.support.arrays import FloatArray, IntArray, row_batches, row_of
from hmmtag.text.tokens import Tokens

BATCH_TOKENS = 20_000
BEAM = 14.0
# A second-order step with a smaller posterior is not counted. Back-off takes any count as a sign
# that an event occurs, so the many unlikely steps would cost accuracy, as well as memory.
LEAST_STEP = 1 / 3


def adapt(model: Hmm, labelled: Counts, text: Tokens, weight: float) -> Iterator[Progress]:
    spelled, _ = find_words(text, model.vocabulary, model.settings)
    used, ids = np.unique(spelled.ids, return_inverse=True)
    text = Tokens([spelled.types[i] for i in used], ids.astype(np.int32), text.bounds)
    # Untagged text shows nothing new about splitting, so that is not learnt again at each step.
    conventions, evidence = model.vocabulary.conventions, labelled.splitting
    labelled = replace(labelled, splitting=None)
    words = sorted({*labelled.words, *text.types})
    labelled, numbers = renumber(labelled, words, labelled.tags), places_in(words, text.types)
    label_tags = model_tags(labelled, model.settings)[1]
    labels = _commonest_labels(labelled, label_tags, len(model.tags))
    expect = _first_order if model.transitions.order == 1 else _second_order

    for iteration in count():
        likelihood, emissions, steps = expect(model, build_lattice(model, text), text, numbers)
        objective = likelihood
        if model.transitions.order == 1:
            scored = model
            if not iteration:  # The objective needs one vocabulary throughout.
                scored = estimate(labelled, replace(model.settings, unknown="uniform"))
                lattice = build_lattice(scored, text)
                likelihood = float(decode.log_likelihoods(scored.transitions, lattice).sum())
            objective = likelihood + _labelled_score(scored, labelled, label_tags) / weight
        yield Progress(likelihood, objective, partial(Hmm._make, model))

        # The expected counts are of tags, and those that the model keeps are of labels.
        emissions.keys[1] = labels[emissions.keys[1]]
        steps.keys[[0, 2, 4]] = labels[steps.keys[[0, 2, 4]]]
        counts = replace(
            labelled,
            emissions=merged(
                labelled.emissions, EventCounts(emissions.keys, weight * emissions.counts)
            ),
            transitions=merged(
                labelled.transitions, EventCounts(steps.keys, weight * steps.counts)
            ),
        )
        model = estimate(counts, model.settings, model.clusters)
        model.vocabulary.conventions = conventions
        model = model._replace(packed_counts=replace(model.counts() or counts, splitting=evidence))


def _commonest_labels(counts: Counts, label_tags: IntArray, n_tags: int) -> IntArray:
    """Return a label for each tag, and NONE for the boundary."""
    (labels,), totals = tally([counts.emissions.keys[1]], counts.emissions.counts)
    labels = labels[np.argsort(totals, kind="stable")]
    commonest = np.full(n_tags + 1, NONE)
    commonest[label_tags[labels]] = labels
    return commonest


def _first_order(
    model: Hmm, lattice: Lattice, text: Tokens, numbers: IntArray
) -> tuple[float, EventCounts, EventCounts]:
    """Return the log-likelihood, and expected counts that have tags in place of labels."""
    transitions, end = model.transitions, model.transitions.boundary
    rows = np.zeros(len(text.types), np.int64)  # Give each unknown word a row of its own.
    rows[text.ids] = lattice.ids
    candidates = lattice.candidates.take(rows)
    lattice = Lattice(candidates, text.ids, text.bounds)
    if expectation.suits_rescaling(transitions, lattice):
        expected = expectation.rescaled_counts(transitions, lattice)
    else:
        expected = expectation.expected_counts(transitions, lattice, rescue=True)
    weighed = candidates._replace(scores=expected.emissions)
    bounds, tags, counts = weighed.where(expected.emissions > 0)
    emissions = tally([numbers[row_of(bounds)], tags], counts)

    steps = expected.steps[transitions.contexts[:, 0]]  # [phase, before, tag]
    if len(steps) == 2:
        # The phases share the row of starts. An ending that no last step explains is a lone word.
        lone = (steps[0, :end, end] - steps[1, :end, :end].sum(0)).clip(0, steps[0, end, :end])
        steps[:, end, :end] = steps[0, end, :end] - lone, lone
    else:  # Of the steps into a tag, those that a stop follows are last.
        entered = steps[0, :, :end].sum(0)
        last = np.divide(steps[0, :end, end], entered, np.zeros(end), where=entered > 0).clip(0, 1)
        steps = steps[:, :, :end] * np.array([1 - last, last])[:, None]
    is_last, before, tag = np.nonzero(steps[:, :, :end])
    none = np.full(len(tag), NONE)
    keys = np.array([np.full(len(tag), end), none, before, none, tag, is_last], np.int32)
    likelihood = -np.inf if expected.impossible else expected.log_likelihood
    return likelihood, emissions, EventCounts(keys, steps[is_last, before, tag])


def _second_order(
    model: Hmm, lattice: Lattice, text: Tokens, numbers: IntArray
) -> tuple[float, EventCounts, EventCounts]:
    tags = model.transitions.outcomes
    likelihood, parts = 0.0, []
    for start, end in row_batches(text.bounds, BATCH_TOKENS):
        part, tokens = lattice.select(np.arange(start, end))
        scores, at, states, shares = _likely_steps(model.transitions, part)
        word = numbers[text.ids[tokens]]
        before, is_last = np.roll(word, 1), np.zeros(len(word), np.int32)
        before[part.bounds[:-1]], is_last[part.bounds[1:] - 1] = NONE, 1
        two_back, one_back, tag = tags[states]
        parts.append(tally([two_back, before[at], one_back, word[at], tag, is_last[at]], shares))
        likelihood += scores.sum()
        if len(parts) > 8:
            parts = [merged(*parts)]
    total = merged(*parts)
    return float(likelihood), tally(total.keys[3:5], total.counts), total


def _likely_steps(
    transitions: Transitions, lattice: Lattice
) -> tuple[FloatArray, IntArray, IntArray, FloatArray]:
    """Return the log-likelihoods, and each step's token, three states and share of that token.

    A token that has no likely step takes the one on the best path.
    """
    _, scores, steps = decode.forward_backward(transitions, lattice, BEAM, least_step=LEAST_STEP)
    path = decode.viterbi(transitions, lattice, BEAM).states
    vague = np.flatnonzero(np.bincount(steps["token"], minlength=len(path)) == 0)
    places = vague + np.array([[-2], [-1], [0]])
    is_inside = places >= lattice.bounds[row_of(lattice.bounds)[vague]]
    best = np.where(is_inside, path[places.clip(0)], transitions.boundary)
    at, weights = np.append(steps["token"], vague), np.append(steps["weight"], np.ones(len(vague)))
    return scores, at, np.hstack([steps["states"].T, best]), weights / np.bincount(at, weights)[at]


def _labelled_score(model: Hmm, counts: Counts, label_tags: IntArray) -> float:
    """Return a bigram model's log-likelihood of tagged counts, plus the prior of add-k."""
    settings, transitions = model.settings, model.transitions
    word, label = counts.emissions.keys
    emissions = model.emissions.dense(np.arange(len(counts.words)))
    score = counts.emissions.counts @ emissions[word, label_tags[label]]
    if settings.alpha_emit:
        score += settings.alpha_emit * (emissions.sum() + model.emissions.unknown.sum())
    _, _, before, _, label, is_last = counts.transitions.keys
    rows, tag = transitions.contexts[:, 0], label_tags[label]
    phase = np.where(is_last, len(rows) - 1, 0)
    steps = transitions.rows[rows[phase, label_tags[before]], tag]
    score += counts.transitions.counts @ (steps + np.where(is_last, transitions.rows[tag, -1], 0))
    used = transitions.rows[np.unique(rows)]
    return float(score + (settings.alpha_trans or 0) * used[used > -np.inf].sum())
