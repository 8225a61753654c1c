"""EM on first-order models that keep no counts, and how `em` chooses what to return."""

import json
from itertools import pairwise
from math import inf

import numpy as np
import pytest
from pytest import approx
from specimens import (
    NEW_TEXT,
    POS,
    POS_TEST,
    TEXT,
    dictionary_of,
    example,
    handwritten,
    saved_bytes,
    specimen,
    tags_of,
)

import hmmtag
from hmmtag.model.hmm.em import rare_words as symbols


def run(text, **options):
    history = []
    return hmmtag.em(text, progress=history.append, **{"tolerance": 0} | options), history


def assert_rises(history):
    objectives = [step.objective for step in history]
    assert np.isfinite(objectives).all() and objectives[-1] > objectives[0]
    assert all(after >= before - 1e-9 * abs(before) for before, after in pairwise(objectives))


def spec_of(start, steps, emissions):
    def named(prefix, row):
        return {f"{prefix}{i}": p for i, p in enumerate(row.tolist())}

    return {
        "start": named("s", start),
        "transitions": {f"s{i}": named("s", row) for i, row in enumerate(steps)},
        "emissions": {f"s{i}": named("w", row) for i, row in enumerate(emissions)},
    }


def exported(tagger, folder):
    tagger.export(folder / "out.json")
    return json.loads((folder / "out.json").read_text())


def assert_close(found, expected, **tolerance):
    for key, value in expected.items():
        if isinstance(value, dict):
            assert_close(found[key], value, **tolerance)
        elif key != "comment":
            assert found.get(key, 0) == approx(value, **tolerance), key


@pytest.mark.parametrize(("n", "zeros"), [(2, False), (5, True), (9, False), (30, False)])
@pytest.mark.parametrize("alpha", [0, 0.5])
def test_one_update_is_hmmlearns(n, zeros, alpha, tmp_path):
    from hmmlearn.hmm import CategoricalHMM

    rng = np.random.default_rng(n)
    start, steps = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(n), n)
    emissions = rng.dirichlet(np.ones(6), n)
    if zeros:
        np.fill_diagonal(steps, 0)
        steps /= steps.sum(1, keepdims=True)
    sentences = [rng.integers(6, size=length) for length in rng.integers(1, 80, 40)]
    priors = {"startprob_prior": 1 + alpha, "emissionprob_prior": 1 + alpha}
    peer = CategoricalHMM(n, n_iter=1, init_params="", transmat_prior=1 + alpha, **priors)
    peer.startprob_, peer.transmat_, peer.emissionprob_ = start, steps, emissions
    model = handwritten(tmp_path, spec_of(start, steps, emissions))
    peer.fit(np.concatenate(sentences)[:, None], list(map(len, sentences)))

    text = [[f"w{symbol}" for symbol in sentence] for sentence in sentences]
    tagger, history = run(text, init=model, iterations=1, alpha=alpha)
    assert history[0].log_likelihood == approx(peer.monitor_.history[0], rel=1e-12)
    expected = spec_of(peer.startprob_, peer.transmat_, peer.emissionprob_)
    assert_close(exported(tagger, tmp_path), expected, rel=1e-9)


@pytest.fixture(params=["plain", "pooled"])
def pooling(request, monkeypatch):
    """Treat the small sample both as it is, and as a large vocabulary would be."""
    if request.param == "pooled":
        monkeypatch.setattr(symbols, "SMALL_VOCABULARY", 10)


LEARNERS = {
    "clusters": {"states": 6},
    "random": {"states": 6, "start": "random"},
    "lexicon": {"lexicon": dictionary_of(POS)},
    "part-lexicon": {"lexicon": dictionary_of(POS[:30] + POS_TEST)},
}


@pytest.mark.parametrize("alpha", [0, 0.5])
@pytest.mark.parametrize("name", LEARNERS)
def test_learning_from_text_never_loses_ground(name, alpha, pooling):
    tagger, history = run(TEXT, iterations=25, alpha=alpha, **LEARNERS[name])
    assert_rises(history)
    assert history[-1].log_likelihood == approx(sum(tagger.score_sents(TEXT)), rel=1e-6)
    assert all(check["ok"] for check in tagger.inspect()["checks"])


@pytest.mark.parametrize("alpha", [0, 0.5])
@pytest.mark.parametrize("name", ["ice-cream", "urns", "janet", "arcs-em", "arcs-viterbi"])
def test_continuing_a_handwritten_model_never_loses_ground(name, alpha):
    start, words = example(name)
    text = [words, words[:1], words[:3]]
    tagger, history = run(text, init=start, iterations=25, alpha=alpha)
    assert_rises(history)
    assert history[0].log_likelihood == approx(sum(start.score_sents(text)))
    assert history[-1].log_likelihood == approx(sum(tagger.score_sents(text)))


@pytest.mark.parametrize("name", ["induced", "dictionary"])
def test_a_learnt_model_can_be_continued_on_new_words(name):
    text = [*NEW_TEXT, ["Zorbing", "glimmers"]]
    tagger, history = run(text, init=specimen(name), iterations=5)
    assert_rises(history)
    assert history[-1].log_likelihood == approx(sum(tagger.score_sents(text)))


@pytest.mark.parametrize("name", ["induced", "dictionary"])
def test_a_continued_model_still_tags_the_words_that_its_new_text_lacked(name):
    tagger = hmmtag.em(TEXT[:50], init=specimen(name), iterations=2)
    assert all(tagger.nbest(words, 1) for words in TEXT[50:])


@pytest.mark.parametrize("alpha", [0, 1])
def test_a_state_that_is_never_visited_keeps_valid_rows(alpha, tmp_path):
    spec = {
        "start": {"A": 1},
        "transitions": {"A": {"A": 0.5}, "Z": {"A": 0.2, "Z": 0.7}},
        "stop": {"A": 0.5, "Z": 0.1},
        "emissions": {"A": {"x": 0.5, "y": 0.5}, "Z": {"x": 0.9, "z": 0.1}},
    }
    tagger = hmmtag.em([list("xxxy")], init=handwritten(tmp_path, spec), iterations=3, alpha=alpha)
    new = exported(tagger, tmp_path)
    assert sum(new["transitions"]["Z"].values()) + new["stop"]["Z"] == approx(1)
    assert sum(new["emissions"]["Z"].values()) == approx(1)
    assert new["emissions"]["A"]["x"] == approx((3 + alpha) / (4 + 2 * alpha))


@pytest.mark.parametrize("text", [[["a"]], [["a"], ["b"]], [["a"] * 9], [[], ["a", "b"]]], ids=str)
@pytest.mark.parametrize("options", [{"states": 1}, {"states": 7}, {"lexicon": {"b": ["X", "Y"]}}])
def test_more_states_than_the_text_can_use(text, options, tmp_path):
    hmmtag.em(text, **options).save(tmp_path / "model.npz")
    tagger = hmmtag.load(tmp_path / "model.npz")
    assert all(check["ok"] for check in tagger.inspect()["checks"])
    assert tagger.score(text[-1]) > -inf


def test_sentences_without_a_path_are_left_out_with_one_warning():
    start, words = example("ice-cream")
    with pytest.warns(hmmtag.HmmtagWarning, match="1 of 2 sentences.*'4'") as caught:
        tagger = hmmtag.em([words, ["1", "4"]], init=start, iterations=3)
    assert len(caught) == 1
    assert tagger.score(words) == approx(hmmtag.em([words], init=start, iterations=3).score(words))
    with pytest.raises(hmmtag.CorpusError, match="every sentence"):
        hmmtag.em([["4"]], init=start)


def test_restarts_keep_the_likeliest():
    winners = set()
    for seed in range(4):
        tagger, history = run(TEXT, states=4, start="random", restarts=3, iterations=4, seed=seed)
        ends = [step.log_likelihood for step in history if step.number == 4]
        assert len(set(ends)) == 3
        assert sum(tagger.score_sents(TEXT)) == approx(max(ends))
        assert history[-1].kept == (1 + ends.index(max(ends)), 4)
        winners.add(history[-1].kept)
    assert len(winners) > 1


@pytest.mark.parametrize("start", ["clusters", "random"])
def test_a_seed_decides_the_model(start, tmp_path):
    first, again, other = (
        saved_bytes(hmmtag.em(TEXT, states=4, start=start, iterations=2, seed=seed), tmp_path)
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_dev_keeps_the_best_iteration():
    start, words = example("ice-cream")
    for best in 0, 1, 8:
        gold = [
            hmmtag.em([words], init=start, iterations=best).tag(words[:size])
            for size in range(1, 34)
        ]
        tagger, history = run([words], init=start, iterations=8, dev=gold)
        scores = [step.dev_score for step in history]
        assert min(scores) < max(scores) == 1 == hmmtag.evaluate(tagger, gold).accuracy
        assert history[-1].kept == (1, scores.index(1))
        assert tagger.score(words) == approx(history[scores.index(1)].log_likelihood)


def test_it_stops_at_the_tolerance():
    start, words = example("ice-cream")
    _, history = run([words], init=start, tolerance=1e-4)
    gains = np.diff([step.objective for step in history]) / len(words)
    assert gains[-1] < 1e-4 <= gains[:-1].min()
    assert [step.number for step in history] == list(range(len(history)))


@pytest.mark.parametrize("name", LEARNERS)
def test_words_never_seen_are_tagged(name, pooling):
    tagger = hmmtag.em(TEXT, iterations=5, **LEARNERS[name])
    words = ["The", "zorbs", "glimmered", "1984", "."]
    assert tagger.nbest(words, 1)[0][0] == tags_of(tagger.tag(words))
    assert tagger.score(words) > -inf


def test_listed_words_keep_to_their_tags(pooling):
    lexicon = dictionary_of(POS[:50] + POS_TEST)
    tagger = hmmtag.em(TEXT, lexicon=lexicon, alpha=0.1)
    for sentence in tagger.tag_sents([*TEXT, *NEW_TEXT, list(lexicon)]):
        assert all(tag in lexicon.get(word, [tag]) for word, tag in sentence)
    assert hmmtag.evaluate(tagger, POS[:50]).accuracy > 0.9


def test_a_large_sample_gives_the_parameters_back(tmp_path):
    truth = example("ice-cream")[0]
    spec, sample = exported(truth, tmp_path), truth.sample(6000, seed=0)
    counted = hmmtag.train(sample, kind="bigram", alpha=0)
    assert_close(exported(counted, tmp_path), spec, abs=0.02)
    vague = spec | {
        "transitions": {"C": {"C": 0.4, "H": 0.3}, "H": {"C": 0.3, "H": 0.4}},
        "stop": {"C": 0.3, "H": 0.3},
        "emissions": {"C": {"1": 0.4, "2": 0.3, "3": 0.3}, "H": {"1": 0.3, "2": 0.3, "3": 0.4}},
    }
    text = [[word for word, _ in sentence] for sentence in sample]
    learnt = hmmtag.em(text, init=handwritten(tmp_path, vague), iterations=200)
    assert_close(exported(learnt, tmp_path), spec, abs=0.03)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"states": 2, "lexicon": {"a": ["X"]}},
        {"states": 0},
        {"states": 2.5},
        {"states": 10**6},
        {"states": 2, "start": "best"},
        {"states": 2, "restarts": 0},
        {"states": 2, "iterations": -1},
        {"states": 2, "tolerance": float("nan")},
        {"states": 2, "alpha": -1},
        {"states": 2, "weight": 1},
        {"states": 2, "seed": -1},
        {"lexicon": {"a": ["X"]}, "restarts": 2},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(hmmtag.OptionError):
        hmmtag.em(TEXT, **options)


@pytest.mark.parametrize(
    ("text", "tags"), [([], ["X"]), ([[]], ["X"]), (["a b"], ["X"]), (TEXT, [])]
)
def test_nothing_to_learn_from(text, tags):
    with pytest.raises(hmmtag.CorpusError):
        hmmtag.em(text, lexicon={"a": tags})
