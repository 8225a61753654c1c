import os
import subprocess
import sys
from pathlib import Path

import pytest

import hmmtag

ROOT = Path(__file__).parents[2]


@pytest.fixture
def make(tmp_path):
    """Run make in the checkout, on folders under tmp_path, and install nothing."""
    outer = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "CORPORA", "CONLL2003", "PTB")
    environment = {name: value for name, value in os.environ.items() if name not in outer}

    def run(*arguments, fails=False):
        settings = [
            "INSTALL=no",
            f"VENV={sys.prefix}",
            f"PYTHON={sys.executable}",
            "SOURCES=",  # An edit to the package while a test runs must not retrain its models.
            "CORPORA_URL=",
            f"PAGE={tmp_path / 'page.md'}",
            *(f"{n}={tmp_path / n.lower()}" for n in ("CORPORA", "MODELS", "RESULTS", "BUNDLED")),
        ]
        done = subprocess.run(
            ["make", *settings, *arguments],
            cwd=ROOT,
            env=environment | {"no_proxy": "*"},
            capture_output=True,
            text=True,
        )
        output = done.stdout + done.stderr
        assert (done.returncode != 0) == fails, output
        assert "Traceback" not in output, output
        return output

    return run


@pytest.fixture
def write_sample():
    """Write a sample corpus to a path, with each token laid out by a template."""

    def write(sample, path, template):
        lines = []
        for sentence in hmmtag.read(ROOT / "corpora/sample" / sample):
            for n, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True), 1):
                lines.append(template.format(n=n, word=word, tag=tag) + "\n")
            lines.append("\n")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(lines), "utf-8")

    return write


@pytest.fixture
def small_ewt(tmp_path, write_sample):
    """The sample, where the experiments look for EWT."""
    folder, row = tmp_path / "corpora/ewt", "{n}\t{word}\t_\t{tag}\tX{tag}\t_\t0\tdep\t_\t_"
    for split, sample in ("train", "train"), ("dev", "test"), ("test", "test"):
        write_sample(f"pos-{sample}.txt", folder / f"{split}.conllu", row)
    return folder
