"""Models that a release saved must open for ever. tests/saved/make.py makes a new format's."""

import json
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import hmmtag
from hmmtag.model.kinds import KINDS
from hmmtag.model.storage.model_file import FORMAT_VERSION

SAVED = Path(__file__).parents[2] / "saved"
MODELS = sorted(SAVED.glob("*/*.npz"))
needs_torch = pytest.mark.skipif(not find_spec("transformers"), reason="`make test-deep` runs it")


def kind_of(path):
    with np.load(path) as archive:
        return json.loads(archive["settings"].tobytes())["kind"]


each_model = pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=needs_torch) if kind_of(path) == "deep" else path for path in MODELS],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)


def answers_of(path):
    return json.loads((path.parent / "answers.json").read_text(encoding="utf-8"))[path.stem]


def test_the_current_format_has_a_model_of_every_kind():
    paths = (SAVED / str(FORMAT_VERSION)).glob("*.npz")
    assert set(map(kind_of, paths)) == set(KINDS)


@each_model
def test_it_gives_the_answers_that_it_gave(path):
    tagger, answers = hmmtag.load(path), answers_of(path)
    words = answers["words"].split()
    if "columns" in answers:
        words = hmmtag.Sentence(words, columns=answers["columns"])
    assert " ".join(tag for _, tag in tagger.tag(words)) == answers["tags"]
    if "score" in answers:
        assert tagger.score(words) == pytest.approx(answers["score"], rel=1e-9)
    if "best" in answers:
        # This one depends on the features of the guesser, and on their hashes.
        rel = 1e-4 if kind_of(path) == "deep" else 1e-6  # An encoder adds in 32 bits, in any order.
        assert tagger.nbest(words, 1)[0][1] == pytest.approx(answers["best"], rel=rel)


@each_model
def test_nothing_in_it_is_lost(path, tmp_path):
    tagger, answers = hmmtag.load(path), answers_of(path)
    summary = tagger.inspect()
    assert summary["sizes"].items() >= answers["sizes"].items()
    assert all(check["ok"] for check in summary.get("checks", []))
    tagger.save(tmp_path / "again.npz")
    assert summary["format_version"] == int(path.parent.name)
    again = hmmtag.load(tmp_path / "again.npz").inspect()
    assert again == summary | {"format_version": FORMAT_VERSION}
    if "tokens" in answers["sizes"]:
        sentence = hmmtag.Sentence(answers["words"].split(), answers["tags"].split())
        sentence.columns = answers.get("columns")
        more = hmmtag.train([sentence], update=tagger).inspect()
        grown = answers["sizes"]["tokens"] + len(answers["words"].split())
        assert more["sizes"]["tokens"] == pytest.approx(grown)
