"""What the planner answers, what it refuses and how, and what it tells of its choices."""

import logging
import math
import re
import time
from contextlib import closing
from functools import reduce

import pytest
from sage.all import QQ, ZZ, Partitions, PolynomialRing, matrix

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    InterpolationError,
    LaurentInterpolation,
    LazyCharacterRing,
    LimitError,
    SecondKindInterpolation,
    limits,
)
from sage_sparse_chebyshev._costs import priced, prices
from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
from sage_sparse_chebyshev.boxes._box import Sampler
from sage_sparse_chebyshev.calls._progress import WorkProgress
from sage_sparse_chebyshev.expressions._values import outline
from sage_sparse_chebyshev.strategies._interpolation import Grid
from sage_sparse_chebyshev.weights import _dimensions

A1, A2 = LazyCharacterRing("A1"), LazyCharacterRing("A2")


def q_system(m):
    """Return a difference in A2 that equals the irreducible character of (0, m)."""
    return A2[m, 0] ** 2 - A2[m + 1, 0] * A2[m - 1, 0]


def test_a_small_factor_times_a_huge_one():
    m = 10**9
    expected = {(m + 1, m): 1, (m - 1, m + 1): 1, (m, m - 1): 1}
    assert (A2[m, m] * A2[1, 0]).decompose().to_dict() == expected


def test_a_short_part_of_a_long_answer():
    m = 10**6
    found = (q_system(m) * A2[20, 20]).decompose(max_terms=10)
    assert found == (A2[0, m] * A2[20, 20]).decompose("klimyk") and len(found) == 21**2


@pytest.mark.parametrize("keyword", ["terms", "checkpoint"])
def test_keywords_about_the_whole_answer(tmp_path, keyword):
    m, keywords = 10**6, {keyword: {"terms": 2, "checkpoint": tmp_path / "values"}[keyword]}
    found = (q_system(m) * A2[0, 1]).decompose(**keywords)
    assert found.to_dict() == {(0, m + 1): 1, (1, m - 1): 1}


def test_a_dense_product_and_a_thin_difference():
    B7, A4 = LazyCharacterRing("B7"), LazyCharacterRing("A4")
    assert (B7[(1,) * 7] ** 2).decompose().degree() == 4**49
    found = (A4[0, 60, 0, 0] ** 2 - A4[0, 61, 0, 0] * A4[0, 59, 0, 0]).decompose(seed=1)
    assert found == (A4[60, 0, 0, 0] * A4[0, 0, 60, 0]).decompose("klimyk")


def test_a_deep_nest_is_not_weighed_at_every_level(monkeypatch):
    weighed, real = [], Grid.weigh
    monkeypatch.setattr(Grid, "weigh", lambda grid: weighed.append(1) or real(grid))
    nest = reduce(lambda x, _: (x + 1).dual(), range(1500), A1[1])
    assert nest.decompose().to_dict() == {(0,): 1500, (1,): 1}
    assert len(weighed) < 30


def test_the_log_has_every_estimate_and_owes_nothing_to_the_clock(caplog, monkeypatch):
    def log():
        caplog.clear()
        with caplog.at_level(logging.DEBUG, "sage_sparse_chebyshev"):
            q_system(5000).decompose(seed=1)
        return caplog.messages

    first, real = log(), time.perf_counter
    assert all(re.search(rf"{name} [0-9]", first[0]) for name in ("klimyk", "search", "grid"))
    assert "trying" in first[0] and any(line.startswith("answered by") for line in first)
    for clock in ("perf_counter", "monotonic", "process_time"):
        monkeypatch.setattr(time, clock, lambda: 1000 * real())
    assert log() == first


def test_the_leaves_of_a_series_are_planned_like_any_character():
    m, t = 10**6, CharacterSeriesRing("A2").gen()
    assert (t * q_system(m)).decompose(2)[1].to_dict() == {(0, m): 1}
    t, m = CharacterSeriesRing("A1").gen(), 10**9
    assert (t * A1[m]).plethystic_exponential().decompose(2)[1].to_dict() == {(m,): 1}
    assert (t * A1[m] ** 2).invariants().degree(2).list() == [0, 1]


def test_singlets_of_squares_of_huge_characters():
    assert (A1[10**9] ** 2).invariant_degree() == 1 == (A2[10**6, 10**6] ** 2).invariant_degree()
    assert (A2[10**6, 10**6] ** 2).multiplicity((1, 1)) == 2
    assert (A2[10**6, 5] ** 2).invariant_degree() == 0


def test_a_nest_whose_size_does_not_grow():
    x = reduce(lambda x, _: x.exterior_square(), range(35), A2[1, 0])
    assert (x.degree(), x.on_torus(1, 1), x.decompose().to_dict()) == (3, 3, {(0, 1): 1})
    with pytest.raises(LimitError, match=r"limits\.memory"):
        reduce(lambda x, _: x * x, range(100), A2[1, 0]).degree()


def test_two_matrices_of_a_large_size():
    S = CharacterSeriesRing("U(20)")
    f = (2 * S.gen() * S.character_ring().adjoint_representation()).plethystic_exponential()
    # Below the size of the matrices, the traces of the necklaces have no relations.
    counts = [sum(2 ** len(shape) for shape in Partitions(n)) for n in range(7)]
    assert f.invariants().degree(7).list() == counts


@pytest.mark.parametrize("name", ["A2", "A3", "B2", "G2", "D4", "E6"])
def test_the_characters_of_one_dimension_against_a_full_list(name):
    datum, by_dimension = LazyCharacterRing(name)._datum, {}
    for weight in _dimensions.weights_up_to(datum, 3000):
        by_dimension.setdefault(datum.dimension(weight), set()).add(weight)
    for dimension in {*by_dimension, *range(1, 60)}:
        found = _dimensions._weights_of_dimension(datum, dimension)
        assert sorted(found) == sorted(by_dimension.get(dimension, ()))


def test_the_name_of_a_huge_character():
    (name,) = A2[10**4, 10**4].by_dimension().to_dict()
    assert name.rstrip("'") == str(10001**3) and A2.from_dimension(name) == A2[10**4, 10**4]


HOPELESS = {
    "a power": lambda: (A1[1] ** 10**6).decompose(),
    "a product": lambda: (A2[10**6, 10**6] ** 2).decompose(),
    "a symmetric power": lambda: (
        LazyCharacterRing("B4")[1, 0, 0, 1].symmetric_power(150).decompose("klimyk")
    ),
    "a determinant": lambda: matrix(40, 40, lambda i, j: A2[i, j]).det().decompose("klimyk"),
    "a series": lambda: (
        (CharacterSeriesRing("A1").gen() * A1[4]).plethystic_exponential().decompose(10**5)
    ),
    "a coefficient": lambda: (1 / (1 - CharacterSeriesRing("A1").gen() * A1[1]))[10**12],
}


@pytest.mark.parametrize("name", HOPELESS)
def test_a_foreseen_job_is_refused_with_its_estimate_before_the_work(name, spending):
    with pytest.raises(
        LimitError, match=r"about \d.* raise .*limits\.(work|memory) to \d"
    ) as error:
        HOPELESS[name]()
    assert not re.search("box|max_terms", str(error.value))
    assert sum(spending) < 2 * 10**9


@pytest.mark.parametrize(
    ("name", "weight", "degree"),
    [("A10", [11] + [0] * 9, 11), ("E8", [1] * 8, 2), ("B4", [1, 0, 0, 1], 150)],
)
def test_the_search_in_a_hopeless_representation_is_brief(name, weight, degree, monkeypatch):
    costs, real = [0], Sampler.require_budget
    monkeypatch.setattr(Sampler, "require_budget", lambda *x: costs.append(x[1]) or real(*x))
    with pytest.raises(LimitError, match=r"about \d.* raise .*limits\.(work|memory) to \d"):
        LazyCharacterRing(name)[weight].symmetric_power(degree).decompose()
    assert max(costs) < 10**9


@pytest.mark.parametrize(
    ("limit", "value", "job"),
    [
        ("work", 1000, lambda: (A2[30, 30] ** 2).decompose()),
        (
            "work",
            1000,
            lambda: (
                (CharacterSeriesRing("A2").gen() * A2[3, 0])
                .plethystic_exponential()
                .invariants()
                .degree(30, "interpolation")
            ),
        ),
        (
            "memory",
            10**6,
            lambda: LaurentInterpolation(4)(lambda *x: (1 + sum(x)) ** 20, route="grid"),
        ),
    ],
)
def test_the_limit_that_a_refusal_names_admits_the_job(limit, value, job):
    expected, refusals = job(), 0
    while True:
        try:
            with limits(**{limit: value}):
                assert job() == expected
            break
        except LimitError as error:
            value, refusals = (
                eval(re.search(rf"{limit} to ([0-9*]+)$", str(error))[1]),
                refusals + 1,
            )
    assert refusals == 1


def test_a_failed_search_speaks_of_what_the_user_gave():
    e = A2[10**6, 10**6] ** 2 - A2[10**6, 0]
    for method in "auto", "interpolation":
        with limits(work=10**6), pytest.raises((LimitError, InterpolationError)) as error:
            e.decompose(method)
        assert not re.search("box|max_terms", str(error.value))
    with pytest.raises(InterpolationError, match=r"^the character has more than max_terms=5 terms"):
        e.decompose("interpolation", max_terms=5)


@pytest.mark.parametrize("method", ["klimyk", "interpolation"])
def test_a_progress_bar_shows_the_work(method, capsys):
    f = (CharacterSeriesRing("A2").gen() * A2[3, 0]).plethystic_exponential().invariants()
    f.degree(20, method, progress=False)
    assert capsys.readouterr().err == ""
    f.degree(20, method, progress=True)
    assert "100%" in capsys.readouterr().err
    (A2[3, 3] ** 3).decompose("klimyk", progress=True)
    assert "klimyk: 100%" in capsys.readouterr().err


def test_a_resumed_run_keeps_the_prices_of_its_checkpoint(tmp_path):
    I, calls = SecondKindInterpolation("B2"), []

    def box(X, Y, most=math.inf):
        calls.append((X, Y))
        if len(calls) > most:
            raise KeyboardInterrupt
        return (X * Y + X + 1) ** 9

    whole = I(box, seed=1)
    changes = {"box_call": 100 * prices.box_call}
    with priced(changes):
        assert I(box, seed=1).evaluation_count() != whole.evaluation_count()
    calls.clear()
    with pytest.raises(KeyboardInterrupt):
        I(lambda X, Y: box(X, Y, 100), seed=1, checkpoint=tmp_path / "values")
    with priced(changes):
        rest = I(box, checkpoint=tmp_path / "values")
    assert rest == whole and rest.evaluation_count() == whole.evaluation_count() - 100 + 1


def discriminant(*a):
    """Take arrays, and return the resultant with the derivative over the leading coefficient."""
    n, zero = len(a) - 1, a[0] * 0
    slopes = [k * c for k, c in enumerate(a)][1:]
    rows = [
        [zero] * k + list(f) + [zero] * (count - 1 - k)
        for f, count in ((a, n - 1), (slopes, n))
        for k in range(count)
    ]
    entries = ResidueArray.stack([x for row in rows for x in row]).reshape(2 * n - 1, 2 * n - 1, -1)
    return (-1) ** (n * (n - 1) // 2) * entries.determinants() / a[-1]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_polynomial_with_thousands_of_terms_and_small_degrees(vectorized):
    def on_scalars(*a):
        return PolynomialRing(a[0].parent(), "x")(list(a)).discriminant()

    found = LaurentInterpolation(9)(
        discriminant if vectorized else on_scalars, vectorized=vectorized
    )
    assert len(found) == 5247 and found.evaluation_count() <= 4 * 5247
    point = [ZZ(k * k - 7) for k in range(9)]
    assert found(*point) == QQ["x"](point).discriminant()


def test_one_multiplicity_of_an_expression_with_a_huge_short_part():
    m = 10**6
    e = (q_system(m) + 1).adams_operator(-1) * A2[1, 0] + A2[1, 1].symmetric_square()
    assert e.multiplicity((m + 1, 0)) == 1 == e.invariant_degree()


@pytest.mark.parametrize("steps", [0, 1, 7 / 3, 10**7 / 7, 1e9 / 11, 2.3e10 / 19, 1e8 * math.pi])
def test_finished_work_shows_as_whole(steps, capsys):
    for share in range(1, 30):
        with closing(WorkProgress(True)) as progress:
            progress.spend(steps / share)
            progress.finish()
        assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "top", "shape"),
    [
        ("A3", (2, 0, 0), [3, 1]),
        ("A3", (1, 0, 0), [4, 2]),
        ("A3", (2, 0, 0), [2] * 9 + [1]),
        ("B3", (1, 0, 1), [2, 2]),
        ("A1xA1xA1", (6, 0, 0), [3, 2]),
        ("A1xA1xA1", (6, 0, 0), [5]),
        ("A2xG2", (0, 0, 2, 0), [2, 1, 1]),
    ],
)
def test_the_outline_of_a_plethysm_is_a_low_guess(name, top, shape):
    e = LazyCharacterRing(name)[top].schur_functor(shape)
    guess, weights = outline(e._node), matrix(list(e.decompose("klimyk").to_dict()))
    assert guess.terms <= weights.nrows()
    assert guess.spread <= matrix([w - weights[0] for w in weights]).rank()
