r"""
The first orders of a series, shown by the dimensions of their constituents
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, SageObject

from ...algebra._notation import Notation
from ...expressions._formula import PRODUCT, Formula
from ...formulas._printing import sum_of


class SeriesNotation(SageObject):
    r"""
    Prints a power series over ``U`` with dimensions in place of weights, as text and in LaTeX.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import CharacterSeriesRing
        sage: S.<t> = CharacterSeriesRing("SU(3)")
        sage: latex((t * S.character_ring()[0, 1]).by_dimension(2))
        \overline{\mathbf{3}} t + O(t^{2})
    """

    def __init__(self, series: Any) -> None:
        self._name, self._order = series.variable(), int(series.prec())
        terms = sorted(series.dict().items())
        self._terms: dict[int, Notation] = {n: c.by_dimension() for n, c in terms}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SeriesNotation):
            return NotImplemented
        return vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._order, *self._terms.items()))

    def to_dict(self) -> dict[int, dict[object, Any]]:
        r"""
        Return the multiplicities, by the exponent and then by the name.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("SU(3)")
            sage: (1 + 2*t*S.character_ring()[0, 1]).by_dimension(3).to_dict()
            {0: {'1': 1}, 1: {'3bar': 2}}
        """
        return {n: terms.to_dict() for n, terms in self._terms.items()}

    def _formula(self) -> Formula:
        terms = []
        for n, notation in self._terms.items():
            x, values = Formula.of(notation), list(notation.to_dict().values())
            is_negated = len(values) == 1 and x.text.startswith("-") and x.latex.startswith("-")
            if is_negated:
                x = Formula(x.text[1:], x.latex[1:], PRODUCT)
            factors = [x, Formula.of_power(self._name, n)] if n else [x]
            terms.append((ZZ(-1 if is_negated else 1), factors))
        return sum_of([*terms, (ZZ.one(), [Formula.of_error(self._name, self._order)])])

    def _repr_(self) -> str:
        return self._formula().text

    def _latex_(self) -> str:
        return self._formula().latex
