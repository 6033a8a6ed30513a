r"""
The first coefficients of a series, in any ring

One set of recurrences serves for values at points, for bounds, for sums of
irreducible characters and for lazy characters. An Adams operator is passed
down to the leaves, so that the ring needs only sums and products.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Generic, TypeVar

from flint import fmpz

from .._costs import STEPS_PER_UNIT
from .._limits import limits, require_memory
from ..characters.series import _graph as graph
from ..characters.series._graph import Series
from ..errors import LimitError
from . import _node as expression
from ._node import Node, Recursion

Value = TypeVar("Value")
#: Gives the coefficients of a series of singlets below an order, as lazy characters.
SingletSource = Callable[[Series, int], dict[int, Node]]

#: The least that one operation on coefficients takes, in steps of about a nanosecond.
OPERATION_STEPS = 3000
_COEFFICIENT_BYTES = 1000


def most_steps() -> int:
    return limits.work * STEPS_PER_UNIT


def too_much_work(order: int) -> LimitError:
    return LimitError(
        f"expanding this series to order {order} would take more than {limits.work} steps; "
        "lower the order, or raise sage_sparse_chebyshev.limits.work"
    )


class Truncation(ABC, Generic[Value]):
    """A truncated series is a dictionary of its coefficients, in which zeros may be missing."""

    def __init__(self, singlets: SingletSource) -> None:
        self._singlets = singlets
        #: How many sums and products of coefficients have been set out on.
        self.operations = 0

    @abstractmethod
    def character(self, x: Node, factor: int) -> Value:
        """Return the value of a lazy character under an Adams operator."""

    @abstractmethod
    def combination(self, terms: Sequence[tuple[Value, Fraction | int]], divisor: int = 1) -> Value:
        """Return a linear combination over ``divisor``, which divides it if it is integral."""

    @abstractmethod
    def dot(self, pairs: Sequence[tuple[Value, Value]], divisor: int = 1) -> Value:
        """Return a sum of products, with such a divisor."""

    def power_sum(self, terms: Sequence[tuple[Value, int]]) -> Value:
        """Return a combination of images under Adams operators."""
        return self.combination(terms)

    def newton_step(self, pairs: Sequence[tuple[Value, Value]], divisor: int) -> Value:
        """Return a sum of products whose first factors are such power sums."""
        return self.dot(pairs, divisor)

    def expand(self, root: Series, order: int) -> dict[int, Value]:
        """Return the coefficients below ``order``."""
        self._order = order
        self._one = self.character(expression.constant(root.datum, 1), 1)
        return expression.unwind((root, 1, order), self._coefficients, {})

    def _announce(self, operations: int, coefficients: int = 0) -> None:
        self.operations += operations
        if self.operations * OPERATION_STEPS > most_steps():
            raise too_much_work(self._order)
        require_memory(coefficients * _COEFFICIENT_BYTES, "this series", "lower the order")

    def _coefficients(self, key: tuple[Series, int, int]) -> Recursion:
        """Expand a series, with an Adams operator applied to its coefficients but not to `t`."""
        x, factor, order = key
        operation = x.operation
        if not order:
            return {}
        if operation == graph.TERM:
            exponent, character = x.data
            return {exponent: self.character(character, factor)} if exponent < order else {}
        if operation == graph.SINGLETS:
            return {n: self.character(c, factor) for n, c in self._singlets(x, order).items()}
        if operation == graph.ADAMS:
            (inner,) = yield [(x.operands[0], factor * x.data, -(-order // x.data))]
            return {n * x.data: c for n, c in inner.items()}
        if operation == graph.SHIFT:
            (inner,) = yield [(x.operands[0], factor, order + x.data)]
            return {n - x.data: c for n, c in inner.items() if n >= x.data}
        if operation == graph.COEFFICIENT:
            (inner,) = yield [(x.operands[0], factor, x.data + 1)]
            return {0: inner[x.data]} if x.data in inner else {}
        if operation == graph.EXPONENTIAL:
            return (yield from self.exponential(x.operands[0], factor, order))
        if operation == graph.LOGARITHM:
            images = yield from self._adams_images(x.operands[0], factor, order, _is_squarefree)
            return {
                n: self.combination([(c, int(fmpz(k).moebius_mu())) for k, c in terms], n)
                for n, terms in images.items()
            }
        operands = yield [(y, factor, order) for y in x.operands]
        if operation == graph.SUM:
            return self._series_sum(operands, x.data)
        if operation == graph.PRODUCT:
            return self.product(operands[0], operands[1], order)
        tail = {n: c for n, c in operands[0].items() if n}
        if operation == graph.GEOMETRIC:
            return self._recurrence(tail, order, {0: self._one})
        negated = {n: self.combination([(c, -1)]) for n, c in tail.items()}
        derivative = {n: self.combination([(c, n)]) for n, c in tail.items()}
        return self._recurrence(negated, order, derivative)

    def _series_sum(
        self, parts: Sequence[dict[int, Value]], scalars: Sequence[Any]
    ) -> dict[int, Value]:
        self._announce(sum(map(len, parts)))
        terms = defaultdict(list)
        for part, scalar in zip(parts, scalars, strict=True):
            for n, c in part.items():
                terms[n].append((c, scalar))
        return {n: self.combination(summands) for n, summands in terms.items()}

    def product(
        self, left: dict[int, Value], right: dict[int, Value], order: int
    ) -> dict[int, Value]:
        self._announce((len(left) * len(right) + 1) // 2)
        pairs = defaultdict(list)
        for i, a in left.items():
            for j, b in right.items():
                if i + j < order:
                    pairs[i + j].append((a, b))
        return {n: self.dot(factors) for n, factors in pairs.items()}

    def _recurrence(
        self, steps: dict[int, Value], order: int, source: dict[int, Value], divides: bool = False
    ) -> dict[int, Value]:
        r"""Solve `f_n = s_n + \sum_j a_j f_{n-j}`, with `n f_n` on the left if ``divides``."""
        stride = math.gcd(*steps, *source) or order
        self._announce(sum((order - j) // stride + 1 for j in steps), order // stride)
        found = {0: source[0]} if 0 in source else {}
        for n in range(stride, order, stride):
            pairs = [(a, found[n - j]) for j, a in steps.items() if n - j in found]
            if n in source:
                pairs.append((self._one, source[n]))
            if pairs:
                found[n] = self.newton_step(pairs, n) if divides else self.dot(pairs)
        return found

    def _adams_images(
        self, x: Series, factor: int, order: int, is_wanted: Callable[[int], bool] = bool
    ) -> Recursion:
        r"""For each `n > 0`, pair each `k` with the coefficient of `t^n` in `\psi^k x`."""
        (first,) = yield [(x, factor, order)]
        count = (order - 1) // min(filter(None, first), default=order)
        self._announce(10 * count, count)
        multiples = list(filter(is_wanted, range(1, count + 1)))
        images = yield [(x, factor * k, -(-order // k)) for k in multiples]
        terms = defaultdict(list)
        for k, image in zip(multiples, images, strict=True):
            for n, c in image.items():
                if n:
                    terms[n * k].append((k, c))
        return terms

    def exponential(self, x: Series, factor: int, order: int) -> Recursion:
        """Apply Newton's identities."""
        images = yield from self._adams_images(x, factor, order)
        self._announce(sum(map(len, images.values())))
        slope = {n: self.power_sum([(c, n // k) for k, c in terms]) for n, terms in images.items()}
        return self._recurrence(slope, order, {0: self._one}, divides=True)


class Rehearsal(Truncation[None]):
    """Computes nothing, and so refuses at once if the recurrences alone are too long."""

    def character(self, x: Node, factor: int) -> None:
        pass

    def combination(self, terms: Sequence[Any], divisor: int = 1) -> None:
        pass

    def dot(self, pairs: Sequence[Any], divisor: int = 1) -> None:
        pass


def _is_squarefree(number: int) -> bool:
    return bool(fmpz(number).moebius_mu())
