r"""
The values of one element
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..weights._root_datum import Weight
from ._invariants import values_at_invariants
from ._points import evaluate_sum, parse_point
from ._scalars import Point, monomial
from ._torus import characters, orbit_sums


class Evaluation:
    def __init__(self, element: Any) -> None:
        basis = element.parent()
        self._datum, self._letter = basis._datum, basis._letter
        self._scales = basis._algebra._variable_scales
        self._terms = element._terms if self._letter == "X" else element._unscaled

    def value(self, arguments: Sequence[Any], on_torus: bool) -> Any:
        point = parse_point(arguments, self._datum.rank, on_torus)
        values = self._on_torus if on_torus else self._at_variables
        return evaluate_sum(self._datum, self._terms, values, point)

    def _on_torus(self, weights: Sequence[Weight], point: Point) -> list[Any]:
        datum = self._datum
        if self._letter != "X":
            return (characters if self._letter == "U" else orbit_sums)(datum, weights, point)
        sums = orbit_sums(datum, datum.fundamental_weights, point)
        pairs = zip(sums, self._scales, strict=True)
        return self._at_variables(
            weights, tuple(x * int(s.numerator()) / int(s.denominator()) for x, s in pairs)
        )

    def _at_variables(self, weights: Sequence[Weight], point: Point) -> list[Any]:
        if self._letter == "X":
            return [monomial(point, exponents) for exponents in weights]
        pairs = zip(point, self._scales, strict=True)
        sums = tuple(x * int(s.denominator()) / int(s.numerator()) for x, s in pairs)
        return values_at_invariants(self._datum, weights, self._letter == "U", sums)
