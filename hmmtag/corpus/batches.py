"""Input for tagging: large batches from a file, and prompt ones from a pipe."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.detect import open_file, pass_on_notes, read_file
from hmmtag.corpus.folders import list_text_files, with_brat_pairs_as_one
from hmmtag.corpus.formats import TABLE, plain
from hmmtag.corpus.formats.base import OpenFile, refuse_word_column
from hmmtag.corpus.input_batch import Deferred, InputBatch, Original
from hmmtag.corpus.io.encodings import BLANK, BOM, Block, split_line
from hmmtag.corpus.io.files import display_name
from hmmtag.corpus.options import ReadOptions, Sources, column_name
from hmmtag.corpus.sentence import Source
from hmmtag.errors import CorpusError, warn
from hmmtag.support.arrays import IntArray

if TYPE_CHECKING:
    from hmmtag.corpus.records.record_batch import Records
    from hmmtag.corpus.verbatim import Joiner, Verbatim
    from hmmtag.text.visible import VisibleText
    from hmmtag.tokenizer.conventions import Conventions


class _Parsed(NamedTuple):
    batch: Batch
    original: Original | None = None
    records: "Records | None" = None


class _Input(NamedTuple):
    """One of the files to tag."""

    source: Source
    number: int  # from 1
    options: ReadOptions

    def batch(
        self,
        read: Batch,
        *,
        is_first: bool,
        original: Original | None = None,
        records: "Records | None" = None,
        visible: "VisibleText | None" = None,
        verbatim: "Verbatim | None" = None,
    ) -> InputBatch:
        text = read.text.opening_a_document() if is_first else read.text
        line_bounds = text.words.bounds if text.raw is None else text.raw.word_bounds
        if self.options.max_length:
            from hmmtag.corpus.shortening import in_pieces

            text = text.with_bounds(in_pieces(text.words.bounds, self.options.max_length))
        return InputBatch(
            text=text,
            lines=read.lines,
            line_bounds=line_bounds,
            source=self.source,
            options=self.options,
            file_number=self.number,
            original=original,
            records=records,
            exported=read.exported,
            visible=visible,
            verbatim=verbatim,
        )

    def split(
        self,
        text: str,
        lines: IntArray | int,
        conventions: "Conventions | None",
        *,
        is_first: bool,
        verbatim: "Verbatim | None" = None,
    ) -> InputBatch:
        read = plain.as_batch(text, lines, self.source.format, conventions, self.options.paragraphs)
        return self.batch(read, is_first=is_first, verbatim=verbatim)

    def split_page(
        self, page: str, conventions: "Conventions | None", verbatim: "Verbatim | None" = None
    ) -> InputBatch:
        from hmmtag.corpus.formats.markup.read_html import page_as_batch

        read, visible = page_as_batch(page, conventions, self.options.paragraphs)
        return self.batch(read, is_first=True, visible=visible, verbatim=verbatim)

    def split_fields(
        self, records: "Records", conventions: "Conventions | None", verbatim: "Verbatim | None"
    ) -> InputBatch:
        from hmmtag.corpus.records.splitting import split_fields

        format, paragraphs = self.source.format, self.options.paragraphs
        read, visible = split_fields(records, format, conventions, paragraphs)
        return self.batch(read, is_first=False, records=records, visible=visible, verbatim=verbatim)


def batches(
    sources: Sources, options: ReadOptions, conventions: "Conventions | None" = None
) -> Iterator[InputBatch]:
    """Yield all of the input. A batch may have no sentences, and still have lines to write.

    Raw text is split by `conventions`. A sentence of over `max_length` words is not left out, but
    tagged in pieces.
    """
    paths = list_text_files(sources, options)
    work = _file_batches(paths, options, conventions, warns_of_tables=False)
    return (make() for make in _limited(work, options))


def deferred_batches(
    sources: Sources,
    options: ReadOptions,
    conventions: "Conventions | None",
    text_columns: Sequence[str],
) -> Iterator[Deferred]:
    """Yield the batches of `tag`. With `text_columns`, the input is records with texts there."""
    paths = list_text_files(sources, options)
    if text_columns:
        return _limited(_record_batches(paths, text_columns, options, conventions), options)
    paths = with_brat_pairs_as_one(paths, options)
    is_guessed = options.format is None and options.word_column is None
    return _limited(_file_batches(paths, options, conventions, is_guessed), options)


def _limited(work: Iterator[Deferred], options: ReadOptions) -> Iterator[Deferred]:
    if options.max_sentences is None:
        return work
    from hmmtag.corpus.shortening import up_to

    return up_to(options.max_sentences, work)


def _file_batches(
    paths: list[str], options: ReadOptions, conventions: "Conventions | None", warns_of_tables: bool
) -> Iterator[Deferred]:
    gap = ""
    warned: set[str] = set()  # Once is enough for a folder of like files.
    joiner = _joiner(paths, options)
    for file_number, path in enumerate(paths, 1):
        file = open_file(path, options, "words", batched=True)
        input_ = _Input(Source(file.path, file.format), file_number, options)
        if warns_of_tables and _warn_of_documents(file):
            warns_of_tables = False
        if file.format in ("text", "tokens", "chars", "html"):
            refuse_word_column(file, options, "words")
            pass_on_notes(file, plain.notes_on(file, options), warned)
            read_raw = _page_batches if file.format == "html" else _plain_batches
            for deferred in read_raw(file, input_, conventions, joiner):
                gap = ""
                yield deferred
            continue
        if options.verbatim:
            message = f"only raw text can be redacted, and this reads as {file.format}"
            hint = "add --text-column for a field of each record, or --format text for every line."
            raise CorpusError(message, hint, file.path)
        last_line = None
        read = _object_batches if file.format == "jsonl" else _parsed_batches
        for number, (batch, original, records) in enumerate(read(file, options, warned)):
            if original:
                original = original._replace(gap=gap)
                last_line = original.lines[-1] if original.lines else last_line
            gap = ""
            yield partial(
                input_.batch, batch, is_first=number == 0, original=original, records=records
            )
        if last_line is not None:
            gap = _gap_after(last_line, file.format)


def _joiner(paths: list[str], options: ReadOptions) -> "Joiner | None":
    if not options.verbatim:
        return None
    from hmmtag.corpus.verbatim import Joiner

    return Joiner(len(paths))


def _plain_batches(
    file: OpenFile, input_: _Input, conventions: "Conventions | None", joiner: "Joiner | None"
) -> Iterator[Deferred]:
    paragraphs = input_.options.paragraphs
    if joiner is None:
        for number, (text, lines) in enumerate(plain.texts(file.blocks, paragraphs)):
            yield partial(input_.split, text, lines, conventions, is_first=number == 0)
        return
    from hmmtag.corpus.verbatim import plain_texts

    for number, (text, lines, stretch) in enumerate(plain_texts(file.blocks, paragraphs)):
        fitted = joiner.fit(stretch, input_.number, file.path)
        yield partial(input_.split, text, lines, conventions, is_first=number == 0, verbatim=fitted)


def _page_batches(
    file: OpenFile, input_: _Input, conventions: "Conventions | None", joiner: "Joiner | None"
) -> Iterator[Deferred]:
    from hmmtag.corpus.formats.markup.read_html import whole_page
    from hmmtag.corpus.verbatim import Verbatim

    page = whole_page(file)
    stretch = Verbatim(page.raw, page.encoding, "a web page")
    fitted = joiner.fit(stretch, input_.number, file.path) if joiner else None
    yield partial(input_.split_page, page.raw, conventions, fitted)


def _warn_of_documents(file: OpenFile) -> bool:
    """Name --text-column if the file looks like a table of documents, and say whether it does."""
    if file.format not in ("text", "columns") or len(file.head) < 2:
        return False
    if file.head[0].lstrip().startswith('{"'):  # Detection has warned of JSON.
        return False
    from hmmtag.corpus.records.header import suggest_column

    column = suggest_column(file.head)
    if column is not None:
        from shlex import quote

        remedy = f"to tag one column, add --text-column {quote(column)}"
        warn(f"{file.path}: read as {file.format}, but it looks like a table of texts; {remedy}")
    return column is not None


def _record_batches(
    paths: list[str],
    text_columns: Sequence[str],
    options: ReadOptions,
    conventions: "Conventions | None",
) -> Iterator[Deferred]:
    from hmmtag.corpus.records.read_records import read_records
    from hmmtag.corpus.records.splitting import format_of_fields

    format, joiner = format_of_fields(options), _joiner(paths, options)
    for index, records in read_records(paths, text_columns, options):
        input_ = _Input(Source(display_name(paths[index]), format), index + 1, options)
        fitted = None
        if joiner and records.verbatim:
            fitted = joiner.fit(records.verbatim, input_.number, input_.source.path)
        yield partial(input_.split_fields, records, conventions, fitted)


def _object_batches(file: OpenFile, options: ReadOptions, warned: set[str]) -> Iterator[_Parsed]:
    """Read JSON Lines of words, and keep the objects, whose other keys are written again."""
    from hmmtag.corpus.formats.jsonl import read_jsonl
    from hmmtag.corpus.record_shapes import TAG_KEYS
    from hmmtag.corpus.records.read_records import scan_objects

    tag_keys = {*TAG_KEYS, column_name(options.column), options.default_column}
    for block in file.blocks:
        reading = read_file(file._replace(blocks=iter([block])), options, "words", warned)
        assert isinstance(reading.layout, read_jsonl.Keys)
        [batch] = reading.batches
        records = scan_objects(block.text, block.line, file.path)
        records.text_names = [reading.layout.words]
        records.tag_names = frozenset(
            name
            for name in records.names
            if name.lower() in tag_keys or name.lower().endswith("_tags")
        )
        batch.text = batch.text._replace(document_starts=batch.words.bounds)  # each record
        if len(records):
            yield _Parsed(batch, records=records)


def _gap_after(last_line: str, format: str) -> str:
    """Return what a file lacks to end its last sentence, should another file follow."""
    body, end = split_line(last_line)
    gap = ""
    if not end and format == "conllu":  # The rewriter of columns ends its own last line.
        gap += "\n"
    if body.strip(BLANK + BOM):
        gap += end or "\n"
    return gap


def _parsed_batches(file: OpenFile, options: ReadOptions, warned: set[str]) -> Iterator[_Parsed]:
    held: list[str] = []  # lines that the parser has seen, from `first_line` on

    def remembered(blocks: Iterator[Block]) -> Iterator[Block]:
        for block in blocks:
            held.extend(block.raw_lines())
            yield block

    keeps_lines = TABLE[file.format].rewriter is not None
    if keeps_lines:
        file = file._replace(blocks=remembered(file.blocks))
    reading = read_file(file, options, "words", warned)
    first_line = 1
    for batch in reading.batches:
        count, original = 0, None
        if keeps_lines:
            last = batch.last_line
            count = len(held) if last is None else max(last + 1 - first_line, 0)
            original = Original(reading.layout, held[:count], first_line)
            del held[:count]
            first_line += count
        if batch.token_count or count:
            yield _Parsed(batch, original)
