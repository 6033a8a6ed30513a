r"""
The first independent columns of an exact matrix
"""

from __future__ import annotations

from typing import Any

from sage.all import GF, QQ

from ..arithmetic._threads import require_main_thread

#: Any prime gives the right answer. Sage has fast matrices modulo those below 2^23.
_PRIME = 8388593


def pivot_columns(entries: Any, most: int) -> list[int]:
    r"""
    Return the columns that are independent of those before them.

    If there are more than ``most``, any longer list of independent columns may be returned.

    TESTS::

        sage: from sage_sparse_chebyshev.hankel._pivots import _PRIME, pivot_columns
        sage: pivot_columns(matrix(QQ, [[_PRIME, 1], [2*_PRIME, 2]]), 2)
        [0]
        sage: pivot_columns(matrix(QQ, [[1, 1], [1, 1 + _PRIME]]), 2)
        [0, 1]
    """
    if entries.base_ring() is QQ and entries.denominator() % _PRIME:
        # Columns that are independent modulo a prime are independent. To confirm that
        # the others depend on them is several times faster than to find an echelon form.
        require_main_thread("a Hankel operator")
        residues = entries.change_ring(GF(_PRIME))
        columns = list(residues.pivots())
        if len(columns) > most or _are_pivots(entries, list(residues.pivot_rows()), columns):
            return columns
    return list(entries.pivots())


def _are_pivots(entries: Any, rows: list[int], columns: list[int]) -> bool:
    """Tell whether each column depends on the earlier ``columns`` of an invertible block."""
    other_rows = [i for i in range(entries.nrows()) if i not in rows]
    others = [j for j in range(entries.ncols()) if j not in columns]
    if not others:
        return True
    block = entries.matrix_from_rows_and_columns
    relations = ~block(rows, columns) * block(rows, others)
    return all(columns[i] < others[j] for i, j in relations.nonzero_positions()) and (
        block(other_rows, columns) * relations == block(other_rows, others)
    )
