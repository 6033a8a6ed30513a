r"""
The hyperbolic cross
"""

from __future__ import annotations

from functools import cache

from .._arguments import integer_argument
from .._limits import require_memory
from ._root_datum import Weight


def hyperbolic_cross(n: int, r: int) -> list[Weight]:
    r"""
    Return the `\alpha \in \NN^n` with `\prod_i (\alpha_i + 1) \le r`.

    This is the union of all lower sets with at most `r` elements. The list is
    sorted by degree, and within a degree the first coordinate falls.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import hyperbolic_cross
        sage: hyperbolic_cross(2, 4)
        [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (0, 3)]
        sage: len(hyperbolic_cross(2, 100))
        482
    """
    n, r = integer_argument(n, "n", minimum=1), integer_argument(r, "r", minimum=0)

    @cache
    def count(length: int, order: int) -> int:
        if length == 1:
            return order
        return sum(count(length - 1, order // k) for k in range(1, order + 1))

    what, size = f"the hyperbolic cross of order {r}", 300 + 16 * n
    # The cheap bound comes first: counting takes time in proportion to r.
    require_memory(n * r * size, what, "lower the order")
    require_memory(count(n, r) * size, what, "lower the order")
    partial: list[tuple[Weight, int]] = [((), r)]
    for _ in range(n):
        partial = [((*head, k), left // (k + 1)) for head, left in partial for k in range(left)]
    return sorted((alpha for alpha, _ in partial), key=lambda a: (sum(a), [-x for x in a]))
