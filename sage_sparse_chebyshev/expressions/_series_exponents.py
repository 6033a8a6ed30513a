r"""
What the formula of a series tells of its exponents of `t`, with nothing expanded
"""

from __future__ import annotations

import math

from ._arithmetic import Product, Sum
from ._functors import Adams
from ._node import Node, Recursion, unwind
from ._series import Reflection, Shift, Singlets, Term


def valuation(root: Node) -> float:
    """Return an exponent below which the series vanishes; for zero it may be infinite."""

    def rule(x: Node) -> Recursion:
        if isinstance(x, Term):
            return x.data
        parts = yield x.operands
        if isinstance(x, Product):
            return sum(parts)
        if isinstance(x, Adams):
            return x.data * parts[0]
        if isinstance(x, Shift):
            return max(parts[0] - x.data, 0)
        return min(parts, default=math.inf) if isinstance(x, (Sum, Singlets, Reflection)) else 0

    return unwind(root, rule, {})


def horizon(root: Node) -> int:
    """Return the exponent by which each term of the formula has entered the series."""

    def rule(x: Node) -> Recursion:
        if isinstance(x, Term):
            return x.data
        parts = yield x.operands
        if isinstance(x, Product):
            return sum(parts)
        return max(parts, default=0) * (x.data if isinstance(x, Adams) else 1)

    return unwind(root, rule, {})
