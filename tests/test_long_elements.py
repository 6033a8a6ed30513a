"""Elements that are kept as arrays, and the dictionaries that the kernel makes of them."""

import ctypes
import gc
import tracemalloc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ
from test_kernel import needs_kernel

from sage_sparse_chebyshev import ChebyshevAlgebra, LazyCharacterRing
from sage_sparse_chebyshev.arithmetic import _compiled


@pytest.mark.parametrize(("ring", "denominator"), [(ZZ, 1), (QQ, 1), (QQ, 6)])
@pytest.mark.parametrize("size", [3, 2**40, 2**62, 2**70])
def test_a_long_dictionary(ring, denominator, size):
    U, count = ChebyshevAlgebra("A1xU(1)xA1", ring).U(), 700
    weights = [(k * 37 % 1000, -k * (size % 1009), 0) for k in range(count)]
    numbers = [size - k % 300 or 1 for k in range(count)]
    arrays = np.array(weights).T, np.array(numbers, dtype=object if size > 2**62 else np.int64)
    found = U._from_numbers(arrays, denominator).to_dict()
    assert found == {w: QQ(c) / denominator for w, c in zip(weights, numbers, strict=True)}
    assert list(found) == sorted(found, key=U._datum.term_order_key)
    assert {c.parent() for c in found.values()} == {ring}


@pytest.mark.parametrize("label", [2**15 - 1, 2**15, 2**15 + 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_labels_around_the_ends_of_short_words(label, sign):
    weights = [(0, sign * label), (label, 0), (1, 1)]
    U = ChebyshevAlgebra("A1xU(1)").U()
    found = U._from_numbers((np.array(weights).T, np.array([1, 2, 3]))).to_dict()
    assert found == dict(zip(weights, [1, 2, 3], strict=True))


def allocators():
    """Return the functions with which Python now gets its arenas and its large blocks."""
    arenas, blocks = (ctypes.c_void_p * 3)(), (ctypes.c_void_p * 5)()
    ctypes.pythonapi.PyObject_GetArenaAllocator(arenas)
    ctypes.pythonapi.PyMem_GetAllocator(0, blocks)
    return [*arenas, *blocks]


def numbered(count, make):
    rows, order = np.arange(count)[:, None], np.arange(count)
    return _compiled.kernel.dictionary_of_terms(rows, np.array([0]), 1, order, order, make)


@needs_kernel
@pytest.mark.parametrize("is_traced", [False, True])
def test_a_long_dictionary_leaves_the_allocators_as_they_were(is_traced):
    count, inner = 200_000, []

    def make(k):
        if k == count // 2:
            inner.append(numbered(10_000, int))
        return -k

    def interrupted(k):
        if k == count // 2:
            raise KeyboardInterrupt

    if is_traced:
        tracemalloc.start()
    try:
        before = allocators()
        assert numbered(count, make) == {(k,): -k for k in range(count)}
        assert inner == [{(k,): k for k in range(10_000)}]
        with pytest.raises(KeyboardInterrupt):
            numbered(count, interrupted)
        assert allocators() == before
    finally:
        tracemalloc.stop()


@given(st.data())
def test_terms_are_in_order_however_far_apart(data):
    U = ChebyshevAlgebra(data.draw(st.sampled_from(["G2", "A1xU(1)xB2", "GL(3)", "U(1)"]))).U()
    datum, sizes = U._datum, st.sampled_from([0, 1, 3, 2**20, 2**31, 2**59, 2**62 - 1])

    def coordinate(i):
        start, span = data.draw(sizes), data.draw(sizes)
        signs = st.sampled_from([1] if i in datum.nodes else [1, -1])
        return st.builds(int.__mul__, signs, st.integers(start, start + span))

    weights = data.draw(st.sets(st.tuples(*map(coordinate, range(datum.rank))), min_size=1))
    found = U._from_numbers((np.array([*weights]).T, np.ones(len(weights), np.int64))).to_dict()
    assert list(found) == sorted(weights, key=datum.term_order_key)


def test_a_cycle_through_a_dictionary_is_collected():
    class Holder:
        pass

    U, holder = ChebyshevAlgebra("A2").U(), Holder()
    holder.terms = (U[5, 5] ** 2).to_dict()
    holder.terms["owner"], seen = holder, weakref.ref(holder)
    del holder
    gc.collect()
    assert seen() is None


@pytest.mark.parametrize("ring", [ZZ, QQ])
def test_long_elements_are_added_as_their_terms_are(ring):
    U = ChebyshevAlgebra("A3", ring).U()
    f, g = U[6, 5, 6] ** 2, U[5, 7, 5] * U[7, 3, 7]
    g = g if ring is ZZ else (LazyCharacterRing("A3")(g) / 6).decompose()
    assert min(len(f), len(g)) > 500
    a, b = f.to_dict(), g.to_dict()
    for found, sign in (f + g, 1), (f - g, -1):
        expected = {w: a.get(w, 0) + sign * b.get(w, 0) for w in a.keys() | b.keys()}
        assert found.to_dict() == {w: c for w, c in expected.items() if c}
    assert not f - f and f - f == 0
