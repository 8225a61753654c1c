"""Stream the rows of a CSV or TSV file whose header has been found."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from hmmtag.corpus.io.encodings import LINE_END, Block, Encoding
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.records import _rows
from hmmtag.corpus.records.header import Header
from hmmtag.corpus.records.record_batch import Records
from hmmtag.corpus.verbatim import Verbatim
from hmmtag.errors import CorpusError, several, warn
from hmmtag.support import limits

_LONG_ROW = 2**16  # bytes


def read_rows(
    blocks: Iterator[Block], header: Header, text_names: list[str], path: str, *, verbatim: bool
) -> Iterator[Records]:
    names, width = header.names, len(header.cells)
    most = width + header.spare_columns
    short, first_short = 0, 0
    for (cells, bounds, lines, starts, *_), stretch in _scan_rows(blocks, header, path, verbatim):
        widths = np.diff(bounds)
        if len(too_wide := np.flatnonzero(widths > most)):
            row = too_wide[0]
            message = f"expected {several(width, 'cell')}, found {widths[row]:,}"
            hint = f"put double quotes around a cell that holds {header.separator[0]!r}."
            raise CorpusError(message, hint, path, int(lines[row]))
        if len(too_short := lines[widths < width]):
            short, first_short = short + len(too_short), first_short or int(too_short[0])
        if widths.max(initial=0) > len(names):
            names = header.widened(int(widths.max())).names
        name_ids = (np.arange(bounds[-1]) - np.repeat(bounds[:-1], widths)).astype(np.int32)
        records = Records(names, name_ids, cells, bounds, lines, is_json=False, value_starts=starts)
        records.text_names, records.verbatim = text_names, stretch
        records.default_output = "tsv" if header.separator.startswith("\t") else "csv"
        yield records
    if short:
        found = f"found {several(short, 'row')} with fewer than {width} cells"
        remedy = "a cell that holds a line break needs double quotes"
        warn(f"{path}:{first_short}: {found}, and took the missing ones as empty; {remedy}")


def _scan_rows(
    blocks: Iterator[Block], header: Header, path: str, verbatim: bool
) -> Iterator[tuple[_rows.ScannedRows, Verbatim | None]]:
    """Yield the rows of each block, and if asked their stretch. A row may span several blocks."""
    header_cells = Packed(header.cells)
    unfinished, line = b"", header.last_line + 1  # the start of a row, and its line
    fresh = bytearray()  # what has come since
    has_warned, encoding = False, Encoding()
    for block in chain(blocks, [None]):
        if block is None and not unfinished:
            return
        if block is not None:
            if len(unfinished) + len(fresh) > limits.MAX_LINE_LENGTH:
                message = f"a quoted cell is over the limit of {limits.MAX_LINE_LENGTH:,} bytes"
                raise CorpusError(message, "check that its quote is closed.", path, line)
            above, below = _split_below(block, header.last_line)
            data, encoding = below.encode(), block.encoding
            if len(fresh) + len(data) < len(unfinished) and _stays_in_quotes(data, len(unfinished)):
                fresh += data  # The cell goes on, so it is too soon to read all of it again.
                continue
        else:
            above, data = "", b""
        data = b"".join([unfinished, fresh, data]) if unfinished else data
        rows = _rows.scan(data, header.separator, header_cells, line, block is None)
        if rows.doubtful_line and not has_warned:
            found = "took several lines for one quoted cell, though they look like rows"
            remedy = "if they are rows, delete the quote that opens the cell"
            warn(f"{path}:{rows.doubtful_line}: {found}; {remedy}")
            has_warned = True
        stretch = None
        if verbatim:
            raw, names = data[: len(data) - len(rows.rest)].decode(), tuple(header.names)
            stretch = Verbatim(
                raw, encoding, "a table", header=above, columns=names, separator=header.separator
            )
        yield rows, stretch
        unfinished, line, fresh = rows.rest, rows.rest_line, bytearray()
        if rows.is_unclosed:
            hint = 'end the cell with ", and write a quote inside it as "".'
            raise CorpusError("a quote in this row is not closed", hint, path, line)


def _stays_in_quotes(data: bytes, row_size: int) -> bool:
    """Say whether these lines, which start inside a quoted cell, seem to end inside one."""
    if row_size > _LONG_ROW:  # A wrong guess only delays the row.
        return data.count(b'"') % 2 == 0
    return b'"' not in data


def _split_below(block: Block, line: int) -> tuple[str, str]:
    """Cut a block in two after a line. Both parts have the file's own line ends."""
    start = 0
    ends = re.finditer(rf"{LINE_END}|\Z", block.raw)
    for end in islice(ends, max(line + 1 - block.line, 0)):
        start = end.end()
    return block.raw[:start], block.raw[start:]
