r"""
The coefficients of a series at many points modulo a prime

The points are all tuples of one point from each of several factors. Each factor
has its own axis of the arrays, so what involves few factors is computed at few points.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from .._costs import UNLIMITED
from ..arithmetic._arrays import ResidueArray
from ..expressions._node import Node
from ..expressions._truncation import SingletSource, Truncation
from ..weights._orbits import orbits
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, Weight

#: Gives a row of values for each column of weights, at a slice of the points of one factor.
Monomials = Callable[[np.ndarray, slice], ResidueArray]


class Factor(NamedTuple):
    """Some coordinates of the group, and the number of points at which they are evaluated."""

    datum: RootDatum
    coordinates: tuple[int, ...]
    points: int

    def part_of(self, weight: Weight) -> Weight:
        return tuple(weight[i] for i in self.coordinates)


class OrbitSums:
    """The orbit sums of one factor at a slice of its points, along the axis ``-1 - depth``."""

    def __init__(self, factor: Factor, monomials: Monomials, part: slice, depth: int) -> None:
        self.factor, self._monomials, self._part, self._depth = factor, monomials, part, depth
        self._sums: dict[tuple[Weight, int], ResidueArray] = {}
        #: The values of the weights of an orbit, the power last asked for, and its exponent.
        self._powers: dict[Weight, tuple[ResidueArray, ResidueArray, int]] = {}

    def along_axis(self, values: ResidueArray) -> ResidueArray:
        return values.reshape(-1, *(1,) * self._depth)

    def __call__(self, dominant: Weight, exponent: int) -> ResidueArray:
        if (dominant, exponent) not in self._sums:
            if dominant not in self._powers:
                base = self._monomials(orbits(self.factor.datum, [dominant])[0], self._part)
                self._powers[dominant] = base, base, 1
            base, power, last = self._powers[dominant]
            power = power * base ** (exponent - last) if exponent > last else base**exponent
            self._powers[dominant] = base, power, exponent
            self._sums[dominant, exponent] = self.along_axis(power.sum())
        return self._sums[dominant, exponent]


class Values(Truncation[ResidueArray]):
    """Evaluates series on one block of points; ``in_orbits`` expands a leaf in orbit sums."""

    def __init__(
        self,
        singlets: SingletSource,
        in_orbits: Callable[[Node], Combination],
        axes: Sequence[OrbitSums],
        prime: int,
    ) -> None:
        super().__init__(singlets, UNLIMITED)
        self._in_orbits, self._axes = in_orbits, axes
        self._unit = ResidueArray.full((), 1, prime)

    def character(self, x: Node, factor: int) -> ResidueArray:
        terms = []
        for weight, c in self._in_orbits(x).items():
            sums = [
                axis(part, factor)
                for axis in self._axes
                if any(part := axis.factor.part_of(weight))
            ]
            terms.append(math.prod(sums, start=self._unit * c))
        return _total(terms) if terms else self._unit * 0

    def combination(
        self, terms: Sequence[tuple[ResidueArray, Fraction | int]], divisor: int = 1
    ) -> ResidueArray:
        total = _total([f if c == 1 else f * c for f, c in terms])
        return total if divisor == 1 else total * Fraction(1, divisor)

    def dot(
        self, pairs: Sequence[tuple[ResidueArray, ResidueArray]], divisor: int = 1
    ) -> ResidueArray:
        return self.combination([(reduce(add, (f * g for f, g in pairs)), 1)], divisor)


def _total(terms: list[ResidueArray]) -> ResidueArray:
    return reduce(add, sorted(terms, key=lambda f: f.data.size))
