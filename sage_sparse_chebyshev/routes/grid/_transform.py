r"""
From values on a lower set to coefficients

Neville elimination writes the inverse of the matrix of a basis in one variable, at the
nodes, as steps between adjacent rows and a diagonal. On an exterior, symmetric or
tensor power, such a step joins only tuples that differ by one cell. The first half of
the steps moves values upwards and the second downwards, so neither leaves a lower set.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arithmetic._arrays import ResidueArray
from ...arithmetic._words import add_multiples
from ...coefficients._values import UnluckyPrime
from ._lower_sets import LowerSet

#: For each level, the pairs of targets and sources that one step goes through in turn.
Moves = list[list[tuple[np.ndarray, np.ndarray]]]


class Elimination:
    """The steps that invert ``table``, whose rows are nodes and whose columns are functions."""

    def __init__(self, table: ResidueArray) -> None:
        self._prime = table.prime
        self._down, triangle = _neville(table)
        self._up, diagonal = _neville(ResidueArray(triangle.T, table.prime))
        if not diagonal.diagonal().all():
            raise UnluckyPrime
        self.scales = ~ResidueArray(diagonal.diagonal(), table.prime)

    def rise(self, values: np.ndarray, moves: Moves) -> None:
        for k, factors in enumerate(self._down):
            for level in range(len(factors) + k, k, -1):
                self._step(values, moves[level], factors[level - k - 1])

    def fall(self, values: np.ndarray, moves: Moves) -> None:
        for k in range(len(self._up) - 1, -1, -1):
            for level, factor in enumerate(self._up[k], k + 1):
                self._step(values, moves[level], factor)

    def _step(self, values: np.ndarray, passes: Sequence[tuple[np.ndarray, ...]], c: int) -> None:
        for targets, sources in passes if c else ():
            add_multiples(values, targets, sources, c, self._prime)


def _neville(table: ResidueArray) -> tuple[list[list[int]], np.ndarray]:
    """Clear each column by adding to each row a multiple of the one above it."""
    rows, prime, factors = table.data.copy(), table.prime, []
    for k in range(len(rows) - 1):
        block = ResidueArray(rows[k:, k:], prime)
        above = block.data[:-1, 0].copy()
        if ((above == 0) & (block.data[1:, 0] != 0)).any():
            raise UnluckyPrime
        above[above == 0] = 1
        multiples = -block[1:, 0] / ResidueArray(above, prime)
        rows[k + 1 :, k:] = (block[1:] + block[:-1] * multiples[:, None]).data
        factors.append(multiples.data.tolist())
    return factors, rows


def moves_by_level(
    levels: np.ndarray, targets: np.ndarray, sources: np.ndarray, count: int
) -> Moves:
    order = np.argsort(levels, kind="stable")
    cuts = np.bincount(levels, minlength=count).cumsum()[:-1]
    pairs = zip(np.split(targets[order], cuts), np.split(sources[order], cuts), strict=True)
    return [[pair] if pair[0].size else [] for pair in pairs]


def reversed_moves(moves: Moves) -> Moves:
    return [[(sources, targets) for targets, sources in passes] for passes in moves]


class PowerTransform:
    """The transform on the exterior power or, unless ``skew``, on the symmetric power."""

    def __init__(self, partitions: LowerSet, skew: bool) -> None:
        parts, size = partitions.members, partitions.length
        #: The nodes of each point, and the functions of each determinant or permanent.
        self.levels = parts + np.arange(size - 1, -1, -1, dtype=parts.dtype)[:, None] * skew
        self.height = int(self.levels[0].max()) + 1
        grouped: Moves = [[] for _ in range(self.height)]
        for k, upper, lower in partitions.edges():
            found = moves_by_level(self.levels[k][upper], upper, lower, self.height)
            for passes, more in zip(grouped, found, strict=True):
                passes += more
        for level, passes in enumerate(grouped):
            if passes:
                targets, sources = map(np.concatenate, zip(*passes, strict=True))
                grouped[level] = [(targets, sources)]
        self._rising, self._falling = grouped, reversed_moves(grouped)
        if not skew:
            self._rising, self._falling = (
                self._repeated(grouped, 0),
                self._repeated(self._falling, 1),
            )

    def _repeated(self, moves: Moves, drop: int) -> Moves:
        """Let a target that has a level j times take part in j passes, which gives binomials."""
        repeated: Moves = [[] for _ in moves]
        for level, passes in enumerate(moves):
            for targets, sources in passes:
                copies = (self.levels[:, targets] == level - drop).sum(axis=0, dtype=np.int16)
                order = np.argsort(-copies, kind="stable")
                targets, sources = targets[order], sources[order]
                ends = np.bincount(copies)[::-1].cumsum()[-2::-1]
                repeated[level] = [(targets[:end], sources[:end]) for end in ends]
        return repeated

    def __call__(self, values: ResidueArray, table: ResidueArray) -> ResidueArray:
        """Turn a row of values for each point into a row of coefficients for each partition."""
        elimination, data = Elimination(table), np.array(values.data, order="C")
        elimination.rise(data, self._rising)
        scale = elimination.scales[self.levels[0]]
        for row in self.levels[1:]:
            scale = scale * elimination.scales[row]
        result = ResidueArray(data, values.prime) * scale[:, None]
        elimination.fall(result.data, self._falling)
        return result
