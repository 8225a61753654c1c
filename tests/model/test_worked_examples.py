"""Six classic teaching examples, to the digits that their sources give."""

import json
from math import exp, inf

import numpy as np
import pytest
from pytest import approx
from specimens import ROOT, example, tags_of

import hmmtag


def weather(alpha):
    corpus = hmmtag.read(ROOT / "corpora/examples/weather.txt")
    return hmmtag.train(corpus, kind="bigram", boundary="final", alpha=alpha)


def exported(tagger, folder):
    tagger.export(folder / "out.json")
    return json.loads((folder / "out.json").read_text())


def best(tagger, words, n):
    return [(" ".join(tags), f"{exp(score):.5e}") for tags, score in tagger.nbest(words, n)]


def test_weather_tables(tmp_path):
    spec = exported(weather(0), tmp_path)
    assert spec["start"] == approx({"rainy": 2 / 3, "sunny": 1 / 3})
    assert spec["transitions"]["rainy"] == approx({"rainy": 2 / 3, "sunny": 1 / 3})
    assert spec["transitions"]["sunny"] == {"sunny": 1}
    assert spec["final"] == {"rainy": {"sunny": 1}, "sunny": {"sunny": 1}}
    assert spec["emissions"]["rainy"] == approx({"walk": 0.75, "shop": 0.25})
    assert spec["emissions"]["sunny"] == approx({"walk": 0.25, "shop": 0.375, "clean": 0.375})
    checks = weather(0).inspect()["checks"]
    assert [check["found"] for check in checks] == [3, 3, 12 - 2 * 3, 12, 1, 1]
    assert all(check["ok"] for check in checks)


def test_weather_decoding():
    tagger, words = weather(0), ["walk", "walk", "shop", "clean"]
    trellis = tagger.trellis(words)
    assert round(exp(tagger.score(words)), 8) == 0.03613281
    sums = np.exp(trellis.log_forward + trellis.log_backward).sum(1)
    assert sums.round(8).tolist() == [0.03613281] * 4
    rainy = tagger.posteriors(words).states[:, tagger.tags.index("rainy")]
    assert rainy.round(8).tolist() == [0.91891892, 0.75675676, 0.43243243, 0]
    likeliest = tagger.with_options(decoder="posterior").tag(words)
    assert tags_of(likeliest) == ["rainy", "rainy", "sunny", "sunny"]
    assert tags_of(tagger.tag(words)) == ["rainy", "rainy", "rainy", "sunny"]
    assert exp(trellis.log_prob) == approx(0.015625)


def test_weather_needs_smoothing_for_a_new_word():
    words = ["clean", "walk", "tennis", "walk"]
    assert weather(0).score(words) == -inf
    assert weather(0.1).nbest(words, 1)[0][1] > -inf


def test_janet():
    tagger, words = example("janet")
    assert best(tagger, words, 2) == [
        ("NNP MD VB DT NN", "2.01357e-15"),
        ("NNP MD RB DT NN", "1.43210e-15"),
    ]
    assert " ".join(tags_of(tagger.tag(words))) == "NNP MD VB DT NN"
    assert " ".join(tags_of(tagger.with_options(decoder="greedy").tag(words))) == "NNP MD RB DT NN"
    assert f"{exp(tagger.score(words)):.5e}" == "3.44626e-15"
    cells = np.exp(tagger.trellis(words).log_viterbi)
    assert f"{cells[0, tagger.tags.index('NNP')]:.4e}" == "8.8544e-06"
    assert f"{cells[1, tagger.tags.index('MD')]:.3e}" == "3.004e-08"


def test_urns():
    tagger, words = example("urns")
    paths, probabilities = zip(*best(tagger, words, 3), strict=True)
    assert paths[0] == "U3 U3 U2 U1 U3 U3 U1 U3"
    assert probabilities == ("2.09952e-06", "1.86624e-06", "1.79159e-06")
    assert f"{exp(tagger.score(words)):.6e}" == "1.391540e-04"


@pytest.mark.parametrize(
    ("updates", "likelihood", "steps", "emissions"),
    [
        (0, "9.12756e-19", ".5 .8 .1 .1 .1 .8 .1", ".7 .2 .1 .1 .2 .7"),
        (
            1,
            "1.10414e-16",
            ".1291 .8757 .1090 .0153 .0925 .8652 .0423",
            ".6765 .2188 .1047 .0584 .4251 .5165",
        ),
        (
            10,
            "4.51357e-16",
            ".0000 .9337 .0663 .0000 .0718 .8650 .0632",
            ".6407 .1481 .2112 .0002 .5341 .4657",
        ),
    ],
)
def test_ice_cream(updates, likelihood, steps, emissions, tmp_path):
    start, words = example("ice-cream")
    tagger = hmmtag.em([words], init=start, iterations=updates)
    assert f"{exp(tagger.score(words)):.5e}" == likelihood
    spec = exported(tagger, tmp_path)
    found = [spec["start"]["C"]]
    for state in "CH":
        found += [*(spec["transitions"][state][to] for to in "CH"), spec["stop"][state]]
    found += [spec["emissions"][state][symbol] for state in "CH" for symbol in "123"]
    assert [round(p, 4) for p in found] == list(map(float, f"{steps} {emissions}".split()))


def test_viterbi_with_arcs():
    tagger, words = example("arcs-viterbi")
    assert best(tagger, words, 1) == [("S2 S1 S2 S1", "8.10000e-03")]
    assert tags_of(tagger.tag(words)) == ["S2", "S1", "S2", "S1"]
    assert round(exp(tagger.score(words)), 4) == 0.0501


def test_one_update_with_arcs(tmp_path):
    start, words = example("arcs-em")
    assert round(exp(start.score(words)), 8) == 0.03509576
    arcs = exported(hmmtag.em([words], init=start, iterations=1), tmp_path)["arcs"]
    found = {"".join(arc[:3]): round(arc[3], 6) for arc in arcs}
    assert found == {"qaq": 0.362264, "qbq": 0.574843, "qar": 0.062893, "rbq": 1}
