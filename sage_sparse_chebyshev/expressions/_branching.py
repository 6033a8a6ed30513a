r"""
The restriction of a character along a linear map of its weights
"""

from __future__ import annotations

from .._types import Point
from ..arithmetic._scalars import monomial
from ..routes._polytope import Extent
from ..weights import _expansions as rules
from ..weights._products import combine
from ..weights._root_datum import IntegerMatrix, Weight, dot
from ._arithmetic import over, polynomial_terms
from ._cone_ring import ConeRing
from ._expander import Expander
from ._formula import Names
from ._node import Node, Recursion, Size
from ._program import Program
from ._restriction import DUAL, Restriction, restricted


class Branch(Node):
    """
    ``data`` holds the image of each fundamental weight, and the names of the target and the rule.

    With no name of a target, the second is the whole call that made it, or ``None`` for a dual.
    """

    __slots__ = ()
    name = "branch"
    cancels = True
    # A restriction matrix is tested, but not proved, to come from a homomorphism.
    keeps_representations = False

    def _restriction(self) -> Restriction:
        return Restriction(self.data[0], self.datum, self.data[1:])

    def measure(self) -> Size:
        (x,), columns = self.operands, zip(*self.data[0], strict=True)
        stretch = max((sum(map(abs, column)) for column in columns), default=0)
        return Size(x.reach * stretch, x.log_size, x.effective)

    def extent(self, form: Weight) -> Recursion:
        pulled = tuple(dot(row, form) for row in self.data[0])
        return Extent.of_union((yield [(self.operands[0], pulled)]))

    def height(self) -> Recursion:
        return (yield self.operands)[0]

    degree = height

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        (x,), image = self.operands, self._restriction().image
        source = program.shared_step(_monomial_map, self.data[0], torus)
        if torus in program.on_walls or not all(
            any(image(r)) for r in x.datum.positive_roots or [x.datum.zero]
        ):
            program.on_walls.add(source)
        return (yield [(x, source, exponent)])[0]

    def expansion(self, rule: Expander) -> Recursion:
        return rules.branch((yield self.operands)[0], self.datum, self.data[0], rule.work)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        pulled = (*(ring.image(row, images) for row in self.data[0]), images[-1])
        return (yield [(self.operands[0], pulled)])[0]

    def opened(self) -> Recursion:
        return restricted((yield self.operands)[0], self._restriction())

    def cleared(self, factor: int) -> Recursion:
        ((x, denominator),), image = (yield [(self.operands[0], factor)]), self._restriction().image
        terms = combine((image(w), c) for w, c in polynomial_terms(denominator).items())
        return over(Branch.of(self.datum, self.data, x), terms)

    def mapped(self, restriction: Restriction) -> Recursion:
        if restriction.label == DUAL:
            return Branch.of(restriction.target, (restriction.images, *DUAL), self)
        (x,), images = self.operands, tuple(map(restriction.image, self.data[0]))
        whole = Restriction(images, restriction.target)
        if whole.forgets_roots(x.datum):
            return (yield [(x, whole)])[0]
        return Branch.of(whole.target, (images, *(restriction.label or self.data[1:])), x)

    def text(self, names: Names) -> Recursion:
        images, target, rule = self.data
        # A grading is the one coordinate that goes to that grading alone.
        gradings = {k: name for k, name in enumerate(names) if name}
        supports = ([k for k, x in enumerate(row) if x] for row in images)
        names = tuple(
            gradings.get(support[0]) if len(support) == 1 else None for support in supports
        )
        (inner,) = yield [(self.operands[0], names)]
        if (target, rule) == DUAL:
            return inner.method("dual()", r"\operatorname{dual}", "()")
        if target is None:
            return inner.called_by(*rule)
        symbol = rf"\operatorname{{Res}}_{{\text{{{target}}}}}"
        return inner.method(f"branch({target!r}, rule={rule})", symbol, "()")


def partial_adams(x: Node, factor: int, spared: dict[int, str]) -> Node:
    """Apply an Adams operator that leaves the gradings at these coordinates alone."""
    units = enumerate(x.datum.fundamental_weights)
    images = tuple(w if i in spared else tuple(factor * c for c in w) for i, w in units)
    names = ", ".join(spared.values())
    call = (f"p[{factor}]({{}}, exclude=[{names}])", rf"\psi^{{{factor}}}_{{{names}}}")
    return x if factor == 1 else Branch.of(x.datum, (images, None, call), x)


def _monomial_map(images: IntegerMatrix, point: Point) -> Point:
    return tuple(monomial(point, weight) if weight else point[0] ** 0 for weight in images)
