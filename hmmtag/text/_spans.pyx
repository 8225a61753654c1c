"""Make the objects of many tokens or entities. Python takes longer over that than tagging does."""

from libc.stdint cimport int32_t, int64_t

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* container)


def substrings(str text not None, const int64_t[:] starts, const int64_t[:] ends):
    cdef Py_ssize_t i
    return [text[starts[i] : ends[i]] for i in range(starts.shape[0])]


def labelled_spans(type kind, list texts, labels, const int32_t[:] label_ids,
                   const int64_t[:] starts, const int64_t[:] ends, list confidence):
    """Return named tuples of some `kind`: (text, label, start, end, confidence or None)."""
    cdef Py_ssize_t i
    cdef list spans = []
    new = tuple.__new__  # Calling `kind` would run Python code.
    for i in range(len(texts)):
        sure = None if confidence is None else confidence[i]
        span = new(kind, (texts[i], labels[label_ids[i]], starts[i], ends[i], sure))
        PyObject_GC_UnTrack(<void*>span)  # It is in no cycle, so spare the collector the work.
        spans.append(span)
    return spans
