"""Find each word's entry: in the cache, or by reading the model's tables.

An entry depends on its word alone, so what the cache holds never alters an answer.
"""

cimport cython
from libc.stdint cimport int16_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

import numpy as np

from hmmtag.support._keys cimport home_of
from hmmtag.inference._buffer cimport reserve
from hmmtag.inference._table cimport prefetch
from hmmtag.model.words._strings cimport text_of
from hmmtag.model.words._vocabulary cimport is_plain
from hmmtag.model.features._spelling cimport read
from hmmtag.model.features._window cimport describe_places
from hmmtag.model.compiled._cache cimport key_of

cdef enum:
    AHEAD = 16  # words whose entries are fetched before they are needed
    MOST_UNUSUAL = 4096  # words that are prepared before their turn

cdef Entry WAITING  # Its address marks a word that has been seen to, or soon will be.


@cython.final
cdef class Entries:
    """The entries of one thread. `begin` names some words, and `prepare` fills in `of_word`."""

    def __init__(self, parts):
        self.index = parts.words
        self.emitter = parts.emitter
        self.respell = parts.respell
        self.lexicon = parts.lexicon or None
        if parts.pairs_quotes and self.lexicon and '"' in self.lexicon:  # It arrives as `` or ''.
            self.lexicon = dict.fromkeys(["``", "''"], self.lexicon['"']) | dict(self.lexicon)
        self.most_bytes = parts.cache_bytes
        self.cache = Cache()
        self.new_words = np.zeros(0, np.uint8)
        n_tags = 0
        if parts.window is not None:
            self.scorer = parts.window.scorer
            n_tags = self.scorer.n_tags
            if parts.window.new_words is not None:
                self.new_words = parts.window.new_words
        most = n_tags if self.emitter is None else self.emitter.most
        self.guess = np.empty(most, np.float32)
        self.row_states = np.empty((2, most), np.int32)
        self.row_scores = np.zeros((2, most))
        self.own = Row(&self.row_states[0, 0], &self.row_scores[0, 0], 0)
        self.limited = Row(&self.row_states[1, 0], &self.row_scores[1, 0], 0)
        if self.scorer is not None:
            self.lasting = Cache()
            self.outside = self.make(self.lasting, text_of(""), 0, text_of(""), -1, NULL, 0)
            self.finish()

    def __dealloc__(self):
        free(self.word_memory.data)
        free(self.waiting_memory.data)

    cdef bint is_swollen(self) noexcept:
        """Say whether huge words, or a huge number of them at once, took memory worth freeing."""
        return self.cache.space.used + self.word_memory.size > 2 * self.most_bytes

    cdef int begin(self, list words) except -1:
        """Take the words to which `prepare` will refer. The list must not change meanwhile."""
        cdef Py_ssize_t i, n = len(words)
        self.words = words
        self.n_words = n
        self.texts = <Text*>reserve(&self.word_memory, n * (sizeof(Text) + 8 + sizeof(Entry*)))
        self.keys = <uint64_t*>(self.texts + n)
        self.of_word = <Entry**>(self.keys + n)
        for i in range(n):
            self.texts[i] = text_of(words[i])
            self.of_word[i] = NULL
        return 0

    cdef int prepare(self, const int32_t* ids, Py_ssize_t n) except -1 nogil:
        """Find the entries of some of the words. Those that earlier calls found may be lost."""
        cdef int32_t* waiting = <int32_t*>reserve(&self.waiting_memory, n * sizeof(int32_t))
        cdef Py_ssize_t i, n_waiting = 0, n_unusual = 0
        cdef int64_t number
        cdef int32_t word
        cdef Text text
        cdef bint needs_no_number
        if self.cache.keep_within(self.most_bytes):
            memset(self.of_word, 0, self.n_words * sizeof(Entry*))

        for i in range(n):
            word = ids[i]
            if self.of_word[word] == NULL:
                self.of_word[word] = &WAITING
                self.keys[word] = key_of(self.texts[word])
                prefetch(&self.cache.places[home_of(self.keys[word], self.cache.mask)])
                waiting[n_waiting] = word
                n_waiting += 1

        for i in range(n_waiting):
            if i + AHEAD < n_waiting:
                self.cache.fetch(self.keys[waiting[i + AHEAD]])
            word = waiting[i]
            text = self.texts[word]
            self.of_word[word] = self.cache.find(text, self.keys[word])
            if self.of_word[word] != NULL:
                continue
            # A window model alone asks the vocabulary only whether a word must be respelled.
            needs_no_number = self.emitter is None and is_plain(text)
            number = -1 if needs_no_number else self.index.number_of(text)
            if self.lexicon is None and (needs_no_number or number >= 0 or is_plain(text)):
                self.of_word[word] = self.make(
                    self.cache, text, self.keys[word], text, number, NULL, 0
                )
            else:
                waiting[n_unusual] = word
                n_unusual += 1

        if n_unusual:  # These need Python. Taking the GIL once for all lets other threads run.
            with gil:
                for i in range(n_unusual):
                    self.of_word[waiting[i]] = self.respelled(waiting[i])
        self.finish()
        return 0

    cdef int prepare_unusual(self) except -1 nogil:
        """Prepare the words that may need Python first, so that the GIL is waited for only once."""
        cdef int32_t[MOST_UNUSUAL] unusual
        cdef Py_ssize_t i, n = 0
        for i in range(self.n_words):
            if n < MOST_UNUSUAL and not is_plain(self.texts[i]):
                unusual[n] = i
                n += 1
        return self.prepare(unusual, n)

    cdef Entry* respelled(self, Py_ssize_t i) except NULL:
        """Find the entry of a word that the model may spell otherwise, or that a lexicon lists."""
        cdef Text written = self.texts[i]
        cdef Entry* entry = self.cache.find(written, self.keys[i])
        cdef const int32_t[::1] tags
        if entry != NULL:
            return entry
        word = spelling = self.words[i]
        if self.index.number_of(written) < 0 and not is_plain(written):
            spelling = self.respell(word)
        cdef Text text = text_of(spelling)
        cdef int64_t number = self.index.number_of(text)
        if self.lexicon is not None:
            # A word is listed as the user writes it, or as the model does.
            listed = self.lexicon.get(word) or self.lexicon.get(spelling)
            if listed:
                tags = np.array(sorted(set(listed)), np.int32)
                return self.make(
                    self.cache, written, self.keys[i], text, number, &tags[0], len(tags)
                )
        return self.make(self.cache, written, self.keys[i], text, number, NULL, 0)

    cdef Entry* make(self, Cache cache, Text written, uint64_t key, Text spelling, int64_t number,
                     const int32_t* tags, Py_ssize_t n_tags) except NULL nogil:
        """Make the entry of the word that has `number`, or -1. Any `tags` limit its candidates.

        The entry has the window's scores only after `finish`.
        """
        cdef NewWord* new = &self.stages[self.turn % STAGES]
        cdef Word* word = &new.word
        cdef Row* row = &self.own
        if number < 0 or n_tags or self.scorer is not None:
            read(spelling, word)
        if self.emitter is None:
            memcpy(row.states, tags, n_tags * sizeof(int32_t))
            row.n = n_tags
        else:
            self.emitter.candidates(number, word, &self.guess[0], row)
            if n_tags:
                row = &self.limited
                self.emitter.limit(&self.own, tags, n_tags, word, &self.guess[0], row)

        cdef Py_ssize_t n_sums = 0 if self.scorer is None else self.scorer.n_sums
        cdef Entry* entry = cache.add(written, key, row.n, n_sums)
        memcpy(<void*>entry.candidates.states, row.states, row.n * sizeof(int32_t))
        memcpy(<void*>entry.candidates.scores, row.scores, row.n * sizeof(double))
        entry.is_new = 0 <= number < self.new_words.shape[0] and self.new_words[number]
        if self.scorer is not None:
            new.entry = entry
            self.advance()
        return entry

    cdef void advance(self) noexcept nogil:
        """Move each of the latest new words on by a stage.

        A stage fetches what the next will read. That arrives while the other words are worked on.
        """
        cdef NewWord* new = &self.stages[self.turn % STAGES]
        cdef int place
        if new.entry != NULL:
            self.scorer.tables.fetch(&new.word)
        new = &self.stages[(self.turn - 1) % STAGES]
        if new.entry != NULL:
            describe_places(self.scorer.tables, &new.word, new.places, &new.entry.traits)
            for place in range(PLACES):
                self.scorer.fetch(new.places[place].hashes, new.places[place].n)
        new = &self.stages[(self.turn - 2) % STAGES]
        if new.entry != NULL:
            for place in range(PLACES):
                new.n_rows[place] = self.scorer.find(
                    new.places[place].hashes, new.places[place].n, new.rows[place]
                )
        new = &self.stages[(self.turn - 3) % STAGES]
        if new.entry != NULL:
            self.sum_places(new)
            new.entry = NULL
        self.turn += 1

    cdef void finish(self) noexcept nogil:
        cdef int _
        if self.scorer is not None:
            for _ in range(STAGES - 1):
                self.advance()

    cdef void sum_places(self, NewWord* new) noexcept nogil:
        """Write a row of scores for each place that a word can have in a window.

        The rows are `n_tags` apart, so whoever adds a whole `width` gets rubbish past the tags.
        """
        cdef int16_t* sums = new.entry.sums
        cdef int place
        memset(sums, 0, self.scorer.n_sums * sizeof(int16_t))
        for place in range(PLACES):
            self.scorer.add_rows(new.rows[place], new.n_rows[place], sums)
            sums += self.scorer.n_tags
