r"""
Sums over an irreducible Weyl group at a point of the torus, without listing it
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._limits import require_memory
from .._types import Point, Scalar
from ..arithmetic._scalars import (
    Quadratic,
    determinants,
    divided,
    is_residue,
    monomial,
    scalar_array,
    square_root,
)
from ..weights._root_datum import Weight, as_weights
from ._classical_coordinates import classical_subgroup, doubled_coordinates
from ._monomials import Monomials


class Symmetrization:
    r"""
    Evaluates the orbit sums of fixed dominant weights or, if ``skew``, their `\Upsilon`.

    Each is a sum of permanents or determinants whose columns are the classical
    coordinates of the point. They are expanded a column at a time, and the
    minors, which depend only on the exponents that are left, are shared.
    """

    def __init__(self, letter: str, rank: int, weights: Sequence[Weight], skew: bool) -> None:
        self._subgroup = subgroup = classical_subgroup(letter, rank)
        self._letter, self._skew = subgroup.letter, skew
        pieces = [subgroup.pieces(weight) for weight in weights]
        self._first_pieces = np.cumsum([0, *map(len, pieces)])[:-1]
        self._negated = np.flatnonzero([skew and s < 0 for p in pieces for s in p.values()])
        tops = [weight for piece in pieces for weight in piece]
        doubled = [doubled_coordinates(self._letter, subgroup.labels(top)) for top in tops]
        self._last_signs = np.array([(row[-1] > 0) - (row[-1] < 0) for row in doubled])
        self._plan_minors([(*row[:-1], abs(row[-1])) for row in doubled])
        factors = subgroup.factors(np.array(tops, object).T, np.array(doubled, object).T)
        self._axes = Monomials(subgroup.axes)
        self._factors = Monomials(as_weights(factors)) if factors.any() else None

    def _plan_minors(self, rows: list[Weight]) -> None:
        minors: dict[Weight, int] = {}
        self._tops = np.array([minors.setdefault(row, len(minors)) for row in rows])
        shapes = (math.prod(c + 1 for c in Counter(row).values()) for row in minors)
        require_memory(30 * len(rows[0]) * sum(shapes), "this sum over the Weyl group")
        values = sorted({value for row in minors for value in row})
        self._rising = scalar_array(value // 2 for value in values)
        self._falling = scalar_array(-value // 2 for value in values)
        self._has_zero = values[0] == 0
        entry_of = {value: k for k, value in enumerate(values)}
        self._entries = np.array([[entry_of[value] for value in row] for row in rows])
        self._levels = []
        for _ in rows[0]:
            smaller: dict[Weight, int] = {}
            starts: list[int] = []
            entries: list[int] = []
            cofactors = []
            for row in minors:
                starts.append(len(entries))
                for k, value in enumerate(row):
                    if not k or value != row[k - 1]:
                        entries.append(entry_of[value] + (self._skew and k % 2) * len(values))
                        cofactors.append(smaller.setdefault(row[:k] + row[k + 1 :], len(smaller)))
            self._levels.append((np.array(starts), np.array(entries), np.array(cofactors)))
            minors = smaller
        # Elimination takes about as long as two products for each entry.
        products = sum(len(entries) for _, entries, _ in self._levels)
        self._prefers_elimination = products > 2 * self._entries.size * len(rows[0])

    def __call__(self, point: Point) -> np.ndarray:
        if (radicand := self._subgroup.radicand) is None:
            return self._sums(point)
        sign = 1
        if is_residue(point[0]):
            point, sign = self._subgroup.conjugate_with_root(point)
        root = square_root(monomial(point, radicand))
        if isinstance(root, Quadratic):
            values = scalar_array(v.a for v in self._sums((*map(root.constant, point), root)))
        else:
            values = self._sums((*point, root))
        return -values if self._skew and sign < 0 else values

    def at_eigenvalues(self, eigenvalues: Sequence[Scalar]) -> list[Scalar]:
        """In type A, give each weight the last part 0; the product need not be 1."""
        return self._permanents(scalar_array(eigenvalues)[:, None]).tolist()

    def _sums(self, point: Point) -> np.ndarray:
        values = self._permanents(scalar_array(self._axes(point))[:, None])
        if self._factors is not None:
            values = values * scalar_array(self._factors(point))
        if self._negated.size:
            values[self._negated] = -values[self._negated]
        return np.add.reduceat(values, self._first_pieces)

    def _permanents(self, coordinates: np.ndarray) -> np.ndarray:
        rising = coordinates**self._rising
        if self._letter == "A":
            return self._expand(rising)
        falling = coordinates**self._falling
        if self._skew and self._letter != "D":
            return self._expand(rising - falling)
        sums = rising + falling
        if self._has_zero:
            sums[:, 0] = rising[:, 0]
        values = self._expand(sums)
        if self._letter == "D" and (split := np.flatnonzero(self._last_signs)).size:
            # Half the sum of the two expansions keeps the even numbers of sign changes.
            odd = self._expand(rising - falling)[split] * self._last_signs[split].astype(object)
            values[split] = divided(values[split] + odd, 2)
        return values

    def _expand(self, table: np.ndarray) -> np.ndarray:
        if self._skew:
            if self._prefers_elimination and is_residue(table[0, 0]):
                return determinants(table[:, self._entries.T])
            table = np.concatenate([table, -table], axis=1)
        minors = table[-1][self._levels[-1][1]]
        for column in range(len(table) - 2, -1, -1):
            starts, entries, cofactors = self._levels[column]
            minors = np.add.reduceat(table[column][entries] * minors[cofactors], starts)
        return minors[self._tops]


symmetrization = lru_cache(maxsize=32)(Symmetrization)
