r"""
Cartan types and weights as users and Sage write them
"""

from __future__ import annotations

import operator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from sage.all import QQ, ZZ, Groups, Integer, Parent, Partition, RootSystem
from sage.combinat.root_system.cartan_matrix import CartanMatrix
from sage.structure.element import Element, Vector

from .._arguments import warn_of_reading
from .._limits import require_memory
from .._types import LieType, WeightLike
from ._groups import GeneralLinear, ReductiveGroup, group_name, product_of, read_group
from ._partitions import weight_of_partition
from ._root_datum import (
    RootDatum,
    Weight,
    datum_of_matrix,
    determinant_datum,
    integer_rows,
    product_datum,
    standard_datum,
)

_REMEDY = "give a finite type or a group, such as 'A2', ['B', 3], 'A1xG2' or 'SU(3)xU(1)'"


def finite_cartan_type(description: LieType) -> LieType:
    r"""
    Return the finite crystallographic Cartan type, or the reductive group, of ``description``.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._sage_weights import finite_cartan_type
        sage: finite_cartan_type(WeylGroup("B2")), finite_cartan_type(RootSystem("A1xG2"))
        (['B', 2], A1xG2)
        sage: finite_cartan_type("Sp(4)"), finite_cartan_type("SO(10) x U(1)")
        (['C', 2], D5xU(1))
    """
    try:
        group = read_group(description)
    except (TypeError, ValueError, AttributeError, IndexError, AssertionError) as error:
        raise ValueError(f"{description!r} is not a Cartan type: {error}; {_REMEDY}") from None
    if isinstance(group, ReductiveGroup):
        group = product_of(map(_finite_factor, group.component_types()))
    else:
        group = _finite_factor(group)
    require_memory(50 * group.rank() ** 2, "the Cartan matrix", "lower the rank")
    return group


def connected_group(description: LieType) -> LieType:
    """Do the same for the group of some characters, which cannot be a finite one."""
    group = finite_cartan_type(description)
    for given in description if isinstance(description, (list, tuple)) else [description]:
        if isinstance(given, Parent) and given in Groups():
            name = group_name(finite_cartan_type(given))
            warn_of_reading(
                f"{given} is read as the Lie group of type {name}, of which it is the Weyl "
                f"group; write {name!r} to mean that, or for the finite group's own characters "
                "use its character_table() or molien_series()"
            )
    return group


def _finite_factor(factor: LieType) -> LieType:
    if isinstance(factor, ReductiveGroup):
        return factor
    try:
        if not isinstance(factor, CartanMatrix) and hasattr(factor, "edges"):
            factor = factor.cartan_type()
        if isinstance(factor, CartanMatrix):
            factor = factor.cartan_type()
        finite, crystallographic = factor.is_finite(), factor.is_crystallographic()
    except (TypeError, ValueError, AttributeError, IndexError, AssertionError):
        raise ValueError(f"{factor!r} is not a Cartan type; {_REMEDY}") from None
    if not finite:
        raise ValueError(f"{factor} is not finite (it is affine or indefinite); {_REMEDY}")
    if not crystallographic:
        raise ValueError(f"{factor} is not crystallographic, so has no weights; {_REMEDY}")
    return factor


@lru_cache(maxsize=64)
def root_datum(cartan_type: LieType) -> RootDatum:
    """Read the tables from Sage's root system; coordinates follow its ``index_set()``."""
    if isinstance(cartan_type, GeneralLinear):
        return determinant_datum(cartan_type.size)
    if isinstance(cartan_type, ReductiveGroup):
        return product_datum(*map(root_datum, cartan_type.component_types()))
    if group_name(cartan_type) == f"A{cartan_type.rank()}":
        return standard_datum("A", int(cartan_type.rank()))
    lattice = RootSystem(cartan_type).weight_lattice()
    labels = cartan_type.index_set()
    roots = [lattice.simple_root(j) for j in labels]
    return datum_of_matrix(integer_rows([root[i] for root in roots] for i in labels))


def parse_weight(cartan_type: LieType, weight: WeightLike) -> Weight:
    r"""
    Return a weight as a tuple of Python integers, in the basis of fundamental weights.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._sage_weights import parse_weight
        sage: B2 = CartanType("B2")
        sage: parse_weight(B2, RootSystem(B2).ambient_space().rho()), parse_weight(B2, [3, 0])
        ((1, 1), (3, 0))
    """
    is_plain = type(weight) is tuple and set(map(type, weight)) == {int}
    if is_plain and len(weight) == cartan_type.rank():
        return weight
    labels = cartan_type.index_set()
    space = weight.parent() if isinstance(weight, Element) else None
    if isinstance(cartan_type, GeneralLinear):
        if isinstance(weight, Partition):
            return weight_of_partition(cartan_type, weight)
        if space is not None and space is RootSystem(["A", cartan_type.size - 1]).ambient_space():
            parts = list(weight.to_vector())
            weight, space = [a - b for a, b in pairwise([*parts, 0])], None
    elif isinstance(weight, Partition):
        return _partition_as_labels(cartan_type, weight)
    if hasattr(space, "root_system"):
        assert space is not None
        if space.cartan_type() != cartan_type:
            raise ValueError(f"{weight} belongs to type {space.cartan_type()}, not {cartan_type}")
        if space.root_system.dual_side:
            raise ValueError(f"{weight} is a coweight; give a weight of {cartan_type}")

        weight = [weight.scalar(space.simple_coroot(i)) for i in labels]
    return parse_integer_tuple(weight, len(labels), f"a weight of {cartan_type}")


def _partition_as_labels(cartan_type: LieType, parts: Any) -> Weight:
    name, rank = group_name(cartan_type), int(cartan_type.rank())
    remedy = f"for the character of the partition use from_partition({parts})"
    if len(parts) != rank:
        raise ValueError(f"a weight of {name} has {rank} Dynkin labels, unlike {parts}; {remedy}")
    warn_of_reading(
        f"in {name} the partition {parts} is read as Dynkin labels; {remedy}, and for the labels "
        "a tuple"
    )
    return tuple(map(int, parts))


def is_weight(value: Any) -> bool:
    """Tell what is meant as a weight from a scalar or a character."""
    if isinstance(value, (list, tuple, Vector, Partition, np.ndarray)):
        return True
    return (
        isinstance(value, Element)
        and hasattr(value.parent(), "root_system")
        and hasattr(value, "scalar")
    )


def parse_integer_tuple(entries: Any, length: int, what: str) -> Weight:
    """Return ``length`` Python integers; one integer will do if ``length`` is 1."""
    if isinstance(entries, (str, bytes, dict, set, frozenset)):
        raise TypeError(f"{what} is a tuple of {length} integers, not {entries!r}")
    if _is_number(entries):
        entries = (entries,)
    try:
        entries = tuple(entries)
    except TypeError:
        raise TypeError(f"{what} is a tuple of {length} integers, not {entries!r}") from None
    if len(entries) != length:
        raise ValueError(f"{what} has {length} coordinates, but {entries} has {len(entries)}")
    try:
        return tuple(map(_exact_integer, entries))
    except (TypeError, ValueError):
        raise ValueError(f"{what} has integer coordinates, unlike {entries}") from None


def _is_number(value: Any) -> bool:
    if isinstance(value, Element):
        return QQ.has_coerce_map_from(value.parent())
    return not hasattr(value, "__iter__") and hasattr(value, "__index__")


def _exact_integer(value: Any) -> int:
    if type(value) not in (int, Integer) and hasattr(value, "denominator") and _is_number(value):
        return int(ZZ(value))
    return operator.index(value)


def lattice_weight(lattice: Any, weight: Weight) -> Any:
    """Return a tuple as an element of Sage's weight lattice."""
    coordinates = zip(lattice.index_set(), weight, strict=True)
    return lattice._from_dict({i: ZZ(x) for i, x in coordinates if x}, remove_zeros=False)


def weight_tuple(element: Any) -> Weight:
    """Return an element of Sage's weight lattice as a tuple."""
    coordinates = element.monomial_coefficients(copy=False)
    return tuple(int(coordinates.get(i, 0)) for i in element.parent().index_set())
