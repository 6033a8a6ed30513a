"""Runs that version 1.1.0 began, each with the calls that it took for the whole."""

from functools import partial

from sage_sparse_chebyshev import (
    FirstKindInterpolation,
    LaurentInterpolation,
    LazyCharacterRing,
    SecondKindInterpolation,
)


def _scattered(name, parent, count):
    I = parent(name)
    terms = {tuple((k * k + 7 * i * k) % 23 for i in range(I.rank())): k for k in range(1, count)}
    F = I.an_element().expansion().parent().from_dict(terms)
    return partial(I, lambda *x: F(*x))


def _line(**keywords):
    I = SecondKindInterpolation("A2")
    F = I.algebra().U().from_dict({(k, 2 * k): k + 1 for k in range(60)})
    return I(lambda X, Y: F(X, Y), **keywords)


def _lazy(**keywords):
    e = LazyCharacterRing("A2")[9, 8].symmetric_power(6)
    return e.decompose("interpolation", **keywords)


def _thin_lazy(**keywords):
    V = LazyCharacterRing("A3")
    return (V[0, 150, 0] ** 2 - V[0, 151, 0] * V[0, 149, 0]).decompose(**keywords)


UNFINISHED = {
    "charged": (_scattered("SU(2)xU(1)", SecondKindInterpolation, 12), 52),
    "determinant": (_scattered("GL(3)", FirstKindInterpolation, 12), 76),
    "line": (_line, 262),
    "polytope": (partial(SecondKindInterpolation("B2"), lambda X, Y: (X * Y + X + 1) ** 9), 702),
    "laurent": (partial(LaurentInterpolation(3), lambda *x: (1 + sum(x)) ** 14), 1793),
    "lazy": (_lazy, 4669),
    # How long this search may go on is the planner's choice.
    "thin-lazy": (_thin_lazy, None),
}
