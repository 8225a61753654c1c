"""The rows of the table, for either separator."""

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.packed._escapes import table_cells
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Numbers, Strings, fill, pieces
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records.record_batch import Records, without_clashes
from hmmtag.corpus.writer import (
    Output,
    Spans,
    Tagging,
    TagKind,
    Template,
    confidence_column,
    document_records,
    find_marked,
    join_spans,
    offsets_of,
    printable_path,
    span_texts,
)
from hmmtag.errors import warn
from hmmtag.support.arrays import row_of

COLUMNS = ["file", "line", "start", "end", "text", "tag"]


def header(batch: InputBatch | None, confidence: bool, separator: str) -> bytes:
    names = [*COLUMNS, "confidence"] if confidence else list(COLUMNS)
    if batch is not None and (records := document_records(batch)) is not None:
        names += without_clashes(records.table_names, set(names))
    return (separator.join(table_cells(Packed(names), separator)) + "\n").encode()


def rows(batch: InputBatch, tagging: Tagging, kind: TagKind, separator: str) -> Output:
    texts, spans = offsets_of(batch), _listed(tagging, kind)
    if not kind.entities and kind.only is None:  # Every token has a row.
        text_ids = row_of(texts.word_bounds)
        starts, ends, word_ids = texts.starts, texts.ends, batch.words.ids
    else:
        text_ids = texts.text_of(spans.firsts)
        starts, ends = texts.starts[spans.firsts], texts.ends[spans.ends - 1]
        word_ids = batch.words.ids[spans.firsts]
    if kind.entities:
        text = Strings(table_cells(span_texts(texts, spans.firsts, spans.ends - 1), separator))
    else:
        text = Strings(table_cells(Packed(batch.words.types), separator), word_ids)

    # What the rows of one text share is formatted once.
    [file] = table_cells(Packed([printable_path(batch)]), separator)
    places = fill([file, separator, Numbers(texts.lines), separator], len(texts.lines))
    labels = Packed(separator + label for label in table_cells(Packed(spans.labels), separator))
    row: Template = [
        Strings(places, text_ids),
        Numbers(starts),
        separator,
        Numbers(ends),
        separator,
    ]
    row += [text, Strings(labels, spans.label_ids), *confidence_column(separator, spans.confidence)]
    if (records := document_records(batch)) is not None:
        row.append(Strings(_other_fields(records, separator, batch.source.path), text_ids))
    else:
        row.append("\n")
    return pieces(row, len(text_ids))


def _listed(tagging: Tagging, kind: TagKind) -> Spans:
    """Of several layers, list the entities, and each token whose tag --only names."""
    if not tagging.layers or kind.only is None:
        return find_marked(tagging, kind)
    parts = [find_marked(layer, own._replace(only=kind.only)) for layer, own in tagging.layers]
    return join_spans(parts[::-1])  # An entity comes before its words.


def _other_fields(records: Records, separator: str, path: str | None) -> Packed:
    """Return the end of each record's rows: its other fields, and the line feed."""
    known = {records.text_name, *records.table_names}
    if late := [name for name in records.names if name not in known]:
        remedy = "put it in the first record too, or use --to jsonl"
        warn(f"{path}: left out the field {quote(late[0])}, which came after the header; {remedy}")
    ending: Template = []
    for positions in records.positions(records.table_names):
        values = fill([Strings(records.values, positions)], len(records))
        if records.is_json:
            values = _objects.as_text(values)
        ending += [separator, Strings(table_cells(values, separator))]
    return fill([*ending, "\n"], len(records))
