r"""
Arithmetic that evaluation needs beyond the ring of the point

A scalar is an element of a Sage ring or, modulo a prime, a FLINT residue:
those multiply three times faster than Sage's, and have fast polynomials.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpz_mod, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx
from sage.all import QQ, matrix
from sage.structure.element import Element

Point = tuple[Any, ...]

residue_field = lru_cache(maxsize=32)(fmpz_mod_ctx)


@lru_cache(maxsize=32)
def residue_polynomials(prime: int) -> Any:
    return fmpz_mod_poly_ctx(residue_field(prime))


def is_residue(scalar: Any) -> bool:
    return isinstance(scalar, fmpz_mod)


def prime_of(residue: Any) -> int:
    return int(residue * 0 - 1) + 1


def scalar_array(scalars: Iterable[Any]) -> np.ndarray:
    """Return a flat array, also of scalars that NumPy would take for sequences."""
    return np.fromiter(scalars, dtype=object)


def monomial(point: Point, exponents: Iterable[int]) -> Any:
    value = point[0] ** 0
    for x, exponent in zip(point, exponents, strict=True):
        if exponent:
            value = value * x**exponent
    return value


def monomials(point: Point, exponents: np.ndarray) -> np.ndarray:
    """Return the monomial of each column of ``exponents``, an array of Python integers."""
    values = scalar_array([point[0] ** 0]).repeat(exponents.shape[1])
    for x, row in zip(scalar_array(point)[:, None], exponents, strict=True):
        (used,) = row.nonzero()
        values[used] *= x ** row[used]
    return values


def determinant(rows: Sequence[Sequence[Any]]) -> Any:
    if is_residue(rows[0][0]):
        return fmpz_mod_mat([list(row) for row in rows], residue_field(prime_of(rows[0][0]))).det()
    if isinstance(rows[0][0], Element) and rows[0][0].parent().is_finite():
        return matrix([list(row) for row in rows]).det()
    # Expanding by minors divides by nothing, and the low rows of small weights are sparse.
    zero = rows[0][0] * 0
    minors = {0: zero + 1}
    for row in reversed(rows):
        larger: dict[int, Any] = {}
        for k, entry in enumerate(row):
            for columns, minor in minors.items() if entry else ():
                if not columns >> k & 1:
                    term = entry * minor
                    term = -term if (columns % (1 << k)).bit_count() % 2 else term
                    larger[columns | 1 << k] = larger.get(columns | 1 << k, zero) + term
        minors = larger
    return sum(minors.values(), zero)


def square_root(scalar: Any) -> Any:
    """Return a square root, adjoined formally unless it is rational or a residue."""
    if is_residue(scalar):
        if scalar ** ((prime_of(scalar) - 1) // 2) == 1:
            return scalar.sqrt()
    elif scalar.parent() is QQ and scalar.is_square():
        return scalar.sqrt()
    return Quadratic.generator(scalar * 0, -scalar)


class Quadratic:
    """The element ``a + b u`` over any ring, where ``u`` has the given trace and norm."""

    __slots__ = ("a", "b", "relation")

    def __init__(self, a: Any, b: Any, relation: tuple[Any, Any]) -> None:
        self.a, self.b, self.relation = a, b, relation

    @classmethod
    def generator(cls, trace: Any, norm: Any) -> Quadratic:
        return cls(norm * 0, norm * 0 + 1, (trace, norm))

    def constant(self, scalar: Any) -> Quadratic:
        return Quadratic(self.a * 0 + scalar, self.b * 0, self.relation)

    def conjugate(self) -> Quadratic:
        return Quadratic(self.a + self.b * self.relation[0], -self.b, self.relation)

    def __add__(self, other: Quadratic) -> Quadratic:
        return Quadratic(self.a + other.a, self.b + other.b, self.relation)

    def __sub__(self, other: Quadratic) -> Quadratic:
        return Quadratic(self.a - other.a, self.b - other.b, self.relation)

    def __neg__(self) -> Quadratic:
        return Quadratic(-self.a, -self.b, self.relation)

    def __mul__(self, other: Any) -> Quadratic:
        if not isinstance(other, Quadratic):
            return Quadratic(self.a * other, self.b * other, self.relation)
        trace, norm = self.relation
        top = self.b * other.b
        middle = self.a * other.b + self.b * other.a
        return Quadratic(self.a * other.a - top * norm, middle + top * trace, self.relation)

    def __truediv__(self, scalar: Any) -> Quadratic:
        return Quadratic(self.a / scalar, self.b / scalar, self.relation)

    def __pow__(self, exponent: int) -> Quadratic:
        base = self if exponent >= 0 else self.conjugate() / (self * self.conjugate()).a
        power = self.constant(1)
        for bit in bin(abs(exponent))[2:]:
            power = power * power * base if bit == "1" else power * power
        return power
