"""Rational forms, against published Hilbert series and against Sage's fractions."""

import pickle
from copy import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    SR,
    Infinity,
    LaurentPolynomialRing,
    Partitions,
    PowerSeriesRing,
    catalan_number,
    latex,
    prod,
    sage_eval,
)

from sage_sparse_chebyshev import CharacterSeriesRing, LimitError, limits

x = QQ["t"].gen()
NUMBERS = CharacterSeriesRing(None)


def generators(group, base_ring=QQ):
    S = CharacterSeriesRing(group, "t", base_ring)
    return S.gen(), S.character_ring()


def PE(f):
    return f.plethystic_exponential()


def over(degrees):
    return prod((1 - x**d for d in degrees), x**0)


def text(form):
    return repr(form).split("  #")[0]


def reread(form):
    return sage_eval(repr(form), form.parent().gens_dict())


def by_coefficients(fraction, order=400):
    """Return a series that only a guess can put in closed form."""
    return NUMBERS(PowerSeriesRing(QQ, "t", default_prec=order)(fraction).__getitem__)


# Published series


def test_shioda_s_series_of_binary_octavics():
    t, V = generators("A1")
    form = PE(t * V[8]).invariants().rational_form()
    assert form.parent() is x.parent().fraction_field()
    assert form.degrees() == [2, 3, 4, 5, 6, 7]
    assert form.hilbert_numerator() == 1 + x**8 + x**9 + x**10 + x**18
    assert form == form.hilbert_numerator() / form.hilbert_denominator() == reread(form)


@pytest.mark.parametrize(
    ("d", "degrees"),
    [(7, [4, 8, 12, 12, 20]), (9, [4, 8, 10, 12, 12, 14, 16]), (10, [2, 4, 6, 6, 8, 9, 10, 14])],
)
def test_the_degrees_of_dixmier_brouwer_and_popoviciu(d, degrees):
    t, V = generators("A1")
    form = PE(t * V[d]).invariants().rational_form()
    assert form.degrees() == degrees and min(form.hilbert_numerator()) >= 0


def test_a_quartic_and_two_quadratics():
    t, V = generators("SU(2)")
    assert text(PE(t * V[4] + 2 * t * V[2]).invariants().rational_form()) == (
        "(1 + t^3 + 4*t^4 + 2*t^5 + 4*t^6 + t^7 + t^10)/((1 - t^2)^4*(1 - t^3)^3*(1 - t^4))"
    )


def test_shioda_s_series_of_ternary_quartics_is_written_as_he_does():
    half = [1, 0, 0, 1, 1, 1, 2, 3, 2, 3, 4, 3, 4]
    numerator, degrees = x.parent()(half + half[::-1])(x**3), [3, 6, 9, 12, 15, 18, 27]
    form = NUMBERS(numerator / over(degrees)).rational_form()
    assert (form.hilbert_numerator(), form.degrees()) == (numerator, degrees)


def test_covariants_by_kostant_s_generalized_exponents():
    t, V = generators("A2")
    f = PE(t * V[1, 1])
    assert f.multiplicity(V[1, 1]).rational_form() == (x + x**2) / over([2, 3])
    assert f.multiplicity([3, 0]).rational_form() == x**3 / over([2, 3])
    assert f.dimensions().rational_form() == 1 / (1 - x) ** 8


@pytest.mark.parametrize("group", ["A2", "GL(2)", "A1xU(1)"])
@given(st.integers(0, 2), st.integers(0, 2))
def test_multiplicities_are_those_of_the_decomposition(group, a, b):
    t, V = generators(group, QQ["q"])
    f = PE(t * V[1, 0] * QQ["q"].gen() + t * V[0, 1])
    expected = [part[a, b] for part in f.decompose(5).padded_list(5)]
    assert f.multiplicity((a, b)).degree(5).padded_list(5) == expected


def test_a_multiplicity_among_singlets_of_other_factors():
    t, V = generators("SU(2)xSU(4)")
    planes = PE(t * V[1, 1, 0, 0]).invariants([0])
    assert planes.multiplicity([0, 2, 0]).degree(9).polynomial() == x**4
    assert planes.dimensions().degree(7).list() == [1, 0, 6, 0, 20, 0, 50]


def test_gradings():
    R = QQ["a,b"]
    (t, V), (a, b) = generators("A1", R), R.gens()
    f = PE(t * a * V[2] + t * b * V[1]).invariants()
    form = f.rational_form()
    assert form.parent() is QQ["a,b,t"].fraction_field()
    assert text(form) == "1/((1 - a^2*t^2)*(1 - a*b^2*t^3))"
    assert form.degrees() == [(2, 0, 2), (1, 2, 3)]
    longer = form.over([(4, 0, 4), 1 - a * b**2 * t**3])
    assert text(longer) == "(1 + a^2*t^2)/((1 - a*b^2*t^3)*(1 - a^4*t^4))" and longer == form


# How a fraction is written


@given(
    st.lists(st.integers(-2, 3), min_size=1, max_size=8),
    st.lists(st.integers(1, 9), max_size=4),
    st.sampled_from([1, 1, 1 + x, 1 - 2 * x, 3 - x - x**2]),
)
def test_what_is_printed_is_the_fraction(numerator, degrees, rest):
    fraction = x.parent()(numerator) / (over(degrees) * rest)
    form = NUMBERS(fraction).rational_form()
    assert form == fraction == reread(form) and hash(form) == hash(fraction)
    assert (form.numerator(), form.denominator()) == (fraction.numerator(), fraction.denominator())
    assert form.hilbert_numerator() / form.hilbert_denominator() == fraction
    assert form.checked_order() is Infinity and "guess" not in repr(form)
    own = NUMBERS(fraction).rational_form(over(degrees) * rest)
    assert own.degrees() == sorted(degrees) or rest == 1 + x
    assert reread(own) == fraction
    if rest == 1 and min(numerator) >= 0 and fraction:
        assert min(form.hilbert_numerator()) >= 0


@given(
    st.lists(st.tuples(st.integers(-2, 2), st.integers(0, 3), st.integers(-2, 2)), max_size=3),
    st.lists(st.tuples(st.integers(-2, 2), st.integers(1, 2), st.integers(-1, 2)), max_size=3),
)
def test_random_fractions_with_a_laurent_grading(above, below):
    R = LaurentPolynomialRing(QQ, "q")

    def fraction(q, t):
        numerator = sum((c * q**a * t**n for a, n, c in above), 0 * t)
        return numerator / prod((1 - c * q**a * t**n for a, n, c in below), t**0)

    form = fraction(R.gen(), generators(None, R)[0]).rational_form()
    assert form == fraction(*form.parent().gens()) == reread(form)


def test_signs_are_cleared_in_several_variables_too():
    q = QQ["q"].gen()
    t, _ = generators(None, q.parent())
    form = ((1 + t**3) / ((1 - t**2) * (1 - q * t))).rational_form()
    assert text(form) == "(1 + t^3)/((1 - q*t)*(1 - t^2))"


def test_a_fraction_of_a_high_degree_is_exact():
    form = (1 / (1 - NUMBERS.gen() ** 2000 - NUMBERS.gen() ** 3000)).rational_form()
    assert repr(form) == "1/(1 - t^2000 - t^3000)"


def test_a_long_numerator_is_printed_whole():
    fraction = sum(k * x**k for k in range(300)) / (1 - x)
    form = NUMBERS(fraction).rational_form()
    assert reread(form) == fraction and "t^{299}" in latex(form)


def test_the_user_s_denominator():
    t, V = generators("A1")
    f, s = PE(t * V[4]).invariants(), SR.var("t")
    for denominator in [
        [2, 6],
        (6, 1 - x**2),
        -3 * over([2, 6]),
        over([2, 6]).factor(),
        (1 - t**2) * (1 - t**6),
        (1 - s**2) * (1 - s**6),
    ]:
        assert text(f.rational_form(denominator)) == "(1 + t^3)/((1 - t^2)*(1 - t^6))"
    for denominator, error, message in [
        ([2, 2], ValueError, r"multiple .* \(1 - t\^2\)\*\(1 - t\^3\)"),
        ([], ValueError, "multiple"),
        ([2, 0], ValueError, "at least 1"),
        ([2.0, 3], TypeError, "integer"),
        ([(1, 2)], ValueError, "one exponent for each"),
        ([10**12], LimitError, "smaller degrees"),
        (6, TypeError, "list of degrees"),
        ("23", TypeError, "list of degrees"),
        (0 * x, TypeError, "nonzero"),
        (1 / (1 - x), TypeError, "polynomial"),
        (1 - QQ["z"].gen() ** 6, TypeError, "polynomial in t"),
        (1 - t * V[1], TypeError, "polynomial in t"),
    ]:
        with pytest.raises(error, match=message):
            f.rational_form(denominator)


@pytest.mark.parametrize("base_ring", [QQ, QQ["q"]])
def test_a_form_behaves_as_sage_s_fractions_do(base_ring):
    S = CharacterSeriesRing(None, "t", base_ring)
    form = S(lambda n: (n + 1) * base_ring.gen() ** n).rational_form()
    again = pickle.loads(pickle.dumps(form))
    assert (
        again == form == copy(form) and repr(again) == repr(copy(form)) and "guess" in latex(again)
    )
    square = form * form
    assert "guess" not in repr(square) and pickle.loads(pickle.dumps(square)) == form**2
    assert hash(square / form) == hash(form) and S(form).degree(3)[2] == 3 * base_ring.gen() ** 2
    assert type(square) is type(-form) is type(form + 1) is type(~form) is type(form.parent().gen())


def test_refusals():
    t, V = generators("A1")
    f, fractions = PE(t * V[2]), QQ["q"].fraction_field()
    for call, error, message in [
        (f.rational_form, ValueError, r"invariants\(\), multiplicity\(weight\) or dimensions\(\)"),
        (lambda: f.invariants().rational_form(executor=2), TypeError, "executor"),
        (lambda: f.invariants().rational_form(progress="yes"), TypeError, "progress"),
        (lambda: f.invariants().multiplicity([0]), ValueError, "trivial group"),
        (lambda: f.multiplicity([-1]), ValueError, "not dominant"),
        (lambda: f.multiplicity(V[1] ** 2), ValueError, "not irreducible"),
        (lambda: PE(t * V[5]).highest_weight_form(8), ValueError, "rational_form"),
        (generators(None, GF(1000003))[0].rational_form, TypeError, "over QQ"),
        ((NUMBERS.gen() * (1 / (1 - fractions.gen()))).rational_form, TypeError, "over QQ"),
    ]:
        with pytest.raises(error, match=message):
            call()


# The guess


@pytest.mark.parametrize(
    "fraction",
    [
        1 / over([1, 40]),
        x**45 / (1 - x),
        1 / over([12, 18]),
        1 + x**3 + x**30,
        (1 + x / 3) / (1 - x / 7 - x**5),
    ],
)
def test_a_guess_is_not_misled_by_the_first_orders(fraction):
    form = by_coefficients(fraction).rational_form()
    assert form == fraction and f"a guess, checked to O(t^{form.checked_order()})" in repr(form)


def test_a_guess_waits_for_the_late_terms_of_a_formula():
    t = NUMBERS.gen()
    assert (NUMBERS(lambda n: 1) + t**150).rational_form() == 1 / (1 - x) + x**150


def test_a_guess_with_gradings():
    R = LaurentPolynomialRing(QQ, "p,q")
    p, q = R.gens()
    form = CharacterSeriesRing(None, "t", R)(lambda n: (p + 2) ** n / 3 + n * q**-n).rational_form()
    p, q, t = form.parent().gens()
    assert form == 1 / (3 - 3 * (p + 2) * t) + t / q / (1 - t / q) ** 2 == reread(form)


def test_a_truncated_series_is_guessed_from_what_is_known():
    known = by_coefficients(1 / over([2, 3]))
    form = NUMBERS(known.degree(25)).rational_form()
    assert form == 1 / over([2, 3]) and form.checked_order() == 25
    for f in (NUMBERS(known.degree(15)), NUMBERS([0] * 50), NUMBERS([1, 0, 0, 0] * 8)):
        with pytest.raises(ValueError, match="known only to"):
            f.rational_form()


def test_no_form_is_guessed_of_a_series_that_has_none():
    q = QQ["q"].gen()
    for f in [
        NUMBERS(catalan_number),
        NUMBERS(lambda n: Partitions(n).cardinality()),
        NUMBERS(lambda n: int(n.is_square())),
        CharacterSeriesRing(None, "t", q.parent())(lambda n: q ** n.isqrt()),
    ]:
        with limits(work=10**8), pytest.raises(LimitError, match="may have none"):
            f.rational_form()
    with pytest.raises(LimitError, match="vanishes below"):
        NUMBERS(lambda n: int(n > 5000)).rational_form()
