r"""
Calling a box in another thread or process

PARI, which Sage uses even to try a coercion, crashes outside the main thread
of a process. Executors pickle in other threads, and Dask also runs its tasks
there. So Sage objects travel as bytes, and a worker's thread hands its calls
to the main thread of a process of its own.
"""

from __future__ import annotations

import io
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Connection, Pipe
from typing import Any, NamedTuple

from sage.structure.element import InfinityElement

from ..arithmetic._threads import is_main_thread

#: A call is given up after it has killed this many of a thread's processes.
_MOST_CRASHES = 3


@lru_cache(maxsize=1)
def _pickler_class() -> type:
    import cloudpickle

    class Pickler(cloudpickle.CloudPickler):
        def reducer_override(self, content: Any) -> Any:
            # cloudpickle fails on the parent of Sage's infinity, the precision of exact series.
            if isinstance(content, InfinityElement):
                return type(content), ()
            return super().reducer_override(content)

    return Pickler


def _dumps(content: Any) -> bytes:
    file = io.BytesIO()
    _pickler_class()(file).dump(content)
    return file.getvalue()


class Pickled:
    """An object that is pickled by value, as lambdas need, and unpickled only when opened."""

    def __init__(self, content: Any, is_bytes: bool = False) -> None:
        self._content, self.is_bytes = content, is_bytes
        self._payload = content if is_bytes else None

    @property
    def payload(self) -> bytes:
        if self._payload is None:
            self._payload = _dumps(self._content)
        return self._payload

    def prepare(self) -> None:
        """Pickle in this thread. A failure matters only if the executor then needs the pickle."""
        with suppress(TypeError, pickle.PicklingError):
            _ = self.payload

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.payload, True)

    def open(self) -> Any:
        return pickle.loads(self._content) if self.is_bytes else self._content


class Task(NamedTuple):
    """What a worker is sent."""

    #: A function of the argument, and of whether it runs in another process.
    function: Pickled
    argument: Pickled
    name: str


@lru_cache(maxsize=4)
def _unpickled(payload: bytes) -> Any:
    return pickle.loads(payload)


def perform(task: Task) -> Pickled:
    if not task.function.is_bytes:
        return Pickled(task.function.open()(task.argument.open(), False))
    if not is_main_thread():
        return _perform_in_own_process(task)
    try:
        function, argument = _unpickled(task.function.payload), task.argument.open()
    except Exception as error:
        error.add_note("a worker could not load the box; it needs the same modules as this process")
        raise portable(error) from None
    return Pickled(function(argument, True))


def portable(error: BaseException) -> BaseException:
    """Return the exception, or one like it that can be pickled."""
    try:
        pickle.loads(Pickled(error).payload)
    except Exception:
        # Sage's messages are often lazy, and those of its coercion model cannot be pickled.
        kind = next(k for k in type(error).__mro__ if k.__module__ == "builtins")
        return kind(str(error))
    return error


class _HelperProcess:
    """A process that takes the calls of one thread, and ends with it."""

    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", f"import {__name__} as m; m._serve({theirs.fileno()})"],
                pass_fds=[theirs.fileno()],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            )

    def __del__(self) -> None:
        self._process.kill()
        self._process.wait()


_of_this_thread = threading.local()


def _perform_in_own_process(task: Task) -> Pickled:
    for _ in range(_MOST_CRASHES):
        if not hasattr(_of_this_thread, "helper"):
            _of_this_thread.helper = _HelperProcess()
        try:
            _of_this_thread.helper.connection.send(task)
            reply = _of_this_thread.helper.connection.recv()
        except (EOFError, OSError):
            del _of_this_thread.helper
            continue
        if isinstance(reply, Exception):
            raise reply
        return reply
    raise BrokenExecutor(
        f"the process that called the box died, {_MOST_CRASHES} times at one point"
    )


def _serve(descriptor: int) -> None:
    connection = Connection(descriptor)
    try:
        while True:
            task = connection.recv()
            try:
                connection.send(perform(task))
            except Exception as error:
                connection.send(portable(error))
    except (EOFError, ConnectionError, KeyboardInterrupt):
        return
