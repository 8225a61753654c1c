"""The commands take the exports of annotation tools wherever they take a tagged corpus."""

import json
import shutil
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "inputs/annotations"


@pytest.fixture(autouse=True)
def exports(here):
    shutil.copytree(INPUTS, here, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("doccano-utf16.jsonl", 4),
        ("label-studio.json", 4),
        ("prodigy.jsonl", 4),
        ("spacy-tuples.json", 5),
        ("brat", 8),
        ("brat-repeats", 32),
    ],
)
def test_every_gold_span_counts(run, run_json, here, name, count):
    run(f"train {name} -o mine.npz")
    assert run_json(f"eval {name} -m mine.npz")["entities"]["gold"] == count
    if (here / name).is_file():
        piped = run_json("eval - -m mine.npz", input=(here / name).read_bytes())
        assert piped["entities"]["gold"] == count


def test_only_chooses_the_types(run_json):
    # The model cannot find the name that runs over a line break.
    report = run_json("eval brat -m en-ner --only PER")
    assert (report["entities"]["gold"], report["entities"]["correct"]) == (4, 3)
    [result] = run_json("compare brat -m en-ner --only PER")["results"]
    assert result["score"] == report["entities"]["f1"] < 1
    assert run_json("compare brat -m en-ner --only LOC")["results"][0]["score"] == 1


def test_models_that_split_differently_are_compared_with_rules_and_context(run, run_json, here):
    (here / "names.tsv").write_text("Bank of Oslo\tORG\n")
    run("train spacy-tuples.json -o mine.npz")
    flags = "--rules names.tsv --context document"
    results = run_json(f"compare spacy-tuples.json -m mine.npz -m ner.npz {flags}")["results"]
    for result in results:
        report = run_json(f"eval spacy-tuples.json -m {result['system']} {flags}")
        assert result["score"] == report["entities"]["f1"]
    assert results[1]["p_value"] is not None
    assert run_json(f"eval spacy-tuples.json -m ner.npz {flags} --only ORG")["entities"]["f1"] == 1


@pytest.mark.parametrize("to", ["doccano", "label-studio", "prodigy", "jsonl", "slash", "conllu"])
def test_the_output_of_tag_scores_as_its_model_does(run, run_json, to):
    run(f"tag spacy-tuples.json -m ner.npz --to {to} -o predicted")
    expected = run_json("eval spacy-tuples.json -m ner.npz")["entities"]
    found = run_json("eval spacy-tuples.json --predicted predicted")["entities"]
    assert [found[key] for key in ("found", "f1")] == [expected[key] for key in ("found", "f1")]


def test_folds_and_dev_data(run, run_json):
    assert run_json("train brat-repeats --folds 2")["metric"] == "f1"
    run("train brat-repeats --kind crf --dev brat -o mine.npz")


def test_suggestions_never_replace_their_input(run, here):
    before = (here / "prodigy.jsonl").read_text()
    for flags in ("--to prodigy", "--to prodigy --text-column text"):
        run(f"tag prodigy.jsonl -m ner.npz {flags} -o prodigy.jsonl", status=2)
    assert (here / "prodigy.jsonl").read_text() == before
    assert json.loads(run("tag -m ner.npz --to label-studio", input="").stdout) == []
