"""Every decoder against enumeration."""

from collections import Counter
from itertools import pairwise, product
from math import inf

import numpy as np
import pytest
from oracle import LENGTHS, SHAPES, Oracle, Shape, log_sum, random_case
from pytest import approx

from hmmtag.inference import decode, expectation


@pytest.fixture(scope="module", params=SHAPES, ids=str)
def cases(request):
    cases = [random_case(request.param, seed) for seed in range(6)]
    return [(*case, [Oracle(*case, i) for i in range(len(LENGTHS))]) for case in cases]


def assert_same_counts(found, expected):
    for event in {*found, *expected}:
        assert found[event] == approx(expected[event], abs=1e-10), event


def test_viterbi_finds_a_best_path(cases):
    for transitions, lattice, oracles in cases:
        states, scores = decode.viterbi(transitions, lattice)
        assert scores == approx([oracle.best for oracle in oracles])
        for oracle in oracles:
            assert sum(oracle.terms(states[oracle.tokens])) == approx(oracle.best)


def test_an_impossible_sentence_takes_the_fewest_impossible_steps():
    seen = 0
    for shape, seed in product([s for s in SHAPES if s.values == "zeros"], range(6)):
        case = random_case(shape, seed)
        states = decode.viterbi(*case).states
        weights, scores, _ = decode.forward_backward(*case)
        assert np.add.reduceat(weights.scores, weights.bounds[:-1]) == approx(1)
        for i in np.flatnonzero(scores == -inf):
            oracle, seen = Oracle(*case, i), seen + 1
            fewest = min(oracle.terms(path).count(-inf) for path in product(*oracle.columns))
            assert oracle.terms(states[oracle.tokens]).count(-inf) == fewest > 0
    assert seen > 50


def test_a_path_does_not_depend_on_its_batch(cases):
    for transitions, lattice, oracles in cases:
        states = decode.viterbi(transitions, lattice).states
        for i, oracle in enumerate(oracles):
            alone = decode.viterbi(transitions, lattice.select(np.array([i]))[0]).states
            assert alone.tolist() == states[oracle.tokens].tolist()


@pytest.mark.parametrize("order", [1, 2])
def test_of_equal_paths_the_earliest_candidates_win(order):
    transitions, lattice = random_case(Shape(order, False, "stop", "ties"), 0)
    transitions.rows[:], lattice.candidates.scores[:] = -1, -1
    first = lattice.candidates.states[lattice.candidates.bounds[lattice.ids]]
    for beam in 0, 5, inf:
        assert decode.viterbi(transitions, lattice, beam).states.tolist() == first.tolist()


@pytest.mark.parametrize("beam", [0, 0.5, 3])
def test_a_beam_reports_its_own_path_and_loses_no_sentence(cases, beam):
    for transitions, lattice, oracles in cases:
        states, scores = decode.viterbi(transitions, lattice, beam)
        weights, sums, _ = decode.forward_backward(transitions, lattice, beam)
        lists = decode.n_best(transitions, lattice, 3, beam)
        assert np.add.reduceat(weights.scores, weights.bounds[:-1]) == approx(1)
        for oracle, score, total, paths in zip(oracles, scores, sums, lists, strict=True):
            assert score == approx(sum(oracle.terms(states[oracle.tokens])))
            assert (score > -inf) == (total > -inf) == bool(paths) == bool(oracle.paths)
            assert total <= oracle.log_likelihood + 1e-9
            assert [s for _, s in paths] == approx([oracle.paths[tuple(p)] for p, _ in paths])


def test_greedy_takes_the_best_next_step(cases):
    for transitions, lattice, oracles in cases:
        states = decode.viterbi(transitions, lattice, 0).states
        for oracle in oracles:
            if oracle.greedy() in oracle.paths:
                assert tuple(states[oracle.tokens]) == oracle.greedy()


def test_likelihood_sums_every_path(cases):
    for transitions, lattice, oracles in cases:
        expected = approx([oracle.log_likelihood for oracle in oracles], abs=1e-10)
        assert decode.log_likelihoods(transitions, lattice) == expected
        assert decode.forward_backward(transitions, lattice).log_likelihoods == expected


def test_posteriors_of_states_and_steps(cases):
    for transitions, lattice, oracles in cases:
        tokens, _, steps = decode.forward_backward(transitions, lattice, least_step=0, rescue=False)
        kept = transitions.order + 1  # A first-order step does not know the state two back.
        for oracle in oracles:
            found, found_steps = Counter(), Counter()
            for i, token in enumerate(range(oracle.tokens.start, oracle.tokens.stop)):
                _, states, weights = tokens.take(np.array([token]))
                found.update({(i, s): w for s, w in zip(states, weights, strict=True)})
                for step in steps[steps["token"] == token]:
                    found_steps[i, *step["states"][-kept:]] += step["weight"]

            def events(path, oracle=oracle, kept=kept):
                return [(i, *s[3 - kept : 3]) for i, s in enumerate(oracle.steps(path, False))]

            assert_same_counts(found, oracle.expected(enumerate))
            assert_same_counts(found_steps, oracle.expected(events))


@pytest.mark.parametrize("n", [1, 4, 2000])
def test_n_best_are_the_best_distinct_paths_in_order(cases, n):
    for transitions, lattice, oracles in cases:
        states = decode.viterbi(transitions, lattice).states
        for oracle, found in zip(oracles, decode.n_best(transitions, lattice, n), strict=True):
            paths, scores = [tuple(path) for path, _ in found], [score for _, score in found]
            assert len(set(paths)) == len(paths)
            assert scores == approx(sorted(oracle.paths.values(), reverse=True)[:n])
            assert scores == approx([oracle.paths[path] for path in paths])
            assert not paths or paths[0] == tuple(states[oracle.tokens])


@pytest.mark.parametrize("summing", [False, True])
def test_cells_hold_the_scores_of_prefixes(cases, summing):
    combine = log_sum if summing else lambda scores: max(scores, default=-inf)
    for transitions, lattice, oracles in cases[:3]:
        for i, oracle in enumerate(oracles):
            alone = lattice.select(np.array([i]))[0]
            tokens, states, scores = decode.cells(transitions, alone, summing)
            for token, column in enumerate(oracle.columns):
                prefixes = oracle.prefixes(token + 1)
                for state in column:
                    expected = combine([s for path, s in prefixes.items() if path[-1] == state])
                    assert combine(scores[(tokens == token) & (states == state)]) == approx(
                        expected
                    )


def test_next_states(cases):
    for transitions, lattice, oracles in cases[:3]:
        for i, oracle in enumerate(oracles):
            found = decode.next_states(transitions, lattice.select(np.array([i]))[0])
            assert found == approx(oracle.next_states())


def test_posterior_decoding_is_the_best_legal_path():
    rng = np.random.default_rng(0)
    for seed in range(20):
        transitions, lattice = random_case(Shape(1, False, "stop", "positive"), seed)
        legal = rng.random((4, 4)) < 0.8
        tokens = decode.forward_backward(transitions, lattice).tokens
        states = decode.likeliest_states(tokens, lattice.bounds, transitions.outcomes, legal)
        for oracle in (Oracle(transitions, lattice, i) for i in range(len(LENGTHS))):
            posterior = oracle.expected(enumerate)
            gains = {
                path: sum(posterior[event] for event in enumerate(path))
                for path in oracle.paths
                if all(legal[pair] for pair in pairwise([3, *path, 3]))
            }
            if gains:
                assert gains[tuple(states[oracle.tokens])] == approx(max(gains.values()))


def assert_expected_counts(found, transitions, lattice):
    steps, emissions = np.zeros_like(transitions.rows), np.zeros(len(lattice.candidates.states))
    oracles = [Oracle(transitions, lattice, i) for i in range(len(lattice.bounds) - 1)]
    for oracle in oracles:
        for step, count in oracle.expected(oracle.steps).items():
            steps[oracle.cell(*step)] += count
        for (i, state), count in oracle.expected(enumerate).items():
            first = lattice.candidates.bounds[oracle.ids[i]]
            emissions[first + list(oracle.columns[i]).index(state)] += count
    assert found.steps == approx(steps, abs=1e-10)
    assert found.emissions == approx(emissions, abs=1e-10)
    assert found.log_likelihood == approx(sum(o.log_likelihood for o in oracles if o.paths))
    assert found.impossible == sum(not oracle.paths for oracle in oracles)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_expected_counts_in_logarithms(shape, monkeypatch):
    monkeypatch.setattr(expectation, "_SPARSE_BATCH", 6)
    for seed in range(3):
        case = random_case(shape, seed)
        assert_expected_counts(expectation.expected_counts(*case, rescue=False), *case)


@pytest.mark.parametrize("ending", ["stop", "none"])
@pytest.mark.parametrize("batch", [1, 6, 1000])
def test_expected_counts_by_rescaling(ending, batch, monkeypatch):
    monkeypatch.setattr(expectation, "_DENSE_BATCH", batch)
    for seed in range(5):
        transitions, lattice = random_case(Shape(1, False, ending, "positive"), seed)
        case = transitions, lattice.select(np.flatnonzero(LENGTHS))[0]
        assert expectation.suits_rescaling(*case)
        assert_expected_counts(expectation.rescaled_counts(*case), *case)


@pytest.mark.parametrize(
    "shape",
    [(2, False, "stop", "positive"), (1, False, "final", "positive"), (1, False, "stop", "zeros")],
)
def test_rescaling_is_only_for_one_full_matrix(shape):
    assert not expectation.suits_rescaling(*random_case(Shape(*shape), 0))
