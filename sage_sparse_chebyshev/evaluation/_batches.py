r"""
Many orbit sums or characters at many points modulo a prime

The formulas are those of ``_symmetrization``: permanents and determinants in the
coordinates of a classical subgroup. Here both the weights and the points are arrays.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._limits import require_memory
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._scalars import fastest_residues, monomial
from ..arithmetic._tape import ONE, ZERO, Routine, Tape
from ..arithmetic._words import alternants, has_kernel
from ..weights._orbits import distinct_columns, largest_size
from ..weights._root_datum import TORUS, RootDatum, Weight, as_weights
from ._classical_coordinates import classical_subgroup, doubled_coordinates
from ._torus import characters, negative_roots

#: Entries that are worked on at a time: few enough for the processor's cache.
_BLOCK = 1 << 17
#: More characters than this gain by sharing one table of powers.
_FEW_ALTERNANTS = 3
#: So many monomials at one point are quicker without arrays.
_FEW_MONOMIALS = 12
#: Products in one call of the kernel, after which Ctrl-C is seen.
_LONGEST_CALL = 1 << 25


def weight_columns(weights: Sequence[Weight] | np.ndarray, rank: int) -> np.ndarray:
    """Return weights as the columns of an array in which small linear maps cannot overflow."""
    if isinstance(weights, np.ndarray):
        columns = weights
    else:
        columns = np.array(weights, dtype=object).reshape(len(weights), rank).T
    return columns.astype(np.int64 if largest_size(columns) < 1 << 48 else object, copy=False)


def monomials_on_arrays(point: ResidueArray, exponents: np.ndarray) -> ResidueArray:
    """Return a row for each column of ``exponents``; ``point`` has a row for each coordinate."""
    is_one_point = point.data.ndim == 1 and point.data.size
    if is_one_point and exponents.shape[1] <= _FEW_MONOMIALS and point.data.all():
        scalars = fastest_residues(point.data.tolist(), point.prime)
        return ResidueArray.of((monomial(scalars, w) for w in as_weights(exponents)), point.prime)
    values = None
    for x, row in zip(point, exponents, strict=True):
        if row.any():
            values = x.powers(row) if values is None else values * x.powers(row)
    shape = (exponents.shape[1], *point.shape[1:])
    return ResidueArray.full(shape, 1, point.prime) if values is None else values


def denominators_on_arrays(datum: RootDatum, point: ResidueArray) -> ResidueArray:
    r"""Return `\Upsilon_\delta`; ``point`` has a row for each coordinate."""
    highest = point[list(datum.nodes)].product()
    return highest * negative_roots(datum).product_of_complements(point) if datum.nodes else highest


class BasisOnArrays:
    r"""
    Evaluates the orbit sums of fixed dominant weights or, if ``skew``, their characters.

    TESTS::

        sage: from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
        sage: from sage_sparse_chebyshev.evaluation._batches import basis_on_arrays
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: identity = ResidueArray.full((4, 1), int(1), int(10007))
        sage: basis_on_arrays(standard_datum("F", 4), ((0, 0, 0, 1),), True)(identity)
        [[26]] modulo 10007
    """

    def __init__(self, datum: RootDatum, weights: np.ndarray, skew: bool) -> None:
        self._datum, self._weights, self._skew = datum, weights, skew
        self._factors = []
        for component in datum.components:
            parts, positions = weights[list(component.nodes)], None
            if len(datum.components) > 1:
                parts, positions = distinct_columns(parts)
            sums = None
            if component.letter != TORUS and parts.size:
                sums = _GroupSums(component.letter, parts + int(skew), skew)
            self._factors.append((component, parts, positions, sums))
        self._divides = any(sums and not sums.rows for *_, sums in self._factors) and skew

    @property
    def cost(self) -> int:
        """About how many products one point takes."""
        return sum(sums.cost if sums else parts.size for _, parts, _, sums in self._factors)

    @property
    def cost_on_walls(self) -> int:
        """The same where Weyl's quotient fails, and the point is evaluated on its own."""
        return self.cost + self._divides * 30_000 * self._datum.rank * self._weights.shape[1]

    def __call__(self, point: ResidueArray) -> ResidueArray:
        """Return a row for each weight; ``point`` has a row for each coordinate."""
        if not self._divides:
            return self._product(point, quotients=self._skew)
        denominators = denominators_on_arrays(self._datum, point)
        (singular,) = np.nonzero(denominators.data == 0)
        denominators.data[singular] = 1
        values = self.numerators(point) * ~denominators
        for k in singular:
            scalars = fastest_residues(point.data[:, k], point.prime)
            found = characters(self._datum, as_weights(self._weights), scalars)
            values.data[:, k] = list(map(int, found))
        return values

    def numerators(self, point: ResidueArray) -> ResidueArray:
        """Do the same without dividing characters by Weyl's denominator."""
        return self._product(point, quotients=False)

    def _product(self, point: ResidueArray, quotients: bool) -> ResidueArray:
        total = None
        for component, parts, positions, sums in self._factors:
            own = point[list(component.nodes)]
            if sums is None:
                values = monomials_on_arrays(own, parts)
            else:
                central = component.determinant
                values = sums(own, None if central is None else point[central], quotients)
            values = values if positions is None else values[positions]
            total = values if total is None else total * values
        assert total is not None
        return total


@lru_cache(maxsize=32)
def basis_on_arrays(datum: RootDatum, weights: tuple[Weight, ...], skew: bool) -> BasisOnArrays:
    return BasisOnArrays(datum, weight_columns(weights, datum.rank), skew)


@lru_cache(maxsize=64)
def doubling_matrix(letter: str, rank: int) -> np.ndarray:
    """Return the matrix that takes a weight to twice its coordinates in the classical subgroup."""
    subgroup = classical_subgroup(letter, rank)
    labels = map(subgroup.labels, subgroup.datum.fundamental_weights)
    return np.array([doubled_coordinates(subgroup.letter, row) for row in labels]).T


@lru_cache(maxsize=16)
def _complete(size: int, degree: int) -> Routine:
    """Return what gives the complete symmetric functions up to a degree, and then 0."""
    tape, rows = Tape(), [ONE] + [ZERO] * degree
    for z in [tape.input() for _ in range(size)]:
        for k in range(1, degree + 1):
            rows[k] = tape.dot([(z, rows[k - 1]), (rows[k], ONE)])
    return Routine(tape, [*rows, ZERO])


class _GroupSums:
    """The sums over the orbits of an irreducible type or, if ``skew``, the alternating ones."""

    def __init__(self, letter: str, weights: np.ndarray, skew: bool) -> None:
        rank, count = weights.shape
        self._subgroup = subgroup = classical_subgroup(letter, rank)
        self._letter, self._skew = subgroup.letter, skew
        self._starts = self._signs = None
        if subgroup.is_proper:
            matrices, signs = subgroup.cosets
            require_memory(50 * weights.size * len(signs), "this sum over the Weyl group")
            images = (matrices @ weights).transpose(1, 2, 0).reshape(rank, -1)
            owners = np.arange(count).repeat(len(signs))
            if skew:
                weights, self._signs = images, np.tile(signs, count)[:, None]
            else:
                pieces = distinct_columns(np.vstack([owners, images]))[0]
                pieces = pieces[:, np.argsort(pieces[0], kind="stable")]
                owners, weights = pieces[0].astype(np.intp), pieces[1:]
            self._starts = np.searchsorted(owners, np.arange(count))
        doubled = doubling_matrix(letter, rank) @ weights
        self._last_signs = np.sign(doubled[-1]).astype(np.int64)[:, None]
        self._factors = subgroup.factors(weights, doubled)
        values, positions = np.unique(np.abs(doubled), return_inverse=True)
        self._values, self._entries = values, positions.reshape(doubled.shape)
        size, pieces = doubled.shape
        #: If it is set, the size of the Jacobi--Trudi determinants that replace Weyl's quotient.
        self.rows = 0
        if skew:
            self._width, self.cost = size * size, pieces * (2 * size**3 // 3 + size * size)
            if letter == "A":
                self._plan_partitions(doubled // 2 - np.arange(size)[::-1, None])
        else:
            self._plan_minors()
        is_few = pieces <= _FEW_ALTERNANTS and doubled.dtype != object
        self._are_few_alternants = skew and is_few and not subgroup.is_proper
        self.cost = self.cost * (2 if self._letter == "D" else 1) + 4 * size * len(values)

    def _plan_partitions(self, parts: np.ndarray) -> None:
        rows, longest = max(1, int((parts != 0).any(axis=1).sum())), int(parts.max())
        cost = 2 * len(parts) * (longest + rows) + parts.shape[1] * rows**3
        if cost < self.cost:
            self.rows, self.cost = rows, cost
            shifts = np.arange(rows) - np.arange(rows)[:, None]
            self._degrees = np.maximum(parts[:rows, None] + shifts[:, :, None], -1).astype(np.intp)

    def _plan_minors(self) -> None:
        """Expand the permanents a column at a time, sharing the minors."""
        minors, self._levels = self._entries, []
        while len(minors):
            is_first = np.vstack([np.ones(minors.shape[1], dtype=bool), minors[1:] != minors[:-1]])
            require_memory(40 * len(minors) * int(is_first.sum()), "this sum over the Weyl group")
            owner, row = np.nonzero(is_first.T)
            kept = np.arange(len(minors) - 1)[:, None]
            entries = minors[row, owner]
            minors, cofactors = distinct_columns(minors[kept + (kept >= row), owner])
            self._levels.append((np.flatnonzero(row == 0), entries, cofactors))
        self.cost = 4 * sum(entries.size for _, entries, _ in self._levels)

    def __call__(
        self, point: ResidueArray, determinant: ResidueArray | None, quotients: bool
    ) -> ResidueArray:
        signs = None
        if self._subgroup.radicand is not None:
            point, signs = self._with_roots(point)
        scalars = tuple(point)
        axes = [monomial(scalars, axis) for axis in self._subgroup.axes]
        if determinant is not None:
            axes[-1] = axes[-1] * determinant
        if quotients:
            return self._jacobi_trudi(axes)
        coordinates, pieces = ResidueArray.stack(axes), self._entries.shape[1]
        load = pieces * self._width if self._skew else self.cost // 16
        step = max(8 if self._skew else 1, _BLOCK // (load + len(self._values) * len(axes)))
        sums = self._sums
        if self._are_few_alternants and has_kernel(point.prime):
            sums, step = self._alternants, max(step, _LONGEST_CALL // self._width // len(axes))
        blocks = [
            sums(point[:, k : k + step], coordinates[:, k : k + step])
            for k in range(0, point.shape[1], step)
        ]
        values = ResidueArray.concatenate(blocks, axis=1)
        return values * signs if self._skew and signs is not None else values

    def _with_roots(self, point: ResidueArray) -> tuple[ResidueArray, ResidueArray]:
        """Move each point of E8 to where its coordinates in D8 exist, and add one of them."""
        move, radicand = self._subgroup.conjugate_with_root, self._subgroup.radicand
        assert radicand is not None
        rows, signs = [], []
        for column in point.data.T.tolist():
            moved, sign = move(fastest_residues(column, point.prime))
            rows += [*moved, monomial(moved, radicand).sqrt()]
            signs.append(sign)
        found = ResidueArray.of(rows, point.prime).data.reshape(len(signs), -1).T
        return ResidueArray(found, point.prime), ResidueArray.of(signs, point.prime)

    def _jacobi_trudi(self, axes: list[ResidueArray]) -> ResidueArray:
        table = _complete(len(axes), max(int(self._degrees.max()), 1))(ResidueArray.stack(axes))
        count = self._degrees.shape[2]
        step = max(1, _BLOCK // (self.rows**2 * table.shape[1]))
        blocks = (table[self._degrees[:, :, k : k + step]] for k in range(0, count, step))
        return ResidueArray.concatenate([block.determinants() for block in blocks])

    def _sums(self, point: ResidueArray, coordinates: ResidueArray) -> ResidueArray:
        rising = coordinates.powers(self._values // 2)
        if self._letter == "A":
            values = self._expand(rising)
        else:
            falling = (~coordinates).powers(-(-self._values // 2))
            if self._skew and self._letter != "D":
                values = self._expand(rising - falling)
            else:
                values = self._expand_even(rising, falling)
        return self._of_pieces(values, point)

    def _alternants(self, point: ResidueArray, coordinates: ResidueArray) -> ResidueArray:
        """Do as ``_sums`` a determinant at a time, whose entries then stay in the cache."""
        prime, size, z = point.prime, coordinates.shape[0], coordinates
        if self._letter != "A":
            z = ResidueArray.concatenate([coordinates, ~coordinates])
        sign, rows = {"A": 0, "D": 1}.get(self._letter, -1), []
        for entries, (last,) in zip(self._entries.T, self._last_signs.tolist(), strict=True):
            doubled = self._values[entries[::-1]]
            value = ResidueArray(alternants(z.data, doubled, sign, prime), prime)
            if self._letter == "D":
                if last:
                    value += ResidueArray(alternants(z.data, doubled, -1, prime), prime) * last
                value /= 2
            # The rows were reversed.
            rows.append(-value if size // 2 % 2 else value)
        return self._of_pieces(ResidueArray.stack(rows), point)

    def _of_pieces(self, values: ResidueArray, point: ResidueArray) -> ResidueArray:
        if self._factors.any():
            values = values * monomials_on_arrays(point, self._factors)
        if self._signs is not None:
            values = values * ResidueArray.of(self._signs, point.prime)
        return values if self._starts is None else values.sums_from(self._starts)

    def _expand_even(self, rising: ResidueArray, falling: ResidueArray) -> ResidueArray:
        sums = rising + falling
        if self._values[0] == 0:
            sums.data[0] = 1
        values = self._expand(sums)
        if self._letter == "D" and (split := np.flatnonzero(self._last_signs)).size:
            # Half the sum of the two expansions keeps the even numbers of sign changes.
            signs = ResidueArray.of(self._last_signs[split], values.prime)
            odd = self._expand(rising - falling)[split] * signs
            values.data[split] = ((values[split] + odd) / 2).data
        return values

    def _expand(self, table: ResidueArray) -> ResidueArray:
        """Take the table by exponent, coordinate and point."""
        if self._skew:
            step = max(1, _BLOCK // (self._width * table.shape[2]))
            rows = (self._entries[:, k : k + step] for k in range(0, self._entries.shape[1], step))
            blocks = (ResidueArray(table.data[part].swapaxes(1, 2), table.prime) for part in rows)
            return ResidueArray.concatenate([block.determinants() for block in blocks])
        columns = np.ascontiguousarray(table.data.swapaxes(0, 1))
        minors = ResidueArray.full((1, table.shape[2]), 1, table.prime)
        for column, (starts, entries, cofactors) in zip(columns, self._levels[::-1], strict=True):
            products = ResidueArray(column[entries], table.prime) * minors[cofactors]
            minors = products.sums_from(starts)
        return minors
