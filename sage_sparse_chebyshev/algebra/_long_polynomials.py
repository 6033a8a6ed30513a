r"""
Products of FLINT's polynomials in pieces, between which Ctrl-C can be heard
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

#: FLINT multiplies this many pairs of terms in a fraction of a second.
_PAIRS_AT_ONCE = 10**7


def is_long_product(rank: int, pairs: int) -> bool:
    # In two variables FLINT's time is near linear, and pieces would be ten times slower.
    return rank > 2 and pairs > _PAIRS_AT_ONCE


def product_in_pieces(f: Any, g: Any) -> Any:
    """Multiply by a polynomial or an integer, halving the degree of the longer factor."""
    if isinstance(g, int) or not is_long_product(f.context().nvars(), len(f) * len(g)):
        return f * g
    shorter, longer = sorted((f, g), key=len)
    degree, variable = max((d, i) for i, d in enumerate(longer.degrees()))
    power = f.context().gen(variable) ** ((degree + 1) // 2)
    high, low = divmod(longer, power)
    return product_in_pieces(high, shorter) * power + product_in_pieces(low, shorter)


def _lifted(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(self: LongPolynomial, other: Any) -> Any:
        if isinstance(other, LongPolynomial):
            return LongPolynomial(operation(self.value, other.value))
        if hasattr(other, "__len__"):
            return NotImplemented
        return LongPolynomial(operation(self.value, operator.index(other)))

    return method


class LongPolynomial:
    """A scalar for the evaluation formulas that multiplies in pieces."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __bool__(self) -> bool:
        return bool(self.value)

    def __neg__(self) -> LongPolynomial:
        return LongPolynomial(-self.value)

    __add__ = __radd__ = _lifted(operator.add)
    __sub__ = _lifted(operator.sub)
    __mul__ = __rmul__ = _lifted(product_in_pieces)
    __truediv__ = _lifted(operator.truediv)
    __pow__ = _lifted(operator.pow)
