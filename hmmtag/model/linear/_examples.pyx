"""Number the features of a corpus, and draw those that each example is learnt with."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

import numpy as np

from hmmtag.inference._table cimport home, prefetch
from hmmtag.model.features._spelling cimport MAX_FEATURES
from hmmtag.model.features._window cimport PLACES, REACH

from hmmtag.inference._table import row_table

cdef enum:
    AHEAD = 16  # hashes whose slots are fetched before they are needed
    SPARE_TOKENS = 2  # The trainer fetches so far past the last token.


@cython.final
cdef class Numbering:
    """Gives each hash a number, counted in order of appearance."""

    cdef uint64_t[::1] slots  # as `row_table` makes them
    cdef uint32_t[::1] distinct
    cdef Py_ssize_t count

    def __init__(self):
        self.slots = np.zeros(2**16, np.uint64)
        self.distinct = np.empty(2**15, np.uint32)

    def hashes(self):
        return self.distinct.base[: self.count].copy()

    def renumber(self, uint32_t[::1] hashes):
        """Replace each hash by its number."""
        cdef Py_ssize_t done = 0
        while True:
            with nogil:
                done = self.fill(hashes, done)
            if done == hashes.shape[0]:
                return
            self.slots = row_table(self.distinct)
            self.distinct = np.resize(self.distinct.base, len(self.slots) // 2)

    cdef Py_ssize_t fill(self, uint32_t[::1] hashes, Py_ssize_t first) noexcept nogil:
        """Stop early if the table is half full, and return the place."""
        cdef uint64_t* slots = &self.slots[0]
        cdef size_t at, mask = self.slots.shape[0] - 1
        cdef Py_ssize_t i
        for i in range(first, hashes.shape[0]):
            if i + AHEAD < hashes.shape[0]:
                prefetch(slots + home(hashes[i + AHEAD], mask))
            at = home(hashes[i], mask)
            while slots[at] and slots[at] >> 32 != hashes[i]:
                at = (at + 1) & mask
            if not slots[at]:
                if self.count == self.distinct.shape[0]:
                    return i
                self.distinct[self.count] = hashes[i]
                self.count += 1
                slots[at] = <uint64_t>hashes[i] << 32 | self.count
            hashes[i] = <uint32_t>slots[at] - 1
        return hashes.shape[0]


cdef inline uint32_t draw(uint64_t* random) noexcept nogil:
    """Return 32 random bits, the same on every machine."""
    random[0] = random[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return random[0] >> 32


@cython.final
cdef class Sampler:
    """All that is random in training: the order of the sentences, and what dropout leaves."""

    cdef const int32_t[::1] ids, word_features
    cdef const int32_t[:, ::1] pair_features
    cdef const int64_t[::1] row_bounds
    cdef Py_ssize_t n_sentences
    cdef uint32_t dropout
    cdef uint64_t random

    def __init__(self, examples, double dropout, uint64_t seed):
        self.ids, self.row_bounds = examples.ids, examples.row_bounds
        self.word_features = examples.word_features
        self.pair_features = examples.pair_features
        self.n_sentences = len(examples.bounds) - 1
        self.dropout = int(dropout * 2**16)
        self.random = seed

    def shuffled(self):
        """Return the sentences' numbers in a new random order."""
        cdef int64_t[::1] order = np.arange(self.n_sentences, dtype=np.int64)
        cdef Py_ssize_t i, j
        for i in range(order.shape[0] - 1, 0, -1):
            j = (<uint64_t>draw(&self.random) * (i + 1)) >> 32
            order[i], order[j] = order[j], order[i]
        return order.base

    def features_of(self, const int64_t[:, ::1] pieces):
        """Return the bounds and features of a `sampling.Sample`."""
        cdef Py_ssize_t i, token, n_tokens = 0, n = 0
        for i in range(pieces.shape[0]):
            n_tokens += pieces[i, 2] - pieces[i, 1]
        most_features = 2 * MAX_FEATURES + self.pair_features.shape[1]  # of a token
        cdef int32_t[::1] chosen = np.empty(n_tokens * most_features + 1, np.int32)
        cdef int64_t[::1] bounds = np.zeros(n_tokens + 1 + SPARE_TOKENS, np.int64)
        n_tokens = 0
        with nogil:
            for i in range(pieces.shape[0]):
                for token in range(pieces[i, 1], pieces[i, 2]):
                    self.fetch(token)
                for token in range(pieces[i, 1], pieces[i, 2]):
                    n += self.choose(token, pieces[i, 0], pieces[i, 3], &chosen[n])
                    n_tokens += 1
                    bounds[n_tokens] = n
        bounds[n_tokens:] = n
        return bounds.base, chosen.base

    cdef inline void fetch(self, Py_ssize_t token) noexcept nogil:
        cdef Py_ssize_t k, row = PLACES * self.ids[token]
        prefetch(&self.pair_features[token, 0])
        for k in range(self.row_bounds[row], self.row_bounds[row + PLACES], 16):
            prefetch(&self.word_features[k])

    cdef inline Py_ssize_t choose(self, Py_ssize_t token, Py_ssize_t start, Py_ssize_t end,
                                  int32_t* chosen) noexcept nogil:
        """List the features of a token of the sentence start:end. Return how many are kept."""
        cdef Py_ssize_t other, place, row, k, n = 0
        cdef Py_ssize_t outside = (self.row_bounds.shape[0] - 1) // PLACES - 1
        for place in range(PLACES):
            other = token + place - REACH
            row = PLACES * (self.ids[other] if start <= other < end else outside) + place
            k = self.row_bounds[row]
            n += self.keep_some(&self.word_features[k], self.row_bounds[row + 1] - k, chosen + n)
        k = self.pair_features.shape[1]
        return n + self.keep_some(&self.pair_features[token, 0], k, chosen + n)

    cdef inline Py_ssize_t keep_some(self, const int32_t* features, Py_ssize_t size,
                                     int32_t* chosen) noexcept nogil:
        cdef uint64_t random = self.random
        cdef uint32_t dropout = self.dropout
        cdef Py_ssize_t k, n = 0
        for k in range(size):
            chosen[n] = features[k]
            n += (draw(&random) >> 16) >= dropout  # A branch here could not be predicted.
        self.random = random
        return n
