cimport cython
from libc.stdint cimport int16_t, uint32_t, uint64_t

from hmmtag.support._keys cimport home_of
from hmmtag.inference._chart cimport Token
from hmmtag.inference._table cimport prefetch
from hmmtag.model.words._strings cimport Text
from hmmtag.model.features._window cimport Traits


cdef struct Entry:  # all that tagging needs to know of a word; its arrays follow it in memory
    Token candidates  # none, in a model without an HMM, means every tag
    int16_t* sums  # the window's scores for each place
    Traits traits
    bint is_new  # The HMM learnt it after the window model was trained.
    size_t offset  # how many bytes the cache held before it
    Text text


cdef struct Place:
    uint64_t key
    Entry* entry


cdef struct Block:
    Block* following
    size_t size  # with this header


cdef struct Space:  # where the next entry goes
    Block* block
    char* address
    size_t room  # in the block
    size_t used  # in all


@cython.final
cdef class Cache:
    cdef Place* places
    cdef size_t mask, count
    cdef Block first  # holds nothing, and leads to the others
    cdef Space space, marked

    cdef Entry* find(self, Text text, uint64_t key) noexcept nogil
    cdef Entry* add(self, Text text, uint64_t key, Py_ssize_t n_candidates,
                    Py_ssize_t n_sums) except NULL nogil
    cdef char* allocate(self, size_t size) except NULL nogil
    cdef int resize(self, size_t n_places, size_t end) except -1 nogil
    cdef int keep_within(self, size_t most_bytes) except -1 nogil

    cdef inline void fetch(self, uint64_t key) noexcept nogil:
        """Start loading the entry that `find` will probably return, and its word."""
        cdef const Entry* entry = self.places[home_of(key, self.mask)].entry
        prefetch(entry)
        prefetch(<const void*>(<size_t>entry + sizeof(Entry)))


cdef uint64_t key_of(Text text) noexcept nogil
