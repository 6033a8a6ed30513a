r"""
What an expression says about its weights and multiplicities before it is evaluated
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..expressions import _node as expression
from ..expressions._node import Node, Recursion
from ..routes._polytope import Extent
from ..weights._multiplicities import dominant_multiplicities
from ..weights._orbits import orbits
from ..weights._root_datum import RootDatum, Weight, dot

#: The weights of an operand up to this size are listed, to bound its exterior powers closely.
_LISTED = 20_000
#: A denominator of more bits than this is taken for endless.
_LONGEST = 1 << 20
_LEAVES = (expression.CHARACTER, expression.ORBIT)


def extent(root: Node, form: Weight) -> Extent:
    r"""
    Return a progression that holds the value of a linear form at every weight.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.characters._bounds import extent
        sage: extent(LazyCharacterRing("A1")[4].exterior_power(2)._node, (int(1),))
        Extent(low=-6, high=6, step=2)
    """
    return expression.unwind((root, form), _extent, {})


def _extent(key: tuple[Node, Weight]) -> Recursion:
    x, form = key
    operation = x.operation
    if operation in _LEAVES:
        dominant = _dominant_form(x.datum, form)
        low, high = dot(dominant, _dual(x.datum, x.data)), dot(dominant, x.data)
        step = math.gcd(*(dot(form, root) for root in x.datum.simple_roots))
        return Extent(-low, high, step if -low < high else 0)
    if operation == expression.BRANCH:
        form = tuple(dot(row, form) for row in x.data[0])
    parts = yield [(operand, form) for operand in x.operands]
    if operation in (expression.SUM, expression.BRANCH):
        return _union(parts)
    if operation == expression.PRODUCT:
        return _sum(parts)
    if operation == expression.DETERMINANT:
        kept = [
            None if expression.is_zero(y) else e for y, e in zip(x.operands, parts, strict=True)
        ]
        rows = (kept[k : k + x.data] for k in range(0, len(kept), x.data))
        return _sum([_union([e for e in row if e is not None]) for row in rows])
    (low, high, step), operand = parts[0], x.operands[0]
    factor = sum(x.data) if operation == expression.SCHUR else x.data
    has_rows = operation == expression.EXTERIOR or (
        operation == expression.SCHUR and len(x.data) > 1
    )
    if has_rows and (weights := _listed_weights(operand)) is not None:
        # The highest weight fills each row of the tableau with the next weight of the operand.
        shape = x.data if operation == expression.SCHUR else (1,) * x.data
        values = sorted((np.array(form, dtype=object) @ weights).tolist())
        if len(shape) <= len(values):
            low, high = (dot(shape, order[: len(shape)]) for order in (values, values[::-1]))
            return Extent(low, high, step)
    return Extent(min(factor * low, factor * high), max(factor * low, factor * high), step)


_dual = lru_cache(maxsize=1024)(RootDatum.dual)


@lru_cache(maxsize=1024)
def _dominant_form(datum: RootDatum, form: Weight) -> Weight:
    moved = list(form)
    while (
        node := next((i for i in datum.nodes if dot(moved, datum.simple_roots[i]) < 0), -1)
    ) >= 0:
        moved[node] -= dot(moved, datum.simple_roots[node])
    return tuple(moved)


@lru_cache(maxsize=4)
def _listed_weights(x: Node) -> np.ndarray | None:
    """Return the weights of a small sum of leaves as columns, each as often as it occurs."""
    if x.size() > _LISTED or x.reach > 1 << 20:
        return None
    blocks = [np.zeros((x.datum.rank, 0), dtype=np.int64)]
    for leaf, count in expression.linear_form(x).items():
        if leaf.operation not in _LEAVES:
            return None
        is_orbit = leaf.operation == expression.ORBIT
        table = {leaf.data: 1} if is_orbit else dominant_multiplicities(x.datum, leaf.data)
        columns, owners = orbits(x.datum, list(table))
        blocks.append(columns.repeat(int(count) * np.array(list(table.values()))[owners], axis=1))
    return np.hstack(blocks)


def _union(parts: Sequence[Extent]) -> Extent:
    ends = Extent.of(end for part in parts for end in (part.low, part.high))
    return ends.refined(math.gcd(*(part.step for part in parts)))


def _sum(parts: Sequence[Extent]) -> Extent:
    lows, highs, steps = zip(*parts, strict=True)
    return Extent(sum(lows), sum(highs), math.gcd(*steps))


def height(root: Node) -> tuple[int, float]:
    r"""
    Return a denominator of all multiplicities, and the bits of the sum of their absolute values.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.characters._bounds import height
        sage: height((LazyCharacterRing("A1")[1] / 2).symmetric_square()._node)
        (8, 2.0)
    """
    return expression.unwind(root, _height, {})


def _height(x: Node) -> Recursion:
    parts = yield x.operands
    operation = x.operation
    if all(d == 1 for d, _ in parts) and not (operation == expression.SUM and x.data[1] > 1):
        return 1, x.log_size if all(bits < math.inf for _, bits in parts) else math.inf
    common, bits = math.lcm(*(d for d, _ in parts)), max(bits for _, bits in parts)
    if operation == expression.SUM:
        return common * x.data[1], bits + math.log2(sum(map(abs, x.data[0])))
    if operation in (expression.ADAMS, expression.BRANCH):
        return common, bits
    degree = {expression.PRODUCT: 2}.get(operation) or (
        sum(x.data) if operation == expression.SCHUR else x.data
    )
    if degree * (common.bit_length() + degree.bit_length()) > _LONGEST:
        return 1, math.inf
    if operation in (expression.PRODUCT, expression.POWER):
        return common**degree, degree * bits
    if operation == expression.DETERMINANT:
        return common**degree, degree * (bits + math.log2(degree))
    # A Schur function is a mean of products of at most this many Adams operators.
    return common**degree * math.factorial(degree), degree * bits
