"""The cases, their contestants and their targets."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .runner import LiE, Python


@dataclass
class Target:
    """``holds(ours, peer)`` is given results; a peer that ran out of time has the limit as time."""

    text: str
    holds: Callable
    peer: str | None = None


@dataclass
class Row:
    title: str
    ours: Python
    peers: dict = field(default_factory=dict)
    targets: list = field(default_factory=list)
    #: Whether the peers solve the same problem, so that the answers must agree.
    same_answer: bool = True


def faster(peer, times):
    return Target(
        f"{times} times faster than {peer}", lambda a, b: times * a.seconds <= b.seconds, peer
    )


def within(peer, times):
    return Target(f"within {times} times {peer}", lambda a, b: a.seconds <= times * b.seconds, peer)


def _character(title, cartan_type, formula, lie, targets=(), sage=False, ours="lazy"):
    peers = {"LiE": LiE(f"setdefault {cartan_type}\n{lie}")}
    if sage:
        peers["Sage"] = Python("characters.sage", cartan_type, formula)
    contestant = Python(f"characters.{ours}", cartan_type, formula)
    return Row(f"{cartan_type}, {title}", contestant, peers, list(targets))


def _symmetric_power(cartan_type, degree, name, weight, *targets):
    formula, lie = f"V{weight}.symmetric_power({degree})", f"sym_tensor({degree},{weight})"
    return _character(f"S^{degree}[{name}]", cartan_type, formula, lie, targets)


def difference(m, *targets, sage=False):
    a, b, c = ([0, k, 0, 0] for k in (m, m + 1, m - 1))
    title = f"[{m} w2]^2 - [{m + 1} w2][{m - 1} w2]"
    formula, lie = f"V{a}**2 - V{b}*V{c}", f"tensor({a},{a})-tensor({b},{c})"
    row = _character(title, "A4", formula, lie, targets, sage)
    if m > 60:
        del row.peers["LiE"]
    a, b, c = ([k, k, 0, 0, 0] for k in (m, m + 1, m - 1))
    special = f"setdefault A4\nfrom_part(LR_tensor({a},{a})-LR_tensor({b},{c}))"
    row.peers |= {"LiE, LR_tensor": LiE(special), "lrcalc": Python("characters.by_tableaux", m)}
    return row


def _square(cartan_type, name, weight, targets):
    formula, lie = f"V{weight}*V{weight}", f"tensor({weight},{weight})"
    title = f"[{name}]^2 in U"
    return _character(title, cartan_type, formula, lie, targets, bool(targets), "second_kind")


def _calls(cartan_type, count, most):
    return Row(
        f"{cartan_type}, {count} terms, weights to 100",
        Python("sums.scattered", cartan_type, count, 100, {}),
        targets=[Target(f"at most {most} calls", lambda a, _: a.calls <= most)],
    )


def _line(cartan_type, direction, count):
    title = f"{cartan_type}, {count} terms on the line through {tuple(direction)}"
    return Row(title, Python("sums.on_a_line", cartan_type, direction, count))


_PRODUCT = [faster("Sage", 20), within("LiE", 5)]
_MODULAR = (2, 20, 1000, 1000003)
_TEN_TERMS = ("A2", 10, 10)
_PACKAGE = "sage_sparse_chebyshev"

ROWS = {
    "d5-symmetric": _symmetric_power("D5", 24, "w5", [0, 0, 0, 0, 1], faster("LiE", 20)),
    "e6-symmetric": _symmetric_power("E6", 20, "w1", [1, 0, 0, 0, 0, 0], faster("LiE", 10)),
    "a4-difference-small": difference(20),
    "product-a4": _square("A4", "20 w2", [0, 20, 0, 0], _PRODUCT),
    "product-d4": _square("D4", "20 w1", [20, 0, 0, 0], _PRODUCT),
    "product-e8": _square("E8", "w1 + w8", [1, 0, 0, 0, 0, 0, 0, 1], _PRODUCT),
    # Small cases and long answers, where LiE is at its best.
    "small-product": _square("B3", "w1 + w3", [1, 0, 1], []),
    "long-product": _square("A3", "20 w1 + 20 w2 + 20 w3", [20, 20, 20], []),
    "small-symmetric": _symmetric_power("E8", 5, "w8", [0, 0, 0, 0, 0, 0, 0, 1]),
    "long-symmetric": _symmetric_power("B3", 10, "w1 + w3", [1, 0, 1]),
    "laurent-modular": Row(
        "Laurent, 2 variables, 20 terms (at least 40 calls), p = 1000003",
        Python("sums.laurent_modular", *_MODULAR),
        targets=[Target("within twice the bound of 2r calls", lambda a, _: a.calls <= 2 * 40)],
    ),
    "a2-thousand": Row(
        "A2, 1000 terms, weights to 10^5",
        Python("sums.scattered", "A2", 1000, 10**5, {"coordinates": "torus"}),
        {"FLINT solve and charpoly": Python("sums.flint_linear_algebra", 1000)},
        [
            Target(
                "outside the box, within 5 times FLINT",
                lambda a, b: a.outside_box <= 5 * b.seconds,
                "FLINT solve and charpoly",
            ),
            Target("at most 1.5 GB", lambda a, _: a.peak_bytes <= 1.5e9),
        ],
        same_answer=False,
    ),
    "a2-product": Row(
        "A2, product of sums of 12 and 14 terms, weights to 50000",
        Python("sums.chebyshev_product", "A2", [12, 14], 50_000),
    ),
    "laurent-product": Row(
        "Laurent, 3 variables, product of four sums of 10 terms",
        Python("sums.laurent_product", 3, [10] * 4, 10_000),
        {"three sums": Python("sums.laurent_product", 3, [10] * 3, 10_000)},
        [
            Target(
                "time outside the box grows at most 25-fold",
                lambda a, b: a.outside_box <= 25 * b.outside_box,
                "three sums",
            )
        ],
        same_answer=False,
    ),
    "exact": Row(
        "A2, 10 terms, weights to 10, exact box",
        Python("sums.scattered", *_TEN_TERMS, {"algorithm": "exact"}),
        {"the transcription": Python("sums.transcribed", *_TEN_TERMS)},
        [faster("the transcription", 100)],
    ),
    "published": Row(
        "A2, 10 terms, weights to 10",
        Python("sums.scattered", *_TEN_TERMS, {}),
        {
            "hubert-singer": Python(
                "sums.scattered", *_TEN_TERMS, {"algorithm": "hubert-singer", "terms": 10}
            )
        },
    ),
    "calls-a2": _calls("A2", 50, 280),
    "calls-b3": _calls("B3", 20, 190),
    "calls-d4": _calls("D4", 20, 300),
    "line-d5": _line("D5", [1, 0, 0, 0, 2], 25),
    "workers": Row(
        "A2, 20 terms, a box that sleeps 0.2 s, 8 workers",
        Python("sums.sleeping", 8, 0.2, 20),
        {"one worker": Python("sums.sleeping", 1, 0.2, 20)},
        [faster("one worker", 5)],
    ),
    "import": Row(
        "import after sage.all",
        Python("imports.import_time", _PACKAGE, ["sage.all"]),
        {"sage.all": Python("imports.import_time", "sage.all", [])},
        [Target("adds under a fifth", lambda a, b: 5 * a.seconds < b.seconds, "sage.all")],
    ),
    "import-all": Row(
        "import of every name, after sage.all",
        Python("imports.import_time", _PACKAGE, ["sage.all"], True),
        {"sage.all": Python("imports.import_time", "sage.all", [])},
    ),
}
