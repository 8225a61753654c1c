"""Add a column of tags to the lines of a table, and leave all else as it is."""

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
from hmmtag.corpus.writer import Tagging, TagKind, confidence_texts, without_separators


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> bytes:
    assert batch.original is not None and isinstance(batch.original.layout, ColumnRoles)
    roles, first_line = batch.original.layout, batch.original.first_line
    lines = list(batch.original.lines)
    tags, confidences = without_separators(tagging.tags, r"\s").flat(), confidence_texts(tagging)
    separator = roles.separator[0]
    split = splitter(roles.separator, roles.quoted)

    def append(row: int, cells: list[str]) -> None:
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
    extra = 1 if confidences is None else 2
    for row, line in enumerate(lines):
        if header and (row == header_row or (header[-1] in line and is_header(line))):
            append(row, ["predicted", "confidence"][:extra])
        elif is_docstart(line.lstrip(BOM)) and roles.width > 1:
            append(row, ["O", "1.0000"][:extra])
    for at, row in enumerate(token_rows(batch)):
        append(row, [tags[at], confidences[at]] if confidences else [tags[at]])
    if lines and not split_line(lines[-1])[1]:
        lines[-1] += "\n"
    return with_comments(lines, batch, tagging)
