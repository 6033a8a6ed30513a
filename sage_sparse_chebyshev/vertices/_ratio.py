r"""
Rational functions over the rationals, on FLINT's polynomials
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly_ctx, fmpq_poly

from .._costs import Budget, prices
from .._limits import require_memory
from .._types import AnyPolynomial
from ..hankel._recurrences import as_fmpq, expansion
from ..weights._products import Combination, combine
from ..weights._root_datum import Weight, subtract

_TERM_BYTES = 400


class Ratio:
    r"""
    A quotient of coprime polynomials. Two are equal only if they are one object.

    TESTS::

        sage: from sage_sparse_chebyshev.vertices._ratio import Ratio
        sage: f = Ratio.of({(int(-1),): int(1), (int(1),): int(-1)}, int(1))
        sage: f *= Ratio.of_binomials({(int(1),): int(-1)}, int(1))
        sage: f.above, f.below
        (x0 + 1, x0)
    """

    def __init__(self, above: AnyPolynomial, below: AnyPolynomial) -> None:
        _require_room(above, below)
        common = above.gcd(below)
        common *= below.leading_coefficient() / common.leading_coefficient()
        self.above, self.below = above / common, below / common

    @classmethod
    def of(cls, terms: Mapping[Weight, Fraction | int], count: int) -> Ratio:
        """Return a Laurent polynomial in so many variables."""
        ring, zero = fmpq_mpoly_ctx.get(("x", count), "lex"), (0,) * count
        low = tuple(map(min, zip(zero, zero, *terms, strict=True)))
        above = {subtract(w, low): as_fmpq(c) for w, c in terms.items()}
        return cls(ring.from_dict(above), ring.from_dict({subtract(zero, low): 1}))

    @classmethod
    def of_binomials(cls, powers: Mapping[Weight, int], count: int) -> Ratio:
        """Return the product of these powers of `1 - m`."""
        above = below = cls.of({(0,) * count: 1}, count).above
        for w, power in powers.items():
            f = cls.of({(0,) * count: 1, w: -1}, count)
            top, bottom = (f.above, f.below) if power > 0 else (f.below, f.above)
            above, below = above * top ** abs(power), below * bottom ** abs(power)
        return cls(above, below)

    def __add__(self, other: Ratio) -> Ratio:
        _require_room(self.below, other.below)
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        return Ratio(self.above * theirs + other.above * mine, self.below * theirs)

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.above * other.above, self.below * other.below)

    def __invert__(self) -> Ratio:
        return Ratio(self.below, self.above)

    def terms(self) -> Combination:
        """Return those of a Laurent polynomial."""
        (low,) = self.below.monoms()
        return {tuple(map(int, subtract(w, low))): _as_fraction(c) for w, c in self.above.terms()}

    def coefficients(self, order: int, work: Budget) -> dict[int, Combination]:
        """Expand in the last variable, below an order."""
        if all(max(f.degrees()[:-1], default=0) <= 0 for f in (self.above, self.below)):
            return self._numbers(order, work)
        above, below = map(_by_last_exponent, (self.above, self.below))
        # The first coefficient below is a monomial, whose powers are divided out at the end.
        first = below.pop(0)
        found: dict[int, AnyPolynomial] = {}
        below = {k: f * first ** (k - 1) for k, f in below.items()}
        zero, terms = first * 0, 0
        for n in range(order if below else min(order, max(above, default=0) + 1)):
            pairs = [(f, found[n - k]) for k, f in below.items() if n - k in found]
            steps = sum(len(f) * len(g) * prices.class_pair + prices.python_term for f, g in pairs)
            work.expect((order - n) * steps)
            work.spend(steps + prices.python_term)
            if f := above.get(n, zero) * first**n - sum((f * g for f, g in pairs), zero):
                found[n], terms = f, terms + len(f)
                require_memory(terms * _TERM_BYTES, "this series", "lower the order")
        return {
            n: combine((w[:-1], c) for w, c in Ratio(f, first ** (n + 1)).terms().items())
            for n, f in found.items()
        }

    def _numbers(self, order: int, work: Budget) -> dict[int, Combination]:
        terms = [
            {int(w[-1]): c for w, c in f.terms() if w[-1] < order} for f in (self.above, self.below)
        ]
        stride = math.gcd(*terms[0], *terms[1]) or order
        length = -(-order // stride)
        above, below = (
            fmpq_poly([f.get(k, 0) for k in range(0, max(f, default=0) + 1, stride)]) for f in terms
        )
        work.spend(min(length, 10**100) * 10 * prices.python_term)
        require_memory(length * _TERM_BYTES, "this series", "lower the order")
        zero = (0,) * (self.above.context().nvars() - 1)
        numbers = enumerate(expansion(above, below, length))
        return {k * stride: {zero: _as_fraction(c)} for k, c in numbers if c}


def _require_room(f: AnyPolynomial, g: AnyPolynomial) -> None:
    """FLINT finds a common divisor on dense polynomials."""
    if min(len(f), len(g)) > 1:
        degree = int(max(*f.degrees(), *g.degrees()))
        require_memory(
            _TERM_BYTES * degree, f"a fraction of degree {degree}", "lower the exponents"
        )


def _as_fraction(number: Any) -> Fraction | int:
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))


def _by_last_exponent(f: AnyPolynomial) -> dict[int, AnyPolynomial]:
    parts: dict[int, dict[Weight, Any]] = defaultdict(dict)
    for (*w, n), c in f.terms():
        parts[int(n)][(*w, 0)] = c
    return {n: f.context().from_dict(terms) for n, terms in parts.items()}
