r"""
The singlets of `SU(n)` in a plethystic exponential of adjoint and fundamental matter

The logarithm of the exponential is `\sum_k (A_k p_k \bar p_k + B_k p_k + C_k \bar p_k)/k`, up to
scalars. If `n` is at least the degree of all that the order can see, the power sums are independent
Gaussian variables. Otherwise their means come from the characters of the symmetric groups.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

import numpy as np
from flint import fmpz_mat

from .._costs import Budget, OverBudget, prices, search_steps
from ..expressions._node import HUGE, Node
from ..expressions._series import factored
from ..expressions._trace_ring import NotTraces, Series
from ..expressions._trace_ring import Traces as TraceRing
from ..weights._classes import LARGEST_SIZE, class_count, classes
from ..weights._expansions import Expansion
from ..weights._products import Combination, combine
from ..weights._root_datum import add
from ..weights._shapes import Shapes
from ..weights._unitary_means import Pairing, Start, class_products, class_terms, in_schur_functions
from ._multiplicity import graded_part
from ._orders import SeriesStrategy
from ._strategy import Declined

#: In a smaller group the points are few.
_LEAST_ROWS = 3
_LEAST_STEPS = 3 * 10**6
#: Of a rival's estimate. To read the matter is only a small part of the work with it.
_SHARE, _READING_SHARE = 1 / 10, 1 / 50
#: Matter that takes over one in so many of a search's steps even to read is out of reach.
_READINGS = 100
#: The monomials are counted until so many sums of exponents are taken, and forecast from there.
_MOST_SUMS = 2000


class Traces(SeriesStrategy):
    name = "traces"
    method = "auto"
    _ring: TraceRing
    #: What to do next. Each stage returns the singlets, or sets the next stage and its steps.
    _stage: Callable[[Budget], Series | None]

    def accepts(self) -> bool:
        chains = [c for c in self.node.datum.chains if c.stop <= self.question.averaged]
        if not chains:
            return False
        self._chain = max(chains, key=lambda chain: chain.rows)
        self._stage, self.steps, self._foreseen = self._read, _LEAST_STEPS, float(_LEAST_STEPS)
        return self._chain.rows >= _LEAST_ROWS and factored(self.node)[2].is_series

    def advance(self, granted: float, most: float) -> dict[int, Combination] | None:
        # The number of monomials is not foreseen, so work beyond the estimate gets only a share.
        is_reading = self._stage == self._read
        share = _READING_SHARE if is_reading else _SHARE
        steps = min(max(share * granted, 3 * self._foreseen), most)
        longest = search_steps() / _READINGS if is_reading else math.inf
        try:
            singlets = self._stage(self.budget(min(steps, longest)))
        except NotTraces:
            raise Declined("there is other matter than adjoint and fundamental") from None
        except OverBudget as stop:
            if stop.steps > longest:
                raise Declined("the matter has too many monomials") from None
            raise OverBudget(max(stop.steps, 3 * steps) / share) from None
        if singlets is None:
            self._foreseen = self.steps
            return None
        ring, order = self._ring, self.question.order
        ring.work = self.budget(most)
        scalars = ring.exponential_of_slope(self._sums.get((0, 0), {}), order)
        total = ring.product(ring.product(singlets, scalars, order), self._factor, order)
        return {n: self._in_characters(f) for n, f in total.items()}

    def _read(self, work: Budget) -> None:
        """Take the series apart."""

        def decompose(x: Node) -> Combination:
            return self.leaf(x).to_dict()

        order, (scalar, factor, argument) = self.question.order, factored(self.node)
        self._ring = ring = TraceRing(self.node.datum, self._chain, self.singlets, work, decompose)
        self._factor = ring.sum([ring.expand(factor, order)], [scalar])
        if any(key[0] or key[1] for f in self._factor.values() for key in f):
            raise NotTraces
        self._sums = ring.power_sums(ring.expand(argument, order), order)
        #: `A`, `B` and `C`.
        self._kinds: list[dict[int, Series]] = [{}, {}, {}]
        for (a, b), f in self._sums.items():
            if a or b:
                self._kinds[2 * (not a) + (not b)][a or b] = f
        #: For each kind, the least exponent of `t` that a box costs.
        self._rates = [
            min((Fraction(min(f), k) for k, f in kind.items()), default=Fraction(order))
            for kind in self._kinds
        ]
        # A circle that is averaged, and counts the boxes, leaves no baryons.
        self._has_baryons = not any(map(self._counts_boxes, self._circles()))
        self._choose()
        matter, m = _monomials(
            (f for kind in self._kinds for f in kind.values()), 2 * order // 3 + 1
        )
        scalars, n = _monomials([self._sums.get((0, 0), {})], order)
        # Only this share of the pairs of monomials stays below the order.
        pairs = (matter + order) * scalars / math.comb(m + n, m)
        self._last_steps = min(pairs, HUGE) * prices.python_term
        self.steps += self._last_steps

    def _choose(self) -> None:
        order, rows, (a, b, c) = self.question.order, self._chain.rows, self._rates
        alone = ((order - 1) // rate if self._has_baryons else 0 for rate in (b, c))
        #: For each kind, the most boxes that the order can see.
        self._reach = [
            (order - 1) // a,
            *(x if x >= rows else (order - 1) // (b + c) for x in alone),
        ]
        if (largest := max(self._reach)) < rows:
            self._stage, self.steps = self._gaussian, order**2 * 10 * prices.python_term
            return
        if largest > LARGEST_SIZE:
            raise Declined("the symmetric groups are too large")
        self._shapes = Shapes([largest] * rows, largest)
        # Where many partitions fit, it is quicker to sum over the others.
        if not any(self._reach[1:]) and 4 * self._shapes.counts[-1] > class_count(largest):
            self._shapes = Shapes([largest] * largest, largest)
        one = Start((), 0, np.ones(1, dtype=object), 1, 0)
        self._stage, self.steps = (
            self._plan,
            Pairing(self._shapes, rows, one, one, self._reach[0]).steps,
        )
        self.steps += (
            sum(2 * class_count(size) + 30 * size**2 for size in self._reach) * prices.class_term
        )

    def _circles(self) -> Iterator[int]:
        """Yield the places in a monomial of the averaged circles."""
        count = self.question.averaged - (self._chain.rows - 1)
        return (2 + i for i in self._ring.rest.central if i < count)

    def _counts_boxes(self, place: int) -> bool:
        charges = {
            (a - b, key[place])
            for (a, b), series in [*self._sums.items(), ((0, 0), self._factor)]
            for f in series.values()
            for key in f
        }
        unit = next((Fraction(charge, boxes) for boxes, charge in charges if boxes), 1)
        return unit != 0 and all(charge == unit * boxes for boxes, charge in charges)

    def _gaussian(self, work: Budget) -> Series:
        r"""Return `\prod_k \exp(B_k C_k/k(1 - A_k))/(1 - A_k)`."""
        ring, order, (A, B, C) = self._ring, self.question.order, self._kinds
        ring.work, total, slopes = work, {0: ring.one}, []
        for f in A.values():
            total = ring.recurrence(f, order, total)
        for k in B.keys() & C.keys():
            f = ring.recurrence(A.get(k, {}), order, ring.product(B[k], C[k], order))
            slopes.append({n: ring.combination([(c, n)], k) for n, c in f.items()})
        slope = ring.sum(slopes, [1] * len(slopes))
        return ring.product(total, ring.exponential_of_slope(slope, order), order)

    def _plan(self, work: Budget) -> None:
        order, rows, shapes = self.question.order, self._chain.rows, self._shapes
        (one,), (_, b, c) = self._ring.one, self._rates
        # Without baryons, each box of one side needs one of the other.
        partners = [x * (not self._has_baryons) for x in (Fraction(0), c, b)]
        adjoint, *others = (
            class_products(kind, one, [order - math.ceil(rate * k) for k in range(size + 1)], work)
            for kind, size, rate in zip(self._kinds, self._reach, partners, strict=True)
        )
        left, right = (in_schur_functions(shapes, levels, work) for levels in others)
        work.spend(len(left) * len(right) * prices.python_term / 4)
        pairs = [
            (f, g)
            for f in left
            for g in right
            if f.monomial[0] + g.monomial[0] < order
            and (f.size == g.size or (self._has_baryons and not (f.size - g.size) % rows))
        ]
        work.spend(len(pairs) * 5 * prices.strip_call)
        self._adjoint, self._jobs = list(map(class_terms, adjoint)), []
        for f, g in pairs:
            depth = (order - 1 - f.monomial[0] - g.monomial[0]) // self._rates[0]
            self._jobs.append((f, g, Pairing(shapes, rows, f, g, depth)))
        self._stage, self.steps = self._by_characters, sum(job.steps for _, _, job in self._jobs)
        self.steps += self._last_steps

    def _by_characters(self, work: Budget) -> Series:
        order, terms = self.question.order, []
        work.expect(self.steps)
        for f, g, job in self._jobs:
            work.spend(job.steps)
            shift = add(f.monomial, g.monomial)
            for size, means in enumerate(job.means()):
                weights = means * classes(size).sizes
                below = f.denominator * g.denominator * math.factorial(size)
                terms += [
                    (add(key, shift), Fraction(values.astype(object) @ weights, below))
                    for key, values in self._adjoint[size].items()
                    if key[0] + shift[0] < order
                ]
        series: Series = defaultdict(dict)
        for key, c in combine(terms).items():
            series[key[0]][key[1:]] = c.numerator if c.denominator == 1 else c
        return series

    def _in_characters(self, f: Combination) -> Combination:
        rest, count = self._ring.rest, self.question.averaged - (self._chain.rows - 1)
        sums = {key[2:]: c for key, c in f.items() if rest.is_dominant(key[2:])}
        if not rest.nodes:
            return {w[count:]: c for w, c in sums.items() if not any(w[:count])}
        terms = Expansion.of(rest, sums)
        whole = Expansion(rest, None, terms.characters, terms.denominator)
        whole.in_characters(self._ring.work)
        return graded_part(whole, (0,) * count)


def _monomials(series: Iterable[Series], order: int) -> tuple[float, int]:
    """Forecast the monomials in the products of these terms, and return their dimension too."""
    vectors = sorted({(n, *key) for f in series for n, terms in f.items() for key in terms})
    found, sums = [{tuple(0 for _ in vectors[0])} if vectors else {()}], 0
    while len(found) < order and sums < _MOST_SUMS:
        n = len(found)
        products = [add(v, w) for v in vectors if v[0] <= n for w in found[n - v[0]]]
        found.append(set(products))
        sums += len(products)
    dimension = fmpz_mat(vectors[:200]).rank() if vectors else 0
    return sum(map(len, found)) * min(max(order / len(found), 1) ** dimension, HUGE), dimension
