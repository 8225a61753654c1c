"""What the reader of a format is given, and what it returns."""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple, Protocol

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.builder import BadLines
from hmmtag.corpus.io.encodings import Block, quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_name
from hmmtag.corpus.remarks import Remarks
from hmmtag.errors import CorpusError
from hmmtag.tags.notations import marks_entities


class Claim(IntEnum):
    """How sure a format is that a file is its own."""

    NONE = 0
    POSSIBLE = 1  # The file is read as text, with a warning that names the format.
    LIKELY = 2
    STRONG = 3
    CERTAIN = 4  # No other format is asked.


class OpenFile(NamedTuple):
    path: str  # as messages name it
    format: str
    head: list[str]  # the first lines, from the first that is not blank
    skipped: int  # the number of blank lines before those
    blocks: Iterator[Block]  # all the lines
    may_go_on: bool  # The head is all that a pipe has sent, and may be one sentence of many.
    bad_lines: BadLines
    remarks: Remarks  # given when the whole corpus has been read


class Reading(NamedTuple):
    """A file's sentences, and the choices that were made to read them."""

    batches: Iterator[Batch]  # Some may be empty.
    column: str | None = None  # of the tags, as a model should remember it
    layout: object = None  # what the format's rewriter needs to know
    word_column: str | None = None  # as a model should remember it
    notes: Mapping[str, str] = MappingProxyType({})  # warnings about those choices, by topic


class Reader(Protocol):
    """The functions of a reader's module."""

    def detect(self, head: list[str], options: ReadOptions, purpose: Purpose) -> Claim: ...

    def read(self, file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading: ...


def refuse_word_column(file: OpenFile, options: ReadOptions, purpose: Purpose) -> None:
    if options.word_column is not None and purpose != "predicted" and file.head:
        hint = "leave out --word-column, or add --format columns."
        raise CorpusError(f"read as {file.format}, which has no columns", hint, file.path)


def read_only_column(
    batches: Iterator[Batch],
    file: OpenFile,
    options: ReadOptions,
    purpose: Purpose,
    usual: str | None = None,
) -> Reading:
    """Name the tags of a format that has one tag a word, and check that --column agrees.

    `usual` is the name of the format's part-of-speech tags, if they are always of one kind.
    """
    refuse_word_column(file, options, purpose)
    if purpose == "words":
        return Reading(batches)
    first = next((batch for batch in batches if batch.token_count), None)
    tags = first.tags.flat() if first and first.tags else []
    names: list[str | None] = [usual, "pos"]
    if marks_entities(tags):
        names = ["ner", "chunk"]
    elif usual is None and set(tags) <= {"O"}:
        names.append("ner")
    asked = None if purpose == "predicted" else column_name(options.column)
    if asked and asked not in names:
        message = f"read as {file.format}, which has no column {quote(asked)}"
        raise CorpusError(message, "leave out --column.", file.path)
    return Reading(chain([first] if first else [], batches), asked or names[0])
