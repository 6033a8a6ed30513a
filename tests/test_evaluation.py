"""Values at X and on the torus, against the expansion into monomials and against identities."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    CBF,
    CC,
    CDF,
    CIF,
    GF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    I,
    Qp,
    QQbar,
    RealField,
    Zmod,
    cos,
    exp,
    matrix,
    pi,
    sin,
    vector,
)

from sage_sparse_chebyshev import ChebyshevAlgebra, LimitError

K = GF(2**61 - 1)
TYPES = ["A1", "A2", "A3", "A5", "B2", "B3", "C3", "D2", "D4", "D5", "G2", "A1xB2", "F4"]
FIELDS = [QQ, K, GF(2**89 - 1), GF(2), GF(3), GF(5), GF(4), GF(27), GF(101**2), CyclotomicField(5)]


def expanded_value(F, point):
    ring = point[0].parent()
    terms = F.laurent_polynomial().dict().items()
    return sum(ring(c) * math.prod(map(pow, point, exponents)) for exponents, c in terms)


def variables(C, point):
    return [F.on_torus(point) for F in C.T().algebra_generators()]


def random_point(rank, seed=0):
    generator = random.Random(seed)
    return [K(generator.randrange(1, K.order())) for _ in range(rank)]


def onto_wall(C, point):
    """Change one coordinate so that a simple root is 1."""
    if C.cartan_type().type() == "G":
        return [point[0], point[0] ** 2]
    root = next(root for root in C.cartan_type().cartan_matrix().columns() if root[0] == -1)
    return [math.prod(map(pow, point[1:], root[1:])), *point[1:]]


@settings(max_examples=150)
@given(st.sampled_from(TYPES), st.sampled_from(FIELDS), st.sampled_from("TUX"), st.data())
def test_values_agree_with_the_expansion(name, field, letter, data):
    normalizations = ["orbit"] if field.characteristic() in (2, 3, 5) else ["group", "average"]
    C = ChebyshevAlgebra(name, QQ, data.draw(st.sampled_from(normalizations)))
    rank = int(C.rank())
    nodes = st.lists(st.integers(0, rank - 1), max_size=6 if rank < 4 else 2)
    weights = nodes.map(lambda chosen: tuple(map(chosen.count, range(rank))))
    terms = data.draw(st.dictionaries(weights, st.integers(1, 9), min_size=1, max_size=3))
    F = getattr(C, letter)().from_dict(terms)
    # So few values that many points are singular.
    values = [field(1), field(-1), field(7), 1 / field(7), field(49), field.gen(), field(11)]
    point = [data.draw(st.sampled_from(values)) for _ in range(rank)]
    expected = expanded_value(F, point)
    assert F.on_torus(*point) == F(*variables(C, point)) == expected
    assert F.on_torus(*point).parent() is field


LARGE = ["A3", "A12", "B2", "B10", "C7", "D6", "D9", "G2", "F4", "E6", "E7", "E8"]


def large_weight(rank):
    return [*[10**12, 0, 7, 10**9, 0, 0, 3, 1, 0, 0, 10**6][: rank - 1], 5]


@pytest.mark.parametrize("name", LARGE)
def test_product_rules_hold_at_large_weights(name):
    """The products come from folding, which shares no code with evaluation."""
    C = ChebyshevAlgebra(name)
    weight, regular = large_weight(C.rank()), random_point(C.rank())
    for basis in (C.T(), C.U()):
        small = min(basis.algebra_generators(), key=lambda F: len(C.T()(F)) * F.degree())
        if name == "E8":
            # Few neighbours of this weight are dominant, which keeps the product short.
            weight, small = [10**12] + [0] * 7, basis.algebra_generators()[8]
        F = basis[weight]
        product = F * small
        points = [regular] if name in ("E7", "E8") else [regular, onto_wall(C, regular)]
        for point in points:
            assert product.on_torus(point) == F.on_torus(point) * small.on_torus(point)
            if name[0] not in "EF":
                assert F(variables(C, point)) == F.on_torus(point)


@pytest.mark.parametrize("name", LARGE)
def test_the_identity_gives_the_dimension(name):
    C = ChebyshevAlgebra(name)
    weight, space = large_weight(C.rank()), C.root_system().ambient_space()
    highest = sum(c * w for c, w in zip(weight, space.fundamental_weights(), strict=True))
    dimension = space.weyl_dimension(highest)
    F = C.U()[weight]
    assert F.degree() == F.on_torus([1] * C.rank()) == dimension
    assert F.on_torus([K(1)] * C.rank()) == K(dimension)


@pytest.mark.parametrize("name", ["A4", "B3", "C4", "D5", "G2", "F4", "E6", "E7", "E8"])
def test_principal_specialization(name):
    """At q^(2 rho) a character is a product, which has a limit at each root of unity."""
    C = ChebyshevAlgebra(name)
    weight = large_weight(C.rank())
    coroots = [c.to_vector() for c in C.root_system().coroot_lattice().positive_roots()]
    for q in (K(3), K.zeta(11)):
        expected, order = K(1), 0
        for coroot in coroots:
            for k, power in ((coroot * vector(weight) + sum(coroot), 1), (sum(coroot), -1)):
                # A vanishing factor is replaced by its derivative.
                expected *= (q**k - q**-k or k * q**k) ** power
                order += power * (q**k == q**-k)
        point = [q**k for k in sum(coroots)]
        assert C.U()[weight].on_torus(point) == (0 if order else expected)


@pytest.mark.parametrize("seed", range(4))
def test_e8_at_points_with_and_without_a_square_root(seed):
    C, point = ChebyshevAlgebra("E8"), random_point(8, seed)
    F, m = C.T().algebra_generators()[8], 10**12
    assert C.T()[(0,) * 7 + (m,)].on_torus(point) == expanded_value(F, [x**m for x in point])
    # The character of (m - 1) delta is a quotient of two Weyl denominators.
    roots = [r.to_vector() for r in C.root_system().root_lattice().positive_roots()]
    cartan = C.cartan_type().cartan_matrix()
    values = [math.prod(map(pow, point, cartan * root)) for root in roots]
    expected = math.prod(point) ** (m - 1) * math.prod((1 - y**-m) / (1 - 1 / y) for y in values)
    assert C.U()[(m - 1,) * 8].on_torus(point) == expected


def test_exceptional_walls_in_other_rings():
    U = ChebyshevAlgebra("F4").U()
    F, wall = U[40, 1, 2, 3], [3, 9, 5, 7]
    exact = F.on_torus(wall)
    assert (F * U[0, 0, 0, 1]).on_torus(wall) == exact * U[0, 0, 0, 1].on_torus(wall)
    for field in (K, GF(11), GF(101), GF(2), GF(4)):
        assert F.on_torus([field(x) for x in wall]) == field(exact)
    assert abs(F.on_torus([RR(x) for x in wall]) / exact - 1) < 1e-15


@pytest.mark.parametrize("name", ["A2", "B2", "G2"])
@pytest.mark.parametrize("letter", "TU")
def test_points_in_other_rings(name, letter):
    C = ChebyshevAlgebra(name, normalization="orbit")
    F = getattr(C, letter)().from_dict({(3, 2): 2, (0, 4): -1})
    s, t = QQ["s,t"].gens()
    points = [(s, t), (s, s**2), ZZ["u,v"].gens(), C.laurent_polynomial_ring().gens()]
    points += [(QQbar(2).sqrt(), QQbar.zeta(3)), (Qp(7)(2), Qp(7)(3)), GF(2)["u,v"].gens()]
    points += [(Zmod(n)(5), Zmod(n)(11)) for n in (8, 91)]
    for point in points:
        assert F.on_torus(point) == expanded_value(F, point)
        assert F(point) == F.polynomial().change_ring(ZZ)(*point)
    a, b = SR.var("a,b")
    assert F(a, b).is_trivially_equal(F.polynomial()(a, b))
    for point in ((a, b), (a, a**2)):
        assert F.on_torus(point).subs(a=2, b=5) == F.on_torus([x.subs(a=2, b=5) for x in point])


def test_symbolic_roots_of_unity():
    F, zeta = ChebyshevAlgebra("A2").U()[200, 100], exp(2 * pi * I / 3)
    # A central element acts as a scalar.
    assert QQbar(F.on_torus(zeta, exp(4 * pi * I / 3))) == F.degree() * QQbar(zeta) ** 400


@pytest.mark.parametrize("field", [RR, RDF, CC, CDF, RealField(200), RBF, CBF, RIF, CIF], ids=str)
def test_floating_point_loses_no_digits(field):
    F = ChebyshevAlgebra("B2").U()[60, 41]
    for evaluate, point in [(F, (1.5, 0.25)), (F.on_torus, (3, 9)), (F.on_torus, (1 + 2**-30, 1))]:
        exact = evaluate([QQ(Fraction(x)) for x in point])
        value = evaluate([field(x) for x in point])
        assert value.parent() is field
        assert abs(value - field(exact)) < abs(field(exact)) * QQ(2) ** (4 - field.precision())


def test_large_degrees_in_floating_point():
    C, n = ChebyshevAlgebra("A1", normalization="average"), 10**12
    angle = RealField(200)(0.375).arccos()
    assert abs(C.T()[n](0.375) - cos(n * angle)) < 1e-15
    assert abs(C.U()[n](0.375) - sin((n + 1) * angle) / sin(angle)) < 1e-15
    assert C.T()[3](0.0) == 0
    assert C.T()[5](RBF(1) / 3).contains_exact(C.T()[5](QQ(1) / 3))
    assert C.T()[2](RIF(0, 1)).endpoints()[0] <= -1


def test_coefficients_and_points_in_different_rings():
    q, zeta = QQ["q"].gen(), CyclotomicField(7).gen()
    F = ChebyshevAlgebra("A2").U()[3, 7] / 3
    with_q, with_zeta = (c * F.parent().change_ring(c.parent())(F) for c in (q, zeta))
    assert with_q(2, 3) == q * F(2, 3)
    assert with_q(K(2), 3) == K["q"].gen() * K(F(2, 3))
    assert abs(with_q(2.0, 3)[1] - F(2, 3)) < 1e-14
    assert abs(with_zeta(2.0, 3) - CC(zeta) * F(2, 3)) < 1e-14
    assert F.parent().change_ring(K)(F)(2, QQ(1) / 5) == K(F(2, QQ(1) / 5))


def test_one_element_at_points_of_changing_fields():
    F = ChebyshevAlgebra("B2").T().from_dict({(i, 9 - i): QQ(1) / (i + 1) for i in range(10)})
    for field in (K, K, GF(101), QQ, K, GF(101**2), GF(2**89 - 1)):
        assert F(field(2), field(3)) == field(F.polynomial()(2, 3))
        assert F.on_torus(field(2), 3) == expanded_value(F, (field(2), field(3)))


def test_spellings_of_a_point():
    F = ChebyshevAlgebra("A2").T()[2, 1]
    spellings = [(2, 3), [Fraction(2), np.int64(3)], vector([2, 3]), np.array([2, 3])]
    assert {F(point) for point in spellings} == {F(2, 3)} == {-4}
    assert F.parent().zero()(K(1), K(2)) == 0


def test_bad_points():
    T, _, X = ChebyshevAlgebra("A2").realizations()
    F = T[2, 1]
    F.on_torus(K(1), K(2))
    for work, error, words in [
        (lambda: F(K(1)), TypeError, "2 coordinates"),
        (lambda: F("a", 1), TypeError, "Sage rings"),
        (lambda: F(matrix(2, 2, 1), 1), TypeError, "commutative"),
        (lambda: F(math.nan, 1), ValueError, "finite"),
        (lambda: F.on_torus(K(0), K(1)), ZeroDivisionError, "not on the torus"),
        (lambda: F(GF(2)(0), 0), ZeroDivisionError, "modulo 2"),
        (lambda: (F / 101)(GF(101)(1), 1), ZeroDivisionError, "modulo 101"),
        (lambda: T[10**12, 0](20, 3), LimitError, "modulo a prime"),
        (lambda: T[10**12, 0].on_torus(SR(2).sqrt(), 1), LimitError, "modulo a prime"),
        (lambda: T[10**9, 0](*QQ["s,t"].gens()), LimitError, "modulo a prime"),
        (lambda: (X[10**18, 0] + X[0, 10**19])(2, 1), LimitError, "modulo a prime"),
    ]:
        with pytest.raises(error, match=words):
            work()


@pytest.mark.parametrize("prime", [7, 13, 2**61 - 1, 2**89 - 1])
@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("A4", (3, 1, 4, 1)),
        ("A6", (0, 5, 0, 0, 2, 0)),
        ("B5", (2, 0, 1, 0, 3)),
        ("C6", (0, 0, 0, 0, 0, 9)),
        ("D6", (1, 2, 0, 3, 1, 4)),
        ("D12", (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13)),
    ],
)
def test_orbit_sums_at_x_in_high_rank(name, weight, prime):
    """Resultants at X against permanents on the torus."""
    C, generator = ChebyshevAlgebra(name, QQ, "orbit"), random.Random(prime)
    point = [GF(prime)(generator.randrange(1, prime)) for _ in weight]
    assert C.T()[weight](*variables(C, point)) == C.T()[weight].on_torus(point)


@pytest.mark.parametrize("name", ["A1", "A4", "B3", "C4", "D4", "G2", "A1xB2"])
def test_fundamental_values_modulo_a_prime(name):
    C = ChebyshevAlgebra(name)
    point = random_point(C.rank())
    for basis in (C.T(), C.U()):
        F = sum(k * G for k, G in enumerate(basis.algebra_generators(), 2))
        assert F.on_torus(point) == expanded_value(F, point)


@pytest.mark.parametrize("letter", "TU")
@pytest.mark.parametrize("name", ["A1", "A3", "B2", "C3", "D4", "G2"])
def test_long_rational_values_at_x(name, letter):
    C = ChebyshevAlgebra(name)
    point = (QQ(2) / 3, QQ(-5), QQ(7) / 4, QQ(11))[: C.rank()]
    F = getattr(C, letter)()[(150, 0, 3, 70)[: C.rank()]]
    assert F([X.on_torus(point) for X in C.X().algebra_generators()]) == F.on_torus(point)
