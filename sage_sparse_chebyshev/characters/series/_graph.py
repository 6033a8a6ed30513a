r"""
The graph of an unexpanded series of characters

The leaves are lazy characters times powers of `t`. Products of plethystic
exponentials are kept as one exponential, which costs no more than each of them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary

from ...expressions import _node as expression
from ...expressions._node import Node, Record, Recursion
from ...weights._products import Combination
from ...weights._root_datum import RootDatum, datum_of_matrix

# Pickles hold these names, and the data described beside them.
TERM = "term"  # (the exponent of t, the node of a lazy character)
SUM = "sum"  # the coefficient of each operand
PRODUCT = "product"
GEOMETRIC = "geometric"  # 1/(1 - h), for an h with no constant term
EXPONENTIAL = "exponential"  # the plethystic one, of a series with no constant term
SLOPE = "slope"  # t f'/f, for an f that starts with 1
LOGARITHM = "logarithm"  # the plethystic one; the operand is the slope of the series
ADAMS = "adams"  # the positive factor of the weights and of the exponents of t
SHIFT = "shift"  # the power of t that divides the operand, and is removed
COEFFICIENT = "coefficient"  # the exponent of the coefficient that is taken, as a constant series
SINGLETS = "singlets"  # how many leading coordinates of the operand are averaged over


class Series:
    """One operation and its operands. Equal operations on the same operands are one object."""

    __slots__ = ("__weakref__", "data", "datum", "known", "operands", "operation")

    def __init__(
        self, datum: RootDatum, operation: str, data: Any, operands: tuple[Series, ...]
    ) -> None:
        self.datum, self.operation, self.data, self.operands = datum, operation, data, operands
        #: The highest order to which this has been decomposed, and its coefficients below that.
        self.known: tuple[int, dict[int, Combination]] = (0, {})


# Python's own would swallow a Ctrl-C that comes while it drops an entry.
_built = WeakValueDictionary()


def series(datum: RootDatum, operation: str, data: Any, *operands: Series) -> Series:
    identities = map(id, operands)
    if operation == SUM:
        key: Any = (datum.cartan, frozenset(zip(data, identities, strict=True)))
    else:
        key = (datum.cartan, operation, data, *sorted(identities))
    return _built.setdefault(key, Series(datum, operation, data, operands))


def term(exponent: int, character: Node) -> Series:
    datum, coefficient = character.datum, Fraction(1)
    if character.operation == expression.SUM and len(character.operands) < 2:
        if not character.operands:
            return combination(datum, [])
        coefficient = Fraction(character.data[0][0], character.data[1])
        character = character.operands[0]
    return combination(datum, [(series(datum, TERM, (exponent, character)), coefficient)])


def one(datum: RootDatum) -> Series:
    return term(0, expression.constant(datum, 1))


def is_zero(x: Series) -> bool:
    return x.operation == SUM and not x.operands


def _summands(x: Series) -> Iterable[tuple[Series, Fraction | int]]:
    return zip(x.operands, x.data, strict=True) if x.operation == SUM else [(x, 1)]


def combination(datum: RootDatum, terms: Iterable[tuple[Series, Fraction | int]]) -> Series:
    totals: dict[Series, Fraction | int] = defaultdict(int)
    for x, c in terms:
        for y, d in _summands(x):
            totals[y] += c * d
    kept = {x: c.numerator if c.denominator == 1 else c for x, c in totals.items() if c}
    if list(kept.values()) == [1]:
        return next(iter(kept))
    return series(datum, SUM, tuple(kept.values()), *kept)


def difference(left: Series, right: Series) -> Series:
    return combination(left.datum, [(left, 1), (right, -1)])


def _factored(x: Series) -> tuple[Fraction | int, Series, Series]:
    """Write a series as a number, times a series, times the exponential of a third."""
    scalar: Fraction | int = 1
    if x.operation == SUM and len(x.operands) == 1:
        scalar, x = x.data[0], x.operands[0]
    if x.operation == EXPONENTIAL:
        return scalar, one(x.datum), x.operands[0]
    if x.operation == PRODUCT:
        for first, second in (x.operands, x.operands[::-1]):
            if second.operation == EXPONENTIAL:
                return scalar, first, second.operands[0]
    return scalar, x, combination(x.datum, [])


def _plain_product(left: Series, right: Series) -> Series:
    for x, y in ((left, right), (right, left)):
        if is_zero(y) or x is one(x.datum):
            return y
    if left.operation == right.operation == TERM:
        return term(left.data[0] + right.data[0], expression.product(left.data[1], right.data[1]))
    return series(left.datum, PRODUCT, None, left, right)


def product(left: Series, right: Series) -> Series:
    (a, f, x), (b, g, y) = _factored(left), _factored(right)
    c, rest, z = _factored(_plain_product(f, g))
    joined = exponential(combination(left.datum, [(x, 1), (y, 1), (z, 1)]))
    return combination(left.datum, [(_plain_product(rest, joined), a * b * c)])


def power(x: Series, exponent: int) -> Series:
    if x.operation == TERM:
        return term(x.data[0] * exponent, expression.power(x.data[1], exponent))
    result = one(x.datum)
    for bit in bin(exponent)[2:]:
        result = product(result, result)
        result = product(result, x) if bit == "1" else result
    return result


def inverse(x: Series) -> Series:
    """Invert a series that starts with 1."""
    scalar, rest, argument = _factored(x)
    tail = combination(x.datum, [(one(x.datum), 1), (rest, -scalar)])
    geometric = one(x.datum) if is_zero(tail) else series(x.datum, GEOMETRIC, None, tail)
    return product(geometric, exponential(combination(x.datum, [(argument, -1)])))


def exponential(x: Series) -> Series:
    return one(x.datum) if is_zero(x) else series(x.datum, EXPONENTIAL, None, x)


def logarithm(x: Series) -> Series:
    """Return the plethystic logarithm of a series that starts with 1."""
    scalar, rest, argument = _factored(x)
    if rest is one(x.datum):
        return argument
    slope = series(x.datum, SLOPE, None, combination(x.datum, [(rest, scalar)]))
    return combination(x.datum, [(series(x.datum, LOGARITHM, None, slope), 1), (argument, 1)])


def adams(x: Series, factor: int) -> Series:
    if x.operation == EXPONENTIAL:
        return exponential(series(x.datum, ADAMS, factor, *x.operands)) if factor > 1 else x
    return x if factor == 1 or is_zero(x) else series(x.datum, ADAMS, factor, x)


def shifted(x: Series, exponent: int) -> Series:
    """Divide by a power of `t` that is known to divide."""
    if not exponent or is_zero(x):
        return x
    if x.operation == TERM and x.data[0] >= exponent:
        return term(x.data[0] - exponent, x.data[1])
    return series(x.datum, SHIFT, exponent, x)


def descendants(root: Series) -> list[Series]:
    """List the parts of a series, operands first."""

    def visit(x: Series) -> Recursion:
        yield x.operands

    found: dict[Series, None] = {}
    expression.unwind(root, visit, found)
    return list(found)


def as_records(root: Series) -> list[Record]:
    """Flatten a series to plain data; a record names its operands by their positions."""
    position = {x: k for k, x in enumerate(descendants(root))}
    records = []
    for x in position:
        data = (x.data[0], expression.as_records(x.data[1])) if x.operation == TERM else x.data
        records.append(
            (x.datum.cartan, x.operation, data, tuple(map(position.__getitem__, x.operands)))
        )
    return records


def from_records(records: Iterable[Record]) -> Series:
    parts: list[Series] = []
    for cartan, operation, data, operands in records:
        if operation == TERM:
            data = (data[0], expression.from_records(data[1]))
        parts.append(
            series(datum_of_matrix(cartan), operation, data, *(parts[k] for k in operands))
        )
    return parts[-1]
