"""The table of kinds, and the settings that belong to each."""

import json

import numpy as np
import pytest
from specimens import POS, RECIPES, TEXT, specimen

import hmmtag
from hmmtag.model.base import family_of
from hmmtag.model.kinds import KINDS


def saved_with_settings(name, change, folder):
    specimen(name).save(folder / "model.npz")
    with np.load(folder / "model.npz") as archive:
        arrays = dict(archive)
    settings = change(json.loads(arrays["settings"].tobytes()))
    arrays["settings"] = np.frombuffer(json.dumps(settings).encode(), np.uint8)
    np.savez(folder / "model.npz", **arrays)
    return folder / "model.npz"


def test_there_is_a_specimen_of_every_kind():
    # Those of a deep model need torch, and are in deep/conftest.py.
    assert {specimen(name).settings["kind"] for name in RECIPES} == set(KINDS) - {"deep"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_has_defaults_that_it_accepts_again(kind):
    settings = family_of(kind).make_settings(kind, {})
    assert settings.kind == kind
    assert family_of(kind).make_settings(kind, settings.of_kind()) == settings


@pytest.mark.parametrize("name", ["lexicalized", "trigram", "bigram", "induced", "word"])
def test_a_setting_that_a_file_lacks_takes_its_default(name, tmp_path):
    path = saved_with_settings(name, lambda settings: {"kind": settings["kind"]}, tmp_path)
    assert hmmtag.load(path).settings == specimen(name).settings


def test_a_setting_of_another_kind_is_refused(tmp_path):
    with pytest.raises(hmmtag.OptionError, match="--kind trigram"):
        hmmtag.train(POS, kind="bigram", lambdas=[0.2, 0.3, 0.5])
    path = saved_with_settings("word", lambda settings: settings | {"alpha_emit": 1.0}, tmp_path)
    with pytest.raises(hmmtag.ModelError, match="settings"):
        hmmtag.load(path)


@pytest.mark.parametrize("name", ["lexicalized", "bigram"])
def test_a_licence_passes_to_the_models_made_from_one(name, tmp_path):
    path = saved_with_settings(name, lambda settings: settings | {"licence": "CC BY"}, tmp_path)
    model = hmmtag.load(path)
    assert model.inspect()["settings"]["licence"] == "CC BY"
    assert hmmtag.train(POS[:2], update=model).settings["licence"] == "CC BY"
    assert hmmtag.em(TEXT[:2], init=model, iterations=1).settings["licence"] == "CC BY"
    assert "licence" not in specimen(name).settings
