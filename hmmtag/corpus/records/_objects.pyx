"""Split JSON Lines or a JSON array into the keys and values of each object, without the GIL.

Values are checked but not parsed, so they can be written out again exactly as they came. The
functions that pass over a piece of JSON return its end, or NULL if it is not valid. The zero byte
that ends the text is valid nowhere, and so stops them all.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memchr, memcmp, strlen, strncmp

from hmmtag.corpus.packed._packed cimport (
    Packed, encode_character, end_string, put, put_byte, reserve,
)

from collections import namedtuple

import numpy as np

from hmmtag.support import limits

ctypedef const unsigned char* Text

cdef bint IS_ORDINARY[256]  # inside a string
for _byte in range(256):
    IS_ORDINARY[_byte] = _byte >= 32 and _byte not in b'"\\'


ScannedObjects = namedtuple("ScannedObjects", "keys key_ids values starts bounds lines")

cpdef enum Expected:  # what may come next in a file that is an array of objects
    ARRAY
    FIRST_OBJECT  # or the end of the array
    COMMA  # or the end of the array
    OBJECT


@cython.final
cdef class Members:
    """The keys and values of the objects that have been read from so many bytes."""

    cdef Packed keys, values
    cdef Text origin  # from which `starts` count
    cdef int64_t[::1] starts, bounds, lines
    cdef Py_ssize_t count  # of objects

    def __cinit__(self, Py_ssize_t size):
        self.keys, self.values = Packed(), Packed()
        self.starts = np.empty(size // 4 + 1, np.int64)
        self.bounds = np.empty(size // 2 + 2, np.int64)
        self.lines = np.empty(size // 2 + 1, np.int64)
        self.bounds[0] = 0
        reserve(self.values, size)

    cdef inline void end_object(self, int64_t line) noexcept nogil:
        self.lines[self.count] = line
        self.count += 1
        self.bounds[self.count] = self.values.count

    cdef finished(self):
        """Return the whole objects, without the members of one that was given up."""
        cdef Py_ssize_t members = self.bounds[self.count]
        self.values.finished()
        self.values.count, self.values.size = members, self.values.bounds[members]
        keys, key_ids = number_keys(self.keys.finished(), self.bounds[: self.count + 1])
        starts, bounds = np.array(self.starts[:members]), np.array(self.bounds[: self.count + 1])
        lines = np.array(self.lines[: self.count])
        return ScannedObjects(keys, key_ids, self.values, starts, bounds, lines)


def scan(bytes data not None, int64_t line):
    """Read JSON Lines in UTF-8 that start on `line`. Lines end in LF, and may be blank.

    Return the objects, and the line that holds no object, at which reading stopped, or 0.
    """
    cdef Members members = Members(len(data))
    cdef Text at = data
    cdef Text end = at + len(data)
    cdef Text start
    cdef int depth = limits.MAX_JSON_DEPTH
    members.origin = at
    with nogil:
        while at < end:
            start = at = after_blanks(at)
            if at[0] == c"{":
                at = read_object(at, members, depth)
                if at == NULL:
                    break
                at = after_blanks(at)
                if (at < end and at[0] != c"\n") or memchr(start, c"\n", at - start) != NULL:
                    at = NULL
                    break
                members.end_object(line)
            elif at < end and at[0] != c"\n":
                at = NULL
                break
            at += 1
            line += 1
    return members.finished(), line if at == NULL else 0


def scan_array(bytes data not None, int64_t line, Expected expected):
    """Read as much as is valid of a piece of an array of objects, or of several such arrays.

    Return the objects, the number of bytes read, the line reached, and what is then expected.
    """
    cdef Members members = Members(len(data))
    cdef Text done = data
    cdef Text start
    cdef Text after
    cdef int depth = limits.MAX_JSON_DEPTH
    members.origin = done
    with nogil:
        while True:
            start = after_gap(done)
            after = start + 1
            if start[0] == c"{" and (expected == FIRST_OBJECT or expected == OBJECT):
                after = read_object(start, members, depth)
                if after == NULL:
                    break
                members.end_object(line + count_lines(done, start))
                expected = COMMA
            elif start[0] == c"," and expected == COMMA:
                expected = OBJECT
            elif start[0] == c"]" and (expected == FIRST_OBJECT or expected == COMMA):
                expected = ARRAY
            elif start[0] == c"[" and expected == ARRAY:
                expected = FIRST_OBJECT
            else:
                break
            line += count_lines(done, after)
            done = after
    return members.finished(), done - members.origin, line, expected


def scan_members(Packed values not None, const int64_t[::1] positions):
    """Read some values of an earlier scan, all of them objects. Starts count from each one's {."""
    cdef Py_ssize_t i, size = 0
    cdef int depth = limits.MAX_JSON_DEPTH
    for i in range(positions.shape[0]):
        if not 0 <= positions[i] < values.count or values.data[values.bounds[positions[i]]] != c"{":
            raise ValueError("a value is no object")
        size += values.bounds[positions[i] + 1] - values.bounds[positions[i]]
    cdef Members members = Members(size)
    with nogil:
        for i in range(positions.shape[0]):
            members.origin = <Text>values.data + values.bounds[positions[i]]
            read_object(members.origin, members, depth)
            members.end_object(0)
    return members.finished()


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


cdef Text read_object(Text at, Members members, int depth) noexcept nogil:
    """Pass over an object, and keep its members unless `members` is None."""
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
        if members is not None:
            members.starts[members.values.count] = value - members.origin
            put(members.keys, <const char*>key, key_end - key)
            end_string(members.keys)
            put(members.values, <const char*>value, at - value)
            end_string(members.values)
        at = after_spaces(at)
        if at[0] != c",":
            return at + 1 if at[0] == c"}" else NULL
        at = after_spaces(at + 1)
    return NULL


cdef Text after_value(Text at, int depth) noexcept nogil:
    if at[0] == c'"':
        return after_string(at)
    if at[0] == c"{":
        return read_object(at, None, depth) if depth > 0 else NULL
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
    while at[0] in b" \t\n\r":
        at += 1
    return at


cdef inline Text after_blanks(Text at) noexcept nogil:
    while at[0] in b" \t\v\f\x1a":  # DOS ends a file with Ctrl-Z.
        at += 1
    return at


cdef inline Text after_gap(Text at) noexcept nogil:
    """Pass over white space between the objects of an array, and over byte-order marks."""
    while True:
        if at[0] in b" \t\n\r\v\f\x1a":
            at += 1
        elif at[0] == 0xEF and at[1] == 0xBB and at[2] == 0xBF:
            at += 3
        else:
            return at


cdef inline Py_ssize_t count_lines(Text at, Text end) noexcept nogil:
    """Count each LF, CRLF, CR CR LF and lone CR."""
    cdef Py_ssize_t lines = 0
    while at < end:
        if at[0] == c"\n":
            lines += 1
        elif at[0] == c"\r" and at[1] != c"\n" and not (at[1] == c"\r" and at[2] == c"\n"):
            lines += 1
        at += 1
    return lines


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


def first_bytes(Packed values not None):
    """Return the first byte of each value, which shows its type."""
    result = np.empty(values.count, np.uint8)
    cdef uint8_t[::1] out = result
    cdef Py_ssize_t i
    for i in range(values.count):
        out[i] = values.data[values.bounds[i]]
    return result


def on_one_line(Packed values not None):
    """Take the line breaks and the indentation out of lists and objects. No string has any."""
    cdef Packed out = Packed()
    cdef Text at
    cdef Text end
    cdef Py_ssize_t i
    with nogil:
        reserve(out, values.size)
        for i in range(values.count):
            at = <Text>values.data + values.bounds[i]
            end = <Text>values.data + values.bounds[i + 1]
            if at[0] not in b"[{":
                put(out, <const char*>at, end - at)
                at = end
            while at < end:
                if at[0] in b"\r\n":
                    if (at - 1)[0] == c",":
                        put_byte(out, c" ")
                    at = after_spaces(at)
                else:
                    put_byte(out, at[0])
                    at += 1
            end_string(out)
    return out.finished()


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
