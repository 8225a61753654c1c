"""Add up the weights of window features.

Weights are whole numbers of a small unit, so a sum is exact in any order, and 16 bits hold it.
A feature's row is either full, with a byte for every tag, or sparse: the number of its weights,
and then each tag with its weight.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint64_t

import numpy as np

from hmmtag.inference._table cimport prefetch
from hmmtag.model.compiled._lanes cimport LANES, add_bytes
from hmmtag.model.features._spelling cimport MAX_FEATURES
from hmmtag.model.features._window cimport PLACES

cdef enum:
    SURE_STEPS = 3  # slots from a key's home, which are passed without a branch
    MOST_FULL_BYTES = 8 << 20  # Up to this, all rows are full, so that no branch is mispredicted.


cdef inline size_t home(uint32_t key, size_t n_homes) noexcept nogil:
    """Keys are hashes already. This keeps their order, so sorted ones fill the table in turn."""
    return (<uint64_t>key * n_homes) >> 32


@cython.final
cdef class Scorer:
    """Binds `WindowWeights`, whose features must be sorted."""

    def __init__(self, weights, FeatureTables tables not None, int n_tags):
        cdef const uint32_t[::1] keys = weights.features
        cdef const int64_t[::1] bounds = weights.bounds
        cdef const int16_t[::1] tags = weights.tags
        cdef const int8_t[::1] values = weights.values
        cdef Py_ssize_t i, k, size, start, full_end = 1, sparse_end = 0
        cdef size_t at = 0
        self.tables = tables
        self.unit = weights.unit
        self.n_tags = n_tags
        self.width = (n_tags + LANES - 1) // LANES * LANES
        self.n_sums = (PLACES - 1) * n_tags + self.width
        self.n_homes = 2 * len(keys) + 1
        cdef Py_ssize_t least_full = self.width // LANES + 1  # From here, a full row is quicker.
        if keys.shape[0] * self.width <= MOST_FULL_BYTES:
            least_full = 0

        # Features with many weights are the common ones. Their rows go together, for the cache.
        cdef int64_t[::1] next_full = np.zeros(self.width + 1, np.int64)  # by number of weights
        for i in range(keys.shape[0]):
            size = bounds[i + 1] - bounds[i]
            if size >= least_full:
                next_full[min(size, self.width)] += self.width
            else:
                sparse_end += 1 + 2 * size
            at = max(at, home(keys[i], self.n_homes)) + 1
        for size in range(self.width + 1):
            next_full[size], full_end = full_end, full_end + next_full[size]
        self.has_sparse_rows = sparse_end > 0
        if max(full_end, 2 * sparse_end) >= 2**31:
            raise MemoryError
        # One array for all is likelier to be large enough for NumPy to ask for huge pages.
        size = sizeof(Slot) * (max(at, self.n_homes) + SURE_STEPS + 1)
        memory = np.zeros(size + 2 * sparse_end + full_end, np.int8)
        self.slots = memory[:size].view([("key", "u4"), ("start", "i4")])
        self.slots[:] = Slot(UINT32_MAX, 0)
        self.full = memory[size + 2 * sparse_end :]

        cdef int16_t* sparse = <int16_t*>&self.full[0]
        at = 0
        for i in range(keys.shape[0]):
            at = max(at, home(keys[i], self.n_homes))
            size = bounds[i + 1] - bounds[i]
            if size >= least_full:
                start = next_full[min(size, self.width)]
                next_full[min(size, self.width)] += self.width
                for k in range(bounds[i], bounds[i + 1]):
                    self.full[start + tags[k]] = values[k]
            else:
                sparse -= 1 + 2 * size
                start = <int8_t*>sparse - &self.full[0]
                sparse[0] = size
                for k in range(size):
                    sparse[1 + 2 * k] = tags[bounds[i] + k]
                    sparse[2 + 2 * k] = values[bounds[i] + k]
            self.slots[at] = Slot(keys[i], start)
            at += 1

    # The tables do not fit the processor's cache. So many features go through each of the next
    # three steps together, and a step fetches what the next will read.

    cdef void fetch(self, const uint32_t* hashes, Py_ssize_t n) noexcept nogil:
        cdef const Slot* first
        cdef Py_ssize_t i
        for i in range(n):
            first = &self.slots[home(hashes[i], self.n_homes)]
            prefetch(first)
            prefetch(first + SURE_STEPS)  # It may lie in the next line of the cache.

    cdef Py_ssize_t find(self, const uint32_t* hashes, Py_ssize_t n, int32_t* rows) noexcept nogil:
        """List the rows of the features that have one. Return how many do."""
        cdef const Slot* slots = &self.slots[0]
        cdef const Slot* first
        cdef const Slot* slot
        cdef const int8_t* full = &self.full[0]
        cdef Py_ssize_t i, step, found = 0, last = self.width - 1
        cdef size_t n_homes = self.n_homes
        cdef int32_t start
        cdef uint32_t key
        for i in range(n):
            key = hashes[i]
            first = slot = slots + home(key, n_homes)
            for step in range(SURE_STEPS):  # The smaller keys come first, and none follows a gap.
                slot += first[step].key < key
            while slot.key < key:
                slot += 1
            rows[found] = start = slot.start & -(slot.key == key)
            found += start != 0
            prefetch(full + start)
            prefetch(full + start + last)
        return found

    cdef void add_rows(self, const int32_t* rows, Py_ssize_t n, int16_t* sums) noexcept nogil:
        cdef const int8_t* full = &self.full[0]
        cdef const int16_t* row
        cdef int32_t[MAX_FEATURES] full_rows
        cdef Py_ssize_t i, k, n_full = 0
        if not self.has_sparse_rows:
            add_bytes(sums, full, rows, n, self.width)
            return
        for i in range(n):
            if rows[i] > 0:
                full_rows[n_full] = rows[i]
                n_full += 1
            else:
                row = <const int16_t*>(full + rows[i])
                for k in range(row[0]):
                    sums[row[1 + 2 * k]] += row[2 + 2 * k]
        add_bytes(sums, full, full_rows, n_full, self.width)

    def scores_of(self, const uint32_t[:, ::1] hashes):
        """Add up the weights of each row of features. Return rows × tags, in nats."""
        cdef int16_t[:, ::1] sums = np.zeros((hashes.shape[0], self.width), np.int16)
        cdef int32_t[MAX_FEATURES] rows
        cdef Py_ssize_t i, n = hashes.shape[1]
        if n > MAX_FEATURES:
            raise ValueError("too many features in a row")
        with nogil:
            for i in range(hashes.shape[0]):
                self.add_rows(rows, self.find(&hashes[i, 0], n, rows), &sums[i, 0])
        return sums.base[:, : self.n_tags] * self.unit
