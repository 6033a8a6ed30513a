r"""
Arithmetic on expanded characters, by the Brauer--Klimyk rule

Every function announces its steps to ``work`` before it takes them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush

import numpy as np

from .._costs import UNLIMITED, Budget, prices
from ._characters import branched, in_characters, tensor_product, weights_of
from ._factors import simple_factors
from ._orbits import orbit_sizes, orbit_total
from ._prices import rule_prices
from ._products import Combination, klimyk_products
from ._restrictions import restricted, shared_roots
from ._root_datum import IntegerMatrix, RootDatum, Weight, dot, subtract
from ._terms import Terms, linear_combination, widened

#: Up to so many characters of a product of groups are restricted one by one.
_FEW_CHARACTERS = 100


class Expansion:
    r"""
    One invariant in irreducible characters, in orbit sums, or in both, over a ``denominator``.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._expansions import Budget, Expansion, Terms
        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: f = Expansion(standard_datum("A", 1), orbits=Terms.of({(2,): 1}, 1))
        sage: f.in_characters(Budget()).to_dict()
        {(0,): -1, (2,): 1}
    """

    def __init__(
        self,
        datum: RootDatum,
        characters: Terms | None = None,
        orbits: Terms | None = None,
        denominator: int = 1,
    ) -> None:
        self.datum, self.denominator = datum, denominator
        self.characters, self.orbits = characters, orbits

    @classmethod
    def of(cls, datum: RootDatum, characters: Mapping[Weight, Fraction | int]) -> Expansion:
        """Return the characters with these nonzero multiplicities."""
        denominator = math.lcm(*(c.denominator for c in characters.values()))
        numerators = {weight: int(c * denominator) for weight, c in characters.items()}
        return cls(datum, Terms.of(numerators, datum.rank), denominator=denominator)

    def __len__(self) -> int:
        terms = self.orbits if self.characters is None else self.characters
        return 0 if terms is None else len(terms.values)

    def bits(self) -> int:
        """Return the length of the largest numerator."""
        terms = self.characters or self.orbits
        return terms.largest.bit_length() if terms else 0

    def bytes(self) -> int:
        terms = self.characters or self.orbits
        is_long = terms is not None and terms.values.dtype == object
        return len(self) * (8 * self.datum.rank + 50 + (self.bits() // 8 if is_long else 0))

    def to_dict(self, work: Budget = UNLIMITED) -> Combination:
        """Return the multiplicities of the characters, as integers or fractions."""
        return divided(self.in_characters(work), self.denominator)

    def in_characters(self, work: Budget) -> Terms:
        """Return the numerators of the characters."""
        if self.characters is None:
            self.characters = in_characters(self.datum, self.in_orbits(work), work)
        return self.characters

    def in_orbits(self, work: Budget, uses: int = 0) -> Terms:
        """Return those of the orbit sums, expecting to fold each weight ``uses`` times."""
        if self.orbits is None:
            self.orbits = weights_of(self.datum, self.in_characters(work), uses, work)
        return self.orbits

    def coefficients(self, work: Budget = UNLIMITED) -> tuple[np.ndarray, np.ndarray]:
        """Return the highest weights as columns, and their integers or fractions."""
        terms = self.in_characters(work)
        if self.denominator == 1:
            return terms.columns, terms.values
        numbers = [Fraction(c, self.denominator) for c in terms.values.tolist()]
        return terms.columns, np.array(numbers, dtype=object)


def divided(terms: Terms, denominator: int) -> Combination:
    numerators = terms.to_dict()
    if denominator == 1:
        return numerators
    return {weight: Fraction(c, denominator) for weight, c in numerators.items()}


def _reduced(terms: Terms, denominator: int) -> tuple[Terms, int]:
    """Cancel what the numerators share with their denominator."""
    if denominator == 1:
        return terms, 1
    values = widened(terms.values, denominator)
    common = math.gcd(denominator, int(np.gcd.reduce(values, initial=0)))
    return Terms(terms.columns, values // common), denominator // common


def combination(
    datum: RootDatum, parts: Sequence[tuple[Expansion, Fraction | int]], work: Budget
) -> Expansion:
    """Add up multiples; they stay in orbit sums if some have no other form, and all have that."""
    parts = [(f, c) for f, c in parts if c and f]
    if not parts:
        return Expansion(datum, Terms.of({}, datum.rank))
    as_orbits = any(f.characters is None for f, _ in parts) and all(f.orbits for f, _ in parts)
    tables = [f.in_orbits(work) if as_orbits else f.in_characters(work) for f, _ in parts]
    price = rule_prices(datum)
    work.spend_with_calls(price.call * (1 + len(parts) / 20), price.term * sum(map(len, tables)))
    scalars = [Fraction(c, f.denominator) for f, c in parts]
    denominator = math.lcm(*(c.denominator for c in scalars))
    multiples = [(int(c * denominator), table) for c, table in zip(scalars, tables, strict=True)]
    total, denominator = _reduced(linear_combination(multiples), denominator)
    characters, orbits = (None, total) if as_orbits else (total, None)
    return Expansion(datum, characters, orbits, denominator)


def product(left: Expansion, right: Expansion, work: Budget) -> Expansion:
    datum = left.datum
    if not left or not right:
        return combination(datum, [], work)
    if left.orbits or right.orbits:
        if _pairs(left, right) > _pairs(right, left):
            left, right = right, left
        if left.orbits or right.characters is None:
            return sum_of_products(datum, [(1, left, right)], work)
    terms = tensor_product(datum, left.in_characters(work), right.in_characters(work), work)
    return Expansion(datum, terms, denominator=left.denominator * right.denominator)


def _pairs(small: Expansion, large: Expansion) -> int:
    """Bound the pairs to fold if ``small`` is taken apart into its weights."""
    return _weight_count(small) * (len(large) if large.characters else _weight_count(large))


def _weight_count(f: Expansion) -> int:
    if f.orbits is not None:
        return f.orbits.measure(orbit_total, f.datum)
    assert f.characters is not None
    return f.datum.dimension(f.characters.highest(f.datum))


def sum_of_products(
    datum: RootDatum,
    products: Sequence[tuple[int, Expansion, Expansion]],
    work: Budget,
    divisor: int = 1,
) -> Expansion:
    """Add up products of an integer, a factor taken apart into its weights, and another."""
    denominator = math.lcm(*[f.denominator * g.denominator for _, f, g in products])
    pairs = []
    for c, f, g in products:
        if c and f and (count := len(characters := g.in_characters(work))):
            scalar = c * denominator // (f.denominator * g.denominator)
            pairs.append((f.in_orbits(work, count).scaled(scalar), characters))
    total, denominator = _reduced(klimyk_products(datum, pairs, work), denominator * divisor)
    return Expansion(datum, total, denominator=denominator)


def quotient(above: Expansion, below: Expansion, work: Budget) -> Expansion:
    """Divide as polynomials are divided, from the highest term down, and allow no remainder."""
    datum, rest, divisor = above.datum, above.to_dict(work), below.to_dict(work)
    if not divisor:
        raise ZeroDivisionError("division by the zero character")

    def place(weight: Weight) -> Weight:
        """Order the weights as a product keeps them, the highest first."""
        return (-dot(heights, weight), *(-x for x in weight))

    heights = tuple(map(sum, zip(datum.zero, *datum.positive_coroots, strict=True)))
    top, found = min(divisor, key=place), {}
    # Charges could descend for ever, but those of the extreme terms add up in a product.
    lowest = {
        i: min((w[i] for w in map(datum.to_cover, rest)), default=0)
        - min(w[i] for w in map(datum.to_cover, divisor))
        for i in datum.central
    }
    waiting = sorted((place(weight), weight) for weight in rest)
    while waiting:
        _, weight = heappop(waiting)
        if not rest[weight]:
            continue
        term = subtract(weight, top)
        if not datum.is_dominant(term) or any(
            datum.to_cover(term)[i] < x for i, x in lowest.items()
        ):
            raise InexactDivision
        found[term] = share = Fraction(rest[weight]) / divisor[top]
        multiple = product(Expansion(datum, Terms.of({term: 1}, datum.rank)), below, work)
        work.spend(len(multiple) * prices.python_term)
        share = share.numerator if share.denominator == 1 else share
        for other, c in multiple.to_dict(work).items():
            if other not in rest:
                heappush(waiting, (place(other), other))
            rest[other] = rest.get(other, 0) - share * c
    return Expansion.of(datum, found)


class InexactDivision(ArithmeticError):
    """A quotient of characters leaves a remainder."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(
            "the division is not exact, so the quotient is no character; check the divisor"
        )


def adams(f: Expansion, factor: int, work: Budget) -> Expansion:
    datum = f.datum
    if factor == 1:
        return f
    if factor == -1 and f.characters is not None:
        return Expansion(datum, f.characters.stretched(datum, -1), denominator=f.denominator)
    sums = f.in_orbits(work, 1 if factor else 0)
    if factor:
        return Expansion(datum, None, sums.stretched(datum, factor), f.denominator)
    degree = dot(sums.values.tolist(), orbit_sizes(datum, sums.columns).tolist())
    constant = Terms.of({datum.zero: degree} if degree else {}, datum.rank)
    return Expansion(datum, constant, constant, f.denominator)


def branch(f: Expansion, target: RootDatum, images: IntegerMatrix, work: Budget) -> Expansion:
    few = _FEW_CHARACTERS if len(simple_factors(f.datum)) > 1 else 1
    if f.orbits is None and 0 < len(f) <= few:
        terms = branched(f.datum, target, images, f.in_characters(work), work)
        return Expansion(target, terms, denominator=f.denominator)
    # With shared roots, most weights are never met.
    uses = 0 if shared_roots(f.datum, target, images) else 1
    sums = restricted(f.datum, target, images, f.in_orbits(work, uses), work)
    return Expansion(target, None, sums, f.denominator)
