"""Hashed features of a window of five words, which `hybrid`, `crf` and `memm` share.

Most depend on one word and its place in the window, so they are found once for a word type. The
rest, called pairs, join two or three words. Outside the sentence stands the empty word.
Saved models hold these hashes: see `_spelling.pyx`.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np

from hmmtag.model.words._strings cimport Text, locate
from hmmtag.model.features._spelling cimport (
    AS_WRITTEN, CAPITALIZED, IN_LOWER_CASE, IS_BIAS, IS_CLUSTER, IS_LOWER, IS_LOWER_CLUSTER,
    IS_PATTERN, IS_SUFFIX, IS_KNOWN_TAG, IS_TAG_SET, IS_WORD, LOWER, MAX_FEATURES, MAX_LEVELS,
    SHAPES, UPPER, add, form_key, lower_key, mix, read,
)

cdef enum:  # A word's casing is the letter case of its sentence, or for a quote its place.
    ORDINARY, NO_CAPITALS, ALL_CAPITALS, TITLE_CASE
    OPENING_QUOTE, CLOSING_QUOTE, UNPAIRED_QUOTE

N_PLACES = PLACES


cdef void describe_places(FeatureTables tables, Word* word, Features* places,
                          Traits* traits) noexcept nogil:
    """Write the features that a word gives at each place of a window, and its traits."""
    cdef Features* own = &places[REACH]
    cdef uint32_t written = 0
    cdef int i, place
    own[0] = tables.describe(word)[0]
    for i in range(word.length):
        written = mix(written, word.written[i])
    add(own, IS_BIAS, 0, mix(30, 0))
    add(own, IS_WORD, 0, mix(31, written))
    add(own, IS_LOWER, 0, mix(32, lower_key(word)))

    traits.lower = lower_key(word)
    traits.pattern = word.pattern

    cdef const uint32_t* codes
    cdef int n_codes = tables.tags_of(form_key(word), &codes)
    traits.tags = 0 if n_codes else word.shape + 1
    traits.usual_tag = SHAPES + (codes[0] >> 2) if n_codes else word.shape
    for i in range(n_codes):
        add(own, IS_KNOWN_TAG, codes[i] >> 2, mix(33, codes[i]))
        traits.tags = mix(traits.tags, codes[i] >> 2)
    add(own, IS_TAG_SET, 0, mix(34, traits.tags))

    traits.shape = word.shape
    traits.suffix = word.suffixes[min(word.length, 3)]
    traits.is_quote = word.length == 1 and word.written[0] == c'"'
    traits.cluster = traits.last_cluster = 0
    if tables.levels:
        traits.cluster = word.classes[AS_WRITTEN][0]
        traits.last_cluster = word.classes[AS_WRITTEN][tables.levels - 1]
    for place in range(PLACES):
        if place != REACH:
            describe_neighbour(tables, word, place, &places[place])


cdef void describe_neighbour(FeatureTables tables, const Word* word, int place,
                             Features* out) noexcept nogil:
    cdef bint is_adjacent = abs(place - REACH) == 1
    cdef uint32_t start = 100 * (place + 1)
    cdef const uint32_t* codes
    cdef int i, detail
    out.n = 0
    add(out, IS_LOWER, 0, mix(start, lower_key(word)))
    add(out, IS_PATTERN, 0, mix(start + 1, word.pattern))
    if tables.tags_of(form_key(word), &codes):
        add(out, IS_KNOWN_TAG, codes[0] >> 2, mix(start + 5, codes[0]))
    if is_adjacent:
        for i in range(2, min(word.length, 3) + 1):
            add(out, IS_SUFFIX, i, mix(start + 2, word.suffixes[i]))
    for i in range(tables.levels if is_adjacent else min(tables.levels, 1)):
        detail = MAX_LEVELS * word.classes[AS_WRITTEN][i] + i
        add(out, IS_CLUSTER, detail, mix(start + 3, detail))
    if is_adjacent and tables.levels:
        detail = MAX_LEVELS * word.classes[IN_LOWER_CASE][0]
        add(out, IS_LOWER_CLUSTER, detail, mix(start + 4, detail))


cdef int letter_case(const Traits** sentence, Py_ssize_t length) noexcept nogil:
    """Say how a sentence uses capitals, which decides what a word's own capitals mean."""
    cdef Py_ssize_t[SHAPES] shapes
    cdef Py_ssize_t i
    for i in range(SHAPES):
        shapes[i] = 0
    for i in range(length):
        shapes[sentence[i].shape] += 1
    if shapes[CAPITALIZED] + shapes[UPPER] == 0:
        return NO_CAPITALS
    if shapes[LOWER] == 0 and shapes[UPPER] >= shapes[CAPITALIZED]:
        return ALL_CAPITALS
    if shapes[CAPITALIZED] + shapes[UPPER] > 2 * shapes[LOWER]:
        return TITLE_CASE
    return ORDINARY


cdef void find_casings(const Traits** sentence, Py_ssize_t length, uint8_t* out) noexcept nogil:
    """Write what the whole sentence says of each word, and no window can see."""
    cdef int case = letter_case(sentence, length)
    cdef Py_ssize_t i, opening = -1
    for i in range(length):
        if not sentence[i].is_quote:
            out[i] = case
        elif opening < 0:
            out[i] = UNPAIRED_QUOTE
            opening = i
        else:
            out[opening] = OPENING_QUOTE
            out[i] = CLOSING_QUOTE
            opening = -1


cdef inline uint32_t pair(uint32_t number, uint32_t first, uint32_t second) noexcept nogil:
    return mix(first + number * 0x9E3779B9U, second)


cdef int describe_pairs(const Traits** window, int casing, bint has_clusters,
                        uint32_t* out) noexcept nogil:
    """Write the pairs of a window's middle word, in the order of `names.PAIRS`. Count them."""
    cdef const Traits* earlier = window[0]
    cdef const Traits* before = window[1]
    cdef const Traits* word = window[2]
    cdef const Traits* after = window[3]
    cdef const Traits* later = window[4]
    out[0] = pair(1, before.lower, word.lower)
    out[1] = pair(2, word.lower, after.lower)
    out[2] = pair(3, mix(before.pattern, word.pattern), after.pattern)
    out[3] = pair(4, before.lower, word.pattern)
    out[4] = pair(5, word.pattern, after.lower)
    out[5] = pair(6, casing, word.pattern)
    out[6] = pair(7, before.usual_tag, word.tags)
    out[7] = pair(8, word.tags, after.usual_tag)
    out[8] = pair(9, before.usual_tag, after.usual_tag)
    out[9] = pair(10, after.usual_tag, later.usual_tag)
    out[10] = pair(11, earlier.usual_tag, before.usual_tag)
    out[11] = pair(12, before.usual_tag, word.lower)
    out[12] = pair(13, word.lower, after.usual_tag)
    out[13] = pair(14, before.lower, word.suffix)
    out[14] = pair(15, word.suffix, after.lower)
    if not has_clusters:
        return 15
    out[15] = pair(16, before.cluster, word.cluster)
    out[16] = pair(17, word.cluster, after.cluster)
    out[17] = pair(18, before.cluster, after.cluster)
    out[18] = pair(19, after.cluster, later.cluster)
    # The last level of hmmtag's own clusters says how often the word has a capital elsewhere.
    cdef uint32_t capitals = mix(word.last_cluster, word.shape)
    out[19] = pair(20, capitals, mix(casing, before.shape))
    out[20] = pair(21, capitals, mix(before.pattern, after.pattern))
    return 21


def extract(list types, const int32_t[::1] ids, const int64_t[::1] bounds,
            FeatureTables tables not None):
    """Return all the features of some sentences: see `window.Extracted`."""
    cdef Py_ssize_t n_types = len(types), i, j, place, sentence, length, end = 0
    words = [*types, ""]
    cdef Text[::1] texts = locate(words)
    cdef int64_t[::1] row_bounds = np.zeros(PLACES * len(words) + 1, np.int64)
    cdef uint32_t[::1] hashes = np.empty(2 * MAX_FEATURES * len(words), np.uint32)
    cdef int32_t[::1] labels = np.empty(hashes.shape[0], np.int32)
    cdef unsigned char[::1] trait_bytes = np.empty(len(words) * sizeof(Traits), np.uint8)
    cdef Traits* traits = <Traits*>&trait_bytes[0]
    cdef Features[PLACES] places
    cdef Word word
    with nogil:
        for i in range(n_types + 1):
            read(texts[i], &word)
            describe_places(tables, &word, places, &traits[i])
            for place in range(PLACES):
                for j in range(places[place].n):
                    hashes[end] = places[place].hashes[j]
                    labels[end] = places[place].labels[j]
                    end += 1
                row_bounds[PLACES * i + place + 1] = end

    cdef size_t[::1] addresses = np.empty(np.diff(bounds).max(initial=0) + PLACES, np.uintp)
    cdef const Traits** padded = <const Traits**>&addresses[0]
    cdef uint8_t[::1] casings = np.empty(len(addresses), np.uint8)
    cdef uint32_t[MAX_PAIRS] found
    for i in range(PLACES):
        padded[i] = &traits[n_types]
    cdef int n_pairs = describe_pairs(padded, ORDINARY, tables.levels, found)
    cdef uint32_t[:, ::1] pairs = np.empty((ids.shape[0], n_pairs), np.uint32)
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            length = bounds[sentence + 1] - bounds[sentence]
            for i in range(length):
                padded[REACH + i] = &traits[ids[bounds[sentence] + i]]
            for i in range(REACH):
                padded[REACH + length + i] = &traits[n_types]
            find_casings(padded + REACH, length, &casings[0])
            for i in range(length):
                describe_pairs(
                    padded + i, casings[i], tables.levels, &pairs[bounds[sentence] + i, 0]
                )
    return row_bounds.base, hashes.base[:end], labels.base[:end], pairs.base
