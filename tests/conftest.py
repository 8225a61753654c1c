import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpora():
    """The folder of public corpora, laid out as docs/results.md says."""
    if not os.environ.get("CORPORA"):
        pytest.skip("set CORPORA to a folder of public corpora")
    return Path(os.environ["CORPORA"]).resolve()
