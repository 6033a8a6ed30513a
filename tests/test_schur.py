import gc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Partitions, SymmetricFunctions, WeylCharacterRing, matrix, prod, var

from sage_sparse_chebyshev import InterpolationError, character_expansion, schur_expansion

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
    with pytest.raises(ValueError, match="classical groups"):
        character_expansion(lambda x, y: 1, "G2")
    with pytest.raises(TypeError, match="no keyword 'coordinates'"):
        character_expansion(lambda x: x, "GL(1)", coordinates="torus")


@pytest.mark.parametrize("basis", [s, m, Sym.p(), Sym.e(), Sym.h(), Sym.f()], ids=str)
@pytest.mark.parametrize("n", [1, 3])
def test_symmetric_functions_are_boxes(basis, n):
    function = basis[4, 1] / 2 - 3 * basis[2, 2, 1, 1] + basis[3] + 5
    assert schur_expansion(function, n) == truncated(s(function), n)
    assert schur_expansion(function, n, basis="monomial") == truncated(m(function), n)
    assert schur_expansion(basis.zero(), n) == 0


def test_symmetric_functions_that_sage_cannot_convert_or_that_have_parameters():
    k = 10**20
    found = schur_expansion(Sym.p()[k], 3)
    assert {tuple(p): c for p, c in found} == {(k - i, *[1] * i): (-1) ** i for i in range(3)}
    functions = SymmetricFunctions(QQ["t"].fraction_field())
    P = functions.hall_littlewood().P()[2, 1]
    assert schur_expansion(P, 3) == functions.s()(P)


def test_a_long_answer():
    found = schur_expansion(lambda x, y: ((1 + x) * (1 + y)) ** 20, 2)
    assert len(found) == 231 and gc.get_threshold()[0] and gc.isenabled()
    at_ones = sum(c * (p.get_part(0) - p.get_part(1) + 1) for p, c in found)
    assert at_ones == 4**20


def test_the_partitions_are_like_sages_own():
    found = schur_expansion(lambda *x: sum(x) ** 6 + 1, 6)
    assert set(found.support()) == {*Partitions(6), Partitions()([])}
    for p, c in found:
        assert p.parent() is Partitions() and all(part.parent() is ZZ for part in p)
        assert c == p.dimension()


@pytest.mark.parametrize(
    ("group", "basis"), [("Sp(8)", Sym.sp()), ("SO(9)", Sym.o()), ("SO(10)", Sym.o())]
)
def test_symplectic_and_orthogonal_characters_in_the_stable_range(group, basis):
    function = s[2, 1] * s[1] + 2 * s[3]
    found = character_expansion(function, group)
    assert {Partitions()(list(p)): c for p, c in found.items()} == dict(basis(function))


@pytest.mark.parametrize(
    ("group", "name", "first", "second"),
    [
        ("GL(3)", "A2", (2, 0, -1), (0, -1, -2)),
        ("Sp(4)", "C2", (2, 1), (1, 1)),
        ("SO(5)", "B2", (2, 1), (QQ(3) / 2, QQ(1) / 2)),
        ("SO(6)", "D3", (1, 1, -1), (QQ(1) / 2, QQ(1) / 2, QQ(1) / 2)),
    ],
)
def test_characters_against_sages_ring(group, name, first, second):
    ring, x = WeylCharacterRing(name), var("a b c")

    def expression(character):
        weights = character.weight_multiplicities().items()
        return sum(c * prod(map(pow, x, w.to_vector())) for w, c in weights)

    left, right = ring(first), ring(second)
    found = character_expansion(expression(left) * expression(right), group)
    assert found == {tuple(w.to_vector()): c for w, c in left * right}
