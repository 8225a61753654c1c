"""The files that are timed, written once from the corpora."""

import random
import re
from collections.abc import Iterable
from pathlib import Path
from string import ascii_lowercase

import hmmtag


def write_inputs(corpora: Path, folder: Path) -> None:
    if (folder / "hello.txt").exists():
        return

    def write(name: str, lines: Iterable[str]) -> None:
        (folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    def columns(*rows: Iterable[str]) -> str:
        return "".join("\t".join(row) + "\n" for row in zip(*rows, strict=True))

    brown = list(hmmtag.read(corpora / "brown" / "tagged"))
    lines = [" ".join(sentence.words) for sentence in brown]
    write("brown.tokens", lines)
    write("brown.words", (columns(sentence.words) for sentence in brown))
    write("brown.txt", map(_as_typed, lines))
    write("brown-x9.tokens", lines * 9)
    write("brown.tsv", (columns(s.words, s.tags or ()) for s in brown))
    write("tenth.tokens", lines[::10])
    write("tenth.tsv", (columns(s.words, s.tags or ()) for s in brown[::10]))

    for split in "train", "test":
        sentences = list(hmmtag.read(corpora / "ewt" / f"{split}.conllu"))
        tagged = [columns(s.words, s.tags or ()) for s in sentences]
        write(f"{split}.tsv", tagged)
        write(f"{split}-x10.tsv", tagged * 10)
        write(f"{split}.tokens", (" ".join(sentence.words) for sentence in sentences))
        write(f"{split}.words", (columns(sentence.words) for sentence in sentences))

    rng = random.Random(0)
    novel = [
        " ".join("".join(rng.choices(ascii_lowercase, k=8)) for _ in range(20))
        for _ in range(100_000)
    ]
    write("novel.tokens", novel[:10_000])
    write("novel-x10.tokens", novel)
    write("hello.txt", ["Janet will back the bill."])


def _as_typed(line: str) -> str:
    """Undo the tokenisation of punctuation."""
    line = re.sub(r" ([,.;:?!)]|'')", r"\1", re.sub(r"([(]|``) ", r"\1", line))
    return line.replace("``", '"').replace("''", '"')
