"""Next words, samples and `inspect`, for every kind of HMM."""

import json
from collections import Counter
from math import exp

import pytest
from pytest import approx
from specimens import HMMS, POS, RECIPES, TRAINED, handwritten, specimen, tagged, text_for

import hmmtag


@pytest.mark.parametrize("name", HMMS)
def test_next_words_sum_to_1(name):
    tagger = specimen(name)
    for words in text_for(name)[:3]:
        for size in 0, 1, 2, len(words):
            events = tagger.next_words(words[:size])
            probabilities = [p for _, p in events]
            assert sum(probabilities) == approx(1, abs=1e-5)
            assert probabilities == sorted(probabilities, reverse=True)
            assert tagger.next_words(words[:size], 2) == events[:2]


@pytest.mark.parametrize("name", [name for name in HMMS if "final" not in name])
def test_next_words_multiply_to_the_score(name):
    tagger, words, product = specimen(name), text_for(name)[0], 1.0
    for i, word in enumerate(words + ["</s>"] * (tagger.settings["boundary"] == "stop")):
        events = dict(tagger.next_words(words[:i]))
        product *= events[word] if word in events else events["<unk>"]
    assert product == approx(exp(tagger.score(words)), rel=1e-6, abs=0)


@pytest.mark.parametrize("name", HMMS)
def test_samples_are_seeded_and_possible(name):
    tagger = specimen(name)
    drawn = tagger.sample(20, seed=1)
    assert drawn == tagger.sample(20, seed=1) != tagger.sample(20, seed=2)
    assert min(tagger.score_sents([word for word, _ in s] for s in drawn)) > -float("inf")
    if tagger.settings["boundary"] == "stop":
        with pytest.raises(hmmtag.OptionError):
            tagger.sample(length=3)
    else:
        assert [len(tagger.sample(length=n)[0]) for n in (1, 2, 7)] == [1, 2, 7]


@pytest.mark.parametrize("kind", TRAINED)
def test_sentences_are_drawn_as_often_as_they_score(kind):
    corpus = tagged("a/X b/Y", "a/Y", "b/X b/X a/Y", "C/X a/Y", "b/Y a/X") * 3 + tagged("d/X")
    tagger = hmmtag.train(corpus, kind=kind)
    seen = Counter(tuple(word for word, _ in s) for s in tagger.sample(4000, seed=0))
    for words, count in seen.most_common(8):
        mean = 4000 * exp(tagger.score(words))
        assert count == approx(mean, abs=4 * mean**0.5)


def test_a_dead_end_cannot_be_sampled(tmp_path):
    tagger = handwritten(tmp_path, {"start": {"A": 1}, "emissions": {"A": {"x": 1}}})
    with pytest.raises(hmmtag.ModelError, match='state "A" has no transitions'):
        tagger.sample()


@pytest.mark.parametrize("name", RECIPES)
def test_inspect_is_plain_data(name):
    tagger = specimen(name)
    for word in None, text_for(name)[0][0], "Zorb", "":
        summary = tagger.inspect(word)
        assert json.loads(json.dumps(summary, allow_nan=False)) == summary
    assert all(check["ok"] for check in tagger.inspect().get("checks", ()))


@pytest.mark.parametrize("kind", TRAINED)
def test_inspect_says_where_a_words_tags_come_from(kind):
    tagger = specimen(kind)
    counts = Counter(tag for sentence in POS for word, tag in sentence if word == "book")
    entries = tagger.inspect("book")["tags"]
    assert {e["tag"]: e["count"] for e in entries if e["source"] == "corpus"} == counts
    assert sum(entry["probability"] for entry in entries) == approx(1)
    sources = {entry["source"] for entry in tagger.inspect("zorbing")["tags"]}
    assert sources == {"smoothing" if kind == "bigram" else "spelling"}
    assert tagger.inspect()["commonest_words"]["PUNCT"][0] == "."


@pytest.mark.parametrize("name", HMMS)
def test_an_empty_sentence(name):
    tagger = specimen(name)
    assert tagger.tag([]) == tagger.confidence([]) == tagger.trellis([]).path == []
    assert tagger.posteriors([]).states.shape == (0, len(tagger.tags))


@pytest.mark.parametrize("name", ["word", "phrase"])
def test_a_baseline_has_no_probabilities(name):
    tagger = specimen(name)
    for ask in tagger.score, tagger.confidence, tagger.posteriors, tagger.next_words:
        with pytest.raises(hmmtag.ModelError, match="baseline"):
            ask(["a"])
