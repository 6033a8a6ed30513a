r"""
Sums, products and powers, of characters and of series
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from operator import mul
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_mpoly_ctx
from sage.all import QQ

from .._costs import prices
from .._limits import require_memory
from .._types import AnyPolynomial, Scalar
from ..routes._polytope import Extent
from ..weights import _expansions as rules
from ..weights._chains import Chain
from ..weights._dominant_weights import expansion_steps, weight_counts
from ..weights._factors import simple_factors
from ..weights._prices import rule_prices
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, add
from ._cone_ring import ConeRing
from ._eigenvalues import combination
from ._expander import Expander
from ._formula import LONGEST, PRODUCT, SUM, Formula, Names
from ._leaves import Character, Leaf
from ._node import HUGE, Diagram, Node, Outline, Recursion, Size, Sizes, descendants
from ._power_sum_ring import PowerSumRing
from ._program import ONE, Program

if TYPE_CHECKING:
    from ._restriction import Restriction
    from ._truncation import Truncation

Number = Fraction | int
#: A denominator, and the bits of the sum of the absolute multiplicities of all weights.
Height = tuple[int, float]
#: A denominator of more bits than this is taken for endless.
_LONGEST_DENOMINATOR = 1 << 20


class Homogeneous(Node):
    """An operation that is a polynomial of one degree in its operands and their Adams images."""

    __slots__ = ()

    def polynomial_degree(self) -> int:
        raise NotImplementedError

    def excess(self) -> Height:
        """Return the denominator and the bits that the coefficients of the polynomial add."""
        return 1, 0.0

    def diagram(self, chain: Chain) -> Recursion:
        inner = Diagram.around((yield self.operands))
        return inner and inner.times(self.polynomial_degree())

    def height(self) -> Recursion:
        common, bits = _common_height((yield self.operands))
        if common == 1:
            return 1, self.log_size if bits < math.inf else math.inf
        degree = self.polynomial_degree()
        if degree * (common.bit_length() + degree.bit_length()) > _LONGEST_DENOMINATOR:
            return 1, math.inf
        denominator, more = self.excess()
        return common**degree * denominator, degree * bits + more


def _common_height(parts: Sequence[Height]) -> Height:
    return math.lcm(*(d for d, _ in parts)), max((bits for _, bits in parts), default=0.0)


class Sum(Node):
    """``data`` holds the numerator for each operand, and their common denominator."""

    __slots__ = ()
    name = "sum"
    cancels = keeps_representations = True

    @staticmethod
    def key(data: Any, operands: tuple[Node, ...]) -> Hashable:
        # A character prints in the order of its operands, and a series from a text of its own.
        if operands and operands[0].is_series:
            return frozenset(zip(data[0], map(id, operands), strict=True)), data[1]
        return Node.key(data, operands)

    @classmethod
    def restored(cls, datum: RootDatum, data: Any, *operands: Node) -> Node:
        # Version 1.1 stored a sum of series by its coefficients.
        if not data or not isinstance(data[0], tuple):
            return linear_combination(datum, zip(operands, data, strict=True))
        return cls.of(datum, data, *operands)

    def coefficients(self) -> Sequence[Number]:
        numerators, denominator = self.data
        return numerators if denominator == 1 else [Fraction(c, denominator) for c in numerators]

    def measure(self) -> Size:
        (numerators, denominator), operands = self.data, self.operands
        sizes = [x.log_size + math.log2(abs(c)) for x, c in zip(operands, numerators, strict=True)]
        top = max(sizes, default=0.0)
        # The denominator counts too, so that this also bounds the length of the degree.
        bits = (
            top + math.log2(sum(2 ** (size - top) for size in sizes) or 1) + math.log2(denominator)
        )
        is_natural = denominator == 1 and min(numerators, default=0) >= 0
        reach = max((x.reach for x in operands), default=0)
        return Size(reach, bits, is_natural and all(x.effective for x in operands))

    def extent(self, form: Weight) -> Recursion:
        return Extent.of_union((yield [(x, form) for x in self.operands]))

    def height(self) -> Recursion:
        common, bits = _common_height((yield self.operands))
        if common == self.data[1] == 1:
            return 1, self.log_size if bits < math.inf else math.inf
        return common * self.data[1], bits + math.log2(sum(map(abs, self.data[0])))

    def outline(self) -> Recursion:
        tops, terms, spreads = zip(*(yield self.operands), Outline(self.datum.zero, 0), strict=True)
        return Outline(max(tops, key=self.datum.height), max(terms), max(spreads))

    def diagram(self, chain: Chain) -> Recursion:
        return Diagram.around((yield self.operands))

    def degree(self) -> Recursion:
        values = yield self.operands
        return sum(map(mul, self.data[0], values), QQ(0)) / self.data[1]

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        slots = yield [(x, torus, exponent) for x in self.operands]
        return program.step(partial(combination, self.data), ONE, *slots)

    def expansion(self, rule: Expander) -> Recursion:
        terms = linear_form(self)
        # The products are announced together, before the first is begun.
        rule.work.expect(sum(map(rule.foresee, terms)))
        parts = zip((yield list(terms)), terms.values(), strict=True)
        return rules.combination(self.datum, list(parts), rule.work)

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        terms = linear_form(self)
        parts = yield [(x, factor) for x in terms]
        return ring.combination(list(zip(parts, terms.values(), strict=True)))

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        terms = linear_form(self)
        return ring.combination(
            zip((yield [(x, images) for x in terms]), terms.values(), strict=True)
        )

    def opened(self) -> Recursion:
        terms = linear_form(self)
        return flat_combination(self.datum, zip((yield list(terms)), terms.values(), strict=True))

    def cleared(self, factor: int) -> Recursion:
        terms = linear_form(self)
        # A part that is not plain may have cancelled, with all the others.
        parts = yield [(x, factor) for x in terms or [constant(self.datum, 1)]]
        numerators, common = over_common_denominator(parts)
        return linear_combination(self.datum, zip(numerators, terms.values(), strict=False)), common

    def mapped(self, restriction: Restriction) -> Recursion:
        operands = yield [(x, restriction) for x in self.operands]
        build = flat_combination if self.is_series else linear_combination
        return build(restriction.target, zip(operands, self.coefficients(), strict=True))

    def text(self, names: Names) -> Recursion:
        terms = linear_form(self)
        texts = yield [(x, names) for x in terms]
        if list(terms.values()) == [1]:
            return texts[0]
        total = Formula.of_number(0)
        for c, text in zip(terms.values(), texts, strict=True):
            if len(total.text) > LONGEST:
                return Formula(f"{total.text} + ...", rf"{total.latex} + \cdots", SUM)
            term = Formula.of_number(max(c, -c)).times(text.operand(PRODUCT))
            total = total.plus(term.negated() if c < 0 else term)
        return total._replace(binding=SUM)

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        return ring.sum((yield [(x, factor, order) for x in self.operands]), self.coefficients())

    def degrees(self, sizes: Sizes) -> Recursion:
        if None in (parts := (yield self.operands)):
            return None
        below = sum(b for _, b in parts)
        return max((a + below - b for a, b in parts), default=0), below


class Product(Homogeneous):
    """The product of two operands."""

    __slots__ = ()
    name = "product"
    keeps_representations = True

    @staticmethod
    def key(data: Any, operands: tuple[Node, ...]) -> Hashable:
        return tuple((sorted if operands[0].is_series else list)(map(id, operands)))

    def polynomial_degree(self) -> int:
        return 2

    def measure(self) -> Size:
        x, y = self.operands
        return Size(x.reach + y.reach, x.log_size + y.log_size, x.effective and y.effective)

    def extent(self, form: Weight) -> Recursion:
        return Extent.of_sum((yield [(x, form) for x in self.operands]))

    def outline(self) -> Recursion:
        f, g = yield self.operands
        # The sum of the highest weights occurs, less up to so many times each simple root.
        shared = [k for i in self.datum.nodes if (k := min(f.top[i], g.top[i]))]
        terms = max(f.terms, g.terms, math.prod(k + 1 for k in shared))
        return Outline(add(f.top, g.top), terms, max(f.spread, g.spread, len(shared)))

    def diagram(self, chain: Chain) -> Recursion:
        parts = yield self.operands
        return None if None in parts else Diagram(*add(*parts))

    def degree(self) -> Recursion:
        return mul(*(yield self.operands))

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        return program.step(mul, *(yield [(x, torus, exponent) for x in self.operands]))

    def foreseen_steps(self, rule: Expander) -> float:
        return _steps_of_irreducibles(self, rule)

    def expansion(self, rule: Expander) -> Recursion:
        left, right = yield self.operands
        return rules.product(left, right, rule.work)

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        return ring.product(*(yield [(x, factor) for x in self.operands]))

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        return ring.product(*(yield [(x, images) for x in self.operands]))

    def opened(self) -> Recursion:
        return Product.of(self.datum, None, *(yield self.operands))

    def cleared(self, factor: int) -> Recursion:
        (x, a), (y, b) = yield [(x, factor) for x in self.operands]
        return product(x, y), a * b

    def text(self, names: Names) -> Recursion:
        left, right = yield [(x, names) for x in self.operands]
        return left.times(right)

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        left, right = yield [(x, factor, order) for x in self.operands]
        return ring.product(left, right, order)

    def degrees(self, sizes: Sizes) -> Recursion:
        parts = yield self.operands
        return None if None in parts else add(*parts)


class Power(Homogeneous):
    """``data`` is the exponent, at least 2."""

    __slots__ = ()
    name = "power"
    keeps_representations = True

    def polynomial_degree(self) -> int:
        return self.data

    def rewritten(self) -> Node:
        (x,), half = self.operands, self.data // 2
        return Product.of(self.datum, None, power(x, half), power(x, self.data - half))

    def measure(self) -> Size:
        (x,) = self.operands
        return Size(self.data * x.reach, min(self.data, HUGE) * x.log_size, x.effective)

    def extent(self, form: Weight) -> Recursion:
        return (yield [(self.operands[0], form)])[0].times(self.data)

    def outline(self) -> Recursion:
        return self._instead()

    def degree(self) -> Recursion:
        (value,) = yield self.operands
        require_short((value.height().nbits() - 1) * self.data)
        return value**self.data

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        (slot,) = yield [(self.operands[0], torus, exponent)]
        return program.step(partial(_power, self.data), slot)

    def foreseen_steps(self, rule: Expander) -> float:
        return _steps_of_irreducibles(self, rule)

    def expansion(self, rule: Expander) -> Recursion:
        (base,) = yield self.operands
        return rule.power(self, base, self.data)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        (base,) = yield [(self.operands[0], images)]
        if len(base) > 1:
            # The two halves of a binomial's power meet in so many pairs.
            ring.work.expect((min(self.data, HUGE) / 2) ** 2 * prices.cone / 10)
        return (yield from self._instead(images))

    def text(self, names: Names) -> Recursion:
        return (yield [(self.operands[0], names)])[0].power(self.data)


def _power(exponent: int, value: Scalar) -> Scalar:
    return value**exponent


def _steps_of_irreducibles(x: Node, rule: Expander) -> float:
    if not all(isinstance(factor, Character) for factor in x.operands):
        return 0
    steps, price = 0.0, rule_prices(x.datum)
    top = min((factor.data for factor in x.operands), key=x.datum.dimension)
    for factor in simple_factors(x.datum):
        steps += price.call
        if min(factor.acting.dimension(top), HUGE) * price.pair > 10 * price.call:
            steps += expansion_steps(
                factor.acting, *weight_counts(factor.acting, top, rule.work), 1
            )
    return steps


def require_short(bits: float) -> None:
    require_memory(int(bits), "the exact value of this character", "evaluate modulo a prime")


def leaves(kind: type[Leaf], datum: RootDatum, terms: Mapping[Weight, Number]) -> Node:
    """Return a combination of irreducible characters, or of orbit sums."""
    parts = [((kind if any(w) else Character).of(datum, w), c) for w, c in terms.items()]
    return linear_combination(datum, parts)


def constant(datum: RootDatum, value: Number) -> Node:
    return leaves(Character, datum, {datum.zero: value})


def is_one(x: Node) -> bool:
    return type(x) is Character and not any(x.data)


def is_zero(x: Node) -> bool:
    return type(x) is Sum and not x.operands


def is_decomposed(x: Node) -> bool:
    return all(type(y) is Character for y in linear_form(x))


def linear_combination(datum: RootDatum, terms: Iterable[tuple[Node, Number]]) -> Node:
    kept = [(x, c) for x, c in terms if c and not is_zero(x)]
    if len(kept) == 1 and kept[0][1] == 1:
        return kept[0][0]
    denominator = math.lcm(*(c.denominator for _, c in kept))
    numerators = tuple(int(c * denominator) for _, c in kept)
    return Sum.of(datum, (numerators, denominator), *(x for x, _ in kept))


def summands(x: Node) -> Iterable[tuple[Node, Number]]:
    return zip(x.operands, x.coefficients(), strict=True) if isinstance(x, Sum) else [(x, 1)]


def flat_combination(datum: RootDatum, terms: Iterable[tuple[Node, Number]]) -> Node:
    """Add up series. Equal terms are collected, since only so can a series be seen to vanish."""
    totals: dict[Node, Number] = defaultdict(int)
    for x, c in terms:
        for y, d in summands(x):
            totals[y] += c * d
    return linear_combination(datum, totals.items())


def linear_form(root: Node) -> dict[Node, Number]:
    """Write a node as a combination of nodes that are not sums, in the order of their writing."""
    order = descendants(root, lambda x: type(x) is Sum)
    weights: dict[Node, Number] = dict.fromkeys(order, 0)
    weights[root] = 1
    for x in reversed(order):
        if type(x) is Sum:
            share = weights.pop(x)
            for operand, c in summands(x):
                weights[operand] += share * c
    return {x: c for x, c in weights.items() if c}


def product(left: Node, right: Node) -> Node:
    for x, y in ((left, right), (right, left)):
        if is_one(x) or is_zero(y):
            return y
        if isinstance(x, Sum) and len(x.operands) == 1 and is_one(x.operands[0]):
            return linear_combination(x.datum, [(y, x.coefficients()[0])])
    return Product.of(left.datum, None, left, right)


def power(x: Node, exponent: int) -> Node:
    if not exponent:
        return constant(x.datum, 1)
    return x if exponent == 1 or is_one(x) or is_zero(x) else Power.of(x.datum, exponent, x)


def scaled(x: Node, scalar: Mapping[Weight, Number]) -> Node:
    """Multiply by a combination of central weights."""
    if isinstance(x, Leaf):
        return leaves(type(x), x.datum, {add(x.data, w): c for w, c in scalar.items()})
    return product(leaves(Character, x.datum, scalar), x)


def scalar_polynomial(datum: RootDatum, terms: Mapping[Weight, Number]) -> AnyPolynomial:
    """Return central weights with no negative coordinate as one of FLINT's polynomials."""
    ring = fmpq_mpoly_ctx.get(("x", datum.rank), "lex")
    return ring.from_dict({w: fmpq(c.numerator, c.denominator) for w, c in terms.items()})


def polynomial_terms(polynomial: AnyPolynomial) -> dict[Weight, Fraction]:
    return {tuple(map(int, w)): Fraction(int(c.p), int(c.q)) for w, c in polynomial.terms()}


def over_common_denominator(
    parts: Sequence[tuple[Node, AnyPolynomial]],
) -> tuple[list[Node], AnyPolynomial]:
    common = parts[0][1]
    for _, denominator in parts:
        common = common * (denominator / denominator.gcd(common))
    return [scaled(x, polynomial_terms(common / d)) for x, d in parts], common


def over(x: Node, terms: Mapping[Weight, Number]) -> tuple[Node, AnyPolynomial]:
    """Return a quotient by any central weights as a node over a polynomial."""
    if not terms:
        raise ZeroDivisionError("the denominator of a scalar vanishes")
    shift = tuple(-min(column) for column in zip(*terms, strict=True))
    shifted = {add(w, shift): c for w, c in terms.items()}
    return scaled(x, {shift: 1}), scalar_polynomial(x.datum, shifted)
