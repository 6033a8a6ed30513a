r"""
Symmetric functions at the eigenvalues of the standard representation of a classical group
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

from sage.all import QQ, SymmetricFunctions

from .._types import LieType, Scalar
from ..algebra._symmetric_functions import classical_letter
from ..coefficients._scalars import as_fraction
from ..expressions import _functors as functors
from ..expressions._arithmetic import constant, linear_combination, power, product
from ..expressions._leaves import Character, Leaf, OrbitSum
from ..expressions._node import Node
from ..weights._chains import Shape
from ..weights._groups import GeneralLinear, factors_of, group_name
from ..weights._partitions import classical_family, weight_of_partition
from ..weights._root_datum import RootDatum

if TYPE_CHECKING:
    from .lazy_ring import LazyCharacterRing


def require_standard(group: LieType, count: int) -> None:
    """Refuse a group that does not have one standard representation for each of some alphabets."""
    factors = factors_of(group)
    if GeneralLinear(1) in factors:
        raise ValueError(
            "U(1) is both GL(1) and SO(2), whose standard representations differ; call the "
            "symmetric function on the character that you mean, as in s[2](V[1])"
        )
    if len(factors) != count or None in map(classical_family, factors):
        raise ValueError(
            f"a symmetric function needs a classical factor for each of its alphabets, which "
            f"{group_name(group)} does not have; call it on a character, as in s[2, 1](e)"
        )


def at_standard(ring: LazyCharacterRing, bases: Sequence[Any], terms: Mapping[Any, Scalar]) -> Node:
    """Return a sum of terms in classical ``bases``; with several, a key is a tuple of shapes."""
    datum, makers, start = ring._graded_datum, [], 0
    for factor, basis in zip(factors_of(ring.cartan_type()), bases, strict=True):
        makers.append(_Alphabet(datum, factor, start).maker(basis))
        start += int(factor.rank())
    parts = []
    for key, c in terms.items():
        shapes = (tuple(map(int, shape)) for shape in (key if makers[1:] else [key]))
        x = reduce(product, (make(shape) for make, shape in zip(makers, shapes, strict=True)))
        parts.append((ring._scaled(x, c), 1))
    return linear_combination(datum, parts)


class _Alphabet:
    """The eigenvalues of the ``factor`` whose coordinates begin at ``start``."""

    def __init__(self, datum: RootDatum, factor: LieType, start: int) -> None:
        self._datum, self._factor, self._start = datum, factor, start
        is_linear = isinstance(factor, GeneralLinear) or group_name(factor).startswith("A")
        #: In type A, where Schur and monomial functions are leaves, the number of eigenvalues.
        self._rows = is_linear * (int(factor.rank()) + (not isinstance(factor, GeneralLinear)))

    def _leaf(self, kind: type[Leaf], shape: Shape) -> Node:
        if 0 < self._rows < len(shape):
            return constant(self._datum, 0)
        zero, weight = self._datum.zero, weight_of_partition(self._factor, shape)
        kind = kind if max(shape, default=0) > 1 and any(weight) else Character
        return kind.of(
            self._datum, zero[: self._start] + weight + zero[self._start + len(weight) :]
        )

    def _schur(self, shape: Shape) -> Node:
        if self._rows:
            return self._leaf(Character, shape)
        return functors.schur_functor(self._leaf(Character, (1,)), shape)

    def _power_sum(self, k: int) -> Node:
        if self._rows:
            return self._leaf(OrbitSum, (k,))
        return functors.adams(self._leaf(Character, (1,)), k)

    def _elementary(self, k: int) -> Node:
        # No standard representation is larger, and the column need not be listed.
        return self._schur((1,) * min(k, 2 * int(self._factor.rank()) + 2))

    def _monomial(self, shape: Shape) -> Node:
        if self._rows:
            return self._leaf(OrbitSum, shape)
        Sym = SymmetricFunctions(QQ)
        terms = Sym.p()(Sym.m()[shape])
        parts = ((self._product(self._power_sum, mu), as_fraction(c)) for mu, c in terms)
        return linear_combination(self._datum, parts)

    def _product(self, generator: Callable[[int], Node], shape: Shape) -> Node:
        powers = (power(generator(int(k)), count) for k, count in Counter(shape).items())
        return reduce(product, powers, constant(self._datum, 1))

    def maker(self, basis: Any) -> Callable[[Shape], Node]:
        """Return what gives the element of a classical basis."""
        makers: dict[str | None, Callable[[Shape], Node]] = {
            "s": self._schur,
            "m": self._monomial,
            "h": partial(self._product, lambda k: self._schur((k,))),
            "e": partial(self._product, self._elementary),
            "p": partial(self._product, self._power_sum),
        }
        return makers[classical_letter(basis)]
