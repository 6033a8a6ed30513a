r"""
Exact sparse interpolation in Laurent monomials, orbit sums and characters

EXAMPLES::

    sage: from sage_sparse_chebyshev import *
    sage: SecondKindInterpolation("A2")(lambda a, b: a*b, coordinates="characters")
    U[0, 0] + U[1, 1]
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import _compatibility  # noqa: F401
from ._collector import collector_paused as _collector_paused

__version__ = "1.2.0"

#: The module of each public name. As in Sage, it is loaded when the name is first used.
_HOMES = {
    "CharacterSeriesRing": "characters.series.ring",
    "ChebyshevAlgebra": "algebra.chebyshev_algebra",
    "FirstKindInterpolation": "interpolation.chebyshev",
    "HankelOperator": "hankel.operators",
    "InterpolationError": "errors",
    "InvariantHankelOperator": "hankel.operators",
    "LaurentInterpolation": "interpolation.laurent",
    "LazyCharacterRing": "characters.lazy_ring",
    "LimitError": "errors",
    "RationalInterpolation": "interpolation.rational",
    "SecondKindInterpolation": "interpolation.chebyshev",
    "character_expansion": "symmetric_functions._expansions",
    "determinant": "boxes._determinant",
    "hyperbolic_cross": "weights.index_sets",
    "kronecker_coefficient": "symmetric_functions._kronecker",
    "limits": "_limits",
    "plethysm": "symmetric_functions._plethysm",
    "plethysm_coefficient": "symmetric_functions._plethysm",
    "plot_hyperbolic_cross": "plotting",
    "plot_orbits": "plotting",
    "plot_sample_weights": "plotting",
    "quasi_polynomial": "formulas._sequences",
    "schur_expansion": "symmetric_functions._expansions",
    "weight_from_values": "interpolation.weight_recovery",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with _collector_paused(for_good=True):
        globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
