"""What --max-sentences and --max-length do to the input of `tag`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np

from hmmtag.corpus.input_batch import Deferred, InputBatch
from hmmtag.corpus.io.encodings import BLANK
from hmmtag.support.arrays import IntArray, bounds_of, row_of


def up_to(max_sentences: int, work: Iterator[Deferred]) -> Iterator[Deferred]:
    left = max_sentences
    if left == 0:
        return
    for make in work:
        batch = make()
        if batch.sentence_count >= left:
            yield partial(_first_sentences, batch, left)
            return
        left -= batch.sentence_count
        yield partial(replace, batch)


def _first_sentences(batch: InputBatch, count: int) -> InputBatch:
    """Drop what follows the first `count` sentences."""
    text, _ = batch.text.select(np.arange(count))
    end = len(text.words.ids)
    original, records = batch.original, batch.records
    if original:
        rows = batch.lines - original.first_line
        start = int(rows[end - 1]) + 1
        rest = original.lines[start : rows[end] if end < len(rows) else None]
        blanks = (i + 1 for i, line in enumerate(rest) if not line.strip(BLANK + "\r\n,;"))
        original = original._replace(lines=original.lines[: start + next(blanks, 0)])
    line_count = int(np.searchsorted(batch.line_bounds, end))
    if records is not None and batch.text.raw is None:
        records.keep_first(int(np.searchsorted(records.lines, batch.lines[end - 1])) + 1)
    elif records is not None:
        # The last record keeps all its fields, even if some lose their words.
        records.keep_first(ceil(line_count / len(records.text_names)))
        line_count = len(records) * len(records.text_names)
    line_bounds = np.minimum(batch.line_bounds[: line_count + 1], end)
    return replace(
        batch, text=text, lines=batch.lines[:end], line_bounds=line_bounds, original=original
    )


def in_pieces(bounds: IntArray, most: int) -> IntArray:
    """Cut each sentence into pieces of at most `most` tokens."""
    most = min(most, int(bounds[-1]) + 1)
    pieces = bounds_of((np.diff(bounds) + most - 1) // most)
    sentence = row_of(pieces)
    starts = bounds[sentence] + most * (np.arange(len(sentence)) - pieces[sentence])
    return np.append(starts, bounds[-1])
