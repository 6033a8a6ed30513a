r"""
What every route offers, and the ways in which one ends without a support

Costs are in the steps of ``_costs``. They never depend on a clock, an executor or the kernel,
so that a seed fixes the points.
"""

from __future__ import annotations

from collections.abc import Mapping
from random import Random
from typing import ClassVar, NamedTuple

import numpy as np

from .._limits import limits, rounded_up
from .._types import Residue
from ..arithmetic._arrays import ResidueArray
from ..boxes._box import Box, Sampler
from ..boxes._bulk import Rows
from ..errors import LimitError
from ..evaluation._batches import weight_columns
from ..weights._root_datum import Weight

ROUTES = ("hankel", "monomials", "grid", "solve", "slices")


class TooManyTerms(Exception):
    """The number of terms passed the bound."""


class WeightsTooLarge(Exception):
    """The values are those of a short sum, but its weights wrap around modulo this prime."""


class NoSupport(Exception):
    """The values of this attempt are not those of a short sum."""


class Solution(NamedTuple):
    """Weights as columns, with their coefficients modulo a prime."""

    weights: np.ndarray
    coefficients: Rows
    #: Whether the parameters of the base ring were given values, so that only the weights count.
    is_specialized: bool = False

    @classmethod
    def of_terms(cls, terms: Mapping[Weight, Residue], sampler: Sampler) -> Solution:
        residues = Rows.constant(ResidueArray.of(terms.values(), sampler.prime))
        weights = weight_columns(list(terms), sampler.box.basis.rank)
        return cls(weights, residues, bool(sampler.box.ring.names))


class Route:
    """One way from the values of a box to its support."""

    name: ClassVar[str]

    def solution(self, sampler: Sampler) -> Solution:
        raise NotImplementedError

    def further_solution(
        self, box: Box, random: Random, weights: np.ndarray, budget: float
    ) -> Solution | None:
        """Solve for the same weights modulo a new prime, if that costs less than ``budget``."""
        return None


class SparseRoute(Route):
    """A route that learns its size as it goes, a round at a time."""

    #: The cost so far, and the most terms or monomials that are sought.
    cost: float
    most: int

    def advance(self) -> bool:
        """Make one round of calls, and return whether that was the last."""
        raise NotImplementedError

    def found(self) -> Mapping[Weight, Residue]:
        """Return the terms, after the last round."""
        raise NotImplementedError

    def solution(self, sampler: Sampler) -> Solution:
        while not self.advance():
            pass
        return Solution.of_terms(self.found(), sampler)


class DenseRoute(Route):
    """A route that knows its size before it makes a call."""

    calls: int
    #: The cost apart from the calls, and the bytes needed.
    overhead: float
    size: int
    #: Whether ``calls`` is only a lower bound, because there are too many to count.
    is_uncounted: bool = False

    def solve(self, box: Box, random: Random, bits: int) -> Solution:
        """Return the terms modulo a new prime of this length, or that of the base ring."""
        raise NotImplementedError

    def cost(self, call_cost: float) -> float:
        return min(self.calls, 1e200) * call_cost + self.overhead

    @property
    def fits(self) -> bool:
        return not self.is_uncounted and self.size <= limits.memory

    def describe_size(self, extra: int = 0) -> str:
        over = "over " * self.is_uncounted
        return (
            f"route={self.name!r} would take {over}{_rounded(self.calls)} calls and "
            f"{over or 'about '}{_rounded(max(self.size + extra, limits.memory))} bytes"
        )

    def require_room(self, bytes_per_call: int) -> None:
        extra = self.calls * bytes_per_call
        if not self.fits or self.size + extra > limits.memory:
            raise LimitError(
                f"{self.describe_size(extra)}, over the limit of {limits.memory}; use smaller "
                "weights or another route, or raise sage_sparse_chebyshev.limits.memory"
                + ("" if self.is_uncounted else f" to {rounded_up(self.size + extra)}")
            )


def _rounded(number: int) -> str:
    return str(number) if number < 10**12 else f"10^{len(str(number)) - 1}"
