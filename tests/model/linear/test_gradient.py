"""The CRF's training gradient, against finite differences of a loss found by enumeration."""

from itertools import pairwise, product

import numpy as np
import pytest

from hmmtag.model.linear._gradient import crf_gradient
from hmmtag.tags import schemes

TAGS = ["B-X", "E-X", "O", "S-X"]
EDGE = len(TAGS)  # stands for both ends of a sentence
RULES = {"plain": np.ones((EDGE + 1, EDGE + 1), bool), "bioes": schemes.legal_pairs(TAGS, "bioes")}


def legal_paths(legal, length):
    paths = product(range(len(TAGS)), repeat=length)
    return [path for path in paths if all(legal[step] for step in pairwise([EDGE, *path, EDGE]))]


def score_of(path, scores, weights):
    steps = sum(weights[step] for step in pairwise([EDGE, *path]))
    return steps + sum(scores[i, tag] for i, tag in enumerate(path))


def slopes(loss, parameters):
    found = np.zeros_like(parameters)
    for place, value in np.ndenumerate(parameters.copy()):
        parameters[place] = value + 1e-5
        above = loss()
        parameters[place] = value - 1e-5
        found[place] = (above - loss()) / 2e-5
        parameters[place] = value
    return found


@pytest.mark.parametrize("length", [1, 2, 4])
@pytest.mark.parametrize("rules", RULES)
def test_the_gradient_is_the_slope_of_the_loss(rules, length):
    rng, legal = np.random.default_rng(length), RULES[rules]
    scores, weights = rng.normal(0, 2, (length, EDGE)), rng.normal(0, 1, (EDGE + 1, EDGE))
    paths = legal_paths(legal, length)
    gold = paths[rng.integers(len(paths))]

    def log_total():
        return np.logaddexp.reduce([score_of(path, scores, weights) for path in paths])

    def loss():
        return log_total() - score_of(gold, scores, weights)

    log_z, of_scores, of_weights = crf_gradient(scores, weights, legal, np.array(gold, np.int32))
    assert log_z == pytest.approx(log_total(), abs=1e-5)
    assert of_scores == pytest.approx(slopes(loss, scores), abs=1e-5)
    assert of_weights == pytest.approx(slopes(loss, weights), abs=1e-5)
