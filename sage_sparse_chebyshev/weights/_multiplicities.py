r"""
Characters in orbit sums: the multiplicities of their dominant weights
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from .._costs import UNLIMITED, Budget, prices
from .._limits import require_memory
from ._dominant_weights import (
    affordable_weights_below,
    dominant_weights_below,
    lifted,
    require_weights_below,
)
from ._factors import Factor, simple_factors
from ._kernel_calls import Recursion
from ._orbits import distinct_columns, fold_columns
from ._prices import rule_prices
from ._root_datum import RootDatum, Weight, as_weights
from ._terms import Terms, linear_combination, outer_product

__all__ = [
    "dominant_multiplicities",
    "dominant_weights_below",
    "in_orbit_sums",
    "require_weights_below",
]

#: Racah's recursion lists the Weyl group, up to this order.
_LISTED_ORDER = 60_000


def dominant_multiplicities(datum: RootDatum, top: Weight) -> Mapping[Weight, int]:
    r"""
    Return the character of ``top`` in orbit sums. The result is shared: do not change it.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._multiplicities import dominant_multiplicities
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: dominant_multiplicities(standard_datum("A", 2), (1, 1))
        {(0, 0): 2, (1, 1): 1}
    """
    # Only low weights are kept, so that the cache stays small.
    is_low = sum(top[i] for i in datum.nodes) <= 6
    return (_cached_freudenthal if is_low else _as_dictionary)(datum, top)


def _as_dictionary(datum: RootDatum, top: Weight) -> dict[Weight, int]:
    return in_orbit_sums(datum, Terms.of({top: 1}, datum.rank)).to_dict()


_cached_freudenthal = lru_cache(maxsize=256)(_as_dictionary)


def in_orbit_sums(
    datum: RootDatum,
    characters: Terms,
    work: Budget = UNLIMITED,
    listed: Mapping[RootDatum, np.ndarray] | None = None,
) -> Terms:
    """
    Return a combination of characters in orbit sums, one simple factor at a time.

    The weights below them may be ``listed`` already: for one character by each factor alone,
    and for several by the whole group.
    """
    factors, listed = simple_factors(datum), listed or {}
    if len(characters) == 1 and len(factors) > 1:
        (top,), unit = as_weights(characters.columns), Terms(characters.columns, np.ones(1, int))
        parts = [_expand(factor, unit, work, listed) for factor in factors]
        return affordable_outer_product(top, parts, work).scaled(int(characters.values[0]))
    for factor in factors:
        if characters:
            characters = _expand(factor, characters, work, listed)
    return characters


def affordable_outer_product(top: Weight, parts: list[Terms], work: Budget) -> Terms:
    count = math.prod(map(len, parts))
    _admit(count, top, f"an expansion with {count} terms", work)
    return outer_product(top, parts)


def _admit(count: int, top: Weight, what: str, work: Budget) -> None:
    """Announce that so many terms are simply written down."""
    work.spend(5 * min(count, 10**100) * len(top))
    require_memory(16 * count * (len(top) + 4), what)


def _expand(
    factor: Factor, characters: Terms, work: Budget, listed: Mapping[RootDatum, np.ndarray]
) -> Terms:
    datum = factor.acting
    if len(characters) == 1 and len(factor.nodes) == 1:
        return _string(factor, characters, work)
    compiled = Recursion.fits(factor, characters.columns)
    price = rule_prices(datum, compiled)
    if (below := listed.get(datum)) is None:
        below = affordable_weights_below(datum, characters, 0, work)
    if (count := below.shape[1]) == 1:
        return characters
    if compiled:
        recursion = Recursion(factor, characters, below)
        freudenthal = freudenthal_steps(datum, count, recursion.passes(False))
        racah = count * (price.term + 2 * price.pair * datum.order)
        by_racah = racah < freudenthal and datum.order <= _LISTED_ORDER
        work.spend_with_calls(3 * price.call, racah if by_racah else freudenthal)
        return recursion.racah() if by_racah else recursion.freudenthal()
    each = count * price.multiplicity / 2
    work.spend_with_calls(len(characters) * 2 * price.call, len(characters) * each)
    total: list[tuple[int, Terms]] = []
    for top, c in characters.to_dict().items():
        alone = _freudenthal(factor.alone, tuple(top[i] for i in factor.nodes))
        total.append((c, Terms(lifted(factor, top, alone.columns), alone.values)))
        if sum(len(f) for _, f in total) > 4 * count:
            total = [(1, linear_combination(total))]
    return linear_combination(total)


def _string(factor: Factor, character: Terms, work: Budget) -> Terms:
    """In rank one, every weight has the same multiplicity."""
    (top,), (node,) = as_weights(character.columns), factor.nodes
    count, root = top[node] // 2 + 1, factor.acting.simple_roots[node]
    _admit(count, top, f"expanding the character of {top}", work)
    steps = Terms(np.multiply.outer(root, -np.arange(count)), character.values.repeat(count))
    return steps.shifted(top)


def freudenthal_steps(datum: RootDatum, weights: int, passes: int) -> float:
    """Estimate the kernel's recursion on so many dominant weights."""
    return weights * (rule_prices(datum).multiplicity + passes * _pass_steps(datum))


def passes_within(datum: RootDatum, weights: int, steps: float) -> int:
    """Return how many passes of that recursion so many steps allow."""
    return int((steps / weights - rule_prices(datum).multiplicity) / _pass_steps(datum))


def _pass_steps(datum: RootDatum) -> float:
    return prices.string * (10 + datum.root_count)


def _freudenthal(datum: RootDatum, top: Weight) -> Terms:
    r"""
    Run Freudenthal's recursion on the dominant weights of a simple group.

    The sum along the string of the root `\alpha` above `\mu` is its first term
    plus the sum above `\mu + \alpha`. Folding that pair into the chamber gives
    a string already summed, so each weight costs one step for each root.
    """
    roots = np.array(datum.positive_roots, dtype=np.int64).T
    root_count = roots.shape[1]
    size = root_count * (40 * datum.rank + 150)
    weights = require_weights_below(datum, top, size, f"expanding the character of {top}")
    count = weights.shape[1]
    gram = np.array(datum.integer_gram, dtype=np.int64)
    weights = weights[:, np.argsort(-(gram @ weights).sum(axis=0), kind="stable")]

    # Fold weight and root together as 8 (mu + alpha) + alpha: coordinates of roots lie in [-3, 3].
    pairs = (8 * weights[:, :, None] + 9 * roots[:, None, :]).reshape(datum.rank, -1)
    folded, source, _ = fold_columns(datum, pairs)
    folded = folded[:, np.argsort(source)]
    above = (folded + 4) // 8
    next_weight = _positions(weights, above).reshape(count, -1).tolist()
    next_root = _positions(roots, folded - 8 * above).reshape(count, -1).tolist()

    pairings = (weights.T @ gram @ roots + (roots * (gram @ roots)).sum(axis=0)).tolist()
    norms = ((weights + 1) * (gram @ (weights + 1))).sum(axis=0).tolist()
    multiplicities, strings = [1], [[0] * root_count]
    for k in range(1, count):
        sums = [
            0 if weight < 0 else multiplicities[weight] * pairing + strings[weight][root]
            for weight, root, pairing in zip(next_weight[k], next_root[k], pairings[k], strict=True)
        ]
        strings.append(sums)
        multiplicities.append(2 * sum(sums) // (norms[0] - norms[k]))
    return Terms(weights, np.array(multiplicities, dtype=object))


def _positions(known: np.ndarray, sought: np.ndarray) -> np.ndarray:
    """Return the position of each sought column among the known ones, or -1."""
    distinct, positions = distinct_columns(np.concatenate([known, sought], axis=1))
    table = np.full(distinct.shape[1], -1)
    table[positions[: known.shape[1]]] = np.arange(known.shape[1])
    return table[positions[known.shape[1] :]]
