"""Runs one contestant in a process of its own, with a time limit.

This module imports neither Sage nor the package: a child's peak memory starts
from that of its parent.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FINISHED, MISSING, TIMED_OUT, FAILED = "finished", "missing", "timed out", "failed"


@dataclass
class Result:
    status: str
    seconds: float | None = None
    box_seconds: float | None = None
    calls: int | None = None
    peak_bytes: int | None = None
    terms: int | None = None
    digest: str | None = None

    @property
    def outside_box(self):
        return self.seconds - (self.box_seconds or 0)


def summary(answer):
    """Return the length and a digest of a dictionary from weights to coefficients."""
    items = sorted((tuple(map(int, weight)), str(c)) for weight, c in answer.items() if c)
    return {"terms": len(items), "digest": hashlib.sha256(repr(items).encode()).hexdigest()}


def run_process(command, script, limit, errors=None):
    """Return the result of a command, timed from outside, and what it printed."""
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as printed:
        given.write(script)
        given.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdin=given, stdout=printed, stderr=errors, cwd=ROOT, start_new_session=True
        )

        def stop():
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)

        timer = threading.Timer(limit, stop)
        timer.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        except KeyboardInterrupt:
            stop()
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        if child.returncode:
            late = seconds >= limit
            return Result(TIMED_OUT if late else FAILED, limit if late else None), ""
        printed.seek(0)
        return Result(FINISHED, seconds, peak_bytes=peak), printed.read()


def median_run(contestant, limit):
    """Return the run of median time among several, or the first that goes wrong."""
    results = []
    while True:
        result = contestant.run(limit)
        if result.status != FINISHED:
            return result
        results.append(result)
        if result.digest != results[0].digest:
            return Result(FAILED)
        # Noise is a larger share of a short time.
        seconds = results[0].seconds
        if len(results) == (5 if seconds < 1 else 3 if seconds < 30 else 1):
            return sorted(results, key=lambda run: run.seconds)[len(results) // 2]


class Python:
    """A function of a module of this directory, which is given a ``Meter`` and the arguments."""

    def __init__(self, function, *arguments, needs=None):
        self.function, self.arguments, self.needs = function, arguments, needs

    def run(self, limit):
        if self.needs and find_spec(self.needs) is None:
            return Result(MISSING)
        command = [sys.executable, "-m", f"{__package__}.meter"]
        result, printed = run_process(command, json.dumps([self.function, self.arguments]), limit)
        if result.status != FINISHED:
            return result
        return Result(
            FINISHED, peak_bytes=result.peak_bytes, **json.loads(printed.splitlines()[-1])
        )


class LiE:
    """An expression in LiE's language whose value is a decomposition."""

    def __init__(self, expression):
        self.expression = expression

    def run(self, limit):
        wheel = Path(sysconfig.get_path("platlib")) / "sage_wheels" / "bin" / "lie"
        program = str(wheel) if wheel.exists() else shutil.which("lie")
        if program is None:
            return Result(MISSING)
        best = self._run(program, 9_999_999, limit)
        # Large cases need a large object table, but it slows the small ones down.
        if best.status == FINISHED and best.seconds < 3:
            for objects in (999_999, 99_999):
                result = self._run(program, objects, 5, errors=subprocess.DEVNULL)
                if result.digest == best.digest and result.seconds <= best.seconds:
                    best = result
        return best

    def _run(self, program, objects, limit, errors=None):
        settings = f"maxobjects {objects}\nmaxnodes {objects // 10}\n"
        result, printed = run_process([program], f"{settings}{self.expression}\n", limit, errors)
        if result.status != FINISHED:
            return result
        found = re.findall(r"(-?\d+)X\[([\d,]+)\]", re.sub(r"[ \t]", "", printed))
        if not found:
            return Result(FAILED)
        # The others are timed once they have started, so LiE is not charged for its start either.
        start = min(run_process([program], settings, limit)[0].seconds for _ in range(3))
        answer = {tuple(weight.split(",")): int(c) for c, weight in found}
        seconds = max(result.seconds - start, 0.001)
        return Result(FINISHED, seconds, peak_bytes=result.peak_bytes, **summary(answer))
