r"""
The fields whose elements a modular box is given
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import GF, QQ, Hom, Sets
from sage.categories.morphism import SetMorphism
from sage.rings.finite_rings.finite_field_prime_modn import FiniteField_prime_modn

from .._types import Ring
from ..arithmetic._threads import require_main_thread


class _MixingField(FiniteField_prime_modn):
    r"""
    A copy of GF(p) that mixes with fractions, and with the elements of one more ring.

    A fraction is reduced. Sage forbids that, since 1/p has no image; here that
    is a division by zero like any other. Beside an element of the ring, a
    residue is lifted to an integer, which is no homomorphism, but gives a
    value that is right modulo p.

    TESTS::

        sage: from sage_sparse_chebyshev.calls._prime_fields import prime_field
        sage: K.<a> = QuadraticField(2)
        sage: x = prime_field(101, K)(6)
        sage: 1/3*x, a*x^3, loads(dumps(x)).parent() is x.parent()
        (2, 14*a, True)
    """

    def __init__(self, prime: int, ring: Ring) -> None:
        super().__init__(prime, check=False)
        self._companion = ring
        if ring is not QQ:
            self._unset_coercions_used()
            self.register_embedding(SetMorphism(Hom(self, ring, Sets()), lambda x: ring(x.lift())))

    def __reduce__(self) -> tuple[Any, ...]:
        return prime_field, (int(self.order()), self._companion)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def _pushout_(self, other: Any) -> Any:
        # Sage would reduce a number field modulo p, in a way that depends on the prime.
        lifts = self._companion.has_coerce_map_from(other) and not QQ.has_coerce_map_from(other)
        return self._companion if lifts else None

    def _coerce_map_from_(self, source: Any) -> Any:
        return source is QQ or super()._coerce_map_from_(source)


@lru_cache(maxsize=64)
def prime_field(prime: int, companion: Any) -> Ring:
    """Return Sage's field, or if a ring is given, a copy that mixes with its elements."""
    require_main_thread("interpolation modulo a prime")
    return GF(prime) if companion is None else _MixingField(prime, companion)
