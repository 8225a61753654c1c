"""Refuse to train a window model that cannot fit in memory."""

from math import sqrt

import numpy as np

from hmmtag.errors import CorpusError
from hmmtag.model.linear.examples import FOLDS
from hmmtag.model.training_corpus import Corpus
from hmmtag.support import limits, memory

# These were fitted to the peaks on corpora of 3,000 to 212,000 tokens, with 17 to 1,500 tags.
_BYTES_A_TOKEN = 120  # for the features that join several words
# A word has its own features in each fold. They gain a weight for each tag that is mistaken there.
_LEAST_BYTES_A_WORD = 1100
_BYTES_A_WORD_AND_ROOT_TAG = 400
_BYTES_A_TRANSITION = 50


def check_training_fits(corpus: Corpus, *, has_transitions: bool) -> None:
    tokens, tags = len(corpus.words.ids), len(corpus.tags.types)
    folds = np.array_split(corpus.words.ids, FOLDS)
    words = sum(int(np.count_nonzero(np.bincount(fold))) for fold in folds)
    needed = _BYTES_A_TOKEN * tokens + words * max(
        _LEAST_BYTES_A_WORD, _BYTES_A_WORD_AND_ROOT_TAG * sqrt(tags)
    )
    if has_transitions:
        needed += _BYTES_A_TRANSITION * tags**2
    if need := memory.shortfall(needed):
        hint = "train on less with --max-sentences, or use --kind lexicalized, which only counts."
        if tags >= limits.MANY_TAGS:
            hint = f"so many tags usually mean a wrong column: check --column. Or else {hint}"
        message = f"training on {tokens:,} tokens with {tags:,} different tags needs {need}"
        raise CorpusError(message, hint)
