r"""
The coefficients of a series as lazy characters
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...expressions import _node as expression
from ...expressions._node import Node, Recursion
from ...expressions._truncation import Truncation
from ._graph import Series

#: Making a node takes as long as this many of the quickest operations.
_NODE_OPERATIONS = 10


class LazyCoefficients(Truncation[Node]):
    """Writes each coefficient as an expression, and an exponential with symmetric powers."""

    def _announce(self, operations: int, coefficients: int = 0) -> None:
        super()._announce(_NODE_OPERATIONS * operations, max(operations, coefficients))

    def character(self, x: Node, factor: int) -> Node:
        return expression.adams(x, factor)

    def combination(self, terms: Sequence[tuple[Node, Fraction | int]], divisor: int = 1) -> Node:
        shares = [(x, Fraction(c, divisor)) for x, c in terms]
        return expression.linear_combination(terms[0][0].datum, shares)

    def dot(self, pairs: Sequence[tuple[Node, Node]], divisor: int = 1) -> Node:
        return self.combination([(expression.product(*pair), 1) for pair in pairs], divisor)

    def exponential(self, x: Series, factor: int, order: int) -> Recursion:
        (argument,) = yield [(x, factor, order)]
        terms = {n: c for n, c in argument.items() if n and not expression.is_zero(c)}
        total = {0: self._one}
        for n in sorted(terms):
            if (c := terms.pop(n, None)) is None:
                continue
            functor = expression.symmetric_power
            if terms.get(2 * n) is self.combination([(expression.adams(c, 2), -1)]):
                functor = expression.exterior_power
                del terms[2 * n]
            self._announce(order // n)
            powers = {n * k: functor(c, k) for k in range(-(-order // n))}
            total = self.product(total, powers, order)
        return total
