"""Hashed features of a word's spelling, of the known words that it resembles, and of its clusters.

Saved models hold these hashes. Changing a feature needs a new format version, and the old
features must stay for the old models. Each kind of feature starts its hash with its own number.
"""

import numpy as np

from hmmtag.inference._table cimport home, lookup, prefetch
from hmmtag.model.words._strings cimport character, locate

from hmmtag.inference._table import row_table


cdef extern from "Python.h" nogil:
    Py_UCS4 Py_UNICODE_TOLOWER(Py_UCS4 c)
    Py_UCS4 Py_UNICODE_TOUPPER(Py_UCS4 c)
    bint Py_UNICODE_ISUPPER(Py_UCS4 c)
    bint Py_UNICODE_ISALPHA(Py_UCS4 c)
    bint Py_UNICODE_ISDIGIT(Py_UCS4 c)


N_SHAPES = SHAPES
N_LEVELS = MAX_LEVELS

cdef uint16_t[MAX_LEVELS] UNLISTED  # the classes of a word that the clusters lack: all 0


cdef inline bint is_mark(uint32_t c) noexcept nogil:
    """Say whether a character after a letter, neither letter nor digit, is part of the word."""
    return c >= 0x300 and not 0x2000 <= c < 0x3040  # not punctuation or a symbol


cdef void read(Text text, Word* word) noexcept nogil:
    cdef int i, n = min(text.length, LONGEST), uppers = 0, lowers = 0, digits = 0
    cdef uint32_t c, kind, last = 0
    cdef bint has_capital = False
    word.length = n
    word.described_by = word.fetched_by = NULL
    word.hyphen = word.pattern = word.prefixes[0] = word.suffixes[0] = 0
    for i in range(n):
        c = word.written[i] = character(text, i if 2 * i < n else text.length - n + i)
        if c"a" <= c <= c"z":
            kind = c"a"
            lowers += 1
        elif Py_UNICODE_ISUPPER(c):
            kind = c"A"
            uppers += 1
            has_capital = has_capital or i == 0
            c = Py_UNICODE_TOLOWER(c)
        elif Py_UNICODE_ISDIGIT(c):
            kind = c"0"
            digits += 1
        elif Py_UNICODE_ISALPHA(c) or (last == c"a" and is_mark(c)):
            kind = c"a"  # Scripts without case count as lower case.
            lowers += 1
        else:
            kind = c
            if c == c"-" and 0 < i < n - 1:
                word.hyphen = i
        if kind != last:
            word.pattern = mix(word.pattern, kind)
            last = kind
        word.letters[i] = c
        word.prefixes[i + 1] = mix(word.prefixes[i], c)
    for i in range(min(n, MAX_SUFFIX)):
        word.suffixes[i + 1] = mix(word.suffixes[i], word.letters[n - 1 - i])

    if digits:
        word.shape = DIGIT
    elif uppers > 1 and not lowers:
        word.shape = UPPER
    elif has_capital:
        word.shape = CAPITALIZED
    elif lowers:
        word.shape = LOWER
    else:
        word.shape = OTHER


cdef uint32_t cluster_key(const Word* word, int form) noexcept nogil:
    """Hash one of a word's forms, with 0 for every digit, as the clusters spell it."""
    cdef uint64_t key = 0xCBF29CE484222325ULL  # FNV-1a
    cdef uint32_t c
    cdef int i
    for i in range(word.length):
        c = word.written[i] if form == AS_WRITTEN else word.letters[i]
        if i == 0 and form == WITH_CAPITAL:
            c = Py_UNICODE_TOUPPER(c)
        if word.shape == DIGIT and Py_UNICODE_ISDIGIT(c):
            c = c"0"
        key = (key ^ c) * 0x100000001B3ULL
    return mix(key >> 32, <uint32_t>key)


cdef class FeatureTables:
    """What is known of words besides their letters: their tags in training, and their clusters."""

    def __init__(self, dictionary, clusters=None):
        if len(dictionary.codes) >= 2**29:
            raise MemoryError
        # A value is where a form's codes start, with their number in its last three bits.
        cdef const int64_t[::1] bounds = dictionary.bounds
        cdef uint32_t[::1] places = np.empty(bounds.shape[0] - 1, np.uint32)
        cdef Py_ssize_t i
        for i in range(places.shape[0]):
            places[i] = 8 * bounds[i] + min(bounds[i + 1] - bounds[i], MAX_WORD_TAGS)
        self.dictionary_table = row_table(dictionary.keys, places)
        self.codes = dictionary.codes
        if clusters is not None:
            self.cluster_table = row_table(clusters.keys)
            self.classes = clusters.classes
            self.levels = self.classes.shape[1]

    cdef int tags_of(self, uint32_t key, const uint32_t** codes) noexcept nogil:
        """Point at the tag codes of a form, and return how many there are."""
        cdef uint32_t place = lookup(&self.dictionary_table[0], self.dictionary_table.shape[0] - 1, key)
        codes[0] = &self.codes[place // 8]
        return place % 8

    cdef void fetch(self, Word* w) noexcept nogil:
        """Start loading what `describe` will look up, since the tables outgrow the cache."""
        cdef size_t mask = self.dictionary_table.shape[0] - 1
        cdef int i
        if w.fetched_by == <void*>self:
            return
        w.fetched_by = <void*>self
        for i in range(DIGIT):
            prefetch(&self.dictionary_table[home(mix(lower_key(w), i), mask)])
        for i in range(1, min(w.length - 2, 4) + 1):
            prefetch(&self.dictionary_table[home(mix(w.prefixes[w.length - i], w.shape), mask)])
            prefetch(&self.dictionary_table[home(mix(w.prefixes[w.length - i], LOWER), mask)])
        if self.levels:
            mask = self.cluster_table.shape[0] - 1
            for i in range(FORMS):
                w.cluster_keys[i] = cluster_key(w, i)
                prefetch(&self.cluster_table[home(w.cluster_keys[i], mask)])

    cdef const Features* describe(self, Word* w) noexcept nogil:
        """Return the features of a word by itself. A hybrid asks twice, so the word keeps them."""
        cdef Features* out = &w.features
        cdef int i, length = w.length
        cdef uint32_t key
        if w.described_by == <void*>self:
            return out
        w.described_by = <void*>self
        self.fetch(w)
        out.n = 0
        add(out, IS_SHAPE, w.shape, mix(1, w.shape))
        add(out, IS_PATTERN, 0, mix(2, w.pattern))
        add(out, IS_LENGTH, min(length, 12), mix(3, min(length, 12)))
        add(out, IS_HYPHENATED, w.hyphen > 0, mix(4, w.hyphen > 0))
        for i in range(1, min(length, MAX_SUFFIX) + 1):
            add(out, IS_SUFFIX, i, mix(5, w.suffixes[i]))
        for i in range(1, min(length, 5) + 1):
            add(out, IS_PREFIX, i, mix(6, w.prefixes[i]))
        for i in range(1, min(length, 3) + 1):
            add(out, IS_SHAPE_AND_SUFFIX, i, mix(mix(7, w.shape), w.suffixes[i]))
        for i in range(1, min(length - 3, 12)):
            key = mix(mix(mix(15, w.letters[i]), w.letters[i + 1]), w.letters[i + 2])
            add(out, IS_TRIPLE, i, key)
        self.add_relatives(w, out)
        if self.levels:
            self.add_clusters(w, out)
        return out

    cdef void add_relatives(self, const Word* w, Features* out) noexcept nogil:
        """Add the tags of the known words that this one resembles."""
        cdef int i, j, shape, tag, first, end, length = w.length
        cdef uint32_t key
        cdef const uint32_t* codes

        for shape in range(DIGIT):  # the same word in another letter case
            if shape != w.shape:
                for j in range(self.tags_of(mix(lower_key(w), shape), &codes)):
                    tag = codes[j] >> 2
                    add(out, IS_OTHER_CASE, tag, mix(mix(10, 4 * w.shape + shape), codes[j]))
                    if j == 0:
                        add(out, IS_OTHER_CASE, tag, mix(16, tag))

        for i in range(1, min(length - 2, 4) + 1):  # the word less its last i letters
            key = w.prefixes[length - i]
            if self.tags_of(mix(key, w.shape), &codes) or (
                w.shape != LOWER and self.tags_of(mix(key, LOWER), &codes)
            ):
                tag = codes[0] >> 2
                add(out, IS_STEM, tag, mix(mix(11, w.suffixes[i]), tag))
                add(out, IS_STEM, tag, mix(mix(17, i), tag))

        # what follows its last hyphen, or else the longest known word that it ends with
        if w.hyphen:
            first, end = w.hyphen + 1, w.hyphen + 2
        else:
            first, end = 2, length - 3
        for j in range(first, end):
            key = 0
            for i in range(j, length):
                key = mix(key, w.letters[i])
            if self.tags_of(mix(key, LOWER), &codes):
                tag = codes[0] >> 2
                add(out, IS_LAST_PART, tag, mix(mix(13, w.hyphen > 0), tag))
                break

    cdef void add_clusters(self, Word* w, Features* out) noexcept nogil:
        cdef size_t mask = self.cluster_table.shape[0] - 1
        cdef int form, level, detail
        cdef uint32_t row
        for form in range(FORMS):
            row = lookup(&self.cluster_table[0], mask, w.cluster_keys[form])
            w.classes[form] = &self.classes[row - 1, 0] if row else &UNLISTED[0]
            for level in range(self.levels):
                detail = MAX_LEVELS * w.classes[form][level] + level
                add(out, IS_CLUSTER + form, detail, mix(20 + form, detail))
        detail = MAX_LEVELS * w.classes[AS_WRITTEN][0]
        add(out, IS_SHAPE_AND_CLUSTER, detail, mix(mix(23, w.shape), detail))


def profile(list words):
    """Return four rows, with each word's shape and three keys: see `guesser.Profile`."""
    cdef Text[::1] texts = locate(words)
    result = np.empty((4, len(words)), np.uint32)
    cdef uint32_t[:, ::1] out = result
    cdef Py_ssize_t i
    cdef Word word
    with nogil:
        for i in range(texts.shape[0]):
            read(texts[i], &word)
            out[0, i] = word.shape
            out[1, i] = lower_key(&word)
            out[2, i] = form_key(&word)
            out[3, i] = ending_key(&word)
    return result


def cluster_keys(list words):
    """Return the hash under which each word's clusters are filed."""
    cdef Text[::1] texts = locate(words)
    cdef uint32_t[::1] keys = np.empty(len(words), np.uint32)
    cdef Py_ssize_t i
    cdef Word word
    for i in range(texts.shape[0]):
        read(texts[i], &word)
        keys[i] = cluster_key(&word, AS_WRITTEN)
    return keys.base


def features(list words, FeatureTables tables not None):
    """Return the bounds and the hashes of each word's features."""
    cdef Text[::1] texts = locate(words)
    cdef int64_t[::1] bounds = np.zeros(len(words) + 1, np.int64)
    cdef uint32_t[::1] hashes = np.empty(len(words) * MAX_FEATURES, np.uint32)
    cdef Py_ssize_t i, j
    cdef Word word
    cdef const Features* found
    with nogil:
        for i in range(texts.shape[0]):
            read(texts[i], &word)
            found = tables.describe(&word)
            for j in range(found.n):
                hashes[bounds[i] + j] = found.hashes[j]
            bounds[i + 1] = bounds[i] + found.n
    return bounds.base, hashes.base[: bounds[texts.shape[0]]]
