"""The built-in tag map for Indian languages."""

import pytest

import hmmtag

PATHS = {
    "VF": "V__VM__VF",
    "V_VM_VF": "V__VM__VF",
    "V__VM__VF": "V__VM__VF",
    "VAUX_VF": "V__VAUX__VF",
    "NST": "N__NST",
    "N-NNP": "N__NNP",
    "UT": "CC__CCS__UT",
    "INTF": "RP__INTF",
    "PUNC": "RD__PUNC",
    "JJ": "JJ",
    "V": "V",
}


@pytest.fixture(autouse=True)
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "corpus.tsv").write_text("".join(f"शब्द\t{tag}\n" for tag in PATHS), "utf-8")


def test_tags_expand_to_their_full_paths():
    [sentence] = hmmtag.read("corpus.tsv", tag_map="bis")
    assert sentence.tags == list(PATHS.values())


def test_a_file_of_that_name_comes_first(tmp_path):
    (tmp_path / "bis").write_text("".join(f"{tag}\tX\n" for tag in PATHS))
    [sentence] = hmmtag.read("corpus.tsv", tag_map="bis")
    assert set(sentence.tags) == {"X"}
