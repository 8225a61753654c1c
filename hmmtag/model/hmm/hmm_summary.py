"""What `inspect` says about an HMM and about one of its words, as plain data."""

from functools import partial
from typing import Any

import numpy as np

from hmmtag.model.counts import NONE, Counts, plain_number
from hmmtag.model.hmm.estimate.smoothing import normalized
from hmmtag.model.hmm.estimate.transition_estimates import Steps, bigram_rows, build_transitions
from hmmtag.model.hmm.export import second_order_rows
from hmmtag.model.hmm.hmm_parts import build_lattice
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.model_settings import legal_pairs
from hmmtag.model.training_corpus import model_tags
from hmmtag.support.arrays import FloatArray
from hmmtag.text.tokens import Tokens

COMMONEST_WORDS = 8


def describe_hmm(model: Hmm) -> dict[str, Any]:
    sizes: dict[str, float] = {
        "states": len(model.state_tags),
        "contexts": len(model.transitions.rows),
    }
    if spelling := model.emissions.spelling:
        sizes["spelling_features"] = len(spelling.guesser.weights.features)
    checks = []
    if counts := model.counts():
        totals = _totals(counts)
        sizes |= {"sentences": totals["starts"], "tokens": totals["emissions"]}
        checks = _count_checks(totals, model.settings.boundary)
    emissions = _emission_counts(model)
    matrices = tag_matrices(model)
    summary: dict[str, Any] = {
        "sizes": sizes,
        "lambdas": model.lambdas and list(model.lambdas),
        "checks": checks + _sum_checks(model),
        "start": _named(model.tags, matrices[0, -1]),
        "transitions": _named_rows(model.tags, matrices[0]),
        "commonest_words": {
            tag: _commonest(model, emissions, number) for number, tag in enumerate(model.tags)
        },
    }
    if model.settings.boundary == "stop":
        summary["stop"] = _named(model.tags, matrices[0, :, -1])
    if len(matrices) == 2:
        summary["final"] = _named_rows(model.tags, matrices[1])
    if model.settings.is_handwritten and model.transitions.order == 2:
        summary["transitions2"] = second_order_rows(model)
    return summary


def tag_matrices(model: Hmm) -> FloatArray:
    """Return P(tag | tag before) for each phase, with the sentence boundary last.

    A second-order model has no such table, so for it these are the corpus's relative frequencies,
    or the first step of one that was written by hand.
    """
    transitions, size = model.transitions, len(model.tags) + 1
    if model.settings.arcs:
        tags = np.append(model.state_tags, size - 1)
        return np.array([[np.bincount(tags, row, size) for row in np.exp(transitions.rows)]])
    if transitions.order == 2 and (counts := model.counts()):
        tags = model_tags(counts, model.settings)[1]
        earlier, _, before, _, label, is_last = counts.transitions.keys
        steps = Steps(tags[earlier], tags[before], tags[label], counts.transitions.counts)
        outcomes, legal = np.arange(size, dtype=np.int32), legal_pairs(model.settings, model.tags)
        transitions = build_transitions(
            steps, is_last == 1, outcomes, legal, model.settings.boundary, partial(bigram_rows, 0)
        )
    return np.exp(transitions.rows[transitions.contexts[:, -1]])


def _named(tags: list[str], row: FloatArray) -> dict[str, float]:
    return {tag: p for tag, p in zip(tags, row.tolist(), strict=False) if p}


def _named_rows(tags: list[str], matrix: FloatArray) -> dict[str, dict[str, float]]:
    return {tag: _named(tags, row) for tag, row in zip(tags, matrix, strict=False)}


def _totals(counts: Counts) -> dict[str, float]:
    _, _, before, _, _, is_last = counts.transitions.keys
    n, starts, ends = counts.transitions.counts, before == NONE, is_last == 1
    parts = {"starts": starts, "ends": ends, "lone": starts & ends, "inner": ~starts & ~ends}
    parts["last"] = ends & ~starts
    totals = {name: plain_number(n[part].sum()) for name, part in parts.items()}
    return {**totals, "emissions": plain_number(counts.emissions.counts.sum())}


def _check(name: str, found: float, expected: float, tolerance: float) -> dict[str, Any]:
    ok = abs(found - expected) <= tolerance * max(expected, 1)
    return {
        "name": name,
        "found": plain_number(found),
        "expected": plain_number(expected),
        "ok": bool(ok),
    }


def _count_checks(totals: dict[str, float], boundary: str | None) -> list[dict[str, Any]]:
    tokens, sentences, lone = totals["emissions"], totals["starts"], totals["lone"]
    steps = totals["inner"] + totals["last"]
    checks = [("sentence ends = starts", totals["ends"], sentences)]
    if boundary == "final":
        checks += [
            ("last transitions = sentences of two words or more", totals["last"], sentences - lone),
            (
                "other transitions = tokens - starts - last",
                totals["inner"],
                tokens - 2 * sentences + lone,
            ),
        ]
    else:
        checks.append(("transitions = tokens - sentences", steps, tokens - sentences))
    checks.append(("emissions = tokens", tokens, sentences + steps))
    return [_check(*check, 1e-9) for check in checks]  # Expected counts are rounded.


def _sum_checks(model: Hmm) -> list[dict[str, Any]]:
    """Check the row that is furthest from summing to 1. A hand-written one may fall short."""
    emissions, transitions = model.emissions, model.transitions
    size = len(model.state_tags)
    _, states, scores = emissions.table
    emitted = np.bincount(states, np.exp(scores), size) + np.exp(emissions.unknown)
    if emissions.unseen is not None:
        unlisted = len(model.vocabulary.words) - np.bincount(states, minlength=size)
        emitted += unlisted * np.exp(emissions.unseen)
    kept = None if model.settings.boundary == "stop" else -1
    rows = [np.exp(transitions.after(size, state)[:kept]).sum() for state in range(size + 1)]
    checks = []
    for name, sums in ("transitions", np.array(rows)), ("emissions", emitted):
        worst = round(float(sums[np.abs(sums - 1).argmax()]), 6)
        checks.append(_check(f"each row of {name} sums to 1", worst, 1, 1e-4))
        if model.settings.is_literal and worst < 1:
            checks[-1]["ok"] = True
    return checks


def _emission_counts(model: Hmm) -> FloatArray:
    """Weigh each entry of the emission table so that the states of one tag can be added up."""
    _, states, scores = model.emissions.table
    if model.settings.arcs:
        scores = np.logaddexp.reduce(model.transitions.rows[:-1])[states]
    elif spelling := model.emissions.spelling:
        scores = scores + spelling.log_counts[states]
    return np.exp(scores)


def _commonest(model: Hmm, weights: FloatArray, tag: int) -> list[str]:
    bounds, states, _ = model.emissions.table
    at = np.flatnonzero((model.state_tags[states] == tag) & (weights > 0))
    at = at[np.argsort(-weights[at], kind="stable")[:COMMONEST_WORDS]]
    at = at[weights[at] >= weights[at].max(initial=0) / 1000]
    return [model.vocabulary.words[i] for i in bounds.searchsorted(at, "right") - 1]


def describe_emissions(model: Hmm, word: str, number: int) -> dict[str, Any]:
    """List the word's candidate tags, the likeliest first, and where each comes from."""
    summary: dict[str, Any] = {}
    lattice = build_lattice(model, Tokens.from_lists([[word]]))
    rows = lattice.candidates.take(lattice.ids)
    counts, spelling = model.counts(), model.emissions.spelling
    if model.settings.is_handwritten:
        summary["count"] = None
    seen, weights = None, np.exp(rows.scores)
    if counts:
        of_word, label = counts.emissions.keys
        tag_of = model_tags(counts, model.settings)[1][label]
        n = counts.emissions.counts
        seen = np.bincount(tag_of, np.where(of_word == number, n, 0), len(model.tags))
        if not spelling:
            weights *= np.bincount(tag_of, n, len(model.tags))[rows.states]
    if spelling:
        weights *= np.exp(spelling.log_counts[rows.states])
    tags: list[dict[str, Any]] = []
    for state, score, p in zip(rows.states, rows.scores, normalized(weights), strict=True):
        tag = model.state_tags[state]
        if number >= 0 and seen is None:
            source = "model"
        elif number >= 0 and seen is not None and seen[tag]:
            source = "corpus"
        elif spelling and (number < 0 or not model.settings.adds_k):
            source = "spelling"
        else:
            source = "smoothing"
        if p > 0:
            count = None if seen is None else plain_number(seen[tag])
            entry = {"tag": model.tags[tag], "probability": float(p), "count": count}
            tags.append(entry | {"log_emission": float(score), "source": source})
    return summary | {"tags": sorted(tags, key=lambda entry: -entry["probability"])}
