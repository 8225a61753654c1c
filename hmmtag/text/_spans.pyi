from collections.abc import Sequence
from typing import TypeVar

from hmmtag.support.arrays import IntArray

_Span = TypeVar("_Span")

def substrings(text: str, starts: IntArray, ends: IntArray) -> list[str]: ...
def labelled_spans(
    kind: type[_Span],
    texts: list[str],
    labels: Sequence[str],
    label_ids: IntArray,
    starts: IntArray,
    ends: IntArray,
    confidence: list[float] | None,
) -> list[_Span]: ...
