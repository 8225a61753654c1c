"""Everything that training needs to know of a corpus. The counts of its parts add up to its own."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag import compat
from hmmtag.corpus.batch import Batch, as_batches
from hmmtag.errors import CorpusError
from hmmtag.model.words.entity_names import names_in, united
from hmmtag.support import progress
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray
from hmmtag.support.limits import MAX_TAGS
from hmmtag.tags import notations, schemes
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer.learning.evidence import SplitEvidence, gather_evidence

BATCH_TOKENS = 250_000
NONE = -1  # in place of a word or label: before the sentence, or not kept


class EventCounts(NamedTuple):
    """Distinct events in sorted order, and how often each was seen."""

    keys: IntArray  # int32 [fields, events]
    counts: FloatArray


if not TYPE_CHECKING:
    __getattr__ = compat.old_names(__name__)


def plain_number(count: float) -> float:
    """Return a whole count as an int, so that JSON shows it as one."""
    return int(count) if float(count).is_integer() else float(count)


def group(fields: Sequence[IntArray] | IntArray) -> tuple[IntArray, IntArray]:
    """Number the distinct events in sorted order. Event i is the ith value of every field.

    Return where each distinct event occurs (one place of it), and the number of every event.
    """
    key, size = np.zeros(len(fields[0]), np.int64), 1
    for field in fields:
        width = int(field.max(initial=0)) + 2  # from NONE up
        if size * width >= 2**63:
            distinct, key = np.unique(key, return_inverse=True)
            size = len(distinct)
        key = key * width + (field + 1)
        size *= width
    if size <= 8 * len(key):  # no need to sort
        present = np.zeros(size, bool)
        present[key] = True
        numbers = (np.cumsum(present, dtype=np.int64) - 1)[key]
    else:
        numbers = np.unique(key, return_inverse=True)[1]
    places = np.zeros(numbers.max(initial=-1) + 1, np.int64)
    places[numbers] = np.arange(len(numbers))
    return places, numbers


def tally(fields: Sequence[IntArray] | IntArray, weights: FloatArray | None = None) -> EventCounts:
    places, numbers = group(fields)
    keys = np.array([field[places] for field in fields], np.int32)
    return EventCounts(keys, np.bincount(numbers, weights, len(places)).astype(np.float64))


def tag_of(labels: IntArray) -> IntArray:
    """Take a label of `Counts` apart: its tag."""
    return labels >> 2


def opens_span(labels: IntArray) -> BoolArray:
    return (labels & 2).astype(bool)


def closes_span(labels: IntArray) -> BoolArray:
    return (labels & 1).astype(bool)


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """The counts of a tagged corpus. Add those of its shards with `+` or `sum`.

    The fields are private. A label is 4 × tag + 2 × (starts a span) + (ends a span), so that
    whether the tags are entity tags, and in which scheme, can wait until all shards are in.
    """

    words: list[str]  # sorted
    tags: list[str]  # sorted
    emissions: EventCounts  # word, label
    transitions: EventCounts  # label two back, word before, label before, word, label, is last
    column: str | None = None
    tag_map: Mapping[str, str] | None = None
    # The hashes of the spans. None if the labels mark only the spans of standard tags, as in the
    # counts of release 1.0.0 and of a plain model. Tags such as PER and O then stay plain.
    entities: IntArray | None = None
    word_column: str | None = None
    splitting: SplitEvidence | None = None  # of how the corpus split its text. 1.0.0 kept none.

    def __add__(self, other: "Counts") -> "Counts":
        if not isinstance(other, Counts):
            return NotImplemented
        words, tags = sorted({*self.words, *other.words}), sorted({*self.tags, *other.tags})
        check_tag_count(tags)
        a, b = renumber(self, words, tags), renumber(other, words, tags)
        source = self if self.words else other
        return replace(
            source,
            words=words,
            tags=tags,
            emissions=merged(a.emissions, b.emissions),
            transitions=merged(a.transitions, b.transitions),
            entities=united(self.entities, other.entities),
            splitting=_joint_evidence(self, other),
        )

    def __radd__(self, other: int) -> "Counts":
        return self if other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Counts):
            return NotImplemented
        ours, theirs = (*self.emissions, *self.transitions), (*other.emissions, *other.transitions)
        same_names = (self.words, self.tags) == (other.words, other.tags)
        return same_names and all(map(np.array_equal, ours, theirs))

    def tag_counts(self) -> dict[str, int]:
        totals = np.bincount(tag_of(self.emissions.keys[1]), self.emissions.counts)
        return dict(zip(self.tags, map(round, totals.tolist()), strict=True))

    def __repr__(self) -> str:
        tokens = self.emissions.counts.sum()
        return f"<Counts of {tokens:,.0f} tokens: {len(self.words):,} words, {len(self.tags)} tags>"


def _joint_evidence(first: Counts, second: Counts) -> SplitEvidence | None:
    """Evidence is weighed against the counts of all the words, so that of a part would mislead."""
    if not first.words:
        return second.splitting
    if not second.words:
        return first.splitting
    if first.splitting is None or second.splitting is None:
        return None
    return first.splitting + second.splitting


def has_entities(counts: Counts) -> bool:
    if counts.entities is None:
        return schemes.are_entity_tags(counts.tags)
    return notations.marks_entities(counts.tag_counts())


def commonest_tags(counts: Counts) -> list[str]:
    """Return each word's commonest tag. Of equals, the last in sorted order is taken."""
    word, label = counts.emissions.keys
    (word, tag), n = tally([word, tag_of(label)], counts.emissions.counts)
    by_count = np.lexsort((n, word))
    last_of_word = np.cumsum(np.bincount(word)) - 1
    return [counts.tags[number] for number in tag[by_count[last_of_word]].tolist()]


def merged(*parts: EventCounts) -> EventCounts:
    return tally(
        np.hstack([part.keys for part in parts]), np.hstack([part.counts for part in parts])
    )


def places_in(new: Sequence[str], old: Iterable[str]) -> IntArray:
    """Return the place in `new` of each item of `old`."""
    place = {item: i for i, item in enumerate(new)}
    return np.array([place[item] for item in old], np.int32)


def renumber(counts: Counts, words: list[str], tags: list[str]) -> Counts:
    """Number the same events by longer lists of words and tags."""
    word = np.append(places_in(words, counts.words), NONE)
    label = np.append(4 * places_in(tags, counts.tags)[:, None] + np.arange(4), NONE)

    def mapped(table: EventCounts, maps: list[IntArray]) -> EventCounts:
        keys = [new[field] for new, field in zip(maps, table.keys, strict=True)]
        return EventCounts(np.array(keys, np.int32), table.counts)

    emissions = mapped(counts.emissions, [word, label])
    transitions = mapped(counts.transitions, [label, word, label, word, label, np.arange(2)])
    return replace(counts, words=words, tags=tags, emissions=emissions, transitions=transitions)


def without_word_pairs(counts: Counts) -> Counts:
    """Forget which words made each transition: only the lexicalized kind asks."""
    keys = counts.transitions.keys.copy()
    keys[[1, 3]] = NONE
    return replace(counts, transitions=tally(keys, counts.transitions.counts))


def are_consistent(counts: Counts, word_pairs: bool) -> bool:
    """Say whether counts that a file gave can be trained on."""
    word, label = counts.emissions.keys
    earlier, word_before, before, this_word, this, is_last = counts.transitions.keys
    emitted = np.append(label, NONE)
    word_least = 0 if word_pairs else NONE
    return bool(
        counts.tags == sorted(set(counts.tags))
        and counts.words == sorted(counts.words)
        and np.array_equal(np.unique(word), np.arange(len(counts.words)))
        and np.array_equal(np.unique(tag_of(label)), np.arange(len(counts.tags)))
        and len(this)
        and min(counts.emissions.counts.min(), counts.transitions.counts.min()) > 0
        and np.isin([earlier, before], emitted).all()
        and np.isin(this, label).all()
        and np.isin(is_last, (0, 1)).all()
        and word_before.min() >= NONE
        and this_word.min() >= word_least
        and max(word_before.max(), this_word.max()) < len(counts.words)
    )


def check_tag_count(tags: Collection[str], path: str | None = None) -> None:
    if len(tags) > MAX_TAGS:
        message = f"more than the limit of {MAX_TAGS:,} different tags"
        raise CorpusError(message, "check that --column names the column of tags.", path)


def labels_of(tags: Tokens) -> tuple[IntArray, BoolArray, BoolArray]:
    """Return each token's label, and whether it could open a span and close one."""
    first, last = notations.possible_edges(tags)
    return 4 * tags.ids + np.where(first, 2, 0) + np.where(last, 1, 0), first, last


def _count_batch(batch: Batch) -> Counts:
    assert batch.tags is not None
    source = batch.source
    words, tags = batch.words.normalized().sorted(), batch.tags.sorted()
    check_tag_count(tags.types, source.path if source else None)
    labels, first, last = labels_of(tags)

    def before(values: IntArray) -> IntArray:
        shifted = np.roll(values, 1)
        shifted[words.bounds[:-1]] = NONE
        return shifted

    is_last = np.zeros(len(labels), np.int32)
    is_last[words.bounds[1:] - 1] = 1
    events = [before(before(labels)), before(words.ids), before(labels), words.ids, labels, is_last]
    counts = Counts(list(words.types), list(tags.types), tally([words.ids, labels]), tally(events))
    counts = replace(
        counts,
        entities=names_in(words, first, last),
        splitting=gather_evidence(words, batch.spacing),
    )
    if source is None:
        return counts
    return replace(
        counts, column=source.column, tag_map=source.tag_map, word_column=source.word_column
    )


def count_sentences(sentences: Iterable[object], *, word_pairs: bool = True) -> Counts:
    batches = as_batches(sentences, BATCH_TOKENS, mix_files=True)
    return count_batches(batches, word_pairs=word_pairs)


def count_batches(batches: Iterable[Batch], *, word_pairs: bool) -> Counts:
    # Like the digits of a binary counter, parts merge only with their equals. Adding each batch
    # to one total would take quadratic time while the vocabulary grows.
    parts: list[Counts] = []
    with progress.counting("Counting", "tokens") as count_tokens:
        for batch in batches:
            if not batch.token_count:
                continue
            part = _count_batch(batch)
            parts.append(part if word_pairs else without_word_pairs(part))
            while len(parts) > 1 and _size(parts[-2]) < 2 * _size(parts[-1]):
                parts[-2:] = [parts[-2] + parts[-1]]
            count_tokens(batch.token_count)
    if not parts:
        nothing = Tokens.from_lists([])
        return _count_batch(Batch(Text(nothing), nothing, np.zeros(0, np.int64)))
    return sum(parts[1:], parts[0])


def _size(counts: Counts) -> int:
    return len(counts.transitions.counts) + len(counts.emissions.counts)
