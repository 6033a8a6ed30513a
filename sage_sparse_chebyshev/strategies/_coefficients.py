r"""
The coefficients of a series over any base ring, and where a series begins

A rational function vanishes if its series does, as far as the degree of its
numerator. Other series can only be seen to differ from zero.
"""

from __future__ import annotations

from collections.abc import Callable

from .._costs import Budget, OverBudget, job_steps, search_steps, too_long
from ..coefficients._gradings import Gradings
from ..expressions._arithmetic import is_zero
from ..expressions._coefficients import LazyCoefficients
from ..expressions._leaves import Character
from ..expressions._node import Node, unwind
from ..expressions._quotients import cleared, with_scalars
from ..expressions._series import Singlets
from ..expressions._series_bounds import Bounds
from ..weights._products import Combination
from ._multiplicity import graded_part
from ._orders import coefficients
from ._planner import Planner
from ._questions import Constituents, Orders

#: Multiplicities of characters, and the polynomial in the gradings that is their denominator.
Coefficient = tuple[Combination, Combination | None]

#: How far a series is searched if its end is unknown, and if it is a known rational function.
_SEARCHED_ORDERS, _RATIONAL_ORDERS = 16, 200


class Coefficients:
    """
    Answers for the series over one base ring.

    ``vanishes`` tells whether a character is zero, which may depend on relations in that ring.
    """

    def __init__(self, gradings: Gradings, vanishes: Callable[[Node], bool]) -> None:
        self._gradings, self._vanishes = gradings, vanishes

    def decomposed(self, root: Node, order: int, planner: Planner) -> dict[int, Coefficient]:
        """Return the coefficients below ``order``, in irreducible characters."""
        if root.is_plain:
            found = coefficients(root, order, planner.run, planner.method != "auto")
            return {n: (terms, None) for n, terms in found.items()}
        # Each order has its own denominator, so is a question of its own.
        body, averaged = (root.operands[0], root.data) if isinstance(root, Singlets) else (root, 0)
        parts = {}
        for n, c in sorted(self.lazy(body, order).items()):
            numerator, denominator = cleared(c)
            terms = graded_part(planner.run(Constituents(numerator)), (0,) * averaged)
            parts[n] = terms, denominator and {w[averaged:]: c for w, c in denominator.items()}
        return parts

    def lazy(self, root: Node, order: int) -> dict[int, Node]:
        """Return the coefficients below ``order``; only singlets are computed."""
        try:
            return LazyCoefficients(self._singlets, Budget(job_steps())).expand(root, order)
        except OverBudget as stop:
            question = Orders(root, order)
            raise too_long(str(question), stop.steps, question.remedy) from None

    def _singlets(self, x: Node, order: int) -> dict[int, Node]:
        first = x.datum.rank - len(self._gradings.names)
        algebraic = [first + k for k in self._gradings.algebraic]
        found = self.decomposed(x, order, Planner()).items()
        return {n: with_scalars(Character, x.datum, *parts, algebraic) for n, parts in found}

    def first_term(self, root: Node, order: int) -> tuple[int, Node] | None:
        """Return the first nonzero coefficient below ``order``, after its exponent."""
        found = sorted(self.lazy(root, order).items())
        return next(((n, c) for n, c in found if not (is_zero(c) or self._vanishes(c))), None)

    def leading_term(self, root: Node) -> tuple[int, Node] | None:
        """Return the first term of a series, or ``None`` if it is zero."""
        for order in (1, 4):
            if found := self.first_term(root, order):
                return found
        degrees = unwind(root, lambda x: x.degrees(self._sizes), {})
        is_decidable = degrees is not None and (not degrees[1] or degrees[0] < _RATIONAL_ORDERS)
        found = self.first_term(root, degrees[0] + 1 if is_decidable else _SEARCHED_ORDERS)
        if found or is_decidable:
            return found
        raise ValueError(
            f"the first {_SEARCHED_ORDERS} coefficients do not tell whether these series are "
            "equal, or whether this one is zero; compare what decompose(order) gives"
        )

    def _sizes(self, x: Node, order: int) -> dict[int, int] | None:
        """Bound the number of weights in each coefficient, if all multiplicities are integers."""
        planner, most = Planner(), search_steps()

        def constituents(leaf: Node) -> Combination:
            return planner.answer(Constituents(leaf), most).to_dict()

        if not x.is_plain:
            return None
        try:
            bounds = Bounds(x.datum, self._singlets, Budget(most), constituents).expand(x, order)
        except OverBudget:
            return None
        if any(f.denominator > 1 for f in bounds.values()):
            return None
        return {n: f.size for n, f in bounds.items()}
