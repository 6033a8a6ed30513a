r"""
The rational form of a series from its first orders, by Prony's method

With gradings, the recurrence is found at points, and its coefficients are interpolated. Either
way the fraction is then checked exactly against all orders.
"""

from __future__ import annotations

import math
from functools import lru_cache
from random import Random
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx

from .._costs import OverBudget, job_steps, search_steps
from .._limits import limits
from .._types import AnyPolynomial
from ..arithmetic._primes import WORD_BITS, random_prime
from ..errors import InterpolationError, LimitError
from ..expressions._node import evident_degrees
from ..expressions._series_exponents import horizon
from ..hankel._recurrences import as_fmpq, recurrence_modulo, shortest_recurrence
from ..interpolation.laurent import LaurentInterpolation
from ..weights._products import Combination
from ..weights._root_datum import Weight, subtract
from ._orders import coefficients
from ._questions import ClosedForm, RationalFunction
from ._strategy import LEAST_STEPS, Strategy

#: A guess needs so many orders to confirm it, and this share of all.
_SPARE_ORDERS, _SPARE_SHARE = 10, 1 / 8
_FIRST_ORDER = 32
#: Below this order a guess is checked further, if that takes only this share of a search's steps.
_SAFE_ORDER, _CHECK_SHARE = 100, 1 / 20
#: The square of the highest order, over ``limits.work``; by default that order is 1000.
_SQUARED_ORDERS = 1 / 2000
#: A function that is known to be rational is followed so many times as far, if it has no gradings.
_UNGRADED_REACH = 20


class Guess(Strategy):
    name = "guess"
    question_type = ClosedForm

    def accepts(self) -> bool:
        return self.node.is_plain

    def estimate(self) -> float:
        return max(self.steps, LEAST_STEPS)

    def advance(self, granted: float, most: float) -> RationalFunction:
        last = math.isqrt(int(_SQUARED_ORDERS * limits.work))
        degrees = evident_degrees(self.node)
        if degrees is not None and not degrees[1]:
            one = {(0,) * self.node.datum.rank: 1}
            return _fraction(self._orders(degrees[0] + 1, most), self._count, one)
        # Two recurrences that are short enough agree for ever, once they agree so far.
        order = 2 * max(degrees[0] + 1, degrees[1]) if degrees else 0
        if 0 < order <= (last if self._count else _UNGRADED_REACH * last):
            found = _fitted(self._orders(order, most), order, self._count, 0)
            if found is not None:
                return found._replace(checked_order=None)
        return self._searched(last, min(most, search_steps()))

    @property
    def _count(self) -> int:
        return self.node.datum.rank - 1

    def _orders(self, order: int, steps: float) -> dict[int, Combination]:
        return coefficients(self.node, order, lambda x: self.planner.answer(x, steps))

    def _searched(self, last: int, steps: float) -> RationalFunction:
        # Nothing is believed before every term of the formula has had its effect.
        order, reached, found = 2 * horizon(self.node) + _FIRST_ORDER, 0, None
        if order > last:
            raise _refusal(f"this series would take {order} orders to guess")
        while reached < (last if found is None else min(last, _SAFE_ORDER)):
            share = _CHECK_SHARE if found else 1
            # Inner singlets are questions of their own, which would each be granted a whole job.
            work = limits.work * share * steps / job_steps() if reached else limits.work
            try:
                with limits(work=max(int(work), 1)):
                    orders = self._orders(order, share * steps)
            except (OverBudget, LimitError):
                break
            if not orders and order > last // 5:
                raise _refusal(f"the series vanishes below order {order}, so nothing is guessed")
            found = guessed(orders, order, self._count)
            reached, order = order, min(order * 3 // 2, last)
        if found is None:
            seen = f"no rational form shows below order {reached}, and the series may have none"
            raise _refusal(seen if reached else f"even {order} orders of this series are too many")
        return found


def _refusal(cause: str) -> LimitError:
    return LimitError(
        f"{cause}; use degree(order), or raise sage_sparse_chebyshev.limits.work to look further"
    )


def guessed(orders: dict[int, Combination], order: int, count: int) -> RationalFunction | None:
    """Return the fraction in ``count`` gradings and `t`, if enough of these orders confirm it."""
    if not orders:
        return None
    # A series in t^3 vanishes in two orders out of three, which confirms nothing.
    stride = math.gcd(*(n - min(orders) for n in orders)) or 1
    spare = max(_SPARE_ORDERS * stride, int(_SPARE_SHARE * order))
    found = _fitted(orders, order, count, spare)
    # A polynomial may only have paused, so it has to end long before the orders do.
    if found and found.denominator.degrees()[-1] == 0 and 3 * max(orders) >= order:
        return None
    return found


def _fitted(
    orders: dict[int, Combination], order: int, count: int, spare: int
) -> RationalFunction | None:
    if count:
        below = _graded_denominator(orders, order, count, spare)
    else:
        values = [as_fmpq(orders.get(n, {}).get((0,), 0)) for n in range(order)]
        found = shortest_recurrence(values, spare)
        below = found and {(n,): c for n, c in enumerate(found.denominator) if c}
    if below is None:
        return None
    fraction = _fraction(orders, count, below, order)
    return fraction if 2 * (fraction.numerator.degrees()[-1] + 1) + spare <= order else None


def _cleared(terms: dict[Weight, Any], count: int) -> tuple[AnyPolynomial, Weight]:
    """Return Laurent terms as a polynomial, and the exponents of the monomial it was divided by."""
    lowest = tuple(min([0, *(w[i] for w in terms)]) for i in range(count + 1))
    ring = fmpq_mpoly_ctx.get(("x", count + 1), "lex")
    return ring.from_dict({subtract(w, lowest): c for w, c in terms.items()}), lowest


def _terms(orders: dict[int, Combination]) -> dict[Weight, Any]:
    return {(*w[1:], n): as_fmpq(c) for n, f in orders.items() for w, c in f.items()}


def _fraction(
    orders: dict[int, Combination], count: int, below: dict[Weight, Any], order: int | None = None
) -> RationalFunction:
    """Return the fraction over these terms that agrees with the series below ``order``."""
    (series, lowest), (denominator, _) = _cleared(_terms(orders), count), _cleared(below, count)
    ring, numerator = series.context(), series * denominator
    if order is not None:
        numerator %= ring.gens()[-1] ** order
    denominator *= ring.from_dict({tuple(-k for k in lowest): 1})
    # The recurrence is the shortest, so only a monomial can cancel.
    common = numerator.term_content().gcd(denominator.term_content())
    return RationalFunction(numerator / common, denominator / common, order)


def _graded_denominator(
    orders: dict[int, Combination], order: int, count: int, spare: int
) -> dict[Weight, Any] | None:
    # A constant factor leaves the recurrence alone.
    terms = _terms(orders)
    scale = math.lcm(*(int(c.q) for c in terms.values()))
    rows: list[dict[Weight, int]] = [{} for _ in range(order)]
    for w, c in _cleared(terms, count)[0].terms():
        rows[w[-1]][w[:-1]] = int(c * scale)

    @lru_cache(maxsize=1)
    def modulo(prime: int) -> list[AnyPolynomial]:
        return list(map(fmpz_mod_mpoly_ctx.get(("x", count), modulus=prime).from_dict, rows))

    def recurrence(point: list[int], prime: int, used: int, spare: int) -> list[int] | None:
        return recurrence_modulo([int(f(*point)) for f in modulo(prime)[:used]], prime, spare)

    prime = random_prime(random := Random(order), WORD_BITS)
    generic = recurrence([random.randrange(prime) for _ in range(count)], prime, order, spare)
    if generic is None:
        return None

    def box(*point: Any) -> list[Any]:
        field = point[0].parent()
        used = 2 * (len(generic) - 1)
        found = recurrence(list(map(int, point)), int(field.characteristic()), used, 0)
        if found is None or len(found) != len(generic):
            raise ZeroDivisionError("a factor cancels at this point")
        return list(map(field, found))

    try:
        parts = LaurentInterpolation(count).each(box, algorithm="modular", seed=0, progress=False)
    except InterpolationError:
        return None
    return {(*w, n): as_fmpq(c) for n, f in enumerate(parts) for w, c in f.to_dict().items()}
