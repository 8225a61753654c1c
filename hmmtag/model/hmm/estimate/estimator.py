"""From counts to a bigram, trigram or lexicalized HMM."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hmmtag.errors import CorpusError
from hmmtag.inference.lattice import Candidates, Transitions
from hmmtag.model.counts import (
    Counts,
    tally,
    without_word_pairs,
)
from hmmtag.model.features.guesser import ClusterTable, blocks, profile
from hmmtag.model.hmm.emissions import Classes, Emissions
from hmmtag.model.hmm.estimate import lexicalized
from hmmtag.model.hmm.estimate.emission_estimates import (
    add_k_emissions,
    plain_classes,
    plain_spelling,
    smooth_tags,
    smoothed_emissions,
)
from hmmtag.model.hmm.estimate.smoothing import coarsened
from hmmtag.model.hmm.estimate.transition_estimates import (
    Rows,
    Steps,
    bigram_rows,
    build_transitions,
    commonest_contexts,
    deleted_interpolation,
    trigram_rows,
    with_stops,
)
from hmmtag.model.hmm.estimate.unseen_tags import totals
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.model_settings import legal_pairs
from hmmtag.model.training_corpus import describe_corpus, model_tags
from hmmtag.support import memory, progress
from hmmtag.support.arrays import BoolArray, IntArray, bounds_of, row_of
from hmmtag.support.limits import MANY_TAGS

# The peak of memory while transitions are estimated, for each of their probabilities. Measured.
BYTES_A_CELL, LEXICALIZED_BYTES_A_CELL = 50, 40
USUAL_CANDIDATES = 16  # about as many tags as smoothing leaves a word


class States(NamedTuple):
    """Which state emits a known word with a given tag."""

    tags: IntArray  # of each state
    classes: Classes
    word_classes: IntArray  # each word's row of `classes.states`


def estimate(counts: Counts, settings: HmmSettings, clusters: ClusterTable | None = None) -> Hmm:
    if not counts.words:
        raise CorpusError("the corpus is empty: found no sentences", "give tagged sentences.")
    try:
        with progress.working("Estimating"):
            return _estimate(counts, settings, clusters)
    except MemoryError:
        if len(counts.tags) < MANY_TAGS:
            raise
        raise _too_large(len(counts.tags), "more memory than this process may take") from None


def _estimate(counts: Counts, settings: HmmSettings, clusters: ClusterTable | None) -> Hmm:
    if not settings.is_lexicalized:
        counts = without_word_pairs(counts)
    tags, label_tags, scheme = model_tags(counts, settings)
    if not scheme and tags != ["O"]:  # An update may yet add entities to a corpus that has none.
        counts = replace(counts, entities=None)
    settings, vocabulary = describe_corpus(counts, settings, scheme)
    words = counts.words
    word, label = counts.emissions.keys
    (word, tag), n = tally([word, label_tags[label]], counts.emissions.counts)
    by_word = Candidates(bounds_of(np.bincount(word, minlength=len(words))), tag, n)
    if len(tags) >= MANY_TAGS:  # The guesser would take long, so first check on the raw counts.
        rough = _choose_states(settings, words, by_word, _likely_candidates(by_word), len(tags))
        _check_memory(settings, _steps(counts, label_tags, rough), len(rough.tags), len(tags))
    emissions, states = _emissions(settings, words, tags, by_word, clusters)

    outcomes = np.append(states.tags, np.int32(len(tags)))
    steps = _steps(counts, label_tags, states)
    _check_memory(settings, steps, len(states.tags), len(tags))
    is_last = counts.transitions.keys[5] == 1
    legal = legal_pairs(settings, tags)
    transitions, lambdas = _transitions(settings, steps, is_last, outcomes, legal)
    return Hmm(settings, tags, states.tags, vocabulary, transitions, emissions, lambdas, counts)


def _emissions(
    settings: HmmSettings,
    words: list[str],
    tags: list[str],
    by_word: Candidates,
    clusters: ClusterTable | None,
) -> tuple[Emissions, States]:
    """Estimate P(word | state) from each word's row of tags and counts, and choose the states."""
    frequency = totals(by_word)
    n_tags, alpha = len(tags), settings.alpha_emit or 0.0
    outside = tags.index("O") if settings.scheme and "O" in tags else -1
    if settings.adds_k:
        emissions = add_k_emissions(by_word, n_tags, alpha)
        if settings.unknown == "spelling":
            spelling = plain_spelling(words, by_word, n_tags, outside, clusters)
            emissions = emissions._replace(spelling=spelling)
        return emissions, _choose_states(settings, words, by_word, by_word, n_tags)
    smoothed = smooth_tags(words, by_word, n_tags, alpha, outside, clusters)
    seen = smoothed.tags._replace(scores=smoothed.seen)
    states = _choose_states(settings, words, by_word, seen, n_tags)
    return smoothed_emissions(smoothed, frequency, states.classes, states.word_classes), states


def _choose_states(
    settings: HmmSettings, words: list[str], by_word: Candidates, kept: Candidates, n_tags: int
) -> States:
    """`kept` is the part of `by_word` that remains among the words' candidates."""
    if not settings.is_lexicalized:  # A state is just a tag.
        tags = np.arange(n_tags, dtype=np.int32)
        return States(tags, plain_classes(n_tags), np.zeros(len(words), np.int64))
    profiles = profile(words)
    classes, state_tags = lexicalized.choose_classes(profiles, totals(by_word), kept, n_tags)
    return States(state_tags, classes, classes.of(profiles))


def _likely_candidates(by_word: Candidates) -> Candidates:
    """Keep as many of each word's commonest tags as smoothing will."""
    word = row_of(by_word.bounds)
    order = np.lexsort((-by_word.scores, word))
    keep = np.zeros(len(word), bool)
    keep[order] = np.arange(len(word)) - by_word.bounds[word] < USUAL_CANDIDATES
    return by_word.where(keep)


def _steps(counts: Counts, label_tags: IntArray, states: States) -> Steps:
    """Turn the counted steps between words and labels into steps between states."""
    # The tag after the last stands for the start of a sentence, and so does the state.
    state_of = np.pad(states.classes.states, ((0, 0), (0, 1)), constant_values=len(states.tags))
    earlier, word_before, before, word, label, _ = counts.transitions.keys
    return Steps(
        label_tags[earlier],
        state_of[states.word_classes[word_before], label_tags[before]],
        state_of[states.word_classes[word], label_tags[label]],
        counts.transitions.counts,
    )


def _check_memory(settings: HmmSettings, steps: Steps, n_states: int, n_tags: int) -> None:
    """Refuse transitions that cannot fit. They have a row of all tags for each context."""
    width = n_tags + 1
    rows = n_states + 1
    if settings.boundary == "final":
        rows *= 2
    size = LEXICALIZED_BYTES_A_CELL if settings.is_lexicalized else BYTES_A_CELL
    if settings.kind != "bigram":
        if not memory.shortfall(size * width * (rows + len(steps.counts))):
            return  # Even a context for every step would fit, so there is no need to count them.
        least = lexicalized.LEAST_CONTEXT_COUNT if settings.is_lexicalized else 0
        rows += len(commonest_contexts(steps, width, least)[0])
    if need := memory.shortfall(size * width * rows):
        raise _too_large(n_tags, need)


def _too_large(n_tags: int, need: str) -> CorpusError:
    hint = "--kind bigram needs the least memory, and --tag-map can merge tags."
    if n_tags >= MANY_TAGS:
        hint = f"so many tags usually mean a wrong column: check --column. If it is right, {hint}"
    return CorpusError(f"a model of {n_tags:,} different tags needs {need}", hint)


def _transitions(
    settings: HmmSettings,
    steps: Steps,
    is_last: BoolArray,
    outcomes: IntArray,
    legal: BoolArray,
) -> tuple[Transitions, list[float] | None]:
    alpha = settings.alpha_trans or 0.0
    build = partial(build_transitions, steps, is_last, outcomes, legal, settings.boundary)
    if settings.kind == "bigram":
        return build(partial(bigram_rows, alpha)), None
    if settings.kind == "trigram":
        every = with_stops(steps, is_last, outcomes) if settings.boundary == "stop" else steps
        lambdas = list(settings.lambdas or deleted_interpolation(every))
        return build(partial(trigram_rows, alpha, lambdas)), lambdas
    refinement, share = lexicalized.class_factor(alpha, outcomes, steps)

    def rows(phase: Steps, allowed: BoolArray) -> Rows:
        probabilities, earlier, before = lexicalized.tag_rows(alpha, outcomes, phase, allowed)
        assert before is not None
        states = np.concatenate([np.arange(len(share)), before])  # of each row
        for block in blocks(*probabilities.shape):
            probabilities[block] = coarsened(probabilities[block], share[states[block]])
        return Rows(probabilities, earlier, before)

    built = build(rows, refinement)
    single = built.table.astype(np.float32)
    return Transitions(built.outcomes, built.contexts, single, refinement), None
