"""Write the tables and the plot of doc/performance.rst from the record."""

import argparse
import textwrap
from collections import defaultdict
from pathlib import Path

from . import record, suite_tables, tables
from .catalogue import CURVES, JOBS, NAMES, ROUTES, SERIES, SUITE, SYMMETRIC
from .markup import table
from .results import FINISHED, FORMULA


def _machines(records):
    """Name the machine of most rows, and then each other one with its rows."""
    names = defaultdict(list)
    for name, found in records.items():
        names[found.machine].append(name)
    usual, *others = sorted(names, key=lambda machine: -len(names[machine])) or ["no machine"]
    sentences = [f"Measured on {usual}."]
    sentences += [f"For {', '.join(names[x])}, the machine was {x}." for x in others]
    return textwrap.fill(" ".join(sentences), 100, break_on_hyphens=False) + "\n"


def texts(records):
    """Return the text of each file that the manual includes."""
    header, *counts = records[ROUTES].counts if ROUTES in records else [[]]
    return {
        "machine": _machines(records),
        SUITE: suite_tables.of_suite(records),
        SERIES: suite_tables.of_series(records),
        SYMMETRIC: suite_tables.of_symmetric(records),
        **{job: tables.of_job(records, rows) for job, rows in JOBS.items()},
        ROUTES: table(header, counts),
        "losses": tables.of_lost_rows(records),
        "targets": tables.of_targets(
            [*suite_tables.targets(records), *tables.row_targets(records)]
        ),
    }


def _times(outcome):
    """Return our time, and that of the quickest program and the quickest formula that finished."""
    times = {"ours": outcome.ours.seconds} if outcome.ours.status == FINISHED else {}
    for label in outcome.ranked_peers():
        if (peer := outcome.peers[label]).status == FINISHED:
            kind = "a formula" if label.startswith(FORMULA) else "the quickest program"
            times.setdefault(kind, peer.seconds)
    return times


def plot(records, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * len(CURVES), 3.4), layout="constrained")
    panels = figure.subplots(1, len(CURVES), sharey=True, squeeze=False)[0]
    styles = {"ours": "C0o-", "the quickest program": "C1s--", "a formula": "C2^:"}
    for axes, curve in zip(panels, CURVES, strict=True):
        times = {x: _times(records[k].outcomes[0]) for x, k in curve.names.items() if k in records}
        for label, style in styles.items():
            if sizes := [x for x in times if label in times[x]]:
                axes.plot(sizes, [times[x][label] for x in sizes], style, label=label)
        axes.set(xlabel=f"${curve.variable}$", xscale="log", yscale="log")
        axes.set_xticks(list(curve.names), map(str, curve.names))
        axes.set_xticks([], minor=True)
        axes.set_title(curve.title, fontsize="medium")
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left")
    panels[0].set_ylabel("seconds")
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.report", description=__doc__)
    parser.add_argument("--record", type=Path, default=record.STORED)
    parser.add_argument("--output", type=Path, default=record.STORED.parent)
    parser.add_argument("--partial", action="store_true", help="allow rows to be missing")
    options = parser.parse_args()
    records = record.load(options.record)
    if (missing := [x for x in NAMES if x not in records]) and not options.partial:
        parser.error(f'{len(missing)} rows are missing; run make bench OPTIONS="--missing"')
    if faults := [fault for found in records.values() for fault in found.faults]:
        parser.error("; ".join(faults))
    options.output.mkdir(exist_ok=True)
    for name, text in texts(records).items():
        (options.output / f"{name}.txt").write_text(text)
    plot(records, options.output / "sizes.png")


if __name__ == "__main__":
    main()
