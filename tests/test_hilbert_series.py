"""Exact rational forms, against the literature and against the first orders by other strategies."""

from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, Infinity, LaurentPolynomialRing, PolynomialRing, binomial, prod

from sage_sparse_chebyshev import CharacterSeriesRing, LimitError, limits
from sage_sparse_chebyshev.arithmetic import _compiled

T = QQ["t"].gen()
needs_kernel = pytest.mark.skipif(_compiled.kernel is None, reason="it takes long on Python")


def ring(group, base_ring=QQ):
    S = CharacterSeriesRing(group, "t", base_ring)
    return S.gen(), S.character_ring()


def invariants(group, *weights):
    t, V = ring(group)
    return (t * sum(V[w] for w in weights)).plethystic_exponential().invariants()


def exact_form(f, order, method="interpolation", **keywords):
    """Return the form, having compared it with the orders that another strategy finds."""
    form = f.rational_form(**keywords)
    assert form.checked_order() is Infinity
    field, orders = form.parent(), f.degree(order, method)
    t = field.ring().gens()[-1]
    series = sum(field(orders[n]) * t**n for n in range(order))
    rest = (series * form.denominator() - form.numerator()).numerator()
    assert rest % t**order == 0
    return form


def reduced_degrees(form):
    return form.numerator().degree(), form.denominator().degree()


def test_binary_octavics():
    form = exact_form(invariants("A1", (8,)), 30)
    assert form.hilbert_numerator() == 1 + T**8 + T**9 + T**10 + T**18
    assert form.degrees() == [2, 3, 4, 5, 6, 7]


def test_a_quartic_and_two_quadrics():
    form = exact_form(invariants("A1", (4,), (2,), (2,)), 30)
    assert form.hilbert_numerator().list() == [1, 0, 0, 1, 4, 2, 4, 1, 0, 0, 1]
    assert form.degrees() == [2, 2, 2, 2, 3, 3, 3, 4]
    R = PolynomialRing(QQ, "a, b, c")
    (a, b, c), (t, V) = R.gens(), ring("A1", R)
    graded = exact_form((t * (a * V[4] + (b + c) * V[2])).plethystic_exponential().invariants(), 25)
    assert graded.numerator()(1, 1, 1, T) / graded.denominator()(1, 1, 1, T) == form


def test_ternary_quartics():
    degrees = [3, 6, 9, 12, 15, 18, 27]
    form = exact_form(invariants("A2", (4, 0)), 40)
    numerator = form.hilbert_numerator()
    assert form.degrees() == degrees
    assert numerator.degree() == 75 and numerator == numerator.reverse()
    assert numerator.truncate(19) == 1 + T**9 + T**12 + T**15 + 2 * T**18


@needs_kernel
@pytest.mark.parametrize(
    ("group", "weights", "degrees", "order"),
    [
        ("A2", [(5, 0)], (276, 297), 40),
        ("A2", [(2, 2), (1, 1), (1, 1), (1, 1)], (146, 197), 30),
        ("A2", [(7, 0)], (1350, 1386), 25),
        ("A3", [(4, 0, 0)], (252, 287), 14),
        ("A1xA1xA1xA1xA1", [(1,) * 5], None, 13),
        ("A4", [(1, 0, 0, 1), (0,) * 4] * 2, None, 12),
    ],
)
def test_large_forms(group, weights, degrees, order):
    f = invariants(group, *weights)
    form = exact_form(f, order)
    above, below = reduced_degrees(form)
    # By Knop's theorem the degree is minus the dimension, and the ring is Gorenstein.
    assert below - above == sum(ring(group)[1][w].degree() for w in weights)
    assert degrees in (None, (above, below))
    assert form.numerator().reverse() in (form.numerator(), -form.numerator())
    if weights == [(7, 0)]:
        assert f.degree(13).polynomial() == 1 + 3 * T**6 + 13 * T**9 + 421 * T**12


def test_the_identities_of_hopf_and_kostant():
    t, V = ring("B2")
    forms = (t * V[0, 2]).plethystic_exponential(fermionic=True).invariants()
    assert exact_form(forms, 12) == (1 + T**3) * (1 + T**7)
    functions = (t * V[0, 2]).plethystic_exponential()
    assert exact_form(functions.multiplicity([0, 2]), 12) == (T + T**3) / (1 - T**2) / (1 - T**4)
    cone = (t * V[0, 2] - t**2 - t**4).plethystic_exponential()
    assert exact_form(cone.dimensions(), 12) == (1 - T**2) * (1 - T**4) / (1 - T) ** 10
    assert cone.multiplicity([30, 20]).rational_form()(1) == V[30, 20].weight_multiplicity((0, 0))


def test_a_hyperkaehler_quotient():
    """One instanton of SU(4), by the ADHM construction."""
    t, V = ring("U(1)xSU(4)")
    f = (t * V[1, 1, 0, 0] + t * V[-1, 0, 0, 1] - t**2).plethystic_exponential().invariants([0])
    numerator = sum(binomial(3, k) ** 2 * T ** (2 * k) for k in range(4))
    assert exact_form(f.dimensions(), 12) == numerator / (1 - T**2) ** 6
    assert exact_form(f.multiplicity([3, 0, 3]), 12) == T**6


def test_denominators_and_nested_means():
    t, V = ring("A1xU(1)")
    pair = 1 - t * V[1, 1] + t**2 * V[0, 2]
    assert exact_form((1 / (pair * pair * (1 + t * V[0, -2]))).invariants(), 16) == 1 / (1 + T**3)
    mesons = (t * V[1, 1] + t * V[1, -1]).plethystic_exponential().invariants([1])
    s, W = ring("A1")
    glued = (mesons * (s * W[2]).plethystic_exponential() / (1 - s - s**2)).invariants()
    exact_form(glued, 16)
    exact_form(
        1 / (glued + t.invariants()) + glued.adams_operator(3) * glued(-glued.parent().gen()),
        16,
        "klimyk",
    )


GROUPS = {
    "A1": [(1,), (2,), (3,)],
    "U(1)": [(1,), (-1,), (2,), (-3,)],
    "A1xU(1)": [(1, 1), (1, -1), (0, 2), (2, -1)],
    "GL(2)": [(1, 0), (1, -1), (2, -1), (0, -1)],
    "A2": [(1, 0), (0, 1), (1, 1)],
}


@given(st.sampled_from(sorted(GROUPS)), st.booleans(), st.data())
def test_forms_agree_with_the_first_orders(group, is_graded, data):
    R = LaurentPolynomialRing(QQ, "q") if is_graded else QQ
    (t, V), weights = ring(group, R), st.sampled_from(GROUPS[group])
    kinds = st.sampled_from(["boson", "boson", "fermion", "relation"])
    fields = st.tuples(weights, st.integers(1, 2), st.integers(-1, 1), kinds)
    f = prod(
        ((-1) ** (kind == "relation") * R.gen() ** k * t**n * V[w]).plethystic_exponential(
            kind == "fermion"
        )
        for w, n, k, kind in data.draw(st.lists(fields, min_size=1, max_size=3))
    )
    exact_form(f.multiplicity(data.draw(weights)) + f.invariants() / 2, 10, "klimyk")


def test_high_orders_come_from_the_form():
    f = invariants("A2", (4, 0))
    expected, series = f.rational_form(), f.degree(30_000)
    with pytest.raises(LimitError):
        f.degree(30_000, "interpolation")
    assert series * expected.denominator() == expected.numerator()
    t, V = ring("A1xU(1)", QQ["q"])
    g = (t * V[2, 1] + t * V[2, -1] * V.base_ring().gen()).plethystic_exponential().invariants([0])
    q = V.base_ring().gen()
    assert g.decompose(401)[400].to_dict() == {
        (400 - 2 * k,): (min(k, 400 - k) // 2 + 1) * q**k for k in range(401)
    }


def test_a_form_on_an_executor(capsys):
    with ProcessPoolExecutor(2) as pool:
        form = exact_form(invariants("A1", (6,)), 20, executor=pool, progress=True)
    assert form == (1 + T**15) / prod(1 - T**d for d in (2, 4, 6, 10))
    assert "vertices: 100%" in capsys.readouterr().err


def test_beyond_the_limits_a_form_is_guessed_or_refused():
    t, V = ring("E7")
    with limits(work=10**8):
        form = (t * V[0, 0, 0, 0, 0, 0, 1]).plethystic_exponential().invariants().rational_form()
    assert form == 1 / (1 - T**4) and form.checked_order() < Infinity
    t, V = ring("A2")
    with limits(work=10**7), pytest.raises(LimitError, match=r"rational form .* would take about"):
        (t * V[1, 1]).plethystic_exponential().multiplicity([10**9, 10**9]).rational_form()


def test_huge_exponents_are_refused_only_in_a_form():
    t, V = ring("A1")
    f = (t * V[2] + t ** (10**12)).plethystic_exponential().invariants()
    assert f.degree(1000).polynomial() == sum(T**n for n in range(0, 1000, 2))
    for g in f, (t ** (10**12)).invariants():
        with pytest.raises(LimitError, match="lower the exponents"):
            g.rational_form()


def test_high_orders_of_a_series_of_numbers(spending):
    t, V = ring("A2")
    f = (t * V[1, 1]).plethystic_exponential()
    assert f.degree(20_000)[19_999] == binomial(19_999 + 7, 7)
    assert ((1 - t**2) * f.invariants() / (1 - t)).degree(20_000)[19_999] == 19_999 // 3 + 1
    assert sum(spending) < 2 * 10**9
    assert f.invariants().plethystic_logarithm().degree(500).polynomial() == T**2 + T**3
