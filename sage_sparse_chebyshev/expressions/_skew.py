r"""
Schur functors of skew shapes
"""

from __future__ import annotations

from ..weights._chains import Chain, Shape
from ._arithmetic import linear_combination
from ._formula import Names, listed
from ._functors import jacobi_trudi, schur_functor
from ._node import Diagram, Node, Recursion

#: With more boxes, the Schur functions in a skew one may be too many.
_MOST_EXPANDED = 16


class SkewFunctor(Node):
    """``data`` holds the outer partition and the inner."""

    __slots__ = ("_rewritten",)
    name = "skew"
    keeps_representations = True

    def mark(self) -> None:
        (x,), (outer, inner) = self.operands, self.data
        if sum(outer) - sum(inner) > _MOST_EXPANDED or outer[0] > 1 << 30:
            self._rewritten = jacobi_trudi(x, outer, inner)
            return
        import lrcalc

        terms = lrcalc.skew(outer, inner).items()
        self._rewritten = linear_combination(
            x.datum, ((schur_functor(x, mu), c) for mu, c in terms)
        )

    def rewritten(self) -> Node:
        return self._rewritten

    def diagram(self, chain: Chain) -> Recursion:
        # The operand must fit too, even where the result is zero.
        return Diagram.around((yield [self._rewritten, *self.operands]))

    def text(self, names: Names) -> Recursion:
        (argument,), (outer, inner) = (yield [(self.operands[0], names)]), map(listed, self.data)
        symbol = rf"\mathbb{{S}}_{{({outer})/({inner})}}"
        return argument.method(f"schur_functor([[{outer}], [{inner}]])", symbol, "()")


def skew_functor(x: Node, outer: Shape, inner: Shape) -> Node:
    return SkewFunctor.of(x.datum, (outer, inner), x) if inner else schur_functor(x, outer)
