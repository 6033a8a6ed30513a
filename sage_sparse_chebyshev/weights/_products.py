r"""
Product rules

Write `m_\alpha` for the sum over the orbit of `\alpha`, and `\Psi` for either
`\Theta` or `\Upsilon`. Every rule here is `m_\alpha \Psi_\nu = \sum_{\mu \in
W\alpha} \Psi_{\nu + \mu}`, folded into the dominant chamber.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._costs import UNLIMITED, Budget, job_steps, long_number_steps
from .._types import Scalar
from . import _kernel_calls
from ._orbits import (
    distinct_columns,
    fold_columns,
    node_masks,
    orbit_total,
    orbits,
    reach,
    require_listing,
)
from ._prices import rule_prices
from ._root_datum import RootDatum, Weight, as_columns, as_weights, dot, subtract
from ._terms import Terms, collected, linear_combination, widened

#: A linear combination: weights and their nonzero coefficients.
Combination = dict[Weight, Scalar]

#: Pairs of weights folded at a time: small enough for the processor's cache.
_CHUNK = 1 << 18


class FoldedSums(NamedTuple):
    """Term ``k`` says that ``targets[target[k]] + shifts[shift[k]]`` folds to ``weights[k]``."""

    target: np.ndarray
    shift: np.ndarray
    factor: np.ndarray
    weights: np.ndarray


def folded_sums(
    datum: RootDatum, shifts: np.ndarray, targets: Sequence[Weight], skew: bool
) -> Iterator[FoldedSums]:
    """
    Fold each dominant target plus each of ``shifts``, a union of orbits, in chunks.

    ``factor`` is the sign if ``skew``. Otherwise only one shift of each orbit
    of the target's stabilizer is folded, and ``factor`` is the size of that orbit.
    """
    bound = datum.coordinate_bound(targets) + int(np.abs(shifts).max(initial=0))
    columns = as_columns(targets, datum.rank, bound)
    walls = node_masks(datum, columns == 0)
    for start in range(0, shifts.shape[1], _CHUNK):
        block = shifts[:, start : start + _CHUNK].astype(columns.dtype)
        width = block.shape[1]
        if not skew:
            negative, fixed = node_masks(datum, block < 0), node_masks(datum, block == 0)
        step = _CHUNK // width
        for first in range(0, len(targets), step):
            part = columns[:, first : first + step]
            if skew:
                sums = (part[:, :, None] + block[:, None, :]).reshape(datum.rank, -1)
                weights, source, odd = fold_columns(datum, sums, skew=True)
                target, shift = np.divmod(source, width)
                factor = np.where(odd, -1, 1)
            else:
                target, shift = np.nonzero((walls[first : first + step, None] & negative) == 0)
                sums = part.take(target, axis=1) + block.take(shift, axis=1)
                weights, source, _ = fold_columns(datum, sums)
                target, shift = target[source], shift[source]
                factor = _coset_counts(datum, walls[first + target], fixed[shift])
            yield FoldedSums(target + first, shift + start, factor, weights)


def _coset_counts(datum: RootDatum, groups: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """Return the index in each parabolic group of its subgroup on the ``fixed`` nodes."""
    pairs, positions = distinct_columns(np.stack([groups, groups & fixed]))
    order = datum.parabolic_order
    return np.array([order(a) // order(b) for a, b in as_weights(pairs)], dtype=np.int64)[positions]


def combine(terms: Iterable[tuple[Weight, Any]]) -> Combination:
    """Add up the coefficients of equal weights, and drop zeros."""
    total: Combination = {}
    for weight, c in terms:
        total[weight] = total[weight] + c if weight in total else c
    return {weight: c for weight, c in total.items() if c}


def multiply(
    datum: RootDatum, invariant: Mapping[Weight, int], target: Mapping[Weight, int], skew: bool
) -> Combination:
    r"""
    Multiply an integer combination of the `m_\alpha` and one of the `\Psi_\nu`.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._products import multiply
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: sorted(multiply(standard_datum("A", 2), {(1, 0): 2}, {(0, 1): 1}, False).items())
        [((0, 0), 2), ((1, 1), 4)]
    """
    product = Terms.of(invariant, datum.rank), Terms.of(target, datum.rank)
    return sum_of_products(datum, [product], skew).to_dict()


def sum_of_products(
    datum: RootDatum,
    products: Sequence[tuple[Terms, Terms]],
    skew: bool,
    work: Budget = UNLIMITED,
    shift: Weight = (),
) -> Terms:
    """Add up what :func:`multiply` gives for each pair, with indices that are ``shift`` lower."""
    counted = [(f, f.measure(orbit_total, datum), g) for f, g in products if f and g]
    if not counted:
        return Terms.of({}, datum.rank)
    shift = shift or datum.zero
    bound = max([f.measure(reach, datum) + g.measure(reach, datum) for f, _, g in counted])
    bound += dot(datum.highest_coroot, shift)
    compiled = _kernel_calls.fits(datum, bound)
    price, steps = rule_prices(datum, compiled), 0.0
    for f, n, g in counted:
        targets = len(g)
        steps += n * (price.weight + targets * price.pair_among(len(f) + targets))
        if g.values.dtype == object:
            steps += long_number_steps(targets, g.largest.bit_length(), n)
    work.spend_with_calls(len(counted) * price.call, steps)
    if not compiled:
        parts = [(1, _in_chunks(datum, f, g.shifted(shift), skew)) for f, _, g in counted]
        return linear_combination(parts).shifted(subtract(datum.zero, shift))
    require_walk(datum, max([n for _, n, _ in counted]))
    return _kernel_calls.sum_of_products(datum, counted, skew, shift, bound)


def require_walk(datum: RootDatum, count: int) -> None:
    """The kernel stores no orbit, but does not begin what could be neither listed nor awaited."""
    if count * rule_prices(datum).pair > job_steps():
        require_listing(datum, count)


def _in_chunks(datum: RootDatum, invariant: Terms, target: Terms, skew: bool) -> Terms:
    shifts, owner = orbits(datum, as_weights(invariant.columns))
    bound = invariant.largest * owner.size * target.largest * len(target)
    left, right = widened(invariant.values, bound), widened(target.values, bound)
    parts: list[tuple[np.ndarray, np.ndarray]] = []
    for sums in folded_sums(datum, shifts, as_weights(target.columns), skew):
        values = left[owner[sums.shift]] * right[sums.target] * sums.factor
        parts.append(collected([(sums.weights, values)]))
        # Merging once the rest outgrow the first keeps memory in proportion to the answer.
        if sum(totals.size for _, totals in parts[1:]) > parts[0][1].size + _CHUNK // 8:
            parts = [collected(parts)]
    return Terms(*(collected(parts) if len(parts) > 1 else parts[0]))


def orbit_product(datum: RootDatum, left: Weight, right: Weight) -> Combination:
    """Return the product of two orbit sums, in orbit sums."""
    small, large = sorted((left, right), key=datum.orbit_size)
    size = datum.orbit_size(large)
    product = multiply(datum, {small: 1}, {large: 1}, skew=False)
    return {weight: c * size // datum.orbit_size(weight) for weight, c in product.items()}


def klimyk_products(
    datum: RootDatum, products: Sequence[tuple[Terms, Terms]], work: Budget = UNLIMITED
) -> Terms:
    """Add up products of orbit sums and characters by the Brauer--Klimyk rule, in characters."""
    return sum_of_products(datum, products, True, work, datum.delta)
