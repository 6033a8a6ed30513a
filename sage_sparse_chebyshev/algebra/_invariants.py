r"""
Orbit sums and characters of an irreducible type, from its fundamental orbit sums

In types A to D and G2 the fundamental values give the polynomial whose roots
are the classical coordinates. Working modulo it takes time in the logarithm of
the weight, in any ring, and divides by nothing that vanishes at singular points.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from ..weights._multiplicities import dominant_multiplicities, require_weights_below
from ..weights._products import Combination, orbit_product
from ..weights._root_datum import TORUS, RootDatum, Weight, add, standard_datum, subtract
from ._classical_coordinates import doubled_coordinates
from ._components import by_components
from ._eigenvalue_ring import EigenvalueRing
from ._scalars import Point, Quadratic, determinant


def values_at_invariants(
    datum: RootDatum, weights: Sequence[Weight], skew: bool, invariants: Point
) -> list[Any]:
    """Return the orbit sums of ``weights`` or, if ``skew``, their characters, in any type."""

    def evaluate(letter: str, parts: Sequence[Weight], point: Point) -> list[Any]:
        return values_from_invariants(letter, parts, skew, point)

    return by_components(datum, weights, invariants, evaluate)


def values_from_invariants(
    letter: str, weights: Sequence[Weight], skew: bool, invariants: Point
) -> list[Any]:
    """Do the same in an irreducible type with Bourbaki's labels."""
    datum = standard_datum(letter, len(invariants))
    if letter == "G":
        return _type_g(datum, weights, skew, invariants)
    if letter in "EF":
        sums = [dominant_multiplicities(datum, w) if skew else {w: 1} for w in weights]
        return combinations_by_recurrence(datum, sums, invariants)
    ring = EigenvalueRing(elementary_functions(letter, invariants))
    return [_classical(letter, datum, ring, weight, skew, invariants) for weight in weights]


def elementary_functions(letter: str, invariants: Point) -> list[Any]:
    """
    Return e_1, e_2, ... of the classical coordinates z in type A, and of z + 1/z in B, C and D.

    In G2 they are those of the monomials of the six short roots.
    """
    n, one = len(invariants), invariants[0] * 0 + 1
    if letter == "A":
        return [*invariants, one]
    if letter == "G":
        short, long = invariants
        return [short, short + long + 3, short * short - long * 2 - 4, short + long + 3, short, one]
    # The spin sums give the products of z + 1/z + 2 and of z + 1/z - 2.
    found = [one, *invariants[: {"B": n - 1, "C": n, "D": n - 2}[letter]]]
    spin = invariants[-1]
    if letter == "D":
        spin = spin + invariants[-2]
        lower = sum(found[k] * 2 ** (n - k - 1) for k in range(n - 3, -1, -2))
        found.append(invariants[-1] * invariants[-2] - lower)
    if letter != "C":
        found.append(spin * spin - sum(e * 2 ** (n - k) for k, e in enumerate(found)))
    return found[1:]


def _classical(
    letter: str, datum: RootDatum, ring: EigenvalueRing, weight: Weight, skew: bool, values: Point
) -> Any:
    doubled = doubled_coordinates(letter, add(weight, datum.delta) if skew else weight)
    sizes = [abs(x) for x in doubled if x or skew]
    half = doubled[0] % 2

    def expansion(sign: int) -> Any:
        rows = {
            x: ring.power(x // 2) if letter == "A" or not x else ring.binomial(x, sign)
            for x in sizes
        }
        if skew:
            return determinant([ring.coefficients(rows[x])[::-1] for x in sizes])
        return _monomial_function(ring, [(rows[x], c) for x, c in Counter(sizes).items()])

    if letter != "D":
        value = expansion(-1 if skew else 1)
        return value * values[-1] if letter == "B" and weight[-1] % 2 else value
    if not doubled[-1]:
        return expansion(1)
    total, difference = values[-1] + values[-2], values[-1] - values[-2]
    even = expansion(1) * (total if half else 1)
    odd = expansion(-1) * (difference if half else total * difference)
    return (even + odd if doubled[-1] > 0 else even - odd) / 2


def _monomial_function(ring: EigenvalueRing, functions: list[tuple[Any, int]]) -> Any:
    """Sum over all ways to give each function its number of distinct roots, by Newton's rule."""

    @cache
    def product(counts: Weight) -> Any:
        k = next((k for k, c in enumerate(counts) if c), None)
        if k is None:
            return ring.one
        return ring.multiply(functions[k][0], product(_lowered(counts, k)))

    @cache
    def weighted_trace(counts: Weight, k: int) -> Any:
        rest = _lowered(counts, k)
        orders = math.factorial(sum(rest)) // math.prod(map(math.factorial, rest))
        return ring.trace(product(counts)) * ((-1) ** sum(rest) * orders)

    @cache
    def total(counts: Weight) -> Any:
        k = next((k for k, c in enumerate(counts) if c), None)
        if k is None:
            return ring.one[0]
        ranges = [range(int(j == k), c + 1) for j, c in enumerate(counts)]
        rests = itertools.product(*(range(len(r) - 1, -1, -1) for r in ranges))
        blocks = zip(itertools.product(*ranges), rests, strict=True)
        value = sum(weighted_trace(block, k) * total(rest) for block, rest in blocks)
        return value / counts[k] if counts[k] > 1 else value

    return total(tuple(count for _, count in functions))


def _lowered(counts: Weight, k: int) -> Weight:
    return (*counts[:k], counts[k] - 1, *counts[k + 1 :])


def _type_g(datum: RootDatum, weights: Sequence[Weight], skew: bool, values: Point) -> list[Any]:
    """Use the A2 of the long roots, whose two invariants are conjugate over those of G2."""
    ring = EigenvalueRing(elementary_functions("G", values))
    e1 = Quadratic.generator(values[0], values[1] + 3)
    e2 = e1.conjugate()
    # Complete symmetric functions from h_-2 on, or power sums.
    start = [*map(e1.constant, (0, 0, 1))] if skew else [e1.constant(3), e1, e1 * e1 - e2 - e2]
    for _ in range(3):
        start.append(start[-1] * e1 - start[-2] * e2 + start[-3])

    def term(index: int) -> Quadratic:
        parts = zip(start, ring.coefficients(ring.power(index)), strict=True)
        return sum((first * c for first, c in parts), e1.constant(0))

    def value(a: int, b: int) -> Any:
        top = a + 2 * b
        if skew:
            return (term(top + 3) * term(b + 2) - term(top + 4) * term(b + 1)).b
        half = term(top) * term(b) - term(top + b)
        return (half + half.conjugate()).a / datum.stabilizer_order((a, b))

    return [value(*weight) for weight in weights]


@lru_cache(maxsize=4096)
def _recurrence(datum: RootDatum, weight: Weight) -> tuple[Weight, Weight, Combination]:
    """Return two factors whose product is the orbit sum of ``weight`` plus the lower terms."""
    present = [w for w, x in zip(datum.fundamental_weights, weight, strict=True) if x]
    factor = min(present, key=datum.orbit_size)
    rest = subtract(weight, factor)
    product = orbit_product(datum, factor, rest)
    return factor, rest, {lower: c for lower, c in product.items() if lower != weight}


def combinations_by_recurrence(
    datum: RootDatum, combinations: Sequence[Any], invariants: Point
) -> list[Any]:
    """Evaluate combinations of orbit sums through all the dominant weights below them."""
    known = dict(zip(datum.fundamental_weights, invariants, strict=True))
    known[datum.zero] = invariants[0] * 0 + 1
    for combination in combinations:
        top = max(combination, key=datum.height)
        if sum(top) > 2:
            require_weights_below(datum, top, 10**4, f"the recurrence up to the weight {top}")
    rules = {}
    pending = [weight for combination in combinations for weight in combination]
    while pending:
        if (weight := pending.pop()) not in known and weight not in rules:
            _, rest, lower = rules[weight] = _recurrence(datum, weight)
            pending += [rest, *lower]
    for weight in sorted(rules, key=datum.height):
        factor, rest, lower = rules[weight]
        known[weight] = known[factor] * known[rest] - sum(known[w] * c for w, c in lower.items())
    return [sum(known[w] * c for w, c in combination.items()) for combination in combinations]


def invariants_from_characters(datum: RootDatum, characters: Point) -> Point:
    """Return the fundamental orbit sums where the fundamental characters have these values."""
    values = list(characters)
    for component in datum.components:
        if component.letter == TORUS:
            continue
        factor = component.datum
        # The change is triangular: each character needs only the sums of lower weights.
        for weight in sorted(factor.fundamental_weights, key=factor.height):
            lower = {w: m for w, m in dominant_multiplicities(factor, weight).items() if w != weight}
            if lower:
                (excess,) = combinations_by_recurrence(factor, [lower], component.restrict(values))
                values[component.nodes[weight.index(1)]] -= excess
    return tuple(values)
