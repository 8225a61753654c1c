"""The public face of a model. What `tag` does not need is imported when it is asked for."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import inf
from numbers import Real
from typing import TYPE_CHECKING, Any

from hmmtag.corpus.batch import text_of
from hmmtag.corpus.options import PathLike, ReadOptions
from hmmtag.corpus.sentence import Sentence, in_batches, sentences_in, words_of
from hmmtag.corpus.writer import Tagging
from hmmtag.decoding import CONTEXTS, DECODERS, Decoding, tag_lists, warn_impossible
from hmmtag.errors import OptionError, several, warn
from hmmtag.lineup import Lineup
from hmmtag.model.base import Lexicon, Model
from hmmtag.model.compiled._pipeline import ListTagger
from hmmtag.model.lexicon import number_lexicon
from hmmtag.model.loading import load_model
from hmmtag.model.storage.model_file import save_model
from hmmtag.support.arrays import bounds_of
from hmmtag.support.validation import check_choice, check_count
from hmmtag.tags import schemes
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.documents import Document
    from hmmtag.entities.rule_files import RuleSource
    from hmmtag.model.steps import Steps
    from hmmtag.model.trellis import Posteriors, Trellis

BATCH_TOKENS = 50_000
_COMPILED_BATCH_TOKENS = 200_000  # It needs no lattice, and shares equal pairs within a batch.
SAMPLE_LENGTH = 20  # for a model without a stop state


class Tagger:
    """A model with decoding options, from `train`, `baseline`, `em` or `load`.

    It never changes, so threads may share it, and it pickles.
    """

    def __init__(self, decoding: Decoding) -> None:
        self._decoding = decoding

    def __getstate__(self) -> dict[str, Any]:
        from hmmtag.pickling import state_of

        return state_of(self._decoding)

    def __setstate__(self, state: dict[str, Any]) -> None:
        from hmmtag.pickling import from_state

        self._decoding = from_state(state)

    def __repr__(self) -> str:
        model = self._model
        sizes = f"{len(model.tags)} tags, {len(model.vocabulary.index):,} words"
        return f"<Tagger: {model.settings.kind}, {sizes}>"

    @property
    def tags(self) -> list[str]:
        """The model's own tags. Entity tags are rewritten in the output's scheme when tagging."""
        return list(self._model.tags)

    @property
    def settings(self) -> dict[str, Any]:
        """How the model was made."""
        return self._model.settings.as_dict()

    def with_options(
        self,
        *,
        decoder: str | None = None,
        beam: float | None = None,
        beam_size: int | None = None,
        lexicon: PathLike | Mapping[str, Iterable[str]] | None = None,
        scheme: str | None = None,
        context: str | None = None,
        rules: "RuleSource | Iterable[RuleSource] | None" = None,
        ignore_case: bool | None = None,
    ) -> "Tagger":
        """Return a tagger that decodes differently. An option that is left out stays as it is.

        `beam` is in nats, and `math.inf` is exact. `beam_size` is the number of cells to keep at
        each word. `lexicon` limits the words in it to their tags.
        With the `context` "document", a name's other mentions vote on its type. Each of the `rules`
        is "en", a path, "TYPE=PATH", a mapping from names to types, or one of spaCy's patterns.
        """
        decoding = self._decoding
        if rules is not None or ignore_case is not None:
            decoding = _with_rules(decoding, rules, ignore_case)
        decoding = _with_search(decoding, decoder=decoder, beam=beam, beam_size=beam_size)
        if scheme is not None:
            check_choice("scheme", scheme, schemes.SCHEMES)
            if not (schemes.are_entity_tags(decoding.model.tags) or decoding.rules):
                raise OptionError("the model has no entity tags", "leave out --scheme.")
            decoding = decoding._replace(scheme=scheme)
        if context is not None:
            check_choice("context", context, CONTEXTS)
            if context == "sentence" or reads_documents(self):
                decoding = decoding._replace(context=context)
            else:
                warn("--context document changes nothing for this model, which finds no entities")
        if lexicon is not None:
            model, path = self._model, None
            model.require_probabilities("use a lexicon")
            if not isinstance(lexicon, Mapping):
                from hmmtag.corpus.lexicon import read_lexicon

                path = os.fspath(lexicon)
                lexicon = read_lexicon(path, reading_for(self, ReadOptions()))
            listed_in = model.settings.scheme
            decoding = decoding._replace(lexicon=number_lexicon(model, lexicon, listed_in, path))
        return Tagger(decoding)

    def annotate(
        self, text: str, *, confidence: bool = False, paragraphs: bool = False
    ) -> "Document":
        """Split raw text, and return its tokens, sentences and entities with their offsets.

        A line break ends a sentence. With `paragraphs`, only a blank line does.
        """
        from hmmtag.annotating import annotate

        return annotate(self._lineup, text, confidence=confidence, paragraphs=paragraphs)

    def annotate_many(
        self,
        texts: Iterable[str | float | None],
        *,
        confidence: bool = False,
        paragraphs: bool = False,
    ) -> "Iterator[Document]":
        """Yield a document for each text, lazily. None and NaN give empty documents."""
        from hmmtag.annotating import annotate_many

        return annotate_many(self._lineup, texts, confidence=confidence, paragraphs=paragraphs)

    def tokenize(self, text: str) -> list[list[str]]:
        """Split raw text into sentences of words, as this model's corpus was split."""
        from hmmtag.tokenizer.segmentation import split_sentences

        return split_sentences(text, self._model.vocabulary.conventions)

    def tag(self, words: Sequence[str] | Sentence) -> list[tuple[str, str]]:
        """Return (word, tag) for each word of a sentence."""
        # Checking the words in Python would take as long as tagging them.
        if type(words) is list and self._list_tagger is not None:
            try:
                tagged = self._list_tagger.tag([words])[0]
            except TypeError:  # `tag_sents` explains what is wrong with the words.
                tagged = None
            if tagged is not None:
                return tagged
        return self.tag_sents([words])[0]

    def tag_sents(
        self, sentences: Iterable[Sequence[str] | Sentence]
    ) -> list[list[tuple[str, str]]]:
        """Tag many sentences."""
        sentences = sentences_in(sentences)
        decoding = self._decoding
        if decoding.context == "document" or decoding.rules or self._model.feature_columns:
            whole = (s if isinstance(s, Sentence) else Sentence(words_of(s)) for s in sentences)
            batches = in_batches(whole, BATCH_TOKENS, lambda sentence: len(sentence.words))
            return self._lineup.tag_sentences(batches)
        # The compiled tagger checks the words of a list, far more quickly than `words_of`.
        lists = (words if type(words) is list else words_of(words) for words in sentences)
        tagged: list[list[tuple[str, str]]] = []
        impossible, cause = 0, ""
        size = BATCH_TOKENS if self._list_tagger is None else _COMPILED_BATCH_TOKENS
        for batch in in_batches(lists, size, len):
            found, count = tag_lists(self._decoding, self._list_tagger, batch)
            if count and not cause:
                text = Text.from_lists(batch)
                cause = self._lineup.missing_symbol(text, sentences_before=len(tagged))
            tagged += found
            impossible += count
        warn_impossible(self._model, impossible, cause=cause)
        return tagged

    def confidence(self, words: Sequence[str] | Sentence) -> list[float]:
        """Return the posterior probability of each tag that `tag` gives."""
        confidence = self._tag_one(words, confidence=True).confidence
        return [] if confidence is None else list(confidence.tolist())

    def nbest(self, words: Sequence[str] | Sentence, n: int) -> list[tuple[list[str], float]]:
        """Return up to n (tags, score), the likeliest first.

        The score is log P(tags, words) for an HMM, and log P(tags | words) for the other kinds.
        """
        return (self._tag_one(words, nbest=check_count("n", n, 1)).nbest or [[]])[0]

    def posteriors(self, words: Sequence[str] | Sentence) -> "Posteriors":
        """Return the posteriors of the model's own tags, and of its pairs of tags, as arrays."""
        from hmmtag.model.trellis import posteriors

        found = posteriors(*self._for_trellis(words))
        if found.log_likelihood == -inf and len(found.states) > 0:
            warn_impossible(self._model, 1)
        return found

    def trellis(self, words: Sequence[str] | Sentence) -> "Trellis":
        """Return the Viterbi, forward, backward and posterior tables."""
        from hmmtag.model.trellis import trellis

        return trellis(*self._for_trellis(words))

    def steps(self, words: Sequence[str] | Sentence) -> "Steps":
        """Return the potentials, transition posteriors and expected counts of a sentence."""
        from hmmtag.model.steps import steps

        return steps(*self._for_trellis(words))

    def score(self, words: Sequence[str] | Sentence, tags: Sequence[str] | None = None) -> float:
        """Return log P(words), or log P(words, tags). All unknown words count as one event."""
        if tags is None:
            return self.score_sents([words])[0]
        from hmmtag.model.hmm.language import joint_log_probabilities

        model, words, tags = self._model.hmm("score text"), words_of(words), words_of(tags)
        if len(tags) != len(words):
            sizes = f"{several(len(words), 'word')} and {several(len(tags), 'tag')}"
            raise OptionError(f"found {sizes}", "give a tag for each word.")
        scores = joint_log_probabilities(
            model, Tokens.from_lists([words]), Tokens.from_lists([tags])
        )
        return float(scores[0])

    def score_sents(self, sentences: Iterable[Sequence[str] | Sentence]) -> list[float]:
        from hmmtag.model.hmm.language import log_likelihoods

        model, scores = self._model.hmm("score text"), []
        for batch in in_batches(map(words_of, sentences_in(sentences)), BATCH_TOKENS, len):
            scores += log_likelihoods(model, Tokens.from_lists(batch)).tolist()
        return scores

    def next_words(
        self, words: Sequence[str] | Sentence, n: int | None = None
    ) -> list[tuple[str, float]]:
        """Return the n likeliest (next word, probability), or all of them.

        "<unk>" stands for any unknown word, and "</s>" for the end of the sentence.
        """
        from hmmtag.model.hmm.language import next_words

        model, prefix = self._model.hmm("predict words"), Tokens.from_lists([words_of(words)])
        return next_words(model, prefix, n if n is None else check_count("n", n, 1))

    def sample(
        self, n: int = 1, *, seed: int | None = None, length: int | None = None
    ) -> list[list[tuple[str, str]]]:
        """Draw n tagged sentences. `length` is for a model without a stop state (default 20)."""
        from hmmtag.model.hmm.language import sample

        model = self._model.hmm("be sampled")
        if model.settings.boundary != "stop":
            length = SAMPLE_LENGTH if length is None else check_count("length", length, 1)
        elif length is not None:
            raise OptionError("this model's stop state ends its sentences", "leave out --length.")
        sentences = []
        for words, states in islice(sample(model, seed, length), check_count("n", n, 0)):
            tags = self._decoding.named(model.state_tags[states], bounds_of([len(words)]))
            sentences.append(list(zip(words, tags.flat(), strict=True)))
        return sentences

    def inspect(self, word: str | None = None) -> dict[str, Any]:
        """Return what `inspect --json` prints, about the model or about one word."""
        from hmmtag.model.summary import describe_model, describe_word

        model = self._model
        return describe_model(model) if word is None else describe_word(model, word)

    def save(self, path: PathLike, *, compress: bool = False) -> None:
        """Write the model, without its decoding options. `compress` makes it slower to load."""
        save_model(self._model, path, compress=compress)

    def export(self, path: PathLike) -> None:
        """Write a first-order model as JSON that can be edited and loaded."""
        from hmmtag.model.hmm.export import write_handwritten

        write_handwritten(self._model.exported(), path)

    @property
    def _model(self) -> Model:
        return self._decoding.model

    @cached_property
    def _lineup(self) -> Lineup:
        return Lineup([self._decoding])

    @cached_property
    def _list_tagger(self) -> ListTagger | None:
        return self._decoding.list_tagger()

    def _tag_one(self, words: Sequence[str] | Sentence, **extras: Any) -> Tagging:
        text = _text_of_one(words)
        tagging, impossible = self._lineup.tag(text, **extras)
        if impossible:
            warn_impossible(self._model, impossible, cause=self._lineup.missing_symbol(text))
        return tagging

    def _for_trellis(self, words: Sequence[str] | Sentence) -> tuple[Model, Text, Lexicon | None]:
        self._model.require_probabilities("fill a trellis")
        return self._model, _text_of_one(words), self._decoding.lexicon


def _text_of_one(words: Sequence[str] | Sentence) -> Text:
    return text_of([words]) if isinstance(words, Sentence) else Text.from_lists([words_of(words)])


def _with_search(
    decoding: Decoding, *, decoder: str | None, beam: float | None, beam_size: int | None
) -> Decoding:
    if decoder is not None:
        check_choice("decoder", decoder, DECODERS)
        if decoder != "viterbi":
            decoding.model.require_probabilities(f"use the {decoder} decoder")
        decoding = decoding._replace(decoder=decoder)
        if decoder != "viterbi":
            decoding = decoding._replace(beam_size=None)
    if beam_size is not None:
        decoding.model.require_probabilities("search with a beam")
        if decoding.decoder != "viterbi":
            message = f"the {decoding.decoder} decoder keeps no fixed number of cells"
            raise OptionError(message, "leave out --beam-size or --decoder.")
        decoding = decoding._replace(beam_size=check_count("beam_size", beam_size, 1))
    if beam is not None:
        if not (isinstance(beam, Real) and 0 <= beam <= inf):
            raise OptionError(f"the beam cannot be {beam!r}", "give 0 or more nats, or inf.")
        decoding = decoding._replace(beam=float(beam))
    return decoding


def _with_rules(
    decoding: Decoding,
    sources: "RuleSource | Iterable[RuleSource] | None",
    ignore_case: bool | None,
) -> Decoding:
    from hmmtag.entities.rules import load_rules

    if ignore_case is not None:
        decoding = decoding._replace(ignore_case=bool(ignore_case))
    if sources is None:
        sources = decoding.rules.sources if decoding.rules else []
    rules = load_rules(sources, decoding.ignore_case, decoding.model.vocabulary.conventions)
    if rules is None and not schemes.are_entity_tags(decoding.model.tags):
        decoding = decoding._replace(scheme=None)  # It was for the rules' entities.
    return decoding._replace(rules=rules)


# The rest of the package reads a tagger through these, which keeps its public methods few.


def decoding_of(tagger: Tagger) -> Decoding:
    return tagger._decoding


def model_of(tagger: Tagger) -> Model:
    return tagger._decoding.model


def reads_documents(tagger: Tagger) -> bool:
    """Say whether the rest of a document could change the tagger's answers."""
    model = model_of(tagger)
    model.require_probabilities("weigh the rest of a document")
    return schemes.are_entity_tags(model.tags) or model.with_neighbours() is not model


def reading_for(tagger: Tagger, options: ReadOptions) -> ReadOptions:
    """Add the model's tags, and the columns, tag map and way of splitting that it remembers."""
    model = model_of(tagger)
    return replace(
        options,
        default_column=model.settings.column,
        default_word_column=model.settings.word_column,
        default_tag_map=model.settings.tag_map,
        model_tags=model.tags if model.has_named_tags else (),
        conventions=model.vocabulary.conventions,
    )


def with_columns_for(taggers: Iterable[Tagger | None], options: ReadOptions) -> ReadOptions:
    """Add the feature columns that some taggers read."""
    columns = dict(options.feature_columns)
    for tagger in filter(None, taggers):
        columns |= model_of(tagger).feature_columns
    return replace(options, feature_columns=columns)


def check_tagger(name: str, value: object, *, is_required: bool = False) -> None:
    if (is_required or value is not None) and not isinstance(value, Tagger):
        raise OptionError(f"{name} cannot be {value!r:.60}", "give a Tagger: hmmtag.load(path).")


def load(model: PathLike = "en-upos") -> Tagger:
    """Load a saved .npz, a hand-written .json, or "en-upos", "en-xpos" or "en-ner"."""
    return Tagger(Decoding(load_model(model)))
