from hmmtag.support.arrays import BoolArray, IntArray
from hmmtag.tokenizer._chunk import HashTable

class Scan:
    def __init__(
        self,
        text: str,
        weights: HashTable | None = None,
        openers: HashTable | None = None,
        is_wrapped: bool = False,
    ) -> None: ...
    def sentences(self) -> list[list[str]]: ...
    def take_arrays(
        self,
    ) -> tuple[list[str], IntArray, IntArray, IntArray, IntArray, IntArray, BoolArray]: ...
