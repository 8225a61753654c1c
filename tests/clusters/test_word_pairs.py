import random
from collections import Counter
from itertools import pairwise

import pytest

from hmmtag import HmmtagWarning
from hmmtag.clusters import pairs
from hmmtag.text.tokens import Tokens


def counted(sentences, **options):
    found = pairs.count_word_pairs((Tokens.from_lists([s]) for s in sentences), **options)
    rows = zip(found.left, found.right, found.counts, strict=True)
    return {(found.words[left], found.words[right]): count for left, right, count in rows}


@pytest.mark.parametrize("merge_tokens", [1, 17, 10**6])
def test_counts_do_not_depend_on_when_they_are_merged(monkeypatch, merge_tokens):
    monkeypatch.setattr(pairs, "MERGE_TOKENS", merge_tokens)
    rng = random.Random(0)
    sentences = [rng.choices("abcdefg", k=rng.randint(1, 6)) for _ in range(80)]
    assert counted(sentences) == Counter(p for s in sentences for p in pairwise(["", *s, ""]))


def test_digits_and_accents_are_folded_and_case_is_kept():
    found = counted([["Cafe\u0301", "1984"], ["Café", "٢٠٠١"], ["café", "2001"]])
    assert found["Café", "0000"] == 2 and found["café", "0000"] == 1


def test_past_the_cap_the_rarest_pairs_go():
    with pytest.warns(HmmtagWarning, match="over 4 distinct pairs"):
        found = counted([["a", "b"], ["c", "d"], ["a", "b"]], max_pairs=4)
    assert found == {("", "a"): 2, ("a", "b"): 2, ("b", ""): 2}


def test_past_the_cap_new_words_are_pooled(monkeypatch):
    monkeypatch.setattr(pairs, "MAX_TYPES", 2)
    assert counted([["a", "walking"], ["a", "singing"]])["a", pairs.pool_of("doing")] == 2
