"""Read the first lines of a file as a table with a given separator."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from hmmtag.corpus.formats.columns.cells import (
    END_OF_SENTENCE,
    MARKUP,
    METADATA,
    MISSING_IDS,
    SPACES,
    TAB,
    TABS,
    cells_of,
    filled_length,
    is_blank,
    is_docstart,
    may_be_comment,
    splitter,
)
from hmmtag.corpus.formats.columns.comments import find_comment_marks, opening_of
from hmmtag.corpus.formats.columns.headers import count_title_rows, find_header, lacks_first_name
from hmmtag.corpus.io.encodings import BLANK
from hmmtag.tags.tagsets import (
    is_familiar,
    is_punctuation,
    is_tag_shaped,
    share,
    weigh_tags,
)

SAMPLE_ROWS = 1000
_RAGGED_WIDTH = 12  # From here on, tables have a column for each predicate, as CoNLL-2012 does.
_QUOTED_OR_NUMBER = r'"(?>\\"(?=")|[^"]|"")*+"|-?[\d.]++|NA'


class Table(NamedTuple):
    separator: str
    quoted: bool
    columns: list[list[str]]  # the cells of the first rows
    starts: list[bool]  # of each of those rows: whether it follows a break
    header: list[str]
    header_line: int  # of the header or the title's end, from the first that is not blank; or 0
    regularity: float  # the share of rows that have the right width
    is_ragged: bool  # Each sentence has a width of its own, and `columns` has those of all.
    last_cells: list[str]  # of each row
    doubtful_title: str  # one that stands right above the tokens
    comment_marks: frozenset[str]  # besides the usual ones


def read_table(head: list[str], separator: str, width: int = 0) -> Table:
    quoted = separator in ",;|" or (separator != TABS and _shows_quoting(head, separator))
    split = splitter(separator, quoted)
    header_line, header = find_header(head, split) if width != 1 else (0, [])
    rows, starts, numbers = _sample_rows(head, header_line, header, separator, split)
    if marks := find_comment_marks(rows, starts):
        rows, starts, numbers = _sample_rows(head, header_line, header, separator, split, marks)
    if header and lacks_first_name(header, rows):
        header = ["", *header]
    doubtful_title = ""
    if not (header or width) and (count := count_title_rows(rows, starts)):
        header_line = numbers[count - 1]
        if not starts[count] and not head[header_line - 1].startswith("sep="):  # Excel writes that.
            doubtful_title = head[header_line - 1]
        rows, starts = rows[count:], [True, *starts[count + 1 :]]
    lengths = [filled_length(row) for row in rows]
    is_ragged = not (header or width or quoted) and _is_ragged(lengths, starts)
    if is_ragged:
        width = min(length for length, is_start in zip(lengths, starts, strict=True) if is_start)
        fit = [i for i, length in enumerate(lengths) if length >= width]
    else:
        if not width:
            # A last column may be empty on most rows; one that is empty on all is no column.
            usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 1
            width = max([len(header), 1, *(length for length in lengths if length <= usual)])
        fit = [i for i, row in enumerate(rows) if lengths[i] <= width <= len(row)]
    # The row after a broken one takes over its start.
    fit_starts = [any(starts[before + 1 : i + 1]) for before, i in pairwise([-1, *fit])]
    return Table(
        separator=separator,
        quoted=quoted,
        columns=[[rows[i][column] for i in fit] for column in range(width)],
        starts=fit_starts,
        header=header,
        header_line=header_line,
        regularity=len(fit) / len(rows) if rows else float(bool(header)),
        is_ragged=is_ragged,
        last_cells=[rows[i][lengths[i] - 1] for i in fit if lengths[i]],
        doubtful_title=doubtful_title,
        comment_marks=marks,
    )


def _sample_rows(
    head: list[str],
    header_line: int,
    header: list[str],
    separator: str,
    split: Callable[[str], list[str]],
    comment_marks: frozenset[str] = frozenset(),
) -> tuple[list[list[str]], list[bool], list[int]]:
    """Return the cells of the first rows, whether each starts a sentence, and its line."""
    rows: list[list[str]] = []
    starts, numbers, is_start = [], [], True
    lines = head[header_line : header_line + SAMPLE_ROWS]
    has_plain_rows = any(line.strip(BLANK) and line[0] != "#" for line in lines)
    for number, line in enumerate(lines, header_line + 1):
        cells = cells_of(line, split)
        is_header = header and cells[: len(header)] == header
        is_markup = is_docstart(line) or re.fullmatch(MARKUP, line)
        is_end = line == END_OF_SENTENCE and bool(rows) and len(rows[-1]) > 1
        if is_header or is_markup or is_end or is_blank(line, separator):
            is_start = True
            continue
        if is_start and opening_of(cells) in comment_marks:
            continue
        if line[0] == "#" and _is_comment(line, cells, separator, is_start and has_plain_rows):
            continue
        rows.append(cells)
        starts.append(is_start)
        numbers.append(number)
        is_start = False
    return rows, starts, numbers


def _is_ragged(lengths: list[int], starts: list[bool]) -> bool:
    """Say whether the rows are wide, and keep their width only within a sentence."""
    inside = [lengths[i] == lengths[i - 1] for i in range(1, len(lengths)) if not starts[i]]
    if not inside or sum(inside) < 0.95 * len(inside):
        return False
    widths = {length for length, is_start in zip(lengths, starts, strict=True) if is_start}
    return min(widths) >= _RAGGED_WIDTH or (min(widths) >= 6 and len(widths) > 1 and all(inside))


def _is_comment(line: str, cells: list[str], separator: str, is_start: bool) -> bool:
    """Say whether to keep a line that starts with # out of the sample. It may yet be a token."""
    if re.match(METADATA, line):
        return True
    if is_start and may_be_comment(cells) and not (len(cells) == 2 and is_familiar(cells[1])):
        return True
    if separator == SPACES:
        return line.startswith("# ") and line[-1].islower()
    return separator[0] not in line and " " in line


def _shows_quoting(head: list[str], separator: str) -> bool:
    """Between tabs or spaces a quote is usually a token, so it takes plain signs to mean more."""
    lines = [line.strip(BLANK) for line in head[:SAMPLE_ROWS]]
    lines = [line for line in lines if separator in line]
    if separator == TAB:
        cells = {cell for line in lines if '"' in line for cell in line.split(TAB)}
        if '""""' in cells and '"' not in cells:  # a quote in quotes
            return True
    row = re.compile(rf"(?>(?:{_QUOTED_OR_NUMBER}){separator}++)*+")
    return bool(lines) and all(
        '"' in line and row.fullmatch(line + separator) for line in lines[:50]
    )


def count_leading_ids(table: Table) -> int:
    """Return how many of the first columns number the tokens or the sentences."""
    columns, count = table.columns, 0
    while count < len(columns) - 1 and (
        counts_tokens(columns[count], table.starts) or names_sentences(columns[count])
    ):
        count += 1
    # Where only tags would be left, the numbers are the words.
    last = columns[-1]
    if count and count == len(columns) - 1:
        is_shaped = share([cell for cell in last if not is_punctuation(cell)], is_tag_shaped) > 0.8
        if is_shaped or weigh_tags(columns[-2], last):
            return count - 1
    return count


def counts_tokens(cells: list[str], starts: list[bool]) -> bool:
    """Say whether a column counts up by one, perhaps starting afresh with each sentence."""
    # CoNLL-U numbers ranges 1-2 and empty nodes 1.1; WebAnno numbers every token so.
    rows = [i for i, cell in enumerate(cells) if not re.fullmatch(r"\d+[-.]\d+", cell)]
    if 2 * len(rows) < len(cells):
        rows, cells = list(range(len(cells))), [re.split("[-.]", cell)[-1] for cell in cells]
    if not rows or not all(cells[i].isdecimal() and len(cells[i]) < 16 for i in rows):
        return False
    steps = [(int(cells[i]), int(cells[j])) for i, j in pairwise(rows) if not starts[j]]
    ups = sum(after == before + 1 for before, after in steps)
    restarts = sum(after <= min(before, 1) for before, after in steps)
    if not steps:
        return int(cells[rows[0]]) <= 1
    return ups >= restarts and ups + restarts >= 0.9 * len(steps)


def names_sentences(cells: list[str]) -> bool:
    """Say whether a column has an id on every row of a sentence, or on its first alone."""
    filled = [cell for cell in cells if cell not in MISSING_IDS]
    runs = [cell for i, cell in enumerate(filled) if not i or cell != filled[i - 1]]
    if not all(re.search(r"\d", cell) for cell in runs):
        return False
    is_ordered = len(set(runs)) == len(runs) or counts_tokens(runs, [False] * len(runs))
    return is_ordered and len(runs) <= 0.75 * len(cells) and (not filled or cells[0] in filled)
