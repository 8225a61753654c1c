"""Open each source of rules, and tell which form it has."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, TypeAlias

from hmmtag.corpus.io.encodings import read_blocks
from hmmtag.corpus.io.files import display_name
from hmmtag.corpus.options import PathLike
from hmmtag.entities.rule_list import ENTITY_TYPE, RuleList, checked, from_names
from hmmtag.entities.rule_tables import from_list, from_table
from hmmtag.entities.spacy_patterns import from_patterns, json_values
from hmmtag.errors import CorpusError, OptionError, warn

ENGLISH = "en"


RuleSource: TypeAlias = PathLike | Mapping[str, Any] | RuleList


def read_sources(sources: RuleSource | Iterable[RuleSource]) -> list[RuleList | str]:
    """Read one source or several. ENGLISH, and what has been read already, stay as they are."""
    is_one = isinstance(sources, str | bytes | os.PathLike | Mapping | RuleList)
    given: list[Any] = list(sources) if isinstance(sources, Iterable) and not is_one else [sources]
    read: list[RuleList | str] = []
    for are_patterns, alike in groupby(enumerate(given, 1), lambda item: _is_pattern(item[1])):
        if are_patterns:  # Each is known by its place among the sources.
            read.append(checked(from_patterns("rules", alike)))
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
        return checked(_from_mapping(source))
    if isinstance(source, str | os.PathLike):
        return checked(_from_file(source))
    hint = 'give "en", a path, TYPE=PATH, or a dictionary from names to types.'
    raise OptionError(f"a source of rules cannot be {source!r:.60}", hint)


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
    return from_names("rules", list(range(1, len(names) + 1)), names, list(source.values()))


def _from_file(source: PathLike) -> RuleList:
    type_, path = _split_source(source)
    if type_ is not None and not (ENTITY_TYPE.fullmatch(type_) and path):
        raise OptionError(f"rules cannot be {source!r:.60}", "write TYPE=FILE, as in ORG=firms.txt")
    if type_ is None and not os.path.exists(path) and path.isalpha():
        raise CorpusError("no such file", f"give a file of rules, or {ENGLISH}.", path)
    text = _text_of(path)
    path = display_name(path)
    if (type_ is None and re.match(r'\s*(\[\s*)?\{\s*"', text)) or ".jsonl" in path[-9:].lower():
        if type_ is not None:
            raise OptionError("these patterns have their own types", f"leave out {type_}=.", path)
        return from_patterns(path, json_values(text, path))

    lines = text.split("\n")
    numbers = [number for number, line in enumerate(lines, 1) if line.strip(" \t,;")]
    if "# " in text:
        numbers = [number for number in numbers if not _is_comment(lines[number - 1])]
    if re.fullmatch("sep=.", lines[0]):  # for Excel
        numbers = numbers[1:]
    lines = [lines[number - 1] for number in numbers]
    if type_ is None and lines:
        return from_table(path, numbers, lines)
    return from_list(path, numbers, lines, type_ or "")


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
