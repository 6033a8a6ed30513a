r"""
A series whose coefficients are numbers, such as a series of dimensions
"""

from __future__ import annotations

from ..expressions._coefficients import NotNumbers, Numbers
from ..expressions._node import Node, descendants
from ..expressions._series import Singlets
from ..weights._products import Combination
from ._orders import SeriesStrategy
from ._strategy import Declined

#: Beyond this order the recurrences take long enough for a closed form to be worth a try.
_FEW_ORDERS = 300


class SeriesOfNumbers(SeriesStrategy):
    name = "numbers"

    def accepts(self) -> bool:
        self.is_best = self.question.order <= _FEW_ORDERS
        leaves = (x for x in descendants(self.node, _is_opened) if not x.is_series)
        is_asked = self.planner.method == "auto" or not self.node.datum.rank
        return is_asked and not any(x.reach for x in leaves)

    def advance(self, granted: float, most: float) -> dict[int, Combination]:
        question = self.question
        try:
            numbers = Numbers(self.singlets, self.budget(granted)).expand(self.node, question.order)
        except NotNumbers:
            raise Declined("the singlets have weights") from None
        zero = self.node.datum.zero[question.averaged :]
        return {n: {zero: c} for n, c in numbers.items() if c}


def _is_opened(x: Node) -> bool:
    return x.is_series and not isinstance(x, Singlets)
