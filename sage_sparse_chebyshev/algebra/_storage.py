r"""
Elements that make Sage's weights only when someone asks for them

Sage keeps an element as a dictionary whose keys are weights of its own, and
making one of those takes far longer than finding a term of a product. So an
element starts with tuples, or with arrays, and Sage's dictionary is ``None``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, wraps
from itertools import chain, repeat
from operator import truediv
from typing import Any

import numpy as np
from sage.all import QQ, Integer, Rational, lcm
from sage.data_structures import blas_dict
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE

from .._collector import collector_paused
from .._types import Ring, Scalar
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, Weight, as_padded_weights
from ..weights._terms import Terms

#: From this many terms on, NumPy sorts faster than Python.
_MANY_TERMS = 20
#: Tuples are made in blocks of about so many bytes.
_BLOCK_BYTES = 1 << 24
_SAGE_TERMS = IndexedFreeModuleElement._monomial_coefficients


class StoredTerms(IndexedFreeModuleElement):
    """An element that is made with one of ``_terms``, ``_pending`` and Sage's dictionary."""

    #: The weights as columns, the integer numerators of the coefficients, and their denominator.
    _pending: tuple[np.ndarray, np.ndarray, int] | None = None
    _is_sorted = False

    @cached_property
    def _terms(self) -> Combination:
        """The coefficients by tuples, which inner loops use in place of Sage's weights."""
        basis = self.parent()
        if self._pending is None:
            coordinates = basis._indices.coordinates
            return {coordinates(key): c for key, c in _SAGE_TERMS.__get__(self).items()}
        columns, numerators, denominator = self._pending
        # In a large rank most rows are zero.
        live = np.flatnonzero(columns.any(axis=1))
        rows = columns if len(live) == len(columns) else columns[live]
        order = _term_order(basis._datum, rows, live)
        with collector_paused():
            coefficients = _coefficients(basis.base_ring(), numerators[order], denominator)
        # The collector passes over tuples of integers. Paused, it would walk the whole dictionary.
        weights = chain.from_iterable(_blocks_of_weights(rows, order, live, len(columns)))
        terms = dict(zip(weights, coefficients, strict=True))
        self._is_sorted = True
        return terms

    def _sorted_terms(self) -> Combination:
        """Return a new dictionary, in the order of ``term_order_key``."""
        terms, datum = self._terms, self.parent()._datum
        if self._is_sorted:
            return terms.copy()
        if len(terms) < _MANY_TERMS:
            return {weight: terms[weight] for weight in sorted(terms, key=datum.term_order_key)}
        items = list(terms.items())
        order = _term_order(datum, columns_of(terms), np.arange(datum.rank))
        return dict(map(items.__getitem__, order.tolist()))

    def _columns_and_coefficients(self) -> tuple[np.ndarray, Iterable[Scalar]]:
        """Return the terms in any order, without making tuples for it."""
        if self._pending is not None:
            return self._pending[0], _coefficients(self.base_ring(), *self._pending[1:])
        if not self._terms:
            return np.zeros((self.parent()._datum.rank, 0), dtype=np.int64), ()
        return columns_of(self._terms), self._terms.values()

    def _integer_terms(self) -> tuple[Terms, int]:
        """Over ``ZZ`` or ``QQ``, return integer coefficients and their common denominator."""
        if self._pending is not None:
            return Terms(*self._pending[:2]), self._pending[2]
        common = lcm([c.denominator() for c in self._terms.values()])
        terms = {w: c * common for w, c in self._terms.items()} if common > 1 else self._terms
        return Terms.of(terms, self.parent()._datum.rank), int(common)

    @property
    def _monomial_coefficients(self) -> dict[Any, Scalar]:
        if _SAGE_TERMS.__get__(self) is None:
            key = self.parent()._indices.key
            _SAGE_TERMS.__set__(self, {key(weight): c for weight, c in self._terms.items()})
        return _SAGE_TERMS.__get__(self)

    def __len__(self) -> int:
        return len(self._terms if self._pending is None else self._pending[1])

    def __bool__(self) -> bool:
        return bool(len(self))

    def _add_(self, other: StoredTerms) -> Any:
        return self.parent()._from_terms(blas_dict.add(self._terms, other._terms))

    def _sub_(self, other: StoredTerms) -> Any:
        return self.parent()._from_terms(blas_dict.axpy(-1, other._terms, self._terms))

    def _neg_(self) -> Any:
        return self.parent()._from_terms(blas_dict.negate(self._terms))

    def _acted_upon_(self, scalar: Scalar, self_on_left: bool = False) -> Any:
        ring = self.base_ring()
        # The coercion model tries other things than scalars, and takes None for a refusal.
        if isinstance(scalar, Element) and not ring.has_coerce_map_from(scalar.parent()):
            return None
        return self.parent()._from_terms(blas_dict.scal(ring(scalar), self._terms))

    _lmul_ = _rmul_ = _acted_upon_

    def _richcmp_(self, other: StoredTerms, op: int) -> Any:
        if op in (op_EQ, op_NE):
            return (self._terms == other._terms) == (op == op_EQ)
        return _with_sage_terms(IndexedFreeModuleElement._richcmp_)(self, other, op)


def _with_sage_terms(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def prepared(*arguments: Any, **keywords: Any) -> Any:
        for x in arguments:
            if isinstance(x, StoredTerms):
                _ = x._monomial_coefficients
        return method(*arguments, **keywords)

    return prepared


def _prepare_compiled_methods() -> None:
    """Sage's compiled methods read its dictionary directly, past the property above."""
    without_terms = {"__init__", "__new__", "__copy__", "__deepcopy__", "__rtruediv__"}
    for name, method in vars(IndexedFreeModuleElement).items():
        if callable(method) and name not in without_terms and name not in vars(StoredTerms):
            setattr(StoredTerms, name, _with_sage_terms(method))


_prepare_compiled_methods()


def columns_of(terms: Combination) -> np.ndarray:
    """Return the weights of a combination that is not empty as columns."""
    try:
        entries = np.fromiter(chain.from_iterable(terms), dtype=np.int64)
    except OverflowError:
        entries = np.fromiter(chain.from_iterable(terms), dtype=object)
    return entries.reshape(len(terms), -1).T


def _blocks_of_weights(
    rows: np.ndarray, order: np.ndarray, live: np.ndarray, rank: int
) -> Iterator[list[Weight]]:
    """Yield the weights with these ``live`` coordinates as tuples, in the given ``order``."""
    each = 8 * rank + 48
    for first in range(0, len(order), step := _BLOCK_BYTES // each + 1):
        block = rows.take(order[first : first + step], axis=1)
        # NumPy asks Linux for huge pages, and long tuples then take over the freed memory.
        # That spares most of their page faults.
        np.empty(each * block.shape[1], dtype=np.uint8)
        yield as_padded_weights(block, live, rank)


def _term_order(datum: RootDatum, columns: np.ndarray, live: np.ndarray) -> np.ndarray:
    """Return the permutation that sorts weights, given by their ``live`` coordinates."""
    if columns.shape[1] < 2:
        return np.arange(columns.shape[1])
    heights = [datum.heights[i] for i in live]
    largest = max(int(columns.max(initial=0)), -int(columns.min(initial=0)))
    if (largest + 1) * max(1, sum(heights)) >= 2**62:
        keys = list(map(datum.term_order_key, as_padded_weights(columns, live, datum.rank)))
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)
    columns = columns.astype(np.int64, copy=False)
    # The height stands in for the first coordinate.
    others = columns[1:] if 0 in live else columns
    rows = [np.einsum("i,ij", np.array(heights, dtype=np.int64), columns), *others]
    # As many rows as fit in a word are the digits of one key.
    keys, size = [np.zeros_like(rows[0])], 1
    for row in rows:
        low = int(row.min(initial=0))
        span = int(row.max(initial=0)) - low + 1
        if (size := size * span) >= 2**63:
            keys.append(np.zeros_like(row))
            size = span
        keys[-1] *= span
        keys[-1] += row - low
    return np.lexsort(keys[::-1]) if keys[1:] else np.argsort(keys[0])


def _coefficients(ring: Ring, numerators: np.ndarray, denominator: int) -> list[Scalar]:
    """Make the coefficients in ``ZZ`` or ``QQ``, sharing those that are likely to repeat."""
    distinct, positions = numerators, None
    # Repetitions are worth finding only among numbers that are not far longer than their count.
    if numerators.size >= _MANY_TERMS and np.abs(numerators[::16]).max() < 64 * numerators.size:
        distinct, positions = np.unique(numerators, return_inverse=True)
    numbers: Any = map(Rational if ring is QQ else Integer, distinct.tolist())
    if denominator != 1:
        numbers = map(truediv, numbers, repeat(ring(denominator)))
    if positions is None:
        return list(numbers)
    return np.fromiter(numbers, dtype=object, count=distinct.size)[positions].tolist()
