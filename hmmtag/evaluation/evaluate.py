"""Score a tagger, or another tagger's output, against gold tags."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from hmmtag.combination import Combination
from hmmtag.corpus.batch import Batch, as_batches
from hmmtag.corpus.checks import is_foreign, warn_if_foreign
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.sentence import Source, Tagged, in_batches
from hmmtag.decoding import Decoding
from hmmtag.errors import OptionError, warn
from hmmtag.evaluation.align import align
from hmmtag.evaluation.by_offsets import Page, with_own_tokens
from hmmtag.evaluation.placing import place_predictions
from hmmtag.evaluation.report import BATCH_TOKENS, Report, build_report, in_groups
from hmmtag.evaluation.scorer import (
    ModelFacts,
    ScoreOptions,
    TaggedBatch,
    chosen_types,
    count_tags,
    gold_tags_of,
)
from hmmtag.lineup import Lineup
from hmmtag.model.base import Model
from hmmtag.model.words.respelling import find_words
from hmmtag.support.arrays import IntArray
from hmmtag.tagger import Tagger, check_tagger, decoding_of, model_of
from hmmtag.tags.doubts import warn_if_uninformative
from hmmtag.tags.notations import marks_entities, standard_tag
from hmmtag.tags.schemes import are_entity_tags
from hmmtag.text.surroundings import with_surroundings
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens


def evaluate(
    tagger: Tagger | Tagged,
    gold: Tagged,
    *,
    rare: int = 5,
    strict: bool = False,
    scheme: str | None = None,
    tag_level: int | None = None,
    against: Tagger | None = None,
    errors: int = 0,
    only: str | Iterable[str] | None = None,
) -> Report:
    """Tag the gold's words and compare. `tagger` may also be sentences that are tagged already.

    A word is `rare` if training had it at most so often. `strict` refuses ill-formed entities.
    Entity tags are compared in `scheme`, by default IOB2. `against` tests whether another tagger
    differs significantly, and `errors` is the number of mistakes to give examples of. `only`
    names the entity types to score. Texts with spans are scored by their character offsets.
    """
    check_tagger("against", against)
    if isinstance(tagger, Combination):
        raise OptionError("several models have no one score", "evaluate each tagger by itself.")
    if isinstance(tagger, str | os.PathLike):
        check_tagger("the tagger", tagger)
    options = ScoreOptions(rare, strict, tag_level, scheme, errors, only=chosen_types(only))
    return score_system(tagger, gold, options, against)


def score_system(
    system: Tagger | Tagged, gold: Tagged, options: ScoreOptions, rival: Tagger | None = None
) -> Report:
    """Score a tagger or its output, and test the difference from a rival."""
    if rival and not model_of(rival).has_named_tags and isinstance(system, Tagger):
        raise OptionError("induced states cannot be compared with another model")
    batches = tag_gold(system, as_batches(gold, BATCH_TOKENS))
    if rival:
        batches = _with_output_of(rival, batches)
    return report_on(system, batches, options)


def tag_gold(system: Tagger | Tagged, gold: Iterable[Batch]) -> Iterator[TaggedBatch]:
    """Yield each batch of the gold with the tags that a system gives it."""
    if isinstance(system, Tagger):
        return _with_output_of(system, (TaggedBatch(batch, []) for batch in gold))
    return _with_predictions(as_batches(system, BATCH_TOKENS), gold)


def report_on(
    system: Tagger | Tagged, batches: Iterable[TaggedBatch], options: ScoreOptions
) -> Report:
    """Score the batches that a system has tagged."""
    if isinstance(system, Tagger):
        decoding = decoding_of(system)
        facts = _facts_of(model_of(system))
        if options.scheme or decoding.rules:
            facts = replace(facts, has_plain_tags=False)
        options = replace(options, scheme=options.scheme or decoding.scheme or "iob2")
        settings = {name: value for name, value in system.settings.items() if name != "scheme"}
        settings |= {"decoder": decoding.decoder, "beam": decoding.path_beam}
        if decoding.beam_size is not None:
            settings["beam_size"] = decoding.beam_size
        if decoding.context != "sentence":
            settings["context"] = decoding.context
        if decoding.rules:
            settings |= {"rules": decoding.rules.names, "ignore_case": decoding.ignore_case}
    else:
        facts, settings = ModelFacts(), {}
        options = replace(options, scheme=options.scheme or "iob2")
    report = build_report(batches, options, facts, settings)
    warn_if_uninformative(report.confusion, options.inputs[0] if len(options.inputs) == 1 else None)
    return report


def reading_of_predictions(reading: ReadOptions, gold: Batch) -> ReadOptions:
    """Read predictions from the column that the gold turns out to use, given its first batch."""
    column = gold.source.column if gold.source else None
    tags = count_tags(gold_tags_of(gold))
    if column is None and (tags.keys() == {"O"} or marks_entities(tags)):
        column = "ner"
    return replace(reading, default_column=column)


def _facts_of(model: Model) -> ModelFacts:
    return ModelFacts(
        frequency=partial(_frequency, model),
        entities=model.vocabulary.entities,
        entity_tags=set((model.settings.notation or {}).values()),
        has_plain_tags=not are_entity_tags(model.tags),
        induced=not model.has_named_tags,
    )


def _frequency(model: Model, words: list[str]) -> IntArray:
    spelled, numbers = find_words(Tokens.from_lists([words]), model.vocabulary, model.settings)
    # EM gives fractions, and a word with any count at all is known. The last 0 is for number -1.
    counts = np.append(np.ceil(model.vocabulary.frequency - 1e-6), 0).astype(np.int64)
    frequency: IntArray = counts[numbers[spelled.ids]]
    return frequency


def _with_predictions(predicted: Iterable[Batch], gold: Iterable[Batch]) -> Iterator[TaggedBatch]:
    gold = iter(gold)
    first = next(gold, None)
    gold = chain([first] if first else [], gold)
    if first and first.passages:
        batches = place_predictions(gold, predicted)
    else:
        batches = (TaggedBatch(batch, [tags]) for batch, tags in align(gold, predicted))
    for number, group in enumerate(in_groups(map(_with_spaces_restored, batches))):
        if number == 0:
            _check_tag_set(group, {tag for batch in group for tag in batch.outputs[0].types})
        yield from group


def _with_spaces_restored(batch: TaggedBatch) -> TaggedBatch:
    """Where spaces part the tokens, `tag` writes a type such as "Job Title" with no-break ones."""
    [tags] = batch.outputs
    if "\xa0" not in "".join(tags.types) or "\xa0" in "".join(gold_tags_of(batch.gold).types):
        return batch
    return batch._replace(outputs=[tags.renamed([tag.replace("\xa0", " ") for tag in tags.types])])


def _with_output_of(tagger: Tagger, batches: Iterable[TaggedBatch]) -> Iterator[TaggedBatch]:
    """Add a tagger's output to those that each batch has."""
    decoding, impossible, cause = decoding_of(tagger), 0, ""
    lineup, conventions = Lineup([decoding]), decoding.model.vocabulary.conventions

    def text_to_tag(batch: TaggedBatch) -> Text:
        return Page(batch.gold).split_by(conventions) if batch.gold.passages else batch.gold.text

    if decoding.context == "document":
        work = with_surroundings(batches, text_to_tag)
    else:
        work = ((batch, text_to_tag(batch)) for batch in batches)
    groups = in_batches(work, BATCH_TOKENS, lambda item: item[0].gold.token_count)
    for number, group in enumerate(groups):
        if number == 0 and decoding.model.has_named_tags:
            lineup = _lineup_for([batch for batch, _ in group], decoding)
        for batch, text in group:
            tags, count = _tags_to_score(lineup, text)
            impossible += count
            if count and not cause:
                lines = None if batch.gold.passages else batch.gold.lines
                cause = lineup.missing_symbol(text, batch.gold.path, lines)
            if batch.gold.passages:
                yield with_own_tokens(batch, text, tags, has_entities=lineup.has_entities)
            else:
                yield TaggedBatch(batch.gold, [*batch.outputs, tags])
    lineup.warn_impossible(impossible, cause)


def _tags_to_score(lineup: Lineup, text: Text) -> tuple[Tokens, int]:
    """Return the tags of the last layer, and how many sentences have probability 0."""
    if lineup.is_one_model and lineup.decodings[0].model.emits_on_arcs:
        from hmmtag.evaluation.labelled_paths import tag_paths

        return tag_paths(lineup.decodings[0], text.words)
    tagging, impossible = lineup.tag(text)
    return tagging.layers[-1].tagging.tags if tagging.layers else tagging.tags, impossible


def _lineup_for(sample: Sequence[TaggedBatch], decoding: Decoding) -> Lineup:
    """Decide what to score, and check it against the start of the gold.

    Beside a model of plain tags, the rules' entities are scored if the gold has entities.
    """
    source = sample[0].gold.source
    if decoding.rules and not are_entity_tags(decoding.model.tags):
        gold = _count_gold(sample)
        if gold.keys() != {"O"} and not marks_entities(gold):
            warn("the gold has no entity tags, so --rules changes nothing")
            decoding = decoding._replace(rules=None, scheme=None)
    decoding = _for_scoring(decoding, source)
    lineup = Lineup([decoding])
    if decoding.rules:
        _check_tag_set(sample, lineup.entity_tags())
    else:
        _check_tag_set(sample, decoding.renamed(Tokens.from_lists([decoding.model.tags])).types)
    _check_column(source, decoding.model)
    return lineup


def _for_scoring(decoding: Decoding, gold: Source | None) -> Decoding:
    """Choose how the model spells its tags, so that they can be compared with the gold's."""
    if decoding.model.settings.notation and not decoding.rules:
        decoding = decoding._replace(scheme=None)  # as its corpus did
    elif decoding.output_scheme:
        # IOB1 cannot be told from ill-formed IOB2, which strict scoring refuses.
        decoding = decoding._replace(scheme="iob2")
    if gold and gold.tag_map:
        # Rename those of the model's tags that the gold's tag map has done away with.
        kept = set(gold.tag_map.values())
        tag_map = {old: new for old, new in gold.tag_map.items() if old not in kept}
        decoding = decoding._replace(tag_map=tag_map)
    return decoding


def _check_tag_set(sample: Sequence[TaggedBatch], tags: Iterable[str]) -> None:
    """Warn if a system's tags are not of the gold's kind."""
    tags, gold = list(tags), _count_gold(sample)
    if marks_entities(gold):  # The two may differ only in their notation.
        standard: Counter[str] = Counter()
        for tag, count in gold.items():
            standard[standard_tag(tag)] += count
        if not is_foreign(standard, map(standard_tag, tags)):
            return
    warn_if_foreign(gold, tags, sample[0].gold.path)


def _count_gold(sample: Sequence[TaggedBatch]) -> Counter[str]:
    gold: Counter[str] = Counter()
    for batch in sample:
        gold.update(count_tags(gold_tags_of(batch.gold)))
    return gold


def _check_column(gold: Source | None, model: Model) -> None:
    """Warn of the one wrong column whose tags are too like the right ones to show it."""
    column = model.settings.column
    if gold and not gold.tag_map and {column, gold.column} == {"upos", "upos+feats"}:
        warn(f"{gold.path}: read as {gold.column}, but the model's --column is {column}")
