import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Partitions, SymmetricFunctions, matrix, prod, var

from sage_sparse_chebyshev import InterpolationError, schur_expansion

Sym = SymmetricFunctions(QQ)
s, m = Sym.s(), Sym.m()
SHAPES = [p for size in range(6) for p in Partitions(size)]


def truncated(function, n):
    return function.parent().sum_of_terms((p, c) for p, c in function if len(p) <= n)


@given(
    st.dictionaries(st.sampled_from(SHAPES), st.integers(-9, 9).filter(bool), max_size=4),
    st.integers(1, 4),
    st.sampled_from(["auto", "exact"]),
)
def test_against_sages_expansion(terms, n, algorithm):
    function = s.sum_of_terms((p, QQ(c) / 2) for p, c in terms.items())
    polynomial = QQ[",".join(f"x{i}" for i in range(n))](
        function.expand(n, [f"x{i}" for i in range(n)])
    )
    assert schur_expansion(polynomial, n, algorithm=algorithm) == truncated(function, n)
    found = schur_expansion(polynomial, n, basis="monomial", algorithm=algorithm)
    assert found.parent() is m and found == truncated(m(function), n)


def test_ten_variables():
    found = schur_expansion(lambda *x: sum(x) ** 2 * sum(v**3 for v in x) + prod(x), 10)
    assert found.parent() is s and found == s(Sym.p()[3, 1, 1]) + s[[1] * 10]


def test_parts_near_a_million_from_the_bialternant():
    n, shape = 4, [10**6 + 5, 10**6, 17, 2]

    def alternant(x, parts):
        return matrix([[v ** (part + n - 1 - i) for v in x] for i, part in enumerate(parts)]).det()

    found = schur_expansion(lambda *x: 3 * alternant(x, shape) / alternant(x, [0] * n), n)
    assert dict(found) == {Partitions()(shape): 3}


def test_a_power_sum_is_the_alternating_sum_of_hooks():
    k = 10**6
    found = schur_expansion(lambda *x: sum(v**k for v in x), 10)
    assert {tuple(p): c for p, c in found} == {(k - i, *[1] * i): (-1) ** i for i in range(10)}


def test_the_square_of_the_vandermonde_determinant():
    R = ZZ["a,b,c,d"]
    x = R.gens()
    square = prod((x[i] - x[j]) ** 2 for i in range(4) for j in range(i))
    expected = truncated(s(Sym.from_polynomial(square.change_ring(QQ))), 4)
    found = schur_expansion(square, 4, terms=16, proof=True)
    assert found.base_ring() is ZZ and dict(found) == dict(expected)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_removable_pole_where_a_variable_is_one(algorithm):
    found = schur_expansion(lambda *x: sum((1 - v**3) / (1 - v) for v in x), 7, algorithm=algorithm)
    assert found == 7 + s[1] + s(Sym.p()[2])


def test_a_symbolic_expression():
    x, y = var("x y")
    assert schur_expansion((x - y) ** 2 / 2, 2) == s[2] / 2 - 3 * s[1, 1] / 2


def test_refusals():
    with pytest.raises(InterpolationError, match="not symmetric"):
        schur_expansion(lambda x, y, z: x + y, 3)
    with pytest.raises(InterpolationError, match="negative exponents"):
        schur_expansion(lambda x, y: 1 / x + 1 / y, 2)
    with pytest.raises(TypeError, match="no keyword 'coordinates'"):
        schur_expansion(lambda x: x, 1, coordinates="torus")
    with pytest.raises(TypeError, match="expand"):
        schur_expansion(s[2], 2)
