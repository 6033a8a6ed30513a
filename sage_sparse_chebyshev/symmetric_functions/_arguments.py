r"""
Symmetric functions and partitions as arguments
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, Partition, SkewPartition, SymmetricFunctions

from ..algebra._symmetric_functions import in_classical_bases, is_symmetric_function
from ..weights._partitions import skew_argument


def function_argument(given: Any, name: str) -> Any:
    """Return a symmetric function in a classical basis; a partition is a Schur function."""
    if is_symmetric_function(given):
        return in_classical_bases(given)
    if not isinstance(given, (list, tuple, Partition, SkewPartition)):
        raise TypeError(f"{name} must be a symmetric function or a partition, not {given!r}")
    (outer, inner), schur = skew_argument(given), SymmetricFunctions(QQ).s()
    return schur(SkewPartition([outer, inner])) if inner else schur.monomial(Partition(outer))
