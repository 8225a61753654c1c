"""A model's tables, bound once, behind calls that take words and give candidates or tags."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF, PyObject
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

import numpy as np

from hmmtag.support._keys cimport home_of
from hmmtag.inference._buffer cimport Buffer, reserve
from hmmtag.inference._chart cimport Chart, Token
from hmmtag.model.features._window cimport REACH
from hmmtag.model.words._strings cimport Text, character
from hmmtag.model.compiled._cache cimport Entry
from hmmtag.model.compiled._candidates cimport CandidateScorer
from hmmtag.model.compiled._entries cimport Entries


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* container)

cdef enum:
    RUN_TOKENS = 8192  # are prepared together. The cache shrinks only between such runs.
    GROUP_TOKENS = 256  # are scored together, so that their weights can be fetched ahead
    MOST_KEPT_TOKENS = 100_000  # A worker that met a longer sentence holds too much to be kept.
    MOST_IDLE_WORKERS = 8

cdef enum:
    MOST_SHARED_PAIRS = 4096  # a power of two

cdef struct Shared:  # A (word, tag) that is already in the result, and may stand there again.
    Entry* entry
    PyObject* name
    PyObject* pair

cdef enum:
    APART = 0  # see `schemes.links`


cdef inline Py_ssize_t end_of_run(const int64_t* bounds, Py_ssize_t first, Py_ssize_t end,
                                  Py_ssize_t n_tokens) noexcept nogil:
    """Return the end of the sentences from `first` on that make up so many tokens."""
    cdef Py_ssize_t stop = first + 1
    while stop < end and bounds[stop] - bounds[first] < n_tokens:
        stop += 1
    return stop


@cython.final
cdef class Worker:
    """All that one thread needs for one call. It is kept for the next, with its cache."""

    cdef Entries entries
    cdef CandidateScorer candidates
    cdef Chart chart
    cdef Buffer id_memory, bound_memory, path_memory, score_memory, shared_memory
    cdef Py_ssize_t prepared, scored, longest  # The first two count sentences.
    cdef const Token* next_tokens

    def __init__(self, parts):
        self.entries = Entries(parts)
        self.candidates = CandidateScorer(self.entries, parts.window)

    def __dealloc__(self):
        free(self.id_memory.data)
        free(self.bound_memory.data)
        free(self.path_memory.data)
        free(self.score_memory.data)
        free(self.shared_memory.data)

    cdef int begin(self, list words) except -1:
        self.prepared = self.scored = 0
        return self.entries.begin(words)

    cdef const Token* tokens(self, const int32_t* ids, const int64_t* bounds, Py_ssize_t sentence,
                             Py_ssize_t n_sentences, double cut) except NULL nogil:
        """Return a sentence's candidates. Sentences must be asked for in order."""
        cdef Py_ssize_t start = bounds[sentence], length = bounds[sentence + 1] - start
        if sentence == 0 and bounds[n_sentences] > max(RUN_TOKENS, self.entries.n_words):
            self.entries.prepare_unusual()
        if sentence >= self.prepared:
            self.prepared = end_of_run(bounds, sentence, n_sentences, RUN_TOKENS)
            self.entries.prepare(ids + start, bounds[self.prepared] - start)
        if sentence >= self.scored:
            self.scored = end_of_run(bounds, sentence, self.prepared, GROUP_TOKENS)
            self.next_tokens = self.candidates.tokens(
                ids, bounds + sentence, self.scored - sentence, cut
            )
        self.longest = max(self.longest, length)
        self.next_tokens += length + REACH
        return self.next_tokens - length - REACH

    cdef int search(self, const int32_t* ids, const int64_t* bounds, Py_ssize_t n_sentences,
                    double beam, double cut, int32_t* path, double* scores) except -1 nogil:
        """Write each sentence's best path and its score, which is -inf if it has no path."""
        cdef Py_ssize_t i, length
        for i in range(n_sentences):
            length = bounds[i + 1] - bounds[i]
            self.chart.beam = beam
            scores[i] = self.chart.fill(self.tokens(ids, bounds, i, n_sentences, cut), length)
            if scores[i] == -INFINITY and min(beam, cut) < INFINITY:  # Pruning may be to blame.
                self.chart.beam = INFINITY
                scores[i] = self.chart.fill(
                    self.candidates.tokens(ids, bounds + i, 1, INFINITY), length
                )
                self.scored = i + 1  # The rest of its group was overwritten.
            if scores[i] > -INFINITY:
                self.chart.trace(path + bounds[i])
        return 0


@cython.final
cdef class Pipeline:
    """Threads may share it: each call borrows a worker. See `parts.Parts` for what it is given."""

    cdef readonly object parts
    cdef list idle
    cdef bint has_window

    def __init__(self, parts):
        self.parts = parts
        self.idle = []
        self.has_window = parts.window is not None

    cdef Worker borrow(self, list words, bint to_search):
        cdef Worker worker
        try:
            worker = self.idle.pop()
        except IndexError:
            worker = Worker(self.parts)
        if to_search and worker.chart is None:
            # An HMM may leave every state open. A window model leaves few, and slack gains nothing.
            worker.chart = Chart(
                self.parts.transitions, INFINITY, summing=False, slack=not self.has_window,
                dense=self.parts.is_dense, sure_steps=self.parts.sure_steps,
            )
        worker.begin(words)
        return worker

    cdef int give_back(self, Worker worker) except -1:
        worker.entries.words = None
        is_small = worker.longest <= MOST_KEPT_TOKENS and not worker.entries.is_swollen()
        if is_small and len(self.idle) < MOST_IDLE_WORKERS:
            self.idle.append(worker)
        return 0

    def candidates(self, words, const int32_t[::1] ids, const int64_t[::1] bounds):
        """Return the bounds, states and scores of a row of candidates for each token."""
        cdef Worker worker = self.borrow(list(words), False)
        cdef int64_t[::1] rows = np.zeros(len(ids) + 1, np.int64)
        cdef Py_ssize_t i, token, end = 0, n_sentences = bounds.shape[0] - 1
        cdef const Token* tokens
        cdef int32_t[::1] states = np.empty(4 * len(ids) + 1, np.int32)
        cdef double[::1] scores = np.empty(len(states))
        with nogil:
            for i in range(n_sentences):
                tokens = worker.tokens(&ids[0], &bounds[0], i, n_sentences, INFINITY)
                for token in range(bounds[i], bounds[i + 1]):
                    if end + tokens.n > states.shape[0]:
                        with gil:
                            states = np.resize(states.base, 2 * (end + tokens.n))
                            scores = np.resize(scores.base, len(states))
                    memcpy(&states[end], tokens.states, tokens.n * sizeof(int32_t))
                    memcpy(&scores[end], tokens.scores, tokens.n * sizeof(double))
                    end += tokens.n
                    rows[token + 1] = end
                    tokens += 1
        self.give_back(worker)
        return rows.base, states.base[:end], scores.base[:end]

    def best_paths(self, words, const int32_t[::1] ids, const int64_t[::1] bounds, double beam,
                   double cut):
        """Return each token's state, and a score for each sentence: -inf if it has no path."""
        cdef Worker worker = self.borrow(list(words), True)
        cdef int32_t[::1] path = np.zeros(len(ids), np.int32)
        cdef double[::1] scores = np.empty(len(bounds) - 1)
        with nogil:
            worker.search(&ids[0], &bounds[0], scores.shape[0], beam, cut, &path[0], &scores[0])
        self.give_back(worker)
        return path.base, scores.base


@cython.final
cdef class ListTagger:
    """Lists of words in, lists of (word, tag) out, with no array on the way. See `Naming`."""

    cdef Pipeline pipeline
    cdef const int32_t[::1] state_tags
    cdef const uint8_t[:, ::1] links
    cdef list names
    cdef bint has_spans, pairs_quotes
    cdef double beam, cut

    def __init__(self, Pipeline pipeline not None, state_tags, naming, double beam, double cut):
        self.pipeline = pipeline
        self.pairs_quotes = pipeline.parts.pairs_quotes
        self.state_tags = state_tags
        self.names = naming.names
        self.has_spans = naming.links is not None
        if self.has_spans:
            self.links = naming.links
        self.beam = beam
        self.cut = cut

    def tag(self, list sentences):
        """Tag lists of strings. The result is None for a sentence that needs the general path."""
        cdef Py_ssize_t i, n_sentences = len(sentences)
        cdef list words = [], lengths = []
        for sentence in sentences:
            words += sentence
            lengths.append(len(words))
        cdef Worker worker = self.pipeline.borrow(words, True)
        cdef Py_ssize_t n_words = len(words)
        cdef int32_t* ids = <int32_t*>reserve(&worker.id_memory, 4 * n_words)
        cdef int32_t* path = <int32_t*>reserve(&worker.path_memory, 4 * n_words)
        cdef int64_t* bounds = <int64_t*>reserve(&worker.bound_memory, 8 * (n_sentences + 1))
        cdef double* scores = <double*>reserve(&worker.score_memory, 8 * n_sentences)
        bounds[0] = 0
        for i in range(n_sentences):
            bounds[i + 1] = lengths[i]
        with nogil:
            for i in range(n_words):
                ids[i] = i
            worker.search(ids, bounds, n_sentences, self.beam, self.cut, path, scores)

        cdef Shared* shared = NULL
        if n_words > MOST_SHARED_PAIRS:
            shared = <Shared*>reserve(&worker.shared_memory, MOST_SHARED_PAIRS * sizeof(Shared))
            memset(shared, 0, MOST_SHARED_PAIRS * sizeof(Shared))
        cdef list tagged = []
        for i in range(n_sentences):
            if bounds[i] == bounds[i + 1]:
                tagged.append([])
            elif scores[i] == -INFINITY or self.has_quote(worker.entries.texts, bounds + i):
                tagged.append(None)
            else:
                tagged.append(self.pairs(worker.entries, path, bounds + i, shared))
        self.pipeline.give_back(worker)
        return tagged

    cdef bint has_quote(self, const Text* texts, const int64_t* bounds) noexcept:
        """Say whether a sentence has a straight quote that must first be paired with another."""
        cdef Py_ssize_t i, k
        if self.pairs_quotes:
            for i in range(bounds[0], bounds[1]):
                for k in range(texts[i].length):
                    if character(texts[i], k) == c'"':
                        return True
        return False

    cdef list pairs(self, Entries entries, const int32_t* path, const int64_t* bounds,
                    Shared* shared):
        cdef Py_ssize_t i, name, start = bounds[0], end = bounds[1]
        cdef list pairs = PyList_New(end - start)
        cdef int32_t tag
        cdef uint8_t before = APART, after
        for i in range(start, end):
            name = tag = self.state_tags[path[i]]
            if self.has_spans:
                after = self.links[tag, self.state_tags[path[i + 1]]] if i + 1 < end else APART
                name = 9 * tag + 3 * before + after
                before = after
            pair = pair_of(entries, i, self.names[name], shared)
            Py_INCREF(pair)
            PyList_SET_ITEM(pairs, i - start, pair)
        return pairs


cdef inline object pair_of(Entries entries, Py_ssize_t i, name, Shared* shared):
    """Return (word i, name). Making a tuple takes a long time, so reuse an equal one."""
    cdef Entry* entry = entries.of_word[i]
    word = entries.words[i]
    if type(word) is not str:
        return word, name
    # If the cache shrank during the call, it forgot the entries of the words before.
    if shared == NULL or entry == NULL:
        shared = NULL
    else:
        shared += home_of(entries.keys[i], MOST_SHARED_PAIRS - 1)
        if shared.entry == entry and shared.name == <PyObject*>name:
            return <object>shared.pair
    pair = (word, name)
    PyObject_GC_UnTrack(<void*>pair)  # It is in no cycle, so spare the collector the work.
    if shared != NULL:
        shared[0] = Shared(entry, <PyObject*>name, <PyObject*>pair)
    return pair
