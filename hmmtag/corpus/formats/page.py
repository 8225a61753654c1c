"""Write one HTML page, with no outside resources, that marks the entities or tags in the text."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import lru_cache
from html import escape
from itertools import pairwise
from typing import NamedTuple
from unicodedata import bidirectional
from zlib import crc32

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records.record_batch import Records
from hmmtag.corpus.writer import (
    Output,
    Spans,
    Tagging,
    TagKind,
    document_records,
    find_marked,
    offsets_of,
    printable_path,
    token_spans,
)
from hmmtag.text.offsets import Offsets

# Every rule is scoped, since a notebook puts the style into its own page. The marks set their own
# text colour, so they can be read on a light or a dark theme.
STYLE = """<style>
.hmmtag p { margin: 0; line-height: 2.1; white-space: pre-wrap; overflow-wrap: anywhere;
  unicode-bidi: plaintext; text-align: start }
.hmmtag p:empty::before { content: "(no text)"; opacity: .6; font-style: italic }
.hmmtag mark { color: #111; background: hsl(var(--hue) 80% 87%); padding: .2em .3em;
  border-radius: .3em; -webkit-box-decoration-break: clone; box-decoration-break: clone }
.hmmtag mark mark { padding: 0 .2em }
.hmmtag mark small { color: hsl(var(--hue) 70% 22%); font: 700 .65em system-ui, sans-serif;
  padding: 0 .4em; white-space: nowrap; -webkit-user-select: none; user-select: none }
.hmmtag .ltr::after { content: "\\200e" }
.hmmtag .rtl::after { content: "\\200f" }
.hmmtag header { font-size: .8em; opacity: .7; overflow-wrap: anywhere }
.hmmtag header span { margin-left: 1em }
</style>"""
_OPENING = """<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Tagged text</title>
<style>
body { max-width: 50em; margin: 1em auto; padding: 0 1em; font: 1rem system-ui, sans-serif }
body:not(:has(article))::before { content: "The input has no text." }
article { padding: .7em 0; border-bottom: 1px solid #8884;
  content-visibility: auto; contain-intrinsic-size: auto 4em }
</style>
"""
# The commonest labels get hues that are far apart. Any other gets its hue from its name.
_HUES = {
    "PER": 270,
    "LOC": 130,
    "ORG": 205,
    "MISC": 40,
    "NOUN": 205,
    "PROPN": 270,
    "VERB": 5,
    "AUX": 335,
    "ADJ": 130,
    "ADV": 80,
    "PRON": 235,
    "DET": 170,
    "ADP": 40,
    "NUM": 300,
    "PUNCT": 55,
}
_FIELD_CHARACTERS = 80


class Mark(NamedTuple):
    start: int
    end: int
    label: str
    confidence: float | None


def opening(batch: InputBatch | None, confidence: bool) -> bytes:
    return f"{_OPENING}{STYLE}\n</head>\n<body>\n".encode()


def closing() -> bytes:
    return b"</body>\n</html>\n"


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    texts = offsets_of(batch)
    marks = _marks_of_texts(texts, find_marked(tagging, kind))
    inner: list[list[Mark]] = [[]] * len(marks)
    if tagging.layers and kind.entities:
        inner = _marks_of_texts(texts, token_spans(tagging).only(kind.only))
    records = document_records(batch)
    fields = [""] * len(texts.lines) if records is None else _other_fields(records)
    path, articles = escape(printable_path(batch)), []
    for i, (start, end) in enumerate(pairwise(texts.bounds.tolist())):
        text = texts.block[start : end - 1]
        if records is None and not text.strip():  # A blank line is no document.
            continue
        header = f"<header><bdi>{path}</bdi>:{texts.lines[i]}{fields[i]}</header>"
        body = paragraph(text, marks[i], inner[i])
        articles.append(f'<article class="hmmtag">{header}{body}</article>\n')
    return ["".join(articles).encode()]


def _marks_of_texts(texts: Offsets, spans: Spans) -> list[list[Mark]]:
    starts, ends = texts.starts[spans.firsts].tolist(), texts.ends[spans.ends - 1].tolist()
    labels = [spans.labels[label] for label in spans.label_ids.tolist()]
    confidence = [None] * len(labels) if spans.confidence is None else spans.confidence.tolist()
    marks = list(map(Mark, starts, ends, labels, confidence))
    bounds = np.searchsorted(spans.firsts, texts.word_bounds).tolist()
    return [marks[first:end] for first, end in pairwise(bounds)]


def paragraph(text: str, marks: Iterable[Mark], inner: Iterable[Mark] = ()) -> str:
    """Return a text as HTML. The marks are in order, and `inner` ones may lie within the others."""
    inner = _merged(inner)
    inner_starts = [mark.start for mark in inner]

    def with_inner_marks(start: int, end: int) -> str:
        own = inner[bisect_left(inner_starts, start) : bisect_left(inner_starts, end)]
        return _marked_up(text, start, end, own, escaped)

    def escaped(start: int, end: int) -> str:
        return escape(text[start:end])

    body = _marked_up(text, 0, len(text), _merged(marks), with_inner_marks if inner else escaped)
    return f'<p dir="auto">{body}</p>'


def _marked_up(
    text: str, first: int, last: int, marks: list[Mark], as_html: Callable[[int, int], str]
) -> str:
    """Return text[first:last] with its marks. `as_html` gives what is in and between them."""
    pieces, done = [], first
    for start, end, label, confidence in marks:
        title = "" if confidence is None else f' title="confidence {confidence:.4f}"'
        shown = escape(label) if confidence is None else f"{escape(label)} {confidence:.2f}"
        pieces += [
            as_html(done, start),
            f'<mark class="{_direction(text[start:end])}" style="--hue:{_hue(label)}"{title}>',
            as_html(start, end),
            f'<small dir="ltr">{shown}</small></mark>',
        ]
        done = end
    return "".join([*pieces, as_html(done, last)])


def _merged(marks: Iterable[Mark]) -> list[Mark]:
    """Join marks that overlap, as those of `de` and `le` do on French `du`."""
    merged: list[Mark] = []
    for mark in marks:
        if merged and mark.start < merged[-1].end:
            before = merged.pop()
            mark = Mark(before.start, mark.end, f"{before.label}+{mark.label}", None)
        merged.append(mark)
    return merged


def _direction(text: str) -> str:
    """Return the direction in which a text ends.

    The style puts an invisible mark of that direction after the label. Without it, a label would
    drift from its word where left-to-right and right-to-left scripts meet.
    """
    for character in reversed(text):
        kind = bidirectional(character)
        if kind in ("L", "R", "AL"):
            return "ltr" if kind == "L" else "rtl"
    return ""


@lru_cache(maxsize=4096)
def _hue(label: str) -> int:
    return _HUES.get(label, crc32(label.encode()) % 360)


def _other_fields(records: Records) -> list[str]:
    """Return, for each text, the HTML of its record's fields, but for those that are tagged."""
    values = _objects.as_text(records.values) if records.is_json else records.values
    names = [records.names[name] for name in records.name_ids.tolist()]
    titles = [""]
    if len(records.text_names) > 1:
        titles = [f" <span><b><bdi>{escape(name)}</bdi></b></span>" for name in records.text_names]
    shown = []
    for start, end in pairwise(records.bounds.tolist()):
        spans = []
        for field in range(start, end):
            name, value = names[field], values[field]
            if value and name not in records.text_names:
                if len(value) > _FIELD_CHARACTERS:
                    value = value[:_FIELD_CHARACTERS] + "…"
                spans.append(f" <span><bdi>{escape(name)}</bdi>: <bdi>{escape(value)}</bdi></span>")
        shown += [title + "".join(spans) for title in titles]
    return shown
