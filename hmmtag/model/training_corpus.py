"""What every family takes from a tagged corpus: its tags, its vocabulary and how it was read."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from hmmtag.corpus.batch import as_batches
from hmmtag.corpus.sentence import Tagged
from hmmtag.errors import CorpusError, OptionError
from hmmtag.model.counts import (
    BATCH_TOKENS,
    NONE,
    Counts,
    closes_span,
    count_batches,
    has_entities,
    labels_of,
    opens_span,
    places_in,
    tag_of,
)
from hmmtag.model.model_settings import Settings
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import FloatArray, IntArray
from hmmtag.tags import notations, schemes
from hmmtag.text.text import Text, join_texts
from hmmtag.text.tokens import Tokens, join_tokens
from hmmtag.tokenizer.conventions import Conventions
from hmmtag.tokenizer.learning.learner import learn_conventions

FamilySettings = TypeVar("FamilySettings", bound=Settings)


class Corpus(NamedTuple):
    """A whole corpus in memory, for a kind that trains in passes."""

    counts: Counts
    text: Text  # The types of its words are those of the counts.
    tags: Tokens  # the model's own
    scheme: str | None  # of the corpus, if its tags mark entities

    @property
    def words(self) -> Tokens:
        return self.text.words


def read_corpus(sentences: Tagged | Counts, settings: Settings, *, word_pairs: bool) -> Corpus:
    if isinstance(sentences, Counts):
        hint = "give the sentences, or use the kind lexicalized, which trains from counts."
        raise OptionError(f"a {settings.kind} model cannot be trained from counts", hint)
    batches = list(as_batches(sentences, BATCH_TOKENS, mix_files=True))
    counts = count_batches(batches, word_pairs=word_pairs)
    if not counts.words:
        raise CorpusError("the corpus is empty: found no sentences", "give tagged sentences.")
    text = join_texts([batch.text for batch in batches])
    words = text.words.normalized()
    words = Tokens(counts.words, places_in(counts.words, words.types)[words.ids], words.bounds)
    written = join_tokens([batch.tags for batch in batches if batch.tags])
    numbers = places_in(counts.tags, written.types)[written.ids]
    tags, label_tags, scheme = model_tags(counts, settings)
    labels, _, _ = labels_of(Tokens(counts.tags, numbers, words.bounds))
    gold = label_tags[labels]
    return Corpus(counts, text._replace(words=words), Tokens(tags, gold, words.bounds), scheme)


def model_tags(counts: Counts, settings: Settings) -> tuple[list[str], IntArray, str | None]:
    """Return the model's tags, the tag of each label and of NONE, and the corpus's scheme."""
    labels, numbers = np.unique(counts.emissions.keys[1], return_inverse=True)
    names = [counts.tags[tag] for tag in tag_of(labels)]
    scheme = None
    # Once a model takes its tags for entities, EM must not change that by the counts that it adds.
    if settings.notation or has_entities(counts):
        names = [notations.standard_tag(name) for name in names]
        opens, closes = opens_span(labels), closes_span(labels)
        opened = np.where(opens, np.bincount(numbers, counts.emissions.counts), 0)
        scheme = schemes.detect_scheme(names, zip(names, opened, strict=True))
        names = [
            schemes.rewrite(name, first, last, settings.inner_scheme)
            for name, first, last in zip(names, opens.tolist(), closes.tolist(), strict=True)
        ]
    tags = sorted(set(names))
    label_tags = np.zeros(4 * len(counts.tags) + 1, np.int32)
    label_tags[labels], label_tags[NONE] = places_in(tags, names), len(tags)
    return tags, label_tags, scheme


def describe_corpus(
    counts: Counts, settings: FamilySettings, scheme: str | None
) -> tuple[FamilySettings, Vocabulary]:
    """Return what a model of any kind remembers of its corpus."""
    settings = replace(
        settings,
        column=counts.column,
        word_column=counts.word_column,
        tag_map=counts.tag_map,
        scheme=scheme,
    )
    if scheme:
        settings = replace(settings, notation=notations.notation_of(counts.tags) or None)
    frequency = np.bincount(counts.emissions.keys[0], counts.emissions.counts)
    conventions = _conventions(counts, frequency) if settings.splitting == "corpus" else None
    return settings, Vocabulary(counts.words, frequency, counts.entities, conventions)


def _conventions(counts: Counts, frequency: FloatArray) -> Conventions | None:
    if counts.splitting is None:
        return None
    # In order of their counts, each word's commonest tag comes last, and stays.
    words, labels = counts.emissions.keys[:, np.argsort(counts.emissions.counts, kind="stable")]
    pairs = zip(words.tolist(), tag_of(labels).tolist(), strict=True)
    usual_tags = {counts.words[word]: counts.tags[tag] for word, tag in pairs}
    frequencies = dict(zip(counts.words, frequency.tolist(), strict=False))
    return learn_conventions(counts.splitting, frequencies, usual_tags)
