r"""
Characters and series as sums of cones, in which no weight is too large

A node is read under a linear map, which has an image for each of its coordinates and then for `t`.
An image has the exponents of the ``free`` variables, `t` last, and then averaged coordinates.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from .._costs import Budget, Resumable, prices
from .._limits import require_memory
from ..vertices._cones import Cone, Factor, Group, sorted_powers
from ..vertices._constant_term import constant_term
from ..vertices._lattices import images as mapped_columns
from ..vertices._ratio import Ratio
from ..weights._expansions import Expansion
from ..weights._factors import simple_factors
from ..weights._orbits import orbit_total, orbits
from ..weights._products import Combination, combine
from ..weights._root_datum import (
    IntegerMatrix,
    RootDatum,
    Weight,
    add,
    as_weights,
    dot,
    torus_datum,
)
from ._node import HUGE, Node, Recursion, evident_degrees, unwind

Cones = dict[Cone, Fraction | int]


class NoCones(Exception):
    """An expression is no sum of cones."""


class ConeRing:
    """``decompose`` expands a character, and ``orders`` a series below an order."""

    def __init__(
        self,
        free: int,
        decompose: Callable[[Node], Expansion],
        orders: Callable[[Node, int], dict[int, Combination]],
        executor: Executor | None,
    ) -> None:
        self.free, self._decompose, self._orders, self._executor = free, decompose, orders, executor
        self.work = Budget()
        self._known: dict[Any, Cones] = {}
        self._begun: dict[Any, Resumable] = {}

    def mean(self, x: Node, group: Group | None, weight: Weight = ()) -> Ratio:
        """Average over the first coordinates of a node; with no group, leave out the first."""
        units = tuple(torus_datum(self.free).fundamental_weights)

        def step(key: tuple[Node, IntegerMatrix] | None) -> Recursion:
            if key is not None:
                return (yield from key[0].in_cones(self, key[1]))
            if group is not None:
                return (yield from self.averaged(x, group, units, weight))
            return (yield [(x, ((0,) * self.free, *units))])[0]

        return self.solved(unwind(None, step, self._known))

    def averaged(
        self, x: Node, group: Group, images: IntegerMatrix, weight: Weight = ()
    ) -> Recursion:
        """Divide a node by a ``weight``, average over its first coordinates,."""
        width, rank = len(images[0]), group.datum.rank
        own = torus_datum(width + rank).fundamental_weights[width:]
        (cones,) = yield [(x, (*own, *(w + (0,) * rank for w in images)))]
        if weight:
            cones = self.product(cones, {Cone((0,) * width + tuple(-k for k in weight)): 1})
        cones = {cone._replace(groups=(group, *cone.groups)): c for cone, c in cones.items()}
        return self.scalar(self.solved(cones), width) if width == self.free else cones

    def solved(self, cones: Cones) -> Ratio:
        """Return the constant term, which a larger budget takes up where a smaller one stopped."""
        for ratio in next(iter(cones)).scalars[:1] if cones else ():
            if cones == self.scalar(ratio, self.free):
                return ratio
        if (key := tuple(cones.items())) not in self._begun:
            self._begun[key] = Resumable(constant_term(cones, self.free, self._executor))
        ratio = self._begun[key].finish(self.work)
        del self._begun[key]
        return ratio

    @staticmethod
    def image(weight: Weight, images: IntegerMatrix) -> Weight:
        """Apply a map to a weight, which has no exponent of `t`."""
        return tuple(dot(weight, column[:-1]) for column in zip(*images, strict=True))

    @staticmethod
    def scalar(ratio: Ratio, width: int) -> Cones:
        return {Cone((0,) * width, scalars=(ratio,)): 1}

    def combination(self, terms: Iterable[tuple[Cones, Fraction | int]]) -> Cones:
        totals: Cones = defaultdict(int)
        for f, scalar in terms:
            self.work.spend(len(f) * prices.cone / 20)
            for cone, c in f.items():
                totals[cone] += scalar * c
        return {cone: c for cone, c in totals.items() if c}

    def product(self, f: Cones, g: Cones) -> Cones:
        parts = sum(max(map(_length, h), default=0) for h in (f, g))
        # Each has to be solved in the end.
        self.work.expect(max(len(f), len(g)) * parts * prices.cone)
        self.work.spend(len(f) * len(g) * (parts + 10) * prices.cone / 100)
        require_memory(200 * len(f) * len(g) * (parts + 5), "the cones of this expression")
        return self.combination(({x.times(y): c}, d) for x, c in f.items() for y, d in g.items())

    def shifted(self, f: Cones, exponent: int, images: IntegerMatrix) -> Cones:
        """Multiply by a power of `t`."""
        return self.product(f, {Cone(tuple(exponent * k for k in images[-1])): 1})

    def leaf(
        self, datum: RootDatum, weight: Weight, is_irreducible: bool, images: IntegerMatrix
    ) -> Cone:
        central = tuple(x * (not d) for x, d in zip(weight, datum.delta, strict=True))
        cones = [Cone(self.image(central, images))]
        for simple in (x.acting for x in simple_factors(datum)):
            if any(own := tuple(x * d for x, d in zip(weight, simple.delta, strict=True))):
                factor = Factor(simple, own, is_irreducible, images[:-1])
                cones.append(Cone((0,) * len(images[0]), ((factor, 1),)))
        return reduce(Cone.times, cones)

    def decomposed(self, x: Node, images: IntegerMatrix) -> Cones:
        f = self._decompose(x)
        self.work.spend(len(f) * prices.cone / 5)
        terms = f.to_dict(self.work).items()
        return self.combination(({self.leaf(x.datum, w, True, images): c}, 1) for w, c in terms)

    def _weights(
        self, f: Expansion, images: IntegerMatrix, shift: Weight
    ) -> list[tuple[Weight, int]]:
        """Return all weights, mapped and shifted, with their multiplicities."""
        if not (sums := f.in_orbits(self.work, 1)):
            return []
        if (sums.values % f.denominator).any():
            raise NoCones("a multiplicity is a fraction")
        self.work.spend(min(orbit_total(f.datum, sums.columns), HUGE) * prices.cone / 20)
        columns, owners = orbits(f.datum, as_weights(sums.columns))
        weights = as_weights(mapped_columns(np.array(images[:-1], dtype=object).T, columns))
        counts = (sums.values // f.denominator)[owners].tolist()
        return [(add(w, shift), c) for w, c in zip(weights, counts, strict=True)]

    def power(self, x: Node, degree: int, sign: int, images: IntegerMatrix) -> Cones:
        """Return a symmetric or exterior power, with a further coordinate for the degree."""
        zero = (0,) * len(images[0])
        weights = self._weights(self._decompose(x), tuple((*w, 0) for w in images), (*zero, 1))
        binomials = sorted_powers((w, -sign * c) for w, c in weights)
        cone = Cone((*zero, -degree), (), binomials, (Group(torus_datum(1), False),))
        return {cone: sign ** (degree % 2)}

    def _monomials(self, x: Node, images: IntegerMatrix) -> list[tuple[Weight, int]]:
        """Do the same for a series, which must be a polynomial."""
        above, below = evident_degrees(x) or (0, 1)
        if below:
            raise NoCones("a series in an exponential or a denominator is no polynomial")
        return [
            pair
            for n, f in self._orders(x, above + 1).items()
            for pair in self._weights(
                Expansion.of(x.datum, f), images, tuple(n * k for k in images[-1])
            )
        ]

    def exponential(self, x: Node, images: IntegerMatrix) -> Cones:
        binomials = sorted_powers((w, -c) for w, c in self._monomials(x, images))
        return {Cone((0,) * len(images[0]), (), binomials): 1}

    def geometric(self, x: Node, images: IntegerMatrix) -> Recursion:
        """Return `1/(1 - x)`."""
        width, zero = len(images[0]), (0,) * len(images[0])
        if width == self.free:
            (cones,) = yield [(x, images)]
            rest = self.solved(self.combination([({Cone(zero): 1}, 1), (cones, -1)]))
            return self.scalar(~rest, width)
        terms = combine([(zero, 1), *((w, -c) for w, c in self._monomials(x, images))])
        if not any(any(w[self.free :]) for w in terms):
            rest = Ratio.of({w[: self.free]: c for w, c in terms.items()}, self.free)
            return self.scalar(~rest, width)
        # The lowest term of a product of binomials is that of one of them.
        binomials: list[tuple[Weight, int]] = []
        while lowest := min(filter(any, terms), key=lambda w: w[self.free - 1], default=None):
            self.work.spend(prices.cone + len(terms) * prices.cone / 20)
            factor = {lowest: -1} if terms[lowest] < 0 else {lowest: 1, add(lowest, lowest): -1}
            rest = Ratio.of(terms, width) * Ratio.of_binomials(factor, width)
            if len(rest.below) > 1:
                raise NoCones("a denominator is no product of binomials")
            binomials, terms = [*binomials, *factor.items()], rest.terms()
        return {Cone(zero, (), sorted_powers(binomials)): 1}


def _length(cone: Cone) -> int:
    return (len(cone.factors) + len(cone.binomials)) * (1 + cone.own) + len(cone.scalars)
