# From columns of words to Python's tuples, which is much of the time that a long answer takes.

from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *)


def column_tuples(const int64_t[:, :] columns):
    """Return the columns, of which there must be at least one row, as a list of tuples."""
    cdef Py_ssize_t i, k
    cdef list found = []
    cdef object entry
    for k in range(columns.shape[1]):
        if k % PATIENCE == 0:
            PyErr_CheckSignals()
        column = PyTuple_New(columns.shape[0])
        for i in range(columns.shape[0]):
            entry = columns[i, k]
            Py_INCREF(entry)
            PyTuple_SET_ITEM(column, i, entry)
        # Integers are part of no cycle. The collector would find that out, but slowly.
        PyObject_GC_UnTrack(<PyObject *>column)
        found.append(column)
    return found
