r"""
Brion's sum over vertices, for the constant term of a polynomial over binomials

A monomial of the numerator, its *target*, counts the `n \geq 0` with `\sum_j n_j w_j = \mu`.
That is a sum over the bases among the `w_j` whose cone holds `\mu`. Moving every target a little
in one generic direction within the cone of all `w_j` keeps the points, and makes every vertex
simple.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from random import Random
from typing import Any, NamedTuple

import numpy as np

from .._costs import Portions, prices
from .._limits import limits, require_memory
from ..arithmetic import _compiled
from ..arithmetic._arrays import ResidueArray
from ..weights._orbits import distinct_columns
from ..weights._root_datum import Weight, as_weights
from ..weights._terms import Terms, widened
from ._arrangement import Arrangement, Bases, too_wide
from ._lattices import Cosets, images, largest
from ._terms import VECTOR, Batch, Lanes, Tables

#: The primes have so many bits, and the slopes fewer.
PRIME_BITS = 50
#: An array on the way has about so many entries.
_CHUNK = 1 << 20
#: A batch takes about so many products in each lane.
_BATCH_PRODUCTS = 4 * 10**6
#: Shorter slopes would too often leave a binomial zero.
_LEAST_SLOPE_BITS = 20
_ONES = np.array([k.bit_count() for k in range(256)], dtype=np.uint8)


class _Edges(NamedTuple):
    """For some vertices, the columns that are not in their bases. The last axis is the variable."""

    columns: np.ndarray
    #: The order of each modulo the basis, and its exponents times the volume.
    orders: np.ndarray
    exponents: np.ndarray
    #: The forms that give any vector such exponents. The slope counts as a last variable.
    forms: np.ndarray


class VertexSum:
    """
    The vector ``owners[j]`` of the arrangement, with these ``exponents``, is the `j`-th binomial.

    The ``numerator`` has the coordinates of such a vector, and then exponents.
    """

    def __init__(
        self, arrangement: Arrangement, owners: np.ndarray, exponents: np.ndarray, numerator: Terms
    ) -> None:
        self._arrangement, self._rank = arrangement, arrangement.vectors.shape[1]
        order = owners.argsort(kind="stable")
        self._owners, self._exponents = owners[order], exponents[order]
        self.variables = exponents.shape[1]
        self._targets, owners = distinct_columns(-numerator.columns[: self._rank])
        order = owners.argsort(kind="stable")
        self._numerator = Terms(numerator.columns[self._rank :, order], numerator.values[order])
        self._starts = owners[order].searchsorted(np.arange(self._targets.shape[1]))
        #: The exponents of the monomials `m` such that a power of `1 - m` may be a denominator.
        self.binomials: set[Weight] = set()
        #: A low guess at the degree in the first variable, from the terms of the vertices.
        self.degree = 0.0
        self._batches: dict[int, Batch] = {}
        self._tables: tuple[Lanes, Tables] | None = None

    def bits(self) -> float:
        """Bound the bits of the sum, if there are no variables."""
        form, edges = self._arrangement.facets.sum(axis=0), len(self._owners) - self._rank
        # The form is positive at every vector, so it bounds the sum of the entries of a point.
        least = int((self._arrangement.vectors @ form).min())
        points = math.comb(largest(images(form[None], self._targets)) // least + edges, edges)
        return (points * self._numerator.largest * len(self._numerator)).bit_length()

    def scan(self) -> Portions:
        """Find the vertices, and what they will cost. Return whether there are any."""
        random = Random(0)
        yield from self._place_targets(random)
        count, rank = self._arrangement.vectors.shape
        copies, subsets = np.bincount(self._owners), math.comb(count, rank)
        most, found, vertices = max(_CHUNK * 8 // (self._inside.shape[1] + 16 * rank), 1), [], 0.0
        for done, bases in enumerate(self._arrangement.bases(most), 1):
            steps = prices.vertex_call + min(most, subsets) * rank * prices.face
            steps += bases.sides.size * self._inside.shape[1] * prices.target_byte
            meetings = _ONES[self._met(bases)].sum(axis=1, dtype=np.int64)
            (kept,) = meetings.nonzero()
            found.append((*bases.take(kept), meetings[kept]))
            vertices += copies[bases.members[kept]].prod(axis=1, dtype=float).sum()
            require_memory(int(vertices) * (64 * rank + 64), "these vertices", "use fewer weights")
            edges = vertices * max(subsets / (done * most), 1) * len(self._owners)
            yield steps, steps * max(subsets / most - done, 0) + edges * prices.edge
        if not vertices:
            return False
        *arrays, meetings = map(np.concatenate, zip(*found, strict=True))
        self._list_vertices(Bases(*arrays), meetings, copies)
        while not (yield from self._weigh(random)):
            pass
        if self.variables:
            sample = self._batch(0)
            highest = largest(sample.monomials[0]) // sample.cosets
            self.degree += max(highest, largest(self._numerator.columns[0])) / 4
        return True

    def _place_targets(self, random: Random) -> Portions:
        """Record for each half-space which targets it holds, as a row of bits."""
        planes, vectors = self._arrangement.hyperplanes, self._arrangement.vectors
        count, step = self._targets.shape[1], max(_CHUNK // self._targets.shape[1], 1)
        require_memory(len(planes) * count // 4, "the chambers of these weights")
        each = count * self._rank * prices.face / 8 * (1 + 30 * (self._targets.dtype == object))
        ties = np.zeros(1)
        while not ties.all():
            direction = np.array([[random.getrandbits(30) + 1 for _ in vectors]])
            ties = images(planes, images(direction, vectors).T)
        self._inside = np.empty((2 * len(planes), (count + 7) // 8), dtype=np.uint8)
        for k in range(0, len(planes), step):
            yield min(step, k) * each, (len(planes) - k) * each
            is_above = images(planes[k : k + step], self._targets) >= (ties[k : k + step] < 0)
            for side, flags in enumerate((is_above, ~is_above)):
                self._inside[2 * k + side : 2 * (k + step) : 2] = np.packbits(flags, axis=1)

    def _met(self, bases: Bases) -> np.ndarray:
        """Return the bits of the targets in each cone."""
        first, *rest = bases.sides.T
        bits = self._inside[first]
        for sides in rest:
            bits &= self._inside[sides]
        return bits

    def _list_vertices(self, bases: Bases, meetings: np.ndarray, copies: np.ndarray) -> None:
        """Take each basis with every choice among equal vectors, by rising volume."""
        order = bases.volumes.argsort(kind="stable")
        counts = copies[bases.members[order]].prod(axis=1)
        rows = order.repeat(counts)
        self._bases, self._meetings = bases.take(rows), meetings[rows]
        choices = np.arange(len(rows)) - (counts.cumsum() - counts).repeat(counts)
        firsts = copies.cumsum() - copies
        for members in self._bases.members.T:
            choices, copy = divmod(choices, copies[members])
            members[:] = firsts[members] + copy

    def _edges(self, bases: Bases) -> _Edges:
        volumes, vectors = bases.volumes[:, None], self._arrangement.vectors[self._owners]
        is_edge = np.ones((len(volumes), len(vectors)), dtype=bool)
        np.put_along_axis(is_edge, bases.members, False, axis=1)
        columns = is_edge.nonzero()[1].reshape(len(volumes), -1)
        adjugates = self._arrangement.adjugates(bases).transpose(0, 2, 1)
        orders = np.ones_like(columns)
        if volumes[-1] > 1:
            orders = volumes // np.gcd(np.gcd.reduce(vectors[columns] @ adjugates, axis=2), volumes)
            # Those of low order leave most cosets empty, so they come first.
            rising = orders.argsort(axis=1, kind="stable")
            columns, orders = (np.take_along_axis(x, rising, axis=1) for x in (columns, orders))
        forms = adjugates @ self._graded[bases.members]
        exponents = volumes[:, :, None] * self._graded[columns] - vectors[columns] @ forms
        return _Edges(columns, orders, exponents, forms)

    def _weigh(self, random: Random) -> Portions:
        """Draw slopes, and return whether they leave no binomial zero."""
        count, entry = len(self._owners), self._arrangement.largest_minor
        # An edge multiplies a slope or an exponent by at most this, and its order by an entry.
        growth = (self._rank + 1) * entry
        bits = PRIME_BITS - 1 - growth.bit_length()
        if bits < _LEAST_SLOPE_BITS or growth * entry * largest(self._exponents) >> 62:
            raise too_wide()
        slopes = [random.getrandbits(bits) for _ in range(count)]
        self._graded = np.column_stack([self._exponents.astype(np.int64), slopes])
        total, step = len(self._meetings), max(_CHUNK // (count * self._rank), 1)
        self._lengths, degrees, products = np.empty(total, dtype=np.int64), 0, np.empty(total)
        for k in range(0, total, step):
            here = slice(k, k + step)
            edges, volumes = self._edges(self._bases.take(here)), self._bases.volumes[here]
            is_pole = ~edges.exponents[:, :, :-1].any(axis=2)
            if not edges.exponents[is_pole, -1].all():
                return False
            lengths = self._lengths[here] = 1 + is_pole.sum(axis=1)
            binomials = _binomials(edges, volumes[:, None, None])[~is_pole].T
            self.binomials.update(as_weights(distinct_columns(binomials)[0]))
            degrees += int(abs(binomials[:1]).sum())
            passes = np.where(edges.orders > 1, volumes[:, None], 0.5).sum(axis=1)
            dividing = (passes * (lengths + 1) + 4 * is_pole.shape[1]) * lengths
            products[here] = dividing + self._meetings[here] * (lengths + self._rank + 2)
            summing = products[here].mean() * total * VECTOR * self.lane_price
            steps = len(volumes) * count * prices.edge
            yield prices.vertex_call + steps, steps * (total - k) / len(volumes) + summing
        self.degree = degrees / total
        self._cut(products)
        return True

    @property
    def lane_price(self) -> float:
        return prices.lane_product if _compiled.kernel else prices.python_product

    def _cut(self, products: np.ndarray) -> None:
        """Divide the vertices into batches."""
        count, volumes = len(self._owners), self._bases.volumes
        require_memory(600 * int((volumes * self._lengths).max()), "the cosets of one vertex")
        sizes = count * self._rank + 4 * self._meetings + self._inside.shape[1]
        shares = np.maximum(products / _BATCH_PRODUCTS, sizes / _CHUNK).cumsum().astype(np.int64)
        cuts = np.flatnonzero(np.diff(shares) | np.diff(volumes)) + 1
        self._cuts = list(pairwise([0, *cuts.tolist(), len(volumes)]))
        each = count * prices.edge + 8 * self._inside.shape[1] * prices.target_byte
        preparing = each + self._meetings * float(prices.meeting)
        #: For each batch, the products that one lane takes, and the steps for making it.
        self.costs = np.add.reduceat([products, preparing], [0, *cuts], axis=1).T
        size = len(volumes) * 40 * count + 12 * int(self._meetings.sum())
        #: Whether the batches are made only once.
        self.is_kept = bool(self.variables) and size < limits.memory // 4

    def _batch(self, number: int) -> Batch:
        here = slice(*self._cuts[number])
        bases, vectors = self._bases.take(here), self._arrangement.vectors[self._owners]
        edges, volume = self._edges(bases), int(bases.volumes[0])
        cosets, each = Cosets(vectors[bases.members], volume), np.arange(len(bases.volumes))
        owners = each.repeat(self._meetings[here])
        bits = np.unpackbits(self._met(bases), axis=1).view(bool)
        meetings = np.zeros((len(owners), 3), dtype=np.int32)
        meetings[:, 0] = targets = np.flatnonzero(bits) - owners * bits.shape[1]
        if volume > 1:
            residues = (self._targets.T % volume).astype(np.int64)
            meetings[:, 1] = cosets.numbers(owners, residues, targets)
        table = np.zeros((*edges.columns.shape, 5), dtype=np.int64)
        table[..., 0] = cosets.numbers(each[:, None], vectors % volume, edges.columns)
        table[..., 1], table[..., 2], table[..., 4] = edges.orders, edges.exponents[..., -1], -1
        monomials, binomials = np.zeros((2, 0, 1), dtype=np.int64)
        if self.variables:
            steps = edges.exponents[..., :-1].reshape(-1, self.variables)
            bound = largest(edges.forms[..., :-1]) * largest(self._targets) * self._rank
            points = widened(self._targets, bound).T[targets, :, None]
            tops = (edges.forms[owners, :, :-1] * points).sum(axis=1)
            monomials, numbers = distinct_columns(np.vstack([steps, tops]).T)
            table[..., 3] = numbers[: len(steps)].reshape(edges.columns.shape)
            meetings[:, 2] = numbers[len(steps) :]
            wholes = _binomials(edges, volume)
            is_proper = wholes.any(axis=2)
            binomials, table[is_proper, 4] = distinct_columns(wholes[is_proper].T)
        ends = np.concatenate([[0], self._meetings[here].cumsum()])
        arrays = self._lengths[here], ends, cosets.moduli, edges.forms[..., -1], table, meetings
        return Batch(volume, *arrays, monomials, binomials)

    def _tables_for(self, lanes: Lanes) -> Tables:
        if (known := self._tables) and all(map(np.array_equal, known[0], lanes)):
            return known[1]
        primes, values = lanes.primes, self._numerator.values
        require_memory(8 * len(primes) * (self._targets.size + 3 * len(values)), "these residues")
        distinct, places = np.unique(primes, return_inverse=True)
        rows = [list(_reciprocals(int(self._lengths.max()), prime)) for prime in distinct.tolist()]
        targets, coefficients = (
            (x[..., None] % distinct).astype(np.int64)[..., places]
            for x in (self._targets.T, values)
        )
        if self.variables:
            terms = lanes.monomials(self._numerator.columns)
            terms *= ResidueArray(np.ascontiguousarray(coefficients), terms.prime)
            coefficients = terms.sums_from(self._starts).data
        arrays = primes, np.array(rows).T[:, places], targets, coefficients
        self._tables = known = lanes, Tables(*map(np.ascontiguousarray, arrays))
        return known[1]

    def __call__(self, lanes: Lanes, batches: range) -> np.ndarray:
        """Return the sum over these batches, as a row of numerators over one of denominators."""
        fractions, tables = np.outer([0, 1], np.ones_like(lanes.primes)), self._tables_for(lanes)
        for number in batches:
            batch = self._batches.get(number) or self._batch(number)
            if self.is_kept:
                self._batches[number] = batch
            batch.add_to(fractions, lanes, tables)
        return fractions


def _binomials(edges: _Edges, volumes: Any) -> np.ndarray:
    return edges.exponents[..., :-1] * edges.orders[..., None] // volumes


def _reciprocals(last: int, prime: int) -> Iterator[int]:
    return accumulate(range(1, last + 1), lambda x, k: x * pow(k, -1, prime) % prime, initial=1)
