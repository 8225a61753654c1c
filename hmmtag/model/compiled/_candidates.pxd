cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t

from hmmtag.inference._buffer cimport Buffer
from hmmtag.inference._chart cimport Token
from hmmtag.model.features._window cimport Traits
from hmmtag.model.compiled._cache cimport Entry
from hmmtag.model.compiled._entries cimport Entries
from hmmtag.model.compiled._scorer cimport Scorer


@cython.final
cdef class CandidateScorer:
    cdef Entries entries
    cdef Scorer scorer
    cdef const int32_t[::1] window_tags
    cdef const double[:, ::1] factors
    cdef bint is_local
    cdef double emission_scale
    cdef Py_ssize_t most, outside
    cdef int outside_lead

    cdef const int16_t[::1] tag_caps, rival_caps
    cdef const uint8_t[:, ::1] may_follow, may_precede

    cdef int16_t[:, ::1] sums
    cdef double[::1] odds
    cdef Buffer token_memory, entry_memory, trait_memory, state_memory, score_memory
    cdef Buffer casing_memory
    cdef int32_t* states
    cdef double* scores
    cdef Py_ssize_t used

    cdef const Token* tokens(self, const int32_t* ids, const int64_t* bounds,
                             Py_ssize_t n_sentences, double cut) except NULL nogil
    cdef int score_block(self, Entry** entries, const Traits** traits, const uint8_t* casings,
                         Token* tokens, Py_ssize_t length, double cut) except -1 nogil
    cdef inline int32_t clear_winner(self, Entry** at, int16_t* sums, int lead) noexcept nogil
    cdef void add_pairs(self, const Traits** traits, const uint8_t* casings, const int32_t* places,
                        Py_ssize_t n) noexcept nogil
    cdef inline Py_ssize_t rescore(self, const Entry* entry, const int16_t* sums,
                                   double cut) noexcept nogil
    cdef inline Py_ssize_t choose(self, const int16_t* sums, double cut, int32_t before,
                                  int32_t after) noexcept nogil
    cdef void normalize(self, const int16_t* sums, Py_ssize_t n_before) noexcept nogil
