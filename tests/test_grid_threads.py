"""The grid in small parts on several threads."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, LaurentPolynomialRing
from test_kernel import needs_kernel, numpy_only

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    FirstKindInterpolation,
    LaurentInterpolation,
    LazyCharacterRing,
    limits,
)
from sage_sparse_chebyshev.arithmetic import _words
from sage_sparse_chebyshev.arithmetic._primes import prime_below
from sage_sparse_chebyshev.boxes import _box
from sage_sparse_chebyshev.routes.grid import _grids, _lower_sets
from sage_sparse_chebyshev.routes.grid._lower_sets import LowerSet


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(_lower_sets, "_PART", 7)
    monkeypatch.setattr(_grids, "LONGEST_ARRAY", 20)
    monkeypatch.setattr(_grids, "_BLOCKS_EACH", 2)
    monkeypatch.setattr(_words, "_PIECE", 2)
    monkeypatch.setattr(_words, "_PIECES_FOR_THREADS", 0)
    monkeypatch.setattr(limits, "threads", 3)


@given(bounds=st.lists(st.integers(0, 9), min_size=1, max_size=4), capped=st.booleans())
def test_lower_sets_by_definition(small_parts, bounds, capped):
    caps, steps = ([3, 2, 4, 1][: len(bounds)], [1, 2, 1, 3][: len(bounds)]) if capped else ((), ())

    def is_member(x):
        sums = itertools.accumulate(map(math.prod, zip(x, steps or [1] * len(x), strict=True)))
        fits = all(map(int.__le__, x, caps)) if capped else list(x) == sorted(x, reverse=True)
        return fits and all(map(int.__le__, sums, bounds))

    members = list(filter(is_member, itertools.product(range(10), repeat=len(bounds))))
    lower = LowerSet(bounds, caps, steps)
    assert list(map(tuple, lower.members.T.tolist())) == members
    found = {
        (members[a], members[b])
        for part in lower.parts
        for _, upper, below in lower.edges(part)
        for a, b in zip(upper, below, strict=True)
    }
    lowered = ((x, (*x[:k], x[k] - 1, *x[k + 1 :])) for x in members for k in range(len(x)))
    assert found == {(x, y) for x, y in lowered if y in members}


@needs_kernel
@given(bounds=st.lists(st.integers(0, 12), min_size=1, max_size=5), skew=st.booleans())
def test_the_kernel_lists_the_same_edges(small_parts, bounds, skew):
    lower = LowerSet(bounds)
    expected = [
        (int(lower.members[k, a]) + skew * (len(bounds) - 1 - k), a, b)
        for part in lower.parts
        for k, upper, below in lower.edges(part)
        for a, b in zip(upper, below, strict=True)
    ]
    levels = enumerate(lower.edges_by_level(skew, lower.caps[0] + len(bounds)))
    found = [(level, *edge) for level, pair in levels for edge in zip(*pair, strict=True)]
    assert found == sorted(expected)


@pytest.mark.parametrize("name", ["A1", "A3", "B3", "C3", "D4", "G2", "GL(3)", "A2xA1"])
def test_products_on_the_grid(small_parts, name):
    V = LazyCharacterRing(name)
    e = (V[[1] * V.rank()] + V[[3] + [0] * (V.rank() - 1)]) ** 2
    expected = e.decompose("klimyk")
    assert e.decompose(route="grid") == expected
    with numpy_only():
        assert e.decompose(route="grid") == expected
    first_kind = FirstKindInterpolation(name)(e, route="grid")
    assert first_kind.to_dict() == ChebyshevAlgebra(name).T()(expected).to_dict()


def test_a_block_that_is_too_long_for_one_call_is_cut(small_parts, monkeypatch):
    monkeypatch.setattr(_box, "LONGEST_ARRAY", 3)
    V = LazyCharacterRing("B3")
    e = V[2, 1, 1] * V[1, 1, 2]
    assert e.decompose(route="grid") == e.decompose("klimyk")


def test_a_laurent_polynomial_on_the_grid(small_parts):
    def box(x, y, z):
        return (1 + x + 2 / y + z**2) ** 6

    expected = box(*LaurentPolynomialRing(QQ, 3, "x").gens()).dict()
    found = LaurentInterpolation(3)(box, route="grid", vectorized=True).to_dict()
    assert found == {tuple(key): c for key, c in expected.items()}


@pytest.mark.parametrize("bits", [20, 50, 51, 62, 63])
@pytest.mark.parametrize("width", [1, 2])
def test_steps_at_the_ends_of_the_residues(small_parts, bits, width):
    prime = prime_below(1 << bits)
    ends = [0, 1, 2, prime // 2, prime // 2 + 1, prime - 2, prime - 1]
    pairs = list(itertools.product(ends, repeat=2))
    targets = np.arange(0, 2 * len(pairs), 2, dtype=np.int32)
    for factor in ends:
        values = np.array(pairs).reshape(-1, 1).repeat(width, axis=1)
        _words.add_multiples(values, [(targets, targets + 1, factor)], prime)
        assert values[targets].tolist() == [[(a + factor * b) % prime] * width for a, b in pairs]
