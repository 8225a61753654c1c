"""Text to lines, word numbers and offsets, without a Python object for each token."""

from cpython.unicode cimport PyUnicode_DecodeUTF8, PyUnicode_FindChar
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcmp, memcpy

import numpy as np

cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    Py_UCS4 PyUnicode_READ(int kind, const void* data, Py_ssize_t at) nogil
    void PyUnicode_WRITE(int kind, void* data, Py_ssize_t at, Py_UCS4 character)
    object PyUnicode_FromKindAndData(int kind, const void* data, Py_ssize_t size)


cdef extern from *:
    """
    /* Return the length of a word that ends within these 8 bytes, and put its bytes in `key`.
       It ends at the first byte up to 32. Return 8 if none is found, or if this cannot tell. */
    static inline int hmmtag_short_word(const unsigned char *text, uint64_t *key) {
    #if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
        uint64_t bytes, ends;
        int length;
        memcpy(&bytes, text, 8);
        ends = (bytes - 0x2121212121212121ULL) & ~bytes & 0x8080808080808080ULL;
        if (!ends) return 8;
        length = __builtin_ctzll(ends) / 8;
        *key = __builtin_bswap64(bytes) >> 8 >> (56 - 8 * length);
        return length;
    #else
        return 8;
    #endif
    }
    """
    int short_word "hmmtag_short_word" (const unsigned char* text, uint64_t* key) noexcept nogil


cdef struct Slot:
    uint64_t key  # a word of up to 7 bytes itself, else its hash with the top bit set
    uint32_t length  # 0 in a free slot
    int32_t number


def intern(list items):
    """Return the distinct items in order of appearance, and each item's place among them."""
    cdef dict numbers = {}
    cdef Py_ssize_t i
    ids = np.empty(len(items), np.int32)
    cdef int32_t[::1] out = ids
    for i in range(len(items)):
        number = numbers.get(items[i])
        if number is None:
            number = numbers[items[i]] = len(numbers)
        out[i] = number
    return list(numbers), ids


cdef inline bint is_space(unsigned char byte) noexcept nogil:
    return byte <= 32 and (byte == 32 or 9 <= byte <= 13)


cdef Py_ssize_t count_lines(bytes data):
    """Count the line feeds. The compiler vectorises this loop, so it beats bytes.count."""
    cdef const unsigned char* text = data
    cdef Py_ssize_t i, size = len(data), lines = 0
    with nogil:
        for i in range(size):
            if text[i] == 10:
                lines += 1
    return lines


cdef inline size_t home(uint64_t key, int bits) noexcept nogil:
    return (key * 0x9E3779B97F4A7C15ULL) >> (64 - bits)


cdef Slot* grown(Slot* old, int bits) noexcept nogil:
    """Move a table of 2**bits slots into one of twice the size."""
    cdef size_t i, at, mask = (<size_t>2 << bits) - 1
    cdef Slot* new = <Slot*>calloc(mask + 1, sizeof(Slot))
    if new != NULL:
        for i in range(<size_t>1 << bits):
            if old[i].length:
                at = home(old[i].key, bits + 1)
                while new[at].length:
                    at = (at + 1) & mask
                new[at] = old[i]
    free(old)
    return new


def split(bytes data):
    """Return the word types of UTF-8 text, each token's type, and the bounds of the lines."""
    cdef const unsigned char* text = data
    cdef Py_ssize_t size = len(data), i = 0, start, length, tokens = 0, lines = 0, types = 0
    cdef int bits = 8 if size < 2**18 else 15
    cdef uint64_t key
    cdef size_t at
    ids_array = np.empty(size // 2 + 1, np.int32)
    bounds_array = np.zeros(count_lines(data) + 2, np.int64)
    cdef int32_t[::1] ids = ids_array
    cdef int64_t[::1] bounds = bounds_array
    cdef int64_t[:, ::1] spans = np.empty((size // 2 + 1, 2), np.int64)  # of each type
    cdef Slot* table = <Slot*>calloc(1 << bits, sizeof(Slot))
    with nogil:
        while i < size and table != NULL:
            if is_space(text[i]):
                if text[i] == 10:
                    lines += 1
                    bounds[lines] = tokens
                i += 1
                continue
            start = i
            key = 0
            if i + 8 <= size:  # Reading a byte at a time would mispredict at the end of each word.
                length = short_word(text + i, &key)
                i += length if length < 8 else 0
            while i < size and not is_space(text[i]):
                key = (key << 8 | text[i]) ^ (key >> 56) * 0x100000001B3ULL
                i += 1
            length = i - start
            if length > 7:
                key |= 1ULL << 63
            at = home(key, bits)
            while table[at].length and not (
                table[at].key == key
                and table[at].length == length
                and (length <= 7
                     or memcmp(text + start, text + spans[table[at].number, 0], length) == 0)
            ):
                at = (at + 1) & ((<size_t>1 << bits) - 1)
            if table[at].length:
                ids[tokens] = table[at].number
            else:
                table[at] = Slot(key, length, types)
                spans[types, 0], spans[types, 1] = start, length
                ids[tokens] = types
                types += 1
                if 2 * types > <Py_ssize_t>1 << bits:
                    table = grown(table, bits)
                    bits += 1
            tokens += 1
            i += text[i] == 32  # Bytes end in a zero, so this may look past the last.
    if table == NULL:
        raise MemoryError
    free(table)
    if size and text[size - 1] != 10:
        lines += 1
        bounds[lines] = tokens
    words = [
        PyUnicode_DecodeUTF8(<const char*>text + spans[i, 0], spans[i, 1], NULL)
        for i in range(types)
    ]
    return words, ids_array[:tokens].copy(), bounds_array[: lines + 1]


def with_line_feeds(str text not None):
    """Turn each CRLF, CR CR LF or lone CR into LF."""
    cdef int kind = PyUnicode_KIND(text)
    cdef const char* data = <const char*>PyUnicode_DATA(text)
    cdef Py_ssize_t size = len(text), done = 0, written = 0, at
    cdef char* out = <char*>malloc(size * kind + 1)  # The kind is the bytes of a character.
    if out == NULL:
        raise MemoryError
    try:
        while done < size:
            at = PyUnicode_FindChar(text, 13, done, size, 1)
            if at < 0:
                at = size
            memcpy(out + written * kind, data + done * kind, (at - done) * kind)
            written += at - done
            if at == size:
                break
            PyUnicode_WRITE(kind, out, written, 10)
            written += 1
            done = at + 1
            # A string ends in a zero, so it is safe to look one character further.
            if PyUnicode_READ(kind, data, done) == 10:
                done += 1
            elif PyUnicode_READ(kind, data, done) == 13:
                if PyUnicode_READ(kind, data, done + 1) == 10:
                    done += 2
        return PyUnicode_FromKindAndData(kind, out, written)
    finally:
        free(out)


def line_starts(str text not None):
    """Return where each line starts, and last the end of the text, which ends in a line feed."""
    cdef Py_ssize_t at = 0, size = len(text), lines = 0
    starts_array = np.zeros(1024, np.int64)
    cdef int64_t[::1] starts = starts_array
    while at < size:
        at = PyUnicode_FindChar(text, 10, at, size, 1) + 1
        if at == 0:
            raise ValueError("the text must end in a line feed")
        lines += 1
        if lines == starts.shape[0]:
            starts = starts_array = np.resize(starts_array, 2 * lines)
        starts[lines] = at
    return starts_array[: lines + 1]


def offsets(str text not None, const int64_t[::1] bounds):
    """Return the start and end of each token that `split` finds, in characters.

    They count from the last of `bounds` that lies at or before the token.
    """
    cdef int kind = PyUnicode_KIND(text)
    cdef const void* data = PyUnicode_DATA(text)
    cdef Py_ssize_t part, at, count = 0
    cdef Py_UCS4 character
    cdef bint inside, was_inside = False
    for part in range(bounds.shape[0] - 1):
        if not 0 <= bounds[part] <= bounds[part + 1] <= len(text):
            raise ValueError("the bounds lie outside the text")
    starts_array = np.empty(len(text) // 2 + 1, np.int32)
    ends_array = np.empty(len(text) // 2 + 1, np.int32)
    cdef int32_t[::1] starts = starts_array, ends = ends_array
    with nogil:
        for part in range(bounds.shape[0] - 1):
            for at in range(bounds[part], bounds[part + 1]):
                character = PyUnicode_READ(kind, data, at)
                inside = character > 32 or not is_space(<unsigned char>character)
                if inside and not was_inside:
                    starts[count] = at - bounds[part]
                elif was_inside and not inside:
                    ends[count] = at - bounds[part]
                    count += 1
                was_inside = inside
    return starts_array[:count], ends_array[:count]
