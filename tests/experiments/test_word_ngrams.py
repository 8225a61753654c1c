"""The word models that the HMMs are compared with."""

import runpy
from math import exp
from pathlib import Path

import pytest

NGRAMS = runpy.run_path(Path(__file__).parents[2] / "experiments/ngrams.py")
TEXT = [["a", "b"], ["a", "b", "b"], ["b"]]


@pytest.mark.parametrize(
    ("name", "of_b_alone"),
    [
        ("Unigram", 5 / 12 * 4 / 12),
        ("AddKBigram", 1.01 / 3.03 * 3.01 / 4.03),
        # Of five kinds of pair, three end in "b" and one ends the sentence.
        ("KneserNeyBigram", (0.25 + 1.5 * 3 / 5) / 3 * (2.25 + 1.5 * 1 / 5) / 4),
    ],
)
def test_probabilities_match_those_worked_by_hand(name, of_b_alone):
    assert exp(NGRAMS[name](TEXT).score(["b"])) == pytest.approx(of_b_alone)


def test_a_bigram_predicts_from_the_last_word():
    model = NGRAMS["KneserNeyBigram"](TEXT)
    best = [model.next_words(prefix, 1)[0][0] for prefix in ([], ["b", "a"], ["a", "b"])]
    assert best == ["a", "b", "</s>"]
