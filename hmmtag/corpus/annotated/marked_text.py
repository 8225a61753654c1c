"""A text with the spans that someone marked in it."""

from typing import NamedTuple


class Mark(NamedTuple):
    start: int
    end: int  # exclusive
    type: str
    copy: str | None = None  # of the marked text, where the tool keeps one


class MarkedText(NamedTuple):
    text: str
    marks: list[Mark]  # as the tool wrote them, in its own units
    place: str  # names the file and the record in messages
    line: int = 0  # of the file, on which the record starts; 0 if the text is a file of its own
    is_utf16_usual: bool = False  # whether its tool counts in UTF-16 units


class BadRecordError(ValueError):
    """A record cannot be used. Whoever catches this knows its file and line."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(message, hint)
        self.message = message
        self.hint = hint
