from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

from hmmtag.model.words._strings cimport Text


cdef enum:
    LOWER, CAPITALIZED, UPPER, DIGIT, OTHER, SHAPES

cdef enum:
    LONGEST = 48  # Of a longer word, only the two ends are read.
    MAX_SUFFIX = 6
    MAX_WORD_TAGS = 4  # tags of one relative
    MAX_LEVELS = 8  # of clusters
    MAX_FEATURES = 128  # `describe` writes at most 53, and 4 for each level of clusters

cdef enum:  # What a feature says. `names.py` puts each into words.
    IS_SHAPE, IS_PATTERN, IS_LENGTH, IS_HYPHENATED, IS_SUFFIX, IS_PREFIX, IS_SHAPE_AND_SUFFIX
    IS_TRIPLE, IS_OTHER_CASE, IS_STEM, IS_LAST_PART
    IS_CLUSTER, IS_LOWER_CLUSTER, IS_CAPITALIZED_CLUSTER, IS_SHAPE_AND_CLUSTER
    IS_BIAS, IS_WORD, IS_LOWER, IS_KNOWN_TAG, IS_TAG_SET

cdef enum:  # The forms of a word that are looked up in the clusters.
    AS_WRITTEN, IN_LOWER_CASE, WITH_CAPITAL, FORMS


cdef struct Features:
    int n
    uint32_t hashes[MAX_FEATURES]
    int32_t labels[MAX_FEATURES]  # for naming them: what a feature says, + 256 × a detail


cdef struct Word:
    int length, shape, hyphen
    uint32_t pattern  # "Xx-d" for "Catch-22"
    uint32_t written[LONGEST]
    uint32_t letters[LONGEST]  # in lower case
    uint32_t prefixes[LONGEST + 1]
    uint32_t suffixes[MAX_SUFFIX + 1]
    uint32_t cluster_keys[FORMS]  # set by `fetch`
    const uint16_t* classes[FORMS]  # at each level of the clusters; set by `describe`
    Features features  # set by `describe`
    void* fetched_by
    void* described_by


cdef class FeatureTables:
    cdef const uint64_t[::1] dictionary_table, cluster_table
    cdef const uint32_t[::1] codes
    cdef const uint16_t[:, ::1] classes
    cdef int levels

    cdef int tags_of(self, uint32_t key, const uint32_t** codes) noexcept nogil
    cdef void fetch(self, Word* word) noexcept nogil
    cdef const Features* describe(self, Word* word) noexcept nogil
    cdef void add_relatives(self, const Word* word, Features* out) noexcept nogil
    cdef void add_clusters(self, Word* word, Features* out) noexcept nogil


cdef void read(Text text, Word* word) noexcept nogil


cdef inline uint32_t mix(uint32_t a, uint32_t b) noexcept nogil:
    cdef uint64_t x = ((<uint64_t>a << 32 | b) + 1) * 0x9E3779B97F4A7C15ULL
    return ((x ^ x >> 32) * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline void add(Features* out, int meaning, int detail, uint32_t key) noexcept nogil:
    out.hashes[out.n] = key
    out.labels[out.n] = meaning + 256 * detail
    out.n += 1


cdef inline uint32_t lower_key(const Word* word) noexcept nogil:
    return word.prefixes[word.length]


cdef inline uint32_t form_key(const Word* word) noexcept nogil:
    return mix(lower_key(word), word.shape)


cdef inline uint32_t ending_key(const Word* word) noexcept nogil:
    return mix(word.suffixes[min(word.length, 2)], SHAPES + word.shape)
