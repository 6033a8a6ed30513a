r"""
The cosets of a reflection subgroup in the Weyl group
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ._root_datum import RootDatum, Weight


def inner_chambers(
    datum: RootDatum, roots: Sequence[Weight], coroots: Sequence[Weight]
) -> tuple[np.ndarray, np.ndarray]:
    r"""
    Return the matrices and signs that keep `\delta` dominant for a subgroup's simple roots.

    Their chambers fill that of the subgroup, so a walk through the walls meets them all.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._chambers import inner_chambers
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: matrices, signs = inner_chambers(standard_datum("A", 2), [(2, -1)], [(1, 0)])
        sage: matrices.sum(axis=2).tolist(), signs.tolist()
        ([[1, 1], [2, -1], [1, -2]], [1, -1, 1])
    """
    forms = np.array(coroots, dtype=np.int64).reshape(-1, datum.rank)
    identity = np.identity(datum.rank, dtype=np.int64)
    start, sign = identity, 1
    while (labels := forms @ (start @ datum.delta)).min(initial=0) < 0:
        i = int(labels.argmin())
        start, sign = start - np.outer(roots[i], forms[i] @ start), -sign
    reflections = [identity - np.outer(datum.simple_roots[i], identity[i]) for i in datum.nodes]
    found, seen = [(start, sign)], {start.tobytes()}
    for element, sign in found:
        for step in (element @ reflection for reflection in reflections):
            if step.tobytes() not in seen and (forms @ (step @ datum.delta) > 0).all():
                seen.add(step.tobytes())
                found.append((step, -sign))
    return np.array([w for w, _ in found]), np.array([sign for _, sign in found])
