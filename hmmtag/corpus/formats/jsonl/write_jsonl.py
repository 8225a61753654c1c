"""Write JSON Lines: an object for each sentence, or each record with its tags under one key."""

import json
from math import isfinite

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.packed._escapes import json_strings
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Each, Numbers, Probabilities, Strings, fill, pieces
from hmmtag.corpus.records.record_batch import Records, without_clashes
from hmmtag.corpus.writer import (
    NBest,
    Output,
    Tagging,
    TagKind,
    Template,
    document_records,
    find_entities,
    in_source,
    offsets_of,
    printable_path,
    span_texts,
)
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, row_of
from hmmtag.text.offsets import Offsets
from hmmtag.text.tokens import Tokens

RECORD_KEY = "hmmtag"
# The keys of a sentence's object. An input's key never takes one's place, even if it is left out.
OWN_KEYS = {"words", "tags", "offsets", "entities", "confidence", "nbest", "file", "line"}
_CONFIDENCE_PLACES = 6


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    if (records := document_records(batch)) is not None:
        return _write_records(batch, records, tagging, kind)
    return _write_sentences(batch, tagging, kind)


def _write_sentences(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    bounds, records = batch.words.bounds, batch.records
    lines = batch.lines[bounds[:-1]]
    sentence_ids = np.arange(batch.sentence_count)
    if records is not None:  # An object without words is no sentence, but it keeps its line.
        wordless = records.lines[np.isin(records.lines, lines, invert=True)]
        places = np.searchsorted(lines, wordless)
        bounds = np.insert(bounds, places, bounds[places])
        lines = np.insert(lines, places, wordless)
        sentence_ids = np.insert(sentence_ids, places, -1)

    line: Template = ["{", *_tag_members(batch, tagging, kind, bounds)]
    if tagging.nbest is not None:
        line += [', "nbest": [', Strings(_nbest_lists(tagging.nbest), sentence_ids), "]"]
    line += [f', "file": {_as_json(printable_path(batch))}, "line": ', Numbers(lines)]
    if records is not None:
        names = without_clashes(records.names, OWN_KEYS | records.tag_names)
        keys = [f", {_as_json(name)}: " for name in names]
        is_kept = np.array([name not in records.text_names for name in records.names], bool)
        members = fill([_members(records, keys, "", is_kept)], len(records))
        line.append(Strings(members, np.searchsorted(records.lines, lines)))
    return pieces([*line, "}\n"], len(lines))


def _write_records(batch: InputBatch, records: Records, tagging: Tagging, kind: TagKind) -> Output:
    bounds, sentences = batch.line_bounds, batch.words.bounds
    sentence_bounds = np.searchsorted(sentences, bounds)  # of each text
    origins = bounds[row_of(sentence_bounds)]
    starts, ends = Numbers(sentences[:-1] - origins), Numbers(sentences[1:] - origins)

    tags: Template = ["{", *_tag_members(batch, tagging, kind, bounds)]
    tags += _list("sentences", sentence_bounds, ["[", starts, ", ", ends, "]"])
    if tagging.nbest is not None:
        tags += _list("nbest", sentence_bounds, ["[", Strings(_nbest_lists(tagging.nbest)), "]"])
    tags.append("}")
    if (field_count := len(records.text_names)) > 1:
        _, field_ids = records.of_texts(np.arange(len(bounds) - 1))
        field: Template = [Strings(json_strings(Packed(records.text_names)), field_ids), ": "]
        tags = ["{", Each(field_count * np.arange(len(records) + 1), field + tags, ", "), "}"]

    whole = records.whole or records
    keys = [f"{_as_json(name)}: " for name in without_clashes(whole.names, {RECORD_KEY})]
    line: Template = ["{", _members(whole, keys, ", "), f'"{RECORD_KEY}": ', *tags, "}\n"]
    return pieces(line, len(records))


def _tag_members(batch: InputBatch, tagging: Tagging, kind: TagKind, bounds: IntArray) -> Template:
    """Return the members that describe the words bounds[i]:bounds[i + 1]."""
    members: Template = ['"words": [', Each(bounds, [_quoted(batch.words)], ", "), "]"]
    members += _list("tags", bounds, [_quoted(tagging.tags)])
    if batch.text.raw is not None or kind.entities:
        texts = offsets_of(batch)
        source = None if batch.text.raw is None else in_source(batch, texts)
        if source is not None:
            pair: Template = ["[", Numbers(source.starts), ", ", Numbers(source.ends), "]"]
            members += _list("offsets", bounds, pair)
        if kind.entities:
            members += _entities(tagging, texts, bounds, source)
    if tagging.confidence is not None:
        members += _list("confidence", bounds, [_probabilities(tagging.confidence)])
    return members


def _entities(
    tagging: Tagging, texts: Offsets, bounds: IntArray, source: Offsets | None
) -> Template:
    firsts, ends, types, type_ids, confidence = find_entities(tagging)
    entity_bounds = np.searchsorted(firsts, bounds)
    origins = bounds[row_of(entity_bounds)]
    entity: Template = ['{"type": ', Strings(json_strings(Packed(types)), type_ids)]
    entity += [', "start": ', Numbers(firsts - origins), ', "end": ', Numbers(ends - origins)]
    entity += [', "text": ', Strings(json_strings(span_texts(texts, firsts, ends - 1)))]
    if source is not None:
        start, end = Numbers(source.starts[firsts]), Numbers(source.ends[ends - 1])
        entity += [', "offsets": [', start, ", ", end, "]"]
    if confidence is not None:
        entity += [', "confidence": ', _probabilities(confidence)]
    return _list("entities", entity_bounds, [*entity, "}"])


def _members(
    records: Records, keys: list[str], after: str, is_kept: IntArray | None = None
) -> Each:
    """Return a column of each record's members. `keys` has the text before each name's value."""
    values = records.values if records.is_json else json_strings(records.values)
    name_ids, positions, bounds = records.name_ids, None, records.bounds
    if is_kept is not None:
        kept = is_kept[name_ids]
        positions = np.flatnonzero(kept)
        name_ids, bounds = name_ids[positions], bounds_of(kept)[bounds]
    return Each(bounds, [Strings(Packed(keys), name_ids), Strings(values, positions), after])


def _nbest_lists(lists: list[NBest]) -> Packed:
    """Return each sentence's list, without its brackets."""
    return Packed(
        ", ".join(
            json.dumps({"tags": tags, "log_prob": _finite(log_prob)}, ensure_ascii=False)
            for tags, log_prob in nbest
        )
        for nbest in lists
    )


def _finite(number: float) -> float | None:
    return number if isfinite(number) else None


def _list(key: str, bounds: IntArray, item: Template) -> Template:
    return [f', "{key}": [', Each(bounds, item, ", "), "]"]


def _quoted(tokens: Tokens) -> Strings:
    return Strings(json_strings(Packed(tokens.types)), tokens.ids)


def _probabilities(values: FloatArray) -> Probabilities:
    return Probabilities(values, _CONFIDENCE_PLACES, trim=True)


def _as_json(text: str) -> str:
    return json_strings(Packed([text]))[0]
