r"""
Values of a box as plain data, whatever the base ring

Every base ring of characteristic zero sits in a field of rational functions
over QQ in named parameters, if the generator of a number field counts as one
and its powers are kept reduced. So each value is a quotient of two tables.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.all import QQ

from .._types import Residue, Scalar, Table
from ..arithmetic._scalars import residue_field


class Value(NamedTuple):
    numerator: Table
    #: ``None`` stands for 1.
    denominator: Table | None = None

    def bits(self) -> int:
        tables = (self.numerator, self.denominator or {})
        return sum(QQ(c).height().nbits() for table in tables for c in table.values())


class UnluckyPrime(Exception):
    """The prime divides a denominator, or makes a system singular: take another."""


def residue(scalar: Scalar, prime: int) -> Residue:
    """Reduce an integer or a rational number."""
    field = residue_field(prime)
    if isinstance(scalar, int):
        return field(scalar)
    if scalar.denominator() == 1:
        return field(int(scalar))
    numerator, denominator = scalar.numerator() % prime, scalar.denominator() % prime
    if not denominator:
        raise UnluckyPrime
    return field(int(numerator)) / int(denominator)


def specialize(value: Value, parameters: Sequence[Residue], prime: int) -> Residue:
    """Return the residue of a value where its parameters are the given residues."""

    if not parameters and value.denominator is None:
        return residue(value.numerator.get((), 0), prime)

    def total(table: Table) -> Any:
        result = residue_field(prime)(0)
        for exponents, c in table.items():
            term = residue(c, prime)
            for parameter, exponent in zip(parameters, exponents, strict=True):
                term *= parameter**exponent
            result += term
        return result

    if value.denominator is None:
        return total(value.numerator)
    if (denominator := total(value.denominator)) == 0:
        raise UnluckyPrime
    return total(value.numerator) / denominator
