"""Make records of JSON objects, and find the fields that --text-column names, however deep."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import column_index
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Strings, fill
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records.header import check_distinct, list_names, matching_name
from hmmtag.corpus.records.record_batch import Records
from hmmtag.errors import CorpusError, several, warn
from hmmtag.support.arrays import IntArray, bounds_of, row_of


def as_records(scanned: _objects.ScannedObjects) -> Records:
    names, name_ids = _decoded_keys(scanned)
    return Records(
        names,
        name_ids,
        scanned.values,
        scanned.bounds,
        scanned.lines,
        is_json=True,
        value_starts=scanned.starts,
    )


def with_texts(runs: Iterator[Records], wanted: Sequence[str], path: str) -> Iterator[Records]:
    """Give each run of a file its text fields. The first run that has records shows their names."""
    text_names: list[str] = []
    nested: list[str] = []  # those that are not simply a key
    missing: dict[str, tuple[int, int]] = {}  # of a name: the first line without it, and how many
    for records in runs:
        if not len(records):
            if records.verbatim is not None:  # Its blank lines or brackets are to be written.
                yield replace(records, text_names=text_names or list(wanted))
            continue
        if not text_names:
            text_names = [_find_key(_opened(records, [name]), name, path) for name in wanted]
            check_distinct(text_names, path)
            are_keys = [positions.min() >= 0 for positions in records.positions(text_names)]
            nested = [name for name, is_key in zip(text_names, are_keys, strict=True) if not is_key]
        records = _opened(records, nested)
        records.text_names = text_names
        for name, positions in zip(text_names, records.positions(text_names), strict=True):
            _check_strings(records, name, positions, path)
            if records.verbatim is not None:
                _check_once(records, name, positions, path)
            if len(lines := records.lines[positions < 0]):
                first, count = missing.get(name, (int(lines[0]), 0))
                missing[name] = first, count + len(lines)
        yield records
    for name, (first, count) in missing.items():
        warn(f"{path}:{first}: no key {quote(name)}, so took {several(count, 'record')} as empty")


def _decoded_keys(scanned: _objects.ScannedObjects) -> tuple[list[str], IntArray]:
    """Return the names and each member's. Two spellings, such as "é" and "\\u00e9", are one."""
    decoded = list(_objects.as_text(Packed(scanned.keys)))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(decoded))}
    return list(numbers), np.array([numbers[name] for name in decoded], np.int32)[scanned.key_ids]


def _find_key(records: Records, wanted: str, path: str) -> str:
    if (index := matching_name(records.names, wanted)) is not None:
        return records.names[index]
    top_names, index = (records.whole or records).names, column_index(wanted.strip())
    if index is None or not 0 <= index < len(top_names):
        hint = f"the keys are {list_names(records.names)}. Give one to --text-column."
        raise CorpusError(f"there is no key {quote(wanted)}", hint, path, int(records.lines[0]))
    return top_names[index]


def _check_strings(records: Records, name: str, positions: IntArray, path: str) -> None:
    present = np.flatnonzero(positions >= 0)
    openings = _objects.first_bytes(records.values)[positions[present]]
    is_nested = (openings == ord("[")) | (openings == ord("{"))
    if not is_nested.any():
        return
    nested = present[is_nested.argmax()]
    value = records.values[positions[nested]]
    hint = "--text-column takes raw text; for a list of words, use --word-column."
    if value.startswith("{"):
        inner = _with_members(records, records.names.index(name)).names
        example = next((key for key in inner if key.startswith(f"{name}.")), f"{name}.text")
        hint = f"name one of its fields, as in --text-column {quote(example)}."
    elif value[1:].lstrip().startswith("{"):
        hint = "to tag the objects in this list, take it out first, as `jq` can."
    elif records.first_number or "." in name:  # --word-column reads no array and no nested field.
        hint = "--text-column takes raw text, so join the list into one string first, as `jq` can."
    message = f"expected a string under {quote(name)}, found {quote(value)}"
    raise CorpusError(message, hint, path, int(records.lines[nested]))


def _check_once(records: Records, name: str, positions: IntArray, path: str) -> None:
    """Only the last value of a repeated key is read, so redaction would pass the others by."""
    if name not in records.names:
        return
    fields = np.flatnonzero(records.name_ids == records.names.index(name))
    if len(fields) > np.count_nonzero(positions >= 0):
        repeated = fields[np.isin(fields, positions, invert=True)][0]
        line = int(records.lines[row_of(records.bounds)[repeated]])
        raise CorpusError(f"this record has {quote(name)} twice", "rename one.", path, line)


def _opened(records: Records, wanted: Sequence[str]) -> Records:
    """Put the members of each object on the way to a field such as a.b.c in that object's place."""
    for name in wanted:
        for dot in (place for place, character in enumerate(name) if character == "."):
            parent = matching_name(records.names, name[:dot])
            if parent is not None:
                records = _with_members(records, parent)
    return records


def _with_members(records: Records, parent: int) -> Records:
    """Replace the field `a`, where it is an object, with the fields `a.b`, `a.c` and so on."""
    fields = np.flatnonzero(records.name_ids == parent)
    openings = _objects.first_bytes(records.values)[fields]
    objects = fields[openings == ord("{")]
    is_kept = np.ones(len(records.name_ids), bool)
    is_kept[objects] = is_kept[fields[openings == ord("n")]] = False  # null is an empty object.
    kept = np.flatnonzero(is_kept)

    members = _objects.scan_members(records.values, objects)
    keys, key_ids = _decoded_keys(members)
    inner = [f"{records.names[parent]}.{key}" for key in keys]
    own = [records.names[parent]] if is_kept[fields].any() else []
    names = [*records.names[:parent], *own, *inner, *records.names[parent + 1 :]]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    inner_ids = np.array([numbers[name] for name in inner], np.int32)[key_ids]
    kept_ids = np.array([numbers.get(name, -1) for name in records.names], np.int32)

    # Of two fields with one name the later counts, so a key that is spelt a.b goes after the rest.
    holders = objects[row_of(members.bounds)]
    owners = row_of(records.bounds)[np.concatenate([holders, kept])]
    order = np.argsort(owners, kind="stable")
    of_members = np.concatenate([np.arange(len(holders)), np.full(len(kept), -1)])[order]
    of_kept = np.concatenate([np.full(len(holders), -1), kept])[order]
    values = [Strings(members.values, of_members), Strings(records.values, of_kept)]
    starts = [records.value_starts[holders] + members.starts, records.value_starts[kept]]
    return replace(
        records,
        names=list(numbers),
        name_ids=np.concatenate([inner_ids, kept_ids[records.name_ids[kept]]])[order],
        values=fill(values, len(order)),
        bounds=bounds_of(np.bincount(owners, minlength=len(records))),
        value_starts=np.concatenate(starts)[order],
        whole=records.whole or records,
    )
