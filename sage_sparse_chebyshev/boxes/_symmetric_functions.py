r"""
Sage's symmetric functions as boxes

They are evaluated as characters and orbit sums of `GL_n`, so are never expanded in monomials.
"""

from __future__ import annotations

from itertools import accumulate
from operator import mul
from typing import Any

from .._types import LieType, Scalar
from ..algebra.chebyshev_algebra import ChebyshevAlgebra
from ..weights._groups import GeneralLinear, factors_of, group_name
from ..weights._partitions import classical_family, weight_of_partition
from ._adapters import ArrayBox, PolynomialBox, torus_box
from ._bases import values_at


def on_standard_representation(function: Any, group: LieType) -> SymmetricBox:
    """Return a box of the eigenvalues, one from each inverse pair."""
    if group == GeneralLinear(1):
        raise ValueError(
            "U(1) is both GL(1) and SO(2), whose standard representations differ, so a symmetric "
            "function is no box for it; pass f.expand(1), or f.expand(2)(z, 1/z)"
        )
    if isinstance(group, GeneralLinear):
        return SymmetricBox(function, group.size)
    if len(factors_of(group)) > 1 or (family := classical_family(group)) is None:
        raise ValueError(
            "a symmetric function is a box for one classical group, whose standard representation "
            f"gives its variables, and not for {group_name(group)}; call it on a character of "
            "LazyCharacterRing, as in s[2, 1](e)"
        )
    letter, rank = family
    if letter == "A":
        return SymmetricBox(function, rank + 1)
    return SymmetricBox(function, 2 * rank + (letter == "B"))


class SymmetricBox(ArrayBox):
    """A symmetric function of ``size`` variables: the arguments, then their inverses, then 1."""

    def __init__(self, function: Any, size: int) -> None:
        self._arguments = function, size
        home, group = function.parent(), GeneralLinear(size)
        functions, algebra = (
            home.realization_of(),
            ChebyshevAlgebra(group, home.base_ring(), "orbit"),
        )
        self._datum, self._skew = algebra._datum, home is functions.h()
        #: The weights of the generators, if the basis consists of their products.
        self._generators = []
        self._box: ArrayBox
        if home in (functions.p(), functions.h(), functions.e()):
            is_elementary = home is functions.e()
            terms = [(p, c) for p, c in function if not (is_elementary and p and p[0] > size)]
            parts = sorted({1, *(part for p, _ in terms for part in p)})
            shapes = ([1] * k if is_elementary else [k] for k in parts)
            self._generators = [weight_of_partition(group, shape) for shape in shapes]
            powers = {tuple(map(list(p).count, parts)): c for p, c in terms}
            self._box = PolynomialBox(powers, home.base_ring(), len(parts))
        else:
            is_monomial = home is functions.m()
            terms = function if is_monomial else functions.s()(function)
            weights = {weight_of_partition(group, p): c for p, c in terms if len(p) <= size}
            self._box = torus_box((algebra.T() if is_monomial else algebra.U()).from_dict(weights))
        self.takes_arrays = self._box.takes_arrays

    def __reduce__(self) -> tuple[Any, ...]:
        return SymmetricBox, self._arguments

    @property
    def cost_per_point(self) -> float:
        return self._box.cost_per_point + 10 * len(self._generators) * self._datum.rank**2

    def __call__(self, *point: Scalar) -> Any:
        size = self._datum.rank
        if len(point) < size:
            point = (*point, *(x**-1 for x in point), point[0] ** 0)[:size]
        point = tuple(accumulate(point, mul))
        if self._generators:
            point = tuple(values_at(self._datum, self._generators, self._skew, point))
        return self._box(*point)
