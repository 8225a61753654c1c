"""No command destroys its input, and no flag is dropped in silence."""

import json
import os

import click
import pytest

from hmmtag.cli.group import COMMANDS, cli
from hmmtag.cli.overwriting import OUTPUTS

DOCUMENTS = 'id,text\n7,"Marie Curie sold us a boat, and it leaks."\n9,We sailed to London.\n'
RECORD = '{"id": 1, "text": "We sailed to London."}\n'
CONLLU = "1\tDogs\tdog\t_\t_\t_\t0\troot\t_\t_\n\n"


@pytest.mark.parametrize(
    ("name", "content", "flags"),
    [
        ("a.csv", DOCUMENTS, ""),
        ("a.csv", DOCUMENTS, "--format text"),
        ("a.txt", DOCUMENTS, ""),
        ("a.txt", DOCUMENTS, "--text-column text"),
        ("a.jsonl", RECORD, ""),
        ("a.txt", RECORD, ""),
        ("a.ndjson", RECORD, "--text-column text --to slash"),
        ("a.jsonl", '{"id": 1, "words": ["Hi"]}\n', "--to columns"),
        ("a.conllu", CONLLU, "--to slash"),
        ("a.conllu", CONLLU, "--max-sentences 1"),
        ("a.mrg", "(S (NP (NNS Dogs)) (VP (VBP bark)))\n", ""),
        ("a.pos", "[ The/DT dogs/NNS ]\nbark/VBP ./.\n", ""),
        ("a.txt", "Dogs bark.\n", "--to csv"),
        ("a.txt", "Ada left.\n", "--rules en --to redacted"),
        ("a.csv", DOCUMENTS, "--text-column text --rules en --to redacted"),
        ("a.txt", "<!DOCTYPE html><html><body><p>Ada left.</p></body></html>\n", ""),
        ("a.jsonl", RECORD, "--text-column text --rules en --to doccano"),
        ("a.txt", ">gene\nACGT\n", "--format fasta"),
        ("a.txt", "Dogs bark.\n", "--to segments"),
        ("a.json", f"[{RECORD}]\n", "--text-column text"),
    ],
)
def test_tagging_in_place_is_refused_where_something_would_be_lost(run, here, name, content, flags):
    (here / name).write_text(content)
    result = run(f"tag -m pos.npz {name} -o {name} {flags}", status=2)
    assert "write to another name" in result.stderr
    assert (here / name).read_text() == content


@pytest.mark.parametrize("name", ["a.ndjson", "a.json", "a.jsonl", "a"])
def test_json_lines_are_tagged_in_place_under_any_name(run, here, name):
    (here / name).write_text(RECORD)
    assert not run(f"tag -m pos.npz {name} --text-column text -o {name}").stderr
    record = json.loads((here / name).read_text())
    assert record.pop("hmmtag")["words"][0] == "We" and record == json.loads(RECORD)


@pytest.mark.parametrize("content", [CONLLU, "The dogs bark at us.\n", '{"words": ["Hi"]}\n'])
def test_tagging_in_place_works_where_all_is_kept(run, here, content):
    (here / "a").write_text(content)
    expected = run("tag -m pos.npz a").stdout
    run("tag -m pos.npz a -o a")
    assert (here / "a").read_text() == expected


@pytest.mark.parametrize("source", ["texts", "soft.csv", "hard.csv", "texts/../texts/a.csv"])
def test_an_input_is_known_by_any_name(run, here, source):
    (here / "texts").mkdir()
    (here / "texts/a.csv").write_text(DOCUMENTS)
    os.symlink("texts/a.csv", "soft.csv")
    os.link("texts/a.csv", "hard.csv")
    run(f"tag -m pos.npz {source} --text-column text -o texts/a.csv", status=2)
    assert (here / "texts/a.csv").read_text() == DOCUMENTS


@pytest.mark.parametrize("source", ["", "-"])
def test_a_redirected_input_is_kept(start, here, source):
    (here / "a.csv").write_text(DOCUMENTS)
    with open("a.csv") as file:
        process = start(f"tag -m pos.npz {source} --text-column text -o a.csv", stdin=file)
        assert b"would replace its documents" in process.communicate()[1]
    assert (here / "a.csv").read_text() == DOCUMENTS


def test_output_is_not_appended_to_the_input(start, here):
    before = (here / "pos-test.txt").read_text()
    with open("pos-test.txt", "a") as file:
        process = start("tag -m pos.npz pos-test.txt", stdout=file)
        assert b"also an input" in process.communicate()[1]
    assert (here / "pos-test.txt").read_text() == before


def test_output_that_is_sent_into_the_input_folder_is_not_read(run, start, here):
    (here / "texts").mkdir()
    (here / "texts/a.txt").write_text("The dogs bark at us.\n")
    expected = run("tag -m pos.npz texts").stdout
    with open("texts/z.txt", "w") as file:
        assert start("tag -m pos.npz texts", stdout=file).wait() == 0
    assert (here / "texts/z.txt").read_text() == expected


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("inspect -m janet.json --export janet.json", "janet.json"),
        ("eval gold.svg -m pos.npz --plot gold.svg", "gold.svg"),
        ("eval pos-test.txt --predicted gold.svg --plot gold.svg", "gold.svg"),
        ("compare gold.svg -m pos.npz --plot gold.svg", "gold.svg"),
        ("em gold.svg --states 2 -o new.npz --plot gold.svg", "gold.svg"),
        ("em pos-test.txt --states 2 -o new.png --plot new.png", "pos-test.txt"),
        ("tag pos-test.txt -m pos.npz --lexicon gold.svg -o gold.svg", "gold.svg"),
        ("tag pos-test.txt -m pos.npz --rules gold.svg -o gold.svg", "gold.svg"),
        ("tag pos-test.txt -m pos.npz --rules ORG=gold.svg -o gold.svg", "gold.svg"),
        ("eval pos-test.txt -m pos.npz --rules gold.svg --plot gold.svg", "gold.svg"),
        ("inspect -m gold.svg --diagram gold.svg", "gold.svg"),
        ("inspect -m gold.svg --trellis a --plot gold.svg", "gold.svg"),
        ("inspect -m janet.json --plot gold.svg --diagram gold.svg", "gold.svg"),
        ("cluster --vectors pos.npz -o pos.npz", "pos.npz"),
        ("train pos-test.txt --clusters pos.npz -o pos.npz", "pos.npz"),
    ],
)
def test_every_output_is_checked_against_every_input(run, here, line, kept):
    (here / "gold.svg").write_bytes((here / "pos-test.txt").read_bytes())
    before = (here / kept).read_bytes()
    assert "write to another name" in run(line, status=2).stderr
    assert (here / kept).read_bytes() == before


def test_a_model_may_be_saved_again_into_the_folder_of_its_corpus(run, here):
    (here / "corpus").mkdir()
    (here / "pos-test.txt").rename("corpus/a.txt")
    for _ in range(2):
        assert "Saved" in run("train corpus -o corpus/model.npz").stderr


def test_a_repeated_flag_is_named(run):
    warning = run("eval pos-test.txt -m ner.npz --model=pos.npz").stderr
    assert "--model takes one value, but was given 2 times; used only the last, pos.npz" in warning


@pytest.mark.parametrize(
    "line",
    [
        "compare pos-test.txt -m pos.npz -m pos.npz",
        "eval pos-test.txt -m pos.npz --json --json",
        "eval pos-test.txt -m pos.npz -m pos.npz -q",
    ],
)
def test_a_flag_that_may_be_repeated_is_not(run, line):
    assert "takes one value" not in run(line).stderr


def test_every_flag_that_takes_a_file_is_known_as_an_input_or_an_output():
    """A new output that OUTPUTS lacks would be taken for an input, and go unchecked."""
    inputs = {"sources", "model", "models", "against", "init", "update", "clusters", "predicted"}
    inputs |= {"dev", "test", "lexicon", "tag_map", "rules", "vectors", "encoder"}
    params = [param for name in COMMANDS for param in cli.get_command(None, name).params]
    paths = {param.name for param in params if isinstance(param.type, click.Path)}
    assert paths - inputs == set(OUTPUTS)
    named_as_files = {param.name for param in params if param.metavar in ("FILE", "MODEL", "GOLD")}
    assert named_as_files <= paths


@pytest.mark.parametrize(
    "line",
    [
        "tag -m pos.npz a.ann -o a.txt",
        "tag -m pos.npz a.txt -o a.txt",
        "tag -m pos.npz a.txt -o a.ann",
        "tag -m hf:folder a.txt -o folder/config.json",
    ],
)
def test_a_file_that_an_input_brings_with_it_is_kept(run, here, line):
    (here / "folder").mkdir()
    files = {"a.txt": "Ada left.\n", "a.ann": "T1\tPER 0 3\tAda\n", "folder/config.json": "{}"}
    for name, content in files.items():
        (here / name).write_text(content)
    assert "write to another name" in run(line, status=2).stderr
    assert {name: (here / name).read_text() for name in files} == files
