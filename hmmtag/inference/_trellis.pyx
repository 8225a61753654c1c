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
from libc.string cimport memmove

import numpy as np

from hmmtag.inference._table cimport prefetch


cdef inline double bonus_of(uint32_t pair, const uint32_t* index,
                            const float* bonus) noexcept nogil:
    """Return the bonus of a pair of states, or 0, without a branch to mispredict."""
    cdef const uint32_t* entry = index + 2 * (pair >> 5)
    cdef uint32_t seen = entry[0] >> (pair & 31) & 1, n = entry[0] & ((1U << (pair & 31)) - 1)
    n -= n >> 1 & 0x55555555U  # Count the bits before this one.
    n = (n & 0x33333333U) + (n >> 2 & 0x33333333U)
    n = ((n + (n >> 4)) & 0x0F0F0F0FU) * 0x01010101U >> 24
    return bonus[(entry[1] + n) & -seen] * <float>seen


@cython.final
cdef class Trellis:
    """Working memory for the sentences of one lattice, one at a time. It trusts its arrays.

    `slack` drops cells that cannot be on the best path. `dense` promises that every token has
    every state, in order, and that each is its own outcome. Without `keep`, one column is held.
    """

    def __init__(self, transitions, lattice, double beam, bint summing, bint slack=False,
                 bint dense=False, bint keep=True):
        self.outcomes, self.contexts = transitions.outcomes, transitions.contexts
        self.rows, self.width = transitions.rows.ravel(), transitions.rows.shape[1]
        self.boundary, self.second_order = transitions.boundary, transitions.order == 2
        self.refined = transitions.refinement is not None
        if self.refined:
            self.base, _, self.bonus = transitions.refinement
            self.index = transitions.bonus_index
        self.has_slack = slack and transitions.slack is not None
        if self.has_slack:
            self.slack = transitions.slack
        (self.offsets, self.states, self.scores), self.ids, self.bounds = lattice
        self.beam, self.summing, self.keep = beam, summing, keep
        self.is_dense, self.best = dense and self.has_slack, np.empty(self.boundary)
        cdef Py_ssize_t i, longest = 0
        for i in range(self.bounds.shape[0] - 1):
            longest = max(longest, self.bounds[i + 1] - self.bounds[i])
        self.columns = np.empty(longest + 3, np.int64)
        self.reserve(256)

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
        self.begin(sentence)
        while self.advance():
            pass
        return self.score

    cdef int begin(self, Py_ssize_t sentence) except -1 nogil:
        self.sentence, self.length = sentence, self.bounds[sentence + 1] - self.bounds[sentence]
        self.cells[0] = Cell(0, self.boundary, 0, self.contexts.shape[1] - 1, 0)
        self.column, self.columns[0], self.columns[1] = 0, 0, 1
        self.look_ahead()
        return 0

    cdef int advance(self) except -1 nogil:
        """Fill the next column. Return whether there is more to do; if not, `score` is set."""
        cdef Py_ssize_t size = self.columns[self.column + 1] + self.runs * self.token.n
        if size > self.capacity:
            self.reserve(size)
        if self.is_dense and self.column < self.length:
            self.score = self.extend_dense()
        else:
            self.score = self.extend()
        if not self.score > -1e300:
            self.score = -INFINITY
            return False
        self.column += 1
        self.prune(self.score)
        if self.column > self.length:
            return False
        self.look_ahead()
        return True

    cdef Token token_of(self, Py_ssize_t column) noexcept nogil:
        if column > self.length:
            return Token(&self.boundary, &self.certain, 1)
        cdef const int64_t* at = &self.offsets[self.ids[self.bounds[self.sentence] + column - 1]]
        return Token(&self.states[at[0]], &self.scores[at[0]], at[1] - at[0])

    cdef double extend(self) noexcept nogil:
        """Write a cell for each candidate and run after the last column. Return the best score.

        Until `look_ahead`, a new cell's `row` is the outcome that it remembers.
        """
        cdef Py_ssize_t start = self.columns[self.column], size = self.columns[self.column + 1]
        cdef Py_ssize_t end, run, c, j, back, runs = self.runs
        cdef bint refined = self.refined and self.column < self.length, summing = self.summing
        cdef const Cell* cells = self.cells
        cdef const int32_t* outcomes = &self.outcomes[0]
        cdef const double* rows
        cdef const float* base
        cdef Cell* new
        cdef Token token = self.token
        cdef double best, value, total, top = -INFINITY
        cdef int32_t state, memory
        cdef uint32_t pairs
        cdef const uint32_t* index = &self.index[0, 0] if refined else NULL
        cdef const float* bonus = &self.bonus[0] if refined else NULL
        for run in range(runs):
            end = size if run == runs - 1 else start + 1
            while end < size and cells[end].slot == cells[start].slot:
                end += 1
            memory = outcomes[cells[start].state] if self.second_order else 0
            base = &self.base[memory, 0] if refined else NULL
            pairs = <uint32_t>cells[start].state * (self.boundary + 1)
            for c in range(token.n):
                state = token.states[c]
                rows = &self.rows[outcomes[state]]
                best, back = cells[start].score + rows[cells[start].row], start
                for j in range(start + 1, end):
                    value = cells[j].score + rows[cells[j].row]
                    back += (value > best) * (j - back)  # no branch to mispredict
                    best = max(best, value)
                if summing and end > start + 1:
                    total = 0
                    for j in range(start, end):
                        value = cells[j].score + rows[cells[j].row] - best
                        if value > -40:  # Less cannot change a sum of 1, and NaN is no path.
                            total += exp(value)
                    best += log(total)
                if refined:
                    best += base[state] + bonus_of(pairs + state, index, bonus)
                best += token.scores[c]
                top = max(top, best)
                new = self.cells + size + c * runs + run
                new.score, new.state, new.slot, new.row, new.back = best, state, c, memory, back
            start = end
        self.fresh = runs * token.n
        return top

    cdef double extend_dense(self) noexcept nogil:
        """The same over whole rows, which vectorise. Only cells within the slack are written."""
        cdef Py_ssize_t start = self.columns[self.column], end = self.columns[self.column + 1]
        cdef Py_ssize_t j, k, s, leader = 0, kept = 0, n = self.boundary
        cdef Cell* cells = self.cells
        cdef double* best = &self.best[0]
        cdef const double* row
        cdef double score, top = -INFINITY
        for s in range(n):
            best[s] = -INFINITY
        for j in range(start, end):
            score, row = cells[j].score, &self.rows[cells[j].row]
            for s in range(n):
                best[s] = max(best[s], score + row[s])
        for s in range(n):
            best[s] += self.token.scores[s]
            leader = s if best[s] > top else leader
            top = max(top, best[s])
        row = &self.slack[leader, 0]
        for s in range(n):
            cells[end + kept].state = s
            kept += best[s] + row[s] >= top
        for k in range(end, end + kept):
            s, score = cells[k].state, -INFINITY
            cells[k].score, cells[k].slot, cells[k].row, cells[k].back = best[s], s, 0, start
            for j in range(start, end):
                cells[k].back = j if self.reach(j, k) > score else cells[k].back
                score = max(score, self.reach(j, k))
        self.fresh = kept
        return top

    cdef void prune(self, double top) noexcept nogil:
        """Keep the new cells that are within the beam of the best."""
        cdef Py_ssize_t k, kept = 0, start = self.columns[self.column], n = self.fresh
        cdef Cell* new = self.cells + start
        cdef const double* slack
        cdef double least = max(top - self.beam, -1e300)
        if self.has_slack and not self.is_dense:
            k = 0
            while new[k].score != top:
                k += 1
            slack = &self.slack[new[k].state, 0]
            for k in range(n):
                new[kept] = new[k]
                kept += (new[k].score >= least) & (new[k].score + slack[new[k].state] >= top)
        else:
            for k in range(n):
                new[kept] = new[k]
                kept += new[k].score >= least
        if self.beam == 0:  # Greedy search follows one path, even through a tie.
            kept = 1
        if not self.keep:
            memmove(self.cells, new, kept * sizeof(Cell))
            self.columns[self.column] = start = 0
        self.columns[self.column + 1] = start + kept

    cdef void look_ahead(self) noexcept nogil:
        """Find the last column's rows and runs, and start to fetch what the next one will read."""
        cdef Py_ssize_t k, runs = 0, size = self.boundary + 1
        cdef Py_ssize_t phase = self.contexts.shape[0] - 1 if self.column + 1 == self.length else 0
        cdef const int32_t* contexts = &self.contexts[phase, 0, 0]
        cdef Token token = self.token_of(self.column + 1), later = self.token_of(self.column + 2)
        cdef int32_t slot = -1, state = token.states[0] if token.n else 0
        cdef int32_t last_state = token.states[token.n - 1] if token.n else 0
        cdef const double* first = &self.rows[self.outcomes[state]]
        cdef const double* last = &self.rows[self.outcomes[last_state]]
        cdef Cell* cell
        prefetch(later.states)
        prefetch(later.scores)
        for k in range(self.columns[self.column], self.columns[self.column + 1]):
            cell = self.cells + k
            cell.row = contexts[cell.row * size + cell.state] * self.width
            runs, slot = runs + (cell.slot != slot), cell.slot
            prefetch(first + cell.row)
            prefetch(last + cell.row)
            if self.refined:
                prefetch(&self.index[(cell.state * size + state) >> 5, 0])
                prefetch(&self.base[self.outcomes[cell.state], state])
        self.token = token
        self.runs = runs if self.second_order and self.column < self.length else 1
