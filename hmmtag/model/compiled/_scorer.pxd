cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t

from hmmtag.model.features._spelling cimport FeatureTables


cdef struct Slot:
    uint32_t key  # the largest possible, in a free slot
    int32_t start  # of the feature's row in `full`, and 0 if free. Sparse rows lie before `full`.


@cython.final
cdef class Scorer:
    cdef FeatureTables tables
    cdef Slot[::1] slots
    cdef int8_t[::1] full
    cdef size_t n_homes
    cdef int n_tags, width  # `width` is `n_tags` rounded up to whole lanes.
    cdef int n_sums  # in an entry
    cdef double unit
    cdef bint has_sparse_rows

    cdef void fetch(self, const uint32_t* hashes, Py_ssize_t n) noexcept nogil
    cdef Py_ssize_t find(self, const uint32_t* hashes, Py_ssize_t n, int32_t* rows) noexcept nogil
    cdef void add_rows(self, const int32_t* rows, Py_ssize_t n, int16_t* sums) noexcept nogil
