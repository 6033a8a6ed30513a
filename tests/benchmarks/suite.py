"""The everyday problems, each solved by LiE and by this package, with the answers compared.

Ours are solved one after another in one process, as in a user's session, each with no
multiplicity or orbit left in a cache. The time runs up to ``to_dict()``. LiE prints
its answer only after its time is taken.
"""

import json
import signal
import sys
import time

from .problems import stored
from .results import FINISHED, summary
from .runner import run_process

#: A method that takes longer than ``"auto"`` is stopped: only a quicker one matters.
_OTHER_METHODS = ("klimyk", "interpolation")


def measure(limit, with_peer=True):
    """Return a record for each problem; its ``"fault"`` says what went wrong, if anything."""
    result, printed = run_process([sys.executable, "-m", f"{__package__}.suite"], "", 10 * limit)
    if result.status != FINISHED:
        return [{"problem": "the suite", "fault": result.status}]
    records = [json.loads(line) for line in printed.splitlines()]
    for problem, record in zip(stored(), records, strict=True) if with_peer else ():
        peer = problem.peer().run(limit)
        record["LiE"] = peer.seconds if peer.status == FINISHED else None
        if peer.status == FINISHED and peer.digest != record["digest"]:
            record["fault"] = "the answers differ"
    return records


def solver(problem):
    """Make the parents, and return a function from a method to the answer."""
    from sage.all import matrix

    from sage_sparse_chebyshev import ChebyshevAlgebra, LazyCharacterRing

    weight, argument = tuple(problem.weight), problem.argument
    if problem.operation == "dom_char":
        algebra = ChebyshevAlgebra(problem.group, normalization="orbit")
        T, U = algebra.T(), algebra.U()
        T.coerce_map_from(U)
        return lambda method: T(U[weight]).to_dict()
    V, target = LazyCharacterRing(problem.group), problem.group
    if problem.operation == "branch":
        target, images = argument[0], matrix(argument[1])
    parents = LazyCharacterRing(target), ChebyshevAlgebra(target).U()
    operation = {
        "tensor": lambda x: x * V[tuple(argument)],
        "Adams": lambda x: x.adams_operator(argument),
        "sym_tensor": lambda x: x.symmetric_power(argument),
        "alt_tensor": lambda x: x.exterior_power(argument),
        "plethysm": lambda x: x.schur_functor(argument),
        "branch": lambda x: x.branch(parents[0], images),
    }[problem.operation]
    return lambda method: operation(V[weight]).decompose(method).to_dict()


def timed(solve, method, limit=None, clock=time.perf_counter):
    """Return the time and the answer, or ``None`` twice if the method is refused or late."""
    from cysignals.alarm import AlarmInterrupt, cancel_alarm

    from sage_sparse_chebyshev import InterpolationError, LimitError
    from sage_sparse_chebyshev.weights import _multiplicities, _orbits

    def stop(*_):
        raise AlarmInterrupt

    # The handler of cysignals crashes Sage about once in ten thousand alarms.
    signal.signal(signal.SIGALRM, stop)
    _multiplicities._cached_freudenthal.cache_clear()
    _orbits._small_orbit.cache_clear()
    try:
        try:
            if limit:
                # Python drops an interrupt that lands in a finalizer, so it is repeated.
                signal.setitimer(signal.ITIMER_REAL, limit, 0.2)
            start = clock()
            answer = solve(method)
            return clock() - start, answer
        finally:
            cancel_alarm()
    except (AlarmInterrupt, InterpolationError, LimitError):
        cancel_alarm()
        if not limit:
            raise
        return None, None


def _record(problem):
    solve = solver(problem)
    seconds, answer = timed(solve, "auto")
    record = {"problem": problem.in_lie(), "operation": problem.operation, "seconds": seconds}
    if problem.operation != "dom_char":
        # The methods are compared on equal terms, once the group's tables are made.
        record["auto"] = record["best"] = auto = min(seconds, timed(solve, "auto")[0])
        for method in _OTHER_METHODS:
            taken, other = timed(solve, method, auto)
            if other is not None:
                record["best"] = min(record["best"], taken)
                if other != answer:
                    record["fault"] = f"{method} disagrees"
    return record | summary(answer)


def warm_up():
    """Load every module, on a group that no problem has."""
    from .problems import Problem

    solver(Problem("A1", "dom_char", [2]))("auto")
    solver(Problem("A1", "branch", [2], ["A1", [[1]]]))("auto")
    solver(Problem("A1", "sym_tensor", [2], 2))("interpolation")


def main():
    sys.unraisablehook = lambda dropped: None
    warm_up()
    for problem in stored():
        print(json.dumps(_record(problem)), flush=True)


if __name__ == "__main__":
    main()
