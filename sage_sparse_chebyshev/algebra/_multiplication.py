r"""
Products of integer combinations of orbit sums, of characters and of monomials
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

import numpy as np
from flint import fmpz_mpoly_ctx

from .._costs import UNLIMITED, Budget, OverBudget, Resumable, job_steps
from .._limits import limits, require_memory
from .._types import AnyPolynomial, Ring
from ..errors import LimitError
from ..weights._characters import tensor_product
from ..weights._dominant_weights import require_weights_below
from ..weights._factors import simple_factors
from ..weights._multiplicities import affordable_outer_product
from ..weights._orbits import orbit_sizes, orbit_total, require_listing
from ..weights._products import Combination, sum_of_products
from ..weights._root_datum import RootDatum, Weight, add, as_weights
from ..weights._tableaux import klimyk_guess, tableau_product, takes_tableaux
from ..weights._terms import Terms, widened
from ..weights._windows import rows_at_ends, window
from ._long_polynomials import exponent_count, product_in_pieces


def term_bytes(datum: RootDatum) -> int:
    """Return about what one term of an element takes, with its Sage weight."""
    return 600 + 60 * datum.rank


def highest(datum: RootDatum, terms: Combination) -> Weight:
    return max(terms, key=datum.height)


def weight_count(datum: RootDatum, orbit_sums: Combination) -> int:
    return sum(map(datum.orbit_size, orbit_sums))


def require_product(datum: RootDatum, *factors: Terms) -> None:
    """Refuse a product unless it has few weights below its top."""
    top = reduce(add, (f.highest(datum) for f in factors))
    require_weights_below(datum, top, term_bytes(datum), f"an expansion up to the weight {top}")


def fitting(datum: RootDatum, result: Terms) -> Terms:
    """Return a result, if there is room for it as an element."""
    require_memory(len(result) * term_bytes(datum), f"an element with {len(result)} terms")
    return result


def orbit_sum_product(datum: RootDatum, left: Terms, right: Terms) -> Terms:
    if len(factors := simple_factors(datum)) > 1 and len(left) == len(right) == 1:
        top = add(*as_weights(left.columns), *as_weights(right.columns))
        f, g = (Terms(x.columns, np.ones(1, int)) for x in (left, right))
        parts = [orbit_sum_product(factor.acting, f, g) for factor in factors]
        scalar = int(left.values[0]) * int(right.values[0])
        return fitting(datum, affordable_outer_product(top, parts, UNLIMITED).scaled(scalar))
    pairs = [orbit_total(datum, f.columns) * len(g) for f, g in ((left, right), (right, left))]
    if pairs[0] > pairs[1]:
        left, right = right, left
    # The rule is stated for sums over the group, which are orbit sums up to these sizes.
    values = widened(right.values, right.largest * datum.order) * orbit_sizes(datum, right.columns)
    products = [(left, Terms(right.columns, values))]
    product = fitting(datum, sum_of_products(datum, products, False, Foresight(datum, left, right)))
    return Terms(product.columns, product.values // orbit_sizes(datum, product.columns))


class Foresight(Budget):
    """Refuses long work on a product of ``factors`` if its terms might not fit."""

    def __init__(self, datum: RootDatum, *factors: Terms) -> None:
        super().__init__()
        self._datum, self._factors = datum, factors

    def spend(self, steps: float) -> None:
        # Shorter work is simply done: its tables refuse to outgrow the memory.
        if self._factors and steps > limits.memory:
            require_product(self._datum, *self._factors)
            self._factors = ()


def character_product(datum: RootDatum, left: Terms, right: Terms) -> Terms:
    for chain in datum.chains if left and right else ():
        corners = (chain.corners_of(f.columns) for f in (left, right))
        rows = add(*(rows_at_ends(chain, x) for x in corners))
        if smaller := window(datum, chain, *rows):
            factors = (Terms(f.columns[smaller.kept], f.values) for f in (left, right))
            return smaller.widened(fitting(datum, character_product(smaller.datum, *factors)))
    if takes_tableaux(datum, left, right):
        with suppress(OverBudget, LimitError):
            work = Budget(min(klimyk_guess(datum, left, right), job_steps()))
            return fitting(datum, Resumable(tableau_product(datum, left, right)).finish(work))
    if left and right:
        # The multiplicities are not worth finding if even the outer orbit cannot be listed.
        tops = left.highest(datum), right.highest(datum)
        for factor in simple_factors(datum):
            count = min(map(factor.acting.orbit_size, tops))
            require_listing(datum, count)
    return fitting(datum, tensor_product(datum, left, right, Foresight(datum, left, right)))


def multiply_orbit_sums(datum: RootDatum, left: Combination, right: Combination) -> Combination:
    return orbit_sum_product(datum, *(Terms.of(f, datum.rank) for f in (left, right))).to_dict()


def multiply_characters(datum: RootDatum, left: Combination, right: Combination) -> Combination:
    return character_product(datum, *(Terms.of(f, datum.rank) for f in (left, right))).to_dict()


def integer_polynomials(rank: int) -> Ring:
    """Return FLINT's polynomial ring, whose exponents cannot overflow."""
    return fmpz_mpoly_ctx.get(("X", rank), "lex")


def polynomial_terms(polynomial: AnyPolynomial) -> Combination:
    return {tuple(map(int, exponents)): int(c) for exponents, c in polynomial.terms()}


def multiply_monomials(datum: RootDatum, left: Combination, right: Combination) -> Combination:
    ring = integer_polynomials(datum.rank)
    f, g = ring.from_dict(left), ring.from_dict(right)
    size = min(exponent_count(f, g), len(left) * len(right))
    require_memory(size * term_bytes(datum), "this product")
    return polynomial_terms(product_in_pieces(f, g))
