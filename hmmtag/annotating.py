"""Raw text in, documents out, a batch of texts at a time."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import isnan
from numbers import Real

import numpy as np

from hmmtag.corpus import writer
from hmmtag.corpus.formats import plain
from hmmtag.documents import TOKEN_ROW, Document, Entity, PackedTokens, packed_document
from hmmtag.errors import CorpusError
from hmmtag.lineup import Lineup
from hmmtag.support.arrays import bounds_of
from hmmtag.text._spans import labelled_spans, substrings
from hmmtag.text.offsets import Offsets, from_raw_text
from hmmtag.text.tokens import Tokens

# Batches start small and double, so that the first documents come without reading far ahead.
_FIRST_BATCH_CHARACTERS = 2**8
_BATCH_CHARACTERS = 2**20


def annotate(lineup: Lineup, text: object, *, confidence: bool, paragraphs: bool) -> Document:
    if not isinstance(text, str):
        hint = "give one string; annotate_many takes many, and takes None or NaN as empty."
        raise CorpusError(f"expected raw text as a string, found {text!r:.60}", hint)
    [document], impossible = _annotate_batch(
        lineup, [text], confidence=confidence, paragraphs=paragraphs
    )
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
            found, count = _annotate_batch(
                lineup, batch, confidence=confidence, paragraphs=paragraphs
            )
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
    lineup: Lineup, texts: list[str], *, confidence: bool, paragraphs: bool
) -> tuple[list[Document], int]:
    """Return the documents, and the number of sentences that have probability 0."""
    block = "\n".join([*texts, ""])
    bounds, numbers = bounds_of([len(text) + 1 for text in texts]), np.arange(len(texts))
    conventions, kind, encodable = lineup.conventions, lineup.kind, _encodable(block)
    batch = plain.documents_as_batch(
        encodable, bounds, numbers, conventions=conventions, paragraphs=paragraphs
    )
    tagging, impossible = lineup.tag(batch.text, confidence=confidence)
    raw = batch.text.raw
    assert raw is not None
    places = from_raw_text(raw, raw.word_bounds)
    entities = _entities(block, places, tagging) if kind.entities else [[] for _ in texts]

    rows = np.zeros(len(places.starts), TOKEN_ROW)
    rows["start"], rows["end"], rows["tag"] = places.starts, places.ends, tagging.tags.ids
    rows["ends_sentence"][batch.words.bounds[1:] - 1] = True
    packed, joined, size = rows.tobytes(), places.joined.tobytes(), TOKEN_ROW.itemsize
    # A corpus's conventions may split a token into words that are spelt otherwise.
    words = None if conventions is None and encodable is block else batch.words.flat()
    sureness = None if tagging.confidence is None else tagging.confidence.tolist()
    documents = []
    for text, found, (first, end) in zip(
        texts, entities, pairwise(raw.word_bounds.tolist()), strict=True
    ):
        own = slice(first, end)
        tokens = PackedTokens(
            packed[size * first : size * end],
            tagging.tags.types,
            words and words[own],
            sureness and sureness[own],
        )
        layers = tuple([_part_of(layer, own) for layer in tagging.layers]) if tagging.layers else ()
        document = packed_document(
            text, tokens, found, joined=joined[own], kind=kind, layers=layers
        )
        documents.append(document)
    return documents, impossible


def _entities(block: str, places: Offsets, tagging: writer.Tagging) -> list[list[Entity]]:
    """Return those of each text."""
    spans = writer.find_entities(tagging)
    firsts, lasts = spans.firsts, spans.ends - 1
    entities = labelled_spans(
        Entity,
        substrings(block, *places.places(firsts, lasts)),
        spans.labels,
        spans.label_ids.astype(np.int32),
        places.starts[firsts].astype(np.int64),
        places.ends[lasts].astype(np.int64),
        None if spans.confidence is None else spans.confidence.tolist(),
    )
    bounds = firsts.searchsorted(places.word_bounds).tolist()
    return [entities[first:end] for first, end in pairwise(bounds)]


def _part_of(layer: writer.Layer, tokens: slice) -> writer.Layer:
    tags, confidence = layer.tagging.tags, layer.tagging.confidence
    own = Tokens(tags.types, tags.ids[tokens].copy(), np.array([0, tokens.stop - tokens.start]))
    sure = None if confidence is None else confidence[tokens].copy()
    return writer.Layer(writer.Tagging(own, sure), layer.kind)


def _encodable(text: str) -> str:
    """Replace each half of a surrogate pair, which UTF-8 cannot hold, with U+FFFD."""
    try:
        text.encode()  # This finds them ten times as soon as a pattern does.
    except UnicodeEncodeError:
        return re.sub("[\ud800-\udfff]", "\ufffd", text)
    return text
