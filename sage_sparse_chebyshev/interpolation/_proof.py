r"""
Proving a candidate from exact values

The box has at most ``terms`` terms, so its difference from the candidate has a
known bound too. A sum with that few terms is zero if it vanishes on one of
these sets: the hyperbolic cross, or as many points of a geometric progression
as it can have monomials.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sage.all import QQ

from ..algebra._scalars import Point
from ..weights._root_datum import Weight, add
from ..weights.index_sets import hyperbolic_cross
from ._bases import Basis, ChebyshevBasis
from ._box import Box, Pole
from ._monomial_support import geometric_points, prime_ratio
from ._values import Value

#: A certificate by monomials is not tried beyond this length.
_LONGEST_PROGRESSION = 20_000


def is_proved(box: Box, terms: Mapping[Weight, Value], bound: int) -> bool:
    """Return whether the box, if it has at most ``bound`` terms, is certainly this sum."""
    weights, ring = list(terms), box.ring
    coefficients = [ring.element(c) for c in terms.values()]
    bits_per_bit = box.basis.degree(weights) // box.basis.rank
    for points in _certificates(box.basis, bound + len(terms)):
        point_bits = sum(x.height().nbits() for point in points for x in point)
        box.caller.require_exact_bits(point_bits * bits_per_bit)
        try:
            values = box.values(points)
        except Pole as error:
            pole = error
            continue
        return all(
            ring.element(value)
            == sum(
                c * x for c, x in zip(coefficients, box.basis.values(weights, point), strict=True)
            )
            for point, value in zip(points, values, strict=True)
        )
    raise Pole(f"{pole}, and on every other set that would do for a proof") from pole.__cause__


def _certificates(basis: Basis, order: int) -> Iterator[list[Point]]:
    length = order
    if isinstance(basis, ChebyshevBasis):
        cross = [add(alpha, basis.origin) for alpha in hyperbolic_cross(basis.rank, order)]
        for base in (2, 3):
            yield [basis.lattice_point(QQ(base), weight) for weight in cross]
        length *= basis.datum.order
    if length <= max(order, _LONGEST_PROGRESSION):
        ratio = prime_ratio(basis.rank)
        for first in range(3):
            # These starts keep the progression off the walls, and off most other poles.
            start = tuple(
                QQ(10 * (k + first) + 11).ceil().next_prime() / 1 for k in range(basis.rank)
            )
            yield geometric_points(start, ratio, 0, length)
