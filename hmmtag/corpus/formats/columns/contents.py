"""Tell what a column holds from its first cells. The first rule that fits decides."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise

from hmmtag.corpus.formats.columns.brackets import bracket_labels
from hmmtag.tags.known import PARTS_OF_SPEECH, UPOS
from hmmtag.tags.notations import marks_entities, standard_tag
from hmmtag.tags.schemes import split_tag
from hmmtag.tags.tagsets import is_entity_tag, is_familiar, is_punctuation, is_tag_shaped, share

PLACEHOLDERS = ("", "-", "_", "--", "*")
NUMBER = r"[-+(\[]?\d+(?:[-.:,_] ?\d+)*(?:[eE][-+]?\d+)?[)\]]?"

_CHUNK_TYPES = {"NP", "VP", "PP", "NC", "VC", "PC", "ADJP", "ADVP", "SBAR"}
# Dependency relations that are not also the names of parts of speech.
_RELATION = re.compile(
    r"(?i)(?:root|[nc]?su?bj(?:pass)?|[dip]?obj|obl|(?:a|n|p|v|adv|num)mod|[xc]comp|advcl|acl|attr"
    r"|appos|compound|case|mark|cop|flat|poss|dep)(?::\w+)?"
)
_NOT_ENTITIES = re.compile(r"TOP|ROOT|S1?|V|(?:[CR]-)?(?:ARG|A\d|AM-).*")  # phrases and roles


class Content(Enum):
    EMPTY = auto()
    POSITIONS = auto()  # token numbers, offsets, heads, scores
    SERIALS = auto()  # ids such as w1, w2, w3, or c4103f12
    NUMBERS = auto()  # any others, which could be words or tags
    NAMES = auto()  # of documents or speakers: the same all through a sentence
    SYNTAX = auto()  # dependency relations, features, parse brackets
    ENTITIES = auto()
    BRACKETS = auto()  # entities, as CoNLL-2012 writes them
    CHUNKS = auto()
    UPOS = auto()
    PARTS_OF_SPEECH = auto()
    CODES = auto()  # in capitals, as unknown tags often are
    TEXT = auto()


SPANS = (Content.ENTITIES, Content.BRACKETS, Content.CHUNKS)
KNOWN_TAGS = (*SPANS, Content.UPOS, Content.PARTS_OF_SPEECH)


def classify(columns: Sequence[list[str]], starts: list[bool]) -> list[Content]:
    """Name the content of each column. `starts` says which rows start a sentence."""
    contents = [_content_of(cells, starts) for cells in columns]
    # In CoNLL-2012 the entities follow the parse, and are all * where a document has none.
    if Content.BRACKETS not in contents and Content.SYNTAX in contents:
        for i in range(contents.index(Content.SYNTAX), len(columns)):
            if set(columns[i]) == {"*"}:
                contents[i] = Content.BRACKETS
                break
    return contents


def _content_of(cells: list[str], starts: list[bool]) -> Content:
    filled = [cell for cell in cells if cell not in PLACEHOLDERS]
    if not filled:
        return Content.EMPTY
    if share(cells, is_entity_tag) > 0.95 or marks_entities([cell for cell in cells if cell]):
        types = [split_tag(standard_tag(cell))[1] for cell in filled if cell != "O"]
        return Content.CHUNKS if share(types, _CHUNK_TYPES.__contains__) > 0.5 else Content.ENTITIES
    if share(filled, re.compile(NUMBER).fullmatch) >= 0.8:
        return Content.POSITIONS if _are_positions(cells, starts) else Content.NUMBERS
    if (labels := bracket_labels(cells)) is not None:
        is_syntax = not labels or any(map(_NOT_ENTITIES.fullmatch, labels))
        return Content.SYNTAX if is_syntax else Content.BRACKETS
    if _are_serial_names(cells, starts) or _are_hashes(cells):
        return Content.SERIALS
    if share(cells, UPOS.__contains__) > 0.8:
        return Content.UPOS
    if _are_names(cells, starts):
        return Content.NAMES
    named = [cell for cell in filled if not is_punctuation(cell)]
    if share(named, _is_relation) > 0.25 or share(named, re.compile(r"\w+=\w").match) > 0.5:
        return Content.SYNTAX
    familiar = share(named, is_familiar)
    if familiar > 0.5 or (familiar >= 0.3 and sum(map(is_familiar, set(named))) >= 3):
        return Content.PARTS_OF_SPEECH
    return Content.CODES if share(named, is_tag_shaped) >= 0.8 else Content.TEXT


def _is_relation(cell: str) -> bool:
    return bool(_RELATION.fullmatch(cell)) and not cell.istitle()


def _are_positions(cells: list[str], starts: list[bool]) -> bool:
    if share(cells, is_score) >= 0.9:
        return True
    return len(cells) > 2 and (_rise(cells, starts) or _are_heads(cells, starts))


def _rise(cells: list[str], starts: list[bool]) -> bool:
    """Say whether the numbers in the cells go up within each sentence."""
    numbers = [[int(part) for part in re.findall(r"\d{1,15}", cell)] for cell in cells]
    steps = [(numbers[i - 1], numbers[i]) for i in range(1, len(cells)) if not starts[i]]
    rises = sum(before < after for before, after in steps)
    # Without blank lines, the numbers start afresh in the middle of the rows.
    restarts = sum(before > after == numbers[0] for before, after in steps)
    return rises > 2 * restarts and rises + restarts >= 0.9 * len(steps)


def _are_heads(cells: list[str], starts: list[bool]) -> bool:
    """Say whether each number points to another token of its sentence, or to a root at 0."""
    if not all(cell.isdecimal() and len(cell) < 6 for cell in cells) or len(set(cells)) < 3:
        return False
    bounds = [*(i for i, is_start in enumerate(starts) if is_start), len(cells)]
    sentences = [list(map(int, cells[start:end])) for start, end in pairwise(bounds)]
    trees = sum(heads.count(0) == 1 and max(heads) <= len(heads) for heads in sentences)
    return trees >= 0.7 * len(sentences)


def is_score(cell: str) -> bool:
    return bool(re.fullmatch(r"-?\d\.\d+(?:e-?\d+)?", cell))


def _are_serial_names(cells: list[str], starts: list[bool]) -> bool:
    """Spot ids such as w1, w2 and w3, which differ only in numbers that count up."""
    if len(cells) < 4 or not re.search(r"\d", cells[0]):
        return False
    return len({re.sub(r"\d+", "0", cell) for cell in set(cells)}) == 1 and _rise(cells, starts)


def _are_hashes(cells: list[str]) -> bool:
    """Spot ids such as c4103f12, and UUIDs."""
    is_hash = re.compile(r"(?i)(?=.*\d)[\da-f-]{8,}").fullmatch
    return len(cells) > 2 and len(set(map(len, cells))) == 1 and share(cells, is_hash) > 0.9


def _are_names(cells: list[str], starts: list[bool]) -> bool:
    inside = [cells[i] == cells[i - 1] for i in range(1, len(cells)) if not starts[i]]
    if not inside or cells[0] in PARTS_OF_SPEECH:
        return False
    if sum(starts) > 1:
        return all(inside)
    # Without sentence breaks, a name shows by its long runs, and by never coming back.
    runs = 1 + inside.count(False)
    is_numbered = runs <= 0.75 * len(cells) and all(re.search(r"\d", cell) for cell in set(cells))
    return runs == len(set(cells)) and (runs == 1 or 3 * runs <= len(cells) or is_numbered)


def echoes(words: Sequence[str], cells: Sequence[str]) -> bool:
    """Say whether most cells start as their words do, as lemmas and normalised spellings do."""
    pairs = [pair for pair in zip(words, cells, strict=True) if not is_punctuation(pair[0])]
    alike = sum(word[:2].lower() == cell[:2].lower() for word, cell in pairs)
    return 2 * alike > len(pairs)
