"""FASTA: a line `>name description`, and then a sequence on any number of lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats import plain
from hmmtag.corpus.formats.base import Claim, OpenFile, Reading, refuse_word_column
from hmmtag.corpus.io.encodings import BLANK, quote
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.errors import CorpusError, several, warn

_SPACE = BLANK + "\xa0"
_HEADER = re.compile(rf"(?m)^[{_SPACE}]*+>(.*)\n")
_COMMENT = re.compile(r"(?m)^[;#].*")
_NOT_A_SYMBOL = re.compile(rf"[^A-Za-z0-9*.\n{_SPACE}-]")
# GenBank and EMBL count the bases at the start or the end of each line.
_POSITION = re.compile(r"(?m)^[ \t]*+\d++(?=[ \t]++[A-Za-z])|(?<=[A-Za-z])[ \t]++\d++[ \t]*+$")
_WITHOUT_SPACE = str.maketrans("", "", _SPACE + "\n")
# Quoted mail starts with ">" too, so only lines like these are taken for sequences unasked.
_BASES = re.compile(r"[ACGTUNacgtun]{4}[ACGTUNacgtun \t-]*+")
_LONG_RUN = re.compile(r"[A-Za-z*-]{30,}+|[A-Z*-]{15,}+")
_ANY_RUN = re.compile(r"[A-Za-z*.-]++")
_CAPITALS = re.compile(r"[A-Z*-]{6,}+")
_COLOUR = re.compile(r"\x1b\[[\d;]*+[mK]")


@dataclass
class _Record:
    name: str
    line: int
    has_header: bool = True
    pieces: list[str] = field(default_factory=list)


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    if not head[0].lstrip(_SPACE).startswith((">", ";", "#", "\x1b")):
        return Claim.NONE
    head = [_COLOUR.sub("", line) for line in head]  # Reading it then says what is wrong.
    lines = [line.strip(_SPACE) for line in head if not _COMMENT.match(line)]
    lines = list(filter(None, lines))
    if not lines or not lines[0].startswith(">"):
        return Claim.NONE
    sequences = [line for line in lines if not line.startswith(">")]
    sure = [line for line in sequences if _BASES.fullmatch(line) or _LONG_RUN.fullmatch(line)]
    runs = [line for line in sequences if _BASES.fullmatch(line) or _ANY_RUN.fullmatch(line)]
    total = sum(map(len, sequences))
    if 2 * sum(map(len, sure)) > total:  # A broken line is then an error, and not text.
        return Claim.CERTAIN
    has_names = all(re.match(r">\w", line) for line in lines if line.startswith(">"))
    if has_names and len(sequences) > 1 and all(map(_CAPITALS.fullmatch, sequences)):  # Peptides.
        return Claim.CERTAIN
    return Claim.POSSIBLE if sequences and runs == sequences else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    refuse_word_column(file, options, purpose)
    return Reading(_batches(file))


def _batches(file: OpenFile) -> Iterator[Batch]:
    empty_count, first_empty = 0, None
    for records in _finished_records(file):
        empty = [record for record in records if not record.pieces]
        empty_count += len(empty)
        first_empty = first_empty or next(iter(empty), None)
        if len(empty) < len(records):
            yield _as_batch([record for record in records if record.pieces])
    if first_empty:
        left_out = f"left out {several(empty_count, 'record')} without a sequence"
        warn(f"{file.path}:{first_empty.line}: {left_out}; the first is {quote(first_empty.name)}")


def _finished_records(file: OpenFile) -> Iterator[list[_Record]]:
    """Yield the records that end in each block. A chromosome goes on for many blocks."""
    records: list[_Record] = []
    for block in file.blocks:
        line = block.line
        if "\x1b" in block.text:
            line += block.text.count("\n", 0, block.text.index("\x1b"))
            hint = "turn colour off in the program that wrote it, such as grep."
            raise CorpusError("a FASTA file cannot hold colour codes", hint, file.path, line)
        for place, part in enumerate(_HEADER.split(block.text)):
            if place % 2:  # The headers stand between the runs of other lines.
                if records and not records[-1].has_header:
                    message = "this line stands before the first header of a FASTA file"
                    hint = "remove it, or put a line such as >name above it."
                    raise CorpusError(message, hint, file.path, records[-1].line)
                records.append(_Record(next(iter(part.split()), str(line)), line))
                line += 1
                continue
            if symbols := _symbols(part, file.path, line):
                if not records:  # A bare sequence has no header, and is named by its line.
                    first = line + part.count("\n", 0, len(part) - len(part.lstrip()))
                    records.append(_Record(str(first), first, has_header=False))
                records[-1].pieces.append(symbols)
            line += part.count("\n")
        yield records[:-1]
        del records[:-1]
    yield records


def _symbols(lines: str, path: str, first_line: int) -> str:
    """Join some lines of a sequence, in capitals: lower case only marks repeats."""
    if not lines.replace("\n", "").isalpha() or not lines.isascii():
        lines = _POSITION.sub("", _COMMENT.sub("", lines))
        if stray := _NOT_A_SYMBOL.search(lines):
            hint = "remove it, or use --format chars, in which any character is a symbol."
            if stray[0] == ">":
                hint = "start each header on a line of its own."
            elif stray[0] == "@":
                hint = "if this is FASTQ, convert it to FASTA."
            line = first_line + lines.count("\n", 0, stray.start())
            raise CorpusError(f"a FASTA sequence cannot hold {quote(stray[0])}", hint, path, line)
    return lines.translate(_WITHOUT_SPACE).upper()


def _as_batch(records: list[_Record]) -> Batch:
    text = "".join([piece for record in records for piece in (*record.pieces, "\n")])
    batch = plain.as_batch(text, np.array([record.line for record in records], np.int64), "chars")
    assert batch.text.raw is not None
    raw = batch.text.raw._replace(names=[record.name for record in records])
    batch.text = batch.text._replace(raw=raw, document_starts=batch.words.bounds[:-1])
    return batch
