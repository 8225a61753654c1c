"""Lines without tags: `text`, which needs tokenising, and `tokens` and `chars`, which do not."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, pairwise, takewhile
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
    refuse_word_column,
)
from hmmtag.corpus.io.encodings import BOM, Block
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.support.arrays import IntArray, distinct
from hmmtag.text import _tokens
from hmmtag.text.offsets import RawText
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.text.offsets import Segmentation
    from hmmtag.tokenizer.conventions import Conventions

# The end of a line that has text, before another such line.
_WRAPPED_LINE = r"(\S[^\S\n]*+)\n(?=[^\S\n]*+\S)"
# A line of more characters is a batch of its own, which keeps as little as it can of each word.
HUGE_LINE = 4 * 2**20
_MAIL_HEADERS = {"from", "to", "cc", "subject", "date", "received", "return-path", "message-id"}
_MAIL_HEADERS |= {"mime-version", "content-type", "content-transfer-encoding"}
_MAIL_NOTE = (
    "this is undecoded mail, so its headers and any codes such as =C3=A9 are read as prose; "
    "save the body as plain text, or add --format text to read it as it is"
)


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    return Claim.NONE  # Text is what no other format claims.


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    refuse_word_column(file, options, purpose)
    runs = texts(file.blocks, options.paragraphs)
    batches = (
        as_batch(text, numbers, file.format, options.conventions, options.paragraphs)
        for text, numbers in runs
    )
    return Reading(batches, notes=notes_on(file, options))


def notes_on(file: OpenFile, options: ReadOptions) -> dict[str, str]:
    return {"mail": _MAIL_NOTE} if options.format is None and is_mail(file.head) else {}


def is_mail(head: list[str]) -> bool:
    """Say whether the first lines are the headers of a message, as a mail program saves it."""
    names = set()
    for number, line in enumerate(takewhile(str.strip, head)):
        name, colon, _ = line[:80].partition(":")
        if colon and name.replace("-", "").replace("_", "").isalnum():
            names.add(name.lower())
        elif not line.startswith((" ", "\t") if number else "From "):  # folded, or an mbox's first
            return False
    return len(names & _MAIL_HEADERS) >= 3


def texts(blocks: Iterable[Block], paragraphs: bool) -> Iterator[tuple[str, IntArray | int]]:
    """Yield runs of lines, each with the number of its first line or the numbers of all."""
    lines = _without_stray_crs(blocks)
    return _paragraphs(lines) if paragraphs else _with_huge_lines_apart(lines)


def _with_huge_lines_apart(blocks: Iterable[Block]) -> Iterator[tuple[str, int]]:
    for block in blocks:
        if len(block.text) <= HUGE_LINE:
            yield block.text, block.line
            continue
        number = block.line
        lines = re.findall(r"[^\n]*\n|[^\n]+", block.text)
        for is_huge, run in groupby(lines, lambda line: len(line) > HUGE_LINE):
            for text in run if is_huge else ["".join(run)]:
                yield text, number
                number += text.count("\n")


def as_batch(
    text: str,
    numbers: IntArray | int,
    format: str,
    conventions: "Conventions | None" = None,
    paragraphs: bool = False,
) -> Batch:
    """Split a run of lines that `texts` gave."""
    words, line_bounds, segmentation = _split(text, format, conventions, is_wrapped=paragraphs)
    if isinstance(numbers, int):
        numbers = np.arange(numbers, numbers + len(line_bounds) - 1)
    return _batch(Text(words, raw=RawText(text, numbers, line_bounds, segmentation)))


def documents_as_batch(
    block: str,
    bounds: IntArray,
    numbers: IntArray,
    *,
    format: str = "text",
    conventions: "Conventions | None",
    paragraphs: bool = False,
) -> Batch:
    """Split documents, each of any number of lines.

    Document i is block[bounds[i]:bounds[i + 1]], ends in a line feed, and is on line numbers[i].
    """
    unwrapped, line_starts = block, _tokens.line_starts(block)
    if paragraphs and len(line_starts) > len(bounds):
        documents = (block[start:end] for start, end in pairwise(bounds.tolist()))
        unwrapped = "".join([re.sub(_WRAPPED_LINE, r"\1 ", text) for text in documents])
        line_starts = _tokens.line_starts(unwrapped)
    words, word_bounds, segmentation = _split(unwrapped, format, conventions, is_wrapped=paragraphs)
    if len(line_starts) > len(bounds):
        word_bounds = word_bounds[np.searchsorted(line_starts, bounds)]
    raw = RawText(block, numbers, word_bounds, segmentation, bounds, line_starts)
    return _batch(Text(words, document_starts=distinct(word_bounds), raw=raw))


def _split(
    text: str, format: str, conventions: "Conventions | None", *, is_wrapped: bool
) -> tuple[Tokens, IntArray, "Segmentation | Callable[[], Segmentation] | None"]:
    """Return the sentences of some lines, none of them empty, and the token bounds of each line."""
    if format == "text":
        from hmmtag.tokenizer.segmentation import segment

        split = partial(segment, text, conventions, is_wrapped=is_wrapped)
        segmentation = split()
        if len(text) > HUGE_LINE:  # Offsets take more memory than words, and word/TAG has none.
            return segmentation.words, segmentation.lines, split
        return segmentation.words, segmentation.lines, segmentation
    if format == "chars":
        from hmmtag.corpus.formats.chars import place_characters, split_characters

        words, lines = split_characters(text)
        return words, lines, partial(place_characters, words, lines)
    types, ids, lines = Tokens.from_lines(text)
    sentences = np.concatenate([lines[:1], lines[1:][np.diff(lines) > 0]])
    return Tokens(types, ids, sentences), lines, None


def _batch(text: Text) -> Batch:
    raw = text.raw
    assert raw is not None
    if len(raw.block) > HUGE_LINE and len(raw.lines) == 1:
        lines = np.broadcast_to(raw.lines, len(text.words.ids))  # It takes no memory.
    else:
        lines = np.repeat(raw.lines, np.diff(raw.word_bounds))
    return Batch(text, None, lines)


def _without_stray_crs(blocks: Iterable[Block]) -> Iterator[Block]:
    """Count lines as `wc -l` and `paste` do, unless CR is this file's line end."""
    uses_lf, strays = None, 0
    for block in blocks:
        if uses_lf is None:
            uses_lf = 2 * block.raw.count("\n") >= block.text.count("\n")
        text, line = block.text, block.line - strays
        if uses_lf and "\r" in block.raw:
            text = block.raw.removeprefix(BOM).replace("\n" + BOM, "\n").replace("\r\n", "\n")
            text = text.replace("\r", " ").removesuffix("\n") + "\n"
            strays += block.text.count("\n") - text.count("\n")
        yield Block(text, line, block.raw)


def _paragraphs(blocks: Iterable[Block]) -> Iterator[tuple[str, IntArray]]:
    """Make one line of each run of lines that are not blank."""
    held: list[str] = []
    start = 0
    for block in blocks:
        done, numbers = [], []
        # Pieces of paragraphs, with the blank lines between them at the odd places.
        pieces = re.split(r"(?m)^((?>[^\S\n]*+\n)++)", block.text)
        line = block.line
        for i, piece in enumerate(pieces):
            if i % 2 == 0 and piece:
                if not held:
                    start = line
                held.append(piece)
            elif i % 2 and held:
                done.append(_joined(held))
                numbers.append(start)
                held = []
            line += piece.count("\n")
        if done:
            yield "".join(done), np.array(numbers, np.int64)
    if held:
        yield _joined(held), np.array([start], np.int64)


def _joined(pieces: list[str]) -> str:
    return "".join(pieces)[:-1].replace("\n", " ") + "\n"
