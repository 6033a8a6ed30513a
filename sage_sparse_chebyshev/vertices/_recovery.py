r"""
A sum over vertices as a rational function of its variables

Its denominator is a product of cyclotomic polynomials in monomials that hold the first variable,
so one line modulo one prime shows it. The numerator is then a sparse polynomial over the integers.
The whole is checked at random points modulo a further random prime.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import accumulate
from operator import mul
from random import Random

import numpy as np
from flint import fmpz, fmpz_poly, nmod_poly

from .._costs import Portions, prices
from .._types import AnyPolynomial
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._linear_algebra import ExponentialSums, distinct_roots
from ..arithmetic._primes import Logarithms, random_safe_prime
from ..arithmetic._rational_functions import RationalValues
from ..arithmetic._scalars import residue_field, residue_polynomials
from ..errors import InterpolationError, LimitError
from ..hankel._recurrences import recurrence_modulo
from ..weights._root_datum import Weight
from ..weights._terms import Terms
from ._sum import PRIME_BITS
from ._terms import VECTOR, Lanes
from ._values import Values

#: Each round adds this share to the values.
_GROWTH = 0.25
#: A line takes about so many values for each degree that the vertices show.
_VALUES_BY_DEGREE = 3
#: A recurrence is believed if so many values were not needed to find it.
_SPARE_VALUES = 4
#: The exponents of the numerator are read from logarithms below this.
_MOST_CELLS = 1 << 36


class Recovery:
    """``run`` returns a numerator, and the power of each `1 - m` that multiplies it."""

    def __init__(self, values: Values) -> None:
        self._values, self._random = values, Random()
        self._count = values.terms.variables
        self._binomials: Counter[Weight] = Counter()
        self._draw_prime()

    def _draw_prime(self) -> None:
        self._prime = random_safe_prime(self._random, PRIME_BITS)

    def _squares(self, *shape: int) -> ResidueArray:
        roots = [self._random.randrange(2, self._prime - 1) for _ in range(math.prod(shape))]
        return (ResidueArray.of(roots, self._prime) ** 2).reshape(*shape)

    def _numerator_at(self, points: ResidueArray, later: float = 0) -> Portions:
        values = yield from self._values.at(points, self._values.steps(later) if later > 0 else 0)
        if self._binomials:
            factors = 1 - Lanes.at(points).monomials(Terms.of(self._binomials, self._count).columns)
            for factor, power in zip(factors, self._binomials.values(), strict=True):
                values *= factor**-power
        return values

    def run(self) -> Portions:
        base = self._squares(self._count, 1)
        above, below = yield from self._along(
            base, 0, _VALUES_BY_DEGREE * self._values.terms.degree
        )
        residues: dict[Weight, int] = {}
        if not above.is_zero():
            above = self._find_denominator(above, below, base)
            low, coefficients = _laurent(above, below)
            residues = {(low + k,): c for k, c in enumerate(coefficients)}
            if self._count > 1:
                residues = yield from self._sparse_numerator(base, (low, len(coefficients)))
        return (yield from self._lifted(residues)), self._binomials

    def _along(self, base: ResidueArray, variable: int, expected: float) -> Portions:
        """Return the fraction on a line on which only one variable changes."""
        line = RationalValues(self._prime)
        while not line or (found := line.fraction()) is None:
            count = _whole_vectors(max(len(line) * _GROWTH, expected / 2 - len(line), 2 * VECTOR))
            later = max(expected - len(line) - count, len(line) / 2)
            yield (
                0,
                self._values.steps(count + later)
                + (len(line) + count + later) ** 2 * prices.euclid,
            )
            points = ResidueArray(base.data.repeat(count, axis=1), self._prime)
            points.data[variable] = self._squares(count).data
            values = yield from self._numerator_at(points, later)
            line.extend(zip(points.data[variable].tolist(), values.data.tolist(), strict=True))
            yield len(line) ** 2 * prices.euclid, 0
        return found

    def _find_denominator(
        self, above: AnyPolynomial, below: AnyPolynomial, base: ResidueArray
    ) -> AnyPolynomial:
        """Find the binomials, and return ``above`` scaled to go with them."""
        prime = self._prime
        candidates: set[tuple[Weight, int]] = set()
        for binomial in self._values.terms.binomials:
            if binomial[0]:
                common = math.gcd(*binomial) * (1 if binomial[0] > 0 else -1)
                primitive = tuple(x // common for x in binomial)
                candidates.update((primitive, order) for order in _divisors(abs(common)))
        rest = below.right_shift(_valuation(below))
        for primitive, order in candidates:
            if primitive[0] * fmpz(order).euler_phi() > rest.degree():
                continue
            others = zip(base.data[1:, 0].tolist(), primitive[1:], strict=True)
            monomial = nmod_poly(
                [0] * primitive[0] + [math.prod(pow(x, k, prime) for x, k in others)], prime
            )
            factor = nmod_poly(fmpz_poly.cyclotomic(order), prime)(monomial)
            factor *= ~factor[0]
            while (division := divmod(rest, factor))[1].is_zero():
                rest = division[0]
                for d in _divisors(order):
                    self._binomials[tuple(d * x for x in primitive)] -= int(
                        fmpz(order // d).moebius_mu()
                    )
        if rest.degree():
            raise InterpolationError("an unlucky prime has hidden the denominator; try again")
        return above * ~rest[0]

    def _sparse_numerator(self, base: ResidueArray, first: tuple[int, int]) -> Portions:
        """Apply Prony's method, with the exponents as the digits of one logarithm."""
        sides = [first]
        for variable in range(1, self._count):
            low, coefficients = _laurent(*(yield from self._along(base, variable, 0)))
            sides.append((low, len(coefficients)))
        lows, spans = zip(*sides, strict=True)
        if (cells := math.prod(spans)) > _MOST_CELLS:
            raise LimitError("the numerator of this series is too wide; use fewer gradings")
        generator, field = self._squares(1), residue_field(self._prime)
        radices = list(accumulate(spans[:-1], mul, initial=1))
        ratios = generator.powers(np.array(radices))
        sequence: list[int] = []
        while (found := recurrence_modulo(sequence, self._prime, _SPARE_VALUES)) is None:
            count = _whole_vectors(max(len(sequence) * _GROWTH, sum(spans)))
            yield 0, self._values.steps(count + len(sequence)) + len(sequence) * prices.prony_term
            values = yield from self._numerator_at(_progression(base, ratios, len(sequence), count))
            sequence += values.data.tolist()
        recurrence = residue_polynomials(self._prime)(found[::-1])
        step = field(int(generator.data[0]))
        logarithms, shift = Logarithms(self._prime, step), step ** -sum(map(mul, lows, radices))
        support = []
        for root in distinct_roots(recurrence) or ():
            number = logarithms(root * shift) or 0
            support.append(
                tuple(
                    low + number // radix % span
                    for low, radix, span in zip(lows, radices, spans, strict=True)
                )
            )
        yield len(support) * (prices.prony_term + cells / 5000), 0
        return self._amplitudes(support, base, ratios, sequence)

    def _amplitudes(
        self, support: list[Weight], base: ResidueArray, ratios: ResidueArray, sequence: list[int]
    ) -> dict[Weight, int]:
        columns = Terms.of(dict.fromkeys(support, 1), self._count).columns
        starts, roots = (Lanes.at(x).monomials(columns)[:, 0] for x in (base, ratios))
        sums = ExponentialSums(self._prime, roots.data.tolist())
        if not sums.continues(sequence[: len(support) + 1]):
            raise InterpolationError("an unlucky prime has hidden a term; try again")
        found = ResidueArray.of(sums.amplitudes(sequence), self._prime) / starts
        return dict(zip(support, found.data.tolist(), strict=True))

    def _lifted(self, residues: dict[Weight, int]) -> Portions:
        """Take in further primes, until one confirms the integers."""
        support, numbers, modulus = list(residues), dict.fromkeys(residues, 0), 1
        while True:
            inverse, prime = pow(modulus, -1, self._prime), self._prime
            for w, x in numbers.items():
                step = (residues[w] - x) * inverse % prime
                numbers[w] = x + modulus * (step - prime if 2 * step > prime else step)
            modulus *= prime
            self._draw_prime()
            f = Terms.of({w: c for w, c in numbers.items() if c}, self._count)
            # Residues of longer integers would fill their range.
            if f.largest * 4 < modulus:
                points = self._squares(self._count, VECTOR)
                terms = Lanes.at(points).monomials(f.columns) * ResidueArray.of(
                    f.values[:, None], self._prime
                )
                if not ((yield from self._numerator_at(points)) - terms.sum()).data.any():
                    return f
            base, ratios = self._squares(2, self._count, 1)
            points = _progression(base, ratios, 0, _whole_vectors(len(support) + 1))
            sequence = (yield from self._numerator_at(points)).data.tolist()
            residues = self._amplitudes(support, base, ratios, sequence)


def _whole_vectors(count: float) -> int:
    return VECTOR * math.ceil(count / VECTOR)


def _progression(base: ResidueArray, ratios: ResidueArray, start: int, count: int) -> ResidueArray:
    powers = ratios[:, 0].powers(np.arange(start, start + count))
    return ResidueArray(np.ascontiguousarray(powers.data.T), base.prime) * base


def _divisors(number: int) -> list[int]:
    low = [d for d in range(1, math.isqrt(number) + 1) if not number % d]
    return list({*low, *(number // d for d in low)})


def _valuation(f: AnyPolynomial) -> int:
    return next(k for k in range(f.degree() + 1) if f[k])


def _laurent(above: AnyPolynomial, below: AnyPolynomial) -> tuple[int, list[int]]:
    """Return the lowest exponent and the coefficients, if ``below`` counts as its first term."""
    low = _valuation(above)
    return low - _valuation(below), list(map(int, above.coeffs()[low:]))
