from hmmtag.support.arrays import BoolArray, FloatArray, IntArray

def crf_gradient(
    scores: FloatArray, weights: FloatArray, legal: BoolArray, gold: IntArray
) -> tuple[float, FloatArray, FloatArray]: ...
