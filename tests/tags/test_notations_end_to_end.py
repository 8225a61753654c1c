"""A corpus in another notation behaves as it does in the standard one, but keeps its spelling."""

import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import pytest

import hmmtag
from hmmtag.model.kinds import BASELINE_KINDS, TRAINED_KINDS
from hmmtag.tags.schemes import convert
from hmmtag.text.tokens import Tokens

pytestmark = pytest.mark.slow

SAMPLE = Path(__file__).parents[2] / "corpora/sample"
# The scheme of each notation, and how it spells the standard tags of that scheme.
NOTATIONS = {
    "B_PER": ("iob2", lambda tag: tag.replace("-", "_")),
    "PER-B": ("iob2", lambda tag: re.sub("(.)-(.+)", r"\2-\1", tag)),
    "PER_B and -": ("iob2", lambda tag: "-" if tag == "O" else f"{tag[2:]}_{tag[0]}"),
    "BMES": ("bioes", lambda tag: tag.replace("I-", "M-")),
}
OTHERS = {"PER": ("iob2", lambda tag: tag[2:] or tag), "B": ("iob2", lambda tag: tag[0])}


def corpus(split, scheme="iob2", spell=str):
    sentences = list(hmmtag.read(SAMPLE / f"ner-{split}.conll"))
    tags = convert(Tokens.from_lists([sentence.tags for sentence in sentences]), scheme)
    return [
        hmmtag.Sentence(sentence.words, list(map(spell, row)))
        for sentence, row in zip(sentences, tags.to_lists(), strict=True)
    ]


def make(kind, sentences):
    return (hmmtag.baseline if kind in BASELINE_KINDS else hmmtag.train)(sentences, kind=kind)


def tags_of(tagger, sentences):
    return [tag for sentence in tagger.tag_sents(sentences) for _, tag in sentence]


@pytest.mark.parametrize("kind", [*TRAINED_KINDS, *BASELINE_KINDS])
@pytest.mark.parametrize("name", NOTATIONS)
def test_every_kind_tags_and_scores_as_with_standard_tags(kind, name, tmp_path):
    scheme, spell = NOTATIONS[name]
    standard = make(kind, corpus("train", scheme))
    make(kind, corpus("train", scheme, spell)).save(tmp_path / "model.npz")
    tagger, test = hmmtag.load(tmp_path / "model.npz"), corpus("test", scheme, spell)
    assert tags_of(tagger, test) == list(map(spell, tags_of(standard, test)))
    ours, theirs = hmmtag.evaluate(tagger, test), hmmtag.evaluate(standard, corpus("test", scheme))
    assert (ours.accuracy, ours.entities) == (theirs.accuracy, theirs.entities)
    assert hmmtag.evaluate(standard, test).entities == ours.entities
    assert ours.entity_recall.known.gold + ours.entity_recall.unknown.gold == ours.entities.gold


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [*TRAINED_KINDS, *BASELINE_KINDS])
@pytest.mark.parametrize("name", OTHERS)
def test_tags_without_markers_or_without_types(kind, name):
    train, test = corpus("train", *OTHERS[name]), corpus("test", *OTHERS[name])
    tagger = make(kind, train)
    assert tagger.settings["scheme"]
    assert set(tags_of(tagger, test)) <= {tag for sentence in train for tag in sentence.tags}
    entities = hmmtag.evaluate(tagger, test).entities
    from_output = hmmtag.evaluate(tagger.tag_sents(test), test).entities
    assert entities.correct > 0 and entities.per_type == from_output.per_type


def test_without_markers_each_sequence_of_tags_is_one_path():
    tagger = hmmtag.train(corpus("train", *OTHERS["PER"]))
    paths = [tuple(tags) for tags, _ in tagger.nbest(["Zed", "Quux", "Blah"], 500)]
    assert len(paths) == len(set(paths)) > 8


@pytest.mark.parametrize("name", NOTATIONS | OTHERS)
def test_the_counts_of_shards_add_up(name, tmp_path):
    sentences = corpus("train", *(NOTATIONS | OTHERS)[name])
    counts = sum(hmmtag.count([sentence]) for sentence in reversed(sentences))
    assert counts == hmmtag.count(sentences)
    hmmtag.train(sentences[:30]).save(tmp_path / "half.npz")
    updated = hmmtag.train(sentences[30:], update=hmmtag.load(tmp_path / "half.npz"))
    files = []
    for tagger in (hmmtag.train(sentences), hmmtag.train(counts), updated):
        tagger.save(tmp_path / "model.npz")
        files.append((tmp_path / "model.npz").read_bytes())
    assert files[0] == files[1] == files[2]


def test_counts_that_did_not_mark_such_spans_stay_plain():
    sentences = corpus("train", *OTHERS["PER"])
    old = replace(hmmtag.count(sentences), entities=None)  # as a pickle of 1.0.0 has it
    for tagger in (hmmtag.train(old), hmmtag.train(old + hmmtag.count(sentences))):
        assert tagger.settings["scheme"] is None and "PER" in tagger.tags
        report = hmmtag.evaluate(tagger, sentences)
        assert "PER" in report.per_tag and report.entities.f1 > 0.9
        assert report.to_dict()["entity_recall"] is None


def test_the_spelling_serves_lexicons_json_em_and_pickles(tmp_path):
    sentences = corpus("train", *NOTATIONS["PER_B and -"])
    tagger = pickle.loads(pickle.dumps(hmmtag.train(sentences)))
    assert tagger.with_options(lexicon={"the": ["LOC_B"]}).tag(["the"]) == [("the", "LOC_B")]
    assert tagger.with_options(scheme="bioes").tag(["Marie", "Curie"])[1] == ("Curie", "E-PER")
    (tmp_path / "text.txt").write_text("Marie Curie was born.\n")
    record = json.loads(b"".join(hmmtag.tag_files(tagger, tmp_path / "text.txt", to="jsonl")))
    assert record["tags"][:3] == ["PER_B", "PER_I", "-"]
    assert [(found["text"], found["type"]) for found in record["entities"]] == [
        ("Marie Curie", "PER")
    ]
    adapted = hmmtag.em(corpus("test"), init=tagger, iterations=1)
    assert adapted.tag(["Marie", "Curie"])[1] == ("Curie", "PER_I")


def test_a_type_that_is_also_a_part_of_speech():
    sentences = [[("Ada", "PER"), ("ran", "O"), ("ten", "NUM"), ("to", "O"), ("Oslo", "LOC")]] * 3
    tagger = hmmtag.train([*sentences, [("ten", "NUM")]])
    assert hmmtag.evaluate(tagger, sentences).entities.correct == 9
    assert tagger.tag(["ten"]) == [("ten", "NUM")]


def test_recall_by_whether_training_had_the_entity():
    tagger = hmmtag.baseline([[("Ada", "B-PER"), ("Byron", "I-PER"), ("x", "O")]], kind="phrase")
    gold = [
        [("Ada", "B-PER"), ("Byron", "I-PER")],
        [("Ada", "B-ORG"), ("Byron", "I-ORG")],
        [("Ada", "B-PER"), ("x", "O")],
    ]
    recall = hmmtag.evaluate(tagger, gold).to_dict()["entity_recall"]
    assert recall["known"] == {"gold": 2, "correct": 1, "recall": 0.5}
    assert recall["unknown"] == {"gold": 1, "correct": 0, "recall": 0}


@pytest.mark.parametrize(("tags", "advice"), [("OO", 'every tag is "O"'), ("01", "--tag-map")])
def test_tags_that_say_nothing_get_a_warning(tags, advice):
    sentences = [list(zip(["a", "b"], tags, strict=True))]
    with pytest.warns(hmmtag.HmmtagWarning, match=advice):
        tagger = hmmtag.train(sentences)
    with pytest.warns(hmmtag.HmmtagWarning, match=advice):
        hmmtag.evaluate(tagger, sentences)
