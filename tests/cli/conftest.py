import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from click.testing import CliRunner

import hmmtag
from hmmtag.cli.group import cli

ROOT = Path(__file__).parents[2]
PATIENCE = 60  # seconds until a process that hangs is killed, and its test fails


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template")
    for path in [*(ROOT / "corpora/sample").iterdir(), *(ROOT / "models").glob("*.json")]:
        shutil.copy(path, folder)
    hmmtag.train(hmmtag.read(folder / "pos-train.txt")).save(folder / "pos.npz")
    hmmtag.train(hmmtag.read(folder / "ner-train.conll")).save(folder / "ner.npz")
    return folder


@pytest.fixture
def here(template, tmp_path, monkeypatch):
    """Work in a folder with the sample corpora, the hand-written HMMs, pos.npz and ner.npz."""
    shutil.copytree(template, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "PYTHONUNBUFFERED"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def run(here):
    """Run a command in this process, and check its exit status."""

    def run(line, *more, input=None, status=0):
        result = CliRunner().invoke(cli, [*line.split(), *more], input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def run_json(run):
    return lambda line, **how: json.loads(run(line, "--json", **how).stdout)


@pytest.fixture
def start(here):
    """Start the real command, with pipes wherever nothing else is given."""
    started = []

    def start(line, *, before=lambda: None, env=None, **streams):
        def prepare():
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background job inherits "ignore".
            before()

        process = subprocess.Popen(
            [sys.executable, "-m", "hmmtag", *line.split()],
            env=os.environ | (env or {}),
            preexec_fn=prepare,
            **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams,
        )
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        started.append((process, watchdog))
        return process

    yield start
    for process, watchdog in started:
        watchdog.cancel()
        with process:
            process.kill()


@pytest.fixture
def finish(start):
    """Run the real command to its end. Return the exit status, output and error output."""

    def finish(line, input=b"", **how):
        process = start(line, **how)
        output, errors = process.communicate(input)
        return process.returncode, output, errors

    return finish


@pytest.fixture
def tagged(run, here):
    """Tag a file, and return the output with its line ends as they are."""

    def tagged(content, flags=""):
        (here / "input").write_bytes(content.encode())
        return run(f"tag input {flags}").stdout_bytes.decode()

    return tagged


@pytest.fixture
def treebank(here):
    """Write gold.conllu, in which XPOS is UPOS with an x before it."""
    with open(here / "gold.conllu", "w", encoding="utf-8") as file:
        for sentence in hmmtag.read(here / "pos-train.txt"):
            for i, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True), 1):
                print(i, word, "_", tag, f"x{tag}", *"_____", sep="\t", file=file)
            print(file=file)
    return here / "gold.conllu"
