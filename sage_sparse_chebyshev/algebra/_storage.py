r"""
Elements that make Sage's weights only when someone asks for them

Sage keeps an element as a dictionary whose keys are weights of its own, and
making one of those takes far longer than finding a term of a product. So an
element starts with tuples, or with arrays, and Sage's dictionary is ``None``.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache, wraps
from itertools import chain
from typing import Any

import numpy as np
from sage.all import lcm
from sage.data_structures import blas_dict
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE

from .._collector import collector_paused
from .._types import Ring, Scalar
from ..arithmetic import _compiled
from ..weights._orbits import largest_size
from ..weights._products import Combination
from ..weights._root_datum import RootDatum, as_padded_weights, as_weights
from ..weights._terms import Terms, linear_combination

#: From this many terms on, NumPy sorts faster than Python.
_MANY_TERMS = 20
#: From this many on, two elements are added without making their dictionaries.
_LONG_SUM = 500
_SAGE_TERMS = IndexedFreeModuleElement._monomial_coefficients


class StoredTerms(IndexedFreeModuleElement):
    """An element that is made with one of ``_terms``, ``_pending`` and Sage's dictionary."""

    #: The weights as columns, the integer numerators of the coefficients, and their denominator.
    _pending: tuple[np.ndarray, np.ndarray, int] | None = None

    @cached_property
    def _terms(self) -> Combination:
        """The coefficients by tuples, which inner loops use in place of Sage's weights."""
        if self._pending is None:
            coordinates = self.parent()._indices.coordinates
            return {coordinates(key): c for key, c in _SAGE_TERMS.__get__(self).items()}
        return self._from_pending()

    def _from_pending(self) -> Combination:
        assert self._pending is not None
        basis, (columns, numerators, denominator) = self.parent(), self._pending
        order, live = _term_order(basis._datum, columns)
        rows = columns if len(live) == len(columns) else columns[live]
        make = _maker(basis.base_ring(), denominator)
        with collector_paused():
            if not _compiled.kernel or rows.dtype != np.int64:
                weights = as_padded_weights(rows.take(order, axis=1), live, len(columns))
                return dict(zip(weights, map(make, numerators[order].tolist()), strict=True))
            integers = numerators if numerators.dtype == np.int64 else numerators.tolist()
            # The terms are picked out of order, so each should take up little of the cache.
            labels = rows.T.astype(np.int64 if largest_size(rows) >> 15 else np.int16, order="C")
            return _compiled.kernel.dictionary_of_terms(
                labels, live, len(columns), order, integers, make
            )

    def _sorted_terms(self) -> Combination:
        """Return a new dictionary, in the order of ``term_order_key``."""
        if self._pending is not None:
            return self._terms.copy() if "_terms" in vars(self) else self._from_pending()
        terms, datum = self._terms, self.parent()._datum
        if len(terms) < _MANY_TERMS:
            return {weight: terms[weight] for weight in sorted(terms, key=datum.term_order_key)}
        items = list(terms.items())
        order, _ = _term_order(datum, columns_of(terms))
        return dict(map(items.__getitem__, order.tolist()))

    def _columns_and_coefficients(self) -> tuple[np.ndarray, Iterable[Scalar]]:
        """Return the terms in any order, without making tuples for it."""
        if self._pending is not None:
            return self._pending[0], _coefficients(self.base_ring(), *self._pending[1:])
        return columns_of(self._terms, self.parent()._datum.rank), self._terms.values()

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
        if self._is_in_arrays() and other._is_in_arrays():
            return self._sum_of_arrays(other, 1)
        return self.parent()._from_terms(blas_dict.add(self._terms, other._terms))

    def _sub_(self, other: StoredTerms) -> Any:
        if self._is_in_arrays() and other._is_in_arrays():
            return self._sum_of_arrays(other, -1)
        return self.parent()._from_terms(blas_dict.axpy(-1, other._terms, self._terms))

    def _is_in_arrays(self) -> bool:
        return self._pending is not None and len(self) >= _LONG_SUM

    def _sum_of_arrays(self, other: StoredTerms, sign: int) -> Any:
        (f, a), (g, b) = self._integer_terms(), other._integer_terms()
        common = math.lcm(a, b)
        total = linear_combination([(common // a, f), (sign * common // b, g)])
        return self.parent()._from_arrays(total.columns, total.values, common)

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


def columns_of(terms: Combination, rank: int = -1) -> np.ndarray:
    """Return the weights of a combination as columns. An empty one needs the ``rank``."""
    try:
        entries = np.fromiter(chain.from_iterable(terms), dtype=np.int64)
    except OverflowError:
        entries = np.fromiter(chain.from_iterable(terms), dtype=object)
    return entries.reshape(len(terms), rank).T


def _term_order(datum: RootDatum, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the permutation that sorts weights, and the coordinates that are not zero in all."""
    if (count := columns.shape[1]) < 2:
        return np.arange(count), np.flatnonzero(columns.any(axis=1))
    lows, highs = columns.min(axis=1), columns.max(axis=1)
    # In a large rank most rows are zero.
    (live,) = (lows | highs).nonzero()
    spans = {i: int(highs[i]) - int(lows[i]) for i in live.tolist()}
    heights = {i: datum.heights[i] for i in spans}
    height_span = sum(abs(heights[i]) * span for i, span in spans.items())
    if columns.dtype == object or max(height_span, *spans.values()) >= 2**62:
        keys = list(map(datum.term_order_key, as_weights(columns)))
        return np.array(sorted(range(count), key=keys.__getitem__), dtype=np.intp), live
    # The height stands in for the first coordinate. As many as fit are the digits of one word.
    forms, size = [{i: heights[i] for i, span in spans.items() if span}], height_span + 1
    for i, span in spans.items():
        if i and span:
            if (size := size * (span + 1)) >= 2**62:
                forms, size = [*forms, {}], span + 1
            forms[-1] = {j: c * (span + 1) for j, c in forms[-1].items()}
            forms[-1][i] = forms[-1].get(i, 0) + 1
    rows = columns if len(live) == len(columns) else columns[live]
    matrix = np.array([[form.get(i, 0) for i in spans] for form in forms], dtype=np.int64)
    # Products may wrap around, but the differences from the corner fit.
    words = np.einsum("ki,ij->kj", matrix, rows)
    words -= (matrix @ lows[live])[:, None]
    if len(words) > 1:
        return np.lexsort(words[::-1]), live
    (word,), bits = words, count.bit_length()
    if size << bits >= 2**62:
        return np.argsort(word), live
    # Sorting words is several times quicker than finding their order.
    word <<= bits
    word += np.arange(count)
    word.sort()
    word &= (1 << bits) - 1
    return word, live


def _maker(ring: Ring, denominator: int) -> Callable[[int], Scalar]:
    """Return the function from a numerator to its coefficient in ``ZZ`` or ``QQ``."""
    make = _from_int(ring)
    return make if denominator == 1 else lambda numerator: make(numerator) / denominator


@lru_cache(maxsize=2)
def _from_int(ring: Ring) -> Callable[[int], Scalar]:
    return ring.coerce_map_from(int)._call_


def _coefficients(ring: Ring, numerators: np.ndarray, denominator: int) -> list[Scalar]:
    """Make the coefficients; equal ones may be one object."""
    if _compiled.kernel and numerators.dtype == np.int64:
        return _compiled.kernel.shared_numbers(numerators, _maker(ring, denominator))
    return list(map(_maker(ring, denominator), numerators.tolist()))
