"""The lines of a table: their cells, and which of them are not tokens."""

import re
from collections.abc import Callable
from operator import methodcaller

from hmmtag.corpus.io.encodings import BLANK, split_at_spaces

# Separators. The last is for tables whose columns are lined up with several tabs.
TAB, SPACES, TABS = "\t", " ", "\t\t"
DOCSTART = "-DOCSTART-"
BOUNDARY = "-X-"  # In the place of a word, it ends a sentence for conlleval.
END_OF_SENTENCE = "EOS"  # MeCab writes it on a line of its own.
MISSING_IDS = ("", "NA", "nan", "NaN")  # as spreadsheets, R and pandas write an empty cell
METADATA = r"# [\w.-]+: |# ?(?:[\w.:-]+(?: id)? = |new(?:doc|par)\b|(?:begin|end) document\b)"
MARKUP = r"</?[A-Za-z?!][^<>]*>"


def splitter(separator: str, quoted: bool) -> Callable[[str], list[str]]:
    """Return a function from a line to its cells. It raises ValueError on bad quoting."""
    if separator == SPACES:
        return _split_quoted_at_spaces if quoted else split_at_spaces

    def split(line: str) -> list[str]:
        if quoted and '"' in line:
            return _split_quoted(line, separator[0])
        cells = line.split(separator[0])
        if " " in line or (quoted and "\t" in line):
            cells = [cell.strip(" \t") for cell in cells]
        return [cell for cell in cells if cell] if separator == TABS else cells

    return split


def splitter_for(text: str, separator: str, quoted: bool) -> Callable[[str], list[str]]:
    """The same for the lines of a text. Where nothing is quoted or padded, it is much quicker."""
    is_bare = separator not in (SPACES, TABS) and not quoted and " " not in text
    return methodcaller("split", separator[0]) if is_bare else splitter(separator, quoted)


def cells_of(line: str, split: Callable[[str], list[str]]) -> list[str]:
    """Split a line. One that is badly quoted is a single cell."""
    try:
        return split(line)
    except ValueError:
        return [line]


def filled_length(row: list[str]) -> int:
    """Return the number of cells up to the last that is not empty."""
    return next((i for i in range(len(row), 0, -1) if row[i - 1]), 0)


def rows_that_keep_their_id(ids: list[str]) -> list[int]:
    """Return the rows that repeat the sentence id above them, or leave it out."""
    return [row for row in range(1, len(ids)) if ids[row] in (*MISSING_IDS, ids[row - 1])]


def quote_cell(cell: str, separator: str) -> str:
    if any(mark in cell for mark in f'{separator}",;\t'):  # A spreadsheet may split at any.
        return '"' + cell.replace('"', '""') + '"'
    return cell


def is_docstart(line: str) -> bool:
    """Say whether a line marks the start of a document, or is conlleval's boundary."""
    if DOCSTART not in line and BOUNDARY not in line:
        return False
    start = line.lstrip('" ')
    return start.startswith(DOCSTART) or bool(re.match(rf'{BOUNDARY}(?:[\s",;|]|$)', start))


def may_be_comment(cells: list[str]) -> bool:
    """Say whether a row starts as comments do, with "#", "# text" or "#key:", but not "#rain"."""
    return bool(cells) and bool(re.match(r"#+(?:$| )|#\w+[:=]", cells[0]))


def is_blank(line: str, separator: str) -> bool:
    """Say whether a line is empty, or a spreadsheet's empty row."""
    return not line.strip(BLANK + separator) or (
        separator not in (TAB, SPACES, TABS)
        and separator in line
        and not line.replace('""' + separator, "").removesuffix('""').strip(BLANK)
    )


def _split_quoted_at_spaces(line: str) -> list[str]:
    """Split as R's write.table writes by default, with a backslash before a quote in a cell."""
    cells = re.findall(r'"((?>\\"(?=[^"]*+")|""|[^"])++)"(?!\S)|([^ \t]+)', line)
    return [re.sub(r'[\\"]"', '"', quoted) or bare for quoted, bare in cells]


def _split_quoted(line: str, separator: str) -> list[str]:
    # Unlike the csv module's, this takes a lone " for a token, and has no limit on a cell's size.
    mark, pad = re.escape(separator), " *+" if separator == TAB else "[ \t]*+"
    cell = re.compile(rf' *+(?:"((?>[^"]++|"")*+)"{pad}|("{pad}|(?!")[^{mark}]*+))({mark}|$)')
    cells, at = [], 0
    while found := cell.match(line, at):
        quoted, bare, more = found.groups()
        cells.append((bare if quoted is None else quoted.replace('""', '"')).strip(" \t"))
        if not more:
            return cells
        at = found.end()
    raise ValueError("bad quoting")
