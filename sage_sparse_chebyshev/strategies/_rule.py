r"""
The constituents of a character by the Brauer--Klimyk rule

The rule announces what a node will cost before it does the work. At a large announcement it
stops, and the planner offers that node to the other strategies. Terms may cancel in a sum, so
the outermost sum that the node is part of is offered first.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import TYPE_CHECKING

from .._costs import OverBudget
from ..coefficients._scalars import as_fraction
from ..errors import LimitError
from ..expressions._arithmetic import is_decomposed
from ..expressions._node import HUGE, Node
from ..expressions._values import degree
from ..weights._expansions import Expansion
from ..weights._prices import rule_prices
from ._questions import Constituents
from ._strategy import LEAST_STEPS, ShownBudget, Strategy, table_steps

if TYPE_CHECKING:
    from ._planner import Planner

#: Beyond so many steps, to weigh the rule and the grid takes only a small part of the time.
_UNRIVALLED_STEPS = 3 * LEAST_STEPS


def unrivalled(x: Node, degree: int, weights: float, terms: float) -> float:
    """
    Return the steps within which another strategy takes a Schur functor before the rule tries.

    Its operand has so many ``weights``, and the functor of the ``degree`` below so many ``terms``.
    """
    price = rule_prices(x.datum)
    guess = 4 * degree * price.call + min(weights, HUGE) * terms * price.pair_among(terms)
    return min(guess, _UNRIVALLED_STEPS) if degree > 1 else 0


class Rule(Strategy):
    name = method = "klimyk"
    question_type = Constituents

    def __init__(self, planner: Planner, question: Constituents) -> None:
        super().__init__(planner, question)
        self._work = _Watch(self, planner.is_for_whole)
        if self.node.datum.only_chain and not is_decomposed(self.node):
            self.steps = table_steps(self.node.datum)

    def advance(self, granted: float, most: float) -> Expansion | None:
        if not self.node.datum.rank:
            size = as_fraction(degree(self.node))
            return Expansion.of(self.node.datum, {(): size} if size else {})
        work = self._work
        work.granted = granted
        try:
            return self.planner.expander.expand(self.node, work)
        except OverBudget:
            self.steps = self._after_offers(work.estimates(), work.estimate_of_whole(), most)
        except LimitError:
            self.steps = self._after_offers(
                dict.fromkeys(work.estimates(), math.inf), math.inf, most
            )
            if self.steps == math.inf:
                raise
        return None

    def _after_offers(self, estimates: dict[Node, float], steps: float, most: float) -> float:
        """Offer these nodes to the other strategies, and return what ``steps`` has become."""
        allowances = self._work.allowances
        for x, estimate in estimates.items():
            if estimate > allowances[x]:
                try:
                    self.planner.answer(Constituents(x), min(estimate, most), but=Rule)
                    return 0
                except OverBudget as rival:
                    allowances[x] = rival.steps
            # A part that another strategy could take, were more allowed, is worth coming back for.
            if estimate > allowances[x] and x is not self.node:
                steps = min(steps, allowances[x])
        return steps


class _Watch(ShownBudget):
    """
    Stops the rule where the whole, or a node that might be offered, promises too much work.

    Work that comes in small portions is taken to go on for as long again as it has.
    """

    def __init__(self, rule: Rule, whole_only: bool) -> None:
        super().__init__(rule, math.inf)
        self._expander, self._whole_only = rule.planner.expander, whole_only
        self.granted = self._announced = 0.0
        #: For each node, the estimate up to which no other strategy is better.
        self.allowances: dict[Node, float] = defaultdict(lambda: LEAST_STEPS)
        self._spent_on: dict[Node, float] = defaultdict(float)

    def estimate_of_whole(self) -> float:
        return max(self._announced, self.spent)

    def estimates(self) -> dict[Node, float]:
        """Return the nodes that might be offered, in their order, with what each would save."""
        if self._whole_only:
            return dict.fromkeys(self._offered(), self.estimate_of_whole())
        return {x: max(self._announced, self._spent_on[x]) for x in self._offered()}

    def _offered(self) -> list[Node]:
        path, outer = self._expander.path, self._expander.outer
        if self._whole_only:
            return path[:1]
        return path[-1:] if outer is None or outer is path[-1] else [outer, path[-1]]

    def expect(self, steps: float) -> None:
        self._announced = steps
        if (whole := self.estimate_of_whole()) > self.granted:
            raise OverBudget(whole)
        if whole > LEAST_STEPS and any(e > self.allowances[x] for x, e in self.estimates().items()):
            raise OverBudget(whole)
        super().expect(steps)

    def spend(self, steps: float) -> None:
        super().spend(steps)
        for x in self._offered():
            self._spent_on[x] += steps
