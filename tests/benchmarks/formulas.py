"""Contestants for one coefficient at large weights, and for closed forms."""

import subprocess
import time
from itertools import accumulate

from sage.all import QQ

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    LazyCharacterRing,
    plethysm_coefficient,
    quasi_polynomial,
)


def _hive(n, left, right, outer):
    """Return Knutson and Tao's polytope, in the format of PolyLib."""
    a, b, c = ([0, *accumulate([*x, *[0] * (n - len(x))])] for x in (left, right, outer))
    known = {}
    for k in range(n + 1):
        known |= {(k, 0): a[k], (n, k): a[n] + b[k], (k, k): c[k]}
    points = [(i, j) for i in range(n + 1) for j in range(i + 1)]
    inner, rows = [x for x in points if x not in known], []
    for i, j in points:
        for rhombus in (
            [(i, j + 1), (i - 1, j), (i + 1, j + 1)],
            [(i + 1, j), (i, j - 1), (i + 1, j + 1)],
            [(i + 1, j + 1), (i, j + 1), (i + 1, j)],
        ):
            if set(rhombus) <= set(points):
                signs = dict(zip([(i, j), *rhombus], (1, 1, -1, -1), strict=True))
                constant = sum(sign * known.get(x, 0) for x, sign in signs.items())
                rows.append([1, *(signs.get(x, 0) for x in inner), constant])
    return "\n".join(" ".join(map(str, row)) for row in [[len(rows), len(inner) + 2], *rows])


def _count(polytope):
    run = subprocess.run(
        ["barvinok_count"], input=polytope, capture_output=True, text=True, check=True
    )
    return int(run.stdout.split()[-1])


def barvinok(meter, *arguments):
    polytope, starts = _hive(*arguments), []
    for _ in range(3):
        start = time.perf_counter()
        _count("2 3\n1 1 0\n1 -1 1")
        starts.append(time.perf_counter() - start)
    with meter:
        count = _count(polytope)
    meter.seconds -= min(starts)
    return {(): count}


def number(meter, cartan_type, formula):
    V = LazyCharacterRing(cartan_type)
    V.one().decompose()
    with meter:
        return {(): eval(formula, {"V": V, "N": 10**12})}


def in_plethysm(meter, *shapes):
    with meter:
        return {(): plethysm_coefficient(*shapes)}


def _stretched(meter, coefficient, shapes):
    """The values are known to be those of a polynomial."""

    def value(m):
        return coefficient(*([int(m) * x for x in shape] for shape in shapes)) if m else 1

    with meter:
        (polynomial,) = quasi_polynomial(value, period=1, checks=2, distant=[]).polynomials()
    return {(k,): QQ(c) for k, c in enumerate(polynomial)}


def stretched(meter, *shapes):
    V = LazyCharacterRing(f"GL({len(shapes[-1])})")

    def coefficient(*shapes):
        left, right, outer = map(V.from_partition, shapes)
        return (left * right).multiplicity(outer)

    return _stretched(meter, coefficient, shapes)


def lrcalc_stretched(meter, *shapes):
    import lrcalc

    return _stretched(meter, lambda left, right, outer: lrcalc.lrcoef(outer, left, right), shapes)


def _invariants(cartan_type, weights):
    S = CharacterSeriesRing(cartan_type)
    x = sum(S.character_ring()[tuple(w)] for w in weights)
    return (S.gen() * x).plethystic_exponential().invariants()


def form(meter, cartan_type, weights):
    f = _invariants(cartan_type, weights)
    with meter:
        found = f.rational_form()
    assert found.checked_order() > 10**100
    return {(k,): c for k, c in enumerate(found.hilbert_numerator())}


def orders(meter, cartan_type, weights, order):
    f = _invariants(cartan_type, weights)
    with meter:
        found = f.degree(order)
    return {(k,): c for k, c in enumerate(found)}
