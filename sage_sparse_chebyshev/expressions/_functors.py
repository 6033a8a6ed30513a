r"""
Adams operators, symmetric and exterior powers, and Schur functors
"""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from functools import lru_cache, partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sage.all import QQ, ZZ

from .._costs import prices
from .._limits import require_memory
from .._types import Rational
from ..routes._polytope import Extent
from ..weights import _expansions as rules
from ..weights._chains import Chain, Shape, conjugate
from ..weights._classes import LARGEST_SIZE, class_count
from ..weights._orbits import orbits
from ..weights._prices import rule_prices
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, dot
from ._arithmetic import (
    Height,
    Homogeneous,
    constant,
    is_zero,
    linear_combination,
    linear_form,
    product,
    require_short,
)
from ._cone_ring import ConeRing
from ._determinant import determinant
from ._eigenvalues import characteristic_series, elementary, linear_factors, quotient_coefficient
from ._expander import Expander
from ._formula import Names, listed
from ._leaves import FEW_WEIGHTS, Character, Leaf
from ._node import HUGE, Node, Outline, Recursion, Size, Sizes, descendants, unwind
from ._power_sum_ring import PowerSumRing
from ._program import ONE, Program
from ._restriction import Restriction, restricted
from ._series import Exponential, power_of_exponential

if TYPE_CHECKING:
    from ._truncation import Truncation

#: The weights of an operand up to this size are listed, to bound its exterior powers closely.
_LISTED = 20_000


class Adams(Node):
    """``data`` is the factor of the weights and, in a series, of the exponents of `t`."""

    __slots__ = ()
    name = "adams"

    @property
    def keeps_representations(self) -> bool:  # type: ignore[override]
        return abs(self.data) <= 1

    def measure(self) -> Size:
        (x,) = self.operands
        return Size(abs(self.data) * x.reach, x.log_size, x.effective)

    def extent(self, form: Weight) -> Recursion:
        return (yield [(self.operands[0], form)])[0].times(self.data)

    def height(self) -> Recursion:
        return (yield self.operands)[0]

    degree = height

    def diagram(self, chain: Chain) -> Recursion:
        (inner,) = yield self.operands
        if inner and self.data < 0:
            # Its powers of the determinant are negative, so power sums cannot have it.
            rows = max(inner.front, inner.back, 1)
            inner = inner._replace(front=rows, back=rows, boxes=int(HUGE))
        return inner.times(abs(self.data)) if inner and self.data else None

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        return (yield [(self.operands[0], torus, exponent * self.data)])[0]

    def expansion(self, rule: Expander) -> Recursion:
        return rules.adams((yield self.operands)[0], self.data, rule.work)

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        return (yield [(self.operands[0], factor * self.data)])[0]

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        scaled = tuple(tuple(self.data * c for c in w) for w in images)
        return (yield [(self.operands[0], scaled)])[0]

    def opened(self) -> Recursion:
        images = tuple(tuple(self.data * c for c in w) for w in self.datum.fundamental_weights)
        return restricted((yield self.operands)[0], Restriction(images, self.datum, ("", "")))

    def cleared(self, factor: int) -> Recursion:
        return (yield [(self.operands[0], factor * self.data)])[0]

    def text(self, names: Names) -> Recursion:
        call = "dual()" if self.data == -1 else f"adams_operator({self.data})"
        return (yield [(self.operands[0], names)])[0].method(call, rf"\psi^{{{self.data}}}", "()")

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        (inner,) = yield [(self.operands[0], factor * self.data, -(-order // self.data))]
        return {n * self.data: c for n, c in inner.items()}

    def degrees(self, sizes: Sizes) -> Recursion:
        (inner,) = yield self.operands
        return inner and tuple(self.data * degree for degree in inner)


class Functor(Homogeneous):
    """A Schur functor. Its shape may be too long to list."""

    __slots__ = ()
    keeps_representations = True

    def shape(self) -> Shape:
        raise NotImplementedError

    def sides(self) -> tuple[int, int]:
        """Return the number of rows and of columns."""
        raise NotImplementedError

    def excess(self) -> Height:
        # A Schur function is a mean of products of at most this many Adams operators.
        return math.factorial(self.polynomial_degree()), 0.0

    def measure(self) -> Size:
        (x,), degree = self.operands, self.polynomial_degree()
        # A tableau is fixed by how often each letter is in each row, or in its one column.
        rows, columns = self.sides()
        tableaux = (rows if columns > 1 else 1) * 2 ** min(x.log_size, 400) * math.log2(degree + 1)
        return Size(degree * x.reach, min(min(degree, HUGE) * x.log_size, tableaux), x.effective)

    def extent(self, form: Weight) -> Recursion:
        (inner,), (rows, _) = (yield [(self.operands[0], form)]), self.sides()
        weights = _listed_weights(self.operands[0]) if rows > 1 else None
        if weights is None or rows > weights.shape[1]:
            return inner.times(self.polynomial_degree())
        # The highest weight fills each row of the tableau with the next weight of the operand.
        values = sorted((np.array(form, dtype=object) @ weights).tolist())
        low, high = (dot(self.shape(), order[:rows]) for order in (values, values[::-1]))
        return Extent(low, high, inner.step)

    def outline(self) -> Recursion:
        ((top, _, _),) = yield self.operands
        # The string of a simple root below the highest weight gives so many on its own.
        label = max((top[i] for i in self.datum.nodes), default=0)
        return Outline(self.datum.zero, max(1, (label - self.polynomial_degree()) // 2))

    def _nodes_reached(self, top: Weight) -> int:
        """Beyond a fundamental weight, each degree reaches one node further, as in `S^n[S^2]`."""
        acting = (part for part in self.datum.connected_nodes if any(top[i] for i in part))
        nodes = [i for part in acting for i in part if self.datum.delta[i]]
        return (
            min(self.polynomial_degree() - 1, len(nodes)) if sum(top[i] for i in nodes) > 1 else 0
        )

    def diagram(self, chain: Chain) -> Recursion:
        (x,), whole = self.operands, (yield from super().diagram(chain))
        # Of the standard representation, with no other factor acting, the shape is the result.
        is_standard = isinstance(x, Character) and x.size() == chain.rows
        if is_standard and whole.boxes == self.polynomial_degree() and whole.front:
            rows, columns = self.sides()
            return whole._replace(front=rows, columns=columns)
        return whole

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        (x,), degree = self.operands, self.polynomial_degree()
        ring.require_degree(degree)
        return ring.plethysm(self.shape(), (yield [(x, factor * k) for k in range(1, degree + 1)]))

    def expansion(self, rule: Expander) -> Recursion:
        (operand,) = yield self.operands
        steps = min(sum(side**2 for side in self.sides()), HUGE) * rule_prices(self.datum).call
        rule.work.expect(steps / 2)
        return rule.schur_functor(self.operands[0], operand, self.shape())


class _Power(Functor):
    """A coefficient of a power of the operand's characteristic series; ``data`` is its degree."""

    __slots__ = ()
    #: That power, negated, and the sign of `t` in it.
    sign: ClassVar[int]
    call: ClassVar[str]
    symbol: ClassVar[str]

    def polynomial_degree(self) -> int:
        return self.data

    def rewritten(self) -> Node:
        """Apply Newton's identity once."""
        (x,), n = self.operands, self.data
        require_memory(500 * n * n, f"a power of degree {n} with these scalars", "lower the degree")
        lower = symmetric_power if self.sign > 0 else exterior_power
        terms = (
            (product(adams(x, k), lower(x, n - k)), Fraction(self.sign ** (k - 1), n))
            for k in range(1, n + 1)
        )
        return linear_combination(self.datum, terms)

    def degree(self) -> Recursion:
        (size,) = yield self.operands
        return _binomial(size + self.data - 1 if self.sign > 0 else size, self.data)

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        (x,), degree = self.operands, self.data
        above, below = yield from _characteristic_fraction(program, self, torus, exponent)
        length = min(degree, x.size())
        program.count(length * min(2 * degree, 4 * length * math.log2(degree)))
        if self.sign > 0:
            return program.step(partial(quotient_coefficient, degree), below, above)
        return program.step(partial(elementary, degree), above, below)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        (x,), degree = self.operands, self.data
        # Either the weights of the operand or the classes of a symmetric group have to be few.
        if x.log_size <= math.log2(4 * degree) and unwind(x, methodcaller("height"), {})[0] == 1:
            return ring.power(x, degree, self.sign, images)
        ring.work.expect(class_count(min(degree, LARGEST_SIZE)) * degree * prices.cone)
        return (yield from self._instead(images))

    def opened(self) -> Recursion:
        return power_of_exponential((yield self.operands)[0], self.data, self.sign)

    def text(self, names: Names) -> Recursion:
        (inner,) = yield [(self.operands[0], names)]
        return inner.method(f"{self.call}({self.data})", f"{self.symbol}^{{{self.data}}}", "()")


class SymmetricPower(_Power):
    __slots__ = ()
    name = "symmetric"
    sign, call, symbol = 1, "symmetric_power", "S"

    def shape(self) -> Shape:
        return (self.data,)

    def sides(self) -> tuple[int, int]:
        return 1, self.data

    def outline(self) -> Recursion:
        ((top, terms, spread),) = yield self.operands
        labels = [top[i] for i in self.datum.nodes if top[i]]
        # The square has twice the weight, less each even multiple of a simple root that fits.
        terms = max(terms, math.prod(label // 2 * (self.data // 2) + 1 for label in labels))
        spread = max(spread, len(labels) - 1, self._nodes_reached(top))
        return Outline(tuple(self.data * x for x in top), terms, spread)


class ExteriorPower(_Power):
    __slots__ = ()
    name = "exterior"
    sign, call, symbol = -1, "exterior_power", r"\Lambda"

    def shape(self) -> Shape:
        return (1,) * self.data

    def sides(self) -> tuple[int, int]:
        return self.data, 1


class SchurFunctor(Functor):
    """``data`` is a partition with several rows and columns."""

    __slots__ = ()
    name = "schur"

    @classmethod
    def restored(cls, datum: RootDatum, data: Any, *operands: Node) -> Node:
        # Versions 1.0 and 1.1 stored a symmetric power as a row.
        return schur_functor(operands[0], data)

    def polynomial_degree(self) -> int:
        return sum(self.data)

    def shape(self) -> Shape:
        return self.data

    def sides(self) -> tuple[int, int]:
        return len(self.data), self.data[0]

    def outline(self) -> Recursion:
        guess = yield from super().outline()
        (inner,) = yield self.operands
        # With nearly as many rows as the operand has weights, little may be left of the shape.
        is_low = 2 * len(self.data) <= self.datum.dimension(inner.top)
        return guess._replace(spread=self._nodes_reached(inner.top)) if is_low else guess

    def rewritten(self) -> Node:
        return jacobi_trudi(self.operands[0], self.data)

    def text(self, names: Names) -> Recursion:
        (inner,), parts = (yield [(self.operands[0], names)]), listed(self.data)
        return inner.method(f"schur_functor([{parts}])", rf"\mathbb{{S}}_{{{parts}}}", "()")


def adams(x: Node, factor: int) -> Node:
    if isinstance(x, Adams):
        x, factor = x.operands[0], factor * x.data
    if isinstance(x, Character) and factor == -1:
        return Character.of(x.datum, x.datum.dual(x.data))
    if isinstance(x, Exponential):
        return Exponential.of(x.datum, None, adams(x.operands[0], factor))
    return x if factor == 1 or not (x.reach or x.is_series) else Adams.of(x.datum, factor, x)


def symmetric_power(x: Node, degree: int) -> Node:
    if degree < 2:
        return x if degree == 1 else constant(x.datum, int(degree == 0))
    return SymmetricPower.of(x.datum, degree, x)


def exterior_power(x: Node, degree: int) -> Node:
    if degree > x.size():
        return constant(x.datum, 0)
    return symmetric_power(x, degree) if degree < 2 else ExteriorPower.of(x.datum, degree, x)


def schur_functor(x: Node, shape: Shape) -> Node:
    if len(shape) > x.size():
        return constant(x.datum, 0)
    if len(shape) < 2:
        return symmetric_power(x, sum(shape))
    return exterior_power(x, len(shape)) if shape[0] == 1 else SchurFunctor.of(x.datum, shape, x)


def jacobi_trudi(x: Node, outer: Shape, inner: Shape = ()) -> Node:
    """Return the smaller of the two determinants for a skew shape."""
    entry = symmetric_power
    if outer[0] < len(outer):
        outer, inner, entry = conjugate(outer), conjugate(inner), exterior_power
    inner += (0,) * (len(outer) - len(inner))
    rows = [[entry(x, a - i - b + j) for j, b in enumerate(inner)] for i, a in enumerate(outer)]
    return determinant(x.datum, rows)


def _characteristic_fraction(program: Program, power: Node, torus: int, exponent: int) -> Recursion:
    r"""Return the slots of the numerator and denominator of `\det(1 - t x)`, for its operand."""
    if Functor not in program.shared:
        program.shared[Functor] = _lengths(program.root)
    (x,), lengths = power.operands, program.shared[Functor]
    # A power that an operation was rewritten in is not among those of the root.
    degree = lengths[x] = max(lengths[x], power.data)
    if (key := (x, torus, exponent, degree)) not in program.shared:
        slots = []
        for part in _difference(x, degree):
            # With n weights the series is a polynomial, which n power sums determine.
            count = int(min(degree, part.size())) if not is_zero(part) else 0
            program.count(count * (2 * part.size() if part.size() <= FEW_WEIGHTS else count), count)
            if isinstance(part, Leaf) and part.size() <= FEW_WEIGHTS:
                multiplicities, values = part.eigenvalues(program, torus)
                function = partial(linear_factors, count, exponent, multiplicities)
                slots.append(program.step(function, ONE, *values))
                continue
            program.reserve(count)
            sums = yield [(part, torus, exponent * k) for k in range(1, count + 1)]
            slots.append(program.step(characteristic_series, ONE, *sums))
        program.shared[key] = slots
    return program.shared[key]


def _lengths(root: Node) -> dict[Node, int]:
    """Return how far the series of each operand of a functor is needed: its longest hook."""
    lengths: dict[Node, int] = defaultdict(int)
    for x in descendants(root):
        if isinstance(x, Functor):
            lengths[x.operands[0]] = max(lengths[x.operands[0]], sum(x.sides()) - 1)
    return lengths


def _difference(x: Node, degree: int) -> tuple[Node, Node]:
    """Write ``x`` as a difference, of two sums with fewer weights than ``degree`` if it is one."""
    if not x.effective:
        terms = linear_form(x).items()
        plus, minus = (
            linear_combination(x.datum, [(y, max(sign * c, 0)) for y, c in terms])
            for sign in (1, -1)
        )
        if plus.size() + minus.size() < degree:
            return plus, minus
    return x, constant(x.datum, 0)


@lru_cache(maxsize=4)
def _listed_weights(x: Node) -> np.ndarray | None:
    """Return the weights of a small sum of leaves as columns, each as often as it occurs."""
    if x.size() > _LISTED or x.reach > 1 << 20:
        return None
    blocks = [np.zeros((x.datum.rank, 0), dtype=np.int64)]
    for leaf, count in linear_form(x).items():
        if not isinstance(leaf, Leaf):
            return None
        table = leaf.in_orbits()
        columns, owners = orbits(x.datum, list(table))
        blocks.append(columns.repeat(int(count) * np.array(list(table.values()))[owners], axis=1))
    return np.hstack(blocks)


def _binomial(top: Rational, count: int) -> Rational:
    if top in ZZ:
        top = ZZ(top)
        if top < 0:
            return _binomial(count - top - 1, count) * (-1) ** (count % 2)
        count = min(count, top - count)
        require_short(max(count, 0) * (top // max(count, 1)).nbits())
        return QQ(top.binomial(count) if count >= 0 else 0)
    numerator, denominator = top.numerator(), top.denominator()
    require_memory(100 * count, "the degree of this character", "lower the degrees")
    falling = ZZ.prod(numerator - k * denominator for k in range(count))
    return falling / (denominator**count * ZZ(count).factorial())
