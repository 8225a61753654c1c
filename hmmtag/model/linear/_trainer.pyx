"""Stochastic gradient descent on window features, a sentence at a time."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

from hmmtag.inference._table cimport home, prefetch
from hmmtag.model.linear._adagrad cimport Error, AdaGrad
from hmmtag.model.linear._gradient cimport Chain, Piece, softmax_errors
from hmmtag.model.features._spelling cimport MAX_FEATURES
from hmmtag.model.features._window cimport PLACES, REACH

cdef enum:
    LONGEST_PIECE = 128  # A longer sentence is learnt in pieces, so that memory stays small.


def renumber(uint32_t[::1] hashes):
    """Replace each hash by a number, counted in order of appearance. Return the distinct hashes."""
    cdef uint64_t[::1] slots = np.zeros(2 << (len(hashes) * 3 // 5).bit_length(), np.uint64)
    cdef uint32_t[::1] distinct = np.empty(len(hashes), np.uint32)
    cdef size_t at, mask = slots.shape[0] - 1
    cdef Py_ssize_t i, n = 0
    with nogil:
        for i in range(hashes.shape[0]):
            if i + 16 < hashes.shape[0]:
                prefetch(&slots[home(hashes[i + 16], mask)])
            at = home(hashes[i], mask)
            while slots[at] and slots[at] >> 32 != hashes[i]:
                at = (at + 1) & mask
            if not slots[at]:
                distinct[n] = hashes[i]
                n += 1
                slots[at] = <uint64_t>hashes[i] << 32 | n
            hashes[i] = <uint32_t>slots[at] - 1
    return distinct.base[:n].copy()


@cython.final
cdef class Trainer:
    """`loss` is "softmax" for each word alone, "memm" to add the gold tag before, or "crf"."""

    cdef readonly AdaGrad features, transitions
    cdef Chain chain
    cdef const int32_t[::1] ids, gold, word_features
    cdef const int32_t[:, ::1] pair_features
    cdef const int64_t[::1] bounds, row_bounds
    cdef const uint8_t[:, ::1] legal
    cdef bint is_memm
    cdef int n_tags
    cdef float margin, least_error
    cdef uint32_t dropout
    cdef uint64_t random
    cdef double seen

    # Working memory for one piece
    cdef int32_t[::1] chosen
    cdef int64_t[::1] chosen_bounds
    cdef float[:, ::1] scores
    cdef Error[::1] errors

    def __init__(self, examples, legal, str loss, recipe, uint64_t seed):
        self.ids, self.bounds, self.gold = examples.ids, examples.bounds, examples.gold
        self.row_bounds = examples.row_bounds
        self.word_features = examples.word_features
        self.pair_features = examples.pair_features
        self.legal = legal.astype(np.uint8)
        self.n_tags = len(legal) - 1
        self.features = AdaGrad(len(examples.hashes), self.n_tags, recipe.rate, recipe.damping)
        if loss != "softmax":
            self.transitions = AdaGrad(
                len(legal), self.n_tags, recipe.step_rate, recipe.damping, is_full=True
            )
        if loss == "crf":
            self.chain = Chain(legal, LONGEST_PIECE, recipe.cut, recipe.most_states)
        self.is_memm = loss == "memm"
        self.margin = recipe.margin
        self.least_error = recipe.least_error
        self.dropout = int(recipe.dropout * 2**16)
        self.random = seed
        most_features = 2 * MAX_FEATURES + self.pair_features.shape[1]  # of a token
        self.chosen = np.empty(LONGEST_PIECE * most_features, np.int32)
        self.chosen_bounds = np.zeros(LONGEST_PIECE + 1, np.int64)
        self.scores = np.empty((LONGEST_PIECE, self.n_tags), np.float32)
        self.errors = np.empty(self.n_tags, [("tag", "i4"), ("value", "f4")])

    def start_steps_from(self, steps):
        """Before training, set the weights of the transitions. The last row is the start."""
        before, tags = np.nonzero(steps)
        values = steps[before, tags].astype(np.float32)
        self.transitions.start_from(before.astype(np.int32), tags.astype(np.int16), values)
        if self.chain is not None:
            for step in zip(before.tolist(), tags.tolist(), values.tolist()):
                self.chain.set_weight(step[0], step[1], step[2])

    cdef inline uint32_t draw(self) noexcept nogil:
        """Return 32 random bits, the same on every machine."""
        self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
        return self.random >> 32

    def shuffled(self):
        """Return the sentences' numbers in a new random order."""
        cdef int64_t[::1] order = np.arange(self.bounds.shape[0] - 1, dtype=np.int64)
        cdef Py_ssize_t i, j
        for i in range(order.shape[0] - 1, 0, -1):
            j = (<uint64_t>self.draw() * (i + 1)) >> 32
            order[i], order[j] = order[j], order[i]
        return order.base

    def learn(self, const int64_t[::1] sentences):
        cdef Py_ssize_t i, start, end, first, stop
        cdef int32_t before
        with nogil:
            for i in range(sentences.shape[0]):
                start = first = self.bounds[sentences[i]]
                end = self.bounds[sentences[i] + 1]
                while first < end:
                    stop = min(first + LONGEST_PIECE, end)
                    before = self.gold[first - 1] if first > start else self.n_tags
                    self.choose_features(start, end, first, stop)
                    self.learn_piece(Piece(&self.gold[first], stop - first, before, stop == end))
                    first = stop
                self.tick()

    cdef void tick(self) noexcept nogil:
        """Advance the clock as the cube of the epochs, so that later weights count for more."""
        self.seen += 1.0 / (self.bounds.shape[0] - 1)
        self.features.clock = self.seen * self.seen * self.seen
        if self.transitions is not None:
            self.transitions.clock = self.features.clock

    cdef void choose_features(self, Py_ssize_t start, Py_ssize_t end, Py_ssize_t first,
                              Py_ssize_t stop) noexcept nogil:
        """List the features of some tokens of a sentence, leaving out a random share."""
        cdef Py_ssize_t token, other, place, row, k, n = 0
        cdef Py_ssize_t outside = (self.row_bounds.shape[0] - 1) // PLACES - 1
        for token in range(first, stop):
            prefetch(&self.pair_features[token, 0])
            prefetch(&self.word_features[self.row_bounds[PLACES * self.ids[token]]])
            prefetch(&self.word_features[self.row_bounds[PLACES * self.ids[token] + 3]])
        for token in range(first, stop):
            for place in range(PLACES):
                other = token + place - REACH
                row = PLACES * (self.ids[other] if start <= other < end else outside) + place
                k = self.row_bounds[row]
                n = self.keep_some(&self.word_features[k], self.row_bounds[row + 1] - k, n)
            n = self.keep_some(&self.pair_features[token, 0], self.pair_features.shape[1], n)
            self.chosen_bounds[token - first + 1] = n
        for k in range(n):  # The weights are far larger than the cache.
            prefetch(self.features.weights + self.features.rows[self.chosen[k]].start)

    cdef inline Py_ssize_t keep_some(self, const int32_t* features, Py_ssize_t size,
                                     Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t k
        cdef int32_t* chosen = &self.chosen[0]
        for k in range(size):
            prefetch(&self.features.rows[features[k]])
            chosen[n] = features[k]
            n += (self.draw() >> 16) >= self.dropout  # A branch here could not be predicted.
        return n

    cdef int learn_piece(self, Piece piece) except -1 nogil:
        cdef Py_ssize_t i, tag
        cdef int32_t before = piece.before
        cdef float* scores
        for i in range(piece.length):
            scores = &self.scores[i, 0]
            for tag in range(self.n_tags):  # Wrong tags start ahead, so the gold must win clearly.
                scores[tag] = self.margin
            scores[piece.gold[i]] = 0
            self.features.add_scores(
                &self.chosen[self.chosen_bounds[i]],
                self.chosen_bounds[i + 1] - self.chosen_bounds[i],
                scores,
            )
            if self.is_memm:
                self.transitions.add_scores(&before, 1, scores)
                for tag in range(self.n_tags):
                    if not self.legal[before, tag]:
                        scores[tag] = -INFINITY
            if self.chain is None:
                softmax_errors(scores, self.n_tags, piece.gold[i])
                self.correct(i, before)
            before = piece.gold[i]
        if self.chain is not None:
            self.chain.errors(&self.scores[0, 0], piece)
            for i in range(piece.length):
                self.correct(i, before)
            self.correct_transitions()
        return 0

    cdef int correct(self, Py_ssize_t i, int32_t before) except -1 nogil:
        """Update the features of a piece's token i, whose scores have become errors."""
        cdef int tag, n = 0
        for tag in range(self.n_tags):
            self.errors[n] = Error(tag, self.scores[i, tag])
            n += fabs(self.scores[i, tag]) >= self.least_error
        if n:
            self.features.step(
                &self.chosen[self.chosen_bounds[i]],
                self.chosen_bounds[i + 1] - self.chosen_bounds[i],
                &self.errors[0],
                n,
            )
            if self.is_memm:
                self.transitions.step(&before, 1, &self.errors[0], n)
        return 0

    cdef int correct_transitions(self) except -1 nogil:
        cdef Py_ssize_t i
        cdef int32_t before, tag
        cdef Error error
        for i in range(self.chain.n_touched):
            before, tag = self.chain.touched[i, 0], self.chain.touched[i, 1]
            error = Error(tag, self.chain.step_errors[before, tag])
            self.chain.step_errors[before, tag] = 0
            if fabs(error.value) >= self.least_error:
                self.transitions.step(&before, 1, &error, 1)
                self.chain.set_weight(
                    before, tag, self.transitions.weights[before * self.n_tags + tag]
                )
        return 0
