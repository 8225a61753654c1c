"""Cut a chunk by the rules for English, and let what was learnt from a corpus overrule them.

A chunk is a row of runs: letters, digits, or one other glyph. Between two runs, and wherever the
rules cut, two questions are asked. Is there a cut? If so, is it inside a multiword token? For each,
the rules' answer scores ONE, and the weights of the place's features are added to that.
"""

from libc.stdint cimport int64_t, uint64_t

from hmmtag.tokenizer._chunk cimport (
    AT_SENTENCE_END, BEFORE_DIGIT, CURRENCY, CUT, CUT_IN_TOKEN, DIGIT, LOWER, NEVER_CUT, NO_CUT,
    NOTHING, PICTURE, find, is_alphanumeric, is_letter, load_string, mixed, word_key,
)
from hmmtag.tokenizer._stops cimport last_stop, needs_number
from hmmtag.tokenizer._words cimport cut_words

import numpy as np

cdef enum:
    ONE = 1000  # Weights are whole thousandths.
    SHAPE_FEATURES = 8  # These come first. The others hold the words themselves.
    FEATURES = 15
    NO_CONTEXT = 9  # at any place but the one before the chunk's last stop
    LONGEST_RUN = 32  # of which no more is read

UNIT = ONE
SHAPE_FEATURE_COUNT = SHAPE_FEATURES


cdef struct Run:
    Py_ssize_t length
    uint64_t kind  # letters, digits, or the glyph itself
    uint64_t shape  # the kind, with letter case and length
    uint64_t text  # in lower case


cdef inline bint continues_run(const Glyph* at) noexcept nogil:
    if is_letter(at):
        return is_letter(at - 1)
    return at.kind == DIGIT and (at - 1).kind == DIGIT


cdef inline bint is_open_question(const Glyph* at) noexcept nogil:
    return at.cut >= CUT or (at.cut != NEVER_CUT and not continues_run(at))


cdef Run described(const Glyph* start, Py_ssize_t length) noexcept nogil:
    cdef uint64_t kind = start.plain, text = word_key(start, length)
    if is_letter(start):
        kind = LOWER
    elif start.kind in (DIGIT, CURRENCY, PICTURE):
        kind = start.kind
    shape = mixed(mixed(mixed(kind, start.kind), start[length - 1].kind), min(length, 5))
    return Run(length, kind, shape, text)


cdef inline Run run_after(const Glyph* at) noexcept nogil:
    cdef Py_ssize_t length = 1
    if at.kind == NOTHING:
        return Run(0, 0, 0, 0)
    while length < LONGEST_RUN and continues_run(at + length):
        length += 1
    return described(at, length)


cdef inline Run run_before(const Glyph* at) noexcept nogil:
    cdef Py_ssize_t length = 1
    if (at - 1).kind == NOTHING:
        return Run(0, 0, 0, 0)
    while length < LONGEST_RUN and continues_run(at - length):
        length += 1
    return described(at - length, length)


cdef inline uint64_t joint(uint64_t a, uint64_t b, uint64_t c, uint64_t d) noexcept nogil:
    return mixed(mixed(mixed(mixed(0, a), b), c), d)


cdef void find_features(const Glyph* at, int context, uint64_t* keys) noexcept nogil:
    """Describe the place before a glyph. Saved models hold these keys, so they must not change."""
    cdef Run left = run_before(at), right = run_after(at)
    cdef Run left2 = run_before(at - left.length), right2 = run_after(at + right.length)
    cdef Run left3 = run_before(at - left.length - left2.length)
    cdef Run right3 = run_after(at + right.length + right2.length)
    # The place is next to a mark. The words that matter are those on either side of that mark.
    cdef Run before = left if left.kind <= DIGIT else left2
    cdef Run after = right if right.kind <= DIGIT else right2
    cdef uint64_t marks = joint(left.kind, right.kind, 0, 0)
    cdef uint64_t kinds = joint(marks, before.kind, after.kind, at.cut)
    cdef uint64_t word_before = joint(1, marks, before.text, before.kind)
    cdef uint64_t word_after = joint(2, marks, after.text, before.kind)
    cdef uint64_t both_words = joint(3, word_before, after.text, 0)
    cdef uint64_t last_letter = (at - 1).lower if left.kind <= DIGIT else (at - 2).lower
    if after.length == 0:
        word_after = joint(4, word_before, context, 0)
    elif before.length == 0:
        word_before = joint(5, word_after, 0, 0)

    keys[0] = joint(16, marks, at.cut, after.length > 0 and before.length > 0)
    keys[1] = joint(17, keys[0], after.kind, context)
    keys[2] = joint(6, kinds, 0, 0)
    keys[3] = joint(7, kinds, context, mixed(left2.kind, right2.kind))
    keys[4] = joint(8, keys[3], left3.kind, right3.kind)
    keys[5] = joint(9, kinds, context, before.shape)
    keys[6] = joint(10, kinds, context, after.shape)
    keys[7] = joint(11, kinds, context, last_letter)
    keys[8] = word_before
    keys[9] = word_after
    keys[10] = both_words
    keys[11] = joint(12, word_before, after.kind, before.shape)
    keys[12] = joint(13, word_after, right3.kind, after.shape)
    keys[13] = joint(14, both_words, before.shape, context)
    keys[14] = joint(15, both_words, mixed(left2.text, left3.text), mixed(right2.text, right3.text))


cdef inline bint answer(
    const Lookup* weights, const uint64_t* keys, int question, bint by_rule
) noexcept nogil:
    cdef int64_t score = ONE if by_rule else -ONE
    cdef int i
    for i in range(FEATURES):
        score += find(weights[0], keys[i] + question)
    return score > 0


cdef inline void settle(Glyph* at, int cut) noexcept nogil:
    """Set a cut. A mark that now stays with the word before it is presumed to join the next too."""
    if cut == NO_CUT and at.cut >= CUT and not is_alphanumeric(at) and is_alphanumeric(at + 1):
        if at[1].cut >= CUT:
            at[1].cut = NO_CUT
    at.cut = cut


cdef Glyph* cut_by_rules(Chunk* chunk, int context) noexcept nogil:
    cut_words(chunk)
    cdef Glyph* stop = last_stop(chunk)
    if stop != NULL and stop.plain == "." and is_letter(stop - 1):
        # In UD, a full stop that ends a sentence is a word, even after an abbreviation.
        if context == AT_SENTENCE_END or (context != BEFORE_DIGIT and needs_number(stop)):
            stop.cut = CUT
    return stop


cdef Glyph* cut_chunk(Chunk* chunk, int context, const Lookup* weights) noexcept nogil:
    """Set the cuts of a chunk, and return its last stop, if any. `weights` may be NULL."""
    cdef Glyph* stop = cut_by_rules(chunk, context)
    cdef Glyph* at = chunk.glyphs + 1
    cdef uint64_t keys[FEATURES]
    while weights != NULL and at.kind != NOTHING:
        if is_open_question(at):
            find_features(at, context if at == stop else NO_CONTEXT, keys)
            if not answer(weights, keys, 0, at.cut >= CUT):
                settle(at, NO_CUT)
            elif answer(weights, keys, 1, at.cut == CUT_IN_TOKEN):
                settle(at, CUT_IN_TOKEN)
            else:
                settle(at, CUT)
        at += 1
    return stop


def open_places(str text):
    """Return the offsets in a chunk at which a cut can be learnt."""
    cdef Chunk chunk
    _memory = load_string(&chunk, text)
    cut_words(&chunk)
    cdef const Glyph* glyphs = chunk.glyphs
    return [glyphs[i].start for i in range(1, chunk.size) if is_open_question(glyphs + i)]


def describe_places(list examples):
    """Describe the places of chunks whose cuts are known, each given as (text, context, cuts).

    `cuts` maps an offset to its kind of cut. Return for each place its example's number, its
    features, the rules' cut and the true one.
    """
    cdef Chunk chunk
    cdef Glyph* stop
    cdef Glyph* at
    cdef uint64_t keys[FEATURES]
    cdef Py_ssize_t i
    cdef int context
    cdef dict cuts
    cdef bytearray features = bytearray()
    owners, by_rule, true = [], [], []
    for number, (text, context, cuts) in enumerate(examples):
        _memory = load_string(&chunk, text)
        stop = cut_by_rules(&chunk, context)
        for i in range(1, chunk.size):
            at = chunk.glyphs + i
            if is_open_question(at):
                find_features(at, context if at == stop else NO_CONTEXT, keys)
                features += (<char*>keys)[: sizeof(keys)]
                by_rule.append(at.cut)
                settle(at, cuts.get(at.start, NO_CUT))
                true.append(at.cut)
                owners.append(number)
    return (
        np.array(owners, np.int64),
        np.frombuffer(features, np.uint64).reshape(-1, FEATURES),
        np.array(by_rule, np.uint8),
        np.array(true, np.uint8),
    )
