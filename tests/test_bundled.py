"""The English models that ship in the package."""

import json
import pickle
from functools import cache
from math import inf
from pathlib import Path

import pytest

import hmmtag
from experiments.card import name_scores
from experiments.english import CASES, recased
from hmmtag.model.storage.model_file import BUNDLED

load = cache(hmmtag.load)
DEMO = ["Janet", "will", "back", "the", "bill", "."]
NAME_CASES = json.loads((Path(__file__).parent / "inputs/names.json").read_text("utf-8"))


@pytest.mark.parametrize("name", BUNDLED)
def test_a_model_is_small_and_states_its_licence(name):
    assert (Path(hmmtag.__file__).parent / f"bundled/{name}.npz").stat().st_size <= 20_000_000
    assert load(name).settings["licence"].startswith("CC BY-SA 4.0")


@pytest.mark.parametrize("name", BUNDLED)
def test_a_file_in_the_package_is_whole(name):
    """Loading by name trusts the installer, and loading by path checks every checksum."""
    by_path = hmmtag.load(Path(hmmtag.__file__).parent / f"bundled/{name}.npz")
    assert by_path.tag(DEMO) == load(name).tag(DEMO)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_model_splits_as_the_rules_for_english_do(name):
    text = "Dr. O'Neil's well-known e-mail (see www.example.org) isn't in the U.S. It cost $5."
    assert load(name).tokenize(text) == hmmtag.tokenize(text)


@pytest.mark.parametrize(("name", "verb"), [("en-upos", "VERB"), ("en-xpos", "VB")])
def test_back_is_a_verb(name, verb):
    assert load(name).tag(DEMO)[2] == ("back", verb)


@pytest.mark.parametrize("case", [str, *CASES.values()])
def test_names_are_found_in_any_letter_case(case):
    text = " ".join(
        map(case, ["Yesterday", "Maria", "Lopez", "flew", "from", "London", "to", "Oslo"])
    )
    found = [
        (entity.text.lower(), entity.type) for entity in load("en-ner").annotate(text).entities
    ]
    assert found == [("maria lopez", "PER"), ("london", "LOC"), ("oslo", "LOC")]


@pytest.mark.parametrize("case", NAME_CASES, ids=lambda case: case["kind"])
def test_names_in_everyday_text_are_whole_and_clean(case):
    found = load("en-ner").annotate(case["text"]).entities
    assert [[entity.text, entity.type] for entity in found] == case["entities"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["en-upos", "en-xpos"])
def test_a_part_of_speech_model_does_all_that_an_hmm_does(name):
    tagger = load(name)
    assert tagger.score(DEMO) > tagger.score(DEMO[::-1])
    assert pickle.loads(pickle.dumps(tagger)).tag(DEMO) == tagger.tag(DEMO)
    for decoder in "posterior", "greedy":
        assert tagger.with_options(decoder=decoder).tag(DEMO)[3:] == tagger.tag(DEMO)[3:]
    updated = hmmtag.train([[("the", tagger.tag(DEMO)[3][1]), ("blorft", "NEW")]], update=tagger)
    assert updated.tag(["the", "blorft"])[1] == ("blorft", "NEW")
    assert hmmtag.em([DEMO], init=tagger, iterations=1).tag(DEMO) == tagger.tag(DEMO)


def test_the_quick_search_for_names_agrees_with_the_exact_one():
    corpus = list(hmmtag.read(Path(__file__).parents[1] / "corpora/sample/ner-train.conll"))
    exact = load("en-ner").with_options(beam=inf).tag_sents(corpus)
    assert hmmtag.evaluate(load("en-ner"), exact).accuracy >= 0.99


def accuracy(name, gold):
    return 100 * hmmtag.evaluate(load(name), gold).accuracy


def test_accuracy_on_ewt(corpora):
    upos, xpos = (
        list(hmmtag.read(corpora / "ewt/test.conllu", column=c)) for c in ("upos", "xpos")
    )
    assert accuracy("en-upos", upos) >= 96.35
    assert accuracy("en-xpos", xpos) >= 95.75
    for change in CASES.values():
        assert accuracy("en-upos", recased(upos, change)) >= 94.8
        assert accuracy("en-xpos", recased(xpos, change)) >= 94.2


@pytest.mark.parametrize(
    ("path", "change", "least"),
    [
        ("world-news/dev.conll", str, 81.5),
        ("uner-ewt/test.iob2", str, 74.5),
        ("uner-ewt/test.iob2", str.lower, 72),
        ("uner-ewt/test.iob2", str.upper, 71.5),
        ("conll2003/eng.testb", str, 82.5),
        ("conll2003/eng.testb", str.lower, 76.5),
        ("conll2003/eng.testb", str.upper, 77.5),
    ],
)
def test_f1_on_people_places_and_organisations(corpora, path, change, least):
    gold = recased(hmmtag.read(corpora / path), change)
    assert float(name_scores(load("en-ner"), gold)[2]) >= least
