"""Find the entities that a batch of tags marks, and count how many of them a tagger got right."""

from collections import Counter
from itertools import compress
from typing import NamedTuple

import numpy as np

from hmmtag.evaluation.resampling import Histogram, bootstrap_interval
from hmmtag.evaluation.scores import (
    Entities,
    EntityErrors,
    EntityRecall,
    Recall,
    ratio,
    score,
    score_each,
)
from hmmtag.model.words.entity_names import hash_names
from hmmtag.support.arrays import BoolArray, IntArray
from hmmtag.tags.schemes import PREFIXES, detect_scheme, span_edges, split_tag
from hmmtag.text.tokens import Tokens

_ENOUGH_SPANS = 10


class EntitySpans(NamedTuple):
    """A batch's entities, in order."""

    starts: IntArray
    lasts: IntArray  # inclusive
    types: list[str]


def scheme_of(tags: Tokens, gold_scheme: str | None = None) -> str:
    """Name the scheme that the tags are written in. For predictions, give the gold's too."""
    first, _, _ = span_edges(tags)
    openers = np.bincount(tags.ids[first], minlength=len(tags.types))
    scheme = detect_scheme(tags.types, zip(tags.types, openers.tolist(), strict=True))
    if scheme == "iob1" and gold_scheme == "iob2" and openers.sum() < _ENOUGH_SPANS:
        return "iob2"  # So few spans that open with I- are likelier to be mistakes.
    return scheme


def read_spans(tags: Tokens, strict_scheme: str | None) -> EntitySpans:
    """Find spans as conlleval does. Given a scheme, keep only those that are well formed in it."""
    first, last, touches = span_edges(tags)
    starts, lasts = np.flatnonzero(first), np.flatnonzero(last)
    prefixes, types = np.array([split_tag(tag) for tag in tags.types], object).T
    if strict_scheme:
        opening, closing = prefixes[tags.ids[starts]], prefixes[tags.ids[lasts]]
        if strict_scheme == "iob1":
            is_legal = (opening == "I") | ((opening == "B") & touches[starts])
        else:
            expected = PREFIXES[strict_scheme]
            has_both_ends = (opening == expected.first) & (closing == expected.last)
            is_legal = np.where(starts == lasts, opening == expected.only, has_both_ends)
        starts, lasts = starts[is_legal], lasts[is_legal]
    return EntitySpans(starts, lasts, types[tags.ids[starts]].tolist())


class Fates(NamedTuple):
    """What each of some spans has on the other side. Each line implies the ones below it."""

    is_correct: BoolArray  # a span with the same words and type
    has_same_words: BoolArray
    overlaps: BoolArray


def match_spans(spans: EntitySpans, others: EntitySpans) -> Fates:
    # Spans do not nest, so the only candidate is the first other that does not end too early.
    # One more that starts past the end stands in where there is none.
    nearest = np.searchsorted(others.lasts, spans.starts)
    beyond = np.iinfo(np.int64).max
    starts = np.append(others.starts, beyond)[nearest]
    lasts = np.append(others.lasts, beyond)[nearest]
    types = np.array([*others.types, ""], object)[nearest]
    has_same_words = (starts == spans.starts) & (lasts == spans.lasts)
    is_correct = has_same_words & (types == np.array(spans.types, object))
    return Fates(is_correct, has_same_words, overlaps=starts <= spans.lasts)


class EntityCounter:
    """Running counts of the gold's entities, and of those that a tagger found."""

    def __init__(self, trained_on: IntArray | None) -> None:
        self.trained_on = trained_on  # the hashes of the entities in training, if known
        self.gold: Counter[str] = Counter()  # by type, as are the next two
        self.found: Counter[str] = Counter()
        self.correct: Counter[str] = Counter()
        self.missed = self.spurious = self.wrong_type = self.wrong_boundary = 0
        self.known = self.known_correct = 0

    def add(self, words: Tokens, gold: EntitySpans, found: EntitySpans) -> None:
        fates = match_spans(gold, found)
        self.gold.update(gold.types)
        self.found.update(found.types)
        self.correct.update(compress(gold.types, fates.is_correct.tolist()))
        self.missed += _count(~fates.overlaps)
        self.wrong_boundary += _count(fates.overlaps & ~fates.has_same_words)
        self.wrong_type += _count(fates.has_same_words & ~fates.is_correct)
        self.spurious += _count(~match_spans(found, gold).overlaps)
        if self.trained_on is not None:
            is_known = np.isin(hash_names(words, gold.starts, gold.lasts), self.trained_on)
            self.known += _count(is_known)
            self.known_correct += _count(is_known & fates.is_correct)

    def scores(self, sentences: Histogram) -> Entities:
        gold, correct = self.gold.total(), self.correct.total()
        return Entities(
            **vars(score(gold, self.found.total(), correct)),
            f1_interval=bootstrap_interval(sentences),
            per_type=score_each(self.gold, self.found, self.correct),
            errors=EntityErrors(self.missed, self.spurious, self.wrong_type, self.wrong_boundary),
        )

    def recall(self) -> EntityRecall | None:
        if self.trained_on is None:
            return None
        unknown = self.gold.total() - self.known
        unknown_correct = self.correct.total() - self.known_correct
        return EntityRecall(
            _recall(self.known, self.known_correct), _recall(unknown, unknown_correct)
        )


def _count(flags: BoolArray) -> int:
    return int(np.count_nonzero(flags))


def _recall(gold: int, correct: int) -> Recall:
    return Recall(gold, correct, ratio(correct, gold))
