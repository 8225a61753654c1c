cimport cython
from libc.stdint cimport int32_t, uint8_t


cdef struct Piece:  # of a training sentence
    const int32_t* gold
    Py_ssize_t length
    int32_t before  # the tag before it, or the number of tags at the start of a sentence
    bint is_last


cdef struct State:  # a tag that the forward pass kept
    int32_t tag
    double forward  # its share of the forward probability at its word
    double arriving  # the same before the word's own score
    double posterior


cdef double softmax_errors(float* scores, int n_tags, int gold) noexcept nogil


@cython.final
cdef class Chain:
    cdef const uint8_t[:, ::1] legal
    cdef float[:, ::1] factors
    cdef double[:, ::1] step_errors
    cdef int32_t[:, ::1] touched
    cdef Py_ssize_t n_touched
    cdef int n_tags, most
    cdef double cut
    cdef State[:, ::1] states
    cdef int32_t[::1] sizes
    cdef float[::1] arriving
    cdef double[::1] forward

    cdef void set_weight(self, int before, int tag, float weight) noexcept nogil
    cdef double errors(self, float* scores, Piece piece) noexcept nogil
    cdef double advance(self, Py_ssize_t column, const float* scores, int gold,
                        bint is_last) noexcept nogil
    cdef void add_step_error(self, int before, int tag, double error) noexcept nogil
