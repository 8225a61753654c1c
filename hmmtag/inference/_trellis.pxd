cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t


cdef struct Cell:
    double score  # log probability of the best path to here, or of all paths
    int32_t state
    int32_t slot  # which of its token's candidates
    int32_t memory  # the outcome before, or 0 in a first-order model
    int32_t back  # the best cell before


cdef struct Run:  # cells that lead to the same cells
    Py_ssize_t start, end


@cython.final
cdef class Trellis:
    cdef const int32_t[::1] outcomes, ids, states
    cdef const int32_t[:, :, ::1] contexts
    cdef const double[:, ::1] rows, slack
    cdef const float[:, ::1] base
    cdef const uint64_t[::1] bonus
    cdef const int64_t[::1] bounds, offsets
    cdef const double[::1] scores
    cdef bint second_order, refined, summing, has_slack, keep
    cdef double beam
    cdef int32_t boundary

    # Column 0 is the start, column i the sentence's token i - 1, column length + 1 the end.
    cdef Cell* cells
    cdef Py_ssize_t capacity, length
    cdef int64_t[::1] columns  # bounds of each column's cells
    cdef double[::1] best, sums
    cdef int32_t[::1] best_back, wanted

    cdef double fill(self, Py_ssize_t sentence) except? 1 nogil
    cdef int extend(self, Py_ssize_t column, const int32_t* states, const double* scores,
                    Py_ssize_t n) except -1 nogil
    cdef int reserve(self, Py_ssize_t size) except -1 nogil

    cdef inline Py_ssize_t row_index(self, Py_ssize_t column, Py_ssize_t cell) noexcept nogil:
        """Return the row of transitions from a cell into `column`."""
        cdef Py_ssize_t phase = self.contexts.shape[0] - 1 if column == self.length else 0
        return self.contexts[phase, self.cells[cell].memory, self.cells[cell].state]

    cdef inline double reach(self, Py_ssize_t column, Py_ssize_t cell,
                             Py_ssize_t target) noexcept nogil:
        """Score a step into `column`, less what is the same for all cells of a run."""
        cdef int32_t outcome = self.outcomes[self.cells[target].state]
        return self.cells[cell].score + self.rows[self.row_index(column, cell), outcome]

    cdef inline Run run_around(self, Py_ssize_t column, Py_ssize_t cell) noexcept nogil:
        """Return the cells of a column that the next one cannot tell from this cell."""
        cdef Py_ssize_t start = cell, end = cell + 1
        cdef int32_t slot = self.cells[cell].slot
        if not self.second_order:
            return Run(self.columns[column], self.columns[column + 1])
        while start > self.columns[column] and self.cells[start - 1].slot == slot:
            start -= 1
        while end < self.columns[column + 1] and self.cells[end].slot == slot:
            end += 1
        return Run(start, end)
