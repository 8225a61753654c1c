"""`python -m experiments.bundled FOLDER MAX_BYTES [NAME...]` rebuilds what ships in the package."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import hmmtag
from experiments import english
from experiments.en_ner.corpus import entity_corpus
from experiments.output import run
from experiments.pruning import pruned
from hmmtag.decoding import Decoding
from hmmtag.tagger import model_of

CLUSTERS = "en-clusters"
NAMES = (CLUSTERS, "en-upos", "en-xpos", "en-ner")
LICENCE = "CC BY-SA 4.0; the file bundled/NOTICE in the hmmtag package gives the credits"
LEAST_WORTH = {"en-upos": 0.13, "en-xpos": 0.13, "en-ner": 0.7}  # see `pruned`
# Twice the usual smoothing or more, since many sentences come twice.
SMOOTHING = {"alpha_emit": 2.0, "alpha_trans": 8.0}
# Tighter than a hybrid's usual one: it costs 0.05 points on EWT dev, and saves much time.
CUT = 1.2
# These halve the time of `en-ner`. See `ChainModel`.
ENTITY_CUT, OUTSIDE_LEAD = 4.5, -1.25


def train(name: str, clusters: Path) -> hmmtag.Tagger:
    column = name.removeprefix("en-")
    if column == "ner":
        corpus = entity_corpus()
        model = model_of(hmmtag.train(corpus, kind="crf", clusters=clusters))
        model = model.with_pruning(cut=ENTITY_CUT, outside_lead=OUTSIDE_LEAD)
    else:
        corpus = english.part_of_speech_corpus(column)
        model = model_of(hmmtag.train(corpus, kind="hybrid", clusters=clusters, **SMOOTHING))
        model = model.with_pruning(cut=CUT)
    weights = pruned(model.window, corpus, LEAST_WORTH[name])
    model = model.with_window(model.window.with_weights(weights))
    # The English rules split text better than what a mix of corpora suggests.
    model = model.with_english_splitting()
    # The sentences were made in memory, so the model could not note their column for itself.
    return hmmtag.Tagger(Decoding(model.with_settings(column=column, licence=LICENCE)))


def main(destination: str, max_bytes: str, *only: str) -> None:
    """Replace all the files that are asked for, or none."""
    for name in only:
        if name not in NAMES:
            raise hmmtag.OptionError(f"nothing is named {name}", f"choose from {', '.join(NAMES)}.")
    names = [name for name in NAMES if name in only or not only]
    folder = Path(destination)
    folder.mkdir(parents=True, exist_ok=True)
    clusters = folder / f"{CLUSTERS}.npz"
    with TemporaryDirectory(dir=folder) as temporary:
        for name in names:
            print(f"Making {name}", flush=True)
            path = Path(temporary, f"{name}.npz")
            if name == CLUSTERS:
                text = hmmtag.read(english.folder("wikipedia"), format="text")
                hmmtag.cluster(text).save(path)
                clusters = path
            else:
                train(name, clusters).save(path)
            size, limit = path.stat().st_size, int(max_bytes)
            if size > limit:
                raise hmmtag.ModelError(f"{path.name} would have {size:,} bytes, over {limit:,}")
        for name in names:
            path = Path(temporary, f"{name}.npz").replace(folder / f"{name}.npz")
            print(f"Saved {path}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    run(main, *sys.argv[1:])
