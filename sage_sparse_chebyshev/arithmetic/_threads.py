r"""
The threads that run the compiled kernel, and how many there may be
"""

from __future__ import annotations

import gc
import inspect
import math
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

from .._limits import limits

Piece = TypeVar("Piece")
Result = TypeVar("Result")

#: So many pieces for each thread are taken from a stream at a time.
_PIECES_EACH = 8


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def require_main_thread(what: str) -> None:
    """Refuse ``what``, which needs PARI, where that would end the process."""
    if not is_main_thread():
        raise RuntimeError(
            f"{what} must run in the main thread, since Sage's PARI crashes in any other thread; "
            "use a process in place of the thread, or pass executor= for calls in parallel"
        )


def thread_count() -> int:
    """Return how many threads :func:`in_parallel` would use here."""
    # Any other thread belongs to an executor, which keeps the cores busy already.
    if not is_main_thread():
        return 1
    if limits.threads is not None:
        return limits.threads
    if _is_worker(os.getpid()):
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, _quota(Path("/")))
    # Sage's prompt sets this variable to 1 unasked, so only a larger value is the user's.
    asked = os.environ.get("SAGE_NUM_THREADS", "")
    return int(min(count, int(asked)) if asked.isdecimal() and int(asked) > 1 else count)


@lru_cache(maxsize=1)
def _is_worker(process: int) -> bool:
    """Say whether this ``process`` belongs to a pool, or was forked by Sage's ``@parallel``."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__") != "sage.parallel.use_fork":
        frame = frame.f_back
    return frame is not None or multiprocessing.parent_process() is not None


@lru_cache(maxsize=1)
def _quota(root: Path) -> float:
    """Return the cores that Linux's control groups allow, as in a container or a batch job."""
    quotas = [math.inf]
    for folder in _control_groups(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError, ZeroDivisionError):
                share, period = " ".join((folder / name).read_text() for name in names).split()
                if int(share) > 0:
                    quotas.append(math.ceil(int(share) / int(period)))
    return min(quotas)


def _control_groups(root: Path) -> Iterator[Path]:
    """Yield the folders of this process's groups and of all above them, in both versions."""
    groups = ["/"]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += [line.split(":", 2)[-1] for line in lines]
    for group in {Path(group.lstrip("/")) for group in groups}:
        for mount in ("sys/fs/cgroup", "sys/fs/cgroup/cpu"):
            yield from (root / mount / folder for folder in (group, *group.parents))


def map_in_parallel(
    function: Callable[[Piece], Result], pieces: Iterable[Piece], fills_caches: bool = True
) -> Iterator[Result]:
    """
    Do as :func:`in_parallel` on a stream, of which only a few pieces are held at a time.

    If the function ``fills_caches`` that all pieces use, the first runs alone.
    """
    stream, count = iter(pieces), thread_count()
    yield from map(function, islice(stream, int(fills_caches)))
    while batch := list(islice(stream, _PIECES_EACH * count if count > 1 else 1)):
        yield from in_parallel(function, batch)


def in_parallel(
    function: Callable[[Piece], Result], pieces: Iterable[Piece], stop: bytearray | None = None
) -> list[Result]:
    r"""
    Return the values of ``function`` at the ``pieces``, in order, computed in several threads.

    The function must touch nothing of Sage's, and gains only while it releases
    the GIL. An error or Ctrl-C waits for the pieces under way, so keep each short,
    or let it watch the first byte of ``stop``, which is then set.
    The threads, which take about 0.1 ms to start, end with the call.

    TESTS::

        sage: from sage_sparse_chebyshev.arithmetic._threads import in_parallel
        sage: in_parallel(len, ["a", "bcd", ""])
        [1, 3, 0]
    """
    waiting = list(enumerate(pieces))[::-1]
    if len(waiting) < 2 or (count := min(thread_count(), len(waiting))) < 2:
        return [function(piece) for _, piece in reversed(waiting)]
    results: list[Any] = [None] * len(waiting)
    errors: list[BaseException] = []

    def fail(error: BaseException) -> None:
        errors.append(error)
        if stop is not None:
            stop[0] = 1

    def work() -> None:
        try:
            while not errors:
                try:
                    position, piece = waiting.pop()
                except IndexError:
                    return
                results[position] = function(piece)
        except BaseException as error:
            fail(error)

    def help_out() -> None:
        running.add(threading.current_thread())
        try:
            work()
        finally:
            running.discard(threading.current_thread())
            wake.put(None)

    running: set[threading.Thread] = set()
    wake: SimpleQueue[None] = SimpleQueue()
    threads = []
    # Python collects garbage in whichever thread allocates, and PARI's objects
    # must be freed in the main one.
    collecting = gc.isenabled()
    try:
        gc.disable()
        for _ in range(count - 1):
            (thread := threading.Thread(target=help_out)).start()
            threads.append(thread)
        work()
    except BaseException as error:
        fail(error)
    finally:
        try:
            # The threads write to the caller's arrays, so wait even through Ctrl-C.
            # An interrupted Thread.join would take a running thread for ended.
            while running or not set(threads).isdisjoint(threading.enumerate()):
                try:
                    if running:
                        wake.get()
                    else:
                        time.sleep(0)
                except KeyboardInterrupt as error:
                    fail(error)
        finally:
            if collecting:
                gc.enable()
    if errors:
        try:
            raise errors[0]
        finally:
            # cysignals keeps the last Ctrl-C while anything refers to it, even its own traceback,
            # and until then Sage 9.5 collects all garbage whenever it frees an Integer.
            waiting.clear()
            errors.clear()
    return results
