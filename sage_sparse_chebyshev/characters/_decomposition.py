r"""
Choosing between interpolation and the Brauer--Klimyk rule, node by node

The rule announces what a node will cost before it does the work. If the grid is cheaper,
the node is interpolated. The cost of a short answer cannot be known beforehand, so its
search is offered a share of the estimate. Terms may cancel in a sum, so the same choice is
first made for the sum that the node is part of. The clock plays no part.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments import choice_argument
from .._costs import STEPS_PER_UNIT, Budget, OverBudgetError
from .._limits import limits
from ..arithmetic import _compiled
from ..errors import InterpolationError, LimitError
from ..expressions import _node as expression
from ..expressions._expander import KlimykExpansion
from ..expressions._node import Node, Recursion
from ..interpolation._options import COMMON_KEYWORDS, Options
from ..routes._route import OverBudget
from ..strategies._interpolation import grid_steps, interpolated
from ..weights._expansions import Expansion
from ..weights._terms import integer_array

_METHODS = ("auto", "interpolation", "klimyk")
#: Up to so many steps, even to weigh interpolation would take a good part of the time.
_LEAST_STEPS = 2 * 10**7
#: The grid must promise to be so many times quicker, since only the rule uses several cores.
_MARGIN = 1.25
#: On the grid of a classical subgroup, characters of these types are slow or meet their walls.
_EXCEPTIONAL_MARGINS = {"G": 2.5, "F": 10, "E": 15}
#: The rule's prices rise without the kernel, but the grid's must not: they fix its points.
_WITHOUT_KERNEL = 7
#: On the torus of a subgroup, characters are evaluated on walls, at a cost that is hard to foresee.
_MARGIN_WITH_BRANCHING = 10
#: The share of the rule's estimate that the search for a short answer is offered.
_SHARE = 1 / 6
#: Where terms may cancel, a short answer is likelier.
_SHARE_WITH_SIGNS = 1 / 3
#: A search that has failed is offered more only if that is so many times as much.
_GROWTH = 4
#: Without a large announcement, a further node is weighed once the work has grown this much.
_WEIGHING_GROWTH = 1.25
#: These may have far fewer terms than their operands.
_CANCELLING = (expression.SUM, expression.DETERMINANT, expression.BRANCH)
#: These keywords speak of the whole answer, so that no part is interpolated on its own.
_OF_THE_WHOLE = ("terms", "checkpoint")


def multiplicities(root: Node, method: str, keywords: dict[str, Any]) -> Any:
    """Return the multiplicities in ``root``, as a dictionary or as a pair of arrays."""
    choice_argument(method, "method", _METHODS)
    for name in keywords:
        if name not in COMMON_KEYWORDS:
            raise TypeError(
                f"decompose() has no keyword {name!r}; use {', '.join(COMMON_KEYWORDS)}"
            )
    if method == "klimyk":
        if keywords:
            raise TypeError(f"{', '.join(keywords)} would have no effect with method='klimyk'")
        budget = Budget(STEPS_PER_UNIT * limits.work)
        try:
            return KlimykExpansion(budget).expand(root).coefficients(budget)
        except OverBudgetError:
            raise _too_much_work() from None
    # A wrong keyword is refused whichever method is chosen.
    Options(**keywords)
    if method == "interpolation" or keywords.get("route", "auto") != "auto":
        return interpolated(root, keywords)
    return _Choice(root, keywords).run()


def _too_much_work() -> LimitError:
    return LimitError(
        f"the Brauer-Klimyk rule would take more than {limits.work} steps; interpolate if "
        "the answer is short, or raise sage_sparse_chebyshev.limits.work"
    )


def _margin(x: Node) -> float:
    margins = [_EXCEPTIONAL_MARGINS.get(part.letter, _MARGIN) for part in x.datum.components]
    if any(y.operation == expression.BRANCH for y in expression.descendants(x)):
        margins.append(_MARGIN_WITH_BRANCHING)
    return max(margins) * (_WITHOUT_KERNEL if _compiled.kernel is None else 1)


class _Interpolated(Exception):
    """A node has been interpolated, which ends the rule's work on its parts."""


@dataclass
class _Attempts:
    """What interpolation has been tried on one node."""

    grid: float
    offered: float = 0


class _Choice(KlimykExpansion, Budget):
    """Expands by the rule, and hears its own announcements."""

    def __init__(self, root: Node, keywords: dict[str, Any]) -> None:
        KlimykExpansion.__init__(self, self)
        Budget.__init__(self, STEPS_PER_UNIT * limits.work)
        self._root, self._keywords = root, keywords
        self._whole_only = any(keywords.get(name) is not None for name in _OF_THE_WHOLE)
        #: The nodes under way, the outermost first, each with the steps spent before it.
        self._open: list[tuple[Node, float]] = []
        self._attempts: dict[Node, _Attempts] = {}
        self._failure = ""
        #: The steps that had been spent when a node was last weighed.
        self._last_weighed = 0.0

    def run(self) -> tuple[np.ndarray, np.ndarray]:
        while True:
            self._open = [(self._root, self.spent)]
            with suppress(_Interpolated):
                try:
                    return self.expand(self._root).coefficients(self)
                except (OverBudgetError, LimitError) as error:
                    for x, _ in [*self._candidates(), self._open[0]]:
                        self._offer(x, math.inf)
                    reason = error if isinstance(error, LimitError) else _too_much_work()
                    raise LimitError(
                        f"neither method can decompose this: {self._failure}; and {reason}"
                    ) from None

    def _node(self, x: Node) -> Recursion:
        self._open.append((x, self.spent))
        expansion = yield from super()._node(x)
        self._open.pop()
        return expansion

    def expect(self, steps: float) -> None:
        super().expect(steps)
        if max(steps, self.spent) > _LEAST_STEPS:
            for x, before in self._candidates():
                # Work that comes in small portions will go on for about as long again.
                estimate = max(steps, self.spent - before)
                if estimate > _LEAST_STEPS and (attempts := self._weigh(x, steps)):
                    share = _SHARE if x.effective else _SHARE_WITH_SIGNS
                    self._offer(x, math.inf if attempts.grid < estimate else share * estimate)

    def _weigh(self, x: Node, steps: float) -> _Attempts | None:
        """Find the cost of a node's grid. That reads all its parts, so a deep nest must wait."""
        is_due = steps > _LEAST_STEPS or self.spent > _WEIGHING_GROWTH * self._last_weighed
        if is_due and x not in self._attempts:
            self._attempts[x] = _Attempts(_margin(x) * grid_steps(x))
            self._last_weighed = self.spent
        return self._attempts.get(x)

    def _candidates(self) -> list[tuple[Node, float]]:
        if self._whole_only:
            return self._open[:1]
        outer = next((entry for entry in self._open if entry[0].operation in _CANCELLING), None)
        return [outer, self._open[-1]] if outer else self._open[-1:]

    def _offer(self, x: Node, steps: float) -> None:
        """Interpolate within so many steps, unless nearly as many have failed to do."""
        attempts = self._attempts.setdefault(x, _Attempts(math.inf))
        if steps < _LEAST_STEPS or steps <= _GROWTH * attempts.offered:
            return
        attempts.offered = steps
        try:
            terms = interpolated(x, self._keywords, steps)
        except OverBudget:
            return
        except (InterpolationError, LimitError) as error:
            attempts.offered, self._failure = math.inf, str(error)
            return
        if not isinstance(terms, tuple):
            weights = integer_array([a for weight in terms for a in weight])
            terms = weights.reshape(-1, x.datum.rank).T, np.array([*terms.values()], dtype=object)
        self.known[x] = Expansion.of(x.datum, *terms)
        raise _Interpolated
