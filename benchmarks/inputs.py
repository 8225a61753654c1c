"""The files that are timed. Each group is written once, into the current folder."""

import csv
import json
import random
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from string import ascii_lowercase

import experiments
import hmmtag
from experiments.wikipedia import first_paragraphs

# The sections work in another folder, so these paths are made absolute.
CORPORA = experiments.CORPORA.resolve()
CONLL2003 = experiments.CONLL2003.resolve()
RESULTS = experiments.RESULTS.resolve()
LARGE_TOKENS = 10_000_000
RAW_WORDS = 5_000_000
RECORDS, RECORD_WORDS = 1_000_000, 8


class Missing(Exception):
    """A section cannot run. The message says what it needs."""


def require(*paths: Path) -> None:
    for path in paths:
        if not path.exists():
            raise Missing(f"{path}, laid out as docs/results.md says")


def count_words(name: str) -> int:
    with open(name, encoding="utf-8") as file:
        return sum(len(line.split()) for line in file)


def write_ewt() -> None:
    folder = CORPORA / "ewt"
    require(folder / "train.conllu")
    if not Path("train.tsv").exists():
        train = list(hmmtag.read(folder / "train.conllu"))
        _write("train-x10.tsv", _columns(train * 10))
        _write_each_form("train", train)


def write_brown() -> None:
    require(CORPORA / "brown" / "tagged")
    if not Path("brown.tsv").exists():
        brown = list(hmmtag.read(CORPORA / "brown" / "tagged"))
        _write_each_form("tenth", brown[::10])
        _write("nine-tenths.tsv", _columns(s for i, s in enumerate(brown) if i % 10))
        _write_each_form("brown", brown)


def write_entities() -> None:
    """Write CoNLL-2003's train split, for the peer that finds entities."""
    paths = [path for name in ("eng.train", "train.txt") if (path := CONLL2003 / name).exists()]
    require(paths[0] if paths else CONLL2003 / "eng.train")
    if not Path("entities.tsv").exists():
        _write("entities.tsv", _columns(hmmtag.read(paths[0])))


def write_wikipedia() -> None:
    """Write beginnings of the Wikipedia text, in which no passage comes twice."""
    folder = CORPORA / "wikipedia"
    require(folder)
    if Path("large.txt").exists():
        return
    _write("raw-short.txt", first_paragraphs(folder, RAW_WORDS // 25))
    _write("raw-tenth.txt", first_paragraphs(folder, RAW_WORDS // 10))
    _write("raw.txt", first_paragraphs(folder, RAW_WORDS))
    for name in "raw-tenth", "raw":
        _write(f"{name}.tokens", _token_lines(hmmtag.read(f"{name}.txt", format="text")))
    sentences = hmmtag.read(folder, format="text")
    _write("large.tokens", _token_lines(_first_tokens(sentences, LARGE_TOKENS)))
    _write("large.txt", first_paragraphs(folder, LARGE_TOKENS))


def write_records() -> None:
    """Write the same short texts as lines, as CSV and as JSON Lines."""
    require(CORPORA / "wikipedia")
    if Path("records.jsonl").exists():
        return
    paragraphs = first_paragraphs(CORPORA / "wikipedia", 2 * RECORDS * RECORD_WORDS)
    pieces = (
        " ".join(words[start : start + RECORD_WORDS])
        for words in map(str.split, paragraphs)
        for start in range(0, len(words), RECORD_WORDS)
    )
    texts = list(islice(pieces, RECORDS))
    _write("records.txt", texts)
    for name, part in ("records-tenth.csv", texts[: len(texts) // 10]), ("records.csv", texts):
        with open(name, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("id", "text"), *enumerate(part)])
    objects = ({"id": number, "text": text} for number, text in enumerate(texts))
    _write("records.jsonl", (json.dumps(each, ensure_ascii=False) for each in objects))


def write_new_words() -> None:
    if not Path("novel-x10.tokens").exists():
        rng = random.Random(0)
        words = ["".join(rng.choices(ascii_lowercase, k=8)) for _ in range(2_000_000)]
        lines = [" ".join(words[start : start + 20]) for start in range(0, len(words), 20)]
        _write("novel.tokens", lines[: len(lines) // 10])
        _write("novel-x10.tokens", lines)


def _first_tokens(sentences: Iterable[hmmtag.Sentence], count: int) -> Iterator[hmmtag.Sentence]:
    for sentence in sentences:
        yield sentence
        count -= len(sentence.words)
        if count <= 0:
            return


def _write_each_form(name: str, sentences: list[hmmtag.Sentence]) -> None:
    _write(f"{name}.tokens", _token_lines(sentences))
    _write(f"{name}.words", ("\n".join(sentence.words) + "\n" for sentence in sentences))
    _write(f"{name}.tsv", _columns(sentences))


def _token_lines(sentences: Iterable[hmmtag.Sentence]) -> Iterator[str]:
    return (" ".join(sentence.words) for sentence in sentences)


def _columns(sentences: Iterable[hmmtag.Sentence]) -> Iterator[str]:
    for sentence in sentences:
        for word, tag in zip(sentence.words, sentence.tags or (), strict=True):
            yield f"{word}\t{tag}"
        yield ""


def _write(name: str, lines: Iterable[str]) -> None:
    """The file gets its name only when it is whole, so an interrupted run leaves no short one."""
    part = Path(f"{name}.part")
    with part.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    part.replace(name)
