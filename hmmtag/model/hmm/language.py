"""An HMM as a language model: likelihoods, next words and samples."""

import random
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from hmmtag.errors import ModelError, warn
from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice
from hmmtag.model.hmm.hmm_parts import build_lattice
from hmmtag.model.hmm.tables import SENTENCE_END, UNKNOWN_WORD, Hmm
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray, log, row_of
from hmmtag.tags import notations, schemes
from hmmtag.text.tokens import Tokens

MAX_SAMPLE_LENGTH = 1_000_000


def log_likelihoods(model: Hmm, words: Tokens) -> FloatArray:
    return decode.log_likelihoods(model.transitions, build_lattice(model, words, guess=False))


def joint_log_probabilities(model: Hmm, words: Tokens, tags: Tokens) -> FloatArray:
    """Return log P(words, tags) for each sentence. Entity tags may be in any scheme."""
    written = tags
    if model.settings.scheme:
        tags = schemes.convert(notations.standardize(tags), model.settings.inner_scheme)
    number_of = {tag: number for number, tag in enumerate(model.tags)}
    given = np.array([number_of.get(tag, -1) for tag in tags.types], np.int64)[tags.ids]
    if len(foreign := np.flatnonzero(given < 0)):
        tag = written.types[written.ids[foreign[0]]]
        where = " in that place of an entity" if model.settings.scheme else ""
        warn(f"the model has no tag {tag!r}{where}, so a sentence with it has probability 0")
    # Give each pair of a word and a tag its own row, in which other tags are impossible.
    lattice, size = build_lattice(model, words, guess=False), len(model.tags) + 1
    pairs, ids = np.unique(lattice.ids.astype(np.int64) * size + given + 1, return_inverse=True)
    rows = lattice.candidates.take(pairs // size)
    has_tag = model.state_tags[rows.states] == (pairs % size - 1)[row_of(rows.bounds)]
    rows = rows._replace(scores=np.where(has_tag, rows.scores, -np.inf))
    labelled = Lattice(rows, ids.astype(np.int32), lattice.bounds)
    scores = decode.log_likelihoods(model.transitions, labelled)
    if model.opening is not None:
        is_symbol = are_symbols(model, words)
        states = _possible_states(labelled)
        for number, (start, end) in enumerate(pairwise(words.bounds.tolist())):
            if start < end and not is_symbol[start]:  # It gives the starting state, as in training.
                scores[number] = _arc_path(model, given[start:end], states[start + 1 : end])
    return scores


def are_symbols(model: Hmm, words: Tokens) -> BoolArray:
    """Say for each token whether some state can emit it."""
    return _possible_states(build_lattice(model, words, guess=False)) >= 0


def _possible_states(lattice: Lattice) -> IntArray:
    """Return for each token a state that can emit it, or -1."""
    bounds, states, scores = lattice.candidates
    of_row = np.full(len(bounds) - 1, -1)
    of_row[row_of(bounds)[scores > -np.inf]] = states[scores > -np.inf]
    found: IntArray = of_row[lattice.ids]
    return found


def _arc_path(model: Hmm, tags: IntArray, states: IntArray) -> float:
    """Score a start in the first of `tags`, and then the arcs into `states`."""
    assert model.opening is not None
    if tags[0] < 0 or (states < 0).any():
        return -np.inf
    steps = model.transitions.rows[tags, np.append(states, model.transitions.boundary)]
    return float(log(model.opening)[tags[0]] + steps.sum())


def next_words(model: Hmm, prefix: Tokens, n: int | None) -> list[tuple[str, float]]:
    """Return the n likeliest events after a prefix. There are none if it has probability 0."""
    states = decode.next_states(model.transitions, build_lattice(model, prefix, guess=False))
    if model.settings.boundary != "stop":  # The sentence goes on, for all the model knows.
        states[-1] = 0
    known, unknown = model.emissions.mixture(states[:-1])
    events = np.append(known, [unknown, states[-1]])
    best = np.flatnonzero(events > 0)
    if n is not None and n < len(best):
        best = best[events[best] >= np.partition(events[best], -n)[-n]]
    best = best[np.argsort(-events[best], kind="stable")][:n]
    words, others = model.vocabulary.words, (UNKNOWN_WORD, SENTENCE_END)
    return [
        (words[i] if i < len(words) else others[i - len(words)], p)
        for i, p in zip(best.tolist(), events[best].tolist(), strict=True)
    ]


def sample(
    model: Hmm, seed: int | None, length: int | None
) -> Iterator[tuple[list[str], IntArray]]:
    """Yield sentences of words and states, without end. Rows that sum to less than 1 are scaled.

    A sentence has `length` words, or ends at the stop state if that is None.
    """
    transitions = model.transitions
    end = transitions.boundary
    uniform = random.Random(seed).random
    words = [*model.vocabulary.words, UNKNOWN_WORD]

    def wheel(probabilities: FloatArray, state: int, what: str) -> tuple[IntArray, FloatArray]:
        """Return the possible choices, and where they meet on a scale from 0 to 1."""
        choices = np.flatnonzero(probabilities)
        if not len(choices):
            name = f'state "{model.tags[model.state_tags[state]]}"' if state < end else "the start"
            raise ModelError(f"cannot sample: {name} has no {what}", "give its row a probability.")
        edges = np.cumsum(probabilities[choices])
        return choices, edges[:-1] / edges[-1]

    @lru_cache(2_000)
    def after(earlier: int, state: int, last: bool) -> tuple[IntArray, FloatArray]:
        scores = transitions.after(earlier, state, last=last and len(transitions.contexts) > 1)
        return wheel(np.exp(scores if length is None else scores[:-1]), state, "transitions")

    @cache
    def emitted(state: int) -> tuple[IntArray, FloatArray]:
        unknown = np.exp(model.emissions.unknown[state])
        return wheel(np.append(model.emissions.of_state(state), unknown), state, "emissions")

    def spin(choices: IntArray, edges: FloatArray) -> int:
        return int(choices[edges.searchsorted(uniform(), "right")])

    while True:
        path = [end, end]
        while len(path) - 2 != length:
            state = spin(*after(path[-2], path[-1], len(path) - 1 == length))
            if state == end:
                break
            path.append(state)
            if len(path) > MAX_SAMPLE_LENGTH and length is None:
                message = f"cannot sample: a sentence passed {MAX_SAMPLE_LENGTH:,} words"
                raise ModelError(message, 'make sure that every state leads to a "stop".')
        yield [words[spin(*emitted(state))] for state in path[2:]], np.array(path[2:], np.int32)
