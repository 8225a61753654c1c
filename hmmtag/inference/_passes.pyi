from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.support.arrays import Array, FloatArray, IntArray

def viterbi(
    transitions: Transitions, lattice: Lattice, beam: float
) -> tuple[IntArray, FloatArray]: ...
def forward(transitions: Transitions, lattice: Lattice) -> FloatArray: ...
def forward_backward(
    transitions: Transitions,
    lattice: Lattice,
    beam: float,
    slots: IntArray,
    row_counts: FloatArray | None = ...,
    least: float = ...,
) -> tuple[FloatArray, FloatArray, Array]: ...
def n_best(
    transitions: Transitions, lattice: Lattice, beam: float, n: int
) -> list[list[tuple[IntArray, float]]]: ...
def cells(
    transitions: Transitions, lattice: Lattice, summing: bool
) -> tuple[IntArray, IntArray, FloatArray]: ...
def span_posteriors(
    transitions: Transitions,
    lattice: Lattice,
    beam: float,
    rules: tuple[IntArray, IntArray, IntArray],
    starts: IntArray,
    ends: IntArray,
    span_types: IntArray,
) -> tuple[FloatArray, FloatArray]: ...
