"""Weights that are being trained by AdaGrad, with their running averages.

A feature gets a weight for a tag only when that tag's score has been wrong beside it, so memory
follows the mistakes and not features × tags.
"""

cimport cython
from libc.math cimport fabs, sqrtf
from libc.stdint cimport INT32_MAX
from libc.stdlib cimport free, realloc

import numpy as np

from hmmtag.inference._table cimport prefetch

cdef enum:
    LEAST_ROOM = 4  # of a row that is not full. Its room doubles from there.


cdef void* resized(void* memory, size_t size) except NULL nogil:
    cdef void* moved = realloc(memory, size)
    if moved == NULL:
        with gil:
            raise MemoryError
    return moved


@cython.final
cdef class AdaGrad:
    """The weights of numbered features. With `is_full`, each starts with one for every tag.

    `clock` grows during training. A stretch of training counts in the average as much as the clock
    grew in it.
    """

    def __init__(self, Py_ssize_t n_features, int n_tags, float rate, float damping,
                 bint is_full=False):
        self.rows = np.zeros(n_features, [("start", "i4"), ("size", "i2"), ("room", "i2")])
        self.n_tags = n_tags
        self.rate = rate
        self.damping = damping
        self.reserve(1024)
        cdef Py_ssize_t feature
        if is_full:
            for feature in range(n_features):
                self.move(&self.rows[feature], n_tags)

    def __dealloc__(self):
        free(self.weights)
        free(self.tags)
        free(self.histories)

    def start_from(self, const int32_t[::1] features, const int16_t[::1] tags,
                   const float[::1] values):
        """Before training, give some weights a value other than 0."""
        cdef Py_ssize_t i
        cdef int64_t k
        cdef Row* row
        for i in range(features.shape[0]):
            row = &self.rows[features[i]]
            k = row.start + tags[i] if row.size == self.n_tags else self.place(row, tags[i])
            self.weights[k] = values[i]

    cdef void fetch_rows(self, const int32_t* features, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            prefetch(&self.rows[features[i]])

    cdef void fetch_weights(self, const int32_t* features, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        cdef Row row
        for i in range(n):
            row = self.rows[features[i]]
            prefetch(self.weights + row.start)
            prefetch(self.weights + row.start + row.room - 1)
            prefetch(self.tags + (0 if row.size == self.n_tags else row.start))

    cdef void add_scores(self, const int32_t* features, Py_ssize_t n, float* scores) noexcept nogil:
        cdef Py_ssize_t i, k, _, n_tags = self.n_tags
        cdef const float* weights
        cdef const int16_t* tags
        cdef Row row
        for i in range(n):
            row = self.rows[features[i]]
            weights = self.weights + row.start
            if row.size == n_tags:
                for k in range(n_tags):
                    scores[k] += weights[k]
            else:
                tags = self.tags + row.start
                # The room past the size holds zeros. Adding them spares mispredicted branches.
                for _ in range(row.room // LEAST_ROOM):
                    for k in range(LEAST_ROOM):
                        scores[tags[k]] += weights[k]
                    tags += LEAST_ROOM
                    weights += LEAST_ROOM

    cdef int step(self, const int32_t* features, Py_ssize_t n, const Error* errors,
                  int n_errors) except -1 nogil:
        """Move the weights of some features against the errors."""
        cdef Py_ssize_t i, j
        cdef int64_t k
        cdef Row* row
        cdef float change
        for i in range(n):
            row = &self.rows[features[i]]
            prefetch(self.histories + row.start + (errors[0].tag if row.size == self.n_tags else 0))
        for i in range(n):
            row = &self.rows[features[i]]
            for j in range(n_errors):
                if row.size == self.n_tags:
                    k = row.start + errors[j].tag
                else:
                    k = self.place(row, errors[j].tag)
                self.histories[k].squares += errors[j].value * errors[j].value
                change = -self.rate * errors[j].value / sqrtf(self.histories[k].squares)
                self.weights[k] += change
                self.histories[k].lag += change * self.clock
        return 0

    cdef int64_t place(self, Row* row, int tag) except -1 nogil:
        """Find the weight of a tag in a row that is not full, and make it if need be."""
        cdef int64_t k
        for k in range(row.start, row.start + row.size):
            if self.tags[k] == tag:
                return k
        if row.size == row.room:
            if 3 * row.room + LEAST_ROOM >= self.n_tags:  # A full row is quicker, and not much larger.
                self.move(row, self.n_tags)
                return row.start + tag
            self.move(row, max(LEAST_ROOM, 2 * row.room))
        k = row.start + row.size
        self.tags[k] = tag
        row.size += 1
        return k

    cdef int move(self, Row* row, int room) except -1 nogil:
        """Give a row more room, at the end of the table."""
        cdef int64_t k, old, start = self.used
        cdef bint is_full = room == self.n_tags
        if start + room > self.capacity:
            self.reserve((start + room) * 5 // 4)
        for k in range(room):
            self.weights[start + k] = 0
            self.tags[start + k] = k
            self.histories[start + k] = History(self.damping, 0)
        for old in range(row.start, row.start + row.size):
            k = start + (self.tags[old] if is_full else old - row.start)
            self.weights[k] = self.weights[old]
            self.tags[k] = self.tags[old]
            self.histories[k] = self.histories[old]
        self.used += room
        row.start = start
        row.room = room
        if is_full:
            row.size = room
        return 0

    cdef int reserve(self, int64_t capacity) except -1 nogil:
        if capacity > INT32_MAX:
            with gil:
                raise MemoryError
        self.weights = <float*>resized(self.weights, capacity * sizeof(float))
        self.tags = <int16_t*>resized(self.tags, capacity * sizeof(int16_t))
        self.histories = <History*>resized(self.histories, capacity * sizeof(History))
        self.capacity = capacity
        return 0

    def averages(self, float least):
        """Return the feature, tag and value of each average weight whose size is `least` or more."""
        cdef int32_t[::1] features = np.empty(self.used, np.int32)
        cdef int16_t[::1] tags = np.empty(self.used, np.int16)
        cdef float[::1] values = np.empty(self.used, np.float32)
        cdef Py_ssize_t feature, k, n = 0
        cdef Row row
        for feature in range(self.rows.shape[0]):
            row = self.rows[feature]
            for k in range(row.start, row.start + row.size):
                values[n] = self.weights[k] - self.histories[k].lag / self.clock
                if fabs(values[n]) >= least:
                    features[n] = feature
                    tags[n] = self.tags[k]
                    n += 1
        return features.base[:n], tags.base[:n], values.base[:n]
