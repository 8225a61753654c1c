"""The joint probability and the working of a trellis, against enumeration and against EM."""

import json
from collections import Counter
from itertools import product
from math import exp, inf, prod

import numpy as np
import pytest
from specimens import NER, PATHS, POS, example, handwritten, tagged

import hmmtag

WEATHER = tagged(
    "walk/rainy walk/sunny shop/sunny clean/sunny",
    "walk/rainy walk/rainy shop/rainy clean/sunny",
    "walk/sunny shop/sunny shop/sunny clean/sunny",
)
SECOND_ORDER = {
    "start": {"A": 0.6, "B": 0.4},
    "transitions": {"A": {"A": 0.3, "B": 0.7}, "B": {"A": 0.9, "B": 0.1}},
    "transitions2": {
        "A": {"A": {"A": 0.1, "B": 0.9}, "B": {"A": 0.5, "B": 0.5}},
        "B": {"A": {"A": 0.8, "B": 0.2}, "B": {"A": 0.4, "B": 0.6}},
    },
    "emissions": {"A": {"x": 0.2, "y": 0.8}, "B": {"x": 0.7, "y": 0.3}},
}
WRITTEN = ["ice-cream", "urns", "arcs-viterbi", "arcs-em", "final", "second-order", "arcs-stop"]


def make(name, folder):
    if name == "second-order":
        return handwritten(folder, SECOND_ORDER), list("xyyx")
    if name == "final":
        hmmtag.train(WEATHER, kind="bigram", boundary="final", alpha=0.5).export(folder / "w.json")
        return hmmtag.load(folder / "w.json"), ["walk", "walk", "shop", "clean"]
    if name == "arcs-stop":
        return hmmtag.train(PATHS, kind="arcs", boundary="stop", alpha=1), ["a1", "a2", "a2"]
    if name in WRITTEN:
        tagger, words = example(name)
        return tagger, words[:4]
    return hmmtag.train(WEATHER, kind=name), ["walk", "shop", "clean"]


def joint(tagger, words):
    paths = product(range(len(tagger.tags)), repeat=len(words))
    return {path: exp(tagger.score(words, [tagger.tags[i] for i in path])) for path in paths}


def flat(table, *keys):
    if isinstance(table, dict):
        return {k: n for key, row in table.items() for k, n in flat(row, *keys, key).items()}
    if isinstance(table, list):
        return {(*keys, *arc[:3]): arc[3] for arc in table}
    return {keys: table}


def test_joint_probabilities_of_the_textbooks():
    janet, words = example("janet")
    assert exp(janet.score(words, ["NNP", "MD", "VB", "DT", "NN"])) == pytest.approx(
        2.01357e-15, 1e-5, 0
    )
    assert exp(janet.score(words, ["NNP", "MD", "RB", "DT", "NN"])) == pytest.approx(
        1.43210e-15, 1e-5, 0
    )
    assert janet.score(words, ["NNP", "MD", "DT", "DT", "NN"]) == -inf
    arcs, words = example("arcs-viterbi")
    assert exp(arcs.score(words, ["S2", "S1", "S2", "S1"])) == pytest.approx(0.0081)


@pytest.mark.parametrize("name", [*WRITTEN, "bigram", "trigram", "lexicalized"])
def test_joint_probabilities_are_those_of_the_paths(name, tmp_path):
    tagger, words = make(name, tmp_path)
    assert np.log(sum(joint(tagger, words).values())) == pytest.approx(tagger.score(words))
    for tags, score in tagger.nbest(words, 3):
        assert tagger.score(words, tags) == pytest.approx(score, abs=1e-5)


def test_a_path_of_arcs_may_give_its_starting_state(tmp_path):
    tagger, words = make("arcs-stop", tmp_path)
    tags = ["S2", "S1", "S2"]
    from_each = [exp(tagger.score(["-", *words], [start, *tags])) for start in ("S1", "S2")]
    assert sum(from_each) == pytest.approx(exp(tagger.score(words, tags)))
    arcs = example("arcs-viterbi")[0]
    assert exp(arcs.score(["-", "a1", "a2"], ["S1", "S2", "S1"])) == pytest.approx(0.3 * 0.3)
    assert arcs.score(["-", "a1"], ["S2", "S1"]) == arcs.score(["-", "?"], ["S1", "S1"]) == -inf


def test_entity_tags_may_be_in_any_scheme():
    tagger, words = hmmtag.train(NER), ["Maria", "left"]
    score = tagger.score(words, ["B-PER", "O"])
    assert -inf < score == tagger.score(words, ["S-PER", "O"])
    assert score == tagger.score(words, ["I-PER", "O"])


def test_wrong_tags_are_explained():
    tagger = example("ice-cream")[0]
    with pytest.raises(hmmtag.OptionError, match="2 words and 1 tag"):
        tagger.score(["1", "2"], ["H"])
    with pytest.warns(hmmtag.HmmtagWarning, match="no tag 'W'"):
        assert tagger.score(["1"], ["W"]) == -inf
    with pytest.raises(hmmtag.ModelError, match="no probability"):
        hmmtag.train(POS, kind="crf", epochs=1).score(["the"], ["DET"])


@pytest.mark.parametrize("length", [1, 2, 4])
@pytest.mark.parametrize("name", [*WRITTEN, "bigram", "trigram"])
def test_potentials_and_posteriors_agree_with_enumeration(name, length, tmp_path):
    tagger, words = make(name, tmp_path)
    words = words[:length]
    paths, steps = joint(tagger, words), tagger.steps(words)
    pairs = np.zeros_like(steps.transition_posteriors)
    for path, p in paths.items():
        cells = list(zip(range(len(words)), path, path[1:], strict=False))
        for cell in cells:
            pairs[cell] += p / sum(paths.values())
        if name in ("second-order", "trigram"):
            assert steps.node_potentials is steps.edge_potentials is None
        else:
            nodes = prod(steps.node_potentials[cell] for cell in enumerate(path))
            assert nodes * prod(steps.edge_potentials[cell] for cell in cells) == pytest.approx(p)
    np.testing.assert_allclose(steps.transition_posteriors, pairs, atol=1e-7)
    assert len(words) <= steps.cells["astar"] <= steps.cells["viterbi"]


def test_expected_counts_agree_with_enumeration():
    tagger, words = example("ice-cream")[0], ["3", "1", "3"]
    paths, counts = joint(tagger, words), Counter()
    for numbers, p in paths.items():
        path = [tagger.tags[i] for i in numbers]
        events = [("start", path[0]), ("stop", path[-1])]
        events += [("transitions", *path[i : i + 2]) for i in range(len(path) - 1)]
        events += [("emissions", *pair) for pair in zip(path, words, strict=True)]
        for event in events:
            counts[event] += p / sum(paths.values())
    assert flat(tagger.steps(words).expected_counts) == pytest.approx(dict(counts))


@pytest.mark.parametrize("name", WRITTEN)
def test_shares_of_the_expected_counts_are_one_update(name, tmp_path):
    tagger, words = make(name, tmp_path)
    hmmtag.em([words], init=tagger, iterations=1).export(tmp_path / "new.json")
    updated = flat(json.loads((tmp_path / "new.json").read_text()))
    counts = flat(tagger.steps(words).expected_counts)

    def row_of(event):
        return ("from", event[1]) if event[0] in ("transitions", "stop", "arcs") else event[:-1]

    assert {event[0] for event in counts} == {event[0] for event in updated}
    for event, count in counts.items():
        total = sum(n for other, n in counts.items() if row_of(other) == row_of(event))
        assert updated[event] == pytest.approx(count / total, abs=1e-7)


def test_potentials_of_a_crf_give_its_probabilities():
    tagger, words = make("crf", None)
    steps = tagger.steps(words)
    scores = {
        path: prod(steps.node_potentials[cell] for cell in enumerate(path))
        * prod(steps.edge_potentials[i, path[i], path[i + 1]] for i in range(2))
        for path in product(range(2), repeat=3)
    }
    for tags, score in tagger.nbest(words, 3):
        path = tuple(map(tagger.tags.index, tags))
        assert scores[path] / sum(scores.values()) == pytest.approx(exp(score), rel=1e-4)


def test_nothing_is_expected_of_an_impossible_or_empty_sentence():
    for name in "ice-cream", "arcs-em":
        for words in [], ["1", "?"]:
            assert flat(example(name)[0].steps(words).expected_counts) == {}
