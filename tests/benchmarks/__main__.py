"""Run the package beside its peers, one process at a time, and print reStructuredText tables.

Each time is the median of up to five runs. Times leave out the start of each program
and the construction of parents; peak memory includes them. The exit status is 1 if
answers differ or a contestant fails.
"""

import argparse
import os
import platform
import re
import sys
from importlib import metadata
from pathlib import Path

from .rows import ROWS
from .runner import FAILED, FINISHED, TIMED_OUT, median_run

ROUTES = "routes"
HEADER = ["Case", "Program", "Terms", "Time", "In the box", "Calls", "Peak", "Time / ours"]


def machine():
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    installed = {package.name: package.version for package in metadata.distributions()}
    names = ("passagemath-standard", "python-flint", "passagemath-lie", "alkahest")
    versions = "".join(f", {name} {installed[name]}" for name in names if name in installed)
    return (
        f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}{versions}"
    )


def table(header, lines):
    """Return a simple table. An empty first cell would continue the line above, so is escaped."""
    lines = [[str(cell) for cell in line] for line in [header, *lines]]
    lines = [[first or "\\", *rest] for first, *rest in lines]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rule = "  ".join("=" * width for width in widths)
    first, *rest = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    return "\n".join([rule, first, rule, *rest, rule, ""])


def rounded(number):
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"


def cells(result, ours):
    """Return the columns from the number of terms on."""
    if result.seconds is None:
        return ["", result.status, "", "", "", ""]
    over = "> " if result.status == TIMED_OUT else ""
    compared = result is not ours and ours.status == FINISHED
    return [
        result.terms or "",
        f"{over}{rounded(result.seconds)} s",
        "" if result.box_seconds is None else f"{rounded(result.box_seconds)} s",
        result.calls or "",
        f"{result.peak_bytes / 1e6:.0f} MB" if result.peak_bytes else "",
        over + rounded(result.seconds / ours.seconds) if compared else "",
    ]


def verdict(target, ours, peers):
    peer = peers.get(target.peer)
    if ours.status != FINISHED:
        return f"no: {ours.status}"
    if peer and peer.seconds is None:
        return f"unknown: {target.peer} {peer.status}"
    if target.holds(ours, peer):
        return "yes"
    return f"unknown: {target.peer} {peer.status}" if peer and peer.status == TIMED_OUT else "no"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    names = [*ROWS, ROUTES]
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(names)}")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--no-peers", action="store_true", help="run only this package")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in names]:
        parser.error(f"there is no row {unknown[0]!r}; choose from {', '.join(names)}")

    figures, targets, faults = [], [], []
    for name in options.rows or names:
        print(f"running {name}", file=sys.stderr)
        if name == ROUTES:
            continue
        row = ROWS[name]
        ours = median_run(row.ours, options.limit)
        rivals = {} if options.no_peers else row.peers
        peers = {label: median_run(peer, options.limit) for label, peer in rivals.items()}
        figures.append([row.title, "ours", *cells(ours, ours)])
        figures += [["", label, *cells(peer, ours)] for label, peer in peers.items()]
        judged = [target for target in row.targets if target.peer in (None, *peers)]
        targets += [[row.title, target.text, verdict(target, ours, peers)] for target in judged]
        results = {"ours": ours, **peers}
        faults += [
            f"{name}: {k} failed" for k, result in results.items() if result.status == FAILED
        ]
        if row.same_answer and len({result.digest for result in results.values()} - {None}) > 1:
            faults.append(f"{name}: the answers differ")

    print(f"Measured on {machine()}.\n")
    for header, lines in [(HEADER, figures), (["Case", "Target", "Met"], targets)]:
        if lines:
            print(table(header, lines))
    if ROUTES in (options.rows or names):
        # Imported last: Sage in this process would count towards the contestants' memory.
        from . import routes

        print(table(routes.HEADER, routes.lines()))
    print("\n".join(faults) or "No two finished contestants disagree.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
