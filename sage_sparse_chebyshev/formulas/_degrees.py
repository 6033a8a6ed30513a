r"""
The degrees `d` for which a series in one variable is a polynomial over the factors `1 - t^d`

A pole of order `e` at the primitive `n`-th roots of unity needs `e` degrees that `n` divides. A
numerator with no negative coefficient allows just as many degrees as the order of the pole at 1.
It also leaves no negative coefficient in the series times only some of the factors, so the degrees
can be tested, and raised to multiples, one at a time.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from flint import fmpq_poly

from .._types import AnyPolynomial
from ..hankel._recurrences import expansion

#: So many choices of degrees are kept from one root of unity to the next,
_BEAM = 60
#: and so many ways to extend each are looked at.
_BRANCHES = 40
#: The search ends after subtracting so many coefficients.
_MOST_WORK = 10**7

Degrees = tuple[int, ...]


def _covers(poles: Mapping[int, int], cost: Callable[[int], int]) -> list[Degrees]:
    """List cheap choices of as few degrees as these poles allow, the cheapest first."""
    beam = [(1,) * max(poles.values(), default=0)]
    for n in sorted(poles, reverse=True):
        found = set()
        for degrees in beam:
            free = [k for k, d in enumerate(degrees) if d % n]
            missing = max(poles[n] - len(degrees) + len(free), 0)
            free.sort(key=lambda k: cost(math.lcm(degrees[k], n)) - cost(degrees[k]))
            # Equal degrees are interchangeable, so no more of them are offered than are needed.
            free = [k for k in free if k < missing or degrees[k - missing] != degrees[k]]
            for chosen in itertools.islice(itertools.combinations(free, missing), _BRANCHES):
                raised = (math.lcm(d, n) if k in chosen else d for k, d in enumerate(degrees))
                found.add(tuple(sorted(raised)))
        beam = heapq.nsmallest(_BEAM, found, key=lambda x: (sum(map(cost, x)), x[::-1]))
    return beam


def short_degrees(poles: Mapping[int, int]) -> Degrees:
    """Return degrees with a small sum that clear these poles, whatever the numerator becomes."""
    greedy: list[int] = []
    for n in sorted(poles, reverse=True):
        greedy += [n] * (poles[n] - sum(d % n == 0 for d in greedy))
    return min(_covers(poles, int)[0], tuple(sorted(greedy)), key=sum)


def dividing_degrees(poles: Mapping[int, int]) -> Degrees:
    """Return the degrees of factors that divide a polynomial with these roots, largest first."""
    left, found = Counter(poles), []
    for d in sorted(poles, reverse=True):
        divisors = [n for n in poles if d % n == 0]
        if len(divisors) == sum(d % n == 0 for n in range(1, d + 1)):
            count = min(left[n] for n in divisors)
            left.subtract(dict.fromkeys(divisors, count))
            found += [d] * count
    return tuple(found)


class _Search:
    def __init__(self, series: np.ndarray, room: int) -> None:
        #: Enough coefficients to hold the numerator of any degrees with a sum below ``room``.
        self._series, self._room, self.work = series, room, 0
        self.cost = cache(lambda d: self._step(series, d, room)[0])

    def _step(self, series: np.ndarray, d: int, room: int) -> tuple[int, np.ndarray | None]:
        """Return the least multiple of ``d`` whose factor leaves the series without signs."""
        for multiple in range(d, min(room, len(series)), d):
            # Most degrees fail among the first coefficients.
            for length in (min(2 * multiple + 100, len(series)), len(series)):
                self.work += length + 100
                if (series[multiple:length] < series[: length - multiple]).any():
                    break
            else:
                product = series.copy()
                product[multiple:] -= series[:-multiple]
                return multiple, product
        return max(d, room), None

    def raised(self, degrees: Degrees) -> Degrees | None:
        """Return multiples of the degrees that will do, if their sum is the least so far."""
        series, found = self._series, []
        left = self._room - sum(map(self.cost, degrees))
        # It costs least if the small ones are left to give way.
        for d in sorted(degrees, key=self.cost, reverse=True):
            multiple, product = self._step(series, d, left + self.cost(d))
            if product is None:
                return None
            series, left = product, left + self.cost(d) - multiple
            found.append(multiple)
        self._room = sum(found)
        return tuple(sorted(found))


def positive_degrees(
    numerator: AnyPolynomial, denominator: AnyPolynomial, poles: Mapping[int, int]
) -> Degrees | None:
    """
    Search for degrees that leave no negative coefficient in the numerator of a fraction.

    Its parts are ``fmpq_poly``, and its ``poles`` are all roots of unity.
    """
    if not poles or poles.get(1, 0) < max(poles.values()):
        return None
    room = 3 * denominator.degree() + 100
    length = max(numerator.degree() - denominator.degree(), 0) + room
    integers = fmpq_poly(expansion(numerator, denominator, length)).numer()
    series = np.array([int(integers[n]) for n in range(length)], dtype=object)
    if (series < 0).any():
        return None
    search, best = _Search(series, room), None
    for degrees in _covers(poles, search.cost):
        best = search.raised(degrees) or best
        if search.work > _MOST_WORK:
            break
    return best
