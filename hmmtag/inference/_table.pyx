"""A hash table that compiled loops can read without the GIL. `lookup` is in _table.pxd."""

import numpy as np


def row_table(const uint32_t[::1] keys):
    """Return slots of key << 32 | 1 + its place. More than half are 0, so a search always ends."""
    table = np.zeros(2 << len(keys).bit_length(), np.uint64)
    cdef uint64_t[::1] slots = table
    cdef size_t at, mask = slots.shape[0] - 1
    cdef Py_ssize_t i
    for i in range(keys.shape[0]):
        at = home(keys[i], mask)
        while slots[at] and slots[at] >> 32 != keys[i]:
            at = (at + 1) & mask
        slots[at] = <uint64_t>keys[i] << 32 | <uint32_t>(i + 1)
    return table


def look_up(const uint64_t[::1] slots, const uint32_t[::1] keys):
    """Return 1 + the place of each key, or 0."""
    result = np.empty(keys.shape[0], np.uint32)
    cdef uint32_t[::1] values = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(keys.shape[0]):
            values[i] = lookup(&slots[0], slots.shape[0] - 1, keys[i])
    return result
