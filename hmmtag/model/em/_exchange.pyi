from hmmtag.arrays import IntArray

def exchange(
    bounds: IntArray,
    sides: IntArray,
    neighbours: IntArray,
    counts: IntArray,
    order: IntArray,
    labels: IntArray,
    pairs: IntArray,
) -> int: ...
