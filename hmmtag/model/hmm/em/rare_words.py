"""Words too rare to learn from share a symbol, and so share their probabilities."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.model.counts import group
from hmmtag.model.features.guesser import profile
from hmmtag.model.hmm.estimate.emission_estimates import UNKNOWN_WEIGHT
from hmmtag.support.arrays import FloatArray, IntArray
from hmmtag.text.tokens import Tokens

SMALL_VOCABULARY = 500  # Up to this size, every word is its own symbol.
LEAST_WORD_COUNT = 10
LEAST_ENDING_COUNT = 20


class Symbols(NamedTuple):
    """P(word | state) = P(its symbol | state) × its share of the symbol."""

    of_word: IntArray
    shares: FloatArray  # of each word
    unknown_shares: FloatArray  # of each symbol: what it keeps for words that the text lacks
    frequency: FloatArray  # of each word

    def encode(self, text: Tokens) -> Tokens:
        return text._replace(ids=self.of_word.astype(np.int32)[text.ids])


def choose_symbols(text: Tokens, lexicon: Mapping[str, Sequence[str]] | None = None) -> Symbols:
    """Pool the letter cases of a common word, and pool rare words by their ending or shape.

    Words to which the lexicon gives different tags never share a symbol.
    """
    words = list(text.types)
    frequency = np.bincount(text.ids, minlength=len(words)).astype(float)
    if len(words) <= SMALL_VOCABULARY:
        return Symbols(
            np.arange(len(words), dtype=np.int64),
            np.ones(len(words)),
            np.zeros(len(words)),
            frequency,
        )

    def count(keys: IntArray, weights: FloatArray) -> FloatArray:
        numbers = np.unique(keys, return_inverse=True)[1]
        return np.bincount(numbers, weights)[numbers]

    shape, lower, _, ending = profile(words)
    counts = count(lower, frequency)
    is_common = counts >= LEAST_WORD_COUNT
    has_ending = count(ending, np.where(is_common, 0, frequency)) >= LEAST_ENDING_COUNT
    keys = np.select([is_common, has_ending], [lower, ending], shape).astype(np.int64)
    listed = lexicon or {}
    entries = Tokens.from_lists([["\t".join(sorted(listed.get(word, ()))) for word in words]])
    of_word = group([keys, entries.ids])[1]
    seen_once = of_word[(frequency == 1) & ~is_common]
    unknown = UNKNOWN_WEIGHT * np.bincount(seen_once, minlength=of_word.max() + 1)
    totals = np.bincount(of_word, frequency) + unknown
    return Symbols(of_word, frequency / totals[of_word], unknown / totals, frequency)
