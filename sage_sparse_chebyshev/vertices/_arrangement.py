r"""
The bases among some integer vectors, and the hyperplanes that bound their cones
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._limits import require_memory
from ..errors import LimitError
from ..weights._orbits import distinct_columns
from ._lattices import largest


class Bases(NamedTuple):
    """Some bases, one in each row."""

    members: np.ndarray
    #: For each member, the number of the face that the others span, and the half-space of that
    #: face in which it lies.
    faces: np.ndarray
    sides: np.ndarray
    #: The absolute determinants.
    volumes: np.ndarray

    def take(self, rows: np.ndarray | slice) -> Bases:
        return Bases(*(array[rows] for array in self))


def too_wide() -> LimitError:
    return LimitError("the determinants of these weights outgrow a word; use smaller weights")


def subset_count(count: int, rank: int) -> int:
    """Bound the subsets of one size that an ``Arrangement`` goes through."""
    return math.comb(count, min(rank, count // 2))


class Arrangement:
    r"""
    Distinct ``vectors``, as rows, that span their space.

    Subsets are numbered by their last member first. Half-space `2h` is the one in which
    hyperplane `h` is positive, and `2h + 1` the other.

    TESTS::

        sage: import numpy as np
        sage: from sage_sparse_chebyshev.vertices._arrangement import Arrangement
        sage: roots = Arrangement(np.array([[1, 0], [0, 1], [1, 1], [1, 2]]))
        sage: roots.facets.tolist(), [b.volumes.tolist() for b in roots.bases(int(9))]
        ([[0, 1], [1, 0]], [[1, 1, 1, 2, 1, 1]])
    """

    def __init__(self, vectors: np.ndarray) -> None:
        count, rank = vectors.shape
        lengths = np.sort(np.log2((vectors.astype(float) ** 2).sum(axis=1)))
        if lengths[-rank:].sum() / 2 + math.log2(rank) > 60:
            raise too_wide()
        sizes = (math.comb(count, k) * (k + math.comb(rank, k)) for k in range(rank))
        require_memory(32 * max(sizes), "the faces of these weights", "use fewer weights")
        self.vectors = vectors = vectors.astype(np.int64)
        self._ranks = np.array(
            [[math.comb(j, k) for j in range(count)] for k in range(rank + 1)], dtype=np.int64
        )
        self._faces, minors = np.zeros((1, 0), dtype=np.int64), np.ones((1, 1), dtype=np.int64)
        for size in range(1, rank):
            minors = self._extend(size, minors)
        #: For each face, the form whose value at a vector is their determinant.
        self.normals = minors[:, ::-1] * (-1) ** np.arange(rank - 1, 2 * rank - 1)

        leading = self.normals[np.arange(len(minors)), (self.normals != 0).argmax(axis=1)]
        divisors = np.gcd.reduce(self.normals, axis=1) * np.sign(leading)
        (spanning,) = leading.nonzero()
        planes, numbers = distinct_columns((self.normals[spanning] // divisors[spanning, None]).T)
        self.hyperplanes = planes.T
        self._sides = np.zeros(len(minors), dtype=np.int64)
        self._sides[spanning] = 2 * numbers + (leading[spanning] < 0)
        values = self.hyperplanes @ vectors.T
        #: Bounds the determinants, and the entries of the adjugates.
        self.largest_minor = max(largest(self.normals), largest(values) * largest(divisors))
        #: The forms that bound the cone of all the vectors.
        self.facets = np.vstack(
            [sign * self.hyperplanes[(sign * values >= 0).all(axis=1)] for sign in (1, -1)]
        )

    def _extend(self, size: int, minors: np.ndarray) -> np.ndarray:
        """Go on to the subsets of this size, and expand their minors along the last row."""
        counts, rank = self._ranks[size - 1], self.vectors.shape[1]
        lasts = np.arange(len(counts)).repeat(counts)
        firsts = np.arange(len(lasts)) - self._ranks[size][lasts]
        self._faces = np.column_stack([self._faces[firsts], lasts])
        position = {places: k for k, places in enumerate(combinations(range(rank), size - 1))}
        wanted, rows, minors = (
            list(combinations(range(rank), size)),
            self.vectors[lasts],
            minors[firsts],
        )
        terms = (
            (-1) ** (size - 1 - k)
            * rows[:, [places[k] for places in wanted]]
            * minors[:, [position[places[:k] + places[k + 1 :]] for places in wanted]]
            for k in range(size)
        )
        return reduce(np.add, terms)

    def bases(self, most: int) -> Iterator[Bases]:
        """Yield all of them, from so many subsets at a time."""
        count, rank = self.vectors.shape
        ends, total = self._ranks[rank], math.comb(count, rank)
        for start in range(0, total, most):
            numbers = np.arange(start, min(start + most, total))
            lasts = ends.searchsorted(numbers, side="right") - 1
            firsts = numbers - ends[lasts]
            determinants = np.einsum("ij,ij->i", self.normals[firsts], self.vectors[lasts])
            (kept,) = determinants.nonzero()
            members = np.column_stack([self._faces[firsts[kept]], lasts[kept]])
            before, after = (self._ranks[np.arange(rank) + k, members] for k in (1, 0))
            faces = (before - after).cumsum(axis=1) - before + after.sum(axis=1, keepdims=True)
            is_behind = (determinants[kept, None] < 0) ^ (np.arange(rank)[::-1] % 2 > 0)
            yield Bases(members, faces, self._sides[faces] ^ is_behind, abs(determinants[kept]))

    def adjugates(self, bases: Bases) -> np.ndarray:
        """Return for each member the form that gives its coefficient, times the volume."""
        is_behind = bases.sides != self._sides[bases.faces]
        return self.normals[bases.faces] * (1 - 2 * is_behind)[:, :, None]
