"""Boxes and arguments that must get an error, never an answer."""

import itertools
import traceback

import numpy as np
import pytest
from boxes import Counted, laurent_box, random_terms, torus_box
from interrupts import interrupt
from sage.all import GF, QQ, RR, SR, WeylCharacterRing, oo, sgn, sin, var

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    LimitError,
    SecondKindInterpolation,
    limits,
)

A2 = FirstKindInterpolation("A2")
parents = pytest.mark.parametrize(
    "I", [LaurentInterpolation(2), A2, SecondKindInterpolation("B2")], ids=["Laurent", "T", "U"]
)
fast = pytest.mark.parametrize("algorithm", ["auto", "exact"])
every = pytest.mark.parametrize("algorithm", ["auto", "modular", "exact", "hubert-singer"])


@every
@pytest.mark.parametrize("parent", [FirstKindInterpolation, SecondKindInterpolation])
@pytest.mark.parametrize(
    "function", [lambda x, y: x, lambda x, y: x + y / x, lambda x, y: x * y + y / x**2 + x / y**2]
)
def test_not_invariant(function, parent, algorithm):
    box = Counted(function)
    with pytest.raises(InterpolationError, match="invariant"):
        parent("A2")(box, coordinates="torus", algorithm=algorithm, terms=3)
    assert algorithm == "hubert-singer" or len(box.calls) <= 12  # 4 to refuse, 8 to advise


@parents
@every
@pytest.mark.parametrize(
    "box",
    [
        lambda x, y: 1 / (x + y + 1),
        lambda x, y: QQ(x).numerator() % 7,
        lambda x, y: x * QQ(y).height().nbits(),
    ],
)
def test_not_a_polynomial(I, box, algorithm):
    with pytest.raises(InterpolationError, match=r"polynomial|more than terms"):
        I(box, algorithm=algorithm, terms=4)


@parents
def test_another_polynomial_modulo_each_prime(I):
    with limits(coefficient_digits=300), pytest.raises(LimitError, match="coefficient_digits"):
        I(lambda x, y: x * (x.parent().order() // 10**9) ** 5)


@parents
@every
def test_different_on_each_call(I, algorithm):
    counter = itertools.count()
    with pytest.raises(InterpolationError, match=r"different on each call|more than terms"):
        I(lambda x, y: x + next(counter), algorithm=algorithm, terms=3)
    assert algorithm == "hubert-singer" or next(counter) <= 2


@parents
@every
def test_more_terms_than_the_bound(I, algorithm):
    with pytest.raises(InterpolationError, match="more than terms=2 terms"):
        I(lambda x, y: (x + y + 1) ** 3, terms=2, algorithm=algorithm)


@fast
def test_one_term_more_than_max_terms(algorithm):
    terms = random_terms(2, 11, 9)
    for I, box in (A2, torus_box("A2", "T", terms)), (LaurentInterpolation(2), laurent_box(terms)):
        with pytest.raises(
            InterpolationError, match=r"more than max_terms=10 terms.*raise max_terms"
        ):
            I(box, coordinates="torus", max_terms=10, algorithm=algorithm)
        assert len(I(box, coordinates="torus", max_terms=11, algorithm=algorithm)) == 11


def test_an_exponent_over_the_degree_bound():
    with pytest.raises(InterpolationError, match="size 11, over degree_bound=10"):
        LaurentInterpolation(2)(lambda x, y: x + y**11, degree_bound=10)


@every
@pytest.mark.parametrize("wrap", [float, RR, np.float64, complex, lambda v: SR(RR(v))])
def test_floating_point_values(wrap, algorithm):
    with pytest.raises(InterpolationError, match=r"floating-point|symbolic expression"):
        A2(
            lambda X, Y: wrap(QQ(X) % 1000 if X in QQ and QQ(X).denominator() == 1 else 3),
            algorithm=algorithm,
            terms=1,
        )


def test_a_python_fraction_of_floats():
    with pytest.raises(InterpolationError, match="floating-point"):
        A2(lambda X, Y: 1 / 3 * X)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("algorithm", ["auto", "modular", "exact"])
def test_numpy_overflow(algorithm):
    with pytest.raises(InterpolationError, match="overflow"):
        LaurentInterpolation(1)(lambda x: np.int64(int(x)) ** 5 + np.int64(1), algorithm=algorithm)


@pytest.mark.parametrize("value", [None, "3", [1], (1, 2), oo])
def test_a_value_that_is_no_number(value):
    with pytest.raises(InterpolationError, match="must return one exact number"):
        A2(lambda X, Y: value)


@pytest.mark.parametrize(
    "box",
    [lambda X: X, lambda X, Y, Z: X, QQ["a,b,c"].gen(), QQ["a"].gen(), var("y"), sum(var("a b c"))],
)
def test_the_wrong_number_of_arguments(box):
    with pytest.raises(TypeError, match="must take 2 arguments"):
        A2(box)


@every
@pytest.mark.parametrize("kind", [KeyError, TypeError, RuntimeError])
@pytest.mark.parametrize("delay", [0, 3])
def test_the_boxs_own_exception_keeps_its_traceback(kind, delay, algorithm):
    counter = itertools.count()

    def failing_box(X, Y):
        if next(counter) >= delay:
            raise kind("mine")
        return X

    with pytest.raises(kind, match="mine") as error:
        A2(failing_box, algorithm=algorithm, terms=2)
    assert traceback.extract_tb(error.tb)[-1].name == "failing_box"


@every
def test_division_by_zero_everywhere(algorithm):
    with pytest.raises(InterpolationError, match=r"divides by zero at \(") as error:
        A2(lambda X, Y: X / (Y - Y), algorithm=algorithm, terms=1)
    assert type(error.value.__cause__) is ZeroDivisionError


def test_poles_before_and_after_the_fall_back_to_rationals():
    @Counted
    def box(x):
        if len(box.calls) == 3 or (x.parent() is QQ and x < 256):
            raise ZeroDivisionError
        return x + 1 if x.parent() in (QQ, box.calls[0][0].parent()) else SR(1)

    with pytest.raises(InterpolationError, match=r"divides by zero.*every other set"):
        LaurentInterpolation(1)(box, seed=0)
    assert box.primes()[2:] == [0]


def test_division_by_zero_on_the_walls_of_a_large_group():
    with pytest.raises(
        InterpolationError, match=r"divides by zero at \(1, 1, 1, 1, 1, 1\).*second kind"
    ):
        FirstKindInterpolation("E6")(lambda *x: (x[0] - 1) / (x[0] - 1), coordinates="torus")


def test_the_published_points_cannot_move():
    with pytest.raises(InterpolationError, match=r"divides by zero at \(1\), one of the fixed"):
        LaurentInterpolation(1)(lambda x: (x * x - 1) / (x - 1), terms=2, algorithm="hubert-singer")


@pytest.mark.parametrize("box", [abs(var("x")), sgn(var("x")), lambda x: abs(QQ(x))])
@pytest.mark.parametrize("algorithm", ["exact", "hubert-singer"])
def test_a_function_that_is_a_polynomial_for_positive_arguments(box, algorithm):
    for I in LaurentInterpolation(1), FirstKindInterpolation("A1"):
        with pytest.raises(InterpolationError, match="polynomial"):
            I(box, algorithm=algorithm, terms=3)


def test_a_proof_that_is_too_long_is_refused_before_its_first_call():
    box = Counted(lambda x, y: x)
    with pytest.raises(LimitError, match="lower terms"):
        LaurentInterpolation(2)(box, terms=10**6, proof=True)
    assert len(box.calls) < 20


def test_an_expression_whose_exact_value_cannot_fit():
    with pytest.raises(LimitError, match=r"limits\.memory"):
        LaurentInterpolation(1)(var("x") ** 10**12, algorithm="exact")


def test_a_transcendental_expression():
    with pytest.raises(InterpolationError, match="no algebraic number"):
        LaurentInterpolation(1)(sin(var("x")))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"terms": -1}, ValueError, "at least 0"),
        ({"terms": 2.5}, TypeError, "integer"),
        ({"algorithm": "fast"}, ValueError, "'modular'"),
        ({"algorithm": "hubert-singer"}, ValueError, "pass terms"),
        ({"proof": True}, ValueError, "pass terms"),
        ({"proof": "yes", "terms": 1}, TypeError, "True or False"),
        ({"coordinates": "x"}, ValueError, "'torus'"),
        ({"degree_bound": 3}, ValueError, "LaurentInterpolation"),
        ({"base": 100}, ValueError, "hubert-singer"),
        ({"seed": "a"}, TypeError, "integer"),
        ({"executor": 4}, TypeError, "Executor"),
        ({"checkpoint": 1}, TypeError, "name of a file"),
        ({"term": 3}, TypeError, "term"),
    ],
)
def test_wrong_keywords_cost_no_call(options, error, message):
    box = Counted(lambda X, Y: X)
    with pytest.raises(error, match=message):
        A2(box, **options)
    assert not box.calls


def test_wrong_parents_and_boxes():
    for cartan_type in ["A", 2, 1], "H3", "Q2":
        with pytest.raises(ValueError, match="finite type"):
            SecondKindInterpolation(cartan_type)
    with pytest.raises(ValueError, match="at least 1"):
        LaurentInterpolation(0)
    with pytest.raises(TypeError, match="a box is a function"):
        A2(5)
    for box in ChebyshevAlgebra("B2").T()[1, 0], WeylCharacterRing("B2")(1, 0):
        with pytest.raises(ValueError, match="belongs to type"):
            A2(box)
    with pytest.raises(ValueError, match="no rational values"):
        LaurentInterpolation(1, GF(1000003))(lambda x: x, terms=1, proof=True)


def test_a_dictionary_that_is_short_or_wrong():
    values = {(X, Y): X for X, Y in A2.sample_points(1)}
    with pytest.raises(ValueError, match="lacks the value at"):
        A2(values, terms=2)
    with pytest.raises(InterpolationError, match="differs from it at another point"):
        A2({**values, (5, 7): 6}, terms=1)
    assert A2({**values, (5, 7): 5}, terms=1).to_dict() == {(1, 0): 1}


def test_each_limit_stops_a_run_and_can_be_raised():
    def box(X, Y):
        return (X + Y) ** 6 * 10**200 + X

    for name, value, options in [
        ("work", 10**4, {}),
        ("exact_bits", 10**4, {"algorithm": "exact"}),
        ("coefficient_digits", 100, {}),
        ("memory", 1000, {}),
    ]:
        with limits(**{name: value}), pytest.raises(LimitError, match=f"limits.{name}"):
            A2(box, **options)
        assert A2(box, **options)(1, 2) == box(1, 2)
    with limits(weight_digits=10), pytest.raises(InterpolationError, match="weight_digits"):
        LaurentInterpolation(1)(lambda x: x**10**25)


def test_exact_values_of_huge_weights_are_refused_before_they_are_computed():
    F = A2.algebra().T()[10**9, 0]
    for options in {"proof": True}, {"algorithm": "exact"}, {"algorithm": "hubert-singer"}:
        with pytest.raises(LimitError):
            A2(F, terms=1, **options)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_an_interrupt_leaves_the_parent_usable(algorithm):
    interrupt(lambda: A2(lambda X, Y: (X + Y) ** -50, algorithm=algorithm), 0.2)
    assert A2(lambda X, Y: X).to_dict() == {(1, 0): 1}
