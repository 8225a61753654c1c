"""Bad usage and bad input get a short message, the right status, and cost no file."""

import json
import pickle

import pytest

from hmmtag.cli.group import COMMANDS
from hmmtag.support import limits

TRAIN = "train pos-train.txt -o new.npz"
EM = "em pos-test.txt -o new.npz"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train", "Missing argument 'CORPUS...'"),
        ("eval", "Missing argument 'GOLD...'"),
        ("baseline", "Missing argument 'CORPUS...'"),
        ("em", "Missing argument 'TEXT...'"),
        ("evaluate", "Choose from train, tag, eval"),
        ("train pos-train.txt", "Missing option '-o'"),
        ("train pos-train.txt -o new.json", "saved as .npz"),
        ("train pos-train.txt -o pos-train.txt", "replace its own input"),
        (f"{TRAIN} --alpha 1,2", "need --dev"),
        (f"{TRAIN} --alpha one", "not a list of numbers"),
        (f"{TRAIN} --alpha -1", "alpha cannot be -1"),
        (f"{TRAIN} --lambdas .2,.3,.5", "--kind trigram"),
        (f"{TRAIN} --update pos.npz --kind bigram", "keeps the model's kind"),
        ("tag --nbest 0", "must be 1 or more"),
        ("tag --nbest 99999999999999999999", "too large"),
        ("tag --nbest 2 --decoder posterior", "--to jsonl"),
        ("tag --decoder greedy --beam 3", "no beam"),
        ("tag --beam nan", "the beam cannot be nan"),
        ("tag -m pos.npz --scheme iob2", "no entity tags"),
        ("tag -m pos.npz --encoding klingon", "unknown encoding"),
        ("tag pos-test.txt -m pos.npz -o pos.npz", "would replace the model"),
        ("eval pos-test.txt -m pos.npz --predicted pos-test.txt", "use --against"),
        ("eval pos-test.txt --predicted pos-test.txt --beam 1", "need a model"),
        ("eval - --predicted -", "both be standard input"),
        ("eval pos-test.txt --plot a.jpg", ".png or .svg"),
        ("baseline pos-train.txt", "nothing to report or save"),
        ("baseline pos-train.txt -o new.npz --json", "add --test"),
        (EM, "exactly one of"),
        (f"{EM} --states 2 --init missing.npz", "exactly one of"),
        (f"{EM} --init pos.npz --restarts 2", "--states only"),
        (f"{EM} --states {limits.MAX_STATES + 1}", "limit of 1,000 states"),
        ("sample -m pos.npz --length 3", "leave out --length"),
        ("sample -n 99999999999999999999", "too large"),
        ("inspect --word a --trellis a", "do not go together"),
        ("inspect --word=", "needs a word"),
        ("inspect -m pos.npz --trellis=", "needs a sentence"),
        ("inspect -m urns.json --export pos.npz", "writes JSON"),
    ],
)
def test_bad_usage(run, here, line, message):
    before = contents(here)
    result = run(line, status=2)
    assert message in result.stderr
    assert not result.stdout
    assert contents(here) == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train missing.txt -o pos.npz", "missing.txt: no such file"),
        ("train broken.txt -o pos.npz", 'broken.txt:101: expected word/TAG, found "bare"'),
        ("train empty.txt -o pos.npz", "empty.txt: the corpus is empty"),
        ("train prose.txt -o pos.npz", "prose.txt:1: found no tags"),
        ("train pos-train.txt --dev broken.txt -o pos.npz", "broken.txt:101:"),
        ("train pos-train.txt --update cut.npz -o pos.npz", "cut.npz:"),
        ("train pos-train.txt -o nowhere/new.npz", "its folder does not exist"),
        ("train pos-train.txt --output=", "the name is empty"),
        ("train -o pos-test.txt pos-train.txt", "pos-test.txt: this file is not a model"),
        ("baseline broken.txt -o pos.npz", "broken.txt:101:"),
        ("baseline pos-train.txt --test empty.txt -o pos.npz", "empty.txt: the corpus is empty"),
        ("baseline pos-train.txt --test= -o pos.npz", "no such file"),
        ("baseline pos-train.txt --kind phrase -o pos.npz", "needs entity tags"),
        ("em empty.txt --states 2 --tag-map missing -o pos.npz", "missing: no such file"),
        ("em empty.txt --states 2 -o pos.npz", "the text is empty"),
        ("em prose.txt --lexicon empty.txt -o pos.npz", "empty.txt: the lexicon is empty"),
        ("tag -m pos.npz prose.txt missing.txt -o pos-test.txt", "missing.txt: no such file"),
        ("tag -m pos.npz prose.txt broken.txt -o pos-test.txt", "broken.txt:101:"),
        ("tag -m pos.npz prose.txt broken.txt -o pos-test.txt --jobs 2", "broken.txt:101:"),
        ("tag -m cut.npz prose.txt -o pos-test.txt", "cut.npz:"),
        ("tag -m pickled.npz prose.txt", "a pickle"),
        ("tag -m prose.txt", "prose.txt: this file is not a model"),
        ("tag pos.npz prose.txt", "pos.npz: this is a model"),
        ("eval broken.txt -m pos.npz", "broken.txt:101:"),
        ("eval empty.txt -m pos.npz", "empty.txt: the corpus is empty"),
        ("eval pos-test.txt --predicted pos-train.txt", 'pos-train.txt:1: found "baker"'),
        ("score -m en", "en-upos, en-xpos, en-ner"),
        ("sample -m cut.npz", "cut.npz:"),
        ("inspect -m pos.npz --export urns.json", "--kind bigram"),
    ],
)
def test_bad_input(run, here, line, message):
    (here / "broken.txt").write_text((here / "pos-train.txt").read_text() + "a/DET bare\n")
    (here / "empty.txt").touch()
    (here / "prose.txt").write_text("The gulls came back.\n")
    (here / "cut.npz").write_bytes((here / "pos.npz").read_bytes()[:5000])
    (here / "pickled.npz").write_bytes(pickle.dumps({"tags": []}))
    before = contents(here)
    errors = run(line, "-q", status=1).stderr
    assert errors.startswith("Error: ") and message in errors
    assert len(errors.splitlines()) <= 2
    assert contents(here) == before


def test_a_sentence_in_the_place_of_a_file(run):
    assert "standard input" in run("tag", "Gulls land here", status=1).stderr


@pytest.mark.parametrize(
    "line",
    ["train many.tsv -o new.npz", "baseline many.tsv -o new.npz", "eval many.tsv -m pos.npz"],
)
def test_the_limit_on_tags(run, here, line):
    rows = [f"word\tT{i}\n\n" for i in range(limits.MAX_TAGS + 1)]
    (here / "many.tsv").write_text("".join(rows))
    errors = run(line, "-q", status=1).stderr
    assert "4,000 different tags" in errors and "limit" in errors


def test_the_limit_on_hand_written_states(run, here):
    emissions = {f"S{i}": {"a": 1} for i in range(limits.MAX_TAGS + 1)}
    model = {"start": {"S0": 1}, "transitions": {"S0": {"S0": 1}}, "emissions": emissions}
    (here / "many.json").write_text(json.dumps(model))
    assert "limit of 4,000 states" in run("tag -m many.json", status=1).stderr


@pytest.mark.parametrize("line", ["tag -m pos.npz", TRAIN])
def test_the_limit_on_a_models_size(run, here, monkeypatch, line):
    monkeypatch.setattr("hmmtag.archive.MAX_MODEL_BYTES", 10_000)
    assert "limit of 10,000 bytes" in run(line, status=1).stderr
    assert not (here / "new.npz").exists()


def test_the_limit_on_tree_depth(run, here):
    (here / "deep.mrg").write_text("(S " * (limits.MAX_TREE_DEPTH + 1) + "(NN gull)")
    assert "limit of 10,000" in run("tag -m pos.npz deep.mrg", status=1).stderr


def test_the_limit_on_line_length(run, here, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 1000)
    (here / "long.txt").write_text("Gulls land.\n" + "gull " * 300)
    assert "long.txt:2: the line length" in run("tag -m pos.npz long.txt", status=1).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"hmmtag {command}" in run(command, "-h").stdout.partition("Examples:")[2]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_80_columns(run, command):
    assert max(map(len, run(command, "-h").stdout.splitlines())) <= 80
