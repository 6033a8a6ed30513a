r"""
The coefficients of a series from its values

The factors whose singlets are wanted are averaged over elements of finite order,
and the others are interpolated on a grid. All orders share the points. The weights and
the multiplicities are bounded beforehand, so the cost is known and the answer certain.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
from flint import fmpz

from .._limits import limits, require_memory
from ..arithmetic import _compiled
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._primes import WORD_BITS
from ..arithmetic._words import QUICK_BITS
from ..boxes._bases import ChebyshevBasis
from ..boxes._bulk import Points
from ..calls._jobs import LONGEST_ARRAY
from ..characters.series._graph import Series
from ..characters.series._klimyk import TERM_BYTES, KlimykCoefficients
from ..evaluation._batches import monomials_on_arrays
from ..expressions._series_bounds import Bounds
from ..expressions._truncation import OPERATION_STEPS, SingletSource, most_steps, too_much_work
from ..routes._polytope import Extent, Polytope, linear_forms, sub_datum
from ..routes.grid._grids import chebyshev_grid
from ..weights._orbits import distinct_columns
from ..weights._products import Combination
from ..weights._root_datum import TORUS, Component, as_weights
from ._point_values import Factor, Monomials, OrbitSums, Values
from ._quadrature import Quadrature

#: Points that are evaluated at a time, at most.
_BLOCK = 1 << 15
#: The steps of one sum or product of residues in an array.
_RESIDUE_STEPS = 2


class PointPlan:
    """
    How a series, averaged over its first ``averaged`` coordinates, is found below ``order``.

    Its datum is split, and ``sizes`` are the other coordinates that hold the size of a
    partition. ``steps`` is the cost. A plan that exceeds the limits raises ``LimitError``.
    """

    def __init__(
        self,
        body: Series,
        averaged: int,
        order: int,
        singlets: SingletSource,
        sizes: Sequence[int] = (),
    ) -> None:
        self._body, self._order, self._singlets = body, order, singlets
        datum, most = body.datum, most_steps()
        rule = KlimykCoefficients(datum, singlets, most)
        whole = ChebyshevBasis(datum, True, tuple(averaged + i for i in sizes))
        bounds = Bounds(datum, singlets, rule.constituents, linear_forms(whole))
        self._bounds = bounds.expand(body, order)
        extents = bounds.extents(self._bounds.values())

        kept = tuple(range(averaged, datum.rank))
        basis = ChebyshevBasis(sub_datum(datum, kept), True, tuple(sizes))
        extent_of = dict(zip(linear_forms(basis), extents[averaged:], strict=True))
        self._grid = grid = chebyshev_grid(Polytope.of(basis, extent_of.__getitem__))
        components = [c for c in datum.components if c.nodes[0] < averaged]
        self._quadratures = [_quadrature(c, c.restrict(extents)) for c in components]
        self._factors = [Factor(basis.datum, kept, min(grid.calls, LONGEST_ARRAY))]
        for component, quadrature in zip(components, self._quadratures, strict=True):
            self._factors.append(Factor(component.datum, component.nodes, quadrature.count))
        if grid.is_uncounted or grid.calls * math.prod(q.count for q in self._quadratures) > most:
            raise too_much_work(order)

        self._primes = self._choose_primes(bounds)
        rows = len(self._bounds)
        listed = sum(
            q.count * (2 * len(c.nodes) + 6) + 3 * q.order
            for c, q in zip(components, self._quadratures, strict=True)
        )
        size = rows * (grid.size + 16 * grid.calls * len(self._primes)) + 8 * listed
        require_memory(size, f"this series to order {order}", "lower the order")
        self._in_orbits = cache(rule.orbit_sums)
        dominant = {w for x in bounds.leaves for w in self._in_orbits(x)}
        self._orbit_sizes = [
            sum(map(factor.datum.orbit_size, set(map(factor.part_of, dominant))))
            for factor in self._factors
        ]
        self._widths = self._choose_widths(bounds.values)
        self.steps = len(self._primes) * (
            self._evaluation_steps(bounds) + grid.overhead * (1 + rows / 4)
        )
        if self.steps > most:
            raise too_much_work(order)

    def _choose_primes(self, bounds: Bounds) -> list[int]:
        """Return enough primes, which have the roots of unity and divide no denominator."""
        stride = math.lcm(self._grid.order, *(quadrature.order for quadrature in self._quadratures))
        bits = max(WORD_BITS if _compiled.kernel else QUICK_BITS, stride.bit_length() + 20)
        needed = 2 * max((f.size * f.denominator for f in self._bounds.values()), default=0)
        least = needed.bit_length() // bits * bounds.operations * OPERATION_STEPS
        if least > most_steps():
            raise too_much_work(self._order)
        primes: list[int] = []
        candidate = (1 << bits) // stride * stride + 1
        while needed:
            candidate -= stride
            if bounds.denominators % candidate and fmpz(candidate).is_prime():
                primes.append(candidate)
                needed //= candidate
        return primes

    def _choose_widths(self, arrays: int) -> list[int]:
        """Return how many points of each factor make up a block."""
        residues = limits.memory // 64
        pairs = zip(self._factors, self._orbit_sizes, strict=True)
        widths = [max(1, min(factor.points, residues // (4 * size))) for factor, size in pairs]
        while math.prod(widths) > max(1, min(_BLOCK, residues // arrays)):
            widest = widths.index(max(widths))
            widths[widest] = -(-widths[widest] // 2)
        return widths

    def _evaluation_steps(self, bounds: Bounds) -> int:
        counts = [self._grid.calls, *(factor.points for factor in self._factors[1:])]
        blocks = math.prod(
            -(-count // width) for count, width in zip(counts, self._widths, strict=True)
        )
        weights = sum(map(math.prod, zip(self._orbit_sizes, self._widths, strict=True)))
        operations = 2 * bounds.operations + bounds.constituents
        residues = operations * math.prod(self._widths) + 4 * bounds.highest_factor * weights
        return blocks * (operations * OPERATION_STEPS + residues * _RESIDUE_STEPS)

    def run(self) -> dict[int, Combination]:
        """Return the coefficients, in irreducible characters of the coordinates that are kept."""
        if not self._primes:
            return {}
        found = [self._modulo(prime) for prime in self._primes]
        columns, positions = distinct_columns(np.hstack([weights for weights, _ in found]))
        places = np.split(positions, np.cumsum([weights.shape[1] for weights, _ in found]))
        modulus, weights = math.prod(self._primes), as_weights(columns)
        count = sum(np.count_nonzero(residues.data) for _, residues in found) // len(found)
        require_memory(TERM_BYTES * int(count), "the terms of this series", "lower the order")
        coefficients = {}
        for row, (n, bound) in enumerate(self._bounds.items()):
            totals = np.zeros(len(weights), dtype=object)
            for prime, (_, residues), place in zip(self._primes, found, places, strict=False):
                (present,) = residues.data[:, row].nonzero()
                lift = modulus // prime * pow(modulus // prime, -1, prime) * bound.denominator
                totals[place[present]] += residues.data[present, row].astype(object) * lift
            (present,) = totals.nonzero()
            numbers = ((totals[present] + modulus // 2) % modulus - modulus // 2).tolist()
            if bound.denominator > 1:
                numbers = [Fraction(c, bound.denominator) for c in numbers]
            coefficients[n] = {
                weights[k]: c for k, c in zip(present.tolist(), numbers, strict=True)
            }
        return coefficients

    def _modulo(self, prime: int) -> tuple[np.ndarray, ResidueArray]:
        """Return weights as columns, and for each a row of its multiplicities in all orders."""
        prepared = [quadrature.modulo(prime) for quadrature in self._quadratures]

        def evaluate(blocks: Iterable[Points]) -> ResidueArray:
            means = [self._means(points.residues(prime), prepared) for points in blocks]
            return ResidueArray.concatenate(means, axis=1)

        # Any distinct nodes will do; the transform would divide by zero at others.
        return self._grid.terms(evaluate, self._grid.nodes(Random(prime), 0, prime))

    def _means(
        self, points: ResidueArray, prepared: Sequence[tuple[Monomials, ResidueArray]]
    ) -> ResidueArray:
        """Return a row for each order, of the means at some points of the grid."""
        prime, counts = points.prime, [points.shape[1], *(f.points for f in self._factors[1:])]
        monomials = [lambda columns, part: monomials_on_arrays(points[:, part], columns)]
        monomials += [values for values, _ in prepared]
        # A factor with one point needs no axis of its own, and NumPy has only so many.
        depths = np.cumsum([0, *(count > 1 for count in counts[1:])]).tolist()
        slices = [
            [slice(k, k + width) for k in range(0, count, width)]
            for count, width in zip(counts, self._widths, strict=True)
        ]
        means = ResidueArray.full((len(self._bounds), counts[0]), 0, prime)
        for parts in itertools.product(*slices):
            axes = list(map(OrbitSums, self._factors, monomials, parts, depths))
            values = Values(self._singlets, self._in_orbits, axes, prime)
            found = values.expand(self._body, self._order)
            measure = ResidueArray.full(1, 1, prime)
            for axis, (_, shares), part in zip(axes[1:], prepared, parts[1:], strict=True):
                measure = measure * axis.along_axis(shares[part])
            for row, n in enumerate(self._bounds):
                terms = found[n] * measure
                total = terms.reshape(-1, terms.shape[-1]).sum()
                means.data[row, parts[0]] = (means[row, parts[0]] + total).data
        return means


def _quadrature(component: Component, extents: Sequence[Extent]) -> Quadrature:
    if component.letter == TORUS:
        ((low, high, step),) = extents
        return Quadrature(component.datum, [max(high, -low)], step or 1)
    index = component.datum.cartan_determinant
    return Quadrature(component.datum, [extent.high // index for extent in extents])
