"""From the records of an annotation tool's file to batches of sentences."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from hmmtag.corpus.annotated.aligner import Aligner, Draft
from hmmtag.corpus.annotated.exports import ExportReader
from hmmtag.corpus.annotated.marked_text import BadRecordError, MarkedText
from hmmtag.corpus.annotated.pieces import readable
from hmmtag.corpus.batch import Batch, Exported
from hmmtag.corpus.formats import plain
from hmmtag.corpus.formats.base import OpenFile
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.spans.json_values import Value, values_in
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_name
from hmmtag.errors import CorpusError
from hmmtag.support.arrays import bounds_of

_TEXTS_A_BATCH = 1000


def read_export(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Iterator[Batch]:
    if purpose == "words":
        return _unmarked_batches(file, options)
    return _marked_batches(file, options, purpose)


def raw_batch(texts: list[str], lines: list[int], options: ReadOptions) -> Batch:
    """Split texts with no regard to their spans."""
    block = readable("".join(text + "\n" for text in texts))
    bounds = bounds_of([len(text) + 1 for text in texts])
    numbers = np.array(lines, np.int64)
    return plain.documents_as_batch(
        block, bounds, numbers, conventions=options.conventions, paragraphs=options.paragraphs
    )


def reject(file: OpenFile, error: BadRecordError, line: int, number: int | None = None) -> None:
    """Raise the error with its place, or count it if broken records are to be left out."""
    message = error.message if number is None else f"record {number:,}: {error.message}"
    BatchBuilder(file.bad_lines).reject(CorpusError(message, error.hint, file.path, line or None))


def aligned_batch(aligner: Aligner, drafts: list[Draft]) -> Iterator[Batch]:
    if sentences := [sentence for draft in drafts for sentence in aligner.sentences(draft)]:
        yield Batch.from_sentences(sentences)


def checked(value: Value) -> object:
    if value.fault:
        hint = "give one JSON array, or a whole record on each line."
        raise BadRecordError(f"this is not valid JSON ({value.fault})", hint)
    return value.value


def _unmarked_batches(file: OpenFile, options: ReadOptions) -> Iterator[Batch]:
    exports = ExportReader(file.remarks, text_key=column_name(options.word_column))
    for values in values_in(file.blocks):
        texts, lines, exported = [], [], []
        for value in values:
            try:
                if (record := checked(value)) is not None:
                    key, fields = exports.text_of(record)
                    texts.append(fields[key])
                    lines.append(value.line)
                    others = {name: field for name, field in fields.items() if name != key}
                    exported.append(Exported(value.number or value.line, others))
            except BadRecordError as error:
                reject(file, error, value.line, value.number)
        if texts:
            yield replace(raw_batch(texts, lines, options), exported=exported)


def _marked_batches(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Iterator[Batch]:
    is_output = purpose == "predicted"  # The options then describe the gold file.
    span_key = None if is_output else column_name(options.column)
    exports = ExportReader(
        file.remarks,
        text_key=None if is_output else column_name(options.word_column),
        span_key=None if span_key == "ner" else span_key,
        takes_predictions=is_output,
    )
    aligner = Aligner(file.remarks, options.conventions)
    has_spans = False
    for values in values_in(file.blocks):
        drafts: list[Draft] = []
        for value, following in zip_longest(values, values[1:]):
            try:
                texts = _texts_of(value, following, exports, file.path)
                drafts += [aligner.prepare(text) for text in texts]
            except BadRecordError as error:
                reject(file, error, value.line, value.number)
        has_spans = has_spans or any(draft.marked.marks for draft in drafts)
        for first in range(0, len(drafts), _TEXTS_A_BATCH):
            yield from aligned_batch(aligner, drafts[first : first + _TEXTS_A_BATCH])
    if span_key not in (None, "ner") and not has_spans:
        message = f"found no spans under {quote(str(span_key))}"
        raise CorpusError(message, "leave out --column, or name the key of the spans.", file.path)
    aligner.warn_of_inclusive_ends(file.path)


def _texts_of(
    value: Value, following: Value | None, exports: ExportReader, path: str
) -> list[MarkedText]:
    place = f"{path}:{value.line}"
    if value.number is not None:
        place += f": record {value.number:,}"
    record = checked(value)
    if following and exports.is_superseded(record, following.value, place):
        return []
    return exports.texts(record, place, value.line)
