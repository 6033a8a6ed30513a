# From columns of words to Python's tuples, which is much of the time that a long answer takes.

from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *)


def column_tuples(const int64_t[:, :] rows, const int64_t[::1] places, Py_ssize_t length):
    """Return tuples of this ``length``, with the columns of ``rows`` at rising ``places``, and zeros."""
    cdef Py_ssize_t i, j, k, count = places.shape[0]
    cdef list found = []
    cdef object entry, zero = 0
    for k in range(rows.shape[1]):
        if k % (1 << 16) == 0:
            PyErr_CheckSignals()
        column, j = PyTuple_New(length), 0
        for i in range(length):
            if j < count and places[j] == i:
                entry = rows[j, k]
                Py_INCREF(entry)
                PyTuple_SET_ITEM(column, i, entry)
                j += 1
            else:
                Py_INCREF(zero)
                PyTuple_SET_ITEM(column, i, zero)
        # Integers are part of no cycle. The collector would find that out, but slowly.
        PyObject_GC_UnTrack(<PyObject *>column)
        found.append(column)
    return found
