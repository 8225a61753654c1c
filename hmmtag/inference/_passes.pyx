"""What is read back from a filled trellis: best paths, posteriors and the cells themselves."""

from bisect import insort

from libc.math cimport INFINITY, exp
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

import numpy as np

from hmmtag.inference._trellis cimport Cell, Run, Trellis

STEP = np.dtype([("token", np.int64), ("states", np.int32, 3), ("weight", np.float64)], align=True)


cdef struct Step:
    int64_t token
    int32_t states[3]  # the two before the token, and its own
    double weight


def viterbi(transitions, lattice, double beam):
    """Return each token's state on the best path, and each sentence's score."""
    dense = is_dense(transitions, lattice)
    cdef Trellis t = Trellis(transitions, lattice, beam, summing=False, slack=True, dense=dense)
    path_array, scores_array = np.zeros(t.ids.shape[0], np.int32), np.empty(t.bounds.shape[0] - 1)
    cdef int32_t[::1] path = path_array
    cdef double[::1] scores = scores_array
    cdef Py_ssize_t sentence, i, cell
    with nogil:
        for sentence in range(scores.shape[0]):
            scores[sentence] = t.fill(sentence)
            if scores[sentence] > -INFINITY:
                cell = t.columns[t.length + 1]
                for i in range(t.bounds[sentence + 1] - 1, t.bounds[sentence] - 1, -1):
                    cell = t.cells[cell].back
                    path[i] = t.cells[cell].state
    return path_array, scores_array


def is_dense(transitions, lattice):
    bounds, states, _ = lattice.candidates
    size = transitions.boundary
    return (
        len(states) == size * (len(bounds) - 1)
        and (transitions.outcomes == np.arange(size + 1)).all()
        and (np.diff(bounds) == size).all()
        and (states.reshape(-1, size) == np.arange(size, dtype=np.int32)).all()
    )


def forward(transitions, lattice):
    """Return each sentence's log-likelihood."""
    cdef Trellis t = Trellis(transitions, lattice, INFINITY, summing=True, keep=False)
    result = np.empty(t.bounds.shape[0] - 1)
    cdef double[::1] scores = result
    cdef Py_ssize_t sentence
    with nogil:
        for sentence in range(scores.shape[0]):
            scores[sentence] = t.fill(sentence)
    return result


def forward_backward(transitions, lattice, double beam, const int64_t[::1] slots,
                     double[:, ::1] row_counts=None, double least=INFINITY):
    """Return candidates' posteriors, sentences' log-likelihoods, and steps likelier than `least`.

    Token t's posteriors start at slots[t]. The expected uses of each entry of `transitions.rows`
    are added to `row_counts`. Going back, a cell shares out its posterior among the cells that
    lead to it, in proportion to what each brought: no backward probability can underflow.
    """
    cdef Trellis t = Trellis(transitions, lattice, beam, summing=True)
    posteriors_array = np.zeros(slots[slots.shape[0] - 1])
    scores_array = np.empty(t.bounds.shape[0] - 1)
    cdef double[::1] posteriors = posteriors_array, scores = scores_array
    cdef double[::1] mass = np.empty(1024), shares = np.empty(1024)
    cdef Step[::1] steps = np.empty(1024, STEP)
    cdef Py_ssize_t sentence, column, token, k, j, size, n_steps = 0
    cdef bint counting = row_counts is not None
    cdef double top, total, weight
    cdef Run run
    with nogil:
        for sentence in range(scores.shape[0]):
            scores[sentence] = t.fill(sentence)
            if scores[sentence] == -INFINITY:
                continue
            size = t.columns[t.length + 2]
            if size > mass.shape[0]:
                with gil:
                    mass, shares = np.empty((2, t.capacity))
            memset(&mass[0], 0, size * sizeof(double))
            mass[size - 1] = 1
            for column in range(t.length + 1, 0, -1):
                token = t.bounds[sentence] + column - 1
                for k in range(t.columns[column], t.columns[column + 1]):
                    if mass[k] == 0:
                        continue
                    if column <= t.length:
                        posteriors[slots[token] + t.cells[k].slot] += mass[k]
                    run = t.sources(column, k)
                    top, total = t.reach(t.cells[k].back, k), 0
                    for j in range(run.start, run.end):
                        shares[j - run.start] = exp(t.reach(j, k) - top)
                        total += shares[j - run.start]
                    for j in range(run.start, run.end):
                        weight = mass[k] * shares[j - run.start] / total
                        mass[j] += weight
                        if counting:
                            (&row_counts[0, 0])[t.entry(j, k)] += weight
                        if weight > least and column <= t.length:
                            if n_steps == steps.shape[0]:
                                with gil:
                                    steps = np.concatenate([steps.base, steps.base], dtype=STEP)
                            steps[n_steps].token, steps[n_steps].weight = token, weight
                            steps[n_steps].states[0] = t.cells[t.cells[j].back].state
                            steps[n_steps].states[1] = t.cells[j].state
                            steps[n_steps].states[2] = t.cells[k].state
                            n_steps += 1
    return posteriors_array, scores_array, steps.base[:n_steps]


def n_best(transitions, lattice, double beam, Py_ssize_t n):
    """Return up to n (states, score) for each sentence, the best first.

    Each path after the first follows an earlier one back from the end, turns off it once, and
    then takes the best way to the start.
    """
    cdef Trellis t = Trellis(transitions, lattice, beam, summing=False)
    cdef Py_ssize_t sentence, column, turn, cell, j
    cdef int32_t[::1] path, states
    cdef double cost, other, worst
    cdef Run run
    results = []
    for sentence in range(t.bounds.shape[0] - 1):
        found, queue = [], []
        cost = -t.fill(sentence)
        if cost < INFINITY:
            paths = [np.empty(t.length + 2, np.int32)]
            queue.append((cost, 0, t.length + 1, t.columns[t.length + 1]))
        while queue and len(found) < n:
            cost, parent, turn, cell = queue.pop(0)
            path, states = paths[parent].copy(), np.empty(t.length, np.int32)
            paths.append(path.base)
            room, worst = n - len(found), INFINITY
            for column in range(turn, 0, -1):
                path[column] = cell
                run = t.sources(column, cell)
                for j in range(run.start, run.end):
                    other = cost + (t.reach(t.cells[cell].back, cell) - t.reach(j, cell))
                    if j != t.cells[cell].back and other < worst:
                        insort(queue, (other, len(paths) - 1, column - 1, j))
                        if len(queue) > room:
                            worst = queue.pop()[0]
                cell = t.cells[cell].back
            for column in range(t.length):
                states[column] = t.cells[path[column + 1]].state
            found.append((states.base, -cost))
        results.append(found)
    return results


def cells(transitions, lattice, bint summing):
    """Return the token, state and score of each cell that a path reaches in the first sentence."""
    cdef Trellis t = Trellis(transitions, lattice, INFINITY, summing)
    cdef Py_ssize_t k
    t.columns[:] = 0
    t.fill(0)
    bounds = np.maximum.accumulate(t.columns[1 : t.length + 2])
    states = np.empty(bounds[t.length] - 1, np.int32)
    scores = np.empty(len(states))
    cdef int32_t[::1] state = states
    cdef double[::1] score = scores
    for k in range(state.shape[0]):
        state[k], score[k] = t.cells[k + 1].state, t.cells[k + 1].score
    return np.repeat(np.arange(t.length), np.diff(bounds)), states, scores
