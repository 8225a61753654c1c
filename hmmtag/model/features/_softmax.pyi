from typing import Any

from hmmtag.support.arrays import FloatArray, IntArray

class Regression:
    def __init__(self, weights: Any) -> None: ...
    def predict(self, bounds: IntArray, hashes: IntArray) -> FloatArray: ...

def fit(
    bounds: IntArray,
    features: IntArray,
    rows: IntArray,
    tags: IntArray,
    bias: FloatArray,
    target_bounds: IntArray,
    target_tags: IntArray,
    targets: FloatArray,
    order: IntArray,
    decay: FloatArray,
    rate: float,
    damping: float,
) -> FloatArray: ...
def likeliest(matrix: FloatArray, always: int) -> tuple[IntArray, IntArray, FloatArray]: ...
