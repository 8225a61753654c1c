"""`hmmtag.cluster` and its command, on an invented language whose word classes are known."""

import random

import pytest
from click.testing import CliRunner

import hmmtag
from hmmtag.cli.group import cli
from hmmtag.support import progress

pytestmark = pytest.mark.filterwarnings("ignore:the text has only")

GROUPS = [[f"{stem}{letter}" for letter in "abcdefghijkl"] for stem in ("Nam", "do", "thing", "at")]


def invented_text():
    names, verbs, nouns, prepositions = GROUPS
    patterns = [[names, verbs, nouns], [nouns, verbs, prepositions, names], [names, verbs]]
    rng = random.Random(0)
    return [[rng.choice(group) for group in rng.choice(patterns)] for _ in range(3000)]


def test_no_class_mixes_words_that_behave_differently():
    clusters = hmmtag.cluster(invented_text())
    assert clusters.classes.shape == (48, 6) and clusters.classes.min() == 1
    for level in range(5):
        classes = [set(clusters.classes_of(group)[:, level]) for group in GROUPS]
        assert sum(map(len, classes)) == len(set().union(*classes))


def test_the_last_level_ignores_capitals_that_start_a_sentence():
    text = [["The", "Bill", "the", "bill", "Oslo"]] * 3
    words = ["The", "the", "Bill", "bill", "Oslo"]
    assert hmmtag.cluster(text).classes_of(words)[:, -1].tolist() == [1, 1, 4, 4, 8]


def test_the_commonest_words_are_listed():
    text = [["a"] * 5, ["b"] * 4, ["c"] * 3, ["d"] * 2, ["", "x\ny"] * 9, []]
    assert hmmtag.cluster(text).words == ["a", "b", "c"]
    assert hmmtag.cluster(text, min_count=1, max_words=4).words == ["a", "b", "c", "d"]
    assert hmmtag.cluster([["a"]], min_count=1).words == ["a"]


def test_each_step_shows_progress_when_that_is_wanted(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0)
    hmmtag.cluster(invented_text())
    assert not capsys.readouterr().err
    with progress.shown(lambda: True):
        hmmtag.cluster(invented_text())
    shown = capsys.readouterr().err
    assert "Reading" in shown and "Finding 12 classes" in shown and "word vectors" in shown


@pytest.mark.parametrize(
    ("text", "message"),
    [([], "empty"), ([["a", "b"]], "3 times or more"), (["a b"], "expected a list of words")],
)
def test_unusable_text_is_explained(text, message):
    with pytest.raises(hmmtag.CorpusError, match=message):
        hmmtag.cluster(text)


def test_the_command_writes_the_same_bytes_for_the_same_seed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = invented_text()
    (tmp_path / "text").write_text("".join(" ".join(words) + "\n" for words in text))
    result = CliRunner().invoke(cli, ["cluster", "text", "--seed=3", "-o", "command.npz"])
    assert result.exit_code == 0 and "48 words" in result.stderr
    hmmtag.cluster(text[::-1], seed=3).save("same.npz")
    hmmtag.cluster(text, seed=4).save("other.npz")
    command, same, other = (tmp_path / f"{name}.npz" for name in ("command", "same", "other"))
    assert command.read_bytes() == same.read_bytes() != other.read_bytes()
