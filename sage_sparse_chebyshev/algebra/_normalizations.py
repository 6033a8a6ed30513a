r"""
The three normalizations of the first kind
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ

from ..weights._root_datum import RootDatum, Weight

NORMALIZATIONS = ("group", "orbit", "average")


def orbit_scale(datum: RootDatum, normalization: str, dominant: Weight) -> Any:
    """Return the rational number by which ``T[dominant]`` exceeds the sum over its orbit."""
    if normalization == "group":
        return QQ(datum.stabilizer_order(dominant))
    return QQ((1, datum.orbit_size(dominant) if normalization == "average" else 1))
