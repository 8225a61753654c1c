"""The E-step for first-order models: expected transitions and emissions, a batch at a time."""

from typing import NamedTuple

import numpy as np

from hmmtag.inference import _dense, long_sequences
from hmmtag.inference.decode import forward_backward
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.support.arrays import FloatArray, IntArray, row_batches, row_of

# Rescaled passes treat a positive probability as at least this, to keep clear of subnormal numbers.
TINY = 1e-50
_SMALL_PRODUCT = 250_000  # multiplications
_DENSE_BATCH, _SPARSE_BATCH = 1_000, 5_000  # tokens
_MOST_DENSE_CELLS = 85_000_000  # of one sentence, at 16 bytes each


class Expected(NamedTuple):
    steps: FloatArray  # shaped like `Transitions.rows`
    emissions: FloatArray  # one for each candidate of the lattice
    log_likelihood: float  # of the sentences that have a path
    impossible: int  # how many have none


def suits_rescaling(transitions: Transitions, lattice: Lattice) -> bool:
    """Say whether `rescaled_counts` is both safe and the quicker way."""
    rows, size = transitions.rows, transitions.boundary + 1
    bounds, _, scores = lattice.candidates
    return bool(
        np.array_equal(transitions.contexts, np.arange(size).reshape(1, 1, -1))
        and rows[:-1].min() > np.log(TINY)
        and rows[-1, :-1].min() > np.log(TINY)
        and scores[scores > -np.inf].min(initial=0) > np.log(TINY)
        and np.maximum.reduceat(scores, bounds[:-1])[lattice.ids].min() > -np.inf
        and np.diff(bounds)[lattice.ids].mean() > size / 5
        and np.diff(lattice.bounds).max() * _dense.padded(size - 1) <= _MOST_DENSE_CELLS
    )


def expected_counts(transitions: Transitions, lattice: Lattice, *, rescue: bool) -> Expected:
    """Count in logarithms, over the candidates. With `rescue`, impossible sentences count too."""
    steps, emissions = np.zeros_like(transitions.rows), np.zeros(len(lattice.candidates.states))
    log_likelihood, impossible = 0.0, 0

    def add_emissions(ids: IntArray, tokens: Candidates) -> None:
        shift = lattice.candidates.bounds[ids] - tokens.bounds[:-1]
        np.add.at(
            emissions, np.arange(len(tokens.scores)) + shift[row_of(tokens.bounds)], tokens.scores
        )

    is_long = np.diff(lattice.bounds) > long_sequences.PIECE_TOKENS
    is_long &= transitions.order == 1 and not rescue
    for start, end in row_batches(lattice.bounds, _SPARSE_BATCH):
        part, _ = lattice.select(start + np.flatnonzero(~is_long[start:end]))
        tokens, scores, _ = forward_backward(transitions, part, row_counts=steps, rescue=rescue)
        add_emissions(part.ids, tokens)
        log_likelihood += scores[scores > -np.inf].sum()
        impossible += int((scores == -np.inf).sum())
    for sentence in np.flatnonzero(is_long):
        ids, piece = lattice.ids[lattice.bounds[sentence] : lattice.bounds[sentence + 1]], None
        for piece in long_sequences.pieces_of(transitions, lattice.candidates, ids):
            add_emissions(piece.ids, piece.posteriors)
            steps += piece.steps
        if piece is None:
            impossible += 1
        else:
            log_likelihood += piece.log_likelihood
    return Expected(steps, emissions, float(log_likelihood), impossible)


def rescaled_counts(transitions: Transitions, lattice: Lattice) -> Expected:
    """Count with dense matrices. No sentence may be empty."""
    n, ids, bounds = transitions.boundary, lattice.ids, lattice.bounds
    width = _dense.padded(n)
    matrix = np.maximum(np.exp(transitions.rows), TINY)
    forward, backward = np.zeros((2, n + 1, width))
    forward[:, :n], backward[:, :n] = matrix[:, :n], matrix[:n].T
    cells = _cells(lattice.candidates, width)
    emit, emit_counts = np.zeros((2, len(lattice.candidates.bounds) - 1, width))
    scores = lattice.candidates.scores
    emit.ravel()[cells] = np.maximum(np.exp(scores), TINY * (scores > -np.inf))

    batches = row_batches(bounds, _DENSE_BATCH)
    longest = max(bounds[end] - bounds[start] for start, end in batches)
    # BLAS starts threads for a large product, and on a busy machine waits long for them.
    rows = max(_SMALL_PRODUCT // width**2, 64)
    alpha, ahead, scales = *np.zeros((2, longest + rows + 1, width)), np.empty(longest)
    pairs, ends, log_likelihood = np.zeros((width, width)), np.zeros((2, width)), 0.0
    for start, end in batches:
        part, cuts = ids[bounds[start] : bounds[end]], bounds[start : end + 1]
        _dense.sweep(forward, backward, emit, part, cuts, alpha, ahead, scales, emit_counts, ends)
        size = -(-len(part) // rows) * rows
        ahead[len(part) : size + 1] = 0
        left, right = alpha[:size].reshape(-1, rows, width), ahead[1 : size + 1]
        for before, after in zip(left, right.reshape(left.shape), strict=True):
            pairs += before.T @ after
        log_likelihood += np.log(scales[: len(part)]).sum()
    steps = np.zeros_like(matrix)
    steps[:n, :n], steps[n, :n], steps[:n, n] = pairs[:n, :n] * matrix[:n, :n], *ends[:, :n]
    return Expected(steps, emit_counts.ravel()[cells], float(log_likelihood), 0)


def _cells(candidates: Candidates, width: int) -> IntArray:
    cells: IntArray = row_of(candidates.bounds) * width + candidates.states
    return cells
