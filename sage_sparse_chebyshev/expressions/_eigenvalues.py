r"""
Symmetric functions of eigenvalues

A polynomial or a truncated series is the list of its coefficients, which are
scalars: FLINT residues or elements of a Sage ring.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import mul, sub
from typing import Any

import numpy as np
from sage.all import QQ

from .._types import Scalar
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._scalars import is_residue, prime_of, residue_polynomial, scalar_array

#: Newton's identities take quadratic time; from this length on, Newton's iteration is faster.
_LONG_SERIES = 48


def divide(scalar: Scalar, integer: int) -> Scalar:
    """Divide by an integer without passing to a field of fractions."""
    if integer == 1:
        return scalar
    if isinstance(scalar, ResidueArray):
        return scalar / integer
    if is_residue(scalar) or scalar.parent().characteristic():
        return scalar * (scalar**0 * integer) ** -1
    return scalar * QQ((1, integer))


def characteristic_series(one: Scalar, *power_sums: Any) -> list[Scalar]:
    r"""
    Return `\prod_i (1 - x_i t)` up to the degree of the last power sum of the `x_i`.

    TESTS::

        sage: from sage_sparse_chebyshev.expressions._eigenvalues import characteristic_series
        sage: characteristic_series(QQ(1), QQ(2 + 3), QQ(4 + 9), QQ(8 + 27))
        [1, -5, 6, 0]
    """
    if is_residue(one) and _LONG_SERIES <= len(power_sums) < prime_of(one):
        return _by_newton_iteration(one, power_sums)
    series = [one]
    for k in range(1, len(power_sums) + 1):
        series.append(divide(-sum(map(mul, power_sums, reversed(series))), k))
    return series


def series_of_roots(degree: int, one: Scalar, eigenvalues: Iterable[Any]) -> list[Scalar]:
    """Return the same product up to ``degree`` from the `x_i` themselves, without dividing."""
    series = [one]
    for x in eigenvalues:
        shifted = [x * c for c in series[:degree]]
        last = [-shifted[-1]] if len(series) <= degree else []
        series = [one, *map(sub, series[1:], shifted), *last]
    return series


def _by_newton_iteration(one: Scalar, power_sums: Sequence[Any]) -> list[Scalar]:
    logarithm, length = -residue_polynomial(list(power_sums)).integral(), len(power_sums) + 1
    series, known = residue_polynomial([one]), 1
    while known < length:
        known = min(2 * known, length)
        # python-flint 0.8 has no truncated product for small moduli.
        slope = (series.derivative() * series.inverse_series_trunc(known)).truncate(known - 1)
        series = (series * (logarithm.truncate(known) - slope.integral() + 1)).truncate(known)
    return [series[k] for k in range(length)]


def quotient_coefficient(degree: int, numerator: list[Scalar], denominator: list[Scalar]) -> Scalar:
    """
    Return one coefficient of a quotient of series, where the denominator starts with 1.

    Far out, this is Bostan and Mori's halving: it divides by nothing, and its
    time grows with the logarithm of ``degree``.

    TESTS::

        sage: from sage_sparse_chebyshev.expressions._eigenvalues import quotient_coefficient
        sage: quotient_coefficient(99, [QQ(1)], [QQ(1), QQ(-1), QQ(-1)]) == fibonacci(100)
        True
    """
    if is_residue(denominator[0]) and degree < 8 * len(denominator):
        inverse = residue_polynomial(denominator).inverse_series_trunc(degree + 1)
        return (inverse * residue_polynomial(numerator[: degree + 1]))[degree]
    while degree and len(denominator) > 1 and numerator:
        if isinstance(denominator[0], ResidueArray) and degree < 4 * len(denominator):
            return _by_recurrence(degree, numerator, denominator)
        numerator, denominator = numerator[: degree + 1], denominator[: degree + 1]
        mirror = [-c if k % 2 else c for k, c in enumerate(denominator)]
        numerator = _multiply(numerator, mirror)[degree % 2 :: 2]
        denominator = _multiply(denominator, mirror)[::2]
        degree //= 2
    return numerator[degree] if degree < len(numerator) else denominator[0] * 0


def _by_recurrence(
    degree: int, numerator: list[ResidueArray], denominator: list[ResidueArray]
) -> ResidueArray:
    terms: list[ResidueArray] = []
    for k in range(degree + 1):
        term = numerator[k] if k < len(numerator) else denominator[0] * 0
        terms.append(reduce(sub, map(mul, denominator[1:], reversed(terms)), term))
    return terms[-1]


def _multiply(left: list[Scalar], right: list[Scalar]) -> list[Scalar]:
    if is_residue(right[0]):
        return (residue_polynomial(left) * residue_polynomial(right)).coeffs()
    return np.convolve(scalar_array(left), scalar_array(right)).tolist()


def linear_factors(
    degree: int, exponent: int, multiplicities: Sequence[int], one: Scalar, *orbits: np.ndarray
) -> list[Scalar]:
    eigenvalues = np.concatenate(list(map(np.repeat, orbits, multiplicities)))
    return series_of_roots(degree, one, eigenvalues if exponent == 1 else eigenvalues**exponent)


def combination(coefficients: tuple[Sequence[int], int], one: Scalar, *values: Any) -> Scalar:
    numerators, denominator = coefficients
    return divide(sum(map(mul, values, numerators), one * 0), denominator)


def elementary(degree: int, above: list[Scalar], below: list[Scalar]) -> Scalar:
    value = quotient_coefficient(degree, above, below)
    return -value if degree % 2 else value
