"""Write the input as it was, in its own format and encoding, with [TYPE] for each entity.

A change is found in the text that was tagged. It is then carried outwards, through any HTML and
any quoting, to the file itself.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import BOM, quote
from hmmtag.corpus.records.record_batch import Records
from hmmtag.corpus.verbatim import Verbatim, in_raw
from hmmtag.corpus.writer import Output, Tagging, TagKind, find_listed, offsets_of
from hmmtag.errors import OutputError
from hmmtag.support.arrays import IntArray

# Each of these stands for one character of a JSON string.
_JSON_ESCAPE = r"(?i)\\ud[89ab]..\\ud[c-f]..|\\u....|\\."


class _Change(NamedTuple):
    start: int
    end: int
    new: str


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    stretch, visible = batch.verbatim, batch.visible
    assert stretch is not None
    texts, spans = offsets_of(batch), find_listed(tagging, kind)
    starts, ends = texts.places(spans.firsts, spans.ends - 1)
    if visible is not None:
        starts, ends = visible.in_source(starts, ends)
    elif batch.records is None:
        starts, ends = in_raw(texts.block, stretch.raw, starts, ends)
    labels = [f"[{label if visible is None else escape(label)}]" for label in spans.labels]
    placeholders = [labels[label] for label in spans.label_ids.tolist()]
    changes = _without_overlaps(map(_Change, starts.tolist(), ends.tolist(), placeholders))

    source, bounds = texts.block, texts.bounds
    if visible is not None:
        source, bounds = visible.source, visible.source_bounds
        # Tags inside a name stay, or the page would be left with half of a pair.
        changes = [
            _Change(start, end, "" if number else change.new)
            for change in changes
            for number, (start, end) in enumerate(visible.runs_within(change.start, change.end))
        ]
    if batch.records is not None:
        output = _changed_records(batch.records, stretch, source, bounds, changes)
    elif visible is not None:
        output = BOM * stretch.raw.startswith(BOM) + _changed(source[:-1], changes)
    else:
        output = _changed(stretch.raw, changes)
    return [_encoded(output, stretch, batch.source.path)]


def _without_overlaps(changes: Iterable[_Change]) -> list[_Change]:
    """Of changes that overlap, as an entity and its words do, keep the first one's placeholder."""
    kept: list[_Change] = []
    for change in changes:
        if kept and change.start < kept[-1].end:
            kept[-1] = kept[-1]._replace(end=max(kept[-1].end, change.end))
        elif change.start < change.end:
            kept.append(change)
    return kept


def _changed(text: str, changes: Iterable[_Change]) -> str:
    pieces, done = [], 0
    for start, end, new in changes:
        pieces += [text[done:start], new]
        done = end
    return "".join([*pieces, text[done:]])


def _changed_records(
    records: Records, stretch: Verbatim, texts: str, bounds: IntArray, changes: list[_Change]
) -> str:
    """Make changes, which point into the joined texts of the records, in their file."""
    data = stretch.raw.encode()
    positions, value_starts = records.text_positions().tolist(), records.value_starts.tolist()
    replaced = []
    for number, text, own in _by_text(texts, bounds, changes):
        value, start = records.values[positions[number]], value_starts[positions[number]]
        if records.is_json:
            old, new = value, _changed_json(value, own)
        elif data.startswith(_quoted(text).encode(), start):
            old, new = _quoted(text), _quoted(_changed(text, own))
        else:
            old, new = text, _changed_bare_cell(text, own, stretch.separator[:1])
        replaced.append((start, len(old.encode()), new.encode()))
    pieces, done = [], 0
    for start, length, new_value in sorted(replaced):  # The fields may be asked for in any order.
        pieces += [data[done:start], new_value]
        done = start + length
    return b"".join([*pieces, data[done:]]).decode()


def _by_text(
    texts: str, bounds: IntArray, changes: list[_Change]
) -> Iterator[tuple[int, str, list[_Change]]]:
    """Yield the number of each text that changes, the text, and its changes with its offsets."""
    numbers = np.searchsorted(bounds, [change.start for change in changes], "right") - 1
    edges = bounds.tolist()
    for number, pairs in groupby(zip(numbers.tolist(), changes, strict=True), lambda pair: pair[0]):
        origin = edges[number]
        own = [_Change(start - origin, end - origin, new) for _, (start, end, new) in pairs]
        yield number, texts[origin : edges[number + 1] - 1], own


def _changed_json(value: str, changes: list[_Change]) -> str:
    """Change a JSON string, and leave the escapes around the changes as they are."""
    if not value.startswith('"'):  # A number, such as a telephone's, becomes a string.
        value = f'"{value}"'
    # The place of each escape in the text, and by how much the value is ahead after so many.
    places, shifts = [], [1]
    for found in re.finditer(_JSON_ESCAPE, value) if "\\" in value else ():
        places.append(found.start() - shifts[-1])
        shifts.append(shifts[-1] + len(found[0]) - 1)

    def in_value(place: int) -> int:
        return place + shifts[bisect_left(places, place)]

    return _changed(
        value,
        (_Change(in_value(start), in_value(end), _in_json(new)) for start, end, new in changes),
    )


def _in_json(text: str) -> str:
    return json.dumps(text)[1:-1]


def _changed_bare_cell(cell: str, changes: list[_Change], separator: str) -> str:
    """Change a cell that has no quotes around it. It gets them only if it now needs them."""
    new = _changed(cell, changes)
    has_separator = bool(separator) and separator in new
    return _quoted(new) if has_separator or new.count('"') != cell.count('"') else new


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _encoded(text: str, stretch: Verbatim, path: str) -> bytes:
    if stretch.follows_file:
        text = stretch.gap + text.removeprefix(BOM)
    name, mark = stretch.encoding
    try:
        return (mark if stretch.is_first else b"") + (stretch.header + text).encode(name)
    except UnicodeEncodeError as error:
        lacking = quote(error.object[error.start : error.end])
        message = f"an entity type holds {lacking}, which this file's encoding, {name}, lacks"
        raise OutputError(message, "rename the type, or save the file as UTF-8.", path) from None
