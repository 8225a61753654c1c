"""Score predicted tags against gold ones."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from hmmtag.corpus.sentence import in_batches
from hmmtag.errors import CorpusError
from hmmtag.evaluation import induced
from hmmtag.evaluation.attributes import score_attributes
from hmmtag.evaluation.resampling import bootstrap_interval, paired_test
from hmmtag.evaluation.scorer import (
    BAND_STARTS,
    Cell,
    InputCounts,
    ModelFacts,
    ScoreKeeper,
    ScoreOptions,
    TaggedBatch,
)
from hmmtag.evaluation.scores import (
    AttributeScores,
    Band,
    Comparison,
    Entities,
    EntityRecall,
    FileScore,
    Group,
    Mistake,
    Scores,
    ratio,
    score_each,
)
from hmmtag.support.progress import counting

BATCH_TOKENS = 30_000
# The keys that JSON has only where they apply.
_OPTIONAL = {
    "entities",
    "many_to_one",
    "one_to_one",
    "v_measure",
    "mapping",
    "errors",
    "against",
    "per_file",
    "per_attribute",
}


@dataclass(frozen=True)
class Report:
    """Everything that `eval` shows.

    An induced state counts as the tag that `mapping` gives it, except in `confusion`. That is
    known only at the end, so there is then no sentence accuracy and no interval.
    """

    sentences: int
    tokens: int
    accuracy: float
    accuracy_interval: tuple[float, float] | None  # 95%, by resampling sentences
    sentence_accuracy: float | None
    # These five need a model's training frequencies.
    known: Group | None
    unknown: Group | None
    rare: Group | None  # seen at most settings["rare"] times, or never
    common: Group | None
    by_frequency: list[Band] | None = field(repr=False)
    per_tag: dict[str, Scores] = field(repr=False)
    confusion: dict[str, dict[str, int]] = field(repr=False)  # gold → predicted → count
    settings: dict[str, Any]
    entities: Entities | None = None
    many_to_one: float | None = None
    one_to_one: float | None = None
    v_measure: float | None = None
    mapping: dict[str, str] | None = field(default=None, repr=False)  # state → commonest tag
    errors: list[Mistake] | None = field(default=None, repr=False)
    against: Comparison | None = None
    per_file: list[FileScore] | None = field(default=None, repr=False)  # if there are several
    entity_recall: EntityRecall | None = None  # if the model has a record of its entities
    # Of tags with Name=Value parts. "pos" is their part of speech.
    per_attribute: dict[str, AttributeScores] | None = field(default=None, repr=False)

    @property
    def headline(self) -> float:
        """The one figure to choose models by: entity F1 if there are entities, else accuracy."""
        if self.entities:
            return self.entities.f1 or 0.0
        return self.accuracy

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `eval --json` prints."""
        data = {
            key: _as_json(value)
            for key, value in asdict(self).items()
            if value is not None or key not in _OPTIONAL
        }
        if self.entities is None:
            del data["entity_recall"]
            for file in data.get("per_file", ()):
                del file["f1"]
        return data

    def confusions(self) -> list[tuple[str, str, int]]:
        """Return the gold tag, wrong prediction and count of each mistake, commonest first."""
        mapping = self.mapping or {}
        wrong = [
            (gold, predicted, count)
            for gold, row in self.confusion.items()
            for predicted, count in row.items()
            if mapping.get(predicted, predicted) != gold
        ]
        return sorted(wrong, key=lambda mistake: (-mistake[2], mistake))

    def most_confused(self) -> list[str]:
        """Return every tag, starting with the one most often missed or wrongly given."""
        wrong = {
            tag: (scores.gold - scores.correct) + (scores.found - scores.correct)
            for tag, scores in self.per_tag.items()
        }
        return sorted(wrong, key=lambda tag: -wrong[tag])


def build_report(
    batches: Iterable[TaggedBatch],
    options: ScoreOptions,
    model: ModelFacts,
    settings: Mapping[str, Any],
) -> Report:
    """Score the batches. `settings` are those of the model and decoder, for the record."""
    scorer = ScoreKeeper(options, model)
    with counting("Scoring", "tokens") as add_progress:
        for group in in_groups(batches):
            scorer.add(group)
            add_progress(sum(batch.gold.token_count for batch in group))
    if not scorer.cells:
        raise CorpusError("the gold has no sentences to score")
    scorer.check_chosen_types()
    if options.only is not None:
        settings = {**settings, "only": sorted(options.only)}
    report = _summarise(scorer, settings)
    if not options.errors:
        return report
    mistakes = [
        Mistake(gold, predicted, count, scorer.examples[gold, predicted])
        for gold, predicted, count in report.confusions()[: options.errors]
    ]
    return replace(report, errors=mistakes)


def in_groups(batches: Iterable[TaggedBatch]) -> Iterator[list[TaggedBatch]]:
    """Group the batches of small files, so that the first group is a fair sample of the tags."""
    return in_batches(batches, BATCH_TOKENS, lambda batch: batch.gold.token_count)


def _summarise(scorer: ScoreKeeper, settings: Mapping[str, Any]) -> Report:
    options, is_induced = scorer.options, scorer.model.induced
    confusion = _confusion(scorer.cells)
    state_scores = _score_states(confusion) if is_induced else {}
    mapping = state_scores.get("mapping", {})

    # From here on, an induced state counts as its commonest tag.
    cells: Counter[Cell] = Counter()
    for cell, count in scorer.cells.items():
        cells[cell._replace(predicted=mapping.get(cell.predicted, cell.predicted))] += count
    gold, found, correct = Counter[str](), Counter[str](), Counter[str]()
    pairs: Counter[tuple[str, str]] = Counter()
    for cell, count in cells.items():
        pairs[cell.gold, cell.predicted] += count
        gold[cell.gold] += count
        found[cell.predicted] += count
        if cell.gold == cell.predicted:
            correct[cell.gold] += count

    def group(belongs: Callable[[Cell], bool]) -> Group | None:
        return _group(cells, belongs) if scorer.model.frequency else None

    sentences = scorer.accuracy.total()
    perfect = sum(
        count for (right, length, *_), count in scorer.accuracy.items() if right == length
    )
    return Report(
        sentences=sentences,
        tokens=gold.total(),
        accuracy=correct.total() / gold.total(),
        accuracy_interval=None if is_induced else bootstrap_interval(scorer.accuracy),
        sentence_accuracy=None if is_induced else perfect / sentences,
        known=group(lambda cell: cell.band > 0),
        unknown=group(lambda cell: cell.band == 0),
        rare=group(lambda cell: cell.is_rare),
        common=group(lambda cell: not cell.is_rare),
        by_frequency=_bands(cells) if scorer.model.frequency else None,
        per_tag=score_each(gold, found, correct),
        confusion=confusion,
        settings={
            **settings,
            "rare": options.rare,
            "strict": options.strict,
            "tag_level": options.tag_level,
            "scheme": scorer.token_scheme if scorer.has_entities else None,
        },
        entities=scorer.entities.scores(scorer.f1) if scorer.has_entities else None,
        entity_recall=scorer.entities.recall() if scorer.has_entities else None,
        against=_compare_with_rival(scorer),
        per_file=_score_inputs(scorer, mapping),
        per_attribute=score_attributes(pairs),
        **state_scores,
    )


def _group(cells: Counter[Cell], belongs: Callable[[Cell], bool]) -> Group:
    members = {cell: count for cell, count in cells.items() if belongs(cell)}
    tokens = sum(members.values())
    correct = sum(count for cell, count in members.items() if cell.gold == cell.predicted)
    return Group(tokens, ratio(correct, tokens))


def _bands(cells: Counter[Cell]) -> list[Band]:
    def band(number: int) -> Band:
        group = _group(cells, lambda cell: cell.band == number)
        is_last = number == len(BAND_STARTS) - 1
        most = None if is_last else BAND_STARTS[number + 1] - 1
        return Band(group.tokens, group.accuracy, min=BAND_STARTS[number], max=most)

    return [band(number) for number in range(len(BAND_STARTS))]


def _confusion(cells: Counter[Cell]) -> dict[str, dict[str, int]]:
    confusion: dict[str, dict[str, int]] = {}
    for cell, count in sorted(cells.items()):
        row = confusion.setdefault(cell.gold, {})
        row[cell.predicted] = row.get(cell.predicted, 0) + count
    return confusion


def _score_states(confusion: dict[str, dict[str, int]]) -> dict[str, Any]:
    tags = list(confusion)
    states = sorted({state for row in confusion.values() for state in row})
    counts = np.array([[row.get(state, 0) for state in states] for row in confusion.values()])
    commonest_tags = [tags[number] for number in counts.argmax(axis=0)]
    return {
        "many_to_one": induced.many_to_one(counts),
        "one_to_one": induced.one_to_one(counts),
        "v_measure": induced.v_measure(counts),
        "mapping": dict(zip(states, commonest_tags, strict=True)),
    }


def _score_inputs(scorer: ScoreKeeper, mapping: Mapping[str, str]) -> list[FileScore] | None:
    def score_input(path: str | None, counts: InputCounts) -> FileScore:
        correct, tokens = counts.accuracy.tolist()
        if scorer.model.induced:
            correct = sum(n for (tag, state), n in counts.states.items() if mapping[state] == tag)
        f1 = ratio(*counts.f1.tolist()) if scorer.has_entities else None
        return FileScore(path, tokens, correct / tokens, f1)

    if len(scorer.inputs) < 2 and len(scorer.options.inputs) < 2:
        return None
    return [score_input(path, counts) for path, counts in scorer.inputs.items()]


def _compare_with_rival(scorer: ScoreKeeper) -> Comparison | None:
    has_rival = any(len(sums) > 2 for sums in scorer.accuracy)
    if not has_rival:
        return None
    if scorer.has_entities:
        return paired_test(scorer.f1, "f1")
    return paired_test(scorer.accuracy, "accuracy")


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)  # JSON has no infinity, and the setting of the beam may be one.
    return value
