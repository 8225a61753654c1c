"""Find the visible text of HTML with the standard library's parser."""

import re
from array import array
from html import unescape
from html.entities import html5
from html.parser import HTMLParser
from itertools import pairwise

import numpy as np

from hmmtag.support.arrays import IntArray
from hmmtag.text.visible import VisibleText

# What stands between two pieces of text. Where several meet, the widest stays.
_NO_GAP, _SPACE, _NEW_LINE, _NEW_BLOCK = range(4)
_GAP_TEXTS = ["", " ", "\n", "\n\n"]

_BLOCKS = """
    address article aside audio blockquote body button canvas caption center dd desc details dialog
    dir div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr
    html iframe legend li listing main menu nav noframes noscript object ol optgroup option p pre
    search section select summary table tbody td text textarea tfoot th thead title tr ul video xmp
"""
_GAP_AT_TAG = {
    **dict.fromkeys(_BLOCKS.split(), _NEW_BLOCK),
    **dict.fromkeys(["embed", "img", "input", "label", "rt", "svg"], _SPACE),
}
_CODE = ("script", "style")
_KEEP_LINES = ("pre", "textarea", "listing", "xmp")

_WHITE = " \t\n\r\f\v\xa0"
_SOFT_HYPHEN = "\xad"  # It shows only where a browser breaks the line.
_WORD = f"[^{_WHITE}&{_SOFT_HYPHEN}]++"
_PIECE = re.compile(
    rf"(?P<words>{_WORD}(?> {_WORD})*+|&(?![#a-zA-Z]))"
    rf"|(?P<white>[{_WHITE}]+)"
    r"|(?P<reference>&(?:#[0-9]+;?|#[xX][0-9a-fA-F]+;?|[a-zA-Z][a-zA-Z0-9]{0,31};?)?)"
)
# The parser reads to the end of the text to learn that a tag or comment is never closed. To do
# that for each of many would take quadratic time, so after this many the rest counts as text.
_MOST_UNCLOSED = 10


def visible_text(source: str, bounds: IntArray) -> VisibleText:
    """Read the documents source[bounds[i]:bounds[i + 1]], each of which ends in a line feed."""
    reader = _Reader(source)
    visible_bounds = [0]
    for start, end in pairwise(bounds.tolist()):
        reader.read_document(start, end - 1)
        visible_bounds.append(reader.length)
    return VisibleText(
        block="".join(reader.parts),
        bounds=np.array(visible_bounds, np.int64),
        source=source,
        source_bounds=bounds,
        piece_starts=np.array(reader.piece_starts, np.int64),
        piece_origins=np.array(reader.piece_origins, np.int64),
        reference_lengths=np.array(reader.reference_lengths, np.int64),
        run_starts=reader.run_starts,
        run_ends=reader.run_ends,
    )


class _Reader(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.source = source
        # The parser gets a copy of the same length. With no line feeds, its column is an offset.
        # With no references, its text is as long as the source's. It would fail on `<![x`, which
        # a browser takes for a comment, as both do `<! x`.
        self.masked = source.replace("\n", " ").replace("&", "_").replace("<![", "<! ")
        self.origin = 0  # of what the parser was last given
        self.parts: list[str] = []
        self.length = self.document_start = 0  # in the visible text
        self.gap = _NO_GAP
        self.in_code = False
        self.open_templates = self.open_pres = 0
        self.piece_starts, self.piece_origins = array("q"), array("q")
        self.reference_lengths = array("q")
        self.run_starts, self.run_ends = array("q"), array("q")

    def read_document(self, start: int, end: int) -> None:
        self.document_start, self.in_code = self.length, False
        self.open_templates = self.open_pres = 0
        for _ in range(_MOST_UNCLOSED):
            if self.masked.find("<", start, end) < 0:
                break
            start = self._parse(start, end)
        self._add_run(start, end)
        self.parts.append("\n")
        self.length += 1

    def _parse(self, start: int, end: int) -> int:
        """Read up to any markup that is never closed. Return where to go on."""
        self.reset()
        self.origin = start
        self.feed(self.masked[start:end])
        stop = start + self.getpos()[1]
        if stop == end or self.in_code:
            return end
        if self.masked[stop] != "<":  # Newer parsers wait for the end of a title.
            return stop
        close = self.masked.find(">", stop, end)
        if close >= 0:
            return close + 1
        self._add_run(stop, end)  # as in "if a <b then"
        return end

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._pass_tag(tag, 1)

    def handle_endtag(self, tag: str) -> None:
        self._pass_tag(tag, -1)

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        self._pass_tag(tag, 0)

    def handle_data(self, data: str) -> None:
        start = self.origin + self.getpos()[1]
        self._add_run(start, start + len(data))

    def _pass_tag(self, tag: str, step: int) -> None:
        """`step` is 1 for a start tag, -1 for an end tag, and 0 for one such as <br/>."""
        if tag in _CODE:
            self.in_code = step > 0
        elif tag == "template":
            self.open_templates = max(self.open_templates + step, 0)
        elif self.open_templates:
            return
        elif tag == "br":
            self._break_line()
        elif tag in _GAP_AT_TAG:
            self.gap = max(self.gap, _GAP_AT_TAG[tag])
            if tag in _KEEP_LINES:
                self.open_pres = max(self.open_pres + step, 0)

    def _break_line(self) -> None:
        self.gap = _NEW_BLOCK if self.gap >= _NEW_LINE else _NEW_LINE

    def _add_run(self, start: int, end: int) -> None:
        if start == end or self.in_code or self.open_templates:
            return
        self.run_starts.append(start)
        self.run_ends.append(end)
        while found := _PIECE.search(self.source, start, end):
            start = found.end()
            if found.lastgroup == "words":
                self._add_piece(found[0], found.start(), 0)
            elif found.lastgroup == "white":
                self._add_white(found[0])
            else:
                value, length = _decoded(found[0])
                start = found.start() + length
                if value.strip(_WHITE + _SOFT_HYPHEN):
                    self._add_piece(value, found.start(), length)
                elif value.strip(_SOFT_HYPHEN):
                    self._add_white(value)

    def _add_white(self, white: str) -> None:
        self.gap = max(self.gap, _SPACE)
        if self.open_pres:
            for _ in range(min(white.count("\n") or white.count("\r"), 2)):
                self._break_line()

    def _add_piece(self, text: str, origin: int, reference_length: int) -> None:
        if self.gap and self.length > self.document_start:
            self.parts.append(_GAP_TEXTS[self.gap])
            self.length += len(_GAP_TEXTS[self.gap])
        self.gap = _NO_GAP
        self.piece_starts.append(self.length)
        self.piece_origins.append(origin)
        self.reference_lengths.append(reference_length)
        self.parts.append(text)
        self.length += len(text)


def _decoded(reference: str) -> tuple[str, int]:
    """Return the value of what starts like a character reference, and how much of it is one."""
    if reference.startswith("&#"):
        # Python refuses a number of thousands of digits. Eight are already past all of Unicode.
        shortened = re.sub(r"^(&#[xX]?)0*(\w{1,8}).*", r"\1\2", reference)
        return unescape(shortened), len(reference)
    value = unescape(reference)
    if reference[1:] in html5:
        return value, len(reference)
    # The first character is a plain &, or the value of a name that needs no semicolon: &copy2020.
    return value[0], len(reference) - len(value) + 1
