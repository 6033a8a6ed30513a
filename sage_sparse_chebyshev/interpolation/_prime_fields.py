r"""
The fields whose elements a modular box is given
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import GF, QQ
from sage.rings.finite_rings.finite_field_prime_modn import FiniteField_prime_modn


class _FieldWithFractions(FiniteField_prime_modn):
    r"""
    A copy of GF(p) that reduces the rational numbers it meets, so that ``1/3*x`` is defined.

    Sage forbids this, since 1/p has no image. Here that is a division by zero
    like any other, and another prime is taken.

    TESTS::

        sage: from sage_sparse_chebyshev.interpolation._prime_fields import prime_field
        sage: x = prime_field(101, True)(6)
        sage: 1/3*x, loads(dumps(x)).parent() is x.parent()
        (2, True)
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return prime_field, (int(self.order()), True)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def _coerce_map_from_(self, source: Any) -> Any:
        return source is QQ or super()._coerce_map_from_(source)


@lru_cache(maxsize=64)
def prime_field(prime: int, takes_fractions: bool) -> Any:
    return _FieldWithFractions(prime, check=False) if takes_fractions else GF(prime)
