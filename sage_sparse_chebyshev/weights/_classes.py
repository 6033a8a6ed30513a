r"""
The conjugacy classes of a symmetric group, in an order that suits recursion

The partitions of a size come by their largest part `k`. Without it, such a block
lists the partitions of a smaller size with parts up to `k`, which come first there.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate
from random import Random

import numpy as np

from .._limits import require_memory
from ..errors import LimitError

#: Beyond this size the classes could never be listed.
LARGEST_SIZE = 120


def _counted() -> list[list[int]]:
    counts = [[1] * (LARGEST_SIZE + 1)]
    for size in range(1, LARGEST_SIZE + 1):
        row = [0, *accumulate(counts[size - k][k] for k in range(1, size + 1))]
        counts.append(row + row[-1:] * (LARGEST_SIZE - size))
    return counts


#: The number of partitions, by their size and a bound on their parts.
COUNTS = _counted()


def class_count(size: int) -> int:
    return COUNTS[size][size]


def blocks(size: int, longest: int) -> Iterator[tuple[int, int, int]]:
    """Yield each largest part up to ``longest``, where its block starts, and its length."""
    for k in range(1, min(size, longest) + 1):
        yield k, COUNTS[size][k - 1], COUNTS[size - k][k]


@lru_cache(maxsize=1)
def part_keys() -> list[int]:
    """Return a number for each part, such that their sums tell partitions apart."""
    random = Random(0)
    return [random.getrandbits(54) for _ in range(LARGEST_SIZE + 1)]


class Classes:
    r"""
    Arrays over the partitions of one size.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._classes import classes
        sage: classes(int(4)).centralizers.tolist()
        [24, 4, 8, 3, 4]
    """

    def __init__(self, size: int) -> None:
        self.size, self.count = size, class_count(size)
        none = np.zeros(1, dtype=np.int64)
        #: For each lower size, and the partitions that are needed of it: where each lies without
        #: its largest part, that part, and how often it occurs.
        self._steps: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = [(none, none, none)]
        counts = np.array([row[: size + 1] for row in COUNTS[: size + 1]])
        sizes = np.arange(size + 1)
        widths = counts[sizes, np.where(sizes < size, size - sizes, size)]
        self._starts = starts = np.concatenate([[0], widths.cumsum()])
        largest, repeats = np.zeros((2, starts[-1]), dtype=np.int64)
        for m in range(1, size + 1):
            parts = sizes[1 : min(m, size - m or size) + 1]
            lengths, here = counts[m - parts, parts], slice(starts[m], starts[m + 1])
            shifts = (starts[m - parts] - counts[m, parts - 1]).repeat(lengths)
            shorter, largest[here] = np.arange(widths[m]) + shifts, parts.repeat(lengths)
            repeats[here] = 1 + repeats[shorter] * (largest[shorter] == largest[here])
            self._steps.append((shorter, largest[here], repeats[here]))

    def keys(self, factor: int = 1) -> np.ndarray:
        """Return the sums of the keys of the parts, after these are multiplied by ``factor``."""
        keys = np.array(part_keys()[::factor])
        return self._over_parts(np.add, np.int64, lambda part, _: keys[part])

    def _over_parts(self, join: np.ufunc, kind: type, of_part: _OfPart) -> np.ndarray:
        values = np.full(self._starts[-1], join.identity, dtype=kind)
        for m, (shorter, part, repeats) in enumerate(self._steps[1:], 1):
            values[self._starts[m] : self._starts[m + 1]] = join(
                values[shorter], of_part(part, repeats)
            )
        return values[self._starts[-2] :].copy()

    @cached_property
    def centralizers(self) -> np.ndarray:
        return self._over_parts(np.multiply, object, np.multiply)

    @cached_property
    def centralizer_bits(self) -> np.ndarray:
        return self._over_parts(np.add, float, lambda part, repeats: np.log2(part * repeats))

    @cached_property
    def sizes(self) -> np.ndarray:
        """The number of permutations in each class."""
        return math.factorial(self.size) // self.centralizers

    @cached_property
    def _by_key(self) -> tuple[np.ndarray, np.ndarray]:
        order = (keys := self.keys()).argsort()
        if not np.diff(keys[order]).all():
            raise LimitError(f"the partitions of {self.size} are too many to tell apart")
        return keys[order], order

    def positions(self, keys: np.ndarray) -> np.ndarray:
        ordered, order = self._by_key
        return order[ordered.searchsorted(keys)]


_OfPart = Callable[[np.ndarray, np.ndarray], np.ndarray]
_small_classes = lru_cache(maxsize=64)(Classes)


def classes(size: int) -> Classes:
    """Return those of a size, if they fit; only small ones are kept."""
    if size <= 40:
        return _small_classes(size)
    require_memory(400 * class_count(size), f"the partitions of {size}", "lower the degree")
    return Classes(size)
