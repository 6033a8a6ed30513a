r"""
The support of a sum of Laurent monomials, from values along one direction

At the points ``start * ratio^k`` the box is an exponential sum whose roots are
its monomials at ``ratio``. The logarithm of a root is one linear form in the
exponents. That often determines them; while it does not, the same points with
one coordinate scaled give one exponent of every term outright.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat
from sage.all import QQ, primes_first_n

from ..algebra._scalars import Point, monomial, residue_polynomials
from ..weights._root_datum import Weight, as_weights, subtract
from ._bases import ChebyshevBasis
from ._box import BATCH, Sampler, reduced
from ._failures import NoSupport, TooManyTerms
from ._linear_algebra import ExponentialSums, distinct_roots

#: A recurrence is believed once it has predicted this many values.
_PREDICTED = 2

Terms = dict[Weight, Any]


def geometric_points(start: Point, ratio: Point, first: int, stop: int) -> list[Point]:
    pairs = list(zip(start, ratio, strict=True))
    return [tuple(x * q**k for x, q in pairs) for k in range(first, stop)]


def prime_ratio(rank: int, last: int = 2) -> Point:
    """Return distinct small primes, at which distinct monomials have distinct values."""
    others = [q for q in primes_first_n(rank) if q != last][: rank - 1]
    return tuple(map(QQ, [*others, last]))


def monomial_support(sampler: Sampler, bound: int, degree_bound: int | None) -> Terms:
    """Return the terms of a Laurent box, with residues as coefficients."""
    return _search(sampler, bound, degree_bound, sampler.residues, lambda terms: terms, 1)


def support_through_monomials(sampler: Sampler, basis: ChebyshevBasis, bound: int) -> Terms:
    """Return the terms of a Chebyshev box from the monomials of its sums over the group."""

    def numerators(points: Sequence[Point]) -> list[Any]:
        pairs = zip(points, sampler.residues(points), strict=True)
        return [value * basis.denominator(reduced(x, sampler.prime)) for x, value in pairs]

    def dominant(terms: Terms) -> Terms:
        shifted = {subtract(weight, basis.origin): c for weight, c in terms.items()}
        return {w: c for w, c in shifted.items() if all(w[i] >= 0 for i in basis.datum.nodes)}

    return _search(sampler, bound, None, numerators, dominant, basis.datum.order)


def _search(
    sampler: Sampler,
    bound: int,
    degree_bound: int | None,
    evaluate: Callable[[Sequence[Point]], list[Any]],
    gather: Callable[[Terms], Terms],
    monomials_per_term: int,
) -> Terms:
    prime, logarithm = sampler.prime, sampler.logarithm
    start = sampler.box.random_point(sampler.random, prime, bits=8)
    ratio, form, packed = _direction(sampler, degree_bound)

    sequence: list[Any] = []
    while True:
        size = len(sequence) + BATCH * max(1, len(sequence) // (12 * BATCH))
        size = min(size, 2 * bound + _PREDICTED)
        sequence += evaluate(geometric_points(start, ratio, len(sequence), size))
        recurrence = residue_polynomials(prime).minpoly(sequence)
        degree = _linear_complexity(recurrence, sequence)
        sampler.box.caller.progress.found(degree // monomials_per_term)
        if 2 * degree + _PREDICTED <= size:
            break
        if size == 2 * bound + _PREDICTED:
            raise TooManyTerms
    roots = distinct_roots(recurrence)
    if roots is None or len(roots) != degree or any(root == 0 for root in roots):
        raise NoSupport
    sums = ExponentialSums(prime, roots)
    amplitudes = sums.amplitudes(sequence)

    def logarithms(values: Sequence[Any]) -> np.ndarray:
        found = [logarithm(value) for value in values]
        if None in found:
            raise NoSupport
        return np.array(found, dtype=object)

    def exponents(variable: int) -> np.ndarray:
        moved = tuple(x * sampler.base if j == variable else x for j, x in enumerate(start))
        scaled = sums.amplitudes(evaluate(geometric_points(moved, ratio, 0, degree)))
        return logarithms([b / a for a, b in zip(amplitudes, scaled, strict=True)])

    def guesses() -> Iterator[list[np.ndarray]]:
        if not (packed or logarithm.is_complete or len(form) == 1):
            yield [exponents(variable) for variable in range(len(form))]
            return
        rest = logarithms(roots)
        known: list[np.ndarray] = []
        if packed:
            yield _digits(rest, form)
        for variable, weight in enumerate(form):
            yield known + _short_solutions(rest, form[variable:], logarithm.order)
            if variable + 1 < len(form):
                known.append(exponents(variable))
                rest = rest - weight * known[-1]

    origin = reduced(start, prime)
    for rows in guesses():
        weights = as_weights(np.array(rows, dtype=object))
        pairs = zip(weights, amplitudes, strict=True)
        terms = gather({weight: a / monomial(origin, weight) for weight, a in pairs})
        if sampler.matches(terms):
            return terms
    raise NoSupport


def _linear_complexity(recurrence: Any, sequence: list[Any]) -> int:
    """Return the order of the recurrence, or half the length if it fails on the last term."""
    degree = recurrence.degree()
    tail = sequence[len(sequence) - degree - 1 :]
    if (
        len(tail) > degree
        and sum(c * s for c, s in zip(recurrence.coeffs(), tail, strict=True)) == 0
    ):
        return degree
    return max(degree, len(sequence) // 2)


def _direction(sampler: Sampler, degree_bound: int | None) -> tuple[Point, list[int], bool]:
    """Return the ratio, its logarithms (the last is 1), and whether they are place values."""
    rank, logarithm = sampler.box.basis.rank, sampler.logarithm
    if sampler.box.exact:
        ratio = prime_ratio(rank, int(sampler.base))
        return ratio, [logarithm(x) or 0 for x in reduced(ratio, sampler.prime)], False
    radix = 0 if degree_bound is None else 2 * degree_bound + 1
    if packed := radix > 1 and radix**rank <= 2 * logarithm.reach:
        form = [radix**k for k in range(rank - 1, -1, -1)]
    else:
        form = [*(sampler.random.randrange(logarithm.order) for _ in range(rank - 1)), 1]
    return tuple(sampler.base**k for k in form), form, packed


def _digits(numbers: np.ndarray, places: list[int]) -> list[np.ndarray]:
    """Return the digits, of either sign, in an odd radix."""
    digits = []
    for place in places:
        digits.append((numbers + place // 2) // place)
        numbers = numbers - digits[-1] * place
    return digits


def _short_solutions(targets: np.ndarray, form: list[int], modulus: int) -> list[np.ndarray]:
    """Return for each target a short vector on which ``form`` is congruent to it, by rounding."""
    size = len(form)
    rows = [[int(i == j) for j in range(size - 1)] + [-form[i]] for i in range(size - 1)]
    lattice = fmpz_mat([*rows, [0] * (size - 1) + [modulus]]).lll()
    inverse = lattice.inv()
    solutions = [0 * targets] * (size - 1) + [targets]
    for i in range(size):
        share = inverse[size - 1, i]
        nearest = (2 * int(share.p) * targets + int(share.q)) // (2 * int(share.q))
        solutions = [row - nearest * int(lattice[i, j]) for j, row in enumerate(solutions)]
    return solutions
