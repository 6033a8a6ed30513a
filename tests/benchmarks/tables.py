"""Tables of recorded results, in reStructuredText."""

import statistics
from collections import Counter

from .catalogue import ROUTES, ROWS, SERIES, SUITE, SYMMETRIC
from .problems import OPERATIONS
from .results import FINISHED, TIMED_OUT, Result
from .symmetric_suite import SHORTEST


def table(header, lines):
    """Return a simple table. An empty first cell would continue the line above, so is escaped."""
    lines = [[str(cell) for cell in line] for line in [header, *lines]]
    lines = [[first or "\\", *rest] for first, *rest in lines]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rule = "  ".join("=" * width for width in widths)
    first, *rest = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    return "\n".join([rule, first, rule, *rest, rule, ""])


def rounded(number):
    return f"{number:.0f}" if number >= 100 else f"{number:.2g}" if number < 10 else f"{number:.3g}"


def results(record):
    """Return our result in a row, and those of the peers by their labels."""
    peers = {label: Result(**fields) for label, fields in record["results"].items()}
    return peers.pop("ours"), peers


def _cells(result, ours):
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


def of_rows(records):
    header = ["Case", "Program", "Terms", "Time", "In the box", "Calls", "Peak", "Time / ours"]
    lines = []
    for name in filter(records.__contains__, ROWS):
        ours, peers = results(records[name])
        label = f"ours: {ours.route}" if ours.route else "ours"
        lines.append([ROWS[name].title, label, *_cells(ours, ours)])
        lines += [["", label, *_cells(peer, ours)] for label, peer in peers.items()]
    return table(header, lines) if lines else ""


def _ratios(cases, operation=None):
    chosen = (case for case in cases if case.get("LiE") and operation in (None, case["operation"]))
    return sorted(case["seconds"] / case["LiE"] for case in chosen)


def _near_the_best(cases):
    return [case["auto"] <= 1.5 * case["best"] for case in cases if "auto" in case]


def of_suite(records):
    cases = records[SUITE]["cases"] if SUITE in records else []
    if len(_ratios(cases)) < 2:
        return ""
    header = ["Our time / LiE's", "Problems", "Best", "1st quartile", "Median", "3rd quartile"]
    lines = []
    for operation, title in [*OPERATIONS.items(), (None, "all")]:
        ratios = _ratios(cases, operation)
        spread = [ratios[0], *statistics.quantiles(ratios), ratios[-1]]
        lines.append([title, len(ratios), *map(rounded, spread), sum(x > 1 for x in ratios)])
    times, near = sorted(case["LiE"] for case in cases if case["LiE"]), _near_the_best(cases)
    return (
        table([*header, "Worst", "LiE quicker"], lines)
        + f"\nLiE took from {rounded(times[0])} to {rounded(times[-1])} s, and"
        + f" {rounded(statistics.median(times))} s in the median.\n"
        + f'``"auto"`` was within 1.5 times the best method on {sum(near)} of the {len(near)}'
        + " problems that have a choice.\n"
    )


def _over_the_best(records, kind=None):
    cases = records[SERIES]["cases"] if SERIES in records else []
    return sorted(x["auto"] / x["best"] for x in cases if "auto" in x and kind in (None, x["kind"]))


def of_series(records):
    if not _over_the_best(records):
        return ""
    cases, lines = records[SERIES]["cases"], []
    for kind in [*dict.fromkeys(case["kind"] for case in cases), None]:
        ratios = _over_the_best(records, kind)
        figures = map(rounded, (statistics.median(ratios), ratios[-1]))
        lines.append([kind or "all", len(ratios), *figures, sum(x > 2 for x in ratios)])
    times = sorted(case["auto"] for case in cases)
    return (
        table(['"auto" / the best method', "Series", "Median", "Worst", "Over 2"], lines)
        + f"\nThey took from {rounded(times[0])} to {rounded(times[-1])} s, and"
        + f" {rounded(statistics.median(times))} s in the median.\n"
    )


def _against_the_quickest(records, kind):
    """Return the problems on which the quickest peer takes long enough, with our ratio to it."""
    cases = records[SYMMETRIC]["cases"] if SYMMETRIC in records else []
    timed = (x for x in cases if x.get("kind") == kind and x.get("peer_seconds", 0) >= SHORTEST)
    return sorted(((x["seconds"] / x["peer_seconds"], x) for x in timed), key=lambda pair: pair[0])


def of_symmetric(records):
    header = ["Our time / the quickest peer's", "Problems", "Best", "Median", "Worst"]
    lines = []
    for kind in "product", "plethysm":
        if len(pairs := _against_the_quickest(records, kind)) > 1:
            ratios, cases = zip(*pairs, strict=True)
            spread = map(rounded, (ratios[0], statistics.median(ratios), ratios[-1]))
            winners = Counter(case["peer"] for case in cases).most_common()
            typical = rounded(statistics.median(case["peer_seconds"] for case in cases))
            peers = ", ".join(f"{name} {count}" for name, count in winners)
            lines.append(
                [
                    f"{kind}s",
                    len(ratios),
                    *spread,
                    sum(x > 1 for x in ratios),
                    peers,
                    f"{typical} s",
                ]
            )
    return (
        table([*header, "Peer quicker", "The quickest peer", "Its median"], lines) if lines else ""
    )


def of_routes(records):
    return table(*records[ROUTES]["table"]) if ROUTES in records else ""


def _verdict(target, ours, peers):
    peer = peers.get(target.peer)
    if ours.status != FINISHED:
        return f"no: {ours.status}"
    if peer and peer.seconds is None:
        return f"unknown: {target.peer} {peer.status}"
    if target.holds(ours, peer):
        return "yes"
    return f"unknown: {target.peer} {peer.status}" if peer and peer.status == TIMED_OUT else "no"


def _suite_targets(cases):
    ratios, near = _ratios(cases), _near_the_best(cases)
    if near:
        yield "auto within 1.5 times the best, 9 times in 10", sum(near) >= 0.9 * len(near)
    if ratios:
        yield "median at most half of LiE's time", statistics.median(ratios) <= 0.5
        medians = [statistics.median(_ratios(cases, operation)) for operation in OPERATIONS]
        yield "median of each operation at most LiE's time", max(medians) <= 1
        yield "at most 2% over 5 times LiE", sum(x > 5 for x in ratios) <= 0.02 * len(ratios)


def of_targets(records):
    cases = records[SUITE]["cases"] if SUITE in records else []
    lines = [["the suite", text, "yes" if met else "no"] for text, met in _suite_targets(cases)]
    if ratios := _over_the_best(records):
        is_met = sum(x <= 2 for x in ratios) >= 0.9 * len(ratios) and ratios[-1] <= 5
        text = "auto within 2 times the best, 9 times in 10, and never over 5"
        lines.append(["the series", text, "yes" if is_met else "no"])
    for kind, median in ("product", 1), ("plethysm", 0.1):
        if ratios := [ratio for ratio, _ in _against_the_quickest(records, kind)]:
            is_met = statistics.median(ratios) <= median and ratios[-1] <= 3
            text = f"median at most {median} times the quickest peer, and never over 3"
            lines.append([f"the {kind}s", text, "yes" if is_met else "no"])
    for name in filter(records.__contains__, ROWS):
        row, (ours, peers) = ROWS[name], results(records[name])
        judged = [target for target in row.targets if target.peer in (None, *peers)]
        lines += [[row.title, target.text, _verdict(target, ours, peers)] for target in judged]
    return table(["Case", "Target", "Met"], lines) if lines else ""
