"""Read CoNLL-U, CoNLL-U Plus and CoNLL-X."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.feature_columns import missing_column, taken_column
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
)
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.conllu import _scan
from hmmtag.corpus.formats.conllu.cleaning import ESCAPED_BAR
from hmmtag.corpus.formats.conllu.fields import STANDARD_FIELDS, TAG_COLUMNS, Fields
from hmmtag.corpus.io.encodings import BLANK, quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_name
from hmmtag.errors import CorpusError
from hmmtag.tags.tagsets import UPOS, is_entity_tag, share

ENTITY_KEYS = ("ner", "ne", "name", "tag")  # of MISC, lower-cased

_MAX_FIELDS = 64  # as in _scan.pyx
_ID = r"[0-9]+(?:[-.][0-9]+)?"
_COMMENT = r"#\s*(?:(?:sent_id|text|global\.columns|generator)\s*=|new(?:doc|par)\b)"


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    return Claim.CERTAIN if looks_like(head) else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    layout = find_fields(file.head, file.path, options, purpose)
    has_spacing = purpose != "words" and _has_spacing(file.head, layout)
    word = layout.names[layout.word]
    asked = column_name(options.word_column), options.default_word_column
    is_named = word != "form" or word in asked
    notes = {}
    is_guess = not (options.column or options.default_column or options.model_tags)
    if is_guess and layout.column and layout.column not in map(layout.find, TAG_COLUMNS):
        notes["tags"] = (
            f"there is no UPOS or XPOS column, so the tags are taken from {layout.column.upper()}; "
            "to choose another, add --column"
        )
    names = () if purpose == "predicted" else options.feature_columns
    features = {name: _feature(name, layout, file.path) for name in names}
    batches = parse(file, layout, has_spacing, features)
    return Reading(batches, layout.column, layout, word if is_named else None, notes)


def looks_like(head: list[str]) -> bool:
    lines = [line for line in head if line.strip(BLANK)]
    rows = [line for line in lines if not line.lstrip(" ").startswith("#")][:100]
    if fields := _declared_fields(head):
        return fields[0] == "id" and "form" in fields
    if not rows:
        return any(re.match(_COMMENT, line) for line in lines)
    if not any(re.match(rf" *{_ID}\s", line) for line in rows[:3]):
        return False
    # Without tabs, ten words of prose could start with a number.
    row = rf" *{_ID} *(?:\t[^\t]*){{6}}\t *[^\s\d][^\t]*(?:\t[^\t]*){{2}}\s*"
    spaced = rf" *{_ID}(?: +\S+){{5}} +(?:\d+|_)(?: +\S+){{3}}\s*"
    tabbed = [line for line in rows if re.fullmatch(row, line) and _has_head(line)]
    found = len(tabbed) or sum("_" in line and bool(re.fullmatch(spaced, line)) for line in rows)
    return 2 * found >= len(rows)


def find_fields(head: list[str], path: str, options: ReadOptions, purpose: Purpose) -> Fields:
    fields = _declared_fields(head) or STANDARD_FIELDS
    if fields[0] != "id" or "form" not in fields or len(fields) > _MAX_FIELDS:
        message = f"global.columns must start with ID, have FORM, and list at most {_MAX_FIELDS}"
        raise CorpusError(message, "try --format columns.", path)
    lines = [line for line in head if line.lstrip(" ")[:1].isdigit()][:500]
    has_tabs = not lines or any("\t" in line.strip() for line in lines)
    rows = [line.strip(BLANK).split("\t" if has_tabs else None) for line in lines]
    rows = [row for row in rows if len(row) == len(fields) and row[0].isdigit()]
    values = {name: [row[i] for row in rows if row[i] != "_"] for i, name in enumerate(fields)}
    layout = Fields(fields, has_tabs, fields.index("form"), None)
    entities = layout.find("ner")
    if entities and layout.is_in_misc(entities) and not any(map(_entity_in, values["misc"])):
        entities = None

    custom = [name for name in fields if name not in STANDARD_FIELDS]
    default = layout.find("pos") or entities or next(reversed(custom), None)
    is_marked = path.endswith(".conllu") or any(re.match(_COMMENT, line) for line in head[:50])
    coarse, fine = values.get("upos"), values.get("xpos")
    if coarse and fine and not is_marked and share(coarse, UPOS.__contains__) < 0.5:
        default = "xpos"  # CoNLL-X: no sign of CoNLL-U, and the fourth column is not UPOS
    if default == "upos" and not coarse:  # as `tag` leaves new CoNLL-U, unless its tags are UPOS
        default = "xpos" if fine else entities or default
    layout = layout._replace(default=default)

    asked, word = column_name(options.column), column_name(options.word_column)
    if purpose == "predicted":  # The options describe the gold file.
        word = None
    elif asked and not layout.find(asked) and not (purpose == "words" and asked in TAG_COLUMNS):
        raise _no_column(asked, layout, path)
    if not word and layout.find(options.default_word_column) in fields:
        word = options.default_word_column
    if word:
        if layout.find(word) not in fields:
            raise _no_column(word, layout, path)
        layout = layout._replace(word=fields.index(layout.find(word) or ""))
    if purpose == "words":
        return layout
    remembered = options.default_column
    if remembered == "ner" and not entities and not options.model_tags:
        remembered = None
    if purpose == "predicted" and not layout.find(asked):
        asked = None
    column = layout.choose(asked, remembered, options.model_tags)
    if column is not None and not layout.has(column):
        names = quote(" ".join(fields).upper())
        message = f"there is no {column.upper()} column for the model's tags, only {names}"
        raise CorpusError(message, "name the column of the gold tags with --column.", path)
    return layout._replace(column=column)


def _feature(name: str, layout: Fields, path: str) -> str:
    """Return the column that the name of a feature column means here."""
    column = layout.find(name)
    if column is None:
        raise missing_column(name, f"the columns are {quote(' '.join(layout.names))}", path)
    if layout.word in layout.positions(column):
        raise taken_column(name, "words", path)
    if layout.column and set(layout.positions(column)) & set(layout.positions(layout.column)):
        raise taken_column(name, "tags", path)
    return column


def parse(
    file: OpenFile, layout: Fields, has_spacing: bool, features: Mapping[str, str]
) -> Iterator[Batch]:
    builder = BatchBuilder(file.bad_lines)

    def reject(line: bytes, number: int) -> None:
        builder.reject(_bad_line(line.decode(), layout, file.path, number))

    misc = layout.names.index("misc") if "misc" in layout.names else -1
    scanner = _scan.Scanner(builder, reject, len(layout.names), misc, has_spacing)
    # Each column that is read beside the words, and the list that takes its values.
    wanted = [(column, builder.column(name)) for name, column in features.items()]
    if layout.column:
        wanted.append((layout.column, builder.tags))
    positions = sorted({i for column, _ in wanted for i in layout.positions(column)})
    in_misc = layout.column is not None and layout.is_in_misc(layout.column)
    has_entities = False
    for block in file.blocks:
        text = block.text if layout.has_tabs else re.sub(r"(?<=\S)[ \t]+", "\t", block.text)
        cells: dict[int, list[str]] = {i: [] for i in positions}
        lists = [builder.words, *cells.values()]
        scanner.scan(text.encode(), block.line, [layout.word, *positions], lists)
        for column, values in wanted:
            values += _values(column, layout, cells)
        if in_misc and not has_entities:
            has_entities = any(map(_entity_in, cells[misc]))
        yield builder.take()
    if in_misc and not has_entities:  # Files may leave out O, so only the end can tell.
        hint = "write them as NER=B-PER, or choose another --column."
        raise CorpusError("found no entity tags in the MISC column", hint, file.path)
    yield builder.finish()


def _values(column: str, layout: Fields, cells: Mapping[int, list[str]]) -> list[str]:
    """Return a column's values, given the cells at each position."""
    parts = [cells[i] for i in layout.positions(column)]
    if layout.is_in_misc(column):
        return [_entity_in(misc) or "O" for misc in parts[0]]
    if len(parts) == 2:
        return [a if b == "_" else f"{a}|{b}" for a, b in zip(*parts, strict=True)]
    return parts[0]


def _declared_fields(head: list[str]) -> tuple[str, ...]:
    for line in head[:5]:
        if found := re.match(r"#\s*global\.columns\s*=(.*)", line):
            return tuple(found[1].lower().split())
    return ()


def _has_spacing(head: list[str], layout: Fields) -> bool:
    """Say whether the file tells how its words stood in the text."""
    sign = re.compile(r"^#\s*text\s*=|^\d+-\d+\t|SpaceAfter=No")
    return layout.names[layout.word] == "form" and any(map(sign.search, head))


def _has_head(row: str) -> bool:
    head = row.split("\t")[6].strip()
    return head.lstrip("-").isdigit() or head in ("_", "-", "")


@lru_cache(maxsize=4096)
def _entity_in(misc: str) -> str | None:
    """Return the entity tag in a MISC field, whether bare or as NER=B-PER or the like."""
    if not re.search(r"(?:^|[|=])(?:O(?:\||$)|[BIESLU]-)|NER=", misc):  # It spares a slow import.
        return None
    from conllu.parser import parse_dict_value

    found = None
    for key, value in (parse_dict_value(misc) or {}).items():
        if key == "NER" and value:  # Ours, which may stand beside an older one.
            return value.replace(ESCAPED_BAR, "|")
        if not value or key.lower() in ENTITY_KEYS:
            tag = value or key
            if found is None and is_entity_tag(tag):
                found = tag
    return found


def _no_column(name: str, layout: Fields, path: str) -> CorpusError:
    hint = f"use a number from 2 to {len(layout.names)}, or one of {', '.join(layout.names[1:])}."
    return CorpusError(f"CoNLL-U has no column {quote(name)}", hint, path)


def _bad_line(line: str, layout: Fields, path: str, number: int) -> CorpusError:
    cells = line.strip(BLANK).split("\t")
    if len(cells) != len(layout.names):
        message = f"expected {len(layout.names)} columns, found {len(cells)}"
        hint = "CoNLL-U has tabs between columns and _ in empty ones; or try --format columns."
    elif not re.fullmatch(_ID, cells[0].strip(" ")) or line.startswith("\t"):
        message, hint = "expected a token number", "a comment must start with #."
    else:
        message, hint = "a column is empty", "write _ for a missing value."
    return CorpusError(f"{message}: {quote(line)}", hint, path, number)
