r"""
The terms that vertices contribute, modulo primes

The term of a vertex is a quotient by one binomial for each of its edges, in the group algebra of
the cosets modulo its basis. An edge permutes the cosets in cycles, so a division is one recurrence
on each cycle. Binomials that vanish are poles, which cancel in the sum: each monomial is deformed
by `e^{c \epsilon}`, with a slope `c`, and one order of `\epsilon` is kept for each pole.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arithmetic import _compiled
from ..arithmetic._arrays import ResidueArray

#: The processor takes so many lanes at once.
VECTOR = 8


class Lanes(NamedTuple):
    """Where a sum is evaluated: modulo several primes, or at several points modulo one."""

    #: With points, half of one less than the prime is a prime too.
    primes: np.ndarray
    #: A row of squares for each variable. They have roots of every low order.
    points: np.ndarray

    @classmethod
    def at(cls, points: ResidueArray) -> Lanes:
        return cls(np.full(points.shape[1], points.prime, dtype=np.int64), points.data)

    def monomials(self, exponents: np.ndarray, denominator: int = 1) -> ResidueArray:
        """Return a row for each column of ``exponents``."""
        prime = int(self.primes[0])
        if not len(self.points):
            return ResidueArray.full((exponents.shape[1], len(self.primes)), 1, prime)
        roots = ResidueArray(self.points, prime) ** pow(denominator, -1, prime // 2)
        first, *rest = map(ResidueArray.powers, roots, exponents)
        return math.prod(rest, start=first)


class Tables(NamedTuple):
    """What all vertices share. The last axis runs over the lanes."""

    primes: np.ndarray
    #: The inverses of the factorials.
    reciprocals: np.ndarray
    #: The coordinates of each target, and its coefficient.
    targets: np.ndarray
    coefficients: np.ndarray


class Batch(NamedTuple):
    """Vertices whose bases have one determinant, and which lie along the first axes."""

    cosets: int
    #: How many orders of epsilon each keeps, and where its meetings begin, with a final end.
    lengths: np.ndarray
    ends: np.ndarray
    #: The radices of its cosets, and the form that gives a target its slope.
    moduli: np.ndarray
    forms: np.ndarray
    #: For each edge: its coset and the order of that, its slope, the number of its monomial, and
    #: that of its binomial, or -1 at a pole.
    edges: np.ndarray
    #: For each target in the cone of a vertex: its number, its coset, and that of its monomial.
    meetings: np.ndarray
    #: Exponents as columns. Those of the monomials are to be divided by ``cosets``.
    monomials: np.ndarray
    binomials: np.ndarray

    def add_to(self, fractions: np.ndarray, lanes: Lanes, tables: Tables) -> None:
        """Add the terms to a row of numerators over a row of denominators."""
        monomials = lanes.monomials(self.monomials, self.cosets).data
        inverses = monomials
        if self.binomials.size:
            inverses = (~(1 - lanes.monomials(self.binomials))).data
        if (kernel := _compiled.kernel) is None:
            return self._add_in_python(fractions, monomials, inverses, tables)
        rows = (self.cosets + 4) * int(self.lengths.max()) + self.forms.shape[1]
        scratch = np.empty(rows * min(kernel.most_lanes, len(lanes.primes)), dtype=np.int64)
        arrays = map(np.ascontiguousarray, (*self[1:7], monomials, inverses, *tables))
        marks = np.empty(3 * self.cosets, dtype=np.int32)
        return kernel.add_vertices(self.cosets, *arrays, fractions, scratch, marks)

    def _add_in_python(
        self, fractions: np.ndarray, monomials: np.ndarray, inverses: np.ndarray, tables: Tables
    ) -> None:
        primes, reciprocals, targets, coefficients = (x.astype(object) for x in tables)
        for v, length in enumerate(self.lengths.tolist()):
            f = np.zeros((length, self.cosets, len(primes)), dtype=object)
            f[0, 0], scale, series = 1, 1, _Series(primes, reciprocals[: length + 1])
            for coset, order, slope, monomial, binomial in self.edges[v].tolist():
                cycles = _cycles(self.moduli[v], coset, order)
                step = series.exponential(slope, monomials[monomial].astype(object))
                if binomial < 0:
                    scale = scale * (leading := -slope * order) % primes
                    divisor = series.exponential(slope * order, -1, 1)
                    divisor[0] = 1
                else:
                    divisor = series.exponential(
                        slope * order, inverses[binomial].astype(object) - 1
                    )
                    divisor[0] += 1
                carry = f[:, cycles[0]]
                for cycle in cycles[1:]:
                    carry = f[:, cycle] + series.product(carry, step)
                carry = series.solution(carry, divisor)
                if binomial < 0:
                    f = np.concatenate([0 * f[:1], leading * f[:-1]])
                for cycle in (cycles[-1], *cycles[:-1]):
                    if cycle is not cycles[-1]:
                        carry = f[:, cycle] + series.product(carry, step)
                    f[:, cycle] = carry % primes
            target, coset, monomial = self.meetings[self.ends[v] : self.ends[v + 1]].T
            slopes, values = self.forms[v].astype(object) @ targets[target], 0
            for row, reciprocal in zip(f, reciprocals[length - 1 :: -1], strict=True):
                values = (values * slopes + row[coset] * reciprocal) % primes
            total = (values * coefficients[target] * monomials[monomial]).sum(axis=0)
            top, bottom = fractions.astype(object)
            fractions[:] = (top * scale + total * bottom) % primes, bottom * scale % primes


def _cycles(moduli: np.ndarray, step: int, order: int) -> list[np.ndarray]:
    """Return the first coset of every cycle, then the second, and so on."""
    radices = moduli[::-1].tolist()
    digits = np.indices(radices).reshape(len(radices), 1, -1)
    moves = np.outer(np.unravel_index(step, radices), range(order))[:, :, None]
    walks = np.ravel_multi_index(tuple(digits + moves), radices, mode="wrap")
    return list(walks[:, walks.min(axis=0) == walks[0]])


class _Series(NamedTuple):
    """Arithmetic on truncated series, whose orders lie along the first axis."""

    primes: np.ndarray
    reciprocals: np.ndarray

    def exponential(self, slope: int, first: np.ndarray | int, shift: int = 0) -> np.ndarray:
        count = len(self.reciprocals) - 1
        powers = np.array([[slope**k] for k in range(count)], dtype=object)
        return (first * powers * self.reciprocals[shift : shift + count] % self.primes)[:, None]

    def product(self, f: np.ndarray, g: np.ndarray) -> np.ndarray:
        return np.array([(f[: k + 1] * g[k::-1]).sum(axis=0) for k in range(len(f))]) % self.primes

    def solution(self, f: np.ndarray, g: np.ndarray) -> np.ndarray:
        f = f * g[0]
        for k in range(len(f)):
            f[k] = (f[k] + (f[:k] * g[k:0:-1]).sum(axis=0)) % self.primes
        return f
