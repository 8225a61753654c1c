"""`feature_columns`: other cells beside the words, in every format that has them."""

import json
import pickle
import random
from functools import cache
from math import inf

import pytest
from specimens import CONDITIONAL, POS, tags_of

import hmmtag
from hmmtag.model.linear import chain_model, window_model
from hmmtag.tagger import model_of

TAG_AFTER = {"_": "X", "a": "Y", "b": "Z"}


def sentences(count, seed=0, name="2"):
    """The words tell nothing. A tag follows from the cell of the word before."""
    rng, made = random.Random(seed), []
    for _ in range(count):
        cells = rng.choices("ab", k=rng.randint(1, 6))
        words = rng.choices(["one", "two", "three"], k=len(cells))
        tags = [TAG_AFTER[cell] for cell in ["_", *cells[:-1]]]
        made.append(hmmtag.Sentence(words, tags, columns={name: cells}))
    return made


@cache
def trained(kind, name="2"):
    return hmmtag.train(sentences(300, name=name), kind=kind, feature_columns=[name])


def rows(sentence):
    [cells] = sentence.columns.values()
    return list(zip(sentence.words, cells, sentence.tags, strict=True))


def as_columns(sentence):
    return "".join(" ".join(row) + "\n" for row in rows(sentence)) + "\n"


def as_conllu(sentence):
    line = "{}\t{}\t{}\t{}\t_\t_\t0\tdep\t_\t_\n"
    return "".join(line.format(n, *row) for n, row in enumerate(rows(sentence), 1)) + "\n"


def as_jsonl(sentence):
    return json.dumps({"words": sentence.words, "tags": sentence.tags, **sentence.columns}) + "\n"


def as_layers(sentence):
    return " ".join(map("|".join, rows(sentence))) + "\n"


def as_lists(sentence):
    return "\t".join(str(list(column)) for column in zip(*rows(sentence), strict=True)) + "\n"


@pytest.mark.parametrize("kind", CONDITIONAL)
def test_a_column_tells_what_the_words_cannot(kind, tmp_path):
    gold = sentences(50, seed=1)
    assert hmmtag.evaluate(hmmtag.train(sentences(300), kind=kind), gold).accuracy < 0.75
    trained(kind).save(tmp_path / "model.npz")
    for tagger in hmmtag.load(tmp_path / "model.npz"), pickle.loads(pickle.dumps(trained(kind))):
        assert tagger.settings["feature_columns"] == ("2",)
        assert hmmtag.evaluate(tagger, gold).accuracy == 1
        assert list(map(tags_of, tagger.tag_sents(gold))) == [one.tags for one in gold]
        assert tagger.nbest(gold[0], 1)[0][0] == tags_of(tagger.tag(gold[0])) == gold[0].tags
    assert tagger.inspect()["features"]["Y"][0]["feature"] == "[-1] column 2 = a"
    assert tagger.inspect("one")["tags"]


@pytest.mark.parametrize(
    ("format", "write", "name"),
    [
        ("columns", as_columns, "2"),
        ("conllu", as_conllu, "lemma"),
        ("jsonl", as_jsonl, "code"),
        ("layers", as_layers, "2"),
        ("lists", as_lists, "2"),
    ],
)
def test_every_format_with_columns_gives_them(format, write, name, tmp_path):
    gold, path = sentences(40, seed=1, name=name), tmp_path / "gold.txt"
    path.write_text("".join(map(write, gold)))
    found = list(hmmtag.read(path, format=format, feature_columns=name))
    assert found == gold
    assert [one.columns for one in found] == [one.columns for one in gold]
    output = b"".join(hmmtag.tag_files(trained("crf", name), path, format=format, to="jsonl"))
    assert [json.loads(line)["tags"] for line in output.splitlines()] == [s.tags for s in gold]


def test_conllu_gives_many_columns_and_entities_too(tmp_path):
    path = tmp_path / "one.conllu"
    path.write_text("1\tAda\tada\tPROPN\tNNP\tNumber=Sing\t0\troot\t_\tNER=B-PER\n")
    [found] = hmmtag.read(path, column="deprel", feature_columns="3,upos+feats,xpos,5,ner")
    assert found.tags == ["root"]
    assert list(found.columns.values()) == [
        ["ada"],
        ["PROPN|Number=Sing"],
        ["NNP"],
        ["NNP"],
        ["B-PER"],
    ]


def test_a_broken_sentence_is_left_out_with_its_cells(tmp_path):
    path = tmp_path / "gold.txt"
    first, *others = sentences(40)
    path.write_text(as_columns(first) + "one a X\ntwo\n\n" + "".join(map(as_columns, others)))
    with pytest.warns(hmmtag.HmmtagWarning, match="left out 1 sentence"):
        found = list(hmmtag.read(path, feature_columns=2, skip_bad=True))
    assert [one.columns for one in found] == [one.columns for one in [first, *others]]


@pytest.mark.parametrize("kind", CONDITIONAL)
def test_words_alone_are_refused(kind):
    tagger = trained(kind)
    for action in [
        lambda: tagger.tag(["one"]),
        lambda: tagger.tag(hmmtag.Sentence(["one", "two"], columns={"2": ["a"]})),
        lambda: tagger.confidence(["one"]),
        lambda: tagger.annotate("one two"),
        lambda: hmmtag.evaluate(tagger, [[("one", "X")]]),
        lambda: hmmtag.train(POS, kind=kind, feature_columns=2),
    ]:
        with pytest.raises(hmmtag.CorpusError, match=r'(?s)feature column "2".*hmmtag\.read'):
            action()
    assert tagger.tag_sents([[], []]) == [[], []]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"feature_columns": 2}, "only --kind crf, memm and hybrid"),
        ({"kind": "crf", "feature_columns": "2,,3"}, "cannot be"),
        ({"kind": "crf", "feature_columns": [0]}, "cannot be"),
        ({"kind": "crf", "feature_columns": 1.5}, "cannot be"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(hmmtag.OptionError, match=message):
        hmmtag.train(sentences(5), **options)


@pytest.mark.parametrize("kind", CONDITIONAL)
def test_an_update_keeps_the_columns(kind):
    updated = hmmtag.train(sentences(5, seed=2), update=trained(kind))
    assert hmmtag.evaluate(updated, sentences(50, seed=1)).accuracy > 0.99
    with pytest.raises(hmmtag.OptionError, match="an update keeps"):
        hmmtag.train(sentences(5), update=trained(kind), feature_columns=3)


def test_an_update_may_add_a_column():
    old = hmmtag.train(sentences(20, seed=2), kind="crf")
    updated = hmmtag.train(sentences(300), update=old, feature_columns=2)
    assert hmmtag.evaluate(updated, sentences(50, seed=1)).accuracy > 0.99


def test_a_hybrid_leaves_a_new_word_to_its_hmm():
    more = [hmmtag.Sentence(["one", "four"], ["X", "Z"])] * 3
    updated = hmmtag.train(more, update=trained("hybrid"))
    sentence = hmmtag.Sentence(["one", "four"], columns={"2": ["a", "a"]})
    assert tags_of(updated.tag(sentence)) == ["X", "Z"]


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_the_columns_help_to_choose_the_candidates_among_many_tags(kind, monkeypatch):
    monkeypatch.setattr(window_model, "_MOST_SCORES", 30)
    model = model_of(trained(kind))
    few = chain_model.ChainModel(
        model.settings, model.vocabulary, model.window, model._steps, most_candidates=1
    )
    tagger = hmmtag.Tagger(trained(kind)._decoding._replace(model=few))
    gold = sentences(30, seed=1)
    assert hmmtag.evaluate(tagger.with_options(beam=inf), gold).accuracy == 1
    assert tagger.confidence(gold[0]) == pytest.approx([1] * len(gold[0].words))
    limited = tagger.with_options(lexicon={word: ["Z"] for word in gold[0].words})
    assert set(tags_of(limited.tag(gold[0]))) == {"Z"}
