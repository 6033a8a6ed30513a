r"""
The means of a series' coefficients over the points of some factors, at those of a grid

The points are all tuples of one point from each factor, and the grid counts as the first factor.
Some factors are made outer ones, so that what involves only one side is computed at few points.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from .._costs import Budget
from .._limits import limits
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._tape import LONGEST_CALL, ONE, Register, Routine, is_compiled
from ..arithmetic._threads import map_in_parallel
from ..arithmetic._words import entry_type
from ._point_values import Points, Recorder

#: The most points of the inner factors that are evaluated at a time, and the fewest that pay.
MOST_POINTS, _FEWEST_POINTS = 1 << 13, 64
#: Without the kernel, the most pairs of an inner and an outer point.
_MOST_PAIRS = 1 << 15


class Means:
    """Averages the ``outputs`` of a recorder, whose factors have orbits of these total sizes."""

    def __init__(
        self, recorder: Recorder, outputs: list[Register], orbit_sizes: list[int], prime_bits: int
    ) -> None:
        self._sums, tape, measure = recorder.sums, recorder.tape, recorder.measure()
        self._counts = [own.factor.points for own in self._sums]
        residues, loads = limits.memory // 64, Counter[int]()
        for groups, factors in zip(tape.groups, tape.factors, strict=True):
            loads[groups] += 1 + len(factors) // 2
        most = max(1, min(MOST_POINTS, residues // (len(tape.groups) + 4 * max(orbit_sizes))))
        pairs = LONGEST_CALL // (2 * loads.total())
        if not is_compiled(prime_bits):
            pairs = min(_MOST_PAIRS, residues // len(tape.groups))
        self._most = most
        self._outer = self._outer_factors(loads, min(most, pairs // 32))
        self._inner = [k for k in range(len(self._counts)) if k not in self._outer]
        self._repeats = math.prod(self._counts[k] for k in self._outer)
        self._width = min(most, max(pairs // self._repeats // 32 * 32, 32))
        # The mean of 1 is the sum of the shares.
        self._routine = Routine(tape, [*outputs, ONE], measure, sum(1 << k for k in self._outer))
        self._scalars = Routine(tape, self._routine.scalars) if self._outer else None

    def _outer_factors(self, loads: Counter[int], most: int) -> range:
        """Choose the first or the last few averaged factors, with at most so many points."""
        count, total = len(self._counts), math.prod(self._counts)

        def products(outer: range) -> float:
            mask, repeats = sum(1 << k for k in outer), math.prod(self._counts[k] for k in outer)
            if repeats > max(most, 1):
                return math.inf
            mixed = sum(load for groups, load in loads.items() if groups & mask and groups & ~mask)
            return (total // repeats + _FEWEST_POINTS) * (loads.total() + repeats * mixed)

        ends = [(range(1, k), range(k, count)) for k in range(1, count + 1)]
        return min((outer for pair in ends for outer in pair), key=products)

    def __call__(
        self, points: Sequence[Points], count: int, prime: int, work: Budget, steps: float
    ) -> ResidueArray:
        """Return a row for each output at ``count`` points of the grid, which take ``steps``."""
        scalars = None
        if self._scalars is not None:
            numbers = _unravelled(np.arange(self._repeats), [self._counts[k] for k in self._outer])
            scalars = self._scalars(
                self._inputs(self._scalars, points, self._outer, prime)(numbers)
            )
        inputs = self._inputs(self._routine, points, self._inner, prime, count)
        counts = [self._counts[k] for k in self._inner[1:]]
        total, across = math.prod(counts), min(count, self._width)
        along = self._width // across

        def evaluate(starts: tuple[int, int]) -> tuple[np.ndarray, ResidueArray]:
            own = np.arange(starts[0], min(starts[0] + across, count))
            others = np.arange(starts[1], min(starts[1] + along, total))
            numbers = [np.tile(own, others.size), *_unravelled(others.repeat(own.size), counts)]
            return own, self._routine(inputs(numbers), own.size, scalars)

        sums, starts = None, (range(0, count, across), range(0, total, along))
        for own, part in map_in_parallel(evaluate, product(*starts), fills_caches=False):
            work.spend(steps / math.prod(map(len, starts)))
            sums = ResidueArray.full((part.shape[0], count), 0, prime) if sums is None else sums
            sums.data[:, own] = (sums[:, own] + part).data
        assert sums is not None
        return sums[:-1] / sums[-1, 0]

    def _inputs(
        self,
        routine: Routine,
        points: Sequence[Points],
        factors: Sequence[int],
        prime: int,
        count: int = 0,
    ) -> Callable[[Iterable[np.ndarray]], ResidueArray]:
        """Return what gives a routine its rows, from the numbers of points of these factors."""
        row_of = {register: row for row, register in enumerate(routine.inputs)}

        def source(k: int) -> tuple[list[int], Callable[[np.ndarray], np.ndarray]]:
            registers, total = self._sums[k].registers, self._counts[k] if k else count
            kept = [place for place, register in enumerate(registers) if register in row_of]
            rows = [row_of[registers[place]] for place in kept]

            def values(numbers: np.ndarray) -> np.ndarray:
                if (numbers[1:] > numbers[:-1]).all():
                    return self._sums[k].values(points[k], numbers)[kept]
                distinct, places = np.unique(numbers, return_inverse=True)
                return values(distinct).take(places, axis=1)

            # The values at few points are kept for all blocks.
            if total <= self._most:
                return rows, partial(values(np.arange(total)).take, axis=1)
            return rows, values

        sources = list(map(source, factors))

        def inputs(numbers: Iterable[np.ndarray]) -> ResidueArray:
            listed = list(numbers)
            found = np.empty((len(row_of), listed[0].size), entry_type(prime))
            for (rows, values), own in zip(sources, listed, strict=True):
                found[rows] = values(own)
            return ResidueArray(found, prime)

        return inputs


def _unravelled(numbers: np.ndarray, counts: Sequence[int]) -> Iterator[np.ndarray]:
    """Yield the digits in these radices. NumPy's own function allows only so many."""
    for count in counts:
        numbers, digits = np.divmod(numbers, count)
        yield digits
