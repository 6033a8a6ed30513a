r"""
Comparing the workers' box with the one in this process

Modules and cached functions are sent by name, so a worker may run an older
version of them. No later check would notice, as those run on the workers too.
"""

from __future__ import annotations

import warnings
from random import Random

from sage.all import QQ

from ..arithmetic._scalars import residue_field
from ..coefficients._rings import CoefficientRing
from ..coefficients._values import UnluckyPrime, Value, specialize
from ..errors import InterpolationError
from ._executors import Receiver, Workers
from ._jobs import REFUSALS, Functions, Job, Raised, Result, Returned


class WorkerCheck:
    """Runs jobs on the workers, and one point of them here too, until two values were compared."""

    def __init__(self, workers: Workers, functions: Functions, ring: CoefficientRing) -> None:
        self._workers, self._functions, self._ring = workers, functions, ring
        self._is_due = self._runs_here = True
        # The run's own generator must give the same points with and without an executor.
        self._random = Random(0)

    def repeat(self) -> None:
        self._is_due = self._runs_here

    def run(self, jobs: list[Job], receive: Receiver) -> None:
        if not self._is_due:
            self._workers.run(jobs, receive)
            return
        # The last point goes first, as the first of a structured set is the least telling.
        last = len(jobs[0].points) - 1
        witness = jobs[0].part(last, None)
        own: list[Result] = []
        # A value of the workers where the box failed here is kept back until it is explained.
        unmatched: list[Result] = []

        def compare_and_receive(index: int, start: int, results: list[Result]) -> None:
            if index:
                receive(index - 1, start, results)
                return
            if own and results and self._value(results[0], witness) is not None:
                if isinstance(own[0], Raised):
                    unmatched.extend(results)
                    return
                self._compare(own[0], results[0], witness)
            receive(0, last, results)

        parts = [witness, jobs[0].part(0, last), *jobs[1:]]
        try:
            self._workers.run(parts, compare_and_receive, lambda: own.append(self._here(witness)))
            if unmatched and isinstance(own[0], Raised):
                self._after_failure_here(own[0].error, witness, unmatched)
        finally:
            if unmatched:
                receive(0, last, unmatched)

    def _here(self, job: Job) -> Result:
        try:
            ((result,),) = job.results(self._functions)
        except SystemExit as error:
            return Raised(error)
        if isinstance(result, Returned):
            try:
                self._ring.read(result.value, _prime(job))
            except InterpolationError as error:
                return Raised(error)
        return result

    def _value(self, result: Result, job: Job) -> Value | None:
        if isinstance(result, Raised):
            return None
        try:
            raw = job.field(result) if isinstance(result, int) else result.value
            return self._ring.read(raw, _prime(job))
        except InterpolationError:
            return None

    def _compare(self, own: Result, theirs: Result, job: Job) -> None:
        if not self._are_equal(self._value(own, job), self._value(theirs, job), _prime(job)):
            raise InterpolationError(
                "the box has one value on a worker and another in this process: the workers "
                "hold an older version of a module or a cached function that it uses, or the box "
                "is different on each call; start a new pool or restart the cluster, or pass "
                "check_workers=False if the box is right on the workers alone"
            )
        self._is_due = False

    def _are_equal(self, own: Value | None, theirs: Value | None, prime: int) -> bool:
        if own == theirs or own is None or theirs is None or not prime:
            return own == theirs
        # Values need not be reduced.
        parameters = [residue_field(prime)(self._random.randrange(prime)) for _ in self._ring.names]
        try:
            return bool(specialize(own, parameters, prime) == specialize(theirs, parameters, prime))
        except UnluckyPrime:
            return False

    def _after_failure_here(self, error: BaseException, job: Job, kept: list[Result]) -> None:
        """Tell a box that runs on the workers alone from a newer one that needs rationals."""
        refused = isinstance(error, (*REFUSALS, InterpolationError))
        if refused and job.field is not None and not self._ring.characteristic:
            exact = Job([tuple(QQ(self._random.randrange(2, 1 << 16)) for _ in job.points[0])])
            if not isinstance(own := self._here(exact), Raised):
                theirs = self._workers.result(exact)
                try:
                    self._compare(own, theirs, exact)
                except InterpolationError:
                    kept.clear()
                    raise
                return
        self._is_due = self._runs_here = False
        warnings.warn(
            f"the box fails in this process ({type(error).__name__}: {error}), so the workers "
            "are trusted to have its present version; pass check_workers=False to skip this call",
            stacklevel=2,
        )


def _prime(job: Job) -> int:
    return 0 if job.field is None else int(job.field.order())
