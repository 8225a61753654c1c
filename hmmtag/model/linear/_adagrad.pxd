cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t


cdef struct Row:  # a feature's weights. If it has one for every tag, they are in the tags' order.
    int32_t start
    int16_t size, room


cdef struct History:  # of one weight
    float squares  # the sum of its squared gradients
    float lag  # how far its average is behind it, times the trainer's clock


cdef struct Error:  # the gradient of the loss for one tag's score
    int32_t tag
    float value


@cython.final
cdef class AdaGrad:
    cdef Row[::1] rows
    cdef float* weights
    cdef int16_t* tags
    cdef History* histories
    cdef int64_t used, capacity
    cdef int n_tags
    cdef public float rate, damping, clock

    cdef void fetch_rows(self, const int32_t* features, Py_ssize_t n) noexcept nogil
    cdef void fetch_weights(self, const int32_t* features, Py_ssize_t n) noexcept nogil
    cdef void add_scores(self, const int32_t* features, Py_ssize_t n, float* scores) noexcept nogil
    cdef int step(self, const int32_t* features, Py_ssize_t n, const Error* errors,
                  int n_errors) except -1 nogil
    cdef int64_t place(self, Row* row, int tag) except -1 nogil
    cdef int move(self, Row* row, int room) except -1 nogil
    cdef int reserve(self, int64_t capacity) except -1 nogil
