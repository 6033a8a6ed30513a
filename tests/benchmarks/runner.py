"""Runs one contestant in a process of its own, with a time limit.

This module imports neither Sage nor the package: a child's peak memory starts
from that of its parent.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from importlib.util import find_spec
from pathlib import Path

from .lie import LiE
from .results import FAILED, FINISHED, MISSING, TIMED_OUT, Result

__all__ = ["LiE", "Python", "median_run"]

ROOT = Path(__file__).resolve().parents[2]


def run_process(command, script, limit):
    """Return the result of a command, timed from outside, and what it printed."""
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as printed:
        given.write(script)
        given.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdin=given, stdout=printed, cwd=ROOT, start_new_session=True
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


def median_run(contestant, limit, runs):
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
        if len(results) == (runs if seconds < 1 else 1):
            return sorted(results, key=lambda run: run.seconds)[len(results) // 2]


class Python:
    """A function of a module of this directory, which is given a ``Meter`` and the arguments."""

    def __init__(self, function, *arguments, needs=None):
        self.function, self.arguments, self.needs = function, arguments, needs

    def run(self, limit):
        if self.needs and not (find_spec(self.needs) or shutil.which(self.needs)):
            return Result(MISSING)
        command = [sys.executable, "-m", f"{__package__}.meter"]
        result, printed = run_process(command, json.dumps([self.function, self.arguments]), limit)
        if result.status != FINISHED:
            return result
        return Result(
            FINISHED, peak_bytes=result.peak_bytes, **json.loads(printed.splitlines()[-1])
        )
