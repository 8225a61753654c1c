"""Entities as CoNLL-2012 writes them: (PER* opens one, *) closes it, and (LOC) is one word."""

import re
from collections.abc import Iterable

_CELL = re.compile(r"(?>\([A-Za-z][^\s()*]*+)*+\*?\)*")
_LABEL = re.compile(r"\(([^\s()*]+)")


def bracket_labels(cells: Iterable[str]) -> set[str] | None:
    """Return the labels in a column of brackets, or None if it is no such column."""
    distinct = set(cells)
    if not all(map(_CELL.fullmatch, distinct)):
        return None
    return {label for cell in distinct for label in _LABEL.findall(cell)} or None


class BracketReader:
    """Turns one cell after another into IOB2 tags. Of nested entities it keeps the outermost."""

    def __init__(self) -> None:
        self.depth = 0
        self._type = ""

    def tag(self, cell: str) -> str | None:
        """Return a cell's tag, or None if the cell is malformed or closes too much."""
        if not _CELL.fullmatch(cell):
            return None
        labels = _LABEL.findall(cell)
        if self.depth:
            tag = f"I-{self._type}"
        elif labels:
            self._type, tag = labels[0], f"B-{labels[0]}"
        else:
            tag = "O"
        depth = self.depth + len(labels) - cell.count(")")
        self.depth = max(depth, 0)
        return tag if depth >= 0 else None
