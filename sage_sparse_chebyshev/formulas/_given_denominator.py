r"""
Reading the denominator that a user asks for
"""

from __future__ import annotations

from numbers import Integral
from typing import Any

from flint import fmpq_mpoly_ctx
from sage.all import SR, Factorization
from sage.structure.element import Element

from .._arguments import integer_argument
from .._limits import require_memory
from .._types import AnyPolynomial, Ring
from ..coefficients._scalars import as_fraction, exponent_terms, sage_scalar
from ..coefficients._tower import Kind, kind_of
from ..hankel._recurrences import as_fmpq
from ..weights._root_datum import Weight
from ._denominators import Denominator, as_written

_TERM_BYTES = 500


def in_flint(polynomial: AnyPolynomial) -> AnyPolynomial:
    ring = fmpq_mpoly_ctx.get(("x", polynomial.parent().ngens()), "lex")
    return ring.from_dict({w: as_fmpq(c) for w, c in exponent_terms(polynomial).items()})


def denominator_argument(field: Ring, given: Any) -> Denominator | None:
    """Read a user's denominator: a polynomial, or a list of degrees and polynomials."""
    if given is None:
        return None
    if isinstance(given, Factorization):
        given = given.value()
    if not isinstance(given, (list, tuple, range)):
        # An empty product is the integer 1.
        given = field.one() if isinstance(given, Integral) and given == 1 else given
        return as_written(_factor(field, given))
    degrees, rest = [], in_flint(field.ring().one())
    for entry in given:
        if isinstance(entry, (list, tuple)) or not callable(entry):
            degrees.append(_degree(field, entry))
        else:
            part = as_written(_factor(field, entry))
            degrees, rest = [*degrees, *part.degrees], rest * part.rest
    size = _TERM_BYTES * sum(max(map(abs, d)) for d in degrees)
    require_memory(size, "a numerator over this denominator", "use smaller degrees")
    return Denominator(degrees, rest)


def _degree(field: Ring, entry: Any) -> Weight:
    names = field.variable_names()
    if not isinstance(entry, (list, tuple)):
        entry = [*[0] * (len(names) - 1), entry]
    if len(entry) != len(names):
        raise ValueError(f"a degree has one exponent for each of {', '.join(names)}, not {entry}")
    exponents = (integer_argument(k, "the exponent of a grading") for k in entry[:-1])
    return *exponents, integer_argument(entry[-1], "a degree in the denominator", minimum=1)


def _by_names(field: Ring, x: Any) -> Any:
    """Convert without renaming a variable, as Sage would."""
    ring = x.parent()
    if ring is SR:
        return field(x)
    if (kind := kind_of(ring)) is Kind.FRACTION:
        return _by_names(field, x.numerator()) / _by_names(field, x.denominator())
    if kind not in (Kind.POLYNOMIAL, Kind.LAURENT):
        return field(sage_scalar(as_fraction(x)))
    letters = dict(zip(field.variable_names(), field.gens(), strict=True))
    return field.sum(
        _by_names(field, c)
        * field.prod(
            letters[name] ** k for name, k in zip(ring.variable_names(), w, strict=True) if k
        )
        for w, c in exponent_terms(x).items()
    )


def _factor(field: Ring, given: Any) -> AnyPolynomial:
    try:
        if not (isinstance(given, Element) and callable(given)):
            raise TypeError
        # A series has this method, and is written in the variable that users have at hand.
        x = given._as_polynomial() if hasattr(given, "_as_polynomial") else given
        fraction = _by_names(field, x)
        if not fraction or len(in_flint(fraction.denominator())) > 1:
            raise TypeError
    except (KeyError, TypeError, ValueError):
        raise TypeError(
            "the denominator is a list of degrees such as [2, 3], or a nonzero polynomial in "
            f"{', '.join(field.variable_names())}; not {given!r}"
        ) from None
    return in_flint(fraction.numerator())
