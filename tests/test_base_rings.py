"""Coefficients other than rational numbers."""

import itertools

import pytest
from boxes import PARENTS, basis_of, laurent_box, random_terms, torus_box
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    Frac,
    NumberField,
    QuadraticField,
    SymmetricFunctions,
    Zmod,
    next_prime,
    prod,
    sqrt,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    SecondKindInterpolation,
    schur_expansion,
)

z = QQ["z"].gen()
q, t = Frac(QQ["q,t"]).gens()
CUBIC = NumberField(2 * z**3 - z - 3 * QQ(1) / 5, "a")
TOWER = NumberField([z**2 - 2, z**2 - 3], "a,b")
COEFFICIENTS = {
    ZZ: [3, -(10**30)],
    CUBIC: [CUBIC.gen() ** 2 / 3 - 10**25, 1 - CUBIC.gen()],
    TOWER: [TOWER.gen(0) * TOWER.gen(1) / 7, TOWER.gen(1) + 1],
    CyclotomicField(12): [CyclotomicField(12).gen() ** 5, -(CyclotomicField(12).gen() ** 5)],
    QQ["q"]: ["q^40/3 - 1", "1 - q"],
    ZZ["q,t"]: ["q*t^2 - 1", "t"],
    QuadraticField(5, "r")["q"]: ["r*q + 1", "q^2/2"],
    Frac(QQ["q"]): ["1/(2*q - 1)", "q/(2*q - 1)^2"],
    q.parent(): [(1 - t) / (3 - 7 * q * t), q / (q - t) / 10**20],
}


@pytest.mark.parametrize("algorithm", ["auto", "exact", "hubert-singer"])
@pytest.mark.parametrize("ring", COEFFICIENTS, ids=lambda ring: str(ring)[:40])
def test_a_function_with_coefficients_in_the_ring(ring, algorithm):
    a, b = map(ring, COEFFICIENTS[ring])
    options = {"algorithm": algorithm, "terms": 3}
    s = LaurentInterpolation(2, ring)(lambda x, y: a * x**3 + b / y + 2 * x * y, **options)
    assert s.to_dict() == {(3, 0): a, (0, -1): b, (1, 1): 2}
    s = FirstKindInterpolation("A2", ring)(lambda X, Y: a * X + b * Y, **options)
    assert s.to_dict() == {(1, 0): a, (0, 1): b}
    assert all(c.parent() is ring for c in s.to_dict().values())


@pytest.mark.parametrize("kind", "TU")
@pytest.mark.parametrize("ring", COEFFICIENTS, ids=lambda ring: str(ring)[:40])
def test_an_element_with_huge_weights(ring, kind):
    I = PARENTS[kind]("B2", ring)
    terms = dict(zip([(10**9, 1), (0, 5)], map(ring, COEFFICIENTS[ring]), strict=True))
    assert I(basis_of(I, kind).from_dict(terms), algorithm="modular").to_dict() == terms


@pytest.mark.parametrize("ring", COEFFICIENTS, ids=lambda ring: str(ring)[:40])
def test_a_function_with_huge_weights(ring):
    a, b = map(ring, COEFFICIENTS[ring])
    F = ChebyshevAlgebra("A2").U()[10**12, 3]
    s = SecondKindInterpolation("A2", ring)(lambda X, Y: a * F(X, Y) + X / 2 * b)
    assert s.to_dict() == {(10**12, 3): a, (1, 0): b}


@pytest.mark.parametrize("seed", range(12))
def test_primes_that_split_in_the_number_field_or_not(seed):
    zeta = CyclotomicField(3).gen()
    s = LaurentInterpolation(1, zeta.parent())(lambda x: zeta * x**10**12 + x, seed=seed)
    assert s.to_dict() == {(10**12,): zeta, (1,): 1}


def test_an_expression_with_huge_exponents():
    x, K = SR.var("x"), QuadraticField(2)
    assert LaurentInterpolation(1, K)(sqrt(2) * x**10**12).to_dict() == {(10**12,): K.gen()}
    s = LaurentInterpolation(1, q.parent())(x**10**12 / (1 - SR.var("q")) + SR.var("t"))
    assert s.to_dict() == {(10**12,): 1 / (1 - q), (0,): t}


@pytest.mark.parametrize("wrap", [lambda f: f, SR, lambda f: f.change_ring(GF(1000003))])
def test_objects_with_exponents_that_wrap_around_the_base_field(wrap):
    x, y = QQ["x,y"].gens()
    I = LaurentInterpolation(2, GF(1000003))
    with pytest.raises(InterpolationError, match="too small"):
        I(wrap(x**1000004 / 3 + y))
    assert I(wrap(x**2 / 3 + y)).to_dict() == {(2, 0): GF(1000003)(1) / 3, (0, 1): 1}


def test_coefficients_modulo_a_prime_are_not_lifted():
    field = GF(1000003)
    for box in -field["x"].gen(), -ChebyshevAlgebra("A1", field).T()[1]:
        with pytest.raises(InterpolationError, match=r"base_ring=GF\(1000003\)"):
            FirstKindInterpolation("A1")(box)


def test_a_proof_with_parameters():
    I = SecondKindInterpolation("A1", q.parent())
    assert I(lambda X: X**2 / (q - t), terms=2, proof=True).to_dict() == {
        (2,): 1 / (q - t),
        (0,): 1 / (q - t),
    }


def test_symbolic_coefficients():
    x = SR.var("x")
    assert LaurentInterpolation(1, QQ["q"])(SR.var("q") * x**2).to_dict() == {(2,): QQ["q"].gen()}
    K = QuadraticField(2)
    assert LaurentInterpolation(1, K)(sqrt(2) * x + 1).to_dict() == {(1,): K.gen(), (0,): 1}


@pytest.mark.parametrize("basis", ["schur", "monomial"])
@pytest.mark.parametrize("shape", [(3, 1, 0), (4, 2, 1, 0)])
def test_hall_littlewood_from_its_symmetrization(shape, basis):
    ring, n = QQ["t"], len(shape)
    t = ring.gen()

    def box(*x):
        return sum(
            prod(v**e for v, e in zip(y, shape, strict=True))
            * prod((y[i] - t * y[j]) / (y[i] - y[j]) for i in range(n) for j in range(i + 1, n))
            for y in itertools.permutations(x)
        )

    functions = SymmetricFunctions(ring.fraction_field())
    full = getattr(functions, basis)()(functions.hall_littlewood().P()[list(shape[:-1])])
    found = schur_expansion(box, n, ring, basis)
    assert dict(found) == {p: c for p, c in full if len(p) <= n}


@pytest.mark.parametrize("kind", "TU")
@pytest.mark.parametrize(
    ("prime", "largest"),
    [(2**61 - 1, 10**12), (next_prime(2**62), 10**6), (2**127 - 1, 10**12), (1000003, 300)],
)
def test_prime_fields(prime, largest, kind):
    field, terms = GF(prime), random_terms(2, 5, largest)
    expected = {w: field(c) for w, c in terms.items()}
    I = PARENTS[kind]("B2", field)
    assert I(torus_box("B2", kind, terms), coordinates="torus").to_dict() == expected
    assert LaurentInterpolation(2, field)(laurent_box(terms)).to_dict() == expected


@pytest.mark.parametrize(
    ("prime", "exponent"), [(101, 3), (65537, 40000), (1000003, 1000003), (1000003, 10**7)]
)
def test_a_field_that_is_too_small_is_refused_with_a_size_that_does(prime, exponent):
    for parent, rank in (LaurentInterpolation, 2), (SecondKindInterpolation, "A2"):
        box = (
            laurent_box({(exponent, 0): 1})
            if rank == 2
            else torus_box(rank, "U", {(exponent, 0): 1})
        )
        with pytest.raises(InterpolationError, match=r"too small.* size above \d+") as error:
            parent(rank, GF(prime))(box, coordinates="torus")
        size = int(str(error.value).split("size above ")[1].split()[0])
        s = parent(rank, GF(next_prime(size)))(box, coordinates="torus")
        assert s.support() == [(exponent, 0)]


def test_a_degree_bound_is_compared_with_the_field_before_any_call():
    with pytest.raises(ValueError, match="too small for degree_bound=100000"):
        LaurentInterpolation(1, GF(65537))(lambda x: 1 / 0, degree_bound=10**5)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize(
    ("ring", "coefficient", "advice"),
    [
        (ZZ, QQ(1) / 2, "base_ring=QQ"),
        (QQ, QQ["q"].gen(), "base_ring=QQ['q']"),
        (QQ["q"], QQ["t"].gen(), "base_ring=QQ['t']"),
        (QQ, 1 / (q + t), "base_ring=Frac(QQ['q,t'])"),
        (QQ["q"], 1 / QQ["q"].gen(), "base_ring=Frac(QQ['q'])"),
        (QQ, CyclotomicField(5).gen(), "Cyclotomic Field of order 5"),
        (QQ, sqrt(2), "a number field"),
        (QQ, SR.var("u"), "QQ['u']"),
    ],
)
def test_values_outside_the_base_ring_name_the_ring_to_pass(ring, coefficient, advice, algorithm):
    with pytest.raises(InterpolationError) as error:
        LaurentInterpolation(1, ring)(lambda x: coefficient * x, algorithm=algorithm)
    assert advice in str(error.value)


@pytest.mark.parametrize("ring", [RR, Zmod(10**12), GF(49), GF(10007)["q"]], ids=str)
def test_rings_that_are_not_supported(ring):
    with pytest.raises(ValueError, match="base_ring must be ZZ, QQ"):
        FirstKindInterpolation("A2", ring)


@pytest.mark.parametrize(
    "keywords",
    [{}, {"algorithm": "exact"}, {"proof": True}],
    ids=str,
)
@pytest.mark.parametrize("R", [QQ["q"]["r"], ZZ["q"]["r"], QQ["q"]["r"].fraction_field()], ids=str)
def test_a_tower_of_polynomial_rings(R, keywords):
    r = R.gen()
    q = R(R.base_ring().gen())
    expected = {(3,): q * r + 1, (0,): r / q if R.is_field() else q}
    I = SecondKindInterpolation("A1", R)
    element = I.algebra().U().from_dict(expected)
    for box in (element, lambda X: expected[3,] * (X**3 - 2 * X) + expected[0,]):
        assert I(box, terms=2, **keywords).to_dict() == expected
    (entry,) = I.each(lambda X: [3 * q * r * X / 3], terms=1, **keywords)
    assert entry.to_dict() == {(1,): q * r}
