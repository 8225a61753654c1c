from hmmtag.support.arrays import FloatArray, IntArray

def fit_weights(
    gains: IntArray, losses: IntArray, margins: FloatArray, costs: FloatArray, size: int
) -> FloatArray: ...
