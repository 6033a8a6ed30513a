# From columns of words to tuples and partitions, which is much of the time that a long answer takes.

from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *)


cdef inline void pad(tuple column, Py_ssize_t start, Py_ssize_t stop, object zero) noexcept:
    cdef Py_ssize_t i
    # Apart, the first loop becomes one addition and the second is vectorized.
    for i in range(start, stop):
        Py_INCREF(zero)
    for i in range(start, stop):
        PyTuple_SET_ITEM(column, i, zero)


def column_tuples(const int64_t[:, :] rows, const int64_t[::1] places, Py_ssize_t length):
    """Return tuples of this ``length``, with the columns of ``rows`` at rising ``places``, and zeros."""
    cdef Py_ssize_t j, k, filled
    cdef list found = []
    cdef object entry, zero = 0
    for k in range(rows.shape[1]):
        if k % (1 << 16) == 0:
            PyErr_CheckSignals()
        column, filled = PyTuple_New(length), 0
        for j in range(places.shape[0]):
            if filled < places[j]:
                pad(column, filled, places[j], zero)
            entry, filled = rows[j, k], places[j] + 1
            Py_INCREF(entry)
            PyTuple_SET_ITEM(column, places[j], entry)
        pad(column, filled, length, zero)
        # Integers are part of no cycle. The collector would find that out, but slowly.
        PyObject_GC_UnTrack(<PyObject *>column)
        found.append(column)
    return found


def partition_terms(const int64_t[:, :] labels, list spans, coefficients, home, initialize, integer):
    """
    Return a dictionary of partitions in ``home``, or of tuples with one for each of the ``spans``.

    A span is a range of rows of ``labels``, which are the differences of the parts.
    Sage's constructor and its cached hash would take longer than finding the terms.
    """
    cdef Py_ssize_t i, k, start, stop
    cdef int64_t part
    cdef object word
    cdef dict terms = {}
    cdef list made, parts, small = [integer(i) for i in range(min(labels.shape[1], 256))]
    kind = home.element_class
    new = kind.__new__
    for k, c in zip(range(labels.shape[1]), coefficients, strict=True):
        if k % (1 << 12) == 0:
            PyErr_CheckSignals()
        made = []
        for start, stop in spans:
            while stop > start and not labels[stop - 1, k]:
                stop -= 1
            words, parts, part = PyTuple_New(stop - start), [None] * (stop - start), 0
            for i in range(stop - start - 1, -1, -1):
                part += labels[start + i, k]
                word = part
                Py_INCREF(word)
                PyTuple_SET_ITEM(words, i, word)
                parts[i] = small[part] if part < len(small) else integer(word)
            partition = new(kind)
            initialize(partition, home)
            partition._list, partition._hash, partition.__hash__ = parts, None, words.__hash__
            made.append(partition)
        terms[made[0] if len(made) == 1 else tuple(made)] = c
        # A pickle must not keep these.
        for partition in made:
            del partition.__hash__
    return terms
