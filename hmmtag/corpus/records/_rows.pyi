from typing import NamedTuple

from hmmtag.corpus.packed._packed import Packed
from hmmtag.support.arrays import IntArray

class ScannedRows(NamedTuple):
    cells: Packed
    bounds: IntArray  # of each row's cells
    lines: IntArray  # on which each row starts
    starts: IntArray  # of each cell or its opening quote, in bytes
    rest: bytes  # from the start of the first row that could not be read
    rest_line: int
    is_unclosed: bool  # whether that row has a broken quote; otherwise more text will finish it
    doubtful_line: int  # of the first quoted cell that holds what look like whole rows, or 0

def scan(data: bytes, separator: str, header: Packed, line: int, is_last: bool) -> ScannedRows: ...
