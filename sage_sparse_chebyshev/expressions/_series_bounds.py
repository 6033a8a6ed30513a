r"""
Bounds on the weights and the multiplicities in a series

They are read from the expression, so that what is then found modulo primes is certain.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._costs import Budget, prices
from ..routes._polytope import Extent
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, Weight
from ._node import Node
from ._truncation import SingletSource, Truncation


class Bound(NamedTuple):
    """What is known of one coefficient."""

    #: The largest value on a weight of each form, and then of its negative.
    reach: np.ndarray
    #: At least the sum of the absolute multiplicities of the weights, hence any constituent's.
    size: int
    #: Clears the denominators of the multiplicities.
    denominator: int


class Bounds(Truncation[Bound]):
    """Bounds the coefficients of series, and the values of dominant ``forms`` on their weights."""

    def __init__(
        self,
        datum: RootDatum,
        singlets: SingletSource,
        work: Budget,
        decompose: Callable[[Node], Combination],
        forms: Sequence[Weight] = (),
    ) -> None:
        super().__init__(singlets, work)
        self._datum, self._decompose = datum, decompose
        self._forms = np.array(forms, dtype=object).reshape(len(forms), datum.rank)
        self.leaves: dict[Node, Bound] = {}
        #: How often each leaf is evaluated.
        self.uses: Counter[Node] = Counter()
        #: Divides the values of each form on the highest weights in the leaves.
        self._steps = [0] * len(forms)
        #: How many coefficients are kept.
        self.values = 0
        #: The highest Adams operator on a leaf, and a multiple of every denominator in a scalar.
        self.highest_factor = self.denominators = 1

    def character(self, x: Node, factor: int) -> Bound:
        if x not in self.leaves:
            terms = self._decompose(x)
            self.work.spend(len(terms) * prices.python_term * (2 + len(self._datum.positive_roots)))
            tops = list(terms) or [self._datum.zero]
            highs, lows = (
                self._forms @ np.array(weights, dtype=object).T
                for weights in (tops, list(map(self._datum.dual, tops)))
            )
            self._steps = [
                math.gcd(step, *row) for step, row in zip(self._steps, highs, strict=True)
            ]
            self.leaves[x] = Bound(
                np.vstack([highs, lows]).max(axis=1),
                math.ceil(sum(abs(c) * self._datum.dimension(w) for w, c in terms.items())),
                math.lcm(*(c.denominator for c in terms.values())),
            )
            self.denominators = math.lcm(self.denominators, self.leaves[x].denominator)
        self.highest_factor = max(self.highest_factor, factor)
        self.uses[x] += 1
        self.values += 1
        return self.leaves[x]._replace(reach=factor * self.leaves[x].reach)

    def extents(self, bounds: Iterable[Bound]) -> list[Extent]:
        """Return the values of each form on these coefficients, up to those on the roots."""
        reaches = [f.reach for f in bounds] or [np.zeros(2 * len(self._forms), dtype=object)]
        highs, lows = np.maximum.reduce(reaches).reshape(2, -1).tolist()
        return list(map(Extent, (-low for low in lows), highs, self._steps))

    def combination(self, terms: Sequence[tuple[Bound, Fraction | int]], divisor: int = 1) -> Bound:
        parts = [(f.reach, abs(c * f.size), c.denominator * f.denominator) for f, c in terms]
        self.denominators = math.lcm(self.denominators, *(c.denominator for _, c in terms))
        return self._total(parts, divisor)

    def dot(self, pairs: Sequence[tuple[Bound, Bound]], divisor: int = 1) -> Bound:
        parts = [
            (f.reach + g.reach, f.size * g.size, f.denominator * g.denominator) for f, g in pairs
        ]
        return self._total(parts, divisor)

    def _total(self, parts: Sequence[tuple[np.ndarray, Any, int]], divisor: int) -> Bound:
        self.values += 1
        reaches, sizes, denominators = zip(*parts, strict=True)
        denominator = math.lcm(*denominators)
        return Bound(
            np.maximum.reduce(reaches),
            -(-sum(sizes) // divisor),
            denominator * divisor if denominator > 1 else 1,
        )
