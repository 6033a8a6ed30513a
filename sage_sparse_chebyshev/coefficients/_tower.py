r"""
A base ring as floors that each add variables, over a ring of numbers
"""

from __future__ import annotations

from enum import Flag, auto
from typing import NamedTuple

from sage.all import QQ, SR
from sage.categories.number_fields import NumberFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring import MPolynomialRing_base
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.power_series_ring import PowerSeriesRing_generic

from .._types import Ring, Scalar
from ._scalars import exponent_terms


class Kind(Flag):
    """How a ring is made from its ``base_ring()``."""

    NUMBERS = 0
    POLYNOMIAL = auto()
    LAURENT = auto()
    SERIES = auto()
    FRACTION = auto()
    #: A number field, or another quotient of polynomials in one variable.
    EXTENSION = auto()

    ALGEBRAIC = POLYNOMIAL | EXTENSION
    FREE = POLYNOMIAL | LAURENT | SERIES | FRACTION
    ANY = FREE | EXTENSION


_KINDS = {
    (PolynomialRing_commutative, MPolynomialRing_base): Kind.POLYNOMIAL,
    (LaurentPolynomialRing_generic,): Kind.LAURENT,
    (PowerSeriesRing_generic, LaurentSeriesRing): Kind.SERIES,
    (FractionField_generic,): Kind.FRACTION,
    (PolynomialQuotientRing_generic,): Kind.EXTENSION,
}


def kind_of(ring: Ring) -> Kind:
    for classes, kind in _KINDS.items():
        if isinstance(ring, classes):
            return kind
    return Kind.EXTENSION if ring is not QQ and ring in NumberFields() else Kind.NUMBERS


class Floor(NamedTuple):
    ring: Ring
    kind: Kind

    @property
    def names(self) -> tuple[str, ...]:
        return self.ring.variable_names()[: 1 if self.kind is Kind.EXTENSION else None]

    def terms(self, element: Scalar) -> dict[tuple[int, ...], Scalar]:
        """Return the coefficients of an element that is no fraction, as far as they are known."""
        if self.kind is Kind.EXTENSION:
            return {(k,): c for k, c in enumerate(element.list()) if c}
        if self.kind is Kind.SERIES:
            is_laurent = isinstance(self.ring, LaurentSeriesRing)
            element = element.laurent_polynomial() if is_laurent else element.polynomial()
        return exponent_terms(element)


class Tower(NamedTuple):
    """The ``floors``, the outermost first, and the ring below them."""

    floors: list[Floor]
    bottom: Ring

    @classmethod
    def of(cls, ring: Ring, kinds: Kind = Kind.ANY) -> Tower:
        """Descend for as long as the floors are of these kinds."""
        floors = []
        while (kind := kind_of(ring)) & kinds:
            floors.append(Floor(ring, kind))
            ring = ring.base_ring()
        return cls(floors, ring)

    def has(self, kinds: Kind) -> bool:
        return any(floor.kind & kinds for floor in self.floors)

    def names(self, kinds: Kind = Kind.ANY) -> list[str]:
        """Return the variables of floors of these kinds, the lowest first."""
        return [name for floor in self.floors[::-1] if floor.kind & kinds for name in floor.names]


def has_variable(scalar: Scalar) -> bool:
    """Say whether an element of any ring involves a variable that is not algebraic."""
    floor = Floor(ring := scalar.parent(), kind_of(ring))
    if ring is SR:
        return bool(scalar.variables())
    if floor.kind is Kind.FRACTION:
        return has_variable(scalar.numerator()) or has_variable(scalar.denominator())
    if not floor.kind & Kind.FREE:
        return False
    return any(any(key) or has_variable(c) for key, c in floor.terms(scalar).items())
