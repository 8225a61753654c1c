"""Pickles that a release made must load for ever. Never write those in tests/pickles/ again."""

import gzip
import json
import pickle
import pickletools
import sys
import types
from pathlib import Path

import numpy as np
import pytest
from pickles.make import NER, POS
from specimens import saved_bytes, specimen

import hmmtag
from hmmtag import compat

FOLDER = Path(__file__).parent / "pickles"
RELEASES = ["1.0.0", "1.1.0", "1.2.0"]
ANSWERS = {
    f"{release}/{name}": answers
    for release in RELEASES
    for name, answers in json.loads((FOLDER / release / "answers.json").read_text()).items()
}
each_release = pytest.mark.parametrize("release", RELEASES)


def unpickled(name):
    return pickle.loads(gzip.decompress((FOLDER / f"{name}.pickle.gz").read_bytes()))


@pytest.mark.parametrize("name", ANSWERS)
def test_an_old_tagger_gives_the_answers_that_it_gave(name):
    old, answers = unpickled(name), ANSWERS[name]
    words = answers["words"].split()
    for tagger in old, pickle.loads(pickle.dumps(old)):
        assert [tag for _, tag in tagger.tag(words)] == answers["tags"]
        assert tagger.settings.items() >= answers["settings"].items()
        assert tagger.inspect()["sizes"].items() >= answers["sizes"].items()
        if "score" in answers:
            assert tagger.score(words) == pytest.approx(answers["score"])
        if "confidence" in answers:
            assert tagger.confidence(words) == pytest.approx(answers["confidence"], rel=1e-5)


@pytest.mark.parametrize("name", ["lexicalized", "bigram-loaded", "lexicalized-loaded-protocol-0"])
@each_release
def test_an_old_tagger_can_be_updated(release, name):
    old = unpickled(f"{release}/{name}")
    whole = hmmtag.train(POS + POS[:1], kind=old.settings["kind"])
    assert hmmtag.train(POS[:1], update=old).inspect() == whole.inspect()


@pytest.mark.parametrize(("name", "corpus"), [("counts-pos", POS), ("counts-ner", NER)])
@each_release
def test_old_counts_add_up_and_train(release, name, corpus):
    name = f"{release}/{name}"
    total = unpickled(name) + hmmtag.count(corpus[:1])
    assert total == hmmtag.count(corpus + corpus[:1])
    words = [word for word, _ in corpus[0]]
    assert hmmtag.train(total).score(words) == hmmtag.train(corpus + corpus[:1]).score(words)
    assert hmmtag.train(unpickled(name)).score(words) == hmmtag.train(corpus).score(words)


def test_the_other_public_objects_of_1_1_0_load():
    old = unpickled("1.1.0/objects")
    assert [entity.text for entity in old["document"].entities] == ["Ada Byron", "Paris"]
    assert old["document"].to_conllu()[0][0]["misc"]["NER"] == "B-PER"
    assert hmmtag.train(old["sentences"]).tag(["dog"]) == [("dog", "N")]
    assert old["report"].accuracy == 1
    assert old["clusters"].classes_of(["the", "unlisted"]).any(1).tolist() == [True, False]
    assert old["trellis"].path == ["D", "N"]
    assert old["posteriors"].states.sum() == pytest.approx(2)


def test_a_new_pickle_holds_the_model_file_and_names_no_private_class(tmp_path):
    tagger = specimen("lexicalized").with_options(beam=3, lexicon={"the": ["VERB"]})
    values = [value for _, value, _ in pickletools.genops(pickle.dumps(tagger, 4))]
    assert saved_bytes(tagger, tmp_path) in values
    modules = {value for value in values if str(value).startswith(("hmmtag", "numpy"))}
    assert modules == {"hmmtag.tagger"}


@pytest.mark.parametrize("method", ["posteriors", "trellis"])
def test_tables_load_under_the_module_name_that_they_had_in_1_1_0(method):
    tables = getattr(hmmtag.train([[("a", "X")]]), method)(["a"])
    present = pickle.dumps(tables, protocol=0)
    old = present.replace(b"hmmtag.model.trellis", b"hmmtag.model.analysis.trellis")
    assert old != present
    assert pickle.loads(old).log_likelihood == tables.log_likelihood


def test_numpy_1_gets_the_module_that_numpy_2_names_in_protocol_5(monkeypatch):
    named = b"numpy._core.numeric"
    assert named in pickle.dumps(np.arange(3), protocol=5) or np.__version__.startswith("1.")
    old_module = types.ModuleType("numpy.core.numeric")
    monkeypatch.setitem(sys.modules, "numpy.core.numeric", old_module)
    monkeypatch.setitem(sys.modules, named.decode(), None)
    del sys.modules[named.decode()]
    compat.register_numpy_2_modules("2.0.0")
    assert named.decode() not in sys.modules
    compat.register_numpy_2_modules("1.26.1")
    assert sys.modules[named.decode()] is old_module
