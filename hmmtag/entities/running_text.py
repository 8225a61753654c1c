"""A batch as one string, for regular expressions, and the user's own expressions."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.writer import Spans
from hmmtag.support.arrays import BoolArray, IntArray, bounds_of
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens


class RunningText(NamedTuple):
    """Word i is block[starts[i]:ends[i]]."""

    block: str
    starts: IntArray
    ends: IntArray


def as_written(text: Text) -> RunningText:
    """Return raw text as it was. Words that came already split get a space between them."""
    if text.raw is None:
        return joined(text.words, np.ones(len(text.words.ids), bool))
    starts, ends = text.offsets()
    count = len(text.words.ids)  # --max-sentences may have left some out.
    return RunningText(text.raw.block, starts[:count], ends[:count])


def joined(words: Tokens, has_space: BoolArray) -> RunningText:
    """Join words, with a space after those that have one and a line feed after each sentence."""
    gaps = has_space.astype(np.int64)
    gaps[words.bounds[1:][np.diff(words.bounds) > 0] - 1] = 2
    spelled = np.array([word + gap for word in words.types for gap in ("", " ", "\n")], object)
    lengths = np.fromiter(map(len, words.types), np.int64, len(words.types)).take(words.ids)
    starts = bounds_of(lengths + (gaps > 0))[:-1]
    return RunningText("".join(spelled[3 * words.ids + gaps].tolist()), starts, starts + lengths)


def find_expressions(patterns: Sequence[re.Pattern[str]], types: list[str], text: Text) -> Spans:
    """Return the matches of each pattern within a sentence, the last pattern's first."""
    block, start_array, end_array = as_written(text)
    block = block.replace("\n", " ")  # --paragraphs lets a sentence run over lines.
    starts, ends, bounds = start_array.tolist(), end_array.tolist(), text.words.bounds
    sentences = [
        (first, end, block[starts[first] : ends[end - 1]])
        for first, end in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True)
        if first < end
    ]
    found = []
    for number, pattern in reversed(list(enumerate(patterns))):
        for first, end, sentence in sentences:
            if match := pattern.search(sentence):
                own_starts = [start - starts[first] for start in starts[first:end]]
                own_ends = [stop - starts[first] for stop in ends[first:end]]
                spans = _whole_words(match, own_starts, own_ends)
                found += [(first + start, first + stop, number) for start, stop in spans]
    firsts, afters, numbers = np.array(found, np.int64).reshape(-1, 3).T
    return Spans(firsts, afters, types, numbers, None)


def _whole_words(
    first_match: re.Match[str], starts: list[int], ends: list[int]
) -> Iterator[tuple[int, int]]:
    """Go on from a sentence's first match, and yield those that cover whole words."""
    pattern, sentence = first_match.re, first_match.string
    match: re.Match[str] | None = first_match
    while match:
        word = bisect_left(starts, match.start())
        if word < len(starts) and starts[word] == match.start():
            last = bisect_left(ends, match.end(), word)
            if ends[last] != match.end():
                # /Ann|Anna/ stops short of a word's end, and /\d+ ?/ runs past one.
                nearest = (at for at in (last, last - 1) if at >= word)
                fitting = (
                    at for at in nearest if pattern.fullmatch(sentence, starts[word], ends[at])
                )
                last = next(fitting, -1)
            if last >= word:
                yield word, last + 1
            word = max(word, last) + 1
        match = pattern.search(sentence, starts[word]) if word < len(starts) else None
