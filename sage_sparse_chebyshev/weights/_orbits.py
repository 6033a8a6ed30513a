r"""
Orbits and folding on arrays of weights, by simple reflections
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._limits import require_memory
from ..arithmetic import _compiled
from ._root_datum import RootDatum, Weight, as_columns, dot

#: On longer arrays NumPy's vectors are quicker than the kernel's plain loop.
_FEW_WORDS = 4096


def orbits(datum: RootDatum, dominant: Sequence[Weight]) -> tuple[np.ndarray, np.ndarray]:
    r"""
    Return the orbits as columns, and for each column the position of its dominant weight.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._orbits import orbits
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: orbits(standard_datum("A", 2), [(1, 0)])[0].T.tolist()
        [[1, 0], [-1, 1], [0, -1]]
    """
    if len(dominant) == 1 and datum.orbit_size(dominant[0]) * datum.rank <= 1 << 18:
        return _small_orbit(datum, dominant[0])
    return _walk_orbits(datum, dominant)


@lru_cache(maxsize=128)
def _small_orbit(datum: RootDatum, dominant: Weight) -> tuple[np.ndarray, np.ndarray]:
    columns, owner = _walk_orbits(datum, [dominant])
    columns.flags.writeable = owner.flags.writeable = False
    return columns, owner


def _walk_orbits(datum: RootDatum, dominant: Sequence[Weight]) -> tuple[np.ndarray, np.ndarray]:
    """
    Grow the orbits along a chain of parabolic subgroups, a whole coset at a time.

    The cosets of each group in the next are the orbit of the new node's
    fundamental weight. A reflection is applied only to the weights that it
    lowers, so that each is reached by its shortest element alone, hence once.
    """
    columns = as_columns(dominant, datum.rank, datum.coordinate_bound(dominant))
    count = sum(map(datum.orbit_size, dominant))
    entry_size = 50 if columns.dtype == object else columns.itemsize
    require_memory(2 * count * (datum.rank * entry_size + 4), f"listing {count} weights")
    owner = np.arange(len(dominant), dtype=np.int32)
    for size, node in enumerate(datum.parabolic_chain, 1):
        nodes, start = datum.parabolic_chain[:size], datum.fundamental_weights[node]
        cosets, seen = [(start, columns, owner)], {start}
        for coset, block, block_owner in cosets:
            for i in nodes:
                if coset[i] > 0 and (lower := datum.reflect(coset, i)) not in seen:
                    seen.add(lower)
                    (moved,) = block[i].nonzero()
                    if moved.size:
                        image = block.take(moved, axis=1)
                        _reflect(image, i, datum.neighbours[i], image[i].copy())
                        cosets.append((lower, image, block_owner.take(moved)))
        _, blocks, owners = zip(*cosets, strict=True)
        columns, owner = np.concatenate(blocks, axis=1), np.concatenate(owners)
    return columns, owner


def require_listing(datum: RootDatum, count: int) -> None:
    """Refuse so many weights if they would not fit even in the narrowest arrays."""
    require_memory(4 * count * datum.rank, f"listing {count} weights")


def orbit_sizes(datum: RootDatum, dominant: np.ndarray) -> np.ndarray:
    """Return the size of the orbit of each column."""
    masks, positions = np.unique(node_masks(datum, dominant == 0), return_inverse=True)
    sizes = [datum.order // datum.parabolic_order(mask) for mask in masks.tolist()]
    return narrowed(np.array(sizes, dtype=object))[positions]


def orbit_total(datum: RootDatum, dominant: np.ndarray) -> int:
    """Count the weights in the orbits of these columns."""
    if dominant.shape[1] < 16:
        return sum(map(datum.orbit_size, dominant.T.tolist()))
    walls = node_masks(datum, dominant == 0)
    if datum.rank <= 12:
        (masks,) = (counts := np.bincount(walls)).nonzero()
        counts = counts[masks]
    else:
        masks, counts = np.unique(walls, return_counts=True)
    return dot([datum.order // datum.parabolic_order(x) for x in masks.tolist()], counts.tolist())


def node_masks(datum: RootDatum, flags: np.ndarray) -> np.ndarray:
    """Pack one flag for each node into the bits of an integer."""
    bits = [(i in datum.nodes) << i for i in range(datum.rank)]
    return np.array(bits, dtype=np.int64 if datum.rank < 62 else object) @ flags


def reach(datum: RootDatum, dominant: np.ndarray) -> int:
    """Bound the absolute value of every coordinate in the orbits of these columns."""
    kernel = _compiled.kernel
    fits = kernel and datum.rank <= kernel.LARGEST_RANK and dominant.dtype == np.int64
    if fits and (bound := kernel.largest_pairing(dominant, datum.highest_coroot)) is not None:
        return bound
    sizes = abs(dominant.astype(object) if largest_size(dominant) >> 40 else dominant)
    return largest_size((np.array(datum.highest_coroot, dtype=np.int64) @ sizes)[None])


def largest_size(rows: np.ndarray) -> int:
    """Return the largest absolute value in a matrix of integers."""
    if _compiled.kernel and rows.size < _FEW_WORDS and rows.dtype == np.int64:
        return _compiled.kernel.largest_size(rows)
    return max(int(rows.max(initial=0)), -int(rows.min(initial=0)))


def narrowed(array: np.ndarray) -> np.ndarray:
    """Return an array of integers in 64 bits, if they fit with room to spare."""
    if array.dtype == object and abs(array).max(initial=0) >> 62:
        return array
    return array.astype(np.int64)


def _reflect(
    columns: np.ndarray, node: int, neighbours: list[tuple[int, int]], amount: np.ndarray
) -> None:
    """Subtract ``amount`` times a simple root, in place."""
    columns[node] -= amount + amount
    for j, c in neighbours:
        columns[j] += amount if c == 1 else c * amount


def fold_columns(
    datum: RootDatum, columns: np.ndarray, skew: bool = False
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """
    Reflect weights into the dominant chamber, overwriting ``columns``.

    Return the dominant weights in no particular order, the column that each
    came from, and whether it took an odd number of reflections. With ``skew``,
    weights on a wall are dropped; without it, the parities are not kept.
    """
    source = np.arange(columns.shape[1])
    odd = np.zeros(source.size, dtype=bool)
    finished = []
    while True:
        moving = np.zeros(source.size, dtype=bool)
        alive = np.ones(source.size, dtype=bool)
        for i in datum.nodes:
            moving |= columns[i] < 0
            if skew:
                alive &= columns[i] != 0
        moving &= alive
        # Copying costs about one sweep, so wait until it halves the work.
        if 2 * np.count_nonzero(moving) <= source.size:
            done, kept = np.flatnonzero(alive & ~moving), np.flatnonzero(moving)
            finished.append((columns.take(done, axis=1), source[done], odd[done]))
            if not kept.size:
                break
            columns, source, odd = columns.take(kept, axis=1), source[kept], odd[kept]
        for i, neighbours in datum.neighbours.items():
            negative = np.minimum(columns[i], 0)
            if skew:
                odd ^= negative < 0
            _reflect(columns, i, neighbours, negative)
    weights, sources, parities = (np.concatenate(p, axis=-1) for p in zip(*finished, strict=True))
    return weights, sources, parities


def signed_orbit(datum: RootDatum, regular: Weight) -> tuple[np.ndarray, np.ndarray]:
    """Return the orbit of a dominant weight on no wall as columns, and the sign of each."""
    columns = orbits(datum, [regular])[0]
    _, sources, odd = fold_columns(datum, columns.copy(), skew=True)
    return narrowed(columns[:, sources]), 1 - 2 * odd.astype(np.int64)


def distinct_columns(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct columns, and the position of each given column among them."""
    count = columns.shape[1]
    if not count:
        return columns, np.zeros(0, dtype=np.intp)
    lows = columns.min(axis=1).tolist()
    spans = [high - low + 1 for high, low in zip(columns.max(axis=1).tolist(), lows, strict=True)]
    cells = math.prod(spans)
    if cells >= 2**63 and columns.dtype != object:
        ordered = columns.take(order := np.lexsort(columns[::-1]), axis=1)
        is_new = np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])
        positions = np.empty(count, dtype=np.intp)
        positions[order] = is_new.cumsum() - 1
        return ordered.compress(is_new, axis=1), positions
    keys = np.zeros(count, dtype=np.int64 if cells < 2**63 else object)
    for row, low, span in zip(columns, lows, spans, strict=True):
        keys *= span
        keys += (row - low).astype(keys.dtype)
    if cells <= 8 * count:
        present = np.zeros(cells, dtype=bool)
        present[keys] = True
        positions = (np.cumsum(present) - 1)[keys]
    else:
        positions = np.unique(keys, return_inverse=True)[1]
    representatives = np.empty(positions.max() + 1, dtype=np.intp)
    representatives[positions] = np.arange(count)
    return columns.take(representatives, axis=1), positions
