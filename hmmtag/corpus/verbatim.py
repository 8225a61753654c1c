"""The input exactly as it came, which redaction writes out again."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.formats import plain
from hmmtag.corpus.io.encodings import BOM, Block, Encoding
from hmmtag.errors import CorpusError
from hmmtag.support.arrays import IntArray

_ONLY_ALONE = ("a web page", "a JSON array")
# The readers of plain text add, drop and change only these: white space and the byte-order mark.
_BLANK_CODES = [
    *range(0x09, 0x0E),
    *range(0x1C, 0x21),
    *range(0x2000, 0x200B),
    *(0x85, 0xA0, 0x1680, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000, ord(BOM)),
]


class Verbatim(NamedTuple):
    """The stretch of a file that a batch was read from. In order, they make up the whole file."""

    raw: str
    encoding: Encoding
    kind: str  # of file, in the words of a message
    header: str = ""  # what precedes the first row of a table, in its first stretch
    columns: tuple[str, ...] = ()  # the names in a table's header
    separator: str = ""  # of a table
    is_first: bool = False  # whether this starts the output, and so keeps a byte-order mark
    follows_file: bool = False  # whether it starts a later file
    gap: str = ""  # the line end that the file before lacks


class Joiner:
    """Fits the stretches of one or more files together, so that they make one valid file."""

    def __init__(self, file_count: int) -> None:
        self.file_count = file_count
        self.last: Verbatim | None = None
        self.first_file = self.last_file = 0
        self.gap = ""

    def fit(self, stretch: Verbatim, file_number: int, path: str) -> Verbatim:
        if self.file_count > 1:  # Their encodings may differ.
            stretch = stretch._replace(encoding=Encoding())
        if self.last is None:
            stretch, self.first_file = stretch._replace(is_first=True), file_number
        elif file_number != self.last_file:
            _check_alike(self.last, stretch, path)
            stretch = stretch._replace(follows_file=True, gap=self.gap)
            self.gap = ""
        if file_number != self.first_file:
            stretch = stretch._replace(header="")
        if written := stretch.raw or stretch.header:
            self.gap = "" if written.endswith(("\n", "\r")) else "\n"
        self.last, self.last_file = stretch._replace(raw=""), file_number
        return stretch


def _check_alike(before: Verbatim, after: Verbatim, path: str) -> None:
    if before.kind != after.kind or after.kind in _ONLY_ALONE:
        message = f"{after.kind} cannot follow {before.kind} in one redacted file"
    elif (before.columns, before.separator) != (after.columns, after.separator):
        message = "this table has other columns or another separator than the one before"
    else:
        return
    raise CorpusError(message, "redact each file with a command of its own.", path)


def plain_texts(
    blocks: Iterable[Block], paragraphs: bool
) -> Iterator[tuple[str, IntArray | int, Verbatim]]:
    """Yield what `plain.texts` does, each with the stretch that it was made from."""
    held: list[str] = []
    encoding = Encoding()

    def remembered() -> Iterator[Block]:
        nonlocal encoding
        for block in blocks:
            held.append(block.raw)
            encoding = block.encoding
            yield block

    for text, lines in plain.texts(remembered(), paragraphs):
        raw = "".join(held)
        cut = len(raw)
        if text != raw:  # Cut before the first character that this text lacks, blanks aside.
            [cut] = _places_of(np.array([len(text) - len(_blanks(text))]), raw)
        held[:] = [raw[cut:]]
        yield text, lines, Verbatim(raw[:cut], encoding, "plain text")
    if rest := "".join(held):
        yield "", 1, Verbatim(rest, encoding, "plain text")


def in_raw(text: str, raw: str, starts: IntArray, ends: IntArray) -> tuple[IntArray, IntArray]:
    """Given where words start and end in a text, return where they do in its stretch.

    The two differ only in their blanks, so the n-th other character of one is that of the other.
    """
    if text == raw:
        return starts, ends
    blanks = _blanks(text)
    firsts, afters = starts - np.searchsorted(blanks, starts), ends - np.searchsorted(blanks, ends)
    places = _places_of(np.concatenate([firsts, afters - 1]), raw)
    return places[: len(starts)], places[len(starts) :] + 1


def _blanks(text: str) -> IntArray:
    codes = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    return np.flatnonzero(np.isin(codes, _BLANK_CODES))


def _places_of(ranks: IntArray, text: str) -> IntArray:
    """Return the place of each character that has so many before it, blanks aside."""
    blanks = _blanks(text)
    return ranks + np.searchsorted(blanks - np.arange(len(blanks)), ranks, "right")
