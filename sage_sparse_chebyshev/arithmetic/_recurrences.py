r"""
The shortest recurrence of a sequence that grows, modulo a prime

The algorithm of Berlekamp and Massey keeps two polynomials. A run of its steps multiplies them
by a matrix that depends only on their discrepancies in that run, so the run can be halved.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._types import AnyPolynomial, Scalar
from . import _compiled
from ._arrays import ResidueArray
from ._polynomials import cyclic, has_transforms, product, transform_length
from ._scalars import residue_polynomials

#: The kernel takes up to so many steps one by one.
_SHORT_RUN = 400


def linear_complexity(recurrence: AnyPolynomial, sequence: Sequence[Scalar]) -> int:
    """Return the order of the recurrence, or half the length, rounded up, if it fails."""
    degree = recurrence.degree()
    tail = sequence[len(sequence) - degree - 1 :]
    if (
        len(tail) > degree
        and sum(c * s for c, s in zip(recurrence.coeffs(), tail, strict=True)) == 0
    ):
        return degree
    return max(degree, -(-len(sequence) // 2))


class Recurrence:
    r"""
    Follows a sequence. With the kernel, a long one costs only the terms that were appended to it.

    TESTS::

        sage: from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
        sage: from sage_sparse_chebyshev.arithmetic._recurrences import Recurrence
        sage: recurrence = Recurrence()
        sage: recurrence.order(ResidueArray.of([0, 1, 1, 2, 3, 5], int(101)))
        2
        sage: recurrence.polynomial
        [100 100   1] modulo 101
    """

    #: The monic polynomial of the last order, if that was below half the length.
    polynomial: ResidueArray
    _pair: ResidueArray
    _lead: int

    def __init__(self) -> None:
        self._known = np.zeros(0, dtype=np.int64)

    def order(self, sequence: ResidueArray) -> int:
        """Return the least order of a recurrence. From half the length on it may be too low."""
        prime, done, (count,) = sequence.prime, self._known.size, sequence.shape
        if not has_transforms(prime):
            terms = sequence.data.tolist()
            found = residue_polynomials(prime).minpoly(terms)
            self.polynomial = ResidueArray.of(found.coeffs(), prime)
            return linear_complexity(found, terms)
        # A term 1 before the sequence gives the second polynomial its first discrepancy.
        series = ResidueArray(np.append(1, sequence.data), prime)
        if count <= _SHORT_RUN or not done or not np.array_equal(sequence.data[:done], self._known):
            self._start(series)
        elif count > done:
            steps, lead = _steps(product(self._pair, series, done + 1, count + 1), self._lead)
            self._pair, self._lead = _matrix_product(steps, self._pair[:, None])[:, 0], lead
        self._known, order = sequence.data, (count - self._lead) // 2
        connection = self._pair.data[0, : order + 1]
        padding = np.zeros(order + 1 - connection.size, dtype=np.int64)
        self.polynomial = ResidueArray(np.append(padding, connection[::-1]), prime)
        return order

    def _start(self, series: ResidueArray) -> None:
        """Take all steps from the polynomials 1 and `x`, which need no transform to multiply by."""
        steps, self._lead = _steps(ResidueArray.stack([series[1:], series[:-1]]), 0)
        padded = ResidueArray(np.pad(steps.data, [(0, 0), (0, 0), (1, 1)]), series.prime)
        self._pair = padded[:, 0, 1:] + padded[:, 1, :-1]


def _steps(discrepancies: ResidueArray, lead: int) -> tuple[ResidueArray, int]:
    """Return the matrix of a run, and the new ``lead``: the terms so far minus twice the order."""
    count, prime = discrepancies.shape[1], discrepancies.prime
    if count <= _SHORT_RUN:
        state = np.zeros((3, 3, count + 1), dtype=np.int64)
        state[:2, 0, :count], state[0, 1, 0], state[1, 2, 0] = discrepancies.data, 1, 1
        lead = _compiled.kernel.mend_recurrence(state[:2], state[2], lead, prime)
        return _trimmed(ResidueArray(state[:2, 1:], prime)), lead
    half = count // 2
    first, lead = _steps(discrepancies[:, :half], lead)
    degree = first.shape[2] - 1
    needed = discrepancies[:, None, half - degree :]
    later = cyclic(_times, transform_length(needed.shape[2]), first, needed)
    second, lead = _steps(later[:, 0, degree : needed.shape[2]], lead)
    return _matrix_product(second, first), lead


def _times(left: ResidueArray, right: ResidueArray) -> ResidueArray:
    return ResidueArray.stack([right[0] * a + right[1] * b for a, b in left])


def _matrix_product(left: ResidueArray, right: ResidueArray) -> ResidueArray:
    return _trimmed(
        cyclic(_times, transform_length(left.shape[2] + right.shape[2] - 1), left, right)
    )


def _trimmed(matrix: ResidueArray) -> ResidueArray:
    return matrix[..., : np.flatnonzero(matrix.data.any(axis=(0, 1)))[-1] + 1]
