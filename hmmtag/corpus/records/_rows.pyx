"""Split CSV and TSV into rows and cells, without the GIL.

Cells are quoted as in RFC 4180. Many files of tab-separated values do not quote at all, and people
type commas and quotes by hand, so a quote that opens no proper cell is an ordinary character.
"""

from libc.stdint cimport int64_t
from libc.string cimport memchr, memcmp

from hmmtag.corpus.packed._packed cimport Packed, end_string, put, put_byte, reserve

from collections import namedtuple

import numpy as np

ScannedRows = namedtuple(
    "ScannedRows", "cells bounds lines starts rest rest_line is_unclosed doubtful_line"
)

cdef enum:
    DOUBTFUL_BYTES = 1 << 20  # How far to look for the end of a quote that is probably just text.

cdef enum Outcome:
    READ
    UNQUOTED  # The cell is to be read again, with its quote as an ordinary character.
    UNFINISHED  # The text ends inside quotes, and more will come.
    UNCLOSED  # A quote is never properly closed.


cdef struct Scanner:
    const char* at
    const char* end  # A zero byte stands there.
    const char* origin
    int64_t* starts  # of each cell or its opening quote, from `origin`
    char separator
    Py_ssize_t width  # the cells of a full row, or 0 if that is not known
    int64_t line
    int64_t doubtful_line
    bint is_last
    bint skips_spaces
    bint ends_cell[256]


def scan(bytes data not None, str separator, Packed header not None, int64_t line, bint is_last):
    """Read the rows of UTF-8 text that starts on `line`. Without a separator, a row is one cell.

    A separator such as ", " takes the spaces after it.
    Empty rows and copies of the header are left out, and so are empty cells beyond the header's.
    _rows.pyi describes the result.
    """
    cdef Packed cells = Packed()
    cdef Scanner scanner
    cdef const char* start = data
    cdef Py_ssize_t rows = 0, first_cell, most_rows = count_line_ends(start, len(data)) + 1
    cdef const char* row_start
    cdef Outcome outcome = READ
    bounds_array, lines_array = np.zeros(most_rows + 1, np.int64), np.empty(most_rows, np.int64)
    cdef int64_t[::1] bounds = bounds_array, lines = lines_array
    cdef int64_t[::1] starts = np.empty(len(data) + 2, np.int64)  # Little of it is touched.
    scanner.origin, scanner.starts = start, &starts[0]
    scanner.at, scanner.end = start, start + len(data)
    scanner.separator = ord(separator[0]) if separator else 0
    scanner.skips_spaces = separator.endswith(" ")
    scanner.width, scanner.line, scanner.is_last = header.count, line, is_last
    scanner.doubtful_line = 0
    for byte in range(256):
        scanner.ends_cell[byte] = byte in (0, 10, 13, scanner.separator)
    with nogil:
        reserve(cells, scanner.end - start)
        while scanner.at < scanner.end and not cells.out_of_memory:
            row_start, first_cell, lines[rows] = scanner.at, cells.count, scanner.line
            outcome = read_row(&scanner, cells)
            if outcome != READ:
                scanner.at, scanner.line = row_start, lines[rows]
                drop_cells(cells, first_cell)
                break
            if is_empty(cells, first_cell, row_start) or is_copy(header, cells, first_cell):
                drop_cells(cells, first_cell)
                continue
            while scanner.width and cells.count - first_cell > scanner.width:
                if not is_blank(cells, cells.count - 1):
                    break
                drop_cells(cells, cells.count - 1)
            rows += 1
            bounds[rows] = cells.count
    rest = data[scanner.at - start :]
    return ScannedRows(
        cells.finished(),
        bounds_array[: rows + 1],
        lines_array[:rows],
        np.array(starts[: cells.count]),
        rest,
        scanner.line,
        outcome == UNCLOSED,
        scanner.doubtful_line,
    )


cdef Py_ssize_t count_line_ends(const char* text, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(size):
        if text[i] == c"\n" or text[i] == c"\r":
            count += 1
    return count


cdef Outcome read_row(Scanner* scanner, Packed cells) noexcept nogil:
    cdef Py_ssize_t first_cell = cells.count
    cdef const char* at
    cdef Outcome outcome
    # Files that were joined have byte-order marks inside.
    while scanner.end - scanner.at >= 3 and memcmp(scanner.at, b"\xef\xbb\xbf", 3) == 0:
        scanner.at += 3
    while True:
        at = after_spaces(scanner.at)
        outcome = UNQUOTED
        if at[0] == c'"':
            outcome = read_quoted(scanner, at + 1, cells, cells.count - first_cell)
        if outcome == UNQUOTED:
            if scanner.skips_spaces and cells.count > first_cell:
                scanner.at = at
            at = scanner.at
            scanner.at = cell_end(scanner, at)
            put(cells, at, scanner.at - at)
        elif outcome != READ:
            return outcome
        scanner.starts[cells.count] = at - scanner.origin
        end_string(cells)
        if scanner.at == scanner.end or scanner.at[0] != scanner.separator:
            break
        scanner.at += 1
    if scanner.at < scanner.end:
        scanner.at = after_line_end(scanner.at)
    scanner.line += 1
    return READ


cdef Outcome read_quoted(
    Scanner* scanner, const char* start, Packed cells, Py_ssize_t column
) noexcept nogil:
    """Read the cell whose opening quote is just before `start`."""
    cdef bint is_tsv = scanner.separator == c"\t"
    cdef const char* close = closing_quote(start, scanner.end)
    cdef const char* stop = scanner.end if close == NULL else close
    cdef Py_ssize_t line_ends = count_lines(start, stop)
    cdef bint is_doubtful = line_ends and spans_full_rows(scanner, start, column)
    if close == NULL and not scanner.is_last:
        if is_tsv and is_doubtful and stop - start > DOUBTFUL_BYTES:
            return UNQUOTED
        return UNFINISHED
    if close == NULL or not scanner.ends_cell[<unsigned char>after_spaces(close + 1)[0]]:
        # "Yes," she said. With commas, a quote that runs past its line is a damaged file.
        if is_tsv or scanner.separator == 0 or (close != NULL and not line_ends):
            return UNQUOTED
        return UNCLOSED
    while True:
        stop = <const char*>memchr(start, c'"', close + 1 - start)
        put(cells, start, stop - start)
        if stop == close:
            break
        put_byte(cells, c'"')
        start = stop + 2
    scanner.at = after_spaces(close + 1)
    if is_doubtful and not scanner.doubtful_line:
        scanner.doubtful_line = scanner.line
    scanner.line += line_ends
    return READ


cdef const char* closing_quote(const char* at, const char* end) noexcept nogil:
    """Return the first quote that is not doubled, or NULL."""
    while True:
        at = <const char*>memchr(at, c'"', end - at)
        if at == NULL or at[1] != c'"':
            return at
        at += 2


cdef bint spans_full_rows(Scanner* scanner, const char* at, Py_ssize_t column) noexcept nogil:
    """Say whether this line and the next are each a full row if quotes mean nothing."""
    cdef int line
    # In prose a space follows each comma, and in a row it does not.
    cdef bint space_means_prose = scanner.separator != c"\t" and not scanner.skips_spaces
    if scanner.width < 2:
        return False
    for line in range(2):
        if at == scanner.end:
            return False
        at = cell_end(scanner, at)
        while at < scanner.end and at[0] == scanner.separator:
            if line == 1 and space_means_prose and column == 0 and at[1] in b" \r\n":
                return False
            at = cell_end(scanner, at + 1)
            column += 1
        if column + 1 != scanner.width:
            return False
        if at < scanner.end:
            at = after_line_end(at)
        column = 0
    return True


cdef inline const char* cell_end(Scanner* scanner, const char* at) noexcept nogil:
    while not scanner.ends_cell[<unsigned char>at[0]]:
        at += 1
    return at


cdef inline const char* after_spaces(const char* at) noexcept nogil:
    while at[0] == c" ":
        at += 1
    return at


cdef inline const char* after_line_end(const char* at) noexcept nogil:
    """Pass LF, CRLF or CR, or the CR CR LF that Windows makes of CRLF in text mode."""
    if at[0] == c"\r" and at[1] == c"\n":
        return at + 2
    if at[0] == c"\r" and at[1] == c"\r" and at[2] == c"\n":
        return at + 3
    return at + 1


cdef inline Py_ssize_t count_lines(const char* at, const char* end) noexcept nogil:
    cdef Py_ssize_t lines = 0
    if not count_line_ends(at, end - at):  # This is the usual case, and is quick to see.
        return 0
    while at < end:
        if at[0] == c"\n" or at[0] == c"\r":
            at = after_line_end(at)
            lines += 1
        else:
            at += 1
    return lines


cdef inline void drop_cells(Packed cells, Py_ssize_t first) noexcept nogil:
    cells.count = first
    cells.size = cells.bounds[first]


cdef inline bint is_blank(Packed cells, Py_ssize_t cell) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(cells.bounds[cell], cells.bounds[cell + 1]):
        if cells.data[at] not in b" \t\x1a":  # DOS ends a file with Ctrl-Z.
            return False
    return True


cdef inline bint is_empty(Packed cells, Py_ssize_t first, const char* row) noexcept nogil:
    cdef Py_ssize_t cell
    if cells.count == first + 1 and row[0] == c'"':  # A table of one column writes "" for no text.
        return False
    for cell in range(first, cells.count):
        if not is_blank(cells, cell):
            return False
    return True


cdef inline bint is_copy(Packed header, Packed cells, Py_ssize_t first) noexcept nogil:
    """Say whether a row repeats the header, as it does where files were joined."""
    cdef Py_ssize_t column
    cdef int64_t start = cells.bounds[first]
    if header.count < 2 or cells.count - first < header.count:
        return False
    for column in range(1, header.count + 1):
        if cells.bounds[first + column] - start != header.bounds[column]:
            return False
    return cells.size - start == header.size and not memcmp(
        cells.data + start, header.data, header.size
    )
