"""Write a row for each run of one tag, as BED has them: name, start, end and tag.

Positions count tokens from 0, and the end is that of the first token after the run.
"""

import numpy as np

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Numbers, Strings, pieces
from hmmtag.corpus.writer import (
    Output,
    Tagging,
    TagKind,
    Template,
    confidence_column,
    document_records,
    entity_types,
    layers_of,
    without_separators,
)
from hmmtag.support.arrays import BoolArray, IntArray
from hmmtag.text.tokens import Tokens


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    layers, bounds = layers_of(tagging, kind), batch.line_bounds
    is_edge = np.zeros(batch.token_count + 1, bool)
    is_edge[bounds] = True
    for layer, _ in layers:
        is_edge[1:-1] |= layer.tags.ids[1:] != layer.tags.ids[:-1]
    edges = np.flatnonzero(is_edge)
    starts, ends = edges[:-1], edges[1:]
    confidence = None
    if tagging.confidence is not None:  # The mean over the run.
        confidence = np.add.reduceat(tagging.confidence, starts) / (ends - starts)
    if kind.only is not None:
        wanted = [_is_wanted(layer.tags, starts, own, kind.only) for layer, own in layers]
        kept = np.any(wanted, axis=0)
        starts, ends = starts[kept], ends[kept]
        confidence = None if confidence is None else confidence[kept]

    sequences = bounds.searchsorted(starts, "right") - 1
    row = _names(batch, sequences, starts)
    row += ["\t", Numbers(starts - bounds[sequences]), "\t", Numbers(ends - bounds[sequences])]
    for number, (layer, _) in enumerate(layers):
        tags = without_separators(layer.tags, r"\s")
        row += ["|" if number else "\t", Strings(Packed(tags.types), tags.ids[starts])]
    return pieces([*row, *confidence_column("\t", confidence), "\n"], len(starts))


def _names(batch: InputBatch, sequences: IntArray, starts: IntArray) -> Template:
    """Name the sequence of each row, so that no two sequences of a file share a name."""
    if batch.text.raw and batch.text.raw.names:
        return [Strings(Packed(batch.text.raw.names), sequences)]
    lines, records = batch.lines[starts], document_records(batch)
    if records is None:
        return [Numbers(lines)]
    numbers, field_ids = records.of_texts(sequences)
    # A JSON array may be all on one line.
    name: Template = [Numbers(records.first_number + numbers if records.first_number else lines)]
    if len(records.text_names) > 1:
        fields = without_separators(Tokens.from_lists([records.text_names]), r"\s").flat()
        name += [":", Strings(Packed(fields), field_ids)]
    return name


def _is_wanted(tags: Tokens, starts: IntArray, kind: TagKind, only: frozenset[str]) -> BoolArray:
    labels = entity_types(list(tags.types)) if kind.entities else tags.types
    is_wanted: BoolArray = np.array([label in only for label in labels], bool)[tags.ids[starts]]
    return is_wanted
