r"""
The coefficients of a series of numbers, such as a series of dimensions
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import starmap
from operator import mul

from ...coefficients._gradings import as_fraction
from ...expressions._node import Node
from ...expressions._truncation import Truncation
from ...expressions._values import degree

Number = Fraction | int


class NotNumbers(Exception):
    """A leaf of the series has weights."""


class Numbers(Truncation[Number]):
    """Expands a series whose leaves are constants, and raises ``NotNumbers`` at any other."""

    def character(self, x: Node, factor: int) -> Number:
        if x.reach:
            raise NotNumbers
        return _quotient(as_fraction(degree(x)), 1)

    def combination(self, terms: Sequence[tuple[Number, Number]], divisor: int = 1) -> Number:
        return _quotient(sum(starmap(mul, terms)), divisor)

    def dot(self, pairs: Sequence[tuple[Number, Number]], divisor: int = 1) -> Number:
        return self.combination(pairs, divisor)


def _quotient(number: Number, divisor: int) -> Number:
    """Keep integers as such, since they are much quicker than fractions."""
    return Fraction(number, divisor) if number % divisor else number // divisor
