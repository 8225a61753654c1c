"""`annotate` and `annotate_many`."""

import itertools
import pickle
from pathlib import Path

import conllu
import numpy as np
import pandas
import pytest

import hmmtag
from hmmtag import Entity, Token

SAMPLE = Path(__file__).parents[1] / "corpora/sample"


@pytest.fixture(scope="module")
def names():
    return hmmtag.train(hmmtag.read(SAMPLE / "ner-train.conll")).with_options(scheme="iob2")


@pytest.fixture(scope="module")
def words():
    return hmmtag.train(hmmtag.read(SAMPLE / "pos-train.txt"))


def test_a_document(names):
    document = names.annotate("We hid.\r\n\nMarie  Curie left Paris.")
    assert document.entities == [
        Entity("Marie  Curie", "PER", 10, 22),
        Entity("Paris", "LOC", 28, 33),
    ]
    assert document.tokens[3] == Token("Marie", "B-PER", 10, 15)
    assert document.sentences == [document.tokens[:3], document.tokens[3:]]
    assert pickle.loads(pickle.dumps(document)) == document


def test_parts_of_speech_are_no_entities(words):
    document = words.annotate("The dog left.", confidence=True)
    assert document.entities == []
    texts = [token.text for token in document.tokens]
    assert [(token.text, token.tag) for token in document.tokens] == words.tag(texts)
    assert [token.confidence for token in document.tokens] == pytest.approx(words.confidence(texts))


def test_entities_in_the_corpus_own_spelling():
    tagger = hmmtag.train([[("Al", "PER_B"), ("Roe", "PER_I"), ("ran", "O")]] * 3)
    document = tagger.annotate("Al Roe ran")
    assert [token.tag for token in document.tokens] == ["PER_B", "PER_I", "O"]
    assert document.entities == [Entity("Al Roe", "PER", 0, 6)]


def test_many_give_what_each_gives_alone(names):
    texts = [" ".join(s.words) for s in hmmtag.read(SAMPLE / "ner-test.conll")]
    texts += ["", "\n", " ", "\n".join(texts[:3]), "Paris\n", "a\0b"]
    assert list(names.annotate_many(texts)) == list(map(names.annotate, texts))


def test_half_a_surrogate_pair_keeps_the_offsets_true(words):
    tokens = words.annotate("a \ud83d b").tokens
    assert [(token.start, token.end) for token in tokens] == [(0, 1), (2, 3), (4, 5)]


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_missing_values_are_empty_documents(names, dtype):
    column = pandas.Series(["Paris", None, np.nan, pandas.NA], dtype=dtype)
    documents = list(names.annotate_many(column))
    assert [document.text for document in documents] == ["Paris", "", "", ""]
    empty = documents[-1]
    assert empty.tokens == empty.sentences == empty.entities == empty.to_conllu() == []


def test_many_are_read_as_they_are_needed(names):
    counter = itertools.count()
    documents = names.annotate_many(f"Text {i}" for i in counter)
    assert next(counter) == 0
    assert next(documents).text == "Text 1"
    assert next(counter) < 100


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda tagger: tagger.annotate(["a"]), "annotate_many takes many"),
        (lambda tagger: tagger.annotate(None), "found None"),
        (lambda tagger: tagger.annotate_many("a text"), "annotate takes one"),
        (lambda tagger: tagger.annotate_many(pandas.DataFrame({"a": ["b"]})), "a column of"),
        (lambda tagger: list(tagger.annotate_many(["a", 5])), "as text 1, found 5"),
    ],
)
def test_wrong_arguments(names, call, message):
    with pytest.raises(hmmtag.CorpusError, match=message):
        call(names)


@pytest.mark.parametrize("confidence", [False, True])
@pytest.mark.parametrize("model", ["names", "words"])
def test_to_conllu_gives_what_the_command_writes(request, tmp_path, model, confidence):
    tagger, text = request.getfixturevalue(model), "We don't, Marie Curie said. Paris can't."
    (tmp_path / "text").write_text(text)
    output = hmmtag.tag_files(tagger, tmp_path / "text", to="conllu", confidence=confidence)
    sentences = tagger.annotate(text, confidence=confidence).to_conllu()
    assert all(isinstance(sentence, conllu.TokenList) for sentence in sentences)
    assert "".join(sentence.serialize() for sentence in sentences) == b"".join(output).decode()
    assert sentences[1].metadata == {"sent_id": "1-2", "text": "Paris can't."}


def test_a_notebook_shows_the_marks_and_escapes_the_text(names, words):
    html = names.annotate("Marie Curie left <b> & us")._repr_html_()
    assert '>Marie Curie<small dir="ltr">PER</small></mark>' in html
    assert "<b>" not in html and "&lt;" in html
    assert ">NOUN</small>" in words.annotate("The dog left.")._repr_html_()


def test_paragraphs_join_wrapped_lines(words):
    text = "The dog\r\nsaw a cat\n\nIt ran"
    assert [len(sentence) for sentence in words.annotate(text).sentences] == [2, 3, 2]
    for tagger in words, hmmtag.combine(words):
        document = tagger.annotate(text, paragraphs=True)
        assert [len(sentence) for sentence in document.sentences] == [5, 2]
        assert [text[token.start : token.end] for token in document.tokens] == text.split()
        assert list(tagger.annotate_many([text, text], paragraphs=True)) == [document] * 2
