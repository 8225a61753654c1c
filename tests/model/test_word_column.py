"""A model remembers a column of words that was given, and reads new files by it."""

import pytest

import hmmtag
from hmmtag.model.kinds import TRAINED_KINDS

ROWS = "1\tDogs\tdog\tNOUN\t_\t_\t0\t_\t_\t_\n2\tbarked\tbark\tVERB\t_\t_\t1\t_\t_\t_\n\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "corpus.conllu").write_text(ROWS * 3)
    return tmp_path / "corpus.conllu"


@pytest.mark.parametrize("kind", TRAINED_KINDS)
def test_a_trained_model_tags_that_column(kind, path, tmp_path):
    hmmtag.train(hmmtag.read(path, word_column="lemma"), kind=kind).save(tmp_path / "model.npz")
    output = b"".join(hmmtag.tag_files(hmmtag.load(tmp_path / "model.npz"), path, to="slash"))
    assert output == b"dog/NOUN bark/VERB\n" * 3


def test_it_lasts_through_every_way_of_making_a_model(path, tmp_path):
    sentences = list(hmmtag.read(path, word_column="lemma"))
    hmmtag.train(hmmtag.count([]) + hmmtag.count(sentences)).save(tmp_path / "model.npz")
    loaded = hmmtag.load(tmp_path / "model.npz")
    for tagger in [
        hmmtag.train([[("cat", "NOUN")]], update=loaded),
        hmmtag.em([["cat"]], init=loaded, iterations=1),
        hmmtag.em(sentences, states=2, iterations=1),
        hmmtag.baseline(sentences),
    ]:
        assert tagger.settings["word_column"] == "lemma"
    assert hmmtag.train(hmmtag.read(path, word_column=3)).settings["word_column"] == "lemma"


CHUNKS = "Dogs NNS B-NP\nbark VBP B-VP\n\nOld JJ B-NP\ncats NNS I-NP\nsleep VBP B-VP\n\n"


def words_read(tagger, path):
    output = b"".join(hmmtag.tag_files(tagger, path, to="slash")).decode()
    return [token.rpartition("/")[0] for token in output.split()][:2]


@pytest.mark.parametrize("kind", ["lexicalized", "crf"])
def test_a_number_holds_for_files_of_the_same_width(kind, tmp_path):
    wide, narrow = tmp_path / "wide.txt", tmp_path / "narrow.txt"
    wide.write_text(CHUNKS)
    narrow.write_text("Dogs B-NP\nbark B-VP\n\n")
    hmmtag.train(hmmtag.read(wide, word_column=2, column=3), kind=kind).save(tmp_path / "m.npz")
    tagger = hmmtag.load(tmp_path / "m.npz")
    assert words_read(tagger, wide) == ["NNS", "VBP"]
    assert words_read(tagger, narrow) == ["Dogs", "bark"]
    again = hmmtag.read(wide, word_column=tagger.settings["word_column"], column=3)
    assert next(again).words == ["NNS", "VBP"]


def test_a_number_is_remembered_by_the_name_in_the_header(tmp_path):
    (tmp_path / "a.txt").write_text(("word pos chunk\n" + CHUNKS).replace(" ", "\t"))
    tagger = hmmtag.train(hmmtag.read(tmp_path / "a.txt", word_column=2, column=3))
    assert tagger.settings["word_column"] == "pos"
