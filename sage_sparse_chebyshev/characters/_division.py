r"""
The quotient of a lazy character by one that is no unit
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..coefficients._scalars import as_fraction
from ..coefficients._tower import Kind
from ..expressions._arithmetic import linear_form
from ..expressions._leaves import Character
from ..expressions._quotients import Quotient, cleared
from ..expressions._values import degree, is_scalar

if TYPE_CHECKING:
    from ._element import LazyCharacter


def quotient(above: LazyCharacter, below: LazyCharacter) -> LazyCharacter:
    """Return it unexpanded, unless it is plain at once that it leaves a remainder."""
    ring, x, y = above.parent(), above._node, below._node
    gradings = ring._gradings
    if gradings.is_truncated or (gradings.algebraic and not (x.is_plain and y.is_plain)):
        raise TypeError(
            f"over {ring.base_ring()} this can be divided only by a unit; divide over QQ, or over "
            "polynomials or their fractions, and convert the quotient"
        )
    if not above:
        return above
    terms = {} if y.reach else linear_form(x)
    if terms and all(isinstance(leaf, Character) for leaf in terms):
        shares = {leaf: c / as_fraction(degree(y)) for leaf, c in terms.items()}
        if all(c.denominator == 1 for c in shares.values()):
            return above._combination(*shares.items())
        # The inverse says why there is none.
        return above * ~below
    if not x.reach and not is_scalar(y, gradings.names):
        return above * ~below
    if not gradings.tower.has(Kind.FRACTION):
        return ring._wrap(Quotient.of(x.datum, None, x, y))
    # Here a common factor of the divisor's coefficients is a unit, which polynomials do not know.
    scalar = ring(ring._wrap(cleared(y)[0]).decompose().leading_coefficient())
    return ring._wrap(Quotient.of(x.datum, None, (above * scalar)._node, y)) * ~scalar
