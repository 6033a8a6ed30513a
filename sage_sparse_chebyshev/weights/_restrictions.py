r"""
Orbit sums restricted along a linear map of the weights

Only the weights whose images are dominant count. Where simple roots of the subgroup are roots of
the group, those weights lie in one chamber for each coset of the group that these roots generate.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .._costs import UNLIMITED, Budget, prices
from .._limits import require_memory
from . import _kernel_calls
from ._orbits import orbit_total, orbits, reach
from ._prices import rule_prices
from ._products import require_walk
from ._root_datum import IntegerMatrix, RootDatum, Weight, as_weights, dot, subtract
from ._terms import Terms, collected, widened


def restricted(
    source: RootDatum, target: RootDatum, images: IntegerMatrix, f: Terms, work: Budget = UNLIMITED
) -> Terms:
    r"""
    Restrict orbit sums to a subgroup, given the image of each fundamental weight.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._restrictions import Terms, restricted
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: A2, A1 = standard_datum("A", 2), standard_datum("A", 1)
        sage: sorted(restricted(A2, A1, ((1,), (0,)), Terms.of({(1, 1): 1}, 2)).to_dict().items())
        [((1,), 2), ((2,), 1)]
    """
    if not f:
        return Terms.of({}, target.rank)
    count, size = f.measure(orbit_total, source), f.measure(reach, source)
    stretch = max(sum(map(abs, row)) for row in zip(*images, strict=True))
    bound = max(size, 1) * max(stretch, 1)
    compiled = _kernel_calls.fits(source, bound) and _kernel_calls.fits(target, bound)
    price = rule_prices(source, compiled)
    steps = count * (price.weight + price.pair / 4)
    if compiled and steps > price.call and (nodes := list(shared_roots(source, target, images))):
        order = target.parabolic_order(sum(1 << j for j in nodes))
        chambers = source.order // order
        # A weight on many walls of the subgroup has a smaller orbit under it.
        weights = min(chambers * len(f), count, 4 * count // order)
        in_chambers = min(chambers, 1e100) * (prices.chamber + len(f)) + weights * 4 * price.pair
        # The images of the fundamental weights move with the chamber.
        reached = source.coordinate_bound(source.fundamental_weights) * stretch
        if in_chambers < steps and _kernel_calls.fits(target, 4 * reached):
            work.spend_with_calls(price.call, in_chambers)
            positive = with_positive_roots(source, target, images)
            return _kernel_calls.restrict(source, target, positive, f, weights, bound, nodes)
    work.spend_with_calls(price.call, steps)
    if compiled:
        require_walk(source, count)
        return _kernel_calls.restrict(source, target, images, f, count, bound)
    require_memory(16 * count * (source.rank + target.rank), f"restricting {count} weights")
    listed, owner = orbits(source, as_weights(f.columns))
    kind = np.int64 if bound < 2**62 else object
    columns = np.array(images, dtype=kind).T @ listed.astype(kind)
    (dominant,) = np.nonzero((columns[target.nodes] >= 0).all(axis=0))
    values = widened(f.values, f.largest * count)[owner[dominant]]
    return Terms(*collected([(columns[:, dominant], values)]))


@lru_cache(maxsize=64)
def shared_roots(source: RootDatum, target: RootDatum, images: IntegerMatrix) -> dict[int, Weight]:
    """Return the nodes of the target that have a root and a coroot of the source, with the root."""
    columns, found = list(zip(*images, strict=True)), {}
    for j in target.nodes:
        root = source.roots_by_coroot.get(columns[j]) if columns else None
        if root and tuple(dot(root, column) for column in columns) == target.simple_roots[j]:
            found[j] = root
    return found


def with_positive_roots(
    source: RootDatum, target: RootDatum, images: IntegerMatrix
) -> IntegerMatrix:
    """Return a map that does the same to invariants, and whose shared roots are positive."""
    if not (nodes := shared_roots(source, target, images)):
        return images
    columns = list(zip(*images, strict=True))
    while coroot := next((columns[j] for j in nodes if min(columns[j]) < 0), None):
        pairings = [dot(source.roots_by_coroot[coroot], column) for column in columns]
        columns = [
            subtract(column, tuple(c * x for x in coroot)) if c else column
            for column, c in zip(columns, pairings, strict=True)
        ]
    return tuple(zip(*columns, strict=True))
