r"""
The variable of a series, where it occurs in one of Sage's rings or among the gradings
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from sage.all import Infinity, LaurentPolynomialRing, PolynomialRing, parent

from ..._types import Ring
from ...algebra._bases import ChebyshevBasis
from ...algebra._conversions import is_character_ring
from ...algebra.chebyshev_algebra import ChebyshevAlgebra
from ...coefficients._tower import Floor, Kind, Tower, kind_of
from ..lazy_ring import LazyCharacterRing


def _holds_characters(ring: Ring) -> bool:
    return isinstance(ring, (LazyCharacterRing, ChebyshevBasis)) or is_character_ring(ring)


def _tower(ring: Ring) -> Tower:
    """Return the floors with variables, above and below any characters."""
    floors, bottom = Tower.of(ring, Kind.FREE)
    below = (
        Tower.of(bottom.base_ring(), Kind.FREE) if _holds_characters(bottom) else Tower([], bottom)
    )
    return Tower(floors + below.floors, below.bottom)


def has_variable(ring: Ring, name: str) -> bool:
    return name in _tower(ring).names()


def is_exact(ring: Ring) -> bool:
    return not _tower(ring).has(Kind.SERIES)


def precision_of(x: Any, name: str) -> float:
    """Return the power of the variable from which nothing is known of ``x``, or infinity."""
    ring = parent(x)
    floors = (f for f in _tower(ring).floors if f.kind is Kind.SERIES and name in f.names)
    if (floor := next(floors, None)) is None:
        return math.inf
    if len(floor.names) > 1:
        raise TypeError(
            "a series in several variables is known to a total degree; take power series in "
            f"{name} over polynomials in the others"
        )
    if not _tower(ring).bottom.is_exact():
        raise TypeError(f"the coefficients of a series must be exact, unlike those of the {ring}")
    if ring is floor.ring:
        return math.inf if x.prec() is Infinity else int(x.prec())
    if _holds_characters(ring):
        parts = (x.decompose() if isinstance(ring, LazyCharacterRing) else x).coefficients()
    else:
        parts = Floor(ring, kind_of(ring)).terms(x).values()
    # A coefficient that vanishes as far as it is known has been dropped.
    return min([int(floor.ring.default_prec()), *(precision_of(c, name) for c in parts)])


def without_variable(ring: Ring, name: str) -> Ring:
    """Return the ring of the coefficients of the powers of one variable."""
    if not has_variable(ring, name):
        return ring
    base = without_variable(ring.base_ring(), name)
    if _holds_characters(ring):
        home = ring.realization_of() if isinstance(ring, ChebyshevBasis) else ring
        return LazyCharacterRing(home.cartan_type(), base)
    names = [x for x in ring.variable_names() if x != name]
    if isinstance(base, LazyCharacterRing) and names:
        return LazyCharacterRing(base.cartan_type(), PolynomialRing(base.base_ring(), names))
    kind = LaurentPolynomialRing if kind_of(ring) is Kind.LAURENT else PolynomialRing
    return kind(base, names) if names else base


def by_power(x: Any, name: str, target: Ring) -> dict[int, Any]:
    """Return the coefficient of each power of the variable, in ``target``."""
    ring, parts = parent(x), defaultdict(list)
    if not has_variable(ring, name):
        return {0: target(x)}
    if _holds_characters(ring):
        U = ChebyshevAlgebra(target.cartan_type(), ring.base_ring()).U()
        terms = [(0, target[weight], c) for weight, c in U(x).to_dict().items()]
    elif kind_of(ring) is Kind.FRACTION:
        raise TypeError(
            f"the coefficient {x} has {name} in a fraction; put the whole over one denominator"
        )
    else:
        floor, terms = Floor(ring, kind_of(ring)), []
        for key, c in floor.terms(x).items():
            powers = dict(zip(floor.names, key, strict=True))
            exponent = powers.pop(name, 0)
            terms.append((exponent, _monomial(powers, target), c))
    for exponent, factor, c in terms:
        for n, inner in by_power(c, name, target).items():
            parts[exponent + n].append(factor * inner)
    return {n: target.sum(summands) for n, summands in parts.items()}


def _monomial(powers: dict[str, int], target: Ring) -> Any:
    scalars = target.base_ring() if _holds_characters(target) else target
    variables = {
        str(x): x for floor in Tower.of(scalars, Kind.FREE).floors for x in floor.ring.gens()
    }
    if missing := [name for name, k in powers.items() if k and name not in variables]:
        raise TypeError(f"{missing[0]} is no variable of {scalars}; put it in base_ring")
    return target(scalars.prod(scalars(variables[name]) ** k for name, k in powers.items() if k))
