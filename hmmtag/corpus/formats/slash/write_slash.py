"""Write word/TAG or word|POS|entity, a line for each line, paragraph or field of raw text."""

from collections.abc import Iterator
from math import inf

from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.packed._template import Each, fill, pieces
from hmmtag.corpus.writer import (
    NBest,
    Output,
    Tagging,
    TagKind,
    Template,
    as_column,
    confidence_column,
    layers_of,
    without_separators,
    words_without_separators,
)
from hmmtag.text.tokens import Tokens


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    words = words_without_separators(batch, r"\s")
    token: Template = [as_column(words)]
    mark = "|" if tagging.layers else "/"
    for layer, _ in layers_of(tagging, kind):
        tags = without_separators(layer.tags, r"\s")
        # In word|POS|entity, a tag such as NOUN|Case=Nom would be read back as two.
        marked = [mark + (tag.replace("|", "+") if tagging.layers else tag) for tag in tags.types]
        token.append(as_column(tags._replace(types=marked)))
        token += confidence_column(mark, layer.confidence)
    if tagging.nbest is None:
        is_page = batch.visible is not None and batch.records is None  # It has no lines to keep.
        bounds = words.bounds if is_page else batch.line_bounds
        return pieces([Each(bounds, token, " "), "\n"], len(bounds) - 1)
    best = fill([Each(words.bounds, token, " ")], batch.sentence_count)
    return ["".join(_ranked(words, list(best), tagging.nbest)).encode()]


def _ranked(words: Tokens, best: list[str], lists: list[NBest]) -> Iterator[str]:
    """Yield a line a path. The first is `best`, also where no path has a probability above 0."""
    for sentence, first_line, nbest in zip(words.to_lists(), best, lists, strict=True):
        log_prob = nbest[0][1] if nbest else -inf
        yield f"1\t{log_prob:.4f}\t{first_line}\n"
        for rank, (path, log_prob) in enumerate(nbest[1:], 2):
            tags = [tag.replace(" ", "\xa0") for tag in path]
            yield f"{rank}\t{log_prob:.4f}\t{' '.join(map('{}/{}'.format, sentence, tags))}\n"
