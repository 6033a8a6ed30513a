r"""
Calling the user's function: each request once, here or on an executor
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    ThreadPoolExecutor,
    as_completed,
)
from contextlib import closing, suppress
from functools import lru_cache, partial
from typing import Any

from sage.all import GF, QQ

from .._limits import limits
from ..errors import LimitError
from ._checkpoint import POLE, REFUSED, Checkpoint, Outcome, Request
from ._progress import Progress
from ._remote import Parcel, call
from ._values import CoefficientRing, NotModular, Value

#: How Sage and Python say that an operation is not defined for residues.
_REFUSALS = (TypeError, ValueError, ArithmeticError, AttributeError, RuntimeError, AssertionError)


_prime_field = lru_cache(maxsize=32)(GF)


class LostCall(Exception):
    """The executor failed, with the exception that is the argument."""


@lru_cache(maxsize=32)
def _rehearse_coercions(field: Any, ring: Any) -> None:
    """Have Sage look up here what ordinary boxes need: the search would crash in a thread."""
    for scalar in (QQ.one(), ring.an_element(), *ring.gens()):
        for operation in (operator.add, operator.mul, operator.truediv):
            for operands in ((scalar, field.one()), (field.one(), scalar)):
                with suppress(*_REFUSALS):
                    operation(*operands)


class Caller:
    """Remembers, records and counts the calls of one run."""

    def __init__(
        self,
        function: Callable[..., Any],
        ring: CoefficientRing,
        executor: Executor | None,
        checkpoint: Checkpoint | None,
        progress: Progress,
    ) -> None:
        self.ring, self.progress = ring, progress
        self._function, self._executor, self._checkpoint = Parcel(function), executor, checkpoint
        self.outcomes: dict[Request, Outcome] = dict(checkpoint.outcomes) if checkpoint else {}
        #: The last exception that stood for each kind of failure.
        self.failures: dict[str, Exception] = {}
        self._exact_bits = 0

    def confirm_checkpoint(self) -> None:
        """Repeat one recorded call, and refuse the checkpoint if the box now answers otherwise."""
        known = next((r for r, value in self.outcomes.items() if isinstance(value, Value)), None)
        if known is None or self._checkpoint is None:
            return
        ((_, outcome),) = self._call([known], probing=bool(known.modulus))
        if outcome != self.outcomes[known]:
            raise self._checkpoint.refusal("holds the values of another box")

    def __call__(self, requests: Sequence[Request], probing: bool = False) -> list[Outcome]:
        """Return the outcomes. When ``probing``, a box that cannot take residues is no error."""
        missing = [request for request in dict.fromkeys(requests) if request not in self.outcomes]
        with closing(self._call(missing, probing)) as arrivals:
            for request, outcome in arrivals:
                self.outcomes[request] = outcome
                if self._checkpoint is not None:
                    self._checkpoint.append(request, outcome)
                if not request.modulus and isinstance(outcome, Value):
                    self.require_exact_bits(0, outcome.bits())
        return [self.outcomes[request] for request in requests]

    def unrecorded(self, arguments: tuple[Any, ...]) -> Any:
        """Return the raw value at arguments of any ring, or ``None`` if the box refuses them."""
        # Extension fields are PARI's, and so of no use to another thread.
        here = isinstance(self._executor, ThreadPoolExecutor)
        ((_, result),) = self._results({None: arguments}, here)
        try:
            return result()
        except LostCall:
            raise
        except Exception:
            return None

    def require_exact_bits(self, expected: int, received: int = 0) -> None:
        """Count the bits ``received``, and refuse to go on if the ``expected`` would not fit."""
        self._exact_bits += received
        if self._exact_bits + expected > limits.exact_bits:
            why = (
                f" (it failed on residues: {self.failures[REFUSED]})"
                if REFUSED in self.failures
                else ""
            )
            raise LimitError(
                f"the exact values of the box{why} take over {limits.exact_bits} bits: it is not "
                "sparse, or its weights are too large for rational arguments; use a box that "
                "works modulo a prime, without proof, or raise "
                "sage_sparse_chebyshev.limits.exact_bits"
            )

    def _arguments(self, request: Request) -> tuple[Any, ...]:
        if not request.modulus:
            return request.arguments
        field = self.ring.ring if self.ring.characteristic else _prime_field(request.modulus)
        return tuple(map(field, request.arguments))

    def _call(self, requests: list[Request], probing: bool) -> Any:
        with closing(self._results({r: self._arguments(r) for r in requests})) as results:
            for request, result in results:
                yield request, self._outcome(result, request.modulus, probing)

    def _outcome(self, result: Callable[[], Any], modulus: int, probing: bool) -> Outcome:
        try:
            raw = result()
        except ZeroDivisionError as error:
            self.failures[POLE] = error
            return POLE
        except _REFUSALS as error:
            if not probing:
                raise
            self.failures[REFUSED] = error
            return REFUSED
        try:
            return self.ring.read(raw, modulus)
        except NotModular as error:
            if not probing:
                raise
            self.failures[REFUSED] = error
            return REFUSED

    def _results(self, calls: dict[Any, tuple[Any, ...]], here: bool = False) -> Any:
        """Yield each key with a function that returns the box's value or raises its exception."""
        arrivals = self._serial(calls) if here or self._executor is None else self._parallel(calls)
        with closing(arrivals):
            for arrival in arrivals:
                self.progress.called()
                yield arrival

    def _serial(self, calls: dict[Any, tuple[Any, ...]]) -> Any:
        for key, arguments in calls.items():
            yield key, partial(self._function.open(), *arguments)

    def _parallel(self, calls: dict[Any, tuple[Any, ...]]) -> Any:
        assert self._executor is not None
        keys = {}
        failures: list[tuple[Any, Callable[[], Any]]] = []
        try:
            for key, arguments in calls.items():
                parcels = self._function, Parcel(arguments)
                if isinstance(self._executor, ThreadPoolExecutor):
                    _rehearse_coercions(arguments[0].parent(), self.ring.ring)
                else:
                    for parcel in parcels:
                        parcel.prepare()
                try:
                    keys[self._executor.submit(call, *parcels)] = key
                except BrokenExecutor as error:
                    failures.append((key, partial(_lose, error)))
                    break
            # Failures come last, so that every value that does finish is recorded first.
            for future in as_completed(keys):
                if future.cancelled():
                    continue
                if (lost := future.exception()) is not None:
                    failures.append((keys[future], partial(_lose, lost)))
                    continue
                failed, reply = future.result()
                if not failed:
                    yield keys[future], reply.result
                    continue
                failures.append((keys[future], reply.result))
                for other in keys:
                    other.cancel()
            yield from failures
            if any(future.cancelled() for future in keys):
                _lose(CancelledError("the executor cancelled a call"))
        finally:
            for future in keys:
                future.cancel()


def _lose(error: BaseException) -> None:
    """Raise a failure of the executor, which must not be taken for the box's refusal."""
    if type(error).__name__ == "SignalError":
        error.add_note("parts of Sage crash outside the main thread; use a pool of processes")
    raise LostCall(error)
