cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from hmmtag.inference._buffer cimport Buffer
from hmmtag.model.features._spelling cimport MAX_FEATURES, Features, Word
from hmmtag.model.features._window cimport PLACES
from hmmtag.model.words._strings cimport Text
from hmmtag.model.words._vocabulary cimport Index
from hmmtag.model.compiled._cache cimport Cache, Entry
from hmmtag.model.compiled._emitter cimport Emitter, Row
from hmmtag.model.compiled._scorer cimport Scorer

cdef enum:
    STAGES = 4  # through which a new word goes until its entry has the window's scores


cdef struct NewWord:
    Word word
    Entry* entry  # NULL if there is no word at this stage
    Features places[PLACES]
    int32_t rows[PLACES][MAX_FEATURES]
    Py_ssize_t n_rows[PLACES]


@cython.final
cdef class Entries:
    cdef Index index
    cdef Emitter emitter
    cdef Scorer scorer
    cdef const uint8_t[::1] new_words
    cdef object respell, lexicon
    cdef Cache cache, lasting
    cdef size_t most_bytes
    cdef Entry* outside
    cdef NewWord[STAGES] stages
    cdef size_t turn

    cdef list words
    cdef Text* texts
    cdef uint64_t* keys
    cdef Entry** of_word
    cdef Py_ssize_t n_words
    cdef Buffer word_memory, waiting_memory

    cdef Row own, limited
    cdef float[::1] guess
    cdef int32_t[:, ::1] row_states
    cdef double[:, ::1] row_scores

    cdef bint is_swollen(self) noexcept
    cdef int begin(self, list words) except -1
    cdef int prepare(self, const int32_t* ids, Py_ssize_t n) except -1 nogil
    cdef int prepare_unusual(self) except -1 nogil
    cdef Entry* respelled(self, Py_ssize_t i) except NULL
    cdef Entry* make(self, Cache cache, Text written, uint64_t key, Text spelling, int64_t number,
                     const int32_t* tags, Py_ssize_t n_tags) except NULL nogil
    cdef void advance(self) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef void sum_places(self, NewWord* new) noexcept nogil
