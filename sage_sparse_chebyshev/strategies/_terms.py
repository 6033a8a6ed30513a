r"""
The singlets of a polynomial in `t`, as one multiplicity in each of its coefficients
"""

from __future__ import annotations

from collections import defaultdict

from ..expressions._arithmetic import Number, linear_combination, summands
from ..expressions._node import Node
from ..expressions._series import Term
from ..weights._products import Combination
from ._orders import SeriesStrategy
from ._questions import Multiplicity


class TermByTerm(SeriesStrategy):
    name = "terms"
    # The others would decompose the same characters, which is one of the ways that this tries.
    is_best = True

    def accepts(self) -> bool:
        averaged, is_auto = self.question.averaged, self.planner.method == "auto"
        is_whole = averaged > max(self.node.datum.nodes, default=0)
        return is_auto and is_whole and all(isinstance(x, Term) for x, _ in summands(self.node))

    def advance(self, granted: float, most: float) -> dict[int, Combination]:
        parts: dict[int, list[tuple[Node, Number]]] = defaultdict(list)
        for x, c in summands(self.node):
            if x.data < self.question.order:
                parts[x.data].append((x.operands[0], c))
        datum, zero = self.node.datum, (0,) * self.question.averaged
        characters = {n: linear_combination(datum, terms) for n, terms in parts.items()}
        return {n: self.planner.require(Multiplicity(x, zero)) for n, x in characters.items()}
