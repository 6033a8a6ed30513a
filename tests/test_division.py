"""Exact division of characters."""

import pickle

import pytest
from sage.all import GF, QQ, RR, ZZ, Frac, LaurentPolynomialRing, latex, matrix

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    ChebyshevAlgebra,
    LazyCharacterRing,
    SecondKindInterpolation,
)

V = LazyCharacterRing("A2")


@pytest.mark.parametrize("m", [2, 3, 40, 10**6])
def test_a_step_of_the_q_system(m):
    e = (V[m, 0] ** 2 - V[0, m]) / V[m - 1, 0]
    assert e.decompose().to_dict() == {(m + 1, 0): 1} == SecondKindInterpolation("A2")(e).to_dict()
    assert e == V[m + 1, 0] and hash(e) == hash(V[m + 1, 0])
    assert e.degree() == V[m + 1, 0].degree() and e.multiplicity((m + 1, 0)) == 1


@pytest.mark.parametrize("method", ["auto", "klimyk", "interpolation"])
def test_a_nested_q_system(method):
    W = LazyCharacterRing("A1")
    Q = [W.one(), W[1]]
    for _ in range(40):
        Q.append((Q[-1] ** 2 - 1) / Q[-2])
    assert Q[-1].decompose(method).to_dict() == {(41,): 1} and Q[-1].degree() == 42


def test_its_text_and_its_pickle():
    e = (V[2, 0] ** 2 - V[0, 2]) / V[1, 0]
    assert repr(e) == "(V[2, 0]^2 - V[0, 2])/V[1, 0]"
    assert latex(e) == r"\frac{V_{2, 0}^{2} - V_{0, 2}}{V_{1, 0}}"
    assert pickle.loads(pickle.dumps(e)).decompose().to_dict() == {(3, 0): 1}


def test_where_the_divisor_vanishes():
    g = V[1, 0] - V[0, 1]
    e = (g * V[1, 1]) / g
    assert e.degree() == 8 == e.on_torus(1, 1)
    assert [e.on_torus(ring(1), 1) for ring in (GF(101), RR)] == [8, 8]
    principal = e.branch("A1", matrix([[2], [2]]))
    assert principal.decompose().to_dict() == {(2,): 1, (4,): 1}
    assert principal == principal.parent()[2] + principal.parent()[4]
    assert (CharacterSeriesRing("A2").gen() * e).degree(2).list() == [0, 8]


@pytest.mark.parametrize(
    "make",
    [
        lambda: V[1, 1] / V[1, 0],
        lambda: (V[2, 0] * V[1, 0] + V[0, 1]) / V[1, 0],
        lambda: V[10**6, 0] ** 2 / V[10**6 - 1, 0],
        lambda: (U := LazyCharacterRing("U(1)"))[5] / (U[1] + 1),
        lambda: (G := LazyCharacterRing("GL(2)"))[3, 0] / (G[0, 1] + 1),
        lambda: 1 / V[1, 0],
    ],
)
def test_a_remainder_is_refused(make):
    with pytest.raises(ArithmeticError, match=r"not exact|can be inverted"):
        make().decompose()


def test_elements_of_the_second_kind_divide_at_once():
    U = ChebyshevAlgebra("G2").U()
    assert (U[2, 1] * (U[1, 0] - 3)) / (U[1, 0] - 3) == U[2, 1]
    with pytest.raises(ArithmeticError, match="not exact"):
        U[2, 1] / U[1, 0]
    with pytest.raises(ZeroDivisionError):
        V[1, 0] / (V[1, 0] - V[1, 0])


def test_the_quotient_must_lie_over_the_base_ring():
    W = LazyCharacterRing("A1", ZZ)
    assert (2 * W[1]) / 2 == W[1] and ((W[1] ** 2 + W[1].adams_operator(2)) / 2).decompose() == W[2]
    with pytest.raises(ValueError, match="base_ring=QQ"):
        (W[1] ** 2 / 2).decompose()
    for ring in QQ["q"], LaurentPolynomialRing(QQ, "q"), Frac(QQ["q"]):
        W, q = LazyCharacterRing("A1", ring), ring.gen()
        assert ((1 - q * q) * W[1] / W(1 - q)).decompose().to_dict() == {(1,): 1 + q}
        e = W[1] ** 2 / ((q + q * q) * W[1])
        if ring.is_field():
            assert e.decompose().to_dict() == {(1,): 1 / (q + q * q)}
        else:
            with pytest.raises(ArithmeticError):
                e.decompose()
