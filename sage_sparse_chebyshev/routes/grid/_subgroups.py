r"""
A classical subgroup of full rank, on whose grid any group can be sampled

Orbit sums restrict to sums of the subgroup's, with the same coefficients. For
characters, the box is multiplied by one piece of Weyl's denominator that is skew under
the subgroup. Folding the weights of that product then antisymmetrizes it.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat

from ...boxes._bases import Basis, ChebyshevBasis
from ...evaluation._classical_coordinates import classical_subgroup
from ...weights._root_datum import (
    Component,
    RootDatum,
    Weight,
    datum_of_matrix,
    dot,
    general_linear_datum,
    product_datum,
    standard_datum,
    subtract,
)
from .._polytope import Extent, Polytope


class Subgroup(NamedTuple):
    """The subgroup of one component; ``labels`` takes the component's weights to its own."""

    basis: Basis
    labels: np.ndarray
    #: The highest weight of the character by which the box is multiplied.
    shift: Weight
    #: The column that takes a highest weight to the weight of its numerator.
    origin: np.ndarray


@lru_cache(maxsize=32)
def proper_subgroup(letter: str, rank: int, skew: bool) -> Subgroup:
    """Return that of an exceptional type or, in type A, the general linear group of this rank."""
    group = standard_datum(letter, rank)
    if letter == "A":
        rows = [*group.fundamental_weights[:-1], tuple(range(1, rank + 1))]
        basis = ChebyshevBasis(general_linear_datum(rank), skew, (rank - 1,))
        labels = np.array(rows)
        return Subgroup(basis, labels, basis.datum.zero, labels.sum(axis=1, keepdims=True) * skew)
    classical = classical_subgroup(letter, rank)
    rows = list(classical.coroots)
    datum = standard_datum(classical.letter, len(rows))
    if len(rows) < rank:
        rows.append(max(group.positive_coroots, key=sum))
        datum = product_datum(datum, standard_datum("A", 1))
    labels = np.array(rows)
    pieces = (tuple(np.abs(labels @ piece).tolist()) for piece in classical.pieces(group.delta))
    shift = subtract(min(pieces, key=datum.height), datum.delta) if skew else datum.zero
    return Subgroup(ChebyshevBasis(datum, skew), labels, shift, np.full((rank, 1), int(skew)))


def restricted(polytope: Polytope, component: Component, subgroup: Subgroup) -> Polytope:
    """Bound the weights of the subgroup in the box's product with the shift."""
    group, own = component.datum, subgroup.basis.datum
    extents, index = polytope.of_nodes(component), group.cartan_determinant
    classes = [
        weight
        for weight in (group.zero, *group.fundamental_weights)
        if all(
            (dot(row, weight) - high) % math.gcd(step, index) == 0
            for row, (_, high, step) in zip(group.cartan_adjugate, extents, strict=True)
        )
    ]
    moves = [*group.simple_roots, *(subtract(weight, classes[0]) for weight in classes)]

    def extent(form: Weight) -> Extent:
        pulled = (np.array(form) @ subgroup.labels).tolist()
        step, known = math.gcd(*(dot(pulled, move) for move in moves)), dot(pulled, classes[0])
        ends = []
        for sign in (-1, 1):
            pairings = tuple(sign * dot(pulled, root) for root in group.simple_roots)
            top = dot(_dominant_coweight(group, pairings), (e.high for e in extents)) // index
            shift = subgroup.shift if sign > 0 else own.dual(subgroup.shift)
            ends.append(sign * (top - (top - sign * known) % step + dot(form, shift)))
        return Extent(ends[0], ends[1], step)

    return Polytope.of(subgroup.basis, extent)


def _dominant_coweight(datum: RootDatum, pairings: Weight) -> Weight:
    return datum_of_matrix(datum.simple_roots).fold(pairings)[0]


def lifted(subgroup: Subgroup, weights: np.ndarray) -> np.ndarray:
    """Return weights of the subgroup as those of the component."""
    inverse, denominator = fmpz_mat(subgroup.labels.tolist()).inv().numer_denom()
    scaled = np.array(inverse.tolist(), dtype=object).astype(np.int64) @ weights.astype(np.int64)
    return scaled // int(denominator)
