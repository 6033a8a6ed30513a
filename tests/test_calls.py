"""Requests to a box: on arrays, in chunks, and into a checkpoint."""

import json
import shutil
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, nullcontext
from pathlib import Path

import numpy as np
import pytest
from boxes import Counted
from hypothesis import given
from hypothesis import strategies as st
from sage.all import GF, QQ, next_prime

from sage_sparse_chebyshev import InterpolationError
from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
from sage_sparse_chebyshev.calls._caller import Caller
from sage_sparse_chebyshev.calls._checkpoint import POLE, REFUSED, Checkpoint, Request
from sage_sparse_chebyshev.calls._progress import Progress
from sage_sparse_chebyshev.coefficients._rings import CoefficientRing
from sage_sparse_chebyshev.coefficients._values import Value

P = 2**61 - 1
POOLS = {
    "here": nullcontext,
    "threads": lambda: ThreadPoolExecutor(2),
    "processes": lambda: ProcessPoolExecutor(2),
}


def caller_of(box, executor=None, checkpoint=None, **keywords):
    return Caller(box, CoefficientRing(QQ), executor, checkpoint, Progress(False), **keywords)


def line(count, prime=P):
    return [Request(prime, (k, k + 1)) for k in range(count)]


def value(number):
    return Value({(): number} if number else {})


class CountingPool(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *arguments):
        self.tasks += 1
        return super().submit(*arguments)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("pool", POOLS)
def test_values_and_poles_at_several_moduli(pool, vectorized):
    def expected(request):
        x, y = map(GF(request.modulus) if request.modulus else QQ, request.arguments)
        if x == 7 or y == 90:
            return POLE
        result = x**3 / ((x - 7) * (y - 90))
        return value(int(result) if request.modulus else result)

    rationals = [Request(0, (QQ(k), QQ(1) / 2)) for k in range(5, 9)]
    requests = line(300) + rationals + line(100, int(next_prime(2**70))) + line(10)
    with POOLS[pool]() as executor:
        box = lambda x, y: x**3 / ((x - 7) * (y - 90))  # noqa: E731
        caller = caller_of(box, executor, vectorized=vectorized)
        assert caller(requests) == list(map(expected, requests))
    assert caller.progress.calls == 404 and caller.is_plain == (executor is None)


def test_arrays_are_long_but_bounded():
    box = Counted(lambda x, y: x * y)
    assert caller_of(box, vectorized=True)(line(20_000))[-1] == value(19_999 * 20_000)
    assert [x.shape for x, _ in box.calls] == [(2**14,), (20_000 - 2**14,)]
    box.calls.clear()
    with ThreadPoolExecutor(2) as pool:
        caller_of(box, pool, vectorized=True)(line(1000))
    assert [x.shape for x, _ in box.calls] == [(250,)] * 4


def test_a_second_form_of_the_box_takes_the_long_batches():
    scalars, arrays = Counted(lambda x, y: x + y), Counted(lambda x, y: x + y)
    caller = caller_of(scalars, on_arrays=arrays)
    caller(line(15))
    assert caller(line(31)) == [value(2 * k + 1) for k in range(31)]
    assert len(scalars.calls) == 15 and [x.shape for x, _ in arrays.calls] == [(16,)]


@pytest.mark.parametrize("pool", POOLS)
def test_a_vectorized_box_may_be_constant_or_refuse_residues(pool):
    with POOLS[pool]() as executor:
        constant = caller_of(lambda x, y: QQ(2) / 3, executor, vectorized=True)
        assert constant(line(40)) == [value(QQ(2) / 3)] * 40
        branching = caller_of(lambda x, y: x if x else y, executor, vectorized=True)
        assert branching(line(40), probing=True) == [REFUSED] * 40


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        (lambda x, y: x[1:], r"returned an array of shape \(4,\)"),
        (lambda x, y: x.sum(), r"returned an array of shape \(\)"),
        (lambda x, y: ResidueArray.of(range(5), 101), "modulo 101"),
        (lambda x, y: x.data * y.data, "type ndarray"),
        (lambda x, y: [x, y], "type list"),
        (lambda x, y: None, "type NoneType"),
        (lambda x, y: np.float64(0.5), "floating-point"),
    ],
)
def test_a_vectorized_box_that_returns_something_else(box, cause):
    with pytest.raises(InterpolationError, match=cause):
        caller_of(box, vectorized=True)(line(5), probing=True)


def test_quick_calls_go_in_chunks_and_slow_ones_singly():
    with CountingPool(2) as pool:
        caller = caller_of(lambda x, y: x * y, pool)
        assert caller(line(10_000)) == [value(k * (k + 1)) for k in range(10_000)]
        assert pool.tasks < 500 and caller.progress.calls == 10_000
    with CountingPool(16) as pool:
        caller_of(lambda x, y: time.sleep(0.06) or x, pool)(line(96))
        assert pool.tasks == 96


def test_a_chunk_whose_calls_turn_slow_is_handed_back():
    box = Counted(lambda x, y: time.sleep(0.35 * (int(x) in (500, 501))) or x)
    with ThreadPoolExecutor(2) as pool:
        assert caller_of(box, pool)(line(1000)) == list(map(value, range(1000)))
    assert len(box.calls) == 1000


@pytest.mark.parametrize("failure", [KeyError, KeyboardInterrupt, None])
def test_a_failure_in_a_chunk_loses_no_value(failure):
    finished = []

    def box(x, y):
        if x == 3001 and failure:
            raise failure
        if x == 3001:
            return 0.5
        finished.append(int(x))
        return x

    with ThreadPoolExecutor(2) as pool, pytest.raises(Exception) as error:
        (caller := caller_of(box, pool))(line(10_000))
    assert (failure or InterpolationError).__name__ in repr(error.value)
    assert sorted(request.arguments[0] for request in caller.outcomes) == sorted(finished)
    assert 3000 in finished and len(finished) < 9000


NUMBERS = st.one_of(st.integers(), st.fractions().map(lambda f: QQ(f.as_integer_ratio())))
TABLES = st.dictionaries(st.tuples(st.integers(0, 9), st.integers(0, 9)), NUMBERS, max_size=3)
REQUESTS = st.one_of(
    st.builds(Request, st.just(0), st.tuples(NUMBERS, NUMBERS), st.booleans()),
    st.builds(Request, st.just(P), st.tuples(st.integers(0, P)), st.booleans()),
)
OUTCOMES = st.sampled_from([POLE, REFUSED]) | st.builds(Value, TABLES, st.none() | TABLES)


@given(st.dictionaries(REQUESTS, OUTCOMES))
def test_a_checkpoint_gives_back_what_it_was_given(tmp_path_factory, calls):
    path, settings = tmp_path_factory.mktemp("calls") / "values", {"route": ("grid", 1)}
    calls[Request(P, (1, 2, 3))] = value(7**9000)
    with closing(Checkpoint(path, settings, 1, 1)) as checkpoint:
        checkpoint.extend(calls.items())
    with closing(Checkpoint(path, settings, None, 2)) as checkpoint:
        assert (checkpoint.outcomes, checkpoint.version, checkpoint.seed) == (calls, 3, 1)
    for other in ({}, {"route": "solve"}):
        with pytest.raises(ValueError, match="route"):
            Checkpoint(path, other, 1, 1)


def test_a_file_of_format_1_stays_one(tmp_path):
    path = Path(shutil.copy(Path(__file__).parent / "fixtures/1.0.0/modular.jsonl", tmp_path))
    before = path.read_text()
    settings = {**json.loads(before.splitlines()[0])["settings"], "route": "auto"}
    with closing(Checkpoint(path, settings, None, 0)) as checkpoint:
        assert checkpoint.version == 1 and len(checkpoint.outcomes) == before.count("\n") - 1
        checkpoint.append(Request(5, (1, 2)), value(3))
    added = {"modulus": "5", "point": ["1", "2"], "value": [[[], "3"]]}
    assert path.read_text() == before + json.dumps(added) + "\n"
    with pytest.raises(ValueError, match="rank"):
        Checkpoint(path, {**settings, "rank": 3}, None, 0)
