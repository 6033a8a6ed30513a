r"""
Deciding where a series begins, and whether it is zero

A rational function vanishes if its series does, as far as the degree of its
numerator. Other series can only be seen to differ from zero.
"""

from __future__ import annotations

from ..._costs import OverBudgetError
from ...expressions import _node as expression
from ...expressions._node import Node, Recursion
from ...expressions._series_bounds import Bounds
from ...expressions._truncation import most_steps
from ...expressions._values import are_equal
from . import _graph as graph
from ._coefficients import lazy_coefficients, singlet_coefficients
from ._graph import Series
from ._klimyk import KlimykCoefficients

#: How far a series is searched if its end is unknown, and if it is a known rational function.
_SEARCHED_ORDERS, _RATIONAL_ORDERS = 16, 200


def vanishes(x: Node) -> bool:
    return expression.is_zero(x) or are_equal(x, expression.constant(x.datum, 0))


def first_term(root: Series, order: int) -> tuple[int, Node] | None:
    """Return the first nonzero coefficient below ``order``, after its exponent."""
    found = lazy_coefficients(root, order)
    return next(((n, found[n]) for n in sorted(found) if not vanishes(found[n])), None)


def leading_term(root: Series) -> tuple[int, Node] | None:
    """Return the first term of a series, or ``None`` if it is zero."""
    for order in (1, 4):
        if found := first_term(root, order):
            return found
    degrees = expression.unwind(root, _degrees, {})
    is_decidable = degrees is not None and (not degrees[1] or degrees[0] < _RATIONAL_ORDERS)
    found = first_term(root, degrees[0] + 1 if is_decidable else _SEARCHED_ORDERS)
    if found or is_decidable:
        return found
    raise ValueError(
        f"the first {_SEARCHED_ORDERS} coefficients do not tell whether these series are equal, "
        "or whether this one is zero; compare what decompose(order) gives"
    )


def _degrees(x: Series) -> Recursion:
    """Bound the degrees of the numerator and the denominator; return ``None`` if there are none."""
    operation = x.operation
    if operation == graph.TERM:
        return x.data[0], 0
    operands = yield x.operands
    if None in operands or operation in (graph.SLOPE, graph.LOGARITHM):
        return None
    if operation == graph.SUM:
        below = sum(b for _, b in operands)
        return max((a + below - b for a, b in operands), default=0), below
    if operation == graph.PRODUCT:
        return tuple(map(sum, zip(*operands, strict=True)))
    ((above, below),) = operands
    if operation == graph.GEOMETRIC:
        return below, max(above, below)
    if operation in (graph.ADAMS, graph.SHIFT):
        factor = x.data if operation == graph.ADAMS else 1
        return factor * above, factor * below
    if below:
        return None
    if operation == graph.SINGLETS:
        return above, 0
    # Each weight of the argument gives the exponential one factor.
    rule = KlimykCoefficients(x.datum, singlet_coefficients, most_steps())
    try:
        terms = Bounds(x.datum, singlet_coefficients, rule.constituents).expand(
            x.operands[0], above + 1
        )
    except OverBudgetError:
        return None
    if any(f.denominator > 1 for f in terms.values()):
        return None
    return (sum(n * f.size for n, f in terms.items()),) * 2
