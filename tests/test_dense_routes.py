"""Answers that fill a polytope: the routes grid and solve, and how the default finds them."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from boxes import PARENTS, Counted, basis_of, element_box, laurent_box, random_terms, torus_box
from sage.all import (
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    Frac,
    Partitions,
    SymmetricFunctions,
    WeylCharacterRing,
    binomial,
    dumps,
    loads,
    multinomial,
    next_prime,
    prod,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    LazyCharacterRing,
    LimitError,
    SecondKindInterpolation,
    limits,
    schur_expansion,
)
from sage_sparse_chebyshev.routes.grid import _grids

dense = pytest.mark.parametrize("route", ["grid", "solve"])
kinds = pytest.mark.parametrize("kind", "TU")
q, t = Frac(QQ["q,t"]).gens()


def highest_weights(character):
    coroots = character.parent().space().simple_coroots()
    return {tuple(w.scalar(a) for a in coroots): c for w, c in character}


def vandermonde_squared(*x):
    return prod(a - b for k, a in enumerate(x) for b in x[k + 1 :]) ** 2


@dense
@kinds
@pytest.mark.parametrize(
    "group", ["A1", "A3", "B3", "C3", "D4", "D5", "G2", "F4", "E6", "E7", "A1xB2", "G2xA2", "GL(3)"]
)
def test_every_type(group, kind, route):
    I = PARENTS[kind](group)
    n = I.rank()
    terms = random_terms(n, 3, 2 if n < 4 else 1)
    if group[0] in "EF":
        terms = {tuple(int(i == k) for i in range(n)): k + 2 for k in (-1, 0, n - 1)}
    s = I(basis_of(I, kind).from_dict(terms), route=route)
    assert (s.to_dict(), s.route()) == (terms, route)


@dense
@pytest.mark.parametrize("group", ["E8", "U(1)xGL(2)xD4"])
def test_a_square_in_a_large_group(group, route):
    I = SecondKindInterpolation(group)
    U = I.algebra().U()
    F = U[[0] * 7 + [1]] if group == "E8" else U[-2, 1, -1, 0, 0, 0, 1] + U[3, 0, 1, 0, 0, 0, 0]
    assert I(LazyCharacterRing(group)(F) ** 2, route=route) == F * F


@dense
@kinds
@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize("coordinates", ["fundamental", "characters", "torus"])
@pytest.mark.parametrize("cartan_type", ["A2", "G2"])
def test_all_coordinates(cartan_type, coordinates, algorithm, kind, route):
    I, terms = PARENTS[kind](cartan_type), {(1, 0): QQ(1) / 3, (0, 1): 3, (1, 1): -(10**30)}
    box = element_box(basis_of(I, kind).from_dict(terms), coordinates)
    assert I(box, coordinates=coordinates, algorithm=algorithm, route=route).to_dict() == terms


@pytest.mark.parametrize("route", ["grid", "solve", "slices"])
@pytest.mark.parametrize(
    "c",
    [
        ZZ(-7),
        CyclotomicField(5).gen(),
        QQ["q"].gen() ** 3 - 1,
        (1 - t) / (3 - q * t),
        # One of these fields has the cube roots of 1, and the other has not.
        GF(1000003)(5),
        GF(next_prime(1000035))(5),
    ],
    ids=str,
)
def test_every_coefficient_ring(c, route):
    s = SecondKindInterpolation("A2", c.parent())(
        lambda a, b: c * a * b + a, coordinates="characters", route=route
    )
    assert s.to_dict() == {(1, 1): c, (0, 0): c, (1, 0): 1}
    if route != "slices":
        s = LaurentInterpolation(2, c.parent())(lambda x, y: c * x / y + x * x, route=route)
        assert s.to_dict() == {(1, -1): c, (2, 0): 1}


@dense
def test_orbit_sums_of_a_box_that_divides_by_zero_on_the_walls(route):
    I = FirstKindInterpolation("B2")
    s = I(torus_box("B2", "U", {(2, 1): 1}), coordinates="torus", route=route)
    assert s == I.algebra().U()[2, 1]


def test_a_power_of_the_sum_counts_standard_tableaux():
    found = schur_expansion(lambda *x: sum(x) ** 20, 20)
    assert dict(found) == {shape: shape.dimension() for shape in Partitions(20)}


@dense
@pytest.mark.parametrize("basis", ["schur", "monomial"])
def test_symmetric_polynomials_of_several_degrees(basis, route):
    functions = SymmetricFunctions(QQ)
    expected = getattr(functions, basis)()((1 + functions.p()[1]) ** 6)
    found = schur_expansion(lambda *x: (1 + sum(x)) ** 6, 4, basis=basis, route=route)
    assert dict(found) == {shape: c for shape, c in expected if len(shape) <= 4}


@pytest.mark.parametrize(("n", "count", "vectorized"), [(7, 1111, False), (8, 5294, True)])
def test_the_squared_vandermonde(n, count, vectorized):
    # Scharf, Thibon and Wybourne count the terms; the most uniform one has (2n - 1)!!.
    found = schur_expansion(vandermonde_squared, n, vectorized=vectorized)
    assert len(found) == count
    assert abs(found[Partitions()([n - 1] * n)]) == math.prod(range(1, 2 * n, 2))
    assert found[Partitions()(list(range(2 * n - 2, 0, -2)))] == 1


def test_the_dual_cauchy_identity_of_the_symplectic_groups():
    def box(*z):
        u = [x + 1 / x for x in z]
        return prod(a + b for a in u[:5] for b in u[5:])

    def labels(parts):
        parts = [*parts, *[0] * (6 - len(parts))]
        return tuple(parts[k] - parts[k + 1] for k in range(5))

    expected = {}
    for shape in (p for size in range(26) for p in Partitions(size, max_part=5, max_length=5)):
        columns = [*shape.conjugate(), *[0] * (5 - len(shape.conjugate()))]
        expected[labels(shape) + labels([5 - x for x in columns[::-1]])] = 1
    assert SecondKindInterpolation("C5xC5")(box, coordinates="eigenvalues").to_dict() == expected


@pytest.mark.parametrize(
    ("cartan_type", "node", "exponent", "count"),
    [("A2", 1, 80, 1681), ("E7", 7, 12, 836), ("E8", 8, 10, 390)],
)
def test_powers_of_a_fundamental_character(cartan_type, node, exponent, count):
    I = SecondKindInterpolation(cartan_type)
    s = I(lambda *chi: (1 + chi[node - 1]) ** exponent, coordinates="characters")
    dimension = I.algebra().U().algebra_generators()[node].degree()
    assert len(s) == count and s.expansion().degree() == (1 + dimension) ** exponent


def test_a_symmetric_power_in_e8_from_a_plain_function():
    U = ChebyshevAlgebra("E8").U()
    roots = [(tuple(w), int(c)) for w, c in U[[0] * 7 + [1]].laurent_polynomial().dict().items()]

    def box(*x):
        prime, complete = int(x[0].parent().order()), [1] + [0] * 8
        for weight, multiplicity in roots:
            z = math.prod(pow(int(a), e, prime) for a, e in zip(x, weight, strict=True) if e)
            for _, k in product(range(multiplicity), range(1, 9)):
                complete[k] = (complete[k] + z * complete[k - 1]) % prime
        return x[0].parent()(complete[8])

    s = SecondKindInterpolation("E8")(box, coordinates="torus")
    assert len(s) == 69 and s.expansion().degree() == binomial(255, 8)
    assert s == LazyCharacterRing("E8")[[0] * 7 + [1]].symmetric_power(8).decompose("klimyk")


def test_a_dense_laurent_polynomial_takes_about_a_call_a_term():
    s = LaurentInterpolation(5)(lambda *x: (1 + sum(x)) ** 17)
    terms = s.to_dict()
    assert (len(terms), s.route()) == (binomial(22, 5), "grid")
    assert all(c == multinomial(17 - sum(w), *w) for w, c in list(terms.items())[::97])
    assert s.evaluation_count() <= 1.2 * len(terms)


@dense
@pytest.mark.parametrize("shift", [0, -3, 10**12])
@pytest.mark.parametrize("formula", ["(x + y + z)^5", "(1 + 1/x + z^3/y)^4", "(x^2 - y^2)^3", "0"])
def test_laurent_polynomials_of_other_shapes(formula, shift, route):
    polynomial = LaurentInterpolation(3)(lambda *x: 0).expansion().parent().change_ring(QQ)
    names = dict(zip("xyz", polynomial.gens(), strict=True))
    terms = polynomial(eval(formula.replace("^", "**"), names)).dict()
    terms = {(w[0] + shift, w[1], w[2]): c for w, c in terms.items()}
    assert LaurentInterpolation(3)(laurent_box(terms), route=route).to_dict() == terms


@kinds
@pytest.mark.parametrize(
    ("cartan_type", "top"),
    [("A1", (600,)), ("A2", (20, 20)), ("G2", (0, 18)), ("B3", (2, 2, 4)), ("F4", (1, 1, 0, 1))],
)
def test_solve_takes_about_a_call_a_candidate(cartan_type, top, kind):
    I = PARENTS[kind](cartan_type)
    below = I.algebra().T()(I.algebra().U()[top]).to_dict()
    terms = {weight: 1 + k % 7 for k, weight in enumerate(below)}
    s = I(basis_of(I, kind).from_dict(terms), route="solve")
    assert s.to_dict() == terms
    assert s.evaluation_count() <= 1.1 * len(terms) + 100 * I.rank()


@dense
def test_what_does_not_fit_is_refused_with_its_size_before_the_calls(route):
    box = Counted(vandermonde_squared)
    with limits(memory=10**6), pytest.raises(LimitError, match=r"\d+ calls and .* bytes.*memory"):
        schur_expansion(box, 8, route=route)
    assert len(box.calls) < 200
    F = ChebyshevAlgebra("A2").U()[10**9, 5]
    with pytest.raises(LimitError, match=r"over .* calls"):
        SecondKindInterpolation("A2")(F, route=route)


@dense
def test_max_terms_binds_only_if_it_is_given(route):
    I, box = LaurentInterpolation(2), lambda x, y: prod(1 + z**k for z in (x, y) for k in powers)
    powers = (1, 2, 4, 8, 16, 32)
    assert I(box, route=route).to_dict() == dict.fromkeys(product(range(64), repeat=2), 1)
    with pytest.raises(InterpolationError, match="more than max_terms=2000"):
        I(box, route=route, max_terms=2000)


@pytest.mark.parametrize("route", ["auto", "grid", "solve"])
@pytest.mark.parametrize("cartan_type", ["A3", "B3", "D4", "G2"])
def test_lazy_characters_are_certain(cartan_type, route):
    V, R = LazyCharacterRing(cartan_type), WeylCharacterRing(cartan_type, style="coroots")
    first, last = ([int(i == k) for i in range(R.rank())] for k in (0, R.rank() - 1))

    def formulas(a, b):
        yield (a + b).symmetric_power(3) * 10**20
        yield a.exterior_power(3) * b.dual() - b.adams_operator(2)

    lazy, plain = formulas(V[first], V[last]), formulas(R(*first), R(*last))
    for e, f in zip(lazy, plain, strict=True):
        s = SecondKindInterpolation(cartan_type)(e / 3, route=route)
        assert s.is_proved() and s.to_dict() == {
            w: QQ(c) / 3 for w, c in highest_weights(f).items()
        }
        assert FirstKindInterpolation(cartan_type)(e, route=route) == s * 3
        assert e.decompose(route=route) == s * 3


def test_a_multiplicity_that_is_a_multiple_of_the_first_prime_is_not_lost(monkeypatch):
    V, primes = LazyCharacterRing("A1"), [int(next_prime(2**49 + 1000 * k)) for k in range(4)]
    unused = iter(primes)
    monkeypatch.setattr(_grids, "random_prime", lambda *_: next(unused))
    s = SecondKindInterpolation("A1")(V[2] + primes[0] * V[0], route="grid")
    assert s.to_dict() == {(2,): 1, (0,): primes[0]}


def test_the_plethysm_h7_h7():
    found = LazyCharacterRing("A6")[7, 0, 0, 0, 0, 0].symmetric_power(7).decompose()
    assert len(found) == 15293 and found.degree() == binomial(binomial(13, 6) + 6, 7)


def test_a_vectorized_box_gets_few_large_arrays():
    box = Counted(lambda *x: QQ(1) / 3 * (2 + sum(x)) ** 12 / x[0])
    s = LaurentInterpolation(4)(box, vectorized=True)
    x = s.expansion().parent().gens()
    assert s == (2 + sum(x)) ** 12 / x[0] / 3
    assert (
        sum(point[0].shape[0] for point in box.calls) == s.evaluation_count() > 10 * len(box.calls)
    )
    assert loads(dumps(s)).route() == s.route() == "grid"


def test_executors_and_checkpoints_change_no_point(tmp_path):
    def run(**keywords):
        return LaurentInterpolation(3)(lambda *x: (1 + sum(x)) ** 20, seed=3, **keywords)

    plain, path = run(), tmp_path / "values.jsonl"
    with ThreadPoolExecutor(2) as pool:
        other = run(executor=pool, checkpoint=path)
    assert (other, other.evaluation_count()) == (plain, plain.evaluation_count())
    assert plain.route() == "grid" and run(checkpoint=path).evaluation_count() == 1
    assert json.loads(path.read_text().splitlines()[0])["version"] == 3


@kinds
@pytest.mark.parametrize(
    ("cartan_type", "count", "largest"),
    [("A2", 12, 100), ("A2", 50, 30), ("B3", 20, 10), ("B3", 30, 100), ("D4", 20, 10)],
)
def test_scattered_supports_pay_at_most_a_tenth_for_the_choice(cartan_type, count, largest, kind):
    I = PARENTS[kind](cartan_type)
    box = element_box(basis_of(I, kind).from_dict(random_terms(I.rank(), count, largest)))
    chosen, alone = (I(box, route=route, seed=1) for route in ("auto", "hankel"))
    assert chosen == alone and chosen.route() == "hankel"
    assert chosen.evaluation_count() <= 1.1 * alone.evaluation_count()


def test_wrong_routes_cost_no_call():
    box = Counted(lambda x: x)
    for keywords, message in [
        ({"route": "dense"}, "'grid'"),
        ({"route": "slices"}, "'monomials'"),
        ({"route": "grid", "algorithm": "hubert-singer", "terms": 1}, "leave one out"),
        ({"vectorized": True, "algorithm": "exact"}, "leave one out"),
    ]:
        with pytest.raises(ValueError, match=message):
            LaurentInterpolation(1)(box, **keywords)
    assert not box.calls


@pytest.mark.parametrize("route", ["auto", "grid", "solve"])
@pytest.mark.parametrize("group", ["GL(3)", "A2xU(1)"])
def test_a_dense_sum_whose_charge_is_longer_than_the_first_prime(group, route):
    I = SecondKindInterpolation(group)
    U = I.algebra().U()
    F = U[1, 1, 2**128 + 1] * (1 + U[1, 0, 0] + U[0, 1, -1]) ** 2
    assert I(lambda *x: F.on_torus(*x), coordinates="torus", route=route, seed=0) == F
