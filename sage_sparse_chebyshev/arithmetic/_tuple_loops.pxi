# From columns of words to numbers, tuples and partitions: much of the time of a long answer.

from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF, Py_XINCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.version cimport PY_VERSION_HEX


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *)
    bint PyObject_IS_GC(object)
    dict _PyDict_NewPresized(Py_ssize_t)
    void prefetch_line "__builtin_prefetch" (const void *)
    void hand_to_tuple "PyTuple_SET_ITEM" (tuple, Py_ssize_t, PyObject *)


cdef extern from "_allocators.h":
    bint wrap_allocators()
    void unwrap_allocators()


cdef enum:
    # So many tuples are made at a time, once their memory has been asked for.
    TUPLES_AT_ONCE = 128
    # From so many terms on, a dictionary takes much new memory.
    MANY_TERMS = 1 << 13


ctypedef fused Label:
    int16_t
    int64_t


cdef struct KnownNumber:
    int64_t word
    PyObject *number


@cython.final
cdef class SharedNumbers:
    """
    Makes the objects for words, and hands out the same again where it still knows the word.

    No number is part of a cycle. The collector would find that out, but slowly.
    """

    cdef object make
    cdef KnownNumber *known
    cdef size_t mask

    def __init__(self, make, Py_ssize_t count):
        self.make, self.mask = make, (1 << min(int(count).bit_length(), 16)) - 1
        self.known = <KnownNumber *>calloc(self.mask + 1, sizeof(KnownNumber))
        if not self.known:
            raise MemoryError

    def __dealloc__(self):
        cdef size_t slot
        for slot in range(self.mask + 1 if self.known else 0):
            Py_XDECREF(self.known[slot].number)
        free(self.known)

    cdef inline KnownNumber *slot(self, int64_t word) noexcept:
        # Small words stay side by side.
        return self.known + ((word + (<uint64_t>(word >> 16) * 0x9e3779b97f4a7c15ULL >> 40)) & self.mask)

    cdef inline object of(self, int64_t word):
        return <object>self.borrowed(word)

    cdef inline PyObject *reference(self, int64_t word) except NULL:
        cdef PyObject *number = self.borrowed(word)
        Py_XINCREF(number)
        return number

    cdef inline PyObject *borrowed(self, int64_t word) except NULL:
        cdef KnownNumber *known = self.slot(word)
        if known.word != word or not known.number:
            self.learn(known, word)
        return known.number

    cdef int learn(self, KnownNumber *known, int64_t word) except -1:
        number = word if self.make is None else untracked(self.make(word))
        Py_INCREF(number)
        Py_XDECREF(known.number)
        known[0] = KnownNumber(word, <PyObject *>number)
        return 0


cdef inline object untracked(object number):
    if PyObject_IS_GC(number):
        PyObject_GC_UnTrack(<PyObject *>number)
    return number


def shared_numbers(const int64_t[:] words, make):
    """Return ``make`` at each word."""
    cdef SharedNumbers numbers = SharedNumbers(make, words.shape[0])
    cdef Py_ssize_t k
    return [numbers.of(words[k]) for k in range(words.shape[0])]


cdef inline void pad(tuple column, Py_ssize_t start, Py_ssize_t stop, object zero) noexcept:
    cdef Py_ssize_t i
    # Apart, the first loop becomes one addition and the second is vectorized.
    for i in range(start, stop):
        Py_INCREF(zero)
    for i in range(start, stop):
        PyTuple_SET_ITEM(column, i, zero)


@cython.final
cdef class Tuples:
    """Makes tuples of this ``length``, with given labels at rising ``places``, and zeros."""

    cdef const int64_t[::1] places
    cdef Py_ssize_t length
    cdef SharedNumbers labels

    def __init__(self, places, length, count):
        self.places, self.length = places, length
        self.labels = SharedNumbers(None, min(len(places) * count, 1 << 12))

    cdef inline tuple made(self, const Label *labels, Py_ssize_t step):
        cdef Py_ssize_t j, filled = 0
        cdef tuple made = PyTuple_New(self.length)
        PyObject_GC_UnTrack(<PyObject *>made)
        if self.places.shape[0] == self.length:
            for j in range(self.length):
                hand_to_tuple(made, j, self.labels.reference(labels[j * step]))
            return made
        for j in range(self.places.shape[0]):
            if filled < self.places[j]:
                pad(made, filled, self.places[j], 0)
            filled = self.places[j] + 1
            hand_to_tuple(made, filled - 1, self.labels.reference(labels[j * step]))
        pad(made, filled, self.length, 0)
        return made


def tuples_of_columns(const int64_t[:, :] rows, places, length):
    """Return a tuple for each column, whose labels stand at these places."""
    cdef Tuples tuples = Tuples(places, length, rows.shape[1])
    cdef Py_ssize_t k
    cdef list found = []
    for k in range(rows.shape[1]):
        if k % (1 << 16) == 0:
            PyErr_CheckSignals()
        found.append(tuples.made(&rows[0, k], rows.strides[0] // 8))
    return found


def dictionary_of_terms(const Label[:, ::1] weights, places, length, const int64_t[::1] order, integers, make):
    """Pair the tuples for the rows of ``weights`` with ``make`` at the ``integers``, in this order."""
    cdef Py_ssize_t k, start, size, count = order.shape[0], last = weights.shape[1] - 1
    cdef const int64_t[:] words = None if isinstance(integers, list) else integers
    cdef Tuples tuples = Tuples(places, length, count)
    cdef SharedNumbers shared = SharedNumbers(make, count)
    cdef dict terms = _PyDict_NewPresized(count)
    cdef const int64_t *chosen
    cdef bint is_wrapped = count >= MANY_TERMS and wrap_allocators()
    cdef list keys
    try:
        for start from 0 <= start < count by TUPLES_AT_ONCE:
            PyErr_CheckSignals()
            chosen, size, keys = &order[start], min(<Py_ssize_t>TUPLES_AT_ONCE, count - start), []
            for k in range(size):
                if start + size + k < count:
                    prefetch_line(&weights[chosen[size + k], 0])
                    prefetch_line(&weights[chosen[size + k], last])
                    if words is not None:
                        prefetch_line(&words[chosen[size + k]])
                if words is not None:
                    prefetch_line(shared.slot(words[chosen[k]]))
                keys.append(tuples.made(&weights[chosen[k], 0], 1))
            if words is None:
                for k in range(size):
                    terms[keys[k]] = untracked(make(integers[chosen[k]]))
                continue
            # Whether it is used again or let go, the number in a slot is written to.
            for k in range(size):
                prefetch_line(shared.slot(words[chosen[k]]).number)
            for k in range(size):
                terms[keys[k]] = shared.of(words[chosen[k]])
    finally:
        if is_wrapped:
            unwrap_allocators()
    # Up to Python 3.13, a dictionary is tracked again once it is given a container.
    if PY_VERSION_HEX < 0x030E0000:
        PyObject_GC_UnTrack(<PyObject *>terms)
    return terms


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
