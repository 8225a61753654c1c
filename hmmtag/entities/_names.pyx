"""The loops of rules: sorting words and cutting them into pieces, a trie, and choosing spans."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from hmmtag.support._keys cimport home_of, scramble

from unicodedata import normalize

import numpy as np

cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object text)


cdef enum:
    LONGEST_WORD = 256  # Its start tells enough of a longer one.


cdef struct Edge:
    uint64_t piece
    int32_t before
    int32_t after  # 0, the root, in a free slot


cdef inline str as_str(word):
    return word if type(word) is str else str.__str__(word)  # NumPy's strings are a subclass.


cdef inline bint is_mark(Py_UCS4 character) noexcept:
    cdef int c = character
    if c < 128:
        return c > 32 and not (48 <= c <= 57 or 65 <= c <= 90 or 97 <= c <= 122)
    return (0xA1 <= c <= 0xB1 and c != 0xAA or c == 0xBB or c == 0xBF or c == 0x2122
            or 0x2010 <= c <= 0x2027 or 0x2030 <= c <= 0x205E or 0x20A0 <= c <= 0x20CF)


cdef inline uint64_t plain(Py_UCS4 character) noexcept:
    """Straighten curly quotes, and make all hyphens one."""
    cdef int c = character
    if c == 0x2018 or c == 0x2019:
        return 39
    if c == 0x201C or c == 0x201D:
        return 34
    return 45 if c == 0x2010 or c == 0x2011 else c


def kinds_of(list words not None, dict known not None, kind_of_mixed):
    """Look each word up. For an unknown one that is not all letters, ask `kind_of_mixed`."""
    kinds_array = np.zeros(len(words), np.uint8)
    cdef uint8_t[::1] kinds = kinds_array
    cdef Py_ssize_t i
    cdef Py_UCS4 character
    cdef str word
    for i in range(len(words)):
        word = as_str(words[i])
        kind = known.get(word)
        if kind is not None:
            kinds[i] = kind
            continue
        for character in word:
            if (<uint64_t>character | 32) - 97 >= 26 and not character.isalpha():
                kinds[i] = kind_of_mixed(word[:LONGEST_WORD])
                break
    return kinds_array


def pieces(list words not None, bint any_case):
    """Cut words at punctuation marks. Return a 64-bit key for each piece, and each word's bounds.

    The keys for `any_case` differ from the others. Every word has at least one piece.
    """
    cdef Py_ssize_t i, count = 0, room = 2 * len(words)
    cdef uint64_t key, code, start = 1 + any_case
    cdef Py_UCS4 character
    cdef bint is_open
    cdef str word
    keys_array, bounds_array = np.empty(room, np.uint64), np.zeros(len(words) + 1, np.int64)
    cdef uint64_t[::1] keys = keys_array
    cdef int64_t[::1] bounds = bounds_array
    for i in range(len(words)):
        word = as_str(words[i])
        if not PyUnicode_IS_ASCII(word):
            word = normalize("NFC", word.casefold() if any_case else word)
        if count + len(word) >= room:
            room = 2 * (count + len(word) + 1)
            keys = keys_array = np.resize(keys_array, room)
        key, is_open = start, False
        for character in word:
            code = character
            # Most characters are plain letters, which need no more tests.
            if (code | 32) - 97 >= 26 and (is_mark(character) or character.isspace()):
                if is_open:
                    keys[count], key, is_open = key, start, False
                    count += 1
                if not character.isspace():
                    keys[count] = scramble(scramble(start) ^ plain(character))
                    count += 1
            else:
                if any_case and 65 <= code <= 90:
                    code += 32
                key, is_open = scramble(scramble(key) ^ code), True
        if is_open or count == bounds[i]:
            keys[count] = key
            count += 1
        bounds[i + 1] = count
    return keys_array[:count], bounds_array


cdef class Trie:
    """Row i of `keys` is the name `names[i]`. Of names that are alike, the highest is found."""

    cdef Edge[::1] edges
    cdef size_t mask
    cdef int32_t[::1] name_at  # of each node, or -1
    cdef readonly object found_as  # for each row: the name that is found in its place, or -1

    def __init__(self, const uint64_t[::1] keys, const int64_t[::1] bounds,
                 const int64_t[::1] names):
        cdef Py_ssize_t row, at, size = 2 << int(keys.shape[0]).bit_length()
        cdef int32_t node, nodes = 1
        cdef Edge* edge
        self.edges = np.zeros(size, [("piece", "u8"), ("before", "i4"), ("after", "i4")])
        self.mask = size - 1
        name_at, last_nodes = np.full(keys.shape[0] + 1, -1, np.int32), np.zeros(len(names), "i4")
        self.name_at = name_at
        cdef int32_t[::1] last = last_nodes
        for row in range(names.shape[0]):
            node = 0
            for at in range(bounds[row], bounds[row + 1]):
                edge = self.slot(node, keys[at])
                if edge.after == 0:
                    edge[0] = Edge(keys[at], node, nodes)
                    nodes += 1
                node = edge.after
            last[row] = node
            if node:
                self.name_at[node] = max(self.name_at[node], names[row])
        self.found_as = name_at[last_nodes]

    cdef inline Edge* slot(self, int32_t node, uint64_t piece) noexcept nogil:
        cdef size_t at = home_of(piece + node, self.mask)
        while self.edges[at].after and (
            self.edges[at].piece != piece or self.edges[at].before != node
        ):
            at = (at + 1) & self.mask
        return &self.edges[at]

    cdef inline int32_t follow(self, int32_t node, const uint64_t* keys,
                               int64_t count) noexcept nogil:
        """Return the node that some pieces lead to, or 0."""
        cdef int64_t at
        for at in range(count):
            node = self.slot(node, keys[at]).after
            if node == 0:
                break
        return node

    def find(self, const int32_t[::1] ids, const int64_t[::1] sentences,
             const uint64_t[::1] keys, const int64_t[:, ::1] bounds):
        """Return a row of first word, end and name for every match, overlapping or not.

        In its spelling s, the word type t has the pieces `keys[bounds[s, t]:bounds[s, t + 1]]`.
        """
        cdef Py_ssize_t spellings = bounds.shape[0], types = bounds.shape[1] - 1
        cdef Py_ssize_t s, t, sentence, first, end, i, count, reached, found = 0
        cdef int32_t node
        cdef int32_t[:, ::1] first_nodes = np.empty((types, spellings), np.int32)
        # The nodes that the words so far lead to. No node is reached in two ways.
        cdef int32_t[:, ::1] walks = np.empty((2, self.name_at.shape[0]), np.int32)
        cdef int32_t* nodes = &walks[0, 0]
        cdef int32_t* next_nodes = &walks[1, 0]
        matches_array = np.empty((ids.shape[0] // 4 + 1, 3), np.int64)
        cdef int64_t[:, ::1] matches = matches_array
        with nogil:
            for t in range(types):
                for s in range(spellings):
                    first_nodes[t, s] = self.follow(
                        0, &keys[bounds[s, t]], bounds[s, t + 1] - bounds[s, t])
            for sentence in range(sentences.shape[0] - 1):
                for first in range(sentences[sentence], sentences[sentence + 1]):
                    count = 0
                    for s in range(spellings):
                        if first_nodes[ids[first], s]:
                            nodes[count] = first_nodes[ids[first], s]
                            count += 1
                    end = first + 1
                    while count:
                        for i in range(count):
                            if self.name_at[nodes[i]] < 0:
                                continue
                            if found == matches.shape[0]:
                                with gil:
                                    matches_array = np.resize(matches_array, (2 * found, 3))
                                    matches = matches_array
                            matches[found, 0], matches[found, 1] = first, end
                            matches[found, 2] = self.name_at[nodes[i]]
                            found += 1
                        if end == sentences[sentence + 1]:
                            break
                        t, reached = ids[end], 0
                        for i in range(count):
                            for s in range(spellings):
                                node = self.follow(
                                    nodes[i], &keys[bounds[s, t]], bounds[s, t + 1] - bounds[s, t])
                                if node:
                                    next_nodes[reached] = node
                                    reached += 1
                        nodes, next_nodes, count = next_nodes, nodes, reached
                        end += 1
        return matches_array[:found]


def claim_words(const int64_t[::1] firsts, const int64_t[::1] ends, const int64_t[::1] order,
                Py_ssize_t size):
    """Give each span, in `order`, its words if they are all free. Return each word's span or -1."""
    owners_array = np.full(size, -1, np.int32)
    cdef int32_t[::1] owners = owners_array
    cdef Py_ssize_t i, span, word
    for span in range(firsts.shape[0]):
        if not 0 <= firsts[span] < ends[span] <= size:
            raise ValueError("a span lies outside the words")
    with nogil:
        for i in range(order.shape[0]):
            span = order[i]
            for word in range(firsts[span], ends[span]):
                if owners[word] >= 0:
                    break
            else:
                for word in range(firsts[span], ends[span]):
                    owners[word] = span
    return owners_array
