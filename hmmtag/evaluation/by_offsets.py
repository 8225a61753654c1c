"""Score annotated text by character offsets, so that the gold spans never help the tokeniser.

A model splits and tags the raw text by itself. Its tokens are then cut wherever a span of any side
starts or ends, and every side is written again on those tokens. Two spans have the same tokens just
if they have the same offsets, so the usual scorer does the rest.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats import plain
from hmmtag.corpus.sentence import Passage
from hmmtag.evaluation.scorer import TaggedBatch, count_tags, gold_tags_of
from hmmtag.support.arrays import IntArray, bounds_of, row_of
from hmmtag.tags.notations import marks_entities, standardize
from hmmtag.tags.schemes import span_edges, split_tag
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer.conventions import Conventions


class Side(NamedTuple):
    """The gold's or a system's answer: span i is starts[i]:ends[i] of a page's block."""

    starts: IntArray
    ends: IntArray
    labels: list[str]
    label_ids: IntArray
    has_entities: bool = True  # Otherwise each token is a span, and the labels are plain tags.


class Split(NamedTuple):
    """One way to split a page's block."""

    starts: IntArray  # of each token
    ends: IntArray
    bounds: IntArray  # of the sentences, in tokens


class Page:
    """The raw text of a gold batch: each run of neighbouring passages, and a line feed after it."""

    def __init__(self, gold: Batch) -> None:
        assert gold.passages is not None
        self.gold = gold
        self.runs: list[Passage] = []  # Only their text, start and end are meant.
        run_of_sentence = []
        for passage in gold.passages:
            last = self.runs[-1] if self.runs else None
            if last and last.end == passage.start and last.text == passage.text:
                self.runs[-1] = last._replace(end=passage.end)
            else:
                self.runs.append(passage)
            run_of_sentence.append(len(self.runs) - 1)
        self.block = "".join(run.text[run.start : run.end] + "\n" for run in self.runs)
        self.bounds = bounds_of([run.end - run.start + 1 for run in self.runs])
        self.shifts = self.bounds[:-1] - np.array([run.start for run in self.runs], np.int64)
        shifts = self.shifts[run_of_sentence][row_of(gold.words.bounds)]
        starts = np.concatenate([passage.word_starts for passage in gold.passages])
        ends = np.concatenate([passage.word_ends for passage in gold.passages])
        self.split = Split(starts + shifts, ends + shifts, gold.words.bounds)

    def split_by(self, conventions: Conventions | None) -> Text:
        """Return the text as `tag` would give it to a model."""
        numbers = np.arange(len(self.runs))
        batch = plain.documents_as_batch(self.block, self.bounds, numbers, conventions=conventions)
        text = batch.text
        if self.runs[0].start > 0:  # Its first document began in the batch before.
            text = text._replace(document_starts=text.document_starts[1:])
        return text

    def side(self, tags: Tokens) -> Side:
        """Return the spans of some tags of the gold's own tokens."""
        return side_of(tags, self.split)


def side_of(tags: Tokens, split: Split, *, has_entities: bool = False) -> Side:
    """Without `has_entities`, the tags themselves show whether they mark any."""
    counts = count_tags(tags)
    if not (has_entities or counts.keys() <= {"O"} or marks_entities(counts)):
        return Side(split.starts, split.ends, list(tags.types), tags.ids, has_entities=False)
    tags = standardize(tags)
    is_first, is_last, _ = span_edges(tags)
    labels = [split_tag(tag)[1] for tag in tags.types]
    return Side(split.starts[is_first], split.ends[is_last], labels, tags.ids[is_first])


def with_own_tokens(
    batch: TaggedBatch, text: Text, tags: Tokens, *, has_entities: bool
) -> TaggedBatch:
    """Add the tags that a model gave its own `text`. The first system's tokens are kept."""
    page, split = Page(batch.gold), Split(*text.offsets(), text.words.bounds)
    added = side_of(tags, split, has_entities=has_entities)
    return with_sides(page, batch.outputs, [added], None if batch.outputs else split)


def side_by_side(ours: TaggedBatch, theirs: TaggedBatch) -> TaggedBatch | None:
    """Add another system's tags, which are on other tokens. Return None if its gold differs."""
    page, other = Page(ours.gold), Page(theirs.gold)
    golds = (_listed(one.side(gold_tags_of(one.gold))) for one in (page, other))
    if page.block != other.block or next(golds) != next(golds):
        return None
    return with_sides(page, ours.outputs, map(other.side, theirs.outputs))


def with_sides(
    page: Page, outputs: Sequence[Tokens], added: Iterable[Side], split: Split | None = None
) -> TaggedBatch:
    """Put the gold, its `outputs` and the `added` sides on the tokens of `split`, cut to fit."""
    sides = [*map(page.side, [gold_tags_of(page.gold), *outputs]), *added]
    split = _cut(split or page.split, [side for side in sides if side.has_entities])
    gold_tags, *tags = (_tags_on(split, side) for side in sides)
    return TaggedBatch(_as_batch(page, split, gold_tags), tags)


def _listed(side: Side) -> list[tuple[int, int, str]]:
    labels = [side.labels[i] for i in side.label_ids.tolist()]
    return list(zip(side.starts.tolist(), side.ends.tolist(), labels, strict=True))


def _cut(split: Split, sides: list[Side]) -> Split:
    """Cut tokens at the edges of spans, and join the sentences that a span runs across."""
    edges = [split.starts, split.ends]
    for side in sides:
        edges += [side.starts, side.ends]
    points = np.unique(np.concatenate(edges))
    token = np.searchsorted(split.starts, points[:-1], "right") - 1
    is_token = (token >= 0) & (points[:-1] < split.ends[token])  # and no space between two
    starts, ends = points[:-1][is_token], points[1:][is_token]

    openings = split.starts[split.bounds[:-1]]
    for side in sides:
        span = np.searchsorted(side.starts, openings) - 1  # the last that starts earlier
        openings = openings[np.append(side.ends, 0)[span] <= openings]
    return Split(starts, ends, np.append(np.searchsorted(starts, openings), len(starts)))


def _tags_on(split: Split, side: Side) -> Tokens:
    """Write a side's spans as IOB2 tags."""
    span = np.searchsorted(side.starts, split.starts, "right") - 1
    is_inside = split.starts < np.append(side.ends, 0)[span]
    label_ids = np.append(side.label_ids, 0)[span]
    if side.has_entities:
        names = [f"{prefix}-{label}" if label else "O" for label in side.labels for prefix in "BI"]
        goes_on = np.diff(span, prepend=-1) == 0
        ids = 2 * label_ids + goes_on
    else:
        names, ids = side.labels, label_ids
    ids = np.where(is_inside, ids, len(names)).astype(np.int32)
    names = [*names, "O"]
    return Tokens(names, ids, split.bounds).renamed(names)


def _as_batch(page: Page, split: Split, tags: Tokens) -> Batch:
    """Make a gold batch of new tokens. Its own page has the same block as `page`."""
    starts, ends, bounds = split.starts.tolist(), split.ends.tolist(), split.bounds.tolist()
    words = [page.block[start:end] for start, end in zip(starts, ends, strict=True)]
    runs = np.searchsorted(page.bounds, split.starts[split.bounds[:-1]], "right") - 1
    run_bounds, runs_around = page.bounds.tolist(), [-1, *runs.tolist(), -1]
    passages = []
    for number, (first, end) in enumerate(pairwise(bounds)):
        before, run, after = runs_around[number : number + 3]
        passage = Passage(
            text=page.block,
            start=starts[first] if before == run else run_bounds[run],
            end=starts[end] if after == run else run_bounds[run + 1] - 1,
            words=tuple(words[first:end]),
            word_starts=starts[first:end],
            word_ends=ends[first:end],
        )
        passages.append(passage)
    lines = page.gold.lines[np.searchsorted(page.split.starts, split.starts, "right") - 1]
    text = Text(Tokens.from_lists([words])._replace(bounds=split.bounds))
    return Batch(text, tags, lines, page.gold.source, passages=passages)
