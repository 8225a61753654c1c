"""The exchange algorithm, against the likelihood of a class bigram model computed by counting."""

from collections import Counter
from itertools import islice
from math import log

import numpy as np
import pytest

from hmmtag.clusters.exchange import Neighbours, exchange_passes

SYMBOLS, CLASSES = 60, 12


def random_pairs(seed):
    rng = np.random.default_rng(seed)
    pairs = Counter(map(tuple, rng.integers(SYMBOLS + 1, size=(200, 2)).tolist()))
    return {pair: 50 * count for pair, count in pairs.items() if pair[0] != pair[1]}


def log_likelihood(pairs, labels):
    """The log of P(class | class before) × P(symbol | class), less what no class changes."""
    labels = [*labels, CLASSES]
    both, before, after = Counter(), Counter(), Counter()
    for (left, right), count in pairs.items():
        both[labels[left], labels[right]] += count
        before[labels[left]] += count
        after[labels[right]] += count
    return sum(n * log(n / (before[a] * after[b])) for (a, b), n in both.items())


def passes(pairs, start, shortlist):
    left, right = np.array(list(pairs)).T
    neighbours = Neighbours(left, right, np.array(list(pairs.values())), SYMBOLS)
    found = islice(exchange_passes(neighbours, start, CLASSES, shortlist), 30)
    return [labels.tolist() for labels in found]


@pytest.mark.parametrize("seed", range(3))
def test_it_ends_where_no_move_with_an_exact_gain_helps(seed):
    pairs = random_pairs(seed)
    *_, before, last = passes(pairs, np.arange(SYMBOLS) % CLASSES, shortlist=0)
    assert before == last
    labels, reached, tried = [*last, CLASSES], log_likelihood(pairs, last), 0
    for symbol in range(SYMBOLS):
        beside = {labels[n] for pair in pairs if symbol in pair for n in pair if n != symbol}
        if last[symbol] not in beside:
            for label in set(range(CLASSES)) - beside:
                moved = [*last[:symbol], label, *last[symbol + 1 :]]
                assert log_likelihood(pairs, moved) <= reached + 1e-5
                tried += 1
    assert tried > 100


@pytest.mark.parametrize("seed", range(3))
def test_a_shortlist_keeps_most_of_the_gain(seed):
    pairs, start = random_pairs(seed), np.arange(SYMBOLS) % CLASSES
    first = log_likelihood(pairs, start.tolist())
    full, short = (log_likelihood(pairs, passes(pairs, start, n)[-1]) - first for n in (0, 4))
    assert short > 0.7 * full > 0
