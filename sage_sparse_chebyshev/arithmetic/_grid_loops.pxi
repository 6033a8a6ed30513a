# The edges of a lower set of partitions. routes/grid/_lower_sets.py has the method in NumPy.

ctypedef fused Part:
    int16_t
    int32_t


def count_edges(const Part[:, :] members, bint skew, int64_t[::1] counts):
    """Add up by their level the parts that can be lowered. If ``skew``, a staircase is added."""
    cdef Py_ssize_t k, m, last = members.shape[0] - 1
    with nogil:
        for k in range(last + 1):
            for m in range(members.shape[1]):
                counts[members[k, m] + skew * (last - k)] += members[k, m] > (members[k + 1, m] if k < last else 0)


def list_edges(const Part[:, :] members, bint skew, int32_t first, const int32_t[:, :, ::1] shares,
               int64_t[::1] places, int32_t[::1] upper, int32_t[::1] lower):
    """
    Write those edges from the ``places`` of their levels on. The members are numbered from ``first``.

    A number is the sum of the ``shares`` at each row, with the boxes above it and its part.
    """
    cdef Py_ssize_t k, m, last = members.shape[0] - 1
    cdef int32_t above, part, below, later, share
    cdef int64_t *place
    with nogil:
        for m in range(members.shape[1]):
            above = below = later = 0
            for k in range(last + 1):
                above += members[k, m]
            for k in range(last, -1, -1):
                part = members[k, m]
                above -= part
                share = shares[k, above, part]
                if part > below:
                    place = &places[part + skew * (last - k)]
                    upper[place[0]] = first + m
                    lower[place[0]] = first + m + later + shares[k, above, part - 1] - share
                    place[0] += 1
                # How this row would move the member if one above it were lowered.
                later, below = later + shares[k, above - (above > 0), part] - share, part
