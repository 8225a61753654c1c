"""Show users' text on a terminal, which would obey any control codes in it."""

import codecs
import re
import sys
from collections.abc import Iterable, Iterator

# Control codes, line breaks, overrides of the writing direction, and what is not a character.
_UNSAFE = "[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_UNSAFE_IN_LINES = rf"(?![\t\n]|\r\n){_UNSAFE}"


def plain(text: str) -> str:
    """Spell out, as in `\\x1b`, the characters that a terminal would obey instead of showing."""
    return re.sub(_UNSAFE, _spelled_out, text)


def plain_chunks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Do the same to lines of UTF-8, but keep their tabs and their ends."""
    for text in codecs.iterdecode(chunks, "utf-8", "backslashreplace"):
        yield re.sub(_UNSAFE_IN_LINES, _spelled_out, text).encode()


def print_lines(text: str, end: str = "\n") -> None:
    """Print lines that hold users' text. A file or a pipe gets them as they are."""
    if sys.stdout and sys.stdout.isatty():
        text = re.sub(_UNSAFE_IN_LINES, _spelled_out, text)
    print(text, end=end)


def _spelled_out(match: re.Match[str]) -> str:
    return ascii(match[0])[1:-1]
