"""`--rules` and several `-m`, in each command and output."""

import csv
import json
import pickle

import conllu
import pytest

import hmmtag
from hmmtag.corpus.io import files
from hmmtag.corpus.options import OUTPUT_FORMATS

TEXT = "Morgan Freeman paid $5 to Morgan in Paris on Monday.\n"
NAMES = "Morgan\tORG\nParis\tO\n"
FOUND = [("Morgan Freeman", "PER"), ("$5", "MONEY"), ("Morgan", "ORG"), ("Monday", "DATE")]
RULES = "--rules en --rules names.tsv"
BUNDLED = ("en-upos", "en-xpos", "en-ner")
THREE = "-m en-upos -m en-xpos -m en-ner"


@pytest.fixture(autouse=True)
def inputs(here):
    (here / "names.tsv").write_text(NAMES, encoding="utf-8")
    (here / "story.txt").write_text(TEXT, encoding="utf-8")
    lines = [" ".join(sentence.words) for sentence in hmmtag.read("ner-test.conll")]
    (here / "long.txt").write_text("\n".join([*lines, TEXT]), encoding="utf-8")


def rows(result):
    return list(csv.DictReader(result.stdout.splitlines()))


def pairs(result):
    return [(row["text"], row["tag"]) for row in rows(result)]


def test_the_longer_span_wins_and_a_rule_wins_a_tie(run):
    assert ("Paris", "LOC") in pairs(run("tag story.txt -m en-ner --to csv"))
    result = run(f"tag story.txt -m en-ner {RULES} --to csv --confidence")
    assert pairs(result) == FOUND
    assert [float(row["confidence"]) == 1 for row in rows(result)] == [False, True, True, True]


def test_only_takes_the_types_of_rules(run):
    assert pairs(run(f"tag story.txt -m en-ner {RULES} --to csv --only MONEY")) == [FOUND[1]]
    both = run("tag story.txt --rules en --to csv --only DATE,VERB")
    assert pairs(both) == [("paid", "VERB"), ("Monday", "DATE")]


def test_ignore_case(run):
    line = "tag --rules names.tsv --to csv"
    assert pairs(run(line, input="ask MORGAN")) == []
    assert pairs(run(f"{line} --ignore-case", input="ask MORGAN")) == [("MORGAN", "ORG")]
    assert "add --rules" in run("tag story.txt --ignore-case", status=2).stderr


def test_rules_stand_beside_plain_tags(run, here):
    output = run("tag story.txt --rules en --scheme bioes").stdout
    assert output.split()[-2:] == ["Monday|PROPN|S-DATE", ".|PUNCT|O"]
    (here / "layers.txt").write_text(output, encoding="utf-8")
    [sentence] = hmmtag.read("layers.txt", format="layers")
    assert sentence.tags[-2:] == ["S-DATE", "O"]


@pytest.mark.parametrize("to", OUTPUT_FORMATS)
@pytest.mark.parametrize("models", ["-m ner.npz", "-m pos.npz -m ner.npz --context document"])
def test_every_output_has_the_rules_entities_with_any_jobs(run, monkeypatch, to, models):
    line = f"tag long.txt {models} {RULES} --to {to}"
    whole = run(line)
    assert "MONEY" in whole.stdout and not whole.stderr
    monkeypatch.setattr(files, "BATCH_BYTES", 200)
    assert run(f"{line} --jobs 3").stdout == whole.stdout


@pytest.mark.parametrize("flags", ["", "--context document"])
def test_three_models_give_the_tags_that_each_gives_alone(run, here, flags):
    result = run(f"tag long.txt {THREE} --to conllu {flags}")
    assert not result.stderr
    sentences = [s.filter(id=lambda id: isinstance(id, int)) for s in conllu.parse(result.stdout)]
    lines = [" ".join(token["form"] for token in sentence) for sentence in sentences]
    (here / "split.txt").write_text("\n".join(lines), encoding="utf-8")
    together = [(t["upos"], t["xpos"], t["misc"]["NER"]) for s in sentences for t in s]
    alone = [
        run(f"tag split.txt --format tokens -m {model} --to columns {flags}").stdout.split()[1::2]
        for model in BUNDLED
    ]
    assert together == list(zip(*alone, strict=True))


@pytest.mark.parametrize("to", ["slash", "jsonl", "conllu", "csv"])
def test_the_last_of_two_models_for_one_place_fills_it(run, to):
    result = run(f"tag story.txt -m en-upos -m pos.npz --to {to}")
    assert result.stdout == run(f"tag story.txt -m pos.npz --to {to}").stdout
    assert result.stderr.count("the last does") == 1


def test_columns_have_a_place_for_every_model(run):
    result = run(f"tag story.txt {THREE} --to columns")
    assert result.stdout.startswith("Morgan\tPROPN\tNNP\tB-PER\n") and not result.stderr


def test_two_entity_models_share_a_layer(run):
    corpus = [list(zip(TEXT.split()[:3], ["O", "O", "B-ACT"], strict=True)), [("x", "O")] * 9]
    hmmtag.baseline([*corpus, corpus[0], [(w, "O") for w in "abcdefg"]]).save("acts.npz")
    [line] = run("tag story.txt -m en-ner -m acts.npz --to jsonl").stdout.splitlines()
    entities = json.loads(line)["entities"]
    assert [entity["type"] for entity in entities[:2]] == ["PER", "ACT"]


def test_flags_go_to_the_models_that_they_suit(run, here):
    (here / "words.tsv").write_text("paid\tNOUN\n", encoding="utf-8")
    result = run("tag story.txt -m en-upos -m en-ner --scheme bilou --lexicon words.tsv")
    assert result.stdout.startswith("Morgan|PROPN|B-PER Freeman|PROPN|L-PER paid|NOUN|O")
    assert not result.stderr


@pytest.mark.parametrize("flags", ["-m en-upos -m en-ner", "-m en-ner --rules en"])
def test_nbest_needs_one_model(run, flags):
    assert "single model" in run(f"tag story.txt {flags} --nbest 2", status=2).stderr


def test_rules_are_scored(run, run_json, here):
    (here / "gold.conll").write_text("Paid\tO\n$\tB-MONEY\n5\tI-MONEY\n.\tO\n", encoding="utf-8")
    assert run_json("eval gold.conll -m en-ner")["entities"]["f1"] == 0
    report = run_json("eval gold.conll -m en-ner --rules en")
    assert report["entities"]["f1"] == 1 and report["settings"]["rules"] == ["en"]
    results = run_json("compare gold.conll -m en-ner -m en-upos --rules en")["results"]
    assert [result["score"] for result in results] == [1, 1]


def test_rules_leave_the_score_of_plain_tags_alone(run):
    result = run("eval pos-test.txt -m pos.npz --rules en")
    assert result.stdout == run("eval pos-test.txt -m pos.npz").stdout
    assert "--rules changes nothing" in result.stderr


def test_a_pickle_needs_no_file(here):
    tagger = hmmtag.load("en-ner").with_options(rules=["en", "names.tsv"], context="document")
    (here / "names.tsv").unlink()
    both = pickle.loads(pickle.dumps(hmmtag.combine(hmmtag.load("en-upos"), tagger)))
    with pytest.raises(hmmtag.OptionError, match="evaluate each tagger"):
        hmmtag.evaluate(both, [[("Ada", "B-PER")]])
    document = both.annotate(TEXT)
    assert [(entity.text, entity.type) for entity in document.entities] == FOUND
    assert document.tokens[2].tag == "VERB"


def test_options_that_are_left_out_stay():
    tagger = hmmtag.load("en-ner").with_options(rules={"zorp": "ORG"})
    assert tagger.with_options(beam=9).tag(["a", "zorp"])[1] == ("zorp", "B-ORG")
    assert tagger.with_options(ignore_case=True).tag(["a", "zORP"])[1] == ("zORP", "B-ORG")
    assert tagger.with_options(rules=[]).tag(["a", "zorp"])[1] == ("zorp", "O")
    assert tagger.confidence(["a", "zorp"])[1] == 1


def test_combine_gives_what_the_command_does(run):
    three = hmmtag.combine(*map(hmmtag.load, BUNDLED))
    expected = run(f"tag story.txt {THREE} --to conllu --confidence").stdout
    assert b"".join(hmmtag.tag_files(three, "story.txt", to="conllu", confidence=True)) == (
        expected.encode()
    )
    with pytest.warns(hmmtag.HmmtagWarning, match="last model"):
        *_, document = three.annotate_many(["Ann left.", None, TEXT], confidence=True)
    assert document.tokens[2].tag == "VBD"
    assert list(map(list, document.to_conllu())) == list(map(list, conllu.parse(expected)))


@pytest.mark.parametrize("taggers", [(), ("en-ner",)])
def test_combine_needs_taggers(taggers):
    with pytest.raises(hmmtag.OptionError):
        hmmtag.combine(*taggers)
