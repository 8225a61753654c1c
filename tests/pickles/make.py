"""Pickle small taggers and counts with the installed release, and record what each one answers.

Run it once for a release, from outside the checkout: `python make.py FOLDER`.
"""

import gzip
import json
import pickle
import sys
import tempfile
from contextlib import chdir, suppress
from pathlib import Path

import hmmtag

MODELS = Path(__file__).resolve().parents[2] / "models"


def tagged(*lines):
    return [[tuple(token.split("/")) for token in line.split()] for line in lines]


POS = tagged("the/D dog/N runs/V", "a/D cat/N sees/V the/D runs/N", "dogs/N run/V") * 2
NER = tagged("Ada/B-PER Byron/I-PER left/O Paris/B-LOC", "Paris/B-PER met/O Ada/B-PER") * 2
TEXT = [[word for word, _ in sentence] for sentence in POS]
POS_WORDS, NER_WORDS = "the runs sees cats", "Ada Byron met Rome"


def taggers():
    """Yield a name, a tagger, and a sentence to ask it about."""
    for kind in "lexicalized", "trigram", "bigram":
        yield kind, hmmtag.train(POS, kind=kind), POS_WORDS
    for kind in "hybrid", "crf", "memm":
        yield kind, hmmtag.train(POS, kind=kind), POS_WORDS
    yield "entities", hmmtag.train(NER), NER_WORDS
    yield "word", hmmtag.baseline(POS), POS_WORDS
    yield "phrase", hmmtag.baseline(NER, kind="phrase"), NER_WORDS
    yield "induced", hmmtag.em(TEXT, states=2, iterations=2), POS_WORDS
    lexicon = {"the": ["D"], "dog": ["N"], "runs": ["N", "V"]}
    yield "dictionary", hmmtag.em(TEXT, lexicon=lexicon, iterations=2), POS_WORDS
    yield "adapted", hmmtag.em(TEXT, init=hmmtag.train(POS), iterations=1), POS_WORDS
    yield "handwritten", hmmtag.load(MODELS / "ice-cream.json"), "3 1 3"
    arcs = json.loads((MODELS / "arcs-viterbi.json").read_text())["arcs"]
    yield "arcs", hmmtag.load(MODELS / "arcs-viterbi.json"), f"{arcs[0][1]} {arcs[0][1]}"


def variants():
    for name, tagger, words in taggers():
        yield name, tagger, words
        with tempfile.TemporaryDirectory() as folder:
            tagger.save(Path(folder) / "model.npz")
            yield f"{name}-loaded", hmmtag.load(Path(folder) / "model.npz"), words
    options = {"decoder": "posterior", "beam": 3, "lexicon": {"runs": ["D"]}}
    yield "options", hmmtag.train(POS).with_options(**options), POS_WORDS
    options = {"rules": ["en", {"Rome": "CITY"}], "ignore_case": True, "context": "document"}
    yield "rules", hmmtag.train(NER).with_options(**options), "Ada met ROME on Monday"
    yield "beam-size", hmmtag.train(POS).with_options(beam_size=1), POS_WORDS
    yield "scheme", hmmtag.train(NER).with_options(scheme="bioes"), NER_WORDS


def other_objects():
    pos = hmmtag.train(POS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "corpus.txt"
        path.write_text("the/D dog/N runs/V\na/D cat/N sees/V\n")
        with chdir(folder):  # A sentence remembers the path that it was read from.
            sentences = list(hmmtag.read(path.name, format="slash"))
    return {
        "document": hmmtag.train(NER).annotate("Ada Byron left Paris"),
        "sentences": sentences,
        "report": hmmtag.evaluate(pos, POS, errors=1),
        "clusters": hmmtag.cluster(TEXT * 50),
        "trellis": pos.trellis(["the", "dog"]),
        "posteriors": pos.posteriors(["the", "dog"]),
    }


def write(path, value, protocol=4):
    path.write_bytes(gzip.compress(pickle.dumps(value, protocol), mtime=0))


def main(folder):
    answers = {}
    for name, tagger, words in variants():
        write(folder / f"{name}.pickle.gz", tagger)
        answers[name] = {
            "words": words,
            "tags": [tag for _, tag in tagger.tag(words.split())],
            "settings": tagger.settings,
            "sizes": tagger.inspect()["sizes"],
        }
        if tagger.settings["kind"] not in ("word", "phrase"):
            answers[name]["confidence"] = tagger.confidence(words.split())
        with suppress(hmmtag.ModelError):  # Not every kind gives words a probability.
            answers[name]["score"] = tagger.score(words.split())
        if name in ("lexicalized-loaded", "phrase"):  # The oldest protocol stores tuples otherwise.
            write(folder / f"{name}-protocol-0.pickle.gz", tagger, 0)
            answers[f"{name}-protocol-0"] = answers[name]
    for name, corpus in ("pos", POS), ("ner", NER):
        write(folder / f"counts-{name}.pickle.gz", hmmtag.count(corpus))
    write(folder / "objects.pickle.gz", other_objects())
    lines = [f"{json.dumps(name)}: {json.dumps(answer)}" for name, answer in answers.items()]
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
