r"""
The graph of unexpanded characters and series, with a class for each operation
"""

# A pickle may name any operation, and finds it once its class is defined.
from . import _branching, _determinant, _functors, _given, _quotients, _series, _skew  # noqa: F401
