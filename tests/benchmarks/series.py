"""Contestants that expand a series of characters."""

import numpy as np
from sage.all import QQ, PowerSeriesRing

from sage_sparse_chebyshev import CharacterSeriesRing, ChebyshevAlgebra

from ..standard_model import operators
from .series_suite import Problem


def _exponential(cartan_type, weight):
    S = CharacterSeriesRing(cartan_type)
    PowerSeriesRing(ChebyshevAlgebra(cartan_type).U(), "t")
    return S.gen(), (S.gen() * S.character_ring()[weight]).plethystic_exponential()


def invariants(meter, cartan_type, weight, degree):
    _, f = _exponential(cartan_type, weight)
    with meter:
        answer = f.invariants().degree(degree + 1)
    return {(n,): c for n, c in answer.dict().items()}


def nilpotent_cone(meter, cartan_type, adjoint, degrees, last):
    t, f = _exponential(cartan_type, adjoint)
    with meter:
        for d in degrees:
            f *= 1 - t**d
        answer = f.decompose(last + 1)
    return {(*w, n): c for n, part in answer.dict().items() for w, c in part.to_dict().items()}


def standard_model(meter, dimension):
    f = operators()
    with meter:
        answer = f.degree(2 * dimension + 1)
    return {(n,): c for n, c in answer.dict().items()}


def by_counting_weights(meter, degree, last):
    """Count the invariants of ternary forms from the weights near 0 of each symmetric power."""
    with meter:
        side = degree * last // 3 + 3
        counts = np.zeros((last + 1, side, side), dtype=np.int64)
        counts[0, 0, 0] = 1
        for a, b in [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]:
            for n in range(1, last + 1):
                counts[n, a:, b:] += counts[n - 1, : side - a, : side - b]
        # Weyl's denominator, over its highest monomial.
        signs = {(0, 0): 1, (1, -1): -1, (0, 1): -1, (2, -1): 1, (1, 1): 1, (2, 0): -1}
        answer = {}
        for n in range(last + 1):
            k, rest = divmod(degree * n, 3)
            terms = (c * counts[n, k + a, k + b] for (a, b), c in signs.items() if k + b >= 0)
            answer[n,] = 0 if rest else int(sum(terms))
    return answer


def singlets(meter, group, letters, order, method):
    f = Problem("", group, letters, order).series()
    PowerSeriesRing(QQ, "t")
    with meter:
        answer = f.degree(order, method)
    return {(n,): c for n, c in answer.dict().items()}


def first_order(meter, cartan_type, formula):
    S = CharacterSeriesRing(cartan_type)
    PowerSeriesRing(ChebyshevAlgebra(cartan_type).U(), "t")
    with meter:
        return (S.gen() * eval(formula, {"V": S.character_ring()})).decompose(2)[1].to_dict()
