"""The entities of an IOB2 sentence as spans."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hmmtag import Sentence

Name = tuple[str, ...]


class Span(NamedTuple):
    start: int
    end: int  # exclusive
    type: str

    def name_in(self, words: Sequence[str]) -> Name:
        return tuple(words[self.start : self.end])


def spans_of(sentence: Sentence) -> list[Span]:
    spans: list[Span] = []
    for place, tag in enumerate(sentence.tags or []):
        if tag.startswith("B-"):
            spans.append(Span(place, place + 1, tag[2:]))
        elif tag.startswith("I-"):
            spans[-1] = spans[-1]._replace(end=place + 1)
    return spans


def with_spans(words: Sequence[str], spans: Iterable[Span]) -> Sentence:
    tags = ["O"] * len(words)
    for start, end, kind in spans:
        tags[start:end] = [f"B-{kind}"] + [f"I-{kind}"] * (end - start - 1)
    return Sentence(list(words), tags)


def as_entity(words: Sequence[str], kind: str) -> Sentence:
    return with_spans(words, [Span(0, len(words), kind)])


def as_plain(text: str) -> Sentence:
    return with_spans(text.split(), [])


def joined(*parts: Sentence) -> Sentence:
    words = [word for part in parts for word in part.words]
    return Sentence(words, [tag for part in parts for tag in part.tags or []])


def replaced(sentence: Sentence, span: Span, *parts: Sentence) -> Sentence:
    """Put some tagged words in the place of a span."""
    words, tags = sentence.words, sentence.tags or []
    before = Sentence(words[: span.start], tags[: span.start])
    return joined(before, *parts, Sentence(words[span.end :], tags[span.end :]))


def count_types(sentences: Iterable[Sentence]) -> dict[Name, Counter[str]]:
    """Count how often each name has each type."""
    counts: dict[Name, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for span in spans_of(sentence):
            counts[span.name_in(sentence.words)][span.type] += 1
    return dict(counts)
