r"""
The coefficients of a series as sums of products of the orbit sums of its group's factors
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from .._costs import UNLIMITED
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._tape import ONE, Register, Routine, Tape
from ..expressions._node import Node
from ..expressions._truncation import SingletSource, Truncation
from ..weights._orbits import orbits
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, Weight


class Factor(NamedTuple):
    """Some coordinates of the group, and the number of points at which they are evaluated."""

    datum: RootDatum
    coordinates: tuple[int, ...]
    points: int

    def part_of(self, weight: Weight) -> Weight:
        return tuple(weight[i] for i in self.coordinates)


class Points(NamedTuple):
    """Both functions take the numbers of some points of one factor."""

    #: Gives a row of values for each column of weights.
    monomials: Callable[[np.ndarray, np.ndarray], ResidueArray]
    #: Gives the shares in the mean, up to a common factor.
    shares: Callable[[np.ndarray], ResidueArray]


class OrbitSums:
    """The inputs of a tape that belong to one factor: its orbit sums, and the share of a point."""

    def __init__(self, factor: Factor, tape: Tape, group: int) -> None:
        self.factor, self._tape, self._group = factor, tape, group
        self.share = tape.input(group)
        self._registers: dict[Weight, dict[int, Register]] = defaultdict(dict)
        self._orbits: dict[Weight, np.ndarray] = {}

    def register(self, dominant: Weight, exponent: int) -> Register:
        known = self._registers[dominant]
        if not known:
            self._orbits[dominant] = orbits(self.factor.datum, [dominant])[0]
        if exponent not in known:
            known[exponent] = self._tape.input(self._group)
        return known[exponent]

    @property
    def registers(self) -> list[Register]:
        rising = (known[k] for known in self._registers.values() for k in sorted(known))
        return [self.share, *rising]

    def values(self, points: Points, numbers: np.ndarray) -> np.ndarray:
        """Return a row for each of the ``registers``, with a column for each numbered point."""
        found = [points.shares(numbers).data[None]]
        for dominant, known in self._registers.items():
            monomials = points.monomials(self._orbits[dominant], numbers).reshape(1, -1)
            found.append(_powers(tuple(sorted(known)))(monomials, len(numbers)).data)
        return np.concatenate(found)


@lru_cache(maxsize=64)
def _powers(exponents: tuple[int, ...]) -> Routine:
    tape = Tape()
    base, powers = tape.input(), [ONE]
    for gap in np.diff([0, *exponents]).tolist():
        powers.append(tape.product(powers[-1], tape.power(base, gap)))
    return Routine(tape, powers[1:])


class Recorder(Truncation[Register]):
    """Writes series on a tape; ``in_orbits`` expands a leaf in orbit sums."""

    def __init__(
        self,
        singlets: SingletSource,
        in_orbits: Callable[[Node], Combination],
        factors: Sequence[Factor],
    ) -> None:
        super().__init__(singlets, UNLIMITED)
        self._in_orbits, self.tape = in_orbits, Tape()
        self.sums = [OrbitSums(factor, self.tape, k) for k, factor in enumerate(factors)]

    def character(self, x: Node, factor: int) -> Register:
        return self._in_factors(self._in_orbits(x), factor, 0)

    def _in_factors(self, terms: Combination, exponent: int, first: int) -> Register:
        """Collect the terms by their orbit sum in one factor after another."""
        if first == len(self.sums):
            return self.tape.constant(sum(terms.values()))
        own, by_part = self.sums[first], defaultdict[Weight, Combination](dict)
        for weight, c in terms.items():
            by_part[own.factor.part_of(weight)][weight] = c
        return self.tape.dot(
            (
                own.register(part, exponent) if any(part) else ONE,
                self._in_factors(rest, exponent, first + 1),
            )
            for part, rest in by_part.items()
        )

    def combination(
        self, terms: Sequence[tuple[Register, Fraction | int]], divisor: int = 1
    ) -> Register:
        constant = self.tape.constant
        return self.tape.dot([(f, constant(Fraction(c, divisor))) for f, c in terms])

    def dot(self, pairs: Sequence[tuple[Register, Register]], divisor: int = 1) -> Register:
        return self.tape.product(self.tape.dot(pairs), self.tape.constant(Fraction(1, divisor)))

    def measure(self) -> Register:
        """Return the share of a point of the whole group."""
        return reduce(self.tape.product, (own.share for own in self.sums))
