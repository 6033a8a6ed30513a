r"""
From values on a lower set to coefficients

Neville elimination writes the inverse of the matrix of a basis in one variable, at the
nodes, as steps between adjacent rows and a diagonal. On an exterior, symmetric or
tensor power, such a step joins only tuples that differ by one cell. The first half of
the steps moves values upwards and the second downwards, so neither leaves a lower set.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ...arithmetic import _compiled
from ...arithmetic._arrays import ResidueArray
from ...arithmetic._threads import in_parallel
from ...arithmetic._words import add_multiples
from ...coefficients._values import UnluckyPrime
from ._lower_sets import LowerSet

#: The pairs of targets and sources that one step goes through in turn, and those of each level.
Passes = list[tuple[np.ndarray, np.ndarray]]
Moves = list[Passes]


class Elimination:
    """The steps that invert ``table``, whose rows are nodes and whose columns are functions."""

    def __init__(self, table: ResidueArray, are_disjoint: bool = True) -> None:
        #: The second says whether no step has a target among its sources.
        self._prime, self._are_disjoint = table.prime, are_disjoint
        self._down, triangle = _neville(table)
        self._up, diagonal = _neville(ResidueArray(triangle.T, table.prime))
        if not diagonal.diagonal().all():
            raise UnluckyPrime
        self.scales = ~ResidueArray(diagonal.diagonal(), table.prime)

    def rise(self, values: np.ndarray, moves: Moves) -> None:
        for k, factors in enumerate(self._down):
            self._sweep(values, moves, reversed(list(enumerate(factors, k + 1))))

    def fall(self, values: np.ndarray, moves: Moves) -> None:
        for k in range(len(self._up) - 1, -1, -1):
            self._sweep(values, moves, enumerate(self._up[k], k + 1))

    def _sweep(self, values: np.ndarray, moves: Moves, factors: Iterable[tuple[int, int]]) -> None:
        passes = [(*pair, c) for level, c in factors if c for pair in moves[level]]
        add_multiples(values, passes, self._prime, self._are_disjoint)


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
    ends = np.searchsorted(levels[order], np.arange(count + 1)).tolist()
    targets, sources = targets[order], sources[order]
    return [[(targets[a:b], sources[a:b])] if a < b else [] for a, b in pairwise(ends)]


def joined_moves(parts: Sequence[Moves]) -> Moves:
    """Make one pass for each level, of those in some parts of a lower set."""

    def joined(level: Sequence[Passes]) -> Passes:
        if len(passes := [pair for own in level for pair in own]) < 2:
            return passes
        targets, sources = map(np.concatenate, zip(*passes, strict=True))
        return [(targets, sources)]

    levels = zip(*parts, strict=True)
    return in_parallel(joined, levels) if parts[1:] else list(map(joined, levels))


def reversed_moves(moves: Moves) -> Moves:
    return [[(sources, targets) for targets, sources in passes] for passes in moves]


class PowerTransform:
    """The transform on the exterior power or, unless ``skew``, on the symmetric power."""

    def __init__(self, partitions: LowerSet, skew: bool) -> None:
        parts, size = partitions.members, partitions.length
        #: The nodes of each point, and the functions of each determinant or permanent.
        self.levels = parts + np.arange(size - 1, -1, -1, dtype=parts.dtype)[:, None] * skew
        self.height = int(parts[0, -1]) + (size - 1) * skew + 1
        self._skew, self._parts = skew, partitions.parts

        def moves(part: slice) -> Moves:
            found = [
                (self.levels[k][upper], upper, lower) for k, upper, lower in partitions.edges(part)
            ]
            levels, targets, sources = map(np.concatenate, zip(*found, strict=True))
            return moves_by_level(levels, targets, sources, self.height)

        if _compiled.kernel:
            pairs = partitions.edges_by_level(skew, self.height)
            grouped = [[pair] if pair[0].size else [] for pair in pairs]
        else:
            grouped = joined_moves(in_parallel(moves, self._parts))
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

    def __call__(
        self, values: ResidueArray, table: ResidueArray, size: int | None = None
    ) -> ResidueArray:
        """
        Turn a row of values for each point into a row of coefficients for each partition.

        If all partitions that occur have one ``size``, the steps downwards are spared: they change
        only the coefficients of smaller ones, to zero.
        """
        elimination, data = Elimination(table, self._skew), np.array(values.data, order="C")
        elimination.rise(data, self._rising)

        def rescale(part: slice) -> None:
            levels, rows = self.levels[:, part], data[part]
            chosen: slice | np.ndarray = slice(None)
            if size is not None:
                is_kept = levels.sum(axis=0) == size + int(self.levels[:, 0].sum())
                rows[~is_kept], chosen = 0, is_kept
            scales = elimination.scales[levels[:, chosen]].product()
            rows[chosen] = (ResidueArray(rows[chosen], values.prime) * scales[:, None]).data

        in_parallel(rescale, self._parts)
        if size is None:
            elimination.fall(data, self._falling)
        return ResidueArray(data, values.prime)
