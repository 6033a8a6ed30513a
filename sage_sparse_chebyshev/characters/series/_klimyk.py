r"""
The coefficients of a series by the Brauer--Klimyk rule

The work depends on how many constituents there turn out to be. So lower
orders come first, and their growth tells whether the order asked for is in reach.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..._costs import Budget, OverBudgetError, prices
from ..._limits import require_memory
from ...expressions._expander import KlimykExpansion
from ...expressions._node import Node
from ...expressions._truncation import SingletSource, Truncation
from ...weights import _expansions as rules
from ...weights._expansions import Expansion
from ...weights._products import Combination
from ...weights._root_datum import RootDatum
from ...weights._terms import Terms
from ._graph import Series

#: The growth of the work is believed once that has reached this share of the budget.
_TELLING_SHARE = 1 / 1000
#: A forecast may be too high by this factor.
_FORECAST_ERROR = 2
#: What a term takes in the answer, as a tuple in a dictionary.
TERM_BYTES = 300


class KlimykCoefficients(Truncation[Expansion]):
    """Expands series and lazy characters of one datum, until so many ``steps`` are spent."""

    def __init__(self, datum: RootDatum, singlets: SingletSource, steps: float) -> None:
        super().__init__(singlets)
        self._datum, self.work = datum, Budget(steps)
        self._leaves = KlimykExpansion(self.work)
        #: The bytes of all results so far.
        self.size = 0

    def constituents(self, x: Node) -> Combination:
        f = self._leaves.expand(x)
        return _divided(f.in_characters(self.work), f.denominator)

    def orbit_sums(self, x: Node) -> Combination:
        f = self._leaves.expand(x)
        return _divided(f.in_orbits(self.work), f.denominator)

    def character(self, x: Node, factor: int) -> Expansion:
        return rules.adams(self._leaves.expand(x), factor if x.reach else 1, self.work)

    def combination(
        self, terms: Sequence[tuple[Expansion, Fraction | int]], divisor: int = 1
    ) -> Expansion:
        if len(terms) == 1 and terms[0][1] == divisor:
            return terms[0][0]
        shares = [(f, Fraction(c, divisor)) for f, c in terms]
        total = rules.combination(self._datum, shares, self.work)
        return self._counted(total)

    def _counted(self, f: Expansion) -> Expansion:
        self.size += len(f) * (8 * self._datum.rank + 50)
        require_memory(self.size, "expanding this series", "lower the order")
        return f

    def _is_number(self, f: Expansion) -> bool:
        terms = f.characters or f.orbits
        return terms is not None and len(terms) == 1 and not terms.columns.any()

    def dot(self, pairs: Sequence[tuple[Expansion, Expansion]], divisor: int = 1) -> Expansion:
        terms: list[tuple[Expansion, Fraction | int]] = []
        for f, g in pairs:
            f, g = (g, f) if self._is_number(g) else (f, g)
            if self._is_number(f):
                terms.append(
                    (g, Fraction(int(f.in_characters(self.work).values[0]), f.denominator))
                )
            else:
                terms.append((self._counted(rules.product(f, g, self.work)), 1))
        return self.combination(terms, divisor)

    def power_sum(self, terms: Sequence[tuple[Expansion, int]]) -> Expansion:
        # An image under an Adams operator has few weights, but its constituents have many.
        sums = [
            (Expansion(f.datum, None, f.in_orbits(self.work), f.denominator), c) for f, c in terms
        ]
        return self.combination(sums)

    def newton_step(self, pairs: Sequence[tuple[Expansion, Expansion]], divisor: int) -> Expansion:
        self.work.spend(len(pairs) * prices(self._datum).call / 4)
        products = [(1, f, g) for f, g in pairs]
        return self._counted(rules.sum_of_products(self._datum, products, self.work, divisor))


def _divided(terms: Terms, denominator: int) -> Combination:
    numerators = terms.to_dict()
    if denominator == 1:
        return numerators
    return {weight: Fraction(c, denominator) for weight, c in numerators.items()}


def by_klimyk(
    root: Series, averaged: int, order: int, singlets: SingletSource, steps: float
) -> dict[int, Combination]:
    """
    Return the constituents that vanish in the first ``averaged`` coordinates, without those.

    Raise ``OverBudgetError`` or ``LimitError`` as soon as they promise to cost too much.
    """
    last, spent, size = 1, 1.0, 1
    for length in [*_trial_orders(order), order]:
        rule = KlimykCoefficients(root.datum, singlets, steps)
        found = rule.expand(root, length)
        terms = {n: f.in_characters(rule.work) for n, f in found.items()}
        if averaged:
            terms = {
                n: f[np.all(f.columns[:averaged] == 0, axis=0).nonzero()[0]]
                for n, f in terms.items()
            }
        needed = rule.size + TERM_BYTES * sum(map(len, terms.values()))
        if length < order and rule.work.spent > _TELLING_SHARE * steps:
            # There are about n^2 products, each with up to n^rank terms.
            orders, rank = (last, length, order), root.datum.rank
            if _forecast(spent, rule.work.spent, orders, rank + 2) > steps:
                raise OverBudgetError
            forecast = _forecast(size, needed or 1, orders, rank + 1)
            require_memory(int(forecast), f"this series to order {order}", "lower the order")
        last, spent, size = length, max(rule.work.spent, 1), needed or 1
    require_memory(size, f"this series to order {order}", "lower the order")
    return {
        n: _divided(Terms(f.columns[averaged:], f.values), found[n].denominator)
        for n, f in terms.items()
    }


def _trial_orders(order: int) -> list[int]:
    orders = []
    order //= 2
    while order > 2:
        orders.append(order)
        order = 2 * order // 3
    return orders[::-1]


def _forecast(first: float, second: float, orders: tuple[int, int, int], steepest: int) -> float:
    """Guess a low value at the third order, of a power that has these values at the first two."""
    low, middle, high = map(math.log, orders)
    growth = min(math.log(second / first) / (middle - low), steepest)
    return second * math.exp(min(growth * (high - middle), 500)) / _FORECAST_ERROR
