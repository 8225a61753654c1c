"""Cases where two features meet, each of which works alone."""

import json

import pytest

import hmmtag

STORY = "Dana Whitlock is head chef in Oslo."


@pytest.fixture
def gold(here):
    record = {"text": STORY, "label": [[0, 13, "PER"], [17, 26, "Job Title"], [30, 34, "LOC"]]}
    (here / "gold.jsonl").write_text(json.dumps(record) + "\n")
    (here / "names.tsv").write_text("Dana Whitlock\tPER\nhead chef\tJob Title\nOslo\tORG\n")


@pytest.mark.parametrize("models", ["-m ner.npz", "-m pos.npz", "-m pos.npz -m ner.npz"])
@pytest.mark.parametrize("to", ["slash", "columns", "conllu", "jsonl"])
def test_eval_reads_the_entities_that_tag_wrote(run, run_json, gold, models, to):
    run(f"tag gold.jsonl {models} --rules names.tsv --to {to} -o out")
    per_type = run_json("eval gold.jsonl --predicted out")["entities"]["per_type"]
    found = {name: (one["found"], one["correct"]) for name, one in per_type.items()}
    assert found == {"PER": (1, 1), "Job Title": (1, 1), "LOC": (0, 0), "ORG": (1, 0)}


def test_eval_takes_the_layer_of_json_lines_that_the_gold_has(run, run_json, here):
    for task, file in ("pos", "pos-test.txt"), ("ner", "ner-test.conll"):
        run(f"tag {file} -m pos.npz -m ner.npz --to jsonl -o out")
        expected = run_json(f"eval {file} -m {task}.npz")["confusion"]
        assert run_json(f"eval {file} --predicted out")["confusion"] == expected
    (here / "out").write_text((here / "out").read_text().replace('"end": ', '"end": 99'))
    assert "a list of entities" in run("eval ner-test.conll --predicted out", status=1).stderr


def test_an_nbest_comment_has_a_field_for_each_tag(run, gold):
    run("train gold.jsonl -o jobs.npz")
    lines = run("tag -m jobs.npz --nbest 1 --to columns", input=STORY).stdout.splitlines()
    assert lines[0].split(" ")[7:9] == ["B-Job\xa0Title", "I-Job\xa0Title"]


def test_a_tag_map_that_renames_nothing_gets_a_warning(run, here):
    (here / "map").write_text("PER\tNAME\nLOC\tO\n")
    assert "--tag-map changes nothing" in run("tag -m ner.npz --tag-map map", input=STORY).stderr
    for line, flags in ("B-DATE", "--rules en"), ("S-PER", "--scheme bioes"), ("DET", "-m pos.npz"):
        (here / "map").write_text(f"{line}\tX\n")
        assert not run(f"tag -m ner.npz --tag-map map {flags}", input=STORY).stderr


def test_segments_tell_fields_and_the_records_of_an_array_apart(run, here):
    (here / "days.json").write_text('[{"am": "3 3", "pm": "1 1"}, {"am": "", "pm": "1 1 1"}]')
    command = "tag days.json -m ice-cream.json --to segments --text-column pm"
    assert run(command).stdout == "1\t0\t2\tC\n2\t0\t3\tC\n"
    rows = run(f"{command} --text-column am").stdout
    assert rows == "1:pm\t0\t2\tC\n1:am\t0\t2\tH\n2:pm\t0\t3\tC\n"


def test_an_arcs_model_is_scored_on_paths_like_those_it_learnt_from(run, here):
    # Only the state before tells where "a" leads, and only the first symbol tells the start.
    (here / "paths").write_text("-/S b/S a/T a/S\n-/T c/T a/S a/T\n-/S b/S\n" * 2)
    run("train paths --kind arcs -o arcs.npz")
    result = run("eval paths -m arcs.npz --json")
    assert json.loads(result.stdout)["accuracy"] == 1
    assert "probability 0" not in result.stderr
    gold = [[("-", "T"), ("b", "S")], [("c", "T"), ("a", "S")], [("-", "S")]]
    assert hmmtag.evaluate(hmmtag.load("arcs.npz"), gold).accuracy == 4 / 5
    assert "--kind arcs" in run("train paths --update arcs.npz -o more.npz", status=1).stderr


def test_a_missing_symbol_may_be_a_space(run):
    assert 'no symbol " "' in run("tag -m ice-cream.json --format chars", input="1 2").stderr


def test_hints_for_a_file_that_is_one_step_from_the_right_one(run, here):
    (here / "note.txt").write_text(STORY)
    (here / "note.ann").write_text("T1\tPER 0 13\tDana Whitlock\n")
    assert "its spans are in note.ann" in run("train note.txt -o new.npz", status=1).stderr
    (here / "words.vec").write_text("2 2\ncat 1 0\ndog 0 1\n")
    result = run("train pos-train.txt --clusters words.vec -o new.npz", status=1)
    assert "cluster --vectors" in result.stderr
    for name, records in ("a", '[{"a": ["It", "is"]}]'), ("a.b", '{"a": {"b": ["It", "is"]}}'):
        result = run(f"tag -m pos.npz --text-column {name}", input=records, status=1)
        assert "join the list" in result.stderr


def test_the_hint_for_a_diagram_names_a_kind_that_has_one(run):
    pytest.importorskip("matplotlib")
    run("baseline pos-train.txt -o words.npz")
    assert "--kind bigram" in run("inspect -m words.npz --diagram d.svg", status=1).stderr
