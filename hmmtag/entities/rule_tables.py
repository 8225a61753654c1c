"""Read rules from a plain list of names, or from a table of names and types."""

import csv
import re
from itertools import repeat
from typing import NamedTuple

from hmmtag.corpus.io.encodings import quote
from hmmtag.entities.rule_list import RuleList, from_names
from hmmtag.errors import CorpusError
from hmmtag.tags.known import ENTITY_TYPES

_NAME_HEADERS = {"name", "names", "pattern", "text", "term", "phrase", "entity", "word", "value"}
_TYPE_HEADERS = {"type", "label", "tag", "category", "class", "kind", "entity_type", "entity type"}
_TABLE_HINT = "put a tab or a comma between a name and its type; for names alone, give TYPE=FILE."


class _Layout(NamedTuple):
    """The cells of a table's row that hold the name and the type, and how many it has."""

    name_at: int
    type_at: int
    width: int


def from_list(path: str, numbers: list[int], lines: list[str], type_: str) -> RuleList:
    names = list(map(str.strip, lines))
    is_table = path.lower().endswith((".csv", ".tsv"))
    if names and is_table and names[0].lower() in _NAME_HEADERS:
        numbers, names = numbers[1:], names[1:]
    for i, name in enumerate(names):
        # In a table, a comma without a space after it or quotes around it starts another cell.
        if "\t" in name or (is_table and re.match(r'(?:"[^"]*"|[^"/][^"]*?)[,;][^\s\d]', name)):
            hint = f"give only names, or leave out {type_}= if the file has their types."
            raise CorpusError(f"expected one name, found {quote(name)}", hint, path, numbers[i])
        if name[:1] == '"' and re.fullmatch(r'"(?:[^"]|"")+"', name):  # from a spreadsheet
            names[i] = name[1:-1].replace('""', '"')
    return from_names(path, numbers, names, [type_] * len(names))


def from_table(path: str, numbers: list[int], lines: list[str]) -> RuleList:
    separator = _separator(lines)
    header = [cell.lower() for cell in _cells(lines[0], separator)]
    name_at = next((i for i, cell in enumerate(header) if cell in _NAME_HEADERS), None)
    type_at = next((i for i, cell in enumerate(header) if cell in _TYPE_HEADERS), None)
    if type_at is not None and name_at is None and len(header) == 2:
        name_at = 1 - type_at if lines[0].count(header[type_at].upper()) == 0 else None
    if name_at is None or type_at is None:
        name_at, type_at, width = 0, 1, 2
    else:
        numbers, lines, width = numbers[1:], lines[1:], len(header)

    cells = separator.join(lines).split(separator)
    names, types = (list(map(str.strip, cells[at::width])) for at in (name_at, type_at))
    # Most files need no more than that, and it is several times as quick as a line at a time.
    is_even = set(map(str.count, lines, repeat(separator))) == {width - 1}
    if not (is_even and all(names) and all(types) and '"' not in "".join(lines)):
        names, types = _from_rows(path, numbers, lines, separator, _Layout(name_at, type_at, width))
    are_known_types = ENTITY_TYPES.issuperset(names) and ENTITY_TYPES.isdisjoint(types)
    if names and (are_known_types or 2 * len(set(names)) < len(set(types))):
        hint = "put the names first, or add a header with type and name."
        raise CorpusError("the types come before the names", hint, path, numbers[0])
    return from_names(path, numbers, names, types)


def _from_rows(
    path: str, numbers: list[int], lines: list[str], separator: str, layout: _Layout
) -> tuple[list[str], list[str]]:
    """Return the names and the types of rows that may have quotes or faults."""
    name_at, type_at, width = layout
    names, types = [], []
    for number, line in zip(numbers, lines, strict=True):
        cells = line.split(separator)
        if len(cells) != width or '"' in line:
            cells = _cells(line, separator)
            cells += [""] * (width - len(cells))
        name, type_ = cells[name_at].strip(), cells[type_at].strip()
        if len(cells) > width:
            hint = "put quotes around a name that has a comma, or add a header with name and type."
            raise CorpusError(f"expected {width} cells, found {quote(line)}", hint, path, number)
        if not (name and type_):
            message = f"expected a name and its type, found {quote(line)}"
            raise CorpusError(message, _TABLE_HINT, path, number)
        names.append(name)
        types.append(type_)
    return names, types


def _separator(lines: list[str]) -> str:
    """Choose a tab, a comma, or the semicolon that a spreadsheet writes in much of Europe."""
    sample = lines[:100]
    if any("\t" in line.strip() for line in sample):
        return "\t"
    # The type is last and has neither mark, so the last mark of a line is the separator.
    semicolons = sum(line.rfind(";") > line.rfind(",") for line in sample)
    return ";" if 2 * semicolons > len(sample) else ","


def _cells(line: str, separator: str) -> list[str]:
    """Split a line, and drop the empty cells at its end."""
    if expression := re.fullmatch(rf"(/.*/) *{separator}([^/]*)", line):  # It needs no quotes.
        cells = [expression[1], *expression[2].split(separator)]
    else:
        try:
            [cells] = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
        except csv.Error:  # The quotes are part of the name.
            cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
