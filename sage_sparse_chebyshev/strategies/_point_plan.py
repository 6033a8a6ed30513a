r"""
The coefficients of a series from its values

The factors whose singlets are wanted are averaged over elements of finite order,
and the others are interpolated on a grid. All orders share the points. The weights and
the multiplicities are bounded beforehand, so the cost is known and the answer certain.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from random import Random

import numpy as np
from flint import fmpz

from .._costs import Budget, prices
from .._limits import limits, require_memory
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._tape import is_compiled
from ..arithmetic._words import QUICK_BITS
from ..boxes._bases import ChebyshevBasis
from ..boxes._bulk import AnyPoints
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
from ._point_means import MOST_POINTS, Means
from ._point_values import Factor, Points, Recorder
from ._quadrature import Quadrature

#: A product takes so many times as long where the kernel does not run the tape.
_SLOWER_ON_ARRAYS = 5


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
        self._bits = max(QUICK_BITS, self._stride.bit_length() + 20)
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
        recording, self._running = self._evaluation_steps(bounds)
        roots = sum(
            f.points * f.datum.rank * (1 + len(f.datum.positive_roots)) for f, _ in averages
        )
        transform = prices.series_transform * grid.overhead * (1 + rows / 4)
        self._running += min(roots, HUGE) * prices.quadrature_root
        self.steps = recording + primes * (self._running + transform)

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

    def _evaluation_steps(self, bounds: Bounds) -> tuple[float, float]:
        """Return the steps for the tape, and for running it modulo one prime."""
        counts = [self._grid.calls, *(factor.points for factor in self._factors[1:])]
        points = min(math.prod(counts), HUGE)
        sums = sum(len(self._in_orbits[x]) * uses for x, uses in bounds.uses.items())
        operations = bounds.operations + bounds.values + sums
        # The orbit sums of a factor with many points are found anew in each block.
        blocks = 1 + points // MOST_POINTS
        weights = sum(
            size * (count if count <= MOST_POINTS else min(points, count * blocks))
            for size, count in zip(self._orbit_sizes, counts, strict=True)
        )
        running = operations * points * prices.residue
        if not is_compiled(self._bits):
            running = _SLOWER_ON_ARRAYS * running + blocks * operations * prices.array_operation
        running += min(bounds.highest_factor * weights, HUGE) * prices.leaf_weight
        return (operations + sums * len(counts)) * prices.array_operation, running

    def run(self, work: Budget) -> dict[int, Combination]:
        """Return the coefficients, in irreducible characters of the coordinates that are kept."""
        if not (primes := self._choose_primes()):
            return {}
        work.expect(self.steps)
        means = self._means()
        found = [self._modulo(means, prime, work, self._running) for prime in primes]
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

    def _means(self) -> Means:
        recorder = Recorder(self._singlets, self._in_orbits.__getitem__, self._factors)
        found = recorder.expand(self._body, self._order)
        return Means(recorder, [found[n] for n in self._bounds], self._orbit_sizes, self._bits)

    def _modulo(
        self, means: Means, prime: int, work: Budget, steps: float
    ) -> tuple[np.ndarray, ResidueArray]:
        """Return weights as columns, and for each a row of its multiplicities in all orders."""
        averaged = [quadrature.modulo(prime) for quadrature in self._quadratures]

        def at_block(points: ResidueArray) -> ResidueArray:
            own = Points(
                lambda columns, numbers: monomials_on_arrays(points[:, numbers], columns),
                lambda numbers: ResidueArray.full(len(numbers), 1, prime),
            )
            count = points.shape[1]
            return means([own, *averaged], count, prime, work, steps * count / self._grid.calls)

        def evaluate(blocks: Iterable[AnyPoints]) -> ResidueArray:
            return ResidueArray.concatenate([at_block(x.residues(prime)) for x in blocks], axis=1)

        # Any distinct nodes will do; the transform would divide by zero at others.
        return self._grid.terms(evaluate, self._grid.nodes(Random(prime), 0, prime))


def _quadrature(component: Component, extents: Sequence[Extent]) -> Quadrature:
    if component.letter == TORUS:
        ((low, high, step),) = extents
        return Quadrature(component.datum, [max(high, -low)], step or 1)
    index = component.datum.cartan_determinant
    return Quadrature(component.datum, [extent.high // index for extent in extents])
