"""Arrays of residues against Sage's finite fields, with the kernel and without it."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import GF, QQ, ZZ, matrix, previous_prime, prod

from sage_sparse_chebyshev import ChebyshevAlgebra
from sage_sparse_chebyshev.arithmetic import _compiled
from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
from sage_sparse_chebyshev.evaluation._batches import basis_on_arrays, denominators_on_arrays
from sage_sparse_chebyshev.weights._root_datum import add, as_weights

PRIMES = [5, 10007, *(int(previous_prime(2**k)) for k in (31, 32, 50, 51, 62, 63, 64, 100))]
pytestmark = pytest.mark.parametrize("prime", PRIMES)


@pytest.fixture(autouse=True, params=["kernel", "NumPy"], scope="module")
def loops(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "NumPy":
            patch.setattr(_compiled, "kernel", None)
        yield


def entries(prime, size):
    entry = st.one_of(st.integers(0, prime - 1), st.sampled_from([0, 1, prime - 1, prime // 2]))
    return st.lists(entry, min_size=size, max_size=size)


@settings(max_examples=8)
@given(data=st.data(), exponent=st.integers(0, 10**9))
def test_arithmetic(prime, data, exponent):
    def formula(x, y):
        return (x * y - 3) ** exponent + (2 - x) * -y + ZZ(10) ** 30 * x + y / 7

    left, right, field = data.draw(entries(prime, 19)), data.draw(entries(prime, 19)), GF(prime)
    x, y = ResidueArray.of(left, prime), ResidueArray.of(right, prime)
    pairs = zip(map(field, left), map(field, right), strict=True)
    assert formula(x, y).data.tolist() == [formula(a, b) for a, b in pairs]
    assert (QQ(2) / 3 * x - Fraction(1, 3)).data.tolist() == [(2 * field(a) - 1) / 3 for a in left]
    assert (int(x.sum().data), int(x.product().data)) == (sum(left) % prime, prod(left) % prime)
    if 0 in right:
        with pytest.raises(ZeroDivisionError):
            x / y
    else:
        assert (x / y * y).data.tolist() == left


@settings(max_examples=8)
@given(data=st.data(), size=st.integers(1, 5))
def test_determinants(prime, data, size):
    flat = ResidueArray.of(data.draw(entries(prime, size * size * 3)), prime)
    array = flat.reshape(size, size, 3)
    expected = [matrix(ZZ, array.data[:, :, k].tolist()).det() % prime for k in range(3)]
    assert array.determinants().data.tolist() == expected


@settings(max_examples=8)
@given(st.lists(st.integers(-40, 40) | st.integers(-(10**30), 10**30), max_size=80))
def test_powers(prime, exponents):
    kind = np.int16 if all(abs(e) <= 40 for e in exponents) else object
    found = ResidueArray.of([2, 3], prime).powers(np.array(exponents, dtype=kind))
    assert found.data.tolist() == [[pow(2, e, prime), pow(3, e, prime)] for e in exponents]


@pytest.mark.parametrize("size", [0, 1, 17, 130])
@pytest.mark.parametrize(
    "exponents",
    [[0], [1, 3, 5, 7], [-9, -2, 0, 4], [5, 5, 2], [2**40, 2**40 + 3], [-(2**62) + 1, 2**62 - 1],
     range(-100, 100), [k**5 for k in range(1500)]],
)  # fmt: skip
def test_powers_of_long_arrays(prime, size, exponents):
    units = [pow(3, 7 * k, prime) for k in range(size)]
    x, sample = ResidueArray.of(units, prime), slice(None, None, 1 + len(exponents) // 20)
    expected = [[pow(u, e, prime) for u in units] for e in exponents[sample]]
    assert x.powers(np.array(exponents)).data[sample].tolist() == expected
    assert (x ** exponents[0]).data.tolist() == expected[0]
    assert x.geometric(4).data.tolist() == [[pow(u, e, prime) for u in units] for e in range(4)]


def test_powers_of_zero(prime):
    x = ResidueArray.of([0, 1] * 20, prime)
    assert x.powers(np.array([0, 2, 9])).data.tolist() == [[1] * 40, [0, 1] * 20, [0, 1] * 20]
    assert (x ** (prime - 1)).data.tolist() == [0, 1] * 20
    with pytest.raises(ZeroDivisionError):
        x.powers(np.array([-1, 0]))


def alternating_sums(datum, weight, points, prime):
    signs = {weight: 1}
    for known in (queue := [weight]):
        for image in (datum.reflect(known, i) for i in datum.nodes):
            if image not in signs:
                signs[image] = -signs[known]
                queue.append(image)
    return [
        sum(s * prod(map(pow, x, w, [prime] * len(x))) for w, s in signs.items()) % prime
        for x in points
    ]


@pytest.mark.parametrize(
    "group", ["A1", "A3", "B3", "C3", "D4", "G2", "GL(3)", "SU(2)xU(1)", "U(1)"]
)
def test_weyls_numerators_and_denominator_against_their_alternating_sums(prime, group):
    datum, random = ChebyshevAlgebra(group)._datum, Random(0)
    points = [[random.randrange(1, prime) for _ in range(datum.rank)] for _ in range(70)]
    array, sample = ResidueArray.of(np.array(points, dtype=object).T, prime), slice(None, None, 23)
    expected = alternating_sums(datum, datum.delta, points[sample], prime)
    assert denominators_on_arrays(datum, array).data[sample].tolist() == expected
    weights = [
        datum.zero,
        *(tuple(random.randrange(n) for _ in datum.zero) for n in (3, 9, 9, 999)),
    ]
    expected = [
        alternating_sums(datum, add(w, datum.delta), points[sample], prime) for w in weights
    ]
    for part in slice(2), slice(2, None), slice(None):
        found = basis_on_arrays(datum, tuple(weights[part]), True).numerators(array)
        assert found.data[:, sample].tolist() == expected[part]


def test_columns_become_tuples_of_python_integers(prime):
    top = min(prime, 2**63 - 1)
    columns = np.array([[top, -top, 0], [1, 2, 3]])
    found = as_weights(columns[:, ::-1])
    assert found == [(0, 3), (-top, 2), (top, 1)]
    assert {type(x) for weight in found for x in weight} == {int}
    assert as_weights(columns[1:].astype(np.int16)) == [(1,), (2,), (3,)]
    assert (as_weights(columns[:, :0]), as_weights(columns[:0])) == ([], [()] * 3)


def test_numpy_takes_an_array_for_one_number(prime):
    x = [ResidueArray.of([k, 1], prime) for k in (2, 3, 4)]
    assert np.prod(x).data.tolist() == [24 % prime, 1]
    assert (np.int64(2) * np.sum(x)).data.tolist() == [18 % prime, 6 % prime]
    for misuse in bool, lambda y: y == 1, lambda y: 0.5 * y, lambda y: QQ["q"].gen() * y:
        with pytest.raises(TypeError, match="vectorized"):
            misuse(x[0])
