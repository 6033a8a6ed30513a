r"""
Sage's numbers and polynomials, to and from plain data
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from sage.all import QQ
from sage.rings import abc
from sage.structure.coerce import py_scalar_to_element

from .._types import AnyPolynomial, Ring, Scalar, Table

#: Sage keeps exponents in C integers, and adds two of them without a check.
_LARGEST_EXPONENT = 2**30 - 1


def sage_scalar(value: Any) -> Any:
    """Return a Python or NumPy number as Sage's, and anything else as it is."""
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    return py_scalar_to_element(value)


def is_prime_field(ring: Ring) -> bool:
    return isinstance(ring, abc.IntegerModRing) and ring.is_field()


def in_ring(ring: Ring, coefficient: Scalar) -> Scalar:
    """Return a computed coefficient as an element of ``ring``, or say which ring would do."""
    try:
        return ring(coefficient)
    except (TypeError, ValueError, ArithmeticError):
        larger = coefficient.parent()
        remedy = "base_ring=QQ" if larger is QQ else f"the base ring {larger}"
        raise ValueError(
            f"the coefficient {coefficient} of the result is not in {ring}; use {remedy}"
        ) from None


def exponent_terms(polynomial: AnyPolynomial) -> Table:
    """Return the terms of a Sage polynomial or Laurent polynomial in any number of variables."""
    return {
        tuple(map(int, key)) if hasattr(key, "__len__") else (int(key),): c
        for key, c in polynomial.dict().items()
    }


def sage_polynomial(ring: Ring, terms: Table) -> AnyPolynomial:
    """Return the terms in a multivariate polynomial or Laurent polynomial ring."""
    largest = max((abs(x) for exponents in terms for x in exponents), default=0)
    base = ring.base_ring()
    try:
        if largest > _LARGEST_EXPONENT:
            raise OverflowError
        return ring({w: in_ring(base, c) for w, c in terms.items()}) if terms else ring.zero()
    except OverflowError:
        raise ValueError(
            f"the exponent {largest} is too large for Sage's polynomials; "
            "use to_dict() or a U(1) in place of the variable, or evaluate at numbers"
        ) from None


def as_fraction(scalar: Scalar) -> Fraction:
    try:
        # Sage would round a floating-point number to a nearby fraction.
        if not sage_scalar(scalar).parent().is_exact():
            raise TypeError
        rational = QQ(sage_scalar(scalar))
    except (AttributeError, TypeError, ValueError):
        raise TypeError(f"a scalar must be an exact rational number, not {scalar!r}") from None
    return Fraction(int(rational.numerator()), int(rational.denominator()))
