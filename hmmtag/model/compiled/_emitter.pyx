"""An HMM's candidate states for one word, with their log emission scores."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport uint32_t

import numpy as np

from hmmtag.inference._table cimport lookup
from hmmtag.model.features._softmax cimport LEAST_RATIO, choose_tags
from hmmtag.model.features._spelling cimport (
    MAX_FEATURES, SHAPES, Features, ending_key, form_key,
)

from hmmtag.inference._table import row_table


cdef inline void append(Row* row, int32_t state, double score) noexcept nogil:
    row.states[row.n] = state
    row.scores[row.n] = score
    row.n += 1


cdef void keep_possible(const double* scores, Py_ssize_t n_states, Row* out) noexcept nogil:
    """Keep the states whose score is finite, or all if there is none."""
    cdef Py_ssize_t state
    out.n = 0
    for state in range(n_states):
        if scores[state] > -INFINITY:
            append(out, state, scores[state])
    if out.n == 0:
        for state in range(n_states):
            append(out, state, -INFINITY)


@cython.final
cdef class Emitter:
    """Binds `Emissions`. Without `guess`, all unknown words are one event."""

    def __init__(self, emissions, state_tags, Py_ssize_t n_tags, bint guess):
        self.bounds, self.states, self.scores = emissions.table
        self.unknown = emissions.unknown
        self.state_tags = state_tags
        self.n_tags = n_tags
        tag_states = np.zeros(n_tags, np.int32)
        tag_states[state_tags] = np.arange(len(state_tags))
        self.tag_states = tag_states
        longest = np.diff(emissions.table.bounds).max(initial=0)
        self.most = max(longest, len(state_tags)) + n_tags + 2  # candidates of any word

        self.has_unseen = emissions.unseen is not None
        if self.has_unseen:
            self.unseen = emissions.unseen
        spelling = emissions.spelling
        self.has_spelling = spelling is not None
        self.guesses = guess and self.has_spelling
        if self.has_spelling:
            self.tables = spelling.guesser.tables
            self.regression = spelling.guesser.regression
            self.class_table = row_table(spelling.classes.keys)
            self.class_states = spelling.classes.states
            self.log_counts = spelling.log_counts
            self.outside = spelling.outside

    cdef void candidates(self, int64_t number, Word* word, float* guess, Row* out) noexcept nogil:
        """Choose for a word with this number, or -1. `guess` is working memory, a float a tag."""
        cdef Py_ssize_t k, n_states = self.unknown.shape[0]
        cdef const int32_t* states
        cdef int32_t tag
        out.n = 0
        if number >= 0 and self.has_unseen:
            for k in range(n_states):
                out.scores[k] = self.unseen[k]
            for k in range(self.bounds[number], self.bounds[number + 1]):
                out.scores[self.states[k]] = self.scores[k]
            keep_possible(out.scores, n_states, out)
        elif number >= 0:
            for k in range(self.bounds[number], self.bounds[number + 1]):
                append(out, self.states[k], self.scores[k])
        elif self.guesses:  # Score it as if seen once: P(tag | spelling) / count(state).
            states = self.guess_tags(word, guess)
            for k in range(choose_tags(guess, self.n_tags, self.outside, out.states)):
                tag = out.states[k]
                append(out, states[tag], log(guess[tag]) - self.log_counts[states[tag]])
        else:
            keep_possible(&self.unknown[0], n_states, out)

    cdef void limit(self, const Row* own, const int32_t* tags, Py_ssize_t n_tags, Word* word,
                    float* guess, Row* out) noexcept nogil:
        """Keep a word's `own` candidates that have one of `tags`, and add the tags they lack."""
        cdef const int32_t* states = self.guess_tags(word, guess) if self.has_spelling else NULL
        cdef Py_ssize_t i, k, before
        cdef int32_t tag
        cdef double probability
        out.n = 0
        for i in range(n_tags):
            tag, before = tags[i], out.n
            for k in range(own.n):
                if self.state_tags[own.states[k]] == tag:
                    append(out, own.states[k], own.scores[k])
            if out.n > before:
                continue
            if self.has_spelling:
                probability = min(guess[tag], LEAST_RATIO)
                append(out, states[tag], log(probability) - self.log_counts[states[tag]])
            else:  # The model says that this is impossible.
                append(out, self.tag_states[tag], -INFINITY)

    cdef const int32_t* guess_tags(self, Word* word, float* guess) noexcept nogil:
        """Write P(tag | spelling), and return the state that would emit the word with each tag."""
        cdef const Features* features = self.tables.describe(word)
        cdef uint32_t[MAX_FEATURES] found
        cdef size_t mask = self.class_table.shape[0] - 1
        self.regression.probabilities(features.hashes, features.n, found, guess)
        cdef uint32_t row = lookup(&self.class_table[0], mask, form_key(word))
        if row == 0:
            row = lookup(&self.class_table[0], mask, ending_key(word))
        return &self.class_states[SHAPES + row - 1 if row else word.shape, 0]
