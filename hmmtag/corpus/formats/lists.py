"""CSV or TSV with a sentence a row, whose cells hold lists, as pandas saves them.

The lists may be Python's, JSON's or NumPy's. They are parsed, and never evaluated.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.feature_columns import check_lengths
from hmmtag.corpus.formats.base import Claim, OpenFile, Reading
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.columns.cells import cells_of, is_blank, splitter
from hmmtag.corpus.formats.columns.choice import Choice, choose_columns
from hmmtag.corpus.formats.columns.first_rows import FirstRows
from hmmtag.corpus.formats.columns.headers import MAX_TITLE_LINES
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.errors import CorpusError

_STRING = r"""'(?>[^'\\]|\\.)*+'|"(?>[^"\\]|\\.)*+\""""
_ITEM = re.compile(rf"\s*+({_STRING}|-?\d++)\s*+,?", re.DOTALL)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")
_CONTROLS = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f"}
_SAMPLE_ROWS = 100


class _Rows(NamedTuple):
    """How the rows of a file are laid out."""

    separator: str
    header: list[str]
    first_line: int  # the number of lines of title and header
    sample: list[list[str]]  # the cells of the first sentences


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    rows = _find_rows(head)
    if rows is None:
        return Claim.NONE
    # One list beside running text is more likely a table of documents, with their keywords.
    has_words = any(name.lower() in ("tokens", "words") for name in rows.header)
    lengths = [len(items) for items in map(parse_list, rows.sample[0]) if items]
    is_paired = len(set(lengths)) < len(lengths) or (len(lengths) > 1 and len(rows.sample[0]) < 4)
    return Claim.CERTAIN if has_words or is_paired else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    rows = _find_rows(file.head)
    if rows is None:
        if not file.head:
            return Reading(iter(()))
        hint = """write each sentence as "['It', 'rains']","['PRON', 'VERB']"."""
        raise CorpusError("found no cell that holds a list of words", hint, file.path)
    choice = choose_columns(_sample(rows), file.path, options, purpose)
    batches = _parse(file, rows, choice)
    return Reading(batches, choice.column, None, choice.word_column, choice.notes)


def parse_list(cell: str) -> list[str] | None:
    """Return the items of a list of strings or whole numbers, or None if the cell is not one."""
    if not (cell.startswith("[") and cell.endswith("]")):
        return None
    items, at, end = [], 1, len(cell[:-1].rstrip())
    while at < end:
        found = _ITEM.match(cell, at, end)
        if not found:
            return None
        item, at = found[1], found.end()
        items.append(_unescape(item[1:-1]) if item[0] in "'\"" else item)
    return items


def _unescape(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        code = found[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _CONTROLS.get(code, code)

    if "\\" not in text:
        return text
    # JSON writes a rare character as two halves, which UTF-16 joins.
    halves = _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass")
    return halves.decode("utf-16", "replace").replace("\0", "\ufffd")


def _records(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join the lines of each row. NumPy wraps a long list, and indents what it wraps."""
    start = quotes = 0
    held: list[str] = []
    for number, line in lines:
        if held and not line.startswith(" "):  # The row above never closes its quotes.
            yield start, "".join(held)
            held, quotes = [], 0
        if not held:
            start = number
        held.append(line)
        quotes += line.count('"')
        if quotes % 2 == 0:
            yield start, "".join(held)
            held = []
    if held:
        yield start, "".join(held)


def _cells(record: str, separator: str) -> list[str]:
    is_quoted = separator != "\t" or record.startswith('"') or '\t"' in record
    return cells_of(record, splitter(separator, is_quoted))


def _find_rows(head: list[str]) -> _Rows | None:
    opening = re.compile(r"""(?:^|[\t,;])"?\[\s*['"]""")
    if not any("[" in line and opening.search(line) for line in head[: MAX_TITLE_LINES + 2]):
        return None
    records = list(_records(enumerate(head[:1000])))
    for separator in "\t,;":
        above: list[str] = []
        first_line = 0
        for i, (number, record) in enumerate(records[: MAX_TITLE_LINES + 2]):
            cells = _cells(record, separator)
            if any(map(parse_list, cells)) and (len(cells) > 1 or len(above) == 1):
                rest = [_cells(text, separator) for _, text in records[i : i + _SAMPLE_ROWS]]
                sample = [row for row in rest if len(row) == len(cells)]
                header = above if len(above) == len(cells) else []
                return _Rows(separator, header, first_line, sample)
            if not is_blank(record, separator) and "[" not in record:
                above, first_line = cells, number + 1
    return None


def _sample(rows: _Rows) -> FirstRows:
    """Lay the first sentences out with a token a row. Cells without a list become empty ones."""
    columns: list[list[str]] = [[] for _ in rows.sample[0]]
    starts: list[bool] = []
    for row in rows.sample:
        lists = [parse_list(cell) or [] for cell in row]
        length = max(map(len, lists))
        for cells, items in zip(columns, lists, strict=True):
            cells += items if len(items) == length else [""] * length
        starts += [i == 0 for i in range(length)]
    # A name such as "text" must not make the words of a column that has no lists.
    has_lists = [any(parse_list(row[i]) for row in rows.sample) for i in range(len(columns))]
    header = [name if has else "" for name, has in zip(rows.header, has_lists, strict=False)]
    return FirstRows(columns, starts, header)


def _parse(file: OpenFile, rows: _Rows, choice: Choice) -> Iterator[Batch]:
    builder = BatchBuilder(file.bad_lines)
    lines = (pair for block in file.blocks for pair in enumerate(block.lines(), block.line))
    for number, record in _records(lines):
        if number <= file.skipped + rows.first_line or is_blank(record, rows.separator):
            continue
        cells = _cells(record, rows.separator)
        if cells == rows.header:  # Files were joined.
            continue
        try:
            words = _items(cells, choice.word, file.path, number)
            tags = [] if choice.tag is None else _items(cells, choice.tag, file.path, number)
            if choice.tag is not None and len(tags) != len(words):
                message = f"found {len(words)} words and {len(tags)} tags"
                raise CorpusError(message, "give every word one tag.", file.path, number)
            columns = {
                name: _items(cells, index, file.path, number)
                for name, index in choice.features.items()
            }
            check_lengths(columns, words, file.path, number)
        except CorpusError as error:
            builder.reject(error)
        else:
            builder.add_line(words, tags, number, columns)
        builder.end_sentence(number)
        if len(builder.words) >= 10_000:
            yield builder.take()
    yield builder.finish()


def _items(cells: list[str], column: int, path: str, number: int) -> list[str]:
    items = parse_list(cells[column]) if column < len(cells) else None
    if items is None or not all(items):
        found = quote(cells[min(column, len(cells) - 1)])
        message = f"expected a list of non-empty strings in column {column + 1}, found {found}"
        hint = "write it as ['It', 'rains'], in a quoted cell, with no item left out."
        raise CorpusError(message, hint, path, number)
    return items
