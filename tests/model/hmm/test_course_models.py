"""Hand-written second-order models, counted arcs and models of DNA, against their definitions."""

import json
from collections import Counter
from itertools import product
from math import exp, prod

import numpy as np
import pytest
from specimens import PATHS, handwritten, tagged, tags_of

import hmmtag

STATES, WORDS = "ABC", list("xyyxy")


def second_order(has_stop):
    rng = np.random.default_rng(has_stop)
    stop = dict(zip(STATES, [0.1, 0.2, 0.3] if has_stop else [0, 0, 0], strict=True))

    def row(names, total=1.0):
        return dict(zip(names, total * rng.dirichlet(np.ones(len(names))), strict=True))

    spec = {
        "start": row(STATES),
        "transitions": {a: row(STATES, 1 - stop[a]) for a in STATES},
        "transitions2": {a: {b: row(STATES, 1 - stop[b]) for b in STATES} for a in STATES},
        "emissions": {a: row("xy") for a in STATES},
    }
    del spec["transitions2"]["A"]["B"]
    return spec | ({"stop": stop} if has_stop else {})


def paths_of(spec, words):
    def probability(path):
        factors = [spec["start"][path[0]], spec["stop"][path[-1]] if "stop" in spec else 1]
        factors += [spec["emissions"][a][word] for a, word in zip(path, words, strict=True)]
        factors += [spec["transitions"][path[0]][second] for second in path[1:2]]
        for a, b, c in zip(path, path[1:], path[2:], strict=False):
            factors.append(spec["transitions2"][a].get(b, {}).get(c, 0))
        return prod(factors)

    return {path: probability(path) for path in product(STATES, repeat=len(words))}


@pytest.mark.parametrize("has_stop", [False, True])
@pytest.mark.parametrize("length", [1, 2, 3, 5])
def test_a_second_order_model_agrees_with_enumeration(has_stop, length, tmp_path):
    spec, words = second_order(has_stop), WORDS[:length]
    paths, tagger = paths_of(spec, words), handwritten(tmp_path, spec)
    tagger.save(tmp_path / "saved.npz")
    tagger.export(tmp_path / "exported.json")
    for model in tagger, *map(hmmtag.load, [tmp_path / "saved.npz", tmp_path / "exported.json"]):
        assert exp(model.score(words)) == pytest.approx(sum(paths.values()))
        assert tuple(tags_of(model.tag(words))) == max(paths, key=paths.get)
    assert tagger.inspect()["transitions"]["A"] == pytest.approx(spec["transitions"]["A"])


def test_em_updates_a_second_order_model_and_keeps_its_form(tmp_path):
    spec = second_order(has_stop=True)
    paths, visits, ends, triples = paths_of(spec, WORDS), Counter(), Counter(), Counter()
    for path, p in paths.items():
        ends[path[-1]] += p
        for i, state in enumerate(path):
            visits[state] += p
            triples[path[i : i + 3]] += p
    tagger = hmmtag.em([WORDS], init=handwritten(tmp_path, spec), iterations=1)
    tagger.export(tmp_path / "new.json")
    new = json.loads((tmp_path / "new.json").read_text())
    stop = {state: ends[state] / visits[state] for state in STATES}
    assert new["stop"] == pytest.approx(stop)
    onward = sum(triples["B", "C", state] for state in STATES)
    expected = {state: (1 - stop["C"]) * triples["B", "C", state] / onward for state in STATES}
    assert new["transitions2"]["B"]["C"] == pytest.approx(expected)
    assert hmmtag.load(tmp_path / "new.json").score(WORDS) == pytest.approx(tagger.score(WORDS))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"transitions2": []}, "must be an object"),
        ({"transitions2": {"A": 1}}, "must be an object"),
        ({"transitions2": {"A": {"B": 0.5}}}, 'transitions2 "A" row "B" must be an object'),
        ({"transitions2": {"Z": {}}}, 'unknown state "Z"'),
        ({"transitions2": {"A": {"Z": {}}}}, 'unknown state "Z"'),
        ({"transitions2": {"A": {"B": {"Z": 0.1}}}}, 'unknown state "Z"'),
        ({"transitions2": {"A": {"B": {"A": 0.7, "B": 0.7}}}}, "sums to 1.4"),
        ({"transitions": {}}, 'needs "transitions" too'),
        ({"final": {}}, "do not go together"),
    ],
)
def test_a_mistake_in_second_order_transitions_is_named(change, message, tmp_path):
    with pytest.raises(hmmtag.ModelError, match=message):
        handwritten(tmp_path, second_order(has_stop=False) | change)


def exported(tagger, folder):
    tagger.export(folder / "arcs.json")
    spec = json.loads((folder / "arcs.json").read_text())
    return spec | {"arcs": {tuple(arc[:3]): arc[3] for arc in spec["arcs"]}}


def test_arcs_are_relative_frequencies(tmp_path):
    tagger = hmmtag.train(PATHS, kind="arcs")
    spec = exported(tagger, tmp_path)
    arcs = {
        ("S1", "a1", "S2"): 2 / 3,
        ("S1", "a2", "S2"): 1 / 3,
        ("S2", "a1", "S2"): 2 / 4,
        ("S2", "a2", "S1"): 2 / 4,
    }
    assert spec["arcs"] == pytest.approx(arcs)
    assert spec["start"] == pytest.approx({"S1": 2 / 3, "S2": 1 / 3})
    words = ["a1", "a2", "a2"]
    total = sum(
        spec["start"][path[0]]
        * prod(arcs.get(arc, 0) for arc in zip(path, words, path[1:], strict=False))
        for path in product(["S1", "S2"], repeat=4)
    )
    assert exp(tagger.score(words)) == pytest.approx(total)
    assert hmmtag.train(hmmtag.count(PATHS), kind="arcs").score(words) == tagger.score(words)
    assert hmmtag.em([words], init=tagger, iterations=1).score(words) > tagger.score(words)


def test_arcs_with_smoothing_and_a_stop(tmp_path):
    spec = exported(hmmtag.train(PATHS, kind="arcs", boundary="stop", alpha=1), tmp_path)
    assert spec["stop"] == pytest.approx({"S1": 2 / 9, "S2": 3 / 11})
    assert spec["arcs"]["S1", "a1", "S1"] == pytest.approx(1 / 9)
    assert spec["arcs"]["S2", "a2", "S1"] == pytest.approx(3 / 11)


def test_a_state_that_is_only_left_stays_in_the_model():
    tagger = hmmtag.train(tagged("x/START a/S b/S"), kind="arcs")
    assert tagger.tags == ["S", "START"]
    assert tagger.score(["a", "b"]) == 0


@pytest.mark.parametrize(
    "options", [{"boundary": "final"}, {"alpha_emit": 1}, {"unknown": "uniform"}]
)
def test_an_arcs_model_refuses_what_it_lacks(options):
    with pytest.raises(hmmtag.OptionError):
        hmmtag.train(PATHS, kind="arcs", **options)


def test_paths_without_arcs_are_refused():
    with pytest.raises(hmmtag.CorpusError, match="no arcs"):
        hmmtag.train(tagged("a/S", "b/T"), kind="arcs")


def dna_model(bases):
    rows = {"in": [0.1, 0.4, 0.3, 0.2], "out": [0.3, 0.1, 0.2, 0.4]}
    return {
        "start": {"in": 0.5, "out": 0.5},
        "transitions": {"in": {"in": 0.8, "out": 0.2}, "out": {"in": 0.1, "out": 0.9}},
        "emissions": {state: dict(zip(bases, row, strict=True)) for state, row in rows.items()},
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bases", ["ACGT", "acgt", "ACGU"])
def test_a_code_has_the_probability_of_its_bases(bases, tmp_path):
    tagger = handwritten(tmp_path, dna_model(bases))
    meant = product(bases[1], bases, bases[3], bases[0] + bases[2])
    total = sum(exp(tagger.score(list(words))) for words in meant)
    assert exp(tagger.score(list("CNTR"))) == pytest.approx(total)
    assert exp(tagger.score(list("cntr"))) == pytest.approx(total)
    assert tags_of(tagger.tag(list("CCNCC"))) == ["in"] * 5
    assert tagger.inspect()["sizes"]["words"] == 4


def test_only_a_model_of_bases_reads_n_so(tmp_path):
    assert handwritten(tmp_path, dna_model("ACGX")).score(["N"]) == -np.inf
