"""Wherever the library takes tagged data, it takes spaCy's tuples and the rows of a data set."""

from types import SimpleNamespace

import numpy as np
import pytest

import hmmtag

WORDS = [["Dana", "Lund", "left", "Oslo", "."], ["It", "rains", "in", "Bergen", "."]]
TAGS = [["B-PER", "I-PER", "O", "B-LOC", "O"], ["O", "O", "O", "B-LOC", "O"]]
NAMES = ["O", "B-PER", "I-PER", "B-LOC"]
PAIRS = [list(zip(*sentence, strict=True)) for sentence in zip(WORDS, TAGS, strict=True)]
TUPLES = [
    ("Dana Lund left Oslo.", {"entities": [(0, 9, "PER"), (15, 19, "LOC")]}),
    ("It rains in Bergen.", {"entities": [(12, 18, "LOC")]}),
]


class DataSet(list):
    """Like a Hugging Face data set, it numbers its tags and keeps their names apart."""

    def __init__(self, rows):
        super().__init__(rows)
        self.features = {"ner_tags": SimpleNamespace(feature=SimpleNamespace(names=NAMES))}


ROWS = [{"words": words, "tags": tags} for words, tags in zip(WORDS, TAGS, strict=True)]
FORMS = {
    "tuples": TUPLES,
    "spans": [{"text": text, **marks} for text, marks in TUPLES],
    "rows": ROWS,
    "arrays": [{"tokens": np.array(r["words"]), "labels": np.array(r["tags"])} for r in ROWS],
    "numbered": DataSet(
        {"id": "a", "tokens": row["words"], "ner_tags": list(map(NAMES.index, row["tags"]))}
        for row in ROWS
    ),
}


@pytest.fixture(params=FORMS)
def data(request):
    return FORMS[request.param]


@pytest.mark.parametrize(
    "learn",
    [
        hmmtag.train,
        hmmtag.baseline,
        lambda data: hmmtag.baseline(data, kind="phrase"),
        lambda data: hmmtag.train(hmmtag.count(data)),
        lambda data: hmmtag.train(data, kind="crf", epochs=20),
        lambda data: hmmtag.train(data, update=hmmtag.train([[("It", "O"), ("Oslo", "B-LOC")]])),
    ],
)
def test_learning(data, learn):
    assert list(learn(data).tag_sents(WORDS)) == PAIRS


def test_gold_and_predictions(data):
    for system, gold in (hmmtag.train(PAIRS), data), (data, PAIRS), (PAIRS, data), (data, data):
        entities = hmmtag.evaluate(system, gold).entities
        assert (entities.gold, entities.found, entities.correct) == (3, 3, 3)


def test_dev_data_chooses_the_same_pass(data):
    chosen, expected = (hmmtag.train(PAIRS, kind="crf", epochs=8, dev=d) for d in (data, PAIRS))
    text = TUPLES[0][0]
    assert chosen.annotate(text, confidence=True) == expected.annotate(text, confidence=True)


def test_dev_data_of_em(data):
    steps = []
    hmmtag.em(WORDS, init=hmmtag.train(PAIRS), dev=data, iterations=0, progress=steps.append)
    assert steps[0].dev_score == 1


def test_a_row_is_its_words_where_no_tags_are_needed():
    assert list(hmmtag.train(PAIRS).tag_sents(FORMS["numbered"])) == PAIRS


def test_a_changed_span_is_reported_with_its_item():
    with pytest.warns(hmmtag.HmmtagWarning, match='item 2: the LOC span "Osl"'):
        hmmtag.train([*TUPLES, ("To Oslo.", {"entities": [(3, 6, "LOC")]})])


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"tokens": ["a"]}, "no list of tags"),
        ({"tokens": ["a", "b"], "tags": ["O"]}, "2 words and 1 tag"),
        ({"tokens": ["a", None], "tags": ["O", "O"]}, "non-empty strings"),
        ({"text": "Oslo"}, "expected words or spans"),
        (("Oslo", {"entities": [(0, 5, "LOC")]}), "not within its 4 characters"),
        (("Oslo", {"entities": ["U-LOC"]}), "expected spans with offsets"),
        (("Oslo", {"tags": ["PROPN"]}), "expected spans with offsets"),
    ],
)
def test_a_bad_item_is_named(item, message):
    with pytest.raises(hmmtag.CorpusError, match=f"item 1: .*{message}"):
        hmmtag.train([ROWS[0], item])


def test_the_keys_of_a_row_are_never_taken_for_its_words():
    tagger = hmmtag.train(PAIRS)
    assert tagger.tag({"Tokens": WORDS[0], "id": 7}) == PAIRS[0]
    with pytest.raises(hmmtag.CorpusError, match="expected a row with words"):
        tagger.tag_sents([{"id": 7, "text": "Dana Lund left Oslo."}])
