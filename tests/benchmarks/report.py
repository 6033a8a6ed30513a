"""Write the tables and the plot of doc/performance.rst from the recorded results.

The last record of each row counts.
"""

import argparse
import json
import sys
import textwrap
from pathlib import Path

from . import tables
from .catalogue import CURVES, NAMES
from .results import FINISHED
from .runner import ROOT

RESULTS = ROOT / "build" / "bench.jsonl"


def plot(records, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * len(CURVES), 3.4), layout="constrained")
    panels = figure.subplots(1, len(CURVES), sharey=True, squeeze=False)[0]
    for axes, curve in zip(panels, CURVES, strict=True):
        for label, style in (("ours", "o-"), (curve.peer, "s--")):
            runs = {
                size: records[name]["results"].get(label)
                for size, name in curve.names.items()
                if name in records
            }
            times = {
                x: run["seconds"] for x, run in runs.items() if run and run["status"] == FINISHED
            }
            axes.plot(list(times), list(times.values()), style, label=label)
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
    parser.add_argument("--results", type=Path, default=RESULTS)
    parser.add_argument("--output", type=Path, default=ROOT / "doc" / "performance")
    parser.add_argument("--partial", action="store_true", help="allow rows to be missing")
    options = parser.parse_args()
    lines = options.results.read_text().splitlines() if options.results.exists() else []
    records = {record["name"]: record for record in map(json.loads, lines)}
    if not records or ((missing := [x for x in NAMES if x not in records]) and not options.partial):
        parser.error(
            f'results are missing; run make bench ROWS="{" ".join(missing if records else [])}"'
        )
    if faults := [f"{name}: {x}" for name, record in records.items() for x in record["faults"]]:
        parser.error("; ".join(faults))
    machines = " and on ".join(dict.fromkeys(record["machine"] for record in records.values()))
    texts = {
        "machine": textwrap.fill(f"Measured on {machines}.", 100) + "\n",
        "suite": tables.of_suite(records),
        "series": tables.of_series(records),
        "symmetric": tables.of_symmetric(records),
        "rows": tables.of_rows(records),
        "routes": tables.of_routes(records),
    }
    options.output.mkdir(exist_ok=True)
    for name, text in texts.items():
        (options.output / f"{name}.txt").write_text(text)
    plot(records, options.output / "sizes.png")


if __name__ == "__main__":
    sys.exit(main())
