r"""
Irreducible characters and orbit sums, the leaves of every expression
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import ClassVar

import numpy as np
from sage.all import QQ

from .._types import Point, Scalar
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._scalars import is_residue, scalar_array
from ..evaluation._batches import basis_on_arrays
from ..evaluation._small_orbits import orbit_monomials
from ..routes._polytope import Extent
from ..weights._chains import Chain
from ..weights._expansions import Expansion
from ..weights._multiplicities import dominant_multiplicities
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, dot
from ..weights._terms import Terms
from ..weights._windows import rows_at_ends
from ._cone_ring import ConeRing
from ._eigenvalues import combination
from ._expander import Expander
from ._formula import ATOM, Formula, Names, listed
from ._node import Diagram, Node, Outline, Recursion, Size
from ._power_sum_ring import PowerSumRing
from ._program import ONE, Program

#: A leaf with this many weights is summed directly: that beats Weyl's formula.
FEW_WEIGHTS = 300


class Leaf(Node):
    """``data`` is a dominant weight."""

    __slots__ = ()
    is_irreducible: ClassVar[bool]
    #: How it is typed, and its letter in LaTeX.
    symbols: ClassVar[tuple[str, str]]

    @staticmethod
    def count(datum: RootDatum, weight: Weight) -> int:
        """Return the number of weights of such a leaf."""
        raise NotImplementedError

    def in_orbits(self) -> Mapping[Weight, int]:
        raise NotImplementedError

    def measure(self) -> Size:
        bits = math.log2(self.count(self.datum, self.data)) if any(self.data) else 0.0
        return Size(self.datum.coordinate_bound([self.data]), bits, True)

    def extent(self, form: Weight) -> Recursion:
        yield []
        dominant = _dominant_form(self.datum, form)
        low, high = dot(dominant, _dual(self.datum, self.data)), dot(dominant, self.data)
        step = math.gcd(*(dot(form, root) for root in self.datum.simple_roots))
        return Extent(-low, high, step if -low < high else 0)

    def height(self) -> Recursion:
        yield []
        return 1, self.log_size

    def outline(self) -> Recursion:
        yield []
        return Outline(self.data)

    def diagram(self, chain: Chain) -> Recursion:
        yield []
        corners = chain.corners(self.data)
        front, back = rows_at_ends(chain, corners)
        labels = {k: self.data[chain.start + k - 1] for k in corners}
        boxes = sum(k * label for k, label in labels.items())
        if not self.is_irreducible:
            # The orbit of the adjoint is that, less a constant which grows with the rank.
            if front and back:
                return None
            front, back = (
                boxes * bool(front),
                (chain.rows * sum(labels.values()) - boxes) * bool(back),
            )
        twist = chain.is_general and self.data[chain.stop] != 0
        return Diagram(front, back, sum(labels.values()), boxes, twist)

    def degree(self) -> Recursion:
        yield []
        return QQ(self.count(self.datum, self.data))

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        yield []
        if not any(self.data):
            return ONE
        if self.size() > FEW_WEIGHTS:
            sums = basis_on_arrays(self.datum, (self.data,), self.is_irreducible)
            program.products += sums.cost_on_walls if torus in program.on_walls else sums.cost
            program.products += 4 * len(self.datum.positive_roots)
            return program.in_batch(self.datum, self.data, self.is_irreducible, torus, exponent)
        multiplicities, orbits = self.eigenvalues(program, torus)
        program.count(self.size() * 1.5 * abs(exponent).bit_length())
        terms = [program.shared_step(_power_sum, exponent, slot) for slot in orbits]
        if len(terms) == 1:
            return terms[0]
        return program.step(partial(combination, (multiplicities, 1)), ONE, *terms)

    def eigenvalues(self, program: Program, torus: int) -> tuple[list[int], list[int]]:
        """Return the multiplicity of each orbit, and the slot of its monomials."""
        table = self.in_orbits()
        program.count(size := sum(map(self.datum.orbit_size, table)), size)
        slots = [program.shared_step(_orbit_values, (self.datum, w), torus) for w in table]
        return list(table.values()), slots

    def expansion(self, rule: Expander) -> Recursion:
        yield []
        terms = Terms.of({self.data: 1}, self.datum.rank)
        return Expansion(self.datum, *((terms, None) if self.is_irreducible else (None, terms)))

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        yield []
        return ring.leaf(self.data, self.is_irreducible, factor)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        yield []
        return {ring.leaf(self.datum, self.data, self.is_irreducible, images): 1}

    def opened(self) -> Recursion:
        yield []
        return Node.operations["term"].of(self.datum, 0, self)

    def text(self, names: Names) -> Recursion:
        yield []
        pairs, product = list(zip(names, self.data, strict=True)), Formula.of_number(1)
        for name, k in pairs:
            if name and k:
                product = product.times(Formula.of_power(name, k))
        if any(weight := [k for name, k in pairs if not name]):
            (typed, letter), labels = self.symbols, listed(weight)
            product = product.times(Formula(typed.format(labels), f"{letter}_{{{labels}}}", ATOM))
        return product


class Character(Leaf):
    __slots__ = ()
    name = "character"
    is_irreducible = keeps_representations = True
    symbols = "V[{}]", "V"
    count = staticmethod(RootDatum.dimension)  # type: ignore[assignment]

    def in_orbits(self) -> Mapping[Weight, int]:
        return dominant_multiplicities(self.datum, self.data)


class OrbitSum(Leaf):
    """Each weight of the orbit counts once."""

    __slots__ = ()
    name = "orbit"
    is_irreducible = False
    symbols = "V.orbit_sum([{}])", "m"
    count = staticmethod(RootDatum.orbit_size)  # type: ignore[assignment]

    def in_orbits(self) -> Mapping[Weight, int]:
        return {self.data: 1}


_dual = lru_cache(maxsize=1024)(RootDatum.dual)


@lru_cache(maxsize=1024)
def _dominant_form(datum: RootDatum, form: Weight) -> Weight:
    moved = list(form)
    while (
        node := next((i for i in datum.nodes if dot(moved, datum.simple_roots[i]) < 0), -1)
    ) >= 0:
        moved[node] -= dot(moved, datum.simple_roots[node])
    return tuple(moved)


def _orbit_values(orbit: tuple[RootDatum, Weight], point: Point) -> np.ndarray:
    datum, dominant = orbit
    is_chained = is_residue(point[0]) or isinstance(point[0], ResidueArray)
    return scalar_array(orbit_monomials(datum, (dominant,), is_chained)(point))


def _power_sum(exponent: int, values: np.ndarray) -> Scalar:
    return np.add.reduce(values if exponent == 1 else values**exponent)
