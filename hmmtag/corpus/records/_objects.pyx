"""Split JSON Lines into the keys and values of each object, without the GIL.

Values are checked but not parsed, so they can be written out again exactly as they came. The
functions that pass over a piece of JSON return its end, or NULL if it is not valid. The zero byte
that ends the text is valid nowhere, and so stops them all.
"""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memchr, memcmp, strlen, strncmp

from hmmtag.corpus.packed._packed cimport Packed, encode_character, end_string, put, reserve

import numpy as np

from hmmtag.support import limits

ctypedef const unsigned char* Text

cdef bint IS_ORDINARY[256]  # inside a string
for _byte in range(256):
    IS_ORDINARY[_byte] = _byte >= 32 and _byte not in b'"\\'


def scan(bytes data not None, int64_t line):
    """Read the objects of UTF-8 text that starts on `line`. Lines end in LF, and may be blank.

    Return the distinct keys as JSON, the number of each member's key among those, each member's
    value as JSON, the bounds of each object's members, and each object's line. Last comes the line
    that holds no object, at which reading stopped, or 0.
    """
    cdef Packed keys = Packed(), values = Packed()
    cdef Text at = data
    cdef Text end = at + len(data)
    cdef Py_ssize_t count = 0, most = len(data) // 2 + 1
    cdef int depth = limits.MAX_JSON_DEPTH
    bounds_array, lines_array = np.empty(most + 1, np.int64), np.empty(most, np.int64)
    cdef int64_t[::1] bounds = bounds_array, lines = lines_array
    bounds[0] = 0
    with nogil:
        reserve(values, end - at)
        while at < end:
            at = after_blanks(at)
            if at[0] == c"{":
                at = read_object(at, keys, values, depth)
                if at == NULL:
                    break
                at = after_blanks(at)
                if at < end and at[0] != c"\n":
                    at = NULL
                    break
                lines[count] = line
                count += 1
                bounds[count] = values.count
            elif at < end and at[0] != c"\n":
                at = NULL
                break
            at += 1
            line += 1
    values.finished()
    distinct, key_ids = number_keys(keys.finished(), bounds[: count + 1])
    found = distinct, key_ids, values, bounds_array[: count + 1].copy(), lines_array[:count].copy()
    return *found, line if at == NULL else 0


cdef tuple number_keys(Packed keys, const int64_t[::1] bounds):
    cdef dict numbers = {}
    cdef Py_ssize_t i, member, above
    ids_array = np.empty(bounds[bounds.shape[0] - 1], np.int32)
    cdef int32_t[::1] ids = ids_array
    for i in range(bounds.shape[0] - 1):
        for member in range(bounds[i], bounds[i + 1]):
            # Most objects have the keys of the one before, in the same order.
            above = member - (bounds[i] - bounds[i - 1]) if i else member
            if above < member and are_equal(keys, above, member):
                ids[member] = ids[above]
            else:
                ids[member] = numbers.setdefault(keys[member], len(numbers))
    return list(numbers), ids_array


cdef inline bint are_equal(Packed strings, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    cdef int64_t length = strings.bounds[i + 1] - strings.bounds[i]
    if length != strings.bounds[j + 1] - strings.bounds[j]:
        return False
    return memcmp(strings.data + strings.bounds[i], strings.data + strings.bounds[j], length) == 0


cdef Text read_object(Text at, Packed keys, Packed values, int depth) noexcept nogil:
    """Pass over an object, and keep its members unless `keys` is None."""
    cdef Text key
    cdef Text key_end
    cdef Text value
    at = after_spaces(at + 1)
    if at[0] == c"}":
        return at + 1
    while at[0] == c'"':
        key, key_end = at, after_string(at)
        if key_end == NULL:
            return NULL
        at = after_spaces(key_end)
        if at[0] != c":":
            return NULL
        value = after_spaces(at + 1)
        at = after_value(value, depth - 1)
        if at == NULL:
            return NULL
        if keys is not None:
            put(keys, <const char*>key, key_end - key)
            end_string(keys)
            put(values, <const char*>value, at - value)
            end_string(values)
        at = after_spaces(at)
        if at[0] != c",":
            return at + 1 if at[0] == c"}" else NULL
        at = after_spaces(at + 1)
    return NULL


cdef Text after_value(Text at, int depth) noexcept nogil:
    if at[0] == c'"':
        return after_string(at)
    if at[0] == c"{":
        return read_object(at, None, None, depth) if depth > 0 else NULL
    if at[0] == c"[":
        return after_array(at, depth) if depth > 0 else NULL
    if at[0] == c"t":
        return after_word(at, b"true")
    if at[0] == c"f":
        return after_word(at, b"false")
    if at[0] == c"n":
        return after_word(at, b"null")
    if at[0] == c"N":  # NaN and Infinity are not JSON, but Python writes them.
        return after_word(at, b"NaN")
    return after_number(at)


cdef Text after_array(Text at, int depth) noexcept nogil:
    at = after_spaces(at + 1)
    if at[0] == c"]":
        return at + 1
    while True:
        at = after_value(at, depth - 1)
        if at == NULL:
            return NULL
        at = after_spaces(at)
        if at[0] != c",":
            return at + 1 if at[0] == c"]" else NULL
        at = after_spaces(at + 1)


cdef inline Text after_string(Text at) noexcept nogil:
    at += 1
    while True:
        while IS_ORDINARY[at[0]]:
            at += 1
        if at[0] == c'"':
            return at + 1
        if at[0] != c"\\":
            return NULL
        if at[1] in b'"\\/bfnrt':
            at += 2
        elif at[1] == c"u" and hexadecimal(at + 2) >= 0:
            at += 6
        else:
            return NULL


cdef Text after_number(Text at) noexcept nogil:
    if at[0] == c"-":
        at += 1
    if at[0] == c"I":
        return after_word(at, b"Infinity")
    at = at + 1 if at[0] == c"0" else after_digits(at)
    if at != NULL and at[0] == c".":
        at = after_digits(at + 1)
    if at != NULL and at[0] in b"eE":
        at = after_digits(at + 2 if at[1] in b"+-" else at + 1)
    return at


cdef inline Text after_digits(Text at) noexcept nogil:
    if not c"0" <= at[0] <= c"9":
        return NULL
    while c"0" <= at[0] <= c"9":
        at += 1
    return at


cdef inline Text after_word(Text at, const char* word) noexcept nogil:
    return at + strlen(word) if strncmp(<const char*>at, word, strlen(word)) == 0 else NULL


cdef inline Text after_spaces(Text at) noexcept nogil:
    while at[0] == c" " or at[0] == c"\t":
        at += 1
    return at


cdef inline Text after_blanks(Text at) noexcept nogil:
    while at[0] in b" \t\v\f\x1a":  # DOS ends a file with Ctrl-Z.
        at += 1
    return at


cdef inline int hexadecimal(Text at) noexcept nogil:
    """Return the value of four hexadecimal digits, or -1."""
    cdef int i, value = 0
    for i in range(4):
        if c"0" <= at[i] <= c"9":
            value = 16 * value + at[i] - c"0"
        elif c"a" <= at[i] | 32 <= c"f":
            value = 16 * value + (at[i] | 32) - c"a" + 10
        else:
            return -1
    return value


def first_nested(Packed values not None, const int32_t[::1] positions):
    """Return the first i for which values[positions[i]] is a list or an object, or else -1."""
    cdef Py_ssize_t i
    for i in range(positions.shape[0]):
        if 0 <= positions[i] < values.count and values.data[values.bounds[positions[i]]] in b"[{":
            return i
    return -1


def as_text(Packed values not None):
    """Turn values from `scan` into text: a string is decoded, and null and NaN are empty.

    Anything else stays as the file has it.
    """
    cdef Packed out = Packed()
    cdef Text value
    cdef Py_ssize_t i, length
    with nogil:
        reserve(out, values.size)
        for i in range(values.count):
            value = <Text>values.data + values.bounds[i]
            length = values.bounds[i + 1] - values.bounds[i]
            if length >= 2 and value[0] == c'"':
                put_decoded(out, value + 1, value + length - 1)
            elif length and value[0] not in b"nN":
                put(out, <const char*>value, length)
            end_string(out)
    return out.finished()


cdef void put_decoded(Packed out, Text at, Text end) noexcept nogil:
    cdef Text escape
    cdef int code, low
    while at < end:
        escape = <Text>memchr(at, c"\\", end - at)
        if escape == NULL:
            put(out, <const char*>at, end - at)
            return
        put(out, <const char*>at, escape - at)
        if escape[1] != c"u":
            code, at = escaped_character(escape[1]), escape + 2
        else:
            code, at = hexadecimal(escape + 2), escape + 6
            if 0xD800 <= code <= 0xDBFF and end - at >= 6 and at[0] == c"\\" and at[1] == c"u":
                low = hexadecimal(at + 2)
                if 0xDC00 <= low <= 0xDFFF:
                    code, at = 0x10000 + (code - 0xD800) * 0x400 + (low - 0xDC00), at + 6
        if reserve(out, 4):
            out.size = encode_character(out.data + out.size, code) - out.data


cdef inline int escaped_character(unsigned char letter) noexcept nogil:
    if letter == c"n":
        return c"\n"
    if letter == c"t":
        return c"\t"
    if letter == c"r":
        return c"\r"
    if letter == c"b":
        return c"\b"
    if letter == c"f":
        return c"\f"
    return letter
