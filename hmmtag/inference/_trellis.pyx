"""The forward recurrence that every decoder shares, in logarithms, over sparse candidates.

A cell is a state and what is remembered of the state before it:

    cell[i, p, s] = emission(s) + refinement(p, s) + max over m of cell[i - 1, m, p] + row(m, p)[s]

With `summing`, the maximum becomes a sum of probabilities. A first-order model remembers
nothing, so there the maximum runs over p. Of equal scores, the earlier candidate wins.
"""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport INT32_MAX, uint32_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memmove

import numpy as np

from hmmtag.inference._table cimport lookup


@cython.final
cdef class Trellis:
    """Working memory for the sentences of one lattice, one at a time. It trusts its arrays."""

    def __init__(self, transitions, lattice, double beam, bint summing, bint slack=False,
                 bint keep=True):
        self.outcomes, self.contexts = transitions.outcomes, transitions.contexts
        self.rows, self.boundary = transitions.rows, transitions.boundary
        self.second_order = transitions.order == 2
        self.refined = transitions.refinement is not None
        if self.refined:
            self.base, self.bonus = transitions.refinement.base, transitions.bonus_table
        self.has_slack = slack and transitions.slack is not None
        if self.has_slack:
            self.slack = transitions.slack
        (self.offsets, self.states, self.scores), self.ids, self.bounds = lattice
        self.beam, self.summing, self.keep = beam, summing, keep

        cdef Py_ssize_t i, longest = 0, widest = 1, runs = 1, n = 1
        for i in range(self.bounds.shape[0] - 1):
            longest = max(longest, self.bounds[i + 1] - self.bounds[i])
        with nogil:
            for i in range(self.ids.shape[0]):
                if self.second_order:
                    runs = max(n, 1)
                n = self.offsets[self.ids[i] + 1] - self.offsets[self.ids[i]]
                widest = max(widest, runs * n, n)
        self.columns = np.empty(longest + 3, np.int64)
        self.best, self.sums = np.empty((2, widest))
        self.best_back, self.wanted = np.empty((2, widest), np.int32)

    def __dealloc__(self):
        free(self.cells)

    cdef int reserve(self, Py_ssize_t size) except -1 nogil:
        cdef void* cells = NULL
        if size < INT32_MAX:
            cells = realloc(self.cells, 2 * size * sizeof(Cell))
        if cells == NULL:
            raise MemoryError
        self.cells, self.capacity = <Cell*>cells, min(2 * size, INT32_MAX)
        return 0

    cdef double fill(self, Py_ssize_t sentence) except? 1 nogil:
        """Fill the columns of a sentence and return its score, which is -inf without a path."""
        cdef Py_ssize_t column, first = self.bounds[sentence], at, n
        cdef double certain = 0
        self.length = self.bounds[sentence + 1] - first
        if self.capacity == 0:
            self.reserve(512)
        self.cells[0] = Cell(0, self.boundary, 0, self.contexts.shape[1] - 1, 0)
        self.columns[0], self.columns[1] = 0, 1
        for column in range(1, self.length + 1):
            at = self.offsets[self.ids[first + column - 1]]
            n = self.offsets[self.ids[first + column - 1] + 1] - at
            if not self.extend(column, &self.states[at], &self.scores[at], n):
                return -INFINITY
        if not self.extend(self.length + 1, &self.boundary, &certain, 1):
            return -INFINITY
        return self.cells[self.columns[self.length + 1]].score

    cdef int extend(self, Py_ssize_t column, const int32_t* states, const double* scores,
                    Py_ssize_t n) except -1 nogil:
        """Add a column for n candidates. Return whether any path reaches it."""
        cdef Py_ssize_t start = self.columns[column - 1], size = self.columns[column]
        cdef Py_ssize_t end, c, j, k, runs = 0, leader = 0
        cdef bint by_state = self.second_order and column <= self.length
        cdef Cell* cells = self.cells
        cdef double* best = &self.best[0]  # [run, candidate]
        cdef int32_t* back = &self.best_back[0]
        cdef int32_t* wanted = &self.wanted[0]
        cdef const double* row
        cdef double score, value, top = -INFINITY
        cdef int32_t state
        cdef uint32_t bits
        cdef float bonus

        for c in range(n):
            wanted[c] = self.outcomes[states[c]]
        while start < size:
            state, score = cells[start].state, cells[start].score
            row = &self.rows[self.row_index(column, start), 0]
            for c in range(n):
                best[c], back[c] = score + row[wanted[c]], start
            end = start + 1
            while end < size and (not by_state or cells[end].slot == cells[start].slot):
                row, score = &self.rows[self.row_index(column, end), 0], cells[end].score
                for c in range(n):
                    value = score + row[wanted[c]]
                    back[c] += (value > best[c]) * (<int32_t>end - back[c])  # no branch to miss
                    best[c] = max(best[c], value)
                end += 1
            if self.summing and end > start + 1:
                for c in range(n):
                    self.sums[c] = 0
                for j in range(start, end):
                    row = &self.rows[self.row_index(column, j), 0]
                    for c in range(n):
                        value = cells[j].score + row[wanted[c]] - best[c]
                        if value > -40:  # Less cannot change a sum of 1, and NaN is no path.
                            self.sums[c] += exp(value)
                for c in range(n):
                    best[c] += log(self.sums[c])
            if self.refined and by_state:
                for c in range(n):
                    bits = lookup(&self.bonus[0], self.bonus.shape[0] - 1,
                                  <uint32_t>state * (self.boundary + 1) + states[c])
                    memcpy(&bonus, &bits, 4)
                    best[c] += <double>self.base[self.outcomes[state], states[c]] + bonus
            for c in range(n):
                best[c] += scores[c]
                top = max(top, best[c])
            best, back, start, runs = best + n, back + n, end, runs + 1
        if top == -INFINITY:
            return False

        if size + runs * n > self.capacity:
            self.reserve(size + runs * n)
        cells, best, back, end = self.cells, &self.best[0], &self.best_back[0], size
        if self.has_slack:
            while leader < n - 1 and best[leader] != top:
                leader += 1
            row = &self.slack[states[leader], 0]
            for c in range(n):
                best[c] = best[c] if best[c] + row[states[c]] >= top else -INFINITY
        score = max(top - self.beam, -1e300)
        for c in range(n):
            for j in range(runs):
                k = j * n + c
                state = self.outcomes[cells[back[k]].state] if self.second_order else 0
                cells[end] = Cell(best[k], states[c], c, state, back[k])
                end += best[k] >= score
        if self.beam == 0:  # Greedy search follows one path, even through a tie.
            end = min(end, size + 1)
        if not self.keep:
            memmove(cells, cells + size, (end - size) * sizeof(Cell))
            self.columns[column], end = 0, end - size
        self.columns[column + 1] = end
        return end > self.columns[column]
