"""Get the other programs ready: train the peers, and find spaCy."""

import json
import os
import subprocess
import sys
from pathlib import Path

from benchmarks import peers
from benchmarks.inputs import Missing
from benchmarks.timing import FEWEST_RUNS, Cost, Job, medians


def peer_tagging(name: str, file: str, corpus: str = "train.tsv") -> Job:
    """Return a peer's job of tagging a file of tokens, once it has learnt from a corpus."""
    peer_training(name, corpus)
    return Job([sys.executable, peers.__file__, "tag", name, file, peer_model(name, corpus)])


def peer_model(name: str, corpus: str = "train.tsv") -> str:
    return f"{name}-{Path(corpus).stem}.model"


def peer_training(name: str, corpus: str = "train.tsv") -> Cost:
    """A peer's model and its cost are kept until the folder is removed."""
    model = peer_model(name, corpus)
    record = Path(f"{model}.json")
    if not record.exists():
        print(f"Training {name} on {corpus}", file=sys.stderr)
        job = Job([sys.executable, peers.__file__, "train", name, corpus, model])
        (cost,) = medians(
            [job], 1 if name == "CRFsuite" else FEWEST_RUNS
        )  # It takes about a minute.
        record.write_text(json.dumps(cost))
    return Cost(*json.loads(record.read_text()))


def spacy_python() -> str:
    """Return a Python that has spaCy's small English model: SPACY_PYTHON, or this one."""
    python = os.environ.get("SPACY_PYTHON") or sys.executable
    try:
        subprocess.run([python, "-c", "import en_core_web_sm"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        needs = "spaCy and its en_core_web_sm, which are not installed; SPACY_PYTHON may name a"
        raise Missing(f"{needs} Python that has them") from None
    return python
