r"""
What a worker does with a chunk of points
"""

from __future__ import annotations

import time
import traceback
from uuid import uuid4

from sage.all import QQ, ZZ, parent

from .._limits import limits
from ..errors import InterpolationError
from ._jobs import Functions, Job, Raised, Result, Returned
from ._remote import Pickled, portable

#: Quick calls travel in chunks that take about this long.
CHUNK_SECONDS = 0.1


class ChunkRunner:
    """The box of one run, with the limits under which it is called."""

    def __init__(self, functions: Functions) -> None:
        self._functions, self._limits = functions, {**vars(limits), "threads": 1}
        # Workers keep what they have unpickled, but must not use it in a later run.
        self._run = uuid4().hex

    def __call__(self, job: Job, is_remote: bool) -> tuple[list[Result], float]:
        """Return the results at the first points, at least one, and the seconds taken."""
        if not is_remote:
            return _timed_results(self._functions, job)
        with limits(**self._limits):
            results, seconds = _timed_results(self._functions, job)
        # On arrays, many points share one result.
        distinct = {id(result): result for result in results if not isinstance(result, int)}
        sendable = {key: _sendable(result) for key, result in distinct.items()}
        return [sendable.get(id(result), result) for result in results], seconds


def _timed_results(functions: Functions, job: Job) -> tuple[list[Result], float]:
    results: list[Result] = []
    started = time.perf_counter()
    try:
        for found in job.results(functions):
            results += found
            if isinstance(last := found[-1], Raised) and not job.tolerates(last.error):
                break
            # Calls that have turned slow are handed back, to be shared out and saved singly.
            if not job.on_arrays and time.perf_counter() > started + 3 * CHUNK_SECONDS:
                break
    except KeyboardInterrupt as error:
        # Its traceback would lead back to it, and a Ctrl-C that stays alive slows Sage 9.5.
        results.append(Raised(error.with_traceback(None)))
    except BaseException as error:
        results.append(Raised(error))
    return results, time.perf_counter() - started


def _sendable(result: Returned | Raised) -> Result:
    """Make sure that one result cannot keep the others of its chunk from arriving."""
    if isinstance(result, Raised):
        trace = "".join(traceback.format_exception(result.error))
        error = portable(result.error)
        error.add_note(f"in the worker:\n{trace}")
        return Raised(error)
    if parent(result.value) not in (int, ZZ, QQ):
        try:
            _ = Pickled(result).payload
        except Exception:
            message = f"the box returned {result.value!r}; it must return one exact number"
            return Raised(InterpolationError(message))
    return result
