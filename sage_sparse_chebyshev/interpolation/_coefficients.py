r"""
Exact coefficients for a known support

Each further prime gives the coefficients that are still too long to reconstruct: by
a linear system for those alone, or by the route itself if that is cheaper. Rational
functions are sought over a common denominator, which is that of the values.
"""

from __future__ import annotations

from random import Random

from .._types import Table
from ..arithmetic._primes import WORD_BITS, random_prime
from ..arithmetic._reconstruction import Reconstruction
from ..boxes._box import Box, Pole
from ..boxes._bulk import Rows
from ..coefficients._values import UnluckyPrime, Value
from ..routes._route import Route, Solution
from ..routes._systems import Inconsistent, solve_system, system_cost
from ..weights._root_datum import Weight, as_weights
from ._checks import agrees

#: So many unlucky primes in a row, or failed checks, mean that the support is wrong.
_MOST_SETBACKS = 8
#: Up to this many unknowns, the system is quick, and takes the fewest calls.
_SMALL_SYSTEM = 200


class _Fractions:
    """The numerators of the coefficients and their denominator, as far as they are known."""

    def __init__(self, weights: list[Weight]) -> None:
        self.numerators = {weight: Reconstruction() for weight in weights}
        self.denominator = Reconstruction()

    def absorb(self, weights: list[Weight], rows: Rows) -> None:
        prime = rows.residues.prime
        for weight, residues in zip(weights, rows.columns(), strict=True):
            if weight not in self.numerators:
                raise Inconsistent
            if self.numerators[weight].table is None:
                self.numerators[weight].absorb(residues, prime)
        if self.denominator.table is None:
            self.denominator.absorb(rows.denominator, prime)

    def known(self) -> dict[Weight, Table]:
        return {w: x.table for w, x in self.numerators.items() if x.table is not None}

    def reopen(self) -> None:
        for number in (self.denominator, *self.numerators.values()):
            number.reopen()


def exact_coefficients(
    box: Box, random: Random, route: Route, solution: Solution
) -> dict[Weight, Value] | None:
    """Return the checked terms, or ``None`` if the box is no sum with this support."""
    weights = as_weights(solution.weights)
    fractions = _Fractions(weights)
    if not solution.is_specialized:
        fractions.absorb(weights, solution.coefficients)
    point_seed, setbacks = random.getrandbits(64), 0
    while setbacks < _MOST_SETBACKS:
        known, common = fractions.known(), fractions.denominator.table
        if len(known) == len(weights) and common is not None:
            common = common if any(map(any, common)) else None
            terms = {weight: Value(table, common) for weight, table in known.items() if table}
            if agrees(box, random, terms):
                return terms
        else:
            # An exact box is asked at the same points each time, and so only once.
            draw = Random(point_seed + setbacks) if box.exact else random
            try:
                fractions.absorb(*_further_residues(box, random, draw, route, solution, known))
                continue
            except (UnluckyPrime, Pole):
                setbacks += 1
                continue
            except Inconsistent:
                if not known:
                    return None
        setbacks += 1
        fractions.reopen()
    return None


def _further_residues(
    box: Box,
    random: Random,
    draw: Random,
    route: Route,
    first: Solution,
    known: dict[Weight, Table],
) -> tuple[list[Weight], Rows]:
    unknown = [weight for weight in as_weights(first.weights) if weight not in known]
    if len(unknown) > _SMALL_SYSTEM:
        cost = system_cost(box.basis, len(unknown), len(known)) + len(unknown) * box.call_cost
        if (again := route.further_solution(box, random, first.weights, cost)) is not None:
            return as_weights(again.weights), again.coefficients
    return unknown, solve_system(box, draw, random_prime(random, WORD_BITS), unknown, known)
