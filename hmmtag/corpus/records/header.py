"""Find the separator and the header of a table of documents, from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hmmtag.corpus.io.encodings import count_lines, quote
from hmmtag.corpus.options import column_index
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.records import _rows
from hmmtag.errors import CorpusError, several, warn
from hmmtag.support import limits

SEPARATORS = "\t,;|"  # Of two that fit equally well, the earlier one is taken.
MAX_TITLE_ROWS = 30
_SAMPLE_ROWS = 100
_NUMBER = r"\s*+[-+$€£]?\d[\d.,:/ -]*+%?\s*+"  # or a date
# Excel's way to name the separator, which may be quoted or padded as a row is.
_SEPARATOR_LINE = r'\ufeff?"?(?i:sep)=([\t -!#-~])"?[\t ,;]*+(?=[\r\n]|\Z)'
# A first row that has one of these in the column of the text is surely a header.
_NAMES_OF_TEXT = frozenset(
    {"text", "body", "content", "message", "comment", "review", "sentence", "document", "tweet"}
    | {"title", "subject", "description", "summary", "abstract", "question", "answer", "note"}
)
# What a record may have where the others have numbers: an id such as A1, or no value.
_IN_PLACE_OF_NUMBER = r"(?i)\d|^\W*+(?:n/?a|nan|null|none)?\W*+$"
_LISTED_NAMES = 40


class Header(NamedTuple):
    separator: str  # such as "," or ", "; empty in a table of one column
    cells: list[str]  # as the file has them; all empty if it has no header
    text_column: int
    last_line: int  # of the header, or else of what precedes the first record
    spare_columns: int = 0  # beyond `cells`: they have no name, and the first rows leave them empty

    @property
    def names(self) -> list[str]:
        """A distinct name for each column."""
        names: dict[str, None] = {}
        for number, cell in enumerate(self.cells, 1):
            name = cell.strip() or f"column_{number}"
            while name in names:
                name += f"_{number}"
            names[name] = None
        return list(names)

    def widened(self, width: int) -> "Header":
        """Return the header with enough of its spare columns to have this many."""
        more = max(width - len(self.cells), 0)
        cells = [*self.cells, *[""] * more]
        return self._replace(cells=cells, spare_columns=self.spare_columns - more)


class _Sample(NamedTuple):
    """The first rows of a file, as one separator splits them."""

    separator: str
    rows: list[list[str]]
    lines: list[int]

    def fit(self, first: int) -> float:
        """Return the share of the rows, from this one on, that are as wide as it."""
        rows, width = self.rows[first:], len(self.rows[first])
        return sum(len(row) == width for row in rows) / len(rows)

    def column(self, index: int, first: int) -> list[str]:
        """Return the cells of a column that are not blank, from a row on."""
        return [row[index] for row in self.rows[first:] if index < len(row) and row[index].strip()]

    def header(self, row: int, text_column: int) -> Header:
        cells = list(self.rows[row])
        # Some programs end every row with a separator.
        while len(cells) > text_column + 1 and not self.column(len(cells) - 1, row):
            cells.pop()
        last_line = self.lines[row] + count_lines("".join(cells))
        separator = self.separator if len(self.rows[row]) > 1 else ""
        if len(cells) > 1 and all(cell.startswith(" ") for cell in cells[1:]):
            separator, cells = separator + " ", [cells[0], *(c.lstrip(" ") for c in cells[1:])]
        return Header(separator, cells, text_column, last_line, len(self.rows[row]) - len(cells))


def find_header(start: str, wanted: str, path: str) -> Header | None:
    """Find the column that has a name or a number, given the start of a file.

    Return None if the file has no rows.
    """
    samples = _samples(start)
    index = column_index(wanted.strip())
    header = _with_name(samples, wanted) if index is None else None
    if header is None:
        sample, row = _likeliest_table(samples)
        if not sample.rows:
            return None
        if index is not None and 0 <= index < len(sample.rows[row]):
            header = _with_number(sample, row, index, path)
        elif index is not None and wanted in sample.rows[row]:  # a name such as 2024
            header = sample.header(row, sample.rows[row].index(wanted))
        else:
            raise _no_column(wanted, sample.rows[row], path, sample.lines[row])
    check_column_count(len(header.cells), path)
    if re.match(_SEPARATOR_LINE, start):
        return header._replace(last_line=max(header.last_line, 1))
    return header


def find_texts(start: str, wanted: Sequence[str], path: str) -> tuple[Header, list[str]] | None:
    """Return the header, and its names for the wanted columns. Without rows, return None."""
    # A name shows more surely than a number which row is the header.
    guide = next((name for name in wanted if column_index(name.strip()) is None), wanted[0])
    header = find_header(start, guide, path)
    if header is None:
        return None
    columns = [
        header.text_column if name == guide else _column(header, name, path) for name in wanted
    ]
    header = header.widened(max(columns) + 1)
    names = [header.names[column] for column in columns]
    check_distinct(names, path)
    _warn_of_twins(header, wanted, columns, path)
    return header, names


def _warn_of_twins(header: Header, wanted: Sequence[str], columns: list[int], path: str) -> None:
    """A name that heads two columns means the first, which may leave names in a redacted copy."""
    for name, column in zip(wanted, columns, strict=True):
        if column_index(name.strip()) is None and column < len(header.cells):
            twins = [at for at, cell in enumerate(header.cells) if cell == header.cells[column]]
            if left := [at for at in twins if at not in columns]:
                found = f"column {left[0] + 1} is also named {quote(name)}, and is not tagged"
                warn(f"{path}: {found}; to tag it too, add --text-column {left[0] + 1}")


def check_distinct(text_names: list[str], path: str) -> None:
    for name, count in Counter(text_names).items():
        if count > 1:
            raise CorpusError(f"--text-column names {quote(name)} twice", "give it once.", path)


def _column(header: Header, wanted: str, path: str) -> int:
    index = column_index(wanted.strip())
    if index is None or not 0 <= index < len(header.cells) + header.spare_columns:
        index = matching_name(header.names, wanted)
    if index is None:
        raise _no_column(wanted, header.names, path, header.last_line or 1)
    return index


def check_column_count(count: int, path: str) -> None:
    if count > limits.MAX_RECORD_FIELDS:
        message = f"the number of columns is over the limit of {limits.MAX_RECORD_FIELDS:,}"
        raise CorpusError(message, "keep only the columns that you need.", path)


def has_header(start: str, wanted: str) -> bool:
    """Say whether enough of a file has come to find its header."""
    if column_index(wanted.strip()) is None and _with_name(_samples(start), wanted):
        return True
    return start.count("\n") > MAX_TITLE_ROWS


def suggest_column(head: list[str]) -> str | None:
    """If these first lines are a table of documents, return the name or number of its text."""
    sample, row = _likeliest_table(_samples("\n".join(head[:_SAMPLE_ROWS]) + "\n"))
    if len(sample.rows) < row + 2 or len(sample.rows[row]) < 2 or sample.fit(row) < 0.8:
        return None
    top = sample.rows[row]
    columns = [sample.column(index, row + 1) for index in range(len(top))]
    lengths = [sum(len(cell.split()) for cell in cells) / (len(cells) or 1) for cells in columns]
    if max(lengths) < 3:
        return None
    index = lengths.index(max(lengths))
    if all(map(_could_be_name, top)) and top[index].strip():
        return top[index].strip()
    # Prose has commas too, so without a header only tabs count.
    is_full = all(cell.strip() for cell in top)
    return str(index + 1) if sample.separator == "\t" and is_full else None


def matching_name(names: list[str], wanted: str) -> int | None:
    """Return the position of a name. Letter case and outer spaces count only to settle a tie."""
    if wanted in names:
        return names.index(wanted)
    folded = [name.strip().casefold() for name in names]
    key = wanted.strip().casefold()
    return folded.index(key) if key in folded else None


def list_names(names: list[str]) -> str:
    listed = ", ".join(map(quote, names[:_LISTED_NAMES]))
    more = len(names) - _LISTED_NAMES
    return f"{listed} and {more:,} more" if more > 0 else listed


def _samples(start: str) -> list[_Sample]:
    if declared := re.match(_SEPARATOR_LINE, start):
        return [_sample(start[declared.end() :].encode(), declared[1])]
    data = start.encode()
    return [_sample(data, separator) for separator in [*SEPARATORS, ""]]


def _sample(data: bytes, separator: str) -> _Sample:
    cells, bounds, lines, *_ = _rows.scan(data, separator, Packed(), 1, True)
    rows = [
        [cells[at] for at in range(start, min(end, start + limits.MAX_RECORD_FIELDS + 1))]
        for start, end in pairwise(bounds[: _SAMPLE_ROWS + 1].tolist())
    ]
    return _Sample(separator, rows, lines[:_SAMPLE_ROWS].tolist())


def _with_name(samples: list[_Sample], wanted: str) -> Header | None:
    found = []
    for sample in samples:
        for row, cells in enumerate(sample.rows[: MAX_TITLE_ROWS + 1]):
            index = matching_name(cells, wanted)
            if index is not None and not _is_data(sample, row, index):
                # A title may be the very word that names the column, but it stands alone.
                is_table = _filled(cells) > 1 and sample.fit(row) >= 0.5
                found.append(((is_table, -row, sample.fit(row)), sample.header(row, index)))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _is_data(sample: _Sample, row: int, index: int) -> bool:
    """Say whether a row that has the wanted name in a cell is a record and not the header."""
    cells = sample.rows[row]
    rivals = [top for top in sample.rows[:row] if len(top) == len(cells) and _filled(top) > 1]
    if not rivals:
        return False
    if any(map(_is_number, cells)) or cells[index] in sample.column(index, row + 1):
        return True
    # The row above is the header, unless a gap or a column of numbers shows that it is a title.
    follows_gap = sample.lines[row] > row + 1 and len(rivals) == 1
    if follows_gap or _over_numbers(sample, row):
        return False
    return all(map(_could_be_name, rivals[0]))


def _over_numbers(sample: _Sample, row: int) -> list[str]:
    """Return the cells of a row that stand above a column of numbers."""
    found = []
    for index, cell in enumerate(sample.rows[row]):
        below = sample.column(index, row + 1)
        if cell.strip() and below and all(map(_is_number, below)):
            found.append(cell)
    return found


def _likeliest_table(samples: list[_Sample]) -> tuple[_Sample, int]:
    """Return the sample that is most like a table, and its first row below any title."""
    best, best_score = (samples[-1], 0), (0.5, 0)  # one column, unless most rows have more
    for sample in samples:
        widths = Counter(len(row) for row in sample.rows if len(row) > 1)
        if not widths:
            continue
        width = widths.most_common(1)[0][0]
        rows = [row for row, cells in enumerate(sample.rows) if len(cells) == width]
        # A spreadsheet pads its title with empty cells, so that only the first is filled.
        first = next((row for row in rows if _filled(sample.rows[row][1:])), rows[0])
        # The rows above may be a title, so they count less against the table than those below.
        score = (len(rows) - rows.index(first)) / (len(sample.rows) - 0.75 * first), width
        if score > best_score:
            best, best_score = (sample, first), score
    return best


def _with_number(sample: _Sample, row: int, index: int, path: str) -> Header:
    """Decide whether the first row is a header. If that is unclear, say what was decided."""
    top = sample.rows[row]
    if index == 0 and row == 1 and re.fullmatch(r"\w+", ",".join(sample.rows[0])):
        message = f"cannot tell whether {quote(sample.rows[0][0])} is a title or the only column"
        hint = "give --text-column the column's name, or delete the title."
        raise CorpusError(message, hint, path, sample.lines[0])
    if over_numbers := _over_numbers(sample, row):
        is_header = not all(map(_is_number, over_numbers))
        is_sure = not any(re.search(_IN_PLACE_OF_NUMBER, cell) for cell in over_numbers)
    else:
        repeats = any(cell in sample.column(column, row + 1) for column, cell in enumerate(top))
        is_header = not repeats and all(_could_be_name(cell.strip()) for cell in top)
        is_sure = False
    if is_header and not is_sure and not _has_usual_names(top, index):
        shown = quote(sample.separator.join(top))
        remedy = "if it is a document, add a header above it"
        warn(f"{path}:{sample.lines[row]}: took {shown} for the header; {remedy}")
    if is_header:
        return sample.header(row, index)
    return Header(sample.separator, [""] * len(top), index, 0)


def _could_be_name(cell: str) -> bool:
    is_like_prose = len(cell.split()) > 3 or cell.startswith(" ") or cell.endswith((".", "!", "?"))
    return not (is_like_prose or _is_number(cell))


def _has_usual_names(row: list[str], text_column: int) -> bool:
    """Accept a row with "id", or whose text is named as in "Body" or "review_text"."""
    names = [cell.strip().lower() for cell in row]
    return "id" in names or not _NAMES_OF_TEXT.isdisjoint(names[text_column].split("_"))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(_NUMBER, cell))


def _filled(cells: list[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def _no_column(wanted: str, cells: list[str], path: str, line: int) -> CorpusError:
    names = [cell.strip() for cell in cells]
    hint = f"the header has {several(len(names), 'column')}: {list_names(names)}."
    hint += " Give --text-column a name, or a number from 1."
    return CorpusError(f"there is no column {quote(wanted)}", hint, path, line)
