r"""
Computing with the roots of a polynomial without finding them
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ._scalars import is_residue, prime_of, residue_polynomials, scalar_array


class EigenvalueRing:
    """
    The ring R[t] modulo the polynomial whose roots have the given elementary functions.

    Elements can be added and subtracted as they are. They are FLINT
    polynomials modulo a prime, and arrays of coefficients over other rings.
    """

    def __init__(self, elementary: Sequence[Any]) -> None:
        self.degree = len(elementary)
        zero = elementary[0] * 0
        #: ``t^degree`` is the sum of ``recurrence[k] * t^k``.
        self.recurrence = scalar_array(-e if k % 2 else e for k, e in enumerate(elementary))[::-1]
        self.modulus = None
        if is_residue(zero):
            polynomials = residue_polynomials(prime_of(zero))
            self.modulus = polynomials([*-self.recurrence, 1])
            self.one, self.gen = polynomials.one(), polynomials.gen() % self.modulus
        else:
            self.one = scalar_array([zero + 1] + [zero] * (self.degree - 1))
            self.gen = self._reduce(scalar_array([zero, *self.one]))
        self._sines = {0: (self.one - self.one, -self.one)}

    def _reduce(self, coefficients: np.ndarray) -> np.ndarray:
        for k in range(len(coefficients) - 1, self.degree - 1, -1):
            coefficients[k - self.degree : k] += self.recurrence * coefficients[k : k + 1]
        return coefficients[: self.degree]

    def multiply(self, left: Any, right: Any) -> Any:
        if self.modulus is not None:
            return left.mul_mod(right, self.modulus)
        return self._reduce(np.convolve(left, right))

    def coefficients(self, element: Any) -> list[Any]:
        return [element[k] for k in range(self.degree)]

    def power(self, exponent: int) -> Any:
        """Return ``t^exponent``."""
        if self.modulus is not None:
            return self.gen.pow_mod(exponent, self.modulus)
        power = self.one
        for bit in bin(exponent)[2:]:
            power = self.multiply(power, power)
            if bit == "1":
                power = self.multiply(power, self.gen)
        return power

    def binomial(self, doubled: int, sign: int) -> Any:
        """
        Return ``z^l + sign * z^-l`` for ``l = doubled / 2``, as a polynomial in ``t = z + 1/z``.

        It is first divided by the same for l = 1/2 if ``doubled`` is odd, and
        otherwise by ``z - 1/z`` if ``sign`` is negative.
        """
        current, previous = self._sine_pair(doubled // 2)
        if doubled % 2:
            following = self.multiply(self.gen, current) - previous
            return following - current if sign > 0 else following + current
        return self.multiply(self.gen, current) - previous - previous if sign > 0 else current

    def _sine_pair(self, index: int) -> tuple[Any, Any]:
        """Return ``(z^m - z^-m) / (z - 1/z)`` for ``m = index`` and ``index - 1``, by doubling."""
        start = next(s for s in range(index.bit_length() + 1) if index >> s in self._sines)
        a, b = self._sines[index >> start]
        for shift in range(start - 1, -1, -1):
            cosine = self.multiply(self.gen, a) - b - b
            a, b = self.multiply(a, cosine), self.multiply(a + b, a - b)
            if index >> shift & 1:
                a, b = self.multiply(self.gen, a) - b, a
            self._sines[index >> shift] = a, b
        return a, b

    @cached_property
    def _power_sums(self) -> list[Any]:
        falling = self.recurrence[::-1]
        sums = [falling[0] * 0 + self.degree]
        for k in range(1, self.degree):
            sums.append(sum((falling[i] * sums[k - 1 - i] for i in range(k - 1)), falling[k - 1] * k))
        return sums

    def trace(self, element: Any) -> Any:
        """Return the sum of the values of ``element`` at the roots."""
        return sum(element[k] * power_sum for k, power_sum in enumerate(self._power_sums))
