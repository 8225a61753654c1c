"""A model from `em` remembers how its text was read, as one from `train` does."""

import pytest

import hmmtag

ROWS = "1\tDogs\t_\tNOUN\tNNS\t_\t0\t_\t_\t_\n2\tbark\t_\tVERB\tVBP\t_\t1\t_\t_\t_\n\n"
TAG_MAP = {"NNS": "N", "VBP": "V"}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "text.conllu").write_text(ROWS * 3)
    return tmp_path / "text.conllu"


def remembered(text, **options):
    settings = hmmtag.em(text, iterations=1, **options).settings
    return settings["column"], settings["tag_map"]


def test_from_the_text_or_the_dev_file(path):
    sentences = list(hmmtag.read(path, column="xpos", tag_map=TAG_MAP))
    assert remembered(iter(sentences), states=2) == ("xpos", TAG_MAP)
    lexicon = {"Dogs": ["N"], "bark": ["V"]}
    assert remembered([["Dogs", "bark"]], lexicon=lexicon, dev=sentences) == ("xpos", TAG_MAP)
    assert remembered([["Dogs", "bark"]], lexicon=lexicon) == (None, None)


def test_not_a_column_that_holds_another_tag_set(path):
    assert remembered(hmmtag.read(path), lexicon={"Dogs": ["NNS"], "bark": ["VBP"]})[0] is None


def test_a_continued_model_keeps_its_own(path):
    start = hmmtag.train(hmmtag.read(path, column="xpos"))
    assert remembered(hmmtag.read(path), init=start) == ("xpos", None)
