"""Users' text stays text in a spreadsheet, in CoNLL-U and on a terminal."""

import csv
import errno
import io
import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import hmmtag
from hmmtag.cli.group import cli

INPUTS = Path(__file__).parent / "inputs"


@pytest.fixture(autouse=True)
def inputs(here):
    shutil.copytree(INPUTS, here, dirs_exist_ok=True)


@pytest.mark.parametrize("to", ["csv", "tsv"])
def test_a_cell_with_any_separator_is_quoted(run, to):
    output = run(f"tag formula.csv -m pos.npz --text-column text --to {to}").stdout
    assert '"x;=1+1;y"\n' in output and '"x\t=2+3\ty"\n' in output


def test_compare_quotes_them_too(run, here):
    shutil.copy("pos.npz", "x;=1+1;y.npz")
    output = run("compare pos-test.txt -m x;=1+1;y.npz --to csv").stdout
    assert '\n"x;=1+1;y.npz",pos-test.txt,accuracy,0.' in output
    assert len(list(csv.DictReader(io.StringIO(output)))) == 1


def test_conllu_passes_the_validator_whatever_the_words_and_tags(run, here):
    words = ["Ada", "a\u2028b", "a\x85b", "a\tb", " a", "a  b", "a\xa0", "New York", "a\x1cb"]
    (here / "words.jsonl").write_text(json.dumps({"words": words}) + "\n")
    (here / "tokens.txt").write_text("Ada a\u2028b \xa0a\u2029 left\n", encoding="utf-8")
    run("train pipetag.tsv -o pipe.npz")
    run("train spacepos.tsv -o space.npz")
    parts = [
        run("tag words.jsonl -m pipe.npz --to conllu"),
        run("tag tokens.txt --format tokens -m space.npz --to conllu"),
        run("tag tokens.txt -m pipe.npz --to conllu"),
    ]
    assert '"N Prop" is written "N_Prop"' in parts[1].stderr
    assert "NER=B-PER\\pORG" in parts[0].stdout
    lines = []
    for number, part in enumerate(parts):
        for line in part.stdout.replace("sent_id = ", f"sent_id = {number}-").split("\n")[:-1]:
            cells = line.split("\t")
            if cells[0].isdigit():  # The validator wants a tree, and universal tags.
                cells[3] = "X"
                cells[6:8] = ["0", "root"] if cells[0] == "1" else ["1", "dep"]
            lines.append("\t".join(cells) + "\n")
    (here / "all.conllu").write_text("".join(lines), encoding="utf-8")
    command = [sys.executable, "-c", "from udtools.cli import main; raise SystemExit(main())"]
    options = ["--lang", "en", "--level", "2", "all.conllu"]
    result = subprocess.run([*command, *options], capture_output=True, text=True)
    assert "*** PASSED ***" in result.stdout + result.stderr


def test_a_bar_in_an_entity_type_is_read_back(run):
    run("train pipetag.tsv -o pipe.npz")
    run("tag pipetag.tsv -m pipe.npz --to conllu -o tagged.conllu")
    assert next(hmmtag.read("tagged.conllu", column="ner")).tags == ["B-PER|ORG", "O"]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
@pytest.mark.parametrize(
    "line", ["tag codes.csv --text-column text", "score codes.csv --format tokens"]
)
def test_control_codes_are_spelled_out_on_a_terminal_only(run, start, here, line):
    (here / "codes.csv").write_text("text,note\nHi,\x1b[2J\x9bé\n", encoding="utf-8")
    assert "\x1b[2J\x9bé" in run(f"{line} -m pos.npz").stdout
    screen, terminal = os.openpty()
    process = start(f"{line} -m pos.npz", stdout=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # Linux ends a terminal's output with an error.
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert process.wait() == 0 and "\\x1b[2J\\x9bé\r\n" in shown.decode()


class ClosedOnWindows(io.RawIOBase):
    is_broken = True

    def writable(self):
        return True

    def write(self, data):
        if self.is_broken:
            raise OSError(errno.EINVAL, "Invalid argument")
        return len(data)


@pytest.mark.parametrize("command", ["tag", "score --tagged", "eval"])
def test_a_closed_pipe_on_windows_ends_the_command_quietly(monkeypatch, capsys, command):
    pipe = ClosedOnWindows()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(io.BufferedWriter(pipe), "utf-8"))
        patch.setattr("hmmtag.cli.group._IS_WINDOWS", True)
        arguments = [*command.split(), "pos-test.txt", "-m", "pos.npz"]
        status = cli.main(arguments, standalone_mode=False)
        pipe.is_broken = False
    assert (status, capsys.readouterr().err) == (141, "")


@pytest.mark.parametrize("name", ["a.csv", "a.TSV", "a.html", "a.jsonl", "a.conllu"])
def test_a_name_that_promises_another_format_is_warned_of(run, here, name):
    result = run(f"tag -m pos.npz -o {name}", input="The dog, it left.\n")
    assert f"add --to {name[2:].lower()}" in result.stderr
    assert (here / name).read_text().startswith("The/DET dog/NOUN")
    assert not run(f"tag -m pos.npz -o {name} --to slash", input="The dog left.\n").stderr


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "word,tag\nThe,DET\ndog,NOUN\n"),
        ("a.tsv", "The\tDET\ndog\tNOUN\n"),
        ("a.json", '{"words": ["The"]}\n'),
        ("a.conllu", "1\tThe\t_\t_\t_\t_\t0\t_\t_\t_\n\n"),
    ],
)
def test_a_name_that_fits_the_input_is_not(run, name, content):
    assert not run(f"tag -m pos.npz -o {name}", input=content).stderr
