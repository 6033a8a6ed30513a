# The terms of Brion's sum. vertices/_terms.py sees to the shapes.

cdef extern from "_vertex_loops.h" nogil:
    enum: MOST_LANES

    ctypedef struct Edge:
        pass

    ctypedef struct Meeting:
        pass

    ctypedef struct Vertices:
        Py_ssize_t count, rank, edge_count, cosets
        const int64_t *lengths
        const int64_t *ends
        const int64_t *moduli
        const int64_t *forms
        const Edge *edges
        const Meeting *meetings

    ctypedef struct Lanes:
        Py_ssize_t width, stride
        const int64_t *primes
        const int64_t *reciprocals
        const int64_t *monomials
        const int64_t *inverses
        const int64_t *targets
        const int64_t *coefficients
        int64_t *top
        int64_t *bottom

    void add_vertex_terms(const Vertices *, const Lanes *, int64_t *, int32_t *)


most_lanes = MOST_LANES


def add_vertices(
    Py_ssize_t cosets, const int64_t[::1] lengths, const int64_t[::1] ends,
    const int64_t[:, ::1] moduli, const int64_t[:, ::1] forms, const int64_t[:, :, ::1] edges,
    const int32_t[:, ::1] meetings, const int64_t[:, ::1] monomials, const int64_t[:, ::1] inverses,
    const int64_t[::1] primes, const int64_t[:, ::1] reciprocals, const int64_t[:, :, ::1] targets,
    const int64_t[:, ::1] coefficients, int64_t[:, ::1] fractions, int64_t[::1] scratch,
    int32_t[::1] marks,
):
    cdef Vertices vertices = Vertices(
        lengths.shape[0], forms.shape[1], edges.shape[1], cosets, &lengths[0], &ends[0],
        &moduli[0, 0], &forms[0, 0], <const Edge *>&edges[0, 0, 0], <const Meeting *>&meetings[0, 0])
    cdef Lanes lanes
    cdef Py_ssize_t k = 0, stride = primes.shape[0]
    while k < stride:
        PyErr_CheckSignals()
        lanes = Lanes(
            min(MOST_LANES, stride - k), stride, &primes[k], &reciprocals[0, k], &monomials[0, k],
            &inverses[0, k], &targets[0, 0, k], &coefficients[0, k], &fractions[0, k],
            &fractions[1, k])
        with nogil:
            add_vertex_terms(&vertices, &lanes, &scratch[0], &marks[0])
        k += MOST_LANES
