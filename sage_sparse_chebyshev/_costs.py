r"""
What the rules cost, in steps of about a nanosecond

The figures are fixed, so that no choice of method depends on the clock or on the machine.
"""

from __future__ import annotations

from typing import NamedTuple

from .arithmetic import _compiled
from .weights._root_datum import RootDatum

#: Steps in one unit of ``limits.work``.
STEPS_PER_UNIT = 20


class Prices(NamedTuple):
    """The steps for one call of a rule, and for one of the things that it handles."""

    call: float
    #: A weight of an orbit, listed.
    weight: float
    #: The sum of two weights, folded and collected.
    pair: float
    #: A dominant weight of a character, with its multiplicity.
    multiplicity: float
    #: A term of a result.
    term: float

    def pair_among(self, terms: float) -> float:
        """Return the price of a pair if a factor has so many terms: long tables miss the cache."""
        return self.pair + 100 * terms / (terms + 10_000)


def prices(datum: RootDatum, compiled: bool = True) -> Prices:
    """Return the prices of the kernel if it is there and ``compiled``, and else of NumPy."""
    rank, roots = datum.rank, len(datum.positive_roots)
    if compiled and _compiled.kernel is not None:
        return Prices(100_000, 1 + rank / 4, 4 + rank / 2, 200 + 12 * roots, 50)
    return Prices(300_000, 10 + 2 * rank, 20 * (rank + 3), 1400 + 1000 * roots, 300)


class Work:
    """Is told of work before it is done. This one agrees to any; a subclass may raise."""

    def expect(self, steps: float) -> None:
        """Hear that at least about so many more steps are needed."""

    def spend(self, steps: float) -> None:
        """Hear that so many steps are taken now."""


UNLIMITED = Work()


class OverBudgetError(Exception):
    """The work needs more steps than it was given."""


class Budget(Work):
    """Refuses work, as soon as it is expected, beyond so many ``steps`` in all."""

    def __init__(self, steps: float) -> None:
        self.steps, self.spent = steps, 0.0

    def expect(self, steps: float) -> None:
        if steps > self.steps - self.spent:
            raise OverBudgetError

    def spend(self, steps: float) -> None:
        self.expect(steps)
        self.spent += steps
