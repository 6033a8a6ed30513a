r"""
Means of products of power sums over `SU(n)`, with series for coefficients

The Schur functions with at most `n` rows are orthonormal, up to full columns. So the mean of
`p_\rho F \cdot \overline{p_\rho G}` pairs the Schur coefficients of `p_\rho F` and of `p_\rho G`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._costs import Budget, prices
from .._limits import require_memory
from ..arithmetic._primes import WORD_BITS, from_residues, prime_below, prime_count
from ._classes import blocks, class_count, classes
from ._power_sums import SchurTransform, Table, norm_bits, pairing
from ._products import Combination
from ._root_datum import Weight, add
from ._shapes import Shapes

#: For each monomial in the other variables, the first exponent of `t`, and from there on a row of
#: coefficients by the classes.
ClassSeries = dict[Weight, tuple[int, np.ndarray]]


def class_products(
    factors: Mapping[int, Mapping[int, Combination]],
    one: Weight,
    orders: Sequence[int],
    work: Budget,
) -> list[ClassSeries]:
    """For each class, multiply the series of its parts, below the order for its size."""
    levels: list[ClassSeries] = [{one: (0, np.ones((1, 1), dtype=np.int64))}]
    terms = {k: [(n, w, c) for n in sorted(f) for w, c in f[n].items()] for k, f in factors.items()}
    norms = {
        k: sum(min(abs(c), 2**62) if type(c) is int else 2**62 for *_, c in f)
        for k, f in terms.items()
    }
    tops, entries = [1.0], 0
    for size, order in enumerate(orders[1:], 1):
        sources: dict[Weight, list[Any]] = defaultdict(list)
        for k, start, length in blocks(size, size):
            for monomial, (low, rows) in levels[size - k].items():
                for n, other, c in terms.get(k, ()):
                    if low + n >= order:
                        break
                    block = rows[: order - low - n, :length]
                    sources[add(monomial, other)].append((low + n, start, block, c))
                    work.spend(5 * prices.python_term + block.size * prices.class_pair / 4)
        bound = max((tops[size - k] * norm for k, norm in norms.items() if k <= size), default=1)
        # The monomials of the lowest order only grow in number with the size.
        lows = [min(part[0] for part in parts) for parts in sources.values()]
        least = lows.count(min(lows, default=0)) * class_count(len(orders) - 1)
        require_memory(60 * least, "this series", "lower the order")
        work.expect(4 * least * prices.class_pair)
        levels.append(level := {})
        for monomial, parts in sources.items():
            low, high = (
                min(part[0] for part in parts),
                max(n + len(block) for n, _, block, _ in parts),
            )
            entries += (high - low) * class_count(size)
            require_memory(20 * entries, "this series", "lower the order")
            rows = np.zeros((high - low, class_count(size)), np.int64 if bound < 2**62 else object)
            for n, start, block, c in parts:
                block = block.astype(rows.dtype, copy=False)
                rows[n - low : n - low + len(block), start : start + block.shape[1]] += c * block
            level[monomial] = low, rows
        tops.append(
            max([1, *(int(abs(rows).max()) for _, rows in level.values())])
            if bound < 2**62
            else math.inf
        )
    return levels


def class_terms(level: ClassSeries) -> dict[Weight, np.ndarray]:
    """Return the rows that are not zero, by monomials whose first exponent is that of `t`."""
    return {
        (n, *monomial): row
        for monomial, (low, rows) in level.items()
        for n, row in enumerate(rows, low)
        if row.any()
    }


class Start(NamedTuple):
    """A symmetric function of one ``size``, with its monomial, in Schur functions."""

    monomial: Weight
    size: int
    numerators: np.ndarray
    denominator: int
    #: Bounds the norm of the numerators.
    bits: float


def in_schur_functions(shapes: Shapes, levels: list[ClassSeries], work: Budget) -> list[Start]:
    r"""Return the sums of `p_\rho/z_\rho` with these coefficients."""
    starts = []
    for size, level in enumerate(map(class_terms, levels)):
        if level:
            own = classes(size)
            numbers = np.array(list(level.values())).astype(object).T * own.sizes[:, None]
            common = math.lcm(*(c.denominator for f in level.values() for c in f.tolist()))
            numerators = np.frompyfunc(int, 1, 1)(numbers * common)
            bits, transform = (
                norm_bits(own, numerators),
                SchurTransform(shapes, size, own.count, len(level)),
            )
            work.expect(transform.steps(bits))
            work.spend(4 * numerators.size * prices.class_pair)
            for monomial, column in zip(
                level, transform(numerators, bits, work=work).T, strict=True
            ):
                if column.any():
                    divisor = math.gcd(whole := common * math.factorial(size), *column.tolist())
                    reduced = column.astype(object) // divisor
                    norm = int(reduced @ reduced).bit_length() / 2
                    starts.append(Start(monomial, size, reduced, whole // divisor, norm))
    return starts


class Pairing:
    """The means for two functions, and every class with up to ``depth`` boxes."""

    def __init__(self, shapes: Shapes, rows: int, left: Start, right: Start, depth: int) -> None:
        # A mean of symmetric functions is real, so the larger may come first.
        self._sides = sorted((left, right), key=lambda start: -start.size)
        self._shapes, self._rows, self._depth = shapes, rows, depth
        self._is_square = left.size == right.size and np.array_equal(
            left.numerators, right.numerators
        )
        # A power sum stretches the norm by at most the root of this many times.
        self._bits = [
            start.bits
            + math.log2(min(math.factorial(top := start.size + depth), max(top, 1) ** depth)) / 2
            for start in self._sides
        ]
        #: Whether every partition counts as its conjugate does, apart from the bound on its rows.
        self._is_mirrored = not left.size and not right.size and shapes.rows > rows
        self._is_short = max(self._bits) < WORD_BITS - 2
        each = 0.0
        for start in self._sides[: 2 - self._is_square]:
            each += Table.steps(shapes, start.size, depth)
            each += sum(shapes.steps(start.size + m, 4 * class_count(m)) for m in range(depth + 1))
        each += sum(class_count(m) for m in range(depth + 1)) * prices.class_term / 2
        each /= 4 if self._is_mirrored else 1
        self.steps = each * (1 if self._is_short else prime_count(sum(self._bits)))

    def means(self) -> list[np.ndarray]:
        """Return for each size an integer for each class, which is over both denominators."""
        if self._is_short:
            found = self._totals(prime_below(1 << WORD_BITS))
        else:
            found = from_residues(lambda prime: self._totals(prime) % prime, sum(self._bits))
        return np.split(found, np.cumsum([class_count(m) for m in range(self._depth)]))

    def _totals(self, prime: int) -> np.ndarray:
        shapes, (large, small) = self._shapes, self._sides
        left = Table(shapes, large.size, large.numerators, self._depth, prime)
        right = (
            left
            if self._is_square
            else Table(shapes, small.size, small.numerators, self._depth, prime)
        )
        totals = []
        for m in range(self._depth + 1):
            if self._is_mirrored:
                totals.append(self._by_conjugates(left, right, m, prime))
                continue
            numbers = shapes.numbers(large.size + m)
            # Adding full columns keeps partitions in their order.
            if full := (large.size - small.size) // self._rows:
                numbers = numbers[shapes.parts(large.size + m, numbers)[:, -1] >= full]
            totals.append(pairing(left, right, m, (numbers, shapes.numbers(small.size + m)), prime))
        return np.concatenate(totals)

    def _by_conjugates(self, left: Table, right: Table, size: int, prime: int) -> np.ndarray:
        """
        Count half of each square for a partition that fits, and half if its conjugate does.

        All the squares add up to the centralizer, so the commonest count need not be visited.
        """
        parts = self._shapes.parts(size, self._shapes.numbers(size))
        height, width = np.count_nonzero(parts, axis=1), parts[:, 0]
        halves = (height <= self._rows).astype(int) + (width <= self._rows)
        usual = int(np.bincount(halves).argmax())
        counts = (halves - usual) * (1 + np.sign(width - height))
        total = (
            classes(size).centralizers
            * math.prod(int(f.numerators[0]) for f in self._sides)
            * usual
        )
        for count in set(counts.tolist()) - {0}:
            (numbers,) = np.nonzero(counts == count)
            total += count * pairing(left, right, size, (numbers, numbers), prime)
        return total // 2 if self._is_short else total * pow(2, -1, prime)
