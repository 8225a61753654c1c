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
    names = batch.text.raw and batch.text.raw.names
    row: Template = [Strings(Packed(names), sequences) if names else Numbers(batch.lines[starts])]
    row += ["\t", Numbers(starts - bounds[sequences]), "\t", Numbers(ends - bounds[sequences])]
    for number, (layer, _) in enumerate(layers):
        tags = without_separators(layer.tags, r"\s")
        row += ["|" if number else "\t", Strings(Packed(tags.types), tags.ids[starts])]
    return pieces([*row, *confidence_column("\t", confidence), "\n"], len(starts))


def _is_wanted(tags: Tokens, starts: IntArray, kind: TagKind, only: frozenset[str]) -> BoolArray:
    labels = entity_types(list(tags.types)) if kind.entities else tags.types
    is_wanted: BoolArray = np.array([label in only for label in labels], bool)[tags.ids[starts]]
    return is_wanted
