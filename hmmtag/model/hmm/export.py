"""Write a first-order or hand-written model as the JSON that `handwritten.py` reads."""

import json
import os
from typing import Any

import numpy as np

from hmmtag.model.hmm.tables import Hmm
from hmmtag.support.arrays import FloatArray, row_of
from hmmtag.support.atomic import replacing


def write_handwritten(spec: dict[str, Any], path: str | os.PathLike[str]) -> None:
    text = json.dumps(spec, indent=1, ensure_ascii=False)
    with replacing(path) as file:
        file.write(f"{text}\n".encode())


def named(names: list[str], values: FloatArray) -> dict[str, float]:
    return {names[i]: float(f"{values[i]:.15g}") for i in np.flatnonzero(values)}


def second_order_rows(model: Hmm) -> dict[str, dict[str, dict[str, float]]]:
    """Return the "transitions2" of a hand-written model."""
    rows = [named(model.tags, row[:-1]) for row in model.transitions.probabilities]
    return {
        earlier: {tag: rows[i] for tag, i in zip(model.tags, contexts, strict=False) if rows[i]}
        for earlier, contexts in zip(model.tags, model.transitions.contexts[0], strict=False)
    }


def as_handwritten(model: Hmm) -> dict[str, Any]:
    tags, words = model.tags, model.vocabulary.words
    rows = np.exp(model.transitions.rows)
    spec: dict[str, Any] = {}
    if model.opening is not None:
        spec["start"] = named(tags, model.opening)
        table = model.emissions.table
        symbols = dict(zip(table.states.tolist(), row_of(table.bounds).tolist(), strict=True))
        spec["arcs"] = [
            [tags[i], words[symbols[s]], tags[model.state_tags[s]], float(f"{rows[i, s]:.15g}")]
            for i, s in np.argwhere(rows[:-1, :-1]).tolist()
        ]
        stops = rows[:-1, -1]
    else:
        matrices = rows[model.transitions.contexts[:, -1]]
        spec["start"], stops = named(tags, matrices[0, -1, :-1]), matrices[0, :-1, -1]
        for key, matrix in zip(("transitions", "final"), matrices, strict=False):
            spec[key] = {tag: named(tags, matrix[i, :-1]) for i, tag in enumerate(tags)}
        if model.transitions.order == 2:
            spec["transitions2"] = second_order_rows(model)
        emissions = np.exp(model.emissions.dense(np.arange(len(words))))
        spec["emissions"] = {tag: named(words, emissions[:, i]) for i, tag in enumerate(tags)}
        if unknown := named(tags, np.exp(model.emissions.unknown)):
            spec["unknown"] = unknown
    if model.settings.boundary == "stop":
        spec["stop"] = named(tags, stops)
    return spec
