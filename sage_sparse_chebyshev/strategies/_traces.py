r"""
The singlets of `SU(n)` in a plethystic exponential of adjoint and fundamental matter

The logarithm of the exponential is `\sum_k (A_k p_k \bar p_k + B_k p_k + C_k \bar p_k)/k`, up to
scalars. If `n` is at least the degree of all that the order can see, the power sums are independent
Gaussian variables. Otherwise their means come from the characters of the symmetric groups.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from .._costs import Budget, OverBudget, prices
from ..expressions._node import Node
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


class Traces(SeriesStrategy):
    name = "traces"
    method = "auto"
    _finish: Callable[[Budget], Series] | None = None

    def accepts(self) -> bool:
        chains = [c for c in self.node.datum.chains if c.stop <= self.question.averaged]
        if not chains:
            return False
        self._chain, self.steps = max(chains, key=lambda chain: chain.rows), _LEAST_STEPS
        return self._chain.rows >= _LEAST_ROWS and factored(self.node)[2].is_series

    def advance(self, granted: float, most: float) -> dict[int, Combination] | None:
        try:
            if self._finish is None:
                self._read(self.budget(granted))
                return None
            work = self.budget(min(max(granted, 2 * self.steps), most))
            singlets = self._finish(work)
        except NotTraces:
            raise Declined("there is other matter than adjoint and fundamental") from None
        except OverBudget as stop:
            raise OverBudget(max(stop.steps, min(2 * granted, 4 * stop.steps))) from None
        ring, order = self._ring, self.question.order
        ring.work = self.budget(most)
        scalars = ring.exponential_of_slope(self._sums.get((0, 0), {}), order)
        total = ring.product(ring.product(singlets, scalars, order), self._factor, order)
        return {n: self._in_characters(f) for n, f in total.items()}

    def _read(self, work: Budget) -> None:
        """Take the series apart, and estimate the rest."""

        def decompose(x: Node) -> Combination:
            return self.leaf(x).to_dict()

        order, (scalar, factor, argument) = self.question.order, factored(self.node)
        self._ring = ring = TraceRing(self.node.datum, self._chain, self.singlets, work, decompose)
        self._factor = ring.sum([ring.expand(factor, order)], [scalar])
        if any(key[0] or key[1] for f in self._factor.values() for key in f):
            raise NotTraces
        self._sums = ring.power_sums(ring.expand(argument, order), order)
        kinds: list[dict[int, Series]] = [{}, {}, {}]
        for (a, b), f in self._sums.items():
            if a or b:
                kinds[2 * (not a) + (not b)][a or b] = f
        self._kinds, rows = kinds, self._chain.rows
        #: For each kind, the least exponent of `t` that a box costs.
        self._rates = [
            min((Fraction(min(f), k) for k, f in kind.items()), default=order) for kind in kinds
        ]
        a, b, c = self._rates
        # A circle that is averaged, and counts the boxes, leaves no baryons.
        self._has_baryons = not any(map(self._counts_boxes, self._circles()))
        mesons = (order - 1) // (b + c)
        self._reach = [
            max(mesons, (order - 1) // x * ((order - 1) // x >= rows) * self._has_baryons)
            for x in (b, c)
        ]
        self._depth = (order - 1) // a
        self._largest = max(self._depth, *self._reach)
        if self._largest < rows:
            self._finish, self.steps = self._gaussian, order**2 * 10 * prices.python_term
            return
        if self._largest > LARGEST_SIZE:
            raise Declined("the symmetric groups are too large")
        self._shapes = Shapes([self._largest] * rows, self._largest)
        # Where most partitions fit, it is quicker to sum over the others.
        if not any(self._reach) and 4 * self._shapes.counts[-1] > class_count(self._largest):
            self._shapes = Shapes([self._largest] * self._largest, self._largest)
        one = Start((), 0, np.ones(1, dtype=object), 1, 0)
        self._finish, self.steps = (
            self._by_characters,
            Pairing(self._shapes, rows, one, one, self._depth).steps,
        )
        for size in (self._depth, *self._reach):
            self.steps += (class_count(size) * 3 + 20 * size**2) * prices.class_term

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

    def _by_characters(self, work: Budget) -> Series:
        order, rows, shapes = self.question.order, self._chain.rows, self._shapes
        (one,) = self._ring.one
        adjoint, *others = (
            class_products(kind, one, size, order, work)
            for kind, size in zip(self._kinds, (self._depth, *self._reach), strict=True)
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
        work.expect(len(pairs) * 10 * prices.strip_call)
        depths = ((order - 1 - f.monomial[0] - g.monomial[0]) // self._rates[0] for f, g in pairs)
        jobs = [
            Pairing(shapes, rows, *pair, depth) for pair, depth in zip(pairs, depths, strict=True)
        ]
        work.expect(sum(job.steps for job in jobs))
        work, terms = self.budget(math.inf), []
        work.expect(sum(job.steps for job in jobs))
        rows_of = list(map(class_terms, adjoint))
        for (f, g), job in zip(pairs, jobs, strict=True):
            work.spend(job.steps)
            shift = add(f.monomial, g.monomial)
            for size, means in enumerate(job.means()):
                weights = means * classes(size).sizes
                below = f.denominator * g.denominator * math.factorial(size)
                terms += [
                    (add(key, shift), Fraction(values.astype(object) @ weights, below))
                    for key, values in rows_of[size].items()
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
