"""Make strings safe to write into JSON, into the cells of a table, or on a single line."""

from libc.string cimport memcpy

from hmmtag.corpus.packed._packed cimport Packed, end_string, put, put_byte, reserve

ctypedef const unsigned char* Text

cdef const char* HEX_DIGITS = b"0123456789abcdef"


def json_strings(Packed strings not None):
    """Return each string as JSON writes it, in quotes."""
    cdef Packed out = Packed()
    cdef Text data = <Text>strings.data
    cdef Py_ssize_t i
    with nogil:
        reserve(out, strings.size + 2 * strings.count)
        for i in range(strings.count):
            put_json_string(out, data + strings.bounds[i], data + strings.bounds[i + 1])
            end_string(out)
    return out.finished()


def table_cells(Packed strings not None, str separator):
    """Return each string as a cell of CSV or TSV: quoted if need be, and never a formula."""
    cdef Packed out = Packed()
    cdef Text data = <Text>strings.data
    cdef unsigned char separator_byte = ord(separator)
    cdef Py_ssize_t i
    with nogil:
        reserve(out, strings.size)
        for i in range(strings.count):
            put_cell(out, data + strings.bounds[i], data + strings.bounds[i + 1], separator_byte)
            end_string(out)
    return out.finished()


def single_lines(Packed strings not None):
    """Return the strings with a space in place of all that `str.splitlines` takes for a break."""
    cdef Packed out = Packed()
    cdef Text data = <Text>strings.data
    cdef Py_ssize_t i
    with nogil:
        reserve(out, strings.size)
        for i in range(strings.count):
            put_single_line(out, data + strings.bounds[i], data + strings.bounds[i + 1])
            end_string(out)
    return out.finished()


cdef inline bint is_printable_ascii(Text text, Text end) noexcept nogil:
    cdef Py_ssize_t i
    cdef unsigned char highest = 0
    for i in range(end - text):  # Without an early exit, the compiler vectorises this.
        highest = max(highest, <unsigned char>(text[i] - 32))
    return highest < 96


cdef inline unsigned int unicode_line_break(Text text, Text end) noexcept nogil:
    """Return U+0085, U+2028 or U+2029 if the text starts with it, and otherwise 0."""
    if text[0] == 0xC2 and end - text >= 2 and text[1] == 0x85:
        return 0x85
    if text[0] == 0xE2 and end - text >= 3 and text[1] == 0x80 and text[2] in (0xA8, 0xA9):
        return 0x2028 + (text[2] - 0xA8)
    return 0


cdef void put_single_line(Packed out, Text text, Text end) noexcept nogil:
    cdef unsigned int code
    if is_printable_ascii(text, end):
        put(out, <const char*>text, end - text)
        return
    if not reserve(out, end - text):
        return
    cdef char* cursor = out.data + out.size
    while text < end:
        code = unicode_line_break(text, end)
        cursor[0] = text[0]
        if code or 10 <= text[0] <= 13 or 28 <= text[0] <= 30:
            cursor[0] = c" "
        cursor += 1
        text += utf8_length(code)
    out.size = cursor - out.data


cdef inline int utf8_length(unsigned int code) noexcept nogil:
    if code < 0x80:
        return 1
    return 2 if code < 0x800 else 3


cdef inline bint is_plain_in_json(Text text, Text end) noexcept nogil:
    cdef Py_ssize_t i
    cdef unsigned char is_special = False
    for i in range(end - text):
        is_special |= (text[i] == c'"') | (text[i] == c"\\")
    return not is_special and is_printable_ascii(text, end)


cdef void put_json_string(Packed out, Text text, Text end) noexcept nogil:
    cdef unsigned char byte
    cdef unsigned int code
    if not reserve(out, 6 * (end - text) + 2):
        return
    cdef char* cursor = out.data + out.size
    cursor[0] = c'"'
    cursor += 1
    if end - text >= 16 and is_plain_in_json(text, end):  # The test pays only for a long string.
        memcpy(cursor, text, end - text)
        cursor += end - text
        text = end
    while text < end:
        byte = text[0]
        if c"#" <= byte < 0x80 and byte != c"\\":
            cursor[0] = byte
            cursor += 1
            text += 1
            continue
        # Many readers of lines take the Unicode breaks for line ends, so those are escaped too.
        code = unicode_line_break(text, end)
        if code:
            cursor = write_escape(cursor, code)
        elif byte < 32 or byte == c'"' or byte == c"\\":
            cursor = write_escape(cursor, byte)
        else:
            cursor[0] = byte
            cursor += 1
        text += utf8_length(code)
    cursor[0] = c'"'
    out.size = cursor + 1 - out.data


cdef char* write_escape(char* cursor, unsigned int code) noexcept nogil:
    cdef int place
    cursor[0] = c"\\"
    if code == c'"' or code == c"\\":
        cursor[1] = code
    elif code in (8, 9, 10, 12, 13):
        cursor[1] = (<const char*>b"btn fr")[code - 8]
    else:
        cursor[1] = c"u"
        for place in range(4):
            cursor[2 + place] = HEX_DIGITS[code >> (12 - 4 * place) & 15]
        return cursor + 6
    return cursor + 2


cdef void put_cell(Packed out, Text text, Text end, unsigned char separator) noexcept nogil:
    cdef Py_ssize_t i, length = end - text
    cdef bint needs_quotes = False
    for i in range(length):
        # LibreOffice splits at commas, semicolons and tabs together, and runs what follows one.
        if text[i] == separator or text[i] in b'"\r\n,;\t':
            needs_quotes = True
            break
    if needs_quotes:
        put_byte(out, c'"')
    if looks_like_formula(text, end) and not is_plain_number(text, end):
        put_byte(out, c"'")
    if not needs_quotes:
        put(out, <const char*>text, length)
        return
    for i in range(length):
        put_byte(out, text[i])
        if text[i] == c'"':
            put_byte(out, c'"')
    put_byte(out, c'"')


cdef inline bint looks_like_formula(Text text, Text end) noexcept nogil:
    """Say whether a spreadsheet might run this cell.

    Leading spaces are passed over, since some spreadsheets trim them. So are apostrophes: a cell
    that already looks guarded gets one more, and taking one off always restores the original.
    """
    while text < end and text[0] in b" '":
        text += 1
    if text == end:
        return False
    if text[0] in b"=+-@\t\r\n":
        return True
    # The same four signs in full width, which East Asian spreadsheets accept.
    return (
        end - text >= 3
        and text[0] == 0xEF
        and text[1] == 0xBC
        and text[2] in (0x9D, 0x8B, 0x8D, 0xA0)
    )


cdef bint is_plain_number(Text text, Text end) noexcept nogil:
    """Accept numbers such as -5, +1,200.50, -.5 and -1e-3."""
    cdef Text start
    while text < end and text[0] == c" ":
        text += 1
    if text < end and text[0] in b"+-":
        text += 1
    start = text
    text = after_digits(text, end)
    while end - text >= 2 and text[0] in b".," and c"0" <= text[1] <= c"9":
        text = after_digits(text + 1, end)
    if text == start:
        return False
    if end - text >= 2 and text[0] in b"eE":
        start = text + 2 if text[1] in b"+-" else text + 1
        text = after_digits(start, end)
        if text == start:
            return False
    return text == end


cdef inline Text after_digits(Text text, Text end) noexcept nogil:
    while text < end and c"0" <= text[0] <= c"9":
        text += 1
    return text
