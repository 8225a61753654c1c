import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import hmmtag
from hmmtag.corpus.batches import batches
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read, read_sentences
from hmmtag.corpus.writer import Tagging, TagKind, render
from hmmtag.text.tokens import Tokens


@pytest.fixture
def save(tmp_path):
    """Write text or bytes, exactly, to a file whose name gives nothing away."""

    def save(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def reading(save):
    """Read a file's content, and show it as "word/TAG word/TAG | word/TAG"."""

    def reading(content, gold=False, **options):
        if gold:
            sentences = read_sentences(save(content), ReadOptions(**options), need_tags=True)
        else:
            sentences = read(save(content), **options)
        return " | ".join(
            " ".join(map("{}/{}".format, s.words, s.tags) if s.tags else s.words) for s in sentences
        )

    return reading


@pytest.fixture
def tagged():
    """Run `tag` with a stand-in model: a function from a word to its tag."""

    def tagged(
        path, tag=lambda word: "T", options=None, confidence=False, nbest=False, to=None, **kind
    ):
        output = b""
        options = replace(options or ReadOptions(), verbatim=to == "redacted")
        for batch in batches(path, options):
            tags = [list(map(tag, words)) for words in batch.words.to_lists()]
            tagging = Tagging(
                Tokens.from_lists(tags),
                np.full(len(batch.words.ids), 0.75) if confidence else None,
                [[(best, -1.5), (["Z"] * len(best), -2.0)] for best in tags] if nbest else None,
            )
            output += b"".join(render(batch, tagging, TagKind(**kind), to))
        return output.decode(errors="replace" if to == "redacted" else "strict")

    return tagged


@pytest.fixture(scope="session")
def names():
    return {
        "Dana Whitlock": "PER",
        "Sean O'Rourke": "PER",
        "José": "PER",
        "New York": "LOC",
        "Oslo": "LOC",
        "Harbin & Sons": "ORG",
    }


@pytest.fixture(scope="session")
def finder(names, tmp_path_factory):
    """A tagger that finds just those names, so that the right answer is known."""
    path = tmp_path_factory.mktemp("rules") / "names.tsv"
    path.write_bytes("".join(f"{name}\t{type_}\n" for name, type_ in names.items()).encode())
    return hmmtag.train([[("a", "X")]]).with_options(rules=[path])


@pytest.fixture
def output(finder, save):
    """Return what `tag` writes with that tagger for a file's content."""

    def output(content, **options):
        return b"".join(hmmtag.tag_files(finder, save(content), **options))

    return output


@pytest.fixture
def rows(output):
    def rows(content, **options):
        table = output(content, to="csv", **options).decode()
        return list(csv.DictReader(io.StringIO(table, newline="")))

    return rows
