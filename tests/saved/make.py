"""Save a tiny model of each kind in the current format, and record what each one answers.

Run `python tests/saved/make.py` after raising FORMAT_VERSION. Once a release has written that
format, its folder must never be written again. It needs the extra `deep`.
"""

import json
import sys
import tempfile
from contextlib import chdir, suppress
from pathlib import Path

import hmmtag
from hmmtag.model.kinds import TRAINED_KINDS
from hmmtag.model.storage.model_file import FORMAT_VERSION

MODELS = Path(__file__).resolve().parents[2] / "models"


def tagged(*lines):
    return [[tuple(token.split("/")) for token in line.split()] for line in lines]


POS = 2 * tagged(
    "The/D dog/N runs/V ./P",
    "A/D cat/N sees/V the/D runs/N ./P",
    "Dogs/N walked/V ./P",
    "The/D 3/D cats/N barked/V",
)
NER = 2 * tagged("Ada/B-PER Byron/I-PER left/O Paris/B-LOC", "Paris/B-PER met/O Ada/B-PER")
TEXT = [[word for word, _ in sentence] for sentence in POS]
POS_WORDS, NER_WORDS = "The runs jumped 12 Cats .", "Ada Byron met Rome"


def taggers():
    """Yield a name, a tagger, and a sentence to ask it about, with words that it does not know."""
    for kind in TRAINED_KINDS:
        yield kind, hmmtag.train(POS, kind=kind), POS_WORDS
        yield f"{kind}-entities", hmmtag.train(NER, kind=kind), NER_WORDS
    with tempfile.TemporaryDirectory() as folder:
        clusters = Path(folder) / "paths"
        clusters.write_text(
            "00\tThe\t9\n00\tA\t8\n10\tdog\t7\n10\tcats\t6\n11\twalked\t5\n11\tjumped\t4\n"
        )
        for kind in "lexicalized", "hybrid", "crf":
            yield f"{kind}-clusters", hmmtag.train(POS, kind=kind, clusters=clusters), POS_WORDS
    updated = hmmtag.train(tagged("Cats/X purr/V"), update=hmmtag.train(POS, kind="hybrid"))
    yield "hybrid-updated", updated, POS_WORDS
    final = hmmtag.train(POS, kind="bigram", boundary="final", unknown="spelling")
    yield "bigram-final", final, POS_WORDS
    yield "word", hmmtag.baseline(POS), POS_WORDS
    yield "phrase", hmmtag.baseline(NER, kind="phrase"), NER_WORDS
    yield "induced", hmmtag.em(TEXT, states=3, iterations=2), POS_WORDS
    lexicon = {"the": ["D"], "dog": ["N"], "runs": ["N", "V"]}
    yield "dictionary", hmmtag.em(TEXT, lexicon=lexicon, iterations=2), POS_WORDS
    yield "adapted", hmmtag.em(TEXT, init=hmmtag.train(POS), iterations=1), POS_WORDS
    yield "handwritten", hmmtag.load(MODELS / "ice-cream.json"), "3 1 3"
    symbol = json.loads((MODELS / "arcs-viterbi.json").read_text())["arcs"][0][1]
    yield "arcs", hmmtag.load(MODELS / "arcs-viterbi.json"), f"{symbol} {symbol}"
    yield "counted-arcs", hmmtag.train(tagged("-/S a/T b/S", "-/S a/S a/T"), kind="arcs"), "a b a"
    yield "second-order", second_order(), "x y y x"
    more = tagged("Oslo/B-CITY met/O Ada/B-PER")
    yield "crf-updated", hmmtag.train(more, update=hmmtag.train(NER, kind="crf")), NER_WORDS
    corpus = [
        hmmtag.Sentence(words, [tag for _, tag in pairs], columns=columns_of(words))
        for words, pairs in zip(TEXT, POS, strict=True)
    ]
    for kind in "hybrid", "crf":
        yield f"{kind}-columns", hmmtag.train(corpus, kind=kind, feature_columns="2"), POS_WORDS
    yield from deep_taggers()


def columns_of(words):
    return {"2": [word[-1] for word in words]}


def second_order():
    pair = {"A": {"A": 0.3, "B": 0.7}, "B": {"A": 0.9, "B": 0.1}}
    model = {
        "start": {"A": 0.6, "B": 0.4},
        "transitions": pair,
        "transitions2": {"A": pair, "B": {"A": pair["B"], "B": pair["A"]}},
        "emissions": {"A": {"x": 0.2, "y": 0.8}, "B": {"x": 0.7, "y": 0.3}},
    }
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "model.json").write_text(json.dumps(model))
        return hmmtag.load(Path(folder) / "model.json")


def deep_taggers():
    sys.path.append(str(Path(__file__).resolve().parents[1]))
    from tiny_encoder import save_encoder

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        encoder = save_encoder("tiny")
        ready_made = save_encoder("ready-made", labels=["O", "B-PER", "I-PER"])
        return [
            ("deep", hmmtag.train(POS, kind="deep", encoder=encoder), POS_WORDS),
            ("deep-entities", hmmtag.train(NER, kind="deep", encoder=encoder), NER_WORDS),
            ("deep-ready-made", hmmtag.load(f"hf:{ready_made}"), NER_WORDS),
        ]


def answers_of(tagger, sentence):
    words = sentence.split()
    columns = columns_of(words) if tagger.settings.get("feature_columns") else None
    words = hmmtag.Sentence(words, columns=columns)
    answers = {
        "words": sentence,
        "tags": " ".join(tag for _, tag in tagger.tag(words)),
        "sizes": tagger.inspect()["sizes"],
    }
    if columns:
        answers["columns"] = columns
    with suppress(hmmtag.ModelError):  # Not every kind has these.
        answers["best"] = tagger.nbest(words, 1)[0][1]
        answers["score"] = tagger.score(words)
    return answers


def main():
    folder = Path(__file__).parent / str(FORMAT_VERSION)
    folder.mkdir(exist_ok=True)
    lines = []
    for name, tagger, sentence in taggers():
        tagger.save(folder / f"{name}.npz", compress=True)
        lines.append(f"{json.dumps(name)}: {json.dumps(answers_of(tagger, sentence))}")
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
