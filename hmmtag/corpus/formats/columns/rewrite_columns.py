"""Add a column of tags to the lines of a table, and leave all else as it is."""

from collections.abc import Sequence
from typing import NamedTuple

from hmmtag.corpus.formats.columns.cells import (
    SPACES,
    TABS,
    filled_length,
    is_docstart,
    quote_cell,
    splitter,
)
from hmmtag.corpus.formats.columns.roles import ColumnRoles
from hmmtag.corpus.formats.rewriting import token_rows, with_comments
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import BLANK, BOM, split_line
from hmmtag.corpus.writer import Tagging, TagKind, confidence_texts, layers_of, without_separators


class _AddedColumn(NamedTuple):
    name: str  # for the header
    filler: str  # for a -DOCSTART- line
    cells: list[str]


def _added_columns(tagging: Tagging, kind: TagKind) -> list[_AddedColumn]:
    """Return a column for each layer's tags, and one for their confidences if there are any."""
    added = []
    for number, (layer, _) in enumerate(layers_of(tagging, kind), 1):
        ending = f"_{number}" if tagging.layers else ""
        tags = without_separators(layer.tags, r"\s").flat()
        added.append(_AddedColumn(f"predicted{ending}", "O", tags))
        if (confidences := confidence_texts(layer)) is not None:
            added.append(_AddedColumn(f"confidence{ending}", "1.0000", confidences))
    return added


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> bytes:
    assert batch.original is not None and isinstance(batch.original.layout, ColumnRoles)
    roles, first_line = batch.original.layout, batch.original.first_line
    lines = list(batch.original.lines)
    added = _added_columns(tagging, kind)
    separator = roles.separator[0]
    split = splitter(roles.separator, roles.quoted)

    def append(row: int, cells: Sequence[str]) -> None:
        body, end = split_line(lines[row])
        if roles.separator in (SPACES, TABS):
            body = body.rstrip(BLANK)
        elif body.rstrip(BLANK.replace(separator, "")).endswith(separator):
            # Drop empty cells beyond the last column.
            found = split(body)
            width = max(roles.width, filled_length(found))
            body = body.rsplit(separator, max(len(found) - width, 0))[0]
        if roles.quoted:
            cells = [quote_cell(cell, separator) for cell in cells]
        mark = "\t" if roles.separator == SPACES and "\t" in body else separator
        lines[row] = mark.join([body, *cells]) + end

    header, header_row = roles.header, roles.header_line - first_line

    def is_header(line: str) -> bool:  # of a second file, joined to the first
        cells = [cell.strip('" ') for cell in line.strip(BOM + "\r\n").split(separator)]
        return cells[: len(header)] == header

    # conlleval wants as many columns on these lines as on any other.
    for row, line in enumerate(lines):
        if header and (row == header_row or (header[-1] in line and is_header(line))):
            append(row, [column.name for column in added])
        elif is_docstart(line.lstrip(BOM)) and roles.width > 1:
            append(row, [column.filler for column in added])
    new_cells = zip(*(column.cells for column in added), strict=True)
    for row, cells in zip(token_rows(batch), new_cells, strict=True):
        append(row, cells)
    if lines and not split_line(lines[-1])[1]:
        lines[-1] += "\n"
    return with_comments(lines, batch, tagging)
