r"""
The multiplicity of one irreducible character, without the others

Of a product only the factors are decomposed. Then `\nu` occurs in `F \cdot U_\lambda`
as often as the weights `w(\nu + \delta) - \lambda - \delta` do in `F`, with signs.
Otherwise `\nu` is counted as the singlets of a product with its dual.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sage.all import QQ

from .._costs import Budget, OverBudgetError
from .._types import Scalar
from ..algebra._character import Character
from ..algebra._conversions import skew_terms
from ..errors import InterpolationError, LimitError
from ..expressions import _node as expression
from ..expressions._expander import KlimykExpansion
from ..expressions._node import Node
from ..weights._root_datum import Weight, add, subtract
from .series._singlets import SingletCount

#: A weight that is looked up costs as much as this many in the Brauer--Klimyk rule.
_LOOKUP = 200
#: Beyond these coordinates, an answer with up to this many terms is looked for first.
_LARGE_WEIGHTS, _FEW_TERMS = 500, 12
#: In steps: a decomposition that needs no alternative, and a count that is preferred to any other.
_QUICK_STEPS, _AFFORDABLE_STEPS = 10**8, 3 * 10**9


def multiplicity(e: Any, weight: Weight) -> Scalar:
    """Return the multiplicity of a highest weight in a lazy character, the cheapest way known."""
    root = e._node
    if not root.effective and root.reach > _LARGE_WEIGHTS:
        # Parts that are too large to expand may yet cancel to a short answer.
        with suppress(InterpolationError, LimitError):
            return e.decompose(route="hankel", max_terms=_FEW_TERMS)[weight]
    if any(map(_factors, expression.linear_form(root))):
        with suppress(LimitError):
            return e.base_ring()(_by_parts(root, weight, lambda x: e._new(x).decompose()))
    ring, count = e.parent(), None
    budget = Budget(_QUICK_STEPS)
    with suppress(OverBudgetError, LimitError):
        e._decomposition = ring._from_terms(
            KlimykExpansion(budget).expand(root).coefficients(budget)
        )
        return e._decomposition[weight]
    with suppress(LimitError):
        count = SingletCount((e * ring[weight].dual())._node, ring._datum.rank)
    if count is None or count.steps > _AFFORDABLE_STEPS:
        try:
            return e.decompose()[weight]
        except LimitError:
            if count is None:
                raise
    return ring._parameters.scalar(count.run())


def _factors(x: Node) -> tuple[Node, ...]:
    if x.operation == expression.POWER:
        half = x.data // 2
        return tuple(expression.power(x.operands[0], k) for k in (half, x.data - half))
    return x.operands if x.operation == expression.PRODUCT else ()


def _by_parts(root: Node, weight: Weight, decompose: Callable[[Node], Any]) -> Scalar:
    """Return the multiplicity of the character of ``weight``, decomposing parts as told."""
    total, rest = 0, []
    for x, c in expression.linear_form(root).items():
        if factors := _factors(x):
            parts = {factor: decompose(factor) for factor in factors}
            total += QQ(c) * _in_product(parts[factors[0]], parts[factors[1]], weight)
        else:
            rest.append((x, c))
    return total + decompose(expression.linear_combination(root.datum, rest))[weight]


def _in_product(left: Character, right: Character, weight: Weight) -> Scalar:
    basis = left.parent()
    datum, total = basis._datum, basis.base_ring().zero()
    if not left or not right:
        return total
    sizes = [datum.dimension(max(f._terms, key=datum.height)) for f in (left, right)]
    small, large = (left, right) if sizes[0] <= sizes[1] else (right, left)
    if _LOOKUP * datum.order * len(large) > min(sizes):
        return large.inner_product(small.dual() * basis[weight])
    multiplicities = small.weight_multiplicities(dominant=True)
    for image, sign in skew_terms(datum, add(weight, datum.delta)).items():
        shifted = subtract(image, datum.delta)
        for top, c in large._terms.items():
            total += sign * c * multiplicities.get(datum.fold(subtract(shifted, top))[0], 0)
    return total
