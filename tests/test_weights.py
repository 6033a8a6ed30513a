"""The integer tables against Sage's own root systems."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, CartanType, RootSystem, WeylCharacterRing, WeylGroup, vector

from sage_sparse_chebyshev import LimitError, hyperbolic_cross
from sage_sparse_chebyshev.algebra._multiplication import multiply_characters
from sage_sparse_chebyshev.weights import _products
from sage_sparse_chebyshev.weights._multiplicities import dominant_multiplicities
from sage_sparse_chebyshev.weights._orbits import fold_columns, orbits
from sage_sparse_chebyshev.weights._products import orbit_product
from sage_sparse_chebyshev.weights._root_datum import add, as_columns, as_weights
from sage_sparse_chebyshev.weights._sage_weights import (
    finite_cartan_type,
    lattice_weight,
    parse_weight,
    root_datum,
    weight_tuple,
)

SMALL = ["A1", "A2", "A3", "B2", "B3", "C2", "C3", "D2", "D3", "D4", "G2", "A1xB2"]
RELABELLED = [
    CartanType("F4").dual(),
    CartanType("G2").dual(),
    CartanType("B3").relabel({1: "c", 2: "a", 3: "b"}),
]


@st.composite
def typed_weights(draw, count, low=0, high=2):
    cartan_type = CartanType(draw(st.sampled_from(SMALL)))
    weight = st.tuples(*[st.integers(low, high)] * cartan_type.rank())
    return cartan_type, *(draw(weight) for _ in range(count))


def sage_orbit(cartan_type, weight):
    lattice = RootSystem(cartan_type).weight_lattice()
    return [weight_tuple(w) for w in lattice_weight(lattice, weight).orbit()]


@pytest.mark.parametrize("name", [*SMALL, "B1", "C1", "F4", "E6", "E7", "E8", *RELABELLED], ids=str)
def test_roots_and_form(name):
    cartan_type = CartanType(name)
    datum = root_datum(cartan_type)
    roots = RootSystem(cartan_type).root_lattice().positive_roots()
    assert sorted(datum.positive_roots) == sorted(parse_weight(cartan_type, r) for r in roots)
    assert datum.order == WeylGroup(RootSystem(cartan_type).root_lattice()).cardinality()
    assert datum.inverse_cartan == ~cartan_type.cartan_matrix().dense_matrix()
    assert datum.denominator == datum.gram.denominator()
    assert datum.gram.is_symmetric()
    assert max(vector(r) * datum.gram * vector(r) for r in datum.positive_roots) == 2
    for node, w in itertools.product(datum.nodes, datum.fundamental_weights):
        image = vector(datum.reflect(w, node))
        assert image * datum.gram * image == vector(w) * datum.gram * vector(w)


@given(typed_weights(1))
def test_orbits(case):
    cartan_type, weight = case
    listed = as_weights(orbits(root_datum(cartan_type), [weight])[0])
    assert sorted(listed) == sorted(sage_orbit(cartan_type, weight))


@pytest.mark.parametrize("name", ["B5", "D5", "F4", "E6", "A2xC3", *RELABELLED], ids=str)
def test_several_orbits_at_once(name):
    cartan_type = CartanType(name)
    datum = root_datum(cartan_type)
    first, *_, last = datum.fundamental_weights
    tops = [last, datum.zero, add(first, last), tuple(10**20 * x for x in first)]
    columns, owner = orbits(datum, tops)
    expected = [(w, k) for k, top in enumerate(tops) for w in sage_orbit(cartan_type, top)]
    assert sorted(zip(as_weights(columns), owner.tolist(), strict=True)) == sorted(expected)


@pytest.mark.parametrize("chunk", [1, 7, 64])
def test_products_are_merged_across_chunks(monkeypatch, chunk):
    monkeypatch.setattr(_products, "_CHUNK", chunk)
    cartan_type, ring = CartanType("B2"), WeylCharacterRing("B2", style="coroots")
    expected = {parse_weight(cartan_type, w): c for w, c in ring(3, 2) * ring(2, 5)}
    assert multiply_characters(root_datum(cartan_type), {(3, 2): 1}, {(2, 5): 1}) == expected


@given(typed_weights(1, low=-9, high=9), st.sampled_from([1, 10**6, 10**30]))
def test_folding(case, scale):
    cartan_type, weight = case
    weight = tuple(scale * x for x in weight)
    datum = root_datum(cartan_type)
    element = lattice_weight(RootSystem(cartan_type).weight_lattice(), weight)
    dominant, word = element.to_dominant_chamber(reduced_word=True)
    expected = weight_tuple(dominant)
    assert datum.fold(weight) == (expected, (-1) ** len(word) * all(expected))
    columns = as_columns([weight], datum.rank, datum.coordinate_bound([weight]))
    folded, _, odd = fold_columns(datum, columns, skew=True)
    assert (as_weights(folded), odd.tolist()) == (
        ([expected], [len(word) % 2 == 1]) if all(expected) else ([], [])
    )


@given(typed_weights(2, high=1))
def test_multiplicities_and_products(case):
    cartan_type, left, right = case
    datum = root_datum(cartan_type)
    ring = WeylCharacterRing(cartan_type, style="coroots")
    weights = {
        parse_weight(cartan_type, w): m for w, m in ring(left).weight_multiplicities().items()
    }
    assert dominant_multiplicities(datum, left) == {w: m for w, m in weights.items() if min(w) >= 0}
    assert datum.dimension(left) == ring(left).degree()
    product = {parse_weight(cartan_type, w): c for w, c in ring(left) * ring(right)}
    assert multiply_characters(datum, {left: 1}, {right: 1}) == product
    pairs = itertools.product(sage_orbit(cartan_type, left), sage_orbit(cartan_type, right))
    sums = Counter(itertools.starmap(add, pairs))
    assert orbit_product(datum, left, right) == {w: c for w, c in sums.items() if min(w) >= 0}


@pytest.mark.parametrize(
    ("name", "weight"), [("G2", (9, 7)), ("F4", (1, 2, 0, 1)), ("E8", (1, 0, 0, 1, 0, 0, 0, 1))]
)
def test_multiplicities_add_up_to_the_dimension(name, weight):
    datum = root_datum(CartanType(name))
    total = sum(m * datum.orbit_size(w) for w, m in dominant_multiplicities(datum, weight).items())
    space = RootSystem(name).ambient_space()
    highest = sum(c * w for c, w in zip(weight, space.fundamental_weights(), strict=True))
    assert total == space.weyl_dimension(highest)


def test_orbit_of_delta_in_e8_is_refused():
    with pytest.raises(LimitError, match="696729600 weights"):
        orbits(root_datum(CartanType("E8")), [(1,) * 8])


@given(st.integers(1, 3), st.integers(0, 14))
def test_hyperbolic_cross(n, r):
    box = itertools.product(range(r), repeat=n)
    assert sorted(hyperbolic_cross(n, r)) == [a for a in box if math.prod(x + 1 for x in a) <= r]


def test_every_way_to_write_a_weight():
    system = RootSystem("B2")
    spaces = [system.weight_lattice(), system.weight_space(), system.ambient_space()]
    forms = [(3, 1), [3, 1], vector([3, 1]), vector(QQ, [3, 1]), np.array([3, 1])]
    forms += [3 * space.fundamental_weight(1) + space.fundamental_weight(2) for space in spaces]
    for form in forms:
        weight = parse_weight(system.cartan_type(), form)
        assert weight == (3, 1)
        assert {type(x) for x in weight} == {int}


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        ((1, 2, 3), "has 2 coordinates"),
        (4, "has 2 coordinates"),
        ((QQ(1) / 2, 0), "integer coordinates"),
        ((1.0, 0), "integer coordinates"),
        ("12", "tuple of 2 integers"),
        (RootSystem("A2").weight_lattice().rho(), "belongs to type"),
        (RootSystem("C2").coweight_lattice().rho(), "coweight"),
        (RootSystem("B2").ambient_space().rho() / 2, "integer coordinates"),
    ],
    ids=str,
)
def test_bad_weights(weight, message):
    with pytest.raises((TypeError, ValueError), match=message):
        parse_weight(CartanType("B2"), weight)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (["A", 2, 1], "affine"),
        ("H3", "crystallographic"),
        (["I", 5], "crystallographic"),
        ("Z9", "not a Cartan type"),
        (None, "not a Cartan type"),
        ("SU(2)^0", "counts its copies"),
    ],
    ids=str,
)
def test_bad_types(name, message):
    with pytest.raises(ValueError, match=message):
        finite_cartan_type(name)
