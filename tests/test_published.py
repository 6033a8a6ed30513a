"""The published algorithms and the recovery of a weight, called directly."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    QQ,
    ZZ,
    CartanType,
    CyclotomicField,
    QQbar,
    QuadraticField,
    RootSystem,
    WeylCharacterRing,
    polygen,
    prod,
    vector,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    LimitError,
    SecondKindInterpolation,
    hyperbolic_cross,
    limits,
    weight_from_values,
)
from sage_sparse_chebyshev.routes._published import (
    chebyshev_points,
    laurent_points,
    published_base,
    published_chebyshev,
    published_laurent,
)
from sage_sparse_chebyshev.weights._root_datum import general_linear_datum
from sage_sparse_chebyshev.weights._sage_weights import root_datum
from sage_sparse_chebyshev.weights._sample_sets import laurent_sample_weights, sample_weights

kinds = pytest.mark.parametrize("skew", [False, True])


def datum(cartan_type):
    return root_datum(CartanType(cartan_type))


def batch(box):
    return lambda points: [box(*point) for point in points]


def laurent_box(terms):
    return lambda *x: sum(c * prod(map(pow, x, exponents)) for exponents, c in terms.items())


def chebyshev_box(cartan_type, terms, skew):
    algebra = ChebyshevAlgebra(cartan_type, normalization="orbit")
    basis = algebra.U() if skew else algebra.T()
    elements = [(c, basis[weight]) for weight, c in terms.items()]
    return lambda *x: sum(c * element.on_torus(x) for c, element in elements)


def recover(cartan_type, terms, skew, bound, base=None):
    box = chebyshev_box(cartan_type, terms, skew)
    return published_chebyshev(batch(box), datum(cartan_type), skew, bound, base)


@pytest.mark.parametrize(
    ("cartan_type", "sizes"),
    [("A2", [68, 257, 556]), ("B2", [73, 286, 628]), ("A3", [269, 1599, 4424])],
)
def test_sizes_of_the_sample_sets(cartan_type, sizes):
    assert [len(sample_weights(datum(cartan_type), r, False)) for r in (6, 13, 20)] == sizes


@kinds
@pytest.mark.parametrize(("cartan_type", "terms"), [("A2", 4), ("G2", 4), ("A1xA1", 3), ("B3", 2)])
def test_sample_sets_are_the_supports_of_the_triple_products(cartan_type, terms, skew):
    algebra = ChebyshevAlgebra(cartan_type)
    cross, steps = hyperbolic_cross(algebra.rank(), terms), hyperbolic_cross(algebra.rank(), 2)
    theta = {w: algebra.T()[w].laurent_polynomial() for w in cross}
    expected = set()
    for alpha, beta, gamma in itertools.product(cross, cross, steps):
        first = algebra.upsilon(tuple(k + 1 for k in alpha)) if skew else theta[alpha]
        product = first * theta[beta] * theta[gamma]
        expected |= {tuple(e) for e in product.exponents() if min(e) >= 0}
    assert sorted(sample_weights(datum(cartan_type), terms, skew)) == sorted(expected)


@given(st.integers(1, 3), st.integers(1, 6))
def test_laurent_samples_are_a_sum_of_crosses(rank, terms):
    cross = hyperbolic_cross(rank, terms)
    triples = itertools.product(cross, cross, hyperbolic_cross(rank, 2))
    expected = {tuple(map(sum, zip(*triple, strict=True))) for triple in triples}
    assert sorted(laurent_sample_weights(rank, terms)) == sorted(expected)


@given(st.data())
def test_random_laurent_polynomials(data):
    rank = data.draw(st.integers(1, 3))
    exponents = st.tuples(*[st.integers(-4, 4)] * rank)
    terms = data.draw(st.dictionaries(exponents, st.sampled_from([-1, 1, QQ(2) / 3]), max_size=5))
    bound, base = len(terms) + data.draw(st.integers(0, 2)), data.draw(st.sampled_from([None, 6]))
    assert published_laurent(batch(laurent_box(terms)), rank, bound, base) == terms


@given(st.data())
def test_random_chebyshev_sums(data):
    cartan_type = data.draw(st.sampled_from(["A1", "A2", "B2", "C2", "G2", "A1xA1", "A3"]))
    weights = st.tuples(*[st.integers(0, 4)] * datum(cartan_type).rank)
    terms = data.draw(st.dictionaries(weights, st.sampled_from([-1, 1, QQ(2) / 3]), max_size=3))
    bound = len(terms) + data.draw(st.integers(0, 1))
    assert recover(cartan_type, terms, data.draw(st.booleans()), bound) == terms


@settings(max_examples=12)
@given(st.data())
def test_all_algorithms_agree(data):
    cartan_type = data.draw(st.sampled_from(["A1", "A2", "B2", "G2"]))
    algebra = ChebyshevAlgebra(cartan_type, normalization="average")
    weights = st.tuples(*[st.integers(0, 5)] * algebra.rank())
    terms = data.draw(st.dictionaries(weights, st.sampled_from([-1, 1, QQ(2) / 3]), max_size=3))
    for parent, box in [
        (LaurentInterpolation(algebra.rank()), laurent_box(terms)),
        (FirstKindInterpolation(cartan_type, QQ, "average"), algebra.T().from_dict(terms)),
        (SecondKindInterpolation(cartan_type, QQ, "average"), algebra.U().from_dict(terms)),
    ]:
        for algorithm in ("hubert-singer", "exact", "auto"):
            assert parent(box, terms=3, algorithm=algorithm).to_dict() == terms
        table = {point: box(*point) for point in parent.sample_points(3)}
        assert parent(table, terms=3, algorithm="hubert-singer").to_dict() == terms


@kinds
@pytest.mark.parametrize(
    "cartan_type",
    ["B3", "C3", "D4", "A1xB2", "D2", "B1", "F4", CartanType("B2").relabel({1: 2, 2: 1})],
    ids=str,
)
def test_other_types(cartan_type, skew):
    rank = datum(cartan_type).rank
    terms = {(0,) * (rank - 1) + (1,): 4, (2,) + (0,) * (rank - 1): -4}
    assert recover(cartan_type, terms, skew, 2) == terms


@kinds
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {(0, 0): 7},
        {(3, 1): 1, (1, 3): -1},
        {(0, 0): 6, (1, 0): -1, (0, 1): -1},
        {(k, k): (-1) ** k for k in range(4)},
        {(0, k): k - 5 for k in range(4)},
        {(a, b): (-1) ** (a + b) for a in (0, 2) for b in (1, 2)},
        # These have one first coordinate, or nearly: the pairing with omega_1 is constant.
        {(0, 6): 1, (1, 4): 1, (2, 2): 1, (3, 0): 1},
        {(2, 1): 10**500 + 1, (0, 3): QQ(1) / (2**61 - 1)},
        {(300, 7): 1, (0, 1): -1},
    ],
    ids=lambda terms: str(list(terms)),
)
def test_awkward_sums(terms, skew):
    assert recover("A2", terms, skew, 4) == terms


def test_the_discriminant():
    algebra = ChebyshevAlgebra("A2", normalization="orbit")
    discriminant = algebra.upsilon((1, 1)) ** 2
    terms = {tuple(e): c for e, c in discriminant.dict().items() if min(e) >= 0}
    assert published_chebyshev(batch(discriminant), datum("A2"), False, 5, None) == terms


def test_a_tensor_product_against_sage():
    ring = WeylCharacterRing("B2", style="coroots")
    coroots = RootSystem("B2").ambient_space().simple_coroots()
    expected = {tuple(w.scalar(c) for c in coroots): m for w, m in ring(1, 1) * ring(0, 1)}
    U = ChebyshevAlgebra("B2").U()
    box = batch(lambda *x: U[1, 1].on_torus(x) * U[0, 1].on_torus(x))
    assert published_chebyshev(box, datum("B2"), True, 5, 1000) == expected


def test_a_central_torus():
    box = batch(lambda x, z: (x**3 + x**-3) / z**2 + 5 * z)
    found = published_chebyshev(box, general_linear_datum(2), False, 2, None)
    assert found == {(3, -2): 1, (0, 1): 5}


def parameters():
    q, t = QQ["q,t"].fraction_field().gens()
    tower = QuadraticField(2).extension(polygen(QQ) ** 2 - 3, "b")
    return [
        QuadraticField(-7).gen(),
        CyclotomicField(9).gen(),
        tower.gen() + tower.base_field().gen(),
        QQbar(2).sqrt(),
        QQ["q"].gen(),
        1 / (1 - QQ["q"].gen()),
        (1 - q) / (1 - q * t),
        polygen(QuadraticField(5)) * QuadraticField(5).gen(),
    ]


@pytest.mark.parametrize("z", parameters(), ids=str)
def test_coefficients_in_a_larger_field(z):
    terms = {(2, 0): z, (1, 1): 1 - z * z, (0, 3): 5}
    assert published_laurent(batch(laurent_box(terms)), 2, 3, None) == terms
    assert recover("B2", terms, False, 3) == recover("A2", terms, True, 4) == terms


def test_a_term_that_cancels_in_the_first_combination_is_found():
    z = QuadraticField(2).gen()
    terms = {(4,): 2 - z, (1,): z}
    assert published_laurent(batch(laurent_box(terms)), 1, 2, None) == terms
    with pytest.raises(InterpolationError, match="more than terms=1 terms"):
        published_laurent(batch(laurent_box(terms)), 1, 1, None)


@kinds
def test_the_box_is_asked_once_for_the_listed_points(skew):
    asked = []

    def evaluate(points):
        asked.append(points)
        return [QQ(1)] * len(points)

    published_chebyshev(evaluate, datum("G2"), skew, 3, 500)
    published_laurent(evaluate, 2, 3, 5)
    assert asked == [chebyshev_points(datum("G2"), skew, 3, 500), laurent_points(2, 3, 5)]
    form = ChebyshevAlgebra("G2").form()
    exponents = [
        form.denominator() * form * vector(w) for w in sample_weights(datum("G2"), 3, skew)
    ]
    assert asked[0] == [(500**a, 500**b) for a, b in exponents]


@pytest.mark.parametrize(
    "box",
    [
        lambda x, y: 1 + x + y,
        lambda x, y: 1 + x + x**2,
        lambda x, y: 1 / (x + y),
        lambda x, y: x.valuation(2) + y.valuation(2),
        lambda x, y: QQ(3) ** y.valuation(2),
        lambda x, y: (-1) ** x.valuation(2),
        lambda x, y: QQ(x * y == 1),
        lambda x, y: QQ(y > 2**2),
    ],
)
def test_boxes_that_are_no_short_laurent_polynomials(box):
    with pytest.raises(InterpolationError, match=r"^the box has more than terms=2 terms, or "):
        published_laurent(batch(box), 2, 2, None)


@kinds
@pytest.mark.parametrize(
    "box",
    [
        chebyshev_box("A2", {(1, 0): 1, (0, 2): 1, (3, 3): 1}, False),
        lambda x, y: x,
        lambda x, y: 1 / (x + y),
    ],
)
def test_boxes_that_are_no_short_chebyshev_sums(box, skew):
    with pytest.raises(InterpolationError, match=r"^the box has more than terms=2 terms, or "):
        published_chebyshev(batch(box), datum("A2"), skew, 2, None)


def test_the_base():
    assert [published_base(datum(t), None) for t in ("A1", "A2", "G2")] == [10, 82, 325]
    with pytest.raises(ValueError, match="at least 82"):
        published_base(datum("A2"), 81)
    with pytest.raises(ValueError, match="at least 2"):
        published_base(None, 1)
    with pytest.raises(TypeError, match="integer"):
        published_base(datum("A2"), 100.0)


def test_too_much_is_refused_before_the_box_is_called():
    def evaluate(points):
        pytest.fail("the box was called")

    with pytest.raises(LimitError, match=r"limits\.memory"):
        published_laurent(evaluate, 3, 10**12, None)
    with pytest.raises(LimitError, match=r"limits\.memory"):
        published_chebyshev(evaluate, datum("A2"), False, 2000, None)
    with pytest.raises(LimitError, match=r"limits\.work"):
        published_chebyshev(evaluate, datum("E8"), True, 10, None)
    with limits(exact_bits=1000), pytest.raises(LimitError, match=r"limits\.exact_bits"):
        published_chebyshev(evaluate, datum("A2"), False, 6, None)


def test_long_values_are_refused_before_the_linear_algebra():
    with limits(exact_bits=1000), pytest.raises(LimitError, match="the values of the box"):
        published_laurent(batch(lambda x: x**1000), 1, 2, None)


@given(st.data())
def test_weight_from_values(data):
    cartan_type = data.draw(st.sampled_from(["A1", "A2", "B2", "G2", "C3", "D4", "A1xA2"]))
    normalization = data.draw(st.sampled_from(["group", "orbit", "average"]))
    kind = data.draw(st.sampled_from(["first", "second"]))
    algebra = ChebyshevAlgebra(cartan_type, normalization=normalization)
    weight = data.draw(st.tuples(*[st.integers(0, 30)] * algebra.rank()))
    F = (algebra.T() if kind == "first" else algebra.U())[weight]
    base = data.draw(st.sampled_from([None, 10**6]))
    found = weight_from_values(cartan_type, F.on_torus, base, kind, normalization=normalization)
    assert found == weight


@pytest.mark.parametrize("kind", ["first", "second"])
def test_weight_from_values_in_an_exceptional_type(kind):
    algebra = ChebyshevAlgebra("F4")
    F = (algebra.T() if kind == "first" else algebra.U())[2, 0, 1, 3]
    assert weight_from_values("F4", F.on_torus, kind=kind) == (2, 0, 1, 3)


def test_weight_from_values_is_exact_where_floating_point_is_not():
    # The logarithm exceeds an integer by less than 10^-200000.
    value = QQ(10) ** 100001 + QQ(10) ** -100001
    assert weight_from_values("A1", [value]) == (100001,)


@pytest.mark.parametrize(
    ("values", "options", "error", "message"),
    [
        ([6, 7], {}, ValueError, "not those of one"),
        ([0, -3], {"kind": "second"}, ValueError, "not those of one"),
        ([1, 1], {}, ValueError, "not those of one"),
        ([6], {}, ValueError, "2 values are needed"),
        ([6.0, 6], {}, TypeError, "exact rational"),
        ([6, 6], {"base": 81}, ValueError, "at least 82"),
        ([6, 6], {"kind": "third"}, ValueError, "kind must be"),
        ([6, 6], {"weights": [(1, 1), (2, 2)]}, ValueError, "linearly independent"),
        ([6, 6], {"weights": [(1, 1), (2, -1)]}, ValueError, "not dominant"),
        ([1, 1], {"weights": [(1, 1), (2, 0)], "kind": "second"}, ValueError, "not strongly"),
    ],
)
def test_errors_of_weight_from_values(values, options, error, message):
    with pytest.raises(error, match=message):
        weight_from_values("A2", values, **options)


def relative_field():
    return QuadraticField(2, "a").extension(polygen(QQ) ** 2 - 3, "b")


@pytest.mark.parametrize(
    "ring",
    [
        lambda: ZZ["q"]["r"],
        lambda: QQ["q"]["r"].fraction_field(),
        lambda: relative_field()["q,r"],
    ],
)
def test_the_published_algorithm_over_towers(ring):
    ring = ring()
    c = ring("r") + 2 * ring("q")
    c = 1 / c if ring.is_field() else c
    I = SecondKindInterpolation("A1", ring)
    assert I(lambda X: c * X + 3, terms=2, algorithm="hubert-singer").to_dict() == {
        (1,): c,
        (0,): 3,
    }
