r"""
Sums of characters, shown by their dimensions or their partitions
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sage.all import SageObject
from sage.misc.repr import repr_lincomb

from .._types import Scalar
from ..weights._root_datum import Weight


class Notation(SageObject):
    r"""
    Prints terms under other names, as text and in LaTeX; ``to_dict`` gives them by name.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra
        sage: (ChebyshevAlgebra("SU(3)").U()[1, 0]^2).by_dimension()
        3bar + 6
    """

    def __init__(
        self,
        terms: Iterable[tuple[Weight, Scalar]],
        key: Callable[[Weight], object],
        name: Callable[[Weight, bool], str],
    ) -> None:
        self._terms = [(key(w), name(w, False), name(w, True), c) for w, c in terms]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Notation):
            return NotImplemented
        return self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(frozenset(self.to_dict()))

    def to_dict(self) -> dict[object, Scalar]:
        r"""
        Return the multiplicities, by names or by partitions.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import ChebyshevAlgebra
            sage: F = ChebyshevAlgebra("GL(3)").U()[0, 1, -1]^2
            sage: F.by_partition().to_dict(), F.by_dimension().to_dict()
            ({(0, -1, -1): 1, (0, 0, -2): 1}, {'3_-2': 1, '6bar_-2': 1})
        """
        return {key: c for key, _, _, c in self._terms}

    def _repr_(self) -> str:
        terms = [(text, c) for _, text, _, c in self._terms]
        return repr_lincomb(terms, repr_monomial=str)

    def _latex_(self) -> str:
        terms = [(text, c) for _, _, text, c in self._terms]
        return repr_lincomb(terms, is_latex=True, latex_scalar_mult=r"\cdot ", repr_monomial=str)
