"""What an annotation tool is given to work on: a text, its entities and its other fields."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.record_shapes import SPAN_KEYS, WORD_KEYS
from hmmtag.corpus.records.record_batch import Records, without_clashes
from hmmtag.corpus.writer import CONFIDENCE_PLACES, Tagging, TagKind, find_listed, offsets_of
from hmmtag.text.offsets import Offsets

# Some readers end a line at the first three, and UTF-8 cannot hold half of a surrogate pair.
_UNSAFE = re.compile("[\x85\u2028\u2029\ud800-\udfff]")
_ANSWERS = ('"accept"', '"reject"', '"ignore"')  # Prodigy's
_VERDICT_KEYS = ("was_cancelled", "annotation_id")  # Label Studio's


class Suggestion(NamedTuple):
    start: int  # in code points
    end: int
    type: str
    confidence: float | None


class Task(NamedTuple):
    text: str
    suggestions: list[Suggestion]  # in order. No two overlap.
    fields: dict[str, str]  # of its record, each written as JSON
    token_starts: list[int]
    token_ends: list[int]
    name: str  # unlike that of any other line or record of the input


def tasks_of(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Iterator[Task]:
    """Yield a task for each text. A blank line has none, but a record has, even if it is empty."""
    texts = offsets_of(batch)
    suggestions = _suggestions(texts, tagging, kind)
    bounds, word_bounds = texts.bounds.tolist(), texts.word_bounds.tolist()
    starts, ends = texts.starts.tolist(), texts.ends.tolist()
    for number, (place, fields) in enumerate(_places_and_fields(batch, texts)):
        words = slice(word_bounds[number], word_bounds[number + 1])
        if fields is not None or starts[words]:
            yield Task(
                text=texts.block[bounds[number] : bounds[number + 1] - 1],
                suggestions=suggestions[number],
                fields=fields or {},
                token_starts=starts[words],
                token_ends=ends[words],
                name=f"{batch.file_number}-{place}",
            )


def as_json(value: object) -> str:
    return _escaped(json.dumps(value, ensure_ascii=False))


def with_fields(own: Mapping[str, object], task: Task) -> str:
    """Write a JSON object of a tool's own members, and then the task's other fields.

    A field is renamed if the tool needs its name, or if it would later be taken for annotations.
    """
    reserved = {*own, *(name for name, value in task.fields.items() if _is_annotation(name, value))}
    names = without_clashes(list(task.fields), reserved)
    members = [f"{as_json(name)}: {as_json(value)}" for name, value in own.items()]
    for name, value in zip(names, task.fields.values(), strict=True):
        members.append(f"{as_json(name)}: {_escaped(value)}")
    return "{" + ", ".join(members) + "}"


def _escaped(written: str) -> str:
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", written)


def _is_annotation(name: str, value: str) -> bool:
    if name == "answer":
        return value in _ANSWERS
    is_list = value.startswith("[")
    return name in _VERDICT_KEYS or (is_list and name.lower() in (*SPAN_KEYS, *WORD_KEYS))


def _suggestions(texts: Offsets, tagging: Tagging, kind: TagKind) -> list[list[Suggestion]]:
    spans = find_listed(tagging, kind)
    confidences: list[float | None] = [None] * len(spans.firsts)
    if spans.confidence is not None:
        confidences = [round(value, CONFIDENCE_PLACES) for value in spans.confidence.tolist()]
    by_text: list[list[Suggestion]] = [[] for _ in texts.lines]
    for number, start, end, label_id, confidence in zip(
        texts.text_of(spans.firsts).tolist(),
        texts.starts[spans.firsts].tolist(),
        texts.ends[spans.ends - 1].tolist(),
        spans.label_ids.tolist(),
        confidences,
        strict=True,
    ):
        # The tools refuse overlaps, such as an entity and its own word, or both words of "du".
        own = by_text[number]
        if not own or own[-1].end <= start:
            own.append(Suggestion(start, end, spans.labels[label_id], confidence))
    return by_text


def _places_and_fields(
    batch: InputBatch, texts: Offsets
) -> Iterator[tuple[str, dict[str, str] | None]]:
    """Yield where each text is in its file, and the other fields of its record, if it has one."""
    records, lines = batch.records, texts.lines.tolist()
    if batch.exported is not None:
        for number, fields in batch.exported[: len(lines)]:
            yield str(number), {str(name): as_json(value) for name, value in fields.items()}
    elif records is None:
        yield from ((str(line), None) for line in lines)
    elif batch.text.raw is None:  # JSON Lines of words, where an object may have none
        members = _members(records)
        for line, row in zip(lines, np.searchsorted(records.lines, lines).tolist(), strict=True):
            yield str(line), _without(members[row], records.text_names[0])
    else:
        members = _members(records.whole or records)
        for number, line in enumerate(lines):
            row, column = divmod(number, len(records.text_names))
            place = records.first_number + row if records.first_number else line
            own = _without(members[row], records.text_names[column])
            if len(records.text_names) == 1:
                yield str(place), own
            else:
                renamed = zip(without_clashes(list(own), {"field"}), own.values(), strict=True)
                field = as_json(records.text_names[column])
                yield f"{place}-{column + 1}", {"field": field, **dict(renamed)}


def _members(records: Records) -> list[dict[str, str]]:
    names = [records.names[number] for number in records.name_ids.tolist()]
    values = list(records.values if records.is_json else map(as_json, records.values))
    return [
        dict(zip(names[first:end], values[first:end], strict=True))
        for first, end in pairwise(records.bounds.tolist())
    ]


def _without(fields: dict[str, str], name: str) -> dict[str, str]:
    return {key: value for key, value in fields.items() if key != name}
