import sage.all  # noqa: F401

from ._limits import limits
from .errors import InterpolationError, LimitError
from .weights.index_sets import hyperbolic_cross
