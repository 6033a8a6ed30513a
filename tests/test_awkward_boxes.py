"""Boxes that defeat a naive method, and must still give the right answer."""

from fractions import Fraction

import numpy as np
import pytest
from boxes import PARENTS, Counted, basis_of, element_box, laurent_box, signed_orbit, torus_box
from sage.all import QQ, SR, ZZ, QQbar, prod, sqrt

from sage_sparse_chebyshev import FirstKindInterpolation, LaurentInterpolation

algorithms = pytest.mark.parametrize("algorithm", ["modular", "exact", "hubert-singer"])
kinds = pytest.mark.parametrize("kind", "TU")

SUPPORTS = {
    "zero sum": ("A2", {(1, 2): 1, (3, 1): 2, (2, 2): -3}),
    "antisymmetric": ("A2", {(3, 1): 1, (1, 3): -1}),
    "symmetric": ("A2", {(3, 1): 1, (1, 3): 1, (0, 2): 5, (2, 0): 5}),
    "line": ("B2", {(k, k): k + 1 for k in range(5)}),
    "wall": ("G2", {(0, k): (-1) ** k for k in range(4)}),
    "grid": ("A1xA1", {(a, b): (-1) ** (a + b) for a in (1, 2) for b in (0, 1, 3)}),
    "triality": ("D4", {(1, 0, 0, 0): 1, (0, 0, 1, 0): 1, (0, 0, 0, 1): -2}),
    "spinors": ("D4", {(1, 0, 2, 0): 1, (1, 0, 0, 2): -1}),
    "500 digits": ("A2", {(1, 1): 10**500 + 7, (0, 2): QQ(3**1000) / (10**499 + 1), (4, 0): 1}),
}


@algorithms
@kinds
@pytest.mark.parametrize("name", SUPPORTS)
def test_awkward_supports(name, kind, algorithm):
    cartan_type, terms = SUPPORTS[name]
    I = PARENTS[kind](cartan_type)
    box = element_box(basis_of(I, kind).from_dict(terms))
    bound = len(terms) if algorithm == "hubert-singer" else None
    assert I(box, terms=bound, algorithm=algorithm).to_dict() == terms


@algorithms
@pytest.mark.parametrize("name", SUPPORTS)
def test_awkward_exponents(name, algorithm):
    terms = {tuple(x - 1 for x in w): c for w, c in SUPPORTS[name][1].items()}
    I = LaurentInterpolation(len(next(iter(terms))))
    assert I(laurent_box(terms), terms=len(terms), algorithm=algorithm).to_dict() == terms


@pytest.mark.parametrize(
    ("cartan_type", "algorithm"),
    [
        ("A2", "hubert-singer"),
        *((t, a) for t in ("A1", "A2", "G2", "B3") for a in ("modular", "exact")),
    ],
)
def test_the_discriminant_vanishes_on_every_wall(cartan_type, algorithm):
    I = FirstKindInterpolation(cartan_type, normalization="orbit")
    skew = signed_orbit(cartan_type, (1,) * I.rank())
    square = {}
    for left, a in skew:
        for right, b in skew:
            weight = tuple(x + y for x, y in zip(left, right, strict=True))
            square[weight] = square.get(weight, 0) + a * b
    expected = {w: c for w, c in square.items() if c and min(w) >= 0}
    denominator = laurent_box(dict(skew))
    s = I(
        lambda *x: denominator(*x) ** 2,
        coordinates="torus",
        algorithm=algorithm,
        terms=len(expected),
    )
    assert s.to_dict() == expected


def test_only_long_coefficients_cost_further_calls():
    short = {(k, k * k % 17): k + 1 for k in range(30)}
    I = LaurentInterpolation(2)
    plain = I(laurent_box(short)).evaluation_count()
    s = I(laurent_box({**short, (0, 1): 10**500}))
    assert s.to_dict()[0, 1] == 10**500 and s.evaluation_count() < plain + 100


@pytest.mark.parametrize("I", [LaurentInterpolation(2), FirstKindInterpolation("A2")], ids=str)
@pytest.mark.parametrize("algorithm", ["auto", "modular"])
def test_coefficients_made_of_the_primes_in_use(I, algorithm):
    spy = Counted(lambda x, y: x + 10**30 * y)
    I(spy, seed=7, algorithm=algorithm)
    p, *others = spy.primes()
    for c in QQ(p), 1 / QQ(p), QQ(p + 1), QQ(others[0]), QQ(p) / others[0], 1 / QQ(prod(others)):
        terms = {(1, 0): QQ(1), (0, 1): c}
        assert I(laurent_box(terms), seed=7, algorithm=algorithm).to_dict() == terms


@pytest.mark.parametrize("algorithm", ["modular", "exact"])
def test_an_exponent_that_wraps_around_the_first_prime(algorithm):
    spy, I = Counted(lambda x: x), LaurentInterpolation(1)
    I(spy, seed=3)
    p = int(spy.primes()[0])
    terms = {(p,): 1, (1,): -1} if algorithm == "modular" else {(1,): QQ(1) / p}
    assert I(laurent_box(terms), seed=3, algorithm=algorithm).to_dict() == terms


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize("cartan_type", ["A1", "A2", "B2"])
def test_weyls_quotient_in_the_first_kind(cartan_type, algorithm):
    I = FirstKindInterpolation(cartan_type)
    weight = (2,) * I.rank()
    s = I(torus_box(cartan_type, "U", {weight: 1}), coordinates="torus", algorithm=algorithm)
    assert s.expansion() == I.algebra().U()[weight]


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize("unlucky", [0, 3, 8, -1])
@pytest.mark.parametrize("I", [LaurentInterpolation(2), FirstKindInterpolation("A2")], ids=str)
def test_one_unlucky_point(I, unlucky, algorithm):
    spy = Counted(lambda x, y: x * y + x)
    expected = I(spy, seed=2, algorithm=algorithm)
    pole = tuple(map(str, spy.calls[unlucky]))
    s = I(lambda x, y: (x * y + x) / ZZ((str(x), str(y)) != pole), seed=2, algorithm=algorithm)
    assert s == expected


def test_a_removable_pole_at_one():
    s = LaurentInterpolation(1)(
        lambda x: (x**3 - 1) / (x - 1), algorithm="exact", terms=3, proof=True
    )
    assert s.to_dict() == {(0,): 1, (1,): 1, (2,): 1}


@pytest.mark.parametrize("algorithm", ["auto", "exact", "hubert-singer"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda v: Fraction(int(QQ(v).numerator()), int(QQ(v).denominator())),
        SR,
        lambda v: (sqrt(2) + 1) * (sqrt(2) - 1) * SR(v),
        lambda v: QQbar(QQ(v)),
        lambda v: QQ["t"](QQ(v)),
    ],
    ids=["Fraction", "SR", "unexpanded", "QQbar", "constant polynomial"],
)
def test_values_of_other_exact_types(wrap, algorithm):
    s = FirstKindInterpolation("A2")(lambda X, Y: wrap(X / 2 - Y), terms=2, algorithm=algorithm)
    assert s.to_dict() == {(1, 0): QQ(1) / 2, (0, 1): -1}


@algorithms
def test_python_and_numpy_integers(algorithm):
    I = LaurentInterpolation(2)
    assert I(lambda x, y: int(x) ** 2 - int(y), terms=2, algorithm=algorithm).to_dict() == {
        (2, 0): 1,
        (0, 1): -1,
    }
    assert I(lambda x, y: np.int64(4), terms=2, algorithm=algorithm).to_dict() == {(0, 0): 4}
