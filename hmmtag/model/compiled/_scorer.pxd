cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t

from hmmtag.model.features._spelling cimport FeatureTables

cdef enum:
    LANES = 8  # scores are added at once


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

    cdef void fetch(self, const uint32_t* hashes, Py_ssize_t n) noexcept nogil
    cdef Py_ssize_t find(self, const uint32_t* hashes, Py_ssize_t n, int32_t* rows) noexcept nogil
    cdef void add_rows(self, const int32_t* rows, Py_ssize_t n, int16_t* sums) noexcept nogil


cdef extern from *:
    """
    /* Add n rows to `sums`, eight columns at a time. Compilers do not see that for themselves. */
    #if defined(__clang__) || __GNUC__ >= 9
    #define hmmtag_ADD_ROWS(name, type) \\
        static inline void name(int16_t *sums, const type **rows, size_t n, size_t width) { \\
            typedef int16_t Lanes __attribute__((vector_size(16))); \\
            type added __attribute__((vector_size(8 * sizeof(type)))); \\
            Lanes lanes; \\
            size_t column, i; \\
            for (column = 0; column < width; column += 8) { \\
                memcpy(&lanes, sums + column, sizeof lanes); \\
                for (i = 0; i < n; i++) { \\
                    memcpy(&added, rows[i] + column, sizeof added); \\
                    lanes += __builtin_convertvector(added, Lanes); \\
                } \\
                memcpy(sums + column, &lanes, sizeof lanes); \\
            } \\
        }
    #else
    #define hmmtag_ADD_ROWS(name, type) \\
        static inline void name(int16_t *sums, const type **rows, size_t n, size_t width) { \\
            size_t column, i; \\
            for (i = 0; i < n; i++) \\
                for (column = 0; column < width; column++) sums[column] += rows[i][column]; \\
        }
    #endif
    hmmtag_ADD_ROWS(hmmtag_add_sums, int16_t)
    hmmtag_ADD_ROWS(hmmtag_add_bytes, int8_t)
    """
    void add_sums "hmmtag_add_sums" (
        int16_t* sums, const int16_t** rows, size_t n, size_t width
    ) noexcept nogil
    void add_bytes "hmmtag_add_bytes" (
        int16_t* sums, const int8_t** rows, size_t n, size_t width
    ) noexcept nogil
