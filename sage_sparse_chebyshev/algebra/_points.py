r"""
Evaluating at a point that a user gave, whatever its ring
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from sage.all import QQ, ZZ, ComplexBallField
from sage.rings import abc
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, get_coercion_model

from .._limits import require_memory
from ..weights._root_datum import RootDatum, Weight
from ._scalars import Point, residue_field

_REAL = (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField)
_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField, abc.ComplexBallField, abc.ComplexIntervalField)

#: Evaluates basis elements of the given weights at a point.
BasisValues = Callable[[Sequence[Weight], Point], list[Any]]


def sage_scalar(value: Any) -> Any:
    """Return a Python or NumPy number as Sage's, and anything else as it is."""
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    return py_scalar_to_element(value)


def is_prime_field(ring: Any) -> bool:
    return isinstance(ring, abc.IntegerModRing) and ring.is_field()


def parse_point(arguments: Sequence[Any], rank: int, on_torus: bool) -> Point:
    """Return the coordinates, given one by one or as one sequence, in a common ring."""
    if len(arguments) == 1 and _is_sequence(arguments[0]):
        arguments = tuple(arguments[0])
    if len(arguments) != rank:
        raise TypeError(f"a point has {rank} coordinates, but {len(arguments)} were given")
    point = [sage_scalar(x) for x in arguments]
    if not all(isinstance(x, Element) for x in point):
        raise TypeError(f"coordinates must be elements of Sage rings, unlike those of {arguments}")
    ring = get_coercion_model().common_parent(*point)
    ring = QQ if ring is ZZ else ring
    if on_torus and any(x.is_zero() for x in point):
        raise ZeroDivisionError(f"{tuple(point)} is not on the torus: no coordinate may be zero")
    return tuple(ring(x) for x in point)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or (hasattr(value, "__len__") and hasattr(value, "dot_product")) or getattr(value, "ndim", 0) == 1


def evaluate_sum(
    datum: RootDatum, terms: dict[Weight, Any], basis_values: BasisValues, point: Point
) -> Any:
    """Return the sum of the coefficients times the values of their basis elements."""
    ring = point[0].parent()
    weights = list(terms)
    if not weights:
        return ring.zero()
    if isinstance(ring, _REAL + _COMPLEX):
        return _evaluate_with_balls(terms, basis_values, point)
    if is_prime_field(ring):
        field = residue_field(int(ring.order()))
        residues = basis_values(weights, tuple(field(int(x)) for x in point))
        values = [ring(int(value)) for value in residues]
    else:
        _require_small_values(datum, weights, basis_values, point)
        values = basis_values(weights, point)
    if ring.characteristic():
        terms = {w: _reduced(c, ring) for w, c in terms.items()}
    return sum((c * value for c, value in zip(terms.values(), values, strict=True)), ring.zero())


def _reduced(coefficient: Any, ring: Any) -> Any:
    """Reduce a coefficient to the characteristic of ``ring``, which Sage does not do unasked."""
    parent = coefficient.parent()
    if parent.characteristic():
        return coefficient
    if parent in (QQ, ZZ):
        return ring(coefficient.numerator()) / ring(coefficient.denominator())
    if hasattr(coefficient, "change_ring") and parent.base_ring() in (QQ, ZZ):
        return coefficient.change_ring(ring)
    return coefficient


def _evaluate_with_balls(terms: dict[Weight, Any], basis_values: BasisValues, point: Point) -> Any:
    """Raise the working precision until cancellation has cost none of the point's digits."""
    ring = point[0].parent()
    wanted = ring.precision()
    precision, last_radius = 2 * wanted, None
    while True:
        require_memory(1000 * precision, "the precision that this value needs")
        balls = ComplexBallField(precision)
        values = basis_values(list(terms), tuple(balls(x) for x in point))
        try:
            total = sum(balls(c) * v for c, v in zip(terms.values(), values, strict=True))
        except (TypeError, ValueError):
            # The coefficients have parameters, so each basis element stands alone.
            return sum(c * _evaluate_with_balls({w: 1}, basis_values, point) for w, c in terms.items())
        radius = total.rad()
        vanishes = total.contains_zero() and radius < QQ(2) ** (-8 * wanted - 1000)
        # A wide input leaves a radius that no precision removes.
        wide = not all(balls(x).is_exact() for x in point)
        if total.accuracy() > wanted or vanishes or (wide and last_radius is not None and 2 * radius >= last_radius):
            break
        precision, last_radius = 2 * precision, radius
    if isinstance(ring, _REAL):
        if total.imag().contains_zero():
            total = total.real()
        else:
            ring = ring.algebraic_closure()
    encloses = hasattr(point[0], "overlaps")
    return ring(total) if encloses else ring(0 if vanishes else total.mid())


def _require_small_values(
    datum: RootDatum, weights: list[Weight], basis_values: BasisValues, point: Point
) -> None:
    """Refuse an exact value too long for memory, judging by its growth at smaller weights."""
    ring, bound = point[0].parent(), datum.coordinate_bound(weights)
    if ring is QQ:
        if bound * datum.rank * sum(x.height().nbits() for x in point) < 10**7:
            return
    elif bound < 200 or not ring.is_exact() or ring.is_finite():
        return
    top = max(weights, key=datum.height)
    scale, sizes = 2, [1, 1, 1]
    while sizes[-1] < 20_000 and (scale := 2 * scale) < min(bound // 4, 1 << 17):
        (value,) = basis_values([tuple(x * scale // bound for x in top)], point)
        sizes.append(len(str(value)))
    # At roots of unity the length wavers or grows like a logarithm.
    if sizes[-1] >= 20_000:
        growth = math.log2(sizes[-1] / sizes[-2]) * (math.log2(bound) - math.log2(scale))
        size = 8 * sizes[-1] << math.ceil(growth)
        require_memory(size, f"the exact value at the weight {top}", "evaluate modulo a prime")
