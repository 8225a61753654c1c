"""Find out what a text's offsets count, and turn them into positions in a Python string."""

import re
from collections import Counter
from itertools import accumulate

from hmmtag.corpus.annotated.marked_text import Mark, MarkedText
from hmmtag.corpus.annotated.pieces import Edges

CODE_POINTS, UTF16 = "code points", "UTF-16 units"
TWO_UNITS = "[\U00010000-\U0010ffff]"  # the characters that UTF-16 writes as a pair
# Besides those two: a file may have gained CRs or a byte-order mark since it was annotated.
_WIDTHS = {
    UTF16: (TWO_UNITS, 2),
    "without CRs": ("\r(?=\n)", 0),
    "without a byte-order mark": (r"\A\ufeff", 0),
    "without either": (r"\A\ufeff|\r(?=\n)", 0),
}


def has_two_unit_characters(text: str) -> bool:
    return re.search(TWO_UNITS, text) is not None


def readings_of(marked: MarkedText) -> dict[str, list[Mark]]:
    """Return the marks in each unit that keeps them all inside the text."""
    text, marks = marked.text, marked.marks
    readings = {}
    if all(0 <= mark.start <= mark.end <= len(text) for mark in marks):
        readings[CODE_POINTS] = marks
    has_copies = any(mark.copy is not None for mark in marks)
    for unit in _WIDTHS if has_copies else [UTF16]:
        pattern, width = _WIDTHS[unit]
        places = [match.start() for match in re.finditer(pattern, text)] if marks else []
        if not places:
            continue
        widths = [1] * len(text)
        for place in places:
            widths[place] = width
        positions = {offset: at for at, offset in enumerate(accumulate(widths, initial=0))}
        if all(mark.start <= mark.end and {*mark[:2]} <= positions.keys() for mark in marks):
            readings[unit] = [
                mark._replace(start=positions[mark.start], end=positions[mark.end])
                for mark in marks
            ]
    return readings


def matches_copy(text: str, mark: Mark) -> bool:
    """Tools collapse the white space in their copies, and may spell a line break as \\n."""

    def squeezed(piece: str) -> str:
        return re.sub(r"\s+|\\[nr]|[\0\ufeff\ufffd\ud800-\udfff]", "", piece)

    marked = text[mark.start : mark.end]
    return mark.copy is None or marked == mark.copy or squeezed(marked) == squeezed(mark.copy)


def fitting_units(text: str, readings: dict[str, list[Mark]], edges: Edges) -> list[str]:
    """Return the units that fit best: by the spans' copies, and then by the edges of tokens."""

    def faults(unit: str) -> tuple[int, bool, bool]:
        marks = readings[unit]
        wrong_copies = sum(not matches_copy(text, mark) for mark in marks)
        is_off_edges = any(
            edges.cuts_token(start, end) or edges.trimmed(start, end) is None
            for start, end, *_ in marks
        )
        return wrong_copies, unit not in (CODE_POINTS, UTF16), is_off_edges

    if len(readings) < 2:
        return list(readings)
    found = {unit: faults(unit) for unit in readings}
    return [unit for unit in readings if found[unit] == min(found.values())]


def likeliest_unit(units: list[str], settled: Counter[str], is_utf16_usual: bool) -> str:
    """Break a tie by the texts of the same file that left no doubt, and then by the tool."""
    usual = UTF16 if is_utf16_usual else CODE_POINTS
    return max(units, key=lambda unit: (settled[unit], unit == usual))
