r"""
The exceptions of the package
"""


class InterpolationError(Exception):
    r"""
    A black box is not the short sum that it was promised to be.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import LaurentInterpolation
        sage: LaurentInterpolation(1)(lambda x: 1 + x + x^2, terms=2)
        Traceback (most recent call last):
        ...
        InterpolationError: the box has more than terms=2 terms, ...
    """

    # Tracebacks and pickles use the public name.
    __module__ = "sage_sparse_chebyshev"


class LimitError(ValueError):
    r"""
    A computation was refused because it would exceed one of the ``limits``.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra
        sage: ChebyshevAlgebra("A2").T()[10^9, 0].polynomial()
        Traceback (most recent call last):
        ...
        LimitError: ... raise sage_sparse_chebyshev.limits.memory
    """

    __module__ = "sage_sparse_chebyshev"
