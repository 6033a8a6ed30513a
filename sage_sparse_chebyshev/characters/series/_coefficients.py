r"""
Choosing how the coefficients of a series are found

The cost of the points is known beforehand, and that of the Brauer--Klimyk rule
is not. So the rule is given a share of it, and the points take over once it promises to need more.
"""

from __future__ import annotations

from contextlib import suppress

from ..._arguments import choice_argument
from ..._costs import OverBudgetError
from ...errors import LimitError
from ...expressions import _node as expression
from ...expressions._node import Node
from ...expressions._restriction import restricted, to_cover
from ...expressions._truncation import Rehearsal, most_steps, too_much_work
from ...strategies._points import PointPlan
from ...weights._products import Combination
from .._decomposition import _METHODS
from . import _graph as graph
from ._graph import Series
from ._klimyk import by_klimyk
from ._lazy_coefficients import LazyCoefficients
from ._numbers import NotNumbers, Numbers

#: About the least steps that the points take.
_HEAD_START = 10**7
#: The share is small, since in a product of many groups a step of the rule takes longer.
_SHARE = 1 / 5


def decomposed(root: Series, order: int, method: str = "auto") -> dict[int, Combination]:
    """Return the nonzero coefficients below ``order``, in irreducible characters."""
    choice_argument(method, "method", _METHODS)
    if method == "auto" and order <= root.known[0]:
        return {n: terms for n, terms in root.known[1].items() if n < order}
    datum = root.datum
    if datum.cover is datum:
        found = _of_split_group(root, order, method, [])
    else:
        sizes = [index for _, index in datum.general_linear]
        in_cover = _of_split_group(restricted(root, to_cover(datum)), order, method, sizes)
        found = {n: {datum.from_cover(w): c for w, c in f.items()} for n, f in in_cover.items()}
    found = {n: found[n] for n in sorted(found) if found[n]}
    if order > root.known[0]:
        root.known = order, found
    return found


def lazy_coefficients(root: Series, order: int) -> dict[int, Node]:
    """Return the coefficients below ``order``; only singlets are computed."""
    return LazyCoefficients(singlet_coefficients).expand(root, order)


def singlet_coefficients(root: Series, order: int) -> dict[int, Node]:
    return {
        n: expression.basis_sum(root.datum, expression.CHARACTER, terms)
        for n, terms in decomposed(root, order).items()
    }


def _of_split_group(
    root: Series, order: int, method: str, sizes: list[int]
) -> dict[int, Combination]:
    body, averaged = (
        (root.operands[0], root.data) if root.operation == graph.SINGLETS else (root, 0)
    )
    if body.datum.cover is not body.datum:
        body = restricted(body, to_cover(body.datum))
    held: dict[tuple[Series, int], dict[int, Node]] = {}

    def singlets(x: Series, length: int) -> dict[int, Node]:
        if (x, length) not in held:
            held[x, length] = singlet_coefficients(x, length)
        return held[x, length]

    def by_rule(steps: float) -> dict[int, Combination]:
        try:
            return by_klimyk(body, averaged, order, singlets, min(steps, most_steps()))
        except OverBudgetError:
            raise too_much_work(order) from None

    def plan() -> PointPlan:
        try:
            return PointPlan(body, averaged, order, singlets, sizes)
        except OverBudgetError:
            raise too_much_work(order) from None

    Rehearsal(singlets).expand(body, order)
    if method != "auto":
        return by_rule(most_steps()) if method == "klimyk" else plan().run()
    with suppress(NotNumbers):
        numbers = Numbers(singlets).expand(body, order)
        return {n: {root.datum.zero: c} for n, c in numbers.items() if c}
    with suppress(LimitError):
        return by_rule(_HEAD_START)
    points = None
    with suppress(LimitError):
        points = plan()
    if points is None:
        return by_rule(most_steps())
    if _SHARE * points.steps > _HEAD_START:
        with suppress(LimitError):
            return by_rule(_SHARE * points.steps)
    return points.run()
