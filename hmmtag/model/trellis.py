"""One sentence's tables, by tag, for people to read and programs to use."""

from typing import Any, NamedTuple

import numpy as np

from hmmtag.inference import decode
from hmmtag.inference.lattice import Candidates, Lattice
from hmmtag.model.base import Lexicon, Model
from hmmtag.support.arrays import Array, FloatArray, log, row_of, table
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

LEAST_SHOWN = 1e-3  # probability of a tag that `inspect --word` lists


class Posteriors(NamedTuple):
    """Probabilities given the whole sentence. `tags` names the axes after the first."""

    tags: list[str]
    states: FloatArray  # [i, a]: word i has tag a
    transitions: FloatArray  # [i, a, b]: word i has tag a and the next has b
    log_likelihood: float


class Trellis(NamedTuple):
    """Tables of words × `tags`. `path` is the best one, and `log_prob` its score."""

    tags: list[str]
    path: list[str]
    log_prob: float
    log_likelihood: float
    log_viterbi: FloatArray
    log_forward: FloatArray
    log_backward: FloatArray
    posterior: FloatArray


def by_tag(model: Model, tokens: Candidates) -> FloatArray:
    shape = len(tokens.bounds) - 1, len(model.tags)
    return table(row_of(tokens.bounds), model.state_tags[tokens.states], tokens.scores, *shape)


def by_tag_pair(model: Model, steps: Array, length: int) -> FloatArray:
    """Sum the posteriors of one sentence's steps, as [word, its tag, the next tag]."""
    steps, size = steps[steps["token"] > 0], len(model.tags)
    pairs = np.zeros((max(length - 1, 0), size, size))
    before, after = model.state_tags[steps["states"][:, 1:]].T
    np.add.at(pairs, (steps["token"] - 1, before, after), steps["weight"])
    return pairs


def _log_likelihood(model: Model, text: Text, lexicon: Lexicon | None, total: float) -> float:
    """Return log P(words), given the logarithm of the total score of the sentence's paths.

    For a conditional model that total is no probability. Its words are given, so they have
    probability 1, unless a part of the model predicts them.
    """
    if not model.is_conditional or total == -np.inf:
        return total
    if model.word_model is None:
        return 0.0
    lattice = model.word_model.lattice(text, lexicon)
    return float(decode.log_likelihoods(model.word_model.transitions, lattice)[0])


def posteriors(model: Model, text: Text, lexicon: Lexicon | None) -> Posteriors:
    lattice = model.lattice(text, lexicon)
    tokens, scores, steps = decode.forward_backward(model.transitions, lattice, least_step=0)
    pairs = by_tag_pair(model, steps, len(lattice.ids))
    likelihood = _log_likelihood(model, text, lexicon, float(scores[0]))
    return Posteriors(list(model.tags), by_tag(model, tokens), pairs, likelihood)


def tags_alone(model: Model, word: str, *, source: str) -> list[dict[str, Any]]:
    """List a word's likeliest tags as a sentence by itself, for a model that scores its context."""
    unknown_cells = dict.fromkeys(model.feature_columns, Tokens.from_lists([["\0"]]))
    text = Text(Tokens.from_lists([[word]]), columns=unknown_cells)
    shares = posteriors(model, text, None).states[0]
    return [
        {"tag": model.tags[tag], "probability": float(shares[tag]), "source": source}
        for tag in np.argsort(-shares, kind="stable")
        if shares[tag] >= min(LEAST_SHOWN, shares.max())
    ]


def trellis(model: Model, text: Text, lexicon: Lexicon | None) -> Trellis:
    transitions, lattice = model.transitions, model.lattice(text, lexicon)
    path, log_probs = decode.viterbi(transitions, lattice)
    tokens, scores, _ = decode.forward_backward(transitions, lattice, rescue=False)
    posterior = by_tag(model, tokens)
    viterbi, forward = np.full((2, *posterior.shape), -np.inf)
    token, state, score = decode.cells(transitions, lattice, summing=False)
    np.maximum.at(viterbi, (token, model.state_tags[state]), score)
    token, state, score = decode.cells(transitions, lattice, summing=True)
    np.logaddexp.at(forward, (token, model.state_tags[state]), score)
    if transitions.order == 1:
        backward = _backward(model, lattice)
    else:  # What follows depends on two tags: this is its mean over the first of them.
        backward = log(posterior) + scores[0] - np.where(forward > -np.inf, forward, 0)
    tags = [model.tags[tag] for tag in model.state_tags[path]]
    # Scale a conditional model's scores so that its paths add up to the likelihood, as an HMM's do.
    total = float(scores[0])
    likelihood = _log_likelihood(model, text, lexicon, total)
    shift = 0.0 if likelihood == total else likelihood - total
    return Trellis(
        list(model.tags),
        tags,
        float(log_probs[0]) + shift,
        likelihood,
        viterbi + shift,
        forward + shift,
        backward,
        posterior,
    )


def _backward(model: Model, lattice: Lattice) -> FloatArray:
    """Return the textbook's backward table, which has values even where no path arrives."""
    rows, contexts = model.transitions.rows, model.transitions.contexts[:, 0]
    tags = np.arange(len(model.tags))
    first, last = (tags, tags) if model.emits_on_arcs else contexts[[0, -1]][:, tags]
    backward = np.empty((len(lattice.ids), len(tags)))
    backward[-1:] = rows[first, -1]
    for i in range(len(backward) - 1, 0, -1):
        _, states, scores = lattice.candidates.take(lattice.ids[i : i + 1])
        steps = rows[last if i == len(backward) - 1 else first][:, states]
        ahead = scores + backward[i, model.state_tags[states]]
        backward[i - 1] = np.logaddexp.reduce(steps + ahead, axis=1)
    return backward
