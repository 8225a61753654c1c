"""Write a batch with its tags: the choice of a writer, and what the writers share."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from hmmtag.corpus import formats
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.options import OUTPUT_FORMATS
from hmmtag.corpus.packed._packed import Packed, slices
from hmmtag.corpus.packed._template import Column, Probabilities, Strings
from hmmtag.support.arrays import FloatArray, IntArray, row_of
from hmmtag.tags.schemes import span_edges, split_tag
from hmmtag.text import offsets
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.corpus.records.record_batch import Records

NBest: TypeAlias = list[tuple[list[str], float]]  # tags and log probability, best first
Output: TypeAlias = Iterable[bytes]  # UTF-8, in pieces that may be made as they are needed
Template: TypeAlias = list[str | Column]  # see packed/_template.pyx

CONFIDENCE_PLACES = 4


class Tagging(NamedTuple):
    """The tags of a batch.

    Several models, or rules beside a model without entity tags, give `layers`: one for each model
    of plain tags, and then one for all the entities. The other fields are then those of the last
    plain layer.
    """

    tags: Tokens
    confidence: FloatArray | None = None  # of each token
    nbest: list[NBest] | None = None  # of each sentence
    entity_confidence: FloatArray | None = None  # of each span that `find_entities` finds
    layers: "tuple[Layer, ...]" = ()


class TagKind(NamedTuple):
    """What a writer needs to know of the model's tags."""

    column: str | None = None  # that the model remembers
    entities: bool = False  # whether the tags, or those of the last layer, mark spans
    only: frozenset[str] | None = None  # the tags or entity types to keep in a table or a page


class Layer(NamedTuple):
    tagging: Tagging
    kind: TagKind


class Spans(NamedTuple):
    """Span i covers the words firsts[i]:ends[i] of a batch, and has labels[label_ids[i]]."""

    firsts: IntArray
    ends: IntArray
    labels: list[str]
    label_ids: IntArray
    confidence: FloatArray | None

    def take(self, positions: IntArray) -> "Spans":
        confidence = None if self.confidence is None else self.confidence[positions]
        firsts, ends = self.firsts[positions], self.ends[positions]
        return Spans(firsts, ends, self.labels, self.label_ids[positions], confidence)

    def only(self, labels: frozenset[str] | None) -> "Spans":
        if labels is None:
            return self
        is_wanted = np.array([label in labels for label in self.labels], bool)
        return self.take(np.flatnonzero(is_wanted[self.label_ids]))


def join_spans(parts: Sequence[Spans]) -> Spans:
    """Put the spans of one batch together. Those with one first word keep the order of `parts`."""
    joined = concatenate_spans(parts)
    return joined.take(np.argsort(joined.firsts, kind="stable"))


def concatenate_spans(parts: Sequence[Spans]) -> Spans:
    labels = Tokens.from_lists([part.labels for part in parts])
    label_ids = [labels.ids[labels.bounds[i] + part.label_ids] for i, part in enumerate(parts)]
    confidences = [part.confidence for part in parts if part.confidence is not None]
    return Spans(
        np.concatenate([part.firsts for part in parts]),
        np.concatenate([part.ends for part in parts]),
        list(labels.types),
        np.concatenate(label_ids),
        np.concatenate(confidences) if len(confidences) == len(parts) else None,
    )


def render(batch: InputBatch, tagging: Tagging, kind: TagKind, to: str | None = None) -> Output:
    """Return a batch's output. Without `to`, the format follows that of the input."""
    to = to or default_output(batch)
    format = formats.TABLE[to]
    if to == batch.source.format and format.rewriter:
        return [formats.load(format.rewriter).write(batch, tagging, kind)]
    output: Output = formats.load(format.writer).write(batch, tagging, kind)
    return output


def default_output(batch: InputBatch) -> str:
    if batch.records is not None:
        return batch.records.default_output
    format = batch.source.format
    # The page that hmmtag writes is for people to read, and is nothing like a page that it read.
    return format if format in OUTPUT_FORMATS and format != "html" else "slash"


def opening(to: str, first: InputBatch | None, confidence: bool) -> bytes:
    """Return what comes before all else, such as a table's header. Empty input has no batch."""
    module = formats.load(formats.TABLE[to].writer)
    return module.opening(first, confidence) if hasattr(module, "opening") else b""


def closing(to: str) -> bytes:
    module = formats.load(formats.TABLE[to].writer)
    return module.closing() if hasattr(module, "closing") else b""


def assembled(to: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Pass all of the output on. A JSON array, for one, needs commas between the batches."""
    module = formats.load(formats.TABLE[to].writer)
    return module.assembled(pieces) if hasattr(module, "assembled") else pieces


def offsets_of(batch: InputBatch) -> offsets.Offsets:
    if batch.text.raw is None:
        return offsets.from_words(batch.words, batch.line_bounds, batch.lines)
    return offsets.from_raw_text(batch.text.raw, batch.line_bounds)


def in_source(batch: InputBatch, texts: offsets.Offsets) -> offsets.Offsets:
    """Return the offsets that users get. Those of HTML point into it, not into its visible text."""
    if batch.visible is None:
        return texts
    text_ids = row_of(texts.word_bounds)
    origins, bounds = texts.bounds[text_ids], batch.visible.source_bounds[: len(texts.bounds)]
    starts, ends = batch.visible.in_source(origins + texts.starts, origins + texts.ends)
    starts, ends = starts - bounds[text_ids], ends - bounds[text_ids]
    return texts._replace(block=batch.visible.source, bounds=bounds, starts=starts, ends=ends)


def span_texts(texts: offsets.Offsets, first_words: IntArray, last_words: IntArray) -> Packed:
    """Return the text from the start of each first word to the end of its last word."""
    return slices(texts.block, *texts.places(first_words, last_words))


def document_records(batch: InputBatch) -> "Records | None":
    """Return the records of --text-column, which hold the texts. JSON Lines of words has none."""
    return None if batch.text.raw is None else batch.records


def printable_path(batch: InputBatch) -> str:
    """Return the file's name, with any bytes that are not UTF-8 spelled out."""
    return batch.source.path.encode(errors="backslashreplace").decode()


def entity_types(tags: list[str]) -> list[str]:
    """Return the entity type that each tag marks, in any notation; "" for a tag that marks none."""
    from hmmtag.tags.notations import standard_tag

    return [split_tag(standard_tag(tag))[1] for tag in tags]


def layers_of(tagging: Tagging, kind: TagKind) -> tuple[Layer, ...]:
    """Return the layers to write side by side. One model alone has one."""
    return tagging.layers or (Layer(tagging, kind),)


def find_entities(tagging: Tagging) -> Spans:
    """Return the entities of all the models and rules, in order. No two overlap."""
    from hmmtag.tags.notations import standardize

    if tagging.layers:
        tagging = tagging.layers[-1].tagging
    tags = tagging.tags
    is_first, is_last, _ = span_edges(standardize(tags))
    firsts, ends = np.flatnonzero(is_first), np.flatnonzero(is_last) + 1
    types = entity_types(list(tags.types))
    return Spans(firsts, ends, types, tags.ids[firsts], tagging.entity_confidence)


def find_marked(tagging: Tagging, kind: TagKind) -> Spans:
    """Return what a table lists and a page marks: the entities, or else every token."""
    spans = find_entities(tagging) if kind.entities else token_spans(tagging)
    return spans.only(kind.only)


def find_listed(tagging: Tagging, kind: TagKind) -> Spans:
    """As `find_marked`, but of several layers, add each token whose tag --only names."""
    if not tagging.layers or kind.only is None:
        return find_marked(tagging, kind)
    parts = [find_marked(layer, own._replace(only=kind.only)) for layer, own in tagging.layers]
    return join_spans(parts[::-1])  # An entity comes before its words.


def token_spans(tagging: Tagging) -> Spans:
    """Return each token as a span, with its tag for a label."""
    words, tags = np.arange(len(tagging.tags.ids)), tagging.tags
    return Spans(words, words + 1, list(tags.types), tags.ids, tagging.confidence)


def as_column(tokens: Tokens) -> Strings:
    return Strings(Packed(tokens.types), tokens.ids)


def confidence_column(before: str, confidence: FloatArray | None) -> Template:
    """Return the part of a template that writes each confidence, if there are any."""
    return [] if confidence is None else [before, Probabilities(confidence, CONFIDENCE_PLACES)]


def nbest_column(tagging: Tagging) -> Template:
    """Return the part of a template that writes each sentence's n-best comments, if any."""
    if tagging.nbest is None:
        return []
    lines = ["".join(f"{line}\n" for line in comments) for comments in nbest_comments(tagging)]
    return [Strings(Packed(lines))]


def without_separators(tokens: Tokens, separators: str) -> Tokens:
    """Replace what would break the output's lines or cells with no-break spaces."""
    joined = "".join(tokens.types)
    if not any(space in joined for space in " \t\n\r\v\f"):
        return tokens
    types = [re.sub(separators, "\xa0", text, flags=re.ASCII) for text in tokens.types]
    return tokens._replace(types=types)


def words_without_separators(batch: InputBatch, separators: str) -> Tokens:
    if batch.text.raw is not None and batch.source.format != "chars":  # It was split at spaces.
        return batch.words
    return without_separators(batch.words, separators)


def confidence_texts(tagging: Tagging) -> list[str] | None:
    scores = tagging.confidence
    return None if scores is None else [f"{score:.4f}" for score in scores.tolist()]


def nbest_comments(tagging: Tagging) -> list[list[str]]:
    """Return the comment lines of each sentence; nothing at all without n-best lists."""
    return [
        [
            f"# nbest_{rank} = {log_prob:.4f} " + " ".join(tag.replace(" ", "\xa0") for tag in tags)
            for rank, (tags, log_prob) in enumerate(nbest, 1)
        ]
        for nbest in tagging.nbest or []
    ]
