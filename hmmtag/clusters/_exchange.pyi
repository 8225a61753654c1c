from hmmtag.support.arrays import IntArray

def exchange(
    bounds: IntArray,
    neighbours: IntArray,
    counts: IntArray,
    order: IntArray,
    labels: IntArray,
    pairs: IntArray,
    shortlist: int,
) -> int: ...
