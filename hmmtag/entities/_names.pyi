from collections.abc import Callable, Mapping

from hmmtag.support.arrays import Array, IntArray

def kinds_of(
    words: list[str], known: Mapping[str, int], kind_of_mixed: Callable[[str], int]
) -> IntArray: ...
def pieces(words: list[str], any_case: bool) -> tuple[Array, IntArray]: ...

class Trie:
    found_as: IntArray
    def __init__(self, keys: Array, bounds: IntArray, names: IntArray) -> None: ...
    def find(
        self, ids: IntArray, sentences: IntArray, keys: Array, bounds: IntArray
    ) -> IntArray: ...

def claim_words(firsts: IntArray, ends: IntArray, order: IntArray, size: int) -> IntArray: ...
