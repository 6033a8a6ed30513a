r"""
Lets Sage's symmetric functions be called on characters, as in ``s[2, 1](e)``

Sage's plethysm has no hook for other arguments than its own, so it is wrapped.
Whatever has no method ``_plethysm_by_`` passes through untouched.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.misc.decorators import sage_wraps


@lru_cache(maxsize=1)
def extend_plethysm() -> None:
    """Wrap Sage's method, once."""
    from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic_Element as SymmetricFunction

    original = SymmetricFunction.plethysm

    @sage_wraps(original)
    def plethysm(self: Any, x: Any, include: Any = None, exclude: Any = None) -> Any:
        # Over a ring of characters, one of them is a scalar as far as Sage is concerned.
        if hasattr(type(x), "_plethysm_by_") and not self.base_ring().has_coerce_map_from(
            x.parent()
        ):
            return x._plethysm_by_(self, include, exclude)
        return original(self, x, include, exclude)

    # Sage's help takes the file from such a line, as Cython writes it, and does not show it.
    code = original.__code__
    position = f"File: {code.co_filename} (starting at line {code.co_firstlineno})"
    plethysm.__doc__ = f"{position}\n{original.__doc__}"
    SymmetricFunction.plethysm = SymmetricFunction.__call__ = plethysm
