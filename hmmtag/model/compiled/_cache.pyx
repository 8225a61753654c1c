"""Remember what was worked out for each word. One thread uses a cache at a time."""

cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcmp, memcpy

from hmmtag.support._keys cimport is_exact, key_of_bytes

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    /* With huge pages, the processor finds scattered entries much sooner. */
    static void hmmtag_ask_for_huge_pages(void *memory, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = 4096 - (size_t)memory % 4096;
        if (size >= 1 << 22) madvise((char *)memory + offset, size - offset, MADV_HUGEPAGE);
    #endif
    }
    """
    void ask_for_huge_pages "hmmtag_ask_for_huge_pages" (void* memory, size_t size) noexcept nogil

cdef enum:
    SMALL_BLOCK = 1 << 18  # bytes; enough for a few sentences
    LARGE_BLOCK = 1 << 23


cdef uint64_t key_of(Text text) noexcept nogil:
    """The same bytes are another word in a string of another kind, so the key holds that too."""
    cdef uint64_t key = key_of_bytes(<const uint8_t*>text.address, text.length * text.kind)
    return key | <uint64_t>text.kind << 59


cdef inline bint is_entry_of(const Entry* entry, Text text) noexcept nogil:
    # Python stores equal strings in the same kind.
    if entry.text.length != text.length or entry.text.kind != text.kind:
        return False
    return memcmp(entry + 1, <void*>text.address, text.length * text.kind) == 0


cdef Block* new_block(size_t size) except NULL nogil:
    cdef Block* block = <Block*>malloc(size)
    if block == NULL:
        with gil:
            raise MemoryError
    ask_for_huge_pages(block, size)
    block[0] = Block(NULL, size)
    return block


@cython.final
cdef class Cache:
    """A hash table of entries. They stay where they are until `keep_within` drops them."""

    def __init__(self):
        self.space.block = self.marked.block = &self.first
        self.resize(256, 0)

    def __dealloc__(self):
        cdef Block* block
        while self.first.following != NULL:
            block = self.first.following
            self.first.following = block.following
            free(block)
        free(self.places)

    cdef Entry* find(self, Text text, uint64_t key) noexcept nogil:
        """Return a word's entry, or NULL."""
        cdef size_t at = home_of(key, self.mask)
        cdef Entry* entry
        while self.places[at].entry != NULL:
            entry = self.places[at].entry
            if self.places[at].key == key and (is_exact(key) or is_entry_of(entry, text)):
                return entry
            at = (at + 1) & self.mask
        return NULL

    cdef Entry* add(self, Text text, uint64_t key, Py_ssize_t n_candidates,
                    Py_ssize_t n_sums) except NULL nogil:
        """Make a word's entry, with room for arrays that the caller fills in."""
        cdef size_t text_size = (text.length * text.kind + 7) // 8 * 8
        cdef size_t arrays_size = n_candidates * (sizeof(double) + sizeof(int32_t)) + 2 * n_sums
        if 2 * self.count > self.mask:
            self.resize(2 * (self.mask + 1), self.space.used)
        cdef size_t offset = self.space.used
        cdef Entry* entry = <Entry*>self.allocate(sizeof(Entry) + text_size + arrays_size)
        entry.offset = offset
        memcpy(entry + 1, <void*>text.address, text.length * text.kind)
        entry.text = Text(<size_t>(entry + 1), text.length, text.kind)
        entry.candidates.n = n_candidates
        entry.candidates.scores = <double*>(<char*>(entry + 1) + text_size)
        entry.candidates.states = <int32_t*>(entry.candidates.scores + n_candidates)
        entry.sums = <int16_t*>(entry.candidates.states + n_candidates)

        cdef size_t at = home_of(key, self.mask)
        while self.places[at].entry != NULL:
            at = (at + 1) & self.mask
        self.places[at] = Place(key, entry)
        self.count += 1
        return entry

    cdef char* allocate(self, size_t size) except NULL nogil:
        cdef Space* space = &self.space
        cdef size_t usual = LARGE_BLOCK if space.used else SMALL_BLOCK
        size = (size + 7) // 8 * 8
        while size > space.room:
            if space.block.following == NULL:
                space.block.following = new_block(max(size + sizeof(Block), usual))
            space.block = space.block.following
            space.used += space.room
            space.address = <char*>(space.block + 1)
            space.room = space.block.size - sizeof(Block)
        space.address += size
        space.room -= size
        space.used += size
        return space.address - size

    cdef int resize(self, size_t n_places, size_t end) except -1 nogil:
        """Make the table anew, with the entries whose offset is before `end`."""
        cdef Place* places = <Place*>calloc(n_places, sizeof(Place))
        cdef bint keeps_all = end == self.space.used
        cdef Entry* entry
        cdef size_t i, at
        if places == NULL:
            with gil:
                raise MemoryError
        ask_for_huge_pages(places, n_places * sizeof(Place))
        self.count = 0
        for i in range(self.mask + 1 if self.places != NULL else 0):
            entry = self.places[i].entry
            if entry != NULL and (keeps_all or entry.offset < end):
                at = home_of(self.places[i].key, n_places - 1)
                while places[at].entry != NULL:
                    at = (at + 1) & (n_places - 1)
                places[at] = self.places[i]
                self.count += 1
        free(self.places)
        self.places = places
        self.mask = n_places - 1
        return 0

    cdef int keep_within(self, size_t most_bytes) except -1 nogil:
        """If the cache is too large, drop its later entries and return 1. Their memory is reused.

        The first half stays, because the words that a text uses first include its commonest.
        """
        cdef size_t size = self.space.used + self.mask * sizeof(Place)
        if size <= most_bytes // 2:
            self.marked = self.space
        if size <= most_bytes:
            return 0
        self.resize(self.mask + 1, self.marked.used)
        self.space = self.marked
        return 1
