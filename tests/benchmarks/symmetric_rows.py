"""Rows on partitions, against the libraries for symmetric functions."""

from .rows import Row, faster, within
from .runner import Python

_INDEX = "(1 - (1 - t**2)**3/(1 - t**3)**2)*adj"
_SIX_ROWS = [8, 7, 6, 5, 4, 3]


def _peer(function, *arguments):
    return Python(
        f"symmetric.{function}", *arguments, needs="symfn" if "symfn" in function else None
    )


def _square(n, shape, name, *targets):
    arguments = n, shape, shape
    peers = {peer: _peer(f"{peer}_product", *arguments) for peer in ("symfn", "lrcalc")}
    return Row(f"GL({n}), s{name}^2", _peer("product", *arguments), peers, list(targets))


def _small_square(n, *targets):
    ours, small = (_peer("product", size, [3, 2, 1], [3, 2, 1]) for size in (n, 6))
    return Row(f"GL({n}), s[3, 2, 1]^2", ours, {"GL(6)": small}, list(targets))


def _kronecker(shape, *targets):
    peers = {"symfn": _peer("symfn_kronecker", *[shape] * 3)}
    title = f"the Kronecker coefficient of three times {shape}"
    return Row(title, _peer("kronecker", *[shape] * 3), peers, list(targets))


def _index(size, *targets):
    ours, small = (Python("series.singlets", f"U({n})", _INDEX, 61, "auto") for n in (size, 4))
    title = f"U({size}), the index of N = 4 Yang-Mills to order 61"
    return Row(title, ours, {"U(4)": small}, list(targets), same_answer=False)


_COEFFICIENT = 12, _SIX_ROWS, _SIX_ROWS, [12, 11, 9, 8, 7, 6, 4, 3, 3, 2, 1]

ROWS = {
    "schur-gl200": _small_square(200, within("GL(6)", 3)),
    "schur-gl1000": _small_square(1000),
    "schur-rectangle": _square(14, [14] * 7, "[14^7]", within("symfn", 2)),
    "schur-six-rows": _square(12, _SIX_ROWS, _SIX_ROWS, faster("symfn", 1)),
    "schur-coefficient": Row(
        f"its coefficient of {_COEFFICIENT[-1]}",
        _peer("coefficient", *_COEFFICIENT),
        {"lrcalc": _peer("lrcalc_coefficient", *_COEFFICIENT)},
        [within("lrcalc", 3)],
    ),
    "schur-power-sum": Row(
        "p[1]^30 in Schur functions",
        _peer("power_sum", [1] * 30),
        {"symfn": _peer("symfn_power_sum", [1] * 30)},
        [within("symfn", 2)],
    ),
    "kronecker": _kronecker([6, 5, 4, 3, 2], within("symfn", 3)),
    "kronecker-two-rows": _kronecker([40, 20], faster("symfn", 1)),
    "kronecker-three-rows": _kronecker([25, 15, 10], faster("symfn", 1)),
    "index-u10": _index(10, within("U(4)", 3)),
    "index-u100": _index(100, within("U(4)", 3)),
}
