"""Write new columns: the word, each layer's tag and any confidence, with tabs between them."""

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.packed._template import Each, pieces
from hmmtag.corpus.writer import (
    Output,
    Tagging,
    TagKind,
    Template,
    as_column,
    confidence_column,
    layers_of,
    nbest_column,
    without_separators,
    words_without_separators,
)


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    words = as_column(words_without_separators(batch, r"[\t\r\n]|^ | $"))
    row: Template = [words]
    for layer, _ in layers_of(tagging, kind):
        tags = as_column(without_separators(layer.tags, r"[\t\r\n]"))
        row += ["\t", tags, *confidence_column("\t", layer.confidence)]
    row.append("\n")
    sentence: Template = [*nbest_column(tagging), Each(batch.words.bounds, row), "\n"]
    return pieces(sentence, batch.sentence_count)
