"""What the rewriters of CoNLL-U and of columns share."""

import re

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import BOM, split_line
from hmmtag.corpus.writer import (
    Tagging,
    nbest_comments,
)


def token_rows(batch: InputBatch) -> list[int]:
    """Return the place of each token's line among the batch's original lines."""
    assert batch.original is not None
    rows: list[int] = (batch.lines - batch.original.first_line).tolist()
    return rows


def with_comments(lines: list[str], batch: InputBatch, tagging: Tagging) -> bytes:
    """Join the rewritten lines, with any n-best list above its sentence."""
    assert batch.original is not None
    if comments := nbest_comments(tagging):
        _insert_comments(lines, batch, comments)
    return (batch.original.gap + "".join(lines)).encode()


def _insert_comments(lines: list[str], batch: InputBatch, comments: list[list[str]]) -> None:
    rows = token_rows(batch)
    # With --max-length, the comments of all a sentence's pieces go above it.
    starts = set(batch.line_bounds.tolist())
    groups: dict[int, list[str]] = {}
    row = 0
    for start, notes in zip(batch.words.bounds.tolist(), comments, strict=False):
        if start in starts:
            row = rows[start]
            while row and re.match(r"\ufeff?\d+(?:-\d+|\.\d+)\t", lines[row - 1]):
                row -= 1
        groups.setdefault(row, []).extend(notes)
    for row, notes in groups.items():
        end = split_line(lines[row])[1] or "\n"
        mark = BOM if lines[row].startswith(BOM) else ""
        lines[row] = mark + "".join(note + end for note in notes) + lines[row][len(mark) :]
