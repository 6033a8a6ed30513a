"""The compiled loops against the NumPy path, and both against the definitions."""

import gc
import itertools
import os
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import contextmanager, nullcontext
from math import comb

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from interrupts import interrupt
from sage.all import WeylCharacterRing

from sage_sparse_chebyshev import LimitError, limits
from sage_sparse_chebyshev._costs import Budget
from sage_sparse_chebyshev.algebra._basis_changes import change_integer_basis
from sage_sparse_chebyshev.algebra._multiplication import character_product, orbit_sum_product
from sage_sparse_chebyshev.arithmetic import _compiled
from sage_sparse_chebyshev.arithmetic._threads import in_parallel
from sage_sparse_chebyshev.weights import _characters, _dominant_weights, _kernel_calls
from sage_sparse_chebyshev.weights._characters import branched, in_characters
from sage_sparse_chebyshev.weights._dominant_weights import below_any
from sage_sparse_chebyshev.weights._factors import simple_factors
from sage_sparse_chebyshev.weights._multiplicities import in_orbit_sums
from sage_sparse_chebyshev.weights._orbits import largest_size, orbit_total
from sage_sparse_chebyshev.weights._products import klimyk_products
from sage_sparse_chebyshev.weights._restrictions import (
    restricted,
    shared_roots,
    with_positive_roots,
)
from sage_sparse_chebyshev.weights._root_datum import add, as_weights, standard_datum
from sage_sparse_chebyshev.weights._sage_weights import finite_cartan_type, root_datum
from sage_sparse_chebyshev.weights._terms import Terms, linear_combination
from sage_sparse_chebyshev.weights.subgroups._choice import branching
from sage_sparse_chebyshev.weights.subgroups._embeddings import combination

needs_kernel = pytest.mark.skipif(_compiled.kernel is None, reason="the kernel is off or not built")

SMALL = ["A1", "A2", "B2", "G2", "A3", "C3", "A1xB2", "U(1)", "GL(2)", "GL(3)xA1", "U(1)xA2xGL(2)"]
LARGE = ["A5", "B4", "D5", "F4", "E6", "B3xG2"]
#: On either side of each boundary between words.
COEFFICIENTS = [1, -1, 2, -3, 2**31, 2**62 - 1, -(2**62), -(2**63), 2**64 - 1, 2**127, -(3**200)]


def datum_of(name):
    return root_datum(finite_cartan_type(name))


@contextmanager
def numpy_only():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_compiled, "kernel", None)
        yield


@contextmanager
def many_threads():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "threads", 3)
        patch.setattr(_kernel_calls, "_PARALLEL_PAIRS", 1)
        patch.setattr(_kernel_calls, "_LINKS_AT_ONCE", 10)
        yield


def on_every_path(rule, *arguments):
    """Return the result of the kernel, which must be that of its threads and of NumPy."""
    found = rule(*arguments).to_dict()
    for path in (many_threads, numpy_only):
        with path():
            assert rule(*arguments).to_dict() == found, path.__name__
    return found


@st.composite
def sums(draw, names, count, size):
    """Draw a datum and combinations whose weights have coordinates that add up to ``size``."""
    datum = datum_of(draw(st.sampled_from(names)))
    charges = st.sampled_from(
        [0, 1, -2, 5, 2**28 - 3, -(2**28), 2**62, -(10**30)][: draw(st.sampled_from([4, 8]))]
    )

    def weight():
        steps = Counter(draw(st.lists(st.integers(0, datum.rank - 1), max_size=size)))
        return tuple(steps[i] if i in datum.nodes else draw(charges) for i in range(datum.rank))

    def one_sum():
        terms = {
            weight(): draw(st.sampled_from(COEFFICIENTS)) for _ in range(draw(st.integers(1, 3)))
        }
        return Terms.of(terms, datum.rank)

    return datum, *(one_sum() for _ in range(count))


def signed_orbit(datum, weight):
    signs, queue = {weight: 1}, [weight]
    for w in queue:
        for i in datum.nodes:
            if (image := datum.reflect(w, i)) not in signs:
                signs[image] = -signs[w]
                queue.append(image)
    return signs


def monomials(datum, terms, skew=False):
    """Write orbit sums in monomials, or with ``skew`` the numerators of characters."""
    return {
        image: c * sign if skew else c
        for weight, c in terms.items()
        for image, sign in signed_orbit(datum, add(weight, datum.delta) if skew else weight).items()
    }


def times(f, g):
    product = Counter()
    for (v, a), (w, b) in itertools.product(f.items(), g.items()):
        product[add(v, w)] += a * b
    return {w: c for w, c in product.items() if c}


@given(sums(SMALL, 2, 3))
def test_products_against_laurent_polynomials(case):
    datum, f, g = case
    left = monomials(datum, f.to_dict())
    found = on_every_path(orbit_sum_product, datum, f, g)
    assert monomials(datum, found) == times(left, monomials(datum, g.to_dict()))
    numerator = monomials(datum, g.to_dict(), skew=True)
    found = on_every_path(klimyk_products, datum, [(f, g)])
    assert monomials(datum, found, skew=True) == times(left, numerator)
    for h in (f, f[:1]):
        for k in (g, g[:1]):
            weights = monomials(datum, in_orbit_sums(datum, h).to_dict())
            found = on_every_path(character_product, datum, h, k)
            expected = times(weights, monomials(datum, k.to_dict(), skew=True))
            assert monomials(datum, found, skew=True) == expected


@given(sums(SMALL, 1, 5))
def test_changes_of_basis_against_weyls_formula(case):
    datum, f = case
    denominator = monomials(datum, {datum.zero: 1}, skew=True)
    found = on_every_path(in_orbit_sums, datum, f)
    assert times(monomials(datum, found), denominator) == monomials(datum, f.to_dict(), skew=True)
    found = on_every_path(in_characters, datum, f)
    assert times(monomials(datum, f.to_dict()), denominator) == monomials(datum, found, skew=True)


@given(sums(LARGE, 2, 2))
def test_the_paths_agree_in_larger_groups(case):
    datum, f, g = case
    on_every_path(character_product, datum, f, g)
    on_every_path(orbit_sum_product, datum, f, g)
    orbit_sums = Terms.of(on_every_path(in_orbit_sums, datum, f), datum.rank)
    assert on_every_path(in_characters, datum, orbit_sums) == f.to_dict()


@pytest.mark.parametrize("name", ["A1", "GL(2)", "A1xU(1)", "A1xG2", "A2xA1"])
@pytest.mark.parametrize("charge", [0, -3, 2**70])
def test_characters_that_need_no_recursion(name, charge):
    """A factor has rank one, or its character has one dominant weight."""
    datum = datum_of(name)
    for labels in [(0, 0, 0), (1, 0, 0), (1, 0, 1), (4, 0, 5)]:
        top = tuple(x if datum.delta[i] else charge for i, x in enumerate(labels[: datum.rank]))
        f = Terms.of({top: -(2**65)}, datum.rank)
        assert in_characters(datum, in_orbit_sums(datum, f)).to_dict() == f.to_dict()


@needs_kernel
@given(st.sampled_from(["A1", "G2", "E8", "B9", "A40"]), st.data())
def test_the_bound_on_dimensions_is_close(name, data):
    datum = datum_of(name)
    tops = data.draw(
        st.lists(st.tuples(*[st.integers(0, 2**20)] * datum.rank), min_size=1, max_size=3)
    )
    bits = _kernel_calls._forms(datum, datum).dimension_bits(
        Terms.of(dict.fromkeys(tops, 1), datum.rank).columns
    )
    assert 0 <= bits - max(map(datum.dimension, tops)).bit_length() <= 2


@needs_kernel
@given(sums(["A1", "G2", "GL(3)", "B3", "D4", "F4"], 1, 4))
def test_each_recursion_of_the_kernel(case):
    datum, f = case
    (factor,) = simple_factors(datum)
    if _kernel_calls.Recursion.fits(factor, f.columns):
        with many_threads():
            recursion = _kernel_calls.Recursion(factor, f, below_any(datum, f.columns, 10**6))
            peeled, rest = recursion.peeled(recursion.passes(True))
            found = [recursion.racah(), recursion.freudenthal(), peeled]
            assert not rest
            first, rest = recursion.peeled(1)
            found.append(linear_combination([(1, first), (1, in_characters(datum, rest))]))
        with numpy_only():
            expected = [in_orbit_sums(datum, f)] * 2 + [in_characters(datum, f)] * 2
        assert [g.to_dict() for g in found] == [g.to_dict() for g in expected]


@given(sums(["A3", "C3", "GL(3)", "A1xB2"], 1, 4), st.sampled_from([1, -7, 2**27, 2**70]))
def test_restrictions_against_the_weights(case, charge):
    source, f = case
    # The first node, and the coweight of the second, which its reflection leaves alone.
    target, coweight = datum_of("A1xU(1)"), source.cartan_adjugate[1]
    images = tuple((int(i == 0), charge * x) for i, x in enumerate(coweight))
    expected = Counter()
    for weight, c in monomials(source, f.to_dict()).items():
        if weight[0] >= 0:
            expected[weight[0], charge * sum(map(int.__mul__, coweight, weight))] += c
    found = on_every_path(restricted, source, target, images, f)
    assert found == {w: c for w, c in expected.items() if c}


#: In the last four, only some simple roots of the subgroup are roots of the group.
WITH_SHARED_ROOTS = [
    ("A4", "A1xA2xU(1)", "levi"),
    ("GL(4)", "GL(2)xGL(2)", "levi"),
    ("B4", "D4", "extended"),
    ("C4", "C2xC2", "extended"),
    ("G2", "A2", "extended"),
    ("F4", "A1xC3", "extended"),
    ("E6", "A2xA2xA2", "extended"),
    ("D5", "B4", "symmetric"),
    ("A5", "C3", "symmetric"),
    ("E6", "F4", "symmetric"),
    ("B3", "G2", "miscellaneous"),
]


@needs_kernel
@pytest.mark.parametrize(("large", "small", "rule"), WITH_SHARED_ROOTS)
@given(data=st.data())
def test_a_restriction_in_chambers_is_that_of_the_orbits(large, small, rule, data):
    (source, f), target = data.draw(sums([large], 1, 3)), datum_of(small)
    assume(largest_size(f.columns) < 100)
    images = branching(finite_cartan_type(large), small, rule)[1]
    with numpy_only():
        expected = restricted(source, target, images, f).to_dict()
    # A conjugate of the subgroup has roots of both signs.
    for node in data.draw(st.lists(st.sampled_from(source.nodes), max_size=12)):
        rows = (source.reflect(weight, node) for weight in source.fundamental_weights)
        images = tuple(combination(row, images) for row in rows)
    nodes = list(shared_roots(source, target, images))
    assert nodes
    positive = with_positive_roots(source, target, images)
    for threads in (nullcontext, many_threads):
        with threads():
            found = _kernel_calls.restrict(source, target, positive, f, 100, 10**5, nodes)
        assert found.to_dict() == expected


@needs_kernel
def test_a_branching_meets_few_of_the_weights():
    """The constituents are the partitions that interlace."""
    source, target = datum_of("A11"), datum_of("A10")
    top, images = (1, 1, 0, 1, 0, 1, 0, 1, 0, 1, 1), (*target.fundamental_weights, target.zero)
    parts = [sum(top[k:]) for k in range(12)]
    between = itertools.product(*(range(b, a + 1) for a, b in itertools.pairwise(parts)))
    expected = Counter(tuple(a - b for a, b in itertools.pairwise(rows)) for rows in between)
    f, work = Terms.of({top: 1}, 11), Budget()
    assert branched(source, target, images, f, work).to_dict() == expected
    assert work.spent < orbit_total(source, in_orbit_sums(source, f).columns)


@needs_kernel
@given(sums([*SMALL, *LARGE, "B3", "C4", "C5", "D4", "E7"], 1, 7))
def test_steps_to_covers_reach_all_dominant_weights(case):
    datum, f = case
    found = as_weights(below_any(datum, f.columns, 10**6))
    with numpy_only():
        assert sorted(found) == sorted(as_weights(below_any(datum, f.columns, 10**6)))


@needs_kernel
def test_peeling_that_does_not_finish_leaves_the_rest_to_the_folding(monkeypatch):
    datum, rests = datum_of("B7"), []
    below = below_any(datum, np.ones((7, 1), np.int64), 10**6)
    f, real = Terms(below, np.arange(1, below.shape[1] + 1)), _characters._folded
    monkeypatch.setattr(_characters, "passes_within", lambda *_: 12)
    monkeypatch.setattr(_characters, "freudenthal_steps", lambda *x: 10**20 * (x[2] > 12))
    monkeypatch.setattr(_characters, "_folded", lambda *x: rests.append(len(x[1])) or real(*x))
    assert in_orbit_sums(datum, in_characters(datum, f)).to_dict() == f.to_dict()
    assert 0 < rests[0] < len(f)


@pytest.mark.parametrize("name", ["A2", "B2", "G2"])
@pytest.mark.parametrize("bits", [7, 15])
def test_folding_around_the_ends_of_narrow_lanes(name, bits):
    datum = datum_of(name)
    size = 2**bits // datum.coordinate_bound([(1, 0)])
    for k in range(size - 12, size + 3):
        f, g = Terms.of({(k, 0): 1}, 2), Terms.of({(0, 1): 1, (1, 0): 1}, 2)
        on_every_path(klimyk_products, datum, [(f, g)])
        on_every_path(orbit_sum_product, datum, f, g)


@needs_kernel
@pytest.mark.parametrize("top", [*range(1, 20), *range(2**12 - 10, 2**12 + 2)])
def test_links_around_the_ends_of_narrow_lanes(top):
    datum, f = datum_of("A1"), Terms.of({(top,): 1}, 1)
    recursion = _kernel_calls.Recursion(*simple_factors(datum), f, below_any(datum, f.columns, top))
    assert recursion.freudenthal().to_dict() == {(k,): 1 for k in range(top, -1, -2)}


#: A Levi subgroup with its charge, a diagonal, an exchange of factors, and a projection.
SUBGROUPS = {
    ("A1xB2", "A1xA1xU(1)"): ((1, 0, 0), (0, 1, 2), (0, 0, 2)),
    ("A2xA2", "A2"): ((1, 0), (0, 1), (0, 1), (1, 0)),
    ("GL(2)xA2", "A2xGL(2)"): ((0, 0, 1, 0), (0, 0, 0, 1), (0, 1, 0, 0), (1, 0, 0, 0)),
    ("GL(2)xA2", "A1xU(1)"): ((1, 1), (0, 2), (0, 0), (0, 0)),
}


@pytest.mark.parametrize(("large", "small"), SUBGROUPS)
@given(data=st.data())
def test_branching_factor_by_factor(large, small, data):
    (source, f), target = data.draw(sums([large], 1, 5)), datum_of(small)
    images = SUBGROUPS[large, small]
    whole = in_characters(target, restricted(source, target, images, in_orbit_sums(source, f)))
    assert on_every_path(branched, source, target, images, f) == whole.to_dict()


@pytest.mark.parametrize("size", [2**14, 2**28 - 3, 2**28 - 2, 2**31, 2**62, 2**64])
def test_coordinates_around_the_ends_of_words(size):
    datum, one = standard_datum("A", 1), Terms.of({(1,): 1}, 1)
    found = on_every_path(character_product, datum, one, Terms.of({(size,): 1}, 1))
    assert found == {(size - 1,): 1, (size + 1,): 1}


@pytest.mark.parametrize("rank", [63, 64, 65])
def test_ranks_around_the_largest(rank):
    datum = standard_datum("A", rank)
    first, *_, last = datum.fundamental_weights
    f, g = (Terms.of({weight: 1}, rank) for weight in (first, last))
    assert character_product(datum, f, g).to_dict() == {add(first, last): 1, datum.zero: 1}
    adjoint = Terms.of({add(first, last): 1}, rank)
    assert in_orbit_sums(datum, adjoint).to_dict() == {add(first, last): 1, datum.zero: rank}


@pytest.mark.parametrize(("name", "node", "degree"), [("A2", 0, 80), ("E7", 6, 12), ("E8", 7, 10)])
def test_powers_with_long_coefficients(name, node, degree):
    datum = datum_of(name)
    weight = datum.fundamental_weights[node]
    power = {tuple(k * x for x in weight): comb(degree, k) for k in range(degree + 1)}
    for target, size in (("U", datum.dimension), ("T", datum.orbit_size)):
        found = change_integer_basis(datum, Terms.of(power, datum.rank), "chi", target).to_dict()
        assert sum(c * size(w) for w, c in found.items()) == (1 + datum.dimension(weight)) ** degree


@needs_kernel
def test_a_long_sum_in_e8_there_and_back():
    datum = datum_of("E8")
    top = Terms.of({(0, 0, 0, 0, 0, 0, 0, 12): 1}, 8)
    f = in_orbit_sums(datum, top)
    characters = in_characters(datum, f[1::2])
    assert in_orbit_sums(datum, characters).to_dict() == f[1::2].to_dict()
    assert sum(c * datum.dimension(w) for w, c in characters.to_dict().items()) == sum(
        c * datum.orbit_size(w) for w, c in f[1::2].to_dict().items()
    )


def test_multiplicities_of_gl_n_are_sages():
    datum, ring = datum_of("GL(4)"), WeylCharacterRing("A3")
    expected = {}
    for weight, m in ring(3, 1, 0, -2).weight_multiplicities().items():
        parts = [*map(int, weight.to_vector()), 0]
        steps = tuple(a - b for a, b in itertools.pairwise(parts))
        if datum.is_dominant(steps):
            expected[steps] = m
    assert on_every_path(in_orbit_sums, datum, Terms.of({(2, 1, 2, -2): 1}, 4)) == expected


@needs_kernel
def test_a_table_does_not_outgrow_the_limit():
    datum = datum_of("A2")
    f = in_orbit_sums(datum, Terms.of({(40, 40): 1}, 2))
    with limits(memory=10**5), pytest.raises(LimitError, match=r"over \d+ terms"), many_threads():
        klimyk_products(datum, [(f, Terms.of({(100, 100): 1}, 2))])


@pytest.mark.parametrize(
    ("name", "top"),
    [("A2", (255, 0)), ("G2", (3, 96)), ("A4", (0, 48, 0, 1)), ("C5", (7, 0, 0, 8, 3))],
)
def test_the_guess_at_a_number_of_weights_is_low_but_not_far_off(name, top):
    datum = datum_of(name)
    count = _dominant_weights.dominant_weights_below(datum, top, 10**6).shape[1]
    guess, _ = _dominant_weights._extrapolated(datum, top)
    assert guess <= count
    assert guess > count // 20 or max(top) < 16


def test_a_huge_character_is_refused_without_listing_its_weights(monkeypatch):
    asked, real = [], _dominant_weights.below_any
    monkeypatch.setattr(_dominant_weights, "below_any", lambda *x: asked.append(x[2]) or real(*x))
    with pytest.raises(LimitError, match=r"limits\.memory"):
        in_orbit_sums(datum_of("A2"), Terms.of({(10**6, 0): 1}, 2))
    assert max(asked) < 10**4


@needs_kernel
def test_ctrl_c_stops_every_thread():
    # This would take hours.
    datum = datum_of("E7")
    f = Terms.of({datum.delta: 1}, 7)
    targets = Terms.of(dict.fromkeys(itertools.product(range(6), repeat=7), 1), 7)
    before = threading.active_count()
    with many_threads():
        interrupt(lambda: klimyk_products(datum, [(f, targets)]), 0.2)
    assert threading.active_count() == before


def test_ctrl_c_while_waiting_lets_the_threads_finish():
    started, finished = threading.Event(), []

    def piece(_):
        if threading.current_thread() is threading.main_thread():
            started.wait()
        else:
            started.set()
            time.sleep(0.3)
            finished.append(True)

    with many_threads():
        interrupt(lambda: in_parallel(piece, range(2)), 0.15)
    assert finished


def test_threads_keep_the_order_and_collect_no_garbage():
    with many_threads():
        seen = in_parallel(lambda k: (k, gc.isenabled()), range(50))
        assert seen == [(k, False) for k in range(50)]
        with pytest.raises(ZeroDivisionError):
            in_parallel(lambda k: 1 // k, range(-9, 9), stop := bytearray(1))
    assert stop[0]
    assert gc.isenabled()


@pytest.mark.parametrize(("switch", "notices"), [("0", 1), ("1", 0)])
def test_a_missing_kernel_is_noticed_once(switch, notices):
    code = (
        "import sys; sys.modules['sage_sparse_chebyshev.arithmetic._kernel'] = None\n"
        "from sage_sparse_chebyshev import ChebyshevAlgebra\n"
        "U = ChebyshevAlgebra('A1').U(); print(U[1] * U[1], U[1] * U[2])"
    )
    environment = {**os.environ, _compiled.SWITCH: switch}
    run = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )
    assert run.stdout == "U[0] + U[2] U[1] + U[3]\n"
    assert run.stderr.count("has no compiled kernel") == notices
