r"""
The variables of a base ring as gradings

Each is one more central coordinate of the nodes, after those of the group. Adams
operators then raise them to powers, as plethysm should, with no code of their own.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from sage.all import QQ, ZZ, LaurentPolynomialRing
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from .._limits import require_memory
from .._types import Point, Ring, Scalar, Table
from ..weights._products import Combination
from ..weights._root_datum import Weight
from ._scalars import exponent_terms, sage_polynomial, sage_scalar


def as_fraction(scalar: Scalar) -> Fraction:
    try:
        # Sage would round a floating-point number to a nearby fraction.
        if not sage_scalar(scalar).parent().is_exact():
            raise TypeError
        rational = QQ(sage_scalar(scalar))
    except (AttributeError, TypeError, ValueError):
        raise TypeError(f"a scalar must be an exact rational number, not {scalar!r}") from None
    return Fraction(int(rational.numerator()), int(rational.denominator()))


def _layers(ring: Ring) -> list[Ring] | None:
    """Return the rings of polynomials that lie between ``ring`` and the numbers, lowest first."""
    layers: list[Ring] = []
    while ring is not QQ and ring is not ZZ:
        kinds = (Polynomial, MPolynomial, LaurentPolynomial)
        if not isinstance(ring, Parent) or not hasattr(ring, "one"):
            return None
        if not isinstance(ring.one(), kinds):
            return None
        layers.insert(0, ring)
        ring = ring.base_ring()
    return layers


class Parameters:
    r"""
    Reads and writes the elements of a ring of polynomials or Laurent polynomials.

    TESTS::

        sage: from sage_sparse_chebyshev.coefficients._gradings import Parameters
        sage: R = LaurentPolynomialRing(QQ["q"], "t"); q, t = R("q"), R.gen()
        sage: parameters = Parameters(R)
        sage: parameters.names, parameters.terms(q^2/t), parameters.scalar({(2, -1): 1})
        (('q', 't'), {(2, -1): Fraction(1, 1)}, q^2*t^-1)
    """

    def __init__(self, ring: Ring) -> None:
        layers = _layers(ring)
        if layers is None:
            raise TypeError(
                "the base ring of lazy characters is QQ or ZZ, or polynomials or Laurent "
                f"polynomials over them, not {ring!r}"
            )
        self.ring, self._layers = ring, layers
        self.names: tuple[str, ...] = tuple(x for layer in layers for x in layer.variable_names())
        if len(set(self.names)) < len(self.names):
            raise ValueError(f"{ring} has two variables of the same name")
        self.zero: Weight = (0,) * len(self.names)
        self.are_units = all(x.is_unit() for layer in layers for x in layer.gens())

    @staticmethod
    def accept(ring: Ring) -> bool:
        return _layers(ring) is not None

    def terms(self, scalar: Scalar) -> dict[Weight, Fraction]:
        """Return the coefficients of an element of the ring, by their exponents."""
        value = sage_scalar(scalar)
        if not self._layers:
            if as_fraction(scalar).denominator > 1 and self.ring is ZZ:
                raise TypeError(f"{scalar} is not in {ZZ}; use base_ring=QQ")
            return {(): as_fraction(scalar)}
        try:
            if not value.parent().is_exact() and hasattr(value, "prec"):
                raise TypeError
            terms: Combination = {(): self.ring(value)}
        except (AttributeError, TypeError, ValueError):
            raise TypeError(f"a scalar must lie in {self.ring}, unlike {scalar!r}") from None
        for _ in self._layers:
            terms = {
                inner + outer: c
                for outer, polynomial in terms.items()
                for inner, c in exponent_terms(polynomial).items()
            }
        return {exponents: as_fraction(c) for exponents, c in terms.items()}

    def scalar(self, table: Table) -> Scalar:
        """Undo ``terms``."""
        terms = {exponents: sage_scalar(c) for exponents, c in table.items()}
        for layer in self._layers:
            count = layer.ngens()
            grouped: dict[Weight, Combination] = defaultdict(dict)
            for exponents, c in terms.items():
                grouped[exponents[count:]][exponents[:count]] = c
            terms = {rest: _polynomial(layer, part) for rest, part in grouped.items()}
        return self.ring(terms.get((), 0))

    def generic_point(self) -> Point:
        """Return the variables, as units that mix with the elements of any ring."""
        return LaurentPolynomialRing(ZZ, self.names).gens() if self.names else ()


def _polynomial(ring: Ring, terms: Combination) -> Scalar:
    # Rings that Sage calls univariate take integers for exponents, and the others tuples.
    if not hasattr(next(iter(ring.one().dict())), "__len__"):
        require_memory(8 * max(abs(k) for (k,) in terms), "a polynomial of this degree")
        return ring({exponent: ring.base_ring()(c) for (exponent,), c in terms.items()})
    return sage_polynomial(ring, terms)
