r"""
Exact division, and scalars that are not polynomials over the rationals
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction

from sage.all import ZZ

from .._types import Scalar
from ..routes._polytope import Extent
from ..weights import _expansions as rules
from ..weights._chains import Chain
from ..weights._products import combine
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, subtract
from ._arithmetic import (
    Number,
    leaves,
    linear_combination,
    linear_form,
    over,
    polynomial_terms,
    product,
    scaled,
)
from ._cone_ring import ConeRing
from ._expander import Expander
from ._formula import Names
from ._functors import adams
from ._leaves import Character, Leaf
from ._node import Diagram, Node, Recursion, Size, descendants, unwind
from ._program import Program
from ._restriction import Restriction
from ._series import term
from ._values import degree, height

#: A longer dimension takes too long for a first test.
_MOST_TESTED_BITS = 10**6


class Quotient(Node):
    """The first operand over the second, which is promised to divide it."""

    __slots__ = ()
    name = "quotient"
    cancels = True

    def mark(self) -> None:
        self.divides = True

    def measure(self) -> Size:
        x, y = self.operands
        return Size(x.reach + y.reach, x.log_size, False)

    def extent(self, form: Weight) -> Recursion:
        above, below = yield [(x, form) for x in self.operands]
        return Extent.of_sum([above, below.times(-1)])

    def height(self) -> Recursion:
        # A factor may have far larger coefficients than the product.
        yield []
        return 1, math.inf

    def degree(self) -> Recursion:
        above, below = yield self.operands
        return above / below

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        return program.step(_divided, *(yield [(x, torus, exponent) for x in self.operands]))

    def expansion(self, rule: Expander) -> Recursion:
        above, below = yield self.operands
        return rules.quotient(above, below, rule.work)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        yield []
        return ring.decomposed(self, images)

    def opened(self) -> Recursion:
        yield []
        return term(0, self)

    def cleared(self, factor: int) -> Recursion:
        (x, a), (y, b) = yield [(x, factor) for x in self.operands]
        return Quotient.of(self.datum, None, scaled(x, polynomial_terms(b)), y), a

    def mapped(self, restriction: Restriction) -> Recursion:
        # On a smaller torus the divisor may vanish, or divide what it did not.
        if restriction.is_injective():
            return (yield from super().mapped(restriction))
        return restriction.as_branching(self)

    def text(self, names: Names) -> Recursion:
        above, below = yield [(x, names) for x in self.operands]
        return above.over(below)


def _divided(above: Scalar, below: Scalar) -> Scalar:
    # FLINT would take 0/0 for 0.
    return above * (below**0 / below)


class ScalarQuotient(Quotient):
    """A character over a polynomial in the gradings, which is a unit of the base ring."""

    __slots__ = ()
    name = "scalar quotient"
    mapped = Node.mapped

    def mark(self) -> None:
        self.divides, self.is_plain = True, False

    def diagram(self, chain: Chain) -> Recursion:
        return Diagram.around((yield self.operands))

    def cleared(self, factor: int) -> Recursion:
        ((x, denominator),) = yield [(self.operands[0], factor)]
        terms = linear_form(self.operands[1]).items()
        x, more = over(x, combine((tuple(factor * k for k in y.data), c) for y, c in terms))
        return x, denominator * more


class Algebraic(Node):
    """A polynomial in the generators of a number field, which Adams operators leave alone."""

    __slots__ = ()
    name = "algebraic"
    diagram = ScalarQuotient.diagram

    def mark(self) -> None:
        self.is_plain = False

    def measure(self) -> Size:
        return Size(self.operands[0].reach, self.operands[0].log_size, False)

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        return (yield [(self.operands[0], torus, 1)])[0]

    def cleared(self, factor: int) -> Recursion:
        return (yield [(self.operands[0], 1)])[0]

    def text(self, names: Names) -> Recursion:
        return (yield [(self.operands[0], names)])[0]


def with_scalars(
    kind: type[Leaf],
    datum: RootDatum,
    numerator: Mapping[Weight, Number],
    denominator: Mapping[Weight, Number] | None = None,
    algebraic: Collection[int] = (),
) -> Node:
    """Return graded leaves over a polynomial; the ``algebraic`` coordinates are generators."""
    parts: dict[Weight, dict[Weight, Number]] = defaultdict(dict)
    for weight, c in numerator.items():
        power = (
            tuple(x * (i in algebraic) for i, x in enumerate(weight)) if algebraic else datum.zero
        )
        parts[power][subtract(weight, power) if algebraic else weight] = c
    terms = []
    for power, part in parts.items():
        scalar = Character.of(datum, power)
        scalar = Algebraic.of(datum, None, scalar) if any(power) else scalar
        terms.append((product(scalar, leaves(kind, datum, part)), 1))
    x = linear_combination(datum, terms)
    if denominator is None:
        return x
    if len(denominator) == 1:
        ((weight, c),) = denominator.items()
        return scaled(x, {subtract(datum.zero, weight): 1 / Fraction(c)})
    return ScalarQuotient.of(datum, None, x, leaves(Character, datum, denominator))


def cleared(root: Node) -> tuple[Node, dict[Weight, Fraction] | None]:
    """
    Return a plain node and its denominator, if it has one.

    The generators of a number field become gradings, so no Adams operator may follow.
    """
    if root.is_plain:
        return root, None

    def step(key: tuple[Node, int]) -> Recursion:
        x, factor = key
        if x.is_plain:
            return over(adams(x, factor), {x.datum.zero: 1})
        return (yield from x.cleared(factor))

    numerator, denominator = unwind((root, 1), step, {})
    return numerator, None if denominator.is_one() else polynomial_terms(denominator)


def require_divisible(root: Node) -> None:
    """Refuse a quotient by an irreducible character whose dimensions already leave a remainder."""
    for x in descendants(root, lambda y: y.divides):
        # The divisor's highest weight occurs once, so a quotient keeps the dividend's denominator.
        if isinstance(x, Quotient) and isinstance(x.operands[1], Character):
            above, below = x.operands
            denominator, bits = height(above)
            if bits < _MOST_TESTED_BITS and denominator * degree(above) / degree(below) not in ZZ:
                raise rules.InexactDivision
