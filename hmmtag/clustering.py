"""Learn word clusters from untagged text."""

from collections.abc import Iterable, Sequence

import numpy as np

from hmmtag.clusters import levels
from hmmtag.clusters.cluster_file import Clusters
from hmmtag.clusters.exchange import Neighbours
from hmmtag.clusters.levels import MAX_WORDS, MIN_COUNT
from hmmtag.clusters.pairs import count_word_pairs
from hmmtag.corpus.sentence import Sentence, in_batches, sentences_in, words_of
from hmmtag.errors import warn
from hmmtag.support.progress import working
from hmmtag.support.validation import check_count
from hmmtag.text.tokens import Tokens

_BATCH_TOKENS = 250_000
_FEW_TOKENS = 100_000


def cluster(
    text: Iterable[Sentence | Sequence[str]],
    *,
    min_count: int = MIN_COUNT,
    max_words: int = MAX_WORDS,
    seed: int = 0,
) -> Clusters:
    """Group the words that have like neighbours. Pass the result to `train` as `clusters`.

    `text` is sentences, such as lists of words or `hmmtag.read(path)`, and is read once. Of the
    words that occur `min_count` times or more, the commonest `max_words` get classes.
    """
    sentences = map(words_of, sentences_in(text))
    batches = map(Tokens.from_lists, in_batches(sentences, _BATCH_TOKENS, len))
    return cluster_batches(batches, min_count, max_words, seed)


def cluster_batches(
    batches: Iterable[Tokens], min_count: int, max_words: int, seed: int
) -> Clusters:
    """The same for text that is already in arrays, which is quicker to read."""
    check_count("min_count", min_count, 1)
    check_count("max_words", max_words, 1)
    rng = np.random.default_rng(check_count("seed", seed, 0))

    pairs = count_word_pairs(batches)
    with working("Choosing words"):
        listed = levels.listed_words(pairs, min_count, max_words)
        if (tokens := int(pairs.frequency.sum())) < _FEW_TOKENS:
            warn(f"the text has only {tokens:,} tokens; useful clusters take a million or more")
        words = [pairs.words[number] for number in listed]
        case = levels.case_classes(pairs, listed)
        pooled = levels.pooled_pairs(pairs, listed)
        del pairs  # Each form of the counts is freed once the next is made.
        neighbours = Neighbours(*pooled)
        del pooled
    return levels.learn_clusters(words, case, neighbours, rng)
