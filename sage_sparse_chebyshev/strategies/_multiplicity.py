r"""
One multiplicity, from the whole decomposition or as a count of singlets
"""

from __future__ import annotations

from operator import methodcaller
from typing import TYPE_CHECKING

from .._costs import job_steps
from ..expressions._arithmetic import product
from ..expressions._branching import Branch
from ..expressions._leaves import Character, Leaf
from ..expressions._node import unwind
from ..expressions._restriction import Restriction, restricted, to_cover
from ..weights._expansions import Expansion, divided
from ..weights._products import Combination
from ..weights._root_datum import Weight, torus_datum
from ..weights._terms import Terms, integer_array
from ._points import Points
from ._questions import Constituents, Multiplicity, Orders, WeightMultiplicity
from ._strategy import LEAST_STEPS, Strategy, table_steps

if TYPE_CHECKING:
    from ._planner import Planner

#: The whole decomposition must promise to be so many times quicker than a rival.
_HANDICAP = 3


def graded_part(f: Expansion, weight: Weight) -> Combination:
    """Return the multiplicities of the characters that begin with ``weight``, by their rests."""
    assert f.characters is not None
    return _part(f.characters, f.denominator, weight)


def _part(terms: Terms, denominator: int, weight: Weight) -> Combination:
    rank = len(weight)
    kept = (terms.columns[:rank] == integer_array(weight)[:, None]).all(axis=0)
    return divided(Terms(terms.columns[rank:, kept], terms.values[kept]), denominator)


class Whole(Strategy):
    """Decomposes the character, by whichever strategy is best for that."""

    name = "whole"
    question_type = Multiplicity

    def estimate(self) -> float:
        # Its estimates come in parts as those of the factors do, but it never has fewer to come.
        return min(_HANDICAP * self.steps, max(self.steps, job_steps()))

    def advance(self, granted: float, most: float) -> Combination:
        steps = granted if granted >= job_steps() else max(granted / _HANDICAP, self.steps)
        whole = self.planner.on_behalf(Constituents(self.node), steps)
        return graded_part(whole, self.question.weight)


class Count(Strategy):
    """Averages the product with the dual character, as the points do for a series."""

    name = "count"
    method = "interpolation"
    question_type = Multiplicity

    def __init__(self, planner: Planner, question: Multiplicity) -> None:
        super().__init__(planner, question)
        self.steps = max(LEAST_STEPS, 10 * table_steps(self.node.datum), 100 * self.node.log_size)
        self._points: Points | None = None

    def accepts(self) -> bool:
        # The points would first decompose such a branching, as one of their leaves.
        return not (isinstance(self.node, Branch) and isinstance(self.node.operands[0], Leaf))

    def advance(self, granted: float, most: float) -> Combination | None:
        if self._points is None:
            datum, weight = self.node.datum, self.question.weight
            dual = Character.of(datum, datum.dual(weight + datum.zero[len(weight) :]))
            body = unwind(product(self.node, dual), methodcaller("opened"), {})
            # The grid needs a coordinate, even if there is no grading.
            body = restricted(body, Restriction((), torus_datum(1)).after_identity(datum))
            body = restricted(body, to_cover(body.datum))
            self._points = Points(self.planner, Orders(body, 1, len(weight)))
        found = self._points.advance(granted, most)
        self.steps = self._points.steps
        return None if found is None else {w[:-1]: c for w, c in found.get(0, {}).items()}


class InOrbits(Strategy):
    """Finds all the dominant weights, from the constituents."""

    name = "orbits"
    question_type = WeightMultiplicity

    def advance(self, granted: float, most: float) -> Combination:
        f = self.planner.on_behalf(Constituents(self.node), granted)
        return _part(f.in_orbits(self.budget(granted)), f.denominator, self.question.weight)
