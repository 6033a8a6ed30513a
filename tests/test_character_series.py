"""Series of characters, against published series and against their definitions."""

import pickle
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    ZZ,
    CartanType,
    LaurentPolynomialRing,
    PolynomialRing,
    PowerSeriesRing,
    SymmetricFunctions,
    TestSuite,
    WeylCharacterRing,
    latex,
    matrix,
    moebius,
    prod,
    sage_eval,
)
from standard_model import operators
from test_kernel import needs_kernel

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    ChebyshevAlgebra,
    LazyCharacterRing,
    LimitError,
    limits,
)

METHODS = ["klimyk", "interpolation"]


def generators(group, base_ring=QQ):
    S = CharacterSeriesRing(group, "t", base_ring=base_ring)
    return S.gen(), LazyCharacterRing(group, base_ring)


def PE(f, fermionic=False):
    return f.plethystic_exponential(fermionic=fermionic)


def terms(series):
    return {(n, w): c for n, part in series.dict().items() for w, c in part.to_dict().items()}


def expanded(fraction, order):
    t = PowerSeriesRing(QQ, "t", default_prec=order).gen()
    return fraction(t).add_bigoh(order).list()


# Published series


@pytest.mark.parametrize("method", METHODS)
def test_the_functions_on_the_27_of_e6(method):
    t, V = generators("E6")
    form = PE(t * V[1, 0, 0, 0, 0, 0]).highest_weight_form(7, method)
    field = PolynomialRing(QQ, [*(f"mu_{i}" for i in range(1, 7)), "t"]).fraction_field()
    assert form.parent() is field
    assert form == field("1/((1 - mu_1*t)*(1 - mu_6*t^2)*(1 - t^3))")
    assert "guess" in repr(form) and "O(t^7)" in repr(form) and "guess" in latex(form)


@pytest.mark.parametrize("method", METHODS)
def test_the_nilpotent_cone_of_su3(method):
    t, V = generators("SU(3)")
    cone = (1 - t**2) * (1 - t**3) * PE(t * V[1, 1])
    form = cone.highest_weight_form(9, method)
    a, b, t = form.parent().gens()
    below = (1 - a * b * t) * (1 - a * b * t**2) * (1 - a**3 * t**3) * (1 - b**3 * t**3)
    assert form == (1 - a**3 * b**3 * t**6) / below
    with pytest.raises(ValueError, match=r"goes on to t\^6"):
        cone.highest_weight_form(8, method)


@pytest.mark.parametrize("method", METHODS)
def test_the_grassmannian_of_planes(method):
    t, V = generators("SU(2)xSU(6)")
    f = PE(t * V[1, 1, 0, 0, 0, 0]).invariants([0])
    form = f.highest_weight_form(7, method)
    assert form == form.parent()("1/(1 - mu_2*t^2)")
    assert f.degree(21, method).list() == expanded(
        lambda t: (1 + 6 * t**2 + 6 * t**4 + t**6) / (1 - t**2) ** 9, 21
    )


def test_the_invariants_of_ternary_quartics():
    t, V = generators("A2")
    counts = PE(t * V[4, 0]).invariants().degree(28).list()
    assert counts[::3] == [1, 1, 2, 4, 7, 11, 19, 29, 44, 67]
    assert not any(counts[1::3] + counts[2::3])


def test_the_operators_of_the_standard_model():
    counts = operators().degree(25).list()
    assert counts[10::2] == [2, 84, 30, 993, 560, 15456, 11962, 261485]
    assert operators(3).degree(17).list()[10::2] == [12, 3045, 1542, 44807]


@needs_kernel
def test_the_standard_model_up_to_dimension_15():
    assert operators().degree(31).list()[26::2] == [257378, 4614554, 5474170]


#: The highest root, and the degrees of the invariants.
ADJOINTS = {
    "A3": ((1, 0, 1), (2, 3, 4)),
    "B3": ((0, 1, 0), (2, 4, 6)),
    "C3": ((2, 0, 0), (2, 4, 6)),
    "D4": ((0, 1, 0, 0), (2, 4, 4, 6)),
    "G2": ((0, 1), (2, 6)),
    "F4": ((1, 0, 0, 0), (2, 6, 8, 12)),
    "E6": ((0, 1, 0, 0, 0, 0), (2, 5, 6, 8, 9, 12)),
    "E7": ((1, 0, 0, 0, 0, 0, 0), (2, 6, 8, 10, 12, 14, 18)),
    "E8": ((0, 0, 0, 0, 0, 0, 0, 1), (2, 8, 12, 14, 18, 20, 24, 30)),
}


@pytest.mark.parametrize("group", ADJOINTS)
def test_the_invariants_of_the_adjoint_by_chevalley_and_hopf(group):
    (t, V), (root, degrees) = generators(group), ADJOINTS[group]
    # Each order has points of its own, which must reach the very last coefficient.
    for order in (2, 3, 4, 7, 16):
        bosons, fermions = (PE(t * V[root], odd).invariants() for odd in (False, True))
        assert bosons.degree(order, "interpolation").list() == expanded(
            lambda t: 1 / prod(1 - t**d for d in degrees), order
        )
        assert fermions.degree(order, "interpolation").list() == expanded(
            lambda t: prod(1 + t ** (2 * d - 1) for d in degrees), order
        )


@pytest.mark.parametrize("method", METHODS)
def test_cauchy_s_identities_in_general_linear_groups(method):
    t, V = generators("GL(2)xGL(3)")
    f = t * V[1, 0, 1, 0, 0]
    form = PE(f).highest_weight_form(6, method)
    assert form == form.parent()("1/((1 - mu_1*mu_3*t)*(1 - mu_2*mu_4*t^2))")
    assert sum(terms(PE(f, True).decompose(9, method)).values()) == comb(5, 2)
    mesons = PE(f + t * V[1, -1, 0, 0, 0]).invariants([0]).highest_weight_form(8, method)
    assert mesons == mesons.parent()("1/(1 - mu_1*t^2)")


@pytest.mark.parametrize("method", METHODS)
def test_further_gradings(method):
    R = LaurentPolynomialRing(QQ, "q")
    (t, V), q = generators("A1", R), R.gen()
    f = PE(t * (q + ~q) * V[1])
    form = f.highest_weight_form(6, method)
    assert form == form.parent()("1/((1 - mu_1*q*t)*(1 - mu_1*t/q)*(1 - t^2))")
    assert f.degree(3, method)[2] == 3 * q**2 + 4 + 3 * q**-2
    assert PE(t * q * V[2]).invariants().decompose(5, method).list() == [1, 0, q**2, 0, q**4]
    assert (t * q * V[1]).dual() == t * q * V[1]
    assert (1 / (q - t))[2] == q**-3
    assert generators("A1")[0] / q == t / q == t * q**-1


def test_multiplicities_that_need_several_primes():
    t, V = generators("A1")
    catalan = (1 / (1 - t * V[1])).invariants().degree(201, "interpolation")
    assert catalan.list()[::2] == [comb(2 * n, n) // (n + 1) for n in range(101)]


def test_the_logarithm_gives_the_free_lie_algebra():
    t, V = generators("A2")
    lie = (1 / (1 - t * V[1, 0])).plethystic_logarithm()
    p, s = SymmetricFunctions(QQ).p(), SymmetricFunctions(QQ).s()
    for n in range(1, 7):
        expected = s(sum(moebius(d) * p[d] ** (n // d) for d in ZZ(n).divisors()) / n)
        rows = {(*shape, 0, 0)[:3]: c for shape, c in expected if len(shape) < 4}
        assert lie[n] == sum(c * V[a - b, b - d] for (a, b, d), c in rows.items())


# Random expressions against the definitions

ORDER = 5


class Definitions:
    """Series of Laurent polynomials, with the weights that Sage finds."""

    def __init__(self, group):
        self.characters = WeylCharacterRing(group, style="coroots")
        self.torus = LaurentPolynomialRing(QQ, CartanType(group).rank(), "x")
        self.t = PowerSeriesRing(self.torus, "t", default_prec=ORDER).gen()

    def monomial(self, weight):
        powers = (weight.scalar(coroot) for coroot in self.characters.simple_coroots())
        return prod(x**e for x, e in zip(self.torus.gens(), powers, strict=True))

    def character(self, weight):
        weights = self.characters(weight).weight_multiplicities()
        return sum(m * self.monomial(w) for w, m in weights.items())

    def scaled(self, f, k, power):
        """Multiply the weights by ``k``, and the exponents of t by ``power``."""
        parts = (
            self.torus({tuple(k * e for e in w): c for w, c in part.dict().items()})
            * self.t ** (n * power)
            for n, part in f.dict().items()
        )
        return sum(parts, 0 * self.t).add_bigoh(ORDER)

    def exponential(self, f, fermionic):
        sign = -1 if fermionic else 1
        log = sum(self.scaled(f, k, k) * QQ((sign ** (k + 1), k)) for k in range(1, ORDER))
        return sum(log**k * (1 / ZZ(k).factorial()) for k in range(1, ORDER)) + 1

    def logarithm(self, f):
        log = sum((1 - f) ** k * QQ((-1, k)) for k in range(1, ORDER))
        return sum(self.scaled(log, k, k) * (moebius(k) / ZZ(k)) for k in range(1, ORDER))

    def singlets(self, f):
        measure = prod(1 - self.monomial(root) for root in self.characters.positive_roots())
        means = [(f[n] * measure).constant_coefficient() for n in range(ORDER)]
        return self.t.parent()(means, ORDER)


def expressions(rank):
    weights = st.lists(st.integers(0, 2), min_size=rank, max_size=rank).filter(lambda w: sum(w) < 3)
    scalars = st.sampled_from([1, 1, -1, 2, QQ((1, 2)), QQ((-2, 3))])
    leaves = st.tuples(st.just("term"), scalars, st.integers(0, 1), weights.map(tuple))
    unary = ["boson", "fermion", "log", "inverse", "dual", "adams", "singlets", "shift"]
    return st.recursive(
        leaves,
        lambda parts: (
            st.tuples(st.sampled_from(unary), parts)
            | st.tuples(st.sampled_from(["+", "*"]), parts, parts)
        ),
        max_leaves=3,
    )


def both_ways(tree, t, V, slow):
    operation, *operands = tree
    if operation == "term":
        c, n, weight = operands
        return c * t**n * V[weight], (c * slow.t**n * slow.character(weight)).add_bigoh(ORDER)
    (f, a), *others = (both_ways(operand, t, V, slow) for operand in operands)
    g, b = others[0] if others else (None, None)
    s = slow.t
    return {
        "+": lambda: (f + g, a + b),
        "*": lambda: (f * g, a * b),
        "boson": lambda: (PE(t * f), slow.exponential(s * a, False)),
        "fermion": lambda: (PE(t * f, True), slow.exponential(s * a, True)),
        "log": lambda: ((1 + t * f).plethystic_logarithm(), slow.logarithm(1 + s * a)),
        "inverse": lambda: (2 / (2 - t * f), sum((s * a * QQ((1, 2))) ** k for k in range(ORDER))),
        "dual": lambda: (f.dual(), slow.scaled(a, -1, 1)),
        "adams": lambda: (f.adams_operator(2), slow.scaled(a, 2, 2)),
        "singlets": lambda: (t.parent()(f.invariants()), slow.singlets(a)),
        "shift": lambda: ((t * f + t**2) / t, a + s),
    }[operation]()


@pytest.mark.parametrize("group", ["A1", "A2", "B2"])
@given(data=st.data())
def test_random_series_agree_with_the_definitions(group, data):
    (t, V), slow = generators(group), Definitions(group)
    f, expected = both_ways(data.draw(expressions(CartanType(group).rank())), t, V, slow)
    found = f.decompose(ORDER, "klimyk")
    assert found.prec() == ORDER
    assert terms(f.decompose(ORDER, "interpolation")) == terms(found)
    U, ones = ChebyshevAlgebra(group).U(), (1,) * slow.torus.ngens()
    for n in range(ORDER):
        assert slow.torus(U(found[n]).on_torus(*slow.torus.gens())) == expected[n]
        assert f[n] == found[n]
    assert f.degree(ORDER).padded_list(ORDER) == [expected[n](*ones) for n in range(ORDER)]
    means = f.invariants().decompose(ORDER, "interpolation")
    assert means.padded_list(ORDER) == slow.singlets(expected).padded_list(ORDER)


@given(
    st.lists(
        st.tuples(*(st.integers(*span) for span in [(0, 1), (-2, 2), (0, 1), (-1, 1), (0, 1)])),
        min_size=1,
        max_size=3,
    ),
    st.sets(st.integers(0, 3), min_size=1, max_size=3),
    st.booleans(),
)
def test_singlets_of_some_factors_are_among_the_constituents(weights, factors, fermionic):
    t, V = generators("SU(2)xU(1)xU(2)xSU(2)")
    f = PE(t * sum(V[w] + V[w].dual() * t for w in weights), fermionic)
    places = [i for k in factors for i in [(0,), (1,), (2, 3), (4,)][k]]
    expected = {
        (n, tuple(c for i, c in enumerate(w) if i not in places)): m
        for (n, w), m in terms(f.decompose(4, "klimyk")).items()
        if not any(w[i] for i in places)
    }
    part = f.invariants(factors)
    assert terms(part.decompose(4, "interpolation")) == expected
    assert part.invariants().degree(4) == f.invariants().degree(4)


def test_singlets_serve_in_further_operations():
    t, V = generators("A1xA3")
    planes = PE(t * V[1, 1, 0, 0]).invariants([0])
    _, W = generators("A3")
    assert terms(planes.plethystic_logarithm().decompose(9)) == {
        (2, (0, 1, 0)): 1,
        (4, (0, 0, 0)): -1,
    }
    assert planes.branch("C2", rule="symmetric").highest_weight_form(6) == QQ[
        "mu_1,mu_2,t"
    ].fraction_field()("1/((1 - mu_2*t^2)*(1 - t^2))")
    assert ((planes - 1) / planes.parent().gen() ** 2)[2] == W[0, 2, 0]


def test_branching_agrees_with_that_of_each_coefficient():
    t, V = generators("A2")
    f = PE(t * V[1, 0] + t**2 * V[1, 1], True) / (1 - t * V[0, 1])
    for arguments in [("A1", matrix([[2], [2]])), ("A1xU(1)", "levi")]:
        found = f.branch(*arguments).dual().decompose(5)
        assert [f[n].branch(*arguments).dual().decompose() for n in range(5)] == found.list()


# The ring


@pytest.mark.parametrize(("group", "base_ring"), [("U(2)", QQ), (None, QQ["q"])])
def test_sage_s_test_suite(group, base_ring):
    TestSuite(CharacterSeriesRing(group, "z", base_ring)).run(raise_on_failure=True)


def test_coercions():
    (t, V), U = generators("A2"), ChebyshevAlgebra("A2").U()
    S, x = t.parent(), QQ["t"].gen()
    assert U[1, 0] * t == t * WeylCharacterRing("A2", style="coroots")(1, 0) == x * S(V[1, 0])
    assert S(1 / (1 - x)) == 1 / (1 - t) == PE(t)
    graded, _ = generators("A2", QQ["q"])
    assert (PE(t * V[1, 0]) * QQ["q"].gen() * graded)[3] == V[2, 0] * graded[1] * QQ["q"].gen()
    assert (QQ["q"].gen() * t).parent() is graded.parent()
    assert t.invariants() * V[1, 0] == t * V[1, 0]
    assert hash(S(3)) == hash(3)
    assert not S.has_coerce_map_from(PowerSeriesRing(QQ, "t"))
    with pytest.raises(TypeError, match="branch"):
        S(generators("B2")[0])


def test_equality_is_never_guessed():
    t, V = generators("A1")
    assert t**1000 != 0 and 1 / (1 - t**50) != 1 + t**50
    assert PE(t**30 * V[1]) * (1 - t**30 * V[1] + t**60) == 1
    with pytest.raises(ValueError, match="do not tell"):
        _ = (1 + t**40).plethystic_logarithm() == 0


def test_pickles_and_deep_expressions():
    t, V = generators("A1xU(1)", QQ["q"])
    f = PE(t * QQ["q"].gen() * V[1, 1] + t * V[1, -1], True).invariants([1]) / (
        1 - t.invariants([1])
    )
    copy = pickle.loads(pickle.dumps(f))
    assert copy == f and repr(copy) == repr(f) and copy.parent() is f.parent()
    form = PE(t * V[1, 1]).highest_weight_form(5)
    assert repr(pickle.loads(pickle.dumps(form))) == repr(form)
    assert "guess" not in repr(form * form)
    deep = t.parent().one()
    for _ in range(1500):
        deep = 1 + t * deep
    assert pickle.loads(pickle.dumps(deep)).degree(3).list() == [1, 1, 1] and len(repr(deep)) < 2000


def test_the_printed_formula_evaluates_to_the_series():
    t, V = generators("A1")
    for f in [
        -t * (V[1] - 2) ** 2,
        1 / (2 * t - 1) ** -2,
        t - (1 - t),
        PE(-t / 2).dual() / (3 * ~(1 + t)),
    ]:
        again = sage_eval(repr(f), {"t": t, "V": V})
        assert terms(again.decompose(4)) == terms(f.decompose(4))


# Refusals


def test_a_form_is_not_guessed_from_orders_that_vanish_anyway():
    t, V = generators("A2")
    with pytest.raises(ValueError, match="3 orders early"):
        PE(t * V[4, 0]).invariants().highest_weight_form(6)
    for f, message in [(0 * t, "vanishes"), (1 + V[1, 0] + t, "several"), (PE(t / 2), "fractions")]:
        with pytest.raises(ValueError, match=message):
            f.highest_weight_form(6)
    form = (3 * t * V[1, 0] / (1 - t)).highest_weight_form(6)
    assert form == form.parent()("3*t*mu_1/(1 - t)")


def test_bad_input_names_its_cause():
    t, V = generators("A1xA1")
    for call, error, message in [
        (lambda: PE(1 + t), ValueError, "no constant term"),
        (lambda: (2 + t).plethystic_logarithm(), ValueError, "constant term 1"),
        (lambda: 1 / (V[1, 0] + t), ArithmeticError, "no inverse"),
        (lambda: (1 + t) / t, ArithmeticError, "pole"),
        (lambda: t / (t - t), ZeroDivisionError, "zero"),
        (lambda: t ** QQ((1, 2)), TypeError, "integer"),
        (lambda: t.invariants([2]), ValueError, "2 factors"),
        (lambda: t.invariants(0), TypeError, "list"),
        (lambda: t.decompose(-1), ValueError, "at least 0"),
        (lambda: t.decompose(3, "grid"), ValueError, "method"),
        (lambda: list(t), TypeError, "no end"),
        (lambda: t[2:], ValueError, "no end"),
        (lambda: t[:5:-1], ValueError, "no end"),
        (lambda: t[:2.5], TypeError, "slice must be an integer"),
        (lambda: t.subs(t=1), TypeError, "substitute in the result"),
        (lambda: t.substitute({t: 1}), TypeError, "substitute in the result"),
        (lambda: CharacterSeriesRing("A1", "s,t"), ValueError, "one variable"),
        (lambda: CharacterSeriesRing("A1", "t", QQ["t"]), ValueError, "another name"),
        (lambda: CharacterSeriesRing("A1", QQ["q"]), TypeError, "base_ring"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_an_order_that_cannot_fit_is_refused_before_the_work(spending):
    t, V = generators("E8")
    f = PE(t * V[ADJOINTS["E8"][0]])
    for series, order in [(f, 100), (f, 10**12), (f.invariants(), 500), (operators(), 121)]:
        spending.clear()
        with pytest.raises(LimitError, match="lower the order"):
            series.decompose(order)
        assert sum(spending) < 5 * 10**9
    t, V = generators("B3")
    with limits(memory=10**5), pytest.raises(LimitError, match=r"limits\.memory"):
        PE(t * V[0, 1, 0]).decompose(30)


def test_slices_are_those_of_a_long_list():
    t = CharacterSeriesRing(None).gen()
    f = t / (1 - t) ** 2
    for part in [(5, 1, -1), (5, None, -2), (1, 5, -1), (None, 7, 3), (4, 2), (0, None, -1), (0,)]:
        assert f[slice(*part)] == list(range(20))[slice(*part)]


def test_a_factor_of_rank_zero_may_be_all_that_is_left():
    t, V = generators("SU(1)xSU(2)")
    assert PE(t * V[2]).invariants([1]).degree(5).list() == [1, 0, 1, 0, 1]
