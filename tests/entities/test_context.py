"""`--context document`."""

import json
import pickle
from math import log

import numpy as np
import pytest
from specimens import CONDITIONAL, POS, TRAINED, tagged

import hmmtag
from hmmtag.corpus.io import files
from hmmtag.entities.context import count_votes
from hmmtag.text import surroundings
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

# After "Mr" a name is a person's. After "saw" it is a place's a little more often.
CORPUS = tagged(
    *(f"Mr/O {name}/B-PER left/O" for name in ["Abel", "Bron", "Cato", "Dunn", "Ebbs", "Fisk"]),
    *(f"we/O saw/O {name}/B-LOC" for name in ["Gent", "Hull", "Ipoh", "Jena", "Kiel", "Linz"]),
    *(f"we/O saw/O {name}/B-PER" for name in ["Mott", "Nash", "Opie", "Pyle"]),
)
SURE, UNSURE = "Mr Zxqv left", "we saw Zxqv"
DOCUMENT = [SURE] * 4 + [UNSURE]


def types_in(document):
    return [entity.type for entity in document.entities]


@pytest.fixture(scope="module")
def alone():
    return hmmtag.train(CORPUS, kind="crf")


@pytest.fixture(scope="module")
def voting(alone):
    return alone.with_options(context="document")


def test_the_scores_of_a_worked_example():
    words = [["Ada", "Byron", "wrote"], ["BYRON", "and", "byron"], ["Byron", "Bay"], ["Byron"]]
    text = Text.from_lists(words)._replace(document_starts=np.array([0, 8]))
    tags = Tokens.from_lists(
        [["B-PER", "E-PER", "O"], ["S-LOC", "O", "O"], ["B-LOC", "E-LOC"], ["S-LOC"]]
    )
    votes, disputed = count_votes(text, tags)
    scores = dict(zip(tags.types, votes.of(np.arange(9))[3], strict=True))
    person, place = 0.7 * log(1 + 2 / 0.3), 0.7 * log(1 + 0.3 / 0.3)
    assert scores["S-LOC"] == pytest.approx(place - 0.3 * person)
    assert scores["E-PER"] == pytest.approx(0.5 * 0.7 * person)
    assert scores["O"] == 0
    assert disputed.tolist() == [1, 3, 6]
    assert not votes.of(np.array([0, 2, 5, 7, 8])).any()  # alone, in lower case, or elsewhere


@pytest.mark.parametrize("kind", [*TRAINED, *CONDITIONAL])
def test_other_mentions_settle_a_doubt_for_every_kind(kind):
    alone = hmmtag.train(CORPUS, kind=kind)
    voting, text = alone.with_options(context="document"), "\n".join(DOCUMENT)
    assert types_in(alone.annotate(text)) == ["PER"] * 4 + ["LOC"]
    assert types_in(voting.annotate(text)) == ["PER"] * 5
    assert types_in(voting.annotate(text, confidence=True)) == ["PER"] * 5
    assert types_in(voting.with_options(decoder="posterior").annotate(text)) == ["PER"] * 5
    assert types_in(voting.with_options(context="sentence").annotate(text))[-1] == "LOC"


def test_each_text_is_a_document_of_its_own(voting):
    documents = voting.annotate_many(["\n".join(DOCUMENT), UNSURE, None])
    assert [types_in(document)[-1:] for document in documents] == [["PER"], ["LOC"], []]


def test_lists_of_words_and_pickles(voting):
    for tagger in voting, pickle.loads(pickle.dumps(voting)):
        assert tagger.tag_sents(map(str.split, DOCUMENT))[-1][-1] == ("Zxqv", "B-PER")
        assert tagger.tag(UNSURE.split())[-1] == ("Zxqv", "B-LOC")
        assert tagger.tag_sents([]) == [] and tagger.tag([]) == []


def test_marks_and_files_bound_the_documents_of_eval(voting, alone, tmp_path):
    sure = "Mr O\nZxqv B-PER\nleft O\n\n" * 4
    unsure = "we O\nsaw O\nZxqv B-{}\n\n".format
    (tmp_path / "a").write_text(f"{sure}{unsure('PER')}-DOCSTART- O\n\n{unsure('LOC')}")
    (tmp_path / "b").write_text(sure)
    (tmp_path / "c").write_text(unsure("LOC"))
    report = hmmtag.evaluate(voting, hmmtag.read(tmp_path, format="columns"))
    assert (report.accuracy, report.settings["context"]) == (1, "document")
    assert hmmtag.evaluate(alone, hmmtag.read(tmp_path, format="columns")).accuracy < 1


def test_each_record_is_a_document(voting, tmp_path):
    texts = ["\n".join(DOCUMENT), UNSURE]
    (tmp_path / "a").write_text("".join(json.dumps({"text": text}) + "\n" for text in texts))
    rows = b"".join(hmmtag.tag_files(voting, tmp_path / "a", text_column="text", to="tsv"))
    assert [row.split()[-1] for row in rows.splitlines()[1:]] == [b"PER"] * 5 + [b"LOC"]


@pytest.mark.parametrize("options", [{}, {"to": "jsonl", "confidence": True, "nbest": 2}])
def test_batches_and_threads_do_not_change_the_output(
    voting, alone, options, tmp_path, monkeypatch
):
    monkeypatch.setattr(surroundings, "DOCUMENT_TOKENS", 30)
    lines = np.random.default_rng(0).choice([SURE, UNSURE, "", "we left"], 300)
    (tmp_path / "text").write_text("\n".join(lines) + "\n")

    def output(tagger, **more):
        return b"".join(
            hmmtag.tag_files(tagger, tmp_path / "text", format="text", **options | more)
        )

    whole = output(voting)
    assert whole != output(alone)
    for size in 16, 200:
        monkeypatch.setattr(files, "BATCH_BYTES", size)
        assert output(voting) == output(voting, jobs=2) == whole


def test_a_model_without_entities_warns_and_a_baseline_is_refused():
    with pytest.warns(hmmtag.HmmtagWarning, match="finds no entities"):
        hmmtag.train(POS).with_options(context="document")
    with pytest.raises(hmmtag.ModelError, match="baseline"):
        hmmtag.baseline(CORPUS).with_options(context="document")
    with pytest.raises(hmmtag.OptionError, match="sentence, document"):
        hmmtag.train(CORPUS).with_options(context="page")


def test_the_gain_on_conll_2003(corpora):
    crf = hmmtag.train(hmmtag.read(corpora / "conll2003/eng.train"), kind="crf", clusters="en")
    gold = hmmtag.read(corpora / "conll2003/eng.testb")
    assert hmmtag.evaluate(crf.with_options(context="document"), gold).headline >= 0.892
