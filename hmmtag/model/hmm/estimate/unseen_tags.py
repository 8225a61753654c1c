"""Learn from a corpus's rare words which tags a word may take that it was never seen with."""

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.counts import group, tally
from hmmtag.model.features import _softmax, _spelling
from hmmtag.model.features.dictionary import collect_dictionary
from hmmtag.model.features.guesser import ClusterTable, Guesser, Weights, profile
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, row_of, take_rows

RARE = 10  # Words seen at most this often teach the guesser.
UNCOMMON = 30  # Words seen at most this often teach which tags go with which.
PASSES, RATE, DAMPING, L2 = 8, 0.3, 0.3, 1.0  # of AdaGrad
# A feature has weights for the tags that it was seen with. One seen this often also has them
# for the commonest tags, to speak against those.
COMMON_FEATURE, COMMON_TAGS = 10, 8

Features = tuple[IntArray, IntArray]  # the bounds and hashes of each example's features


def totals(counts: Candidates) -> FloatArray:
    """Return each word's frequency, given its row of tags and counts."""
    return np.bincount(row_of(counts.bounds), counts.scores, len(counts.bounds) - 1)


def train_guesser(
    words: list[str], counts: Candidates, n_tags: int, clusters: ClusterTable | None
) -> Guesser:
    """Fit P(tag | spelling), given each word's row of tags and counts."""
    frequency = totals(counts)
    rare = np.flatnonzero(frequency <= max(RARE, frequency.min()))
    dictionary = collect_dictionary(words, counts)
    examples = [words[i] for i in rare.tolist()]
    features = _spelling.features(examples, _spelling.FeatureTables(dictionary, clusters))
    targets = counts.take(rare)
    shares = targets.scores / np.maximum(frequency[rare], 1)[row_of(targets.bounds)]
    return Guesser(dictionary, _fit(features, targets._replace(scores=shares), n_tags), clusters)


class NextTags:
    """P(a word's next new tag | the tags seen so far): VBN after VBD, S-PER after E-PER.

    It learns from each tag that an uncommon word had just once, as if that token were yet to come.
    """

    def __init__(self, words: list[str], counts: Candidates, n_tags: int) -> None:
        self._counts, self._frequency, self._shapes = counts, totals(counts), profile(words).shape
        word = row_of(counts.bounds)
        frequency = self._frequency[word]
        held = np.flatnonzero((counts.scores.round() == 1) & (frequency >= 2))
        held = held[frequency[held] <= UNCOMMON]
        one_each = np.arange(len(held) + 1, dtype=np.int64)
        targets = Candidates(one_each, counts.states[held], 1 / frequency[held])
        weights = _fit(self._features(word[held], held), targets, n_tags)
        self._regression = _softmax.Regression(weights)

    def guess(self, words: IntArray) -> FloatArray:
        features = self._features(words, np.full(len(words), -1))
        return self._regression.predict(*features)

    def _features(self, words: IntArray, held: IntArray) -> Features:
        """Describe each word by its tags, less the entry `held` of the counts."""
        at, bounds = take_rows(self._counts.bounds, words)
        example = row_of(bounds)
        frequency = self._frequency[words]
        total = np.where(held >= 0, frequency - 1, frequency)[example]
        count = self._counts.scores[at]
        # Expected counts give a word many tags that it hardly has.
        keep = (at != held[example]) & (count >= np.minimum(0.5, 0.2 * total))
        example, total, tag = example[keep], total[keep], self._counts.states[at[keep]]
        share = np.digitize(count[keep] / total, [0.2, 0.5, 0.99])
        evidence = 8 * share + np.digitize(total, [1.5, 2.5, 4.5, 9.5, 30])
        # Each tag gives three features, of the 64 that it has numbers for: the tag with the
        # evidence for it (0 to 31), the tag with the word's shape (from 32), and the tag alone.
        shape, alone = 32 + self._shapes[words][example], np.full(len(tag), 63)
        features = 64 * tag[:, None] + np.stack([evidence, shape, alone], 1)
        bounds = 3 * bounds_of(np.bincount(example, minlength=len(words)))
        return bounds, features.astype(np.uint32).ravel()


def _fit(features: Features, targets: Candidates, n_tags: int) -> Weights:
    """Fit a softmax regression. `targets` has each example's tags, with their weights."""
    bounds, hashes = features
    places, feature = group([hashes.astype(np.int64)])
    uses = np.bincount(feature, minlength=len(places))
    prior = np.bincount(targets.states, targets.scores, n_tags) + 0.1

    at, pairs = take_rows(targets.bounds, row_of(bounds))
    common = np.flatnonzero(uses >= COMMON_FEATURE)
    tags = np.argsort(-prior, kind="stable")[:COMMON_TAGS]
    (row, tag), _ = tally(
        [
            np.concatenate([feature.repeat(np.diff(pairs)), common.repeat(len(tags))]),
            np.concatenate([targets.states[at], np.tile(tags, len(common))]),
        ]
    )
    rows, tag = bounds_of(np.bincount(row, minlength=len(places))), tag.astype(np.int16)
    bias = np.log(prior / prior.sum()).astype(np.float32)
    order, decay = _shuffles(len(bounds) - 1), (L2 / uses).astype(np.float32)
    values = _softmax.fit(
        bounds, feature.astype(np.int32), rows, tag, bias, *targets, order, decay, RATE, DAMPING
    )
    # Half precision is ample, and halves the file.
    return Weights(hashes[places], rows, tag, values.astype(np.float16).astype(np.float32), bias)


def _shuffles(size: int) -> IntArray:
    """Return an order for each pass that looks random, and is the same in every NumPy."""
    x = np.arange(1, PASSES * size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return np.argsort(x.reshape(PASSES, size), axis=1).ravel().astype(np.int64, copy=False)
