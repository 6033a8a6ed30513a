"""Series from elsewhere, their orders, and the operations that are written in others."""

import pickle
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    RR,
    Infinity,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    PowerSeriesRing,
    QuadraticField,
    latex,
    prod,
    sage_eval,
)

from sage_sparse_chebyshev import CharacterSeriesRing, SecondKindInterpolation

x = QQ["t"].gen()
NUMBERS, S = CharacterSeriesRing(None), CharacterSeriesRing("A1")
t, V = S.gen(), S.character_ring()


def PE(f, fermionic=False):
    return f.plethystic_exponential(fermionic)


def cone(n):
    return V[2 * n]


# Monopole sums, by Cremonesi, Hanany and Zaffaroni


@pytest.mark.parametrize("flavours", [3, 4, 7])
def test_the_coulomb_branch_of_su2_with_flavours(flavours):
    def monopoles(order):
        z = PowerSeriesRing(QQ, "t", default_prec=order).gen()
        return 1 / (1 - z**2) + sum(z ** ((flavours - 2) * m) for m in range(1, order)) / (1 - z)

    below = (1 - x**2) * (1 - x ** (flavours - 2)) * (1 - x ** (flavours - 1))
    assert NUMBERS(monopoles).rational_form() == (1 - x ** (2 * flavours - 2)) / below


def test_the_coulomb_branch_of_u1_with_its_topological_charge():
    R = LaurentPolynomialRing(QQ, "z")
    ring, z = CharacterSeriesRing(None, "t", R), R.gen()
    u = ring.gen()
    f = ring(lambda order: sum(z**m * u ** (3 * abs(m)) for m in range(-order, order)) / (1 - u**2))
    form = f.rational_form()
    z, u = form.parent().gens()
    assert form == (1 - u**6) / ((1 - u**2) * (1 - z * u**3) * (1 - u**3 / z))


def test_the_coulomb_branch_of_u2_with_an_adjoint_is_a_symmetric_square():
    u = NUMBERS.gen()

    def monopoles(order):
        charges = [(a, b) for a in range(-order, order) for b in range(-order, a + 1)]
        return sum(
            u ** (abs(a) + abs(b)) / ((1 - u**2) * (1 - u ** (4 if a == b else 2)))
            for a, b in charges
            if abs(a) + abs(b) < order
        )

    assert NUMBERS(monopoles).degree(9) == PE(t * V[1]).symmetric_power(2).degree(9)


# Conversions


def test_every_source_gives_the_same_series():
    f, R = PE(t * V[2] - t**2), PowerSeriesRing(QQ, "t", default_prec=5)
    z = R.gen()
    interpolant = SecondKindInterpolation("A1", R)(
        lambda a: (1 + z) / ((1 - z * a**2) * (1 - z / a**2)), coordinates="torus"
    )
    expected = f.decompose(5)
    for source in (interpolant, interpolant.expansion(), expected, f[:5]):
        assert S(source).prec() == 5 and S(source).decompose(5) == expected
        assert S(source) == S(expected) == pickle.loads(pickle.dumps(S(source)))
    for function in (
        cone,
        f.decompose,
        lambda n: f[:n],
        lambda n: f,
        lambda n: cone(n).decompose(),
    ):
        assert S(function).prec() is Infinity and S(function).decompose(5) == expected
        assert S(function).multiplicity([4]).degree(8).polynomial() == x**2
    assert S(1 + z).prec() is Infinity and S(LaurentSeriesRing(QQ, "t")(z.add_bigoh(4))).prec() == 4


@pytest.mark.parametrize("method", ["klimyk", "interpolation"])
def test_a_function_serves_in_all_operations(method):
    ring = CharacterSeriesRing("A2")
    u, W = ring.gen(), ring.character_ring()
    given, formula = ring(lambda n: W[n, 0]), PE(u * W[1, 0])
    for operation in [
        lambda f: f * f.dual(),
        lambda f: PE(u * f(-u)).invariants(),
        lambda f: f.branch("A1xU(1)", rule="levi").invariants([1]),
        lambda f: (f - 1) / u + f.adams_operator(2) / f,
    ]:
        assert operation(given).decompose(5, method) == operation(formula).decompose(5, method)


@pytest.mark.parametrize("base_ring", [QQ["q"].fraction_field(), QuadraticField(5, "q")])
def test_a_function_with_other_scalars(base_ring):
    ring, c = CharacterSeriesRing("A1", "t", base_ring), 1 / (1 - base_ring.gen())
    W = ring.character_ring()
    f = ring(lambda n: c * W[n])
    assert (f * f).invariants().degree(4).list() == [c**2, 0, c**2]


def test_a_function_is_called_once_for_a_coefficient_and_afresh_for_a_conversion():
    calls, scale = [], [1]

    def function(n):
        calls.append(n)
        return scale[0] * n

    f = NUMBERS(function)
    assert f.degree(6).list() == f[:6] == list(range(6)) and sorted(calls) == list(range(6))
    scale[0] = 2
    assert NUMBERS(function)[3] == 6


def test_a_sum_that_is_empty_at_first():
    f = NUMBERS(lambda order: sum(x**n for n in range(3, order)))
    assert [f[n] for n in range(6)] == [0, 0, 0, 1, 1, 1]


def test_pickles_of_functions():
    f = PE(t * S(cone)).invariants()
    copy = pickle.loads(pickle.dumps(f))
    assert copy == f and repr(copy) == repr(f) and "cone" in latex(copy)
    with pytest.raises(pickle.PicklingError, match=r"decompose\(order\)"):
        pickle.dumps(t * S(lambda n: n))


def test_a_list_that_is_a_weight_stays_one():
    with pytest.warns(UserWarning, match="highest weight"):
        assert S([2]) == V[2]
    assert S((2,)) == V[2] and S([V(2)]).prec() == 1


# Orders

OPERATIONS = [
    lambda f, g: f + g,
    lambda f, g: f * g,
    lambda f, g: f - f.dual(),
    lambda f, g: f**2 * t**2,
    lambda f, g: f / (1 + t * g),
    lambda f, g: (t**2 * f) / (t + t**2 * g),
    lambda f, g: (1 + t * f) ** -2,
    lambda f, g: PE(t * f, True),
    lambda f, g: (1 + t * f).plethystic_logarithm(),
    lambda f, g: f.adams_operator(2),
    lambda f, g: f.symmetric_power(2) + g.exterior_power(2),
    lambda f, g: S(f.invariants()) + S(g.multiplicity([1])) * S(g.dimensions()),
    lambda f, g: f(-t),
]
coefficients = st.lists(st.sampled_from([V.zero(), V.zero(), V.one(), -V[1], V[2]]), max_size=3)


@pytest.mark.parametrize("first", OPERATIONS)
@given(coefficients, coefficients, st.sampled_from(OPERATIONS))
def test_what_is_known_does_not_depend_on_what_is_not(first, a, b, second):
    def result(f, g):
        return second(first(f, g), g)

    known = result(S(a), S(b))
    order = min(known.prec(), 8)
    assert min(len(a), len(b)) <= known.prec() < Infinity
    whole = [sum(c * t**n for n, c in enumerate([*f, 3 + V[1], V[2]])) for f in (a, b)]
    assert known.decompose(order) == result(*whole).decompose(order)
    with pytest.raises(ValueError, match="known only to"):
        known.decompose(known.prec() + 1)


def test_orders_are_those_of_sage_s_power_series():
    z, u = PowerSeriesRing(QQ, "t").gen(), NUMBERS.gen()
    a, b = (z**2 + 3 * z**3).add_bigoh(6), (z - z**2).add_bigoh(4)
    for operation in [
        lambda f, g, t: f * g + t,
        lambda f, g, t: f / g,
        lambda f, g, t: t**5 / f,
        lambda f, g, t: g**3,
        lambda f, g, t: f - f,
    ]:
        expected, found = operation(a, b, z), operation(NUMBERS(a), NUMBERS(b), u)
        assert found.prec() == expected.prec() and found.degree(found.prec()) == expected


def test_nothing_is_said_of_the_unknown():
    f = S([1, V[1], 0])
    assert f != 1 and f != S([1, V[1], 1]) and hash(f) == hash(S([1, V[1], 0]))
    for call in [
        lambda: f[3],
        lambda: f[:4],
        lambda: f.degree(4),
        lambda: f.by_dimension(4),
        lambda: f.highest_weight_form(8),
        lambda: (QQ["q"].gen() * f).decompose(4),
        lambda: pickle.loads(pickle.dumps(f))[3],
        lambda: (f - f) / t**4,
        lambda: PE(S([])),
    ]:
        with pytest.raises(ValueError, match=r"known only to O\(t\^[03]\)"):
            call()
    for call in (lambda: f == 1 + t * V[1], lambda: 1 / (f - f)):
        with pytest.raises(ValueError, match="do not tell"):
            call()


def test_bad_sources_name_their_cause():
    z = PowerSeriesRing(QQ, "t", default_prec=3).gen()
    for call, error, message in [
        (lambda: S(lambda n: 1 / (1 - z)).degree(5), ValueError, "raise its precision"),
        (lambda: S(lambda n: n * x**0).degree(5), ValueError, "changed the coefficient"),
        (lambda: S(lambda n: V[n] * t**n).degree(5), ValueError, "single term"),
        (lambda: S(lambda n: 1 if n < 2 else x).degree(5), TypeError, "for every order"),
        (lambda: NUMBERS(lambda n: 0.5), TypeError, "exact"),
        (lambda: NUMBERS([1, 0.5]), TypeError, "exact"),
        (lambda: NUMBERS(RR[["t"]]([1, 0.5], 3)), TypeError, "exact"),
        (lambda: S([[1], [2]]), TypeError, "a scalar or a character"),
        (lambda: S(LaurentSeriesRing(QQ, "t").gen() ** -1), ArithmeticError, "pole"),
        (lambda: S(QQ[["q", "t"]].gen(1)), TypeError, "total degree"),
        (lambda: S(CharacterSeriesRing("A2").gen().decompose(3)), TypeError, "type"),
        (lambda: S(cone).degree(10**9), ValueError, "lower the order"),
        (lambda: t(2 * t), TypeError, "nothing but -t"),
        (lambda: t.subs(q=-t), TypeError, "nothing but -t"),
        (lambda: t.symmetric_power(1.5), TypeError, "integer"),
        (lambda: t.symmetric_power(10**6), ValueError, "lower the degree"),
    ]:
        with pytest.raises(error, match=message):
            call()


# Powers, and the sign of t


def test_powers_of_a_polynomial_are_those_of_a_graded_character():
    W = CharacterSeriesRing("A1", "z", x.parent()).character_ring()
    f, character = 2 - V[1] + t * V[2] + t**2 / 2, 2 - W[1] + x * W[2] + x**2 / 2
    for k in range(-1, 5):
        for name in ("symmetric_power", "exterior_power"):
            assert getattr(f, name)(k) == S(getattr(character, name)(k).decompose())


def test_symmetric_powers_of_a_line_are_the_symmetric_polynomials():
    line = 1 / (1 - NUMBERS.gen())
    below = prod(1 - x**d for d in range(1, 5))
    assert line.symmetric_power(4).rational_form() == 1 / below
    assert line.exterior_power(4).rational_form() == x ** comb(4, 2) / below


@pytest.mark.parametrize(
    "f",
    [
        PE(t * V[1] + t**2 * V[2] - t**3 / 2),
        PE(t * V[1] / (1 - t), True),
        PE(PE(t * V[1]) - 1).invariants(),
        (1 + t * V[1]).plethystic_logarithm(),
        ((1 / (1 - t * V[1]) - 1) / t).adams_operator(3) + PE(t).adams_operator(2),
        S(cone),
    ],
)
def test_the_sign_of_t(f):
    u = f.parent().gen()
    signed = f.parent()([(-1) ** n * c for n, c in enumerate(f[:7])])
    for operation in (lambda g: g, lambda g: PE(u * g), lambda g: g.adams_operator(2)):
        assert operation(f(-u)).decompose(7) == operation(signed).decompose(7)
    assert f(-t)(-x).decompose(7) == f.subs({u: u}).decompose(7) == f.decompose(7)


def test_the_printed_formulas_evaluate_to_the_series():
    f = PE(t * V[1])
    for g in (f(-t), f.exterior_power(2), f.multiplicity([1]), f.dimensions()):
        assert sage_eval(repr(g), {"t": t, "V": V}).decompose(5) == g.decompose(5)


def test_by_dimension():
    ring = CharacterSeriesRing("SU(3)")
    u, W = ring.gen(), ring.character_ring()
    shown = PE(u * W[1, 0], True)(-u).by_dimension(5)
    assert repr(shown) == "1 - 3*t + 3bar*t^2 - 1*t^3 + O(t^5)"
    assert shown.to_dict() == {0: {"1": 1}, 1: {"3": -1}, 2: {"3bar": 1}, 3: {"1": -1}}
    assert pickle.loads(pickle.dumps(shown)) == shown and r"\overline{\mathbf{3}}" in latex(shown)
