"""Only a deep model needs torch, and it says how to get it."""

import subprocess
import sys

import pytest
from specimens import POS, ROOT

import hmmtag
from hmmtag import archive

OTHER_KINDS = """
import sys, hmmtag, hmmtag.cli.commands.train, hmmtag.cli.commands.tag
hmmtag.train([[("a", "A"), ("b", "B")]], kind="crf").tag(["a"])
hmmtag.load("en-ner").annotate("Oslo")
assert not [name for name in sys.modules if name.startswith(("torch", "hmmtag.model.deep"))]
"""


@pytest.mark.parametrize(
    "action",
    [
        lambda: hmmtag.train(POS, kind="deep"),
        lambda: hmmtag.load("hf:dslim/bert-base-NER"),
        lambda: hmmtag.load(ROOT / "tests/saved/3/deep.npz"),
    ],
)
def test_the_error_gives_the_install_command(action, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(hmmtag.ModelError, match="pip install torch transformers"):
        action()


@pytest.mark.parametrize("option", [{"encoder": "name"}, {"device": "cpu"}])
def test_its_options_point_to_the_kind(option):
    with pytest.raises(hmmtag.OptionError, match="--kind deep"):
        hmmtag.train(POS, **option)


@pytest.mark.slow
def test_no_other_kind_imports_it():
    subprocess.run([sys.executable, "-c", OTHER_KINDS], check=True)


def test_a_hugging_face_name_without_its_prefix():
    with pytest.raises(hmmtag.ModelError, match="write hf: before the name"):
        hmmtag.load("dslim/bert-base-NER")


def test_a_model_on_a_pipe_may_be_larger_than_one_read(monkeypatch):
    monkeypatch.setattr(archive, "_PIPE_BYTES", 100)
    path = ROOT / "tests/saved/2/bigram.npz"
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as writer:
        assert archive.read_whole(writer.stdout) == path.read_bytes()
