r"""
Characters of general linear groups as Sage's symmetric functions
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import mul
from typing import Any

import numpy as np
from sage.all import ZZ, Integer, Partitions, parent, tensor
from sage.categories.action import Action
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element

from .._collector import collector_paused
from .._types import LieType, Scalar
from ..arithmetic import _compiled
from ..weights._groups import GeneralLinear, factors_of, group_name
from ..weights._terms import widened

_Spans = list[tuple[int, int]]


def is_symmetric_function(x: Any) -> bool:
    return isinstance(parent(x), SymmetricFunctionAlgebra_generic)


def alphabets(home: Any) -> Sequence[Any]:
    """Return the bases of a ring of symmetric functions in one or more alphabets, or none."""
    bases = home._sets if isinstance(home, CombinatorialFreeModule_Tensor) else [home]
    return bases if all(isinstance(b, SymmetricFunctionAlgebra_generic) for b in bases) else ()


def classical_letter(basis: Any) -> str | None:
    """Name the basis if it is one of the five that need no conversion."""
    functions = basis.realization_of()
    return next((name for name in "shepm" if basis is getattr(functions, name)()), None)


def in_classical_bases(function: Any) -> Any:
    """Convert each alphabet that is in any other basis to Schur functions."""
    bases = alphabets(function.parent())
    wanted = [b if classical_letter(b) else b.realization_of().s() for b in bases]
    return (tensor(wanted) if wanted[1:] else wanted[0])(function)


def alphabet_sizes(group: LieType) -> list[int]:
    """Return the `n` of each factor `GL_n`, and refuse any other."""
    if not all(isinstance(factor, GeneralLinear) for factor in factors_of(group)):
        raise ValueError(
            f"only a character of GL(n), or of a product of such, is a symmetric function, and "
            f"{group_name(group)} is none; make it in such a group, or use by_partition()"
        )
    return [factor.size for factor in factors_of(group)]


def in_partitions(
    bases: Sequence[Any], sizes: Sequence[int], columns: np.ndarray, coefficients: Iterable[Scalar]
) -> Any:
    """Return the element with these nonzero coefficients at distinct weights of `GL_n` factors."""
    ends = np.cumsum(sizes).tolist()
    if (columns[[end - 1 for end in ends]] < 0).any():
        raise ValueError(
            "this character is no polynomial, as it has negative parts; multiply it by a power of "
            "the determinant, or use by_partition()"
        )
    # In a large rank most rows are zero.
    live = np.flatnonzero(columns.any(axis=1))
    spans = [(a, int(live[live < b].max(initial=a)) + 1) for a, b in pairwise([0, *ends])]
    largest = max(int(columns[a:b].max(initial=0)) for a, b in spans)
    labels = widened(columns, largest * len(columns))
    is_quick = _compiled.kernel and labels.dtype != object and _is_as_expected()
    with collector_paused():
        terms = (_made_quickly if is_quick else _made_by_sage)(labels, spans, coefficients)
    return (tensor(bases) if spans[1:] else bases[0])._from_dict(terms, remove_zeros=False)


def _made_by_sage(
    labels: np.ndarray, spans: _Spans, coefficients: Iterable[Scalar]
) -> dict[Any, Scalar]:
    """Return the terms by partitions. Each span of rows has the differences of the parts of one."""
    home, shapes = Partitions(), []
    for start, stop in spans:
        parts = labels[start:stop][::-1].cumsum(axis=0)[::-1].T.tolist()
        shapes.append([home.element_class(home, [*map(ZZ, filter(None, x))]) for x in parts])
    return dict(
        zip(zip(*shapes, strict=True) if spans[1:] else shapes[0], coefficients, strict=True)
    )


def _made_quickly(
    labels: np.ndarray, spans: _Spans, coefficients: Iterable[Scalar]
) -> dict[Any, Scalar]:
    return _compiled.kernel.partition_terms(
        labels.astype(np.int64, copy=False),
        spans,
        coefficients,
        Partitions(),
        Element.__init__,
        Integer,
    )


@lru_cache(maxsize=1)
def _is_as_expected() -> bool:
    """Say whether this version of Sage makes the same partitions as ``_made_quickly``."""
    usual = Partitions().element_class(Partitions(), [ZZ(3), ZZ(1)])
    (quick,) = _made_quickly(np.array([[2], [1]]), [(0, 2)], [1])
    return bool(vars(usual) == vars(quick) and hash(usual) == hash((3, 1)) and usual == quick)


class NoScalars:
    """Keeps Sage from taking the elements of a parent for coefficients of symmetric functions."""

    base_ring: Any

    def _is_mistaken_by(self, other: Any) -> bool:
        if not alphabets(other) or other.base_ring().has_coerce_map_from(self):
            return False
        return not self.base_ring().has_coerce_map_from(other)

    def _pushout_(self, other: Any) -> None:
        if self._is_mistaken_by(other):
            raise CoercionException("a character is no coefficient of a symmetric function")

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if operation is mul and self._is_mistaken_by(other):
            return _Refusal(other, self, not self_on_left, operation)
        return None


class _Refusal(Action):
    def _act_(self, function: Any, character: Any) -> None:
        raise TypeError(
            "a symmetric function and a character have no product; call the function on a "
            "character, as in f(x), or convert it with the ring of characters, as in V(f)*x"
        )
