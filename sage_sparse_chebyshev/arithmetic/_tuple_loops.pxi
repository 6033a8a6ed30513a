# From columns of words to Python's tuples, which is much of the time that a long answer takes.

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
