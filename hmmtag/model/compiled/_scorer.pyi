from typing import Any

from hmmtag.model.features._spelling import FeatureTables
from hmmtag.support.arrays import FloatArray

class Scorer:
    def __init__(self, weights: Any, tables: FeatureTables, n_tags: int) -> None: ...
    def weights_of(self, key: int) -> FloatArray: ...
