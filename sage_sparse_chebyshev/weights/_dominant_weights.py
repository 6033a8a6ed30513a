r"""
The dominant weights below given ones
"""

from __future__ import annotations

import math

import numpy as np

from .._costs import Budget
from .._limits import limits, require_memory
from . import _kernel_calls
from ._factors import Factor, simple_factors
from ._orbits import distinct_columns, orbit_total, reach
from ._prices import rule_prices
from ._root_datum import RootDatum, Weight, as_weights
from ._terms import Terms, integer_array, outer_product

#: So many dominant weights are listed without asking.
_AT_ONCE = 4096
#: A number of weights is refused unseen if even this fraction of its extrapolation is too many.
_DOUBT = 4


def _fewest_below(datum: RootDatum, top: Weight) -> int:
    # Subtracting up to top[i] / 2 times each simple root keeps a weight dominant.
    return math.prod(top[i] // 2 + 1 for i in datum.nodes)


def dominant_weights_below(datum: RootDatum, top: Weight, most: int) -> np.ndarray | None:
    r"""
    Return the dominant weights of the character of ``top`` as columns, ``top`` first.

    Return ``None``, quickly, if there are more than about ``most``.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._dominant_weights import dominant_weights_below
        sage: from sage_sparse_chebyshev.weights._root_datum import determinant_datum
        sage: dominant_weights_below(determinant_datum(2), (3, -1), 10).T.tolist()
        [[3, -1], [1, 0]]
    """
    if _fewest_below(datum, top) > most:
        return None
    tops = integer_array(list(map(int, top)))[:, None]
    if most > 20 * _AT_ONCE:
        if (below := below_any(datum, tops, _AT_ONCE)) is not None:
            return below
        if _extrapolated(datum, top)[0] > _DOUBT * most:
            return None
    return below_any(datum, tops, most)


def below_any(datum: RootDatum, tops: np.ndarray, most: int) -> np.ndarray | None:
    """Do the same for several distinct columns, which come first and in their order."""
    if _kernel_calls.fits(datum, bound := reach(datum, tops) + 3):
        return _kernel_calls.weights_below(datum, tops, bound, most)
    found = tops
    for top in as_weights(tops):
        if _fewest_below(datum, top) > most:
            return None
        parts, room = [], most
        for factor in simple_factors(datum):
            below = _in_intervals(factor.alone, tuple(top[i] for i in factor.nodes), room)
            if below is None:
                return None
            room //= below.shape[1]
            parts.append(Terms(lifted(factor, top, below), np.ones_like(below[0])))
        found = np.concatenate([found, outer_product(top, parts).columns], axis=1)
        firsts = np.unique(distinct_columns(found)[1], return_index=True)[1]
        found = found[:, np.sort(firsts)]
        if found.shape[1] > 2 * most:
            return None
    return found


def _in_intervals(datum: RootDatum, top: Weight, most: int) -> np.ndarray | None:
    """List the dominant weights below ``top`` for a simple group, one coordinate at a time."""
    index, inverse = datum.cartan_determinant, np.array(datum.cartan_adjugate, dtype=np.int64)
    weights = np.zeros((0, 1), dtype=np.int64)
    # What is left of top, in simple roots. The inverse Cartan matrix has no
    # negative entry, so each coordinate of the weight ranges over an interval.
    slack = inverse @ np.array(top, dtype=np.int64)[:, None]
    for column in inverse.T:
        choices = (slack // column[:, None]).min(axis=0) + 1
        if choices.sum() > most * index:
            return None
        parent = np.repeat(np.arange(choices.size), choices)
        value = np.arange(parent.size) - (np.cumsum(choices) - choices)[parent]
        weights = np.vstack([weights[:, parent], value])
        slack = slack[:, parent] - column[:, None] * value
    return weights[:, (slack % index == 0).all(axis=0)]


def lifted(factor: Factor, top: Weight, below: np.ndarray) -> np.ndarray:
    """Give weights below ``top`` for one factor alone the coordinates of the whole group."""
    if factor.alone is factor.acting:
        return below
    whole, alone = integer_array(top)[:, None], factor.alone
    drop = np.array(alone.cartan_adjugate) @ (whole[factor.nodes] - below)
    roots = np.array(factor.acting.cartan)[:, factor.nodes]
    return whole - roots @ (drop // alone.cartan_determinant)


def require_weights_below(datum: RootDatum, top: Weight, size: int, what: str) -> np.ndarray:
    """Return the dominant weights below ``top``, if there is room for ``size`` bytes each."""
    size += _listing_bytes(datum)
    weights = dominant_weights_below(datum, top, limits.memory // size)
    require_memory(limits.memory + 1 if weights is None else weights.shape[1] * size, what)
    assert weights is not None
    return weights


def _listing_bytes(datum: RootDatum) -> int:
    return (
        24
        * datum.rank
        * max((f.alone.cartan_determinant for f in simple_factors(datum)), default=1)
    )


def affordable_weights_below(datum: RootDatum, f: Terms, uses: int, work: Budget) -> np.ndarray:
    """List the weights below those of ``f``, expecting to fold their orbits ``uses`` times."""
    top = f.highest(datum)
    room, count = limits.memory // (_listing_bytes(datum) + 100), _fewest_below(datum, top)
    if (
        count <= _AT_ONCE
        and (below := below_any(datum, f.columns, min(_AT_ONCE, room))) is not None
    ):
        return below
    guess, weights = _extrapolated(datum, top)
    count = max(count, min(_AT_ONCE, room), guess // _DOUBT)
    while True:
        work.expect(expansion_steps(datum, max(count, guess), weights, uses))
        require_memory(limits.memory * count // max(room, 1), f"expanding the character of {top}")
        most = min(8 * max(count, guess), room)
        if (below := below_any(datum, f.columns, most)) is not None:
            return below
        count = 2 * room + 2 if most == room else most


def weight_counts(datum: RootDatum, top: Weight, work: Budget) -> tuple[int, int]:
    """Count the dominant and all weights of a character or, if they are many, guess low."""
    if (below := dominant_weights_below(datum, top, _AT_ONCE)) is None:
        if all(guess := _extrapolated(datum, top)):
            return guess
        below = affordable_weights_below(datum, Terms.of({top: 1}, datum.rank), 1, work)
    return below.shape[1], orbit_total(datum, below)


def expansion_steps(datum: RootDatum, dominant: int, weights: int, uses: int) -> float:
    """Estimate the multiplicities of a character, and the folding of its weights."""
    price = rule_prices(datum)
    dominant, weights, uses = (min(x, 10**90) for x in (dominant, max(weights, dominant), uses))
    folding = price.weight + uses * price.pair_among(dominant) if uses else 0
    return dominant * price.multiplicity + weights * folding


def _extrapolated(datum: RootDatum, top: Weight) -> tuple[int, int]:
    """Guess low at the numbers of dominant and of all weights, by how they grow up to ``top``."""
    halvings = max((int(top[i]).bit_length() for i in datum.nodes), default=0)
    sizes: list[tuple[int, int]] = []
    while halvings > 1:
        smaller = tuple(x >> halvings - 1 for x in top)
        if (below := dominant_weights_below(datum, smaller, _AT_ONCE)) is None:
            break
        sizes.append((below.shape[1], orbit_total(datum, below)))
        halvings -= 1
    if len(sizes) < 3:
        return 0, 0
    most = 2 ** len(datum.nodes)
    count, weights = (
        b * min(b // a, most) ** halvings // 2 for a, b in zip(*sizes[-2:], strict=True)
    )
    return count, weights
