"""From each word's row of tags and counts to emissions: by add-k, or smoothed by spelling."""

from typing import NamedTuple

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.features.guesser import SHAPES, ClusterTable, Guesser, blocks
from hmmtag.model.hmm.emissions import Classes, Emissions, Spelling, likeliest
from hmmtag.model.hmm.estimate.smoothing import single
from hmmtag.model.hmm.estimate.unseen_tags import NextTags, totals, train_guesser
from hmmtag.support.arrays import FloatArray, IntArray, log, row_of, table

UNKNOWN_STATES = 32  # The event "an unknown word" has so few states that scoring stays quick.
UNKNOWN_WEIGHT = 0.5  # unknown tokens to expect for each word seen once
# A new tag for a known word: how far spelling sways `NextTags`, and its own share beside that.
SPELLING_POWER, SPELLING_SHARE = 0.6, 0.2


def plain_classes(n_tags: int) -> Classes:
    """Return classes in which a state is just a tag."""
    return Classes(np.zeros(0, np.uint32), np.tile(np.arange(n_tags, dtype=np.int32), (SHAPES, 1)))


def plain_spelling(
    words: list[str],
    counts: Candidates,
    n_tags: int,
    outside: int,
    clusters: ClusterTable | None = None,
) -> Spelling:
    log_counts = np.log(np.maximum(np.bincount(counts.states, counts.scores, n_tags), 0.5))
    return Spelling(
        train_guesser(words, counts, n_tags, clusters), plain_classes(n_tags), log_counts, outside
    )


def add_k_emissions(counts: Candidates, n_tags: int, k: float) -> Emissions:
    """Add k to each count, over the vocabulary and one symbol for unknown words."""
    n_symbols = len(counts.bounds)
    log_totals = np.log(np.bincount(counts.states, counts.scores, n_tags) + k * n_symbols)
    scores = log(counts.scores + k) - log_totals[counts.states]
    unseen = log(np.array(k)) - log_totals
    return Emissions(counts._replace(scores=scores), unseen, unseen if k else None)


class Smoothed(NamedTuple):
    guesser: Guesser
    tags: Candidates  # each word's likeliest tags, with count(word) × P(tag | word)
    seen: FloatArray  # how often each of those was in the corpus
    outside: int


def smooth_tags(
    words: list[str],
    counts: Candidates,
    n_tags: int,
    weight: float,
    outside: int,
    clusters: ClusterTable | None,
) -> Smoothed:
    """P(tag | word) = (count(word, tag) + weight × guess(tag | word)) / (count(word) + weight)."""
    guesser = train_guesser(words, counts, n_tags, clusters)
    next_tags = NextTags(words, counts, n_tags)
    frequency = totals(counts)
    parts, seen = [], []
    for block in blocks(len(words), n_tags):
        numbers = np.arange(block.start, block.stop)
        spelled = guesser.guess(words[block])
        guess = next_tags.guess(numbers) * spelled**SPELLING_POWER
        guess *= (1 - SPELLING_SHARE) / guess.sum(1, keepdims=True)
        guess += SPELLING_SHARE * spelled
        own = counts.take(numbers)
        observed = table(row_of(own.bounds), own.states, own.scores, *guess.shape)
        scale = frequency[block] / (frequency[block] + weight)
        part = likeliest(((observed + weight * guess) * scale[:, None]).astype(np.float32), outside)
        parts.append(part)
        seen.append(observed[row_of(part.bounds), part.states])
    return Smoothed(guesser, Candidates.join(parts), np.concatenate(seen), outside)


def smoothed_emissions(
    smoothed: Smoothed, frequency: FloatArray, classes: Classes, word_classes: IntArray
) -> Emissions:
    """Share out each state's probability among its words, and keep some for unknown ones."""
    bounds, tags, mass = smoothed.tags
    word, n_states = row_of(bounds), int(classes.states.max()) + 1
    states = classes.states[word_classes[word], tags]
    # The small part for every word gives a corpus without rare words some unknown ones too.
    novel = smoothed.seen / frequency[word] * np.where(frequency[word] <= 1, frequency[word], 1e-3)
    unknown = UNKNOWN_WEIGHT * np.bincount(states, novel, n_states)
    unknown[np.argsort(-unknown, kind="stable")[UNKNOWN_STATES:]] = 0
    total = np.bincount(states, mass, n_states) + unknown
    is_empty = total == 0  # All the words of such a state had likelier tags.
    unknown[is_empty] = total[is_empty] = 1
    spelling = Spelling(smoothed.guesser, classes, np.log(np.maximum(total, 0.5)), smoothed.outside)
    listed = Candidates(bounds, states, single(log(mass / total[states])))
    return Emissions(listed, log(unknown / total), None, spelling)
