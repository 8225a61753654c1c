"""Tag the same words with several models and their rules, and lay the answers side by side."""

from collections.abc import Collection, Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.batch import text_of
from hmmtag.corpus.sentence import Sentence
from hmmtag.corpus.writer import Layer, Tagging, TagKind, entity_types
from hmmtag.decoding import Decoding, tag_batch, warn_impossible
from hmmtag.errors import OptionError, warn
from hmmtag.support.arrays import IntArray, bounds_of
from hmmtag.tags import schemes
from hmmtag.tags.levels import cut_levels
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.entities.rules import Rules


class Lineup:
    """One model or more. Each model of plain tags fills a layer, and all the entities share one.

    `hidden` are those of the `decodings` that are not run, since the output has no place for them.
    """

    def __init__(self, decodings: Iterable[Decoding], hidden: Collection[int] = ()) -> None:
        self.decodings, self.hidden = tuple(decodings), hidden
        self.conventions = self.decodings[0].model.vocabulary.conventions  # The first one splits.
        self.reads_documents = any(one.context == "document" for one in self.decodings)
        self.rules: list[Rules] = list(dict.fromkeys(d.rules for d in self.decodings if d.rules))
        shown = [one for number, one in enumerate(self.decodings) if number not in hidden]
        self._finders = [one for one in shown if _finds_entities(one)]
        # Beside plain tags, a scheme is for the entities of rules.
        self._plain = [one._replace(scheme=None) for one in shown if not _finds_entities(one)]
        self.has_plain_tags = bool(self._plain)
        self.has_entities = bool(self._finders or self.rules)
        self.is_one_model = len(shown) == 1 and not self.rules
        self.kind = TagKind((self._plain or shown)[-1].model.settings.column, self.has_entities)

    def for_output(self, format: str, *, has_only: bool = False) -> "Lineup":
        """Leave out each model whose place in this format a later model takes."""
        if format == "columns" or len(self._plain) < 2:
            return self
        has_columns = format == "conllu" or (format in ("csv", "tsv", "redacted") and has_only)
        places = {
            number: _conllu_column(one) if has_columns else "tags"
            for number, one in enumerate(self.decodings)
            if not _finds_entities(one)
        }
        kept = {place: number for number, place in places.items()}.values()
        return Lineup(self.decodings, hidden=places.keys() - kept)

    def warn_of_hidden(self, format: str, *, has_only: bool = False) -> None:
        if self.for_output(format, has_only=has_only).hidden:
            message = f"several models would fill one place in {format} output, so the last does"
            warn(f"{message}; --to columns gives each its own")

    def check(self, *, confidence: bool = False, nbest: int | None = None) -> None:
        """Fail if the models cannot give these."""
        if nbest and not self.is_one_model:
            hint = "give it one model, without --rules."
            raise OptionError("--nbest lists the tag sequences of a single model", hint)
        if confidence or nbest:
            for decoding in (*self._plain, *self._finders):
                decoding.model.require_probabilities("give confidences or n-best lists")

    def tag(self, text: Text, *, confidence: bool = False, nbest: int = 0) -> tuple[Tagging, int]:
        """Return the tags, and how often a model gave a sentence probability 0."""
        self.check(confidence=confidence, nbest=nbest)
        layers, impossible = [], 0
        for decoding in self._plain:
            tagging, count = tag_batch(decoding, text, confidence=confidence, nbest=nbest)
            layers.append(Layer(tagging, TagKind(decoding.model.settings.column)))
            impossible += count
        if self.has_entities:
            tagging, count = self._entities(text, confidence, nbest)
            layers.append(Layer(tagging, TagKind("ner", entities=True)))
            impossible += count
        if len(layers) == 1:
            return layers[0].tagging, impossible
        main = layers[len(self._plain) - 1].tagging
        return main._replace(layers=tuple(layers)), impossible

    def tag_sentences(self, batches: Iterable[list[Sentence]]) -> list[list[tuple[str, str]]]:
        """Return (word, tag) for sentences, read in their documents if that is asked."""
        if self.reads_documents:
            from hmmtag.text.surroundings import with_surroundings

            work = with_surroundings(batches, text_of)
        else:
            work = ((batch, text_of(batch)) for batch in batches)
        tagged, impossible = [], 0
        for sentences, text in work:
            tagging, count = self.tag(text)
            impossible += count
            for sentence, tags in zip(sentences, tagging.tags.to_lists(), strict=True):
                tagged.append(list(zip(sentence.words, tags, strict=True)))
        self.warn_impossible(impossible)
        return tagged

    def entity_tags(self) -> list[str]:
        """Return the entity tags that may be printed."""
        if not self._merges:
            return [tag for one in self._finders for tag in _printed_tags(one)]
        types = {type_ for rules in self.rules for type_ in rules.types}
        types.update(*(entity_types(one.model.tags) for one in self._finders))
        tags = ["O", *(f"{marker}-{type_}" for type_ in sorted(types - {""}) for marker in "BI")]
        return list(self._spelled(Tokens.from_lists([tags])).types)

    def tags(self) -> set[str]:
        """Return the tags that may be printed, with entities in every scheme."""
        tags = {tag for one in (*self._plain, *self._finders) for tag in _printed_tags(one)}
        types = set(entity_types(self.entity_tags())) - {""}
        return tags | {f"{marker}-{type_}" for type_ in types for marker in "BIESLU"}

    def labels(self) -> set[str]:
        """Return the plain tags and the entity types that may be printed."""
        plain = {tag for one in self._plain for tag in _printed_tags(one)}
        return (plain | set(entity_types(self.entity_tags()))) - {""}

    def missing_symbol(
        self,
        text: Text,
        path: str | None = None,
        lines: IntArray | None = None,
        sentences_before: int = 0,
    ) -> str:
        """Name the first token that one of the models cannot emit, with its place."""
        from hmmtag.model.missing_symbols import missing_symbol

        find = partial(missing_symbol, path=path, lines=lines, sentences_before=sentences_before)
        causes = (find(one.model, text) for one in (*self._plain, *self._finders))
        return next(filter(None, causes), "")

    def warn_impossible(self, count: int, cause: str = "") -> None:
        models = [one.model for one in (*self._plain, *self._finders)]
        warn_impossible(min(models, key=lambda model: model.is_conditional), count, cause=cause)

    @property
    def _merges(self) -> bool:
        return len(self._finders) > 1 or bool(self.rules)

    def _entities(self, text: Text, confidence: bool, nbest: int) -> tuple[Tagging, int]:
        if not self._merges:
            return tag_batch(self._finders[0], text, confidence=confidence, nbest=nbest)
        from hmmtag.entities.merging import merge_entities

        standard = [d._replace(scheme="iob2", tag_map=None, tag_level=None) for d in self._finders]
        results = [tag_batch(decoding, text, confidence=confidence) for decoding in standard]
        merged = merge_entities(
            [tagging for tagging, _ in results],
            [matches for rules in self.rules for matches in rules.find(text)],
            text.words.bounds,
            spell=self._spelled,
            confidence=confidence,
        )
        return merged, sum(count for _, count in results)

    def _spelled(self, tags: Tokens) -> Tokens:
        """Turn merged IOB2 tags into those that are printed. No one model's notation fits all."""
        asked = [one.scheme for one in self.decodings if one.scheme]
        own = [one.output_scheme for one in self._finders if one.output_scheme]
        scheme, last = (asked or own or ["iob2"])[-1], self.decodings[-1]
        if scheme != "iob2":
            tags = schemes.convert(tags, scheme)
        if last.tag_map:
            tags = tags.renamed([last.tag_map.get(tag, tag) for tag in tags.types])
        return cut_levels(tags, last.tag_level) if last.tag_level else tags


def _finds_entities(decoding: Decoding) -> bool:
    return schemes.are_entity_tags(decoding.model.tags)


def _printed_tags(decoding: Decoding) -> list[str]:
    count = len(decoding.model.tags)
    return list(decoding.named(np.arange(count, dtype=np.int32), bounds_of([1] * count)).types)


def _conllu_column(decoding: Decoding) -> str:
    from hmmtag.corpus.formats.conllu.fields import Fields

    column = Fields().choose(None, decoding.model.settings.column, _printed_tags(decoding))
    return str(column).partition("+")[0]  # upos+feats fills UPOS too.
