r"""
Classical coordinates for every irreducible type

In types A to D the Weyl group permutes coordinates and changes their signs, so
sums over it are permanents and determinants. An exceptional group is a few
cosets of a classical subgroup: at most 135, in E8.
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np

from .._types import Point
from ..arithmetic._scalars import is_square_residue, monomial
from ..weights._chambers import inner_chambers
from ..weights._root_datum import Weight, add, as_weights, dot, standard_datum, subtract

#: The subgroup's type and its simple roots; 0 is the lowest root.
_SUBGROUPS = {
    ("G", 2): ("A", (2, 0)),
    ("F", 4): ("B", (0, 1, 2, 3)),
    ("E", 6): ("A", (1, 3, 4, 5, 6)),
    ("E", 7): ("A", (0, 1, 3, 4, 5, 6, 7)),
    ("E", 8): ("D", (0, 8, 7, 6, 5, 4, 3, 2)),
}


def doubled_coordinates(letter: str, labels: Weight) -> Weight:
    """Return twice the classical coordinates of a weight; in type A the last one is 0."""
    steps = [2 * x for x in labels]
    if letter == "A":
        steps.append(0)
    elif letter == "B":
        steps[-1] = labels[-1]
    elif letter == "D":
        steps[-1] = labels[-1] - labels[-2]
    return tuple(accumulate(reversed(steps)))[::-1]


class ClassicalSubgroup:
    """The classical reflection subgroup of an irreducible type: all of it in types A to D."""

    def __init__(self, letter: str, rank: int) -> None:
        self.datum = datum = standard_datum(letter, rank)
        self.is_proper = (letter, rank) in _SUBGROUPS
        self.letter, nodes = _SUBGROUPS.get((letter, rank), (letter, range(1, rank + 1)))
        highest = max(datum.positive_roots, key=datum.height)
        coroot = datum.positive_coroots[datum.positive_roots.index(highest)]
        roots = [subtract(datum.zero, highest), *datum.simple_roots]
        coroots = [subtract(datum.zero, coroot), *datum.fundamental_weights]
        self.roots = [roots[i] for i in nodes]
        self.coroots = [coroots[i] for i in nodes]

    def labels(self, weight: Weight) -> Weight:
        if not self.is_proper:
            return weight
        return tuple(dot(coroot, weight) for coroot in self.coroots)

    @cached_property
    def doubled_axes(self) -> list[Weight]:
        """Twice the weights of the coordinates. In E8 their halves are not weights."""
        steps = [add(root, root) for root in self.roots]
        if self.letter == "A":
            # Only differences matter, but for A_n itself this choice keeps the numbers short.
            last = self.datum.zero if self.is_proper else self.datum.fundamental_weights[-1]
            steps.append(tuple(-2 * x for x in last))
        elif self.letter == "C":
            steps[-1] = self.roots[-1]
        elif self.letter == "D":
            steps[-1] = subtract(self.roots[-1], self.roots[-2])
        return list(accumulate(reversed(steps), add))[::-1]

    def pieces(self, dominant: Weight) -> dict[Weight, int]:
        """Return the weights of the orbit that are dominant for the subgroup, with signs."""
        if not self.is_proper:
            return {dominant: 1}
        matrices, signs = self.cosets
        images = matrices @ np.array(dominant, dtype=object)
        return dict(zip(map(tuple, images.tolist()), signs.tolist(), strict=True))

    @cached_property
    def cosets(self) -> tuple[np.ndarray, np.ndarray]:
        return inner_chambers(self.datum, self.roots, self.coroots)

    @cached_property
    def radicand(self) -> Weight | None:
        """The monomial whose square root joins a point, where the coordinates need that."""
        axes = self.doubled_axes
        return axes[-1] if any(x % 2 for axis in axes for x in axis) else None

    @cached_property
    def axes(self) -> list[Weight]:
        """The exponents of the coordinates."""
        return as_weights(self._halved(np.array(self.doubled_axes).T))

    def factors(self, weights: np.ndarray, doubled: np.ndarray) -> np.ndarray:
        """
        Return the exponents that the columns of ``weights`` have beside whole coordinates.

        A half-integer `l` is used as `l - 1/2` and `-l - 1/2`, and this monomial restores the rest.
        """
        return self._halved(2 * weights - np.array(self.doubled_axes).T @ (doubled // 2))

    def _halved(self, exponents: np.ndarray) -> np.ndarray:
        if self.radicand is not None:
            odd = (exponents % 2).astype(bool).any(axis=0).astype(int)
            exponents = np.vstack([exponents - np.outer(self.radicand, odd), 2 * odd])
        return exponents // 2

    def conjugate_with_root(self, point: Point) -> tuple[Point, int]:
        """
        Move a point modulo a prime by the Weyl group until the radicand is a square.

        Return it with the sign of the move. Only which coordinates are squares
        matters, and in E8 about half of all conjugates will do.
        """
        if self.radicand is None:
            return point, 1
        roots, radicand = self.datum.simple_roots, self.radicand
        start = tuple(int(not is_square_residue(x)) for x in point)
        queue: list[tuple[Weight, tuple[int, ...]]] = [(start, ())]
        seen = {start}
        for bits, word in queue:
            if dot(bits, radicand) % 2 == 0:
                break
            for i, root in enumerate(roots):
                moved = (*bits[:i], (bits[i] + dot(bits, root)) % 2, *bits[i + 1 :])
                if moved not in seen:
                    seen.add(moved)
                    queue.append((moved, (*word, i)))
        for i in word:
            point = (*point[:i], point[i] / monomial(point, roots[i]), *point[i + 1 :])
        return point, (-1) ** len(word)


classical_subgroup = lru_cache(maxsize=64)(ClassicalSubgroup)
