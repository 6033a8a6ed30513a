"""The cases of series of characters. An answer has the degree as its last coordinate."""

from .rows import Row, Target, faster, within
from .runner import LiE, Python


def _invariants(cartan_type, weight, degree, step):
    """LiE is spared the degrees in which the centre allows no invariant."""
    terms = (
        f"(sym_tensor({n},{weight})|null({len(weight)}))*X[{n}]" for n in range(0, degree + 1, step)
    )
    return LiE(f"setdefault {cartan_type}\n{'+'.join(terms)}")


def _nilpotent_cone(cartan_type, adjoint, degrees, last):
    rank = len(adjoint)
    padded = [[int(i == j) for j in range(rank + 1)] for i in range(rank)]

    def power(n):
        return f"X[{'0,' * rank}{n}]"

    lines = [
        f"setdefault {cartan_type}",
        f"p=0{power(0)}",
        f"for n=0 to {last} do p=p+sym_tensor(n,{adjoint})*{padded}*{power('n')} od",
        *(f"p=p-p*{power(d)}" for d in degrees),
        f"q=0{power(0)}",
        f"for i=1 to length(p) do if expon(p,i)[{rank + 1}]<={last} then q+=p[i] fi od",
        "q",
    ]
    return LiE("\n".join(lines))


def _two_matrices(size, order):
    ours, rule = (
        Python("series.singlets", f"U({size})", "2*t*adj", order, method)
        for method in ("auto", "klimyk")
    )
    title = f"U({size}), invariants of two matrices to order {order}"
    return Row(title, ours, {'method="klimyk"': rule}, [within('method="klimyk"', 2)])


_DIFFERENCE = ("A4", "V[10**6, 0, 0, 0]**2 - V[10**6 + 1, 0, 0, 0]*V[10**6 - 1, 0, 0, 0]")
_QUARTICS = ("A2", [4, 0], 18)
_CONE = ("B3", [0, 1, 0], [2, 4, 6], 30)

ROWS = {
    "series-quartics": Row(
        "invariants of ternary quartics to degree 18",
        Python("series.invariants", *_QUARTICS),
        {
            "LiE": _invariants(*_QUARTICS, step=3),
            "counting weights": Python("series.by_counting_weights", 4, 18),
        },
        [faster("LiE", 100)],
    ),
    "series-cone": Row(
        "B3, the nilpotent cone to order 30",
        Python("series.nilpotent_cone", *_CONE),
        {"LiE": _nilpotent_cone(*_CONE)},
    ),
    "series-u20": _two_matrices(20, 7),
    "series-u10": _two_matrices(10, 13),
    "series-index": Row(
        "U(5), the index of N = 4 Yang-Mills to order 101",
        Python("series.singlets", "U(5)", "(1 - (1 - t**2)**3/(1 - t**3)**2)*adj", 101, "auto"),
    ),
    "series-leaf": Row(
        "A4, t times [m w1]^2 - [(m + 1) w1][(m - 1) w1] for m = 10^6",
        Python("series.first_order", *_DIFFERENCE),
        {"without t": Python("characters.lazy", *_DIFFERENCE)},
        [within("without t", 1.5)],
    ),
    "series-standard-model": Row(
        "operators of the Standard Model to dimension 15",
        Python("series.standard_model", 15),
        targets=[Target("at most 4 GB", lambda a, _: a.peak_bytes <= 4e9)],
    ),
}
