from typing import Any

from hmmtag.model.features._spelling import FeatureTables
from hmmtag.support.arrays import FloatArray, IntArray

class Scorer:
    def __init__(self, weights: Any, tables: FeatureTables, n_tags: int) -> None: ...
    def scores_of(self, hashes: IntArray) -> FloatArray: ...
