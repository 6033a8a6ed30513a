r"""
The determinant of a matrix of characters
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from typing import Any

from sage.all import QQ, matrix

from .._costs import prices
from .._types import Scalar
from ..arithmetic import _scalars
from ..arithmetic._arrays import ResidueArray
from ..errors import LimitError
from ..routes._polytope import Extent
from ..weights._prices import rule_prices
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight
from ._arithmetic import (
    Height,
    Homogeneous,
    constant,
    is_zero,
    linear_combination,
    over_common_denominator,
    product,
)
from ._cone_ring import ConeRing
from ._expander import Expander
from ._formula import ATOM, SUM, Formula, Names, listed
from ._node import HUGE, Node, Recursion, Size
from ._program import Program

#: Nothing can tell the cost of opening all the minors of a larger one.
_LARGEST_OPENED = 10


class Determinant(Homogeneous):
    """``data`` is the size, and the operands are the entries, row by row."""

    __slots__ = ()
    name = "determinant"
    cancels = True

    def _rows(self, entries: Sequence[Any]) -> list[Sequence[Any]]:
        return [entries[k : k + self.data] for k in range(0, len(entries), self.data)]

    def polynomial_degree(self) -> int:
        return self.data

    def excess(self) -> Height:
        return 1, self.data * math.log2(self.data)

    def rewritten(self) -> Node:
        """Expand along the first row."""
        (first, *rest), terms = self._rows(self.operands), []
        for k, entry in enumerate(first):
            if not is_zero(entry):
                minor = determinant(self.datum, [[*row[:k], *row[k + 1 :]] for row in rest])
                terms.append((product(entry, minor), (-1) ** k))
        return linear_combination(self.datum, terms)

    def measure(self) -> Size:
        bits = self.data * (max(x.log_size for x in self.operands) + math.log2(self.data))
        return Size(self.data * max(x.reach for x in self.operands), bits, False)

    def extent(self, form: Weight) -> Recursion:
        rows = self._rows(
            list(zip(self.operands, (yield [(x, form) for x in self.operands]), strict=True))
        )
        return Extent.of_sum(
            [Extent.of_union([e for x, e in row if not is_zero(x)]) for row in rows]
        )

    def degree(self) -> Recursion:
        return matrix(QQ, self.data, (yield self.operands)).det()

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        slots = yield [(x, torus, exponent) for x in self.operands]
        return program.step(partial(_value, self.data), *slots)

    def _fewest_minors(self) -> int:
        full = len(
            list(takewhile(lambda row: not any(map(is_zero, row)), self._rows(self.operands)))
        )
        return math.comb(self.data, min(full, self.data // 2))

    def expansion(self, rule: Expander) -> Recursion:
        steps = self.data * rule_prices(self.datum).call
        rule.work.expect(min(self._fewest_minors(), HUGE) * steps / 2)
        rule.work.spend(steps / 10)
        return (yield from self._instead())

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        ring.work.expect(min(self._fewest_minors(), HUGE) * self.data * prices.cone)
        return self._instead(images)

    def opened(self) -> Recursion:
        if self.data > _LARGEST_OPENED:
            raise LimitError(f"a determinant of size {self.data} has too many minors")
        return self._instead()

    def cleared(self, factor: int) -> Recursion:
        """Give each row one denominator."""
        parts = yield [(x, factor) for x in self.operands]
        rows = [over_common_denominator(row) for row in self._rows(parts)]
        return determinant(self.datum, [row for row, _ in rows]), math.prod(d for _, d in rows)

    def text(self, names: Names) -> Recursion:
        rows = self._rows([x.operand(SUM) for x in (yield [(x, names) for x in self.operands])])
        typed = listed(f"[{listed(x.text for x in row)}]" for row in rows)
        body = r" \\ ".join(" & ".join(x.latex for x in row) for row in rows)
        return Formula(
            f"matrix([{typed}]).det()", rf"\begin{{vmatrix}} {body} \end{{vmatrix}}", ATOM
        )


def determinant(datum: RootDatum, rows: Sequence[Sequence[Node]]) -> Node:
    if len(rows) < 2:
        return rows[0][0] if rows else constant(datum, 1)
    return Determinant.of(datum, len(rows), *(entry for row in rows for entry in row))


def _value(size: int, *entries: Scalar) -> Scalar:
    if isinstance(entries[0], ResidueArray):
        return ResidueArray.stack(entries).reshape(size, size, -1).determinants()
    return _scalars.determinant([entries[k : k + size] for k in range(0, len(entries), size)])
