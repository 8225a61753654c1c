"""Split lines so that each character is a token, for `chars` and `fasta`."""

import numpy as np

from hmmtag.support.arrays import IntArray, distinct
from hmmtag.text.offsets import Segmentation
from hmmtag.text.tokens import Tokens


def split_characters(text: str) -> tuple[Tokens, IntArray]:
    """Return the sequences of some lines, none of them empty, and the token bounds of each line."""
    if text.isascii():
        codes = np.frombuffer(text.encode(), np.uint8)
    else:
        codes = np.frombuffer(text.encode("utf-32-le", "replace"), np.dtype("<u4"))
    is_line_end = codes == ord("\n")
    ends = np.flatnonzero(is_line_end)
    line_bounds = np.append(0, ends - np.arange(len(ends)))
    codes = codes[~is_line_end]
    is_used = np.zeros(int(codes.max(initial=0)) + 1, bool)
    is_used[codes] = True
    numbers = np.cumsum(is_used, dtype=np.int32) - 1
    symbols = [chr(code) for code in np.flatnonzero(is_used).tolist()]
    return Tokens(symbols, numbers[codes], distinct(line_bounds)), line_bounds


def place_characters(words: Tokens, line_bounds: IntArray) -> Segmentation:
    """Work out the offsets, which only some writers need."""
    starts = np.arange(len(words.ids), dtype=np.int32)
    starts -= np.repeat(line_bounds[:-1].astype(np.int32), np.diff(line_bounds))
    return Segmentation(words, line_bounds, starts, starts + 1, np.zeros(len(starts), bool))
