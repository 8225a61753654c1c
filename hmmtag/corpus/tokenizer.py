"""Raw text to sentences and tokens."""

import re
from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import IntArray
from hmmtag.corpus.tokens import Tokens


def tokenize_lines(text: str, *, split_sentences: bool = True) -> tuple[Tokens, IntArray]:
    """Return the sentences of a block of lines, and the token bounds of each line."""
    lines = Tokens.from_lines(re.sub(r"([^\w\s])", r" \1 ", text))
    return lines._replace(bounds=np.unique(lines.bounds)), lines.bounds


def offsets(text: str, words: Sequence[str]) -> list[tuple[int, int]]:
    """Return the start and end in `text` of each of its consecutive tokens."""
    spans, end = [], 0
    for word in words:
        start = text.index(word, end)
        end = start + len(word)
        spans.append((start, end))
    return spans
