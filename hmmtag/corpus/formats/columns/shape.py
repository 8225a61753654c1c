"""Find the separator of a `columns` file, and weigh the evidence that it is a table at all."""

from functools import lru_cache

from hmmtag.corpus.formats.columns.cells import (
    SPACES,
    TAB,
    TABS,
)
from hmmtag.corpus.formats.columns.contents import KNOWN_TAGS, Content, classify
from hmmtag.corpus.formats.columns.first_rows import FirstRows
from hmmtag.corpus.formats.columns.headers import (
    WORD_NAMES,
    header_name,
)
from hmmtag.corpus.formats.columns.table import SAMPLE_ROWS, Table, count_leading_ids, read_table
from hmmtag.support.limits import MAX_COLUMNS
from hmmtag.tags.known import PARTS_OF_SPEECH
from hmmtag.tags.tagsets import (
    Evidence,
    is_entity_tag,
    is_familiar,
    is_punctuation,
    is_tag_shaped,
    share,
    weigh_tags,
)

_SAMPLE_WIDTH = 4000  # characters
_MOST_SYMBOLS = 64  # as there are codons


def find_table(head: list[str]) -> tuple[Table, Evidence]:
    """Return the likeliest reading of the first lines as a table, with the evidence for it."""
    return _find_table(tuple(line[:_SAMPLE_WIDTH] for line in head[: SAMPLE_ROWS + 200]))


@lru_cache(maxsize=1)  # A file is looked at once to detect its format, and again to read it.
def _find_table(lines: tuple[str, ...]) -> tuple[Table, Evidence]:
    head = list(lines)
    text = "".join(head[:50])
    tables = [read_table(head, mark) for mark in (TAB, ",", ";", "|", SPACES) if mark in text]
    if TABS in text and (aligned := read_table(head, TABS)).regularity > tables[0].regularity:
        tables[0] = aligned
    tables = [table for table in tables if len(table.columns) > 1]
    tables = [table for table in tables if not _ends_its_words_with_a_separator(table)]
    if tables and _holds_labelled_texts(tables[0]):
        tables = [table for table in tables if table is tables[0] or has_known_tags(table.columns)]
    weighed = [(table, _weigh(table)) for table in tables]
    best = max(weighed, key=_rank, default=None)
    words = read_table(head, TAB, width=1)
    is_split = any(table.regularity > 0.9 for table in tables)
    evidence = Evidence.NONE if is_split else _weigh_bare_words(words)
    if best is None or (best[1] < Evidence.STRONG and evidence > best[1]):
        return words, evidence
    if not best[1]:  # For --format columns.
        best = max(weighed, key=lambda pair: (pair[0].regularity, pair[0].separator == TAB))
        return (best[0] if best[0].regularity >= 0.6 else words), Evidence.NONE
    return best


def _ends_its_words_with_a_separator(table: Table) -> bool:
    """Spot "Ada, PROPN", which must not be split at its space."""
    words = table.columns[0]
    if table.separator != SPACES or len(words) < 2:
        return False
    return any(all(len(word) > 1 and word[-1] == mark for word in words) for mark in ",;|")


def _rank(pair: tuple[Table, Evidence]) -> tuple[Evidence, bool, float]:
    table, evidence = pair
    # Only tabs let words hold spaces, so tabs win where nearly all lines have them.
    return evidence, table.separator[0] == TAB and table.regularity > 0.9, table.regularity


def _weigh(table: Table) -> Evidence:
    if len(table.columns) > MAX_COLUMNS:
        return Evidence.NONE
    if table.regularity < 0.6 and not (table.regularity >= 0.5 and len(table.starts) < 3):
        return Evidence.NONE
    if table.header and (table.separator != SPACES or len(table.header) == 2):
        names = list(map(header_name, table.header))
        words = table.columns[next((names.index(name) for name in WORD_NAMES if name in names), 0)]
        if _are_sentences(words, table.columns):
            return Evidence.NONE
        return Evidence.STRONG if words or table.separator != SPACES else Evidence.WEAK
    evidence = _weigh_words_first(table)
    if evidence < Evidence.STRONG:
        evidence = max(evidence, _weigh_any_order(table))
    if evidence < Evidence.STRONG and (_is_grid_of_words(table) or _holds_symbols(table)):
        return Evidence.STRONG
    return evidence


def _is_grid_of_words(table: Table) -> bool:
    """Prose does not have single words between its commas, in groups of lines like sentences."""
    rows = len(table.starts)
    if table.separator == SPACES or table.regularity < 0.95 or rows < 10:
        return False
    has_spaces = any(share(cells, lambda cell: " " in cell) > 0.2 for cells in table.columns)
    return 1 < sum(table.starts) <= rows / 3 and not has_spaces


def _holds_symbols(table: Table) -> bool:
    """Spot symbols and their states, as of a protein, where any symbol may have any tag."""
    rows = len(table.starts)
    if table.regularity < 0.95 or rows < 30 or len(table.columns) > 3:
        return False
    symbols, *_, states = map(set, table.columns)
    # They are single characters, or codes of one length such as codons.
    lengths = set(map(len, symbols))
    are_codes = lengths == {1} or (len(lengths) == 1 and all(map(str.isupper, symbols)))
    if not are_codes or any(" " in state for state in states):
        return False
    return 1 < len(symbols) <= _MOST_SYMBOLS and 1 < len(states) <= rows / 4


def _weigh_any_order(table: Table) -> Evidence:
    """Weigh a table whose words may follow other columns. That takes plainer signs of tags."""
    if len(table.starts) < 2:
        return Evidence.NONE
    is_grouped = 1 < sum(table.starts) <= len(table.starts) / 2
    # Prose whose lines are of one length comes this far, and need not be studied at length.
    if not is_grouped:
        contents = classify([cells[:100] for cells in table.columns[:64]], table.starts[:100])
        if not any(content in KNOWN_TAGS for content in contents):
            return Evidence.NONE
    sample = FirstRows(table.columns, table.starts, table.header)
    word = sample.likeliest_words()
    if word is None or _are_sentences(table.columns[word], table.columns):
        return Evidence.NONE
    words = table.columns[word]
    if Content.BRACKETS in sample.contents and table.is_ragged:  # CoNLL-2012
        return Evidence.STRONG
    if table.separator == SPACES and len(table.columns) > 5 >= len(words) and not is_grouped:
        return Evidence.NONE  # Among so many columns, one may well look like tags by chance.
    for i, (cells, content) in enumerate(zip(table.columns, sample.contents, strict=True)):
        if i == word or len(set(cells)) == 1:
            continue
        if content in KNOWN_TAGS and (is_grouped or share(cells, is_tag_shaped) > 0.4):
            return Evidence.STRONG
        is_orderly = is_grouped and table.regularity > 0.95
        if i < word and is_orderly and weigh_tags(words, cells) == Evidence.STRONG:
            return Evidence.STRONG
    return Evidence.NONE


def _weigh_words_first(table: Table) -> Evidence:
    has_tabs = table.separator[0] == TAB
    words, *others = table.columns[count_leading_ids(table) :]
    if _are_sentences(words, others):
        return Evidence.NONE
    evidence = max((weigh_tags(words, tags) for tags in others[:12]), default=Evidence.NONE)
    if has_tabs:
        if any(_are_sentences(cells, table.columns) for cells in others):
            # A label and a sentence, unless these are notes beside words and their tags.
            return Evidence.STRONG if evidence and len(others) > 1 else Evidence.NONE
        if evidence:
            return Evidence.STRONG
        return Evidence.STRONG if len(words) > 1 else Evidence.WEAK
    if not others:  # Numbered words, or a numbered list.
        is_numbered = len(words) > 2 and share(words, lambda word: " " in word) < 0.1
        if not is_numbered:
            return Evidence.NONE
        return Evidence.STRONG if sum(table.starts) > 1 else Evidence.WEAK
    # Tags that do not look like tags need support: lines that come in groups, as sentences do.
    has_ids = len(others) + 1 < len(table.columns)
    is_grouped = 1 < sum(table.starts) <= len(words) / 2 or (has_ids and len(words) > 3)
    if table.separator == SPACES and len(others) > 4 >= len(words) and not has_ids:
        return Evidence.NONE  # Among so many columns, one may well look like tags by chance.
    is_shaped = any(share(cells, is_tag_shaped) > 0.4 for cells in others[:12])
    is_shaped = is_shaped or any(share(cells, is_familiar) > 0.3 for cells in others[:12])
    if not (is_shaped or is_grouped) or table.regularity < (0.5 if is_shaped else 0.95):
        return Evidence(max(evidence - 1, 0)) if table.regularity > 0.95 else Evidence.NONE
    return evidence


def _are_sentences(cells: list[str], others: list[list[str]]) -> bool:
    """Say whether a column holds sentences or documents. A word may have a space, too."""
    if share(cells, lambda cell: cell.count(" ") > 1) > 0.5:
        return True
    if has_known_tags([tags for tags in others if tags is not cells]):
        return False
    if share(cells, lambda cell: cell.count(" ") > 3) > 0.2:
        return True
    return share(cells, _is_like_a_sentence) > 0.6


def _holds_labelled_texts(table: Table) -> bool:
    """Spot lines of a sentence, a tab and a label, which must not be split at other marks."""
    if table.separator != TAB or table.regularity < 0.9:
        return False
    return any(_are_sentences(cells, table.columns) for cells in table.columns[:12])


def has_known_tags(columns: list[list[str]]) -> bool:
    return any(share(cells, _starts_with_known_tag) > 0.5 for cells in columns[:64])


def _starts_with_known_tag(cell: str) -> bool:
    tag = cell.partition(" ")[0]
    return is_entity_tag(tag) or (tag in PARTS_OF_SPEECH and tag != "POS")  # POS: also "positive"


def _is_like_a_sentence(cell: str) -> bool:
    if " " in cell or (len(cell) > 3 and cell[-1] in ".!?。！？" and not is_punctuation(cell)):
        return True
    return len(cell) > 6 and cell[0] >= "\u3040" and cell[0] <= "\u9fff"  # Chinese or Japanese


def _weigh_bare_words(table: Table) -> Evidence:
    words = table.columns[0]
    if table.regularity < 0.95 or sum(table.starts) == len(words):
        return Evidence.NONE
    has_sentences = any(word.count(" ") > 3 for word in words)
    if has_sentences or share(words, lambda word: " " in word or len(word) > 30) > 0.1:
        return Evidence.NONE
    # "Thanks!" is a line of text, and so is a sentence of Chinese.
    unsplit = share(words, lambda w: w[-1:] in ".!?,。！？" and not is_punctuation(w))
    return Evidence.STRONG if unsplit < 0.3 else Evidence.NONE
