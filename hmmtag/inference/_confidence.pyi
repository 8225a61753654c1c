from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.support.arrays import FloatArray, IntArray

LEAST_SCORE: float

def path_posteriors(
    transitions: Transitions, lattice: Lattice, groups: IntArray, path: IntArray
) -> tuple[FloatArray, IntArray]: ...
