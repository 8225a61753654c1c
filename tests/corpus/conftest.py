from dataclasses import replace

import numpy as np
import pytest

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
