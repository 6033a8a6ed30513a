"""Boxes that are called by threads, processes and a Dask cluster."""

import multiprocessing
import os
import re
import subprocess
import sys
import threading
import traceback
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import pytest
from boxes import Counted, element_box, laurent_box, random_terms
from sage.all import GF, QQ, sage_eval

from sage_sparse_chebyshev import (
    FirstKindInterpolation,
    LaurentInterpolation,
    LazyCharacterRing,
    schur_expansion,
)

A2 = FirstKindInterpolation("A2")
F = A2.algebra().T().from_dict(random_terms(2, 6, 40))


@pytest.fixture(scope="module", params=["threads", "fork", "spawn", "dask"])
def executor(request):
    if request.param == "dask":
        from distributed import Client, LocalCluster

        cluster = LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )
        with cluster, Client(cluster) as client:
            yield client.get_executor()
    elif request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(2, multiprocessing.get_context(request.param)) as pool:
            yield pool


@pytest.mark.parametrize("algorithm", ["auto", "exact", "hubert-singer"])
def test_the_same_answer_from_the_same_calls(executor, algorithm):
    element = A2.algebra().T()[3, 1] - A2.algebra().T()[0, 2] / 5
    options = {"seed": 4, "algorithm": algorithm, "terms": 2}
    s = A2(lambda X, Y: element(X, Y), executor=executor, **options)
    assert s == element
    assert s.evaluation_count() == A2(lambda X, Y: element(X, Y), **options).evaluation_count()


def test_every_kind_of_box_travels(executor):
    q = QQ["q"].gen()
    assert A2(sage_eval("lambda X, Y: 1/3*X"), executor=executor).to_dict() == {(1, 0): QQ(1) / 3}
    assert A2(F, executor=executor) == F == A2(F.polynomial(), executor=executor)
    s = LaurentInterpolation(1, q.parent())(lambda x: q * x + 1, executor=executor)
    assert s.to_dict() == {(1,): q, (0,): 1}
    s = LaurentInterpolation(1, GF(1000003))(lambda x: x**5, executor=executor)
    assert s.to_dict() == {(5,): 1}
    assert len(schur_expansion(lambda x, y: (x + y) ** 2, 2, executor=executor)) == 2
    square = LazyCharacterRing("A2")[1, 0] ** 2
    found = square.decompose(method="interpolation", executor=executor)
    assert found.to_dict() == {(2, 0): 1, (0, 1): 1}


def test_poles_and_exceptions_come_back(executor):
    def failing_box(X, Y):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as error:
        A2(failing_box, executor=executor)
    assert "failing_box" in "".join(traceback.format_exception(error.value))
    I = FirstKindInterpolation("A1", normalization="orbit")
    s = I(lambda x: (x**2 - x**-2) / (x - 1 / x), coordinates="torus", executor=executor)
    assert s.to_dict() == {(1,): 1}


def test_functions_typed_at_the_sage_prompt():
    session = """
from concurrent.futures import ProcessPoolExecutor
from sage_sparse_chebyshev import *
T = ChebyshevAlgebra("A2").T()
pool = ProcessPoolExecutor(2)
pool.submit(abs, 1).result()
def helper(X, Y): return T[10^6, 1](X, Y)
print(FirstKindInterpolation("A2")(lambda X, Y: helper(X, Y)/3, executor=pool))
pool.shutdown()
"""
    run = "from sage.all import *; import sys; exec(preparse(sys.argv[1]))"
    assert "1/3*T[1000000, 1]" in subprocess.check_output(
        [sys.executable, "-c", run, session], text=True
    )


class RoundCounter(Executor):
    """Counts the rounds that eight workers would take, if every call took as long."""

    def __init__(self):
        self.rounds = self._in_batch = 0

    def submit(self, function, *arguments):
        self.rounds += self._in_batch % 8 == 0
        self._in_batch += 1
        future, value = Future(), function(*arguments)
        future.set_result(value)
        future.result = lambda: self._collected(value)
        return future

    def _collected(self, value):
        self._in_batch = 0
        return value


@pytest.mark.parametrize("count", [12, 20, 50])
def test_batches_keep_eight_workers_busy(count):
    terms = random_terms(2, count, 1000)
    chebyshev = element_box(A2.algebra().T().from_dict(terms))
    for I, box in (A2, chebyshev), (LaurentInterpolation(2), laurent_box(terms)):
        counter = RoundCounter()
        s = I(box, executor=counter)
        assert s.to_dict() == terms and s.evaluation_count() >= 5 * counter.rounds


def test_a_box_that_cannot_be_pickled_works_in_threads():
    lock, box = threading.Lock(), Counted(lambda X, Y: X * Y)

    def locked(X, Y):
        with lock:
            return box(X, Y)

    with ThreadPoolExecutor(4) as pool:
        assert A2(locked, executor=pool).evaluation_count() == len(box.calls)


@pytest.mark.parametrize("named", [True, False])
def test_a_worker_that_dies_loses_no_finished_value(tmp_path, monkeypatch, named):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    log, path = tmp_path / "calls", tmp_path / "values.jsonl" if named else None
    log.write_text("")

    def mortal(X, Y):
        if len(log.read_text()) == 15:
            os._exit(1)
        with log.open("a") as file:
            file.write(".")
        return F(X, Y)

    with ProcessPoolExecutor(1) as pool, pytest.raises(BrokenExecutor) as error:
        A2(mortal, executor=pool, checkpoint=path, seed=1)
    path = path or re.search(r"checkpoint='(.*)'", error.value.__notes__[0])[1]
    resumed = A2(element_box(F), checkpoint=path, seed=1)
    assert resumed == F
    assert resumed.evaluation_count() == A2(element_box(F), seed=1).evaluation_count() - 15 + 1


@pytest.mark.parametrize("executor", ["dask"], indirect=True)
def test_dask_repeats_a_call_that_killed_its_process(executor, tmp_path):
    flag = tmp_path / "died"

    def mortal(X, Y):
        if not flag.exists():
            flag.touch()
            os._exit(1)
        return F(X, Y)

    assert A2(mortal, executor=executor) == F and flag.exists()
