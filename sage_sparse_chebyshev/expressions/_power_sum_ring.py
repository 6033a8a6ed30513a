r"""
Characters of type A as polynomials in the power sums of the eigenvalues

A product of power sums is stored as one exponent, the sum of a key for each part.
So FLINT multiplies polynomials in one variable, and an Adams operator is left to the leaves.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import fmpz_mpoly_ctx

from .._costs import Budget, prices
from .._types import AnyPolynomial
from ..errors import LimitError
from ..weights._chains import Chain, Shape
from ..weights._classes import LARGEST_SIZE, blocks, class_count, classes, part_keys
from ..weights._power_sums import Character
from ..weights._root_datum import RootDatum, Weight, add


class PowerSums(NamedTuple):
    """Integer polynomials by their degree and their central coordinates, over a denominator."""

    parts: dict[Weight, AnyPolynomial]
    denominator: int

    def components(self) -> Iterator[tuple[int, Weight, np.ndarray, list[int]]]:
        """Yield the degree, central coordinates, keys and coefficients of each part."""
        for (size, *charges), f in self.parts.items():
            keys = np.fromiter((int(key) for (key,) in f.monoms()), np.int64, len(f))
            yield size, tuple(charges), keys, list(map(int, f.coeffs()))


class PowerSumRing:
    """The arithmetic of these, for a group whose one simple factor is ``chain``."""

    def __init__(self, datum: RootDatum, chain: Chain, work: Budget) -> None:
        self._central, self._chain, self.work = datum.central, chain, work
        self._polynomials = fmpz_mpoly_ctx.get(("x", 1), "lex")
        self._one = PowerSums({(0,) * (1 + len(datum.central)): self._polynomials.constant(1)}, 1)
        self._characters: dict[Shape, np.ndarray] = {}

    @staticmethod
    def require_degree(degree: int) -> None:
        if degree > LARGEST_SIZE:
            raise LimitError(f"power sums end at degree {LARGEST_SIZE}; use smaller weights")

    def character(self, shape: Shape) -> np.ndarray:
        """Return the coefficients of a Schur function, times the factorial of its degree."""
        if shape not in self._characters:
            values = Character(shape)
            self.work.spend(values.steps)
            self._characters[shape] = values.values() * classes(sum(shape)).sizes
        return self._characters[shape]

    def leaf(self, weight: Weight, is_irreducible: bool, factor: int) -> PowerSums:
        shape = self._chain.shape(weight)
        if is_irreducible:
            self.work.spend(prices.strip_call + class_count(sum(shape)) * prices.class_term)
            own, denominator = classes(sum(shape)), math.factorial(sum(shape))
            pairs = zip(own.keys(factor).tolist(), self.character(shape).tolist(), strict=True)
            f = self._polynomials.from_dict({(key,): c for key, c in pairs if c})
        else:
            denominator = math.prod(map(math.factorial, Counter(shape).values()))
            f = self._monomial(tuple(factor * part for part in shape))
        key = tuple(factor * x for x in (sum(shape), *(weight[i] for i in self._central)))
        return PowerSums({key: f}, denominator)

    def _monomial(self, shape: Shape) -> AnyPolynomial:
        """Return the sum over all ways to give these exponents to distinct variables."""
        keys, (x,) = part_keys(), self._polynomials.gens()

        @cache
        def augmented(parts: Shape) -> AnyPolynomial:
            if not parts:
                return x**0
            *rest, last = parts
            total = augmented(tuple(rest)) * x ** keys[last]
            # The last exponent may have met one of the others.
            for part, count in Counter(rest).items():
                k = rest.index(part)
                total -= count * augmented(tuple(sorted([*rest[:k], part + last, *rest[k + 1 :]])))
                self.work.spend(prices.strip_call + len(total) * prices.class_pair)
            return total

        return augmented(tuple(sorted(shape)))

    def combination(
        self, terms: Sequence[tuple[PowerSums, Fraction | int]], divisor: int = 1
    ) -> PowerSums:
        common = math.lcm(*(f.denominator * c.denominator for f, c in terms))
        parts: dict[Weight, AnyPolynomial] = defaultdict(int)
        for f, c in terms:
            scale = c.numerator * (common // (f.denominator * c.denominator))
            self._spend(len(f.parts), sum(map(len, f.parts.values())))
            for key, part in f.parts.items():
                parts[key] += part * scale
        return PowerSums({key: part for key, part in parts.items() if part != 0}, common * divisor)

    def product(self, f: PowerSums, g: PowerSums) -> PowerSums:
        pairs = math.prod(sum(map(len, h.parts.values())) for h in (f, g))
        self._spend(len(f.parts) * len(g.parts), pairs)
        parts: dict[Weight, AnyPolynomial] = {}
        for a, left in f.parts.items():
            for b, right in g.parts.items():
                key, part = add(a, b), left * right
                parts[key] = parts[key] + part if key in parts else part
        return PowerSums(parts, f.denominator * g.denominator)

    def _spend(self, parts: int, pairs: int) -> None:
        self.work.spend((parts + 1) * 3 * prices.python_term + pairs * prices.class_pair)

    def plethysm(self, shape: Shape, images: Sequence[PowerSums]) -> PowerSums:
        """Apply a Schur function, given the images under the Adams operators from the first on."""
        size = sum(shape)
        if len(shape) in (1, size):
            sign, powers = 1 if len(shape) == 1 else -1, [self._one]
            for n in range(1, size + 1):
                terms = [(self.product(images[k], powers[-1 - k]), sign**k) for k in range(n)]
                powers.append(self.combination(terms, n))
            return powers[-1]
        self.work.expect(class_count(size) * 20 * prices.python_term)

        def horner(size: int, coefficients: np.ndarray, longest: int) -> PowerSums:
            if not size:
                return self.combination([(self._one, int(coefficients[0]))])
            terms = [
                (self.product(images[k - 1], horner(size - k, block, k)), 1)
                for k, start, length in blocks(size, longest)
                if (block := coefficients[start : start + length]).any()
            ]
            return terms[0][0] if len(terms) == 1 else self.combination(terms)

        total = horner(size, self.character(shape), size)
        return PowerSums(total.parts, total.denominator * math.factorial(size))
