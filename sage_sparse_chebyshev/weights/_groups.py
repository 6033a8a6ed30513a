r"""
Groups by the names that people use

A semisimple group is one of Sage's Cartan types, whatever its name. Sage has no
type for a group with a central torus, so the classes here stand in for one.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sage.all import ZZ, CartanType, latex
from sage.combinat.root_system.cartan_type import CartanType_abstract

from .._limits import require_memory
from .._types import LieType

_FACTOR = re.compile(r"([A-Za-z]+)(?:([0-9]+)|\(([0-9]+)\))([*~]*)")


class ReductiveGroup:
    r"""
    A group with a central torus. It has the methods of a Cartan type that make sense for it.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra
        sage: G = ChebyshevAlgebra("SU(3) x U(2) x T1").cartan_type()
        sage: G, G.rank(), G.component_types()
        (A2xGL(2)xU(1), 5, [['A', 2], GL(2), U(1)])
        sage: latex(G)
        A_{2} \times \mathrm{GL}(2) \times \mathrm{U}(1)
        sage: loads(dumps(G)) == G
        True
    """

    def component_types(self) -> list[LieType]:
        r"""
        Return the factors.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)xGL(2)").cartan_type().component_types()
            [['A', 2], GL(2)]
        """
        return [self]

    def rank(self) -> int:
        r"""
        Return the number of coordinates of a weight.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)xGL(2)").cartan_type().rank()
            4
        """
        return sum(int(factor.rank()) for factor in self.component_types())

    def index_set(self) -> tuple[int, ...]:
        r"""
        Return the labels of the coordinates.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)xGL(2)").cartan_type().index_set()
            (1, 2, 3, 4)
        """
        return tuple(range(1, self.rank() + 1))

    def _repr_(self, compact: bool = True) -> str:
        return "x".join(map(group_name, self.component_types()))

    def __repr__(self) -> str:
        return self._repr_()

    def _latex_(self) -> str:
        return r" \times ".join(str(latex(factor)) for factor in self.component_types())

    def __reduce__(self) -> tuple[Any, ...]:
        return read_group, (description_for_pickle(self),)


@dataclass(frozen=True, repr=False)
class GeneralLinear(ReductiveGroup):
    """`GL_n`, whose last fundamental weight is the determinant. `GL_1` is `U(1)`."""

    size: int

    def rank(self) -> int:
        return self.size

    def _repr_(self, compact: bool = True) -> str:
        return f"GL({self.size})" if self.size > 1 else "U(1)"

    def _latex_(self) -> str:
        return rf"\mathrm{{{'GL' if self.size > 1 else 'U'}}}({self.size})"


@dataclass(frozen=True, repr=False)
class ReductiveProduct(ReductiveGroup):
    """Several factors, of which some are general linear and the others Cartan types."""

    factors: tuple[LieType, ...]

    def component_types(self) -> list[LieType]:
        return list(self.factors)


def group_name(group: LieType) -> str:
    return group._repr_(compact=True)


def factors_of(group: LieType) -> list[LieType]:
    """Return the factors as they were written: ``SO(4)`` is one, though it is not simple."""
    if isinstance(group, GeneralLinear) or not hasattr(group, "component_types"):
        return [group]
    return [part for factor in group.component_types() for part in factors_of(factor)]


def product_of(groups: Iterable[LieType]) -> LieType:
    """Return the product of one or more groups, whose coordinates follow one another."""
    factors = [factor for group in groups for factor in factors_of(group)]
    if len(factors) == 1:
        return factors[0]
    if any(isinstance(factor, ReductiveGroup) for factor in factors):
        return ReductiveProduct(tuple(factors))
    return CartanType(factors)


def semisimple_part(group: LieType) -> LieType:
    """Return the Cartan type of the roots."""
    if not isinstance(group, ReductiveGroup):
        return group
    factors = [
        CartanType(["A", factor.size - 1]) if isinstance(factor, GeneralLinear) else factor
        for factor in factors_of(group)
    ]
    if not (factors := [factor for factor in factors if factor.rank()]):
        raise ValueError(f"{group} is a torus, so has no roots")
    return product_of(factors)


def description_for_pickle(group: LieType) -> Any:
    """Prefer names, since Sage's pickle of a Cartan type drags the state of its factory along."""
    name = group_name(group)
    if re.fullmatch(r"(x?([A-G]\d+|(GL|U)\(\d+\)))+", name) and read_group(name) == group:
        return name
    return factors_of(group) if isinstance(group, ReductiveGroup) else group


def read_group(description: Any) -> LieType:
    """
    Return the group of a name, a list or an object. Pickles name this function.

    No string of the user's reaches Sage's ``CartanType``, which would evaluate it.
    """
    if isinstance(description, (ReductiveGroup, CartanType_abstract)):
        return description
    if hasattr(description, "cartan_type"):
        return description.cartan_type()
    if isinstance(description, str):
        names = re.split("[x×]", "".join(description.split()))  # noqa: RUF001
        return product_of(factor for name in names for factor in _named_power(name))
    if not isinstance(description, (list, tuple)) or not description:
        raise ValueError("it is neither a name nor a list")
    letters, *numbers = description
    if isinstance(letters, str) and letters.isalpha() and numbers:
        if any(isinstance(number, str) or number not in ZZ for number in numbers):
            raise ValueError("a rank is an integer")
        if len(numbers) == 1 and numbers[0] >= 0:
            return _named_factor(f"{letters}{ZZ(numbers[0])}")
        return _sage_type(letters, *numbers)
    factors = [read_group(factor) for factor in description]
    if any(isinstance(factor, ReductiveGroup) for factor in factors):
        return product_of(factors)
    return CartanType(factors)


def _named_power(name: str) -> list[LieType]:
    name, caret, exponent = name.partition("^")
    if caret and not (exponent.isdecimal() and int(exponent)):
        raise ValueError(f"the exponent of {name} counts its copies, unlike {exponent!r}")
    count = int(exponent or 1)
    require_memory(50 * count**2, "the Cartan matrix", "lower the rank")
    return [_named_factor(name)] * count


def _named_factor(name: str) -> LieType:
    match = _FACTOR.fullmatch(name)
    if not match:
        raise ValueError(f"{name!r} is no name of a factor")
    letters, number = match[1], int(match[2] or match[3])
    if letters == "T" and number and not match[4]:
        return product_of([GeneralLinear(1)] * number)
    if len(letters) > 1 or letters == "U":
        if match[4]:
            raise ValueError(f"{match[4]!r} may follow only a Cartan type")
        return _matrix_group(letters, number)
    cartan_type = _sage_type(letters, number)
    for suffix in match[4]:
        cartan_type = cartan_type.dual() if suffix == "*" else cartan_type.affine()
    return cartan_type


def _sage_type(letters: str, *numbers: int) -> LieType:
    try:
        if not re.fullmatch("[A-I]|BC", letters):
            raise ValueError
        return CartanType([letters, *numbers])
    except (TypeError, ValueError, AssertionError, SyntaxError, NameError):
        raise ValueError(f"there is no type {letters}{','.join(map(str, numbers))}") from None


def _matrix_group(family: str, size: int) -> LieType:
    if not size:
        raise ValueError("the number in brackets is the size of the matrices, so is positive")
    if family in ("U", "GL"):
        return GeneralLinear(size)
    if family in ("SU", "SL"):
        return CartanType(["A", size - 1])
    if family in ("Sp", "USp"):
        if size % 2:
            raise ValueError(f"the matrices have an even size: {family}({2 * size}) is C{size}")
        return CartanType(["C", size // 2])
    if family not in ("SO", "Spin"):
        raise ValueError(f"the families are U, GL, SU, SL, SO, Spin, Sp and USp, not {family}")
    if size < 3:
        return GeneralLinear(1) if size == 2 else CartanType(["A", 0])
    return CartanType(["B" if size % 2 else "D", size // 2])
