r"""
The terms of a sum over a Weyl group, from its slices

One ray finds the heights of the `D` slices. After that, `D` values give every slice at
one point of the Levi subgroup. A slice that is a single term shows its weight at a few
lattice points, and subtracting that term from the others leaves more single ones. If
none is left, the highest slice is interpolated in the same way, one rank lower.

The sums are of orbits or, if ``skew``, alternating; their weights then include `\delta`.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from ..._types import Residue
from ...arithmetic._arrays import ResidueArray
from ...arithmetic._scalars import residue_field
from ...boxes._bases import ChebyshevBasis
from ...boxes._box import Sampler
from ...evaluation._batches import BasisOnArrays, weight_columns
from ...weights._root_datum import RootDatum, Weight, add
from .._rays import Ray, Slices, Values, require_unwrapped
from .._route import NoSupport
from .._sections import Pieces, Section, smallest_section
from .._weights_from_points import term_of_point

Terms = dict[Weight, Residue]
#: Powers that are computed at a time.
_POWERS = 1 << 21


def levi_sums(cut: Section, skew: bool, weights: np.ndarray, points: ResidueArray) -> ResidueArray:
    """Return a row for each weight of the Levi subgroup."""
    if not cut.levi.rank or not weights.shape[1]:
        return ResidueArray.full((weights.shape[1], points.shape[1]), 1, points.prime)
    origin = np.array(cut.levi.delta)[:, None] * skew
    return BasisOnArrays(cut.levi, weight_columns(weights - origin, 0), skew).numerators(points)


def by_height(heights: np.ndarray, rows: ResidueArray) -> tuple[list[int], ResidueArray]:
    """Add up the rows of each height."""
    order = np.argsort(heights, kind="stable")
    ordered = heights[order]
    starts = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1]]))
    return ordered[starts].tolist(), rows[order].sums_from(starts)


class SliceValues:
    """The slices of known heights, at any points of the Levi subgroup; each is paid for once."""

    def __init__(
        self, sampler: Sampler, cut: Section, skew: bool, values: Values, heights: list[int]
    ) -> None:
        self._cut, self._sign, self._values = cut, cut.sign(skew), values
        self._count, self._prime = len(heights), sampler.prime
        self._slices = Slices(sampler.base_array, heights, 1 if cut.mirror is None else 2)
        self._known: dict[Weight, np.ndarray] = {}

    def __call__(self, points: np.ndarray, position: int | slice = slice(None)) -> ResidueArray:
        """Return a row for each point, or only the entries of the slice at ``position``."""
        keys = list(map(tuple, points.T.tolist()))
        missing = [key for key in dict.fromkeys(keys) if key not in self._known]
        step = max(1, _POWERS // (4 * self._count))
        for start in range(0, len(missing), step):
            block = missing[start : start + step]
            self._known.update(zip(block, self._solved(block).data, strict=True))
        rows = [self._known[key][position] for key in keys]
        return ResidueArray(np.array(rows, dtype=self._known[keys[0]].dtype), self._prime)

    def _solved(self, points: list[Weight]) -> ResidueArray:
        mirror = self._cut.mirror
        if mirror is None:
            return self._slices.amplitudes(self._along(points, np.arange(self._count)), 0)
        # The negative half of a ray is the positive half of that through the mirror image.
        images = [tuple(point[k] for k in mirror) for point in points]
        place = {point: k for k, point in enumerate(dict.fromkeys([*points, *images]))}
        half = (self._count + 1) // 2
        rays = self._along(list(place), 2 * np.arange(half) + 1)
        negative = rays[[place[image] for image in images], ::-1] * self._sign
        sequences = ResidueArray.concatenate([negative, rays[: len(points)]], axis=1)
        return self._slices.amplitudes(sequences, 1 - 2 * half)

    def _along(self, points: list[Weight], multiples: np.ndarray) -> ResidueArray:
        cut = self._cut
        starts = cut.embedded(np.array(points, dtype=np.int64).reshape(len(points), -1).T)
        exponents = starts[:, :, None] + cut.direction.vector[:, None, None] * multiples
        return self._values(exponents.reshape(cut.datum.rank, -1)).reshape(len(points), -1)


class Peeling:
    """
    Finds the terms of the function ``values``, apart from those that are ``known``.

    ``spend`` is told the cost of each step, and how many terms there are at least.
    """

    def __init__(
        self,
        sampler: Sampler,
        datum: RootDatum,
        skew: bool,
        values: Values,
        known: Terms,
        spend: Callable[[float, int], None],
    ) -> None:
        self._sampler, self._skew, self._spend = sampler, skew, spend
        self._cut = smallest_section(datum)
        self._levi = ChebyshevBasis(self._cut.levi, skew)
        self._values = self._without(values, known) if known else values
        self.terms: Terms = {}
        #: The terms found, cut into pieces and kept by height.
        self._pieces: dict[int, list[tuple[Weight, int]]] = {}

    def _cut_up(self, terms: Terms) -> tuple[Pieces, ResidueArray]:
        pieces = self._cut.pieces(weight_columns(list(terms), self._cut.datum.rank), self._skew)
        coefficients = ResidueArray.of(terms.values(), self._sampler.prime)[pieces.owners]
        return pieces, coefficients * ResidueArray.of(pieces.signs, coefficients.prime)

    def _levi_points(self, exponents: np.ndarray) -> ResidueArray:
        sampler = self._sampler
        if not len(exponents):
            return ResidueArray.full(exponents.shape, 1, sampler.prime)
        return sampler.points(exponents).residues(sampler.prime)

    def _without(self, values: Values, known: Terms) -> Values:
        """Subtract known terms slice by slice, which is cheap since the points lie on few rays."""
        cut, base = self._cut, self._sampler.base_array
        pieces, coefficients = self._cut_up(known)
        vector = cut.direction.vector
        at_start: dict[Weight, tuple[ResidueArray, ResidueArray]] = {}

        def rest(exponents: np.ndarray) -> ResidueArray:
            multiples = exponents[cut.coordinate] // vector[cut.coordinate]
            starts = (exponents - vector[:, None] * multiples)[cut.others]
            keys = list(map(tuple, starts.T.tolist()))
            if missing := [key for key in dict.fromkeys(keys) if key not in at_start]:
                points = self._levi_points(np.array(missing).reshape(len(missing), -1).T)
                sums = levi_sums(cut, self._skew, pieces.weights, points) * coefficients[:, None]
                heights, totals = by_height(pieces.heights, sums)
                roots = base.powers(np.array(heights, dtype=object))
                at_start.update((key, (roots, totals[:, k])) for k, key in enumerate(missing))
                self._spend(sums.data.size * self._levi.term_cost, 0)
            found = values(exponents)
            members: dict[Weight, list[int]] = {key: [] for key in keys}
            for k, key in enumerate(keys):
                members[key].append(k)
            for key, places in members.items():
                roots, amplitudes = at_start[key]
                step = max(1, _POWERS // roots.shape[0])
                for part in (places[k : k + step] for k in range(0, len(places), step)):
                    total = (roots.powers(multiples[part]) * amplitudes).sum(axis=1)
                    found.data[part] = (found[part] - total).data
                self._spend(5 * len(places) * roots.shape[0], 0)
            return found

        return rest

    def peel(self) -> bool:
        """Find the slices and take off what single ones show. Return whether that was all."""
        cut, sampler = self._cut, self._sampler
        generic = cut.generic_point(sampler)
        parity = cut.parity(self._skew)
        ray = Ray(sampler, self._values, cut.embedded(generic), cut.direction.vector, parity)
        while True:
            ray.extend(ray.next_growth(8 if ray.calls < 512 else 4))
            length = ray.calls * (2 if parity else 1)
            terms = ray.by_window(cut.direction.spacing)
            if terms is not None or (terms := ray.by_recurrence()) is not None:
                break
            self._spend(50_000 * length, (length - 4) // (2 * cut.size))
        require_unwrapped(sampler, terms)
        self._heights = sorted(terms, reverse=True)
        self._position = {height: k for k, height in enumerate(self._heights)}
        first = ResidueArray.of(map(terms.__getitem__, self._heights), sampler.prime)
        self._slices = SliceValues(sampler, cut, self._skew, self._values, self._heights)
        points, self._rest = generic[:, None], first[:, None]
        if terms and cut.levi.nodes and not cut.levi.central:
            levi = self._levi
            weights = (add(w, levi.origin) for w in (cut.levi.zero, *cut.levi.fundamental_weights))
            lattice = np.array(list(map(levi.exponents, weights))).T
            points = np.hstack([points, lattice])
            rows = ResidueArray(self._slices(lattice).data.T, sampler.prime)
            self._rest = ResidueArray.concatenate([self._rest, rows], axis=1)
        self._points = self._levi_points(points)
        #: The heights, negated, of the slices that have changed since they were last tried.
        self._untried = [-height for height in self._heights if self._is_needed(height)]
        self._is_untried = set(self._heights)
        self._take_singles()
        return next(self._left(), None) is None

    def finish(self) -> None:
        """Interpolate the slices that are left, from the top."""
        for height in self._left():
            if not self._subtract(self._verified(self._single(height))):
                self._subtract(self._interpolated(height))
            if self._rest.data[self._position[height]].any():
                raise NoSupport
        if next(self._left(), None) is not None:
            raise NoSupport

    def _is_needed(self, height: int) -> bool:
        return height >= 0 or self._cut.mirror is None

    def _left(self) -> Iterator[int]:
        """Yield, from the top, the heights of the slices that are not yet zero."""
        for k, height in enumerate(self._heights):
            if self._is_needed(height) and self._rest.data[k].any():
                yield height

    def _take_singles(self) -> None:
        while self._untried:
            found: dict[Weight, tuple[int, Weight, Residue, int]] = {}
            misses = 0
            # Once most tries are in vain, subtracting will clear the slices that remain.
            while self._untried and (not found or misses <= len(found)):
                self._is_untried.discard(height := -heapq.heappop(self._untried))
                if self._rest.data[self._position[height]].any():
                    single = self._single(height)
                    misses += bool(found) and not single.keys() - found.keys()
                    found.update({w: rest for w, rest in single.items() if w not in found})
            self._subtract(self._verified(found))

    def _single(self, height: int) -> dict[Weight, tuple[int, Weight, Residue, int]]:
        """Read a slice as one term. Return its dominant weight, with its piece and a sign."""
        sampler, levi = self._sampler, self._levi
        _, *values = row = list(
            map(residue_field(sampler.prime), self._rest.data[self._position[height]].tolist())
        )
        self._spend(10_000 * levi.rank**2 + 20_000, 0)
        piece: Weight = ()
        coefficient = row[0]
        if levi.rank:
            if not values or values[0] == 0:
                return {}
            term = term_of_point(levi, sampler, values[0], tuple(x / values[0] for x in values[1:]))
            if term is None or levi.logarithm_bound([term[0]]) > sampler.prime >> 4:
                return {}
            piece, coefficient = add(term[0], levi.origin), term[1]
        if (weight := self._cut.lifted(piece, height)) is None:
            return {}
        dominant, sign = self._cut.datum.fold(weight)
        return {dominant: (height, piece, coefficient, sign)} if sign or not self._skew else {}

    def _verified(self, singles: dict[Weight, tuple[int, Weight, Residue, int]]) -> Terms:
        """Keep the terms that also give their slice at the random point."""
        if not singles:
            return {}
        pieces = weight_columns([piece for _, piece, _, _ in singles.values()], self._levi.rank)
        sums = levi_sums(self._cut, self._skew, pieces, self._points[:, :1]).data[:, 0].tolist()
        return {
            weight: c * sign if self._skew else c
            for (weight, (height, _, c, sign)), value in zip(singles.items(), sums, strict=True)
            if c * value == int(self._rest.data[self._position[height], 0])
        }

    def _interpolated(self, height: int) -> Terms:
        """Return the terms of the highest slice, which are all dominant."""
        position, field = self._position[height], residue_field(self._sampler.prime)
        known: Terms = {}
        for piece, c in self._pieces.get(height, ()):
            known[piece] = known.get(piece, 0) + field(c)

        def values(points: np.ndarray) -> ResidueArray:
            return self._slices(points, position)

        inner = Peeling(self._sampler, self._cut.levi, self._skew, values, known, self._spend)
        if not inner.peel():
            inner.finish()
        terms = {self._cut.lifted(piece, height): c for piece, c in inner.terms.items()}
        datum = self._cut.datum
        if any(w is None or any(w[i] < self._skew for i in datum.nodes) for w in terms):
            raise NoSupport
        return terms  # type: ignore[return-value]

    def _subtract(self, terms: Terms) -> bool:
        if not terms:
            return False
        if not self.terms.keys().isdisjoint(terms):
            raise NoSupport
        pieces, coefficients = self._cut_up(terms)
        # The pieces that are left out mirror those that are kept.
        (kept,) = np.nonzero(
            [h in self._position and self._is_needed(h) for h in pieces.heights.tolist()]
        )
        weights, heights, coefficients = (
            pieces.weights[:, kept],
            pieces.heights[kept],
            coefficients[kept],
        )
        sums = levi_sums(self._cut, self._skew, weights, self._points) * coefficients[:, None]
        self._spend(sums.data.size * self._levi.term_cost + 100_000, len(self.terms) + len(terms))
        # Spending may end the search for now, so nothing has changed before it.
        self.terms.update(terms)
        changed, totals = by_height(heights, sums)
        rows = [self._position[height] for height in changed]
        self._rest.data[rows] = (self._rest[rows] - totals).data
        columns = map(tuple, weights.T.tolist())
        for height, piece, c in zip(
            heights.tolist(), columns, coefficients.data.tolist(), strict=True
        ):
            self._pieces.setdefault(height, []).append((piece, c))
        for height in set(changed) - self._is_untried:
            self._is_untried.add(height)
            heapq.heappush(self._untried, -height)
        return True
