r"""
The constant term of a sum of cones, as a rational function of the variables
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from fractions import Fraction

import numpy as np

from .._costs import Portions, prices, with_later
from .._limits import require_memory
from ..weights._orbits import distinct_columns, narrowed
from ..weights._root_datum import Weight, add, dot
from ..weights._terms import Terms, collected, linear_combination, widened
from ._arrangement import Arrangement, subset_count
from ._cones import Cone, Quotient
from ._lattices import Lattice, images, largest
from ._ratio import Ratio
from ._recovery import Recovery
from ._sum import VertexSum
from ._values import Values

#: Pairs of terms are compared with the bounds so many at a time.
_CHUNK = 1 << 20
_HUGE = 10**100


def constant_term(
    cones: Mapping[Cone, Fraction | int], free: int, executor: Executor | None
) -> Portions:
    """Return the ``Ratio`` in the first ``free`` coordinates, if all others are the cones' own."""
    groups = defaultdict(list)
    for done, (cone, c) in enumerate(cones.items()):
        data = [*(f.datum for f, _ in cone.factors), *(group.datum for group in cone.groups)]
        roots = sum(datum.root_count * datum.rank**2 for datum in data)
        steps = prices.cone + roots * prices.numerator_term
        yield steps, steps * (len(cones) - done)
        quotient = Quotient(cone)
        groups[len(cone.shift), quotient.columns, cone.scalars].append((quotient, c))
    counts = [_Count(width, free, columns, parts) for (width, columns, _), parts in groups.items()]
    total, later = Ratio.of({}, free), sum(count.least_steps for count in counts)
    for count, (_, _, scalars) in zip(counts, groups, strict=True):
        yield 0, later
        later -= count.least_steps
        found = yield from with_later(count.run(executor), max(later, 0))
        total += math.prod(scalars, start=found)
    return total


class _Count:
    """A combination of quotients with the same binomials below."""

    def __init__(
        self,
        width: int,
        free: int,
        columns: Sequence[tuple[Weight, int]],
        parts: Sequence[tuple[Quotient, Fraction | int]],
    ) -> None:
        self._free, self._parts = free, parts
        self._outside = {w[:free]: -power for w, power in columns if not any(w[free:])}
        self._columns = {w: power for w, power in columns if any(w[free:])}
        self._lattice = Lattice(list(self._columns), width, free)
        self._distinct, rank = len({w[free:] for w in self._columns}), self._lattice.rank
        self._subsets = min(subset_count(self._distinct, rank), _HUGE)
        terms = sum(_least_terms(quotient) for quotient, _ in parts)
        power = min(-sum(self._outside.values()), _HUGE)
        self.least_steps = prices.cone + terms * prices.numerator_term + power**2 * prices.word
        self.least_steps += self._vertex_steps() if rank else 0

    def _vertex_steps(self) -> float:
        """Guess low: few bases are vertices, and in a series only equal vectors need be poles."""
        count, rank = min(sum(self._columns.values()), 10**9), self._lattice.rank
        copies = count / self._distinct
        poles = copies if self._lattice.variables else count - rank
        edges = self._subsets * copies ** min(rank, 10) * 0.25**rank * count
        faces = 4 * prices.vertex_call + self._subsets * rank * prices.face
        return faces + edges * (prices.edge + poles**2 * prices.lane_product)

    def run(self, executor: Executor | None) -> Portions:
        lattice, free = self._lattice, self._free
        vectors, exponents = lattice.coordinates(list(self._columns))
        facets = np.zeros((0, 0), dtype=np.int64)
        if lattice.rank:
            distinct, owners = distinct_columns(vectors.T)
            arrangement, copies = Arrangement(distinct.T), list(self._columns.values())
            owners, exponents = owners.repeat(copies), exponents.repeat(copies, axis=0)
            facets = arrangement.facets
            yield self._subsets * lattice.rank * prices.face, 0
        bounds, parts = lattice.bounds(facets), []
        denominator = math.lcm(*(c.denominator for _, c in self._parts))
        for quotient, c in self._parts:
            numerator = yield from _numerator(quotient, bounds)
            parts.append((int(c * denominator) * quotient.sign, numerator))
        bits = max(q.bits for q, _ in self._parts) + math.log2(sum(abs(c) for c, _ in parts))
        # Each binomial that is left outside at most doubles a coefficient.
        bits -= sum(self._outside.values())

        polynomial, total = {}, Ratio.of({}, free)
        for shift, f in lattice.parts(linear_combination(parts)):
            if not lattice.rank:
                polynomial[shift] = int(f.values[0])
            elif (yield from (terms := VertexSum(arrangement, owners, exponents, f)).scan()):
                values = Values(terms, executor)
                if lattice.variables:
                    total += self._ratio(shift, *(yield from Recovery(values).run()))
                else:
                    polynomial[shift] = yield from values.integer(bits)
        total += Ratio.of(polynomial, free)
        scale = Ratio.of({(0,) * free: Fraction(1, denominator)}, free)
        return total * scale * Ratio.of_binomials(self._outside, free)

    def _ratio(self, shift: Weight, numerator: Terms, binomials: Mapping[Weight, int]) -> Ratio:
        """Go back from the variables of the lattice."""

        def monomial(exponents: Weight) -> Weight:
            return tuple(dot(exponents, row) for row in zip(*self._lattice.variables, strict=True))

        terms = {add(shift, monomial(w)): c for w, c in numerator.to_dict().items()}
        powers = {monomial(w): power for w, power in binomials.items()}
        return Ratio.of(terms, self._free) * Ratio.of_binomials(powers, self._free)


def _least_terms(quotient: Quotient) -> float:
    """Guess low at the terms that making a numerator goes through."""
    listed = sum(
        min(piece.size + 100, _HUGE) * min(piece.power, _HUGE) for piece in quotient.pieces
    )
    return listed + min(quotient.order, 2 ** min(len(quotient.binomials), 300))


def _numerator(quotient: Quotient, bounds: np.ndarray) -> Portions:
    """Multiply the pieces, leaving out the terms at which one of the ``bounds`` stays positive."""
    pieces = []
    for piece in quotient.pieces:
        steps = min(piece.size, _HUGE) * prices.numerator_term
        yield 0, steps
        pieces.append((piece.make(), piece.power))
        yield steps + prices.cone, 0
    product = Terms.of({quotient.shift: 1}, len(quotient.shift))
    if not all(f for f, _ in pieces):
        return product[:0]
    # What the pieces that are still to come may take off.
    lows = [images(bounds, f.columns).min(axis=1).astype(object) for f, _ in pieces]
    room = -sum(
        (low * power for low, (_, power) in zip(lows, pieces, strict=True)),
        np.zeros(len(bounds), dtype=object),
    )
    left = sum(power for _, power in pieces)
    for (f, power), low in zip(pieces, lows, strict=True):
        for _ in range(power):
            room, left = room + low, left - 1
            product = yield from _bounded_product(product, f, bounds, room, left)
    return product


def _bounded_product(
    f: Terms, g: Terms, bounds: np.ndarray, room: np.ndarray, later: int
) -> Portions:
    if not f:
        return f
    slack, taken = narrowed(room[:, None] - images(bounds, f.columns)), images(bounds, g.columns)
    kept = (taken <= slack.max(axis=1, keepdims=True)).all(axis=0)
    g, taken = g[kept], taken[:, kept]
    reach = largest(f.columns) + largest(g.columns)
    size = f.largest * g.largest * min(len(f), len(g))
    step, parts, terms = max(_CHUNK // max(len(g), 1), 1), [], 0
    for k in range(0, len(f), step):
        fits = np.ones((len(f.values[k : k + step]), len(g)), dtype=bool)
        for mine, theirs in zip(slack[:, k : k + step], taken, strict=True):
            fits &= theirs <= mine[:, None]
        i, j = fits.nonzero()
        terms += len(i)
        require_memory(40 * terms * len(f.columns), "the numerator of this character")
        columns = widened(f.columns[:, i + k], reach) + g.columns[:, j]
        parts.append((columns, widened(f.values[i + k], size) * g.values[j]))
        steps = (
            prices.cone / 2
            + fits.size * (len(bounds) + 1) * prices.target_byte
            + len(i) * prices.numerator_term
        )
        yield steps, steps * max((len(f) - k) / step - 1, 0) + later * steps
    return Terms(*collected(parts))
