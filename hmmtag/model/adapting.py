"""What `train --update` does alike for the kinds that go on from their weights.

A family calls `adaptation_to`, gives its new tags their first weights, and trains as usual.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import compress
from math import inf
from typing import Any, NamedTuple

import numpy as np

from hmmtag.corpus.checks import warn_if_foreign
from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import CorpusError, OptionError, warn
from hmmtag.model.base import Model, Training, family_of
from hmmtag.model.counts import Counts, check_tag_count, has_entities, places_in
from hmmtag.model.model_settings import Settings
from hmmtag.model.training_corpus import Corpus, read_corpus
from hmmtag.model.words.entity_names import united
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support import progress
from hmmtag.support.arrays import IntArray, table
from hmmtag.tags import notations, schemes
from hmmtag.text.tokens import Tokens

NEW_TAG_PENALTY = 3.0  # nats that a new tag starts behind the old tag whose weights it copies


class Adaptation(NamedTuple):
    """What the updated model learns from, and what it will record."""

    # Its tags are the old model's, under their old numbers, and then the new ones. It also marks
    # the old model's entities of the types that the user's corpus never uses.
    corpus: Corpus
    settings: Any  # of the model's family
    vocabulary: Vocabulary  # of the old corpus and the new
    # For each tag, the old tag whose weights it should start from. An old tag is its own.
    origins: IntArray


def adaptation_to(data: Training, model: Model, given: Mapping[str, Any]) -> Adaptation:
    """Read a corpus for a model to go on learning from. `given` holds the user's options."""
    settings = _settings_with(model.settings, given)
    corpus = read_corpus(data.corpus, settings, word_pairs=False)
    _check_same_task(corpus.counts, model)
    settings = _settings_after(corpus, settings, model)

    tags = list(dict.fromkeys([*model.tags, *corpus.tags.types]))
    check_tag_count({_type_of(tag) for tag in tags})
    words = corpus.words
    gold = Tokens(tags, places_in(tags, corpus.tags.types)[corpus.tags.ids], words.bounds)
    with progress.working("Tagging with the old model"):
        states = model.best_paths(corpus.text, None, inf).states
    guessed = Tokens(tags, model.state_tags[states], words.bounds)

    origins = _origins(gold, guessed, model)
    if settings.scheme:
        kept = _types_in(model.tags) - _types_in(corpus.tags.types)
        gold = _with_guessed_entities(gold, guessed, kept, settings)
        _note_kept_types(kept)
    vocabulary = _joint_vocabulary(model.vocabulary, corpus.counts)
    return Adaptation(corpus._replace(tags=gold), settings, vocabulary, origins)


def _settings_with(old: Settings, given: Mapping[str, Any]) -> Settings:
    changes = dict(given)
    if changes.pop("kind", old.kind) != old.kind:
        hint = "leave out --kind, or train a new model on all the data."
        raise OptionError(f"an update keeps the model's kind, which is {old.kind}", hint)
    settings = family_of(old.kind).make_settings(old.kind, old.of_kind() | changes)
    return replace(settings, **old.shared())


def _check_same_task(counts: Counts, model: Model) -> None:
    """Entity tags and plain tags cannot share a model."""
    spellings = (model.settings.notation or {}).values()
    marks_entities = has_entities(counts) or set(counts.tags) <= {"O", *spellings}
    examples = quote(" ".join(counts.tags[:5]))
    hint = "check --column, or train a new model without --update."
    if model.settings.scheme:
        if not marks_entities:
            raise CorpusError(
                f"the model finds entities, but these tags mark none: {examples}", hint
            )
    elif has_entities(counts):
        raise CorpusError(f"these tags mark entities, but the model finds none: {examples}", hint)
    else:
        warn_if_foreign(counts.tag_counts(), model.tags, None)


def _settings_after(corpus: Corpus, settings: Settings, model: Model) -> Settings:
    """The updated model reads and writes tags as the new corpus has them."""
    counts = corpus.counts
    if counts.column is not None:
        settings = replace(
            settings, column=counts.column, word_column=counts.word_column, tag_map=counts.tag_map
        )
    if _types_in(corpus.tags.types) and settings.scheme:
        notation = notations.notation_of(counts.tags, more_types=_types_in(model.tags))
        settings = replace(settings, scheme=corpus.scheme, notation=notation or None)
    return settings


def _type_of(tag: str) -> str:
    """Return an entity tag's type, and any other tag as it is."""
    return schemes.split_tag(tag)[1] or tag


def _types_in(tags: Iterable[str]) -> set[str]:
    return {schemes.split_tag(tag)[1] for tag in tags} - {""}


def _origins(gold: Tokens, guessed: Tokens, model: Model) -> IntArray:
    """A new type starts from the old type that the model most often gives its words."""
    types = Tokens.from_lists([[_type_of(tag) for tag in gold.types]])
    size = len(types.types)
    confusions = table(
        types.ids[gold.ids], types.ids[guessed.ids], np.ones(len(gold.ids)), size, size
    )
    numbers = {tag: number for number, tag in enumerate(model.tags)}
    origins = np.arange(len(gold.types))
    for number in range(len(model.tags), len(gold.types)):
        prefix = schemes.split_tag(gold.types[number])[0]
        likeliest = types.types[confusions[types.ids[number]].argmax()]
        choices = [f"{prefix}-{likeliest}", likeliest, "O", model.tags[0]]
        origins[number] = next(numbers[tag] for tag in choices if tag in numbers)
    return origins


def _with_guessed_entities(
    gold: Tokens, guessed: Tokens, types: set[str], settings: Settings
) -> Tokens:
    """Add the guessed entities of some types, where they overlap none of the corpus's own.

    A corpus that marks only its own types says O for all others, and a model would forget them.
    """
    ids = gold.ids.copy()
    is_marked = np.array([tag != "O" for tag in gold.types])[gold.ids]
    may_touch = not notations.lacks_markers(settings.notation)
    touches = schemes.span_edges(guessed)[2]
    for start, end, type_ in schemes.find_spans(guessed):
        is_free = not is_marked[start:end].any() and (may_touch or not touches[start])
        if type_ in types and is_free:
            ids[start:end] = guessed.ids[start:end]
    return gold._replace(ids=ids)


def _note_kept_types(types: set[str]) -> None:
    if types:
        them = "it" if len(types) == 1 else "them"
        warn(
            f"the corpus never marks {', '.join(sorted(types))}; "
            f"the model keeps {them}, and goes on finding {them} as before"
        )


def _joint_vocabulary(old: Vocabulary, counts: Counts) -> Vocabulary:
    """Raw text is split as before, since the old model's weights expect those tokens."""
    numbers = old.find(counts.words)
    is_new = numbers < 0
    numbers[is_new] = len(old.words) + np.arange(is_new.sum())
    words = [*old.words, *compress(counts.words, is_new)]
    frequency = np.bincount(numbers[counts.emissions.keys[0]], counts.emissions.counts, len(words))
    frequency[: len(old.words)] += old.frequency
    return Vocabulary(words, frequency, united(old.entities, counts.entities), old.conventions)
