"""The examples of each pass, in their order.

They do not depend on the weights, so another thread can prepare them while one learns. The model
is then the same on any number of cores.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.model.linear._examples import Sampler
from hmmtag.model.linear.examples import Examples
from hmmtag.support.arrays import IntArray, bounds_of, row_batches, row_of

_SAMPLE_TOKENS = 2_000  # whose features still fit the processor's cache


class Sample(NamedTuple):
    """Some pieces of sentences, with the features that dropout left to each of their tokens."""

    # int64 [pieces, 4], in tokens: the sentence's start, the piece's start and end, and the
    # sentence's end
    pieces: IntArray
    bounds: IntArray  # int64, of each token's features
    features: IntArray  # int32
    token_count: int
    ends_pass: bool


def samples(
    examples: Examples, *, epochs: int, dropout: float, longest_piece: int, seed: int
) -> Iterator[Sample]:
    sampler = Sampler(examples, dropout, seed % 2**64)
    for _ in range(epochs):
        pieces = _pieces(examples.bounds, sampler.shuffled(), longest_piece)
        ends = bounds_of(pieces[:, 2] - pieces[:, 1])
        for first, end in row_batches(ends, _SAMPLE_TOKENS):
            bounds, features = sampler.features_of(pieces[first:end])
            token_count = int(ends[end] - ends[first])
            yield Sample(pieces[first:end], bounds, features, token_count, end == len(pieces))


def _pieces(bounds: IntArray, order: IntArray, longest: int) -> IntArray:
    starts, ends = bounds[order], bounds[order + 1]
    piece_bounds = bounds_of((ends - starts + longest - 1) // longest)
    sentence = row_of(piece_bounds)
    starts, ends = starts[sentence], ends[sentence]
    firsts = starts + longest * (np.arange(len(sentence)) - piece_bounds[sentence])
    return np.column_stack([starts, firsts, np.minimum(firsts + longest, ends), ends])
