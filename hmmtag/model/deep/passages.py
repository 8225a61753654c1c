"""Choose the runs of tokens that an encoder reads at once, and put them into batches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.model.deep.pieces import Pieces
from hmmtag.text.text import Text

PACKED_PIECES = 128  # Neighbouring sentences are read together up to this length.


class Passage(NamedTuple):
    """The encoder reads the tokens from `start` to `end`, to score those from `first` to `last`.

    Neither `end` nor `last` is included.
    """

    start: int
    first: int
    last: int
    end: int

    def size(self, pieces: Pieces) -> int:
        return int(pieces.bounds[self.end] - pieces.bounds[self.start])


def neighbourhoods(text: Text, pieces: Pieces, width: int) -> list[list[int]]:
    """Group neighbouring sentences of a document. Return the bounds of each group's sentences."""
    most = min(PACKED_PIECES, width)
    groups: list[list[int]] = []
    document_before = -1
    sentences = pairwise(text.words.bounds.tolist())
    for (start, end), document in zip(sentences, text.document_of_sentences(), strict=True):
        if start == end:
            continue
        if (
            document == document_before
            and pieces.bounds[end] - pieces.bounds[groups[-1][0]] <= most
        ):
            groups[-1].append(end)
        else:
            groups.append([start, end])
        document_before = document
    return groups


def between(bounds: Sequence[int], pieces: Pieces, width: int) -> Iterator[Passage]:
    """Yield a passage for each run between two bounds, or several if it has over `width` pieces."""
    for start, end in pairwise(bounds):
        if pieces.bounds[end] - pieces.bounds[start] > width:
            yield from _overlapping(start, end, pieces, width)
        elif start < end:
            yield Passage(start, start, end, end)


def with_neighbours(text: Text, pieces: Pieces, width: int, margin: int) -> Iterator[Passage]:
    """Yield packed sentences, with up to `margin` more pieces of their document on each side."""
    documents = np.concatenate([[0], text.document_starts, [len(text.words.ids)]])
    for group in neighbourhoods(text, pieces, width):
        document = np.searchsorted(documents, group[0], "right") - 1
        start, end = documents[document : document + 2].tolist()
        for passage in between([group[0], group[-1]], pieces, width):
            room = min(margin, (width - passage.size(pieces)) // 2)
            yield _widened(passage, pieces, room, start, end)


def _overlapping(start: int, end: int, pieces: Pieces, width: int) -> Iterator[Passage]:
    margin = width // 8
    first = start
    while first < end:
        last = _token_after(pieces, first, width - 2 * margin)
        last = min(max(last, first + 1), end)
        yield _widened(Passage(first, first, last, last), pieces, margin, start, end)
        first = last


def _widened(passage: Passage, pieces: Pieces, margin: int, start: int, end: int) -> Passage:
    """Read up to `margin` more pieces on each side, but no token outside `start` to `end`."""
    earliest = int(np.searchsorted(pieces.bounds, pieces.bounds[passage.start] - margin))
    latest = _token_after(pieces, passage.end, margin)
    return passage._replace(start=max(start, earliest), end=min(end, latest))


def _token_after(pieces: Pieces, token: int, size: int) -> int:
    """Return the end of the longest run from `token` that has at most `size` pieces."""
    return int(np.searchsorted(pieces.bounds, pieces.bounds[token] + size, "right")) - 1


def batches_of(
    passages: Sequence[Passage], pieces: Pieces, most: int, *, may_pad: bool
) -> list[list[Passage]]:
    """Sort passages by length, and cut them into batches of about `most` pieces."""
    batches: list[list[Passage]] = []
    size_before = 0
    for passage in sorted(passages, key=lambda passage: passage.size(pieces)):
        size = passage.size(pieces) + 2  # with the pieces that open and close it
        is_alike = may_pad or size == size_before
        if batches and is_alike and size * (len(batches[-1]) + 1) <= most:
            batches[-1].append(passage)
        else:
            batches.append([passage])
        size_before = size
    return batches
