"""Look words up without the GIL, so that threads can do so side by side."""

cimport cython
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcmp

import json

import numpy as np

from hmmtag.inference._table cimport home, prefetch
from hmmtag.model.words._strings cimport Text, character, locate, new_texts, text_of
from hmmtag.support._keys cimport key_of_bytes, scramble

cdef enum:
    AHEAD = 16  # words whose slots are fetched before they are needed


cdef inline uint32_t hash_of(Text text) noexcept nogil:
    cdef uint64_t key = key_of_bytes(<const uint8_t*>text.address, text.length * text.kind)
    key = scramble(key)
    return key ^ key >> 32


cdef bint is_printable_ascii(const uint8_t* data, Py_ssize_t size) noexcept nogil:
    """The compiler vectorises this loop, since it has no early exit."""
    cdef uint8_t highest = 0
    cdef Py_ssize_t i
    for i in range(size):
        highest = max(highest, <uint8_t>(data[i] - 32))
    return highest < 96


cdef inline const uint8_t* find(uint8_t byte, const uint8_t* start, const uint8_t* end) noexcept:
    """Return the first place of a byte, or else `end`."""
    cdef const void* found = memchr(start, byte, end - start) if start < end else NULL
    return <const uint8_t*>found if found != NULL else end


@cython.final
cdef class Index:
    """The number of each word of a list. Its length is that of the distinct words."""

    def __init__(self, words):
        self.holders = list(words)
        self.texts = locate(self.holders)
        self.fill()

    @staticmethod
    def from_json(const uint8_t[::1] data):
        """Index a JSON list of strings where it lies, which is far quicker than parsing it.

        Return None unless the list is in ASCII, without spaces, and has at least one string.
        """
        cdef Py_ssize_t number, n = 0, size = data.shape[0]
        cdef list escaped = [], numbers = []
        if size < 4 or data[0] != c"[" or data[size - 1] != c"]":
            return None
        if not is_printable_ascii(&data[0], size):
            return None
        cdef Text[::1] texts = new_texts(size // 3 + 1)  # The part that stays unused costs nothing.
        cdef const uint8_t* at = &data[1]
        cdef const uint8_t* end = &data[0] + size
        cdef const uint8_t* backslash = find(c"\\", at, end)  # the next one
        cdef const uint8_t* start
        cdef bint has_escape
        while at < end:
            if at[0] != c'"':
                return None
            start = at + 1
            at = find(c'"', start, end)
            has_escape = backslash < at
            while backslash < at:
                if backslash + 1 == at:  # This quote is part of the word.
                    at = find(c'"', at + 1, end)
                backslash = find(c"\\", backslash + 2, end)
            if at + 1 >= end or (at[1] != c"," and at + 2 != end):
                return None
            texts[n] = Text(<size_t>start, at - start, 1)
            if has_escape:
                escaped.append((<const char*>start - 1)[: at - start + 2])
                numbers.append(n)
            n += 1
            at += 2
        try:
            words = json.loads(b"[%b]" % b",".join(escaped))
        except ValueError:
            return None
        for number, word in zip(numbers, words):
            texts[number] = text_of(word)
        cdef Index index = Index.__new__(Index)
        index.holders = data, words
        index.texts = texts[:n]
        index.fill()
        return index

    cdef int fill(self) except -1:
        cdef Py_ssize_t i, n = self.texts.shape[0]
        cdef uint32_t[::1] keys = np.zeros(n + AHEAD, np.uint32)
        cdef size_t at
        self.slots = np.zeros(2 << (<object>(n * 3 // 4)).bit_length(), np.uint64)
        for i in range(n):
            keys[i] = hash_of(self.texts[i])
        for i in range(n):
            prefetch(&self.slots[home(keys[i + AHEAD], self.slots.shape[0] - 1)])
            at = self.place(self.texts[i], keys[i])
            self.size += self.slots[at] == 0
            self.slots[at] = <uint64_t>keys[i] << 32 | <uint32_t>(i + 1)
        return 0

    @property
    def count(self):
        """The length of the list, with any repeats."""
        return self.texts.shape[0]

    def words(self, numbers):
        """Return the words that have some numbers."""
        cdef Py_ssize_t number
        cdef Text text
        cdef list words = []
        for number in numbers:
            if not 0 <= number < self.texts.shape[0]:
                raise IndexError(number)
            text = self.texts[number]
            words.append(PyUnicode_FromKindAndData(text.kind, <void*>text.address, text.length))
        return words

    def are_plain(self):
        """See the function of this name."""
        return plain_marks(self.texts)

    def __len__(self):
        return self.size

    def __contains__(self, word):
        return self.number(word) >= 0

    def number(self, word):
        """Return a word's number, or -1."""
        return self.number_of(text_of(word))

    cdef int64_t number_of(self, Text text) noexcept nogil:
        return <int64_t><uint32_t>self.slots[self.place(text, hash_of(text))] - 1

    def find(self, list words):
        """The same for many words."""
        cdef Text[::1] texts = locate(words)
        cdef int64_t[::1] found = np.empty(len(words), np.int64)
        cdef Py_ssize_t i
        with nogil:
            for i in range(found.shape[0]):
                found[i] = hash_of(texts[i])
                prefetch(&self.slots[home(found[i], self.slots.shape[0] - 1)])
            for i in range(found.shape[0]):
                found[i] = <uint32_t>self.slots[self.place(texts[i], found[i])]
                found[i] -= 1
        return found.base

    cdef inline size_t place(self, Text text, uint32_t key) noexcept nogil:
        """Return the slot of a word, or the free one that it would take."""
        cdef size_t mask = self.slots.shape[0] - 1, at = home(key, mask)
        cdef Text known
        while self.slots[at]:
            if self.slots[at] >> 32 == key:
                known = self.texts[<uint32_t>self.slots[at] - 1]
                # Python stores equal strings in the same kind.
                if known.length == text.length and known.kind == text.kind and not memcmp(
                    <void*>known.address, <void*>text.address, text.length * text.kind
                ):
                    break
            at = (at + 1) & mask
        return at


cdef inline bint is_alphanumeric(uint32_t c) noexcept nogil:
    """Beyond ASCII, take only Latin, Greek and Russian letters that are no ligature or old form."""
    if c < 0x80:
        return c"a" <= c <= c"z" or c"A" <= c <= c"Z" or c"0" <= c <= c"9"
    if 0xC0 <= c < 0x17F:
        return c not in (0xD7, 0xF7, 0x132, 0x133)  # ×, ÷, Ĳ and ĳ
    return 0x3A3 <= c <= 0x3CE or 0x391 <= c <= 0x3A1 or 0x400 <= c <= 0x45F


cdef bint is_plain(Text text) noexcept nogil:
    """Say whether a word is common letters and digits, with only such marks as in 1,000 or U.S."""
    cdef Py_ssize_t i
    cdef uint32_t c
    if text.length == 0 or not is_alphanumeric(character(text, 0)):
        return False
    for i in range(text.length):
        c = character(text, i)
        if c == c".":
            c = character(text, i + 1) if i + 1 < text.length else 0
            if c"a" <= c <= c"z" or c >= 0x80:  # It may be an address.
                return False
        elif not (is_alphanumeric(c) or c == c"-" or c == c","):
            return False
    return True


cdef plain_marks(const Text[::1] texts):
    cdef uint8_t[::1] plain = np.zeros(texts.shape[0], np.uint8)
    cdef Py_ssize_t i
    with nogil:
        for i in range(plain.shape[0]):
            plain[i] = is_plain(texts[i])
    return plain.base.view(bool)


def are_plain(list words):
    """Say of each word whether it is plain, and so has no other spelling to look for."""
    return plain_marks(locate(words))
