r"""
Exact sparse interpolation in Laurent monomials, orbit sums and characters

EXAMPLES::

    sage: from sage_sparse_chebyshev import *
    sage: SecondKindInterpolation("A2")(lambda a, b: a*b, coordinates="characters")
    U[0, 0] + U[1, 1]
"""

# This comes first: it loads Sage and python-flint.
from . import _compatibility  # noqa: F401
from ._limits import limits
from .algebra.chebyshev_algebra import ChebyshevAlgebra
from .characters.lazy_ring import LazyCharacterRing
from .characters.schur import schur_expansion
from .errors import InterpolationError, LimitError
from .hankel.operators import HankelOperator, InvariantHankelOperator
from .interpolation.chebyshev import FirstKindInterpolation, SecondKindInterpolation
from .interpolation.laurent import LaurentInterpolation
from .interpolation.weight_recovery import weight_from_values
from .plotting import plot_hyperbolic_cross, plot_orbits, plot_sample_weights
from .weights.index_sets import hyperbolic_cross

__version__ = "1.0.0"

__all__ = [
    "ChebyshevAlgebra",
    "FirstKindInterpolation",
    "HankelOperator",
    "InterpolationError",
    "InvariantHankelOperator",
    "LaurentInterpolation",
    "LazyCharacterRing",
    "LimitError",
    "SecondKindInterpolation",
    "hyperbolic_cross",
    "limits",
    "plot_hyperbolic_cross",
    "plot_orbits",
    "plot_sample_weights",
    "schur_expansion",
    "weight_from_values",
]
