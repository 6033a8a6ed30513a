r"""
What the formula of a series tells of its exponents of `t`, with nothing expanded
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ._arithmetic import Product, Sum
from ._functors import Adams
from ._node import Node, Recursion, unwind
from ._series import Reflection, Shift, Singlets, Term


def _exponent(root: Node, otherwise: Callable[[Node, list[Any]], Any]) -> Any:
    """Follow the exponents of the terms through products and Adams operators."""

    def rule(x: Node) -> Recursion:
        if isinstance(x, Term):
            return x.data
        parts = yield x.operands
        if isinstance(x, Product):
            return sum(parts)
        return x.data * parts[0] if isinstance(x, Adams) else otherwise(x, parts)

    return unwind(root, rule, {})


def valuation(root: Node) -> float:
    """Return an exponent below which the series vanishes; for zero it may be infinite."""

    def lowest(x: Node, parts: list[float]) -> float:
        if isinstance(x, Shift):
            return max(parts[0] - x.data, 0)
        return min(parts, default=math.inf) if isinstance(x, (Sum, Singlets, Reflection)) else 0

    return _exponent(root, lowest)


def horizon(root: Node) -> int:
    """Return the exponent by which each term of the formula has entered the series."""
    return _exponent(root, lambda _, parts: max(parts, default=0))
