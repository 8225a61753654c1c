from hmmtag.support.arrays import FloatArray, IntArray

def padded(states: int) -> int: ...
def sweep(
    forward: FloatArray,
    backward: FloatArray,
    emit: FloatArray,
    ids: IntArray,
    bounds: IntArray,
    alpha: FloatArray,
    ahead: FloatArray,
    scales: FloatArray,
    emit_counts: FloatArray,
    end_counts: FloatArray,
) -> None: ...
