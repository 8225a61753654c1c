"""Write new CoNLL-U, for input of any other format."""

import re
from collections.abc import Sequence

import numpy as np

from hmmtag.corpus.formats.conllu.cleaning import clean_words
from hmmtag.corpus.formats.conllu.fields import STANDARD_FIELDS, Fields
from hmmtag.corpus.formats.conllu.rewrite_conllu import cell_filler, confidence_keys
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.packed._escapes import single_lines
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Each, Numbers, Position, Strings, fill, pieces
from hmmtag.corpus.writer import (
    Layer,
    Output,
    Tagging,
    TagKind,
    Template,
    as_column,
    confidence_column,
    layers_of,
    nbest_column,
    offsets_of,
    span_texts,
)
from hmmtag.support.arrays import BoolArray, IntArray, bounds_of
from hmmtag.text.offsets import Offsets
from hmmtag.text.tokens import Tokens

_NO_SPACE = "SpaceAfter=No"


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    if not batch.token_count:
        return []
    words, texts = clean_words(batch.words, offsets_of(batch))
    bounds = words.bounds
    # The characters between each word and the next. Any number will do at the end of a text.
    gaps = np.empty(batch.token_count, np.int32)
    gaps[:-1] = texts.starts[1:] - texts.ends[:-1]
    gaps[texts.word_bounds[1:] - 1] = 1
    touches_next = gaps == 0

    firsts, lasts = _multiword_tokens(texts.joined, bounds)
    ranges = _range_lines(texts, bounds, firsts, lasts, touches_next)
    # The range's line has the SpaceAfter of a multiword token, and its words have none.
    touches_next[:-1] &= ~texts.joined[1:]
    touches_next[lasts] = False

    row: Template = [ranges, Position(), "\t", as_column(words)]
    row += _fields_after_form(batch, tagging, kind, touches_next)
    text = single_lines(span_texts(_without_strays(texts, gaps), bounds[:-1], bounds[1:] - 1))
    sentence: Template = ["# sent_id = ", *_sentence_ids(batch), "\n# text = ", Strings(text), "\n"]
    sentence += [*nbest_column(tagging), Each(bounds, row), "\n"]
    return pieces(sentence, batch.sentence_count)


def _sentence_ids(batch: InputBatch) -> Template:
    """Name a sentence by its line and its place there, which no other batch can affect."""
    first_words, records = batch.words.bounds[:-1], batch.records
    lines = batch.lines[first_words]
    if records is not None and records.first_number:  # A JSON array may be all on one line.
        texts = np.searchsorted(batch.line_bounds, first_words, "right") - 1
        lines = records.first_number + records.of_texts(texts)[0]
    places = np.arange(1, len(lines) + 1) - np.searchsorted(lines, lines)
    file = f"f{batch.file_number}-" if batch.file_number > 1 else ""
    return [file, Numbers(lines), "-", Numbers(places)]


def _multiword_tokens(joined: BoolArray, bounds: IntArray) -> tuple[IntArray, IntArray]:
    """Return the first and the last word of each multiword token."""
    joined = np.append(joined, False)
    joined[bounds] = False  # --max-length may have cut a token in two.
    changes = np.flatnonzero(joined[1:] != joined[:-1])
    return changes[::2], changes[1::2]


def _range_lines(
    texts: Offsets, bounds: IntArray, firsts: IntArray, lasts: IntArray, touches_next: BoolArray
) -> Strings:
    """Return a column that has a line such as "2-3 don't" for a multiword token's first word."""
    before = bounds[np.searchsorted(bounds, firsts, "right") - 1] - 1
    line: Template = [Numbers(firsts - before), "-", Numbers(lasts - before), "\t"]
    line += [Strings(span_texts(texts, firsts, lasts)), "\t_" * 7, "\t"]
    line += [Strings(Packed(["_", _NO_SPACE]), touches_next[lasts]), "\n"]
    line_of_word = np.full(len(touches_next), -1, np.int32)
    line_of_word[firsts] = np.arange(len(firsts))
    return Strings(fill(line, len(firsts)), line_of_word)


def _fields_after_form(
    batch: InputBatch, tagging: Tagging, kind: TagKind, touches_next: BoolArray
) -> Template:
    """These depend on the tags and on SpaceAfter alone, so each pairing is worked out once."""
    layers = layers_of(tagging, kind)
    examples, example_ids = _distinct_tags(layers)
    fill_cells = cell_filler(batch, Fields(), examples)
    endings = []
    for example in range(len(examples[0].tagging.tags.ids)):
        for misc in ("_", _NO_SPACE):
            cells = ["_"] * (len(STANDARD_FIELDS) - 1) + [misc]
            fill_cells(cells, example)
            if tagging.confidence is None:
                cells[-1] += "\n"
            else:
                cells[-1] = "" if cells[-1] == "_" else cells[-1] + "|"
            endings.append("\t" + "\t".join(cells[2:]))
    ending_ids = 2 * example_ids
    ending_ids[np.flatnonzero(touches_next)] += 1  # The second of a pair has SpaceAfter=No.
    columns: Template = [Strings(Packed(endings), ending_ids)]
    if tagging.confidence is None:
        return columns
    for number, key in enumerate(confidence_keys(batch, Fields(), layers)):
        before = f"|{key}=" if number else f"{key}="
        columns += confidence_column(before, layers[number].tagging.confidence)
    return [*columns, "\n"]


def _distinct_tags(layers: Sequence[Layer]) -> tuple[list[Layer], IntArray]:
    """Return layers in which each set of tags stands once, and the place there of each token's."""
    first = layers[0].tagging.tags
    ids = first.ids
    distinct_ids: list[IntArray] = [np.arange(len(first.types), dtype=np.int32)]
    for tagging, _ in layers[1:]:
        count = len(tagging.tags.types)
        pairs, ids = np.unique(ids.astype(np.int64) * count + tagging.tags.ids, return_inverse=True)
        distinct_ids = [*(earlier[pairs // count] for earlier in distinct_ids), pairs % count]
    examples = [
        Layer(Tagging(Tokens(tagging.tags.types, own, bounds_of([len(own)]))), kind)
        for (tagging, kind), own in zip(layers, distinct_ids, strict=True)
    ]
    return examples, ids


def _without_strays(texts: Offsets, gaps: IntArray) -> Offsets:
    """Blank the invisible characters that stand alone between words.

    They belong to no word, and UD wants `# text` to hold nothing but the words and white space.
    """
    words = np.flatnonzero(gaps > 1)
    starts = texts.bounds[texts.text_of(words)] + texts.ends[words]
    pieces, done = [], 0
    for start, length in zip(starts.tolist(), gaps[words].tolist(), strict=True):
        gap = texts.block[start : start + length]
        if not gap.isspace():
            pieces += [texts.block[done:start], re.sub(r"\S", " ", gap)]
            done = start + length
    if not pieces:
        return texts
    return texts._replace(block="".join([*pieces, texts.block[done:]]))
