r"""
Orbit sums and characters at a point of the torus
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from sage.all import CBF, QQ, SR, NumberFields, QQbar
from sage.rings.complex_arb import ComplexBall
from sage.structure.element import Expression

from .._types import Point, Scalar
from ..arithmetic._scalars import is_residue, monomial, monomials, scalar_array
from ..weights._multiplicities import dominant_multiplicities, dominant_weights_below
from ..weights._root_datum import RootDatum, Weight, add, standard_datum, subtract
from ._components import by_components
from ._coset_sums import limits_of_quotients, orbit_sums_on_cycle
from ._finite_order import Cycle, cycle_of, in_cyclotomic_field
from ._general_linear import monomial_functions, schur_functions
from ._invariants import values_from_invariants
from ._monomials import Monomials
from ._small_orbits import direct_sums
from ._symmetrization import Symmetrization, symmetrization

#: Determinants up to this size are expanded by minors; larger ones are cheaper from invariants.
_LARGEST_EXPANSION = 8
#: An exceptional character with this many dominant weights is cheaper than Weyl's quotient.
_FEW_WEIGHTS = 60
#: Many characters share their orbit sums, which are used on walls up to this number.
_SOME_WEIGHTS = 3000


def orbit_sums(datum: RootDatum, weights: Sequence[Weight], point: Point) -> list[Scalar]:
    r"""
    Return the sums over the distinct weights of the orbits of dominant weights.

    TESTS::

        sage: from sage_sparse_chebyshev.evaluation._torus import orbit_sums
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: orbit_sums(standard_datum("A", 1), [(0,), (3,)], (QQ(2),))
        [1, 65/8]
    """
    return _values(datum, weights, False, point)


def characters(datum: RootDatum, weights: Sequence[Weight], point: Point) -> list[Scalar]:
    """Return the irreducible characters of dominant weights, also at singular points."""
    return _values(datum, weights, True, point)


def _values(datum: RootDatum, weights: Sequence[Weight], skew: bool, point: Point) -> list[Scalar]:
    if (moved := in_cyclotomic_field(point)) is not None:
        return list(map(point[0].parent(), _values(datum, weights, skew, moved)))
    formulas = (_characters, schur_functions) if skew else (_orbit_sums, monomial_functions)
    return _direct(datum, weights, skew, point) or by_components(datum, weights, point, *formulas)


def _direct(
    datum: RootDatum, weights: Sequence[Weight], skew: bool, point: Point
) -> list[Any] | None:
    """Add up the monomials of fundamental weights, which every sample of a box may need."""
    if len(weights) > datum.rank or not is_residue(point[0]):
        return None
    sums = direct_sums(datum, tuple(weights), skew)
    return None if sums is None else sums(point)


def weyl_denominator(datum: RootDatum, point: Point) -> Scalar:
    r"""Return `\Upsilon_\delta`, as the product over the positive roots."""
    return _denominator(datum, point, _root_factors(datum, point))


def _denominator(datum: RootDatum, point: Point, root_factors: list[Scalar]) -> Scalar:
    first, *others = [point[i] for i in datum.nodes] + root_factors or [point[0] ** 0]
    return math.prod(others, start=first)


def _root_factors(datum: RootDatum, point: Point) -> list[Scalar]:
    r"""Return `1 - e^{-\alpha}` for each positive root."""
    if not isinstance(point[0], ComplexBall):
        one = point[0] ** 0
        return [one - x for x in negative_roots(datum)(point)]
    # Without a division, the zero on a wall is exact once the precision is enough.
    roots = np.array(_roots_by_height(datum), dtype=object).reshape(-1, datum.rank).T
    denominators = monomials(point, np.maximum(roots, 0))
    return list((denominators - monomials(point, np.maximum(-roots, 0))) / denominators)


def _is_surely_nonzero(scalar: Scalar) -> bool:
    if isinstance(scalar, Expression) and not scalar.variables():
        # Symbolic constants that cannot be proved equal are called unequal.
        return bool(CBF(scalar) != 0)
    return bool(scalar != 0)


def _roots_by_height(datum: RootDatum) -> list[Weight]:
    return sorted(datum.positive_roots, key=datum.height)


@lru_cache(maxsize=64)
def negative_roots(datum: RootDatum) -> Monomials:
    roots = [subtract(datum.zero, root) for root in _roots_by_height(datum)]
    return Monomials(roots, datum.negative_simple_roots)


def _orbit_sums(letter: str, weights: tuple[Weight, ...], point: Point) -> np.ndarray:
    # Small orbits have few distinct minors, and residues multiply quickly.
    is_costly = letter == "E" and not is_residue(point[0])
    if is_costly and any(sum(map(bool, w)) > 2 for w in weights) and (cycle := cycle_of(point)):
        return scalar_array(orbit_sums_on_cycle(letter, weights, point, cycle))
    return symmetrization(letter, len(point), weights, False)(point)


class _Characters:
    """Evaluates fixed characters of an irreducible type by the cheapest formula that applies."""

    def __init__(self, letter: str, weights: tuple[Weight, ...]) -> None:
        self._letter, self._weights = letter, weights
        self._datum = standard_datum(letter, len(weights[0]))

    def __call__(self, point: Point) -> Any:
        datum, exceptional = self._datum, self._letter in "EF"
        ring = None if is_residue(point[0]) else point[0].parent()
        if self._is_short or (ring is SR and self._weight_count <= _FEW_WEIGHTS):
            return self._from_orbit_sums(point)
        factors = _root_factors(datum, point)
        regular = all(factors if ring is None else map(_is_surely_nonzero, factors))
        divides = ring is None or ring.is_field()
        is_expanded = regular and divides and (exceptional or datum.rank < _LARGEST_EXPANSION)
        if (cycle := self._useful_cycle(point, is_expanded)) is not None:
            return self._limits(point, factors, cycle)
        if is_expanded or (regular and ring is SR):
            inverse = 1 / _denominator(datum, point, factors)
            return self._numerators(point) * scalar_array([inverse])
        if ring is SR:
            return self._symbolic(point)
        if not exceptional:
            invariants = _orbit_sums(self._letter, tuple(datum.fundamental_weights), point)
            return values_from_invariants(self._letter, self._weights, True, tuple(invariants))
        if all(factor == 0 for factor in factors):
            return self._limits(point, factors, None)
        if not divides or self._shares_orbit_sums:
            return self._from_orbit_sums(point)
        if all(factor == 0 or _is_surely_nonzero(factor) for factor in factors):
            return self._limits(point, factors, None)
        # A ball round zero leaves the walls open.
        if all(isinstance(x, ComplexBall) and x.is_exact() for x in point):
            return [point[0] / 0] * len(self._weights)  # Unbounded: the caller adds precision.
        return self._from_orbit_sums(point)

    def _useful_cycle(self, point: Point, is_expanded: bool) -> Cycle | None:
        """Return the powers of a point of finite order, where the other formulas are slower."""
        ring = None if is_residue(point[0]) else point[0].parent()
        if self._letter not in "EF":
            helps = not is_expanded and ring is not QQ and ring in NumberFields()
        elif ring is None:
            helps = not is_expanded and not self._shares_orbit_sums
        else:
            helps = ring.is_field() and (is_expanded or not self._shares_orbit_sums)
        return cycle_of(point) if helps else None

    def _limits(self, point: Point, factors: list[Scalar], cycle: Cycle | None) -> list[Scalar]:
        roots = _roots_by_height(self._datum)
        walls = [root for root, factor in zip(roots, factors, strict=True) if factor == 0]
        if len(walls) == len(roots):
            return [monomial(point, w) * self._datum.dimension(w) for w in self._weights]
        others = list(filter(_is_surely_nonzero, factors))
        return limits_of_quotients(self._letter, self._weights, point, walls, others, cycle)

    def _symbolic(self, point: Point) -> Any:
        """Avoid the recurrences, whose symbolic expressions double in length at each step."""
        try:
            algebraic = tuple(map(QQbar, point))
        except (TypeError, ValueError, NotImplementedError):
            return self._from_orbit_sums(point)
        return [SR(QQ(value) if value in QQ else value) for value in self(algebraic)]

    @cached_property
    def _is_short(self) -> bool:
        if self._letter in "EF":
            return self._weight_count <= _FEW_WEIGHTS
        return all(sum(weight) <= 1 for weight in self._weights)

    @property
    def _shares_orbit_sums(self) -> bool:
        return self._weight_count <= _FEW_WEIGHTS * len(self._weights)

    @cached_property
    def _weight_count(self) -> float:
        below = (dominant_weights_below(self._datum, w, _SOME_WEIGHTS) for w in self._weights)
        return max(math.inf if weights is None else weights.shape[1] for weights in below)

    @cached_property
    def _expansions(self) -> tuple[tuple[Weight, ...], np.ndarray, np.ndarray, np.ndarray]:
        tables = [dominant_multiplicities(self._datum, weight) for weight in self._weights]
        index: dict[Weight, int] = {}
        positions = [index.setdefault(w, len(index)) for table in tables for w in table]
        multiplicities = scalar_array(m for table in tables for m in table.values())
        starts = np.cumsum([0, *map(len, tables)])[:-1]
        return tuple(index), np.array(positions), multiplicities, starts

    def _from_orbit_sums(self, point: Point) -> np.ndarray:
        below, positions, multiplicities, starts = self._expansions
        sums = _orbit_sums(self._letter, below, point)
        return np.add.reduceat(sums[positions] * multiplicities, starts)

    @cached_property
    def _numerators(self) -> Symmetrization:
        shifted = tuple(add(weight, self._datum.delta) for weight in self._weights)
        return symmetrization(self._letter, self._datum.rank, shifted, True)


_cached_characters = lru_cache(maxsize=32)(_Characters)


def _characters(letter: str, weights: tuple[Weight, ...], point: Point) -> Any:
    return _cached_characters(letter, weights)(point)
