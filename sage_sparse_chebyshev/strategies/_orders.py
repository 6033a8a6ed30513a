r"""
From a series to the question that strategies answer, and what those strategies share
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..expressions._arithmetic import leaves
from ..expressions._leaves import Character
from ..expressions._node import HUGE, Node, evident_degrees
from ..expressions._restriction import restricted, to_cover
from ..expressions._series import Singlets
from ..weights._expansions import Expansion
from ..weights._products import Combination
from ._questions import Constituents, Orders
from ._strategy import Strategy

if TYPE_CHECKING:
    from ._planner import Planner

#: What a term takes in the answer, as a tuple in a dictionary.
TERM_BYTES = 300
#: A forecast may be too high by this factor.
FORECAST_ERROR = 2


def coefficients(
    root: Node, order: int, ask: Callable[[Orders], Any], is_fresh: bool = False
) -> dict[int, Combination]:
    """Return the nonzero coefficients of a plain series below ``order``, in characters."""
    known, terms = root.memo or (0, {}) if root.is_series else (order, {})
    if order <= known and not (is_fresh and root.is_series):
        return {n: f for n, f in terms.items() if n < order}
    datum, sizes = root.datum, tuple(index for _, index in root.datum.general_linear)
    body = restricted(root, to_cover(datum)) if sizes else root
    body, averaged = (body.operands[0], body.data) if isinstance(body, Singlets) else (body, 0)
    if body.datum.general_linear:
        body = restricted(body, to_cover(body.datum))
    # The work on a polynomial stops growing at its degree, which a forecast would not know.
    above, below = evident_degrees(body) or (0, 1)
    found = ask(Orders(body, order if below else min(order, above + 1), averaged, sizes))
    terms = {n: found[n] for n in sorted(found) if found[n]}
    if sizes:
        terms = {n: {datum.from_cover(w): c for w, c in f.items()} for n, f in terms.items()}
    if order > known:
        root.memo = order, terms
    return terms


def as_nodes(root: Node, terms: dict[int, Combination]) -> dict[int, Node]:
    return {n: leaves(Character, root.datum, f) for n, f in terms.items()}


class SeriesStrategy(Strategy):
    """Leaves and inner singlets are questions of their own, which every such strategy needs."""

    question_type = Orders
    question: Orders

    def __init__(self, planner: Planner, question: Orders) -> None:
        super().__init__(planner, question)
        self._singlets: dict[tuple[Node, int], dict[int, Node]] = {}

    def leaf(self, x: Node) -> Expansion:
        known = self.planner.expander.known.get(x)
        if known is not None and known.characters is not None:
            return known
        return self.planner.require(Constituents(x))

    def singlets(self, x: Node, order: int) -> dict[int, Node]:
        if (x, order) not in self._singlets:
            self._singlets[x, order] = as_nodes(x, coefficients(x, order, self.planner.require))
        return self._singlets[x, order]


def forecast(
    first: tuple[int, float], second: tuple[int, float], order: int, steepest: float
) -> float:
    """Extrapolate the power that has these values at two lower orders."""
    (low, a), (middle, b) = first, second
    growth = min(max(math.log(max(b, 1) / max(a, 1)) / math.log(middle / low), 0), steepest)
    return min(b * math.exp(min(growth * (math.log(order) - math.log(middle)), 300)), HUGE)
