r"""
Calling one of the package's own functions many times, here or on an executor
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

from sage.all import QQ

from ._executors import LostCall, Workers
from ._jobs import Functions, Job, Raised, Result

#: So many calls for each worker go out together.
_CALLS_EACH = 8


class Spread:
    """The executor's threads need ``collecting_here`` around the whole run."""

    def __init__(self, function: Callable[..., Any], executor: Executor | None) -> None:
        self._function = function
        self._workers = executor and Workers(executor, Functions(function, None), QQ, 1)

    def room(self) -> int:
        """Return how many calls are best made at a time."""
        return _CALLS_EACH * self._workers.count() if self._workers else 1

    def __call__(self, arguments: Sequence[tuple[Any, ...]]) -> list[Any]:
        """Return the results, in any order."""
        if not self._workers:
            return [self._function(*point) for point in arguments]
        found = []

        def receive(job: int, start: int, results: list[Result]) -> None:
            for result in results:
                if isinstance(result, Raised):
                    raise result.error
                found.append(getattr(result, "value", result))

        try:
            self._workers.run([Job(list(arguments))], receive)
        except LostCall as lost:
            (error,) = lost.args
            raise error from error.__cause__
        return found
