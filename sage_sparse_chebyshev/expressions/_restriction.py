r"""
Linear maps of weights, which change the group under an expression
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_mat

from ..weights._root_datum import (
    IntegerMatrix,
    RootDatum,
    Weight,
    block_diagonal,
    dot,
    product_datum,
)
from ._arithmetic import constant, is_one, is_zero, leaves
from ._leaves import Leaf
from ._node import Node, Recursion, unwind

#: In place of the two names of a branching, these say that it is a dual, or has no name.
DUAL, UNNAMED = (None, None), ("...", "...")


class Restriction(NamedTuple):
    """
    The image in ``target`` of each fundamental weight.

    A branching has the ``names`` of its group and its rule. A map with none takes each
    irreducible character to a multiple of one, as duality and forgetting factors do, and is
    applied to the leaves. A branching on the way absorbs it, and takes any ``label`` for its names.
    """

    images: IntegerMatrix
    target: RootDatum
    names: tuple[str, str] | None = None
    label: tuple[str | None, str | None] | None = UNNAMED

    def image(self, weight: Weight) -> Weight:
        columns = zip(*self.images, strict=True)
        return tuple(dot(weight, column) for column in columns) or self.target.zero

    def forgets_roots(self, source: RootDatum) -> bool:
        return not self.target.nodes and not any(any(self.image(r)) for r in source.simple_roots)

    def is_injective(self) -> bool:
        return bool(self.target.rank) and fmpz_mat(list(self.images)).rank() == len(self.images)

    def after_identity(self, fixed: RootDatum) -> Restriction:
        """Return the same map, on a group with the further leading factors ``fixed``."""
        blocks = [(tuple(fixed.fundamental_weights), fixed.rank), (self.images, self.target.rank)]
        return self._replace(
            images=block_diagonal(blocks), target=product_datum(fixed, self.target)
        )

    def as_branching(self, x: Node) -> Node:
        return Node.operations["branch"].of(self.target, (self.images, *(self.names or UNNAMED)), x)


def relabelling(rank: int, sources: Sequence[int | None], target: RootDatum) -> Restriction:
    """Return the map whose coordinate ``j`` is the coordinate ``sources[j]``, or 0 for ``None``."""
    return Restriction(tuple(tuple(int(i == j) for j in sources) for i in range(rank)), target)


def to_cover(datum: RootDatum) -> Restriction:
    return Restriction(tuple(map(datum.to_cover, datum.fundamental_weights)), datum.cover)


def restricted(root: Node, restriction: Restriction) -> Node:
    """Apply a map to every weight of a character or a series."""
    return unwind((root, restriction), _mapped, {})


def _mapped(key: tuple[Node, Restriction]) -> Recursion:
    x, restriction = key
    target = restriction.target
    if is_one(x) or is_zero(x):
        return constant(target, int(is_one(x)))
    if restriction.names and target.rank and not x.is_series and x.name != "branch":
        return restriction.as_branching(x)
    if not isinstance(x, Leaf):
        image = yield from x.mapped(restriction)
        # A series stops being one only if all its operands have cancelled.
        return image if image.is_series == x.is_series else constant(target, 0)
    weight, _ = target.fold(restriction.image(x.data))
    return leaves(type(x), target, {weight: x.count(x.datum, x.data) // x.count(target, weight)})


def dual(x: Node, gradings: int) -> Node:
    """Return the dual, but leave the last coordinates, which are gradings, alone."""
    units, rank = x.datum.fundamental_weights, x.datum.rank - gradings
    images = tuple(tuple(-c for c in w) if i < rank else w for i, w in enumerate(units))
    return restricted(x, Restriction(images, x.datum, label=UNNAMED if x.is_series else DUAL))
