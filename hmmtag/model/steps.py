"""The working behind one sentence's trellis: enough to do a step of Baum-Welch by hand."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from hmmtag.inference import decode, searches
from hmmtag.inference.lattice import Lattice
from hmmtag.model.base import Lexicon, Model
from hmmtag.model.trellis import by_tag, by_tag_pair
from hmmtag.support.arrays import Array, FloatArray
from hmmtag.text.text import Text


class Steps(NamedTuple):
    """The axes after the first are the model's tags.

    The product of a path's potentials is its score: for an HMM, P(words, tags). The first node
    includes the start, and the last one any stop. A second-order model has no such potentials.
    """

    node_potentials: FloatArray | None  # [i, a]: of tag a at word i
    edge_potentials: FloatArray | None  # [i, a, b]: of tag a at word i with tag b at the next
    transition_posteriors: FloatArray  # [i, a, b]
    expected_counts: dict[str, Any]  # laid out as the probabilities of a hand-written model are
    cells: dict[str, int]  # that "astar" opens and that "viterbi" fills


def steps(model: Model, text: Text, lexicon: Lexicon | None) -> Steps:
    transitions, lattice = model.transitions, model.lattice(text, lexicon)
    found = decode.forward_backward(transitions, lattice, least_step=0, rescue=False)
    states, pairs = by_tag(model, found.tokens), by_tag_pair(model, found.steps, len(lattice.ids))
    nodes, edges = _potentials(model, lattice) if transitions.order == 1 else (None, None)
    words = text.words.flat()
    if not words:
        counts = {}
    elif model.emits_on_arcs:
        counts = _arc_counts(model, lattice, words, states, pairs)
    else:
        counts = _counts(model, words, states, pairs, found.steps)
    if words and model.settings.as_dict().get("boundary") == "stop":
        counts["stop"] = _named(model.tags, states[-1])
    cells = {
        "astar": searches.astar(transitions, lattice)[1],
        "viterbi": searches.viterbi_cells(transitions, lattice),
    }
    return Steps(nodes, edges, pairs, counts, cells)


def _potentials(model: Model, lattice: Lattice) -> tuple[FloatArray, FloatArray]:
    length, size = len(lattice.ids), len(model.tags)
    nodes = np.full((length, size), -np.inf)
    edges = np.full((max(length - 1, 0), size, size), -np.inf)
    for i in range(length):
        _, states, scores = lattice.candidates.take(lattice.ids[i : i + 1])
        tags, table = model.state_tags[states], _steps_from_tags(model, is_last=i == length - 1)
        nodes[i, tags] = scores
        if i == 0:
            nodes[i, tags] += table[-1, states]
        elif model.emits_on_arcs:  # Only this word's arcs can be taken.
            edges[i - 1][:, tags] = table[:-1, states]
        else:
            edges[i - 1] = table[:-1, :-1]
    nodes[-1:] += _steps_from_tags(model, is_last=False)[:-1, -1]
    return np.exp(nodes), np.exp(edges)


def _steps_from_tags(model: Model, *, is_last: bool) -> FloatArray:
    """Return a first-order model's scores as [tag, next state], with the boundary last in both."""
    transitions = model.transitions
    if model.emits_on_arcs:
        return transitions.rows
    rows: FloatArray = transitions.rows[transitions.contexts[-1 if is_last else 0, 0]]
    return rows


def _counts(
    model: Model, words: list[str], states: FloatArray, pairs: FloatArray, steps: Array
) -> dict[str, Any]:
    tags, settings = model.tags, model.settings.as_dict()
    counts: dict[str, Any] = {"start": _named(tags, states[0])}
    if settings.get("boundary") == "final":
        counts["transitions"] = _named_rows(tags, tags, pairs[:-1].sum(0))
        counts["final"] = _named_rows(tags, tags, pairs[-1:].sum(0))
    elif settings["kind"] == "handwritten" and model.transitions.order == 2:
        counts["transitions"] = _named_rows(tags, tags, pairs[:1].sum(0))
        counts["transitions2"] = _triples(model, steps[steps["token"] > 1])
    else:
        counts["transitions"] = _named_rows(tags, tags, pairs.sum(0))
    symbols = {word: number for number, word in enumerate(dict.fromkeys(words))}
    emitted = np.zeros((len(symbols), len(tags)))
    np.add.at(emitted, [symbols[word] for word in words], states)
    counts["emissions"] = _named_rows(tags, list(symbols), emitted.T)
    return counts


def _triples(model: Model, steps: Array) -> dict[str, dict[str, dict[str, float]]]:
    counts: dict[str, dict[str, dict[str, float]]] = {}
    for numbers, weight in zip(steps["states"].tolist(), steps["weight"].tolist(), strict=True):
        earlier, before, tag = (model.tags[number] for number in numbers)
        row = counts.setdefault(earlier, {}).setdefault(before, {})
        row[tag] = row.get(tag, 0) + weight
    return counts


def _arc_counts(
    model: Model, lattice: Lattice, words: list[str], states: FloatArray, pairs: FloatArray
) -> dict[str, Any]:
    """The lattice starts after the first arc, so share that among the tags that it may leave."""
    tags, opening = model.tags, model.hmm("count arcs").opening
    assert opening is not None
    entered = lattice.candidates.take(lattice.ids[:1]).states
    first = np.zeros((len(tags), len(tags)))
    first[:, model.state_tags[entered]] = np.exp(model.transitions.rows[:-1, entered])
    first *= opening[:, None]
    first *= states[0] / np.where(states[0] > 0, first.sum(0), 1)
    arcs: Counter[tuple[str, str, str]] = Counter()
    for word, taken in zip(words, [first, *pairs], strict=True):
        for source, target in np.argwhere(taken).tolist():
            arcs[tags[source], word, tags[target]] += taken[source, target]
    listed = [[*arc, float(count)] for arc, count in arcs.items()]
    return {"start": _named(tags, first.sum(1)), "arcs": listed}


def _named(names: list[str], counts: FloatArray) -> dict[str, float]:
    return {names[i]: float(counts[i]) for i in np.flatnonzero(counts)}


def _named_rows(tags: list[str], names: list[str], rows: FloatArray) -> dict[str, dict[str, float]]:
    return {tag: _named(names, row) for tag, row in zip(tags, rows, strict=True) if row.any()}
