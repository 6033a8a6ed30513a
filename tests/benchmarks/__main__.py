"""Run the package beside its peers, one process at a time, and print the tables and the targets.

A time under a second is the median of three runs. Times leave out the start of each program
and the construction of parents; peak memory includes them. Each row is appended to the file
of results as it finishes, for tests.benchmarks.report. The exit status is 1 if answers differ
or a contestant fails.
"""

import argparse
import json
import os
import platform
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from fnmatch import fnmatch
from importlib import metadata
from multiprocessing import get_context
from pathlib import Path

from . import series_suite, suite, symmetric_suite, tables
from .catalogue import NAMES, PLOTTED, ROUTES, ROWS, SERIES, SUITE, SYMMETRIC
from .report import RESULTS
from .results import FAILED
from .runner import median_run


def machine():
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    installed = {package.name: package.version for package in metadata.distributions()}
    names = ("passagemath-standard", "python-flint", "passagemath-lie", "symfn")
    versions = "".join(f", {name} {installed[name]}" for name in names if name in installed)
    return (
        f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}{versions}"
    )


def measure(name, limit, with_peers, runs):
    if name in (SUITE, SERIES, SYMMETRIC):
        module = {SUITE: suite, SYMMETRIC: symmetric_suite}.get(name)
        cases = module.measure(limit, with_peers) if module else series_suite.measure(limit)
        faults = [f"{case['problem']}: {case['fault']}" for case in cases if "fault" in case]
        return {"cases": cases, "faults": faults}
    if name == ROUTES:
        # Imported here alone: Sage in the parent would count towards the contestants' memory.
        from . import routes

        return {"table": [routes.HEADER, list(routes.lines())], "faults": []}
    row = (ROWS | PLOTTED)[name]
    contestants = {"ours": row.ours, **(row.peers if with_peers else {})}
    results = {label: median_run(x, limit, runs) for label, x in contestants.items()}
    faults = [f"{label} failed" for label, result in results.items() if result.status == FAILED]
    if row.same_answer and len({result.digest for result in results.values()} - {None}) > 1:
        faults.append("the answers differ")
    return {"results": {label: asdict(x) for label, x in results.items()}, "faults": faults}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"patterns for {', '.join(NAMES)}")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--runs", type=int, default=3, help="of what takes under a second")
    parser.add_argument("--no-peers", action="store_true", help="run only this package")
    parser.add_argument("--results", type=Path, default=RESULTS, help="the file to append to")
    options = parser.parse_args()
    patterns = options.rows or ["*"]
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in NAMES):
            parser.error(f"there is no row {pattern!r}; choose from {', '.join(NAMES)}")

    records = {}
    options.results.parent.mkdir(exist_ok=True)
    for name in NAMES:
        if any(fnmatch(name, pattern) for pattern in patterns):
            start = time.perf_counter()
            # A child inherits the peak memory of its parent, which long answers would raise.
            with ProcessPoolExecutor(1, get_context("fork")) as pool:
                arguments = name, options.limit, not options.no_peers, options.runs
                figures = pool.submit(measure, *arguments).result()
            records[name] = {"name": name, "machine": machine(), **figures}
            print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
            # A run without peers would displace a whole record by half of one.
            if not options.no_peers:
                with options.results.open("a") as file:
                    print(json.dumps(records[name]), file=file)

    print(f"Measured on {machine()}.\n")
    for make in (
        tables.of_suite,
        tables.of_series,
        tables.of_symmetric,
        tables.of_rows,
        tables.of_routes,
        tables.of_targets,
    ):
        if text := make(records):
            print(text)
    faults = [f"{name}: {fault}" for name, record in records.items() for fault in record["faults"]]
    print("\n".join(faults) or "No two finished contestants disagree.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
