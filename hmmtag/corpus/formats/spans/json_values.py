"""Stream the records of JSON Lines, or of a JSON array, each with the line on which it starts."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from hmmtag.corpus.io.encodings import BLANK, Block

_SPACE = re.compile(r"[\s\x1a]*")
# The start of a list of records, as against one of spaCy's tuples, which starts with a string.
# ner-annotator puts the list into an object, after the names of the types.
_LIST_START = re.compile(
    r'[\s\x1a]*(?:\{\s*(?:"classes"\s*:\s*\[[^\]]*\]\s*,\s*)?"annotations"\s*:\s*'
    r'(?=\[\s*(?:null|\[\s*")))?\[(?!\s*")'
)
_WRAPPER_END = re.compile(r'\s*(?:,\s*"classes"\s*:\s*\[[^\]]*\]\s*)?\}')


class Value(NamedTuple):
    value: object
    line: int
    number: int | None  # from 1, among the items of an array
    fault: str = ""  # why it is not JSON


def values_in(blocks: Iterable[Block]) -> Iterator[list[Value]]:
    """Yield runs of records. A fault in an array ends it; one in JSON Lines costs one line."""
    blocks = (block for block in blocks if block.text)
    first = next((block for block in blocks if block.text.strip(BLANK + "\n")), None)
    if first is None:
        return
    start = first.text.lstrip(BLANK + "\n")
    if _LIST_START.match(start) or re.match(r"[{\[]\s*\n", start):
        text = "".join(block.text for block in chain([first], blocks))
        yield list(_whole_values(text, first.line))
        return
    for block in chain([first], blocks):
        lines = enumerate(block.lines(), block.line)
        yield [_line_value(line, number) for number, line in lines if line.strip(BLANK)]


def first_values(head: list[str]) -> Iterator[object]:
    """Yield the records that are whole in the first lines of a file."""
    text = "".join(line + "\n" for line in head)
    if _LIST_START.match(text) or re.match(r"\s*[{\[]\s*\n", text):
        values = _whole_values(text, 1)
    else:
        values = (_line_value(line, 1) for line in head if line.strip(BLANK))
    return (value.value for value in values if not value.fault)


def _line_value(line: str, number: int) -> Value:
    try:
        return Value(json.loads(line.strip(BLANK)), number, None)
    except (ValueError, RecursionError) as error:
        return Value(None, number, None, _fault(error))


def _fault(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"{error.msg.removesuffix(' at').lower()} at character {error.colno}"
    return (
        "it is nested too deeply" if isinstance(error, RecursionError) else "a number is too long"
    )


def _whole_values(text: str, line: int) -> Iterator[Value]:
    """Read arrays and objects that may run over many lines. Joined files have several."""
    decoder = json.JSONDecoder()
    position = counted = number = 0

    def skip_space(at: int) -> int:
        space = _SPACE.match(text, at)
        return space.end() if space else at

    def take() -> Value:
        nonlocal position, counted, line, number
        line, counted = line + text.count("\n", counted, position), position
        value, end = decoder.raw_decode(text, position)
        position, number = skip_space(end), number + 1
        return Value(value, line, number)

    try:
        while (position := skip_space(position)) < len(text):
            opening = _LIST_START.match(text, position)
            if opening is None:
                yield take()
                continue
            position = skip_space(opening.end())
            while not text.startswith("]", position):
                yield take()
                if text.startswith(",", position):
                    position = skip_space(position + 1)
                elif not text.startswith("]", position):
                    raise json.JSONDecodeError("Expecting ',' or ']'", text, position)
            position += 1
            if "{" in opening.group() and (closing := _WRAPPER_END.match(text, position)):
                position = closing.end()
    except (ValueError, RecursionError) as error:
        at = min(getattr(error, "pos", position), len(text) - 1)
        yield Value(None, line + text.count("\n", counted, at), number + 1, _fault(error))
