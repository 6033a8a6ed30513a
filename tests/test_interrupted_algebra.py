"""Ctrl-C in a product, a change of basis or a decomposition leaves everything usable."""

import pytest
from interrupts import interrupt
from sage.all import WeylCharacterRing

from sage_sparse_chebyshev import ChebyshevAlgebra, LazyCharacterRing, limits
from sage_sparse_chebyshev.algebra import _long_polynomials
from sage_sparse_chebyshev.weights._multiplicities import _cached_freudenthal
from sage_sparse_chebyshev.weights._orbits import _small_orbit

#: Each would take many seconds.
LONG_RUNS = {
    "product": lambda C, V: [len(C.U()[0, 80, 0, 0] ** 2) for _ in range(10**6)],
    "into T": lambda C, V: C.T()(C.U()[28, 28, 28, 28] + C.U()[28, 29, 28, 28]),
    "into X": lambda C, V: C.X()(C.T()[20, 20, 20, 20]),
    "out of X": lambda C, V: C.U()(C.X()[20, 20, 20, 20]),
    "klimyk": lambda C, V: V[1, 1, 0, 0].symmetric_power(50).decompose("klimyk"),
    "auto": lambda C, V: [len((V[0, 500, 0, 0] ** 2).decompose()) for _ in range(10**6)],
}


@pytest.mark.parametrize("name", LONG_RUNS)
def test_parents_survive(name):
    C, V, R = ChebyshevAlgebra("A4"), LazyCharacterRing("A4"), WeylCharacterRing("A4")
    # Without the kernel, the default limit would refuse some runs before the interrupt.
    with limits(work=10**13):
        for seconds in (0.003, 0.03, 0.3):
            interrupt(lambda: LONG_RUNS[name](C, V), seconds)
    character = R(2, 1, 0, 0, 0)
    F, expected = C.U()(character), C.U()(character**2)
    assert F * F == C.T()(F) ** 2 == C.X()(F) ** 2 == expected
    for method in ("klimyk", "interpolation"):
        assert (V(F) ** 2).decompose(method) == expected


def test_the_same_character_can_be_decomposed_afterwards():
    """Symmetric powers of the half-spin representation of D5 are free of multiplicities."""
    _cached_freudenthal.cache_clear()
    _small_orbit.cache_clear()
    e = LazyCharacterRing("D5")[0, 0, 0, 0, 1].symmetric_power(140)
    for seconds in (0.001, 0.004, 0.015):
        interrupt(e.decompose, seconds)
    assert e.decompose().to_dict() == {(b, 0, 0, 0, 140 - 2 * b): 1 for b in range(71)}


@pytest.mark.parametrize("name", ["A1", "A2", "B2", "G2", "A3", "B3", "C3", "D4", "F4", "A1xG2"])
def test_polynomials_multiplied_in_pieces(monkeypatch, name):
    monkeypatch.setattr(_long_polynomials, "_PAIRS_AT_ONCE", 3)
    C = ChebyshevAlgebra(name)
    for basis in (C.T(), C.U()):
        F = basis[(1, 0, 1, 1)[-C.rank() :]]
        # The way back multiplies orbits, and no polynomials.
        assert basis(F.polynomial()) == basis(F.polynomial(variables="characters")) == F
        assert (C.X()(F) ** 2).polynomial() == F.polynomial() ** 2
