"""Small corpora, and a model of every kind."""

import json
from functools import cache
from pathlib import Path

import numpy as np

import hmmtag
from hmmtag.clusters.cluster_file import Clusters

ROOT = Path(__file__).parents[1]
TRAINED = ["bigram", "trigram", "lexicalized"]
CONDITIONAL = ["hybrid", "crf", "memm"]
ENDINGS = ["stop", "final", "none"]
DECODERS = ["viterbi", "posterior", "greedy"]


def tagged(*lines):
    return [[tuple(token.rsplit("/", 1)) for token in line.split()] for line in lines]


def untagged(corpus):
    return [[word for word, _ in sentence] for sentence in corpus]


def tags_of(sentence):
    return [tag for _, tag in sentence]


def read_sample(name):
    sentences = hmmtag.read(ROOT / "corpora/sample" / name)
    return [list(zip(s.words, s.tags, strict=True)) for s in sentences]


POS, POS_TEST = read_sample("pos-train.txt"), read_sample("pos-test.txt")
NER, NER_TEST = read_sample("ner-train.conll"), read_sample("ner-test.conll")
TEXT, NEW_TEXT = untagged(POS), untagged(POS_TEST)
PATHS = tagged("-/S1 a1/S2 a2/S1 a1/S2", "-/S1 a2/S2 a1/S2", "-/S2 a1/S2 a2/S1")
CLUSTERS = Clusters(["the", "in", "Paris"], np.array([[1, 1], [1, 2], [2, 3]], np.uint16))


def dictionary_of(corpus):
    entries = {}
    for word, tag in sorted({pair for sentence in corpus for pair in sentence}):
        entries.setdefault(word, []).append(tag)
    return entries


def example(name):
    """Return a worked example's model and its one sentence."""
    words = (ROOT / f"corpora/examples/{name}.txt").read_text().split()
    return hmmtag.load(ROOT / f"models/{name}.json"), words


def handwritten(folder, spec):
    (folder / "model.json").write_text(json.dumps(spec))
    return hmmtag.load(folder / "model.json")


def saved_bytes(tagger, folder):
    tagger.save(folder / "bytes.npz")
    return (folder / "bytes.npz").read_bytes()


RECIPES = {
    "bigram": lambda: hmmtag.train(POS, kind="bigram"),
    "bigram-final": lambda: hmmtag.train(POS, kind="bigram", boundary="final", unknown="spelling"),
    "trigram": lambda: hmmtag.train(POS, kind="trigram"),
    "trigram-none": lambda: hmmtag.train(POS, kind="trigram", boundary="none", unknown="uniform"),
    "lexicalized": lambda: hmmtag.train(POS),
    "lexicalized-final": lambda: hmmtag.train(POS, boundary="final"),
    "entities": lambda: hmmtag.train(NER),
    "adapted": lambda: hmmtag.em(NEW_TEXT, init=specimen("lexicalized"), iterations=1),
    "induced": lambda: hmmtag.em(TEXT, states=5, iterations=3),
    "dictionary": lambda: hmmtag.em(TEXT, lexicon=dictionary_of(POS + POS_TEST), iterations=3),
    "handwritten": lambda: example("ice-cream")[0],
    "arcs": lambda: example("arcs-viterbi")[0],
    "counted-arcs": lambda: hmmtag.train(PATHS, kind="arcs", alpha=0.1),
    "hybrid": lambda: hmmtag.train(POS, kind="hybrid"),
    "hybrid-updated": lambda: hmmtag.train(POS_TEST[:4], update=specimen("hybrid")),
    "crf": lambda: hmmtag.train(POS, kind="crf"),
    "memm": lambda: hmmtag.train(POS, kind="memm"),
    "memm-entities": lambda: hmmtag.train(NER, kind="memm", clusters=CLUSTERS),
    "word": lambda: hmmtag.baseline(POS),
    "phrase": lambda: hmmtag.baseline(NER, kind="phrase"),
}
WITH_PROBABILITIES = [name for name in RECIPES if name not in ("word", "phrase")]
HMMS = [name for name in WITH_PROBABILITIES if not name.startswith(("crf", "memm"))]


@cache
def specimen(name):
    return RECIPES[name]()


def text_for(name):
    """Return sentences to which a specimen gives some probability."""
    if name in ("handwritten", "arcs", "counted-arcs"):
        words = example("ice-cream" if name == "handwritten" else "arcs-viterbi")[1]
        return [words, words[:1], words[1:4]]
    return untagged((NER_TEST if name in ("entities", "memm-entities", "phrase") else POS_TEST)[:8])
