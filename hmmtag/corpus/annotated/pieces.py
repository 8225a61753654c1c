"""The tokens of one text with their offsets, and how to cut them where a span starts or ends."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag.text import _tokens
from hmmtag.tokenizer.segmentation import segment

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions


class Piece(NamedTuple):
    """A word, which stands at `start:end`. The words of French "du" both have all of it."""

    word: str
    start: int
    end: int
    opens_sentence: bool = False
    is_joined: bool = False  # It is in the same multiword token as the word before.


def readable(text: str) -> str:
    """Replace what no word may hold, NUL and halves of surrogate pairs, one for one."""
    return re.sub("[\0\ud800-\udfff]", "\ufffd", text)


def split_text(text: str, conventions: "Conventions | None") -> list[Piece]:
    """Split a text as a model with these conventions does."""
    block = text + "\n"
    found = segment(block, conventions)
    origins = np.repeat(_tokens.line_starts(block)[:-1], np.diff(found.lines))
    opens_sentence = np.zeros(len(origins), bool)
    opens_sentence[found.words.bounds[:-1]] = True
    columns = origins + found.starts, origins + found.ends, opens_sentence, found.joined
    return list(map(Piece, found.words.flat(), *(column.tolist() for column in columns)))


def cut_pieces(text: str, pieces: Sequence[Piece], edges: Sequence[int]) -> list[Piece]:
    """Cut every piece that has one of the sorted `edges` inside it."""
    result: list[Piece] = []
    for piece in pieces:
        inside = edges[bisect_right(edges, piece.start) : bisect_left(edges, piece.end)]
        if not inside:
            result.append(piece)
        elif not result or result[-1].end <= piece.start:  # "du" is cut once, not once a word.
            for start, end in pairwise([piece.start, *inside, piece.end]):
                opens_sentence = piece.opens_sentence and start == piece.start
                result.append(Piece(text[start:end], start, end, opens_sentence))
    return result


class Edges:
    """Where the tokens of a text start and end."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.starts = [piece.start for piece in pieces]
        self.ends = [piece.end for piece in pieces]

    def covered(self, start: int, end: int) -> range:
        """Return the tokens that have some of the characters start:end."""
        if start >= end:
            return range(0)
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))

    def trimmed(self, start: int, end: int) -> tuple[int, int] | None:
        """Return a span without the white space at its edges, or None if that is all it has."""
        tokens = self.covered(start, end)
        if not tokens:
            return None
        return max(start, self.starts[tokens[0]]), min(end, self.ends[tokens[-1]])

    def cuts_token(self, start: int, end: int) -> bool:
        tokens = self.covered(start, end)
        return bool(tokens) and (self.starts[tokens[0]] < start or self.ends[tokens[-1]] > end)
