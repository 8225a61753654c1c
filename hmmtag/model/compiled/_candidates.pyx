"""Turn sentences' entries into their tokens' candidates, with any window model's scores added."""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport INT16_MAX, INT16_MIN, uint32_t
from libc.stdlib cimport free

import numpy as np

from hmmtag.inference._buffer cimport reserve
from hmmtag.inference._table cimport prefetch
from hmmtag.model.features._window cimport MAX_PAIRS, PLACES, REACH, describe_pairs, find_casings
from hmmtag.model.compiled._lanes cimport count_from, largest, sum_rows

cdef enum:
    BLOCK = 128  # tokens whose weights are fetched together
    LAG = 2  # tokens between fetching a token's weights and reading them
    RING = 8  # more than twice LAG
    OPEN = -1  # in place of a token's only state
    NO_LEAD = 65536  # more than any tag can have over another


cdef inline int16_t least_within(int lead, int top) noexcept nogil:
    """Return the lowest score that is no further behind. Only what is not a tag has INT16_MIN."""
    return max(top - lead, INT16_MIN + 1)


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
        self.outside_lead = <int>min(window.outside_lead / self.scorer.unit, NO_LEAD)
        self.is_local = window.local_steps is not None
        if self.is_local:
            self.factors = window.local_steps
        # The caps hide the columns past the last tag, and those for rivals hide O as well.
        columns = np.arange(self.scorer.width)
        is_tag = columns < self.scorer.n_tags
        self.tag_caps = np.where(is_tag, INT16_MAX, INT16_MIN).astype(np.int16)
        is_rival = is_tag & (columns != self.outside)
        self.rival_caps = np.where(is_rival, INT16_MAX, INT16_MIN).astype(np.int16)
        # Row 1 + a tag says which tags may stand beside it. Row 0 is for a token that is OPEN.
        is_legal = np.ones((self.scorer.n_tags + 2,) * 2, np.uint8)
        if window.legal_steps is not None:
            is_legal[1:, 1:] = window.legal_steps
        self.may_follow, self.may_precede = is_legal[:, 1:].copy(), is_legal.T[:, 1:].copy()
        self.sums = np.empty((BLOCK + 1, self.scorer.width), np.int16)
        self.odds = np.empty(self.scorer.n_tags)

    def __dealloc__(self):
        free(self.token_memory.data)
        free(self.entry_memory.data)
        free(self.trait_memory.data)
        free(self.casing_memory.data)
        free(self.state_memory.data)
        free(self.score_memory.data)

    cdef const Token* tokens(self, const int32_t* ids, const int64_t* bounds,
                             Py_ssize_t n_sentences, double cut) except NULL nogil:
        """Return the candidates of prepared words. They last until the next call.

        After each sentence come REACH empty tokens, which stand for what is outside it.

        A candidate is dropped if the window model puts it more than `cut` nats behind its best.
        If the words' own features leave just one that near, the pairs are not even read.
        """
        cdef Py_ssize_t length = bounds[n_sentences] - bounds[0] + REACH * n_sentences
        cdef Token* tokens = <Token*>reserve(&self.token_memory, length * sizeof(Token))
        cdef Py_ssize_t sentence, i, at = 0
        if self.scorer is None:
            for sentence in range(n_sentences):
                for i in range(bounds[sentence], bounds[sentence + 1]):
                    tokens[at] = self.entries.of_word[ids[i]].candidates
                    prefetch(tokens[at].scores)
                    prefetch(tokens[at].states + tokens[at].n)
                    at += 1
                at += REACH
            return tokens

        cdef size_t size = (length + REACH) * sizeof(void*)
        cdef Entry** entries = <Entry**>reserve(&self.entry_memory, size) + REACH
        cdef const Traits** traits = <const Traits**>reserve(&self.trait_memory, size) + REACH
        cdef uint8_t* casings = <uint8_t*>reserve(&self.casing_memory, length)
        for i in range(-REACH, length):
            entries[i] = self.entries.outside
        for sentence in range(n_sentences):
            for i in range(bounds[sentence], bounds[sentence + 1]):
                entries[at] = self.entries.of_word[ids[i]]
                prefetch(&entries[at].candidates.n)
                prefetch(&entries[at].traits.shape)
                at += 1
            at += REACH
        for i in range(-REACH, length):
            traits[i] = &entries[i].traits
        for sentence in range(n_sentences):
            at = bounds[sentence] - bounds[0] + REACH * sentence
            find_casings(traits + at, bounds[sentence + 1] - bounds[sentence], casings + at)

        self.used = at = 0
        while at < length:
            self.score_block(
                entries + at, traits + at, casings + at, tokens + at, min(BLOCK, length - at), cut
            )
            at += BLOCK

        at = 0  # The buffers may have moved as they grew, so the pointers are set last.
        for i in range(length):
            tokens[i].states = self.states + at
            tokens[i].scores = self.scores + at
            at += tokens[i].n
        return tokens

    cdef int score_block(self, Entry** entries, const Traits** traits, const uint8_t* casings,
                         Token* tokens, Py_ssize_t length, double cut) except -1 nogil:
        """Write the candidates of some tokens, and their numbers in `tokens`."""
        cdef int32_t[BLOCK + 1] only, places
        cdef Py_ssize_t i, k, n_open = 0, room = self.used + length, width = self.scorer.width
        cdef int lead = <int>min(cut / self.scorer.unit, NO_LEAD)
        cdef int32_t before, after, boundary = self.scorer.n_tags
        cdef Entry* outside = self.entries.outside
        cdef int16_t* sums
        for i in range(length):
            for k in range(0, self.scorer.n_sums, 32):
                prefetch(entries[i].sums + k)
        for i in range(length):
            only[i] = boundary
            if entries[i] != outside:
                only[i] = self.clear_winner(entries + i, &self.sums[n_open, 0], lead)
            places[n_open] = i
            n_open += only[i] == OPEN  # no branch to mispredict
            room += entries[i].candidates.n + width
        only[length] = boundary
        if entries[length - 1] != outside and entries[length] != outside:
            only[length] = self.clear_winner(entries + length, &self.sums[n_open, 0], lead)
        self.add_pairs(traits, casings, places, n_open)

        self.states = <int32_t*>reserve(&self.state_memory, room * sizeof(int32_t))
        self.scores = <double*>reserve(&self.score_memory, room * sizeof(double))
        sums = &self.sums[0, 0]
        for i in range(length):
            if only[i] != OPEN:  # Its score would add the same to every path.
                self.states[self.used] = only[i]
                self.scores[self.used] = 0
                tokens[i].n = entries[i] != outside
            else:
                if self.is_local and entries[i - 1] != outside:
                    self.normalize(sums, tokens[i - 1].n)
                if entries[i].candidates.n:
                    tokens[i].n = self.rescore(entries[i], sums, cut)
                else:
                    before = after = OPEN
                    if lead < NO_LEAD:
                        after = only[i + 1]
                        if entries[i - 1] == outside:
                            before = boundary
                        elif tokens[i - 1].n == 1:
                            before = self.states[self.used - 1]
                    tokens[i].n = self.choose(sums, cut, before, after)
                sums += width
            self.used += tokens[i].n
        return 0

    cdef void add_pairs(self, const Traits** traits, const uint8_t* casings, const int32_t* places,
                        Py_ssize_t n) noexcept nogil:
        """Add the weights of some tokens' pairs to their sums."""
        cdef uint32_t[RING][MAX_PAIRS] hashes
        cdef int32_t[RING][MAX_PAIRS] rows
        cdef Py_ssize_t[RING] n_rows
        cdef Py_ssize_t turn, k, n_pairs = 0
        cdef bint has_clusters = self.scorer.tables.levels > 0
        for turn in range(n + 2 * LAG):
            k = turn
            if k < n:
                n_pairs = describe_pairs(
                    traits + places[k] - REACH, casings[places[k]], has_clusters, hashes[k % RING]
                )
                self.scorer.fetch(hashes[k % RING], n_pairs)
            k -= LAG
            if 0 <= k < n:
                n_rows[k % RING] = self.scorer.find(hashes[k % RING], n_pairs, rows[k % RING])
            k -= LAG
            if 0 <= k:
                self.scorer.add_rows(rows[k % RING], n_rows[k % RING], &self.sums[k, 0])

    cdef inline int32_t clear_winner(self, Entry** at, int16_t* sums, int lead) noexcept nogil:
        """Return the word's only state, or one that has over `lead` more than every other.

        If it is OPEN instead, `sums` holds the scores of the five words' own features.
        """
        cdef Token own = at[0].candidates
        cdef int k, place, score, n_tags = self.scorer.n_tags, width = self.scorer.width
        cdef int top = -NO_LEAD, second = -NO_LEAD, leader = 0
        cdef const int16_t* rows[PLACES]
        cdef bint may_settle = not (self.is_local or at[0].is_new)
        if own.n == 1 and may_settle and own.scores[0] > -INFINITY:
            return own.states[0]
        for place in range(PLACES):
            rows[place] = at[place - REACH].sums + place * n_tags
        sum_rows(sums, rows, PLACES, &self.tag_caps[0], width)
        if not may_settle or lead >= NO_LEAD:
            return OPEN

        if own.n == 0:
            top = largest(sums, &self.rival_caps[0], width)
            if self.outside >= 0:
                if sums[self.outside] - top > min(self.outside_lead, lead):
                    return self.outside
                top = max(top, sums[self.outside])
            if count_from(sums, least_within(lead, top), width) > 1:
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

    cdef inline Py_ssize_t choose(self, const int16_t* sums, double cut, int32_t before,
                                  int32_t after) noexcept nogil:
        """Write as candidates the tags that the window model likes best. Return their number.

        Leave out those that cannot stand between the neighbours' only tags, unless they are OPEN.
        """
        cdef int32_t* states = self.states + self.used
        cdef Py_ssize_t k, tag, n = 0, n_tags = self.scorer.n_tags, width = self.scorer.width
        cdef int top = largest(sums, &self.tag_caps[0], width), high = top + 1, middle
        cdef int least = least_within(<int>min(cut / self.scorer.unit, NO_LEAD), top)
        if n_tags > self.most and count_from(sums, least, width) > self.most:
            while high - least > 1:  # Find the highest score that enough tags reach.
                middle = least + (high - least) // 2
                if count_from(sums, middle, width) >= self.most:
                    least = middle
                else:
                    high = middle
        cdef Py_ssize_t always = self.outside if cut > 1e300 else -1  # so that a legal path exists
        cdef const uint8_t* may_follow = &self.may_follow[1 + before, 0]
        cdef const uint8_t* may_precede = &self.may_precede[1 + after, 0]
        for tag in range(n_tags):
            states[n] = tag
            n += ((sums[tag] >= least) | (tag == always)) & may_follow[tag] & may_precede[tag]
        for k in range(n):
            self.scores[self.used + k] = self.scorer.unit * (sums[states[k]] - top)
        return n

    cdef void normalize(self, const int16_t* sums, Py_ssize_t n_before) noexcept nogil:
        """Make the step to this token a softmax, as in an MEMM.

        Its normaliser depends only on the tag before, so it goes into that tag's score.
        """
        cdef Py_ssize_t k, tag, n_tags = self.scorer.n_tags
        cdef int top = largest(sums, &self.tag_caps[0], self.scorer.width)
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
