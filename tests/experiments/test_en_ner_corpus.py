"""The rules that mend the training data of `en-ner`, and the sentences that are made up for it."""

import json
from pathlib import Path

import pytest

import hmmtag
from experiments.en_ner import mending
from experiments.en_ner.everyday import (
    TESTED_NAMES,
    has_tested_name,
    with_everyday_text,
    with_other_cuts,
)
from experiments.en_ner.spans import count_types, spans_of
from experiments.english import in_iob2

ROOT = Path(__file__).parents[2]


def sentence(text):
    """Read words with IOB2 tags after a slash. A word without one is outside every entity."""
    parts = [token.partition("/") for token in text.split()]
    return hmmtag.Sentence([word for word, _, _ in parts], [tag or "O" for _, _, tag in parts])


def names(tagged):
    return [(" ".join(span.name_in(tagged.words)), span.type) for span in spans_of(tagged)]


COUNTS = count_types(3 * [sentence("Leeds/B-LOC and York/B-LOC are English/B-MISC")])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Jo/B-PER Rhys/I-PER - Davies/B-PER", [("Jo Rhys - Davies", "PER")]),
        ("Jo/B-PER Rhys/I-PER - Al/B-PER Day/I-PER", [("Jo Rhys", "PER"), ("Al Day", "PER")]),
        ("Leeds/B-LOC - York/B-LOC", [("Leeds", "LOC"), ("York", "LOC")]),
        ("Rhys/B-PER - York/B-LOC", [("Rhys", "PER"), ("York", "LOC")]),
    ],
)
def test_a_hyphen_joins_only_the_parts_of_one_name(text, expected):
    assert names(mending.with_hyphens_joined(sentence(text), COUNTS)) == expected


def test_a_place_before_a_hyphen_stays_a_place():
    text = sentence("York/B-MISC - based and English/B-MISC - speaking")
    mended = mending.with_types_before_hyphens(text, COUNTS)
    assert names(mended) == [("York", "LOC"), ("English", "MISC")]


def test_a_title_is_left_out_of_a_person_only():
    text = sentence("Gen./B-PER Ito/I-PER left General/B-ORG Foods/I-ORG")
    assert names(mending.without_titles(text)) == [("Ito", "PER"), ("General Foods", "ORG")]


def test_a_surname_takes_the_type_of_its_person():
    article = [sentence("Jo/B-PER York/I-PER won"), sentence("York/B-LOC smiled")]
    assert names(mending.with_one_type_a_name(article)[1]) == [("York", "PER")]


def test_proper_nouns_add_and_remove_entities():
    text, upos = sentence("Great/B-ORG pubs in leeds"), ["ADJ", "NOUN", "ADP", "PROPN"]
    assert names(mending.with_proper_nouns(text, upos, COUNTS)) == [("leeds", "LOC")]


def test_other_cuts_keep_each_name_whole():
    cut = with_other_cuts(sentence("Rolls-Royce/B-ORG 's U.S./B-LOC arm"))
    assert names(cut) == [("Rolls - Royce", "ORG"), ("U . S .", "LOC")]


def test_no_made_up_sentence_teaches_a_name_that_the_tests_try():
    cases = json.loads((ROOT / "tests/inputs/names.json").read_text("utf-8"))
    tried = " ".join(name for case in cases for name, _ in case["entities"])
    assert set(tried.lower().replace("-", " ").split()) == TESTED_NAMES

    corpus = in_iob2(hmmtag.read(ROOT / "corpora/sample/ner-train.conll"))
    corpus += [sentence("Nora/B-PER Falkner/I-PER left Oslo/B-LOC") for _ in range(100)]
    originals = set(map(id, corpus))
    made_up = [each for each in with_everyday_text(corpus) if id(each) not in originals]
    assert len(made_up) > 20
    assert not any(map(has_tested_name, made_up))
