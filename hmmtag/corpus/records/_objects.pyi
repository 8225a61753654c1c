from enum import IntEnum
from typing import NamedTuple

from hmmtag.corpus.packed._packed import Packed
from hmmtag.support.arrays import IntArray

class ScannedObjects(NamedTuple):
    keys: list[str]  # the distinct ones, as JSON
    key_ids: IntArray  # of each member
    values: Packed  # of each member, as JSON
    starts: IntArray  # of each value, in bytes
    bounds: IntArray  # of each object's members
    lines: IntArray  # on which each object starts

class Expected(IntEnum):
    ARRAY = 0
    FIRST_OBJECT = 1
    COMMA = 2
    OBJECT = 3

def scan(data: bytes, line: int) -> tuple[ScannedObjects, int]: ...
def scan_array(
    data: bytes, line: int, expected: Expected
) -> tuple[ScannedObjects, int, int, Expected]: ...
def scan_members(values: Packed, positions: IntArray) -> ScannedObjects: ...
def first_bytes(values: Packed) -> IntArray: ...
def on_one_line(values: Packed) -> Packed: ...
def as_text(values: Packed) -> Packed: ...
