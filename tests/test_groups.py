"""Reductive groups and gradings, against Sage's GL(n) characters and Laurent polynomials."""

import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    CartanType,
    LaurentPolynomialRing,
    Partition,
    PolynomialRing,
    PowerSeriesRing,
    SymmetricFunctions,
    TestSuite,
    WeylCharacterRing,
    dumps,
    loads,
    matrix,
    prod,
    tensor,
)
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    InterpolationError,
    LazyCharacterRing,
    SecondKindInterpolation,
    plot_orbits,
    plot_sample_weights,
    weight_from_values,
)
from sage_sparse_chebyshev.algebra._indices import DominantWeights
from sage_sparse_chebyshev.weights._sage_weights import finite_cartan_type, root_datum

TestSuite.__test__ = False
GROUPS = ["U(1)", "GL(2)", "GL(3)", "SU(2)xU(1)", "U(1)xSp(4)", "GL(2)xT1xGL(2)"]
HALF = QQ((1, 2))


@st.composite
def groups_and_weights(draw, count):
    name = draw(st.sampled_from(GROUPS))
    delta = root_datum(finite_cartan_type(name)).delta
    weight = st.tuples(*(st.integers(0 if is_node else -3, 2) for is_node in delta))
    return name, [draw(weight) for _ in range(count)]


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("SU(3)", "A2"),
        ("SL(2) x Sp(4)", "A1xC2"),
        ("SO(7)xSpin(8)xUSp(6)", "B3xD4xC3"),
        ("U(3)", "GL(3)"),
        ("A2xT2", "SU(3)xU(1)xGL(1)"),
        ([["A", 2], "T1"], "SU3xU1"),
    ],
    ids=str,
)
def test_names_of_one_group(name, same):
    V = LazyCharacterRing(name)
    assert V is LazyCharacterRing(same) is pickle.loads(pickle.dumps(V))
    assert ChebyshevAlgebra(name) is pickle.loads(pickle.dumps(ChebyshevAlgebra(same)))


@pytest.mark.parametrize(
    "name",
    ["A(1+1)", "A1+1", ["A(1+1)"], ["A(1+1)", 2], ["A1", "B(1+1)"], "Sp(3)", "SU(0)", "A2x", ""],
    ids=str,
)
def test_names_are_parsed_and_never_evaluated(name):
    with pytest.raises(ValueError, match="not a Cartan type"):
        LazyCharacterRing(name)


@pytest.mark.parametrize("name", GROUPS)
def test_the_form_is_invariant_and_positive(name):
    datum = root_datum(finite_cartan_type(name))
    assert datum.gram.is_symmetric() and min(datum.gram.eigenvalues()) > 0
    for i in datum.nodes:
        reflection = matrix([datum.reflect(w, i) for w in datum.fundamental_weights])
        assert reflection * datum.gram * reflection.T == datum.gram


@given(groups_and_weights(2), st.sampled_from(["group", "orbit", "average"]))
def test_the_bases_agree_with_laurent_polynomials(drawn, normalization):
    name, (a, b) = drawn
    C = ChebyshevAlgebra(name, normalization=normalization)
    point = [QQ(k) for k in (2, 7, -3, 5, 11)[: C.rank()]]
    variables = [X.on_torus(point) for X in C.T().algebra_generators()]
    for basis in C.realizations():
        F, G = basis[a] + HALF, basis[b]
        expected = F.laurent_polynomial() * G.laurent_polynomial()
        assert (F * G).laurent_polynomial() == expected
        assert all(other(expected) == other(F * G) for other in C.realizations())
        assert (F * G).on_torus(point) == expected(*point) == (F * G)(variables)
        assert (F * G).on_torus([GF(10007)(x) for x in point]) == GF(10007)(expected(*point))
        assert F.dual().on_torus(point) == F.on_torus([1 / x for x in point])
        assert basis(F.polynomial()) == F == basis(F.polynomial("characters"))
        assert F.degree() == F.on_torus([1] * C.rank())


@cache
def sage_general_linear():
    return WeylCharacterRing("A2", QQ)


partitions = st.lists(st.integers(-2, 2), min_size=3, max_size=3).map(lambda x: sorted(x)[::-1])


@given(partitions, partitions)
def test_sage_characters_keep_their_determinant(left, right):
    R, V, U = sage_general_linear(), LazyCharacterRing("GL(3)"), ChebyshevAlgebra("GL(3)").U()
    product = R(*left) * R(*right)
    expected = {tuple(weight.to_vector()): c for weight, c in product}
    lazy = V.from_partition(left) * R(*right)
    for F in (U(product), U(R(*left)) * R(*right), *map(lazy.decompose, ("klimyk", "auto"))):
        assert F.by_partition().to_dict() == expected
        assert F.weyl_character(R) == product
    assert U(U(product).weight_ring_element()) == U(product)


def test_partitions():
    V = LazyCharacterRing("GL(3)")
    assert V.from_partition([2, 1, -1]) == V[1, 2, -1]
    assert V.from_partition([1, -1]) == V[1, 1, -1]
    assert V[Partition([2, 1])] == V[1, 1, 0] == V[sage_general_linear().space()((2, 1, 0))]
    for name, parts in [("B3", [3 * HALF, HALF, HALF]), ("D4", [2, 1, 1, -1]), ("C2", [3, 1])]:
        R, U = WeylCharacterRing(name), ChebyshevAlgebra(name).U()
        assert U.from_partition(parts) == U(R(*parts))
        assert U(R(*parts)).by_partition().to_dict() == {tuple(parts): 1}
    for name, parts in [("GL(2)", [1, 2]), ("C2", [HALF, HALF]), ("B2", [1, 1, 1]), ("G2", [1])]:
        with pytest.raises(ValueError, match=r"highest weight|at most|classical"):
            LazyCharacterRing(name).from_partition(parts)


@pytest.mark.parametrize("kind", [FirstKindInterpolation, SecondKindInterpolation])
@pytest.mark.parametrize("name", GROUPS[:5])
def test_interpolation_in_every_chart(name, kind):
    I = kind(name)
    C, datum = I.algebra(), I.algebra()._datum
    basis = C.T() if kind is FirstKindInterpolation else C.U()
    F = 3 * basis[[2 if is_node else -5 for is_node in datum.delta]] - basis[[1] * datum.rank]
    characters = F.polynomial("characters")
    assert I(lambda *X: F(*X)) == F
    assert I(lambda *x: F.on_torus(*x), coordinates="torus", algorithm="exact") == F
    assert I(lambda *x: characters.change_ring(x[0].parent())(*x), coordinates="characters") == F
    assert I(F) == I(F.polynomial()) == I(LazyCharacterRing(name)(F)) == F
    assert I(lambda *X: F(*X), terms=2, algorithm="hubert-singer") == F


@pytest.mark.parametrize("route", ["hankel", "grid", "solve"])
def test_routes_in_a_general_linear_group(route):
    R, I = sage_general_linear(), SecondKindInterpolation("GL(3)")
    expected = R(1, 0, 0) ** 2 * R(0, 0, -1)

    def box(a, b, c):
        return (a + b + c) ** 2 * (1 / a + 1 / b + 1 / c)

    found = I(box, coordinates="eigenvalues", route=route)
    assert found.expansion().weyl_character(R) == expected
    assert I(expected) == found


@pytest.mark.parametrize(
    ("name", "box", "expected"),
    [
        ("C2", lambda a, b: a + 1 / a + b + 1 / b, {(1, 0): 1}),
        ("A2", lambda a, b: (a + b + 1 / (a * b)) ** 2, {(2, 0): 1, (0, 1): 1}),
        ("A2", lambda a, b, c: a * b + b * c + c * a, {(0, 1): 1}),
        ("A3", lambda *z: sum(z), {(1, 0, 0): 1}),
        ("B2", lambda *z: 1 + sum(x + 1 / x for x in z), {(1, 0): 1}),
        ("B2", lambda a, b, s: s * (1 + 1 / a) * (1 + 1 / b), {(0, 1): 1}),
        ("D3", lambda a, b, c, s: s + (a + b + c) / s, {(0, 0, 1): 1}),
        ("SO(4)", lambda a, b, s: (a + b) / s, {(1, 0): 1}),
        ("SO(3)xU(1)", lambda a, t: (a + 1 + 1 / a) / t, {(2, -1): 1}),
    ],
)
def test_eigenvalues(name, box, expected):
    I = SecondKindInterpolation(name)
    assert I(box, coordinates="eigenvalues").to_dict() == expected
    published = I(box, coordinates="eigenvalues", terms=2, algorithm="hubert-singer")
    assert published.to_dict() == expected


def test_eigenvalues_are_refused_where_they_do_not_serve():
    with pytest.raises(ValueError, match="classical"):
        SecondKindInterpolation("G2")(lambda a, b: a, coordinates="eigenvalues")
    with pytest.raises(InterpolationError, match="not invariant"):
        SecondKindInterpolation("C2")(lambda a, b: a + b, coordinates="eigenvalues")


@pytest.mark.parametrize("kind", ["first", "second"])
def test_a_weight_from_values_has_its_charges(kind):
    for name, weight in [("GL(2)", (3, -7)), ("U(1)xSU(2)", (-4, 5)), ("U(1)", (-2,))]:
        C = ChebyshevAlgebra(name)
        F = (C.T() if kind == "first" else C.U())[weight]
        assert weight_from_values(name, F.on_torus, kind=kind) == weight


def test_pictures_of_reductive_groups():
    assert len(plot_orbits("GL(2)", [(1, 0), (2, -1)])) > 2
    assert len(plot_sample_weights("SU(2)xU(1)", 3)) > 0
    with pytest.raises(ValueError, match="central torus"):
        ChebyshevAlgebra("GL(2)").U()[1, 0].plot()


def test_suites():
    C = ChebyshevAlgebra("GL(2)xU(1)")
    rings = LazyCharacterRing("GL(2)", ZZ), LazyCharacterRing("A1", QQ["q"])
    for parent in (C, *C.realizations(), *rings):
        TestSuite(parent).run(raise_on_failure=True)


@pytest.mark.parametrize("method", ["klimyk", "interpolation"])
@pytest.mark.parametrize("shape", [[2], [1, 1], [2, 1]], ids=str)
def test_gradings_follow_the_plethysm_of_sage(shape, method):
    q, t = PolynomialRing(QQ, "q,t").gens()
    s, V = SymmetricFunctions(q.parent()).s(), LazyCharacterRing("GL(3)", q.parent())
    lazy = s[shape](q * V[1, 0, 0] + (t - q) * V[0, 1, 0] + t**2)
    expected = s[shape](q * s[1] + (t - q) * s[1, 1] + t**2)
    padded = {(*p, 0, 0, 0)[:3]: c for p, c in expected if len(p) <= 3}
    assert lazy.decompose(method).by_partition().to_dict() == padded
    assert lazy.degree() == expected.expand(3)(1, 1, 1)
    assert lazy.on_torus(2, 6, 30) == expected.expand(3)(2, 3, 5)


@pytest.mark.parametrize(
    "ring", [QQ["q"], ZZ["q"], LaurentPolynomialRing(QQ, "q"), QQ["q"]["t"]], ids=str
)
def test_duals_and_branchings_leave_gradings_alone(ring):
    q, V, U = ring("q"), LazyCharacterRing("A2", ring), ChebyshevAlgebra("A2", ring).U()
    e = (q * V[1, 0] + V[0, 1]).symmetric_power(2)
    assert e.decompose() == q**2 * U[2, 0] + q * (U[1, 1] + 1) + U[0, 2]
    assert e.decompose() == (q * U[1, 0] + U[0, 1]).symmetric_power(2)
    assert e.dual().decompose() == q**2 * U[0, 2] + q * (U[1, 1] + 1) + U[2, 0]
    branched = (q * V[1, 0]).branch("A1xU(1)").dual()
    assert branched.decompose().to_dict() == {(1, -1): q, (0, 2): q}
    assert pickle.loads(pickle.dumps(e)) == e == eval(repr(e), {"V": V, "q": q})
    assert e.multiplicity((1, 1)) == q == (q * V[1, 0] * V[0, 1] ** 1).multiplicity((1, 1))
    plain = LazyCharacterRing("A2", ZZ)[1, 0].branch("A2", "automorphic")
    assert plain + V[1, 0] == V[0, 1] + V[1, 0] and hash(plain) == hash(V[0, 1])


def test_what_gradings_cannot_do():
    V = LazyCharacterRing("A1", QQ["q"])
    q = V.base_ring().gen()
    with pytest.raises(ValueError, match="invert"):
        (q * V[1]).adams_operator(-1)
    with pytest.raises(ArithmeticError):
        ~V(q)
    with pytest.raises(TypeError, match="base_ring"):
        LazyCharacterRing("A1", GF(4))
    laurent = LazyCharacterRing("A1", LaurentPolynomialRing(QQ, "q"))
    assert ~laurent(q) * q == 1


def test_units_invert_and_series_divide():
    C = ChebyshevAlgebra("GL(2)")
    for basis in (*C.realizations(), LazyCharacterRing("GL(2)")):
        unit = 3 * basis[0, 2]
        assert ~basis.one() == 1 == unit * ~unit == unit**-2 * unit * unit == unit / unit
        assert not basis[1, 0].is_unit() and not (unit + 1).is_unit()
        with pytest.raises(ArithmeticError):
            ~basis[1, 0]
    U = ChebyshevAlgebra("A1").U()
    assert not U.change_ring(ZZ)(2).is_unit()
    t = PowerSeriesRing(U, "t", default_prec=6).gen()
    assert (1 / (1 - t * U[1] + t**2)).list() == [U[k] for k in range(6)]
    assert t / 2 + t / U(2) == t and U[1] / (1 - t) == U[1] * (1 - t) ** -1


def test_outer_products():
    V, W = LazyCharacterRing("A2"), LazyCharacterRing("GL(2)", QQ["q"])
    e, f = V[1, 0].symmetric_square() - 2, W.base_ring().gen() * W[1, -1] ** 2
    expected = {
        v + w: a * b
        for v, a in e.decompose().to_dict().items()
        for w, b in f.decompose().to_dict().items()
    }
    assert tensor([e, f]).parent() is LazyCharacterRing("SU(3)xGL(2)", QQ["q"])
    assert tensor([e, f]).decompose().to_dict() == expected
    assert tensor([e.decompose(), f.decompose()]).to_dict() == expected
    assert tensor([e, f.decompose()]) == tensor([e.decompose(), f])


@pytest.mark.parametrize(
    "scalar", [0, 1, -1, HALF, QQ((10**90, 7)), QQ["q"].gen() + HALF], ids=lambda x: str(x)[:9]
)
def test_equal_things_hash_alike(scalar):
    ring = QQ["q"] if scalar not in QQ else QQ
    C, V = ChebyshevAlgebra("B2", ring), LazyCharacterRing("B2", ring)
    constants = [basis(scalar) for basis in (*C.realizations(), V)]
    constants.append(V[0, 1] ** 2 - V[0, 2] - V[1, 0] - 1 + scalar)
    assert all(x == scalar and hash(x) == hash(scalar) for x in constants)
    F = C.U()[1, 2] + scalar
    assert len({basis(F) for basis in C.realizations()} | {F.parent().change_ring(QQ["q"])(F)}) == 1


def test_sage_weights_are_made_on_demand(monkeypatch):
    U = ChebyshevAlgebra("B2").U()
    square = U[3, 2].weyl_character() ** 2
    with monkeypatch.context() as patch:
        patch.setattr(DominantWeights, "key", None)
        lazy = LazyCharacterRing("B2")[3, 2] ** 2
        found = [U[3, 2] ** 2, lazy.decompose(), 2 * U[3, 2] * U[3, 2] - lazy.decompose()]
        tables = [list(F.to_dict().items()) for F in found]
    expected = sorted(U(square).to_dict().items(), key=lambda x: U._datum.term_order_key(x[0]))
    assert tables == [expected] * 3
    assert {(type(w[0]), c.parent()) for w, c in tables[0]} == {(int, QQ)}


@pytest.mark.parametrize(
    "question",
    [
        repr,
        dict,
        len,
        hash,
        lambda F: set(F.support()),
        lambda F: F.monomial_coefficients(),
        lambda F: F.leading_term(),
        lambda F: F.map_coefficients(lambda c: c + 1),
        lambda F: F.parent().sum([F, F]),
        lambda F: F.parent().linear_combination([(F, 3)]),
        lambda F: F._ascii_art_()._matrix,
        lambda F: F._latex_(),
        lambda F: (-F, F / 3, F * HALF, F - F, F.parent().zero() == F),
        lambda F: pickle.loads(pickle.dumps(F)),
    ],
)
def test_elements_from_arrays_answer_as_sage_elements_do(question):
    U = ChebyshevAlgebra("A2").U()
    columns = np.array([[2, 0, 10**30, 1], [1, 0, 0, 1]], dtype=object)
    fresh = U._from_arrays(columns, np.array([4, -2, 6, 0]), 4)
    terms = {(2, 1): 1, (0, 0): -HALF, (10**30, 0): 3 * HALF}
    eager = U._from_dict({U.indices()(w): QQ(c) for w, c in terms.items()})
    assert IndexedFreeModuleElement._monomial_coefficients.__get__(fresh) is None
    if question is dict:
        fresh, eager = iter(fresh), iter(eager)
    assert question(fresh) == question(eager)


def test_symbolic_expressions_convert():
    C = ChebyshevAlgebra("A2")
    U, (y1, y2, q) = C.U(), SR.var("y1 y2 q")
    assert U(y1 + y2 / y1 + 1 / y2) == U[1, 0] == U((y1 + y2 / y1 + 1 / y2).factor())
    assert U((y2 + y1 / y2 + 1 / y1).function(y2, y1)) == U[1, 0]
    F = U[2, 1] / 3 - 1
    for polynomial in (F.polynomial(), F.polynomial("characters"), F.laurent_polynomial()):
        assert U(SR(polynomial)) == F
    graded = U.change_ring(QQ["q"])
    assert graded(q * (y1 + y2 / y1 + 1 / y2)) == QQ["q"].gen() * graded[1, 0]
    assert U(SR(HALF)) == HALF
    for wrong in (y1 / (1 + y2), y1.sin() + y2, y1 + 1 / y2, y1.sqrt() * y2):
        with pytest.raises(ValueError, match=r"not a Laurent polynomial|not invariant"):
            U(wrong)
    with pytest.raises(TypeError, match="2 variables"):
        U(prod([y1, y2, q]))


def test_a_cartan_type_keeps_its_identity():
    assert LazyCharacterRing("A1xB2").cartan_type() == CartanType("A1xB2")
    assert ChebyshevAlgebra("F4*").cartan_type() == CartanType("F4").dual()


def test_a_tensor_of_characters_is_sages_tensor_and_an_outer_product():
    U, W = ChebyshevAlgebra("A1").U(), ChebyshevAlgebra("A2").U()
    outer, whole = tensor([U[1] + 2, W[1, 1]]), ChebyshevAlgebra("A1xA2").U()
    assert repr(outer) == "2*U[0] # U[1, 1] + U[1] # U[1, 1]"
    assert outer in tensor([U, W]) and {len(keys) for keys, _ in outer} == {2}
    assert outer * tensor([U[1], W.one()]) == tensor([U[1] ** 2 + 2 * U[1], W[1, 1]])
    assert outer == whole[1, 1, 1] + 2 * whole[0, 1, 1] == outer
    assert outer.to_dict() == {(1, 1, 1): 1, (0, 1, 1): 2} and outer.degree() == 32
    assert tensor([outer, U[3]]) == tensor([U[1] + 2, W[1, 1], U[3]])
    assert loads(dumps(outer)) == outer and tensor([outer, U[3]]).degree() == 128
    with pytest.raises(AttributeError, match="no attribute 'colour'"):
        _ = outer.colour
