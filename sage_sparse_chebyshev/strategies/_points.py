r"""
The coefficients of a series from its values, at a cost that is known beforehand

Planning takes a pass over the recurrences, so a high order is first forecast from lower ones.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._costs import OverBudget
from .._limits import require_memory
from ..weights._products import Combination
from ._orders import FORECAST_ERROR, SeriesStrategy, forecast
from ._point_plan import PointPlan
from ._questions import Orders
from ._strategy import table_steps

if TYPE_CHECKING:
    from ._planner import Planner

#: About the least steps that the points take.
_LEAST_STEPS = 4 * 10**6
#: The whole takes at least so many times as long as its planning.
_PLANNING = 3
#: Below this order a plan is made in a moment.
_LOWEST_TRIAL = 40


class Points(SeriesStrategy):
    name = "points"
    method = "interpolation"

    def __init__(self, planner: Planner, question: Orders) -> None:
        super().__init__(planner, question)
        self.steps = max(_LEAST_STEPS, 10 * table_steps(self.node.datum))
        self.plan: PointPlan | None = None
        self._waiting = [question.order]
        while self._waiting[-1] // 3 >= _LOWEST_TRIAL:
            self._waiting.append(self._waiting[-1] // 3)
        self._trials: list[tuple[int, float]] = []

    def accepts(self) -> bool:
        return self.node.datum.rank > self.question.averaged

    def advance(self, granted: float, most: float) -> dict[int, Combination] | None:
        if self.plan is not None:
            return self.plan.run(self.budget(float("inf")))
        order = self._waiting[-1]
        try:
            plan = PointPlan(self, order, self.budget(granted))
        except OverBudget as stop:
            raise OverBudget(_PLANNING * stop.steps) from None
        require_memory(plan.size, str(self.question), "lower the order")
        self._trials.append((self._waiting.pop(), plan.steps))
        self.steps = plan.steps
        if not self._waiting:
            self.plan = plan
        elif self._trials[1:]:
            whole = forecast(
                self._trials[-2], self._trials[-1], self.question.order, self.node.datum.rank + 3
            )
            self.steps = max(plan.steps, whole / FORECAST_ERROR)
        return None
