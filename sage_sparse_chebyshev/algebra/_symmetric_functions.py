r"""
Characters of general linear groups as Sage's symmetric functions
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from operator import attrgetter, mul
from typing import Any

import numpy as np
from sage.all import ZZ, Partitions, parent, tensor
from sage.categories.action import Action
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element

from .._collector import collector_paused
from .._types import LieType, Scalar
from ..weights._groups import GeneralLinear, factors_of, group_name
from ..weights._root_datum import as_weights
from ..weights._terms import widened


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
    with collector_paused():
        shapes = [_partitions(labels) for labels in np.split(columns, ends[:-1])]
        keys = zip(*shapes, strict=True) if shapes[1:] else shapes[0]
        terms = dict(zip(keys, coefficients, strict=True))
        for partitions in shapes:
            _forget_hashes(partitions)
    return (tensor(bases) if shapes[1:] else bases[0])._from_dict(terms, remove_zeros=False)


def _partitions(labels: np.ndarray) -> list[Any]:
    """Return Sage's partitions, for columns of the differences of their parts."""
    labels = labels[: np.flatnonzero(labels.any(axis=1)).max(initial=0) + 1]
    parts = widened(labels, int(labels.max(initial=0)) * len(labels))[::-1].cumsum(axis=0)[::-1]
    lengths, top = np.count_nonzero(parts, axis=0), int(parts.max(initial=0))
    integers = np.fromiter(map(ZZ, range(top + 1)), object) if top < parts.size else None
    found = np.empty(len(lengths), dtype=object)
    for length in np.flatnonzero(np.bincount(lengths)).tolist():
        (places,) = np.nonzero(lengths == length)
        block = parts[:length, places]
        if integers is None:
            lists = [list(map(ZZ, shape)) for shape in block.T.tolist()]
        else:
            lists = integers[block.T.astype(np.intp)].tolist()
        if _is_as_expected():
            made = _made_quickly(lists, map(hash, as_weights(block)))
        else:
            made = list(map(Partitions().element_class, repeat(Partitions()), lists))
        found[places] = np.fromiter(made, object, len(made))
    return found.tolist()


def _made_quickly(lists: list[list[Any]], hashes: Iterable[int]) -> list[Any]:
    """Sage's constructor and its cached hash would take longer than finding the terms."""
    home = Partitions()
    made = list(map(home.element_class.__new__, repeat(home.element_class, len(lists))))
    deque(map(Element.__init__, made, repeat(home)), 0)
    known = map(attrgetter("__index__"), hashes)
    for name, values in ("_list", lists), ("_hash", repeat(None)), ("__hash__", known):
        deque(map(setattr, made, repeat(name), values), 0)
    return made


def _forget_hashes(partitions: list[Any]) -> None:
    """A pickle must not keep them."""
    if _is_as_expected():
        deque(map(delattr, partitions, repeat("__hash__")), 0)


@lru_cache(maxsize=1)
def _is_as_expected() -> bool:
    """Say whether this version of Sage makes the same partitions as ``_made_quickly``."""
    parts = [ZZ(3), ZZ(1)]
    usual, (quick,) = Partitions().element_class(Partitions(), parts), _made_quickly([parts], [0])
    del quick.__hash__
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
