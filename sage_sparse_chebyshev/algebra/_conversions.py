r"""
Sage's characters, weight rings and polynomials, to and from combinations of weights
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, CartanType, WeylCharacterRing, block_diagonal_matrix, matrix, vector
from sage.combinat.root_system.type_relabel import CartanType as RelabelledType

from .._limits import require_memory
from .._types import LieType, Ring, WeightLike
from ..coefficients._scalars import in_ring
from ..weights._groups import GeneralLinear, ReductiveGroup, factors_of
from ..weights._orbits import orbits, signed_orbit
from ..weights._products import Combination, combine
from ..weights._root_datum import RootDatum, Weight, as_weights
from ..weights._sage_weights import root_datum
from ._multiplication import term_bytes, weight_count


def is_character_ring(ring: Ring) -> bool:
    """Tell a ring of characters from anything else, fusion rings included."""
    return isinstance(ring, WeylCharacterRing) and ring._k is None


def unrelabelled(cartan_type: LieType) -> tuple[Any, tuple[Any, ...]]:
    """Return the type that was relabelled, and its labels in the order of the coordinates."""
    labels = cartan_type.index_set()
    if isinstance(cartan_type, RelabelledType):
        original, old_labels = unrelabelled(cartan_type._type)
        pairs = zip(cartan_type._type.index_set(), old_labels, strict=True)
        label_of = {cartan_type._relabelling[old]: label for old, label in pairs}
        return original, tuple(label_of[label] for label in labels)
    if not cartan_type.is_reducible() or cartan_type.is_atomic():
        return cartan_type, tuple(labels)
    # The nodes of a product are numbered through, factor by factor.
    factors = []
    numbers: list[int] = []
    for factor, own_labels in map(unrelabelled, cartan_type.component_types()):
        start = len(numbers) + 1
        numbers += [start + factor.index_set().index(label) for label in own_labels]
        factors.append(factor)
    return CartanType(factors), tuple(numbers)


def sage_type(group: LieType) -> LieType:
    """Return the type of Sage's characters of a group: `GL_n` is `A_{n-1}`, and `U(1)` is `A_0`."""
    if not isinstance(group, ReductiveGroup):
        return unrelabelled(group)[0]
    if group == GeneralLinear(1):
        raise TypeError("Sage has no character ring of U(1) alone; use laurent_polynomial()")
    return CartanType(list(map(_sage_factor, factors_of(group))))


def _sage_factor(factor: LieType) -> LieType:
    is_linear = isinstance(factor, GeneralLinear)
    return CartanType(["A", factor.size - 1]) if is_linear else unrelabelled(factor)[0]


def coerces(ring: Ring, group: LieType) -> bool:
    """Say whether a ring of Sage's characters is that of ``group``, with its determinants."""
    if not isinstance(group, ReductiveGroup):
        return bool(ring.cartan_type() == group)
    return ring._style == "lattice" and ring.cartan_type() == CartanType(
        list(map(_sage_factor, factors_of(group)))
    )


class _AmbientCoordinates:
    """The linear maps between the tuples of a type and the weights of a ``WeylCharacterRing``."""

    def __init__(self, cartan_type: LieType, ring: Ring) -> None:
        self._space = space = ring.space()
        original, labels = unrelabelled(cartan_type)
        if ring.cartan_type() == cartan_type:
            labels = cartan_type.index_set()
        elif ring.cartan_type() != original:
            raise TypeError(f"the ring has type {ring.cartan_type()}, not {cartan_type}")

        def rows(weights: Any) -> Any:
            return matrix(QQ, [weight.to_vector() for weight in weights])

        self._coroots = rows(space.simple_coroot(i) for i in labels)
        self.fundamental = rows(
            space.from_vector_notation(space.fundamental_weight(i), style=ring._style)
            for i in labels
        )
        #: Their projections on the span of the roots; they differ in type A, for GL.
        self.projected = root_datum(cartan_type).inverse_cartan.transpose() * rows(
            space.simple_root(i) for i in labels
        )

    def coordinates(self, weight: WeightLike) -> Weight:
        pairings = self._coroots * weight.to_vector()
        if pairings.denominator() != 1:
            raise ValueError(f"{weight} is not in the weight lattice")
        return tuple(map(int, pairings))

    def weight(self, entries: Any) -> Any:
        return self._space._from_dict(dict(enumerate(entries)))


class _ReductiveCoordinates(_AmbientCoordinates):
    """The same maps, where the last part of a partition is a coordinate too."""

    def __init__(self, group: LieType, ring: Ring) -> None:
        if not coerces(ring, group):
            raise TypeError(
                f"the characters of {group} are those of WeylCharacterRing("
                f"'{sage_type(group)._repr_(compact=True)}') in the style 'lattice', not of {ring}"
            )
        self._space = ring.space()
        blocks = zip(*map(self._factor, factors_of(group)), strict=True)
        self._coroots, self.fundamental, self.projected = (
            block_diagonal_matrix(block, subdivide=False) for block in blocks
        )

    @staticmethod
    def _factor(factor: LieType) -> tuple[Any, Any, Any]:
        if isinstance(factor, GeneralLinear):
            columns = matrix(QQ, factor.size, factor.size, lambda i, j: j <= i)
            return columns.inverse().transpose(), columns, columns
        if not factor.rank():
            return (matrix(QQ, 0, 1),) * 3
        maps = _AmbientCoordinates(factor, WeylCharacterRing(_sage_factor(factor)))
        return maps._coroots, maps.fundamental, maps.projected


@lru_cache(maxsize=16)
def _ambient_coordinates(group: LieType, ring: Ring) -> _AmbientCoordinates:
    is_reductive = isinstance(group, ReductiveGroup)
    return (_ReductiveCoordinates if is_reductive else _AmbientCoordinates)(group, ring)


def _terms(cartan_type: LieType, ring: Ring, element: Any) -> Combination:
    ambient = _ambient_coordinates(cartan_type, ring)
    return combine((ambient.coordinates(weight), c) for weight, c in element)


def character_terms(element: Any, cartan_type: LieType = None) -> Combination:
    r"""
    Return the highest weights of a Sage character, with their coefficients.

    In type A, weights that differ by a power of the determinant become equal.
    The coordinates are those of ``cartan_type``, which may relabel the ring's.

    TESTS::

        sage: from sage_sparse_chebyshev.algebra._conversions import character_terms
        sage: A2 = WeylCharacterRing("A2")
        sage: character_terms(A2(2, 1, 1) + A2(1, 0, 0))
        {(1, 0): 2}
    """
    ring = element.parent()
    return _terms(ring.cartan_type() if cartan_type is None else cartan_type, ring, element)


def sage_character(cartan_type: LieType, ring: Ring, characters: Combination) -> Any:
    ambient = _ambient_coordinates(cartan_type, ring)
    weights = (ambient.weight(vector(ZZ, w) * ambient.fundamental) for w in characters)
    coefficients = (in_ring(ring.base_ring(), c) for c in characters.values())
    return ring._from_dict(dict(zip(weights, coefficients, strict=True)))


def weight_ring_terms(cartan_type: LieType, element: Any) -> Combination:
    """Return an invariant element of a ``WeightRing`` in orbit sums."""
    monomials = _terms(cartan_type, element.parent().weyl_character_ring(), element)
    return dominant_part(root_datum(cartan_type), monomials)


def weight_ring_element(cartan_type: LieType, ring: Ring, orbit_sums: Combination) -> Any:
    ambient = _ambient_coordinates(cartan_type, ring.weyl_character_ring())
    datum = root_datum(cartan_type)
    _require_expansion(datum, orbit_sums)
    terms = {}
    for top, c in orbit_sums.items():
        coefficient = in_ring(ring.base_ring(), c)
        centre = vector(ZZ, top) * (ambient.fundamental - ambient.projected)
        for row in matrix(ZZ, as_weights(orbits(datum, [top])[0])) * ambient.projected:
            terms[ambient.weight(row + centre)] = coefficient
    return ring._from_dict(terms)


def dominant_part(datum: RootDatum, monomials: Combination) -> Combination:
    """Return an invariant combination of weights in orbit sums."""
    for weight, c in monomials.items():
        for node in datum.nodes:
            if (other := monomials.get(image := datum.reflect(weight, node), 0)) != c:
                raise ValueError(
                    f"the element is not invariant under the Weyl group: the weights {weight} "
                    f"and {image} are in one orbit, but have the coefficients {c} and {other}"
                )
    return {weight: c for weight, c in monomials.items() if datum.is_dominant(weight)}


def _require_expansion(datum: RootDatum, orbit_sums: Combination) -> None:
    count = weight_count(datum, orbit_sums)
    require_memory(count * term_bytes(datum), f"an expansion into {count} monomials")


def monomial_terms(datum: RootDatum, orbit_sums: Combination) -> Combination:
    """Return a combination of orbit sums in monomials."""
    _require_expansion(datum, orbit_sums)
    columns, owners = orbits(datum, list(orbit_sums))
    coefficients = list(orbit_sums.values())
    return {w: coefficients[k] for w, k in zip(as_weights(columns), owners.tolist(), strict=True)}


def skew_terms(datum: RootDatum, weight: Weight) -> Combination:
    r"""Return `\Upsilon` of any weight in monomials."""
    dominant, sign = datum.fold(weight)
    if not sign:
        return {}
    _require_expansion(datum, {dominant: 1})
    columns, signs = signed_orbit(datum, dominant)
    return dict(zip(as_weights(columns), map(ZZ, (sign * signs).tolist()), strict=True))
