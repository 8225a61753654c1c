"""The CRF's loss and gradient, against a sum over every sequence of tags."""

from itertools import pairwise, product

import numpy as np
import pytest
import torch

from hmmtag.model.deep.crf_loss import Chain, crf_loss

TAGS = 3
BOUNDARY = TAGS


def counts_of(path, chain):
    """Return how often a path uses each score and each step."""
    scores, steps = np.zeros((len(path), TAGS)), np.zeros((TAGS + 1, TAGS + 1))
    scores[range(len(path)), path] = 1
    for step in pairwise([BOUNDARY] * chain.opens + list(path) + [BOUNDARY] * chain.closes):
        steps[step] += 1
    return scores, steps


def enumerated(scores, gold, chain, steps):
    """The gradient of the loss is the expected counts less the gold path's."""
    paths = list(product(range(TAGS), repeat=chain.length))
    at_words, of_steps = map(np.array, zip(*(counts_of(p, chain) for p in paths), strict=True))
    totals = np.array(
        [
            (words * scores).sum() + (used[used > 0] * steps[used > 0]).sum()
            for words, used in zip(at_words, of_steps, strict=True)
        ]
    )
    log_shares = totals - np.logaddexp.reduce(totals)
    right = paths.index(tuple(gold))
    return (
        -log_shares[right],
        np.tensordot(np.exp(log_shares), at_words, 1) - at_words[right],
        np.tensordot(np.exp(log_shares), of_steps, 1) - of_steps[right],
    )


@pytest.mark.parametrize("seed", range(20))
def test_loss_and_gradient(seed):
    random = np.random.default_rng(seed)
    chains = [Chain(int(n), *(random.random(2) < 0.7).tolist()) for n in random.integers(1, 6, 4)]
    bounds = np.cumsum([0, *(chain.length for chain in chains)])
    scores = random.normal(0, random.choice([1, 30]), (bounds[-1], TAGS))
    gold = random.integers(0, 2, bounds[-1])
    steps = random.normal(0, 2, (TAGS + 1, TAGS + 1))
    steps[[0, BOUNDARY], 2] = steps[2, BOUNDARY] = -np.inf

    given = [torch.tensor(array, requires_grad=True) for array in (scores, steps)]
    loss = crf_loss(given[0], torch.tensor(gold), chains, given[1])
    loss.backward()

    each = [
        enumerated(scores[start:end], gold[start:end], chain, steps)
        for (start, end), chain in zip(pairwise(bounds), chains, strict=True)
    ]
    losses, of_scores, of_steps = zip(*each, strict=True)
    assert loss.item() == pytest.approx(sum(losses))
    assert given[0].grad.numpy() == pytest.approx(np.concatenate(of_scores), abs=1e-9)
    assert given[1].grad.numpy() == pytest.approx(sum(of_steps), abs=1e-9)
