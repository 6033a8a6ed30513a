r"""
Between power sums and Schur functions, by the Murnaghan--Nakayama rule

Multiplying by a power sum adds border strips. That is done for all classes with the same largest
part at once, modulo primes. Partitions only grow, so those outside a hull can be left out.
"""

from __future__ import annotations

import math
from functools import lru_cache, partial

import numpy as np

from .._costs import UNLIMITED, Budget, prices
from .._limits import require_memory
from ..arithmetic._primes import from_residues, prime_count
from ._chains import Shape, conjugate
from ._classes import COUNTS, Classes, blocks, class_count
from ._shapes import ColumnProducts, Shapes, Store

#: The rows that are multiplied together at a time hold about so many residues.
_CHUNK = 1 << 17


@lru_cache(maxsize=256)
def _table_moves(size: int, longest: int) -> np.ndarray:
    """Say how the classes of a size, with parts up to ``longest``, come from smaller ones."""
    return np.array([(0, 0, 0), *((0, *block) for _, *block in blocks(size, longest))])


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


class SchurTransform:
    r"""
    From power sums of one size to Schur functions, by Horner's rule, for ``count`` functions.

    At the partitions of a size lie the coefficients of the power sums that are still to come. Only
    the first ``live`` classes occur.

    TESTS::

        sage: import numpy as np
        sage: from sage_sparse_chebyshev.weights._power_sums import SchurTransform, Shapes
        sage: transform = SchurTransform(Shapes([3, 3], int(3)), int(3), int(1), int(1))
        sage: transform(np.array([[1]], dtype=object), 10).tolist()
        [[2], [1]]
    """

    def __init__(self, shapes: Shapes, size: int, live: int, count: int) -> None:
        self._shapes, self._size, self._count = shapes, size, count
        counts, widths = COUNTS, [live]
        self._moves: list[list[tuple[int, int, int]]] = []
        self._steps = 0.0
        for m in range(1, size + 1):
            moves, block = [(0, 0, 0)], counts[size - m]
            for k in range(1, m + 1):
                start = counts[size - m + k][k - 1]
                moves.append((start, 0, max(min(widths[m - k] - start, block[k]), 0)))
            self._moves.append(moves)
            widths.append(max(width for _, _, width in moves))
            # A partition has about one strip of each short length.
            moved = sum(width for _, _, width in moves) / 2 + widths[-1]
            longest = max((k for k, move in enumerate(moves) if move[2]), default=1)
            self._steps += shapes.steps(m, count * moved, longest)
        self._widths = widths
        self.bytes = 8 * count * sum(map(math.prod, zip(widths, shapes.counts, strict=False)))

    def steps(self, bits: float) -> float:
        return prime_count(bits) * self._steps

    def __call__(
        self, numerators: np.ndarray, bits: float, divisor: int = 1, work: Budget = UNLIMITED
    ) -> np.ndarray:
        """Take a row for each class, and return one for each partition: integers of these bits."""
        require_memory(self.bytes, f"the characters of S_{self._size}", "lower the degree")
        return from_residues(partial(self._modulo, numerators, divisor, work), bits, divisor)

    def _modulo(self, numerators: np.ndarray, divisor: int, work: Budget, prime: int) -> np.ndarray:
        shapes, count = self._shapes, self._count
        store = Store(shapes, [count * width for width in self._widths], prime)
        work.spend(self._steps)
        store[0][0] = (numerators[: self._widths[0]] * pow(divisor, -1, prime) % prime).ravel()
        for m, moves in enumerate(self._moves, 1):
            if self._widths[m]:
                shapes.add_strips(m, shapes.numbers(m), store, count * np.array(moves), store[m])
        return store[self._size].copy()
