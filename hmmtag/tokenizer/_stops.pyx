"""Whether a sentence ends between two chunks, from how the one closes and the other opens."""

from hmmtag.tokenizer._chunk cimport (
    AT_SENTENCE_END, BEFORE_CAPITAL, BEFORE_DIGIT, BEFORE_LOWER, CUT, DIGIT, LOWER, NOTHING,
    PICTURE, UPPER, HashTable, digits, find, is_alphanumeric, is_letter, letters, load_string,
    word_key,
)
from hmmtag.tokenizer._words cimport (
    ABBREVIATIONS, BEFORE_NUMBERS, SENTENCE_OPENERS, emoticon, is_title, lists_with,
)

cdef enum:
    LONGEST_FOOTNOTE = 16  # in glyphs between its brackets

cdef HashTable no_openers = HashTable({})


cdef bint ends_sentence(int closing, int opening) noexcept nogil:
    if opening == LINE_END:
        return True
    if closing == STOP:
        return opening in (LOWER_CASE, NUMBER, CAPITAL, OPENER)
    if closing == FOOTNOTE:
        return opening in (NUMBER, CAPITAL, OPENER)
    if closing == WEAK_STOP:
        return opening in (CAPITAL, OPENER)
    return closing in (SMILE, INITIAL, ABBREVIATION) and opening == OPENER


cdef inline bint is_closer(Py_UCS4 character) noexcept nogil:
    return character in "\"'”»›)]}*_」』†‡"


cdef inline bint is_superscript(Py_UCS4 character) noexcept nogil:
    return character in "⁰¹²³⁴⁵⁶⁷⁸⁹"


cdef inline Glyph* start_of_word(const Glyph* at) noexcept nogil:
    while at.cut < CUT:
        at -= 1
    return <Glyph*>at


cdef Glyph* bracket_before(const Glyph* at) noexcept nogil:
    """Return the [ of a footnote that holds this glyph, or NULL."""
    cdef Py_ssize_t i = 0
    while i <= LONGEST_FOOTNOTE and at[-i].kind != NOTHING and not is_stop(at[-i].plain):
        if at[-i].plain in "[]":
            return <Glyph*>(at - i) if at[-i].plain == "[" else NULL
        i += 1
    return NULL


cdef inline bint is_bare_footnote(const Glyph* at) noexcept nogil:
    """Say whether this is a footnote's number that has lost its raised type, as in "fell.12"."""
    if not ((at - 1).plain == "." and (at - 1).cut >= CUT and 1 <= digits(at) <= 3):
        return False
    if is_alphanumeric(at + digits(at)):
        return False
    return (at - 2).kind == LOWER and (at - 3).kind == LOWER


cdef const Glyph* start_of_numbers(const Glyph* last) noexcept nogil:
    """Return the start of a list of numbers such as 1,4-6, given its last digit."""
    cdef const Glyph* at = last
    while last - at < LONGEST_FOOTNOTE:
        if (at - 1).kind == DIGIT:
            at -= 1
        elif (at - 1).plain in ",-–" and (at - 2).kind == DIGIT:
            at -= 2
        else:
            break
    return at


cdef inline bint is_reference(const Glyph* start, const Glyph* end) noexcept nogil:
    """Say whether some numbers are the 12 of "fell.(12)", or the pages of "fell.[3]:45"."""
    if (start - 1).plain == "(":
        return end.plain == ")" and is_stop((start - 2).plain)
    return (start - 1).plain == ":" and (start - 2).plain == "]"


cdef Glyph* stop_before(const Glyph* end) noexcept nogil:
    """Return the stop that only quotes, brackets, footnotes and smiles part from `end`, or NULL."""
    cdef const Glyph* at = end - 1
    cdef const Glyph* start
    while at.kind != NOTHING and not is_stop(at.plain):
        start = start_of_word(at)
        if at.plain == "]" and bracket_before(at - 1) != NULL:
            at = bracket_before(at - 1) - 1
        elif is_closer(at.plain) or at.plain in "“«‹" or at.kind == PICTURE:
            at = start - 1
        elif is_superscript(start.plain) or emoticon(start) == at + 1 - start:
            at = start - 1
        elif at.kind != DIGIT:
            return NULL
        else:
            start = start_of_numbers(at)
            if not is_reference(start, at + 1):
                return <Glyph*>start - 1 if at + 1 == end and is_bare_footnote(start) else NULL
            at = start - 2
    return NULL if at.kind == NOTHING else <Glyph*>at


cdef Glyph* last_stop(const Chunk* chunk) noexcept nogil:
    """Return the stop that a chunk closes with, or NULL. Its cuts must be set."""
    return stop_before(chunk.glyphs + chunk.size)


cdef Glyph* open_footnote(const Chunk* chunk) noexcept nogil:
    """Return the [ of a footnote that follows a stop and goes on, as in "1902.[citation"."""
    cdef Glyph* bracket = bracket_before(chunk.glyphs + chunk.size - 1)
    return bracket if bracket != NULL and stop_before(bracket) != NULL else NULL


cdef bint needs_number(const Glyph* stop) noexcept nogil:
    """Say whether the word before a stop is an abbreviation only before a number, as "no." is."""
    cdef const Glyph* word = start_of_word(stop)
    if stop - word == 1 and word.kind == UPPER:
        return False
    return lists_with(word_key(word, stop - word)) & BEFORE_NUMBERS


cdef int closing_of_lone_stop(const Glyph* stop) noexcept nogil:
    """Some corpora cut the stop off "Mr." and "Nov.", and it still ends no sentence."""
    if stop.plain != "." or not is_letter(stop - 1):
        return STOP
    cdef const Glyph* word = start_of_word(stop - 1)
    if word.kind != UPPER:
        return STOP
    if is_title(word, stop - word):
        return TITLE
    return WEAK_STOP if lists_with(word_key(word, stop - word)) & ABBREVIATIONS else STOP


cdef int closing_of(const Glyph* stop) noexcept nogil:
    if stop == NULL:
        return NO_STOP
    cdef const Glyph* word = start_of_word(stop)
    cdef bint is_last = stop[1].kind == NOTHING
    if stop.plain != "." or not is_alphanumeric(word):
        if stop.plain == "…" or (word < stop and (stop - 1).plain == stop.plain == "."):
            return WEAK_STOP
        if stop[1].plain == "[":
            return FOOTNOTE
        return closing_of_lone_stop(stop) if is_last else WEAK_STOP  # "Why?" she asked.
    if not is_last:
        return ABBREVIATION
    if stop - word == 1 and word.kind == UPPER:
        return INITIAL
    return TITLE if is_title(word, stop - word) else ABBREVIATION


cdef bint is_smile(const Chunk* chunk) noexcept nogil:
    return is_emoji(chunk.glyphs + chunk.size - 1) or emoticon(chunk.glyphs) == chunk.size


cdef bint is_trailer(const Chunk* chunk) noexcept nogil:
    cdef const Glyph* at = chunk.glyphs
    if emoticon(at) == chunk.size:
        return True
    if at.plain in "*_":  # a bullet, or a rule
        return False
    while at.kind != NOTHING:
        if at.plain == "[" and 1 <= digits(at + 1) <= 3 and at[1 + digits(at + 1)].plain == "]":
            at += 1 + digits(at + 1)
        elif not (is_closer(at.plain) or is_stop(at.plain) or is_emoji(at)):
            return False
        at += 1
    return True


cdef inline bint is_emoji(const Glyph* at) noexcept nogil:
    """Leave out signs such as © and the shapes that serve as bullets, which start sentences."""
    return at.kind == PICTURE and <int>at.plain >= 0x2600


cdef int opening_of(const Chunk* chunk, Lookup openers) noexcept nogil:
    cdef const Glyph* word = chunk.glyphs
    cdef Py_ssize_t length
    if is_trailer(chunk):
        return TRAILER
    if word.plain in ",;:":
        return COMMA
    while word.plain in "\"'“„‚«([{*_¿¡":
        word += 1
    if word.kind == LOWER:
        return LOWER_CASE
    if word.kind == DIGIT:
        return NUMBER
    length = letters(word)
    if word.kind != UPPER or word[length].kind == DIGIT or word[length].plain in ".-&":
        return CAPITAL
    if length > 1 and word[1].kind == UPPER:  # US and IT are names.
        return CAPITAL
    key = word_key(word, length)
    return OPENER if lists_with(key) & SENTENCE_OPENERS or find(openers, key) else CAPITAL


cdef int context_of(int opening) noexcept nogil:
    if opening == LINE_END:
        return AT_SENTENCE_END
    if opening in (CAPITAL, OPENER):
        return BEFORE_CAPITAL
    return BEFORE_DIGIT if opening == NUMBER else BEFORE_LOWER


def context_before(str text):
    """Return the context that a chunk gives to the full stop before it."""
    cdef Chunk chunk
    _memory = load_string(&chunk, text)
    return context_of(opening_of(&chunk, no_openers.lookup))


cdef int list_number(const Chunk* chunk) noexcept nogil:
    """Return the number of a chunk such as "3." or "2.3.", 1 for "b." or "iv.", or else -1."""
    cdef const Glyph* at = chunk.glyphs
    cdef const Glyph* end = at + chunk.size
    cdef int value = 0
    cdef Py_ssize_t i, length
    if at.plain in "*•":
        at += 1
    if at.plain == "(" and (end - 1).plain == ")":
        at, end = at + 1, end - 1
    if (end - 1).plain != ".":
        return -1
    if is_letter(at):
        length = 0
        while length < 5 and at[length].lower in "ivx":
            length += 1
        return 1 if at + max(length, 1) + 1 == end else -1
    while at < end:
        length = digits(at)
        if not 1 <= length <= 3 or at[length].plain != ".":
            return -1
        value = 0
        for i in range(length):
            value = 10 * value + (<int>at[i].plain & 0xF)  # Most scripts' digits end so.
        at += length + 1
    return value
