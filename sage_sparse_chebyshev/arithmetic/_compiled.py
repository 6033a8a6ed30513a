r"""
The compiled kernel, if it was built, and the threads that run it

Read ``_compiled.kernel`` at each use, and take the NumPy path if it is ``None``.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from importlib import import_module
from queue import SimpleQueue
from typing import Any, TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

#: Set this variable to anything but 0 to do without the kernel, and without the notice.
SWITCH = "SAGE_SPARSE_CHEBYSHEV_NO_KERNEL"


def _load() -> Any:
    if os.environ.get(SWITCH, "") not in ("", "0"):
        return None
    try:
        return import_module("._kernel", __package__)
    except ImportError as error:
        in_doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
        # The workers of a pool leave the notice to the process that started them.
        if not in_doctest and multiprocessing.parent_process() is None:
            warnings.warn(
                f"sage_sparse_chebyshev has no compiled kernel ({error}), so large problems take "
                "longer. Install a C compiler and Python's headers, and reinstall the package; "
                f"or set {SWITCH}=1 to silence this notice.",
                stacklevel=2,
            )
        return None


kernel: Any = _load()


def cores() -> int:
    """Return how many threads :func:`in_parallel` would use here."""
    # Any other thread belongs to an executor, which keeps the cores busy already.
    if threading.current_thread() is not threading.main_thread():
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    function: Callable[[Piece], Result], pieces: Iterable[Piece], stop: bytearray | None = None
) -> list[Result]:
    r"""
    Return the values of ``function`` at the ``pieces``, in order, computed on all cores.

    The function must touch nothing of Sage's, and gains only while it releases
    the GIL. An error or Ctrl-C waits for the pieces under way, so keep each short,
    or let it watch the first byte of ``stop``, which is then set.
    The threads, which take about 0.1 ms to start, end with the call.

    TESTS::

        sage: from sage_sparse_chebyshev.arithmetic._compiled import in_parallel
        sage: in_parallel(len, ["a", "bcd", ""])
        [1, 3, 0]
    """
    waiting = list(enumerate(pieces))[::-1]
    count = min(cores(), len(waiting))
    if count < 2:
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
