r"""
Between power sums and Schur functions, by the Murnaghan--Nakayama rule

Multiplying by a power sum adds border strips. That is done for all classes with the same largest
part at once, modulo primes. Partitions only grow, so those outside a hull can be left out.
"""

from __future__ import annotations

import math
from collections import defaultdict
from functools import lru_cache, partial

import numpy as np

from .._costs import UNLIMITED, Budget, prices
from .._limits import require_memory
from ..arithmetic import _words
from ..arithmetic._primes import from_residues, prime_count
from ..arithmetic._threads import in_parallel
from ._chains import Shape, conjugate
from ._classes import COUNTS, Classes, blocks, class_count
from ._shapes import ColumnProducts, Shapes, Store

#: The rows that are multiplied together at a time hold about so many residues.
_CHUNK = 1 << 17
_ONE = np.ones(1, dtype=object)


@lru_cache(maxsize=256)
def _table_moves(size: int, longest: int) -> np.ndarray:
    """Say how the classes of a size, with parts up to ``longest``, come from smaller ones."""
    return np.array([(k, 0, *block) for k, *block in blocks(size, longest)])


class Table:
    r"""
    The products of one function with `p_\rho`, in Schur functions, modulo a prime.

    The function has the coefficients ``start`` at the partitions of ``first``, and `\rho` has up to
    ``depth`` boxes. A row is a partition, and a column a class.
    """

    def __init__(
        self, shapes: Shapes, first: int, start: np.ndarray, depth: int, prime: int
    ) -> None:
        self._shapes, self._first = shapes, first
        self._store = store = Store(shapes, [0] * first + self._widths(depth), prime)
        store[first][:, 0] = start % prime
        for m in range(1, depth):
            moves, size = _table_moves(m, min(m, depth - m)), first + m
            shapes.add_strips(size, shapes.numbers(size), store, moves, store[size])

    @staticmethod
    def _widths(depth: int) -> list[int]:
        # The largest part comes last, so a class is kept only if there is room for another such.
        return [COUNTS[m][depth - m] for m in range(max(depth, 1))]

    @classmethod
    def steps(cls, shapes: Shapes, first: int, depth: int) -> float:
        """Return what it takes to make one, if there is room for it."""
        widths = list(enumerate(cls._widths(depth), first))
        size = sum(shapes.counts[m] * width for m, width in widths)
        require_memory(8 * size, f"the characters of S_{first + depth}", "lower the degree")
        return sum(shapes.steps(m, 2 * width) for m, width in widths)

    def rows(self, boxes: int, numbers: np.ndarray) -> np.ndarray:
        """Return the numbered rows, for all classes with so many boxes."""
        if not boxes:
            return self._store[self._first][numbers, :1]
        rows = np.empty((len(numbers), class_count(boxes)), dtype=np.int64)
        moves = _table_moves(boxes, boxes)
        self._shapes.add_strips(self._first + boxes, numbers, self._store, moves, rows)
        return rows


def _dimension_bits(shape: Shape) -> float:
    """Bound the bits of the number of standard tableaux, which no value of a character exceeds."""
    columns = conjugate(shape)
    hooks = (part - j + columns[j] - i - 1 for i, part in enumerate(shape) for j in range(part))
    return (math.factorial(sum(shape)) // math.prod(hooks)).bit_length()


class Character:
    r"""
    The values of an irreducible character of a symmetric group, which take ``steps``.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._power_sums import Character
        sage: Character((int(3), int(1))).values().tolist()
        [3, 1, -1, 0, -1]
    """

    def __init__(self, shape: Shape) -> None:
        self._size, self._bits = (size := sum(shape)), _dimension_bits(shape)
        self._shapes = Shapes(shape, size)
        primes, count = prime_count(self._bits), class_count(size)
        self.steps = (
            primes * Table.steps(self._shapes, 0, size) + count * primes * prices.class_pair
        )

    def values(self) -> np.ndarray:
        def residues(prime: int) -> np.ndarray:
            table = Table(self._shapes, 0, np.ones(1, dtype=np.int64), self._size, prime)
            return table.rows(self._size, self._shapes.numbers(self._size))[0]

        return from_residues(residues, self._bits)


def pairing(
    left: Table, right: Table, boxes: int, numbers: tuple[np.ndarray, np.ndarray], prime: int
) -> np.ndarray:
    """For each class, add up the products of the numbered rows of two tables, as if exact."""
    width = class_count(boxes)
    totals, step = ColumnProducts(width, prime), max(_CHUNK // width, 16)
    for first in range(0, len(numbers[0]), step):
        rows = left.rows(boxes, numbers[0][first : first + step])
        others = rows if right is left else right.rows(boxes, numbers[1][first : first + step])
        totals.add(rows, others)
    return totals.totals()


def norm_bits(classes: Classes, numerators: np.ndarray) -> float:
    """Bound the bits of every Schur coefficient, for these integers at the power sums."""
    lengths = np.fromiter(map(int.bit_length, numerators.ravel().tolist()), float, numerators.size)
    squares = (
        2 * lengths.reshape(numerators.shape) + classes.centralizer_bits[: len(numerators), None]
    )
    squares[numerators == 0] = 0
    top = squares.max(axis=0)
    return float((top + np.log2(np.exp2(squares - top).sum(axis=0))).max()) / 2 + 0.01


def plethysm_bits(degree: int, size: int, bits: float) -> float:
    """Bound the bits of the norm of a Schur function at `g`, from the size and bits of `g`."""
    # It is induced from a wreath product, which multiplies a norm by at most the root of the index.
    order = math.factorial(size) ** degree * math.factorial(degree)
    return math.log2(math.factorial(size * degree) // order) / 2 + degree * max(bits, 0) + 0.01


def _horner(size: int, live: int) -> tuple[list[int], list[list[tuple[int, int, int]]]]:
    """
    Take the largest parts from the first ``live`` classes of a size, one after another.

    For each number of boxes taken, return how many classes are left, and the blocks that lead
    there: the last part taken, where the block starts, and its length.
    """
    widths = [live]
    levels: list[list[tuple[int, int, int]]] = [[]]
    for m in range(1, size + 1):
        levels.append(
            [
                (k, start, min(widths[m - k] - start, COUNTS[size - m][k]))
                for k in range(1, m + 1)
                if (start := COUNTS[size - m + k][k - 1]) < widths[m - k]
            ]
        )
        widths.append(max(width for _, _, width in levels[-1]))
    return widths, levels


class SchurTransform:
    r"""
    From power sums of one size to Schur functions, by Horner's rule, for ``count`` functions.

    At the partitions of a size lie the coefficients of the power sums that are still to come. Only
    the first ``live`` classes occur.

    A function of some ``degree`` is applied to each such `g`. Its first coefficients at the power
    sums, times the factorial of the degree, are ``outer``. Horner's rule for it multiplies by one
    `p_k[g]` after another, with strips that are `k` times as long. So the classes of the whole
    degree are never listed, and the rows stay short.

    TESTS::

        sage: import numpy as np
        sage: from sage_sparse_chebyshev.weights._power_sums import SchurTransform, Shapes
        sage: transform = SchurTransform(Shapes([3, 3], int(3)), int(3), int(1), int(1))
        sage: transform(np.array([[1]], dtype=object), 10).tolist()
        [[2], [1]]
        sage: ones = np.ones((2, 1), dtype=object)
        sage: transform = SchurTransform(Shapes([4, 4], int(4)), *map(int, (2, 2, 1, 2)), ones)
        sage: transform(ones, 10, int(2)).tolist()
        [[1], [0], [1]]
    """

    def __init__(
        self,
        shapes: Shapes,
        size: int,
        live: int,
        count: int,
        degree: int = 1,
        outer: np.ndarray = _ONE,
    ) -> None:
        self._shapes, self._live, self._count = shapes, live, count
        self._degree, self._outer = degree, outer
        inner_widths, inner_levels = _horner(size, live)
        outer_widths, outer_levels = _horner(degree, len(outer))
        #: Where a product with some `p_k[g]` ends, its sum comes first in the row, and is so wide.
        self._sums = {j * size: width * count for j, width in enumerate(outer_widths)}
        self._widths = widths = [self._sums.get(m, 0) for m in range(size * degree + 1)]
        self._moves: list[list[tuple[int, int, int, int]]] = [[] for _ in widths]
        #: Where such products begin: the columns of the sum that they take, and their own first.
        self._seeds: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for j, level in enumerate(outer_levels):
            for k, start, width in level:
                # This product has columns of its own at every k-th size, until it joins a sum.
                first, width, places = (j - k) * size, width * count, []
                for t in range(size):
                    places.append(widths[first + k * t])
                    widths[first + k * t] += width * inner_widths[t]
                places.append(0)
                self._seeds[first].append((start * count, width, places[0]))
                for t, inner in enumerate(inner_levels):
                    self._moves[first + k * t] += [
                        (k * part, places[t - part] + width * taken, places[t], width * length)
                        for part, taken, length in inner
                    ]
        # A partition has about one strip of each short length.
        self._steps = sum(
            shapes.steps(m, sum(move[3] for move in moves) / 2 + widths[m], max(moves)[0])
            for m, moves in enumerate(self._moves)
            if moves
        )
        stored = sum(map(math.prod, zip(widths, shapes.counts, strict=False)))
        # Multiplying a part of a sum by the coefficients of `g` takes three more arrays.
        multiplied = live * max(shapes.counts[m] * self._sums[m] for m in self._seeds)
        self.bytes = 8 * (stored + 3 * min(multiplied, 64 * _CHUNK))

    def steps(self, bits: float) -> float:
        return prime_count(bits) * self._steps

    def __call__(
        self, numerators: np.ndarray, bits: float, divisor: int = 1, work: Budget = UNLIMITED
    ) -> np.ndarray:
        """Take a row for each class, and return one for each partition: integers of these bits."""
        size = len(self._widths) - 1
        require_memory(self.bytes, f"the characters of S_{size}", "lower the degree")
        return from_residues(partial(self._modulo, numerators, divisor, work), bits, divisor)

    def _modulo(self, numerators: np.ndarray, divisor: int, work: Budget, prime: int) -> np.ndarray:
        shapes, live, count = self._shapes, self._live, self._count
        store = Store(shapes, self._widths, prime)
        work.spend(self._steps)
        inner = (numerators[:live] * pow(divisor, -1, prime) % prime).astype(np.int64)
        outer = self._outer * pow(math.factorial(self._degree), -1, prime) % prime
        store[0][0, : self._sums[0]] = outer.repeat(count)
        for m, moves in enumerate(self._moves):
            rows = store[m]
            if moves:
                shapes.add_strips(m, shapes.numbers(m), store, np.array(moves), rows)
            if m in self._seeds:
                step = 1 + _CHUNK // (live * self._sums[m])
                parts = (rows[k : k + step] for k in range(0, len(rows), step))
                in_parallel(partial(self._sow, m, inner, prime), parts)
        return rows.copy()

    def _sow(self, size: int, inner: np.ndarray, prime: int, rows: np.ndarray) -> None:
        """Begin the products at some partitions of a size: multiply their sums by those of `g`."""
        live = self._live
        sums = rows[:, : self._sums[size]].reshape(len(rows), 1, -1, self._count)
        products = _words.multiply(sums, inner[:, None], prime).reshape(len(rows), live, -1)
        for start, width, place in self._seeds[size]:
            block = products[:, :, start : start + width]
            rows[:, place : place + live * width] = block.reshape(len(rows), -1)
