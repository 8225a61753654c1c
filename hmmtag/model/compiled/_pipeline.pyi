from collections.abc import Sequence

from hmmtag.model.compiled.naming import Naming
from hmmtag.model.compiled.parts import Parts
from hmmtag.support.arrays import FloatArray, IntArray

class Pipeline:
    parts: Parts
    def __init__(self, parts: Parts) -> None: ...
    def candidates(
        self, words: Sequence[str], ids: IntArray, bounds: IntArray
    ) -> tuple[IntArray, IntArray, FloatArray]: ...
    def best_paths(
        self, words: Sequence[str], ids: IntArray, bounds: IntArray, beam: float, cut: float
    ) -> tuple[IntArray, FloatArray]: ...

class ListTagger:
    def __init__(
        self, pipeline: Pipeline, state_tags: IntArray, naming: Naming, beam: float, cut: float
    ) -> None: ...
    def tag(self, sentences: list[list[str]]) -> list[list[tuple[str, str]] | None]: ...
