r"""
A factor of type A in the least rank at which a character still looks the same

A highest weight with few labels at either end of a long diagram is a pair of partitions, one for
the standard representation and one for its dual. Sums, products and plethysms of such pairs are
the same in every rank that has room for all the rows that can occur.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

import numpy as np

from .._limits import require_memory
from ._chains import Chain
from ._root_datum import RootDatum, Weight, datum_of_matrix
from ._terms import Terms


def rows_at_ends(chain: Chain, corners: list[int]) -> tuple[int, int]:
    """Return the rows of the two partitions, which are parted by the widest gap in the labels."""
    front, back = max(pairwise([0, *corners, chain.rows]), key=lambda x: (x[1] - x[0], x[0]))
    return front, chain.rows - back


class Window:
    r"""
    Some coordinates of a ``whole`` group, as those of a smaller ``datum``.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: from sage_sparse_chebyshev.weights._windows import window
        sage: A9 = standard_datum("A", int(9))
        sage: window(A9, A9.chains[0], int(2), int(1)).kept
        [0, 1, 8]
        sage: window(A9, A9.chains[0], int(3), int(0)).datum.chains
        [Chain(start=0, stop=2, is_general=True)]
    """

    def __init__(self, whole: RootDatum, datum: RootDatum, kept: list[int]) -> None:
        self.whole, self.datum, self.kept = whole, datum, kept

    def inside(self, weight: Weight) -> Weight:
        """Return the kept coordinates of a weight, which may lack the last ones."""
        return tuple(weight[i] for i in self.kept if i < len(weight))

    def widened(self, f: Terms) -> Terms:
        require_memory(8 * self.whole.rank * len(f), f"{len(f)} weights of this rank")
        columns = np.zeros((self.whole.rank, len(f)), dtype=f.columns.dtype)
        columns[self.kept] = f.columns
        return Terms(columns, f.values)


@lru_cache(maxsize=64)
def window(
    datum: RootDatum, chain: Chain, front: int, back: int, is_twisted: bool = True
) -> Window | None:
    """Return room for so many rows, and perhaps a power of the determinant, if that is smaller."""
    front = front if back else max(front, 2)
    if front + back + bool(back) >= chain.rows or chain.rows <= 3:
        return None
    stop = chain.stop + (chain.is_general and not back and not is_twisted)
    kept = [*range(chain.start + front), *range(stop - back, datum.rank)]
    cartan, last = [[datum.cartan[i][j] for j in kept] for i in kept], chain.start + front - 1
    if not back:
        # The label of the last row becomes a determinant, and the old determinant a circle.
        for row in cartan:
            row[last] = 0
    elif front:
        cartan[last][last + 1] = cartan[last + 1][last] = -1
    return Window(datum, datum_of_matrix(tuple(map(tuple, cartan))), kept)
