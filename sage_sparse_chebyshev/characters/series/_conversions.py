r"""
Making a series from its coefficients, or from a function
"""

from __future__ import annotations

import math
from numbers import Integral
from typing import Any

from ..._arguments import warn_of_reading
from ...coefficients._scalars import sage_scalar
from ...expressions._arithmetic import flat_combination
from ...expressions._formula import ATOM, LONGEST, SUM, Formula
from ...expressions._given import Given
from ...expressions._series import term
from ...weights._sage_weights import is_weight
from ._element import CharacterSeries
from ._sources import FunctionSource


class Conversions:
    """Private methods of a ring of character series."""

    def _of_terms(
        self: Any, terms: dict[int, Any], precision: float, formula: Formula | None = None
    ) -> CharacterSeries:
        """Return the series with these coefficients in ``character_ring()``, to ``precision``."""
        known = {n: c for n, c in sorted(terms.items()) if n < precision}
        parts = [(term(n, self._characters(c)._node), 1) for n, c in known.items()]
        formula = formula or _formula_of_terms(known, self.variable_name(), precision)
        return self.element_class(self, flat_combination(self._datum, parts), formula, precision)

    def _reads_as_weight(self: Any, x: list[Any]) -> bool:
        """Say whether a list is a highest weight, as it was before lists were series."""
        has_length = self._group is not None and len(x) == self._rank
        if not (has_length and all(isinstance(c, Integral) for c in x)):
            return False
        warn_of_reading(
            f"{x} is read as a highest weight; write V{x} for that, or make one entry a "
            "character if these are coefficients"
        )
        return True

    def _of_list(self: Any, x: list[Any]) -> CharacterSeries:
        return self._of_terms(dict(enumerate(map(self._given_coefficient, x))), len(x))

    def _given_coefficient(self: Any, x: Any) -> Any:
        """Convert into ``character_ring()``, but no float, and no weight, which lists may hold."""
        if is_weight(x):
            raise TypeError(f"a coefficient is a scalar or a character such as V[1, 0], not {x!r}")
        if self._group is None:
            self._characters._gradings.fraction(x)
        return self.character_ring()(sage_scalar(x))

    def _of_function(self: Any, function: Any) -> CharacterSeries:
        source = FunctionSource(self, function)
        # What is wrong with the function mostly shows in any one call.
        source.call(1)
        name = getattr(function, "__name__", "function").strip("<>")
        escaped = name.replace("_", r"\_")
        formula = Formula(f"series({name})", rf"\operatorname{{series}}(\text{{{escaped}}})", ATOM)
        return self.element_class(self, Given.of(self._datum, (source, ())), formula)


def _formula_of_terms(terms: dict[int, Any], name: str, precision: float) -> Formula:
    total = Formula.of_number(0)
    for n, c in terms.items():
        if len(total.text) > LONGEST // 2:
            total = Formula(f"{total.text} + ...", rf"{total.latex} + \cdots", SUM)
            break
        if (text := Formula.of(c)).text != "0":
            total = total.plus(text.times(Formula.of_power(name, n)) if n else text)
    return total if precision == math.inf else total.plus(Formula.of_error(name, int(precision)))
