r"""
How far a series is known

The node of a truncated series is a formula that is right below its order. That order is kept on
the element, since equal nodes would cancel and lose it.
"""

from __future__ import annotations

import math
from typing import Any

from sage.all import ZZ, Infinity

from ...expressions._node import Node
from ...expressions._series_exponents import valuation


class Precision:
    r"""
    The order of a series, which each operation lowers or raises as far as its formula tells.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import CharacterSeriesRing
        sage: S.<t> = CharacterSeriesRing(None)
        sage: (S([0, 1, 1]) / t).prec()
        2
    """

    _node: Node
    #: An integer, or infinity.
    _precision: float
    parent: Any

    def prec(self) -> Any:
        r"""
        Return the first exponent whose coefficient is not known, which is infinite for a formula.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A1")
            sage: f = S([1, S.character_ring()[1], 0]); f
            1 + V[1]*t + O(t^3)
            sage: f.prec(), (t^2*f).plethystic_exponential().prec(), t.prec()
            (3, 5, +Infinity)
            sage: f[3]
            Traceback (most recent call last):
            ...
            ValueError: this series is known only to O(t^3), ...
        """
        return Infinity if self._precision == math.inf else ZZ(self._precision)

    def _require_known(self, order: int) -> None:
        if order > self._precision:
            name = self.parent().variable_name()
            raise ValueError(
                f"this series is known only to O({name}^{self._precision}), but the term in "
                f"{name}^{order - 1} is needed; make it from more orders, or from a function"
            )

    def _valuation(self) -> float:
        return min(valuation(self._node), self._precision)

    def _precision_times(self, other: Precision) -> float:
        """Return the order of the unknown part of this series, times the other."""
        return self._precision + (other._valuation() if self._precision < math.inf else 0)

    def _precision_of_power(self, k: int) -> float:
        if k < 1 or self._precision == math.inf:
            return math.inf
        return self._precision + (k - 1) * self._valuation()

    def _leading_term(self) -> tuple[int, Node] | None:
        coefficients = self.parent()._coefficients
        if self._precision == math.inf:
            return coefficients.leading_term(self._node)
        for order in (min(4, self._precision), self._precision):
            if found := coefficients.first_term(self._node, int(order)):
                return found
        raise ValueError(
            f"the {self._precision} coefficients that are known do not tell whether these series "
            "are equal, or whether this one is zero; compare what decompose(order) gives"
        )
