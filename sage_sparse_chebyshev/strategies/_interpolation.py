r"""
An expression as a box: evaluated on arrays, and with bounds that make a dense answer certain
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from sage.all import QQ

from .._limits import limits
from .._types import Rational, Scalar
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._scalars import fastest_residues
from ..boxes._bases import ChebyshevBasis
from ..boxes._charts import Chart
from ..characters import _bounds
from ..coefficients._rings import CoefficientRing
from ..expressions import _node as expression
from ..expressions._node import Node
from ..expressions._values import compiled, degree, value_on_torus
from ..interpolation._certain import BoundedBox, DensePlan
from ..interpolation._options import Options
from ..interpolation._run import interpolate, unrecorded_box
from ..routes._polytope import Extent
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, Weight

#: On fewer points than this for each thousand operations, FLINT's series beat arrays.
_POINTS_PER_THOUSAND = 8


def values_on_arrays(root: Node, point: ResidueArray) -> ResidueArray:
    """Return the values of an expression; ``point`` has a row for each coordinate."""
    plan, count = compiled(root), point.shape[1]
    if count < min(128, _POINTS_PER_THOUSAND * plan.operations // 1000):
        scalars = (fastest_residues(column, point.prime) for column in point.data.T.tolist())
        return ResidueArray.of(map(plan, scalars), point.prime)
    # Every slot is kept to the end, so a long plan takes fewer points at a time.
    step = max(16, min(1 << 13, min(limits.memory, 1 << 29) // (16 * plan.width)))
    blocks = [plan(tuple(point[:, k : k + step])) for k in range(0, count, step)]
    return ResidueArray.concatenate(blocks)


class NodeBox(BoundedBox):
    def __init__(self, root: Node) -> None:
        self._root = root

    def __reduce__(self) -> tuple[Any, ...]:
        return _node_box, (expression.as_records(self._root),)

    def __call__(self, *point: Scalar) -> Scalar:
        if isinstance(point[0], ResidueArray):
            return values_on_arrays(self._root, ResidueArray.stack(point))
        return value_on_torus(self._root, point)

    @property
    def cost_per_point(self) -> float:
        return compiled(self._root).products

    def extent(self, form: Weight) -> Extent:
        return _bounds.extent(self._root, form)

    @cached_property
    def height(self) -> tuple[int, float]:
        return _bounds.height(self._root)

    @cached_property
    def is_representation(self) -> bool:
        return expression.is_representation(self._root)

    def dimension(self) -> Rational:
        return degree(self._root)


def _node_box(records: list[expression.Record]) -> NodeBox:
    return NodeBox(expression.from_records(records))


def _torus_chart(datum: RootDatum) -> Chart:
    determinants = tuple(index for _, index in datum.general_linear)
    return Chart(ChebyshevBasis(datum.cover, True, determinants), "group")


def grid_steps(root: Node) -> float:
    """Return the cost of the cheaper dense route, or infinity if neither fits in memory."""
    box = unrecorded_box(NodeBox(root), _torus_chart(root.datum), CoefficientRing(QQ))
    return DensePlan(box, "auto").cost


def interpolated(
    root: Node, keywords: dict[str, Any], steps: float = math.inf
) -> Combination | tuple[np.ndarray, np.ndarray]:
    """Return the characters in an expression; raise ``OverBudget`` at a cost of ``steps``."""
    chart = _torus_chart(root.datum)
    options = Options(**{"algorithm": "modular", **keywords}, is_trusted=True, budget=steps)
    result = interpolate(NodeBox(root), chart, CoefficientRing(QQ), options)
    if result.integers is None:
        return {chart.own_weight(weight): c for weight, c in result.terms.items()}
    weights, coefficients = result.integers
    for nodes, index in root.datum.general_linear:
        rest = weights[index] - np.arange(1, len(nodes) + 1) @ weights[list(nodes)]
        weights[index] = rest // (len(nodes) + 1)
    return weights, coefficients
