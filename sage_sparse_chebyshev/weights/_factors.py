r"""
The simple factors of a group, which the rules treat one at a time
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ._root_datum import RootDatum, datum_of_matrix


class Factor(NamedTuple):
    nodes: list[int]
    #: The factor by itself, with its nodes as the only coordinates.
    alone: RootDatum
    #: The factor on the whole group's coordinates, of which the others are now central.
    acting: RootDatum


@lru_cache(maxsize=64)
def simple_factors(datum: RootDatum) -> list[Factor]:
    r"""
    Return the simple factors; a torus has none.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._factors import simple_factors
        sage: from sage_sparse_chebyshev.weights._root_datum import *
        sage: datum = product_datum(determinant_datum(2), standard_datum("A", 1))
        sage: [(f.nodes, f.acting.simple_roots[0]) for f in simple_factors(datum)]
        [([0], (2, -1, 0)), ([2], (0, 0, 0))]
    """
    factors, cartan = [], datum.cartan
    for nodes in map(sorted, datum.connected_nodes):
        if nodes[0] in datum.nodes:
            alone = tuple(tuple(cartan[i][j] for j in nodes) for i in nodes)
            acting = tuple(tuple(x * (j in nodes) for j, x in enumerate(row)) for row in cartan)
            factors.append(Factor(nodes, datum_of_matrix(alone), datum_of_matrix(acting)))
    return factors
