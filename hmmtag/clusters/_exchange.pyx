"""One pass of the exchange algorithm for class bigram clustering (Kneser and Ney, 1993).

Up to a constant, the log-likelihood of a text under a bigram model of classes is

    sum of f(pairs[a, b])  -  sum of f(row totals)  -  sum of f(column totals),

where f(n) = n log n. Each symbol in turn leaves its class, and joins the one that adds most.
That gain is exact for a class that holds none of the symbol's neighbours. For any other it is
close: two changes to one count are scored as if each came alone.
"""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef struct Context:  # how often a symbol has a neighbour of some class on some side
    int32_t side, label
    int64_t count


@cython.final
cdef class _Pass:
    cdef Py_ssize_t k  # classes; class k is the sentence boundary
    cdef int64_t[:, :, ::1] pairs
    cdef int64_t[:, ::1] totals  # [side, class]
    cdef double[::1] small_terms  # f(n) for small n

    # Of the symbol that is being moved:
    cdef int64_t[:, ::1] neighbour_counts  # [side, class]; all zero between symbols
    cdef Context* contexts
    cdef int64_t[:, ::1] context_memory
    cdef Py_ssize_t n_contexts
    cdef int64_t size[2]  # its pairs on each side
    cdef int32_t[::1] candidates
    cdef Py_ssize_t n_candidates

    # Only with a shortlist:
    cdef float[:, :, ::1] slopes  # [side, neighbour's class, class]: what one more such pair adds
    cdef float[:, ::1] total_slopes
    cdef float[::1] estimates

    def __init__(self, int64_t[:, :, ::1] pairs):
        self.k = pairs.shape[1] - 1
        self.pairs = pairs
        self.totals = np.asarray(pairs).sum(2, dtype=np.int64)
        n = np.arange(2**16, dtype=np.float64)
        self.small_terms = n * np.log(np.maximum(n, 1))
        self.neighbour_counts = np.zeros((2, self.k + 1), np.int64)
        self.context_memory = np.zeros((2 * (self.k + 1), 2), np.int64)
        self.contexts = <Context*>&self.context_memory[0, 0]
        self.candidates = np.arange(self.k + 1, dtype=np.int32)
        self.n_candidates = self.k

    cdef inline double growth(self, int64_t n, int64_t more) noexcept nogil:
        """Return f(n + more) - f(n)."""
        if n + more < self.small_terms.shape[0]:
            return self.small_terms[n + more] - self.small_terms[n]
        return (n + more) * log(n + more) - (n * log(n) if n else 0)

    cdef void gather_contexts(self) noexcept nogil:
        """Turn `neighbour_counts` into a list of the counts that are not zero, and clear it."""
        cdef int32_t side, label
        cdef int64_t count
        self.n_contexts = 0
        for side in range(2):
            self.size[side] = 0
            for label in range(self.k + 1):
                count = self.neighbour_counts[side, label]
                if count:
                    self.contexts[self.n_contexts] = Context(side, label, count)
                    self.n_contexts += 1
                    self.size[side] += count
                    self.neighbour_counts[side, label] = 0

    cdef void add_to(self, Py_ssize_t label, int sign) noexcept nogil:
        """Add the symbol's pairs to a class, or with a sign of -1 take them out."""
        cdef Py_ssize_t i
        cdef Context context
        self.totals[0, label] += sign * self.size[0]
        self.totals[1, label] += sign * self.size[1]
        for i in range(self.n_contexts):
            context = self.contexts[i]
            self.pairs[context.side, label, context.label] += sign * context.count
            self.pairs[1 - context.side, context.label, label] += sign * context.count
            self.totals[1 - context.side, context.label] += sign * context.count

    cdef double gain(self, Py_ssize_t label) noexcept nogil:
        """Return what the log-likelihood gains if the symbol joins a class."""
        cdef Py_ssize_t i
        cdef Context context
        cdef double gain = -self.growth(self.totals[0, label], self.size[0])
        gain -= self.growth(self.totals[1, label], self.size[1])
        for i in range(self.n_contexts):
            context = self.contexts[i]
            gain += self.growth(self.pairs[context.side, label, context.label], context.count)
        return gain

    cdef Py_ssize_t best_class(self, Py_ssize_t current) noexcept nogil:
        cdef Py_ssize_t i, best = current
        cdef double gain, best_gain = self.gain(current)
        for i in range(self.n_candidates):
            gain = self.gain(self.candidates[i])
            if gain > best_gain + 1e-6:
                best, best_gain = self.candidates[i], gain
        return best

    cdef start_estimates(self, Py_ssize_t shortlist):
        cdef Py_ssize_t side, a, b
        self.n_candidates = shortlist
        self.slopes = np.empty((2, self.k + 1, self.k + 1), np.float32)
        self.total_slopes = np.empty((2, self.k + 1), np.float32)
        self.estimates = np.empty(self.k + 1, np.float32)
        for side in range(2):
            for a in range(self.k + 1):
                self.total_slopes[side, a] = self.growth(self.totals[side, a], 1)
                for b in range(self.k + 1):
                    self.slopes[side, a, b] = self.growth(self.pairs[1 - side, a, b], 1)

    cdef void refresh_slopes(self, Py_ssize_t label) noexcept nogil:
        """Bring up to date the slopes that changed when the symbol left or joined a class."""
        cdef Py_ssize_t i, side
        cdef Context context
        cdef float slope
        for side in range(2):
            self.total_slopes[side, label] = self.growth(self.totals[side, label], 1)
        for i in range(self.n_contexts):
            context = self.contexts[i]
            slope = self.growth(self.pairs[context.side, label, context.label], 1)
            self.slopes[context.side, context.label, label] = slope
            self.slopes[1 - context.side, label, context.label] = slope

    cdef void choose_candidates(self) noexcept nogil:
        """Keep the classes whose gain is highest if f is taken for a straight line.

        That estimate is a weighted sum of rows, which needs no logarithm and no look-up.
        """
        cdef Py_ssize_t i, label, at, k = self.k, last = self.n_candidates - 1
        cdef float* estimates = &self.estimates[0]
        cdef const float* row
        cdef float weight, right = self.size[0], left = self.size[1]
        for label in range(k):
            estimates[label] = -right * self.total_slopes[0, label]
            estimates[label] -= left * self.total_slopes[1, label]
        for i in range(self.n_contexts):
            row = &self.slopes[self.contexts[i].side, self.contexts[i].label, 0]
            weight = self.contexts[i].count
            for label in range(k):
                estimates[label] += weight * row[label]

        # An insertion sort, best first. Class k holds the places that are still empty.
        estimates[k] = -INFINITY
        for i in range(last + 1):
            self.candidates[i] = k
        for label in range(k):
            if estimates[label] > estimates[self.candidates[last]]:
                at = last
                while at and estimates[label] > estimates[self.candidates[at - 1]]:
                    self.candidates[at] = self.candidates[at - 1]
                    at -= 1
                self.candidates[at] = label


def exchange(const int64_t[::1] bounds, const int32_t[::1] neighbours, const int64_t[::1] counts,
             const int64_t[::1] order, int32_t[::1] labels, int64_t[:, :, ::1] pairs,
             Py_ssize_t shortlist):
    """Move each symbol of `order` to the class where the text is likeliest. Return the moves.

    Symbol w has its neighbours on side s, 0 (right) or 1 (left), in row 2w + s of `bounds`.
    pairs[0, a, b] and pairs[1, b, a] count class a before class b, and are kept up to date.
    The last class is the sentence boundary, which no symbol joins.
    Only the `shortlist` classes that look best are scored exactly; with 0, all are.
    """
    cdef _Pass state = _Pass(pairs)
    cdef bint has_shortlist = 0 < shortlist < state.k
    cdef Py_ssize_t i, j, symbol, side, old, new, moves = 0
    if has_shortlist:
        state.start_estimates(shortlist)
    with nogil:
        for i in range(order.shape[0]):
            symbol = order[i]
            for side in range(2):
                for j in range(bounds[2 * symbol + side], bounds[2 * symbol + side + 1]):
                    state.neighbour_counts[side, labels[neighbours[j]]] += counts[j]
            state.gather_contexts()
            if has_shortlist:
                state.choose_candidates()
            old = labels[symbol]
            state.add_to(old, -1)
            new = state.best_class(old)
            state.add_to(new, 1)
            if new != old:
                labels[symbol] = new
                moves += 1
                if has_shortlist:
                    state.refresh_slopes(old)
                    state.refresh_slopes(new)
    return moves
