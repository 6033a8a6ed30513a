"""The user's threads, and the number of the kernel's."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest
from sage.all import parallel

from sage_sparse_chebyshev import ChebyshevAlgebra, LimitError, limits
from sage_sparse_chebyshev.arithmetic import _compiled, _threads
from sage_sparse_chebyshev.arithmetic._threads import thread_count

#: A job that is run outside the main thread, and the start of what comes of it.
JOBS = {
    "LaurentInterpolation(1)(lambda x: x + 1)": "refused",
    "LaurentInterpolation(1)(lambda x: x + 1, vectorized=True)": "refused",
    "LaurentInterpolation(1, field)(lambda x: x + 1)": "refused",
    "LaurentInterpolation(1)(lambda x: x, 1, algorithm='hubert-singer')": "refused",
    "HankelOperator([1, 2, 4, 8], 1, rank_bound=1).rank()": "refused",
    "LaurentInterpolation(2)(lambda x, y: x + 1, algorithm='exact')": "x_1 + 1",
    "SecondKindInterpolation('A1')(lambda X: X, algorithm='exact')": "U[1]",
    "(V[1]**2).decompose(route='grid')": "U[0] + U[2]",
    "V[1]**2 == V[2] + 1": "True",
    "(t*V[4]).plethystic_exponential().invariants().plethystic_logarithm().degree(9)": "t^2 + t^3",
}
SCRIPT = """
import sys, threading
from sage.all import GF
from sage_sparse_chebyshev import *
field, V, t = GF(1000003), LazyCharacterRing("A1"), CharacterSeriesRing("A1").gen()
def run():
    for job in sys.argv[1:]:
        try:
            print(eval(job))
        except RuntimeError as error:
            print("refused" if "must run in the main thread" in str(error) else error)
threading.Thread(target=run).start()
"""


def test_a_job_in_another_thread_works_or_is_refused_by_name():
    lines = subprocess.check_output([sys.executable, "-c", SCRIPT, *JOBS], text=True).splitlines()
    starts = [line[: len(start)] for line, start in zip(lines, JOBS.values(), strict=True)]
    assert starts == list(JOBS.values())


@pytest.mark.skipif(_compiled.kernel is None, reason="only the kernel has threads")
def test_the_memory_that_an_answer_needs_does_not_depend_on_the_threads():
    U = ChebyshevAlgebra("A4").U()

    def square(threads, memory):
        try:
            with limits(threads=threads, memory=memory):
                return (U[6, 6, 6, 6] ** 2).to_dict()
        except LimitError:
            return None

    answers = [square(1, memory) for memory in (10**6, 3 * 10**7)]
    assert answers[0] is None and len(answers[1]) > 10**4
    assert [square(64, memory) for memory in (10**6, 3 * 10**7)] == answers


@pytest.fixture
def many_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(_threads, "_quota", lambda root: 48)
    monkeypatch.delenv("SAGE_NUM_THREADS", raising=False)


@pytest.mark.parametrize(("asked", "count"), [("1", 48), ("8", 8), ("100", 48), ("many", 48)])
def test_the_number_of_threads(many_cores, monkeypatch, asked, count):
    monkeypatch.setenv("SAGE_NUM_THREADS", asked)
    assert thread_count() == count
    with limits(threads=3):
        assert thread_count() == 3
    with pytest.raises(ValueError, match="at least 1"):
        limits.threads = 0


@pytest.mark.parametrize("threads", [None, 5])
def test_workers_use_one_thread(many_cores, threads):
    with limits(threads=threads):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            assert pool.submit(thread_count).result() == 1
        assert [count for _, count in parallel(2)(lambda _: thread_count())([0])] == [1]


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({}, float("inf")),
        ({"cpu.max": "max 100000"}, float("inf")),
        ({"cpu.max": "250000 100000"}, 3),
        ({"jobs/cpu.max": "400000 100000", "jobs/7/cpu.max": "max 100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, float("inf")),
    ],
)
def test_the_quota_of_a_container(tmp_path, files, quota):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": "0::/jobs/7", **texts}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert _threads._quota(tmp_path) == quota
