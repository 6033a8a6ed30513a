"""Rows whose answers fill a polytope, or lie on a line or a plane."""

from .rows import Row, Target, difference, faster, within
from .runner import LiE, Python


def plethysm_row(degree, *targets):
    formula = f"V{[degree] + [0] * (degree - 2)}.symmetric_power({degree})"
    return Row(
        f"A{degree - 1}, the plethysm h{degree}[h{degree}]",
        Python("characters.lazy", f"A{degree - 1}", formula),
        {"symfn": Python("shapes.symfn_plethysm", degree, needs="symfn")},
        list(targets),
    )


def _product(cartan_type, left, right, title, *targets):
    return Row(
        f"{cartan_type}, {title}",
        Python("characters.lazy", cartan_type, f"V{left}*V{right}"),
        {"LiE": LiE(f"setdefault {cartan_type}\ntensor({left},{right})")},
        list(targets),
    )


def delta_square_row(rank, *targets):
    return _product(f"B{rank}", [1] * rank, [1] * rank, "[delta]^2", *targets)


def _other_product(cartan_type, left, right):
    title = " x ".join("[" + "".join(map(str, weight)) + "]" for weight in (left, right))
    return _product(cartan_type, left, right, title, faster("LiE", 10))


def _character_power(cartan_type, node, exponent, times):
    zero = [0] * int(cartan_type[1:])
    weight = [int(k == node - 1) for k in range(len(zero))]
    return Row(
        f"{cartan_type}, (1 + chi_{node})^{exponent} from a function of the chi_i",
        Python("shapes.power_of_a_character", cartan_type, node, exponent),
        {"LiE": LiE(f"setdefault {cartan_type}\np_tensor({exponent},1X{zero}+1X{weight})")},
        [within("LiE", times)],
    )


def _vandermonde(n):
    target = Target(
        "outside the box, at most 3 times the time inside",
        lambda a, _: a.outside_box <= 3 * a.box_seconds,
    )
    title = f"the squared Vandermonde in {n} variables, in Schur functions"
    return Row(title, Python("shapes.vandermonde", n), targets=[target])


def _discriminant(degree):
    target = Target("at most 4 calls a term", lambda a, _: a.calls <= 4 * a.terms)
    title = f"Laurent, the discriminant of degree {degree}"
    return Row(title, Python("shapes.discriminant", degree), targets=[target])


def _in_memory(gigabytes):
    return Target(f"at most {gigabytes} GB", lambda a, _: a.peak_bytes <= gigabytes * 1e9)


def _growth(title, large, label, small, times, measure="seconds"):
    what = {"seconds": "time", "outside_box": "time outside the box", "calls": "number of calls"}
    target = Target(
        f"the {what[measure]} grows at most {times}-fold",
        lambda a, b: getattr(a, measure) <= times * getattr(b, measure),
        label,
    )
    return Row(title, large, {label: small}, [target], same_answer=False)


def _lazy(cartan_type, formula):
    return Python("shapes.counted_lazy", cartan_type, formula)


def _q_system(cartan_type, node, m):
    rank = int(cartan_type[1:])
    a, b, c = ([k * (i == node - 1) for i in range(rank)] for k in (m, m + 1, m - 1))
    return _lazy(cartan_type, f"V{a}**2 - V{b}*V{c}")


def _power(cartan_type, weight, degree):
    return _lazy(cartan_type, f"V{weight}.symmetric_power({degree})")


_SPINOR, _TWENTY_SEVEN = ("D5", [0, 0, 0, 0, 1]), ("E6", [1, 0, 0, 0, 0, 0])

ROWS = {
    "h7-h7": plethysm_row(7, faster("symfn", 100)),
    "h8-h8": Row(
        "A7, the plethysm h8[h8]",
        plethysm_row(8).ours,
        {
            'route="grid"': Python(
                "characters.lazy", *plethysm_row(8).ours.arguments, {"route": "grid"}
            )
        },
        [within('route="grid"', 1.2)],
    ),
    "h9-h9": Row(
        "A8, the plethysm h9[h9], with limits.memory raised",
        Python("shapes.large_lazy", "A8", f"V{[9] + [0] * 7}.symmetric_power(9)", 8 * 10**9),
        targets=[_in_memory(8)],
    ),
    "b7-delta": delta_square_row(7, faster("LiE", 100)),
    "dense-a": _other_product("A7", [2, 2, 2, 2, 2, 2, 2], [2, 2, 1, 2, 2, 2, 1]),
    "dense-b": _other_product("B7", [2, 1, 1, 0, 1, 1, 1], [1, 1, 0, 2, 1, 1, 1]),
    "dense-c": _other_product("C7", [2, 1, 1, 0, 1, 1, 1], [1, 1, 0, 2, 1, 1, 1]),
    "dense-d": _other_product("D7", [2, 1, 1, 1, 1, 1, 1], [1, 2, 1, 1, 1, 0, 2]),
    "sum-20": Row(
        "sum(x)^20 in 20 variables, in Schur functions", Python("shapes.power_of_a_sum", 20)
    ),
    "vandermonde-7": _vandermonde(7),
    "vandermonde-8": _vandermonde(8),
    "vandermonde-9": Row(
        "the same in 9 variables, vectorized", Python("shapes.vandermonde", 9, True)
    ),
    "vandermonde-10": Row(
        "the same in 10 variables, vectorized, with limits.memory raised",
        Python("shapes.vandermonde", 10, True, 4 * 10**9),
        targets=[_in_memory(4)],
    ),
    "cauchy": Row(
        "C5xC5, the product of x_i + 1/x_i + y_j + 1/y_j", Python("shapes.dual_cauchy", 5)
    ),
    "a2-power": _character_power("A2", 1, 80, 5),
    "e7-power": _character_power("E7", 7, 12, 20),
    "e8-power": _character_power("E8", 8, 10, 20),
    "laurent-dense": Row(
        "Laurent, (1 + x_1 + ... + x_5)^17", Python("shapes.laurent_power", 5, 17)
    ),
    "discriminant-8": _discriminant(8),
    "discriminant-9": _discriminant(9),
    "laurent-wide": _growth(
        "Laurent, 4 terms in 200 variables",
        Python("shapes.many_variables", 200),
        "100 variables",
        Python("shapes.many_variables", 100),
        4,
        "outside_box",
    ),
    "a4-difference": difference(60, faster("LiE", 100), within("lrcalc", 3)),
    "a4-difference-100": difference(100, within("lrcalc", 3)),
    "a4-difference-200": difference(200, faster("lrcalc", 1)),
    "a4-difference-2000": difference(2000, faster("lrcalc", 1)),
    "a2-quotient": Row(
        "A2, ([m w1]^2 - [m w2]) / [(m - 1) w1] for m = 10^6",
        Python("characters.lazy", "A2", "(V[10**6, 0]**2 - V[0, 10**6]) / V[10**6 - 1, 0]"),
    ),
    "a4-difference-long": _growth(
        "A4, the same difference for m = 10000",
        _q_system("A4", 2, 10_000),
        "m = 1000",
        _q_system("A4", 2, 1000),
        20,
    ),
    "d5-long": _growth(
        "D5, S^2000[w5]", _power(*_SPINOR, 2000), "S^200[w5]", _power(*_SPINOR, 200), 20
    ),
    "e7-plane": Row("E7, [30 w7]^2 - [31 w7][29 w7]", _q_system("E7", 7, 30)),
    "e6-plane": _growth(
        "E6, S^190[w1]",
        _power(*_TWENTY_SEVEN, 190),
        "S^60[w1]",
        _power(*_TWENTY_SEVEN, 60),
        15,
        "calls",
    ),
    "a2-vectorized": _growth(
        "A2, about 10000 scattered terms, vectorized",
        Python("shapes.scattered_on_arrays", 10_000, 10**9),
        "about 1000 terms",
        Python("shapes.scattered_on_arrays", 1000, 10**9),
        25,
        "outside_box",
    ),
}
