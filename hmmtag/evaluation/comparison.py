"""Score several systems on several gold inputs, and test each against the first."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.batch import Batch, SentenceStream, as_batches
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.corpus.reader import read_batches
from hmmtag.corpus.sentence import Tagged
from hmmtag.errors import CorpusError, warn
from hmmtag.evaluation.by_offsets import side_by_side
from hmmtag.evaluation.evaluate import reading_of_predictions, report_on, tag_gold
from hmmtag.evaluation.leaks import warn_if_copy_of_gold, warn_if_own_output
from hmmtag.evaluation.report import BATCH_TOKENS, Report
from hmmtag.evaluation.scorer import ScoreOptions, TaggedBatch, gold_tags_of
from hmmtag.support.progress import counting
from hmmtag.tagger import Tagger, model_of, reading_for, with_columns_for


class System(NamedTuple):
    name: str
    tagger: Tagger | None  # None if `name` is a file of predictions


@dataclass(frozen=True)
class Result:
    system: str
    gold: str
    metric: str  # "accuracy", "f1" or "many_to_one"
    score: float
    interval: tuple[float, float] | None  # 95%
    p_value: float | None  # against the first system on the same gold


class _Run(NamedTuple):
    """A system's tags for one gold input."""

    name: str
    system: Tagger | Tagged
    batches: list[TaggedBatch]

    @property
    def is_induced(self) -> bool:
        return isinstance(self.system, Tagger) and not model_of(self.system).has_named_tags


def compare_systems(
    golds: Sequence[str], systems: Sequence[System], reading: ReadOptions, options: ScoreOptions
) -> list[Result]:
    """Score each model on every gold, and each file of predictions on those that it fits."""
    comparer = _Comparer(systems, reading, options)
    results = [result for gold in golds for result in comparer.score(gold)]
    for name, errors in comparer.misfits.items():
        if not any(result.system == name for result in results):
            raise _fits_nothing(errors, len(golds))
    return results


def _fits_nothing(errors: list[CorpusError], gold_count: int) -> CorpusError:
    closest = max(errors, key=lambda error: error.line or 0)
    if gold_count == 1:
        return closest
    message = f"these predictions fit none of the gold files; with the closest, {closest.message}"
    return CorpusError(message, closest.hint, closest.path, closest.line)


class _Comparer:
    def __init__(self, systems: Sequence[System], reading: ReadOptions, options: ScoreOptions):
        self.systems = systems
        self.reading = reading
        self.options = options
        self.predictions = _Files("predicted")
        self.misfits: dict[str, list[CorpusError]] = {}  # why a file does not fit each gold

    def score(self, gold: str) -> Iterator[Result]:
        options = replace(self.options, inputs=(gold,))
        first = None
        for run in self._runs(gold):
            first = first or run
            report = report_on(run.system, _beside(run, first, gold), options)
            if isinstance(run.system, Tagger):
                warn_if_own_output(report, run.system, (gold,))
            else:
                warn_if_copy_of_gold(report, run.name)
            yield _result(run.name, gold, report)

    def _runs(self, gold: str) -> Iterator[_Run]:
        files = _Files("gold")
        # A model reads the column that it learnt from. Predictions follow the first model.
        taggers = [system.tagger for system in self.systems if system.tagger]
        for name, tagger in self.systems:
            reading = self.reading
            if taggers:
                reading = reading_for(tagger or taggers[0], reading)
            reading = with_columns_for(taggers if _is_pipe(gold) else [tagger], reading)
            batches = files.read(gold, reading)
            if tagger:
                yield _Run(name, tagger, _tag_all(tagger, batches))
                continue
            predicted = self.predictions.read(name, reading_of_predictions(reading, batches[0]))
            stream = SentenceStream(iter(predicted))
            try:
                aligned = list(tag_gold(stream, batches))
            except CorpusError as error:
                self.misfits.setdefault(name, []).append(error)
            else:
                yield _Run(name, stream, aligned)


class _Files:
    """Holds inputs in memory, so that each is read once for each way of reading it."""

    def __init__(self, purpose: Purpose) -> None:
        self.purpose: Purpose = purpose
        self.held: list[tuple[str, ReadOptions, list[Batch]]] = []

    def read(self, path: str, reading: ReadOptions) -> list[Batch]:
        is_pipe = _is_pipe(path)
        for held_path, held_reading, batches in self.held:
            # Each model splits annotated text anew, so only a tag map makes it read differently.
            has_same_map = held_reading.default_tag_map == reading.default_tag_map
            has_same_spans = has_same_map and all(batch.passages for batch in batches)
            if held_path == path and (is_pipe or held_reading == reading or has_same_spans):
                return batches
        stream = SentenceStream(read_batches(path, reading, self.purpose))
        batches = []
        with counting("Reading", "tokens") as add_progress:
            for batch in as_batches(stream, BATCH_TOKENS):
                batches.append(batch)
                add_progress(batch.token_count)
        self.held.append((path, reading, batches))
        return batches


def _is_pipe(path: str) -> bool:
    """Say whether an input can be read only once."""
    return not (os.path.isfile(path) or os.path.isdir(path))


def _tag_all(tagger: Tagger, gold: list[Batch]) -> list[TaggedBatch]:
    tagged = []
    with counting("Tagging", "tokens") as add_progress:
        for batch in tag_gold(tagger, gold):
            tagged.append(batch)
            add_progress(batch.gold.token_count)
    return tagged


def _beside(run: _Run, first: _Run, gold: str) -> list[TaggedBatch]:
    """Add the first system's tags as the rival's, where the two can be compared."""
    if run is first or run.is_induced or first.is_induced:
        return run.batches
    paired = [batch for batch in map(_paired, run.batches, first.batches) if batch]
    if len(paired) < len(run.batches):
        warn(
            f"{gold}: {run.name} and {first.name} read different gold tags, so their scores cannot "
            "be compared; give --column"
        )
        return run.batches
    return paired


def _paired(ours: TaggedBatch, theirs: TaggedBatch) -> TaggedBatch | None:
    """Return one batch with the tags of both, or None if their gold differs."""
    if ours.gold.passages and theirs.gold.passages:
        return side_by_side(ours, theirs)
    if not _have_same_tags(ours.gold, theirs.gold):
        return None
    return TaggedBatch(ours.gold, [*ours.outputs, *theirs.outputs])


def _have_same_tags(ours: Batch, theirs: Batch) -> bool:
    if ours is theirs:
        return True
    same_sentences = np.array_equal(ours.words.bounds, theirs.words.bounds)
    return same_sentences and gold_tags_of(ours).flat() == gold_tags_of(theirs).flat()


def _result(system: str, gold: str, report: Report) -> Result:
    p_value = report.against.p_value if report.against else None
    if report.entities:
        return Result(system, gold, "f1", report.headline, report.entities.f1_interval, p_value)
    metric = "many_to_one" if report.mapping else "accuracy"
    return Result(system, gold, metric, report.accuracy, report.accuracy_interval, p_value)
