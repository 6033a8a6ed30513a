"""Seeded products and plethysms of Schur functions, each against the quickest of the peers.

Every contestant has a process that stays, as a user's session does, with its caches emptied before
each problem. A peer is stopped once it is slower than an earlier one. Run this module with
``draw`` to draw the problems anew: each is made larger until the quickest peer takes a time that
was drawn beforehand, so this package's speed plays no part.
"""

import gc
import json
import math
import os
import statistics
import sys
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from itertools import count, pairwise
from multiprocessing import get_context
from pathlib import Path
from random import Random

from .meter import Meter
from .results import FINISHED
from .runner import LiE, run_process

STORED = Path(__file__).with_name("symmetric_problems.jsonl")
OURS = {"product": "product", "plethysm": "whole_plethysm"}
PEERS = {
    "product": {
        "lrcalc": "lrcalc_product",
        "symfn": "symfn_product",
        "Symmetrica": "symmetrica_product",
    },
    "plethysm": {
        "symfn": "symfn_plethysm",
        "Symmetrica": "symmetrica_plethysm",
        "Sage": "sage_plethysm",
    },
}
_SMALL = {"product": [4, [2, 1], [2, 1]], "plethysm": [[2, 1], [2]]}
#: The range of the quickest peer's time, in seconds.
SHORTEST, LONGEST = 0.005, 2
_SIZES = [3, 4, 5, 6, 7, 8, 10, 12, 16, 25, 50, 100, 200]


def _forget():
    from sage_sparse_chebyshev.weights import _classes, _multiplicities, _orbits, _power_sums

    _classes._small_classes.cache_clear()
    _power_sums._table_moves.cache_clear()
    _multiplicities._cached_freudenthal.cache_clear()
    _orbits._small_orbit.cache_clear()
    if "symfn" in sys.modules:
        sys.modules["symfn"].clear_caches()


def _summary(answer):
    # Sorting a million terms would take longer than finding them.
    return {"terms": len(answer), "digest": sum(map(hash, answer.items()))}


class _Unchecked(Exception):
    """The answer need not be brought into the form in which it is compared."""


def _report(pipe, is_checked, seconds):
    pipe.send(seconds)
    if not is_checked:
        pipe.send(None)
        raise _Unchecked


def _serve(function, small, pipe):
    from . import symmetric

    if "symmetrica" in function:
        # Where it fails, it asks at the terminal what to do.
        for descriptor in range(3):
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    solve = getattr(symmetric, function)
    solve(Meter(), *small)
    gc.freeze()
    pipe.send(None)
    while True:
        arguments, is_checked = pipe.recv()
        _forget()
        gc.collect()
        pipe.send(None)
        meter = Meter(logs=False, on_exit=partial(_report, pipe, is_checked))
        with suppress(_Unchecked):
            pipe.send(_summary(solve(meter, *arguments)))


class Worker:
    def __init__(self, function, kind):
        self._arguments, self._process = (function, _SMALL[kind]), None

    def run(self, arguments, limit, is_checked=False):
        """Return the time and the summary of the answer, or ``None`` if it is late or fails."""
        try:
            if self._process is None:
                self._pipe, end = get_context("fork").Pipe()
                self._process = get_context("fork").Process(
                    target=_serve, args=(*self._arguments, end), daemon=True
                )
                self._process.start()
                end.close()
                self._pipe.recv()
            self._pipe.send((arguments, is_checked))
            # The clock starts once the worker has cleared up after the last problem.
            self._pipe.recv()
            if self._pipe.poll(limit + 0.05):
                return self._pipe.recv(), self._pipe.recv()
        except EOFError:
            pass
        self._process.kill()
        self._process.join()
        self._process = None
        return None

    def median(self, arguments, limit):
        runs = [self.run(arguments, limit, True)]
        while runs[-1] and runs[0][0] < 0.5 and len(runs) < 3:
            runs.append(self.run(arguments, 2 * limit))
        runs = list(filter(None, runs))
        return (statistics.median(run[0] for run in runs), runs[0][1]) if runs else None


def _in_lie(kind, arguments):
    if kind == "product":
        n, *shapes = arguments
        n = min(n, sum(map(len, shapes)))
        return "LR_tensor({},{})".format(*([*x, *[0] * (n - len(x))] for x in shapes))
    outer, inner = arguments
    n = max(sum(outer) * len(inner), 2)
    weight = [a - b for a, b in pairwise([*inner, *[0] * (n - len(inner))])]
    return f"plethysm({outer},{weight},A{n - 1})"


class Peers:
    def __init__(self):
        self._workers = {
            kind: {
                name: Worker(f, kind)
                for name, f in peers.items()
                if name != "symfn" or find_spec(name)
            }
            for kind, peers in PEERS.items()
        }

    def race(self, kind, arguments, limit):
        """Return the time and the summary of each peer that is not plainly slower than another."""
        found = {}
        for name, worker in self._workers[kind].items():
            if run := worker.median(arguments, limit):
                found[name], limit = run, min(limit, run[0])
        result = LiE(_in_lie(kind, arguments), (999_999, 99_999)).run(limit + 0.01)
        if result.status == FINISHED:
            found["LiE"] = result.seconds, {"terms": result.terms}
        return found


def _shape(proportions, size):
    total = sum(proportions)
    return [part for x in proportions if (part := round(size * x / total))] or [1]


def _proportions(random, rows):
    style = random.choice(["any", "any", "any", "rectangle", "steep"])
    parts = (
        1 if style == "rectangle" else random.random() ** (3 if style == "steep" else 1)
        for _ in range(rows)
    )
    return sorted(parts, reverse=True)


def _products(random, n):
    sides = [_proportions(random, random.randint(2, min(n - 1, 12))) for _ in range(2)]
    share = random.uniform(0.5, 1)
    for step in count():
        size = 6 * 1.12**step
        yield [n, _shape(sides[0], size), _shape(sides[1], share * size)]


def _plethysms(random, _):
    sides = [_proportions(random, random.choice([1, 1, 2, 2, 3, 3, 4, 5])) for _ in range(2)]
    flips, share = [random.random() < 0.25 for _ in range(2)], random.uniform(0.3, 0.7)
    for step in count():
        degree = 10 * 1.06**step
        shapes = [
            _shape(x, max(degree**power, 2))
            for x, power in zip(sides, (share, 1 - share), strict=True)
        ]
        if min(map(sum, shapes)) > 1:
            yield [
                [sum(part > k for part in shape) for k in range(shape[0])] if flip else shape
                for shape, flip in zip(shapes, flips, strict=True)
            ]


def draw(each=52):
    random, peers, drawn = Random(0), Peers(), []
    for kind, growing in ("product", _products), ("plethysm", _plethysms):
        for k in range(each):
            goal, last = (
                SHORTEST * math.exp(random.uniform(0, math.log(LONGEST / SHORTEST / 2))),
                None,
            )
            for arguments in growing(Random(random.random()), _SIZES[k % len(_SIZES)]):
                if arguments == last:
                    continue
                last = arguments
                # It is large enough once no peer is done in time.
                times = [seconds for seconds, _ in peers.race(kind, arguments, goal).values()]
                if min(times, default=goal) >= goal:
                    break
            drawn.append(json.dumps([kind, last]))
            print(drawn[-1], flush=True)
    STORED.write_text("".join(f"{line}\n" for line in dict.fromkeys(drawn)))


def measure(limit, with_peers=True):
    """Return a record for each problem; its ``"fault"`` says what went wrong, if anything."""
    command = [
        sys.executable,
        "-m",
        f"{__package__}.symmetric_suite",
        *["alone"] * (not with_peers),
    ]
    result, printed = run_process(command, "", 10 * limit)
    if result.status != FINISHED:
        return [{"problem": "the symmetric functions", "fault": result.status}]
    return [json.loads(line) for line in printed.splitlines()]


def _record(kind, arguments, ours, peers):
    record, run = {"problem": str(arguments), "kind": kind}, ours.median(arguments, 60)
    found = peers.race(kind, arguments, 5 * LONGEST) if peers else {}
    if not run:
        # A problem may have been drawn beyond every program.
        return record | ({"fault": "only a peer answers"} if found else {})
    record["seconds"], answer = run
    if found:
        record["peer_seconds"], record["peer"] = min((x[0], name) for name, x in found.items())
    if wrong := [name for name, (_, x) in found.items() if not x.items() <= answer.items()]:
        record["fault"] = f"{wrong[0]} disagrees"
    return record


def main():
    # The workers are forked, and so start with Sage loaded.
    from . import symmetric  # noqa: F401

    if "draw" in sys.argv:
        return draw()
    peers = None if "alone" in sys.argv else Peers()
    ours = {kind: Worker(function, kind) for kind, function in OURS.items()}
    for kind, arguments in map(json.loads, STORED.read_text().splitlines()):
        print(json.dumps(_record(kind, arguments, ours[kind], peers)), flush=True)


if __name__ == "__main__":
    main()
