r"""
The values of a sum over vertices, in portions that may go to an executor
"""

from __future__ import annotations

from concurrent.futures import Executor
from itertools import pairwise

import numpy as np
from flint import nmod

from .._costs import Portions, prices
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._primes import prime_below
from ..calls._spread import Spread
from ._sum import PRIME_BITS, VertexSum
from ._terms import VECTOR, Lanes

#: The tables have at most so many lanes.
_MOST_LANES = 512
#: A task takes about so many steps, unless there would be more tasks than that.
_TASK_STEPS, _MOST_TASKS = 10**8, 500


class Values:
    """Evaluates a sum that has been scanned."""

    def __init__(self, terms: VertexSum, executor: Executor | None) -> None:
        self.terms, self._spread = terms, Spread(terms, executor)
        self._is_prepared = False

    def _costs(self, lanes: int) -> np.ndarray:
        products, preparing = self.terms.costs.T
        steps = products * (lanes + VECTOR / 2) * self.terms.lane_price + prices.vertex_call
        return steps if self._is_prepared else steps + preparing

    def steps(self, lanes: float) -> float:
        """Return what so many lanes take."""
        calls = max(lanes / _MOST_LANES, 1)
        return float(self._costs(int(lanes / calls)).sum()) * calls

    def _residues(self, primes: np.ndarray, points: np.ndarray, later: float) -> Portions:
        """Return the residues, with a forecast of ``later`` steps beyond them."""
        found: list[int] = []
        for first in range(0, len(primes), _MOST_LANES):
            lanes = Lanes(
                primes[first : first + _MOST_LANES], points[:, first : first + _MOST_LANES].copy()
            )
            costs, left = self._costs(len(lanes.primes)), len(primes) - first - len(lanes.primes)
            ahead = costs.sum() + later + (self.steps(left) if left else 0)
            shares = costs.cumsum() // max(_TASK_STEPS, costs.sum() / _MOST_TASKS)
            cuts = [0, *(np.flatnonzero(np.diff(shares)) + 1).tolist(), len(costs)]
            tasks, moduli = [range(*pair) for pair in pairwise(cuts)], lanes.primes.astype(object)
            top, bottom, done = 0 * moduli, moduli**0, 0.0
            while tasks:
                yield done, ahead
                wave, tasks = tasks[: (room := self._spread.room())], tasks[room:]
                for above, below in self._spread([(lanes, batches) for batches in wave]):
                    top, bottom = (top * below + above * bottom) % moduli, bottom * below % moduli
                done = costs[wave[0].start : wave[-1].stop].sum()
                ahead -= done
            yield done, max(ahead, 0)
            self._is_prepared = self.terms.is_kept
            found += (int(nmod(a, p) / b) for a, b, p in zip(top, bottom, moduli, strict=True))
        return found

    def at(self, points: ResidueArray, later: float = 0) -> Portions:
        """Return the values at the columns of ``points``."""
        residues = yield from self._residues(*Lanes.at(points), later)
        return ResidueArray.of(residues, points.prime)

    def integer(self, bits: float) -> Portions:
        """Return the sum if it has no variables, and no more than these bits."""
        count = int((min(bits, self.terms.bits()) + 2) // (PRIME_BITS - 1)) + 1
        primes = [prime_below(1 << PRIME_BITS)]
        yield 0, self.steps(count)
        while len(primes) < count or len(primes) % VECTOR:
            primes.append(prime_below(primes[-1]))
        residues = yield from self._residues(np.array(primes), np.zeros((0, len(primes))), 0)
        number, modulus = 0, 1
        for residue, prime in zip(residues, primes, strict=True):
            number += (residue - number) * pow(modulus, -1, prime) % prime * modulus
            modulus *= prime
        return number - modulus if 2 * number > modulus else number
