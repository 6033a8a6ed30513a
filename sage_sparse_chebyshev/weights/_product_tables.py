r"""
Many products by one orbit sum, kept apart
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._limits import limits
from ..errors import LimitError
from ._orbits import distinct_columns, orbits
from ._products import Combination, folded_sums
from ._root_datum import RootDatum, Weight, as_weights


def product_table(
    datum: RootDatum, targets: Sequence[Weight], factor: Weight, skew: bool
) -> list[Combination]:
    r"""
    Return `\Psi_\nu` times the sum over the orbit of ``factor``, for each `\nu` in ``targets``.

    `\Psi` is `\Upsilon` if ``skew``, and `\Theta` otherwise.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._product_tables import product_table
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: product_table(standard_datum("A", 1), [(1,), (2,), (5,)], (2,), True)
        [{(1,): -1, (3,): 1}, {(4,): 1}, {(3,): 1, (7,): 1}]
    """
    table: list[Combination] = [{} for _ in targets]
    for sums in folded_sums(datum, orbits(datum, [factor])[0], targets, skew):
        weights, which = distinct_columns(sums.weights)
        cells, positions = distinct_columns(np.stack([sums.target, which]))
        totals = np.zeros(cells.shape[1], dtype=np.int64)
        np.add.at(totals, positions, sums.factor)
        names = as_weights(weights)
        for target, k, total in zip(*cells.tolist(), totals.tolist(), strict=True):
            table[target][names[k]] = table[target].get(names[k], 0) + total
    return [{weight: c for weight, c in row.items() if c} for row in table]


def require_products(datum: RootDatum, targets: int, factors: Sequence[Weight], what: str) -> None:
    """Refuse to multiply so many ``targets`` by each of ``factors`` if that is too much work."""
    steps = targets * sum(map(datum.orbit_size, factors)) * datum.rank
    if steps > limits.work:
        raise LimitError(
            f"{what} would take {steps} steps, over the limit of {limits.work}; allow fewer "
            "terms, or raise sage_sparse_chebyshev.limits.work"
        )
