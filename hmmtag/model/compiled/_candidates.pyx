"""Turn a sentence's entries into its tokens' candidates, with any window model's scores added."""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport INT16_MIN, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

import numpy as np

from hmmtag.inference._buffer cimport reserve
from hmmtag.inference._table cimport prefetch
from hmmtag.model.features._window cimport MAX_PAIRS, PLACES, REACH, describe_pairs, find_casings
from hmmtag.model.compiled._scorer cimport add_sums

cdef enum:
    BLOCK = 16  # tokens whose weights are fetched together
    OPEN = -1  # in place of a token's only state


cdef inline int16_t largest(const int16_t* sums, Py_ssize_t n) noexcept nogil:
    cdef int16_t top = INT16_MIN
    cdef Py_ssize_t tag
    for tag in range(n):
        top = max(top, sums[tag])
    return top


cdef inline Py_ssize_t count_from(const int16_t* sums, Py_ssize_t n, int least) noexcept nogil:
    cdef int count = 0
    cdef Py_ssize_t tag
    for tag in range(n):
        count += sums[tag] >= least
    return count


@cython.final
cdef class CandidateScorer:
    """One thread's working memory. See `parts.WindowPart` for what it is given."""

    def __init__(self, Entries entries not None, window):
        self.entries = entries
        if window is None:
            return
        self.scorer = window.scorer
        self.window_tags = window.state_tags
        self.emission_scale = window.emission_scale
        self.most = window.most_candidates
        self.outside = window.outside
        self.outside_lead = <int>min(window.outside_lead / self.scorer.unit, 65536.0)
        self.is_local = window.local_steps is not None
        if self.is_local:
            self.factors = window.local_steps
        self.sums = np.empty((BLOCK, self.scorer.width), np.int16)
        self.odds = np.empty(self.scorer.n_tags)

    def __dealloc__(self):
        free(self.token_memory.data)
        free(self.entry_memory.data)
        free(self.trait_memory.data)
        free(self.casing_memory.data)
        free(self.state_memory.data)
        free(self.score_memory.data)

    cdef const Token* tokens(self, const int32_t* ids, Py_ssize_t length,
                             double cut) except NULL nogil:
        """Return the candidates of prepared words. They last until the next call.

        A candidate is dropped if the window model puts it more than `cut` nats behind its best.
        If the words' own features leave just one that near, the pairs are not even read.
        """
        cdef Token* tokens = <Token*>reserve(&self.token_memory, length * sizeof(Token))
        cdef Py_ssize_t i, first = 0
        if self.scorer is None:
            for i in range(length):
                tokens[i] = self.entries.of_word[ids[i]].candidates
                prefetch(tokens[i].scores)
                prefetch(tokens[i].states + tokens[i].n)
            return tokens

        cdef size_t size = (length + 2 * REACH) * sizeof(void*)
        cdef Entry** entries = <Entry**>reserve(&self.entry_memory, size) + REACH
        cdef const Traits** traits = <const Traits**>reserve(&self.trait_memory, size) + REACH
        for i in range(-REACH, length + REACH):
            entries[i] = self.entries.of_word[ids[i]] if 0 <= i < length else self.entries.outside
            traits[i] = &entries[i].traits
            prefetch(traits[i])
            prefetch(<char*>entries[i] + 128)
        self.casings = <uint8_t*>reserve(&self.casing_memory, length)
        find_casings(traits, length, self.casings)
        self.used = 0
        while first < length:
            self.score_block(entries, traits, tokens, first, min(first + BLOCK, length), cut)
            first += BLOCK

        first = 0  # The buffers may have moved as they grew, so the pointers are set last.
        for i in range(length):
            tokens[i].states = self.states + first
            tokens[i].scores = self.scores + first
            first += tokens[i].n
        return tokens

    cdef int score_block(self, Entry** entries, const Traits** traits, Token* tokens,
                         Py_ssize_t first, Py_ssize_t end, double cut) except -1 nogil:
        """Write the candidates of a few tokens, and their numbers in `tokens`."""
        cdef uint32_t[BLOCK][MAX_PAIRS] hashes
        cdef int32_t[BLOCK][MAX_PAIRS] rows
        cdef int32_t[BLOCK] only
        cdef Py_ssize_t[BLOCK] n_rows
        cdef Py_ssize_t i, k, n_pairs = 0, room = self.used
        cdef bint has_clusters = self.scorer.tables.levels > 0
        cdef int lead = <int>min(cut / self.scorer.unit, 65536.0)
        cdef int16_t* sums
        for i in range(first, end):
            room += entries[i].candidates.n + self.scorer.width
            for k in range(0, self.scorer.n_sums, 32):
                prefetch(entries[i + REACH].sums + k)
        self.states = <int32_t*>reserve(&self.state_memory, room * sizeof(int32_t))
        self.scores = <double*>reserve(&self.score_memory, room * sizeof(double))

        for k in range(end - first):
            i = first + k
            only[k] = self.clear_winner(entries + i, &self.sums[k, 0], lead)
            if only[k] == OPEN:
                n_pairs = describe_pairs(
                    traits + i - REACH, self.casings[i], has_clusters, hashes[k]
                )
                self.scorer.fetch(hashes[k], n_pairs)
        for k in range(end - first):
            if only[k] == OPEN:
                n_rows[k] = self.scorer.find(hashes[k], n_pairs, rows[k])

        for k in range(end - first):
            i = first + k
            sums = &self.sums[k, 0]
            if only[k] != OPEN:  # Its score would add the same to every path.
                self.states[self.used] = only[k]
                self.scores[self.used] = 0
                tokens[i].n = 1
            else:
                self.scorer.add_rows(rows[k], n_rows[k], sums)
                if self.is_local and i > 0:
                    self.normalize(sums, tokens[i - 1].n)
                if entries[i].candidates.n:
                    tokens[i].n = self.rescore(entries[i], sums, cut)
                else:
                    tokens[i].n = self.choose(sums, cut)
            self.used += tokens[i].n
        return 0

    cdef inline int32_t clear_winner(self, Entry** at, int16_t* sums, int lead) noexcept nogil:
        """Return the word's only state, or one that has over `lead` more than every other.

        If it is OPEN instead, `sums` holds the scores of the five words' own features.
        """
        cdef Token own = at[0].candidates
        cdef int k, place, score, n_tags = self.scorer.n_tags, width = self.scorer.width
        cdef int top = -65536, second = -65536, leader = 0
        cdef Py_ssize_t rivals
        cdef const int16_t* rows[PLACES]
        cdef bint may_settle = not (self.is_local or at[0].is_new)
        if own.n == 1 and may_settle and own.scores[0] > -INFINITY:
            return own.states[0]
        memset(sums, 0, width * sizeof(int16_t))
        for place in range(PLACES):
            rows[place] = at[place - REACH].sums + place * n_tags
        add_sums(sums, rows, PLACES, width)
        if not may_settle or lead >= 65536:
            return OPEN

        if own.n == 0:
            if self.outside >= 0 and self.outside_lead < lead:
                rivals = count_from(sums, n_tags, sums[self.outside] - self.outside_lead)
                if self.outside_lead >= 0:  # O itself was counted.
                    rivals -= 1
                if rivals == 0:
                    return self.outside
            top = largest(sums, n_tags)
            if count_from(sums, n_tags, top - lead) > 1:
                return OPEN
            while sums[leader] != top:
                leader += 1
            return leader
        for k in range(own.n):
            if self.window_tags[own.states[k]] < 0:
                return OPEN
            score = sums[self.window_tags[own.states[k]]]
            leader = k if score > top else leader
            second = max(second, min(top, score))
            top = max(top, score)
        return own.states[leader] if top - second > lead and own.n > 1 else OPEN

    cdef inline Py_ssize_t rescore(self, const Entry* entry, const int16_t* sums,
                                   double cut) noexcept nogil:
        """Write a word's own candidates with the window's scores added. Return how many stay.

        The window model has no say on a word or a tag that came after it was trained.
        """
        cdef Token own = entry.candidates
        cdef int32_t* states = self.states + self.used
        cdef double* scores = self.scores + self.used
        cdef Py_ssize_t k, n = 0
        cdef int16_t top = INT16_MIN
        cdef int32_t tag
        cdef double behind, unit = 0 if entry.is_new else self.scorer.unit
        for k in range(own.n):
            tag = self.window_tags[own.states[k]]
            if tag >= 0:
                top = max(top, sums[tag])
        for k in range(own.n):
            tag = self.window_tags[own.states[k]]
            behind = unit * (top - sums[tag]) if tag >= 0 else 0
            states[n] = own.states[k]
            scores[n] = self.emission_scale * own.scores[k] - behind
            n += behind <= cut  # no branch to mispredict
        return n

    cdef inline Py_ssize_t choose(self, const int16_t* sums, double cut) noexcept nogil:
        """Write as candidates the tags that the window model likes best. Return their number."""
        cdef int32_t* states = self.states + self.used
        cdef Py_ssize_t k, tag, n = 0, n_tags = self.scorer.n_tags
        cdef int top = largest(sums, n_tags), high = top + 1, middle
        cdef int least = top - <int>min(cut / self.scorer.unit, 65536.0)
        if n_tags > self.most and count_from(sums, n_tags, least) > self.most:
            while high - least > 1:  # Find the highest score that enough tags reach.
                middle = least + (high - least) // 2
                if count_from(sums, n_tags, middle) >= self.most:
                    least = middle
                else:
                    high = middle
        cdef Py_ssize_t always = self.outside if cut > 1e300 else -1  # so that a legal path exists
        for tag in range(n_tags):
            states[n] = tag
            n += (sums[tag] >= least) | (tag == always)
        for k in range(n):
            self.scores[self.used + k] = self.scorer.unit * (sums[states[k]] - top)
        return n

    cdef void normalize(self, const int16_t* sums, Py_ssize_t n_before) noexcept nogil:
        """Make the step to this token a softmax, as in an MEMM.

        Its normaliser depends only on the tag before, so it goes into that tag's score.
        """
        cdef Py_ssize_t k, tag, n_tags = self.scorer.n_tags
        cdef int top = largest(sums, n_tags)
        cdef const double* factors
        cdef double total
        for tag in range(n_tags):
            self.odds[tag] = exp(self.scorer.unit * (sums[tag] - top))
        for k in range(self.used - n_before, self.used):
            factors = &self.factors[self.states[k], 0]
            total = 1e-300
            for tag in range(n_tags):
                total += factors[tag] * self.odds[tag]
            self.scores[k] -= log(total)
