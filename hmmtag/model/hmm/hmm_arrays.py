"""An HMM in a model file: its arrays, and what each must satisfy before a kernel reads it."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.archive import COUNT_RANGE, FINITE_RANGE, LOG_RANGE, Archive, json_array, named_arrays
from hmmtag.inference.lattice import Candidates, Refinement, Transitions
from hmmtag.model.features.feature_arrays import read_clusters, read_dictionary
from hmmtag.model.features.guesser import (
    SHAPES,
    Guesser,
    Weights,
)
from hmmtag.model.hmm.emissions import Classes, Emissions, Spelling
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.kinds import TRAINED_KINDS
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, FloatArray

if TYPE_CHECKING:
    from hmmtag.model.counts import Counts


def _halved(name: str, table: FloatArray) -> dict[str, Array]:
    """Store a table in half precision, with the places and values of what that would change."""
    with np.errstate(over="ignore"):
        half: FloatArray = table.astype(np.float16)
    places = np.flatnonzero(half != table)
    if 4 * len(places) > table.size:
        half, places = table, places[:0]
    return {name: half, f"{name}.places": places, f"{name}.values": table.ravel()[places]}


def hmm_arrays(model: Hmm) -> dict[str, Array]:
    transitions, emissions = model.transitions, model.emissions
    arrays = {
        "state_tags": model.state_tags,
        "transitions.outcomes": transitions.outcomes,
        "transitions.contexts": transitions.contexts,
        **_halved("transitions.rows", transitions.rows),
        **named_arrays("emissions", emissions.table),
        "emissions.unknown": emissions.unknown,
    }
    if transitions.refinement:
        arrays |= named_arrays("refinement", transitions.refinement)
    if emissions.unseen is not None:
        arrays["emissions.unseen"] = emissions.unseen
    if spelling := emissions.spelling:
        arrays |= named_arrays("facts", spelling.guesser.dictionary)
        arrays |= named_arrays("weights", spelling.guesser.weights)
        if spelling.guesser.clusters is not None:
            arrays |= named_arrays("clusters", spelling.guesser.clusters)
        arrays["classes.keys"], arrays["classes.states"] = spelling.classes
        arrays["spelling.log_counts"] = spelling.log_counts
        arrays["spelling.outside"] = np.array(spelling.outside, np.int32)
    if model.lambdas is not None:
        arrays["lambdas"] = np.array(model.lambdas, np.float64)
    if model.opening is not None:
        arrays["opening"] = model.opening
    if counts := model.counts():
        arrays["counts.tags"] = json_array(counts.tags)
        if counts.splitting is not None:
            from hmmtag.model.storage.splitting import evidence_array

            arrays["counts.splitting"] = evidence_array(counts.splitting)
        for name, (keys, n) in [("emissions", counts.emissions), ("steps", counts.transitions)]:
            # Differences of sorted keys, one byte of them at a time, compress to half the size.
            steps = np.diff(keys, prepend=0).astype("<i4", order="C")
            arrays[f"counts.{name}.keys"] = steps[..., None].view(np.uint8).transpose(0, 2, 1)
            arrays[f"counts.{name}.counts"] = n
    return arrays


def read_hmm(archive: Archive, settings: HmmSettings, tags: list[str], words: Vocabulary) -> Hmm:
    state_tags = archive.indices("state_tags", "i4", len(tags), None)
    states = len(state_tags)
    archive.require(
        len(set(state_tags.tolist())) == len(tags) or settings.arcs, "tags", "lacks states"
    )
    transitions = _read_transitions(archive, states)
    expected = np.arange(states + 1) if settings.arcs else np.append(state_tags, len(tags))
    archive.require(
        np.array_equal(transitions.outcomes, expected), "state_tags", "fits no transitions"
    )
    width = transitions.table.shape[1]
    archive.require(width == expected[-1] + 1, "transitions.rows", "is too wide")
    listed = archive.indices("emissions.states", "i4", states, None)
    unseen = "emissions.unseen"
    emissions = Emissions(
        Candidates(
            archive.bounds("emissions.lengths", len(words.index), len(listed), least=1),
            listed,
            archive.numbers("emissions.scores", "f8", *LOG_RANGE, len(listed)),
        ),
        archive.numbers("emissions.unknown", "f8", *LOG_RANGE, states),
        archive.numbers(unseen, "f8", *LOG_RANGE, states) if unseen in archive else None,
        _read_spelling(archive, len(tags), states) if settings.unknown == "spelling" else None,
    )
    if settings.adds_k and settings.alpha_emit:
        archive.require(unseen in archive, unseen, "is missing")
    is_refined = transitions.refinement is not None
    archive.require(is_refined == settings.is_lexicalized, "refinement.base", "is missing")
    lambdas = (
        archive.numbers("lambdas", "f8", 0, 1, 3).tolist() if settings.kind == "trigram" else None
    )
    counts = None
    if settings.kind in TRAINED_KINDS:
        counts = partial(read_counts, archive.part("counts."), settings, words)
    opening = None
    if settings.arcs:
        opening = archive.numbers("opening", "f8", 0, 1, len(tags))
        fits = len(transitions.rows) == len(tags) + 1 and sorted(listed) == list(range(states))
        archive.require(fits, "transitions.rows", "does not fit its arcs")
    return Hmm(settings, tags, state_tags, words, transitions, emissions, lambdas, counts, opening)


def _read_rows(archive: Archive) -> FloatArray:
    """Undo `_halved`. The rows get single precision where that loses nothing."""
    name = "transitions.rows"
    values = archive.numbers(f"{name}.values", "f8", *LOG_RANGE, None)
    with np.errstate(over="ignore"):
        is_single = archive.item_size(name) <= 4 and (values.astype(np.float32) == values).all()
    rows = archive.numbers(name, "f4" if is_single else "f8", *LOG_RANGE, None, None)
    rows.ravel()[archive.indices(f"{name}.places", "i8", rows.size, len(values))] = values
    return rows


def _read_transitions(archive: Archive, states: int) -> Transitions:
    rows = _read_rows(archive)
    width = rows.shape[1]
    outcomes = archive.indices("transitions.outcomes", "i4", width, states + 1)
    contexts = archive.indices("transitions.contexts", "i4", len(rows), None, None, states + 1)
    fits = states > 0 and len(contexts) in (1, 2) and contexts.shape[1] in (1, width)
    archive.require(fits, "transitions.contexts", "has the wrong shape")
    refinement = None
    if "refinement.base" in archive:
        pairs = archive.indices("refinement.pairs", "u4", (states + 1) ** 2, None)
        is_sorted = len(pairs) and states < 2**16 - 1 and (pairs[1:] > pairs[:-1]).all()
        archive.require(is_sorted, "refinement.pairs", "is out of order")
        base = archive.numbers("refinement.base", "f4", *FINITE_RANGE, width, states + 1)
        refinement = Refinement(
            base, pairs, archive.numbers("refinement.bonus", "f4", *FINITE_RANGE, len(pairs))
        )
    return Transitions(outcomes, contexts, rows, refinement)


def _read_spelling(archive: Archive, tags: int, states: int) -> Spelling:
    dictionary, clusters = read_dictionary(archive, "facts"), read_clusters(archive)
    features = archive.array("weights.features", "u4", None)
    weighted = archive.indices("weights.tags", "i2", tags, None)
    weights = Weights(
        features,
        archive.bounds("weights.lengths", len(features), len(weighted)),
        weighted,
        archive.numbers("weights.values", "f4", *FINITE_RANGE, len(weighted)),
        archive.numbers("weights.bias", "f4", *FINITE_RANGE, tags),
    )
    keys = archive.array("classes.keys", "u4", None)
    return Spelling(
        Guesser(dictionary, weights, clusters),
        Classes(keys, archive.indices("classes.states", "i4", states, SHAPES + len(keys), tags)),
        archive.numbers("spelling.log_counts", "f8", *FINITE_RANGE, states),
        int(archive.indices("spelling.outside", "i4", tags, least=-1)),
    )


def read_counts(archive: Archive, settings: HmmSettings, vocabulary: Vocabulary) -> "Counts":
    from hmmtag.model.counts import Counts, EventCounts, are_consistent

    def read(name: str, fields: int) -> EventCounts:
        counts = archive.numbers(f"counts.{name}.counts", "f8", *COUNT_RANGE, None)
        planes = archive.array(f"counts.{name}.keys", "u1", fields, 4, len(counts))
        steps = np.ascontiguousarray(planes.transpose(0, 2, 1)).view("<i4")[..., 0]
        return EventCounts(np.cumsum(steps, 1, np.int32), counts)

    tables = read("emissions", 2), read("steps", 6)
    counts = Counts(
        vocabulary.words,
        archive.strings("counts.tags"),
        *tables,
        column=settings.column,
        tag_map=settings.tag_map,
        entities=vocabulary.entities,
        word_column=settings.word_column,
    )
    if "counts.splitting" in archive:
        from hmmtag.model.storage.splitting import read_evidence

        counts = replace(counts, splitting=read_evidence(archive))
    word_pairs = settings.is_lexicalized
    archive.require(are_consistent(counts, word_pairs), "counts", "do not agree with one another")
    return counts
