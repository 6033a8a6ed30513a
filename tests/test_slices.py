"""Answers on a line or a plane. The expected sums are published identities, or were planted."""

from random import Random

import pytest
from boxes import PARENTS, basis_of, element_box, random_terms, torus_box
from sage.all import QQ

from sage_sparse_chebyshev import (
    InterpolationError,
    LazyCharacterRing,
    LimitError,
    SecondKindInterpolation,
    limits,
)

kinds = pytest.mark.parametrize("kind", "TU")


def line(start, step, count):
    weights = (tuple(x + k * d for x, d in zip(start, step, strict=True)) for k in range(count))
    return {weight: k % 9 + 1 for k, weight in enumerate(weights)}


def q_system(cartan_type, node, m):
    V = LazyCharacterRing(cartan_type)
    a, b, c = (V[[k * (i == node - 1) for i in range(V.rank())]] for k in (m, m + 1, m - 1))
    return SecondKindInterpolation(cartan_type)(a**2 - b * c)


@pytest.mark.parametrize(("m", "most"), [(60, 1500), (1000, 25 * 1001)])
def test_the_q_system_of_a4(m, most):
    s = q_system("A4", 2, m)
    assert s.to_dict() == {(k, 0, k, m - k): 1 for k in range(m + 1)}
    assert s.route() == "slices" and s.evaluation_count() <= most


def test_symmetric_powers_of_a_spinor():
    found = LazyCharacterRing("D5")[0, 0, 0, 0, 1].symmetric_power(200).decompose()
    assert found.to_dict() == {(k, 0, 0, 0, 200 - 2 * k): 1 for k in range(101)}


def test_a_plane_in_e7():
    expected = {(k, 0, 0, 0, 0, j, 0): 1 for j in range(31) for k in range(31 - j)}
    assert q_system("E7", 7, 30).to_dict() == expected


def test_planes_in_e6_take_calls_in_proportion_to_their_terms():
    I, calls = SecondKindInterpolation("E6"), []
    for d in 60, 190:
        s = I(LazyCharacterRing("E6")[1, 0, 0, 0, 0, 0].symmetric_power(d))
        pairs = [(j, k) for j in range(d) for k in range(d) if 2 * j + 3 * k <= d]
        assert s.to_dict() == {(d - 2 * j - 3 * k, 0, 0, 0, 0, j): 1 for j, k in pairs}
        calls.append(s.evaluation_count())
    assert calls[1] <= 15 * calls[0]


@kinds
@pytest.mark.parametrize("cartan_type", ["A2", "B3", "A4", "C4", "D4", "A5", "B5", "D5"])
def test_a_line_from_a_plain_function_takes_at_most_sixty_calls_a_term(cartan_type, kind):
    I, random = PARENTS[kind](cartan_type), Random(cartan_type + kind)
    step = [random.randint(0, 1) for _ in range(I.rank() - 1)] + [1]
    terms = line([random.randint(0, 9) for _ in step], step, 50)
    s = I(element_box(basis_of(I, kind).from_dict(terms), "torus"), coordinates="torus")
    assert s.to_dict() == terms and s.evaluation_count() <= 60 * 50


@kinds
@pytest.mark.parametrize("cartan_type", ["A1", "A5", "B5", "C5", "D5", "A1xG2", "GL(3)"])
def test_lines_far_out_and_in_any_direction(cartan_type, kind):
    I, random = PARENTS[kind](cartan_type), Random(0)
    step = [random.randint(-(10**9), 10**9) for _ in range(I.rank())]
    terms = line([10**12] * I.rank(), step, 50)
    s = I(basis_of(I, kind).from_dict(terms), route="slices")
    assert s.to_dict() == terms and s.evaluation_count() <= 60 * 50


@kinds
@pytest.mark.parametrize("cartan_type", ["F4", "E6", "E7", "E8"])
def test_lines_in_exceptional_types_take_linearly_many_calls(cartan_type, kind):
    I, calls = PARENTS[kind](cartan_type), []
    zeros = [0] * (I.rank() - 2)
    for count in (2, 6) if cartan_type == "E8" else (5, 15):
        terms = line([0, *zeros, 2], [1, *zeros, 1], count)
        s = I(basis_of(I, kind).from_dict(terms), route="slices")
        assert s.to_dict() == terms
        calls.append(s.evaluation_count())
    assert calls[1] <= 3.5 * calls[0]


@kinds
@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_block_of_full_dimension_against_the_definition(algorithm, kind):
    terms = {(a, b, c): a - 2 * b + 5 * c + 9 for a in (0, 1) for b in (1, 2) for c in (0, 2, 3)}
    I = PARENTS[kind]("A3")
    s = I(torus_box("A3", kind, terms), coordinates="torus", route="slices", algorithm=algorithm)
    assert s.to_dict() == terms


@pytest.mark.parametrize("c", [QQ(10**40) / 7, QQ["q"].gen() + 1], ids=str)
def test_further_primes_on_a_long_line_and_a_plane(c):
    I, V = SecondKindInterpolation("A2", c.parent()), LazyCharacterRing("A2")
    for e in V[700, 0] * V[0, 700], V[20, 20] * V[25, 15]:
        s = I(lambda *x, e=e: c * e.on_torus(*x).lift(), coordinates="torus", route="slices")
        assert s.to_dict() == {w: c * m for w, m in e.decompose("klimyk").to_dict().items()}


def test_many_scattered_terms_on_arrays():
    I, terms = SecondKindInterpolation("A2"), random_terms(2, 400, 10**9)
    assert I(I.algebra().U().from_dict(terms), route="slices").to_dict() == terms


def test_bounds_end_the_slices():
    V, I = LazyCharacterRing("A2"), SecondKindInterpolation("A2")
    with pytest.raises(InterpolationError, match="more than max_terms=30"):
        I(V[10**9, 0] * V[0, 10**9], route="slices", max_terms=30)
    with limits(work=10**7), pytest.raises(LimitError, match=r"limits\.work"):
        I(V[10**9, 0] * V[0, 10**9], route="slices")


@kinds
@pytest.mark.parametrize("route", ["auto", "slices"])
@pytest.mark.parametrize(
    ("cartan_type", "start", "step"),
    [
        ("G2", (0, 2**126), (1, 1)),
        ("A1xB2", (0, 3**50, 256), (1, 0, 1)),
        ("A2", (1, 0), (0, 7**30)),
    ],
)
def test_a_line_whose_weights_are_longer_than_the_first_prime(
    cartan_type, start, step, route, kind
):
    I, terms = PARENTS[kind](cartan_type), line(start, step, 12)
    assert (
        I(torus_box(cartan_type, kind, terms), coordinates="torus", route=route).to_dict() == terms
    )
