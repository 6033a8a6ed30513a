r"""
The variables of a base ring as gradings

Each is one more central coordinate of the nodes, after those of the group. Adams
operators then raise them to powers, as plethysm should, with no code of their own.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from operator import sub

from sage.all import QQ, ZZ, LaurentPolynomialRing

from .._limits import require_memory
from .._types import Point, Ring, Scalar, Table
from ..errors import InterpolationError
from ._flattened import coefficient_ring
from ._scalars import as_fraction, in_ring, sage_polynomial, sage_scalar
from ._tower import Floor, Kind, Tower

Exponents = tuple[int, ...]
Fractions = dict[Exponents, Fraction]


class Gradings:
    r"""
    Reads and writes the scalars of lazy characters, over any base ring of an interpolation.

    TESTS::

        sage: from sage_sparse_chebyshev.coefficients._gradings import Gradings
        sage: R = LaurentPolynomialRing(QQ["q"], "t"); q, t = R("q"), R.gen()
        sage: gradings = Gradings(R)
        sage: gradings.names, gradings.fraction(q^2/t), gradings.scalar({(2, -1): 1})
        (('q', 't'), ({(2, -1): Fraction(1, 1)}, None), q^2*t^-1)
    """

    def __init__(self, ring: Ring) -> None:
        self.ring, self.tower = ring, (tower := Tower.of(ring))
        self.names = tuple(tower.names())
        if len(set(self.names)) < len(self.names):
            raise ValueError(f"{ring} has two variables of the same name")
        try:
            self._reader = coefficient_ring(ring)
        except (TypeError, ValueError) as error:
            raise TypeError(f"for lazy characters, as for interpolation, {error}") from None
        self.zero: Exponents = (0,) * len(self.names)
        #: The positions of the generators of number fields, which no Adams operator changes.
        self.algebraic = range(len(tower.names(Kind.EXTENSION)))
        if list(self.names[: len(self.algebraic)]) != tower.names(Kind.EXTENSION):
            raise TypeError(f"the algebraic generators of {ring} must lie below its variables")
        if self.algebraic and tower.has(Kind.FRACTION):
            raise TypeError(f"rational functions must have rational coefficients, unlike {ring}")
        self.are_units = not tower.has(Kind.POLYNOMIAL | Kind.SERIES)
        #: Whether scalars are cut off or reduced, so that a polynomial does not tell all of one.
        self.is_truncated = tower.has(Kind.SERIES) or bool(ring.characteristic())
        #: Whether different polynomials in the variables may be the same scalar.
        self.has_relations = self.is_truncated or bool(self.algebraic)
        self.are_polynomials = not (self.has_relations or tower.has(Kind.FRACTION))

    def includes(self, other: Gradings) -> bool:
        """Say whether an expression over another ring means the same with these gradings."""
        if not self.ring.has_coerce_map_from(other.ring):
            return False
        free = set(self.tower.names(Kind.FREE)) >= set(other.tower.names(Kind.FREE))
        numbers = [Tower.of(x.ring, Kind.FREE).bottom for x in (self, other)]
        is_kept = (
            free and not other.is_truncated and (not other.algebraic or numbers[0] is numbers[1])
        )
        return is_kept or self.ring is other.ring

    def fraction(self, scalar: Scalar) -> tuple[Fractions, Fractions | None]:
        """Return the numerator of an element by exponents, and its denominator if it has one."""
        value = sage_scalar(scalar)
        if self.ring is QQ or self.ring is ZZ:
            if (number := as_fraction(scalar)).denominator > 1 and self.ring is ZZ:
                raise TypeError(f"{scalar} is not in {ZZ}; use base_ring=QQ")
            return {(): number}, None
        try:
            is_series = self.tower.has(Kind.SERIES)
            if not (is_series or value.parent().is_exact()) and hasattr(value, "prec"):
                raise TypeError
            value = self.ring(value)
            if self.ring.characteristic():
                return {(): Fraction(int(value.lift_centered()))}, None
            above, below = (
                self._renamed(table) if table else None for table in self._reader.read(value, 0)
            )
        except InterpolationError:
            order = self.ring.default_prec()
            raise TypeError(
                f"a scalar must be known to the order {order}, unlike {value}; lower default_prec"
            ) from None
        except (AttributeError, TypeError, ValueError):
            raise TypeError(f"a scalar must lie in {self.ring}, unlike {scalar!r}") from None
        if below is None or len(below) > 1:
            return above or {}, below
        ((shift, divisor),) = below.items()
        return {tuple(map(sub, key, shift)): c / divisor for key, c in (above or {}).items()}, None

    def _renamed(self, table: Table) -> Fractions:
        places = list(map(self._reader.names.index, self.names))
        return {tuple(key[k] for k in places): as_fraction(c) for key, c in table.items()}

    def scalar(self, table: Table) -> Scalar:
        """Return the element with these coefficients; undo ``fraction``."""
        terms = {exponents: sage_scalar(c) for exponents, c in table.items()}
        for floor in self.tower.floors[::-1]:
            count = len(floor.names)
            grouped: dict[Exponents, Table] = defaultdict(dict)
            for exponents, c in terms.items():
                grouped[exponents[count:]][exponents[:count]] = c
            terms = {rest: _element(floor, part) for rest, part in grouped.items()}
        return in_ring(self.ring, terms.get((), ZZ.zero()))

    def generic_point(self) -> Point:
        """Return the variables, as units that mix with the elements of any ring."""
        return LaurentPolynomialRing(ZZ, self.names).gens() if self.names else ()


gradings_of = lru_cache(maxsize=64)(Gradings)


def _element(floor: Floor, terms: Table) -> Scalar:
    ring, lowest = floor.ring, tuple(min(0, *column) for column in zip(*terms, strict=True))
    if floor.kind is Kind.EXTENSION:
        return sum((c * ring.gen() ** k for (k,), c in terms.items()), ring.zero())
    if floor.kind is Kind.FRACTION:
        polynomials = ring.ring()
        below = Floor(
            polynomials.change_ring(QQ) if ring.base_ring() is ZZ else polynomials, Kind.POLYNOMIAL
        )
        above = ring(_element(below, {tuple(map(sub, key, lowest)): c for key, c in terms.items()}))
        return (
            above / ring(_element(below, {tuple(-k for k in lowest): ZZ.one()}))
            if any(lowest)
            else above
        )
    if any(lowest) and floor.kind is not Kind.LAURENT:
        raise ArithmeticError(
            f"the result has negative powers of a variable, which {ring} lacks; use Laurent "
            "polynomials"
        )
    if floor.kind is Kind.SERIES:
        order, below = ring.default_prec(), Floor(ring.base_ring()[floor.names], Kind.POLYNOMIAL)
        first = {key: c for key, c in terms.items() if sum(key) < order}
        return ring(_element(below, first) if first else 0).add_bigoh(order)
    # Rings that Sage calls univariate take integers for exponents, and the others tuples.
    if hasattr(next(iter(ring.one().dict())), "__len__"):
        return sage_polynomial(ring, terms)
    exponents = [k for (k,) in terms]
    span = max(exponents) - (min(exponents) if floor.kind is Kind.LAURENT else 0)
    require_memory(8 * span, "a polynomial of this degree")
    return ring({k: in_ring(ring.base_ring(), c) for (k,), c in terms.items()})
