r"""
The same question in a smaller group of type A, so that the cost does not grow with the rank
"""

from __future__ import annotations

from ..expressions._arithmetic import is_decomposed
from ..expressions._fewer_rows import seen_through, window_of
from ..weights._expansions import Expansion
from ..weights._products import Combination
from ..weights._windows import Window
from ._questions import Constituents, Multiplicity
from ._strategy import Strategy


class _InWindow(Strategy):
    name = "fewer rows"
    is_best = True
    _window: Window

    def accepts(self) -> bool:
        # A checkpoint names its group.
        if not self.node.datum.chains or self.planner.is_for_whole or is_decomposed(self.node):
            return False
        if found := window_of(self.node):
            self._window = found
        return found is not None


class FewerRows(_InWindow):
    question_type = Constituents

    def advance(self, granted: float, most: float) -> Expansion:
        f = self.planner.on_behalf(Constituents(seen_through(self.node, self._window)), granted)
        return Expansion(self.node.datum, self._window.widened(f.characters), None, f.denominator)


class OneInFewerRows(_InWindow):
    question_type = Multiplicity

    def advance(self, granted: float, most: float) -> Combination:
        weight = self.question.weight
        inside = self._window.inside(weight)
        if sum(map(abs, inside)) < sum(map(abs, weight)):
            return {}
        question = Multiplicity(seen_through(self.node, self._window), inside)
        return self.planner.on_behalf(question, granted)
