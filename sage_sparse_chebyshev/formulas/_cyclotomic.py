r"""
The poles of a rational function that are roots of unity
"""

from __future__ import annotations

from collections import Counter

from flint import fmpq_poly, fmpz, fmpz_poly

from .._types import AnyPolynomial

#: Bounds `n/\varphi(n)` for every `n` below 10^12.
_TOTIENT_RATIO = 7


def cyclotomic(n: int) -> AnyPolynomial:
    return fmpq_poly(fmpz_poly.cyclotomic(n))


def cyclotomic_factors(polynomial: AnyPolynomial) -> tuple[Counter[int], AnyPolynomial]:
    """Return how often each cyclotomic polynomial divides an ``fmpq_poly``, and what is left."""
    orders: Counter[int] = Counter()
    rest = fmpq_poly([1])
    # Trial division, since a product of many such factors is the hard case for factoring.
    for part, multiplicity in polynomial.factor_squarefree()[1]:
        n = 1
        while n <= _TOTIENT_RATIO * part.degree():
            if fmpz(n).euler_phi() <= part.degree():
                quotient, remainder = divmod(part, cyclotomic(n))
                if remainder.is_zero():
                    part, orders[n] = quotient, multiplicity
            n += 1
        rest *= part**multiplicity
    return orders, rest
