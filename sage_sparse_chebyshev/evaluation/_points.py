r"""
Evaluating at a point that a user gave, whatever its ring
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from sage.all import CC, QQ, SR, ZZ, ComplexBallField, Qp, Qq, Rings
from sage.rings import abc
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element, Vector, get_coercion_model

from .._limits import require_memory
from .._types import Point, Ring, Scalar
from ..arithmetic._scalars import residue_field
from ..coefficients._scalars import is_prime_field, sage_scalar
from ..errors import LimitError
from ..weights._root_datum import RootDatum, Weight
from ._finite_order import has_finite_order

_REAL = (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField)
_ENCLOSING = (
    abc.RealBallField,
    abc.RealIntervalField,
    abc.ComplexBallField,
    abc.ComplexIntervalField,
)
_NUMERICAL = (*_REAL, *_ENCLOSING, abc.ComplexField, abc.ComplexDoubleField)

#: Evaluates basis elements of the given weights at a point.
BasisValues = Callable[[Sequence[Weight], Point], list[Any]]


def parse_point(arguments: Sequence[Scalar], rank: int, on_torus: bool) -> Point:
    """Return the coordinates, given one by one or as one sequence, in a common ring."""
    if len(arguments) == 1 and is_sequence(arguments[0]):
        arguments = tuple(arguments[0])
    if len(arguments) != rank:
        raise TypeError(f"a point has {rank} coordinates, but {len(arguments)} were given")
    point = [sage_scalar(x) for x in arguments]
    if not all(isinstance(x, Element) for x in point):
        raise TypeError(f"coordinates must be elements of Sage rings, unlike those of {arguments}")
    ring = get_coercion_model().common_parent(*point) if point else QQ
    if ring not in Rings().Commutative():
        raise TypeError(f"coordinates must lie in a commutative ring, not in {ring}")
    ring = QQ if ring is ZZ else ring
    if on_torus and any(x.is_zero() for x in point):
        raise ZeroDivisionError(f"{tuple(point)} is not on the torus: no coordinate may be zero")
    return tuple(ring(x) for x in point)


def is_sequence(value: Any) -> bool:
    """Tell lists, tuples and the vectors of Sage and NumPy from scalars."""
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, (list, tuple, Vector))


def evaluate_sum(
    datum: RootDatum, terms: dict[Weight, Scalar], basis_values: BasisValues, point: Point
) -> Scalar:
    """Return the sum of the coefficients times the values of their basis elements."""
    ring = point[0].parent()
    weights = list(terms)
    if not weights:
        return ring.zero()
    if isinstance(ring, _NUMERICAL):
        return _evaluate_with_balls(terms, basis_values, point)
    _require_short_exponents(datum, weights, point)
    _require_small_values(datum, weights, basis_values, point)
    try:
        if is_prime_field(ring):
            field = residue_field(int(ring.order()))
            residues = basis_values(weights, tuple(field(int(x)) for x in point))
            values = [ring(int(value)) for value in residues]
        else:
            values = basis_values(weights, point)
    except ZeroDivisionError:
        if not isinstance(ring, FiniteField) or ring.characteristic() > max(60, datum.rank + 1):
            raise
        values = _values_through_lift(weights, basis_values, point)
    coefficients = (reduced(c, ring) for c in terms.values())
    return sum((c * value for c, value in zip(coefficients, values, strict=True)), ring.zero())


def reduced(scalar: Scalar, ring: Ring) -> Scalar:
    """Reduce a scalar to the characteristic of ``ring``, which Sage does not do unasked."""
    parent = scalar.parent()
    if not ring.characteristic() or parent.characteristic():
        return scalar
    residues = ring if isinstance(ring, (FiniteField, abc.IntegerModRing)) else ring.base_ring()
    if parent is QQ or parent is ZZ:
        if scalar.denominator().gcd(ring.characteristic()) != 1:
            raise ZeroDivisionError(f"{scalar} has no value modulo {ring.characteristic()}")
        return residues(scalar.numerator()) / residues(scalar.denominator())
    if hasattr(scalar, "change_ring") and parent.base_ring() in (QQ, ZZ):
        return scalar.change_ring(residues)
    return scalar


def _values_through_lift(weights: list[Weight], basis_values: BasisValues, point: Point) -> Any:
    """Evaluate p-adically, where the formulas may divide by the small characteristic."""
    field = point[0].parent()
    prime, degree, precision = field.characteristic(), field.degree(), 64
    while True:
        require_memory(10**4 * precision, "the precision that this value needs")
        if degree == 1:
            lifted = tuple(map(Qp(prime, precision), map(ZZ, point)))
        else:
            modulus = field.modulus().change_ring(ZZ)
            generator = Qq((prime, degree), precision, modulus=modulus, names="a").gen()
            lifted = tuple(x.polynomial().change_ring(ZZ)(generator) + 0 * generator for x in point)
        values = basis_values(weights, lifted)
        if all(value.precision_absolute() > 0 for value in values):
            break
        precision *= 4
    if any(value.valuation() < 0 for value in values):
        raise ZeroDivisionError(f"the value has no reduction modulo {prime}")
    if degree == 1:
        return [field(value.residue()) for value in values]
    return [value.residue().polynomial()(field.gen()) for value in values]


def _evaluate_with_balls(
    terms: dict[Weight, Scalar], basis_values: BasisValues, point: Point
) -> Scalar:
    """Raise the working precision until cancellation has cost none of the point's digits."""
    ring = point[0].parent()
    wanted = ring.precision()
    given = [ComplexBallField(wanted)(x) for x in point]
    if not all(x.real().is_finite() and x.imag().is_finite() for x in given):
        raise ValueError(f"the coordinates must be finite, unlike those of {point}")
    precision, last_radius = 2 * wanted, None
    while True:
        require_memory(10**4 * precision, "the precision that this value needs")
        balls = ComplexBallField(precision)
        try:
            coefficients = [balls(c) for c in terms.values()]
        except (TypeError, ValueError):
            # The coefficients have parameters, so each basis element stands alone.
            alone = (_evaluate_with_balls({w: 1}, basis_values, point) for w in terms)
            return sum(c * value for c, value in zip(terms.values(), alone, strict=True))
        values = basis_values(list(terms), tuple(map(balls, given)))
        total: Any = sum(c * value for c, value in zip(coefficients, values, strict=True))
        radius = total.rad()
        vanishes = total.contains_zero() and radius < QQ(2) ** (-8 * wanted - 1000)
        # Wide coordinates or coefficients leave a radius that no precision removes.
        is_wide = any(map(_is_wide, (*point, *terms.values())))
        stalls = is_wide and last_radius is not None and not 2 * radius < last_radius
        if total.accuracy() > wanted or vanishes or stalls:
            break
        precision, last_radius = 2 * precision, radius
    if isinstance(ring, _REAL):
        if total.imag().contains_zero():
            total = total.real()
        else:
            ring = ring.complex_field()
    if isinstance(ring, _ENCLOSING):
        return ring(total)
    return ring(0 if vanishes else total.mid())


def _is_wide(scalar: Scalar) -> bool:
    is_enclosure = isinstance(scalar, Element) and isinstance(scalar.parent(), _ENCLOSING)
    return is_enclosure and not scalar.is_exact()


def _require_short_exponents(datum: RootDatum, weights: list[Weight], point: Point) -> None:
    """Refuse a value whose exponents would wrap around, as they do in Sage's Laurent rings."""
    totals: Counter[str] = Counter()
    for x in point:
        totals.update(_wrapping_exponents(x))
    if totals and datum.coordinate_bound(weights) * max(totals.values()) >= 2**31:
        raise LimitError(
            f"this value may have exponents from 2^31 on, too large for {point[0].parent()}; "
            "evaluate at numbers, in one variable or in SR"
        )


def _wrapping_exponents(x: Scalar) -> Counter[str]:
    """Return the largest exponent of each variable that is one of several Laurent ones."""
    largest: Counter[str] = Counter()
    if isinstance(x, (Polynomial, MPolynomial, LaurentPolynomial)):
        for key, c in x.dict().items():
            largest |= _wrapping_exponents(c)
            if isinstance(x, LaurentPolynomial) and hasattr(key, "__len__"):
                largest |= Counter(
                    dict(zip(x.parent().variable_names(), map(abs, key), strict=True))
                )
    return largest


def _require_small_values(
    datum: RootDatum, weights: list[Weight], basis_values: BasisValues, point: Point
) -> None:
    """Refuse an exact value too long for memory, judging by its growth at smaller weights."""
    ring, bound = point[0].parent(), datum.coordinate_bound(weights)
    if bound >= 200 and has_finite_order(point):
        return  # The value is no longer than the dimension.
    if ring is QQ:
        if bound * datum.rank * sum(x.height().nbits() for x in point) < 10**7:
            return
    elif ring is SR:
        # Powers of variables stay short, but those of constants are multiplied out.
        lengths = (abs(CC(x).abs().log2()) for x in point if x and not x.variables())
        require_memory(int(bound * sum(lengths)), "this exact value", "evaluate modulo a prime")
        return
    elif bound < 200 or not ring.is_exact() or ring.is_finite():
        return
    keys: list[Any] = [datum.height, *map(itemgetter, range(datum.rank))]
    for weight in {max(weights, key=key) for key in keys}:
        size = _extrapolated_size(datum.coordinate_bound([weight]), weight, basis_values, point)
        require_memory(size, f"the exact value at the weight {weight}", "evaluate modulo a prime")


def _extrapolated_size(bound: int, weight: Weight, basis_values: BasisValues, point: Point) -> int:
    scale, lengths = 2, [1, 1]
    while lengths[-1] < 20_000:
        if (scale := 2 * scale) >= min(bound // 4, 1 << 19):
            # At roots of unity the length wavers or grows like a logarithm.
            return 0
        (value,) = basis_values([tuple(x * scale // bound for x in weight)], point)
        lengths.append(len(str(value)))
    growth = math.log2(lengths[-1] / lengths[-2]) * (math.log2(bound) - math.log2(scale))
    return 8 * lengths[-1] << math.ceil(growth)
