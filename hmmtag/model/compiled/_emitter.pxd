cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from hmmtag.model.features._softmax cimport Regression
from hmmtag.model.features._spelling cimport FeatureTables, Word


cdef struct Row:  # one word's candidates, while they are being chosen
    int32_t* states
    double* scores
    Py_ssize_t n


@cython.final
cdef class Emitter:
    cdef const int64_t[::1] bounds
    cdef const int32_t[::1] states, state_tags, tag_states
    cdef const double[::1] scores, unknown, unseen, log_counts
    cdef bint has_unseen, has_spelling, guesses
    cdef FeatureTables tables
    cdef Regression regression
    cdef const uint64_t[::1] class_table
    cdef const int32_t[:, ::1] class_states
    cdef Py_ssize_t outside, n_tags, most

    cdef void candidates(self, int64_t number, Word* word, float* guess, Row* out) noexcept nogil
    cdef void limit(self, const Row* own, const int32_t* tags, Py_ssize_t n_tags, Word* word,
                    float* guess, Row* out) noexcept nogil
    cdef const int32_t* guess_tags(self, Word* word, float* guess) noexcept nogil
