"""The JSON records of doccano, Label Studio, Prodigy and spaCy: their texts and gold spans."""

import json
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

from hmmtag.corpus.annotated.marked_text import BadRecordError, Mark, MarkedText
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.record_shapes import (
    SPAN_KEYS,
    TASK_KEYS,
    is_label_studio_task,
    is_list,
    is_span,
    is_tuple,
    span_keys_of,
)
from hmmtag.corpus.remarks import Remarks, Topic

_NOT_ACCEPTED = Topic("task", 'left out {} with the answer "reject" or "ignore"', shown=0)
_CANCELLED = Topic("task", "left out {} marked as cancelled or skipped", shown=0)
_UNANNOTATED = Topic("task", "left out {} with no annotation; predictions are not gold", shown=0)
_SEVERAL = Topic(
    "annotation", "left out {}, as the same task has a later one, or a ground truth", shown=0
)
_YES_OR_NO = Topic(
    "yes-or-no task", "read {}; these mark only one entity each, so others count as O", shown=0
)
_REJECTED_SPAN = Topic("span", "left out {} with a negative answer")
_NO_OFFSETS = Topic("region", "left out {} without a label or offsets in plain text")

_EXAMPLE = 'a record is like {"text": "I love Oslo.", "label": [[7, 11, "LOC"]]}.'
_TEXT_KEYS = ("text", "data", "content", "sentence")
# What Label Studio's JSON-MIN and Prodigy add to a task's own data.
_BOOKKEEPING = {"id", "annotator", "annotation_id", "created_at", "updated_at", "lead_time"}
_BOOKKEEPING |= {"_view_id", "_session_id", "_annotator_id"}
_ANSWERS = ("accept", "reject", "ignore")


class ExportReader:
    """Reads the records of one file, in order."""

    def __init__(
        self,
        remarks: Remarks,
        *,
        text_key: str | None = None,
        span_key: str | None = None,
        takes_predictions: bool = False,
    ) -> None:
        self._remarks = remarks
        self._text_key = text_key  # as the user names it
        self._span_key = span_key
        self._takes_predictions = takes_predictions  # The file is a tagger's output, not gold.
        self._last_text_key: str | None = None

    def texts(self, record: object, place: str, line: int = 0) -> list[MarkedText]:
        """Return the marked text of a record: none if it is not gold, and several if it has so."""
        if record is None:  # ner-annotator writes this for a text that was passed over.
            self._remarks.add(_UNANNOTATED, place)
            return []
        if is_tuple(record):
            assert isinstance(record, Sequence)
            record = _tuple_as_record(*record)
            return [self._flat_text(record, place, line)._replace(is_utf16_usual=False)]
        if not isinstance(record, Mapping):
            raise BadRecordError(f"expected a text with spans, found {_shown(record)}", _EXAMPLE)
        if is_label_studio_task(record):
            return list(self._task_texts(record, place, line))
        if record.get("answer") in ("reject", "ignore"):
            self._remarks.add(_NOT_ACCEPTED, place)
            return []
        if record.get("was_cancelled") or (
            "annotation_id" in record and not record["annotation_id"]
        ):
            self._remarks.add(_CANCELLED if record.get("was_cancelled") else _UNANNOTATED, place)
            return []
        if record.get("_view_id") == "ner" and not self._takes_predictions:
            self._remarks.add(_YES_OR_NO, place)
        return [self._flat_text(record, place, line)]

    def is_superseded(self, record: object, following: object, place: str) -> bool:
        """JSON-MIN has a record for each annotation. Of a task's records, the last one counts."""
        if not (isinstance(record, Mapping) and isinstance(following, Mapping)):
            return False
        ids = record.get("annotation_id"), following.get("annotation_id")
        is_same_task = "id" in record and record["id"] == following.get("id")
        if is_same_task and all(ids) and ids[0] != ids[1]:
            self._remarks.add(_SEVERAL, place)
            return True
        return False

    def text_of(self, record: object) -> tuple[str, Mapping[str, Any]]:
        """Return the key of a record's text, and the fields that it stands among."""
        if is_tuple(record):
            assert isinstance(record, Sequence)
            return "text", {"text": record[0], **record[1]}
        if not isinstance(record, Mapping):
            raise BadRecordError(f"expected a text with spans, found {_shown(record)}", _EXAMPLE)
        fields = record["data"] if is_label_studio_task(record) else record
        return self._find_text(fields, []), fields

    def _flat_text(self, record: Mapping[str, Any], place: str, line: int) -> MarkedText:
        if self._takes_predictions and isinstance(own := record.get("hmmtag"), Mapping):
            record, keys = {**record, "entities": own.get("entities")}, ["entities"]
        elif self._span_key:
            keys = [key for key in record if str(key).lower() == self._span_key]
        else:
            keys = span_keys_of(record)
            if not keys:  # A list that should hold spans, and has none that can be read, is broken.
                keys = [key for key in SPAN_KEYS if _has_nested_items(record.get(key))][:1]
        marks = []
        for key in keys:
            if record[key] is not None and not is_list(record[key]):
                raise BadRecordError(f"expected a list of spans under {quote(key)}", _EXAMPLE)
            for span in () if record[key] is None else record[key]:
                marks += self._marks(span, place)
        text = record[self._find_text(record, marks)]
        is_doccano = "spans" not in record and all(mark.copy is None for mark in marks)
        return MarkedText(text, marks, place, line, is_utf16_usual=is_doccano)

    def _task_texts(self, task: Mapping[str, Any], place: str, line: int) -> Iterator[MarkedText]:
        annotation = self._chosen_annotation(task, place)
        if annotation is None:
            return
        results = _objects(annotation.get("result"), "result")
        labelled = [result.get("id") for result in results if result.get("type") == "labels"]
        marks_by_field: dict[str, list[Mark]] = {}
        for result in results:
            value = result.get("value")
            if not isinstance(value, Mapping) or "start" not in value:
                continue  # a choice, a rating or a relation
            if self._span_key not in (None, str(result.get("from_name")).lower()):
                continue
            if "labels" in value:
                marks = marks_by_field.setdefault(str(result.get("to_name")), [])
                marks += self._marks(value, place)
            elif result.get("id") not in labelled:  # Otherwise it says more of a labelled span.
                self._remarks.add(_NO_OFFSETS, place, f"left out the region {_shown(value)}")
        for field, marks in marks_by_field.items() or [("", [])]:
            text = task["data"][self._find_text(task["data"], marks, field)]
            yield MarkedText(text, marks, place, line)

    def _chosen_annotation(self, task: Mapping[str, Any], place: str) -> Mapping[str, Any] | None:
        keys = ("predictions", *TASK_KEYS) if self._takes_predictions else TASK_KEYS
        annotations = next((_objects(task[key], key) for key in keys if task.get(key)), [])
        done = [one for one in annotations if not (one.get("was_cancelled") or one.get("skipped"))]
        if not done or task.get("skipped") is True:
            self._remarks.add(_CANCELLED if annotations else _UNANNOTATED, place)
            return None
        for _ in done[1:]:
            self._remarks.add(_SEVERAL, place)

        def rank(one: Mapping[str, Any]) -> tuple[bool, str]:
            return bool(one.get("ground_truth")), str(one.get("updated_at") or "")

        chosen: Mapping[str, Any] = max(done[::-1], key=rank)
        return chosen

    def _marks(self, span: Any, place: str) -> list[Mark]:
        """Read one span. Label Studio may give it several labels, or none."""
        if not is_span(span):
            raise BadRecordError(f"expected a span, found {_shown(span)}", _EXAMPLE)
        if not isinstance(span, Mapping):
            return [_mark(span[0], span[1], span[2], None)]
        labels = next(span[key] for key in ("labels", "label", "type") if key in span)
        if span.get("answer") in ("reject", "ignore"):
            self._remarks.add(_REJECTED_SPAN, place, f"left out the span {_shown(span)}")
            return []
        if is_list(labels) and not len(labels):
            self._remarks.add(_NO_OFFSETS, place, f"left out the region {_shown(span)}")
            return []
        start, end = (span.get(f"{edge}_offset", span.get(edge)) for edge in ("start", "end"))
        if is_list(span.get("offsets")) and len(span["offsets"]) == 2:  # as `tag` writes them
            start, end = span["offsets"]
        copy = span["text"] if isinstance(span.get("text"), str) else None
        return [
            _mark(start, end, label, copy) for label in (labels if is_list(labels) else [labels])
        ]

    def _find_text(self, fields: Mapping[str, Any], marks: list[Mark], named: str = "") -> str:
        """Label Studio's users name the key themselves, so the spans' copies may have to tell."""
        strings = {key: value for key, value in fields.items() if isinstance(value, str)}
        if self._text_key:
            keys = [key for key in strings if str(key).lower() == self._text_key]
        else:
            keys = [key for key in strings if key not in _BOOKKEEPING]
            if strings.get("answer") in _ANSWERS:
                keys.remove("answer")
        if not keys:
            what = f"no text under {quote(self._text_key)}" if self._text_key else "no text"
            hint = f"the keys are {quote(', '.join(map(str, fields)))}; --word-column names one."
            raise BadRecordError(f"the record has {what}", hint)
        copies = [word for mark in marks for word in (mark.copy or "").split()]

        def rank(key: str) -> tuple[int, bool, bool, bool, bool, int]:
            text = strings[key]
            found = sum(word in text for word in copies) if len(keys) > 1 else 0
            is_last = key == self._last_text_key
            return found, key == named, is_last, key == "text", key in _TEXT_KEYS, len(text)

        key = max(keys, key=rank)
        if "text" in fields and "text" not in strings and not self._text_key:
            raise BadRecordError(f'expected a string under "text": {_shown(fields)}', _EXAMPLE)
        if copies:
            self._last_text_key = key
        return key


def _tuple_as_record(text: str, annotations: Mapping[str, Any]) -> dict[str, Any]:
    """spaCy also takes tags and groups of spans here. They must not pass for an unmarked text."""
    lists = [annotations[key] for key in SPAN_KEYS if key in annotations]
    is_unmarked = all(spans is None or (is_list(spans) and not len(spans)) for spans in lists)
    if annotations and not span_keys_of(annotations) and not (lists and is_unmarked):
        hint = 'a tuple is like ("I love Oslo.", {"entities": [(7, 11, "LOC")]}).'
        raise BadRecordError(f"expected spans with offsets, found {_shown(annotations)}", hint)
    return {"entities": [], **annotations, "text": text}


def _mark(start: object, end: object, label: object, copy: str | None) -> Mark:
    def whole(offset: object) -> int:
        if isinstance(offset, Integral) and not isinstance(offset, bool):
            return int(offset)
        if isinstance(offset, str) and offset.isdecimal() and len(offset) < 12:
            return int(offset)
        if isinstance(offset, float) and offset.is_integer():
            return int(offset)
        raise BadRecordError(f"expected an offset, found {_shown(offset)}", _EXAMPLE)

    name = " ".join(str(label).split()) if isinstance(label, str | Integral) else ""
    if not name or any(char == "\0" or "\ud800" <= char <= "\udfff" for char in name):
        raise BadRecordError(f"expected the name of a type, found {_shown(label)}", _EXAMPLE)
    return Mark(whole(start), whole(end), name, copy)


def _has_nested_items(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(is_list(inner) and len(inner) for inner in value.values())
    return is_list(value) and any(not isinstance(item, str) for item in value)


def _objects(value: object, key: str) -> list[Mapping[str, Any]]:
    if value is None:
        return []
    if isinstance(value, list) and all(isinstance(item, Mapping) for item in value):
        return value
    hint = "export the project from Label Studio as JSON or JSON-MIN."
    raise BadRecordError(f"expected a list of objects under {quote(key)}", hint)


def _shown(value: object) -> str:
    try:
        return quote(json.dumps(value, ensure_ascii=False))[1:-1]
    except (TypeError, ValueError, RecursionError):
        return f"a {type(value).__name__}"
