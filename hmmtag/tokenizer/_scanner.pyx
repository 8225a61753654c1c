"""Walk through lines of raw text, and note where each word and each sentence ends."""

cimport cython
from cpython.bytearray cimport PyByteArray_FromStringAndSize, PyByteArray_Resize
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from hmmtag.tokenizer._chunk cimport (
    AT_SENTENCE_END, BEFORE_LOWER, CUT, CUT_IN_TOKEN, LOWER, PADDING, SPACE, SPARE, UPPER, Chunk,
    Glyph, Lookup, Source, HashTable, is_alphanumeric, is_letter, kind_of, letters, load, mixed,
    read, source_of, word_key,
)
from hmmtag.tokenizer._cuts cimport cut_chunk
from hmmtag.tokenizer._numbering cimport Spans, number_words
from hmmtag.tokenizer._stops cimport (
    CAPITAL, FOOTNOTE, INITIAL, LINE_END, LOWER_CASE, NO_STOP, NUMBER, OPENER, SMILE, STOP, TRAILER,
    WEAK_STOP, closing_of, context_of, ends_sentence, is_smile, is_stop, list_number,
    open_footnote, opening_of,
)
from hmmtag.tokenizer._words cimport FUSED, LETTERED, is_title, lists_with

import numpy as np

from hmmtag.errors import CorpusError
from hmmtag.tokenizer import english

cdef enum:
    LONGEST_CHUNK = 1048576  # glyphs. A longer one is read in pieces, to bound the memory.
    LONGEST_SENTENCE = 100000  # words. Text without stops is ended there, for the same reason.
    GLIMPSE = 40  # glyphs that are read of a neighbouring chunk
    LONGEST_FOOTNOTE = 32  # characters
    WIDE_GAP = 3  # spaces. Two are often a slip of the thumb.

cdef enum:  # bits that describe a word
    JOINED = 1  # to the word before, in a multiword token
    ENDS_SENTENCE = 2

cdef HashTable no_openers = HashTable({})

# By first and last letter, a bit for the length of each fused word. It spares most words a look-up.
cdef uint32_t[26][26] fused_lengths
for pair in english.FUSED:
    places = [ord(letter) - ord("a") for letter in pair.replace("+", "")]
    fused_lengths[places[0]][places[len(places) - 1]] |= 1 << len(places)


cdef struct Sentence:  # what is known of the sentence that is being read
    Py_ssize_t first_word
    bint has_text  # a letter or a digit
    bint after_stop  # Only trailers have come since a stop.
    Py_ssize_t footnote_end  # of a footnote with spaces in it that follows a stop


cdef inline bytearray allocate(Py_ssize_t size):
    """The system gives memory only to the pages that are written, so a generous size is cheap."""
    return PyByteArray_FromStringAndSize(NULL, size)


cdef as_array(bytearray memory, Py_ssize_t size, dtype):
    PyByteArray_Resize(memory, size)
    return np.frombuffer(memory, dtype)


cdef Py_ssize_t count_line_feeds(Source source) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(source.size):
        if read(source, i) == "\n":
            count += 1
    return count


@cython.final
cdef class Scan:
    """The words of a text. `weights` and `openers` are the tables of a corpus's conventions.

    In text that `is_wrapped`, a wide gap may be an indent or padding, and so ends no sentence.
    """

    cdef str text
    cdef Source source
    cdef const Lookup* weights
    cdef Lookup openers
    cdef Chunk chunk, neighbour
    cdef Sentence sentence
    cdef int last_list_number
    cdef bint is_wrapped
    cdef Py_ssize_t word_count, sentence_count, line_count
    cdef bytearray start_memory, end_memory, flag_memory, line_memory, line_start_memory
    cdef int32_t* starts  # of each word, from the start of its line
    cdef int32_t* ends
    cdef uint8_t* flags
    cdef int64_t* lines  # the first word of each line
    cdef int64_t* line_starts  # and its first character

    def __cinit__(self, str text not None, HashTable weights=None, HashTable openers=None,
                  bint is_wrapped=False):
        cdef Glyph glimpse[GLIMPSE + SPARE]
        self.text, self.source = text, source_of(text)
        self.is_wrapped = is_wrapped
        self.weights = NULL if weights is None else &weights.lookup
        self.openers = no_openers.lookup if openers is None else openers.lookup
        cdef Py_ssize_t size = self.source.size, lines = count_line_feeds(self.source) + 2
        self.start_memory, self.end_memory = allocate(4 * size), allocate(4 * size)
        self.flag_memory = allocate(size)
        self.line_memory, self.line_start_memory = allocate(8 * lines), allocate(8 * lines)
        self.starts = <int32_t*><char*>self.start_memory
        self.ends = <int32_t*><char*>self.end_memory
        self.flags = <uint8_t*><char*>self.flag_memory
        self.lines = <int64_t*><char*>self.line_memory
        self.line_starts = <int64_t*><char*>self.line_start_memory
        self.chunk.capacity = min(3 * size, LONGEST_CHUNK)
        cdef bytearray glyphs = allocate((self.chunk.capacity + SPARE) * sizeof(Glyph))
        self.chunk.glyphs = <Glyph*><char*>glyphs + PADDING
        self.neighbour = Chunk(&glimpse[PADDING], 0, GLIMPSE)
        if size < 2000:  # To hand over the GIL would cost more than the work.
            self.read_lines()
        else:
            with nogil:
                self.read_lines()

    cdef int read_lines(self) except -1 nogil:
        cdef Source source = self.source
        cdef Py_ssize_t at = 0, end
        cdef Py_UCS4 character
        cdef bint splits_commas = self.weights == NULL  # A corpus may have taught otherwise.
        self.lines[0] = self.line_starts[0] = 0
        while at < source.size:
            character = read(source, at)
            if character == " ":
                at += 1
                if at < source.size and read(source, at) == " ":
                    at = self.read_gap(at)
            elif character == "\n":
                at += 1
                self.end_line(at)
            elif (end := plain_word_end(source, at, splits_commas)) > at:
                self.add_word(at, end, 0)
                self.sentence.has_text = True
                at = end
                if at < source.size and read(source, at) == ",":
                    self.add_word(at, at + 1, 0)
                    at += 1
            elif kind_of(character) == SPACE:
                at = self.read_gap(at)
            else:
                at = self.read_chunk(at)
        if at > self.line_starts[self.line_count]:
            self.end_line(at)
        return 0

    cdef inline void add_word(self, Py_ssize_t start, Py_ssize_t end, int flags) noexcept nogil:
        cdef Py_ssize_t line_start = self.line_starts[self.line_count]
        if self.word_count - self.sentence.first_word >= LONGEST_SENTENCE and flags != JOINED:
            self.end_sentence()
        self.starts[self.word_count] = start - line_start
        self.ends[self.word_count] = end - line_start
        self.flags[self.word_count] = flags
        self.word_count += 1

    cdef void end_sentence(self) noexcept nogil:
        if self.word_count > self.sentence.first_word:
            self.flags[self.word_count - 1] |= ENDS_SENTENCE
            self.sentence_count += 1
        self.sentence = Sentence(self.word_count, False, False, 0)

    cdef int end_line(self, Py_ssize_t next_start) except -1 nogil:
        if next_start - self.line_starts[self.line_count] > INT32_MAX:
            with gil:
                raise CorpusError("a line has over 2 billion characters", "break it into lines.")
        self.end_sentence()
        self.last_list_number = 0
        self.line_count += 1
        self.lines[self.line_count] = self.word_count
        self.line_starts[self.line_count] = next_start
        return 0

    cdef Py_ssize_t read_gap(self, Py_ssize_t at) except -1 nogil:
        """Pass over white space, and return its end. A wide gap parts the cells of a table."""
        cdef Py_ssize_t width = at > 0 and read(self.source, at - 1) == " "
        cdef Py_UCS4 character
        while at < self.source.size:
            character = read(self.source, at)
            if character == "\n" or kind_of(character) != SPACE:
                break
            width += WIDE_GAP if character in "\t\u2001\u2003" else 1  # a tab, or an em's width
            at += 1
        if width >= WIDE_GAP and not self.is_wrapped and self.gap_ends_sentence(at):
            self.end_sentence()
        return at

    cdef bint gap_ends_sentence(self, Py_ssize_t gap_end) except -1 nogil:
        """Say whether a name could otherwise run from the last word across a wide gap."""
        if not self.load_last_word() or not is_letter(self.neighbour.glyphs):
            return False
        cdef const Glyph* word = self.neighbour.glyphs
        cdef Py_ssize_t length = letters(word)
        cdef bint is_lower = word.kind == LOWER
        if word[length].plain == "." and length + 1 == self.neighbour.size:
            if length == 1 or is_title(word, length):  # an initial, a list's letter, or "Dr."
                return False
        cdef int opening = self.next_opening(gap_end)
        if opening == LOWER_CASE:  # Only text without capitals starts a cell so.
            return is_lower and not self.opens_with_capital()
        return opening in (CAPITAL, OPENER, NUMBER)

    cdef bint opens_with_capital(self) except -1 nogil:
        start = self.line_starts[self.line_count] + self.starts[self.sentence.first_word]
        load(&self.neighbour, self.source, start)
        return self.neighbour.glyphs.kind == UPPER

    cdef Py_ssize_t read_chunk(self, Py_ssize_t start) except -1 nogil:
        """Add the words of the chunk at `start`, and perhaps end the sentence. Return its end."""
        cdef Chunk* chunk = &self.chunk
        cdef Py_ssize_t i, end = load(chunk, self.source, start)
        cdef bint has_stop = False, has_text = False, is_end = False
        cdef int opening, context
        if chunk.size == 0:
            return end
        for i in range(chunk.size):
            has_stop |= is_stop(chunk.glyphs[i].plain)
            has_text |= is_alphanumeric(chunk.glyphs + i)
        cdef bint is_after_stop = self.sentence.after_stop or start < self.sentence.footnote_end
        if has_stop or is_after_stop or is_smile(chunk):
            opening = self.next_opening(end)
            context = context_of(opening)
            closing = closing_of(cut_chunk(chunk, context, self.weights))
            closing = self.closing_in_context(closing, opening, start, end, has_text)
            is_end = ends_sentence(closing, opening)
            self.sentence.after_stop = opening == TRAILER and closing in (STOP, WEAK_STOP, FOOTNOTE)
            if is_end and context != AT_SENTENCE_END:
                cut_chunk(chunk, AT_SENTENCE_END, self.weights)
        else:
            cut_chunk(chunk, BEFORE_LOWER, self.weights)
        self.sentence.has_text |= has_text
        self.add_chunk(start)
        if is_end:
            self.end_sentence()
        return end

    cdef void add_chunk(self, Py_ssize_t start) noexcept nogil:
        cdef const Glyph* glyphs = self.chunk.glyphs
        cdef Py_ssize_t i, first = 0
        for i in range(1, self.chunk.size + 1):
            # The letters of a ligature have one start, and cannot be parted.
            if glyphs[i].cut >= CUT and glyphs[i].start > glyphs[i - 1].start:
                flags = JOINED if first > 0 and glyphs[first].cut == CUT_IN_TOKEN else 0
                self.add_word(start + glyphs[first].start, start + glyphs[i].start, flags)
                first = i

    cdef int next_opening(self, Py_ssize_t at) except -1 nogil:
        """Say how the next visible chunk of the line opens."""
        while at < self.source.size and read(self.source, at) != "\n":
            if kind_of(read(self.source, at)) == SPACE:
                at += 1
                continue
            at = load(&self.neighbour, self.source, at)
            if self.neighbour.size:
                return opening_of(&self.neighbour, self.openers)
        return LINE_END

    cdef int closing_in_context(
        self, int closing, int opening, Py_ssize_t start, Py_ssize_t end, bint has_text
    ) except -1 nogil:
        """Correct how the chunk closes by what came before it."""
        cdef Glyph* bracket = open_footnote(&self.chunk)
        if start < self.sentence.footnote_end:
            return FOOTNOTE if self.chunk.glyphs[self.chunk.size - 1].plain == "]" else NO_STOP
        if bracket != NULL:
            self.sentence.footnote_end = self.footnote_end(end)
            return NO_STOP
        if self.sentence.after_stop:  # A trailer takes over the stop before it: ". . ."
            closing = WEAK_STOP
        if not (has_text or self.sentence.has_text):  # An ellipsis may open a sentence.
            return NO_STOP
        if closing == NO_STOP:
            return SMILE if is_smile(&self.chunk) else NO_STOP
        if self.is_list_marker(opening):
            return NO_STOP
        if closing == INITIAL and opening == CAPITAL and self.load_last_word():
            if lists_with(word_key(self.neighbour.glyphs, self.neighbour.size)) & LETTERED:
                return STOP
        return closing

    cdef Py_ssize_t footnote_end(self, Py_ssize_t start) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(start, min(start + LONGEST_FOOTNOTE, self.source.size)):
            if read(self.source, i) in "]\n":
                return i + 1 if read(self.source, i) == "]" else 0
        return 0

    cdef bint is_list_marker(self, int opening) except -1 nogil:
        """Say whether the chunk numbers an item: first in a sentence, after a colon, or in turn."""
        cdef int number = list_number(&self.chunk)
        if number < 0:
            return False
        cdef bint is_marker = not self.sentence.has_text
        if not is_marker and number == 1 and self.load_last_word():
            is_marker = self.neighbour.glyphs.plain == ":"
        if not is_marker and self.last_list_number and number == self.last_list_number + 1:
            is_marker = opening != OPENER
        if is_marker:
            self.last_list_number = number
        return is_marker

    cdef bint load_last_word(self) except -1 nogil:
        """Read the sentence's last word so far into `neighbour`, if it has one."""
        if self.word_count == self.sentence.first_word:
            return False
        start = self.line_starts[self.line_count] + self.starts[self.word_count - 1]
        load(&self.neighbour, self.source, start)
        return True

    def sentences(self):
        """Return a list of words for each sentence."""
        cdef list sentences = [], words = []
        cdef Py_ssize_t line, i, start
        for line in range(self.line_count):
            start = self.line_starts[line]
            for i in range(self.lines[line], self.lines[line + 1]):
                words.append(
                    PyUnicode_Substring(self.text, start + self.starts[i], start + self.ends[i])
                )
                if self.flags[i] & ENDS_SENTENCE:
                    sentences.append(words)
                    words = []
        return sentences

    def take_arrays(self):
        """Return the word types, ids, sentence bounds, line bounds, starts, ends and `joined`.

        The arrays take over this object's memory, and leave it empty.
        """
        cdef Py_ssize_t i, sentence = 0, count = self.word_count
        cdef bytearray id_memory = allocate(4 * count)
        cdef bytearray bound_memory = allocate(8 * (self.sentence_count + 1))
        cdef int64_t* bounds = <int64_t*><char*>bound_memory
        cdef Spans spans = Spans(
            self.starts, self.ends, self.lines, self.line_starts, self.line_count
        )
        types = number_words(self.text, spans, <int32_t*><char*>id_memory)
        bounds[0] = 0
        for i in range(count):
            if self.flags[i] & ENDS_SENTENCE:
                sentence += 1
                bounds[sentence] = i + 1
            self.flags[i] &= JOINED
        lines = self.line_count + 1
        self.word_count = self.sentence_count = self.line_count = 0
        return (
            types,
            np.frombuffer(id_memory, np.int32),
            np.frombuffer(bound_memory, np.int64),
            as_array(self.line_memory, 8 * lines, np.int64),
            as_array(self.start_memory, 4 * count, np.int32),
            as_array(self.end_memory, 4 * count, np.int32),
            as_array(self.flag_memory, count, np.bool_),
        )


cdef inline Py_ssize_t plain_word_end(Source source, Py_ssize_t start,
                                      bint allows_comma) noexcept nogil:
    """Return the end of a chunk of ASCII letters that is one word, as most are, or else `start`.

    With `allows_comma`, the chunk may go on with a comma.
    """
    cdef Py_ssize_t after, end = start
    cdef uint64_t key = 0
    while end < source.size:
        if place_in_alphabet(read(source, end)) >= 26:
            after = end
            if allows_comma and end + 1 < source.size and read(source, end) == ",":
                after = end + 1
            if read(source, after) not in " \n":
                return start
            break
        end += 1
    if end == start or end - start >= 32:
        return end
    cdef uint32_t first = place_in_alphabet(read(source, start))
    cdef uint32_t last = place_in_alphabet(read(source, end - 1))
    if not fused_lengths[first][last] >> (end - start) & 1:
        return end
    for after in range(start, end):
        key = mixed(key, <uint32_t>read(source, after) | 32)
    return start if lists_with(key) & FUSED else end


cdef inline uint32_t place_in_alphabet(Py_UCS4 character) noexcept nogil:
    """Return 26 or more for what is not an ASCII letter."""
    return (<uint32_t>character | 32) - c"a"
