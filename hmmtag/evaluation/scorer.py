"""Running counts over batches of sentences. They grow with the tag set, not with the corpus."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.errors import CorpusError, OptionError
from hmmtag.evaluation.entities import EntityCounter, match_spans, read_spans, scheme_of
from hmmtag.evaluation.resampling import Histogram
from hmmtag.evaluation.scores import Example
from hmmtag.support.arrays import IntArray, bounds_of
from hmmtag.support.limits import MAX_TAGS
from hmmtag.tags import notations
from hmmtag.tags.levels import cut_levels
from hmmtag.tags.schemes import SCHEMES, are_entity_tags, convert, split_tag
from hmmtag.text.tokens import Tokens, join_tokens

Frequency: TypeAlias = Callable[[list[str]], IntArray]

BAND_STARTS = (0, 1, 2, 6, 21, 101, 1001)  # times seen in training
GOLD = 0  # In a list of sides, the gold's tags come first, then the tagger's, then any rival's.
_CONTEXT = 40  # words kept on each side of a mistake


class TaggedBatch(NamedTuple):
    """A batch of the gold, with the tags that a tagger gave it and then those of any rival."""

    gold: Batch
    outputs: Sequence[Tokens]


@dataclass(frozen=True)
class ScoreOptions:
    """How to score, as the user asked."""

    rare: int = 5  # A word is rare if training had it at most so often.
    strict: bool = False  # Refuse spans that are ill formed in the scheme they were written in.
    tag_level: int | None = None
    scheme: str | None = None  # in which entity tags are compared; None is the gold's own
    errors: int = 0  # the number of mistakes to give examples of
    inputs: Sequence[str] = ()  # the gold's files and folders; without them, each file is an input
    only: frozenset[str] | None = None  # the entity types to score; the others count as O

    def __post_init__(self) -> None:
        if self.scheme is not None and self.scheme not in SCHEMES:
            hint = f"choose from {', '.join(SCHEMES)}."
            raise OptionError(f'unknown scheme "{self.scheme}"', hint)
        if self.rare < 0 or self.errors < 0:
            raise OptionError("rare and errors must be 0 or more")


def chosen_types(only: str | Iterable[str] | None) -> frozenset[str] | None:
    """Read `only`: a list of entity types, or one string with commas between them."""
    if only is None:
        return None
    names = only.split(",") if isinstance(only, str) else only
    if isinstance(names, Iterable):
        names = list(names)
        if all(isinstance(name, str) for name in names) and any(map(str.strip, names)):
            return frozenset(filter(None, map(str.strip, names)))
    raise OptionError(f"only cannot be {only!r:.60}", "give entity types, such as PER,LOC.")


@dataclass(frozen=True)
class ModelFacts:
    """What scoring needs to know of a model. The defaults are for a file of predictions."""

    frequency: Frequency | None = None  # gives the training counts of a list of words
    entities: IntArray | None = None  # the hashes of the entities in training
    entity_tags: Collection[str] = ()  # as it spells them, if that is not the standard way
    has_plain_tags: bool = False  # It takes none of its tags to mark an entity.
    induced: bool = False


class Cell(NamedTuple):
    """The tokens that no score tells apart."""

    gold: str
    predicted: str
    band: int  # of training frequency
    is_rare: bool


@dataclass
class InputCounts:
    """The counts of one file or folder. The sums are those that `resampling` describes."""

    accuracy: IntArray = field(default_factory=lambda: np.zeros(2, np.int64))
    f1: IntArray = field(default_factory=lambda: np.zeros(2, np.int64))
    states: Counter[tuple[str, str]] = field(default_factory=Counter)  # gold tag, induced state


class ScoreKeeper:
    def __init__(self, options: ScoreOptions, model: ModelFacts) -> None:
        self.options = options
        self.model = model
        self.cells: Counter[Cell] = Counter()
        self.examples: dict[tuple[str, str], Example] = {}  # by gold and predicted tag
        self.accuracy: Histogram = Counter()  # correct tokens, tokens
        self.f1: Histogram = Counter()  # 2 × correct spans, gold + found spans
        self.entities = EntityCounter(model.entities)
        self.inputs: dict[str | None, InputCounts] = defaultdict(InputCounts)
        self.gold_tags: Counter[str] = Counter()  # as written
        self.may_mark_spans = not model.induced
        self.schemes: dict[int, str] = {}  # of each side that has marked a span
        self.types: set[str] = set()  # of entities, that the gold has or a system could give

    @property
    def has_entities(self) -> bool:
        return self.may_mark_spans and bool(self.schemes)

    @property
    def token_scheme(self) -> str | None:
        """The scheme in which entity tags are compared, or None if they are compared as written."""
        if self.model.has_plain_tags and not self._is_gold_standard():
            return None
        return self.options.scheme or self.schemes.get(GOLD, "iob2")

    def add(self, batches: Sequence[TaggedBatch]) -> None:
        """Count some batches as one, so that many small files are read as one corpus."""
        words = join_tokens([batch.gold.words for batch in batches])
        sides = self._sides_of(batches)
        self._note_gold_tags(sides)
        # Each batch holds the sentences cuts[i]:cuts[i + 1].
        cuts = bounds_of([batch.gold.sentence_count for batch in batches])
        inputs = [self.inputs[self._input_of(batch.gold.path)] for batch in batches]

        if self.may_mark_spans:
            standard = [self._standardized(side) for side in sides]
            self._note_schemes(standard)
            standard = [self._chosen(side) for side in standard]
            f1 = self._add_spans(words, standard)
            for counts, sums in zip(inputs, np.add.reduceat(f1, cuts[:-1]), strict=True):
                counts.f1 += sums
            if self.token_scheme:
                sides = [convert(side, self.token_scheme) for side in standard]

        accuracy = self._add_sentences(sides)
        for counts, sums in zip(inputs, np.add.reduceat(accuracy, cuts[:-1]), strict=True):
            counts.accuracy += sums
        self._add_cells(words, sides[GOLD], sides[1])
        if self.model.induced:
            pairs = list(zip(sides[GOLD].flat(), sides[1].flat(), strict=True))
            starts, ends = words.bounds[cuts[:-1]], words.bounds[cuts[1:]]
            for counts, start, end in zip(inputs, starts, ends, strict=True):
                counts.states.update(pairs[start:end])
        if self.options.errors:
            self._add_examples([batch.gold for batch in batches], sides[GOLD], sides[1])

    def check_chosen_types(self) -> None:
        """A type that no side has is a slip of the pen, and would be scored as nothing at all."""
        if self.options.only is None:
            return
        if not self.has_entities:
            raise OptionError("the gold has no entity tags to choose from", "leave out --only.")
        for name in sorted(self.options.only - self.types):
            message = f"neither the gold nor the tagger has the entity type {name!r}"
            raise OptionError(message, f"give --only some of {', '.join(sorted(self.types))}.")

    def _sides_of(self, batches: Sequence[TaggedBatch]) -> list[Tokens]:
        rows = [[gold_tags_of(batch.gold), *batch.outputs] for batch in batches]
        sides = [join_tokens(parts) for parts in zip(*rows, strict=True)]
        if self.model.induced and len(sides) > 2:
            raise OptionError("induced states cannot be compared with another model")
        level = self.options.tag_level
        if level is None:
            return sides
        if self.model.induced:  # The name of a state has no levels.
            return [cut_levels(sides[GOLD], level), sides[1]]
        return [cut_levels(side, level) for side in sides]

    def _note_gold_tags(self, sides: list[Tokens]) -> None:
        """Count the gold's tags, and see whether all of them so far can mark entities."""
        has_new_tags = not self.gold_tags.keys() >= set(sides[GOLD].types)
        self.gold_tags.update(count_tags(sides[GOLD]))
        if len(self.gold_tags) > MAX_TAGS or len(sides[1].types) > MAX_TAGS:
            raise CorpusError(
                f"more than {MAX_TAGS:,} different tags, which is the limit",
                "if these are words, choose the column of the tags with --column.",
            )
        if self.may_mark_spans and has_new_tags:
            are_the_models = self.gold_tags.keys() <= {"O", *self.model.entity_tags}
            self.may_mark_spans = are_the_models or notations.marks_entities(self.gold_tags)

    def _is_gold_standard(self) -> bool:
        return self.gold_tags.keys() == {"O"} or are_entity_tags(self.gold_tags)

    def _standardized(self, side: Tokens) -> Tokens:
        # Beside standard tags, a stray tag such as UNK is a mistake, and not an entity type.
        if self._is_gold_standard() and not notations.marks_entities(count_tags(side)):
            return side
        return notations.standardize(side)

    def _input_of(self, path: str | None) -> str | None:
        if path is None or path in self.options.inputs:
            return path
        folders = [name for name in self.options.inputs if PurePath(path).is_relative_to(name)]
        return folders[0] if folders else path

    def _note_schemes(self, sides: list[Tokens]) -> None:
        """Settle a side's scheme on the first batch in which it marks a span."""
        for number, side in enumerate(sides):
            self.types.update(filter(None, (split_tag(tag)[1] for tag in side.types)))
            if number not in self.schemes and any(are_entity_tags([tag]) for tag in side.types):
                self.schemes[number] = scheme_of(side, self.schemes.get(GOLD))

    def _chosen(self, side: Tokens) -> Tokens:
        """Turn the entities of the types that are not scored into O."""
        if self.options.only is None:
            return side
        kept = {"", *self.options.only}
        return side.renamed([tag if split_tag(tag)[1] in kept else "O" for tag in side.types])

    def _add_spans(self, words: Tokens, sides: list[Tokens]) -> IntArray:
        """Count entities. Return the tagger's two sums for F1 in each sentence."""
        gold, *outputs = (
            read_spans(side, self.schemes.get(number) if self.options.strict else None)
            for number, side in enumerate(sides)
        )
        self.entities.add(words, gold, outputs[0])
        columns = []
        for found in outputs:
            correct = found.starts[match_spans(found, gold).is_correct]
            both = _per_sentence(gold.starts, words) + _per_sentence(found.starts, words)
            columns += [2 * _per_sentence(correct, words), both]
        table = np.column_stack(columns)
        self.f1.update(map(tuple, table.tolist()))
        return table[:, :2]

    def _add_sentences(self, sides: list[Tokens]) -> IntArray:
        """Count sentences by their scores. Return the correct tokens and the length of each."""
        gold, *outputs = sides
        columns = []
        for output in outputs:
            columns += [_per_sentence(_agreements(gold, output), gold), np.diff(gold.bounds)]
        table = np.column_stack(columns)
        self.accuracy.update(map(tuple, table.tolist()))
        return table[:, :2]

    def _add_cells(self, words: Tokens, gold: Tokens, predicted: Tokens) -> None:
        seen = np.zeros(len(gold.ids), np.int64)
        if self.model.frequency:
            seen = self.model.frequency(list(words.types))[words.ids]
        bands = np.searchsorted(BAND_STARTS, seen, "right") - 1
        # Give each token the number of its cell, count the numbers, and turn them back into cells.
        shape = len(gold.types), len(predicted.types), len(BAND_STARTS), 2
        fields = gold.ids, predicted.ids, bands, seen <= self.options.rare
        numbers, counts = np.unique(np.ravel_multi_index(fields, shape), return_counts=True)
        cells = np.column_stack([*np.unravel_index(numbers, shape), counts])
        for tag, output, band, is_rare, count in cells.tolist():
            self.cells[Cell(gold.types[tag], predicted.types[output], band, bool(is_rare))] += count

    def _add_examples(self, batches: list[Batch], gold: Tokens, predicted: Tokens) -> None:
        """Keep the first place at which each pair of tags is seen."""
        pairs = gold.ids.astype(np.int64) * len(predicted.types) + predicted.ids
        _, firsts = np.unique(pairs, return_index=True)
        starts = bounds_of([batch.token_count for batch in batches])
        for at in firsts.tolist():
            pair = gold.types[gold.ids[at]], predicted.types[predicted.ids[at]]
            if pair not in self.examples:
                number = int(np.searchsorted(starts, at, "right")) - 1
                self.examples[pair] = _example(batches[number], at - int(starts[number]))


def gold_tags_of(batch: Batch) -> Tokens:
    if batch.tags is None:
        hint = "name the format with --format, or the column of the tags with --column."
        raise CorpusError("no gold tags to score against", hint, batch.path, _line_of(batch, 0))
    return batch.tags


def count_tags(tags: Tokens) -> Counter[str]:
    counts = np.bincount(tags.ids, minlength=len(tags.types)).tolist()
    return Counter({tag: count for tag, count in zip(tags.types, counts, strict=True) if count})


def _line_of(batch: Batch, token: int) -> int | None:
    return int(batch.lines[token]) or None


def _example(batch: Batch, token: int) -> Example:
    types, ids, bounds = batch.words
    sentence = np.searchsorted(bounds, token, "right") - 1
    start = max(int(bounds[sentence]), token - _CONTEXT)
    end = min(int(bounds[sentence + 1]), token + _CONTEXT + 1)
    words = [types[i] for i in ids[start:end].tolist()]
    return Example(words, token - start, batch.path, _line_of(batch, token))


def _agreements(gold: Tokens, predicted: Tokens) -> IntArray:
    """Return the positions at which the tags are the same."""
    numbers = {tag: i for i, tag in enumerate(gold.types)}
    as_gold = np.array([numbers.get(tag, -1) for tag in predicted.types])
    return np.flatnonzero(as_gold[predicted.ids] == gold.ids)


def _per_sentence(positions: IntArray, tokens: Tokens) -> IntArray:
    """Count the sorted positions that fall in each sentence."""
    return np.diff(np.searchsorted(positions, tokens.bounds))
