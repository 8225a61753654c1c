"""Learn word clusters from untagged text, from published word vectors, or from both."""

import os
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np

from hmmtag.clusters import levels
from hmmtag.clusters.cluster_file import Clusters
from hmmtag.clusters.exchange import Neighbours
from hmmtag.clusters.levels import MAX_WORDS, MIN_COUNT
from hmmtag.clusters.pairs import count_word_pairs
from hmmtag.clusters.published import CLASSES_ALONE, CLASSES_BESIDE_TEXT, joined, vector_clusters
from hmmtag.clusters.vector_file import read_vectors
from hmmtag.corpus.io.files import is_live
from hmmtag.corpus.options import PathLike
from hmmtag.corpus.sentence import Sentence, in_batches, sentences_in, words_of
from hmmtag.errors import OptionError, warn
from hmmtag.support.progress import working
from hmmtag.support.validation import check_count
from hmmtag.text.tokens import Tokens

_BATCH_TOKENS = 250_000
_FEW_TOKENS = 100_000


def cluster(
    text: Iterable[Sentence | Sequence[str]] | None = None,
    *,
    vectors: PathLike | None = None,
    min_count: int = MIN_COUNT,
    max_words: int = MAX_WORDS,
    seed: int = 0,
) -> Clusters:
    """Group the words that have like neighbours. Pass the result to `train` as `clusters`.

    `text` is sentences, such as lists of words or `hmmtag.read(path)`, and is read once. Of the
    words that occur `min_count` times or more, the commonest `max_words` get classes. `vectors` is
    a text file of word2vec, GloVe or fastText, whose first `max_words` words get classes too.
    """
    batches = None
    if text is not None or vectors is None:
        sentences = map(words_of, sentences_in(cast(Iterable[Sentence], text)))
        batches = map(Tokens.from_lists, in_batches(sentences, _BATCH_TOKENS, len))
    return cluster_batches(batches, min_count, max_words, seed, vectors)


def cluster_batches(
    batches: Iterable[Tokens] | None,
    min_count: int,
    max_words: int,
    seed: int,
    vectors: PathLike | None = None,
) -> Clusters:
    """The same for text that is already in arrays, which is quicker to read."""
    check_count("min_count", min_count, 1)
    check_count("max_words", max_words, 1)
    check_count("seed", seed, 0)
    if not isinstance(vectors, str | os.PathLike | None):
        raise OptionError(f"vectors cannot be {vectors!r:.60}", "give the path of their file.")
    if batches is None:
        if vectors is None:
            raise OptionError("there is nothing to cluster", "give text, --vectors, or both.")
        blocks = read_vectors(os.fspath(vectors), max_words)
        return vector_clusters(blocks, CLASSES_ALONE, np.random.default_rng(seed))
    if vectors is not None and not is_live(os.fspath(vectors)):
        next(read_vectors(os.fspath(vectors), 1))  # A wrong file should cost no work.
    clusters = _text_clusters(batches, min_count, max_words, np.random.default_rng(seed))
    return clusters if vectors is None else with_vectors(clusters, vectors, max_words, seed)


def with_vectors(
    of_text: Clusters, vectors: PathLike, max_words: int = MAX_WORDS, seed: int = 0
) -> Clusters:
    """Add levels from a file of vectors to the clusters of a text."""
    blocks = read_vectors(os.fspath(vectors), max_words, also=set(of_text.words))
    of_vectors = vector_clusters(blocks, CLASSES_BESIDE_TEXT, np.random.default_rng(seed))
    return joined(of_text, of_vectors)


def _text_clusters(
    batches: Iterable[Tokens], min_count: int, max_words: int, rng: np.random.Generator
) -> Clusters:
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
