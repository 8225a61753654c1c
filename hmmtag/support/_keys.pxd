"""Keys under which words are filed in hash tables. No saved model holds them."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy


cdef inline uint64_t scramble(uint64_t x) noexcept nogil:
    x *= 0x9E3779B97F4A7C15ULL
    return x ^ x >> 29


cdef inline uint64_t key_of_bytes(const uint8_t* data, size_t size) noexcept nogil:
    """Pack under eight bytes and their number into 59 bits. Hash more, and set the top bit."""
    cdef uint64_t key = 0, eight
    cdef uint32_t first, last
    cdef size_t i
    if size >= 8:
        key = scramble(size)
        for i in range(0, size - 8, 8):
            memcpy(&eight, data + i, 8)
            key = scramble(key ^ eight)
        memcpy(&eight, data + size - 8, 8)
        return scramble(key ^ eight) | 1ULL << 63
    if size >= 4:  # The first four bytes and the last three may overlap.
        memcpy(&first, data, 4)
        last = data[size - 3] << 16 | data[size - 2] << 8 | data[size - 1]
        key = <uint64_t>first << 24 | last
    elif size > 0:
        key = data[0] << 16 | data[size // 2] << 8 | data[size - 1]
    return key | <uint64_t>size << 56


cdef inline bint is_exact(uint64_t key) noexcept nogil:
    """Say whether no other bytes have this key, so that they need not be compared."""
    return key >> 63 == 0


cdef inline size_t home_of(uint64_t key, size_t mask) noexcept nogil:
    """Return where the search for a key starts, in a table of mask + 1 places."""
    return ((key ^ key >> 32) * 0x9E3779B97F4A7C15ULL >> 32) & mask
