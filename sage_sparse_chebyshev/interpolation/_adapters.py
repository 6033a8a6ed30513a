r"""
Sage's objects as boxes

Rational numbers do not coerce into GF(p), so a polynomial or an expression with
fractions fails on residues. Here each is evaluated in a way that does not.
"""

from __future__ import annotations

import inspect
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpz_mod_mpoly_ctx
from sage.all import QQ, SR, ZZ
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, parent
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algebra._conversions import exponent_terms
from ..algebra._element import ChebyshevElement
from ..algebra._points import is_prime_field
from ..algebra._scalars import monomial
from ..weights._root_datum import Weight


def as_function(box: Any, rank: int, parameters: list[str]) -> Callable[..., Any]:
    """Return a function of ``rank`` arguments; ``parameters`` name the base ring's generators."""
    if isinstance(box, (Polynomial, MPolynomial, LaurentPolynomial)):
        if box.parent().ngens() != rank:
            raise _wrong_count(rank, f"a polynomial in {box.parent().ngens()} variables")
        return _PolynomialBox(exponent_terms(box), box.base_ring(), rank)
    if isinstance(box, Expression):
        return _ExpressionBox(box, _variables(box, rank, parameters))
    if not callable(box):
        raise TypeError(
            "a box is a function, a polynomial, a symbolic expression or an element of a "
            f"Chebyshev algebra, not {box!r}"
        )
    try:
        signature = inspect.signature(box, follow_wrapped=False)
    except (TypeError, ValueError):
        return box
    try:
        signature.bind(*range(rank))
    except TypeError:
        raise _wrong_count(rank, f"a function of {signature}") from None
    return box


def _wrong_count(rank: int, what: str) -> TypeError:
    return TypeError(f"the box must take {rank} arguments, one for each coordinate, but is {what}")


def _reduces(ring: Any) -> bool:
    return ring is QQ or ring is ZZ or is_prime_field(ring)


def _congruent_sum(coefficients: Any, values: Any) -> Any:
    """Add up in the ring of the coefficients, with integers in place of residues."""
    pairs = zip(coefficients, values, strict=True)
    return sum(
        c * (value.lift() if is_prime_field(value.parent()) else value) for c, value in pairs
    )


class TorusBox:
    """Anything that has values on the torus."""

    def __init__(self, element: Any) -> None:
        self._element, self._parts = element, None
        if isinstance(element, ChebyshevElement) and not _reduces(element.base_ring()):
            rational = element.parent().change_ring(QQ)
            self._parts = [(c, rational[weight]) for weight, c in element.to_dict().items()]

    def __call__(self, *point: Any) -> Any:
        if self._parts is None:
            return self._element.on_torus(*point)
        values = [part.on_torus(*point) for _, part in self._parts]
        return _congruent_sum([c for c, _ in self._parts], values)


class _PolynomialBox:
    def __init__(self, terms: Mapping[Weight, Any], ring: Any, rank: int) -> None:
        self._arguments = terms, ring, rank
        self._lowest = tuple(map(min, zip((0,) * rank, *terms, strict=True))) if terms else ()
        self._reduction: tuple[Any, Any] = (None, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return _PolynomialBox, self._arguments

    def __call__(self, *point: Any) -> Any:
        (terms, ring, rank), field = self._arguments, parent(point[0])
        if not (terms and is_prime_field(field) and _reduces(ring)):
            return _congruent_sum(terms.values(), [monomial(point, weight) for weight in terms])
        known_field, polynomial = self._reduction
        if known_field is not field:
            shifted = {
                tuple(map(operator.sub, weight, self._lowest)): int(field(c))
                for weight, c in terms.items()
            }
            context = fmpz_mod_mpoly_ctx.get(("x", rank), modulus=int(field.order()))
            polynomial = context.from_dict(shifted)
            self._reduction = field, polynomial
        return field(int(polynomial(*map(int, point)))) * monomial(point, self._lowest)


def _variables(expression: Any, rank: int, parameters: list[str]) -> tuple[Any, ...]:
    """Return the arguments of an expression: declared, numbered, or in alphabetical order."""
    if expression.parent() is not SR:
        variables = tuple(expression.arguments())
    else:
        variables = tuple(v for v in expression.variables() if str(v) not in parameters)
        numbered = [re.fullmatch(r"(.*?)([0-9]+)", str(v)) for v in variables]
        stems = {match and match[1] for match in numbered}
        if not variables or (len(stems) == 1 and None not in stems):
            numbers = [int(match[2]) for match in numbered if match]
            variables = tuple(v for _, v in sorted(zip(numbers, variables, strict=True)))
            # X_2 alone is the second variable, as the algebra names them; x2 might be the third.
            if all(stem in ("X_", "x_", "chi_") for stem in stems) and set(numbers) <= set(
                range(1, rank + 1)
            ):
                found = dict(zip(sorted(numbers), variables, strict=True))
                variables = tuple(found.get(k + 1, SR.symbol()) for k in range(rank))
    if len(variables) != rank:
        raise _wrong_count(
            rank, f"an expression in {variables}; name its arguments with .function(x, y, ...)"
        )
    return variables


class _ExpressionBox:
    def __init__(self, expression: Any, variables: tuple[Any, ...]) -> None:
        self._expression, self._variables = SR(expression), variables

    def __call__(self, *point: Any) -> Any:
        if is_prime_field(field := parent(point[0])):
            values = dict(zip(map(str, self._variables), point, strict=True))
            return _residue_of(self._expression, values, field)
        try:
            return self._expression.subs(dict(zip(self._variables, point, strict=True)))
        except ValueError as error:
            if "division by zero" in str(error):
                raise ZeroDivisionError(str(error)) from error
            raise


def _residue_of(expression: Any, values: dict[str, Any], field: Any) -> Any:
    operation, operands = expression.operator(), expression.operands()
    if operation is add_vararg or operation is mul_vararg:
        parts = [_residue_of(operand, values, field) for operand in operands]
        return sum(parts) if operation is add_vararg else math.prod(parts)
    if operation is operator.pow and _rational(operands[1]) in ZZ:
        return _residue_of(operands[0], values, field) ** ZZ(operands[1])
    if expression.is_symbol() and str(expression) in values:
        return values[str(expression)]
    if (number := _rational(expression)) is None:
        raise TypeError(f"{expression} has no value modulo a prime")
    return field(number)


def _rational(expression: Any) -> Any:
    is_rational = expression.is_numeric() and parent(expression.pyobject()) in (ZZ, QQ, int)
    return QQ(expression.pyobject()) if is_rational else None
