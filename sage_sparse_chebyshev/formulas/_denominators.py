r"""
Writing a rational function in the gradings and `t` over factors of the form 1 minus a monomial
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq_poly

from .._types import AnyPolynomial
from ..weights._root_datum import Weight, add, subtract
from ._cyclotomic import cyclotomic_factors
from ._degrees import dividing_degrees, positive_degrees, short_degrees

#: With several variables, the search for a numerator ends after multiplying so many terms.
_MOST_TERMS = 10**5

#: Exponents, which may be negative, with an ``fmpq`` each; the lowest power of `t` comes first.
Terms = list[tuple[Weight, Any]]


class Denominator(NamedTuple):
    """The product of the `1 - x^d` for these ``degrees``, and of an ``fmpq_mpoly``."""

    degrees: Sequence[Weight]
    rest: AnyPolynomial

    def cleared(self) -> tuple[AnyPolynomial, Weight]:
        """Return it as a polynomial that is a monomial too large, and that monomial's exponents."""
        ring, (shift, c) = self.rest.context(), terms_of(self.rest)[0]
        product = self.rest / c
        for d in self.degrees:
            below = tuple(max(-k, 0) for k in d)
            product *= ring.from_dict({below: 1, add(below, d): -1})
            shift = add(shift, below)
        return product, shift


def rising(exponents: Weight) -> tuple[int, ...]:
    """Order monomials by the power of `t`, and then by those of the gradings."""
    return exponents[::-1]


def terms_of(polynomial: AnyPolynomial) -> Terms:
    terms = ((tuple(map(int, w)), c) for w, c in polynomial.terms())
    return sorted(terms, key=lambda term: rising(term[0]))


def _step(*polynomials: AnyPolynomial) -> Weight | None:
    """Return the largest monomial in which all are polynomials, but for a monomial factor each."""
    supports = [[w for w, _ in terms_of(f)] for f in polynomials]
    gaps = [subtract(w, support[0]) for support in supports for w in support[1:]]
    sizes = [math.gcd(*gap) for gap in gaps]
    lines = {tuple(k // size for k in gap) for gap, size in zip(gaps, sizes, strict=True)}
    return _multiple(math.gcd(*sizes), lines.pop()) if len(lines) == 1 else None


def _multiple(k: int, exponents: Weight) -> Weight:
    return tuple(k * x for x in exponents)


def _along(polynomial: AnyPolynomial, step: Weight) -> AnyPolynomial:
    """Return the ``fmpq_poly`` in that monomial."""
    terms, size = terms_of(polynomial), math.gcd(*step)
    found = {math.gcd(*subtract(w, terms[0][0])) // size: c for w, c in terms}
    return fmpq_poly([found.get(n, 0) for n in range(max(found) + 1)])


def _poles(polynomial: AnyPolynomial) -> tuple[dict[Weight, Counter[int]], AnyPolynomial]:
    """Return the cyclotomic factors in each of some monomials, and the product of the others."""
    ring = polynomial.context()
    factors = [(polynomial, 1)] if _step(polynomial) else polynomial.factor()[1]
    lines: dict[Weight, AnyPolynomial] = defaultdict(lambda: ring.constant(1))
    poles, rest = {}, ring.constant(1)
    for factor, multiplicity in factors:
        if step := _step(factor):
            lines[tuple(k // math.gcd(*step) for k in step)] *= factor**multiplicity
        else:
            rest *= factor**multiplicity
    for product in lines.values():
        step = _step(product) or ()
        poles[step], left = cyclotomic_factors(_along(product, step))
        shift = tuple(max(-k, 0) * left.degree() for k in step)
        rest *= ring.from_dict({add(shift, _multiple(n, step)): c for n, c in enumerate(left)})
    return poles, rest


def as_written(polynomial: AnyPolynomial) -> Denominator:
    """Find the factors of a denominator that a user has multiplied out."""
    poles = _poles(polynomial)[0].items()
    degrees = [_multiple(d, step) for step, orders in poles for d in dividing_degrees(orders)]
    product, _ = Denominator(degrees, polynomial.context().constant(1)).cleared()
    return Denominator(degrees, polynomial / product)


def numerator_over(above: AnyPolynomial, below: AnyPolynomial, given: Denominator) -> Terms | None:
    """Return the numerator of a reduced fraction over ``given``, if that will do."""
    (product, shift), monomial = given.cleared(), below.term_content()
    quotient, remainder = divmod(product, below / monomial)
    if not remainder.is_zero():
        return None
    shift = add(shift, terms_of(monomial)[0][0])
    return [(subtract(w, shift), c) for w, c in terms_of(above * quotient / monomial.coeffs()[0])]


def usual_denominator(above: AnyPolynomial, below: AnyPolynomial) -> Denominator:
    """Return a short denominator, whose numerator has no negative coefficient if one is found."""
    one = below.context().constant(1)
    if len(below) == 1:
        return Denominator([], one)
    if step := _step(above, below):
        orders, left = cyclotomic_factors(line := _along(below, step))
        if left.degree() == 0:
            found = positive_degrees(_along(above, step), line, orders) or short_degrees(orders)
            return Denominator([_multiple(d, step) for d in found], one)
    poles, rest = _poles(below)
    degrees = [_multiple(d, x) for x, orders in poles.items() for d in short_degrees(orders)]
    return _without_signs(above, below, Denominator(degrees, rest))


def _without_signs(above: AnyPolynomial, below: AnyPolynomial, short: Denominator) -> Denominator:
    """Try to clear the numerator's signs, by doubling or tripling up to three degrees."""
    terms, work = numerator_over(above, below, short) or [], 0
    # No such change alters the sign of the sum of the coefficients.
    if sum(c for _, c in terms) <= 0 or len(short.rest) > 1:
        return short
    places = range(len(short.degrees))
    changes = (
        dict(zip(chosen, factors, strict=True))
        for count in range(4)
        for chosen in itertools.combinations(places, count)
        for factors in itertools.product((2, 3), repeat=count)
    )
    for change in changes:
        degrees = [_multiple(change.get(k, 1), d) for k, d in enumerate(short.degrees)]
        terms = numerator_over(above, below, longer := Denominator(degrees, short.rest)) or []
        if all(c > 0 for _, c in terms):
            return longer
        if (work := work + len(terms) + len(below) + 100) > _MOST_TERMS:
            break
    return short
