"""Correct the labelling model's commonest mistakes, and bring corpora to one convention."""

from collections import Counter
from itertools import pairwise

from experiments.en_ner.spans import Name, Span, count_types, spans_of, with_spans
from hmmtag import Sentence

TypeCounts = dict[Name, Counter[str]]

# No name starts with the one or ends with the other.
BAD_STARTS = {"-", "of", "and", "&", ",", "'s", "in", "for", "."}
BAD_ENDS = {"-", "of", "and", "&", ",", "the", "The", "in", "for", "de", "("}
TITLES = {
    *("Mr", "Mrs", "Ms", "Miss", "Dr", "Prof", "Professor", "Sir", "Dame", "Lord", "Rev"),
    *("President", "Senator", "Sen", "Governor", "Gov", "Judge", "King", "Queen", "Pope"),
    *("General", "Gen", "Colonel", "Col", "Captain", "Capt", "Emperor", "Princess", "Prince"),
}
WELL_KNOWN = 3  # mentions


def usual_type(name: Name, counts: TypeCounts, least: int = WELL_KNOWN) -> str | None:
    """Return the type that a name has in two thirds of its mentions, if it has enough of them."""
    if name not in counts:
        return None
    [(kind, count)] = counts[name].most_common(1)
    return kind if count >= least and 3 * count >= 2 * counts[name].total() else None


def with_hyphens_joined(sentence: Sentence, counts: TypeCounts) -> Sentence:
    """The labelling model never saw a hyphen as a word, and so cuts "Rhys - Davies" in two."""
    words = sentence.words
    spans: list[Span] = []
    for span in spans_of(sentence):
        if spans and words[spans[-1].end : span.start] == ["-"]:
            first = spans[-1]
            if are_one_name(first, span, words, counts):
                span = spans.pop()._replace(end=span.end)
        spans.append(span)
    return with_spans(words, spans)


def are_one_name(first: Span, second: Span, words: list[str], counts: TypeCounts) -> bool:
    names = first.name_in(words), second.name_in(words)
    if first.type != second.type:
        return False
    if tuple(words[first.start : second.end]) in counts:  # Elsewhere it came out whole.
        return True
    if first.type == "LOC":  # Two well-known places are the ends of a road, or two neighbours.
        return not all(usual_type(name, counts) == "LOC" for name in names)
    return min(map(len, names)) == 1


def with_types_before_hyphens(sentence: Sentence, counts: TypeCounts) -> Sentence:
    """The labelling model learnt that "London-based" is MISC, but "London" alone is a place."""
    words, spans = sentence.words, []
    for span in spans_of(sentence):
        after = " ".join(words[span.end : span.end + 2])
        if span.type == "MISC" and after.startswith("- ") and after.islower():
            span = span._replace(type=usual_type(span.name_in(words), counts) or span.type)
        spans.append(span)
    return with_spans(words, spans)


def is_doubtful(sentence: Sentence, counts: TypeCounts) -> bool:
    """Say whether the labelling model seems to have wavered inside a name, or met capitals."""
    words, spans = sentence.words, spans_of(sentence)
    is_shouted = [len(word) > 3 and word.isalpha() and word.isupper() for word in words]
    if any(map(all, pairwise(is_shouted))):
        return True
    if any(words[span.start] in BAD_STARTS or words[span.end - 1] in BAD_ENDS for span in spans):
        return True
    for first, second in pairwise(spans):
        if first.end == second.start:
            if tuple(words[first.start : second.end]) in counts:
                return True
            if any(usual_type(s.name_in(words), counts, 2) != s.type for s in (first, second)):
                return True
    return False


def with_one_type_a_name(article: list[Sentence]) -> list[Sentence]:
    """Give each name the type that it mostly has in its article. A surname counts as its person."""
    counts = count_types(article)
    for name, types in list(counts.items()):
        if len(name) > 1 and types["PER"] and name[-1:] in counts:
            counts[name[-1:]]["PER"] += 2 * types["PER"]
    mended = []
    for sentence in article:
        spans = [
            span._replace(type=usual_type(span.name_in(sentence.words), counts, 2) or span.type)
            for span in spans_of(sentence)
        ]
        mended.append(with_spans(sentence.words, spans))
    return mended


def with_proper_nouns(sentence: Sentence, upos: list[str], counts: TypeCounts) -> Sentence:
    """Check the labels against a treebank's proper nouns, which people marked.

    An entity needs a proper noun, and well-known names count even where they lack their capital.
    """
    words = sentence.words
    spans = [s for s in spans_of(sentence) if s.type == "MISC" or "PROPN" in upos[s.start : s.end]]
    is_free = [tag == "O" for tag in with_spans(words, spans).tags or []]
    for length in 3, 2, 1:
        for start in range(len(words) - length + 1):
            end = start + length
            if all(is_free[start:end]) and set(upos[start:end]) == {"PROPN"}:
                name = tuple(word.capitalize() for word in words[start:end])
                touches = any(span.end == start or span.start == end for span in spans)
                if not touches and name[0] not in TITLES and (kind := usual_type(name, counts)):
                    spans.append(Span(start, end, kind))
                    is_free[start:end] = [False] * length
    return with_spans(words, spans)


def cuts_a_name_short(sentence: Sentence, upos: list[str]) -> bool:
    """Say whether a treebank has a proper noun straight after an entity, and outside any."""
    pairs = zip(pairwise(sentence.tags or []), sentence.words[1:], upos[1:], strict=True)
    return any(
        before != "O" and tag == "O" and part == "PROPN" and word.rstrip(".") not in TITLES
        for (before, tag), word, part in pairs
    )


def without_titles(sentence: Sentence) -> Sentence:
    """Leave a title out of a person's name, and "the" out of any name."""
    words, spans = sentence.words, []
    for start, end, kind in spans_of(sentence):
        while end - start > 1 and (
            words[start] in ("the", ".") or (kind == "PER" and words[start].rstrip(".") in TITLES)
        ):
            start += 1
        spans.append(Span(start, end, kind))
    return with_spans(words, spans)
