"""`python -m experiments.download ADDRESS` fetches the open corpora into CORPORA."""

import sys
from hashlib import sha256
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from experiments import CORPORA
from experiments.output import run
from hmmtag import CorpusError
from hmmtag.atomic import replacing

EWT = "UniversalDependencies/UD_English-EWT/15d613d8447b3478787d4c278730a1e48a945efb"
UNER = "UniversalNER/UNER_English-EWT/8ed072de2fd24022cc62458997fe96a8fe191ea4"
REPOSITORIES = {"ewt": EWT, "uner-ewt": UNER}
SHA256 = {
    "ewt/train.conllu": "3fb78e2b55482c8ee00caa653af436c88c9e5bc9a73ce26e4ae3ddc79d2b7e7b",
    "ewt/dev.conllu": "531a54ff90d6ab12201c5a50c3e78e6ddac4de69abc4bce5d275d3cd29efe2b6",
    "ewt/test.conllu": "e266e515a0a7547657ed3d90d9ba46487d6bd251f27ad4269d4e8a427c8555cd",
    "uner-ewt/train.iob2": None,  # Only the commit pins this one.
    "uner-ewt/dev.iob2": "0cafd881cf31d39897b6d588420fab8fbbe4423d271725c59921ac9dd49c0713",
    "uner-ewt/test.iob2": "821ad826d5f503ac03b4edc3fbc2174f21fbb005ec25863caf2051c434616d6e",
}


def matches(content: bytes, checksum: str | None) -> bool:
    return checksum in (None, sha256(content).hexdigest())


def fetch(address: str, path: Path, checksum: str | None) -> None:
    """Write the whole file, checked, or nothing."""
    hint = "check the network and CORPORA_URL, and run `make corpora` again."
    try:
        with urlopen(address, timeout=60) as response:
            content = response.read()
    except (OSError, HTTPException, ValueError) as error:
        raise CorpusError(f"cannot download: {error}", hint, address) from None
    if not matches(content, checksum):
        raise CorpusError("the download has the wrong checksum", hint, address)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(content)


def main(base: str) -> None:
    for name, checksum in SHA256.items():
        path = CORPORA / name
        if not path.exists():
            print(f"Downloading {path}", flush=True)
            repository = REPOSITORIES[path.parent.name]
            fetch(f"{base.rstrip('/')}/{repository}/en_ewt-ud-{path.name}", path, checksum)
        elif not matches(path.read_bytes(), checksum):
            hint = "move it away, and run `make corpora` again."
            raise CorpusError("this file is not the published one", hint, str(path))
    print(f"UD English EWT and Universal NER are in {CORPORA}. Both are under CC BY-SA 4.0.")


if __name__ == "__main__":
    run(main, *sys.argv[1:])
