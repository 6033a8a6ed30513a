r"""
Prony's method for a sequence of rational numbers: its shortest linear recurrence

A recurrence of length `L` is fixed by `2L` values, and each further one confirms it. It is found
modulo primes, which refutes a sequence at once, and then checked exactly at every value.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from .._types import AnyPolynomial
from ..arithmetic._primes import WORD_BITS, random_prime
from ..arithmetic._reconstruction import Reconstruction
from ..arithmetic._scalars import residue_polynomials


class Recurrence(NamedTuple):
    """The generating function, as coprime ``fmpq_poly``; the denominator starts with 1."""

    numerator: AnyPolynomial
    denominator: AnyPolynomial
    #: How many values it has, beyond those that any sequence would have matched.
    confirmations: int


def as_fmpq(number: Any) -> Any:
    """Return a rational number of Python or of Sage as FLINT's."""
    above, below = number.as_integer_ratio()
    return fmpq(int(above), int(below))


def expansion(numerator: AnyPolynomial, denominator: AnyPolynomial, order: int) -> list[Any]:
    """Return the coefficients below ``order`` of a quotient of ``fmpq_poly``."""
    inverse, known = fmpq_poly([1 / denominator[0]]), 1
    while known < order:
        known = min(2 * known, order)
        inverse = (inverse * (2 - (inverse * denominator).truncate(known))).truncate(known)
    series = numerator * inverse
    return [series[n] for n in range(order)]


def recurrence_modulo(values: Sequence[Any], prime: int, spare: int) -> list[int] | None:
    """
    Return the shortest recurrence of these integers modulo a prime, if ``spare`` values confirm it.

    It is the list of the coefficients of the denominator, which begins with 1. A sequence that
    starts late has zeros at its end.
    """
    ring = residue_polynomials(prime)
    coefficients = ring.minpoly(list(values)).coeffs()[::-1]
    length = len(coefficients) - 1
    if len(values) - 2 * length < spare:
        return None
    # FLINT promises nothing of a sequence that has no short recurrence.
    if (ring(coefficients) * ring(list(values))).truncate(len(values)).degree() >= length:
        return None
    return list(map(int, coefficients))


def shortest_recurrence(
    values: Sequence[Any], spare: int = 0, factor: AnyPolynomial = None
) -> Recurrence | None:
    r"""
    Return the simplest rational function with these first coefficients, if ``spare`` confirm it.

    The values are integers or ``fmpq``. A presumed ``factor`` of the denominator starts with 1,
    and takes only one value for each of its roots.

    TESTS::

        sage: from sage_sparse_chebyshev.hankel._recurrences import shortest_recurrence
        sage: shortest_recurrence(list(map(int, fibonacci_sequence(10))))
        Recurrence(numerator=x, denominator=(-1)*x^2 + (-1)*x + 1, confirmations=6)
    """
    factor = fmpq_poly([1]) if factor is None else factor
    series, count, skipped = fmpq_poly(list(values)), len(values), factor.degree()
    integers = (series * factor).numer()
    tail = [integers[n] for n in range(skipped, count)]
    if count - skipped < spare:
        return None
    random, length, lifted = Random(count), -1, Reconstruction()
    while True:
        prime = random_prime(random, WORD_BITS)
        if (residues := recurrence_modulo(tail, prime, spare)) is None:
            return None
        # Modulo an unlucky prime the recurrence is too short.
        if len(residues) - 1 > length:
            length, lifted = len(residues) - 1, Reconstruction()
        if len(residues) - 1 == length:
            lifted.absorb({(k,): c for k, c in enumerate(residues)}, prime)
        if (table := lifted.table) is None:
            continue
        below = factor * fmpq_poly([as_fmpq(table.get((k,), 0)) for k in range(length + 1)])
        above = (series * below).truncate(count)
        if above.degree() < skipped + length:
            common = above.gcd(below)
            common /= common[0]
            return Recurrence(above // common, below // common, len(tail) - 2 * length)
        lifted.reopen()
