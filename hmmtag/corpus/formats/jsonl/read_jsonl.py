"""JSON Lines: an object a sentence, with a list of words and a list of tags."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.feature_columns import check_lengths, missing_column, taken_column
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
)
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.io.encodings import BLANK, quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_name
from hmmtag.corpus.record_shapes import TAG_KEYS, WORD_KEYS
from hmmtag.errors import CorpusError
from hmmtag.tags.notations import marks_entities

_EXAMPLE = 'each line is like {"words": ["It", "rains"], "tags": ["PRON", "VERB"]}.'


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    has_words = re.match(r'\s*\{.*"(?:words|tokens)"\s*:\s*\[', head[0])
    if options.word_column or options.default_word_column:
        key = re.escape(str(options.word_column or options.default_word_column))
        has_words = has_words or re.match(rf'(?i)\s*\{{.*"{key}"\s*:\s*\[', head[0])
    return Claim.CERTAIN if has_words else Claim.NONE


class Keys(NamedTuple):
    words: str
    tags: str | None
    features: dict[str, str]  # the keys of the feature columns, by name
    from_entities: bool = False  # `tags` names a list of entities, and not a tag for each word


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    first = file.head[0] if file.head else None
    if file.bad_lines.skip:
        first = next(filter(_is_object, file.head), first)
    keys = find_keys(first, file.path, file.skipped + 1, options, purpose)
    column = None if keys.tags in (None, "tags") else str(keys.tags).lower().removesuffix("_tags")
    named = column_name(options.word_column) or options.default_word_column
    word_column = named if named == keys.words.lower() else None
    return Reading(parse(file, keys), column, keys, word_column)


def find_keys(
    first: str | None, path: str, number: int, options: ReadOptions, purpose: Purpose
) -> Keys:
    """Return the keys of the words and of the tags, going by the first object."""
    record = _load(first or "{}", path, number)
    keys = {key.lower(): key for key in record}

    def find(name: str | None) -> str | None:
        return keys.get(name) or keys.get(f"{name}_tags") if name else None

    word, asked = column_name(options.word_column), column_name(options.column)
    if purpose == "predicted":
        word = asked = None
    for name in (word, None if purpose == "words" else asked):
        if first and name and not find(name):
            hint = f"the keys are {quote(', '.join(keys))}."
            raise CorpusError(f"there is no key {quote(name)}", hint, path, number)
    words = next(filter(None, map(find, (word, options.default_word_column, *WORD_KEYS))), "words")
    tags = next(filter(None, map(find, (asked, options.default_column, *TAG_KEYS))), None)
    if purpose == "words":
        tags = None
    elif purpose == "predicted" and options.default_column == "ner" and _has_two_layers(record):
        return Keys(words, "entities", {}, from_entities=True)
    features = {}
    for name in options.feature_columns if first and purpose != "predicted" else ():
        key = find(name)
        if key is None:
            raise missing_column(name, f"the keys are {quote(', '.join(keys))}", path)
        if key == tags and purpose == "any" and not asked:
            tags = None  # The file is yet to be tagged.
        if key in (words, tags):
            raise taken_column(name, "words" if key == words else "tags", path)
        features[name] = key
    return Keys(words, tags, features)


def parse(file: OpenFile, keys: Keys) -> Iterator[Batch]:
    builder = BatchBuilder(file.bad_lines)
    for block in file.blocks:
        for number, line in enumerate(block.lines(), block.line):
            if line.strip(BLANK):
                try:
                    words, tags, columns = _sentence(line, keys, file.path, number)
                except CorpusError as error:
                    builder.reject(error)
                else:
                    builder.add_line(words, tags, number, columns)
            builder.end_sentence(number)
        yield builder.take()


def _sentence(
    line: str, keys: Keys, path: str, number: int
) -> tuple[list[str], list[str], dict[str, list[str]]]:
    record = _load(line, path, number)
    words = _strings(record, keys.words, path, number)
    if keys.from_entities:
        tags = _entity_tags(record, len(words), path, number)
    else:
        tags = _strings(record, keys.tags, path, number) if keys.tags else []
    if keys.tags and len(tags) != len(words):
        message = f"found {len(words)} words and {len(tags)} tags"
        raise CorpusError(message, "give every word one tag.", path, number)
    columns = {name: _strings(record, key, path, number) for name, key in keys.features.items()}
    check_lengths(columns, words, path, number)
    return words, tags, columns


def _has_two_layers(record: dict[str, Any]) -> bool:
    """Say whether `tag` wrote this with one model's plain tags and another's entities."""
    tags = record.get("tags")
    if not record.keys() >= {"words", "entities", "file", "line"} or not isinstance(tags, list):
        return False
    return set(map(str, tags)) != {"O"} and not marks_entities(map(str, tags))


def _entity_tags(record: dict[str, Any], count: int, path: str, number: int) -> list[str]:
    """Return IOB2 tags for the entities of an object, whose starts and ends count words."""
    tags, entities = ["O"] * count, record.get("entities")
    for entity in entities if isinstance(entities, list) else [None]:
        match entity:
            case {"type": str(name), "start": int(start), "end": int(end)} if (
                0 <= start < end <= count
            ):
                tags[start:end] = [f"B-{name}", *[f"I-{name}"] * (end - start - 1)]
            case _:
                hint = 'each is like {"type": "LOC", "start": 1, "end": 3}, and counts words.'
                raise CorpusError(
                    'expected a list of entities under "entities"', hint, path, number
                )
    return tags


def _is_object(line: str) -> bool:
    try:
        return bool(_load(line, "", 0))
    except CorpusError:
        return False


def _load(line: str, path: str, number: int) -> dict[str, Any]:
    try:
        record = json.loads(line.strip(BLANK))
    except RecursionError:
        message = "expected a JSON object, but found one whose depth is more than Python can read"
        raise CorpusError(message, "remove the deeply nested field.", path, number) from None
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise CorpusError(f"expected a JSON object: {quote(line)}", _EXAMPLE, path, number)
    return record


def _strings(record: dict[str, Any], key: str, path: str, number: int) -> list[str]:
    items = record.get(key)
    # Data sets often number their tags; --tag-map can name them.
    if isinstance(items, list) and all(type(item) in (str, int) and item != "" for item in items):
        strings = list(map(str, items))
        if not re.search("[\0\ud800-\udfff]", "".join(strings)):
            return strings
    message = f"expected a list of non-empty strings under {quote(key)}"
    raise CorpusError(message, _EXAMPLE, path, number)
