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
from random import Random

import numpy as np
from flint import fmpz

from .._costs import Budget, prices
from .._limits import limits, require_memory
from ..arithmetic import _compiled
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._primes import WORD_BITS
from ..arithmetic._words import QUICK_BITS
from ..boxes._bases import ChebyshevBasis
from ..boxes._bulk import Points
from ..calls._jobs import LONGEST_ARRAY
from ..evaluation._batches import monomials_on_arrays
from ..expressions._node import HUGE, Node
from ..expressions._series_bounds import Bounds
from ..routes._polytope import Extent, Polytope, linear_forms, sub_datum
from ..routes.grid._grids import chebyshev_grid
from ..weights._expansions import divided
from ..weights._orbits import distinct_columns
from ..weights._products import Combination
from ..weights._root_datum import TORUS, Component, as_weights
from ._orders import TERM_BYTES, SeriesStrategy
from ._point_values import Factor, Monomials, OrbitSums, Values
from ._quadrature import Quadrature

#: Points that are evaluated at a time, at most.
_BLOCK = 1 << 15


class PointPlan:
    """How a strategy's series is found below ``order``, in ``steps``. Planning takes ``work``."""

    def __init__(self, strategy: SeriesStrategy, order: int, work: Budget) -> None:
        body, averaged, sizes = strategy.node, strategy.question.averaged, strategy.question.sizes
        self._body, self._order, self._singlets = body, order, strategy.singlets
        datum = body.datum
        whole = ChebyshevBasis(datum, True, tuple(averaged + i for i in sizes))
        bounds = Bounds(
            datum, self._singlets, work, lambda x: strategy.leaf(x).to_dict(), linear_forms(whole)
        )
        self._bounds, self._denominators = bounds.expand(body, order), bounds.denominators
        extents = bounds.extents(self._bounds.values())

        kept = tuple(range(averaged, datum.rank))
        basis = ChebyshevBasis(sub_datum(datum, kept), True, sizes)
        extent_of = dict(zip(linear_forms(basis), extents[averaged:], strict=True))
        self._grid = grid = chebyshev_grid(Polytope.of(basis, extent_of.__getitem__))
        components = [c for c in datum.components if c.nodes[0] < averaged]
        self._quadratures = [_quadrature(c, c.restrict(extents)) for c in components]
        self._factors = [Factor(basis.datum, kept, min(grid.calls, LONGEST_ARRAY))]
        for component, quadrature in zip(components, self._quadratures, strict=True):
            self._factors.append(Factor(component.datum, component.nodes, quadrature.count))

        self._stride = math.lcm(grid.order, *(quadrature.order for quadrature in self._quadratures))
        self._bits = max(
            WORD_BITS if _compiled.kernel else QUICK_BITS, self._stride.bit_length() + 20
        )
        self._needed = 2 * max((f.size * f.denominator for f in self._bounds.values()), default=0)
        primes, rows = -(-self._needed.bit_length() // self._bits), len(self._bounds)
        averages = list(zip(self._factors[1:], self._quadratures, strict=True))
        listed = sum(f.points * (2 * f.datum.rank + 6) + 3 * q.order for f, q in averages)
        #: The bytes that it takes.
        self.size = max(
            rows * (grid.size + 16 * grid.calls * primes) + 8 * listed,
            (limits.memory + 1) * grid.is_uncounted,
        )

        self._in_orbits: dict[Node, Combination] = {}
        for x in bounds.leaves:
            sums = strategy.leaf(x).in_orbits(work)
            work.spend(len(sums) * len(self._factors) * prices.python_term)
            self._in_orbits[x] = divided(sums, strategy.leaf(x).denominator)
        dominant = {w for terms in self._in_orbits.values() for w in terms}
        self._orbit_sizes = [
            sum(map(factor.datum.orbit_size, set(map(factor.part_of, dominant))))
            for factor in self._factors
        ]
        self._widths = self._choose_widths(bounds.values)
        blocks, self._block_steps = self._evaluation_steps(bounds)
        roots = sum(
            f.points * f.datum.rank * (1 + len(f.datum.positive_roots)) for f, _ in averages
        )
        transform = prices.series_transform * grid.overhead * (1 + rows / 4)
        self.steps = primes * (
            min(blocks, HUGE) * self._block_steps
            + min(roots, HUGE) * prices.quadrature_root
            + transform
        )

    def _choose_primes(self) -> list[int]:
        """Return enough primes, which have the roots of unity and divide no denominator."""
        primes: list[int] = []
        needed, candidate = self._needed, (1 << self._bits) // self._stride * self._stride + 1
        while needed:
            candidate -= self._stride
            if self._denominators % candidate and fmpz(candidate).is_prime():
                primes.append(candidate)
                needed //= candidate
        return primes

    def _choose_widths(self, arrays: int) -> list[int]:
        """Return how many points of each factor make up a block."""
        residues = limits.memory // 64
        pairs = zip(self._factors, self._orbit_sizes, strict=True)
        widths = [max(1, min(factor.points, residues // (4 * size or 1))) for factor, size in pairs]
        while math.prod(widths) > max(1, min(_BLOCK, residues // arrays)):
            widest = widths.index(max(widths))
            widths[widest] = -(-widths[widest] // 2)
        return widths

    def _evaluation_steps(self, bounds: Bounds) -> tuple[int, float]:
        """Return the number of blocks of points, and the steps for each."""
        counts = [self._grid.calls, *(factor.points for factor in self._factors[1:])]
        blocks = math.prod(
            -(-count // width) for count, width in zip(counts, self._widths, strict=True)
        )
        weights = sum(map(math.prod, zip(self._orbit_sizes, self._widths, strict=True)))
        sums = sum(len(self._in_orbits[x]) * uses for x, uses in bounds.uses.items())
        operations = 2 * bounds.operations + sums * (1 + len(self._factors))
        each = prices.array_operation + prices.residue * math.prod(self._widths)
        return blocks, operations * each + min(
            bounds.highest_factor * weights, HUGE
        ) * prices.leaf_weight

    def run(self, work: Budget) -> dict[int, Combination]:
        """Return the coefficients, in irreducible characters of the coordinates that are kept."""
        if not (primes := self._choose_primes()):
            return {}
        work.expect(self.steps)
        found = [self._modulo(prime, work) for prime in primes]
        columns, positions = distinct_columns(np.hstack([weights for weights, _ in found]))
        places = np.split(positions, np.cumsum([weights.shape[1] for weights, _ in found]))
        modulus, weights = math.prod(primes), as_weights(columns)
        count = sum(np.count_nonzero(residues.data) for _, residues in found) // len(found)
        require_memory(TERM_BYTES * int(count), "the terms of this series", "lower the order")
        coefficients = {}
        for row, (n, bound) in enumerate(self._bounds.items()):
            totals = np.zeros(len(weights), dtype=object)
            for prime, (_, residues), place in zip(primes, found, places, strict=False):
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

    def _modulo(self, prime: int, work: Budget) -> tuple[np.ndarray, ResidueArray]:
        """Return weights as columns, and for each a row of its multiplicities in all orders."""
        prepared = [quadrature.modulo(prime) for quadrature in self._quadratures]

        def evaluate(blocks: Iterable[Points]) -> ResidueArray:
            means = [self._means(points.residues(prime), prepared, work) for points in blocks]
            return ResidueArray.concatenate(means, axis=1)

        # Any distinct nodes will do; the transform would divide by zero at others.
        return self._grid.terms(evaluate, self._grid.nodes(Random(prime), 0, prime))

    def _means(
        self, points: ResidueArray, prepared: Sequence[tuple[Monomials, ResidueArray]], work: Budget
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
            work.spend(self._block_steps)
            values = Values(self._singlets, self._in_orbits.__getitem__, axes, prime)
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
