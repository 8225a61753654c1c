"""The gradients of the two losses: a softmax at each word, and a linear-chain CRF.

Each turns scores into errors, in place: a tag's probability, less 1 if it is the gold tag.
"""

cimport cython
from libc.math cimport INFINITY, expf, log

import numpy as np

cdef float FAR = -30  # A tag that is this many nats behind the best counts as no further.
cdef double FAR_FACTOR = 9.357622968840175e-14  # exp(FAR)
STATE = np.dtype(
    [("tag", "i4"), ("forward", "f8"), ("arriving", "f8"), ("posterior", "f8")], align=True
)


cdef inline float largest(const float* scores, int n) noexcept nogil:
    cdef float top = -INFINITY
    cdef int tag
    for tag in range(n):
        top = max(top, scores[tag])
    return top


cdef double softmax_errors(float* scores, int n_tags, int gold) noexcept nogil:
    """Return the probability of the gold tag."""
    cdef float top = largest(scores, n_tags), total = 0
    cdef int tag
    for tag in range(n_tags):
        scores[tag] = expf(scores[tag] - top) if scores[tag] - top > -12 else 0
        total += scores[tag]
    for tag in range(n_tags):
        scores[tag] /= total
    scores[gold] -= 1
    return scores[gold] + 1


@cython.final
cdef class Chain:
    """Forward-backward for training a CRF, rescaled at each word.

    The forward pass keeps the gold tag, and at most `most` others that have `cut` of the
    probability or more. So a word takes time in proportion to the tags, and not to their square.
    """

    def __init__(self, legal, Py_ssize_t longest, double cut, int most):
        self.legal = legal.astype(np.uint8)
        self.n_tags = len(legal) - 1
        self.cut = cut
        self.most = min(most, self.n_tags)
        self.factors = np.ascontiguousarray(legal[:, : self.n_tags], np.float32)  # exp(weight)
        self.step_errors = np.zeros((self.n_tags + 1, self.n_tags))
        self.touched = np.empty((longest * (self.most + 2) ** 2, 2), np.int32)
        self.states = np.zeros((longest + 1, self.most + 1), STATE)
        self.sizes = np.zeros(longest + 1, np.int32)
        self.arriving = np.empty(self.n_tags, np.float32)
        self.forward = np.empty(self.n_tags)

    cdef void set_weight(self, int before, int tag, float weight) noexcept nogil:
        if self.legal[before, tag]:
            self.factors[before, tag] = expf(min(max(weight, FAR), -FAR))

    cdef double errors(self, float* scores, Piece piece) noexcept nogil:
        """Return log Z. The errors of the transitions go to `step_errors`, listed in `touched`."""
        cdef Py_ssize_t i, j, k
        cdef int before = piece.before
        cdef double log_z = 0, share, step
        cdef float* row
        cdef State* state
        cdef State* source
        self.n_touched = 0
        self.states[0, 0] = State(piece.before, 1, 1, 0)
        self.sizes[0] = 1
        for i in range(piece.length):
            row = scores + i * self.n_tags
            log_z += self.advance(
                i + 1, row, piece.gold[i], piece.is_last and i == piece.length - 1
            )
            self.add_step_error(before, piece.gold[i], -1)
            before = piece.gold[i]

        # Going back, a state shares out its posterior among the states that lead to it.
        for k in range(self.sizes[piece.length]):
            self.states[piece.length, k].posterior = self.states[piece.length, k].forward
        for i in range(piece.length, 0, -1):
            row = scores + (i - 1) * self.n_tags
            for k in range(self.n_tags):
                row[k] = 0
            row[piece.gold[i - 1]] = -1
            for k in range(self.sizes[i]):
                state = &self.states[i, k]
                if state.posterior < self.cut:
                    continue
                row[state.tag] += state.posterior
                share = state.posterior / state.arriving
                for j in range(self.sizes[i - 1]):
                    source = &self.states[i - 1, j]
                    step = share * source.forward * self.factors[source.tag, state.tag]
                    source.posterior += step
                    if step > self.cut:
                        self.add_step_error(source.tag, state.tag, step)
        return log_z

    cdef double advance(self, Py_ssize_t column, const float* scores, int gold,
                        bint is_last) noexcept nogil:
        """Fill a column of the forward pass, and return the logarithm of its scale."""
        cdef int j, tag, size, n_tags = self.n_tags
        cdef float* arriving = &self.arriving[0]
        cdef double* forward = &self.forward[0]
        cdef const float* factors
        cdef float weight, top = largest(scores, n_tags)
        cdef double least, total = 0
        for tag in range(n_tags):
            arriving[tag] = 0
        for j in range(self.sizes[column - 1]):
            weight = self.states[column - 1, j].forward
            factors = &self.factors[self.states[column - 1, j].tag, 0]
            for tag in range(n_tags):
                arriving[tag] += weight * factors[tag]
        for tag in range(n_tags):
            forward[tag] = expf(scores[tag] - top) if scores[tag] - top > FAR else FAR_FACTOR
            forward[tag] *= arriving[tag]
            if is_last and not self.legal[tag, n_tags]:
                forward[tag] = 0
            total += forward[tag]
        forward[gold] = max(forward[gold], 1e-15 * total)  # The gold path must not underflow.

        least = self.cut * total
        while True:
            size = 0
            for tag in range(n_tags):
                size += forward[tag] > least
            if size <= self.most:
                break
            least = max(4 * least, 1e-9 * total)
        size = 0
        for tag in range(n_tags):
            if forward[tag] > least or tag == gold:
                self.states[column, size] = State(tag, forward[tag] / total, arriving[tag], 0)
                size += 1
        self.sizes[column] = size
        return top + log(total)

    cdef void add_step_error(self, int before, int tag, double error) noexcept nogil:
        if self.step_errors[before, tag] == 0:
            self.touched[self.n_touched, 0] = before
            self.touched[self.n_touched, 1] = tag
            self.n_touched += 1
        self.step_errors[before, tag] += error


def crf_gradient(scores, weights, legal, const int32_t[::1] gold):
    """Return one sentence's log Z, and its loss's gradients for the scores and the transitions.

    This is what training computes, without pruning. The last row of `weights` is the start.
    """
    cdef Chain chain = Chain(legal, len(gold), 0, len(legal))
    cdef float[:, ::1] errors = np.array(scores, np.float32)
    for (before, tag), weight in np.ndenumerate(weights):
        chain.set_weight(before, tag, weight)
    log_z = chain.errors(&errors[0, 0], Piece(&gold[0], len(gold), chain.n_tags, True))
    return log_z, errors.base, chain.step_errors.base
