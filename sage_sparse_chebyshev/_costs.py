r"""
What work costs, in steps of about a nanosecond, and the budgets that bound it

Every choice of a method rests on counts times these prices, never on the clock or the machine.
``make tune`` fits the prices, and rewrites them here.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._limits import limits, rounded_up
from .errors import LimitError

#: The steps in one unit of ``limits.work``.
WORK_UNIT = 10
#: A job whose end is in sight may take so many times as long as an open-ended search.
_FORESEEN = 30


@dataclass
class Prices:
    """The steps for one of each thing. A price near 1 scales a count of operations."""

    # The Brauer--Klimyk rule in the kernel; ``RulePrices`` says how they grow with the group.
    call: float = 38_000
    weight: float = 0.24
    pair: float = 0.15
    cache_miss: float = 14
    multiplicity: float = 38
    term: float = 420
    #: A chamber of the group in that of a subgroup.
    chamber: float = 160
    #: A root at a weight, in a further pass of Freudenthal's recursion.
    string: float = 0.6
    # The same on NumPy.
    numpy_call: float = 390_000
    numpy_weight: float = 3.3
    numpy_pair: float = 4.3
    numpy_multiplicity: float = 2_400
    numpy_term: float = 300
    # A term in a dictionary; one whose multiplicity is longer than a word; and each such word.
    python_term: float = 1_000
    long_term: float = 590
    word: float = 2

    # Tableaux: a product of two partitions, a letter of it, a step of the kernel, a part of a term
    # of the result; and a tableau that lrcalc lists.
    tableau_call: float = 290_000
    letter: float = 9_400
    tableau_step: float = 1.5
    tableau_part: float = 2
    listed_tableau: float = 50
    # Power sums: a pass over the partitions of a size, a border strip, a residue that it moves,
    # a pair of terms in a product, and a term of a result; and a border strip without the kernel.
    strip_call: float = 41_000
    strip: float = 6.2
    strip_entry: float = 1.1
    class_pair: float = 41
    class_term: float = 1_200
    numpy_strip: float = 6_000
    #: Ribbons: a product with one power sum at h_m, and a row of a partition that it passes.
    ribbon_call: float = 20_000
    ribbon_cell: float = 2.8
    #: Making the tables of a group, over the cube of its rank.
    group_tables: float = 2_500

    # The routes. ``ROUTE_PRICES_OF_VERSION_1`` lists these, since they fix the points of a run.
    box_call: float = 10_000
    array_call: float = 500
    hankel_round: float = 3_300_000
    hankel_step: float = 11
    progression_value: float = 110_000
    slicing: float = 1.2
    transform: float = 0.68
    system: float = 0.37
    dense_start: float = 7_100_000
    search_start: float = 350_000

    # An operation in the value of a lazy character on a grid; and the whole on NumPy.
    grid_classical: float = 0.46
    grid_g: float = 8.8
    grid_f: float = 19
    grid_e: float = 2.2
    grid_branching: float = 4.9
    grid_numpy: float = 3.2
    #: The least that a term takes in a search.
    found_term: float = 1_300_000

    # A series: an operation on coefficients, recording one on a tape, and running it at a point.
    series_operation: float = 780
    array_operation: float = 860
    residue: float = 0.17
    #: A root of the group at a point of a quadrature, a weight of a leaf at one, and a transform.
    quadrature_root: float = 0.55
    leaf_weight: float = 2.3
    series_transform: float = 3.8

    # Vertices: a cone, a term of its numerator, a face of a subset, and eight targets at a face.
    cone: float = 160_000
    numerator_term: float = 240
    face: float = 35
    target_byte: float = 0.5
    # A batch of vertices, an edge, a target in a cone, and a product with and without the kernel.
    vertex_call: float = 330_000
    edge: float = 200
    meeting: float = 24
    lane_product: float = 0.18
    python_product: float = 300
    #: A rational function, over the square of its degree; and a term by Prony's method.
    euclid: float = 7.5
    prony_term: float = 300_000


prices = Prices()

#: Those with which versions 1.0 and 1.1 chose the points in their checkpoints. Never change them.
ROUTE_PRICES_OF_VERSION_1 = {
    "box_call": 10_000,
    "array_call": 500,
    "hankel_round": 2_000_000,
    "hankel_step": 10,
    "progression_value": 60_000,
    "slicing": 1,
    "transform": 1,
    "system": 1,
    "dense_start": 3_000_000,
    "search_start": 2_000_000,
}


def route_prices() -> dict[str, float]:
    return {name: getattr(prices, name) for name in ROUTE_PRICES_OF_VERSION_1}


@contextmanager
def priced(changes: Mapping[str, float]) -> Iterator[None]:
    before = dict(vars(prices))
    try:
        vars(prices).update(changes)
        yield
    finally:
        vars(prices).update(before)


class RulePrices(NamedTuple):
    """The steps for one call of a rule in some group, and for one of the things that it handles."""

    call: float
    #: A weight of an orbit, listed.
    weight: float
    #: The sum of two weights, folded and collected.
    pair: float
    #: A dominant weight of a character, with its multiplicity.
    multiplicity: float
    #: A term of a result.
    term: float

    def pair_among(self, terms: Any) -> Any:
        """Return the price of a pair if a factor has so many terms: long tables miss the cache."""
        return self.pair + prices.cache_miss * terms / (terms + 10_000)

    @classmethod
    def of(cls, rank: int, roots: int, compiled: bool) -> RulePrices:
        p = prices
        if compiled:
            return cls(
                p.call,
                p.weight * (rank + 4),
                p.pair * (rank + 8),
                p.multiplicity * (roots + 17),
                p.term,
            )
        multiplicity = p.numpy_multiplicity * (roots + 1.4)
        return cls(
            p.numpy_call,
            p.numpy_weight * (rank + 5),
            p.numpy_pair * (rank + 3),
            multiplicity,
            p.numpy_term,
        )


def long_number_steps(terms: float, bits: float, uses: float = 1) -> float:
    """Return what it adds that so many multiplicities have this length, each with its ``uses``."""
    return terms * (prices.long_term + prices.word * bits / 64 * (uses + 10)) if bits > 62 else 0


def search_steps() -> int:
    """Return the most that an open-ended search may take."""
    return WORK_UNIT * limits.work


def job_steps() -> int:
    """Return the most that a job may take whose size is foreseen."""
    return _FORESEEN * search_steps()


class OverBudget(Exception):
    """Some work needs at least about so many ``steps``, which is more than it was given."""

    def __init__(self, steps: float) -> None:
        super().__init__(steps)
        self.steps = steps


class Budget:
    """Is told of work before it is done, and stops it beyond so many ``steps`` in all."""

    def __init__(self, steps: float = math.inf) -> None:
        self.steps, self.spent = steps, 0.0
        #: The part of what is spent that goes into calls, and does not grow with their operands.
        self.on_calls = 0.0

    def expect(self, steps: float) -> None:
        """Hear that at least about so many more steps are needed."""
        if self.spent + steps > self.steps:
            raise OverBudget(self.spent + steps)

    def spend(self, steps: float) -> None:
        """Hear that so many steps are taken now."""
        self.expect(steps)
        self.spent += steps

    def spend_with_calls(self, calls: float, steps: float) -> None:
        """Hear that the steps of some ``calls`` are taken now, and so many more inside them."""
        self.spend(calls + steps)
        self.on_calls += calls


UNLIMITED = Budget()


#: Work that yields, between its portions, the steps of the last and a guess at those to come.
Portions = Generator[tuple[float, float], None, Any]


class Resumable:
    """Work in portions, which a budget may stop and a later one may take further."""

    def __init__(self, portions: Portions) -> None:
        self._portions, self._ahead = portions, 0.0

    def finish(self, work: Budget) -> Any:
        """Return the result, or raise ``OverBudget`` with the steps that are still to come."""
        try:
            while True:
                work.expect(self._ahead)
                done, self._ahead = next(self._portions)
                work.spend(done)
        except OverBudget:
            raise OverBudget(self._ahead) from None
        except StopIteration as end:
            return end.value


def with_later(portions: Portions, later: float) -> Portions:
    """Add so many steps to each forecast."""
    try:
        while True:
            done, ahead = next(portions)
            yield done, ahead + later
    except StopIteration as end:
        return end.value


def too_long(what: str, steps: float, remedy: str) -> LimitError:
    """Return the refusal of a job of so many steps, with the limit that would admit it."""
    seconds = min(steps, 1e100) / 1e9
    units = (("years", 3.15e7), ("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
    unit, length = next((pair for pair in units if seconds >= 2 * pair[1]), units[-1])
    # A forecast is low rather than high.
    limit = rounded_up(2 * seconds * 1e9 / (_FORESEEN * WORK_UNIT))
    return LimitError(
        f"{what} would take about {float(f'{seconds / length:.2g}'):g} {unit}; {remedy}, or raise "
        f"sage_sparse_chebyshev.limits.work to {limit}"
    )
