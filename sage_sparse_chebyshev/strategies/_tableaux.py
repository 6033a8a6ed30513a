r"""
Sums of products in type A, by Littlewood--Richardson tableaux

Whatever else the expression holds is left to the other strategies.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._costs import Budget, OverBudget, Resumable, job_steps, prices
from ..expressions._arithmetic import Number, Power, Product, Sum, linear_form
from ..expressions._leaves import Character
from ..expressions._node import HUGE, Node, Recursion, unwind
from ..weights import _expansions as rules
from ..weights._expansions import Expansion
from ..weights._root_datum import Weight
from ..weights._tableaux import klimyk_guess, tableau_chain, tableau_product, takes_tableaux
from ._factors import Factors
from ._multiplicity import graded_part
from ._orders import forecast
from ._questions import Constituents, Question
from ._strategy import LEAST_STEPS, Declined, Strategy

if TYPE_CHECKING:
    from ._planner import Planner

#: For two irreducible characters the guess at the rule is seldom so many times too high.
_OVERRATED = 20
#: Beyond so many steps, to weigh all other strategies takes only a small part of the time.
_UNRIVALLED_STEPS = 50 * LEAST_STEPS


class _ByTableaux(Strategy):
    method = "auto"

    def __init__(self, planner: Planner, question: Question) -> None:
        super().__init__(planner, question)
        self._begun: dict[Any, tuple[Resumable, float]] = {}
        #: The most that a product of two characters may take before a rival is weighed.
        self._unrivalled = 0.0

    def accepts(self) -> bool:
        if tableau_chain(self.node.datum) is None or self.planner.is_for_whole:
            return False
        return any(isinstance(x, (Product, Power)) for x in linear_form(self.node))

    def _product(
        self, f: Expansion, g: Expansion, granted: float, within: Weight | None = None
    ) -> Expansion:
        datum, left, right = f.datum, f.characters, g.characters
        assert left is not None and right is not None
        if not left or not right:
            return rules.combination(datum, [], Budget())
        if not takes_tableaux(datum, left, right):
            raise Declined("the parts are too large")
        if (f, g) not in self._begun:
            # The rule would take about as long to find that it is slower.
            least = min(guess := klimyk_guess(datum, left, right), LEAST_STEPS)
            if len(left) == len(right) == 1:
                least = max(least, min(guess / _OVERRATED, self._unrivalled))
            self._begun[f, g] = Resumable(tableau_product(datum, left, right, within)), least
        job, least = self._begun[f, g]
        terms = job.finish(self.budget(max(granted, min(least, job_steps()))))
        del self._begun[f, g]
        return Expansion(datum, terms, denominator=f.denominator * g.denominator)


class Tableaux(_ByTableaux):
    name = "tableaux"
    question_type = Constituents

    def __init__(self, planner: Planner, question: Constituents) -> None:
        super().__init__(planner, question)
        self._powers: dict[Node, tuple[Expansion, list[int]]] = {}
        if isinstance(self.node, Power):
            self.steps = 2 * min(self.node.data - 2, HUGE) * prices.tableau_call

    def advance(self, granted: float, most: float) -> Expansion:
        known = self.planner.expander.known
        # If nothing cancels, a search is no rival; but ``most`` is what one of the caller's needs.
        self._unrivalled = min(_UNRIVALLED_STEPS, most) if self.node.effective else 0

        def step(x: Node) -> Recursion:
            if isinstance(x, Character):
                return (yield from x.expansion(self.planner.expander))
            if not isinstance(x, (Sum, Product, Power)):
                return self.planner.answer(Constituents(x), max(granted, min(LEAST_STEPS, most)))
            terms = linear_form(x) if isinstance(x, Sum) else {}
            parts = yield list(terms) if isinstance(x, Sum) else x.operands
            for part in parts:
                part.in_characters(self.budget(granted))
            if isinstance(x, Sum):
                return rules.combination(
                    x.datum, list(zip(parts, terms.values(), strict=True)), self.budget(most)
                )
            if isinstance(x, Product):
                return self._product(parts[0], parts[1], granted)
            return self._power(x, parts[0], granted)

        f = unwind(self.node, step, known)
        f.in_characters(self.budget(most))
        return f

    def _power(self, x: Node, base: Expansion, granted: float) -> Expansion:
        power, lengths = self._powers.setdefault(x, (base, [1, len(base)]))
        for degree in range(len(lengths) - 1, x.data):
            left, earlier = min(x.data - degree, HUGE), max(2 * degree // 3, 1)
            # The terms go on growing like some power of the degree.
            final = (
                forecast((earlier, lengths[earlier]), (degree, len(power)), x.data, x.datum.rank)
                if degree > 1
                else 1
            )
            each = (
                prices.tableau_call
                + math.sqrt(final * len(power)) * x.datum.rank * prices.tableau_part
            )
            if left > 1:
                self.budget(granted).expect(left * each * len(base))
            try:
                power = self._product(power, base, granted / left)
            except OverBudget as stop:
                raise OverBudget(stop.steps * left) from None
            lengths.append(len(power))
            self._powers[x] = power, lengths
        return power


class TableauCount(_ByTableaux, Factors):
    """Counts only the tableaux that end in one shape."""

    name = "tableaux"

    def _in_product(
        self, left: Expansion, right: Expansion, granted: float
    ) -> Iterable[tuple[Weight, Number]]:
        weight = self.question.weight
        return graded_part(self._product(left, right, granted, weight), weight).items()
