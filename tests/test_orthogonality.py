"""Inner products, weight functions and the discriminant, against numerical integration."""

import itertools

import numpy as np
import pytest
from sage.all import CDF, GF, QQ, SR, fast_callable, numerical_integral, prod

from sage_sparse_chebyshev import ChebyshevAlgebra, LimitError

NORMALIZATIONS = ["group", "orbit", "average"]


def on_angles(laurent, angles, derivative=None):
    """Evaluate at exp(i angles), or differentiate by one angle."""
    total = 0
    for exponents, c in laurent.dict().items():
        factor = 1 if derivative is None else 1j * exponents[derivative]
        total = total + factor * float(c) * np.exp(1j * angles @ np.array(list(exponents)))
    return total


def grid(rank, steps):
    """Return points off the walls, whose mean is exact for exponents below ``steps``."""
    points = np.array(list(itertools.product(range(steps), repeat=rank)))
    return 2 * np.pi * (points + np.sqrt([0.02, 0.13, 0.7][:rank])) / steps


@pytest.mark.parametrize("name", ["A1", "A2", "B2", "G2", "A1xA1", "A3"])
@pytest.mark.parametrize("normalization", NORMALIZATIONS)
def test_inner_products_are_means_over_the_torus(name, normalization):
    C = ChebyshevAlgebra(name, QQ, normalization)
    rank = int(C.rank())
    angles, order = grid(rank, 14 if rank == 3 else 40), int(C.weyl_group().cardinality())
    density = np.abs(on_angles(C.upsilon([1] * rank), angles)) ** 2 / order
    weights = [w[:rank] for w in [(0, 0, 0), (1, 0, 0), (2, 1, 0)]]
    samples = [basis[w] for basis in C.realizations() for w in weights]
    values = [on_angles(F.laurent_polynomial(), angles) for F in samples]
    for (F, f), (G, g) in itertools.combinations_with_replacement(
        zip(samples, values, strict=True), 2
    ):
        for kind, measure in (("first", 1), ("second", density)):
            mean = np.mean(f * g.conj() * measure)
            assert float(F.inner_product(G, kind)) == pytest.approx(mean, abs=1e-7)
    for v, w in itertools.product(weights, repeat=2):
        assert C.U()[v].inner_product(C.U()[w]) == (v == w)
        assert bool(C.T()[v].inner_product(C.T()[w], "first")) == (v == w)


@pytest.mark.parametrize("name", ["A1", "A2", "B2", "G2", "A1xB2", "A3", "C3"])
@pytest.mark.parametrize("normalization", NORMALIZATIONS)
def test_weight_functions_pull_back_to_the_measures_on_the_torus(name, normalization):
    C = ChebyshevAlgebra(name, QQ, normalization)
    rank, order = int(C.rank()), int(C.weyl_group().cardinality())
    angles = np.array([[0.7, 2.9, 1.3], [4.1, 0.4, 2.2]])[:, :rank]
    generators = list(C.T().algebra_generators())
    X = np.array([on_angles(F.laurent_polynomial(), angles) for F in generators])
    rows = []
    for i, F in enumerate(generators):
        row = np.array([on_angles(F.laurent_polynomial(), angles, j) for j in range(rank)])
        rows.append(row.real if generators.index(F.dual()) >= i else row.imag)
    # The torus covers the domain once for each element of the Weyl group.
    volume = np.abs(np.linalg.det(np.array(rows).transpose(2, 0, 1))) * (2 * np.pi) ** rank / order
    density = np.abs(on_angles(C.upsilon([1] * rank), angles)) ** 2 / order
    names = list(map(SR, C.polynomial_ring().gens()))
    for kind, expected in (("first", np.ones(2)), ("second", density)):
        function = fast_callable(C.weight_function(kind), vars=names, domain=CDF)
        values = np.array([complex(function(*point)) for point in X.T.tolist()])
        assert values * volume == pytest.approx(expected, rel=1e-5)


def test_integrals_over_the_interval():
    C = ChebyshevAlgebra("A1", normalization="average")
    for kind, basis in (("first", C.T()), ("second", C.U())):
        for F, G in [(basis[3], basis[3]), (basis[4], basis[2]), (basis[0], basis[0])]:
            integrand = SR((F * G).polynomial()) * C.weight_function(kind)
            integral, _ = numerical_integral(integrand, -1, 1, algorithm="qags")
            assert integral == pytest.approx(float(F.inner_product(G, kind)), abs=1e-6)


@pytest.mark.parametrize("name", ["A1", "A2", "B2", "G2", "A1xA2", "B3"])
def test_discriminant_is_the_square_of_upsilon(name):
    C = ChebyshevAlgebra(name)
    assert C.T()(C.discriminant()).laurent_polynomial() == C.upsilon([1] * C.rank()) ** 2


@pytest.mark.parametrize("name", ["A5", "D4", "F4"])
def test_discriminant_is_a_product_over_the_roots(name):
    field = GF(1000003)
    C = ChebyshevAlgebra(name, field, "average")
    point = [field(k) for k in (2, 7, 13, 29, 41)[: C.rank()]]
    cartan = C.cartan_type().cartan_matrix()
    roots = [cartan * r.to_vector() for r in C.root_system().root_lattice().positive_roots()]
    values = [prod(map(pow, point, root)) for root in roots]
    X = [F.on_torus(point) for F in C.T().algebra_generators()]
    assert C.discriminant()(*X) == prod(y - 2 + 1 / y for y in values) != 0


def test_refusals():
    with pytest.raises(LimitError):
        ChebyshevAlgebra("E8").discriminant()
    with pytest.raises(ValueError, match="kind"):
        ChebyshevAlgebra("A2").weight_function("third")
