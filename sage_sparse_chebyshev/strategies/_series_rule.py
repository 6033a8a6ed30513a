r"""
The coefficients of a series by the Brauer--Klimyk rule

The work depends on how many constituents there turn out to be. So lower orders come
first, for as long as they are cheap, and their growth gives the estimate.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from .._costs import Budget, OverBudget
from .._limits import require_memory
from ..expressions._node import Node
from ..expressions._truncation import Truncation
from ..weights import _expansions as rules
from ..weights._expansions import Expansion
from ..weights._prices import rule_prices
from ..weights._products import Combination
from ._multiplicity import graded_part
from ._orders import FORECAST_ERROR, TERM_BYTES, SeriesStrategy, forecast
from ._questions import Orders
from ._strategy import table_steps

if TYPE_CHECKING:
    from ._planner import Planner

#: A trial may cost this share of what a rival promises.
_TRIAL_SHARE = 1 / 12
#: A forecast is believed only once it rests on so many steps,
_TELLING_STEPS = 10**8
#: and ends the trials once it is this many times less than what is granted.
_SAFE = 8


class _Trial(NamedTuple):
    order: int
    #: The steps of the calls and those inside them, and the bytes of the results.
    calls: float
    inside: float
    size: float


class SeriesRule(SeriesStrategy):
    name = method = "klimyk"

    def __init__(self, planner: Planner, question: Orders) -> None:
        super().__init__(planner, question)
        self.steps = table_steps(self.node.datum)
        self._waiting = _trial_orders(question.order)
        self._trials: list[_Trial] = []

    def _steps_at(self, order: int) -> float:
        if len(self._trials) < 2:
            return 0
        (a, b), steepest = self._trials[-2:], self.node.datum.rank + 2
        # There are about n^2 products. At low orders the work is nearly all in their calls, and
        # hides how the rest grows: at least as the terms do, times the number of the products.
        earlier = min(a.inside, b.inside * a.size * a.order**2 / max(b.size * b.order**2, 1))
        calls = forecast((a.order, a.calls), (b.order, b.calls), order, 2)
        return calls + forecast((a.order, earlier), (b.order, b.inside), order, steepest)

    def _is_safe(self, granted: float) -> bool:
        """Say whether further trials would only confirm that the whole is within reach."""
        if len(self._trials) < 2:
            return False
        last, order = self._trials[-1], self.question.order
        if (steps := last.calls + last.inside) > _TELLING_STEPS:
            return _SAFE * self._steps_at(order) < granted
        return (self.node.datum.rank + 2) * (math.log(order) - math.log(last.order)) < math.log(
            granted / max(steps, 1)
        )

    def advance(self, granted: float, most: float) -> dict[int, Combination] | None:
        order = self.question.order
        is_cheap = self._waiting and self._steps_at(self._waiting[-1]) <= _TRIAL_SHARE * granted
        if is_cheap and not self._is_safe(granted):
            self._try(self._waiting[-1], granted, most)
            return None
        try:
            return self.expand(order, self.budget(min(FORECAST_ERROR * granted, most)))[0]
        except OverBudget as stop:
            self._waiting.clear()
            raise OverBudget(
                max(stop.steps, min(2 * FORECAST_ERROR * granted, 2 * stop.steps))
            ) from None

    def _try(self, length: int, granted: float, most: float) -> None:
        order, work = self.question.order, self.budget(granted)
        _, size = self.expand(length, work)
        self._waiting.pop()
        self._trials.append(_Trial(length, work.on_calls, work.spent - work.on_calls, size))
        self.steps = self._steps_at(order)
        if work.spent > _TELLING_STEPS and self._trials[1:]:
            first, second = ((trial.order, trial.size) for trial in self._trials[-2:])
            size = forecast(first, second, order, self.node.datum.rank + 1)
            require_memory(int(size / FORECAST_ERROR), str(self.question), "lower the order")
        # It bids for another trial, unless that would only confirm a defeat or a refusal.
        least = self.steps / FORECAST_ERROR if work.spent > _TELLING_STEPS else 0
        if self._waiting and least <= most:
            trial = self._steps_at(self._waiting[-1]) / _TRIAL_SHARE
            self.steps = min(self.steps, max(trial, least))

    def expand(self, order: int, work: Budget) -> tuple[dict[int, Combination], float]:
        """Return the answer, if ``order`` is that of the question, and the bytes that it takes."""
        ring, zero = _Expansions(self, work), (0,) * self.question.averaged
        found = ring.expand(self.node, order)
        count = sum(len(f.in_characters(work)) for f in found.values())
        size = ring.size + (0 if zero else TERM_BYTES * count)
        if order < self.question.order:
            return {}, size
        require_memory(size, str(self.question), "lower the order")
        return {n: graded_part(f, zero) for n, f in found.items()}, size


def _trial_orders(order: int) -> list[int]:
    """Return them with the lowest last."""
    orders = []
    order //= 2
    while order > 2:
        orders.append(order)
        order = 2 * order // 3
    return orders


class _Expansions(Truncation[Expansion]):
    def __init__(self, strategy: SeriesStrategy, work: Budget) -> None:
        super().__init__(strategy.singlets, work)
        self._datum, self._leaf = strategy.node.datum, strategy.leaf
        #: The bytes of all results so far.
        self.size = 0

    def character(self, x: Node, factor: int) -> Expansion:
        return rules.adams(self._leaf(x), factor if x.reach else 1, self.work)

    def combination(
        self, terms: Sequence[tuple[Expansion, Fraction | int]], divisor: int = 1
    ) -> Expansion:
        if len(terms) == 1 and terms[0][1] == divisor:
            return terms[0][0]
        shares = [(f, Fraction(c, divisor)) for f, c in terms]
        total = rules.combination(self._datum, shares, self.work)
        return self._counted(total)

    def _counted(self, f: Expansion) -> Expansion:
        self.size += f.bytes()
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
        if len(terms) == 1:
            return self.combination(terms)
        # An image under an Adams operator has few weights, but its constituents have many.
        sums = [
            (Expansion(f.datum, None, f.in_orbits(self.work), f.denominator), c) for f, c in terms
        ]
        return self.combination(sums)

    def newton_step(self, pairs: Sequence[tuple[Expansion, Expansion]], divisor: int) -> Expansion:
        self.work.spend_with_calls(len(pairs) * rule_prices(self._datum).call / 4, 0)
        if len(pairs) == 1 and self._is_number(pairs[0][1]):
            return self.dot(pairs, divisor)
        products = [(1, f, g) for f, g in pairs]
        return self._counted(rules.sum_of_products(self._datum, products, self.work, divisor))
