r"""
The operations that only series have, and the making of series

Products of plethystic exponentials are kept as one exponential, which costs no more than each.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpz

from ..routes._polytope import sub_datum
from ..vertices._cones import Group
from ..weights._root_datum import IntegerMatrix, RootDatum, product_datum
from . import _arithmetic as arithmetic
from ._arithmetic import Number, Product, Sum, constant, flat_combination, is_zero
from ._cone_ring import ConeRing, NoCones
from ._node import Node, Recursion, Sizes, from_records
from ._restriction import Restriction, relabelling, restricted

if TYPE_CHECKING:
    from ._truncation import Truncation


class _SeriesOperation(Node):
    __slots__ = ()

    def mark(self) -> None:
        self.is_series = True


class _Transcendental(_SeriesOperation):
    """An operation whose result is not known to be a rational function."""

    __slots__ = ()

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        yield []
        raise NoCones(f"the operation {self.name!r} is not rational")

    def degrees(self, sizes: Sizes) -> Recursion:
        yield []
        return None


class Term(_SeriesOperation):
    """A character times the power ``data`` of `t`. It is the only way from one to a series."""

    __slots__ = ()
    name = "term"

    @classmethod
    def restored(cls, datum: RootDatum, data: Any, *operands: Node) -> Node:
        # Version 1.1 stored the records of the character beside the exponent.
        if not operands:
            data, operands = data[0], (from_records(data[1]),)
        return cls.of(datum, data, *operands)

    def mapped(self, restriction: Restriction) -> Recursion:
        return term(self.data, (yield [(self.operands[0], restriction)])[0])

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        yield []
        return {self.data: ring.character(self.operands[0], factor)} if self.data < order else {}

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        return ring.shifted((yield [(self.operands[0], images)])[0], self.data, images)

    def degrees(self, sizes: Sizes) -> Recursion:
        yield []
        return self.data, 0


class Shift(_SeriesOperation):
    """The operand over the power ``data`` of `t`, which divides it."""

    __slots__ = ()
    name = "shift"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor, order + self.data)]
        return {n - self.data: c for n, c in inner.items() if n >= self.data}

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        return ring.shifted((yield [(self.operands[0], images)])[0], -self.data, images)

    def degrees(self, sizes: Sizes) -> Recursion:
        return (yield self.operands)[0]


class Coefficient(_Transcendental):
    """The coefficient of the power ``data`` of `t`, as a constant series."""

    __slots__ = ()
    name = "coefficient"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor, self.data + 1)]
        return {0: inner[self.data]} if self.data in inner else {}


class Reflection(_Transcendental):
    """The operand at `-t`. A rational one is rewritten in place of this."""

    __slots__ = ()
    name = "reflection"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor, order)]
        return {n: ring.combination([(c, -1)]) if n % 2 else c for n, c in inner.items()}


class Geometric(_SeriesOperation):
    """`1/(1 - h)`, for an `h` with no constant term."""

    __slots__ = ()
    name = "geometric"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor, order)]
        return ring.recurrence({n: c for n, c in inner.items() if n}, order, {0: ring.one})

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        return ring.geometric(self.operands[0], images)

    def degrees(self, sizes: Sizes) -> Recursion:
        (inner,) = yield self.operands
        return inner and (inner[1], max(inner))


class Exponential(_SeriesOperation):
    """The plethystic exponential of a series with no constant term."""

    __slots__ = ()
    name = "exponential"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        return ring.exponential(self.operands[0], factor, order)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        yield []
        return ring.exponential(self.operands[0], images)

    def degrees(self, sizes: Sizes) -> Recursion:
        (inner,) = yield self.operands
        if inner is None or inner[1] or (counts := sizes(self.operands[0], inner[0] + 1)) is None:
            return None
        # Each weight of the argument gives one factor.
        return (sum(n * count for n, count in counts.items()),) * 2


class Slope(_Transcendental):
    """`t f'/f`, for an `f` that starts with 1."""

    __slots__ = ()
    name = "slope"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor, order)]
        negated = {n: ring.combination([(c, -1)]) for n, c in inner.items() if n}
        derivative = {n: ring.combination([(c, n)]) for n, c in inner.items() if n}
        return ring.recurrence(negated, order, derivative)


class Logarithm(_Transcendental):
    """The plethystic logarithm of the series whose slope is the operand."""

    __slots__ = ()
    name = "logarithm"

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        images = yield from ring.adams_images(self.operands[0], factor, order, _moebius)
        return {
            n: ring.combination([(c, _moebius(k)) for k, c in terms], n)
            for n, terms in images.items()
        }


def _moebius(number: int) -> int:
    return int(fmpz(number).moebius_mu())


class Singlets(_SeriesOperation):
    """The mean over the first ``data`` coordinates of the operand."""

    __slots__ = ()
    name = "singlets"

    def mapped(self, restriction: Restriction) -> Recursion:
        (x,) = self.operands
        (inner,) = yield [(x, restriction.after_identity(sub_datum(x.datum, range(self.data))))]
        return _singlets(restriction.target, self.data, inner)

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        yield []
        return {n: ring.character(c, factor) for n, c in ring.singlets(self, order).items()}

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        (x,) = self.operands
        return ring.averaged(x, Group(sub_datum(x.datum, range(self.data)), True), images)

    def degrees(self, sizes: Sizes) -> Recursion:
        (inner,) = yield self.operands
        return None if inner is None or inner[1] else inner


def _singlets(rest: RootDatum, count: int, body: Node) -> Node:
    return constant(rest, 0) if is_zero(body) else Singlets.of(rest, count, body)


def singlets(x: Node, averaged: Sequence[int], kept: Sequence[int | None], rest: RootDatum) -> Node:
    """Average over some coordinates, and relabel those ``kept`` as the coordinates of ``rest``."""
    target = product_datum(sub_datum(x.datum, averaged), rest)
    body = restricted(x, relabelling(x.datum.rank, [*averaged, *kept], target))
    if isinstance(body, Singlets):
        return _singlets(rest, body.data + len(averaged), body.operands[0])
    return _singlets(rest, len(averaged), body) if averaged else body


def term(exponent: int, character: Node) -> Node:
    is_multiple = isinstance(character, Sum) and len(character.operands) < 2
    parts = arithmetic.summands(character) if is_multiple else [(character, 1)]
    return flat_combination(character.datum, [(Term.of(x.datum, exponent, x), c) for x, c in parts])


def one(datum: RootDatum) -> Node:
    return term(0, constant(datum, 1))


def difference(left: Node, right: Node) -> Node:
    return flat_combination(left.datum, [(left, 1), (right, -1)])


def factored(x: Node) -> tuple[Number, Node, Node]:
    """Write a series as a number, times a series, times the exponential of a third."""
    scalar: Number = 1
    if isinstance(x, Sum) and len(x.operands) == 1:
        ((x, scalar),) = arithmetic.summands(x)
    if isinstance(x, Exponential):
        return scalar, one(x.datum), x.operands[0]
    if isinstance(x, Product):
        for first, second in (x.operands, x.operands[::-1]):
            if isinstance(second, Exponential):
                return scalar, first, second.operands[0]
    return scalar, x, constant(x.datum, 0)


def _plain_product(left: Node, right: Node) -> Node:
    for x, y in ((left, right), (right, left)):
        if is_zero(y) or x is one(x.datum):
            return y
    if isinstance(left, Term) and isinstance(right, Term):
        return term(left.data + right.data, arithmetic.product(left.operands[0], right.operands[0]))
    return Product.of(left.datum, None, left, right)


def product(left: Node, right: Node) -> Node:
    (a, f, x), (b, g, y) = factored(left), factored(right)
    c, rest, z = factored(_plain_product(f, g))
    joined = exponential(flat_combination(left.datum, [(x, 1), (y, 1), (z, 1)]))
    return flat_combination(left.datum, [(_plain_product(rest, joined), a * b * c)])


def power(x: Node, exponent: int) -> Node:
    if isinstance(x, Term):
        return term(x.data * exponent, arithmetic.power(x.operands[0], exponent))
    result = one(x.datum)
    for bit in bin(exponent)[2:]:
        result = product(result, result)
        result = product(result, x) if bit == "1" else result
    return result


def inverse(x: Node) -> Node:
    """Invert a series that starts with 1."""
    scalar, rest, argument = factored(x)
    tail = flat_combination(x.datum, [(one(x.datum), 1), (rest, -scalar)])
    geometric = one(x.datum) if is_zero(tail) else Geometric.of(x.datum, None, tail)
    return product(geometric, exponential(flat_combination(x.datum, [(argument, -1)])))


def exponential(x: Node) -> Node:
    return one(x.datum) if is_zero(x) else Exponential.of(x.datum, None, x)


def power_of_exponential(x: Node, degree: int, sign: int) -> Node:
    """Return a symmetric or, with the ``sign`` -1, an exterior power of a constant series."""
    argument = Product.of(x.datum, None, term(1, constant(x.datum, sign)), x)
    coefficient = Coefficient.of(x.datum, degree, exponential(argument))
    return flat_combination(x.datum, [(coefficient, sign ** (degree % 2))])


def logarithm(x: Node) -> Node:
    """Return the plethystic logarithm of a series that starts with 1."""
    scalar, rest, argument = factored(x)
    if rest is one(x.datum):
        return argument
    slope = Slope.of(x.datum, None, flat_combination(x.datum, [(rest, scalar)]))
    return flat_combination(x.datum, [(Logarithm.of(x.datum, None, slope), 1), (argument, 1)])


def shifted(x: Node, exponent: int) -> Node:
    """Divide by a power of `t` that is known to divide."""
    if not exponent or is_zero(x):
        return x
    if isinstance(x, Term) and x.data >= exponent:
        return term(x.data - exponent, x.operands[0])
    return Shift.of(x.datum, exponent, x)
