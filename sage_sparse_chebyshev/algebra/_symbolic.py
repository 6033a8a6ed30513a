r"""
Symbolic expressions that are Laurent polynomials
"""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from sage.all import QQ, SR, PolynomialRing
from sage.structure.element import Expression

from .._types import Ring
from ..coefficients._scalars import exponent_terms
from ..weights._products import Combination
from ..weights._root_datum import subtract

#: The names that the algebra gives its variables, before their numbers.
_STEMS = ("X_", "x_", "chi_")


def ordered_variables(
    expression: Any, rank: int, parameters: Collection[str]
) -> tuple[str, tuple[Any, ...]]:
    """
    Return the arguments of an expression: declared, numbered, or in alphabetical order.

    The stem that comes with them is that of the algebra's own names, or empty.
    """
    if expression.parent() is not SR:
        return "", tuple(expression.arguments())
    variables = tuple(v for v in expression.variables() if str(v) not in parameters)
    numbered = [re.fullmatch(r"(.*?)([0-9]+)", str(v)) for v in variables]
    stems = {match and match[1] for match in numbered}
    if None in stems or len(stems) > 1:
        return "", variables
    found = dict(
        sorted(
            zip((int(m[2]) for m in numbered if m), variables, strict=True),
            key=lambda pair: pair[0],
        )
    )
    # X_2 alone is the second variable, as the algebra names them; x2 might be the third.
    if stems <= set(_STEMS) and all(1 <= k <= rank for k in found):
        return "".join(map(str, stems)), tuple(found.get(k + 1, SR.symbol()) for k in range(rank))
    return "", tuple(found.values())


def read_expression(value: Any, rank: int, ring: Ring) -> tuple[str, Combination] | None:
    r"""
    Return the stem of the variables and the terms, or ``None`` if ``value`` is a scalar.

    TESTS::

        sage: from sage_sparse_chebyshev.algebra._symbolic import read_expression
        sage: read_expression((x^3 - 1/x)/(x^2 - 1), 1, QQ)
        ('', {(-1,): 1, (1,): 1})
    """
    if not isinstance(value, Expression) or (ring is SR and value.parent() is SR):
        return None
    parameters = _variable_names(ring)
    if all(str(v) in parameters for v in value.variables()):
        return None
    stem, variables = ordered_variables(value, rank, parameters)
    if len(variables) != rank:
        raise TypeError(
            f"give an expression in {rank} variables, not in {variables}; name them with "
            ".function(x, y, ...)"
        )
    polynomials = PolynomialRing(ring if parameters else QQ, rank, "argument")
    renamed = SR(value).subs(dict(zip(variables, map(SR, polynomials.gens()), strict=True)))
    try:
        parts = renamed.numerator_denominator()
        numerator, denominator = (part.polynomial(ring=polynomials) for part in parts)
        numerator, denominator = polynomials(numerator), polynomials(denominator)
    except (TypeError, ValueError, NotImplementedError):
        denominator = polynomials.zero()
    if len(below := exponent_terms(denominator)) != 1:
        raise ValueError(f"{value} is not a Laurent polynomial in {variables} over {ring}")
    ((shift, divisor),) = below.items()
    return stem, {subtract(w, shift): c / divisor for w, c in exponent_terms(numerator).items()}


def _variable_names(ring: Ring) -> list[str]:
    """Return the names of the generators of a ring and of the rings below it."""
    if ring is SR or ring.base_ring() is ring:
        return []
    return [*map(str, ring.gens()), *_variable_names(ring.base_ring())]
