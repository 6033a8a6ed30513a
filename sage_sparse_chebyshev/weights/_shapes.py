r"""
The partitions inside a hull, numbered, and their border strips
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise

import numpy as np

from .._costs import Budget, prices
from ..arithmetic import _compiled
from ..arithmetic._threads import in_parallel
from ._chains import Shape

#: The length and sign of each border strip of a partition, and what it leaves.
Strips = list[tuple[int, int, Shape]]
#: About so many entries are moved in one thread's task, which takes about a millisecond.
_ENTRIES_AT_ONCE = 1 << 21
#: The border strips of partitions up to this size are kept.
_LARGEST_KEPT = 20


def border_strips(shape: Shape) -> Strips:
    """List the border strips of a partition. The result may be shared: do not change it."""
    return (_kept_strips if sum(shape) <= _LARGEST_KEPT else _strips)(shape)


def _strips(shape: Shape) -> Strips:
    strips = []
    for top, part in enumerate(shape):
        for bottom in range(top, len(shape)):
            below = shape[bottom + 1] if bottom + 1 < len(shape) else 0
            for left in range(shape[bottom] - 1, below - 1, -1):
                slid = (row - 1 for row in shape[top + 1 : bottom + 1])
                rest = tuple(filter(None, (*shape[:top], *slid, left, *shape[bottom + 1 :])))
                strips.append((part - left + bottom - top, (-1) ** (bottom - top), rest))
    return strips


_kept_strips = lru_cache(maxsize=1024)(_strips)


def shapes_within(
    shape: Shape, each: float, work: Budget, is_done: Callable[[Shape], bool] = lambda _: False
) -> list[dict[Shape, Strips]]:
    """Return by their size the shapes inside one, expecting ``each`` steps for a strip."""
    corners = [a - b + 1 for a, b in zip(shape, (*shape[1:], 0), strict=True)]
    work.expect(min(math.prod(corners) * sum(shape) // 2, 1e100) * each)
    layers: list[dict[Shape, Strips]] = [{} for _ in range(sum(shape) + 1)]
    pending, count = [shape], 0
    while pending:
        inner = pending.pop()
        if inner not in layers[sum(inner)]:
            strips = layers[sum(inner)][inner] = border_strips(inner)
            pending += [rest for _, _, rest in strips]
            count += len(strips) * (not is_done(inner))
            work.expect(count * each)
    return layers


class Shapes:
    r"""
    The partitions inside ``hull`` with up to ``largest`` boxes, those of one size in rising order.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._shapes import Shapes
        sage: shapes = Shapes([3, 2, 2], int(7))
        sage: shapes.counts, shapes.parts(4, shapes.numbers(4)).tolist()
        ([1, 1, 2, 3, 3, 3, 2, 1], [[2, 1, 1], [2, 2, 0], [3, 1, 0]])
    """

    def __init__(self, hull: Sequence[int], largest: int) -> None:
        hull = [min(part, largest // row) for row, part in enumerate(hull[:largest], 1)] or [0]
        self.rows = len(hull)
        #: The ways to fill the rows from one on with so many boxes, and less than a part in it.
        self._before = before = np.zeros((self.rows, largest + 1, hull[0] + 2), dtype=np.int64)
        if kernel := _compiled.kernel:
            kernel.count_shapes(np.array(hull, dtype=np.int64), before)
        else:
            below = np.zeros_like(before[0])
            below[0] = 1
            for row in reversed(range(self.rows)):
                for part in range(hull[row] + 1):
                    before[row, part:, part + 1] = below[: largest + 1 - part, part + 1]
                below = np.cumsum(before[row], axis=1, out=before[row])
        self.compiled = kernel and kernel.NumberedShapes(before)
        #: How many there are of each size.
        self.counts: list[int] = before[0, :, -1].tolist()

    def numbers(self, size: int) -> np.ndarray:
        return np.arange(self.counts[size], dtype=np.int64)

    def parts(self, size: int, numbers: np.ndarray) -> np.ndarray:
        """Return the numbered partitions as rows."""
        parts = np.zeros((len(numbers), self.rows), dtype=np.int64)
        if self.compiled:
            self.compiled.parts(size, numbers, parts)
            return parts
        boxes = np.full(len(numbers), size)
        for row, before in enumerate(self._before):
            parts[:, row] = (before[boxes] <= numbers[:, None]).sum(axis=1) - 1
            numbers, boxes = numbers - before[boxes, parts[:, row]], boxes - parts[:, row]
        return parts

    def steps(self, size: int, columns: float, longest: int | None = None) -> float:
        """Return what ``add_strips`` takes for all of one size, if it moves so many columns."""
        strip = prices.strip if self.compiled else prices.numpy_strip
        strips = min(size, 5 * (longest or size))
        return prices.strip_call + self.counts[size] * (
            strips * strip + columns * prices.strip_entry
        )

    @cached_property
    def _number_of(self) -> dict[Shape, int]:
        return {
            tuple(filter(None, parts)): number
            for size in range(len(self.counts))
            for number, parts in enumerate(self.parts(size, self.numbers(size)).tolist())
        }

    def add_strips(
        self, size: int, numbers: np.ndarray, store: Store, moves: np.ndarray, target: np.ndarray
    ) -> None:
        """
        Make a row of ``target`` for each numbered partition, from the rows of smaller ones.

        Each border strip adds, with its sign, some columns of what it leaves. A row of ``moves``
        has a length of strips, where their columns are taken, where they are put, and how many.
        """
        if self.compiled:
            arrays = store.entries, store.starts, store.widths
            total = len(numbers) * size * (16 + target.shape[1])
            count = min(len(numbers), 1 + total // _ENTRIES_AT_ONCE)

            def add(k: int) -> None:
                part = slice(len(numbers) * k // count, len(numbers) * (k + 1) // count)
                # Each walks through the partitions in buffers of its own.
                own = _compiled.kernel.NumberedShapes(self._before) if k else self.compiled
                own.add_strips(size, numbers[part], *arrays, moves, target[part], store.prime)

            in_parallel(add, range(count))
            return
        target[:], by_length = 0, defaultdict(list)
        for k, *move in moves.tolist():
            by_length[k].append(move)
        for row, parts in zip(target, self.parts(size, numbers).tolist(), strict=True):
            for k, sign, rest in border_strips(tuple(filter(None, parts))):
                for taken, put, count in by_length[k]:
                    source = store[size - k][self._number_of[rest], taken : taken + count]
                    row[put : put + count] = (row[put : put + count] + sign * source) % store.prime


class Store:
    """For each size, a row of so many residues for each partition."""

    def __init__(self, shapes: Shapes, widths: Sequence[int], prime: int) -> None:
        self.prime, self.widths = prime, np.array(widths, dtype=np.int64)
        sides = list(zip(shapes.counts, widths, strict=False))
        starts = [0, *accumulate(map(math.prod, sides))]
        self.starts, self.entries = np.array(starts), np.empty(starts[-1] + 1, dtype=np.int64)
        self._rows = [
            self.entries[start:end].reshape(shape)
            for (start, end), shape in zip(pairwise(starts), sides, strict=True)
        ]

    def __getitem__(self, size: int) -> np.ndarray:
        return self._rows[size]


class ColumnProducts:
    """Adds up the products of two arrays of residues down each column, each residue as if short."""

    def __init__(self, width: int, prime: int) -> None:
        self._prime = prime
        self._totals = (
            np.zeros((width, 3), np.uint64) if _compiled.kernel else np.zeros(width, object)
        )

    def add(self, left: np.ndarray, right: np.ndarray) -> None:
        if kernel := _compiled.kernel:
            kernel.add_products_of_columns(left, right, self._totals, self._prime)
        else:
            a, b = (np.where(x > self._prime // 2, x - self._prime, x) for x in (left, right))
            self._totals += (a.astype(object) * b).sum(axis=0)

    def totals(self) -> np.ndarray:
        if self._totals.ndim == 1:
            return self._totals
        data = self._totals.astype("<u8").tobytes()
        words = (data[k : k + 24] for k in range(0, len(data), 24))
        return np.array([int.from_bytes(x, "little", signed=True) for x in words], dtype=object)
