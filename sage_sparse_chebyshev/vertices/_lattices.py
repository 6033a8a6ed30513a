r"""
The lattice that some vectors span, and the finite groups of its cosets modulo a basis
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpz_mat

from ..weights._orbits import distinct_columns, narrowed
from ..weights._root_datum import Weight, as_weights, integer_rows
from ..weights._terms import Terms, widened


def largest(array: np.ndarray) -> int:
    return int(abs(array).max(initial=0))


def images(forms: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Multiply integer matrices, whatever the size of their entries."""
    bound = largest(forms) * largest(columns) * max(len(columns), 1)
    return widened(forms, bound) @ widened(columns, bound)


class Lattice:
    r"""
    Coordinates in which ``vectors`` span all integer points.

    The first ``free`` coordinates are variables, and the constant term is taken in the others.
    The new coordinates are ``rank`` averaged ones, and the exponents of the monomials
    ``variables``, of which only the first can hold the last free variable.

    TESTS:

    The invariants of a binary cubic have even degrees::

        sage: from sage_sparse_chebyshev.vertices._lattices import Lattice
        sage: lattice = Lattice([(int(1), int(k)) for k in (-3, -1, 1, 3)], int(2), int(1))
        sage: lattice.rank, lattice.variables
        (1, [(2,)])
    """

    def __init__(self, vectors: Sequence[Weight], width: int, free: int) -> None:
        self._averaged = averaged = width - free
        rows = integer_rows(fmpz_mat([v[::-1] for v in vectors]).hnf().tolist()) if vectors else ()
        pivots = {next(i for i, x in enumerate(row) if x): row for row in rows if any(row)}
        self._basis = np.identity(width, dtype=object)
        for i, row in pivots.items():
            self._basis[i] = row
        inverse, denominator = fmpz_mat(self._basis.tolist()).inv().numer_denom()
        self._forms = narrowed(np.array(integer_rows(inverse.tolist()), dtype=object).T[:, ::-1])
        self._denominator = int(denominator)
        self._own = [i for i in pivots if i < averaged]
        self._graded = [i for i in pivots if i >= averaged]
        self._outside = [i for i in range(averaged) if i not in pivots]
        self.rank = len(self._own)
        self.variables = [pivots[i][averaged:][::-1] for i in self._graded]

    def coordinates(self, vectors: Sequence[Weight]) -> tuple[np.ndarray, np.ndarray]:
        """Return the averaged coordinates of lattice vectors, and their exponents, as rows."""
        columns = np.array(vectors, dtype=object).reshape(len(vectors), len(self._basis)).T
        found = narrowed(images(self._forms, columns) // self._denominator)
        return found[self._own].T, found[self._graded].T

    def bounds(self, facets: np.ndarray) -> np.ndarray:
        """Return forms that are positive at no monomial of which a multiple may be constant."""
        outside = self._forms[self._outside]
        return np.vstack([images(facets, self._forms[self._own]), outside, -outside])

    def parts(self, f: Terms) -> Iterator[tuple[Weight, Terms]]:
        """Group the terms that may count by a monomial that factors out, in the new coordinates."""
        scaled, averaged = images(self._forms, f.columns), self._averaged
        whole, rests = scaled // self._denominator, scaled % self._denominator
        kept = ~(rests[:averaged].any(axis=0) | scaled[self._outside].any(axis=0))
        scaled[self._graded] = rests[self._graded]
        cosets, owners = distinct_columns(scaled[averaged:, kept])
        shifts = images(self._basis[averaged:, averaged:].T, cosets)[::-1] // self._denominator
        terms = Terms(whole[self._own + self._graded][:, kept], f.values[kept])
        order = owners.argsort(kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(owners[order])) + 1)
        return zip(as_weights(shifts), map(terms.__getitem__, groups), strict=False)


class Cosets:
    r"""
    For each of some square ``matrices`` of determinant ``order``, the group modulo its rows.

    Each is a product of cyclic groups, whose orders are the radices of the number of a coset.

    TESTS::

        sage: import numpy as np
        sage: from sage_sparse_chebyshev.vertices._lattices import Cosets
        sage: Cosets(np.array([[[2, 0], [2, 2]], [[2, 1], [0, 2]]]), int(4)).moduli.tolist()
        [[2, 2], [1, 4]]
    """

    def __init__(self, matrices: np.ndarray, order: int) -> None:
        rank = matrices.shape[1]
        # The operations on columns are recorded below each matrix.
        units = np.broadcast_to(np.identity(rank, dtype=np.int64), matrices.shape)
        both = np.concatenate([matrices, units], axis=1) % order
        for k in range(rank - 1):
            while (
                busy := np.flatnonzero(both[:, k + 1 : rank, k].any(1) | both[:, k, k + 1 :].any(1))
            ).size:
                both[busy] = _reduced(both[busy], k, order)
        self._forms = both[:, rank:]
        self.moduli = np.gcd(both[:, range(rank), range(rank)], order)

    def numbers(self, owners: np.ndarray, residues: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the cosets of some ``rows`` of ``residues``, each in the group of its owner."""
        numbers = np.zeros(np.broadcast(owners, rows).shape, dtype=np.int64)
        for i in np.flatnonzero((self.moduli > 1).any(axis=0))[::-1]:
            digits = sum(
                form[owners] * coordinate[rows]
                for form, coordinate in zip(self._forms[:, :, i].T, residues.T, strict=True)
            )
            moduli = self.moduli[:, i][owners]
            numbers = numbers * moduli + digits % moduli
        return numbers


def _reduced(both: np.ndarray, k: int, order: int) -> np.ndarray:
    """Take one step of Euclid's algorithm in row and column ``k`` of each matrix."""
    each, rank = np.arange(len(both)), both.shape[2]
    corner = both[:, k:rank, k:].reshape(len(both), -1)
    rows, columns = (k + x for x in divmod(np.where(corner, corner, order).argmin(1), rank - k))
    both[each, k], both[each, rows] = both[each, rows], both[each, k]
    both[each, :, k], both[each, :, columns] = both[each, :, columns], both[each, :, k]
    pivots = both[:, k, k, None]
    both[:, k + 1 : rank] -= (both[:, k + 1 : rank, k] // pivots)[:, :, None] * both[:, None, k]
    both[:, :, k + 1 :] -= (both[:, k, k + 1 :] // pivots)[:, None] * both[:, :, k, None]
    return both % order
