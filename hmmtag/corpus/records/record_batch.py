"""A run of records, in one form for CSV, TSV and JSON."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.packed._packed import Packed
from hmmtag.support.arrays import IntArray, row_of

if TYPE_CHECKING:
    from hmmtag.corpus.verbatim import Verbatim

PREFIX = "source_"


@dataclass
class Records:
    """Record i has the fields bounds[i]:bounds[i + 1]. Records need not have the same fields."""

    names: list[str]
    name_ids: IntArray  # int32, of each field
    values: Packed  # of each field
    bounds: IntArray
    lines: IntArray  # on which each record starts
    is_json: bool  # whether the values are written as JSON, or are plain text
    value_starts: IntArray  # in the UTF-8 of the text that was scanned, such as `verbatim.raw`
    text_names: list[str] = field(default_factory=list)  # of the fields that are tagged
    whole: "Records | None" = None  # as the file has them, if objects were opened into fields here
    first_number: int = 0  # in a JSON array, where records may share a line; from 1
    verbatim: "Verbatim | None" = None
    tag_names: frozenset[str] = frozenset()  # of the fields that hold the input's own tags
    # These two are the same for all the records of a run of `tag`, whichever file they are in.
    table_names: list[str] = field(default_factory=list)  # the fields that a table passes on
    default_output: str = "jsonl"

    def __len__(self) -> int:
        return len(self.lines)

    def positions(self, names: list[str]) -> IntArray:
        """Return, for each name and each record, the position of that value, or -1."""
        numbers = {name: number for number, name in enumerate(names)}
        unwanted = len(names)
        wanted = np.array([numbers.get(name, unwanted) for name in self.names], np.intp)
        found = np.full((len(names) + 1, len(self)), -1, np.int32)
        count = self.bounds[-1]
        found[wanted[self.name_ids[:count]], row_of(self.bounds)] = np.arange(count, dtype=np.int32)
        return found[:unwanted]

    def text_positions(self) -> IntArray:
        """Return the position of each text, or -1. A record's texts follow one another."""
        return self.positions(self.text_names).T.ravel()

    def of_texts(self, texts: IntArray) -> tuple[IntArray, IntArray]:
        """Return the record that each of these texts is in, and its place in `text_names`."""
        return np.divmod(texts, len(self.text_names))

    def keep_first(self, count: int) -> None:
        self.bounds, self.lines = self.bounds[: count + 1], self.lines[:count]
        self.name_ids = self.name_ids[: self.bounds[-1]]
        if self.whole is not None:
            self.whole.keep_first(count)


def without_clashes(names: list[str], reserved: set[str]) -> list[str]:
    """Prefix the names that the output has for its own, as often as it takes to make them new."""
    taken = reserved | set(names)
    renamed = []
    for name in names:
        if name in reserved:
            while name in taken:
                name = PREFIX + name
            taken.add(name)
        renamed.append(name)
    return renamed
