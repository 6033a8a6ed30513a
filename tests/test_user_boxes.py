"""Boxes as users write them, and what they are told when one will not do."""

import pytest
import sympy
from boxes import Counted
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    LaurentPolynomialRing,
    PolynomialRing,
    SymmetricFunctions,
    WeylCharacterRing,
    prod,
    sqrt,
    var,
)

from sage_sparse_chebyshev import (
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    LazyCharacterRing,
    LimitError,
    SecondKindInterpolation,
)

a, b, c, d, y1, y2 = var("a b c d y1 y2")
HALF, HUGE = QQ(1) / 2, 10**12
A2 = SecondKindInterpolation("A2")
Sym = SymmetricFunctions(QQ)
in_one_variable = pytest.mark.parametrize(
    "I",
    [LaurentInterpolation(1), FirstKindInterpolation("A1"), SecondKindInterpolation("A1")],
    ids=["Laurent", "T", "U"],
)


def of_eigenvalues(group, box, **options):
    return SecondKindInterpolation(group)(box, coordinates="eigenvalues", **options).to_dict()


def spinor(*x, sign=1):
    return prod(sqrt(v) + sign / sqrt(v) for v in x)


def test_eigenvalues():
    for box in (a + 1 / a + b + 1 / b, lambda a, b: a + 1 / a + b + 1 / b):
        assert of_eigenvalues("C2", box) == {(1, 0): 1}
    for box in (
        (a + b + 1 / (a * b)) ** 2,
        (a + b + c) ** 2,
        lambda a, b: (a + b + 1 / a / b) ** 2,
    ):
        assert of_eigenvalues("A2", box) == {(2, 0): 1, (0, 1): 1}


@pytest.mark.parametrize("algorithm", ["modular", "exact"])
@pytest.mark.parametrize(
    ("group", "box", "expected"),
    [
        ("B2", spinor(a, b) + 3, {(0, 1): 1, (0, 0): 3}),
        ("B2", lambda a, b, s: s * (1 + 1 / a) * (1 + 1 / b), {(0, 1): 1}),
        ("B2", sqrt(a * b) + sqrt(a / b) + sqrt(b / a) + 1 / sqrt(a * b), {(0, 1): 1}),
        ("B2", spinor(a, b) ** 2, {(0, 0): 1, (1, 0): 1, (0, 2): 1}),
        ("B2", spinor(a, b) ** 3, {(0, 1): 3, (1, 1): 2, (0, 3): 1}),
        ("D4", (spinor(a, b, c, d) + spinor(a, b, c, d, sign=-1)) / 2, {(0, 0, 0, 1): 1}),
        ("D4", (spinor(a, b, c, d) - spinor(a, b, c, d, sign=-1)) / 2, {(0, 0, 1, 0): 1}),
        ("A1xB2", (a + 1 / a) * spinor(b, c), {(1, 0, 1): 1}),
        ("A1xB2", (a + b) * spinor(c, d), {(1, 0, 1): 1}),
        ("B2xB2", spinor(a, b) + spinor(c, d), {(0, 1, 0, 0): 1, (0, 0, 0, 1): 1}),
    ],
)
def test_spinors(group, box, expected, algorithm):
    assert of_eigenvalues(group, box, algorithm=algorithm) == expected


def test_a_huge_spinor():
    box = prod(v ** (HUGE + HALF) + v ** (-HUGE - HALF) for v in (a, b))
    I = FirstKindInterpolation("B2", normalization="orbit")
    assert I(box, coordinates="eigenvalues").to_dict() == {(0, 2 * HUGE + 1): 1}


@pytest.mark.parametrize("options", [{}, {"algorithm": "hubert-singer", "terms": 1}])
def test_a_refusal_names_the_coordinates_in_which_the_box_is_invariant(options):
    I = SecondKindInterpolation("C2")
    with pytest.raises(InterpolationError, match=r"not invariant.*coordinates='eigenvalues'"):
        I(lambda a, b: a + 1 / a + b + 1 / b, coordinates="torus", **options)
    with pytest.raises(InterpolationError, match=r"not invariant.*coordinates='torus'"):
        I(lambda x, y: x + y / x + x / y + 1 / x, coordinates="eigenvalues", **options)
    with pytest.raises(InterpolationError, match="not invariant") as refusal:
        I(lambda x, y: x + 1 / y, coordinates="torus", **options)
    assert "coordinates=" not in str(refusal.value)


def test_the_advice_takes_few_calls_and_is_not_given_idly():
    box = Counted(lambda x, y: x + y)
    with pytest.raises(InterpolationError, match="not invariant"):
        A2(box, coordinates="torus")
    assert len(box.calls) <= 12
    with pytest.raises(InterpolationError, match=r"raise terms$"):
        SecondKindInterpolation("A1")(lambda x: (x + 1 / x) ** 4, coordinates="torus", terms=1)


def test_a_box_without_coordinates_is_told_its_own():
    with pytest.raises(InterpolationError, match="coordinates='torus'"):
        A2(lambda x, y: x + y / x + 1 / y)
    with pytest.raises(InterpolationError, match="coordinates='eigenvalues'"):
        SecondKindInterpolation("C2")(a + 1 / a + b + 1 / b)


def test_negative_powers_in_an_expression_mean_the_torus():
    assert A2(y1 + y2 / y1 + 1 / y2).to_dict() == {(1, 0): 1}
    I = FirstKindInterpolation("A2", normalization="orbit")
    for k in (HUGE, 2**62 + 1):
        assert I(y1**k + y2**k * y1**-k + y2**-k).to_dict() == {(k, 0): 1}
    weyl_quotient = (a**5 - a**-5) / (a - 1 / a)
    assert SecondKindInterpolation("A1")(weyl_quotient).to_dict() == {(4,): 1}


def test_a_denominator_that_cancels_does_not():
    assert A2(((1 + a) ** 2 - 1) / a + b) == A2(lambda X, Y: X + 2 + Y)
    assert A2((a**2 - b**2) / (a - b)) == A2(lambda X, Y: X + Y)


def test_sympy():
    u, v = sympy.symbols("u v")
    assert A2(u + v / u + 1 / v).to_dict() == {(1, 0): 1}
    assert of_eigenvalues("B2", sympy.sqrt(u * v) * (1 + 1 / u) * (1 + 1 / v)) == {(0, 1): 1}
    I = LaurentInterpolation(2)
    assert I(u**HUGE / 3 + v).to_dict() == {(HUGE, 0): QQ(1) / 3, (0, 1): 1}
    assert I(sympy.Poly(u**2, v, u)).to_dict() == {(0, 2): 1}
    assert I(sympy.Lambda((v, u), u**2 / v)).to_dict() == {(-1, 2): 1}
    assert I(sympy.Rational(2, 3)).to_dict() == {(0, 0): QQ(2) / 3}


@pytest.mark.parametrize("name", ["A3", "B2", "C3", "D4"])
@pytest.mark.parametrize("kind", [FirstKindInterpolation, SecondKindInterpolation])
def test_symmetric_functions_of_the_standard_representation(name, kind):
    ring, I = WeylCharacterRing(name, style="coroots"), kind(name)
    V = ring(ring.fundamental_weights()[1])
    assert I(Sym.s()[2, 1]) == I(V * V.exterior_power(2) - V.exterior_power(3))
    assert I(Sym.h()[2, 1] + Sym.h()[3]) == I(V * V.symmetric_power(2) + V.symmetric_power(3))


def test_symmetric_functions_of_other_parents():
    assert LaurentInterpolation(2)(Sym.p()[HUGE]).to_dict() == {(HUGE, 0): 1, (0, HUGE): 1}
    assert SecondKindInterpolation("GL(2)")(Sym.s()[3, 1]).to_dict() == {(2, 1): 1}
    with pytest.raises(ValueError, match="representations differ"):
        SecondKindInterpolation("SO(2)")(Sym.s()[2])
    for group in ("G2", "A1xA1"):
        with pytest.raises(ValueError, match="one classical group"):
            SecondKindInterpolation(group)(Sym.s()[2])


@in_one_variable
def test_a_rational_function_is_told_so(I):
    box = Counted(lambda z: (7 - z**2) / (1 + z))
    for given in (box, (7 - a**2) / (1 + a)):
        with pytest.raises(InterpolationError, match="rational function"):
            I(given)
    assert len(box.calls) < 300


@in_one_variable
@pytest.mark.parametrize(
    "box",
    [spinor(a), spinor, lambda z: z**HALF + z**-HALF, lambda z: z.sqrt() * (1 + 1 / z)],
    ids=["symbolic", "sqrt", "power", "method"],
)
def test_half_integer_powers_are_told_so(I, box):
    for seed in range(6):
        with pytest.raises(InterpolationError, match="half-integer powers") as refusal:
            I(box, coordinates="torus", seed=seed)
        assert "number field" not in str(refusal.value)


def test_other_roots():
    I = LaurentInterpolation(1)
    with pytest.raises(InterpolationError, match="fractional powers"):
        I(a ** (QQ(1) / 3))
    with pytest.raises(InterpolationError, match="number field"):
        I(sqrt(2) * a)
    assert I((sqrt(a) + 1) * (sqrt(a) - 1)).to_dict() == {(1,): 1, (0,): -1}
    with pytest.raises(InterpolationError, match="half-integer powers"):
        of_eigenvalues("C2", spinor(a, b))
    for seed in range(4):
        with pytest.raises(InterpolationError, match="one more argument"):
            of_eigenvalues(
                "B2", lambda a, b: sqrt(a * b) * (1 + 1 / a) * (1 + 1 / b), seed=seed, max_terms=20
            )


@pytest.mark.parametrize("base", [ZZ, QQ, GF(7), QQ["q"]], ids=str)
@pytest.mark.parametrize("arguments", [("u",), (1, "u"), ("v,u",), ("x_0,x_1,x_2",)], ids=str)
def test_an_interpolant_goes_into_the_users_ring(base, arguments):
    R, L = PolynomialRing(base, *arguments), LaurentPolynomialRing(base, *arguments)
    I = LaurentInterpolation(R.ngens())

    def box(*x, shift=0):
        return (3 * x[0] ** 4 - x[-1] + 2) * x[-1] ** shift

    assert R(I(box)) == box(*R.gens()) and R(I(box)).parent() is R
    negative = I(lambda *x: box(*x, shift=-2))
    assert L(negative) == box(*L.gens(), shift=-2) and L(negative).parent() is L
    assert R(I(lambda *x: 0)) == 0 == L(I(lambda *x: 0))
    with pytest.raises(ValueError, match="negative exponents"):
        R(negative)


def test_rings_that_know_the_names_or_cannot_hold_the_sum():
    s = LaurentInterpolation(2)(lambda x, y: x * y**2)
    for R in (QQ["x_2,x_1"], QQ["t,x_1,x_2"], LaurentPolynomialRing(QQ, "x_2,x_1")):
        assert R(s) == R("x_1") * R("x_2") ** 2
    with pytest.raises(TypeError, match="in 2 variables"):
        QQ["u,v,w"](s)
    huge = LaurentInterpolation(1)(lambda x: x**HUGE + 1)
    assert PolynomialRing(QQ, "u", sparse=True)(huge).dict() == {HUGE: 1, 0: 1}
    with pytest.raises(LimitError):
        QQ["u"](huge)


def test_huge_exponents_compare_as_small_ones_do():
    homes = [LaurentInterpolation(n, R) for n in (1, 2) for R in (ZZ, QQ, GF(2**61 - 1), QQ["q"])]

    def sums(k):
        return [I.element_class(I, {(k, 0)[: I.rank()]: I.base_ring()(c)})
                for I in homes for c in (1, 2)]  # fmt: skip

    small, huge = sums(2), sums(HUGE)
    assert [[x == y for x in huge] for y in huge] == [[x == y for x in small] for y in small]
    assert huge[0] == huge[2] != huge[4] and not any(x == y for x in small for y in huge)
    for found in (small, huge):
        assert all(hash(x) == hash(y) for x in found for y in found if x == y)


@pytest.mark.parametrize(
    "keywords", [{}, {"terms": 3}, {"route": "monomials", "terms": 2}], ids=str
)
def test_advice_on_coordinates_comes_once_in_the_public_error(keywords):
    with pytest.raises(InterpolationError) as refusal:
        A2(lambda x, y: x + y / x + 1 / y, **keywords)
    assert refusal.type is InterpolationError
    assert str(refusal.value).count("coordinates='torus'") == 1


def test_an_error_inside_the_box_gets_no_advice():
    def box(a, b):
        if len(counted.calls) > 6:
            raise InterpolationError("its input is not a polynomial")
        return a + 1 / a + b + 1 / b

    with pytest.raises(InterpolationError, match=r"^its input is not a polynomial$"):
        of_eigenvalues("B2", counted := Counted(box))


@pytest.mark.parametrize("rank", [1, 3])
def test_a_character_needs_as_many_variables_as_its_rank(rank):
    for ring in (LazyCharacterRing("A2"), LazyCharacterRing("A2", QQ["q"]), A2.algebra().U()):
        with pytest.raises(TypeError, match=f"2 coordinates.* {rank}"):
            LaurentInterpolation(rank, ring.base_ring())(ring[1, 0])


def test_substitution_in_an_interpolant_is_that_in_its_expansion():
    s = LaurentInterpolation(2)(lambda x, y: x**3 / y)
    assert s.subs(x_1=2) == s.substitute(x_1=2) == 8 / s.expansion().parent().gen(1)


@pytest.mark.parametrize("variables", ["fundamental", "characters"])
@pytest.mark.parametrize(("group", "weight"), [("A2", (2, 1)), ("B2", (1, 1)), ("GL(2)", (2, -3))])
def test_the_algebras_own_polynomials_are_read_by_their_names(group, weight, variables):
    I = SecondKindInterpolation(group)
    polynomial = I.algebra().U()[weight].polynomial(variables=variables)
    assert I(polynomial).to_dict() == I(SR(str(polynomial))).to_dict() == {weight: 1}


@pytest.mark.parametrize("ring", [QQ["q"], QQ["q,t"], QQ["q"]["t"]], ids=str)
def test_a_graded_character_is_a_box_over_its_own_ring(ring):
    q, V = ring("q"), LazyCharacterRing("A2", ring)
    s = SecondKindInterpolation("A2", ring)((q * V[1, 0]).symmetric_square() + V[1, 1])
    assert s.to_dict() == {(2, 0): q**2, (1, 1): 1}
    assert s.subs(q=0).to_dict() == {(1, 1): 1}


@pytest.mark.parametrize("test", [lambda x: x != 0, lambda x: x > 0, bool])
def test_a_vectorized_box_that_branches_hears_why_it_cannot(test):
    with pytest.raises(TypeError, match="leave out vectorized=True"):
        LaurentInterpolation(1)(lambda x: x if test(x) else 1, vectorized=True)
