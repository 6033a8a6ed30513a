"""Lazy characters against Sage's Weyl character rings and against published identities."""

import copy
import gc
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    CartanType,
    CyclotomicField,
    FusionRing,
    LaurentPolynomialRing,
    RealBallField,
    RootSystem,
    SymmetricFunctions,
    TestSuite,
    WeylCharacterRing,
    Zmod,
    binomial,
    branching_rule,
    branching_rule_from_plethysm,
    latex,
    matrix,
    prod,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    InterpolationError,
    LazyCharacterRing,
    LimitError,
    limits,
)
from sage_sparse_chebyshev.expressions import _program
from sage_sparse_chebyshev.expressions._values import _PRIME

TestSuite.__test__ = False
METHODS = ("klimyk", "interpolation")
PRIME = GF(2**61 - 1)


def sage_ring(cartan_type):
    return WeylCharacterRing(cartan_type, base_ring=QQ, style="coroots")


def labels(weight):
    space = weight.parent()
    return tuple(int(weight.scalar(space.simple_coroot(i))) for i in space.index_set())


def terms(character):
    return {labels(weight): c for weight, c in character}


def sum_over_weights(character, point):
    weights = character.weight_multiplicities().items()
    return sum(ZZ(c) * prod(map(pow, point, labels(weight))) for weight, c in weights)


def assert_agrees(lazy, character):
    for method in METHODS:
        assert lazy.decompose(method).to_dict() == terms(character), method
    assert lazy.degree() == character.degree()


def unit(rank, node, times=1):
    return tuple(times * (i == node) for i in range(1, rank + 1))


def dual(x):
    if hasattr(x, "decompose"):
        return x.dual()
    return x.parent().char_from_weights({-w: c for w, c in x.weight_multiplicities().items()})


def hook(x):
    if hasattr(x, "decompose"):
        return x.schur_functor([2, 1])
    return x * x.exterior_square() - x.exterior_power(3)


OPERATIONS = {
    "ring": lambda x: (x - 2) ** 2 * x / 3 + QQ((1, 2)),
    "dual": lambda x: dual(x * x - 3 * x) + x,
    "adams": lambda x: x.adams_operator(2) - x,
    "symmetric": lambda x: x.symmetric_square(),
    "exterior": lambda x: x.exterior_square(),
    "virtual": lambda x: (2 - x).symmetric_power(2),
    "schur": hook,
}
#: A small representation in each family.
FAMILIES = {
    "A1": (2,),
    "A3": (1, 0, 0),
    "B3": (0, 0, 1),
    "C3": (1, 0, 0),
    "D5": (0, 0, 0, 0, 1),
    "G2": (1, 0),
    "F4": (0, 0, 0, 1),
    "E6": (1, 0, 0, 0, 0, 0),
    "A2xB2": (1, 0, 0, 1),
}


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("cartan_type", FAMILIES)
def test_each_operation_in_each_family(cartan_type, operation):
    weight, apply = FAMILIES[cartan_type], OPERATIONS[operation]
    expected = apply(sage_ring(cartan_type)(weight))
    assert_agrees(apply(LazyCharacterRing(cartan_type)[weight]), expected)


@pytest.mark.parametrize("method", METHODS)
def test_squares_in_e7_and_e8(method):
    # 56^2 = (1463 + 133) + (1539 + 1) and 248^2 = (27000 + 3875 + 1) + (30380 + 248)
    x = LazyCharacterRing("E7")[unit(7, 7)]
    assert x.symmetric_square().decompose(method).to_dict() == {unit(7, 7, 2): 1, unit(7, 1): 1}
    assert x.exterior_square().decompose(method).to_dict() == {unit(7, 6): 1, unit(7, 0): 1}
    x = LazyCharacterRing("E8")[unit(8, 8)]
    expected = {unit(8, 8, 2): 1, unit(8, 1): 1, unit(8, 0): 1, unit(8, 7): -1, unit(8, 8): -1}
    assert x.adams_operator(2).decompose(method).to_dict() == expected


@pytest.mark.parametrize("cartan_type", ["B1", "C1", "D2", "D3"])
def test_small_types(cartan_type):
    R, V = WeylCharacterRing(cartan_type), LazyCharacterRing(cartan_type)
    character = R(R.fundamental_weights()[1])
    assert_agrees(V(character).symmetric_power(3), character.symmetric_power(3))


@pytest.mark.parametrize("method", METHODS)
def test_dual_and_relabelled_types(method):
    for name, swapped in [
        ("G2", CartanType("G2").dual()),
        ("B2", CartanType("B2").relabel({1: 2, 2: 1})),
    ]:
        expected = terms(sage_ring(name)(1, 0).symmetric_power(3))
        found = LazyCharacterRing(swapped)[0, 1].symmetric_power(3).decompose(method).to_dict()
        assert found == {weight[::-1]: c for weight, c in expected.items()}


@pytest.mark.parametrize("shape", [[2, 2], [3, 1], [2, 1, 1], [3, 2, 1], [1, 1, 1], [4], []])
def test_schur_functors_of_a_virtual_character(shape):
    R, V = sage_ring("A2"), LazyCharacterRing("A2")
    x = R(1, 0) + R(0, 1) / 2 - 1
    functions = SymmetricFunctions(QQ)
    expected = sum(
        c * prod((x.adams_operator(k) for k in parts), R.one())
        for parts, c in functions.p()(functions.s()(shape))
    )
    assert_agrees(V(x).schur_functor(shape), expected)


def test_functors_nest():
    def nest(x):
        inner = (x.exterior_square() - x).symmetric_power(2)
        return dual(inner.adams_operator(2) + x.symmetric_square().exterior_power(3)) * x

    assert_agrees(nest(LazyCharacterRing("A2")[1, 0]), nest(sage_ring("A2")(1, 0)))


@st.composite
def programs(draw):
    """Draw a type, a few terms and an operation, keeping the weights small for Sage."""
    cartan_type = draw(st.sampled_from(["A1", "A2", "B2", "A1xA1"]))
    weight = st.tuples(*[st.integers(0, 1)] * CartanType(cartan_type).rank())
    leaves = draw(st.lists(st.tuples(weight, st.integers(-2, 2)), min_size=2, max_size=3))
    return cartan_type, leaves, draw(st.sampled_from(list(OPERATIONS)))


@given(programs())
def test_random_expressions(program):
    cartan_type, leaves, operation = program

    def run(irreducible):
        first, *others = (c * irreducible(weight) for weight, c in leaves)
        return OPERATIONS[operation](first + others[0]) - first * others[-1]

    lazy, expected = run(LazyCharacterRing(cartan_type)), run(sage_ring(cartan_type))
    assert_agrees(lazy, expected)
    assert lazy == expected
    assert lazy != expected + 1


BRANCHINGS = [
    ("A3", "A2", "levi"),
    ("A3", "A1xA1", "levi"),
    ("A3", "C2", "default"),
    ("A3", "A3", "automorphic"),
    ("A3", "D3", "isomorphic"),
    ("A4", "B2", "symmetric"),
    ("A5", "A2xA1", "tensor"),
    ("B3", "A2", "levi"),
    ("B3", "G2", "miscellaneous"),
    ("B3", "A1", "symmetric_power"),
    ("B3", "D2xB1", "orthogonal_sum"),
    ("C3", "C2xC1", "orthogonal_sum"),
    ("C2", "B2", "isomorphic"),
    ("D4", "D4", "triality"),
    ("D4", "D4", "automorphic"),
    ("D4", "B3", "symmetric"),
    ("G2", "A1", "levi"),
    ("G2", "A2", "extended"),
    ("F4", "C3xA1", "extended"),
    ("E6", "A2xA2xA2", "extended"),
    ("E6", "F4", "symmetric"),
    ("E7", "E6", "levi"),
    ("A2xA2", "A2", "diagonal"),
    ("A2xB2", "B2", "proj2"),
]


@pytest.mark.parametrize(("source", "target", "rule"), BRANCHINGS)
def test_branching(source, target, rule):
    R, S, V = sage_ring(source), sage_ring(target), LazyCharacterRing(source)
    fundamental = [R(weight) for weight in R.fundamental_weights()]
    x = fundamental[-1] if source[0] in "EF" else fundamental[0] * fundamental[-1] - fundamental[1]
    assert_agrees(V(x).branch(target, rule=rule), x.branch(S, rule=rule))


def test_branching_nests_and_takes_every_kind_of_rule():
    R, V = sage_ring("D4"), LazyCharacterRing("D4")
    first, second = branching_rule("D4", "B3"), branching_rule("B3", "G2", "miscellaneous")
    x = R(0, 0, 0, 1)
    lazy = V(x).exterior_square().branch(rule=first).adams_operator(2).branch("G2", second)
    assert_agrees(
        lazy, x.exterior_square().adams_operator(2).branch(sage_ring("G2"), first * second)
    )
    assert V(x).branch(LazyCharacterRing("B3"), lambda v: v[:3]) == V(x).branch(sage_ring("B3"))
    cubic = branching_rule_from_plethysm(sage_ring("A1")((3,)), "A3")
    x = sage_ring("A3")(1, 1, 0)
    assert_agrees(LazyCharacterRing("A3")(x).branch(rule=cubic), x.branch(sage_ring("A1"), cubic))


@pytest.mark.parametrize(
    ("target", "rule", "message"),
    [
        ("A1", lambda v: [(v[0] - v[1]) / 2, 0], "to weights of"),
        ("A1", lambda v: [2 * v[0] - v[1] - v[2], 0], "characters of"),
        ("A1", lambda v: [v[0] ** 2, v[1]], "linear"),
        ("A1", lambda v: v, "too many"),
        ("B2", branching_rule("A2", "A1", "levi"), "does not lead"),
        ("G2", "levi", "ranks"),
    ],
)
def test_false_rules_are_refused(target, rule, message):
    with pytest.raises(ValueError, match=message):
        LazyCharacterRing("A2")[1, 0].branch(target, rule)


@pytest.mark.parametrize("shape", [(2, 1), (3, 3, 1), (4, 2, 2, 1, 1)])
def test_jacobi_trudi_determinants(shape):
    V, size = LazyCharacterRing("A5"), range(len(shape))
    h = V[1, 0, 0, 0, 0].symmetric_power
    determinant = matrix(V, [[h(shape[i] - i + j) for j in size] for i in size]).det()
    parts = [*shape, *[0] * 6]
    assert_agrees(determinant, sage_ring("A5")(*(parts[i] - parts[i + 1] for i in range(5))))


def test_sage_linear_algebra_works_on_the_entries():
    V = LazyCharacterRing("A1")
    M = matrix(4, 4, lambda i, j: V[i * j + i])
    assert M.charpoly()[0] == M.det() != 0
    assert (M * M).det() == M.det() ** 2


@pytest.mark.parametrize("rank", [2, 4])
def test_type_a_identity_at_a_million(rank):
    V, m = LazyCharacterRing(["A", rank]), 10**6
    e = V[unit(rank, 1, m)] ** 2 - V[unit(rank, 1, m + 1)] * V[unit(rank, 1, m - 1)]
    assert e.decompose().to_dict() == {unit(rank, 2, m): 1}


def test_symmetric_powers_of_the_half_spin_representation():
    e = LazyCharacterRing("D5")[0, 0, 0, 0, 1].symmetric_power(60)
    assert e.decompose("interpolation").to_dict() == {
        (b, 0, 0, 0, 60 - 2 * b): 1 for b in range(31)
    }


@pytest.mark.parametrize("method", METHODS)
def test_symmetric_powers_of_the_exceptional_jordan_algebra(method):
    e = LazyCharacterRing("E6")[unit(6, 1)].symmetric_power(20)
    pairs = [(a, b) for a in range(21) for b in range(11) if 20 - a - 2 * b in range(0, 21, 3)]
    assert len(pairs) == 44
    assert e.decompose(method).to_dict() == {(a, 0, 0, 0, 0, b): 1 for a, b in pairs}


def test_a_square_in_e8():
    e = LazyCharacterRing("E8")[1, 0, 0, 0, 0, 0, 0, 1] ** 2
    found = e.decompose().to_dict()
    assert (len(found), sum(found.values())) == (40, 155)
    assert e.decompose().degree() == 779247**2


def test_auto_falls_back_on_a_long_answer():
    V, m = LazyCharacterRing("A1"), 30_000
    e = V[m] ** 2
    assert e.decompose(max_terms=5).to_dict() == {(2 * k,): 1 for k in range(m + 1)}
    with pytest.raises(InterpolationError):
        e.decompose("interpolation", max_terms=5)


def test_what_neither_method_can_do_is_refused():
    e = LazyCharacterRing("A2")[10**6, 10**6] ** 2
    with pytest.raises(LimitError, match="neither method"):
        e.decompose(max_terms=10)
    with pytest.raises(LimitError, match=r"limits\.work"):
        e.decompose("klimyk")
    with limits(work=100), pytest.raises(LimitError):
        (e.parent()[1, 1] ** 2).decompose("klimyk")


def test_keywords_reach_the_interpolation(tmp_path):
    e = LazyCharacterRing("B2")[1, 1].exterior_square() / 7
    expected = terms(sage_ring("B2")(1, 1).exterior_square() / 7)
    with ProcessPoolExecutor(2) as pool:
        choices = [{"algorithm": "exact"}, {"terms": 8, "proof": True}, {"executor": pool}]
        for keywords in [*choices, {"checkpoint": tmp_path / "values"}]:
            assert e.decompose("interpolation", **keywords).to_dict() == expected
    assert (tmp_path / "values").stat().st_size


@cache
def sample():
    def build(x, y):
        return (x - y).symmetric_power(3) + y.exterior_power(3).adams_operator(2) * x - 4

    R, V = sage_ring("B2"), LazyCharacterRing("B2")
    return build(V[1, 0], V[0, 1]) + V[4, 4], build(R(1, 0), R(0, 1)) + R(4, 4)


ZETA = CyclotomicField(6).gen()
POINTS = {
    "rational": (QQ(2), QQ((-3, 5))),
    "identity": (QQ(1), QQ(1)),
    "wall": (QQ(4), QQ(2)),
    "roots of unity": (ZETA, ZETA**2),
    "large prime": (PRIME(5), PRIME(7)),
    "wall modulo a prime": (PRIME(1), PRIME(7)),
    "small prime": (GF(3)(2), GF(3)(1)),
    "small field": (GF(4).gen(), GF(4).one()),
    "composite modulus": (Zmod(77)(2), Zmod(77)(3)),
    "Laurent polynomials": LaurentPolynomialRing(ZZ, "x, y").gens(),
    "polynomials": (QQ["t"].gen(), QQ["t"](2)),
}


@pytest.mark.parametrize("name", POINTS)
def test_values_on_the_torus(name):
    lazy, character = sample()
    assert lazy.on_torus(*POINTS[name]) == sum_over_weights(character, POINTS[name])


def test_inexact_and_symbolic_values():
    lazy, character = sample()
    near = 1 + QQ(2) ** -40
    exact = sum_over_weights(character, (near, near))
    assert abs(lazy.on_torus(RR(near), RR(near)) / exact - 1) < 1e-15
    assert abs(lazy.on_torus(CC(near), near) / exact - 1) < 1e-15
    assert lazy.on_torus(RealBallField(53)(near), near).contains_exact(exact)
    t = SR.var("t")
    assert lazy.on_torus(t, 2).subs(t=3) == sum_over_weights(character, (QQ(3), QQ(2)))


@pytest.mark.parametrize("degree", [47, 48, 300])
def test_long_series_modulo_a_prime(degree):
    # Too many weights to stop early, and a product, so the series is found in full.
    R, V, point = sage_ring("A1"), LazyCharacterRing("A1"), (PRIME(3),)
    t = PRIME[["t"]].gen().add_bigoh(degree + 1)
    weights = ((R((20,)) - 1) * R((20,))).weight_multiplicities().items()
    series = prod((1 - point[0] ** labels(w)[0] * t) ** ZZ(c) for w, c in weights)
    x = (V[20] - 1) * V[20]
    assert x.symmetric_power(degree).on_torus(point) == (1 / series)[degree]
    assert x.exterior_power(degree).on_torus(point) == (-1) ** degree * series[degree]


def test_huge_degrees_of_small_representations():
    V, d = LazyCharacterRing("B3"), 10**30
    x = V[1, 0, 0]
    assert x.symmetric_power(d) - x.symmetric_power(d - 2) == V[d, 0, 0]
    assert (x - 1).symmetric_power(d) == x.symmetric_power(d) - x.symmetric_power(d - 1)
    assert x.symmetric_power(d).degree() == binomial(d + 6, 6)
    assert not x.exterior_power(d)


def test_shared_parts_are_evaluated_once(monkeypatch):
    asked = []

    def values_at(datum, weights, skew, point):
        asked.extend(weights)
        return real(datum, weights, skew, point)

    real = _program.values_at
    monkeypatch.setattr(_program, "values_at", values_at)
    V, point = LazyCharacterRing("A1"), PRIME(3)
    e, value = V[777] + V[777], 2 * sum(point ** (777 - 2 * k) for k in range(778))
    for _ in range(200):
        e, value = e * e + e, value * value + value
    assert e.on_torus(point) == value
    assert asked == [(777,)]
    assert len(repr(e)) < 10_000


def test_long_sums_and_deep_nests():
    V = LazyCharacterRing("A1")
    total = sum(V[k] for k in range(5000))
    nest = V[1]
    for _ in range(3000):
        nest = (nest + 1).dual()
    for e, expected in [(total, {(k,): 1 for k in range(5000)}), (nest, {(1,): 1, (0,): 3000})]:
        assert e.decompose().to_dict() == expected
        assert e.degree() == sum(c * (k + 1) for (k,), c in expected.items())
        assert pickle.loads(pickle.dumps(e)) == copy.deepcopy(e) == V(e.decompose())
        assert "..." in repr(e)
        assert r"\cdots" in latex(e)
    del total, nest, e
    gc.collect()


def test_equality_and_hashing():
    V = LazyCharacterRing("G2")
    x = V[1, 0]
    assert len({x * x, x.symmetric_square() + x.exterior_square(), x.adams_operator(2)}) == 2
    assert hash(x - x - 3) == hash(-3)
    assert x != x + QQ((1, 2**61 - 1))
    assert x != LazyCharacterRing("A2")[1, 0]
    with pytest.raises(TypeError):
        sorted([x, x + 1])


def test_equality_is_not_fooled_by_weights_beyond_the_prime():
    # By Fermat's little theorem these agree at every point modulo the first prime.
    x = LazyCharacterRing("A1")[1]
    assert hash(x.adams_operator(_PRIME)) == hash(x)
    assert x.adams_operator(_PRIME) != x


@pytest.mark.parametrize("normalization", ["group", "orbit", "average"])
def test_the_chebyshev_algebra_coerces(normalization):
    C, V = ChebyshevAlgebra("B2", normalization=normalization), LazyCharacterRing("B2")
    for F in (C.T()[2, 0] / 3 - C.T()[0, 0], C.U()[1, 1] - 2, C.X()[1, 2]):
        assert (F * V[0, 1]).on_torus(2, 3) == F.on_torus(2, 3) * V[0, 1].on_torus(2, 3)
        assert V(F).decompose().to_dict() == C.U()(F).to_dict()


def test_weyl_characters_coerce_and_lose_the_determinant():
    V, GL3 = LazyCharacterRing("A2"), WeylCharacterRing("A2")
    assert GL3(3, 2, 1) + V[0, 0] == V[1, 1] + 1
    assert V(GL3(1, 1, 1) + GL3(0, 0, 0)) == 2
    assert V(RootSystem("A2").ambient_space().rho()) == V(1, 1) == V([1, 1])
    assert V(Fraction(1, 2)) == QQ((1, 2))
    for other in (FusionRing("A2", 2), WeylCharacterRing("B2"), WeylCharacterRing("A2", QQ["q"])):
        assert not V.has_coerce_map_from(other)


def test_other_weights_follow_the_dot_action():
    V = LazyCharacterRing("A1")
    assert (V[-1], V[-3]) == (0, -V[1])


@pytest.mark.parametrize("cartan_type", ["A3", "B2", "C3", "D4", "G2"])
def test_indicators_and_multiplicities(cartan_type):
    R, V = sage_ring(cartan_type), LazyCharacterRing(cartan_type)
    for x in map(R, R.fundamental_weights()):
        assert V(x).frobenius_schur_indicator() == x.frobenius_schur_indicator()
        assert (V(x) ** 2).invariant_degree() == (x**2).invariant_degree()
        assert (V(x) ** 2).multiplicity(x) == (x**2).multiplicity(x)
        assert (V(x) ** 2).inner_product(x**2 - 1) == (x**2).inner_product(x**2 - 1)


def test_short_texts_evaluate_to_their_element():
    V = LazyCharacterRing("A2")
    x = (V[1, 0] - 2 * V.orbit_sum([2, -1])).schur_functor([2, 1]).dual()
    e = -((x * (V[0, 1] + 1)) ** 2) - matrix(2, 2, [x, 1, V[2, 0].exterior_power(2), x]).det()
    assert eval(repr(e).replace("^", "**"), {"V": V, "matrix": matrix}) == e


@pytest.mark.parametrize("cartan_type", ["A1", "A1xB2", CartanType("G2").dual()], ids=str)
def test_suite(cartan_type):
    TestSuite(LazyCharacterRing(cartan_type)).run(raise_on_failure=True)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda V: V[1], ValueError),
        (lambda V: V[1, QQ((1, 2))], ValueError),
        (lambda V: V(0.5), TypeError),
        (lambda V: V("x"), TypeError),
        (lambda V: V(WeylCharacterRing("B2")(1, 0)), TypeError),
        (lambda V: V[1, 0] ** QQ((1, 2)), TypeError),
        (lambda V: V[1, 0] ** -1, ArithmeticError),
        (lambda V: V[1, 0] / V.zero(), ZeroDivisionError),
        (lambda V: V[1, 0].symmetric_power(1.5), TypeError),
        (lambda V: V[1, 0].schur_functor([1, 2]), ValueError),
        (lambda V: V[1, 0].schur_functor(3), TypeError),
        (lambda V: V[1, 0].branch(), TypeError),
        (lambda V: V[1, 0].on_torus(1), TypeError),
        (lambda V: V[1, 0].on_torus(0, 1), ZeroDivisionError),
        (lambda V: V[1, 0].decompose("fast"), ValueError),
        (lambda V: V[1, 0].decompose(coordinates="torus"), TypeError),
        (lambda V: V[1, 0].decompose(algorithm="fast"), ValueError),
        (lambda V: V[1, 0].decompose("klimyk", seed=1), TypeError),
        (lambda V: V[1, 0].multiplicity(V[1, 0] ** 2), ValueError),
        (lambda V: (V[1, 0] ** 10**12).degree(), LimitError),
        (lambda V: V[10**12, 0].on_torus(2, 3), LimitError),
        (lambda V: V[10**6, 0].symmetric_power(10**9).on_torus(PRIME(2), 3), LimitError),
        (lambda V: LazyCharacterRing(["A", 2, 1]), ValueError),
    ],
)
def test_bad_input(call, error):
    with pytest.raises(error):
        call(LazyCharacterRing("A2"))


def test_bases_convert_by_decomposing():
    R, e = sage_ring("B2"), LazyCharacterRing("B2")[1, 1].exterior_square()
    for C in (ChebyshevAlgebra("B2"), ChebyshevAlgebra("B2", ZZ, "orbit")):
        for basis in (C.U(), C.T(), C.X()):
            assert basis(e).parent() is basis
            assert basis(e) == basis(R((1, 1)).exterior_square())
            assert not basis.has_coerce_map_from(e.parent())
    with pytest.raises(TypeError, match="has type"):
        ChebyshevAlgebra("C2").U()(e)
    with pytest.raises(ValueError, match="1/2 is not in Integer Ring"):
        ChebyshevAlgebra("B2", ZZ).U()(e / 2)


@pytest.mark.parametrize("route", ["grid", "solve"])
@pytest.mark.parametrize("source", ["adams", "orbit"])
def test_negative_multiplicities_with_positive_weights(source, route):
    """Their residues are large, and must not be taken for the multiplicities at any size."""
    V = LazyCharacterRing("A1")
    T = ChebyshevAlgebra("A1", normalization="orbit").T()
    e = V[1].adams_operator(2) if source == "adams" else V(T[2])
    for c in (2**k for k in [*range(42, 52), *range(92, 101)]):
        assert (c * e).decompose(route=route, seed=0).to_dict() == {(0,): -c, (2,): c}
