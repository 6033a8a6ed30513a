"""Rows on one coefficient at large weights, and on closed forms."""

from .rows import Row, Target, within
from .runner import Python

_HIVE = 5, [935, 639, 283, 75, 48], [921, 683, 386, 136, 21], [1529, 1142, 743, 488, 225]
_MEMORY = Target("at most 2 GB", lambda a, _: a.peak_bytes <= 2e9)
_N = 10**12


def _number(cartan_type, title, formula):
    return Row(f"{cartan_type}, {title}", Python("formulas.number", cartan_type, formula))


def _in_its_square(cartan_type, rank):
    weight = ", ".join(f"N - {6 * 10**10 * k**2}" for k in range(rank))
    formula = f"(V[{weight}]**2).multiplicity(({weight}))"
    return _number(cartan_type, "a character in its square, labels near 10^12", formula)


def _kronecker(title, *shapes):
    return Row(f"Kronecker, {title}", Python("symmetric.kronecker", *shapes))


def _stretched(*shapes):
    ours, peer = (Python(f"formulas.{name}", *shapes) for name in ("stretched", "lrcalc_stretched"))
    title = "stretching, {} times {} at {}".format(*("".join(map(str, shape)) for shape in shapes))
    return Row(title, ours, {"lrcalc's values": peer})


def _form(title, cartan_type, *weights):
    ours = Python("formulas.form", cartan_type, weights)
    return Row(f"the rational form for {title}", ours, targets=[_MEMORY])


def _high_order(title, *group):
    ours, low = (Python("formulas.orders", *group, order) for order in (3000, 300))
    peers, targets = {"order 300": low}, [within("order 300", 2)]
    return Row(f"invariants of {title} to order 3000", ours, peers, targets, same_answer=False)


ROWS = {
    "one-hive": Row(
        "GL(5), one Littlewood-Richardson coefficient, parts near 1000",
        Python("symmetric.coefficient", *_HIVE),
        {"barvinok": Python("formulas.barvinok", *_HIVE, needs="barvinok_count")},
        [within("barvinok", 3)],
    ),
    "one-a5": _in_its_square("A5", 5),
    "one-f4": _in_its_square("F4", 4),
    "one-weight": _number(
        "F4", "the weight 0, labels 10^12", "V[N, N, N, N].weight_multiplicity([0]*4)"
    ),
    "one-plethysm": Row(
        "s[280, 200, 120] in h200[h3]", Python("formulas.in_plethysm", [200], [3], [280, 200, 120])
    ),
    "one-kronecker": _kronecker(
        "three rows each, size 700,000",
        *([10**5 * x for x in shape] for shape in ([4, 2, 1], [5, 1, 1], [3, 2, 2])),
    ),
    "one-kronecker-huge": _kronecker(
        "three rows each, size 9*10^12",
        [5 * _N, 3 * _N, _N],
        [4 * _N, 3 * _N, 2 * _N],
        [4 * _N + 5, 3 * _N, 2 * _N - 5],
    ),
    "stretch-six-small": _stretched([4, 3, 2, 1], [4, 3, 2, 1], [6, 5, 4, 3, 1, 1]),
    "stretch-six": _stretched([5, 4, 3, 2, 1], [5, 4, 3, 2, 1], [8, 7, 6, 4, 3, 2]),
    "stretch-seven-small": _stretched([4, 3, 2, 1], [4, 3, 2, 1], [6, 4, 3, 3, 2, 1, 1]),
    "stretch-seven": _stretched([6, 5, 4, 3, 2, 1], [6, 5, 4, 3, 2, 1], [9, 8, 7, 6, 5, 4, 3]),
    "form-quartics": _form("ternary quartics", "A2", [4, 0]),
    "form-septics": _form("ternary septics", "A2", [7, 0]),
    "form-quaternary": _form("quaternary quartics", "A3", [4, 0, 0]),
    "form-su3": _form("SU(3) on 27 + 3*8", "A2", [2, 2], *[[1, 1]] * 3),
    "form-qubits": _form("five qubits", "A1xA1xA1xA1xA1", [1] * 5),
    "form-matrices": _form("two 5x5 matrices", "A4", *[[1, 0, 0, 1], [0] * 4] * 2),
    "form-orders": _high_order("ternary quintics", "A2", [[5, 0]]),
}
