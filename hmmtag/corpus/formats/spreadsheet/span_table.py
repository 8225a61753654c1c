"""The rows of the table, for either separator."""

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.packed._escapes import table_cells
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Numbers, Strings, fill, pieces
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records.record_batch import Records, without_clashes
from hmmtag.corpus.writer import (
    Output,
    Tagging,
    TagKind,
    Template,
    confidence_column,
    document_records,
    find_listed,
    in_source,
    offsets_of,
    printable_path,
    span_texts,
)
from hmmtag.errors import CorpusError, warn
from hmmtag.support import limits, memory
from hmmtag.support.arrays import row_of

COLUMNS = ["file", "line", "start", "end", "text", "tag"]
_BYTES_A_CELL = 16  # while a row is put together, even if the cell is empty
_FEWER_COLUMNS = "each different key makes a column; to keep the records whole, use --to jsonl."


def header(batch: InputBatch | None, confidence: bool, separator: str) -> bytes:
    names = [*COLUMNS, "confidence"] if confidence else list(COLUMNS)
    if batch is not None and (records := document_records(batch)) is not None:
        if len(records.text_names) > 1:
            names.insert(names.index("line") + 1, "field")
        names += without_clashes(records.table_names, set(names))
    return (separator.join(table_cells(Packed(names), separator)) + "\n").encode()


def rows(batch: InputBatch, tagging: Tagging, kind: TagKind, separator: str) -> Output:
    texts, spans = offsets_of(batch), find_listed(tagging, kind)
    source, records = in_source(batch, texts), document_records(batch)
    if not kind.entities and kind.only is None:  # Every token has a row.
        text_ids = row_of(texts.word_bounds)
        starts, ends, word_ids = source.starts, source.ends, batch.words.ids
    else:
        text_ids = texts.text_of(spans.firsts)
        starts, ends = source.starts[spans.firsts], source.ends[spans.ends - 1]
        word_ids = batch.words.ids[spans.firsts]
    if kind.entities:
        text = Strings(table_cells(span_texts(texts, spans.firsts, spans.ends - 1), separator))
    else:
        text = Strings(table_cells(Packed(batch.words.types), separator), word_ids)

    # What the rows of one text share is formatted once.
    [file] = table_cells(Packed([printable_path(batch)]), separator)
    place: Template = [file, separator, Numbers(texts.lines), separator]
    record_ids = text_ids
    if records is not None and len(records.text_names) > 1:
        record_of_text, field_of_text = records.of_texts(np.arange(len(texts.lines)))
        fields = table_cells(Packed(records.text_names), separator)
        place += [Strings(fields, field_of_text), separator]
        record_ids = record_of_text[text_ids]
    places = fill(place, len(texts.lines))
    labels = Packed(separator + label for label in table_cells(Packed(spans.labels), separator))
    row: Template = [
        Strings(places, text_ids),
        Numbers(starts),
        separator,
        Numbers(ends),
        separator,
    ]
    row += [text, Strings(labels, spans.label_ids), *confidence_column(separator, spans.confidence)]
    if records is not None:
        row.append(Strings(_other_fields(records, separator, batch.source.path), record_ids))
    else:
        row.append("\n")
    return pieces(row, len(text_ids))


def _other_fields(records: Records, separator: str, path: str | None) -> Packed:
    """Return the end of each record's rows: its other fields, and the line feed."""
    known = {*records.text_names, *records.table_names}
    if late := [name for name in records.names if name not in known]:
        remedy = "put it in the first record too, or use --to jsonl"
        warn(f"{path}: left out the field {quote(late[0])}, which came after the header; {remedy}")
    width = len(records.table_names)
    if width > limits.MAX_RECORD_FIELDS:
        message = f"the number of columns is over the limit of {limits.MAX_RECORD_FIELDS:,}"
        raise CorpusError(message, _FEWER_COLUMNS, path)
    if need := memory.shortfall(_BYTES_A_CELL * width * len(records)):
        raise CorpusError(f"a table of {width:,} columns needs {need}", _FEWER_COLUMNS, path)
    ending: Template = []
    for positions in records.positions(records.table_names):
        values = fill([Strings(records.values, positions)], len(records))
        if records.is_json:
            values = _objects.as_text(values)
        ending += [separator, Strings(table_cells(values, separator))]
    return fill([*ending, "\n"], len(records))
