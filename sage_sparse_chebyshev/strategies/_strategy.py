r"""
What every strategy offers
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from .._costs import Budget, prices
from ..expressions._node import Node
from ..weights._root_datum import RootDatum
from ._questions import Question

if TYPE_CHECKING:
    from ._planner import Planner

#: Up to so many steps, even to weigh another strategy would take a good part of the time.
LEAST_STEPS = 2 * 10**7


class Strategy:
    """
    One way to answer one question. The planner always advances the one that promises least.

    An estimate may start as a low guess that costs nothing, and be corrected by ``advance``.
    """

    name: ClassVar[str]
    question_type: ClassVar[type[Question]]
    #: The ``method`` under which users ask for it, beside "auto". With none, it serves under any.
    method: ClassVar[str | None] = None
    #: Whether nothing tells how long it will take, so that its estimate only bids for a turn.
    is_open_ended: ClassVar[bool] = False
    #: Whether no other can be quicker where this one applies, so that none is tried.
    is_best: bool = False

    def __init__(self, planner: Planner, question: Any) -> None:
        self.planner, self.question = planner, question
        #: The steps that it needs from here, as far as it knows.
        self.steps: float = 0
        #: Why it has declined the question, if it has.
        self.failure: Exception | None = None

    @property
    def node(self) -> Node:
        return self.question.node

    def accepts(self) -> bool:
        return True

    def estimate(self) -> float:
        return self.steps

    def advance(self, granted: float, most: float) -> Any:
        """
        Return the answer, or ``None`` with a new estimate, or raise ``Declined`` or ``LimitError``.

        Beyond ``granted`` steps another strategy promises less. Beyond ``most`` none is
        allowed, which bounds the questions that this one asks in its turn. To raise
        ``OverBudget`` is to return ``None`` with its steps as the estimate.
        """
        raise NotImplementedError

    def budget(self, steps: float) -> Budget:
        return ShownBudget(self, steps)


def table_steps(datum: RootDatum) -> float:
    """Return what it takes to list the roots of a group, and the like, before any other work."""
    return prices.group_tables * len(datum.nodes) ** 3


class ShownBudget(Budget):
    """A strategy's budget, which moves the progress bar."""

    def __init__(self, strategy: Strategy, steps: float) -> None:
        super().__init__(steps)
        self._name, self._planner = strategy.name, strategy.planner

    def expect(self, steps: float) -> None:
        super().expect(steps)
        self._planner.progress.expect(self._name, steps)

    def spend(self, steps: float) -> None:
        super().spend(steps)
        self._planner.progress.spend(steps)


class Declined(Exception):
    """A strategy has found that it does not apply."""
