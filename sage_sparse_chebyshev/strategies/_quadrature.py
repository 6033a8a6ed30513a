r"""
The mean of a character over a simple group or a circle, from elements of finite order

In a simple group the points are those of Verlinde's formula at some level `k`:
one for each dominant weight of that level, weighted by `|\Upsilon_\delta|^2`.
The mean over them of an irreducible character is zero unless the affine Weyl
group takes its highest weight to 0, and the lowest such weight after 0 is `k + 1`
times the highest root. So the mean counts singlets exactly if that is out of reach.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arithmetic._arrays import ResidueArray
from ..arithmetic._primes import root_of_unity
from ..weights._root_datum import RootDatum, dot
from ._point_values import Monomials

#: Past this level the points are too many to count, let alone to visit.
_HIGHEST_LEVEL = 10**7
_COUNTLESS = 10**100


class Quadrature:
    r"""
    Points that average the characters of a simple ``datum``, or of a circle, up to ``reach``.

    ``reach`` bounds the coordinates in the simple roots, or the absolute charge.
    Every charge is a multiple of ``unit``.

    TESTS::

        sage: from sage_sparse_chebyshev.strategies._quadrature import Quadrature
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: Quadrature(standard_datum("A", 2), [72, 36]).count
        703
    """

    def __init__(self, datum: RootDatum, reach: list[int], unit: int = 1) -> None:
        self._datum, self._unit = datum, unit
        if not datum.nodes:
            self._level, self._comarks = reach[0] // unit, [1]
            #: The order of the root of unity whose powers are the values of the weights.
            self.order = self._level + 1
            return
        highest = max(datum.positive_roots, key=datum.height)
        marks = [dot(row, highest) // datum.cartan_determinant for row in datum.cartan_adjugate]
        self._comarks = [dot(row, highest) // datum.denominator for row in datum.integer_gram]
        self._level = min(bound // mark for bound, mark in zip(reach, marks, strict=True))
        self.order = datum.denominator * (self._level + 1 + sum(self._comarks))

    @cached_property
    def count(self) -> int:
        """The number of points, found without listing them, or a huge number if it is huge."""
        if self._level > _HIGHEST_LEVEL:
            return _COUNTLESS
        ways = np.ones(self._level + 1)
        for comark in self._comarks:
            for start in range(comark):
                ways[start::comark] = np.cumsum(ways[start::comark])
        return int(ways[-1]) if ways[-1] < 2**53 else _COUNTLESS

    @cached_property
    def _logarithms(self) -> np.ndarray:
        """For each point, a column of the logarithms of the fundamental weights."""
        weights, slack = np.zeros((0, 1), dtype=np.int64), np.array([self._level])
        for comark in self._comarks:
            choices = slack // comark + 1
            owner = np.arange(slack.size).repeat(choices)
            last = np.arange(owner.size) - (choices.cumsum() - choices)[owner]
            weights, slack = np.vstack([weights[:, owner], last]), slack[owner] - comark * last
        return np.array(self._datum.integer_gram) @ (weights + 1) % self.order

    def modulo(self, prime: int) -> tuple[Monomials, ResidueArray]:
        """Return the values of weights, and the share of each point in the mean."""
        roots = ResidueArray.full((), root_of_unity(self.order, prime), prime).geometric(self.order)

        def monomials(columns: np.ndarray, part: slice) -> ResidueArray:
            rows = (columns.T.astype(object) // self._unit % self.order).astype(np.int64)
            return roots[rows @ self._logarithms[:, part] % self.order]

        shares = ResidueArray.full(self._logarithms.shape[1], 1, prime)
        chords = 2 - roots - roots[-np.arange(self.order)]
        for root in self._datum.positive_roots:
            shares = shares * chords[np.array(root) @ self._logarithms % self.order]
        return monomials, shares / shares.sum()
