"""The base rings of lazy characters and series, against Sage's plethysm of symmetric functions."""

import pickle
from random import Random

import pytest
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    Frac,
    LaurentPolynomialRing,
    PolynomialRing,
    PowerSeriesRing,
    QuadraticField,
    SymmetricFunctions,
    matrix,
)
from sage.all import TestSuite as SageTestSuite

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    ChebyshevAlgebra,
    LazyCharacterRing,
    LimitError,
    SecondKindInterpolation,
)

FRACTIONS = Frac(QQ["q,t"])
q, t = FRACTIONS.gens()
K = QuadraticField(2)
SERIES = PowerSeriesRing(QQ, "q", default_prec=6)
#: Two scalars of each ring, with their images under an Adams operator.
SCALARS = [
    lambda k: (1 / (1 - q**k), (q**k - t**k) / (t**k * (1 + q**k * t**k))),
    lambda k: (1 / (2 - Frac(ZZ["q"]).gen() ** k), ~(Frac(ZZ["q"]).gen() ** k)),
    lambda k: (K.gen(), K.gen() / 3 + 1),
    lambda k: (CyclotomicField(5).gen(), CyclotomicField(5).gen() ** 3 - 1),
    lambda k: (K.gen() * K["q"].gen() ** k + 1, K["q"].gen() ** (2 * k)),
    lambda k: (1 / (1 - SERIES.gen() ** k), SERIES.gen() ** k),
    lambda k: (GF(1000003)(2) ** -1, GF(1000003)(-5)),
]
rings = pytest.mark.parametrize("scalars", SCALARS, ids=lambda f: str(f(1)[0].parent()))


def in_characters(function, V):
    """Return the terms of a symmetric function that have at most three rows."""
    U = ChebyshevAlgebra("GL(3)", V.base_ring()).U()
    terms = function.parent().realization_of().s()(function)
    return U.sum(c * U.from_partition(shape) for shape, c in terms if len(shape) <= 3)


def slow_plethysm(shape, scalars, U):
    """Apply a Schur function to ``a*U[1] + b*U[2]`` by its power sums."""
    functions, rational = SymmetricFunctions(QQ), U.change_ring(QQ)

    def adams(k):
        images = (rational[n].adams_operator(k).to_dict() for n in (1, 2))
        return sum(c * U.from_dict(f) for c, f in zip(scalars(k), images, strict=True))

    terms = functions.p()(functions.s()[shape])
    return sum(U.base_ring()(c) * U.prod(map(adams, parts)) for parts, c in terms)


@rings
def test_operations_with_every_kind_of_scalar(scalars):
    a, b = scalars(1)
    V, U = LazyCharacterRing("A1", a.parent()), ChebyshevAlgebra("A1", a.parent()).U()
    x, F = a * V[1] + b * V[2], a * U[1] + b * U[2]
    assert x.decompose() == F and V(F) == x != x + a and hash(V(F)) == hash(x)
    assert (x * x - a * x).decompose() == F * F - a * F
    assert matrix([[x, a], [V[1], x]]).det().decompose() == F * F - a * U[1]
    for shape in [2], [1, 1, 1], [2, 1], [4]:
        e, expected = x.schur_functor(shape), slow_plethysm(shape, scalars, U)
        assert e.degree() == expected.degree() and e.multiplicity([2]) == expected[2]
        assert pickle.loads(pickle.dumps(e)).decompose() == expected == F.schur_functor(shape)
        assert e == V(expected) and e.dual().decompose("interpolation") == expected
    assert x.adams_operator(2).decompose() == slow_plethysm([2], scalars, U) - slow_plethysm(
        [1, 1], scalars, U
    )
    assert x.branch("U(1)").decompose().to_dict() == {(1,): a, (-1,): a, (2,): b, (0,): b, (-2,): b}
    assert x.tensor(V[1]).decompose().to_dict() == {(1, 1): a, (2, 1): b}
    assert x.on_torus(1) == 2 * a + 3 * b
    assert not a.is_unit() or (x / a).decompose() == U[1] + (b / a) * U[2]
    SageTestSuite(V).run()


@rings
def test_series_with_every_kind_of_scalar(scalars):
    a, b = scalars(1)
    S, U = CharacterSeriesRing("A1", "z", a.parent()), ChebyshevAlgebra("A1", a.parent()).U()
    V, z = S.character_ring(), S.gen()
    argument = z * (a * V[1] + b * V[2])
    f, powers = (
        argument.plethystic_exponential(),
        [slow_plethysm([n], scalars, U) for n in (1, 2, 3)],
    )
    assert f.decompose(4).list() == [1, *powers]
    assert f.degree(4).list() == [1, *(F.degree() for F in powers)]
    assert f.invariants().degree(4).padded_list() == [1, *(F[0] for F in powers)]
    assert (z * f.invariants()).adams_operator(1).degree(4)[3] == powers[1][0]
    assert {k: c for (k,), c in f.highest_weight_series(2)[1].dict().items()} == {1: a, 2: b}
    assert (f * (1 + z) - z * f).plethystic_logarithm().decompose(4).list() == [0, powers[0]]
    assert (1 - argument) / (1 - argument) == 1


def test_a_relation_of_the_base_ring_is_seen():
    V = LazyCharacterRing("A1", K)
    assert (K.gen() * V[1]) ** 2 == 2 * V[1] ** 2
    W = LazyCharacterRing("A1", SERIES)
    assert (SERIES.gen() * W[1]) ** 6 == 0 != (SERIES.gen() * W[1]) ** 5
    assert LazyCharacterRing("A1", GF(10007))[1] * 10006 == -LazyCharacterRing("A1", GF(10007))[1]
    with pytest.raises(TypeError, match="known to the order 6"):
        W(SERIES.gen().add_bigoh(3))


def test_the_rings_that_interpolation_refuses_are_refused():
    for ring in RR, SR, GF(4):
        with pytest.raises(ValueError, match="base_ring must be"):
            SecondKindInterpolation("A1", ring)
        with pytest.raises(TypeError, match="base_ring must be"):
            LazyCharacterRing("A1", ring)


def test_a_macdonald_polynomial_at_a_character():
    functions, V = SymmetricFunctions(FRACTIONS), LazyCharacterRing("GL(3)", FRACTIONS)
    s, x = functions.s(), LazyCharacterRing("GL(3)")[1, 0, 0]
    for f in functions.macdonald().Ht()[2, 1], functions.macdonald().P()[3, 1]:
        assert f(x).decompose() == in_characters(f, V) == f(x.decompose())
        assert f(V(x) * (1 - q) / (1 - t)).decompose() == in_characters(
            s(f)(s[1] * (1 - q) / (1 - t)), V
        )


@pytest.mark.parametrize(
    "keywords", [{"exclude": [t]}, {"exclude": [q, t]}, {"include": [t]}, {"exclude": []}]
)
@pytest.mark.parametrize("ring", [FRACTIONS, FRACTIONS.ring()])
def test_variables_that_a_plethysm_leaves_alone(ring, keywords):
    s, V = SymmetricFunctions(ring).s(), LazyCharacterRing("GL(3)", ring)
    keywords = {name: list(map(ring, variables)) for name, variables in keywords.items()}
    a = ring((q + t * t) / (1 - q * t) if ring.is_field() else q + t * t)
    x, inner = a * V[1, 0, 0] + ring(t) * V[0, 1, 0], a * s[1] + ring(t) * s[1, 1]
    e, expected = s[2, 1](x, **keywords), s[2, 1](inner, **keywords)
    assert e.decompose() == in_characters(expected, V) == s[2, 1](x.decompose(), **keywords)
    assert e.adams_operator(2).degree() == in_characters(expected, V).degree()(q * q, t * t)
    with pytest.raises(ValueError, match="no variable"):
        s[2](x, exclude=[SR.var("u")])


@pytest.mark.parametrize("seed", range(20))
def test_nested_fractions_against_symmetric_functions(seed):
    random, functions = Random(seed), SymmetricFunctions(FRACTIONS)
    V, p = LazyCharacterRing("GL(3)", FRACTIONS), functions.p()
    scalars = [q, 1 / t, 1 / (1 - q), (1 - t) / (1 + q * t), 1 / (q - t), FRACTIONS(-2)]

    def draw(depth):
        if not depth:
            c = random.choice(scalars)
            return c * V[1, 0, 0], c * p[1]
        (x, f), (y, g), operation = draw(depth - 1), draw(0), random.choice("+*/fx")
        if operation in "+*":
            return (x + y, f + g) if operation == "+" else (x * y, f * g)
        if operation == "/":
            return (x * (y + q)) / (y + q), f
        outer = random.choice([functions.s()[2], functions.e()[2], p[2] + p[1]])
        keywords = {"exclude": [random.choice([q, t])]} if operation == "x" else {}
        return outer(x, **keywords), p(outer)(f, **keywords)

    e, function = draw(2 + seed % 2)
    expected = in_characters(function, V)
    assert e == V(expected) and e.degree() == expected.degree() and e.decompose() == expected
    assert e.dual().branch("GL(2)xU(1)").decompose() == expected.dual().branch("GL(2)xU(1)")


def test_degrees_with_huge_gradings_and_charges():
    R = LaurentPolynomialRing(QQ, "y,z")
    y, V = R.gen(), LazyCharacterRing("A1", R)
    assert ((V[1] / y).adams_operator(2**26) ** 4).degree() == 16 / y ** (2**28)
    with pytest.raises(ValueError, match="exponent 4294967296 is too large"):
        ((V[1] / y).adams_operator(2**30) ** 4).degree()
    assert LazyCharacterRing("U(1)", R)[2**31].degree() == 1
    assert (y * V[2]).branch("U(1)", matrix([[2**62]])).symmetric_square().degree() == 6 * y**2


def test_a_series_does_not_list_a_billion_zeros():
    z = CharacterSeriesRing("A1").gen()
    with pytest.raises(LimitError, match=r"f\[n\]"):
        (z**10**9).decompose(10**9 + 1)
    assert (z**10**9)[10**9] == 1


@pytest.mark.parametrize(
    "ring",
    [
        QQ["t,u"],
        QQ["u,t"],
        ZZ["t"]["u"],
        QQ["u"]["t"],
        LaurentPolynomialRing(QQ, "t,u"),
        LaurentPolynomialRing(QQ["t"], "u"),
        LaurentPolynomialRing(QQ, "t")["u"],
        Frac(QQ["t,u"]),
    ],
    ids=str,
)
def test_a_variable_of_the_same_name_is_that_variable(ring):
    S, x, u = CharacterSeriesRing("A1"), ring("t"), ring("u")
    f = (S.gen() * S.character_ring()[1]).plethystic_exponential()
    for g in f * (1 - x * u), (1 - x * u) * f, f - f * x * u, f + (1 - x * u) - 1:
        assert g.parent().base_ring().variable_names() == ("u",)
        assert {w: str(c) for w, c in g[1].decompose().to_dict().items()} == {(0,): "-u", (1,): "1"}
    assert (f / (1 - x * u)).degree(2)[1] == 2 + g.parent().base_ring().gen()
    assert S(1 + x) == 1 + S.gen()


def test_the_variable_in_fractions_forms_and_gradings():
    S = CharacterSeriesRing("SU(2)")
    V, z, x = S.character_ring(), S.gen(), QQ["t"].gen()
    f = (z * V[4]).plethystic_exponential().invariants()
    form = f.highest_weight_form(12)
    assert S(form) == 1 / ((1 - z**2) * (1 - z**3)) == S(1 / ((1 - x**2) * (1 - x**3)))
    assert not (f - form).degree(30) and (f / form).degree(30) == 1
    assert S(1 / (1 - SR.var("t"))) == 1 / (1 - z)
    graded = LazyCharacterRing("SU(2)", x.parent())
    for character in (x * graded[1]).symmetric_square(), (x * x * graded[2]).decompose():
        assert z * character == z**3 * V[2]
    assert S(PolynomialRing(V, "t")([0, V[1]])) == z * V[1]
    with pytest.raises(ArithmeticError, match="pole"):
        z * LaurentPolynomialRing(QQ, "t,u").gen() ** -2
    with pytest.raises(TypeError):
        z * PowerSeriesRing(QQ, "t").gen()


def test_the_group_of_rank_zero():
    V, S = LazyCharacterRing("SU(1)"), CharacterSeriesRing("SU(1)")
    C = ChebyshevAlgebra("SU(1)")
    for parent in V, S, C.T(), C.U(), C.X():
        SageTestSuite(parent).run()
    x = 3 * V.from_partition([5]) + V.adjoint_representation()
    for method in "auto", "klimyk", "interpolation":
        assert x.symmetric_power(3).decompose(method).to_dict() == {(): 10}
        assert (S.gen() * x).plethystic_exponential().invariants().degree(3, method).list() == [
            1,
            3,
            6,
        ]
    assert x**2 == 9 == (x * x).invariant_degree() and x.on_torus() == 3 == C.U()(x).polynomial()
    assert LazyCharacterRing("SU(2)")[3].branch("SU(1)").decompose().to_dict() == {(): 4}
    with pytest.raises(ValueError, match="rank 0"):
        SecondKindInterpolation("SU(1)")
