r"""
Changes of the group under a series

A linear map of weights commutes with every operation on series but taking
singlets, so it is applied to the leaves.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..characters.series import _graph as graph
from ..characters.series._graph import Series
from ..routes._polytope import sub_datum
from ..weights._root_datum import (
    IntegerMatrix,
    RootDatum,
    Weight,
    block_diagonal,
    dot,
    product_datum,
)
from . import _node as expression
from ._node import Node, Recursion

_UNNAMED = ("...", "...")


class Restriction(NamedTuple):
    """
    The image in ``target`` of each fundamental weight.

    A branching has the ``names`` of its group and its rule. A map with none takes
    each irreducible character to a multiple of one, as duality and forgetting factors do.
    """

    images: IntegerMatrix
    target: RootDatum
    names: tuple[str, str] | None = None

    def image(self, weight: Weight) -> Weight:
        return tuple(dot(weight, column) for column in zip(*self.images, strict=True))

    def after_identity(self, fixed: RootDatum) -> Restriction:
        """Return the same map, on a group with the further leading factors ``fixed``."""
        blocks = [(tuple(fixed.fundamental_weights), fixed.rank), (self.images, self.target.rank)]
        return Restriction(block_diagonal(blocks), product_datum(fixed, self.target), self.names)


def relabelling(rank: int, sources: Sequence[int | None], target: RootDatum) -> Restriction:
    """Return the map whose coordinate ``j`` is the coordinate ``sources[j]``, or 0 for ``None``."""
    return Restriction(tuple(tuple(int(i == j) for j in sources) for i in range(rank)), target)


def to_cover(datum: RootDatum) -> Restriction:
    return Restriction(tuple(map(datum.to_cover, datum.fundamental_weights)), datum.cover)


def restricted(root: Series, restriction: Restriction) -> Series:
    """Apply a map to every weight of a series."""
    characters: dict[tuple[Node, Restriction], Node] = {}

    def visit(key: tuple[Series, Restriction]) -> Recursion:
        x, outer = key
        if x.operation == graph.TERM:
            character = expression.unwind((x.data[1], outer), _restricted_character, characters)
            return graph.term(x.data[0], character)
        inner = outer
        if x.operation == graph.SINGLETS:
            inner = outer.after_identity(sub_datum(x.operands[0].datum, range(x.data)))
        operands = yield [(y, inner) for y in x.operands]
        if x.operation == graph.SUM:
            return graph.combination(outer.target, zip(operands, x.data, strict=True))
        return graph.series(outer.target, x.operation, x.data, *operands)

    return expression.unwind((root, restriction), visit, {})


def _restricted_character(key: tuple[Node, Restriction]) -> Recursion:
    x, restriction = key
    target = restriction.target
    if expression.is_one(x):
        return expression.constant(target, 1)
    if x.operation == expression.BRANCH:
        images = tuple(map(restriction.image, x.data[0]))
        return expression.node(target, expression.BRANCH, (images, *_UNNAMED), *x.operands)
    if restriction.names is not None:
        return expression.node(
            target, expression.BRANCH, (restriction.images, *restriction.names), x
        )
    if x.operation in (expression.CHARACTER, expression.ORBIT):
        weight, _ = target.fold(restriction.image(x.data))
        size = RootDatum.dimension if x.operation == expression.CHARACTER else RootDatum.orbit_size
        copies = size(x.datum, x.data) // size(target, weight)
        return expression.basis_sum(target, x.operation, {weight: copies})
    operands = yield [(y, restriction) for y in x.operands]
    return expression.node(target, x.operation, x.data, *operands)


def singlets(
    x: Series, averaged: Sequence[int], kept: Sequence[int | None], rest: RootDatum
) -> Series:
    """Average over some coordinates, and relabel those ``kept`` as the coordinates of ``rest``."""
    target = product_datum(sub_datum(x.datum, averaged), rest)
    body, count = (
        restricted(x, relabelling(x.datum.rank, [*averaged, *kept], target)),
        len(averaged),
    )
    if body.operation == graph.SINGLETS:
        body, count = body.operands[0], body.data + count
    return graph.series(rest, graph.SINGLETS, count, body)
