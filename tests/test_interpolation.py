"""The three parents on well-behaved boxes: answers, counts of calls, and the interpolant."""

import pytest
from boxes import PARENTS, Counted, basis_of, element_box, laurent_box, random_terms, torus_box
from sage.all import (
    GF,
    QQ,
    SR,
    CartanType,
    LaurentPolynomialRing,
    PolynomialRing,
    TestSuite,
    WeylCharacterRing,
    dumps,
    latex,
    loads,
    matrix,
    prod,
    sage_eval,
    set_random_seed,
    sqrt,
    var,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    LaurentInterpolation,
    SecondKindInterpolation,
    hyperbolic_cross,
)

TestSuite.__test__ = False
kinds = pytest.mark.parametrize("kind", "TU")


@kinds
@pytest.mark.parametrize(
    "cartan_type", ["A1", "A2", "B2", "C2", "G2", "A3", "C3", "A1xB2", "D2", "D3", "B1", "C1"]
)
def test_huge_weights_against_the_definition(cartan_type, kind):
    I = PARENTS[kind](cartan_type)
    terms = random_terms(I.rank(), 4, 10**12)
    assert I(torus_box(cartan_type, kind, terms), coordinates="torus").to_dict() == terms


@kinds
@pytest.mark.parametrize(
    ("cartan_type", "count", "most"),
    [
        ("A2", 50, 280),
        ("G2", 50, 280),
        ("B2", 50, 290),
        ("A3", 20, 200),
        ("B3", 20, 190),
        ("D4", 20, 300),
    ],
)
def test_calls_on_random_supports(cartan_type, count, most, kind):
    I = PARENTS[kind](cartan_type)
    terms = random_terms(I.rank(), count, 1000)
    box = Counted(element_box(basis_of(I, kind).from_dict(terms), "torus"))
    s = I(box, coordinates="torus")
    assert s.to_dict() == terms
    assert s.evaluation_count() == len(box.calls) <= most


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize(("rank", "count"), [(1, 1), (1, 30), (2, 7), (3, 50), (8, 20), (2, 130)])
def test_calls_for_laurent_polynomials(rank, count, algorithm):
    largest = 10**12 if algorithm == "auto" else 20
    terms = random_terms(rank, count, largest, smallest=-largest)
    box = Counted(laurent_box(terms))
    s = LaurentInterpolation(rank)(box, algorithm=algorithm)
    assert s.to_dict() == terms
    assert s.evaluation_count() == len(box.calls) <= (rank + 2) * count + 20


@pytest.mark.parametrize(("rank", "count", "bound"), [(2, 1, 10), (3, 50, 400_000), (6, 200, 400)])
def test_a_degree_bound_packs_the_exponents(rank, count, bound):
    terms = {**random_terms(rank, count - 1, bound, smallest=-bound), (-bound,) * rank: 11}
    s = LaurentInterpolation(rank)(laurent_box(terms), degree_bound=bound)
    assert s.to_dict() == terms
    assert s.evaluation_count() <= 2.2 * count + 20


@kinds
def test_a_line_in_a_small_group_takes_linearly_many_calls(kind):
    I = PARENTS[kind]("A2")
    terms = {(k, k): k * k + 1 for k in range(80)}
    s = I(element_box(basis_of(I, kind).from_dict(terms), "torus"), coordinates="torus")
    assert s.to_dict() == terms
    assert s.evaluation_count() <= 20 * len(terms)


@kinds
@pytest.mark.parametrize(("cartan_type", "count"), [("F4", 3), ("E6", 2), ("E7", 1)])
def test_huge_weights_in_exceptional_types(cartan_type, count, kind):
    I = PARENTS[kind](cartan_type)
    terms = random_terms(I.rank(), count, 10**12)
    if cartan_type == "E7":
        terms = {(10**12, 0, 0, 0, 0, 0, 5): 1}
    assert I(basis_of(I, kind).from_dict(terms)).to_dict() == terms


def test_a_huge_weight_in_e8():
    I = FirstKindInterpolation("E8")
    terms = {(10**12, 0, 0, 0, 0, 0, 0, 0): 2, (0, 0, 0, 0, 0, 0, 3, 10**12 - 1): -5}
    assert I(I.algebra().T().from_dict(terms)).to_dict() == terms


@pytest.mark.parametrize("cartan_type", ["E6", "E7", "E8", "F4", "A12", "B12", "C12", "D12"])
def test_a_tensor_square_against_sage(cartan_type):
    ring = WeylCharacterRing(cartan_type, style="coroots")
    node = {"E7": 7, "E8": 8, "F4": 4}.get(cartan_type, 1)
    square = ring(ring.fundamental_weights()[node]) ** 2
    coroots = ring.space().simple_coroots()
    expected = {tuple(w.scalar(a) for a in coroots): c for w, c in square}
    s = SecondKindInterpolation(cartan_type)(lambda *c: c[node - 1] ** 2, coordinates="characters")
    assert s.to_dict() == expected


@kinds
@pytest.mark.parametrize(
    "cartan_type",
    [
        CartanType("F4").dual(),
        CartanType("G2").dual(),
        CartanType("B3").relabel({1: 3, 2: 1, 3: 2}),
        "G2xA1xA1",
    ],
    ids=str,
)
def test_dual_relabelled_and_reducible_types(cartan_type, kind):
    I = PARENTS[kind](cartan_type)
    terms = random_terms(I.rank(), 3, 50)
    assert I(basis_of(I, kind).from_dict(terms)).to_dict() == terms


@kinds
def test_weights_beyond_a_word(kind):
    terms = {(10**30, 7): 1, (3, 10**19 + 1): -2}
    assert PARENTS[kind]("B2")(torus_box("B2", kind, terms), coordinates="torus").to_dict() == terms
    assert LaurentInterpolation(2)(laurent_box(terms)).to_dict() == terms


@pytest.mark.parametrize("algorithm", ["auto", "modular", "exact", "hubert-singer"])
def test_the_zero_function(algorithm):
    for I in LaurentInterpolation(2), FirstKindInterpolation("A2"), SecondKindInterpolation("B2"):
        s = I(lambda x, y: 0, terms=2, algorithm=algorithm)
        assert (s.to_dict(), repr(s), bool(s), s.expansion()) == ({}, "0", False, 0)


def test_a_bound_that_is_exact_or_generous_does_not_change_the_answer():
    terms = random_terms(2, 9, 30)
    for bound in 9, 10**9:
        assert LaurentInterpolation(2)(laurent_box(terms), terms=bound).to_dict() == terms
        s = FirstKindInterpolation("A2")(
            torus_box("A2", "T", terms), terms=bound, coordinates="torus"
        )
        assert s.to_dict() == terms
    assert LaurentInterpolation(1)(lambda x: 0, terms=0).to_dict() == {}


def test_what_each_algorithm_gives_to_the_box():
    I = FirstKindInterpolation("A2")
    for algorithm, is_modular in ("auto", True), ("modular", True), ("exact", False):
        box = Counted(lambda X, Y: X * Y)
        I(box, algorithm=algorithm)
        for point in box.calls:
            ring = point[0].parent()
            assert ring is (GF(ring.order()) if is_modular else QQ)


def test_a_fraction_typed_at_the_prompt_needs_no_option():
    I = FirstKindInterpolation("A2")
    assert I(sage_eval("lambda X, Y: 1/3*X")).to_dict() == {(1, 0): QQ(1) / 3}


def test_fractions_do_not_keep_a_box_from_huge_weights():
    I, q = FirstKindInterpolation("A2", QQ["q"]), QQ["q"].gen()
    F, polynomial = ChebyshevAlgebra("A2").T()[10**12, 5], QQ["X,Y"]("X/2 - Y/7")
    s = I(lambda X, Y: q / 3 * F(X, Y) + polynomial(X, Y))
    assert s.to_dict() == {(10**12, 5): q / 3, (1, 0): QQ(1) / 2, (0, 1): -QQ(1) / 7}


def test_a_box_that_insists_on_rationals_gets_them():
    def box(X, Y):
        if X.parent() is not QQ:
            raise TypeError("rationals only")
        return X

    assert FirstKindInterpolation("A2")(box).to_dict() == {(1, 0): 1}


def test_the_last_calls_are_at_fresh_primes():
    box = Counted(lambda X, Y: X * Y)
    FirstKindInterpolation("A2")(box)
    primes = [point[0].parent().order() for point in box.calls]
    assert [primes.count(p) for p in primes[-2:]] == [1, 1]


def test_seeds_fix_the_points():
    def points(**options):
        box = Counted(lambda X, Y: X * Y)
        SecondKindInterpolation("A2")(box, **options)
        return [tuple(map(int, point)) for point in box.calls]

    assert points(seed=5) == points(seed=5) != points(seed=-5)
    set_random_seed(3)
    first, second = points(), points()
    set_random_seed(3)
    assert points() == first != second


@pytest.mark.parametrize("algorithm", ["auto", "modular", "exact"])
def test_sage_objects_are_boxes(algorithm):
    C = ChebyshevAlgebra("B2")
    F = C.T()[2, 1] / 3 - 5 * C.T()[0, 3]
    I, polynomial = FirstKindInterpolation("B2"), F.polynomial()
    a, b = var("a b")
    for box in (
        F,
        C.U()(F),
        C.X()(F),
        polynomial,
        SR(polynomial),
        polynomial(b, a).function(b, a),
        I(F),
    ):
        assert I(box, algorithm=algorithm).expansion() == F
    laurent = F.laurent_polynomial()
    assert I(laurent, coordinates="torus", algorithm=algorithm) == F
    assert LaurentInterpolation(2)(laurent, algorithm=algorithm).expansion() == laurent
    assert LaurentInterpolation(2)(F, algorithm=algorithm).expansion() == laurent


def test_univariate_polynomials_and_sparse_expressions_are_boxes():
    t, I = PolynomialRing(QQ, "t").gen(), LaurentInterpolation(1)
    assert I(t**3 / 2 + 1).to_dict() == {(3,): QQ(1) / 2, (0,): 1}
    assert I(LaurentPolynomialRing(QQ, "u").gen() ** -2).to_dict() == {(-2,): 1}
    assert I(var("y") ** 10**12 / 3).to_dict() == {(10**12,): QQ(1) / 3}
    assert I((var("y") - sqrt(2)) * (var("y") + sqrt(2))).to_dict() == {(2,): 1, (0,): -2}
    assert FirstKindInterpolation("A2")(var("X_2")).to_dict() == {(0, 1): 1}
    x = var(" ".join(f"x{k}" for k in range(1, 12)))
    assert LaurentInterpolation(11)(sum(x) + x[9] ** 2).to_dict()[(0,) * 9 + (2, 0)] == 1


@pytest.mark.parametrize("style", ["coroots", "lattice"])
def test_a_weyl_character_is_a_box(style):
    ring = WeylCharacterRing("G2", style=style)
    seven = ring(ring.fundamental_weights()[1])
    expected = {(0, 0): 1, (1, 0): 1, (0, 1): 1, (2, 0): 1}
    assert SecondKindInterpolation("G2")(seven**2).to_dict() == expected
    s = FirstKindInterpolation("G2", normalization="orbit")(ring.ambient()(seven))
    assert s.to_dict() == {(0, 0): 1, (1, 0): 1}


@pytest.mark.parametrize(
    "I",
    [LaurentInterpolation(2), FirstKindInterpolation("A2"), SecondKindInterpolation("G2", QQ["q"])],
    ids=str,
)
def test_parents_and_interpolants_behave_like_sage(I):
    TestSuite(I).run(raise_on_failure=True)
    s = I(lambda x, y: x * y / 2 - 3 * x + 1)
    F = s.expansion()
    copy = loads(dumps(s))
    assert copy == s == F and s == F and s != F + 1 and s in I and F not in I
    assert copy.parent() is I and copy.evaluation_count() == s.evaluation_count()
    assert F.parent().has_coerce_map_from(I) and F.parent()(s) == F
    assert (s + s, F - s, 2 * s, s * F, -s, s**2, s / 2) == (
        2 * F,
        0,
        2 * F,
        F * F,
        -F,
        F * F,
        F / 2,
    )
    assert (repr(s), latex(s), hash(s)) == (repr(F), latex(F), hash(F))
    assert s(5, 7) == QQ(35) / 2 - 14
    assert all(type(x) is int for weight in s.to_dict() for x in weight)


def test_an_interpolant_coerces_into_the_other_bases():
    C = ChebyshevAlgebra("A2")
    s = FirstKindInterpolation("A2")(lambda X, Y: X * Y)
    assert C.X()(s) == C.X()[1, 1] and C.U()[0, 0] + s == C.X()[1, 1] + 1


def test_interpolants_meet_scalars_and_each_other():
    s, u = (I("A2")(lambda X, Y: X * Y) for I in PARENTS.values())
    assert s == u and not s != u and s - u == 0  # noqa: SIM202
    assert QQ(1) / 2 * s == s / 2 and QQ(2) + s == s + 2
    zero, three = (LaurentInterpolation(1)(lambda x, c=c: c) for c in (0, 3))
    assert zero == 0 and QQ(0) == zero and three == 3 and QQ(3) == three and three != zero
    assert LaurentInterpolation(1)(lambda x: x**10**12) != 0
    character = WeylCharacterRing("A2", style="coroots")(1, 0)
    assert SecondKindInterpolation("A2")(lambda X, Y: X / 2) == character
    assert LaurentInterpolation(2)(character).to_dict() == {(1, 0): 1, (-1, 1): 1, (0, -1): 1}


def test_a_laurent_polynomial_lives_on_the_torus():
    F = ChebyshevAlgebra("A2").T()[2, 1]
    assert FirstKindInterpolation("A2")(F.laurent_polynomial()) == F


def test_residues_that_lead_out_of_the_prime_field_fall_back():
    s = LaurentInterpolation(2)(lambda x, y: prod(matrix([[x, 1], [1, y]]).eigenvalues()))
    assert s.to_dict() == {(1, 1): 1, (0, 0): -1}


def test_exponents_too_large_for_sage_still_print():
    s = LaurentInterpolation(2)(lambda x, y: x**10**12 / y)
    assert repr(s) == "x_1^1000000000000*x_2^-1" and s(1, 2) == QQ(1) / 2 and s in {s}
    with pytest.raises(ValueError, match="to_dict"):
        s.expansion()


@kinds
def test_a_proof_takes_the_values_on_the_hyperbolic_cross(kind):
    I = PARENTS[kind]("A2")
    terms = random_terms(2, 50, 12)
    box = Counted(element_box(basis_of(I, kind).from_dict(terms), "torus"))
    s = I(box, terms=50, proof=True, coordinates="torus")
    assert s.is_proved() and s.to_dict() == terms
    shift = int(kind == "U")
    cross = [(a + shift, b + shift) for a, b in hyperbolic_cross(2, 100)]
    exact = [point for point in box.calls if point[0].parent() is QQ]
    assert exact == [(2 ** (2 * a + b), 2 ** (a + 2 * b)) for a, b in cross]
    assert not I(box, terms=50, coordinates="torus").is_proved()


@pytest.mark.parametrize("I", [LaurentInterpolation(2), FirstKindInterpolation("A2")], ids=str)
def test_a_proof_sees_a_term_that_vanishes_modulo_every_prime_in_use(I):
    honest = Counted(lambda x, y: x)
    I(honest, seed=1)
    hidden = 1
    for prime in honest.primes():
        hidden *= prime
    s = I(lambda x, y: x + hidden * y, seed=1, terms=2, proof=True)
    assert s.to_dict() == {(1, 0): 1, (0, 1): hidden}


def test_a_proof_avoids_the_walls_when_it_must():
    box = torus_box("A2", "U", {(1, 1): 1})
    s = FirstKindInterpolation("A2", normalization="orbit")(
        box, coordinates="torus", terms=2, proof=True
    )
    assert s.is_proved() and s.to_dict() == {(1, 1): 1, (0, 0): 2}


@kinds
@pytest.mark.parametrize("coordinates", ["fundamental", "characters", "torus"])
def test_a_dictionary_of_values_is_a_box(kind, coordinates):
    I = PARENTS[kind]("B2", normalization="average")
    F = basis_of(I, kind).from_dict({(2, 1): 3, (0, 2): QQ(1) / 2})
    box = element_box(F, coordinates)
    values = {x: box(*x) for x in I.sample_points(2, coordinates, base=200)}
    s = I(values, terms=2, coordinates=coordinates, base=200)
    assert s == F and s.is_proved() and s.sampled_weights() and s.evaluation_count() == len(values)
