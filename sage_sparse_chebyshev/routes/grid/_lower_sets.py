r"""
Lower sets of partitions or of exponents: counted first, then listed with their edges
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._limits import limits
from ...arithmetic import _compiled
from ...arithmetic._threads import in_parallel

#: So many members are worked on at a time: few enough for the cache, and enough for a thread.
_PART = 1 << 16


class LowerSet:
    r"""
    The tuples of natural numbers up to ``caps`` whose partial sums are at most ``bounds``.

    Entry ``k`` counts ``steps[k]`` times in the sums. With no caps, the tuples are
    partitions. They are numbered in lexicographic order.

    TESTS::

        sage: from sage_sparse_chebyshev.routes.grid._lower_sets import LowerSet
        sage: LowerSet([int(2), int(3)]).members.T.tolist()
        [[0, 0], [1, 0], [1, 1], [2, 0], [2, 1]]
        sage: LowerSet([int(49)] * 7).count
        154020
    """

    def __init__(
        self, bounds: Sequence[int], caps: Sequence[int] = (), steps: Sequence[int] = ()
    ) -> None:
        self.length, self._are_partitions = len(bounds), not caps
        self._steps = list(steps) or [1] * self.length
        self._bounds: list[int] = []
        self.caps: list[int] = []
        total = 0
        for k, step in enumerate(self._steps):
            bound = max(0, min(bounds[k:]))
            cap = min(caps[k], bound // step) if caps else min([bound // (k + 1), *self.caps[-1:]])
            total = min(bound, total + cap * step)
            self.caps.append(cap)
            self._bounds.append(total)
        self.total = total

    @cached_property
    def is_counted(self) -> bool:
        """Whether the tables that count the set fit. If not, ``count`` is a lower bound."""
        cells = sum((b + 1) * (c + 2) for b, c in zip([0, *self._bounds], self.caps, strict=False))
        return cells <= limits.memory // 100 and self._least <= limits.memory

    @property
    def _least(self) -> int:
        """A quick lower bound on the count."""
        *others, largest = sorted(self.caps)
        pairs = max(largest, largest * max(others, default=0) // 2)
        if not self._are_partitions:
            return pairs
        tuples = math.comb(largest + self.length, self.length)
        return max(pairs, tuples // math.factorial(self.length))

    @cached_property
    def count(self) -> int:
        return int(min(self._before[0][0, -1], 1e300)) if self.is_counted else self._least

    @cached_property
    def _before(self) -> list[np.ndarray]:
        """For each place, by sum so far and entry: the ways to finish with a smaller entry."""
        tables: list[np.ndarray] = []
        for k in range(self.length - 1, -1, -1):
            entries = np.arange(self.caps[k] + 1)
            sums = (
                np.arange(self._bounds[k - 1] + 1 if k else 1)[:, None] + self._steps[k] * entries
            )
            ways = (sums <= self._bounds[k]).astype(float)
            if tables:
                last = tables[-1].shape[1] - 1
                column = np.minimum(entries + 1, last) if self._are_partitions else last
                ways *= tables[-1][np.minimum(sums, self._bounds[k]), column]
            table = np.zeros((len(ways), entries.size + 1))
            np.minimum(ways.cumsum(axis=1), 1e300, out=table[:, 1:])
            tables.append(table)
        return tables[::-1]

    @property
    def parts(self) -> list[slice]:
        """The numbers of the members, in ranges that are worked on at a time."""
        return [slice(k, min(k + _PART, self.count)) for k in range(0, self.count, _PART)]

    @cached_property
    def members(self) -> np.ndarray:
        """The tuples, as columns."""
        kind = np.int16 if max(self.caps) + self.length < 1 << 15 else np.int32
        members = np.empty((self.length, self.count), kind)

        def fill(part: slice) -> None:
            # Each prefix is extended in all ways that still meet this range of numbers.
            sums, firsts = np.zeros((2, 1), np.int64)
            last = np.array(self.caps[:1])
            for k, step in enumerate(self._steps):
                cap = last if self._are_partitions else self.caps[k]
                choices = np.minimum(cap, (self._bounds[k] - sums) // step) + 1
                ends, sums = choices.cumsum(), sums.repeat(choices)
                last = np.arange(ends[-1]) - (ends - choices).repeat(choices)
                firsts = firsts.repeat(choices) + self._shares(k, sums, last)
                low, high = np.searchsorted(firsts, [part.start + 1, part.stop]) - [1, 0]
                firsts, last = firsts[low:high], last[low:high]
                sums = sums[low:high] + step * last
                starts = np.append(np.maximum(firsts, part.start), part.stop)
                members[k, part] = last.astype(kind).repeat(np.diff(starts))

        in_parallel(fill, self.parts)
        return members

    @cached_property
    def _tables(self) -> list[np.ndarray]:
        return [np.minimum(table, self.count).astype(np.int32) for table in self._before]

    def _shares(self, k: int, sums: np.ndarray, entries: np.ndarray) -> np.ndarray:
        table = self._tables[k]
        return table.take(sums * table.shape[1] + entries, mode="clip")

    def positions(self, columns: np.ndarray) -> np.ndarray:
        positions, sums = np.zeros((2, columns.shape[1]), dtype=np.int32)
        for k, row in enumerate(columns):
            positions += self._shares(k, sums, row)
            sums += self._steps[k] * row.astype(np.int32)
        return positions

    def edges(self, part: slice) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Yield each place, the members of a part that can be lowered there, and the results."""
        members = self.members[:, part]
        sums = sum(
            step * row.astype(np.int32) for step, row in zip(self._steps, members, strict=True)
        )
        # How the later places would move a member if the sum before them fell by one step.
        later = np.zeros(members.shape[1], dtype=np.int32)
        step, *others = {s for s, cap in zip(self._steps, self.caps, strict=True) if cap} or {1}
        for k in range(self.length - 1, -1, -1):
            row = members[k]
            floor = members[k + 1] if self._are_partitions and k + 1 < self.length else 0
            chosen = np.flatnonzero(row > floor)
            upper = chosen.astype(np.int32) + part.start
            if others:
                lowered = members[:, chosen]
                lowered[k] -= 1
                yield k, upper, self.positions(lowered)
                continue
            sums = sums - step * row.astype(np.int32)
            share = self._shares(k, sums, row)
            yield k, upper, upper + (later + self._shares(k, sums, row - 1) - share)[chosen]
            later += self._shares(k, sums - step, row) - share

    def edges_by_level(self, skew: bool, height: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """
        Return all edges of partitions by the kernel, for each level below ``height``.

        The level is the part that is lowered, and if ``skew`` a staircase is added to the parts.
        """
        kernel, members, parts = _compiled.kernel, self.members, self.parts
        shares = np.zeros((self.length, *np.max([x.shape for x in self._tables], axis=0)), np.int32)
        for padded, table in zip(shares, self._tables, strict=True):
            padded[: len(table), : table.shape[1]] = table
        counts, numbers = np.zeros((len(parts), height), np.int64), range(len(parts))
        in_parallel(lambda k: kernel.count_edges(members[:, parts[k]], skew, counts[k]), numbers)
        places = (counts.T.cumsum().reshape(height, -1).T - counts).copy()
        ends = [*places[0].tolist(), int(counts.sum())]
        upper, lower = np.empty((2, ends[-1]), np.int32)

        def fill(k: int) -> None:
            own = members[:, parts[k]]
            kernel.list_edges(own, skew, parts[k].start, shares, places[k], upper, lower)

        in_parallel(fill, numbers)
        return [(upper[a:b], lower[a:b]) for a, b in pairwise(ends)]
