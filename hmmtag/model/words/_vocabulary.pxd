cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from hmmtag.model.words._strings cimport Text


@cython.final
cdef class Index:
    cdef object holders  # whatever the texts point into
    cdef Text[::1] texts
    cdef uint64_t[::1] slots  # hash << 32 | 1 + number; over a third are 0
    cdef Py_ssize_t size

    cdef int fill(self) except -1
    cdef int64_t number_of(self, Text text) noexcept nogil
    cdef inline size_t place(self, Text text, uint32_t key) noexcept nogil


cdef bint is_plain(Text text) noexcept nogil
