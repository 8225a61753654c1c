"""Choose the start of EM by trial, for sequences of a few symbols such as DNA or dice.

Clusters of symbols suit letters, where each state has symbols of its own. In DNA all states emit
all the symbols, and differ in their mix over long runs. The likelihood tells which is the case.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from hmmtag.model.hmm.em.baum_welch import Parameters, iterate
from hmmtag.support.arrays import FloatArray, IntArray, distinct, table
from hmmtag.text.tokens import Tokens

MOST_SYMBOLS, MOST_STATES = 64, 32
LEAST_USES = 10  # of a symbol, on average: a few sentences have few words, but are no alphabet
RUN_LENGTHS = (8, 32, 128, 512)
TRIAL_ITERATIONS = 15
_STRETCHES, _STRETCH_TOKENS = 25, 4096  # of the sample that trials are run on


def is_small_alphabet(text: Tokens, n_states: int) -> bool:
    n_symbols = len(text.types)
    is_small = n_symbols <= MOST_SYMBOLS and 1 < n_states <= MOST_STATES
    return is_small and len(text.ids) >= LEAST_USES * n_symbols


def sample_of(text: Tokens) -> Tokens:
    """Return stretches from all over the text, since even one sequence may be huge."""
    if len(text.ids) <= _STRETCHES * _STRETCH_TOKENS:
        return text._replace(bounds=distinct(text.bounds))
    starts = np.linspace(0, len(text.ids) - _STRETCH_TOKENS, _STRETCHES).astype(np.int64)
    tokens = (starts[:, None] + np.arange(_STRETCH_TOKENS)).ravel()
    cuts = tokens.searchsorted(np.append(text.bounds, starts))
    return Tokens(text.types, text.ids[tokens], distinct(cuts))


def counts_of_runs(sample: Tokens, n_states: int) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Yield counts of steps and emissions, as if the states lasted for each of `RUN_LENGTHS`."""
    n_symbols, n_tokens = len(sample.types), len(sample.ids)
    for length in RUN_LENGTHS:
        n_windows = n_tokens // length
        if n_windows < 2 * n_states:
            return
        windows = np.arange(n_windows * length) // length
        symbols = sample.ids[: len(windows)]
        mixes = table(windows, symbols, np.ones(len(windows)), n_windows, n_symbols)
        states = _alike(np.sqrt(mixes), n_states)
        emitted = 1 + table(symbols, states[windows], np.ones(len(windows)), n_symbols, n_states)
        ends = (len(sample.bounds) - 1) / n_states
        steps = np.full((n_states + 1, n_states + 1), ends)
        stays = np.eye(n_states) * n_tokens / n_states
        steps[:-1, :-1] = stays + n_windows / n_states**2
        steps[-1, -1] = 0
        yield steps, emitted


def _alike(points: FloatArray, k: int) -> IntArray:
    """Group points by k-means, starting from equal parts along the axis on which they vary most."""
    points = points - points.mean(0)
    axis = np.linalg.eigh(points.T @ points)[1][:, -1]
    axis *= np.sign(axis[np.abs(axis).argmax()])  # Which way it points depends on the machine.
    groups: IntArray = np.argsort(np.argsort(points @ axis, kind="stable")) * k // len(points)
    for _ in range(10):
        members = groups == np.arange(k)[:, None]
        centres = members @ points / np.maximum(members.sum(1, keepdims=True), 1)
        groups = ((centres**2).sum(1) - 2 * points @ centres.T).argmin(1)
    return groups


def most_promising(starts: Sequence[Parameters], sample: Tokens) -> Parameters:
    """Return the start under which the sample is likeliest after a few iterations."""

    def likelihood(start: Parameters) -> float:
        rounds = iterate(start, sample, alpha=0.0, has_stop=True)
        return next(islice(rounds, TRIAL_ITERATIONS, None)).expected.log_likelihood

    return max(starts, key=likelihood)
