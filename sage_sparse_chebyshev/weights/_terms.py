r"""
Integer combinations of weights, as arrays
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from ._orbits import distinct_columns, fold_columns, largest_size, narrowed, orbit_total, reach
from ._root_datum import RootDatum, Weight, as_weights

Measure = Callable[[RootDatum, np.ndarray], int]


class Terms:
    r"""
    Distinct weights as ``columns``, in any order, and their nonzero coefficients as ``values``.

    Each array holds 64-bit integers or, if those will not do, Python's. Neither is ever changed.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._terms import Terms, linear_combination
        sage: f = Terms.of({(1, 0): 2, (0, 1): 1}, 2)
        sage: linear_combination([(int(2^70), f), (-1, Terms.of({(0, 1): 2^70}, 2))]).to_dict()
        {(1, 0): 2361183241434822606848}
    """

    def __init__(self, columns: np.ndarray, values: np.ndarray) -> None:
        self.columns = columns if columns.dtype == np.int64 else narrowed(columns)
        self.values = values if values.dtype == np.int64 else narrowed(values)
        self._measures: dict[tuple[Measure, RootDatum], int] = {}
        self._largest = 0

    @classmethod
    def of(cls, terms: Mapping[Weight, int], rank: int) -> Terms:
        columns = integer_array([int(x) for weight in terms for x in weight])
        values = integer_array([int(c) for c in terms.values()])
        return cls(columns.reshape(len(terms), rank).T, values)

    def to_dict(self) -> dict[Weight, int]:
        return dict(zip(as_weights(self.columns), self.values.tolist(), strict=True))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: np.ndarray | slice) -> Terms:
        return Terms(self.columns[:, chosen], self.values[chosen])

    @property
    def largest(self) -> int:
        """The largest absolute value of a coefficient, or 1 if there is none."""
        self._largest = self._largest or largest_size(self.values[None]) or 1
        return self._largest

    def measure(self, function: Measure, datum: RootDatum) -> int:
        """Return a function of the group and the weights, such as ``reach``, and keep it."""
        if (size := self._measures.get((function, datum))) is None:
            size = self._measures[function, datum] = function(datum, self.columns)
        return size

    def scaled(self, factor: int) -> Terms:
        """Multiply by an integer other than 0."""
        if factor == 1:
            return self
        multiple = Terms(self.columns, widened(self.values, self.largest * factor) * factor)
        multiple._measures, multiple._largest = self._measures, self.largest * abs(factor)
        return multiple

    def stretched(self, datum: RootDatum, factor: int) -> Terms:
        """Multiply each dominant weight by an integer other than 0, and make it dominant again."""
        bound = self.measure(reach, datum)
        columns = widened(self.columns, 4 * factor * (1 + bound)) * factor
        if factor < 0:
            columns, source, _ = fold_columns(datum, columns)
            return Terms(columns, self.values[source])
        image = Terms(columns, self.values)
        image._measures[reach, datum], image._largest = bound * factor, self._largest
        if (orbit_total, datum) in self._measures:
            image._measures[orbit_total, datum] = self._measures[orbit_total, datum]
        return image

    def shifted(self, weight: Weight) -> Terms:
        shift = integer_array(weight)[:, None]
        bound = max(map(abs, weight), default=0) + largest_size(self.columns)
        return Terms(widened(self.columns, bound) + shift, self.values)

    def leading(self, datum: RootDatum) -> Terms:
        """Return a term that is highest for the semisimple part of the group."""
        if len(self) == 1:
            return self
        heights = _heights(datum)
        columns = widened(self.columns, largest_size(self.columns) * int(heights.sum()))
        place = int((heights @ columns).argmax())
        return self[place : place + 1]

    def highest(self, datum: RootDatum) -> Weight:
        return tuple(self.leading(datum).columns[:, 0].tolist())


@lru_cache(maxsize=64)
def _heights(datum: RootDatum) -> np.ndarray:
    return np.array(datum.positive_coroots, dtype=np.int64).reshape(-1, datum.rank).sum(axis=0)


def integer_array(numbers: Sequence[int]) -> np.ndarray:
    """Return the integers in 64 bits, if they fit with room to spare, and else as objects."""
    is_short = len(numbers) < 64 and not max(map(abs, numbers), default=0) >> 62
    return np.array(numbers, np.int64) if is_short else narrowed(np.array(numbers, dtype=object))


def widened(array: np.ndarray, bound: int) -> np.ndarray:
    """Return the array in a type that holds results up to ``bound``."""
    return array if abs(bound) < 2**62 else array.astype(object)


def columns_from_cover(datum: RootDatum, columns: np.ndarray) -> np.ndarray:
    """Do as ``RootDatum.from_cover`` for each column. The array may be overwritten."""
    for nodes, index in datum.general_linear:
        columns = widened(columns, largest_size(columns) * datum.rank**2)
        rest = columns[index] - np.arange(1, len(nodes) + 1) @ columns[list(nodes)]
        if (rest % (len(nodes) + 1)).any():
            raise ValueError("a weight has a fractional power of a determinant")
        columns[index] = rest // (len(nodes) + 1)
    return columns


def collected(parts: Iterable[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    """Add up the values of equal columns, whose sums must fit their type, and drop zeros."""
    columns, values = (np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True))
    weights, positions = distinct_columns(columns)
    totals = np.zeros(weights.shape[1], dtype=values.dtype)
    np.add.at(totals, positions, values)
    (kept,) = totals.nonzero()
    return weights.take(kept, axis=1), totals[kept]


def linear_combination(parts: Sequence[tuple[int, Terms]]) -> Terms:
    """Add up at least one multiple, by an integer other than 0."""
    if len(parts) == 1:
        return parts[0][1].scaled(parts[0][0])
    bound = sum(abs(c) * f.largest for c, f in parts)
    return Terms(*collected((f.columns, widened(f.values, bound) * c) for c, f in parts))


def outer_product(top: Weight, factors: Sequence[Terms]) -> Terms:
    """Multiply combinations, each of which differs from ``top`` in coordinates of its own."""
    product, *others = factors or [Terms.of({top: 1}, len(top))]
    for factor in others:
        offsets = factor.shifted(tuple(-x for x in top)).columns
        columns = (product.columns[:, :, None] + offsets[:, None, :]).reshape(len(top), -1)
        values = widened(product.values, product.largest * factor.largest)
        product = Terms(columns, np.multiply.outer(values, factor.values).ravel())
    return product
