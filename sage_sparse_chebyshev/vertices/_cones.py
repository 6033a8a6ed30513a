r"""
Products of characters and of binomials, whose constant terms are wanted

A vector has the exponents of the variables, then any coordinates that the caller will average over,
and then those of the cone's own ``groups``. By Weyl's formula each character is a short sum of
monomials over binomials, whatever its highest weight.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ..weights._factors import simple_factors
from ..weights._multiplicities import dominant_multiplicities
from ..weights._orbits import narrowed, orbits, signed_orbit
from ..weights._products import combine
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, add, dot
from ..weights._terms import Terms, collected, integer_array, widened
from ._lattices import images, largest
from ._ratio import Ratio

#: A character is listed if its dimension is at most so many times the order of the Weyl group.
_LISTED = 8
#: The sum of so many powers may take the place of a quotient of two binomials.
_LONGEST_QUOTIENT = 64


class Factor(NamedTuple):
    """A character or an orbit sum of a datum with one simple factor, under a linear map."""

    datum: RootDatum
    weight: Weight
    is_irreducible: bool
    images: IntegerMatrix

    def image(self, weight: Weight) -> Weight:
        return tuple(dot(weight, column) for column in zip(*self.images, strict=True))

    def size(self) -> int:
        count = self.datum.dimension if self.is_irreducible else self.datum.orbit_size
        return count(self.weight)

    def _mapped(self, columns: np.ndarray, values: np.ndarray) -> Terms:
        forms = narrowed(np.array(self.images, dtype=object).T)
        return Terms(
            *collected([(images(forms, columns), widened(values, largest(values) * len(values)))])
        )

    def listed(self) -> Terms:
        table: Mapping[Weight, int] = {self.weight: 1}
        if self.is_irreducible:
            table = dominant_multiplicities(self.datum, self.weight)
        columns, owners = orbits(self.datum, list(table))
        return self._mapped(columns, integer_array(list(table.values()))[owners])

    def numerator(self) -> Terms:
        """Return Weyl's. The roots that the map forgets leave the dimensions of a Levi subgroup."""
        datum = self.datum
        columns, values = signed_orbit(datum, add(self.weight, datum.delta))
        pairs = zip(datum.positive_roots, datum.positive_coroots, strict=True)
        lost, divisor = {root: coroot for root, coroot in pairs if not any(self.image(root))}, 1
        for coroot in lost.values():
            (pairing,) = images(np.array([coroot]), columns)
            kept = pairing > 0
            columns, values, pairing = columns[:, kept], values[kept], pairing[kept]
            values = widened(values, largest(values) * largest(pairing)) * pairing
            # The least pairing is that of the trivial character of the Levi subgroup.
            divisor *= sum(dot(coroot, root) for root in lost) // 2
        return self._mapped(columns - np.array(datum.delta)[:, None], values // divisor)


class Group(NamedTuple):
    """Some coordinates to average over."""

    datum: RootDatum
    #: Whether the mean is over the group, and not over its torus.
    is_whole: bool


class Cone(NamedTuple):
    """The monomial ``shift`` times all the rest."""

    shift: Weight
    factors: tuple[tuple[Factor, int], ...] = ()
    #: Powers of `1 - m`, which are expanded in positive powers of `m`.
    binomials: tuple[tuple[Weight, int], ...] = ()
    groups: tuple[Group, ...] = ()
    scalars: tuple[Ratio, ...] = ()

    @property
    def own(self) -> int:
        """The number of the groups' coordinates."""
        return sum(group.datum.rank for group in self.groups)

    def _padded(self, place: int, count: int) -> Cone:
        def pad(vector: Weight) -> Weight:
            return vector[:place] + (0,) * count + vector[place:]

        if not count:
            return self
        factors = tuple((f._replace(images=tuple(map(pad, f.images))), k) for f, k in self.factors)
        binomials = tuple((pad(w), power) for w, power in self.binomials)
        return self._replace(shift=pad(self.shift), factors=factors, binomials=binomials)

    def times(self, other: Cone) -> Cone:
        f = self._padded(len(self.shift), other.own)
        g = other._padded(len(other.shift) - other.own, self.own)
        powers = Counter(dict(f.factors)) + Counter(dict(g.factors))
        factors = sorted(powers.items(), key=lambda x: (x[0][1:], x[0].datum.cartan))
        binomials = sorted_powers([*f.binomials, *g.binomials])
        return Cone(
            add(f.shift, g.shift),
            tuple(factors),
            binomials,
            f.groups + g.groups,
            f.scalars + g.scalars,
        )


def sorted_powers(powers: Iterable[tuple[Weight, int]]) -> tuple[tuple[Weight, int], ...]:
    return tuple(sorted(combine(powers).items()))


class Piece(NamedTuple):
    """A factor of a numerator, which has at most ``size`` terms."""

    size: int
    make: Callable[[], Terms]
    power: int = 1


class Quotient:
    """A cone as ``sign`` times a monomial and ``pieces``, over the binomials of the ``columns``."""

    def __init__(self, cone: Cone) -> None:
        self.shift, self.sign, self.pieces = cone.shift, 1, []
        width, factors = len(cone.shift), Counter(dict(cone.factors))
        #: Bounds the bits of the constant term.
        self.bits = (
            math.inf
            if cone.binomials
            else 1 + sum(min(k, 1e100) * math.log2(f.size()) for f, k in cone.factors)
        )
        heights, roots, start = (0,) * width, [], width - cone.own
        #: The product of the orders of the Weyl groups.
        self.order = 1
        for datum, is_whole in cone.groups:
            after = width - start - datum.rank
            for simple in (x.acting for x in simple_factors(datum)):
                for coroot in simple.positive_coroots:
                    heights = add(heights, (0,) * start + coroot + (0,) * after)
                if is_whole:
                    own = [(0,) * start + root + (0,) * after for root in simple.positive_roots]
                    roots += [(_negated(root), 1) for root in own]
                    self._absorb(factors, set(own))
                    self.order *= simple.order
            start += datum.rank
        for f, power in (+factors).items():
            below = [_negated(w) for w in map(f.image, f.datum.positive_roots) if any(w)]
            if not below or not f.is_irreducible or f.size() <= _LISTED * f.datum.order:
                make = (
                    f.listed if below else partial(Terms.of, {f.image(f.weight): f.size()}, width)
                )
                self.pieces.append(Piece(f.size() if below else 1, make, power))
            else:
                self.pieces.append(Piece(f.datum.order, f.numerator, power))
                roots += [(w, -power) for w in below]
        # These binomials divide exactly, so they may be expanded in either direction.
        powers = Counter(
            dict(sorted_powers([*cone.binomials, *(self._turned(*x, heights) for x in roots)]))
        )
        self._cancel(powers)
        self.columns = tuple((w, -power) for w, power in powers.items() if power < 0)
        #: The binomials of the numerator, the shortest first.
        self.binomials = sorted(+powers, key=lambda w: abs(dot(heights, w)))
        self.pieces += [
            Piece(powers[w] + 1, partial(_binomial_power, w, powers[w])) for w in self.binomials
        ]

    def _absorb(self, factors: Counter[Factor], roots: set[Weight]) -> None:
        """Under the mean, one character of the group itself counts as its lowest weight."""
        found = []
        for f in +factors:
            own = set(map(f.image, f.datum.positive_roots))
            if f.is_irreducible and len(roots) == f.datum.root_count:
                if own == roots:
                    found.append((f.size(), _negated(f.image(f.datum.dual(f.weight))), f))
                elif set(map(_negated, own)) == roots:
                    found.append((f.size(), f.image(f.weight), f))
        if found:
            _, lowest, f = max(found, key=lambda x: x[0])
            factors[f] -= 1
            self.shift = add(self.shift, lowest)

    def _turned(self, w: Weight, power: int, heights: Weight) -> tuple[Weight, int]:
        if (dot(heights, w), *w[::-1]) < (0,) * (len(w) + 1):
            return w, power
        self.shift, self.sign = (
            add(self.shift, tuple(power * x for x in w)),
            self.sign * (-1) ** (power % 2),
        )
        return _negated(w), power

    def _cancel(self, powers: Counter[Weight]) -> None:
        for w in +powers:
            common = math.gcd(*w)
            for k in range(2, min(common, _LONGEST_QUOTIENT) + 1):
                root = tuple(x // k for x in w)
                if not common % k and (power := min(powers[w], -powers[root])) > 0:
                    terms = {tuple(i * x for x in root): 1 for i in range(k)}
                    self.pieces.append(Piece(k, partial(Terms.of, terms, len(w)), power))
                    powers[w] -= power
                    powers[root] += power


def _negated(w: Weight) -> Weight:
    return tuple(-x for x in w)


def _binomial_power(w: Weight, power: int) -> Terms:
    terms: Mapping[Weight, int] = {
        tuple(k * x for x in w): (-1) ** k * math.comb(power, k) for k in range(power + 1)
    }
    return Terms.of(terms, len(w))
