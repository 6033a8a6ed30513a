r"""
The support of a Chebyshev sum, from its Hankel operator modulo a prime

Rows and columns grow from their borders until the rank falls behind. Then one
multiplication matrix gives the points. A drop in rank proves nothing, so a
candidate must match the box at a random point, or the search looks further.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._costs import prices
from ..._types import AnyMatrix, Scalar
from ...arithmetic._linear_algebra import (
    ExponentialSums,
    distinct_roots,
    echelon_form,
    residue_matrix,
)
from ...arithmetic._scalars import residue_field, residue_polynomials
from ...boxes._box import BATCH, Sampler
from ...weights._products import multiply
from ...weights._root_datum import Weight, add
from .._route import NoSupport, SparseRoute, TooManyTerms, WeightsTooLarge
from .._weights_from_points import term_of_point
from ._lower_sets import LowerSet
from ._moments import Moments

#: Rows are added this many at a time, or a sixth of the rank, unless they cost many calls.
_LEAST_GROWTH = 4
#: The search ends after looking at this many rows beyond the border to no effect.
_MOST_LOOKAHEAD = 400


class HankelRoute(SparseRoute):
    """One search, modulo one prime, for at most ``bound`` terms."""

    name = "hankel"

    def __init__(self, sampler: Sampler, bound: int) -> None:
        basis = sampler.box.basis
        self.most, self.cost, self._algebra_cost = bound, 0, 0.0
        self._failed_rank, self._lookahead = -1, 0
        self._found: dict[Weight, Scalar] | None = None
        self._sampler, self._basis, self._datum = sampler, basis, basis.datum
        self._moments = Moments(sampler, basis)
        sampler.sampled = self._moments.sampled
        self._rows = LowerSet(basis.datum, self._row_key)
        self._columns = LowerSet(basis.datum, basis.datum.term_order_key)
        self._matrix = np.zeros((0, 0), dtype=np.int64)
        self._calls_per_row = 1.0
        #: Whether the last candidate failed as it would if its logarithms had wrapped around.
        self._wraps = False

    def _row_key(self, weight: Weight) -> Any:
        # A row costs time in proportion to its orbit, a column does not: put off large orbits.
        height, *rest = self._datum.term_order_key(weight)
        return (height * max(1, self._datum.orbit_size(weight) / 1500) ** 0.15, *rest)

    @property
    def terms(self) -> int:
        """The rank so far, which the number of terms cannot be below."""
        return len(self._rows.pivots)

    def advance(self) -> bool:
        if self._found is not None:
            return True
        rank = self.terms
        stuck = self._rows.is_closed() and self._columns.is_closed()
        count = max(_LEAST_GROWTH, self._lookahead // 2) if stuck else self._stride(rank, self.most)
        self._lookahead += count if stuck else 0
        self._grow(count, stuck)
        self._algebra_cost += len(self._rows.members) ** 3 + prices.hankel_round
        self.cost = prices.hankel_step * self._moments.steps + self._algebra_cost
        self._sampler.require_budget(self.cost)
        if self.terms > rank:
            self._lookahead, self._wraps = 0, False
            self._sampler.box.caller.progress.found(self.terms)
        if self.terms > self.most:
            raise TooManyTerms
        is_complete = self._rows.looks_complete() and self._columns.looks_complete()
        if self.terms > self._failed_rank and is_complete and self._decomposes():
            return True
        if self._wraps and self._lookahead > 2 * _LEAST_GROWTH:
            raise WeightsTooLarge
        if self._lookahead > _MOST_LOOKAHEAD:
            raise NoSupport
        return False

    def found(self) -> dict[Weight, Scalar]:
        assert self._found is not None
        return self._found

    def _decomposes(self) -> bool:
        terms = self._candidate() if self.terms else {}
        if terms is not None and self._sampler.matches(terms):
            self._found = terms
            return True
        self._failed_rank = self.terms
        if terms and self._basis.logarithm_bound(list(terms)) > self._sampler.prime >> 8:
            self._wraps = True
        return False

    def is_thin(self) -> bool:
        """Say whether the points obey relations, and a term costs twice what scattered ones do."""
        pivots, scattered = self._rows.pivots, 1.4 * self._datum.rank + 1.2
        has_relations = bool(pivots) and pivots[-1] >= len(pivots)
        return has_relations and len(self._moments.sampled) > 2 * scattered * max(self.terms, 8)

    def _stride(self, rank: int, bound: int) -> int:
        """Return how many rows to add: enough to keep rounds few, and the calls wasted too."""
        affordable = max(2 * BATCH, len(self._moments.sampled) // 6) / self._calls_per_row
        return min(max(_LEAST_GROWTH, rank // 6), math.ceil(affordable), bound + 1 - rank)

    def has_paid_for_monomials(self, most: float) -> bool:
        """Say whether the monomials are fewer than ``most``, and would have cost fewer calls."""
        if self._datum.order * (rank := self.terms) >= most:
            return False
        calls_per_term = self._datum.order * (1 if self._basis.is_self_dual else 2)
        # In rank one the two routes take the same points. Elsewhere scattered supports must stay.
        calls_per_term = max(calls_per_term, 8) if self._datum.rank > 1 else 1
        return len(self._moments.sampled) > calls_per_term * max(rank, 16)

    def _shifted(self, weights: Sequence[Weight]) -> list[Weight]:
        return [add(weight, self._basis.origin) for weight in weights]

    def _grow(self, count: int, anywhere: bool) -> None:
        rows, columns = self._rows, self._columns
        old_rows, old_calls = list(rows.members), len(self._moments.sampled)
        new_rows, new_columns = rows.grow(count, anywhere), columns.grow(count, anywhere)
        right, below = self._moments.blocks(
            (old_rows, self._shifted(new_columns)), (new_rows, self._shifted(columns.members))
        )
        self._calls_per_row = max(1, (len(self._moments.sampled) - old_calls) / count)
        self._matrix = np.vstack([np.hstack([self._matrix, right]), below])
        matrix = residue_matrix(self._matrix, self._sampler.prime)
        columns.pivots = echelon_form(matrix)[1]
        if len(columns.pivots) == len(rows.members):
            rows.pivots = list(range(len(rows.members)))
        elif not self._basis.skew and rows.members == columns.members:
            # Up to the sizes of the orbits, this matrix is symmetric.
            rows.pivots = columns.pivots
        else:
            rows.pivots = echelon_form(matrix.transpose())[1]

    def _candidate(self) -> dict[Weight, Scalar] | None:
        """Decompose the operator as if the pivots were a basis."""
        points = self._points()
        if points is None:
            return None
        terms = {}
        for amplitude, *coordinates in points:
            term = term_of_point(self._basis, self._sampler, amplitude, tuple(coordinates))
            if term is None:
                # Chance rarely gives points in the field; a wrapped logarithm always does.
                self._wraps = True
                return None
            terms[term[0]] = term[1]
        return terms

    def _points(self) -> list[tuple[Any, ...]] | None:
        r"""Return each `w_i \Psi_0(\zeta_i)`, followed by the fundamental `\Psi / \Psi_0` there."""
        datum, prime, random = self._datum, self._sampler.prime, self._sampler.random
        rows = [self._rows.members[k] for k in self._rows.pivots]
        known = self._matrix[self._rows.pivots].T
        column_of = dict(zip(self._shifted(self._columns.members), known, strict=True))
        columns = self._shifted([self._columns.members[k] for k in self._columns.pivots])
        coordinates = self._shifted([datum.zero, *datum.fundamental_weights])
        first_row = residue_matrix(self._matrix[:1, self._columns.pivots], prime)
        hankel = residue_matrix(np.array([column_of[w] for w in columns]).T, prime)

        shifted = np.zeros((len(rows), len(rows)), dtype=object)
        for generators in self._generators():
            products = {
                g: [multiply(datum, {g: 1}, {w: 1}, self._basis.skew) for w in columns]
                for g in generators
            }
            needed = [*coordinates, *(w for ps in products.values() for p in ps for w in p)]
            missing = [w for w in dict.fromkeys(needed) if w not in column_of]
            column_of.update(zip(missing, self._moments.blocks((rows, missing))[0].T, strict=True))
            for expansions in products.values():
                scale = random.randrange(1, prime) if shifted.any() else 1
                for k, product in enumerate(expansions):
                    for weight, c in product.items():
                        shifted[:, k] += column_of[weight].astype(object) * (c * scale)
            if set(coordinates) <= set(columns):
                units = np.array([[int(v == w) for w in coordinates] for v in columns])
                readout = residue_matrix(units, prime)
            else:
                entries = np.array([column_of[w] for w in coordinates]).T
                readout = hankel.solve(residue_matrix(entries, prime))
            multiplication = hankel.solve(residue_matrix(shifted % prime, prime))
            sequences = _power_moments(first_row, multiplication, readout, prime)
            recurrence = residue_polynomials(prime).minpoly(sequences[0])
            if (roots := distinct_roots(recurrence)) is None:
                return None
            if len(roots) == len(rows):
                amplitudes = map(ExponentialSums(prime, roots).amplitudes, sequences)
                points = list(zip(*amplitudes, strict=True))
                if any(w == 0 for w, *_ in points):
                    return None
                return [(w, *(x / w for x in rest)) for w, *rest in points]
        return None

    def _generators(self) -> list[list[Weight]]:
        """Return the smallest orbit of each factor, then the others: they may be needed too."""
        datum = self._datum
        factors = [[datum.fundamental_weights[i] for i in c.nodes] for c in datum.components]
        first = [min(weights, key=datum.orbit_size) for weights in factors]
        others = [weight for weight in datum.fundamental_weights if weight not in first]
        # Points with equal first coordinates mostly differ by a symmetry of the diagram.
        ends = {datum.fundamental_weights[i] for i in datum.nodes if len(datum.neighbours[i]) == 1}
        others.sort(key=lambda weight: (weight not in ends, datum.orbit_size(weight)))
        return [first, *([weight] for weight in others)]


def _power_moments(
    first_row: AnyMatrix, multiplication: AnyMatrix, readout: AnyMatrix, prime: int
) -> list[Scalar]:
    """Return for each column of ``readout`` the form on its products with an invariant's powers."""
    # FLINT multiplies a matrix by a column twice as fast as a row by a matrix.
    vector, step, functions = (m.transpose() for m in (first_row, multiplication, readout))
    moments = []
    for _ in range(2 * step.nrows()):
        moments.append([int(x) for x in (functions * vector).entries()])
        vector = step * vector
    return [list(map(residue_field(prime), sequence)) for sequence in zip(*moments, strict=True)]
