"""Where words stand in the texts that they were split from.

A text is a line, a paragraph or the field of a record. Offsets count characters from its start.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import BoolArray, IntArray, bounds_of, row_of
from hmmtag.text import _tokens
from hmmtag.text.tokens import Tokens


class Segmentation(NamedTuple):
    """The words of a block of lines. Word i is `line[starts[i]:ends[i]]`.

    A multiword token is a word and the `joined` words after it. Either they are pieces of it, as
    in `do` + `n't`, or each has the offsets of the whole token, as in French `du` = `de le`.
    """

    words: Tokens  # No sentence is empty or crosses a line.
    lines: IntArray  # int64: line i holds the words lines[i]:lines[i + 1]
    starts: IntArray  # int32, in characters from the start of the word's line
    ends: IntArray  # int32
    joined: BoolArray  # whether a word belongs to the same multiword token as the word before


class RawText(NamedTuple):
    """What a batch keeps of raw text, so that a writer that needs offsets can work them out."""

    block: str  # the texts, each followed by a line feed
    lines: IntArray  # the line of its file on which each text starts
    word_bounds: IntArray  # of the texts, among all the words of the block
    # None where words are split at spaces alone. Of a huge text, a function that finds it again.
    segmentation: Segmentation | Callable[[], Segmentation] | None
    bounds: IntArray | None = None  # of the texts in `block`; None if each line is a text
    line_starts: IntArray | None = None  # in `block`, where `bounds` is given
    selected: IntArray | None = None  # the words that a Text has, if it has only some
    names: list[str] | None = None  # of each text, where the file gives them, as FASTA does


class Offsets(NamedTuple):
    """Text i is `block[bounds[i]:bounds[i + 1] - 1]`, and has words word_bounds[i]:[i + 1]."""

    block: str
    bounds: IntArray
    lines: IntArray  # on which each text starts
    word_bounds: IntArray
    starts: IntArray  # of each word, in its text
    ends: IntArray
    joined: BoolArray  # whether a word belongs to the same multiword token as the word before

    def text_of(self, words: IntArray) -> IntArray:
        """Return the number of the text that each of these words is in."""
        return np.searchsorted(self.word_bounds, words, "right") - 1

    def places(self, first_words: IntArray, last_words: IntArray) -> tuple[IntArray, IntArray]:
        """Return where in `block` each first word starts, and where its last word ends."""
        origins = self.bounds[self.text_of(first_words)]
        return origins + self.starts[first_words], origins + self.ends[last_words]


def from_raw_text(raw: RawText, word_bounds: IntArray) -> Offsets:
    """`word_bounds` may stop short of the block's end, as after --max-sentences."""
    text_count, word_count = len(word_bounds) - 1, int(word_bounds[-1])
    line_starts = _tokens.line_starts(raw.block) if raw.line_starts is None else raw.line_starts
    bounds = line_starts if raw.bounds is None else raw.bounds
    if raw.segmentation is None:
        starts, ends = _tokens.offsets(raw.block, bounds)
        joined = np.zeros(len(starts), bool)
    else:
        found = raw.segmentation() if callable(raw.segmentation) else raw.segmentation
        starts, ends, joined = found.starts, found.ends, found.joined
        if len(line_starts) > len(bounds):  # The tokeniser counts from the start of each line.
            text_of_line = np.searchsorted(bounds, line_starts[:-1], "right") - 1
            shifts = line_starts[:-1] - bounds[text_of_line]
            shifts = np.repeat(shifts, np.diff(found.lines))
            starts, ends = starts + shifts, ends + shifts
    words = starts[:word_count], ends[:word_count], joined[:word_count]
    return Offsets(raw.block, bounds[: text_count + 1], raw.lines[:text_count], word_bounds, *words)


def from_words(words: Tokens, word_bounds: IntArray, word_lines: IntArray) -> Offsets:
    """Make a text of each sentence of a corpus, by joining its words with spaces."""
    lengths = np.array([len(word) for word in words.types], np.int64)[words.ids]
    starts = bounds_of(lengths + 1)
    bounds = starts[word_bounds]
    starts = starts[:-1] - bounds[row_of(word_bounds)]
    block = " ".join([*words.flat(), ""])
    lines, joined = word_lines[word_bounds[:-1]], np.zeros(len(starts), bool)
    return Offsets(block, bounds, lines, word_bounds, starts, starts + lengths, joined)
