r"""
Dominant weights of an irreducible character, and their multiplicities
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from .._limits import limits, require_memory
from ._orbits import distinct_columns, fold_columns
from ._root_datum import RootDatum, Weight, as_weights


def dominant_weights_below(datum: RootDatum, top: Weight, most: int) -> np.ndarray | None:
    """
    Return the dominant weights of the character of ``top`` as columns, highest first.

    Return ``None``, quickly, if there are more than about ``most``.
    """
    # Subtracting up to top[i] / 2 times each simple root keeps a weight dominant.
    if math.prod(x // 2 + 1 for x in top) > most:
        return None
    index, inverse = datum.cartan_determinant, np.array(datum.cartan_adjugate, dtype=np.int64)
    weights = np.zeros((0, 1), dtype=np.int64)
    # What is left of top, in simple roots. The inverse Cartan matrix has no
    # negative entry, so each coordinate of the weight ranges over an interval.
    slack = inverse @ np.array(top, dtype=np.int64)[:, None]
    for column in inverse.T:
        choices = (slack[column > 0] // column[column > 0, None]).min(axis=0) + 1
        if choices.sum() > most * index:
            return None
        parent = np.repeat(np.arange(choices.size), choices)
        value = np.arange(parent.size) - (np.cumsum(choices) - choices)[parent]
        weights = np.vstack([weights[:, parent], value])
        slack = slack[:, parent] - column[:, None] * value
    (congruent,) = np.nonzero((slack % index == 0).all(axis=0))
    return weights[:, congruent[np.argsort(slack[:, congruent].sum(axis=0), kind="stable")]]


def require_weights_below(datum: RootDatum, top: Weight, size: int, what: str) -> np.ndarray:
    """Return the dominant weights below ``top``, if there is room for ``size`` bytes each."""
    size += 24 * datum.rank * datum.cartan_determinant
    weights = dominant_weights_below(datum, top, limits.memory // size)
    require_memory(limits.memory + 1 if weights is None else weights.shape[1] * size, what)
    assert weights is not None
    return weights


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
    return (_cached_freudenthal if sum(top) <= 6 else _freudenthal)(datum, top)


def _freudenthal(datum: RootDatum, top: Weight) -> dict[Weight, int]:
    r"""
    Run Freudenthal's recursion on dominant weights alone.

    The sum along the string of the root `\alpha` above `\mu` is its first term
    plus the sum above `\mu + \alpha`. Folding that pair into the chamber gives
    a string already summed, so each weight costs one step for each root.
    """
    roots = np.array(datum.positive_roots, dtype=np.int64).T
    root_count = roots.shape[1]
    size = root_count * (40 * datum.rank + 150)
    weights = require_weights_below(datum, top, size, f"expanding the character of {top}")
    count = weights.shape[1]

    # Fold weight and root together as 8 (mu + alpha) + alpha: coordinates of roots lie in [-3, 3].
    pairs = (8 * weights[:, :, None] + 9 * roots[:, None, :]).reshape(datum.rank, -1)
    folded, source, _ = fold_columns(datum, pairs)
    folded = folded[:, np.argsort(source)]
    above = (folded + 4) // 8
    next_weight = _positions(weights, above).reshape(count, -1).tolist()
    next_root = _positions(roots, folded - 8 * above).reshape(count, -1).tolist()

    gram = np.array(datum.integer_gram, dtype=np.int64)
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
    return dict(zip(as_weights(weights), multiplicities, strict=True))


_cached_freudenthal = lru_cache(maxsize=256)(_freudenthal)


def _positions(known: np.ndarray, sought: np.ndarray) -> np.ndarray:
    """Return the position of each sought column among the known ones, or -1."""
    distinct, positions = distinct_columns(np.concatenate([known, sought], axis=1))
    table = np.full(distinct.shape[1], -1)
    table[positions[: known.shape[1]]] = np.arange(known.shape[1])
    return table[positions[known.shape[1] :]]
