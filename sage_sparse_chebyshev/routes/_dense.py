r"""
The routes for a known polytope
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._types import Point
from ..boxes._box import Box
from ._polytope import Polytope
from ._route import DenseRoute
from ._solve import SolveRoute
from .grid._grids import chebyshev_grid
from .grid._monomial_grid import MonomialGrid

DENSE_ROUTES = ("grid", "solve")


def dense_route(
    polytope: Polytope,
    box: Box,
    names: Sequence[str] = DENSE_ROUTES,
    spent: Sequence[Point] = (),
) -> DenseRoute:
    """Return the cheapest of these routes that fits in memory, or else the smallest."""
    routes: list[DenseRoute] = []
    if "grid" in names:
        is_group = not polytope.basis.is_multiplicative
        routes.append(
            chebyshev_grid(polytope, box.has_roots) if is_group else MonomialGrid(polytope)
        )
    if "solve" in names:
        costs = (route.cost(box.call_cost) if route.fits else math.inf for route in routes)
        routes.append(SolveRoute(polytope, spent, min(costs, default=None)))
    if fitting := [route for route in routes if route.fits]:
        return min(fitting, key=lambda route: route.cost(box.call_cost))
    return min(routes, key=lambda route: (route.is_uncounted, route.name != "grid"))
