"""The ways in and out of Sage's symmetric functions, against Sage's own results."""

import pickle
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    ZZ,
    Partition,
    Partitions,
    QQbar,
    SkewPartition,
    SkewPartitions,
    SymmetricFunctions,
    latex,
    prod,
    tensor,
)

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    ChebyshevAlgebra,
    InterpolationError,
    LaurentInterpolation,
    LazyCharacterRing,
    LimitError,
    character_expansion,
    kronecker_coefficient,
    plethysm,
    plethysm_coefficient,
    schur_expansion,
)
from sage_sparse_chebyshev.algebra import _symmetric_functions as conversions

Sym = SymmetricFunctions(QQ)
s, h, e, p, m = Sym.s(), Sym.h(), Sym.e(), Sym.p(), Sym.m()
FIELD = QQ["q,t"].fraction_field()
q, t = FIELD.gens()
Graded = SymmetricFunctions(FIELD)
BASES = [s, h, e, p, m, Sym.f()]


def functions(largest, bases=BASES, most=3):
    shapes = st.sampled_from([x for size in range(largest + 1) for x in Partitions(size)])
    scalars = st.sampled_from([1, 1, 1, -1, 2, QQ(1) / 2, -(10**30)])
    terms = st.dictionaries(shapes, scalars, max_size=most)
    return st.builds(
        lambda b, f: b.sum(c * b[x] for x, c in f.items()), st.sampled_from(bases), terms
    )


def truncated(function, n):
    return function.parent().sum_of_terms((x, c) for x, c in function if len(x) <= n)


def rings(group, base_ring=QQ):
    return LazyCharacterRing(group, base_ring), ChebyshevAlgebra(group, base_ring).U()


@given(functions(6), functions(4), st.sampled_from([2, 3, 5, 9, 200]))
def test_there_and_back(f, g, n):
    for ring in rings(f"GL({n})"):
        found = (ring(f) * ring(g)).symmetric_function()
        assert found.parent() is s and found == truncated(s(f) * s(g), n)


@given(
    functions(5), st.sampled_from(["SU(3)", "Sp(4)", "Sp(6)", "SO(3)", "SO(4)", "SO(5)", "SO(6)"])
)
def test_at_the_standard_representation_of_a_classical_group(f, group):
    V, U = rings(group)
    size, points = int(group[3]), [QQ(k) for k in (2, 3, 5)][: V.rank()]
    if group.startswith("SU"):
        eigenvalues, torus = [*points, 1 / prod(points)], [2, 6]
    else:
        # Squares, so that the spinors have rational values.
        eigenvalues = [x**k for x in points for k in (2, -2)] + [1] * (size % 2)
        omegas = (V[w].decompose().by_partition().to_dict() for w in V.fundamental_weights())
        torus = [prod(x ** (2 * k) for x, k in zip(points, *w, strict=True)) for w in omegas]
    expected = sum(c * prod(sum(x**k for x in eigenvalues) for k in shape) for shape, c in p(f))
    assert V(f).on_torus(*torus) == expected == U(f).on_torus(*torus)


def test_the_stable_characters_of_the_symplectic_group():
    V, U = rings("Sp(8)")
    assert V(Sym.sp()[3, 1]).decompose() == U.from_partition([3, 1]) == U(Sym.sp()[3, 1])
    assert U(s[2, 2]).by_partition().to_dict() == character_expansion(s[2, 2], "Sp(8)")


def test_parameters_and_other_base_rings():
    P = Graded.macdonald().P()[2, 1]
    for ring in rings("GL(3)", FIELD):
        assert ring(P).symmetric_function() == Graded.s()(P)
    for base_ring in GF(2), ZZ, QQbar:
        f = SymmetricFunctions(base_ring).h()[2, 1, 1]
        U = ChebyshevAlgebra("GL(4)", base_ring, "orbit").U()
        assert dict(U(f).symmetric_function()) == {
            x: c for x, k in s(h[2, 1, 1]) if (c := base_ring(k))
        }
    for ring in rings("GL(3)"):
        with pytest.raises((TypeError, ValueError), match="q"):
            ring(q * Graded.s()[1])


def test_several_alphabets_give_a_tensor():
    f = tensor([h[2, 1], p[2] + 1]) - 3 * tensor([h[1], p[1, 1, 1]])
    expected = tensor([s, s]).sum_of_terms(
        (key, c) for key, c in tensor([s, s])(f) if len(key[0]) <= 3 and len(key[1]) <= 2
    )
    for ring in rings("GL(3)xGL(2)"):
        assert ring(f).symmetric_function() == expected
    V = LazyCharacterRing("GL(40)xGL(50)")
    found = V(tensor([s[1], s[1]])).exterior_power(4).symmetric_function()
    assert found == sum(tensor([s[x], s[x.conjugate()]]) for x in Partitions(4))


def test_what_is_no_symmetric_function_is_refused():
    for ring in rings("GL(3)"):
        with pytest.raises(ValueError, match="multiply it by a power of the determinant"):
            ring[1, 0, 0].dual().symmetric_function()
    for group in "A2", "B2":
        with pytest.raises(ValueError, match=r"only a character of GL\(n\)"):
            (LazyCharacterRing(group)[10**6, 10**6] ** 2).symmetric_function()
    for group, words in (
        ("G2", "classical"),
        ("GL(2)xGL(2)", "each of its alphabets"),
        ("SO(2)", "both"),
    ):
        for ring in rings(group):
            assert ring(3 * s.one()) == 3
            with pytest.raises(ValueError, match=words):
                ring(s[1])


def test_a_character_does_not_become_a_coefficient():
    V, U = rings("GL(2)")
    for x in V[1, 0], U[1, 0], CharacterSeriesRing("A1").gen():
        for f in s[2, 1], tensor([s[1], h[2]]):
            for operands in permutations([f, x]):
                with pytest.raises(TypeError, match=r"no product; .* V\(f\)\*x"):
                    prod(operands)
                with pytest.raises(TypeError):
                    operands[0] + operands[1]
    asked = SymmetricFunctions(U).s()[2, 1] * U[1, 0]
    assert dict(asked) == {Partition([2, 1]): U[1, 0]}


@pytest.mark.parametrize("part", [1000, 10**30])
@pytest.mark.parametrize("is_quick", [True, False])
def test_the_partitions_are_sages_own(is_quick, part, monkeypatch):
    if not is_quick:
        monkeypatch.setattr(conversions, "_is_as_expected", lambda: False)
    V = LazyCharacterRing("GL(9)")
    found = (V(p[1] ** 9 + 1) + V(s[part, 2])).symmetric_function()
    for copy in found, pickle.loads(pickle.dumps(found)):
        assert all(copy[x] == x.dimension() for x in Partitions(9))
        assert copy[Partition([part, 2])] == copy[Partition([])] == 1
    for x in found.support():
        assert x.parent() is Partitions() and all(part.parent() is ZZ for part in x)
        assert hash(x) == hash(Partition(list(x))) and x == Partition(list(x))


@given(functions(3), functions(3, most=2), st.sampled_from([None, None, 1, 2, 4]))
def test_plethysm(f, g, rows):
    expected = s(f(g))
    found = plethysm(f, g, rows)
    assert found.parent() is s and found == truncated(expected, rows or 9)
    for shape in [*sorted(expected.support())[::7], Partition([2, 2]), Partition([1] * 6)]:
        assert plethysm_coefficient(f, g, shape) == expected[shape]


@pytest.mark.parametrize(
    ("outer", "inner"),
    [
        ([3, 2, 1], [2, 1]),
        ([2, 2], [2, 2, 1]),
        ([1] * 5, [1] * 3),
        ([2, 1, 1], [1] * 4),
        ([6], [3]),
    ],
)
def test_larger_plethysms(outer, inner):
    expected = s[outer](s[inner])
    assert plethysm(outer, inner) == expected
    shape = max(expected.support(), key=expected.__getitem__)
    assert plethysm_coefficient(outer, inner, shape) == expected[shape]


def test_plethysm_with_parameters():
    S, Ht = Graded.s(), Graded.macdonald().Ht()
    for f, g in [
        (Ht[2, 1], (1 - q) * S[1]),
        (S[2, 1], S[1] / (1 - t) + q),
        (q * Graded.e()[3], t * S[1, 1] - S[2]),
        (s[2, 1], Graded.hall_littlewood(t).P()[2]),
    ]:
        expected = S(S(f)(S(g)))
        assert plethysm(f, g) == expected
        assert all(plethysm_coefficient(f, g, shape) == c for shape, c in expected)


def test_plethysms_that_sage_cannot_reach():
    # Thrall's formulas, and Hermite's reciprocity.
    assert plethysm(h[2], h[500]) == sum(s[1000 - k, k] if k else s[1000] for k in range(0, 501, 2))
    assert plethysm(h[16], e[2]) == sum(s[sorted([*x, *x])[::-1]] for x in Partitions(16))
    assert plethysm(h[40], h[5], rows=2) == plethysm(h[5], h[40], rows=2)
    assert plethysm(e[2], e[300]) == plethysm(e[2], h[300]).omega()
    assert plethysm(h[10**6], s[1]) == s[10**6]
    assert plethysm(SkewPartition([[2, 1], [1]]), [2]) == s[2] ** 2
    with pytest.raises(LimitError, match="give fewer rows"):
        plethysm(p[10**6], [2])


@given(
    st.integers(1, 9).flatmap(
        lambda n: st.lists(st.sampled_from(Partitions(n).list()), min_size=1, max_size=4)
    )
)
def test_kronecker_coefficients(shapes):
    product = s[shapes[0].size()]
    for shape in shapes[1:]:
        product = product.itensor(s[shape])
    found = kronecker_coefficient(*shapes)
    assert found == product[shapes[0]] and found.parent() is ZZ


@given(functions(4), functions(4), functions(4))
def test_kronecker_coefficients_of_any_functions(f, g, k):
    assert kronecker_coefficient(f, g, k) == s(f).itensor(s(g)).scalar(k)


def test_kronecker_coefficients_with_parameters_and_large_ones():
    Ht, S = Graded.macdonald().Ht(), Graded.s()
    assert (
        kronecker_coefficient(Ht[2, 1], Ht[3], [2, 1])
        == S(Ht[2, 1]).itensor(S(Ht[3]))[Partition([2, 1])]
    )
    modular = SymmetricFunctions(GF(3)).h()[1, 1, 1]
    assert kronecker_coefficient(modular, [2, 1], [2, 1]) == GF(3)(4)
    assert kronecker_coefficient(*[[6, 5, 4, 3, 2]] * 3) == 1088581
    assert kronecker_coefficient([2], [2], [3]) == 0 and kronecker_coefficient([], [], []) == 1
    # Three times (2m, m) gives m/2 + 1 for an even m.
    tall = [2] * 60 + [1] * 60
    assert (
        kronecker_coefficient([120, 60], tall, tall)
        == 31
        == kronecker_coefficient(*[[120, 60]] * 3)
    )


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: plethysm(3, [2]), TypeError, "outer must be a symmetric function or a partition"),
        (lambda: plethysm([2], [1, 2]), ValueError, "do not rise"),
        (lambda: plethysm([2], [2], rows=0), ValueError, "rows"),
        (lambda: plethysm_coefficient([2], [2], 4), TypeError, "a partition is a list"),
        (lambda: kronecker_coefficient([2], "2", [2]), TypeError, "a factor must be"),
        (lambda: kronecker_coefficient([2, -1], [1], [1]), ValueError, "a part"),
        (lambda: kronecker_coefficient(), TypeError, "needs partitions"),
        (lambda: kronecker_coefficient(*[[*range(30, 0, -1)]] * 3), LimitError, "limits"),
        (
            lambda: LazyCharacterRing("A1")[1].schur_functor([[2], [1, 1]]),
            ValueError,
            "does not lie",
        ),
        (lambda: schur_expansion(sum, 2, basis="power"), ValueError, "one of Sage's"),
        (lambda: schur_expansion(sum, (2, 2), basis=[s] * 3), ValueError, "one for each alphabet"),
        (lambda: schur_expansion(tensor([s[1], s[1]]), 2), ValueError, "2 alphabets"),
        (
            lambda: schur_expansion(lambda a, b, c: a + c, (2, 1)),
            InterpolationError,
            "not symmetric",
        ),
        (lambda: schur_expansion(lambda a, b: a / b, (1, 1)), InterpolationError, "negative"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


@given(st.sampled_from(SkewPartitions(4).list()), st.sampled_from(["B2", "GL(3)"]))
def test_skew_shapes(shape, group):
    V, U = rings(group)
    x = V.from_partition([1]) - 2
    expected = s(shape)(x)
    assert x.schur_functor(shape) == expected == x.schur_functor(list(map(list, shape)))
    for method in "auto", "klimyk", "interpolation":
        assert x.schur_functor(shape).decompose(method) == expected.decompose()
    assert U(x).schur_functor(shape) == expected.decompose()


def test_a_large_skew_shape():
    V = LazyCharacterRing("GL(3)")
    x, shape = V[1, 0, 0], [[14, 10, 4], [5, 2]]
    found = x.schur_functor(shape)
    for method in "auto", "klimyk", "interpolation":
        assert found.decompose(method).symmetric_function() == truncated(s(SkewPartition(shape)), 3)
    assert repr(found) == "V[1, 0, 0].schur_functor([[14, 10, 4], [5, 2]])"
    assert "(14, 10, 4)/(5, 2)" in latex(found) and pickle.loads(pickle.dumps(found)) == found
    n = 10**6
    assert x.schur_functor([[2 * n, n], [n]]) == V[n, 0, 0] ** 2


def test_cauchys_identity_in_two_alphabets():
    def box(*z):
        return prod(1 + x * y for x in z[:3] for y in z[3:])

    shapes = [x for size in range(7) for x in Partitions(size, max_length=3, max_part=2)]
    assert schur_expansion(box, (3, 2)) == sum(tensor([s[x], s[x.conjugate()]]) for x in shapes)
    found = schur_expansion(box, [3, 2], basis=(e, m))
    assert found == sum(tensor([e[x.conjugate()], m[x.conjugate()]]) for x in shapes)
    assert found.parent() is tensor([e, m])


@given(functions(3), functions(3), st.sampled_from([{}, {"seed": 1}]))
def test_boxes_of_two_alphabets(f, g, options):
    expected = tensor([truncated(s(f), 2), truncated(s(g), 1)])
    assert schur_expansion(tensor([f, g]), (2, 1), **options) == expected
    monomials = tensor([truncated(m(f), 2), truncated(m(g), 1)])
    assert schur_expansion(tensor([f, g]), (2, 1), basis="monomial", **options) == monomials
    both = [(key, c) for key, c in s(f).coproduct() if len(key[0]) <= 1 and len(key[1]) <= 2]
    assert schur_expansion(f, (1, 2), **options) == tensor([s, s]).sum_of_terms(both)


@given(functions(5), st.sampled_from(BASES), st.sampled_from([2, 3, 5]))
def test_in_any_classical_basis(f, basis, n):
    found = schur_expansion(f.expand(n), n, basis=basis)
    assert found.parent() is basis and found.expand(n) == f.expand(n)
    if basis in (e, h, p):
        assert all(x.get_part(0) <= n for x in found.support())
    if n == 5:
        assert found == f


def test_in_bases_with_parameters_and_of_high_degree():
    def hall_littlewood(*x):
        orders = permutations(x)
        return sum(
            y[0] ** 3 * y[1] * prod((a - t * b) / (a - b) for a, b in combinations(y, 2))
            for y in orders
        )

    P = Graded.hall_littlewood(t).P()
    assert schur_expansion(hall_littlewood, 3, basis=P) == P[3, 1]
    assert dict(schur_expansion(q * Graded.e()[2], 2, basis=e)) == {Partition([2]): q}
    found = schur_expansion(lambda x, y, z: (x + y + z) ** 30 * x * y * z - 1, 3, basis=e)
    assert found == e[1] ** 30 * e[3] - 1


def test_each_coefficient_of_a_symmetric_function():
    def box(q, t):
        S = SymmetricFunctions(q.parent()).s()
        return (S[2] + q * S[1, 1]) * (S[1] - t**5)

    found = LaurentInterpolation(2).each(box)
    assert {shape: c(q, t) for shape, c in found.items()} == dict(box(q, t))
    calls = []

    def fickle(x):
        calls.append(x)
        functions = SymmetricFunctions(x.parent())
        return x * (functions.h() if calls[1:] else functions.e())[2]

    with pytest.raises(InterpolationError, match="a symmetric function its basis"):
        LaurentInterpolation(1).each(fickle)
