r"""
Multiplicities and Hilbert series as sums over vertices, at any weight and any order
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._costs import OverBudget, prices
from ..errors import InterpolationError, LimitError
from ..expressions._arithmetic import is_decomposed, product
from ..expressions._cone_ring import ConeRing, NoCones
from ..expressions._leaves import Character
from ..expressions._node import HUGE, Node
from ..routes._polytope import sub_datum
from ..vertices._cones import Group
from ..vertices._ratio import Ratio
from ..weights._expansions import Expansion
from ..weights._products import Combination, combine
from ..weights._root_datum import Weight
from ._orders import coefficients
from ._questions import (
    ClosedForm,
    Constituents,
    Multiplicity,
    Orders,
    Question,
    RationalFunction,
    WeightMultiplicity,
)
from ._strategy import LEAST_STEPS, Declined, Strategy, table_steps

if TYPE_CHECKING:
    from ._planner import Planner


class _ByVertices(Strategy):
    name = "vertices"
    method = "auto"

    def __init__(self, planner: Planner, question: Question) -> None:
        super().__init__(planner, question)
        datum = self.node.datum
        # The true estimate for a large Weyl group is soon made, and a refusal should quote that.
        orbit = min(datum.order, HUGE) * prices.numerator_term
        self.steps = 10 * prices.vertex_call + table_steps(datum) + min(orbit, 5 * LEAST_STEPS)
        self._ring: ConeRing | None = None
        self._granted = 0.0

    def _decomposed(self, x: Node) -> Expansion:
        return self.planner.answer(Constituents(x), self._granted)

    def _orders(self, x: Node, order: int) -> dict[int, Combination]:
        return coefficients(x, order, lambda question: self.planner.answer(question, self._granted))

    def _group(self, count: int, is_whole: bool = True) -> Group:
        return Group(sub_datum(self.node.datum, range(count)), is_whole)

    def _mean(self, x: Node, group: Group | None, granted: float, weight: Weight = ()) -> Ratio:
        if self._ring is None:
            free = x.datum.rank + 1 - (group.datum.rank if group else 1)
            executor = self.planner.keywords.get("executor")
            self._ring = ConeRing(free, self._decomposed, self._orders, executor)
        self._granted, self._ring.work = granted, self.budget(granted)
        try:
            return self._ring.mean(x, group, weight)
        except NoCones as reason:
            raise Declined(*reason.args) from None


class OneByVertices(_ByVertices):
    question_type = Multiplicity

    def accepts(self) -> bool:
        return self.node.datum.rank > 0 and not is_decomposed(self.node)

    def advance(self, granted: float, most: float) -> Combination:
        datum, weight = self.node.datum, self.question.weight
        dual = Character.of(datum, datum.dual(weight + datum.zero[len(weight) :]))
        return _constants(self._mean(product(self.node, dual), self._group(len(weight)), granted))


class WeightByVertices(_ByVertices):
    question_type = WeightMultiplicity

    def advance(self, granted: float, most: float) -> Combination:
        weight = self.question.weight
        return _constants(self._mean(self.node, self._group(len(weight), False), granted, weight))


def _constants(ratio: Ratio) -> Combination:
    return combine((w[:-1], c) for w, c in ratio.terms().items())


class FormByVertices(_ByVertices):
    question_type = ClosedForm
    is_best = True

    def advance(self, granted: float, most: float) -> RationalFunction:
        try:
            ratio = self._mean(self.node, None, granted)
        except (OverBudget, LimitError, InterpolationError):
            # An exact form is worth any wait within the limits; beyond them a guess has its turn.
            self.is_best = False
            raise
        return RationalFunction(ratio.above, ratio.below)


class OrdersByVertices(_ByVertices):
    """Expands the closed form."""

    question_type = Orders
    _ratio: Ratio | None = None

    def accepts(self) -> bool:
        self.steps += LEAST_STEPS
        return self.question.averaged > max(self.node.datum.nodes, default=-1)

    def advance(self, granted: float, most: float) -> dict[int, Combination]:
        if self._ratio is None:
            self._ratio = self._mean(self.node, self._group(self.question.averaged), granted)
        return self._ratio.coefficients(self.question.order, self.budget(granted))
