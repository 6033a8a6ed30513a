r"""
The grid of a Laurent polynomial: Newton's interpolation on a lower set of exponents
"""

from __future__ import annotations

import numpy as np

from ..._costs import prices
from ...arithmetic._arrays import ResidueArray
from ...boxes._bulk import Points
from ...calls._jobs import LONGEST_ARRAY
from .._polytope import Polytope
from ._factors import Nodes, Terms
from ._grids import Evaluate, Grid
from ._lower_sets import LowerSet
from ._transform import Elimination, moves_by_level, reversed_moves


class Exponents:
    """The exponents in a polytope, counted from the corner that leaves the fewest."""

    def __init__(self, polytope: Polytope) -> None:
        *extents, degrees = polytope.extents
        caps, steps = [e.size - 1 for e in extents], [e.step or 1 for e in extents]
        #: In a homogeneous polynomial, the degree fixes the exponent of one variable.
        self._degree, self._fixed = degrees.low, None
        if degrees.size == 1:
            self._fixed = caps.index(max(caps))
            caps[self._fixed] = 0
        lows, highs = [e.low for e in extents], [e.high for e in extents]
        rising = LowerSet([degrees.high - sum(lows)] * len(caps), caps, steps)
        falling = LowerSet([sum(highs) - degrees.low] * len(caps), caps, steps)
        self.places, self.corner, self.steps = rising, lows, steps
        if falling.count < rising.count:
            self.places, self.corner, self.steps = falling, highs, [-step for step in steps]
        if self._fixed is not None:
            self.corner[self._fixed] = 0

    def of(self, members: np.ndarray) -> tuple[np.ndarray, tuple[int, np.ndarray] | None]:
        """Return the exponents of these members, and the fixed variable with its own."""
        is_short = max(map(abs, [*self.corner, *self.steps, self._degree])) < 1 << 32
        corner, steps = np.array([self.corner, self.steps], np.int64 if is_short else object)
        exponents = corner[:, None] + steps[:, None] * members
        if self._fixed is None:
            return exponents, None
        exponents[self._fixed] = self._degree - exponents.sum(axis=0)
        return exponents, (self._fixed, exponents[self._fixed])


class MonomialGrid(Grid):
    def __init__(self, polytope: Polytope) -> None:
        self._exponents = Exponents(polytope)
        places = self._exponents.places
        self.calls, self.is_uncounted = places.count, not places.is_counted
        self.size = self.calls * (60 + 16 * places.length) + 50 * max(places.caps) ** 2
        tables = sum(2 * cap**3 + 4000 * cap**2 + 120_000 * cap for cap in places.caps)
        self.overhead = prices.transform * float(
            min(tables + self.calls * (2 * places.total + 60 * places.length), 10**200)
        )

    def terms(self, evaluate: Evaluate, nodes: Nodes) -> Terms:
        exponents, members = self._exponents, self._exponents.places.members
        # Each variable has nodes of its own, which keeps the points off every diagonal.
        offsets = np.cumsum([nodes.offset + cap + 1 for cap in exponents.places.caps])
        blocks = (
            Points(int(nodes.base.data), members[:, k : k + LONGEST_ARRAY] + offsets[:, None])
            for k in range(0, self.calls, LONGEST_ARRAY)
        )
        values = ResidueArray(np.array(evaluate(blocks).data.T, order="C"), nodes.base.prime)
        axes = []
        for k, upper, lower in exponents.places.edges():
            height = exponents.places.caps[k] + 1
            own = nodes._replace(offset=int(offsets[k]))
            elimination = Elimination(own.table(height, exponents.corner[k], exponents.steps[k]))
            moves = moves_by_level(members[k][upper], upper, lower, height)
            elimination.rise(values.data, moves)
            values = values * elimination.scales[members[k]][:, None]
            axes.append((elimination, reversed_moves(moves)))
        for elimination, moves in axes:
            elimination.fall(values.data, moves)
        kept = np.flatnonzero(values.data.any(axis=1))
        weights, fixed = exponents.of(members[:, kept])
        if fixed is None:
            return weights, values[kept]
        node = nodes.base ** int(offsets[fixed[0]])
        return weights, values[kept] * node.powers(-fixed[1])[:, None]
