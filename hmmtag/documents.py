"""Raw text in, documents out: the tokens, sentences and entities of a text, with their offsets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from math import isnan
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag.corpus import writer
from hmmtag.corpus.formats import plain
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.sentence import Source
from hmmtag.errors import CorpusError
from hmmtag.lineup import Lineup
from hmmtag.support.arrays import FloatArray, bounds_of
from hmmtag.text.offsets import RawText, Segmentation, from_raw_text
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    import conllu

# Batches start small and double, so that the first documents come without reading far ahead.
_FIRST_BATCH_CHARACTERS = 2**8
_BATCH_CHARACTERS = 2**17


class Token(NamedTuple):
    """A word and its tag. It stands at `start:end` in its document's text."""

    text: str
    tag: str
    start: int
    end: int
    confidence: float | None = None


class Entity(NamedTuple):
    """A name and its type. It is `start:end` of its document's text."""

    text: str
    type: str
    start: int
    end: int
    confidence: float | None = None


@dataclass(frozen=True, slots=True, repr=False)
class Document:
    """A text with its tags, from `Tagger.annotate`. A notebook shows it in colour."""

    text: str
    tokens: list[Token]
    sentences: list[list[Token]]
    entities: list[Entity]  # none without an entity model or rules
    # For each token, 1 if it is in the same multiword token as the one before.
    _joined: bytes = field(compare=False)
    _kind: writer.TagKind = field(compare=False)
    _layers: tuple[writer.Layer, ...] = field(default=(), compare=False)  # of several models

    def __repr__(self) -> str:
        shown = self.text if len(self.text) <= 40 else self.text[:40] + "..."
        return f"<Document {shown!r}: {len(self.tokens)} tokens, {len(self.entities)} entities>"

    def to_conllu(self) -> "list[conllu.TokenList]":
        """Return the sentences as `tag --to conllu` writes them."""
        import conllu

        tokens, bounds = self.tokens, bounds_of([len(sentence) for sentence in self.sentences])
        words = Tokens.from_lists([[token.text for token in tokens]])
        tags = Tokens.from_lists([[token.tag for token in tokens]])
        confidence = None
        if tokens and tokens[0].confidence is not None:
            confidence = np.array([token.confidence for token in tokens], np.float64)
        starts = np.array([token.start for token in tokens], np.int64)
        ends = np.array([token.end for token in tokens], np.int64)
        # The offsets count from the start of the text, so it is given as one line.
        line, whole = self.text.replace("\n", " ") + "\n", words.bounds
        places = Segmentation(words, whole, starts, ends, np.frombuffer(self._joined, bool))
        raw = RawText(line, np.ones(1, np.int64), whole, places)
        batch = InputBatch(
            text=Text(words._replace(bounds=bounds), raw=raw),
            lines=np.ones(len(tokens), np.int64),
            line_bounds=whole,
            source=Source("", "text"),
        )
        layers = getattr(self, "_layers", ())  # An older pickle has none.
        tagging = writer.Tagging(tags._replace(bounds=bounds), confidence, layers=layers)
        output = b"".join(writer.render(batch, tagging, self._kind, "conllu"))
        return list(conllu.parse(output.decode()))

    def _repr_html_(self) -> str:
        from hmmtag.corpus.formats import page

        marked = self.entities if self._kind.entities else self.tokens
        marks = [page.Mark(start, end, label, sure) for _, label, start, end, sure in marked]
        return f'{page.STYLE}<div class="hmmtag">{page.paragraph(self.text, marks)}</div>'


def annotate(lineup: Lineup, text: object, *, confidence: bool, paragraphs: bool) -> Document:
    if not isinstance(text, str):
        hint = "give one string; annotate_many takes many, and takes None or NaN as empty."
        raise CorpusError(f"expected raw text as a string, found {text!r:.60}", hint)
    [document], impossible = _annotate_batch(lineup, [text], confidence, paragraphs)
    lineup.warn_impossible(impossible)
    return document


def annotate_many(
    lineup: Lineup, texts: Iterable[object], *, confidence: bool, paragraphs: bool
) -> Iterator[Document]:
    """Check the arguments now, and tag the texts when the documents are asked for."""
    is_data_frame = hasattr(texts, "columns")  # It would yield the names of its columns.
    if isinstance(texts, str | bytes) or is_data_frame or not isinstance(texts, Iterable):
        hint = "give a list or a column of strings; annotate takes one string."
        raise CorpusError(f"expected many texts, found one {type(texts).__name__}", hint)
    lineup.check(confidence=confidence)

    def documents() -> Iterator[Document]:
        impossible = 0
        for batch in _text_batches(texts):
            found, count = _annotate_batch(lineup, batch, confidence, paragraphs)
            impossible += count
            yield from found
        lineup.warn_impossible(impossible)

    return documents()


def _text_batches(texts: Iterable[object]) -> Iterator[list[str]]:
    batch: list[str] = []
    size, most = 0, _FIRST_BATCH_CHARACTERS
    for position, text in enumerate(texts):
        if not isinstance(text, str):
            if not _is_missing(text):
                hint = "give strings, or None or NaN for an empty document."
                raise CorpusError(f"expected a string as text {position}, found {text!r:.60}", hint)
            text = ""
        batch.append(text)
        size += len(text) + 1
        if size >= most:
            yield batch
            batch, size, most = [], 0, min(2 * most, _BATCH_CHARACTERS)
    if batch:
        yield batch


def _is_missing(value: object) -> bool:
    """Recognise None, NaN and pandas.NA, without importing pandas."""
    if isinstance(value, Real):
        return isnan(value)
    return value is None or type(value).__name__ == "NAType"


def _annotate_batch(
    lineup: Lineup, texts: list[str], confidence: bool, paragraphs: bool
) -> tuple[list[Document], int]:
    """Return the documents, and the number of sentences that have probability 0."""
    block = "\n".join([*texts, ""])
    bounds, numbers = bounds_of([len(text) + 1 for text in texts]), np.arange(len(texts))
    conventions, kind = lineup.conventions, lineup.kind
    batch = plain.documents_as_batch(
        _encodable(block), bounds, numbers, "text", conventions, paragraphs
    )
    tagging, impossible = lineup.tag(batch.text, confidence=confidence)
    raw = batch.text.raw
    assert raw is not None
    places = from_raw_text(raw, raw.word_bounds)
    starts, ends = places.starts.tolist(), places.ends.tolist()
    sureness = _each(tagging.confidence, len(starts))
    columns = batch.words.flat(), tagging.tags.flat(), starts, ends, sureness
    tokens = list(map(Token._make, zip(*columns, strict=True)))
    sentences = [tokens[first:end] for first, end in pairwise(batch.words.bounds.tolist())]

    entities: list[list[Entity]] = [[] for _ in texts]
    if kind.entities:
        spans = writer.find_entities(tagging)
        for number, first, after, label, sure in zip(
            places.text_of(spans.firsts).tolist(),
            spans.firsts.tolist(),
            spans.ends.tolist(),
            spans.label_ids.tolist(),
            _each(spans.confidence, len(spans.firsts)),
            strict=True,
        ):
            start, end = starts[first], ends[after - 1]
            name = texts[number][start:end]
            entities[number].append(Entity(name, spans.labels[label], start, end, sure))

    token_bounds, joined = raw.word_bounds.tolist(), places.joined.tobytes()
    sentence_bounds = np.searchsorted(batch.words.bounds, raw.word_bounds).tolist()
    documents = []
    for i, text in enumerate(texts):
        own_tokens = slice(token_bounds[i], token_bounds[i + 1])
        own_sentences = sentences[sentence_bounds[i] : sentence_bounds[i + 1]]
        layers = tuple(_part_of(layer, own_tokens) for layer in tagging.layers)
        parts = tokens[own_tokens], own_sentences, entities[i], joined[own_tokens]
        documents.append(Document(text, *parts, kind, layers))
    return documents, impossible


def _part_of(layer: writer.Layer, tokens: slice) -> writer.Layer:
    tags, confidence = layer.tagging.tags, layer.tagging.confidence
    own = Tokens(tags.types, tags.ids[tokens].copy(), np.array([0, tokens.stop - tokens.start]))
    sure = None if confidence is None else confidence[tokens].copy()
    return writer.Layer(writer.Tagging(own, sure), layer.kind)


def _each(confidence: FloatArray | None, count: int) -> list[float | None]:
    return [None] * count if confidence is None else list(confidence.tolist())


def _encodable(text: str) -> str:
    """Replace each half of a surrogate pair, which UTF-8 cannot hold, with U+FFFD."""
    return text if text.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", text)
