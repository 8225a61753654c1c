from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND
from libc.stdint cimport int64_t


cdef extern from "Python.h" nogil:
    Py_UCS4 PyUnicode_READ(int kind, void* data, Py_ssize_t index)


cdef struct Text:  # a string's own characters, which can be read without the GIL while it lives
    size_t address
    int64_t length, kind  # in characters, and the bytes of each


cdef inline Text text_of(object word) except *:
    if not isinstance(word, str):
        raise TypeError("words must be strings")
    return Text(<size_t>PyUnicode_DATA(word), PyUnicode_GET_LENGTH(word), PyUnicode_KIND(word))


cdef inline Py_UCS4 character(Text text, Py_ssize_t i) noexcept nogil:
    return PyUnicode_READ(text.kind, <void*>text.address, i)


cdef inline Text[::1] new_texts(Py_ssize_t n):
    import numpy as np

    fields = np.dtype([("address", np.uintp), ("length", np.int64), ("kind", np.int64)], align=True)
    return np.empty(n, fields)


cdef inline Text[::1] locate(list words):
    cdef Text[::1] texts = new_texts(len(words))
    cdef Py_ssize_t i
    for i in range(len(words)):
        texts[i] = text_of(words[i])
    return texts
