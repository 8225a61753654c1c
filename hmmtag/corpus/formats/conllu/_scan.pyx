"""The token lines of CoNLL-U, without a Python object for each field that is not wanted."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport memchr, memcmp

from hmmtag.corpus.sentence import Multiword


cdef inline str field(const char* start, const char* end):
    while start < end and start[0] == c" ":
        start += 1
    while start < end and (end - 1)[0] == c" ":
        end -= 1
    return PyUnicode_DecodeUTF8(start, end - start, NULL)


cdef inline bint lacks_any(const char** starts, Py_ssize_t* columns, Py_ssize_t picks) noexcept:
    """Say whether one of the wanted fields is empty."""
    cdef const char* at
    cdef Py_ssize_t i
    for i in range(picks):
        at = starts[columns[i]]
        while at < starts[columns[i] + 1] - 1 and at[0] == c" ":
            at += 1
        if at >= starts[columns[i] + 1] - 1:
            return True
    return False


cdef inline const char* skip_digits(const char* at) noexcept:
    while c"0" <= at[0] <= c"9":
        at += 1
    return at


cdef Py_ssize_t number_at(const char* at) noexcept:
    """Read the digits at `at`. A number too large to be a token's is cut short."""
    cdef Py_ssize_t number = 0
    while c"0" <= at[0] <= c"9" and number < 100_000_000:
        number = 10 * number + at[0] - c"0"
        at += 1
    return number


cdef bint says_no_space(const char* start, const char* end) noexcept:
    while end - start >= 13:
        if start[0] == c"S" and memcmp(start, b"SpaceAfter=No", 13) == 0:
            return True
        start += 1
    return False


cdef int space_length(const char* at) noexcept:
    """Return the bytes in the UTF-8 space at `at`: plain, no-break or typographic. Otherwise 0."""
    cdef const unsigned char* text = <const unsigned char*>at
    if text[0] == 0xE2 and text[1] == 0x80 and (text[2] <= 0x8A or text[2] == 0xAF):
        return 3
    if text[0] == 0xE3 and text[1] == 0x80 and text[2] == 0x80:
        return 3
    if text[0] == 0xC2 and text[1] == 0xA0:
        return 2
    return 1 if text[0] <= 32 else 0


cdef class Scanner:
    """Reads one file, a block of lines at a time, into a BatchBuilder."""

    cdef object builder
    cdef object reject  # is called with each broken line and its number
    cdef Py_ssize_t width, misc  # `misc` is -1 where there is no such field
    cdef bint has_spacing
    cdef bytes text  # the sentence's `# text`, while it agrees with the tokens
    cdef Py_ssize_t text_at  # where the next token should stand in it
    cdef str multiword  # the form of the multiword token that is being read
    cdef Py_ssize_t multiword_size, words_left
    cdef bint multiword_no_space

    def __init__(self, builder, reject, Py_ssize_t width, Py_ssize_t misc, bint has_spacing):
        if not 0 < width <= 64 or misc >= width:
            raise ValueError("fields out of range")
        self.builder, self.width, self.misc, self.has_spacing = builder, width, misc, has_spacing
        self.reject = reject

    def scan(self, bytes data, Py_ssize_t line, list wanted, list cells):
        """Append field wanted[i] of each token to cells[i], and note its line and sentence.

        `data` is whole lines, and `line` the number of the first.
        """
        cdef const char* start = data
        cdef const char* stop = start + len(data)
        cdef const char* starts[65]
        cdef const char* end
        cdef const char* newline
        cdef const char* at
        cdef Py_ssize_t i, fields, picks = len(wanted), width = self.width
        cdef Py_ssize_t[65] columns
        cdef list lines = self.builder.lines
        cdef bytearray flags = self.builder.no_space_after
        cdef str cell
        if not 0 < picks <= 65 or len(cells) != picks or not all([0 <= c < width for c in wanted]):
            raise ValueError("fields out of range")
        for i in range(picks):
            columns[i] = wanted[i]
        while (newline := <const char*>memchr(start, c"\n", stop - start)) != NULL:
            end = newline
            while end > start and <unsigned char>(end - 1)[0] <= 32:
                end -= 1
            while start < end and start[0] == c" ":
                start += 1
            if start == end:
                self.builder.end_sentence(line)
                self.text, self.words_left = None, 0
            elif start[0] == c"#":
                self.read_comment(start + 1, end)
            else:
                starts[0], fields, at = start, 1, start
                while at < end and fields <= width:
                    starts[fields] = at + 1  # Kept only after a tab; a branch here costs double.
                    fields += at[0] == c"\t"
                    at += 1
                starts[width] = end + 1
                at = skip_digits(start)
                if at == start:
                    self.reject(start[: end - start], line)
                elif at[0] in b"-." and skip_digits(at + 1) != at + 1:  # A range, or an empty node.
                    if self.has_spacing and at[0] == c"-" and fields == width:
                        self.multiword = field(starts[columns[0]], starts[columns[0] + 1] - 1)
                        self.multiword_size = number_at(at + 1) - number_at(start) + 1
                        self.words_left = self.multiword_size
                        self.multiword_no_space = self.has_no_space(starts, columns[0])
                elif at[0] not in b"\t " or fields != width or lacks_any(starts, columns, picks):
                    self.reject(start[: end - start], line)
                else:
                    if at == start + 1 and start[0] == c"1":
                        self.end_open_sentence(lines)
                    for i in range(picks):
                        cell = field(starts[columns[i]], starts[columns[i] + 1] - 1)
                        (<list>cells[i]).append(cell)
                    lines.append(line)
                    if self.words_left > 0:
                        flags.append(self.step_in_multiword(len(lines)))
                    elif self.has_spacing:
                        flags.append(self.has_no_space(starts, columns[0]))
            start = newline + 1
            line += 1

    cdef end_open_sentence(self, list lines):
        """Token 1 starts a sentence, even where no blank line came before it."""
        cdef list bounds = self.builder.bounds
        if len(lines) > bounds[len(bounds) - 1]:
            self.builder.end_sentence(lines[len(lines) - 1])
            if self.words_left < self.multiword_size:  # A range does not cross sentences.
                self.words_left = 0

    cdef read_comment(self, const char* at, const char* end):
        while at < end and at[0] == c" ":
            at += 1
        if end - at >= 6 and memcmp(at, b"newdoc", 6) == 0:
            self.builder.start_document()
        if not self.has_spacing or end - at < 5 or memcmp(at, b"text", 4) != 0:
            return
        at += 4
        while at < end and at[0] == c" ":
            at += 1
        if at < end and at[0] == c"=":
            self.text, self.text_at = (at + 1)[: end - at - 1], 0

    cdef bint has_no_space(self, const char** starts, Py_ssize_t form) except -1:
        """Say whether the next token touches this one, by MISC or by the sentence's text."""
        cdef const char* text
        cdef Py_ssize_t at, size, length = starts[form + 1] - 1 - starts[form]
        cdef bint touches = False
        if self.text is not None:
            text, size, at = self.text, len(self.text), self.text_at
            while at < size and space_length(text + at):
                at += space_length(text + at)
            if length <= size - at and memcmp(text + at, starts[form], length) == 0:
                self.text_at = at = at + length
                touches = at < size and not space_length(text + at)
            else:
                self.text = None
        if touches or self.misc < 0:
            return touches
        return says_no_space(starts[self.misc], starts[self.misc + 1] - 1)

    cdef bint step_in_multiword(self, Py_ssize_t words) except -1:
        """Note one word of a multiword token, and say whether no space follows that word."""
        self.words_left -= 1
        if self.words_left:
            return True
        token = Multiword(words - self.multiword_size, words, self.multiword)
        self.builder.multiwords.append(token)
        return self.multiword_no_space
