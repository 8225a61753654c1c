"""`python -m experiments.bundled FOLDER MAX_BYTES` retrains the models that ship in the package."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import hmmtag
from experiments.data import DATASETS
from experiments.output import run

# Compression slows loading, so the default model goes without.
BUNDLED = {"en-upos.npz": ("ewt-upos", False), "en-xpos.npz": ("ewt-xpos", True)}


def main(destination: str, max_bytes: str) -> None:
    """Replace both models, or neither."""
    folder = Path(destination)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as temporary:
        for name, (set_name, compress) in BUNDLED.items():
            dataset, path = DATASETS[set_name], Path(temporary, name)
            if not dataset.is_present:
                raise hmmtag.CorpusError(f"the bundled models need {dataset.needs}")
            hmmtag.train(dataset.read("train")).save(path, compress=compress)
            if (size := path.stat().st_size) > int(max_bytes):
                raise hmmtag.ModelError(
                    f"{name} would have {size:,} bytes, over {int(max_bytes):,}"
                )
        for name in BUNDLED:
            path = Path(temporary, name).replace(folder / name)
            print(f"Saved {path}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    run(main, *sys.argv[1:])
