"""From marked texts to sentences with IOB2 tags. No span is changed or dropped in silence."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from hmmtag.corpus.annotated import units
from hmmtag.corpus.annotated.marked_text import BadRecordError, Mark, MarkedText
from hmmtag.corpus.annotated.pieces import Edges, Piece, cut_pieces, readable, split_text
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.remarks import Remarks, Topic
from hmmtag.corpus.sentence import Multiword, Passage, Sentence, Spacing
from hmmtag.errors import warn

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions

_TRIMMED = Topic("span", "trimmed white space from {}")
_EMPTY = Topic("span", "left out {} without text")
_OVERLAPPING = Topic("span", "left out {} that overlapped another", shown=5)
_INSIDE_WORD = Topic("span", "found {} with an edge inside a word", shown=5)
_OVER_LINES = Topic("span", "found {} over a line break, which no model can give")
_OTHER_COPY = Topic("span", "found {} whose offsets and text disagree", shown=5)

_LEAST_SHORT_SPANS = 2
_SHORT_SHARE = 0.3  # of all spans. Inflected names account for fewer.


class Draft(NamedTuple):
    """A text that is split, and whose offsets are known to fit it in some unit."""

    marked: MarkedText
    pieces: list[Piece]
    edges: Edges
    readings: dict[str, list[Mark]]  # in each unit that fits best


class Aligner:
    """Aligns the texts of one file. `prepare` many before any `sentences`, to settle the unit."""

    def __init__(self, remarks: Remarks, conventions: "Conventions | None" = None) -> None:
        self._remarks = remarks
        self._conventions = conventions
        self._settled: Counter[str] = Counter()  # texts that only one unit fits
        self._span_count = self._short_count = 0

    def prepare(self, marked: MarkedText) -> Draft:
        marked = marked._replace(text=readable(marked.text))
        readings = units.readings_of(marked)
        if not readings:
            raise _outside_text(marked)
        pieces = split_text(marked.text, self._conventions)
        edges = Edges(pieces)
        best = units.fitting_units(marked.text, readings, edges)
        could_differ = len(readings) > 1 or units.has_two_unit_characters(marked.text)
        if len(best) == 1 and marked.marks and could_differ:
            self._settled.update(best)
        return Draft(marked, pieces, edges, {unit: readings[unit] for unit in best})

    def sentences(self, draft: Draft) -> Iterator[Sentence]:
        marked, edges = draft.marked, draft.edges
        unit = units.likeliest_unit(list(draft.readings), self._settled, marked.is_utf16_usual)
        marks = self._without_overlaps(marked, self._trimmed(draft, draft.readings[unit]))
        for mark in marks:
            if edges.cuts_token(mark.start, mark.end):
                tokens = edges.covered(mark.start, mark.end)
                whole = marked.text[edges.starts[tokens[0]] : edges.ends[tokens[-1]]]
                detail = f"starts or ends inside a word of {quote(whole)}, so that word is cut"
                self._remark(_INSIDE_WORD, marked, mark, detail)
            if "\n" in marked.text[mark.start : mark.end]:
                self._remark(_OVER_LINES, marked, mark, "runs over a line break; kept it whole")
        cuts = sorted({edge for mark in marks for edge in (mark.start, mark.end)})
        return _tagged_sentences(marked, cut_pieces(marked.text, draft.pieces, cuts), marks)

    def warn_of_inclusive_ends(self, name: str) -> None:
        short, total = self._short_count, self._span_count
        if short >= _LEAST_SHORT_SPANS and short >= _SHORT_SHARE * total:
            warn(
                f"{name}: {short:,} of {total:,} spans stop one character before the end of a "
                "word, so the ends may be inclusive; if they are, add 1 to each end"
            )

    def _trimmed(self, draft: Draft, marks: list[Mark]) -> list[Mark]:
        marked, edges = draft.marked, draft.edges
        kept = []
        for mark in marks:
            self._span_count += 1
            self._short_count += _looks_short(mark, edges)
            if not units.matches_copy(marked.text, mark):
                detail = f"is given as {quote(mark.copy or '')}; kept its offsets, but check them"
                self._remark(_OTHER_COPY, marked, mark, detail)
            trimmed = edges.trimmed(mark.start, mark.end)
            if trimmed is None:
                self._remark(_EMPTY, marked, mark, "has no text, so left it out")
                continue
            if trimmed != (mark.start, mark.end):
                self._remark(_TRIMMED, marked, mark, "has white space at an edge; trimmed it")
            kept.append(Mark(*trimmed, mark.type))
        return kept

    def _without_overlaps(self, marked: MarkedText, marks: list[Mark]) -> list[Mark]:
        """Keep the longer of two spans, or else the earlier. Return them in order."""
        kept: list[Mark] = []
        for mark in sorted(marks, key=lambda mark: (mark.start - mark.end, mark.start)):
            at = bisect_left(kept, mark.end, key=lambda other: other.start)
            if at and kept[at - 1].end > mark.start:
                detail = f"overlaps {_describe(marked.text, kept[at - 1])}, so left it out"
                self._remark(_OVERLAPPING, marked, mark, detail)
            else:
                kept.insert(at, mark)
        return kept

    def _remark(self, topic: Topic, marked: MarkedText, mark: Mark, detail: str) -> None:
        self._remarks.add(topic, marked.place, f"{_describe(marked.text, mark)} {detail}")


def _describe(text: str, mark: Mark) -> str:
    return f"the {quote(mark.type)[1:-1]} span {quote(text[mark.start : mark.end])}"


def _looks_short(mark: Mark, edges: Edges) -> bool:
    last = edges.covered(mark.end, mark.end + 1)
    is_inside = mark.start == mark.end or edges.cuts_token(mark.end, mark.end + 1)
    return bool(last) and is_inside and edges.ends[last[0]] == mark.end + 1


def _outside_text(marked: MarkedText) -> BadRecordError:
    length = len(marked.text)
    start, end, type_, _ = next(m for m in marked.marks if not 0 <= m.start <= m.end <= length)
    message = f"the span {start}:{end} ({quote(type_)}) is not within its {length:,} characters"
    return BadRecordError(message, "a span is start:end, counted from 0 in the text as it is here.")


def _tagged_sentences(
    marked: MarkedText, pieces: list[Piece], marks: list[Mark]
) -> Iterator[Sentence]:
    edges, tags = Edges(pieces), ["O"] * len(pieces)
    for mark in marks:
        tokens = edges.covered(mark.start, mark.end)
        for token in tokens:
            tags[token] = f"{'B' if token == tokens[0] else 'I'}-{mark.type}"
    # No sentence ends inside a span.
    firsts = [i for i, piece in enumerate(pieces) if piece.opens_sentence and tags[i][0] != "I"]
    for first, end in pairwise([*firsts, len(pieces)]):
        words = [piece.word for piece in pieces[first:end]]
        passage = Passage(
            text=marked.text,
            start=edges.starts[first] if first else 0,
            end=edges.starts[end] if end < len(pieces) else len(marked.text),
            words=tuple(words),
            word_starts=edges.starts[first:end],
            word_ends=edges.ends[first:end],
        )
        yield Sentence(
            words,
            tags[first:end],
            lines=[marked.line] * len(words) if marked.line else (),
            spacing=_spacing(marked.text, pieces[first:end]),
            starts_document=first == 0,
            passage=passage,
        )


def _spacing(text: str, pieces: Sequence[Piece]) -> Spacing:
    """Tell a new model where the spaces were, so that it splits text as its corpus was split."""
    no_space_after = [before.end >= after.start for before, after in pairwise(pieces)]
    firsts = [i for i, piece in enumerate(pieces) if not piece.is_joined]
    multiwords = [
        Multiword(first, end, text[pieces[first].start : pieces[end - 1].end])
        for first, end in pairwise([*firsts, len(pieces)])
        if end - first > 1
    ]
    return Spacing(bytes([*no_space_after, False]), multiwords)
