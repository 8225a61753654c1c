"""Pages, nested records and redaction, from the command line and with the bundled models."""

import csv
import shutil
from pathlib import Path

import pytest

DOCUMENTS = Path(__file__).parent / "inputs" / "documents"
FOUR = ["Dana Whitlock", "Oslo", "Peter Lund", "Lisbon"]
CASES = [
    ("page.html", "", FOUR[:2]),
    ("escapes.html", "--format html", ["Harbin & Sons", "Sean O'Rourke", "New York"]),
    ("nested.jsonl", "--text-column note.text", FOUR),
    ("array.json", "--text-column text", FOUR),
    ("two-text-columns.csv", "--text-column subject --text-column body", FOUR[:3]),
]


@pytest.mark.parametrize(("name", "flags", "expected"), CASES)
def test_the_names_in_a_document(run, name, flags, expected):
    result = run(f"tag -m en-ner --to csv {flags}", str(DOCUMENTS / name))
    assert [row["text"] for row in csv.DictReader(result.stdout.splitlines())] == expected
    assert not result.stderr


@pytest.mark.parametrize(("name", "flags"), [case[:2] for case in CASES])
def test_redaction_never_replaces_its_input(run, here, name, flags):
    shutil.copy(DOCUMENTS / name, here)
    result = run(f"tag -m en-ner --to redacted {flags} {name} -o {name}", status=2)
    assert "write to another name" in result.stderr
    assert (here / name).read_bytes() == (DOCUMENTS / name).read_bytes()


def test_redaction_with_several_models_and_rules(tagged):
    text = "Ask Dana Whitlock,  at dana@example.org,\tin Oslo.\r\n"
    flags = "-m en-upos -m en-ner --rules en --to redacted"
    assert tagged(text, flags) == "Ask [PER],  at [EMAIL],\tin [LOC].\r\n"
    expected = "[VERB] [PER],  at dana@example.org,\tin Oslo.\r\n"
    assert tagged(text, f"{flags} --only PER,VERB") == expected


def test_redaction_needs_entities_or_only(run, tagged):
    result = run("tag --to redacted", input="We love Paris.", status=2)
    assert "no entities to redact" in result.stderr
    assert tagged("We love Paris.", "--to redacted --only PROPN") == "We love [PROPN]."
