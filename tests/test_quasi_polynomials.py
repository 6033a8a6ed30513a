"""Recurrences and quasi-polynomials, against sequences that are made from known formulas."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    SR,
    ZZ,
    Infinity,
    Partitions,
    PowerSeriesRing,
    binomial,
    factorial,
    latex,
    prod,
    sage_eval,
)
from sage.matrix.berlekamp_massey import berlekamp_massey

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    LazyCharacterRing,
    LimitError,
    kronecker_coefficient,
    quasi_polynomial,
)
from sage_sparse_chebyshev.hankel._recurrences import as_fmpq, shortest_recurrence

t, M = QQ["t"].gen(), QQ["m"].gen()
numbers = st.fractions(-9, 9, max_denominator=4).map(QQ)


def expanded(fraction, order):
    return PowerSeriesRing(QQ, "t", default_prec=order)(fraction).padded_list(order)


def counted(function):
    calls = []
    return calls, lambda m: calls.append(m) or function(m)


@given(st.lists(numbers, max_size=6), st.lists(numbers, max_size=6), st.integers(0, 120))
def test_the_shortest_recurrence_is_sage_s(above, below, bits):
    fraction = QQ["t"](above) / QQ["t"]([1, *below])(t * QQ((2**bits + 1, 3)))
    values = expanded(fraction, 20)
    found = shortest_recurrence(list(map(as_fmpq, values)))
    top, bottom = (QQ["t"]([QQ(str(c)) for c in f]) for f in found[:2])
    assert top / bottom == fraction and top.gcd(bottom) == 1 and bottom[0] == 1
    if top.degree() < bottom.degree() and fraction:
        assert bottom.list()[::-1] == berlekamp_massey(values).list()
    assert found.confirmations == 20 - 2 * max(top.degree() + 1, bottom.degree())
    assert shortest_recurrence(list(map(as_fmpq, values)), found.confirmations + 1) is None


def test_a_recurrence_of_a_degree_in_the_thousands():
    below = prod(1 - t**d for d in range(1, 71))
    values = list(map(as_fmpq, expanded(1 / below, 5000)))
    found = shortest_recurrence(values, 10)
    assert list(found.denominator) == list(map(int, below)) and found.confirmations == 30
    assert shortest_recurrence([*values[:-1], values[-1] + 1], 10) is None


def test_a_stretched_littlewood_richardson_coefficient():
    V = LazyCharacterRing("A2")
    calls, function = counted(lambda m: (V[m, m] ** 2).multiplicity((m, m)))
    Q = quasi_polynomial(function)
    assert (Q.polynomials(), Q.period(), Q.start(), Q.degree()) == ([M + 1], 1, 0, 1)
    assert Q.generating_function() == 1 / (1 - t) ** 2
    assert calls == [*range(Q.checked_order()), *Q.distant_checks()] and len(calls) == 10
    assert repr(Q).startswith("m + 1  # a guess") and "guess" in latex(Q)


def test_a_stretched_kronecker_coefficient():
    Q = quasi_polynomial(lambda m: kronecker_coefficient(*[[2 * m, m]] * 3))
    assert repr(Q).startswith("m/2 + 3/4 + (-1)^m/4  #")
    assert latex(Q).startswith(r"\frac{m}{2} + \frac{3}{4} + \frac{(-1)^{m}}{4}")


@given(
    st.lists(st.lists(numbers, max_size=3), min_size=1, max_size=4),
    st.lists(numbers, max_size=3),
    st.booleans(),
)
def test_random_formulas(rows, first, has_bounds):
    polynomials = [QQ["m"](row) + M**3 for row in rows]

    def formula(m):
        return polynomials[m % len(rows)](ZZ(m))

    def sequence(m):
        return first[m] if m < len(first) else formula(m)

    bounds = {"degree": 3, "period": len(rows)} if has_bounds else {}
    Q = quasi_polynomial(sequence, **bounds)
    start = max((m + 1 for m in range(len(first)) if sequence(m) != formula(m)), default=0)
    assert Q.start() == start and Q.degree() == 3
    assert Q.polynomials() * (len(rows) // Q.period()) == polynomials
    assert [Q(m) for m in (0, 1, 2, 10**30 + 1)] == [sequence(m) for m in (0, 1, 2, 10**30 + 1)]
    assert Q(-5) == formula(-5)
    assert all(sage_eval(repr(Q), {"m": ZZ(m)}) == formula(m) for m in range(8))
    values = [sequence(m) for m in range(70)]
    assert expanded(Q.generating_function(), 70) == values
    copies = [quasi_polynomial(values), quasi_polynomial(1 * Q.generating_function())]
    assert all(x == Q and hash(x) == hash(Q) for x in copies)
    assert repr(pickle.loads(pickle.dumps(Q))) == repr(Q)


def test_generating_functions_give_exact_formulas():
    Q = quasi_polynomial(1 / prod(1 - t**d for d in range(1, 9)))
    assert Q.period() == 840 and Q.checked_order() is Infinity and "guess" not in repr(Q)
    assert [Q(m) for m in (0, 7, 40)] == [len(Partitions(m, max_part=8).list()) for m in (0, 7, 40)]
    x, z = SR.var("x"), CharacterSeriesRing(None).gen()
    for source in (1 / (1 - x) ** 2, 1 / (1 - z) ** 2, (1 / (1 - z) ** 2).rational_form()):
        assert repr(quasi_polynomial(source)) == "m + 1"
    assert quasi_polynomial(1 / (1 - t)) != quasi_polynomial(t / (1 - t))


def test_a_guess_stays_one():
    S = CharacterSeriesRing(None)
    for source in (S(list(range(30))), S(list(range(30))).degree(30), np.arange(30)):
        assert repr(quasi_polynomial(source)) == "m  # a guess, checked for m <= 29"


def test_a_period_that_is_too_long_to_list():
    primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]
    Q = quasi_polynomial(sum(1 / (1 - t**p) for p in primes))
    assert Q.period() == prod(primes) and Q(2 * 29 * 31**20) == 2
    with pytest.raises(LimitError, match="polynomials"):
        Q.polynomials()


@pytest.mark.parametrize(
    "sequence",
    [
        lambda m: max(m - 40, 0),
        lambda m: min(m, 20),
        lambda m: m // 12,
        lambda m: int(m % 17 == 0),
        lambda m: m + (m == 60),
        lambda m: sum(binomial(m, k) for k in range(11)),
        lambda m: Fraction(int(m == 0), 2),
    ],
)
def test_a_misleading_beginning(sequence):
    Q = quasi_polynomial(sequence)
    assert all(Q(m) == QQ(sequence(m)) for m in range(300))


def test_the_calls_can_be_bounded():
    for keywords, expected in [
        ({"distant": []}, list(range(17))),
        ({"checks": 2, "distant": [500]}, [*range(13), 500]),
        ({"degree": 10, "period": 1, "checks": 0}, list(range(11))),
        ({}, [*range(17), 34]),
    ]:
        calls, function = counted(lambda m: m**10 + 1)
        assert quasi_polynomial(function, **keywords).polynomials() == [M**10 + 1]
        assert calls == expected
    calls, function = counted(factorial)
    with pytest.raises(ValueError, match="max_calls"):
        quasi_polynomial(function, max_calls=25)
    assert calls == list(range(25))
    assert quasi_polynomial(lambda m: 0, degree=2, period=2).polynomials() == [0]


def test_a_distant_check_beyond_the_limits_is_left_out_unless_it_was_asked_for():
    def function(m):
        if m > 30:
            raise LimitError("too far")
        return m

    assert quasi_polynomial(function).distant_checks() == []
    with pytest.raises(LimitError):
        quasi_polynomial(function, distant=[40])


@pytest.mark.parametrize(
    ("sequence", "keywords", "error", "message"),
    [
        (lambda m: 2**m, {}, ValueError, "roots of unity"),
        (1 / (1 - 2 * t), {}, ValueError, "roots of unity"),
        (lambda m: m.isqrt(), {}, ValueError, "no formula"),
        (lambda m: max(m - 500, 0), {}, ValueError, "vanish"),
        ([0] * 50, {}, ValueError, "vanish"),
        ([0] * 30 + [1] * 8, {}, ValueError, "no formula"),
        ([1] * 30 + [2], {}, ValueError, "no formula"),
        ([1] + [0] * 12, {}, ValueError, "no formula"),
        ([1, 2, 3], {}, ValueError, "give more"),
        ([], {}, ValueError, "give more"),
        (lambda m: float(m), {}, TypeError, "exact rational"),
        ([1.0] * 20, {}, TypeError, "exact rational"),
        (lambda m: m * t + t, {}, TypeError, "exact rational"),
        (M + 1, {}, TypeError, "formula in m or a generating function"),
        (SR.var("m") + 1, {}, TypeError, "formula in m or a generating function"),
        (1 / t, {}, ValueError, "pole at 0"),
        (1 / (1 - QQ["q,t"].gen()), {}, TypeError, "one variable"),
        ("123", {}, TypeError, "a list"),
        (lambda m: m**3, {"degree": 2}, ValueError, "degree 3"),
        (lambda m: m % 3, {"period": 2}, ValueError, "period 3"),
        (lambda m: m % 3, {"period": 2, "degree": 1}, ValueError, "period 3"),
        (lambda m: m, {"checks": 0}, ValueError, "at least 1"),
        (lambda m: m, {"distant": 5}, TypeError, "a list"),
        ([1] * 9, {"distant": [20]}, TypeError, "only on a function"),
        (CharacterSeriesRing("A1").gen(), {}, ValueError, "invariants"),
    ],
)
def test_refusals(sequence, keywords, error, message):
    with pytest.raises(error, match=message):
        quasi_polynomial(sequence, **keywords)
