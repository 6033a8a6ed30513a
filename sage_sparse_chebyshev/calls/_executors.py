r"""
Jobs on an executor

Only a few tasks for each worker are out at a time, so that after a failure they can
all be awaited. Cancelling them is unsafe: Dask would drop those that are running,
and a process pool that breaks with a cancelled task in it never ends its workers.
"""

from __future__ import annotations

import math
import operator
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple
from uuid import uuid4

from sage.all import QQ

from .._types import Ring
from ._chunks import CHUNK_SECONDS, ChunkRunner
from ._garbage import collect
from ._jobs import LONGEST_ARRAY, Functions, Job, Raised, Result
from ._remote import Pickled, Task, perform

#: Takes the index of a job, a position among its points, and the results from there on.
Receiver = Callable[[int, int, list[Result]], None]

#: A job is cut into at least this many chunks, if it has as many points.
_FEWEST_CHUNKS = 32
#: The number of workers that is assumed where an executor does not tell it.
_UNKNOWN_WORKERS = 128
#: Seconds between looks at an executor's size and health.
_INTERVAL = 1.0
#: Seconds that Dask may take to fetch a finished result.
_LONGEST_FETCH = 120.0


class LostCall(Exception):
    """The executor failed, with the exception that is the argument."""


class _Span(NamedTuple):
    """Some consecutive points of a job."""

    job: int
    start: int
    stop: int


class Workers:
    """An executor, with what one run has learnt about it."""

    def __init__(
        self, executor: Executor, functions: Functions, ring: Ring, shortest_array: int
    ) -> None:
        self.executor, self._ring, self._shortest_array = executor, ring, shortest_array
        self.are_threads = isinstance(executor, ThreadPoolExecutor)
        self._runner = Pickled(ChunkRunner(functions))
        self._seconds_per_call = math.inf
        self._count, self._counted = _UNKNOWN_WORKERS, -math.inf

    def run(
        self, jobs: list[Job], receive: Receiver, meanwhile: Callable[[], None] | None = None
    ) -> None:
        """Do the jobs, calling ``meanwhile`` once the workers are busy."""
        # Sage forgets its coercions now and then, so each batch has them looked up.
        for job in jobs if self.are_threads else ():
            _cache_coercions(QQ if job.field is None else job.field, self._ring)
        _Batch(self, jobs, receive).run(meanwhile)

    def result(self, job: Job) -> Result:
        """Return the result of a job with one point."""
        found: list[Result] = []
        self.run([job], lambda index, start, results: found.extend(results))
        return found[0]

    def count(self) -> int:
        """Return the number of workers. Executors have no public way to tell it."""
        if time.monotonic() > self._counted + _INTERVAL:
            self._count = getattr(self.executor, "_max_workers", None) or self._count
            client = getattr(self.executor, "_client", None)
            if client is not None and getattr(client, "status", None) == "running":
                # A cluster that adapts its size grows only if tasks are waiting.
                with suppress(Exception):
                    self._count = max(4, sum(client.nthreads().values()))
            self._counted = time.monotonic()
        return self._count

    def patience(self) -> float:
        """Return the seconds of silence after which tasks are lost, as executors may not say."""
        executor = self.executor
        processes = list((getattr(executor, "_processes", None) or {}).values())
        status = getattr(getattr(executor, "_client", None), "status", None)
        if (
            getattr(executor, "_broken", False)
            or (isinstance(executor, ProcessPoolExecutor) and any(p.exitcode for p in processes))
            or status == "closed"
        ):
            return _INTERVAL
        if status is not None and hasattr(executor, "_futures"):
            # Dask never answers a task that is cancelled while its result is being fetched.
            with suppress(RuntimeError):
                if not any(task.status in ("pending", "lost") for task in executor._futures):
                    return _INTERVAL if getattr(executor, "_shutdown", False) else _LONGEST_FETCH
        return math.inf

    def chunk_size(self, job: Job) -> int:
        points = len(job.points)
        if job.on_arrays:
            return min(LONGEST_ARRAY, max(self._shortest_array, -(-points // (2 * self.count()))))
        share = points // max(_FEWEST_CHUNKS, 2 * self.count())
        return max(1, min(share, int(CHUNK_SECONDS / self._seconds_per_call)))

    def note_time(self, seconds: float, calls: int) -> None:
        self._seconds_per_call = max(seconds / calls, 1e-7)

    def submit(self, job: Job) -> Future:
        # Dask would merge two tasks that look alike, such as the calls that test for a function.
        task = Task(self._runner, Pickled(job), uuid4().hex)
        if not self.are_threads:
            task.function.prepare()
            task.argument.prepare()
        return self.executor.submit(perform, task)


class _Batch:
    """Sends out some jobs, and receives every result that is finished, even after a failure."""

    def __init__(self, workers: Workers, jobs: list[Job], receive: Receiver) -> None:
        self._workers, self._jobs, self._receive = workers, jobs, receive
        self._unsent = deque(_Span(k, 0, len(j.points)) for k, j in enumerate(jobs) if j.points)
        self._out: dict[Future, _Span] = {}
        # Unlike as_completed, a callback also hears of a future that is merely cancelled.
        self._ended: SimpleQueue[Future] = SimpleQueue()
        self._failure: Exception | None = None

    def run(self, meanwhile: Callable[[], None] | None) -> None:
        try:
            self._send()
            if meanwhile is not None and self._failure is None:
                meanwhile()
            while self._out:
                self._await_one()
                self._send()
                collect()
        finally:
            self._abandon()
        if self._failure is not None:
            raise self._failure

    def _send(self) -> None:
        while self._unsent and not self._failure and len(self._out) < 2 * self._workers.count():
            index, start, stop = self._unsent.popleft()
            end = min(stop, start + self._workers.chunk_size(self._jobs[index]))
            if end < stop:
                self._unsent.appendleft(_Span(index, end, stop))
            try:
                future = self._workers.submit(self._jobs[index].part(start, end))
            except Exception as error:
                self._lose(error)
            else:
                self._out[future] = _Span(index, start, end)
                future.add_done_callback(self._ended.put)

    def _await_one(self) -> None:
        silence = 0.0
        while True:
            try:
                future = self._ended.get(timeout=_INTERVAL)
            except Empty:
                patience = self._workers.patience()
                silence = 0.0 if patience == math.inf else silence + _INTERVAL
                if silence > patience:
                    self._lose(BrokenExecutor("the executor ended without answering every call"))
                    self._abandon()
                    return
                collect()
            else:
                self._take(future)
                return

    def _take(self, future: Future) -> None:
        index, start, stop = self._out.pop(future)
        if future.cancelled():
            self._lose(CancelledError("the executor cancelled a call"))
            return
        if (lost := future.exception()) is not None:
            self._lose(lost)
            return
        try:
            results, seconds = future.result().open()
            last = results[-1]
            if isinstance(last, Raised) and not isinstance(last.error, Exception):
                self._lose(results.pop().error)
            elif not self._jobs[index].on_arrays:
                self._workers.note_time(seconds, len(results))
            if start + len(results) < stop:
                self._unsent.appendleft(_Span(index, start + len(results), stop))
            self._receive(index, start, results)
        except Exception as error:
            self._fail(error)

    def _lose(self, error: BaseException) -> None:
        """Note a failure of the executor, which must not be taken for the box's refusal."""
        if type(error).__name__ == "SignalError":
            error.add_note("parts of Sage crash outside the main thread; use a pool of processes")
        self._fail(LostCall(error))

    def _fail(self, error: Exception) -> None:
        if self._failure is None:
            self._failure = error
            # Only an executor that shows which tasks have begun can spare those.
            if any(future.running() for future in self._out):
                self._cancel()

    def _cancel(self) -> None:
        if not isinstance(self._workers.executor, ProcessPoolExecutor):
            for future in self._out:
                future.cancel()

    def _abandon(self) -> None:
        """Keep what is finished, and wait for nothing more."""
        for future in [future for future in self._out if future.done()]:
            self._take(future)
        self._cancel()
        self._out.clear()


def _cache_coercions(field: Ring, ring: Ring) -> None:
    """Have Sage look up here what ordinary boxes need: the search would crash in a thread."""
    one = field(1)
    for scalar in (QQ.one(), ring.an_element(), *ring.gens()):
        for operation in (operator.add, operator.mul, operator.truediv):
            for operands in ((scalar, one), (one, scalar)):
                with suppress(TypeError, ArithmeticError, NotImplementedError):
                    operation(*operands)
