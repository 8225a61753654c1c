"""Tell the records of annotation tools, and those of JSON Lines, by their shape."""

from collections.abc import Mapping
from typing import Any

SPAN_KEYS = ("spans", "label", "labels", "entities", "ents", "annotations")
TASK_KEYS = ("annotations", "completions")  # of Label Studio, now and of old
WORD_KEYS = ("words", "tokens")
TAG_KEYS = ("tags", "labels", "ner_tags", "ner", "upos", "pos_tags", "pos", "xpos")
# These keys show a tool's record even if nothing is marked in it.
_TOOL_KEYS = ("_input_hash", "_task_hash", "_view_id", "annotation_id")


def is_list(value: object) -> bool:
    """A data frame holds its lists as NumPy's arrays."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def lists_in(row: Mapping[Any, Any]) -> dict[str, Any]:
    """Return the keys that hold lists, by their names in lower case."""
    return {str(key).lower(): key for key in row if is_list(row[key])}


def is_span(value: Any) -> bool:
    if isinstance(value, Mapping):
        has_edges = all(edge in value or f"{edge}_offset" in value for edge in ("start", "end"))
        return has_edges and any(key in value for key in ("label", "labels", "type"))
    return is_list(value) and len(value) >= 3


def is_tuple(record: Any) -> bool:
    """Recognise spaCy's (text, {"entities": [...]})."""
    is_pair = isinstance(record, list | tuple) and len(record) == 2
    return is_pair and isinstance(record[0], str) and isinstance(record[1], Mapping)


def is_label_studio_task(record: Mapping[str, Any]) -> bool:
    return isinstance(record.get("data"), Mapping) and not isinstance(record.get("text"), str)


def span_keys_of(record: Mapping[str, Any]) -> list[str]:
    """Return the keys that hold spans. In Label Studio's JSON-MIN they may have any name."""

    def holds_spans(value: Any) -> bool:
        return is_list(value) and len(value) > 0 and is_span(value[0])

    def is_region(span: Any) -> bool:
        return isinstance(span, Mapping) and "labels" in span

    # `tag` puts source_ before the key of any spans that its suggestions replace.
    current = (key for key in record if not str(key).startswith("source_"))
    keys = [key for key in current if holds_spans(record[key])]
    regions = [key for key in keys if is_region(record[key][0])]
    return regions or [key for key in SPAN_KEYS if key in keys][:1]


def has_words(record: Mapping[str, Any]) -> bool:
    """Say whether a record is already split, as those of JSON Lines are. Prodigy's is not."""
    lists = [value for key, value in record.items() if str(key).lower() in WORD_KEYS]
    return any(is_list(words) and not any(isinstance(w, Mapping) for w in words) for words in lists)


def is_annotated(record: object) -> bool:
    """Say whether only an annotation tool would have written this record."""
    if not isinstance(record, Mapping):
        return is_tuple(record)
    if is_label_studio_task(record):
        return any(is_list(record.get(key)) for key in (*TASK_KEYS, "predictions"))
    if not any(isinstance(value, str) for value in record.values()):
        return False
    if has_words(record) and not (record.get("tokens") == [] and "spans" in record):
        return False
    is_unmarked = any(is_list(record.get(key)) and not len(record[key]) for key in SPAN_KEYS)
    has_text = any(isinstance(record.get(key), str) for key in ("text", "data"))
    return (
        bool(span_keys_of(record))
        or any(key in record for key in _TOOL_KEYS)
        or (has_text and (is_unmarked or is_list(record.get("tokens"))))
    )
