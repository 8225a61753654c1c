"""A* and the beam of K cells, against enumeration."""

from math import inf

import pytest
from oracle import LENGTHS, SHAPES, Oracle, best_in_beam, random_case

from hmmtag.inference import searches


def cases(shape):
    for seed in range(4):
        transitions, lattice = random_case(shape, seed)
        yield transitions, lattice, [Oracle(transitions, lattice, i) for i in range(len(LENGTHS))]


def check_paths(paths, oracles, expected):
    for oracle, score, best in zip(oracles, paths.log_probs, expected, strict=True):
        assert score == pytest.approx(best)
        if best > -inf:
            assert oracle.paths[tuple(paths.states[oracle.tokens])] == pytest.approx(best)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_astar_finds_the_best_path_in_no_more_cells_than_viterbi(shape):
    for transitions, lattice, oracles in cases(shape):
        paths, opened = searches.astar(transitions, lattice)
        check_paths(paths, oracles, [oracle.best for oracle in oracles])
        reached = sum(
            len({path[-shape.order :] for path in oracle.prefixes(length + 1)})
            for oracle in oracles
            for length in range(len(oracle.ids))
        )
        on_best_paths = sum(len(oracle.ids) for oracle in oracles if oracle.paths)
        assert on_best_paths <= opened <= searches.viterbi_cells(transitions, lattice) == reached


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape.values != "ties"], ids=str)
def test_a_beam_keeps_its_number_of_cells(shape):
    for transitions, lattice, oracles in cases(shape):
        for size, beam in (1, inf), (2, inf), (3, inf), (3, 1.0):
            expected = [best_in_beam(oracle, shape.order, size, beam) for oracle in oracles]
            check_paths(searches.beam_search(transitions, lattice, size, beam), oracles, expected)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_a_beam_of_every_cell_is_exact(shape):
    for transitions, lattice, oracles in cases(shape):
        paths = searches.beam_search(transitions, lattice, 16)
        check_paths(paths, oracles, [oracle.best for oracle in oracles])
