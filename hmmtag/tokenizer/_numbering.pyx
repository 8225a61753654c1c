"""Number the words that a scan found, and make a string only for each distinct one."""

from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp

from hmmtag.support._keys cimport home_of, is_exact, key_of_bytes
from hmmtag.tokenizer._chunk cimport Source, read, source_of


cdef struct Slot:  # of the table of word types
    uint64_t key  # as `key_of_word` gives it
    Py_ssize_t start  # of the word's first occurrence
    int32_t length
    int32_t number  # from 1, and 0 in a free slot


cdef inline uint64_t key_of_word(Source source, Py_ssize_t start, Py_ssize_t length) noexcept nogil:
    """One wide character makes a whole string wide. Its short ASCII words still get exact keys."""
    cdef uint64_t key = 0
    cdef uint32_t all_bits = 0
    cdef Py_ssize_t i
    if source.width > 1 and length <= 8:
        for i in range(start, start + length):
            key = key << 7 | <uint32_t>read(source, i)
            all_bits |= <uint32_t>read(source, i)
        if all_bits < 128:
            return key | 1ULL << 62
    return key_of_bytes(<const uint8_t*>source.data + start * source.width, length * source.width)


cdef list number_words(str text, Spans spans, int32_t* ids):
    """Give equal words one number, in order of appearance. Return the distinct words."""
    cdef Source source = source_of(text)
    cdef size_t mask = 63
    while mask < <size_t>min(spans.lines[spans.line_count] // 4, 65535):
        mask = 2 * mask + 1
    cdef Slot* slots = <Slot*>calloc(mask + 1, sizeof(Slot))
    cdef Py_ssize_t line, i, start, length, width = source.width, count = 0
    cdef const uint8_t* data = <const uint8_t*>source.data
    cdef uint64_t key
    cdef size_t at
    with nogil:
        for line in range(spans.line_count):
            for i in range(spans.lines[line], spans.lines[line + 1]):
                if slots == NULL:
                    break
                start = spans.line_starts[line] + spans.starts[i]
                length = spans.ends[i] - spans.starts[i]
                key = key_of_word(source, start, length)
                at = home_of(key, mask)
                while slots[at].number and not (
                    slots[at].key == key
                    and slots[at].length == length
                    and (is_exact(key) or not memcmp(
                        data + start * width, data + slots[at].start * width, length * width
                    ))
                ):
                    at = (at + 1) & mask
                if slots[at].number == 0:
                    count += 1
                    slots[at] = Slot(key, start, length, count)
                ids[i] = slots[at].number - 1
                if <size_t>(2 * count) > mask:
                    slots = doubled(slots, mask)
                    mask = 2 * mask + 1
    if slots == NULL:
        raise MemoryError
    cdef list types
    try:
        types = [None] * count
        for at in range(mask + 1):
            if slots[at].number:
                i, start = slots[at].number - 1, slots[at].start
                types[i] = PyUnicode_Substring(text, start, start + slots[at].length)
    finally:
        free(slots)
    return types


cdef Slot* doubled(Slot* old, size_t old_mask) noexcept nogil:
    """Move a table into one of twice the size. Return NULL if there is no memory for that."""
    cdef size_t i, at, mask = 2 * old_mask + 1
    cdef Slot* new = <Slot*>calloc(mask + 1, sizeof(Slot))
    for i in range(old_mask + 1):
        if new != NULL and old[i].number:
            at = home_of(old[i].key, mask)
            while new[at].number:
                at = (at + 1) & mask
            new[at] = old[i]
    free(old)
    return new
