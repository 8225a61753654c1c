"""Read rules as people save them: tables of names and types, plain lists, and spaCy's patterns."""

import csv
import json
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import groupby, repeat
from typing import Any, NamedTuple, TypeAlias
from unicodedata import normalize

from hmmtag.corpus.io.encodings import quote, read_blocks
from hmmtag.corpus.io.files import display_name
from hmmtag.corpus.options import PathLike
from hmmtag.errors import CorpusError, OptionError, warn
from hmmtag.tags.known import ENTITY_TYPES

ENGLISH = "en"
TokenPattern: TypeAlias = list[tuple[str, bool]]  # each token, and whether it is spaCy's `lower`

_NAME_HEADERS = {"name", "names", "pattern", "text", "term", "phrase", "entity", "word", "value"}
_TYPE_HEADERS = {"type", "label", "tag", "category", "class", "kind", "entity_type", "entity type"}
_LETTER = r"[^\x00-/:-@\[-^`{-\xa0\s\ud800-\udfff]"  # \w would miss the vowel signs of Hindi.
_TYPE = re.compile(rf"(?![BI]-){_LETTER}(?:(?:{_LETTER}|[ ./:&+-])*{_LETTER})?")
_TABLE_HINT = "put a tab or a comma between a name and its type; for names alone, give TYPE=FILE."
_PATTERN_HINT = 'write each as {"label": "ORG", "pattern": "Acme"}.'


class _Layout(NamedTuple):
    """The cells of a table's row that hold the name and the type, and how many it has."""

    name_at: int
    type_at: int
    width: int


class RuleList(NamedTuple):
    """The rules of one source, as plain data. Rule i is on lines[i]."""

    path: str
    lines: list[int]
    types: list[str]
    names: list[str]  # as written. A pattern of tokens has them with spaces between.
    expressions: dict[int, str]  # of those rules that are regular expressions
    token_patterns: dict[int, TokenPattern]  # of those that are patterns of tokens

    def error(self, rule: int, message: str, hint: str) -> CorpusError:
        return CorpusError(message, hint, self.path, self.lines[rule])


RuleSource: TypeAlias = PathLike | Mapping[str, Any] | RuleList


def read_sources(sources: RuleSource | Iterable[RuleSource]) -> list[RuleList | str]:
    """Read one source or several. ENGLISH, and what has been read already, stay as they are."""
    is_one = isinstance(sources, str | bytes | os.PathLike | Mapping | RuleList)
    given: list[Any] = list(sources) if isinstance(sources, Iterable) and not is_one else [sources]
    read: list[RuleList | str] = []
    for are_patterns, alike in groupby(enumerate(given, 1), lambda item: _is_pattern(item[1])):
        if are_patterns:  # Each is known by its place among the sources.
            read.append(_checked(_from_patterns("rules", alike)))
        else:
            read += [_read_source(source) for _, source in alike]
    return read


def _is_pattern(source: object) -> bool:
    return isinstance(source, Mapping) and "pattern" in source and "label" in source


def _read_source(source: object) -> RuleList | str:
    """Read FILE or TYPE=FILE, or take a mapping from names to types."""
    if isinstance(source, RuleList) or (isinstance(source, str) and source == ENGLISH):
        return source
    if isinstance(source, Mapping):
        return _checked(_from_mapping(source))
    if isinstance(source, str | os.PathLike):
        return _checked(_from_file(source))
    hint = 'give "en", a path, TYPE=PATH, or a dictionary from names to types.'
    raise OptionError(f"a source of rules cannot be {source!r:.60}", hint)


def _checked(rules: RuleList) -> RuleList:
    rules = rules._replace(types=_checked_types(rules))
    for rule, expression in rules.expressions.items():
        try:
            re.compile(expression)
        except (re.error, RecursionError, OverflowError) as error:
            message = f"bad regular expression {quote(expression)}: {error}"
            raise rules.error(rule, message, "write it as Python's re takes it.") from None
    return rules


def _split_source(source: PathLike) -> tuple[str | None, str]:
    """Return the type and the path of TYPE=FILE, or no type. A file may have = in its name."""
    path = os.fspath(source)
    type_, equals, rest = path.partition("=")
    has_type = equals and isinstance(source, str) and not re.search(r"[/\\]", type_)
    if has_type and not os.path.exists(path):
        return type_, os.path.expanduser(rest)  # A shell leaves ~ alone after =.
    return None, path


def _from_mapping(source: Mapping[str, Any]) -> RuleList:
    for name, type_ in source.items():
        if not (isinstance(name, str) and isinstance(type_, str)):
            message = f"a rule cannot be {name!r:.60}: {type_!r:.60}"
            raise OptionError(message, "give each name and its type as strings.")
    names = [name.replace("\n", " ").strip() for name in source]
    return _from_names("rules", list(range(1, len(names) + 1)), names, list(source.values()))


def _from_file(source: PathLike) -> RuleList:
    type_, path = _split_source(source)
    if type_ is not None and not (_TYPE.fullmatch(type_) and path):
        raise OptionError(f"rules cannot be {source!r:.60}", "write TYPE=FILE, as in ORG=firms.txt")
    if type_ is None and not os.path.exists(path) and path.isalpha():
        raise CorpusError("no such file", f"give a file of rules, or {ENGLISH}.", path)
    text = _text_of(path)
    path = display_name(path)
    if (type_ is None and re.match(r'\s*(\[\s*)?\{\s*"', text)) or ".jsonl" in path[-9:].lower():
        if type_ is not None:
            raise OptionError("these patterns have their own types", f"leave out {type_}=.", path)
        return _from_patterns(path, _json_values(text, path))

    lines = text.split("\n")
    numbers = [number for number, line in enumerate(lines, 1) if line.strip(" \t,;")]
    if "# " in text:
        numbers = [number for number in numbers if not _is_comment(lines[number - 1])]
    if re.fullmatch("sep=.", lines[0]):  # for Excel
        numbers = numbers[1:]
    lines = [lines[number - 1] for number in numbers]
    if type_ is None and lines:
        return _from_table(path, numbers, lines)
    return _from_list(path, numbers, lines, type_ or "")


def _text_of(path: str) -> str:
    """Read a file. Advice to give --encoding would not help, since that flag is for the input."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            text = "".join(block.text for block in read_blocks(path))
    except CorpusError as error:
        hint = "save it as text in UTF-8." if "--encoding" in error.hint else error.hint
        raise CorpusError(error.message, hint, error.path, error.line) from None
    for warning in caught or ():
        warn(str(warning.message).replace("name its encoding with --encoding", "save it as UTF-8"))
    return text


def _is_comment(line: str) -> bool:
    return line.startswith("# ") and "\t" not in line


def _from_list(path: str, numbers: list[int], lines: list[str], type_: str) -> RuleList:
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
    return _from_names(path, numbers, names, [type_] * len(names))


def _from_table(path: str, numbers: list[int], lines: list[str]) -> RuleList:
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
    return _from_names(path, numbers, names, types)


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


def _from_names(path: str, numbers: list[int], names: list[str], types: list[str]) -> RuleList:
    expressions = {
        rule: name[1:-1]
        for rule, name in enumerate(names)
        if name[:1] == "/" and name[1:].endswith("/")
    }
    return RuleList(path, numbers, types, names, expressions, {})


def _json_values(text: str, path: str) -> list[tuple[int, object]]:
    """Return the values of JSON Lines, or of one array, each with its line."""
    is_array = text.lstrip().startswith("[")
    between = re.compile(r"[\s,\[\]]*" if is_array else r"\s*")
    decoder, values = json.JSONDecoder(), []
    line, counted, at = 1, 0, 0
    while (gap := between.match(text, at)) and gap.end() < len(text):
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        try:
            value, at = decoder.raw_decode(text, gap.end())
        except (ValueError, RecursionError) as error:
            message = f"bad JSON: {getattr(error, 'msg', error)}"
            raise CorpusError(message, _PATTERN_HINT, path, line) from None
        values.append((line, value))
    return values


def _from_patterns(path: str, values: Iterable[tuple[int, object]]) -> RuleList:
    rules = RuleList(path, [], [], [], {}, {})
    for rule, (line, value) in enumerate(values):
        rules.lines.append(line)
        fields = value if isinstance(value, Mapping) else {}
        label, pattern = fields.get("label"), fields.get("pattern")
        if not (isinstance(label, str) and isinstance(pattern, str | list)):
            raise rules.error(rule, "expected a label and a pattern", _PATTERN_HINT)
        if isinstance(pattern, list):
            tokens = rules.token_patterns[rule] = [_token(item, rules, rule) for item in pattern]
            pattern = " ".join(word for word, _ in tokens)
        if not pattern.isascii() and re.search("[\ud800-\udfff]", pattern):
            raise rules.error(rule, "the pattern has half of a surrogate pair", "remove it.")
        rules.names.append(pattern.replace("\n", " ").strip())
        rules.types.append(label)
    return rules


def _token(item: object, rules: RuleList, rule: int) -> tuple[str, bool]:
    hint = 'give each token one string, as "lower", "text" or "orth".'
    attributes = item if isinstance(item, Mapping) else {}
    for key in attributes:
        if str(key).lower() not in ("lower", "text", "orth"):
            raise rules.error(rule, f"the token attribute {quote(str(key))} is not supported", hint)
    if len(attributes) != 1 or not isinstance(word := next(iter(attributes.values())), str):
        raise rules.error(rule, f"the token {item!r:.60} is not supported", hint)
    return word, next(iter(attributes)).lower() == "lower"


def _checked_types(rules: RuleList) -> list[str]:
    """Return each rule's type in Unicode's composed form."""
    composed = {type_: normalize("NFC", type_) for type_ in dict.fromkeys(rules.types)}
    spellings: dict[str, str] = {}
    for type_, name in composed.items():
        if not _TYPE.fullmatch(type_):
            hint = "give a type such as ORG or PRODUCT, without B- or I-."
            raise rules.error(rules.types.index(type_), f"{quote(type_)} is no entity type", hint)
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            place = f"{rules.path}:{rules.lines[rules.types.index(type_)]}"
            warn(f"{place}: the types {name} and {other} differ only in case, and stay apart")
    return list(map(composed.__getitem__, rules.types))
