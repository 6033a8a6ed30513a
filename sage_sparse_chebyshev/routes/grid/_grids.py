r"""
The grid of a polytope: the product of those of its classical factors, or that of a subgroup
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from random import Random

import numpy as np

from ..._costs import prices
from ...arithmetic._arrays import ResidueArray
from ...arithmetic._primes import WORD_BITS, random_prime, root_of_unity
from ...arithmetic._threads import map_in_parallel, thread_count
from ...boxes._bases import Basis, ChebyshevBasis
from ...boxes._box import Box, Sampler
from ...boxes._bulk import Points, Rows
from ...calls._jobs import JOINED_ARRAYS, LONGEST_ARRAY
from ...evaluation._batches import basis_on_arrays, denominators_on_arrays
from ...weights._orbits import distinct_columns, fold_columns
from ...weights._root_datum import TORUS, Component, as_weights, product_datum
from .._polytope import Polytope, centre_of, of_one_size, sub_datum
from .._route import DenseRoute, Solution
from ._factors import Circle, Factor, GeneralLinear, Nodes, Paired, SpecialLinear, Terms
from ._lower_sets import LowerSet
from ._subgroups import lifted, proper_subgroup, restricted

#: Takes blocks of points, and returns a row of values at all of them for each function.
Evaluate = Callable[[Iterable[Points]], ResidueArray]
#: Blocks of points grow only while each thread still gets so many.
_BLOCKS_EACH = 12


class Grid(DenseRoute):
    """What the grids of groups and of monomials share."""

    name = "grid"
    #: The order of the root of unity that the prime must have.
    order = 2

    def terms(self, evaluate: Evaluate, nodes: Nodes) -> Terms:
        """Return the weights that occur, and a row for each with a column for each function."""
        raise NotImplementedError

    def nodes(self, random: Random, bits: int, prime: int = 0, exact: bool = False) -> Nodes:
        """Choose the nodes and, unless it is given, the prime."""
        prime = prime or random_prime(random, bits, self.order)
        if exact:
            base, offset = random.choice((2, 3, 5, 6, 7)), random.randrange(1, 8)
            return Nodes(ResidueArray.full((), base, prime), offset, -1, 2)
        base, offset = random.randrange(2, prime), random.randrange(1 << 20, 1 << 21)
        root = root_of_unity(self.order, prime)
        return Nodes(ResidueArray.full((), base, prime), offset, root, self.order)

    def solution(self, sampler: Sampler) -> Solution:
        self.require_room(sampler.box.bytes_per_call)
        return self.solve(sampler.box, sampler.random, WORD_BITS)

    def solve(self, box: Box, random: Random, bits: int) -> Solution:
        nodes = self.nodes(random, bits, box.ring.characteristic, box.exact)
        if box.exact:
            # The same points serve every prime, and are then not asked for again.
            known = self.__dict__.setdefault("_exact_nodes", nodes)
            nodes = known._replace(base=ResidueArray(known.base.data, nodes.base.prime))
        found: list[Rows] = []

        def evaluate(blocks: Iterable[Points]) -> ResidueArray:
            found.append(box.rows(blocks, nodes.base.prime))
            return found[0].residues

        weights, rows = self.terms(evaluate, nodes)
        return Solution(weights, found[0]._replace(residues=ResidueArray(rows.data.T, rows.prime)))

    def further_solution(
        self, box: Box, random: Random, weights: np.ndarray, budget: float
    ) -> Solution | None:
        is_cheaper = self.cost(0 if box.exact else box.call_cost) < budget
        return self.solve(box, random, box.prime_bits) if is_cheaper else None

    def _measure(self, lower_sets: list[LowerSet], copies: int, rank: int) -> None:
        cells = copies * math.prod(part.count for part in lower_sets)
        self.is_uncounted = not all(part.is_counted for part in lower_sets)
        self.size, overhead = 40 * cells, (20 * rank + rank**2) * self.calls
        for part in lower_sets:
            height = max(part.caps) + part.length
            self.size += part.count * (24 + 14 * part.length) + 50 * height**2
            steps = 2 * part.total + part.length**2 + 10
            overhead += cells * steps + 40 * part.count * part.length
            overhead += 2 * (height**3 + 2000 * height**2 + 60_000 * height)
        self.overhead = prices.transform * float(min(overhead, 10**200))


def chebyshev_grid(polytope: Polytope, has_roots: Callable[[int], bool] = lambda _: True) -> Grid:
    """Return the grid; ``has_roots`` says whether points may have roots of unity of an order."""
    basis = polytope.basis
    factors: list[Factor] = []
    for component in basis.datum.components:
        if component.letter in "EFG":
            return _SubgroupGrid(polytope, component, has_roots)
        if not any(component.nodes[0] in factor.coordinates for factor in factors):
            factors.append(_factor(polytope, basis, component))
            if not has_roots(factors[-1].order):
                return _SubgroupGrid(polytope, component, has_roots)
    return _ProductGrid(basis, factors)


def _factor(polytope: Polytope, basis: Basis, component: Component) -> Factor:
    letter, nodes, skew = component.letter, component.nodes, basis.skew
    if letter == TORUS:
        return Circle(nodes[0], polytope.extents[nodes[0]])
    extents = polytope.of_nodes(component)
    if (centre := centre_of(basis, component)) is not None:
        if (sizes := polytope.extents[centre]).size > 1:
            return GeneralLinear([*nodes, centre], [*extents, sizes], skew)
        extents = of_one_size(polytope.of_nodes(component, sizes.low), sizes.low)
    if letter == "A" and len(nodes) > 1:
        return SpecialLinear(nodes, extents, skew)
    return Paired("B" if letter == "A" else letter, nodes, extents, skew)


class _ProductGrid(Grid):
    def __init__(self, basis: Basis, factors: list[Factor]) -> None:
        self._basis, self._factors = basis, factors
        #: Where each coordinate stands among those of the factors.
        self._rows = np.argsort([i for factor in factors for i in factor.coordinates])
        self.order = math.lcm(2, *(factor.order for factor in factors))
        copies = math.prod(len(factor.turns) for factor in factors)
        self.calls = copies * math.prod(factor.samples for factor in factors)
        self._measure([factor.partitions for factor in factors], copies, basis.rank)

    def _own(self, factor: Factor, nodes: Nodes) -> Nodes:
        """Give each factor other nodes, lest a point lie on a wall of a larger group."""
        earlier = self._factors[: self._factors.index(factor)]
        gap = sum(2 * (f.partitions.caps[0] + f.partitions.length) + nodes.offset for f in earlier)
        return nodes._replace(offset=nodes.offset + gap)

    def _block(
        self, nodes: Nodes, place: tuple[tuple[int, ...], range]
    ) -> tuple[Points, ResidueArray | None]:
        """Return some numbered points in one copy, and for characters their denominator."""
        factors, prime, (copies, chosen) = self._factors, nodes.base.prime, place
        shape = [factor.samples for factor in factors]
        turns = [x for f, copy in zip(factors, copies, strict=True) for x in f.turns[copy]]
        roots = (pow(nodes.root, int(turns[k] * nodes.order), prime) for k in self._rows)
        signs = [-1 if root == prime - 1 else root for root in roots]
        numbers = np.arange(chosen.start, chosen.stop)
        places = zip(factors, copies, np.unravel_index(numbers, shape), strict=True)
        parts = [factor.exponents(copy, k, self._own(factor, nodes)) for factor, copy, k in places]
        points = Points(int(nodes.base.data), np.vstack(parts)[self._rows], signs)
        if not self._basis.skew:
            return points, None
        return points, denominators_on_arrays(self._basis.datum, points.residues(prime))

    def _places(self) -> Iterator[tuple[tuple[int, ...], range]]:
        """Divide the points into blocks, so that all threads have the same share."""
        threads, size = thread_count(), math.prod(factor.samples for factor in self._factors)
        each = self.calls // (_BLOCKS_EACH * threads * LONGEST_ARRAY)
        longest = LONGEST_ARRAY * min(max(each, 1), JOINED_ARRAYS)
        # The first block fills the caches while the other threads wait.
        start = LONGEST_ARRAY // 16 if threads > 1 and size > LONGEST_ARRAY else 0
        for copies in itertools.product(*(range(len(f.turns)) for f in self._factors)):
            count = -(-(size - start) // longest)
            count += -count % min(threads, count)
            ends = [0, *(start + (size - start) * k // count for k in range(count + 1))]
            yield from ((copies, range(a, b)) for a, b in itertools.pairwise(ends) if a < b)
            start = 0

    def terms(self, evaluate: Evaluate, nodes: Nodes) -> Terms:
        factors, prime = self._factors, nodes.base.prime
        denominators: list[ResidueArray] = []

        def blocks() -> Iterator[Points]:
            mapped = map_in_parallel if self.calls > LONGEST_ARRAY else map
            for points, denominator in mapped(partial(self._block, nodes), self._places()):
                if denominator is not None:
                    denominators.append(denominator)
                yield points

        values = evaluate(blocks())
        if denominators:
            values = values * ResidueArray.concatenate(denominators)
            denominators.clear()
        count, sizes = values.shape[0], [(len(f.turns), f.samples) for f in factors]
        data = values.data.reshape(count, *(s for s, _ in sizes), *(m for _, m in sizes))
        axes = [axis for k in range(len(sizes)) for axis in (1 + k, 1 + len(sizes) + k)]
        data, parts = data.transpose(*axes, 0), []
        # Each factor in turn takes the first two axes, and leaves its terms as the last.
        for factor, size in zip(factors, sizes, strict=True):
            if not data.size:
                break
            found = list(
                factor.terms(ResidueArray(data.reshape(*size, -1), prime), self._own(factor, nodes))
            )
            merged = found[0]
            if len(found) > 1:
                labels, values_of_classes = zip(*found, strict=True)
                merged = np.hstack(labels), ResidueArray.concatenate(values_of_classes)
            weights, coefficients = collected(*merged) if factor.repeats else merged
            parts.append(weights)
            data = coefficients.data.T
        if not data.size:
            return np.zeros((self._basis.rank, 0), np.int64), ResidueArray.full(
                (0, count), 0, prime
            )
        data = data.reshape(count, -1)
        kept = np.flatnonzero(data.any(axis=0))
        if len(parts) == 1 and kept.size == data.shape[1]:
            is_in_order = (self._rows[1:] > self._rows[:-1]).all()
            return parts[0] if is_in_order else parts[0][self._rows], ResidueArray(data.T, prime)
        places = np.unravel_index(kept, [part.shape[1] for part in parts])
        rows = [(row, k) for part, k in zip(parts, places, strict=True) for row in part]
        weights = np.empty((len(rows), kept.size), np.result_type(*parts))
        for target, (row, k) in zip(weights, map(rows.__getitem__, self._rows), strict=True):
            target[:] = row[k]
        return weights, ResidueArray(data[:, kept].T, prime)


def collected(weights: np.ndarray, rows: ResidueArray) -> Terms:
    """Add up the rows of equal weights, and drop zeros."""
    if not weights.shape[1]:
        return weights, rows
    distinct, positions = distinct_columns(weights)
    order = np.argsort(positions)
    totals = rows[order].sums_from(np.flatnonzero(np.diff(positions[order], prepend=-1)))
    kept = np.flatnonzero(totals.data.any(axis=1))
    return distinct[:, kept], totals[kept]


class _SubgroupGrid(Grid):
    """Replaces one component by a subgroup, whose coordinates come last."""

    def __init__(
        self, polytope: Polytope, component: Component, has_roots: Callable[[int], bool]
    ) -> None:
        basis = polytope.basis
        self._basis, self._component = basis, component
        self._others = others = [i for i in range(basis.rank) if i not in component.nodes]
        self._subgroup = own = proper_subgroup(component.letter, len(component.nodes), basis.skew)
        centres = [others.index(i) for i in basis.general_linear]
        centres += [len(others) + i for i in own.basis.general_linear]
        datum = product_datum(sub_datum(basis.datum, others), own.basis.datum)
        extents = [polytope.extents[i] for i in others]
        extents += restricted(polytope, component, own).extents
        smaller = Polytope(ChebyshevBasis(datum, basis.skew, tuple(centres)), tuple(extents))
        self._inner = inner = chebyshev_grid(smaller, has_roots)
        self.order, self.calls, self.is_uncounted = inner.order, inner.calls, inner.is_uncounted
        self.size, self.overhead = inner.size + 16 * inner.calls, inner.cost(4 * basis.rank**3)

    def terms(self, evaluate: Evaluate, nodes: Nodes) -> Terms:
        own, first, prime = self._subgroup, len(self._others), nodes.base.prime
        rows = np.argsort([*self._others, *self._component.nodes])
        character = basis_on_arrays(own.basis.datum, (own.shift,), True)

        def on_subgroup(blocks: Iterable[Points]) -> ResidueArray:
            multipliers = []

            def moved() -> Iterator[Points]:
                for points in blocks:
                    multipliers.append(character(points.residues(prime)[first:])[0])
                    signs, exponents = list(points.signs), points.exponents.copy()
                    exponents[first:] = own.labels.T @ exponents[first:]
                    signs[first:] = [_root(signs[first:], row, prime) for row in own.labels.T]
                    yield Points(points.base, exponents[rows], [signs[k] for k in rows])

            return evaluate(moved()) * ResidueArray.concatenate(multipliers)

        weights, coefficients = self._inner.terms(on_subgroup, nodes)
        group, skew = self._component.datum, self._basis.skew
        origin = own.origin
        labels, kept, odd = fold_columns(group, lifted(own, weights[first:] + origin), skew)
        weights = np.vstack([weights[:first, kept], labels - skew])[rows]
        if not skew:
            # Every piece of an orbit has the coefficient of the whole.
            _, pieces = np.unique(distinct_columns(weights)[1], return_index=True)
            return weights[:, pieces], coefficients[kept[pieces]]
        (piece,) = as_weights(lifted(own, np.array([own.shift]).T + origin))
        signs = ResidueArray.of(np.where(odd, -1, 1) * group.fold(piece)[1], prime)
        return collected(weights, coefficients[kept] * signs[:, None])


def _root(signs: list[int], exponents: np.ndarray, prime: int) -> int:
    root = math.prod(map(pow, signs, exponents.tolist(), itertools.repeat(prime))) % prime
    return -1 if root == prime - 1 else root
