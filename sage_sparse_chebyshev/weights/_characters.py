r"""
Results in irreducible characters: of orbit sums, of products and of restrictions
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from .._costs import UNLIMITED, Budget
from ._dominant_weights import (
    affordable_weights_below,
    below_any,
    dominant_weights_below,
    expansion_steps,
)
from ._factors import Factor, simple_factors
from ._kernel_calls import Recursion
from ._multiplicities import (
    affordable_outer_product,
    freudenthal_steps,
    in_orbit_sums,
    passes_within,
)
from ._orbits import orbit_total
from ._prices import rule_prices
from ._products import klimyk_products, sum_of_products
from ._restrictions import restricted, shared_roots, with_positive_roots
from ._root_datum import IntegerMatrix, RootDatum, Weight, add, as_weights, dot, torus_datum
from ._terms import Terms, linear_combination

#: Under so many calls' worth of steps, no better way is looked for.
_CHEAP = 20
#: Peeling that might not finish is tried for this share of the folding, if that buys some passes.
_TRIAL, _FEW_PASSES = 1 / 3, 10


def in_characters(datum: RootDatum, orbit_sums: Terms, work: Budget = UNLIMITED) -> Terms:
    r"""
    Return a combination of orbit sums in characters, one simple factor at a time.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._characters import Terms, in_characters
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: in_characters(standard_datum("A", 2), Terms.of({(1, 1): 1}, 2)).to_dict()
        {(0, 0): -2, (1, 1): 1}
    """
    for factor in simple_factors(datum):
        if orbit_sums:
            orbit_sums = _straightened(factor, orbit_sums, work)
    return orbit_sums


def _straightened(factor: Factor, f: Terms, work: Budget) -> Terms:
    """Fold every weight, unless large orbits have few dominant weights below them to peel off."""
    datum = factor.acting
    compiled = Recursion.fits(factor, f.columns)
    price = rule_prices(datum, compiled)
    folding = min(f.measure(orbit_total, datum), 1e100) * (price.weight + price.pair)
    if folding > _CHEAP * price.call:
        # Listing the weights must stay a small part of either way.
        most = int(min(folding / (10 * price.multiplicity), 300_000 if compiled else 10**4))
        if dominant_weights_below(datum, f.highest(datum), most) is not None and (
            (below := below_any(datum, f.columns, most)) is not None
        ):
            if compiled:
                return _peeled_and_folded(factor, f, below, folding, work)
            count = below.shape[1]
            if (peeling := count * (3 * price.call + count * price.multiplicity / 2)) < folding:
                work.spend(peeling)
                return _peeled(datum, f)
    return _folded(datum, f, work)


def _peeled_and_folded(
    factor: Factor, f: Terms, below: np.ndarray, folding: float, work: Budget
) -> Terms:
    """Let the kernel peel off characters for as long as that pays, and fold what is left."""
    datum, count, recursion = factor.acting, below.shape[1], Recursion(factor, f, below)
    passes = recursion.passes(True)
    if freudenthal_steps(datum, count, passes) > folding:
        # A sum that fills its polytope may well be a few characters.
        passes = passes_within(datum, count, _TRIAL * folding)
        if passes < _FEW_PASSES or 2 * len(f) <= count:
            return _folded(datum, f, work)
    work.spend(freudenthal_steps(datum, count, passes))
    found, rest = recursion.peeled(passes)
    return linear_combination([(1, found), (1, _folded(datum, rest, work))]) if rest else found


def _folded(datum: RootDatum, f: Terms, work: Budget) -> Terms:
    return klimyk_products(datum, [(f, Terms.of({datum.zero: 1}, datum.rank))], work)


def _peeled(datum: RootDatum, rest: Terms) -> Terms:
    found = []
    while rest:
        top = rest.leading(datum)
        found.append((1, top))
        rest = linear_combination([(1, rest), (-1, in_orbit_sums(datum, top))])
    return linear_combination(found)


def weights_of(datum: RootDatum, characters: Terms, uses: int, work: Budget = UNLIMITED) -> Terms:
    """Return the orbit sums, having first announced the folding of each weight ``uses`` times."""
    listed = {}
    if characters and uses and work is not UNLIMITED:
        price = rule_prices(datum)
        each = price.weight + min(uses, 1e100) * price.pair
        top = characters.highest(datum)
        if min(datum.dimension(top), 1e100) * len(characters) * each > _CHEAP * price.call:
            # The weights of one character are the products of those of its factors.
            parts = [x.acting for x in simple_factors(datum)] if len(characters) == 1 else [datum]
            dominant = weights = 1
            for part in parts:
                below = listed[part] = affordable_weights_below(part, characters, uses, work)
                dominant, weights = dominant * below.shape[1], weights * orbit_total(part, below)
            work.expect(expansion_steps(datum, dominant, weights, uses))
    return in_orbit_sums(datum, characters, work, listed)


def tensor_product(datum: RootDatum, left: Terms, right: Terms, work: Budget = UNLIMITED) -> Terms:
    """Multiply combinations of characters, taking the cheaper one apart into its weights."""
    if not left or not right:
        return Terms.of({}, datum.rank)
    factors = simple_factors(datum)
    if not any(left.columns[x.nodes].any() and right.columns[x.nodes].any() for x in factors):
        # No factor of the group acts on both, so the highest weights add as on a torus.
        single, other = sorted((left, right), key=len)
        if len(single) == 1:
            return other.shifted(*as_weights(single.columns)).scaled(int(single.values[0]))
        return sum_of_products(torus_datum(datum.rank), [(left, right)], False, work)
    if len(factors) > 1 and len(left) == len(right) == 1:
        top = add(*as_weights(left.columns), *as_weights(right.columns))
        f, g = (Terms(x.columns, np.ones(1, int)) for x in (left, right))
        parts = [tensor_product(factor.acting, f, g, work) for factor in factors]
        scalar = int(left.values[0]) * int(right.values[0])
        return affordable_outer_product(top, parts, work).scaled(scalar)
    small, large = _by_cost(datum, left, right)
    if len(factors) > 1 and len(small) == 1:
        # The character is the product of one for each factor, and of a central one.
        ((top, c),) = small.to_dict().items()
        large = large.shifted(_part(top, datum.central)).scaled(c)
        for factor in factors:
            part = _part(top, factor.nodes)
            large = tensor_product(factor.acting, Terms.of({part: 1}, datum.rank), large, work)
        return large
    return klimyk_products(datum, [(weights_of(datum, small, len(large), work), large)], work)


def _by_cost(datum: RootDatum, left: Terms, right: Terms) -> tuple[Terms, Terms]:
    """Put first the one whose weights, times the terms of the other, are fewer."""
    if left is right:
        return left, right
    sizes = [datum.dimension(f.highest(datum)) for f in (left, right)]
    small, large = (left, right) if sizes[0] <= sizes[1] else (right, left)
    price = rule_prices(datum)
    if min(*sizes, 1e100) * len(small) * len(large) * price.pair < _CHEAP * price.call:
        return small, large
    # The dimension overrates characters with high multiplicities, so count if that is quick.
    cost = _weight_count(datum, small, 20_000) * len(large)
    most = int(min(cost * price.pair / (20 * price.multiplicity), 20_000))
    return (
        (large, small) if _weight_count(datum, large, most) * len(small) < cost else (small, large)
    )


def _weight_count(datum: RootDatum, characters: Terms, most: int) -> float:
    if dominant_weights_below(datum, characters.highest(datum), most) is None:
        return math.inf
    below = below_any(datum, characters.columns, most)
    return math.inf if below is None else orbit_total(datum, below)


def branched(
    source: RootDatum, target: RootDatum, images: IntegerMatrix, f: Terms, work: Budget = UNLIMITED
) -> Terms:
    """Restrict characters to characters, each as the product of one for each simple factor."""

    factors, parts = simple_factors(source), []
    for factor in factors:
        images = with_positive_roots(factor.acting, target, images)

    def image(weight: Weight) -> Weight:
        total = target.zero
        for c, row in zip(weight, images, strict=True):
            total = tuple([x + c * y for x, y in zip(total, row, strict=True)]) if c else total
        return total

    def is_kept(factor: Factor) -> bool:
        """Say whether the factor is one of the subgroup too, with the same simple roots."""
        rows = [images[i] for i in factor.nodes]
        if not all(target.is_dominant(row) and dot(target.delta, row) == 1 for row in rows):
            return False
        roots = sorted(image(source.simple_roots[i]) for i in factor.nodes)
        return any(
            roots == sorted(target.simple_roots[j] for j in other.nodes)
            for other in simple_factors(target)
        )

    @cache
    def of_factor(number: int, top: Weight) -> Terms:
        factor = factors[number]
        if is_kept(factor):
            return Terms.of({image(top): 1}, target.rank)
        uses = 0 if shared_roots(factor.acting, target, images) else 1
        sums = weights_of(factor.acting, Terms.of({top: 1}, source.rank), uses, work)
        return in_characters(target, restricted(factor.acting, target, images, sums, work), work)

    for top, c in f.to_dict().items():
        product = Terms.of({image(_part(top, source.central)): 1}, target.rank)
        for number, factor in enumerate(factors):
            part = of_factor(number, _part(top, factor.nodes))
            product = tensor_product(target, product, part, work)
        parts.append((c, product))
    return linear_combination(parts)


def _part(weight: Weight, coordinates: list[int]) -> Weight:
    return tuple(x if i in coordinates else 0 for i, x in enumerate(weight))
