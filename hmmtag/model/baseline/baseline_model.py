"""Taggers without probabilities, to compare with."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hmmtag.archive import Archive
from hmmtag.corpus.batch import as_batches
from hmmtag.errors import CorpusError, OptionError
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.model.base import Lexicon, Model, Training
from hmmtag.model.model_settings import Settings, with_defaults
from hmmtag.model.words.entity_names import hash_names
from hmmtag.model.words.respelling import Respeller
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, IntArray, distinct
from hmmtag.tags import notations, schemes
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

Trie = dict[int, "Trie"]  # by word number
_ENDS = -2  # In a trie, the key to a phrase's type, which is itself the only key below.


class Baseline(Model):
    """Gives each of `phrases` its tag, and every other word the tag `default`.

    The `word` kind has a phrase for each known word. In the `phrase` kind the longest match from
    the left wins: its first word gets its tag, a B-, and the others the next tag, which is its I-.
    """

    has_probabilities = False

    def __init__(
        self,
        settings: Settings,
        tags: list[str],
        vocabulary: Vocabulary,
        phrases: Tokens,
        phrase_tags: IntArray,
        default: int,
    ) -> None:
        self.settings = settings
        self.tags = tags
        self.vocabulary = vocabulary
        self.phrases = phrases
        self.phrase_tags = phrase_tags
        self.default = default
        self.state_tags = np.arange(len(tags), dtype=np.int32)
        # A state is a tag, and every step between states is free.
        size = len(tags) + 1
        self.transitions = Transitions(
            np.arange(size, dtype=np.int32), np.zeros((1, 1, size), np.int32), np.zeros((1, size))
        )

    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        """Each token has its tag as its only candidate."""
        words = text.words
        respeller = Respeller(self.vocabulary, swaps_marks=self.settings.swaps_marks(text))
        spelled, numbers = respeller.find(words, stand_ins=True)
        size = len(self.tags)
        rows = Candidates(np.arange(size + 1, dtype=np.int64), self.state_tags, np.zeros(size))
        return Lattice(rows, self._tag(numbers[spelled.ids], words.bounds), words.bounds)

    def arrays(self) -> dict[str, Array]:
        return {
            "phrases.words": self.phrases.ids,
            "phrases.lengths": np.diff(self.phrases.bounds),
            "phrases.tags": self.phrase_tags,
            "default": np.array(self.default, np.int32),
        }

    def describe(self) -> dict[str, Any]:
        return {"sizes": {"phrases": len(self.phrase_tags)}}

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        tag = self.tags[self._tag(np.array([number]), np.array([0, 1]))[0]]
        return {"tags": [{"tag": tag, "source": "corpus" if number >= 0 else "default"}]}

    @cached_property
    def _trie(self) -> Trie:
        root: Trie = {}
        ids, bounds = self.phrases.ids.tolist(), self.phrases.bounds.tolist()
        for (start, end), tag in zip(pairwise(bounds), self.phrase_tags.tolist(), strict=True):
            node = root
            for word in ids[start:end]:
                node = node.setdefault(word, {})
            node[_ENDS] = {tag: {}}
        return root

    def _tag(self, numbers: IntArray, bounds: IntArray) -> IntArray:
        """Return the tag of each token, given its word's number or -1."""
        if self.settings.kind == "word":
            return np.append(self.phrase_tags, np.int32(self.default))[numbers]
        tags = np.full(len(numbers), self.default, np.int32)
        words = numbers.tolist()
        for start, end in pairwise(bounds.tolist()):
            for first, last, tag in self._matches(words, start, end):
                tags[first], tags[first + 1 : last] = tag, tag + 1
        return tags

    def _matches(self, words: list[int], start: int, end: int) -> Iterator[tuple[int, int, int]]:
        while start < end:
            node, at, match = self._trie, start, None
            while at < end and words[at] in node:
                node, at = node[words[at]], at + 1
                if _ENDS in node:
                    match = (start, at, next(iter(node[_ENDS])))
            if match:
                yield match
            start = match[1] if match else start + 1


def make_settings(kind: str, given: Mapping[str, Any]) -> Settings:
    return Settings(**with_defaults(kind, given, {}))


def read(archive: Archive, settings: Settings, tags: list[str], vocabulary: Vocabulary) -> Model:
    if settings.kind == "word":
        n_phrases, n_opening_tags = len(vocabulary.words), len(tags)
    else:  # A phrase's tag needs the next one as its I-.
        n_phrases, n_opening_tags = None, len(tags) - 1
    ids = archive.indices("phrases.words", "i4", len(vocabulary.words), None)
    bounds = archive.bounds("phrases.lengths", n_phrases, len(ids), least=1)
    phrase_tags = archive.indices("phrases.tags", "i4", n_opening_tags, len(bounds) - 1)
    default = int(archive.indices("default", "i4", len(tags)))
    phrases = Tokens(vocabulary.words, ids, bounds)
    return Baseline(settings, tags, vocabulary, phrases, phrase_tags, default)


def train(data: Training, settings: Settings) -> Model:
    """Of tags that are equally common for a word or phrase, the first one seen wins."""
    from hmmtag.corpus.examples import tagged_batches
    from hmmtag.model.counts import BATCH_TOKENS, Counts, check_tag_count
    from hmmtag.tokenizer.learning.evidence import SplitEvidence, gather_evidence
    from hmmtag.tokenizer.learning.learner import learn_conventions

    if isinstance(data.corpus, Counts):
        raise OptionError("a baseline cannot be made from Counts", "give the tagged sentences.")
    kind = settings.kind
    frequency, openers = Counter[str](), Counter[str]()
    raw, spanned = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    entities = Counter[tuple[tuple[str, ...], str]]()
    seen = Counter[str]()
    source, evidence = None, SplitEvidence()
    for batch in tagged_batches(data.corpus, BATCH_TOKENS):
        source = source or batch[0].source
        words = Tokens.from_lists([sentence.words for sentence in batch]).normalized().flat()
        tags = Tokens.from_lists([sentence.tags or () for sentence in batch])
        seen.update(tags.flat())
        check_tag_count(seen, source.path if source else None)
        frequency.update(words)
        for part in as_batches(batch, BATCH_TOKENS, mix_files=True):
            evidence += gather_evidence(part.words.normalized(), part.spacing)
        raw.update(zip(words, tags.flat(), strict=True))
        if not notations.could_mark_entities(seen):
            continue
        tags = notations.standardize(tags)
        spanned.update(zip(words, schemes.convert(tags, "iob2").flat(), strict=True))
        for start, end, type_ in schemes.find_spans(tags):
            entities[tuple(words[start:end]), type_] += 1
            openers[tags.types[tags.ids[start]]] += 1
    if not frequency:
        raise CorpusError("the corpus is empty: found no sentences")
    has_entities = notations.marks_entities(seen)
    if kind == "phrase" and not has_entities:
        hint = "use --kind word, or name the column of entity tags with --column."
        path = source.path if source else None
        raise CorpusError("the phrase baseline needs entity tags, such as B-PER", hint, path)

    vocabulary = Vocabulary(list(frequency), np.array(list(frequency.values()), float))
    usual_tags = {word: tag for (word, tag), _ in reversed(raw.most_common())}
    vocabulary.conventions = learn_conventions(evidence, frequency, usual_tags)
    if has_entities:
        vocabulary.entities = _names_of([phrase for phrase, _ in entities])
        settings = replace(
            settings,
            scheme=schemes.detect_scheme(map(notations.standard_tag, seen), openers.items()),
            notation=notations.notation_of(seen) or None,
        )
    pairs = spanned if has_entities else raw
    if kind == "word":
        best = _commonest((((word,), tag), n) for (word, tag), n in pairs.items())
        default = _commonest((((), tag), n) for (_, tag), n in pairs.items())[()]
        names = sorted({*best.values(), default})
    else:
        best = {phrase: f"B-{type_}" for phrase, type_ in _commonest(entities.items()).items()}
        types = sorted({type_ for _, type_ in entities})
        default, names = "O", ["O", *(f"{prefix}-{type_}" for type_ in types for prefix in "BI")]
    phrases = Tokens.from_lists(list(best))
    phrases = Tokens(
        vocabulary.words,
        vocabulary.find(phrases.types)[phrases.ids].astype(np.int32),
        phrases.bounds,
    )
    number = {tag: i for i, tag in enumerate(names)}
    settings = replace(
        settings,
        column=source.column if source else None,
        tag_map=source.tag_map if source else None,
        word_column=source.word_column if source else None,
    )
    phrase_tags = np.array([number[tag] for tag in best.values()], np.int32)
    return Baseline(settings, names, vocabulary, phrases, phrase_tags, number[default])


def _names_of(phrases: list[tuple[str, ...]]) -> IntArray:
    words = Tokens.from_lists(phrases)
    return distinct(hash_names(words, words.bounds[:-1], words.bounds[1:] - 1))


def _commonest(
    counts: Iterable[tuple[tuple[tuple[str, ...], str], int]],
) -> dict[tuple[str, ...], str]:
    tags = defaultdict[tuple[str, ...], Counter[str]](Counter)
    for (phrase, tag), count in counts:
        tags[phrase][tag] += count
    return {phrase: max(seen, key=seen.__getitem__) for phrase, seen in tags.items()}
