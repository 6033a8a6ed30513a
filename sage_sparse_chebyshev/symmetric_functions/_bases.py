r"""
A symmetric polynomial in any of Sage's bases

Those are bases in infinitely many variables. In `n` of them, the products of the first `n`
elementary, complete or power sum functions are a basis. Most others lose the elements that vanish.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from sage.all import QQ, Partition, SymmetricFunctions, tensor
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.structure.element import get_coercion_model

from .._types import Ring, Scalar
from ..algebra._symmetric_functions import classical_letter, in_partitions
from ..algebra.chebyshev_algebra import ChebyshevAlgebra
from ..coefficients._scalars import exponent_terms
from ..weights._groups import GeneralLinear
from ..weights._partitions import weight_of_partition

#: Up to this degree Sage changes to elementary functions quickly, in any number of variables.
_SMALL_DEGREE = 16


def bases_argument(given: Any, count: int, ring: Ring, own_ring: Ring) -> tuple[Ring, list[Any]]:
    """Return the base ring, which may be given or the box's own, and a basis for each alphabet."""
    listed = list(given) if isinstance(given, (list, tuple)) else [given] * count
    if len(listed) != count:
        raise ValueError(f"give one basis, or {count}: one for each alphabet")
    sages = [b for b in listed if isinstance(b, SymmetricFunctionAlgebra_generic)]
    if any(b not in sages and b not in ("schur", "monomial") for b in listed):
        raise ValueError(
            "basis must be 'schur', 'monomial' or one of Sage's, such as "
            f"SymmetricFunctions(QQ).e(), not {given!r}"
        )
    fixed = [b.base_ring() for b in sages if not classical_letter(b)]
    if ring is None:
        rings = [x for x in (own_ring, *(b.base_ring() for b in sages)) if x is not None]
        ring = get_coercion_model().common_parent(*rings or [QQ])
    if any(x is not fixed[0] or not x.has_coerce_map_from(ring) for x in fixed):
        raise ValueError(f"the coefficients lie in {ring}; make each basis over one ring with that")
    functions = SymmetricFunctions(fixed[0] if fixed else ring)
    names = (classical_letter(b) if b in sages else b for b in listed)
    return ring, [getattr(functions, x)() if x else b for x, b in zip(names, listed, strict=True)]


def from_schur(
    bases: Sequence[Any],
    sizes: Sequence[int],
    ring: Ring,
    columns: np.ndarray,
    scalars: Iterable[Scalar],
) -> Any:
    """Return the characters of a product of general linear groups in these bases."""
    schur = bases[0].realization_of().s()
    scalars = scalars if ring is schur.base_ring() else map(schur.base_ring(), scalars)
    f = in_partitions([schur] * len(sizes), sizes, columns, scalars)
    if all(basis is schur for basis in bases):
        return f
    if len(bases) == 1:
        return _in_basis(f, sizes[0], bases[0])
    terms = f.monomial_coefficients()
    for k, (n, basis) in enumerate(zip(sizes, bases, strict=True)):
        groups: dict[Any, dict[Any, Scalar]] = defaultdict(dict)
        for key, c in terms.items():
            groups[key[:k], key[k + 1 :]][key[k]] = c
        terms = {
            (*before, shape, *after): c
            for (before, after), part in groups.items()
            for shape, c in _in_basis(schur._from_dict(part), n, basis)
        }
    return tensor(bases)._from_dict(terms)


def _in_basis(f: Any, n: int, basis: Any) -> Any:
    schur = f.parent()
    if classical_letter(basis) in ("e", "h", "p"):
        return basis(_in_elementary(f, n))

    def vanishes(shape: Any) -> bool:
        return len(shape) > n and all(len(x) > n for x in schur(basis[shape]).support())

    return basis._from_dict({shape: c for shape, c in basis(f) if not vanishes(shape)})


def _in_elementary(f: Any, n: int) -> Any:
    e = f.parent().realization_of().e()
    if f.degree() <= max(n, _SMALL_DEGREE):
        return e._from_dict({shape: c for shape, c in e(f) if shape.get_part(0) <= n})
    algebra = ChebyshevAlgebra(group := GeneralLinear(n), f.base_ring(), "orbit")
    character = algebra.U().from_dict({weight_of_partition(group, shape): c for shape, c in f})
    terms = exponent_terms(character.polynomial(variables="characters"))
    return e._from_dict({Partition(exp=list(powers)): c for powers, c in terms.items()})
