r"""
Guessing a product formula from the beginning of a series in several variables
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sage.all import QQ, ZZ, LaurentPolynomialRing, PolynomialRing

from .._limits import require_memory
from .._types import AnyPolynomial, Ring
from ..coefficients._scalars import sage_polynomial
from ..errors import LimitError
from ..expressions._arithmetic import flat_combination, leaves
from ..expressions._formula import Formula
from ..expressions._leaves import Character
from ..expressions._series import logarithm as logarithm_of
from ..expressions._series import term
from ..strategies._orders import coefficients as coefficients_of
from ..strategies._planner import Planner
from ..weights._products import Combination
from ..weights._root_datum import Weight, subtract, torus_datum
from ._printing import PrintedForm

#: The logarithm has to vanish in this many of the last orders.
_SPARE_ORDERS = 2
_TERM_BYTES = 200
_OTHER_FORMS = (
    "rational_form() of invariants(), multiplicity(weight) or dimensions() needs no product"
)

#: The exponents of a monomial, those of `t` last, and a number that goes with it.
Term = tuple[Weight, Any]


def guess_product(coefficients: dict[int, Combination], order: int, names: Sequence[str]) -> Any:
    """Guess the rational function in ``names`` that has these coefficients in the last of them."""
    if not coefficients:
        raise ValueError(f"the series vanishes below order {order}; raise the order")
    start = min(coefficients)
    if len(coefficients[start]) > 1:
        raise ValueError(
            "the highest weight series begins with a sum of several monomials, so it is no "
            f"plethystic exponential; read it from highest_weight_series; {_OTHER_FORMS}"
        )
    ((first, scalar),) = coefficients[start].items()
    # A datum needs a coordinate, even if there is no variable but t.
    torus, terms = torus_datum(len(first) + 1), []
    for n, f in coefficients.items():
        monomials = {(*subtract(w, first), 0): Fraction(c, scalar) for w, c in f.items()}
        character = leaves(Character, torus, monomials)
        terms.append((term(n - start, character), 1))
    # A series in t^3 vanishes in two orders out of three, which confirms nothing.
    stride = math.gcd(*(n - start for n in coefficients)) or 1
    try:
        series = logarithm_of(flat_combination(torus, terms))
        logarithm = coefficients_of(series, order - start, Planner("klimyk").run, True)
    except LimitError:
        raise LimitError(
            f"no closed form shows below order {order}: the plethystic logarithm of the highest "
            "weight series has too many terms for the limits; the form need not be a product at "
            f"all; {_OTHER_FORMS}"
        ) from None
    end = max(logarithm, default=0)
    if end + (spare := max(_SPARE_ORDERS, stride)) >= order - start:
        raise ValueError(
            f"no closed form shows below order {order}: the plethystic logarithm of the highest "
            f"weight series goes on to {names[-1]}^{end}, and has to end {spare} "
            "orders early; raise the order, though the form need not be a product at all; "
            f"{_OTHER_FORMS}"
        )
    factors = [((*w[:-1], n), f[w]) for n, f in logarithm.items() for w in sorted(f, reverse=True)]
    if any(c.denominator > 1 for _, c in factors):
        raise ValueError("the plethystic logarithm has fractions, so the series is not rational")
    field = PolynomialRing(QQ, list(names), len(names)).fraction_field()
    return GuessedForm._of_factors(field, ((*first, start), scalar), factors, order)


def _split(ring: Ring, exponents: Weight) -> tuple[AnyPolynomial, AnyPolynomial]:
    """Return the numerator and the denominator of a Laurent monomial."""
    above, below = (
        sage_polynomial(ring, {tuple(max(sign * e, 0) for e in exponents): 1}) for sign in (1, -1)
    )
    return above, below


def _require_room(factors: Sequence[Term]) -> None:
    for sign in (1, -1):
        side = [(exponents, sign * c) for exponents, c in factors if sign * c > 0]
        rows = [[abs(e) * c for e in exponents] for exponents, c in side]
        box = math.prod(sum(column) + 1 for column in zip(*rows, strict=True))
        terms = min(box, math.prod(c + 1 for _, c in side))
        size = terms * (_TERM_BYTES + sum(c for _, c in side) // 8)
        require_memory(size, "multiplying out the closed form", "use highest_weight_series")


class GuessedForm(PrintedForm):
    r"""
    A rational function that agrees with a highest weight series as far as that was computed.

    It prints as a product, and says how far it was checked. In all else it is one
    of Sage's fractions of polynomials.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import CharacterSeriesRing, LazyCharacterRing
        sage: V, t = LazyCharacterRing("A1"), CharacterSeriesRing("A1").gen()
        sage: form = (t*V[3]).plethystic_exponential().highest_weight_form(10); form
        (1 - mu_1^6*t^6)/((1 - mu_1^3*t)*(1 - mu_1^2*t^2)*(1 - mu_1^3*t^3)*(1 - t^4))
        # a guess, checked to O(t^10)
        sage: form(0, 1/2)
        16/15
        sage: loads(dumps(form)).checked_order()
        10
    """

    #: Sage's arithmetic makes further instances, which are plain fractions and have none.
    _guess: tuple[Term, Sequence[Term], int] | None = None

    @staticmethod
    def _of_factors(field: Ring, first: Term, factors: Sequence[Term], order: int) -> GuessedForm:
        """Return ``first`` times the exponential of ``factors``. Pickles name this function."""
        _require_room(factors)
        ring = field.ring()
        numerator, denominator = _split(ring, first[0])
        numerator *= QQ(first[1])
        for exponents, c in factors:
            above, below = _split(ring, exponents)
            top, bottom = (below, below - above) if c > 0 else (below - above, below)
            numerator, denominator = numerator * top ** abs(c), denominator * bottom ** abs(c)
        form = GuessedForm(field, numerator, denominator)
        form._guess = first, factors, order
        return form

    def __reduce__(self) -> Any:
        if self._guess is None:
            return super().__reduce__()
        return GuessedForm._of_factors, (self.parent(), *self._guess)

    def _parts(self) -> tuple[Term, Sequence[Term], int]:
        if self._guess is None:
            raise ValueError("this fraction was computed from a guess, and is not one itself")
        return self._guess

    def _monomials(self, terms: Sequence[Term]) -> AnyPolynomial:
        names = self.parent().variable_names()
        return LaurentPolynomialRing(QQ, len(names), names)({w: QQ(c) for w, c in terms})

    def _formula(self) -> Formula | None:
        if self._guess is None:
            return None
        first, factors, _ = self._guess
        one = Formula.of(1)
        sides = [Formula.of(self._monomials([first])), one]
        for exponents, c in factors:
            factor = one.plus(Formula.of(self._monomials([(exponents, 1)])).negated())
            sides[c > 0] = sides[c > 0].times(factor.power(abs(c)) if abs(c) > 1 else factor)
        return sides[0] if sides[1] is one else sides[0].over(sides[1])

    def _guessed_order(self) -> int | None:
        return None if self._guess is None else self._guess[2]

    def checked_order(self) -> Any:
        r"""
        Return the order below which this is known to agree with the series.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing, LazyCharacterRing
            sage: V, t = LazyCharacterRing("G2"), CharacterSeriesRing("G2").gen()
            sage: (t*V[1, 0]).plethystic_exponential().highest_weight_form(7).checked_order()
            7
        """
        return ZZ(self._parts()[2])

    def plethystic_logarithm(self) -> AnyPolynomial:
        r"""
        Return the Laurent polynomial whose exponential is this, over its first term.

        Its positive terms stand for generators, and its negative ones for relations.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing, LazyCharacterRing
            sage: V, t = LazyCharacterRing("G2"), CharacterSeriesRing("G2").gen()
            sage: (t*V[1, 0]).plethystic_exponential().highest_weight_form(7).plethystic_logarithm()
            mu_1*t + t^2
        """
        return self._monomials(self._parts()[1])
