"""Stochastic gradient descent on window features, a sentence at a time."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

from hmmtag.model.linear._adagrad cimport Error, AdaGrad
from hmmtag.model.linear._gradient cimport Chain, Piece, softmax_errors


@cython.final
cdef class Trainer:
    """`loss` is "softmax" for each word alone, "memm" to add the gold tag before, or "crf"."""

    cdef readonly AdaGrad features, transitions
    cdef Chain chain
    cdef const int32_t[::1] gold
    cdef const uint8_t[:, ::1] legal
    cdef bint is_memm
    cdef int n_tags
    cdef float margin, least_error
    cdef double seen, share_of_sentence

    # Of the piece that is being learnt: token i has chosen[bounds[i]:bounds[i + 1]].
    cdef const int32_t* chosen
    cdef const int64_t* bounds
    cdef float[:, ::1] scores
    cdef Error[::1] errors

    def __init__(self, examples, legal, str loss, recipe):
        self.gold = examples.gold
        self.share_of_sentence = 1.0 / (len(examples.bounds) - 1)
        self.legal = legal.astype(np.uint8)
        self.n_tags = len(legal) - 1
        self.features = AdaGrad(len(examples.hashes), self.n_tags, recipe.rate, recipe.damping)
        if loss != "softmax":
            self.transitions = AdaGrad(
                len(legal), self.n_tags, recipe.step_rate, recipe.damping, is_full=True
            )
        if loss == "crf":
            self.chain = Chain(legal, recipe.longest_piece, recipe.cut, recipe.most_states)
        self.is_memm = loss == "memm"
        self.margin = recipe.margin
        self.least_error = recipe.least_error
        self.scores = np.empty((recipe.longest_piece, self.n_tags), np.float32)
        self.errors = np.empty(self.n_tags, [("tag", "i4"), ("value", "f4")])

    def start_steps_from(self, steps):
        """Before training, set the weights of the transitions. The last row is the start."""
        before, tags = np.nonzero(steps)
        values = steps[before, tags].astype(np.float32)
        self.transitions.start_from(before.astype(np.int32), tags.astype(np.int16), values)
        if self.chain is not None:
            for step in zip(before.tolist(), tags.tolist(), values.tolist()):
                self.chain.set_weight(step[0], step[1], step[2])

    def learn(self, sample):
        """Take a step for each piece of a `sampling.Sample`."""
        cdef const int64_t[:, ::1] pieces = sample.pieces
        cdef const int32_t[::1] chosen = sample.features
        cdef const int64_t[::1] bounds = sample.bounds
        cdef Py_ssize_t i, start, end, first, stop
        cdef int32_t before
        self.chosen, self.bounds = &chosen[0], &bounds[0]
        with nogil:
            for i in range(pieces.shape[0]):
                start, first, stop, end = pieces[i, 0], pieces[i, 1], pieces[i, 2], pieces[i, 3]
                before = self.gold[first - 1] if first > start else self.n_tags
                self.learn_piece(Piece(&self.gold[first], stop - first, before, stop == end))
                self.bounds += stop - first
                if stop == end:
                    self.tick()

    cdef void tick(self) noexcept nogil:
        """Advance the clock as the cube of the epochs, so that later weights count for more."""
        self.seen += self.share_of_sentence
        self.features.clock = self.seen * self.seen * self.seen
        if self.transitions is not None:
            self.transitions.clock = self.features.clock

    cdef inline Py_ssize_t n_chosen(self, Py_ssize_t i) noexcept nogil:
        return self.bounds[i + 1] - self.bounds[i]

    cdef int learn_piece(self, Piece piece) except -1 nogil:
        cdef Py_ssize_t i, tag
        cdef int32_t before = piece.before
        cdef float* scores
        for i in range(piece.length):
            scores = &self.scores[i, 0]
            for tag in range(self.n_tags):  # Wrong tags start ahead, so the gold must win clearly.
                scores[tag] = self.margin
            scores[piece.gold[i]] = 0
            # The weights are far larger than the cache, so fetch those of the next tokens.
            self.features.fetch_rows(self.chosen + self.bounds[i + 2], self.n_chosen(i + 2))
            self.features.fetch_weights(self.chosen + self.bounds[i + 1], self.n_chosen(i + 1))
            self.features.add_scores(self.chosen + self.bounds[i], self.n_chosen(i), scores)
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
            self.features.step(self.chosen + self.bounds[i], self.n_chosen(i), &self.errors[0], n)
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
