"""Seeded properties: what is written reads back, and no bytes get past the errors."""

import contextlib
import json
import random
from pathlib import Path

import pytest

from hmmtag.corpus.io import files
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.corpus.options import FORMATS, OUTPUT_FORMATS, ReadOptions
from hmmtag.corpus.reader import read, read_predicted, read_sentences
from hmmtag.errors import HmmtagError

WORDS = [
    *"rain fell We the Zoë 猫 बारिश word tag O NN 1 2 3 1-2 1/2 a_b and/or #rain # _ / \\".split(),  # noqa: SIM905
    *['"', "'", ",", ";", "|", "(", ")", "[", "]", "<s>", "=====", "*x*", "{", "\xa0", "a\u2028b"],
]
TAG_SETS = [
    ["NN", "VBD", "DT", "PRP$", "JJ", ","],
    ["O", "O", "B-PER", "I-PER", "U-first-name"],
    ["N__NN", "V__VM__VF", "RD__PUNC"],
    ["NOUN|Case=Nom|Number[psor]=Sing", "VERB", "PUNCT"],
]
INPUTS = Path(__file__).parent.parent / "inputs"
SEEDS = [path.read_bytes() for path in sorted(INPUTS.rglob("*")) if path.is_file()]
PIECES = [b"\t", b"\n", b"\r", b"\n\n", b" ", b",", b";", b'"', b"(", b")", b"/", b"_", b"#", b"1"]
PIECES += [
    b"\xef\xbb\xbf",
    b"\xff",
    b"\0",
    b"\x0c",
    b"\xc2\xa0",
    b"\xc2\xb2",
    b"word",
    b"-DOCSTART-",
]


def random_corpus(rng):
    """Return sentences, and a function that gives each word its tag."""
    tags = rng.choice(TAG_SETS)
    lexicon = {word: rng.choice(tags) for word in WORDS} | {"It": tags[2], "rained": tags[1]}
    sentences = [rng.choices(WORDS, k=rng.randint(1, 6)) for _ in range(rng.randint(1, 8))]
    return [*sentences, ["It", "rained"]], lexicon.get


@pytest.mark.filterwarnings("ignore::hmmtag.errors.HmmtagWarning")
@pytest.mark.parametrize("to", sorted(set(OUTPUT_FORMATS) & set(FORMATS) - {"html"}))
@pytest.mark.slow
def test_what_is_written_reads_back(save, tagged, monkeypatch, to):
    for seed in range(150):
        rng = random.Random(seed)
        monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([7, 50, 2**20]))
        sentences, tag = random_corpus(rng)
        source = save("".join(json.dumps({"words": words}) + "\n" for words in sentences))
        output = save(
            tagged(source, tag, to=to, column="upos"),
            "output.conllu" if to == "conllu" else "output",
        )
        right = [(words, list(map(tag, words))) for words in sentences]
        if to == "conllu":  # Its validator allows neither of these in FORM.
            forms = {"a\u2028b": "a\xa0b", "\xa0": "␣"}
            right = [([forms.get(word, word) for word in words], tags) for words, tags in right]
        assert [(s.words, s.tags) for s in read(output)] == right, seed


@pytest.mark.filterwarnings("ignore::hmmtag.errors.HmmtagWarning")
@pytest.mark.parametrize("format", ["trees", "csv", "spaces", "underscores", "tokens"])
@pytest.mark.slow
def test_what_others_write_reads_back(save, format):
    def quoted(cell):
        return '"' + cell.replace('"', '""') + '"' if set(cell) & set('",') else cell

    token, between, sentence = {
        "trees": ("({1} {0})".format, " ", "( (S {}) )\n"),
        "csv": (lambda *cells: ",".join(map(quoted, cells)), "\r\n", "{}\r\n,\r\n"),
        "spaces": ("{}  {}".format, "\n", "{}\n\n"),
        "underscores": ("{}_{}".format, " ", "{}\n"),
        "tokens": ("{}".format, " ", "{}\n"),
    }[format]
    for seed in range(150):
        sentences, tag = random_corpus(random.Random(seed))
        if format == "trees":
            sentences = [[w if w not in "()" else "rain" for w in words] for words in sentences]
        text = "".join(
            sentence.format(between.join(token(w, tag(w)) for w in s)) for s in sentences
        )
        found = read(save(text), format="tokens" if format == "tokens" else None)
        right = [(s, None if format == "tokens" else list(map(tag, s))) for s in sentences]
        assert [(s.words, s.tags) for s in found] == right, seed


def damaged(rng):
    if rng.random() < 0.1:
        return rng.randbytes(rng.randrange(40))
    if rng.random() < 0.2:
        return b"".join(rng.choices(PIECES, k=rng.randrange(20)))
    data = bytearray(rng.choice(SEEDS)[:400])
    for _ in range(rng.randint(1, 5)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 0, 1, 8])] = rng.choice([*PIECES, b"", b"", b""])
    return bytes(data)


@pytest.mark.filterwarnings("ignore::hmmtag.errors.HmmtagWarning")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_any_bytes_give_a_result_or_our_error(save, tagged, monkeypatch, seed):
    rng = random.Random(seed)
    for _ in range(250):
        path = save(damaged(rng))
        monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([3, 2**20]))
        options = ReadOptions(
            format=rng.choice([None] * 7 + list(FORMATS)),
            encoding=rng.choice([None] * 9 + ["utf-16", "latin-1", "utf-7"]),
            column=rng.choice([None] * 9 + ["2", "ner", "pos", "upos+feats"]),
            word_column=rng.choice([None] * 9 + ["2"]),
            max_sentences=rng.choice([None, None, 1]),
            max_length=rng.choice([None, None, 2]),
            paragraphs=rng.random() < 0.2,
        )
        for sentences in (
            read_sentences(path, options, need_tags=True),
            read_predicted(path, options),
        ):
            with contextlib.suppress(HmmtagError):
                for sentence in sentences:
                    assert len(sentence.words) == len(sentence.tags) == len(sentence.lines) > 0
                    assert all(sentence.words) and all(sentence.tags)
        with contextlib.suppress(HmmtagError):
            read_lexicon(path, options)
        with contextlib.suppress(HmmtagError):
            to, extras = rng.choice([None, None, *OUTPUT_FORMATS]), rng.random() < 0.3
            tagged(path, options=options, confidence=extras, nbest=extras, to=to)


@pytest.mark.filterwarnings("ignore::hmmtag.errors.HmmtagWarning")
@pytest.mark.parametrize(
    ("start", "unit", "count"),
    [("", "a b ", 2), ("", "a/DT b/NN ", 2), ("", "a\tDT\n", 1), ("(S ", "(NN a) ", 1)],
)
@pytest.mark.slow
def test_one_huge_sentence(save, monkeypatch, start, unit, count):
    monkeypatch.setattr(files, "BATCH_BYTES", 100)  # Work that grows with each read would show.
    format = "tokens" if unit == "a b " else None  # The tokeniser ends so long a sentence.
    [sentence] = read(save(start + unit * 100_000 + ")" * bool(start)), format=format)
    assert len(sentence.words) == count * 100_000
