"""The experiments of docs/results.md. `make NAME` trains the models and runs the module NAME.

An experiment prints Markdown. Folders come from the environment, under the Makefile's names.
The modules that make runs before anything is installed (plan, download, page and what they
import) need only the standard library.
"""

import os
from pathlib import Path


def _folder(name: str, default: str | Path) -> Path:
    return Path(os.environ.get(name) or default).expanduser()


CORPORA = _folder("CORPORA", "corpora")
CONLL2003 = _folder("CONLL2003", CORPORA / "conll2003")
PTB = _folder("PTB", CORPORA / "ptb")
MODELS = _folder("MODELS", "models")
RESULTS = _folder("RESULTS", "results")
