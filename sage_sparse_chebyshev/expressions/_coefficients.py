r"""
The coefficients of a series as lazy characters, and as numbers
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import starmap
from operator import mul

from .._costs import prices
from ..coefficients._scalars import as_fraction
from ._arithmetic import Number, is_zero, linear_combination, product
from ._functors import adams, exterior_power, symmetric_power
from ._node import Node, Recursion
from ._truncation import Truncation
from ._values import degree


class LazyCoefficients(Truncation[Node]):
    """Writes each coefficient as an expression, and an exponential with symmetric powers."""

    def operation_steps(self) -> float:
        return 10 * prices.series_operation

    def _announce(self, operations: int, coefficients: int = 0) -> None:
        super()._announce(operations, max(operations, coefficients))

    def character(self, x: Node, factor: int) -> Node:
        return adams(x, factor)

    def combination(self, terms: Sequence[tuple[Node, Fraction | int]], divisor: int = 1) -> Node:
        shares = [(x, Fraction(c, divisor)) for x, c in terms]
        return linear_combination(terms[0][0].datum, shares)

    def dot(self, pairs: Sequence[tuple[Node, Node]], divisor: int = 1) -> Node:
        return self.combination([(product(*pair), 1) for pair in pairs], divisor)

    def exponential(self, x: Node, factor: int, order: int) -> Recursion:
        (argument,) = yield [(x, factor, order)]
        terms = {n: c for n, c in argument.items() if n and not is_zero(c)}
        total = {0: self.one}
        for n in sorted(terms):
            if (c := terms.pop(n, None)) is None:
                continue
            functor = symmetric_power
            if terms.get(2 * n) is self.combination([(adams(c, 2), -1)]):
                functor = exterior_power
                del terms[2 * n]
            self._announce(order // n)
            powers = {n * k: functor(c, k) for k in range(-(-order // n))}
            total = self.product(total, powers, order)
        return total


class NotNumbers(Exception):
    """A leaf of the series has weights."""


class Numbers(Truncation[Number]):
    """Expands a series whose leaves are constants, and raises ``NotNumbers`` at any other."""

    def operation_steps(self) -> float:
        return prices.series_operation / 5

    def character(self, x: Node, factor: int) -> Number:
        if x.reach or x.divides:
            raise NotNumbers
        return number_over(as_fraction(degree(x)), 1)

    def combination(self, terms: Sequence[tuple[Number, Number]], divisor: int = 1) -> Number:
        return number_over(sum(starmap(mul, terms)), divisor)

    def dot(self, pairs: Sequence[tuple[Number, Number]], divisor: int = 1) -> Number:
        return self.combination(pairs, divisor)


def number_over(number: Number, divisor: int) -> Number:
    """Keep integers as such, since they are much quicker than fractions."""
    return Fraction(number, divisor) if number % divisor else number // divisor
