"""Runs that each need a pool of their own: batches, garbage, and workers that die."""

import gc
import importlib
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from types import SimpleNamespace

import pytest
from boxes import Counted, element_box, laurent_box, random_terms
from interrupts import interrupt
from sage.all import QQ, get_coercion_model

from sage_sparse_chebyshev import (
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
)

A2 = FirstKindInterpolation("A2")
F = A2.algebra().T().from_dict(random_terms(2, 6, 40))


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


def test_garbage_is_freed_in_the_main_thread_alone():
    freed_in, thresholds = [], gc.get_threshold()

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            freed_in.append(threading.current_thread())

    def littering(X, Y):
        gc.enable()
        return X * len([Cycle() for _ in range(1000)])

    with ThreadPoolExecutor(2) as pool:
        s = A2(littering, executor=pool)
    assert freed_in == [threading.main_thread()] * (1000 * s.evaluation_count())
    assert gc.isenabled() and gc.get_threshold() == thresholds
    with ProcessPoolExecutor(1) as pool:
        assert A2(lambda X, Y: X * int(gc.isenabled()), executor=pool).to_dict() == {(1, 0): 1}
        assert pool.submit(gc.get_threshold).result() == thresholds


def test_threads_need_no_search_for_a_coercion_after_sage_forgot_them():
    with ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            get_coercion_model().reset_cache()
            gc.collect()
            s = A2(lambda X, Y: QQ(1) / 3 * X, executor=pool, seed=1)
            assert s.to_dict() == {(1, 0): QQ(1) / 3}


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
    here = os.getpid()

    def mortal(X, Y):
        if os.getpid() == here:
            return F(X, Y)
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


def test_a_cached_helper_that_was_typed_again():
    session = """
import functools, pytest
from concurrent.futures import ProcessPoolExecutor
from sage_sparse_chebyshev import InterpolationError, LaurentInterpolation
I, box = LaurentInterpolation(1), lambda x: helper(x) + 1
@functools.cache
def helper(x): return x**2
with ProcessPoolExecutor(2) as pool:
    print(I(box, executor=pool, terms=2, proof=True))
    @functools.cache
    def helper(x): return x**3
    with pytest.raises(InterpolationError, match="older version"):
        I(box, executor=pool, terms=2, proof=True)
with ProcessPoolExecutor(2) as pool:
    print(I(box, executor=pool, terms=2, proof=True))
"""
    printed = subprocess.check_output([sys.executable, "-c", session], text=True)
    assert printed == "x_1^2 + 1\nx_1^3 + 1\n"


@pytest.mark.parametrize("new", ["x**3", "QQ(x)**3 if x.parent() is QQ else x.sqrt(2, 3, 4, 5)"])
def test_a_module_that_was_reloaded(tmp_path, monkeypatch, new):
    """The second version takes no residues, so is compared at a rational point."""
    source, path = tmp_path / "edited_helper.py", tmp_path / "values.jsonl"
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "edited_helper", raising=False)
    source.write_text("def f(x): return x**2")
    module, I = importlib.import_module("edited_helper"), LaurentInterpolation(1)
    with ProcessPoolExecutor(2) as pool:
        assert I(module.f, executor=pool).to_dict() == {(2,): 1}
        source.write_text(f"from sage.all import QQ\ndef f(x): return {new}")
        importlib.reload(module)
        with pytest.raises(InterpolationError, match="older version"):
            I(module.f, executor=pool, checkpoint=path)
    assert I(module.f, checkpoint=path).to_dict() == {(3,): 1}


def test_the_one_call_here_overlaps_that_of_a_worker(tmp_path):
    here, calls = os.getpid(), []

    def box(X, Y):
        mine, theirs = ("here", "there") if os.getpid() == here else ("there", "here")
        (tmp_path / mine).touch()
        calls.append(None)
        deadline = time.monotonic() + 60
        while not (tmp_path / theirs).exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return X

    with ProcessPoolExecutor(1) as pool:
        assert A2(box, executor=pool).to_dict() == {(1, 0): 1}
    assert len(calls) == 1


@pytest.mark.parametrize(
    "state",
    [
        {"_broken": "a worker was killed"},
        {"_client": SimpleNamespace(status="closed")},
        {
            "_client": SimpleNamespace(status="running"),
            "_futures": [SimpleNamespace(status="cancelled")],
            "_shutdown": True,
        },
    ],
)
def test_an_executor_that_dies_without_a_word(monkeypatch, state):
    """Races leave a process pool, or Dask, in these states."""
    Silent = type("Silent", (Executor,), {**state, "submit": lambda *_: Future()})
    monkeypatch.setattr("sage_sparse_chebyshev.calls._executors._INTERVAL", 0.01)
    with pytest.raises(BrokenExecutor, match="without answering"):
        A2(F, executor=Silent())


def test_runs_with_random_faults():
    script = os.path.join(os.path.dirname(__file__), "faults.py")
    root = os.path.dirname(os.path.dirname(script))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([root, *sys.path])}
    printed = subprocess.check_output([sys.executable, script, "18"], text=True, env=environment)
    assert sum(int(line.split()[-1]) for line in printed.splitlines()) == 18
    assert all(ending in printed for ending in ("dask KeyError", "BrokenProcessPool", "answer"))


@pytest.mark.parametrize("pool_class", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_interrupted_run_leaves_the_pool_and_the_checkpoint_usable(tmp_path, pool_class):
    path, thresholds = tmp_path / "values.jsonl", gc.get_threshold()

    def slow(X, Y):
        time.sleep(0.15)
        return F(X, Y)

    with pool_class(2) as pool:
        interrupt(lambda: A2(slow, executor=pool, checkpoint=path, seed=1), 0.7)
        saved = max(0, path.read_text().count("\n") - 1)
        resumed = A2(element_box(F), executor=pool, checkpoint=path, seed=1)
    whole = A2(element_box(F), seed=1).evaluation_count()
    assert resumed == F and resumed.evaluation_count() == whole - saved + bool(saved)
    assert gc.get_threshold() == thresholds
