r"""
One of Sage's symmetric functions at a lazy character
"""

from __future__ import annotations

from typing import Any

from sage.structure.element import get_coercion_model

from ..coefficients._tower import Kind
from ..expressions._branching import partial_adams


def plethysm(character: Any, function: Any, include: Any, exclude: Any) -> Any:
    """Return ``function(character)``; as in Sage, only some variables may be raised to powers."""
    functions = function.parent().realization_of()
    ring = get_coercion_model().common_parent(character.base_ring(), function.base_ring())
    V = character.parent()._of_type(character.cartan_type(), ring)
    x = V(character)
    if spared := _spared(V, include, exclude):
        terms = functions.p()(function)
        return V.sum(
            c * V.prod(V._wrap(partial_adams(x._node, int(k), spared)) for k in shape)
            for shape, c in terms
        )
    # In these bases a term is a product, and its Schur expansion may be long.
    for basis, factor in (
        (functions.p(), x.adams_operator),
        (functions.h(), x.symmetric_power),
        (functions.e(), x.exterior_power),
    ):
        if function.parent() is basis:
            return V.sum(c * V.prod(map(factor, shape)) for shape, c in function)
    return V.sum(c * x.schur_functor(shape) for shape, c in functions.s()(function))


def _spared(V: Any, include: Any, exclude: Any) -> dict[int, str]:
    """Return the coordinates that no Adams operator is to change, if any is a variable."""
    if include is not None and exclude is not None:
        raise ValueError("give include or exclude, not both")
    gradings, given = V._gradings, exclude if include is None else include
    free = gradings.tower.names(Kind.FREE)
    named = set(
        map(
            str,
            given
            if isinstance(given, (list, tuple, set, frozenset))
            else []
            if given is None
            else [given],
        )
    )
    if unknown := named.difference(gradings.names):
        raise ValueError(f"{min(unknown)} is no variable of {V.base_ring()}; list some of {free}")
    raised = set(free) - named if include is None else named.intersection(free)
    if raised == set(free):
        return {}
    return {V._datum.rank + k: name for k, name in enumerate(gradings.names) if name not in raised}
