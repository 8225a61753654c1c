from libc.stdint cimport uint8_t, uint32_t

from hmmtag.model.features._spelling cimport Features, FeatureTables, Word

cdef enum:
    REACH = 2  # words on each side
    PLACES = 5  # in a window; the word that is tagged has place REACH
    MAX_PAIRS = 21


cdef struct Traits:  # what the features of several words need from each
    uint32_t lower, pattern, suffix
    uint32_t cluster, last_cluster  # at the first and the last level
    uint32_t tags, usual_tag  # that training gave it; for an unknown word, its shape
    uint8_t shape, is_quote


cdef void describe_places(FeatureTables tables, Word* word, Features* places,
                          Traits* traits) noexcept nogil
cdef void find_casings(const Traits** sentence, Py_ssize_t length, uint8_t* out) noexcept nogil
cdef int describe_pairs(const Traits** window, int casing, bint has_clusters,
                        uint32_t* out) noexcept nogil
