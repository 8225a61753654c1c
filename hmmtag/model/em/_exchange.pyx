"""One pass of the exchange algorithm for class bigram clustering (Kneser and Ney, 1993)."""

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef class _Terms:
    """n log n, from a table where n is small."""

    cdef double[::1] table

    def __init__(self):
        n = np.arange(2**16, dtype=float)
        self.table = n * np.log(np.maximum(n, 1))

    cdef inline double gain(self, int64_t n, int64_t more) noexcept nogil:
        if n + more < self.table.shape[0]:
            return self.table[n + more] - self.table[n]
        return (n + more) * log(n + more) - (n * log(n) if n else 0)


def exchange(const int64_t[::1] bounds, const int32_t[::1] sides, const int32_t[::1] neighbours,
             const int64_t[::1] counts, const int64_t[::1] order, int32_t[::1] labels,
             int64_t[:, :, ::1] pairs):
    """Move each symbol of `order` to the class where the text is likeliest. Return the moves.

    Symbol w has the neighbours at bounds[w]:bounds[w + 1], on side 0 (right) or 1 (left).
    pairs[0, a, b] and pairs[1, b, a] count class a before class b, and are kept up to date.
    The last class is the sentence boundary, which no symbol joins.
    """
    cdef Py_ssize_t k = pairs.shape[1] - 1, i, j, w, c, d, side, best, moves = 0
    cdef int64_t[:, ::1] own = np.zeros((2, k + 1), np.int64)
    cdef int64_t[:, ::1] totals = np.asarray(pairs).sum(2)
    cdef int64_t[::1] size = np.zeros(2, np.int64)
    cdef double[::1] gains = np.empty(k)
    cdef _Terms terms = _Terms()
    for i in range(order.shape[0]):
        w = order[i]
        own[:, :], size[:] = 0, 0
        for j in range(bounds[w], bounds[w + 1]):
            own[sides[j], labels[neighbours[j]]] += counts[j]
            size[sides[j]] += counts[j]
        add(pairs, totals, own, size, labels[w], -1)
        for c in range(k):
            gains[c] = -terms.gain(totals[0, c], size[0]) - terms.gain(totals[1, c], size[1])
        for side in range(2):
            for d in range(k + 1):
                if own[side, d]:
                    for c in range(k):
                        gains[c] += terms.gain(pairs[1 - side, d, c], own[side, d])
        best = labels[w]
        for c in range(k):
            if gains[c] > gains[best] + 1e-6:
                best = c
        moves += best != labels[w]
        labels[w] = best
        add(pairs, totals, own, size, best, 1)
    return moves


cdef void add(int64_t[:, :, ::1] pairs, int64_t[:, ::1] totals, int64_t[:, ::1] own,
              int64_t[::1] size, Py_ssize_t label, int sign) noexcept:
    cdef Py_ssize_t side, d
    for side in range(2):
        totals[side, label] += sign * size[side]
        for d in range(own.shape[1]):
            pairs[side, label, d] += sign * own[side, d]
            pairs[1 - side, d, label] += sign * own[side, d]
            totals[1 - side, d] += sign * own[side, d]
