r"""
The prices of the rules in one group
"""

from __future__ import annotations

from .._costs import RulePrices
from ..arithmetic import _compiled
from ._root_datum import RootDatum


def rule_prices(datum: RootDatum, compiled: bool = True) -> RulePrices:
    """Return the prices of the kernel if it is there and ``compiled``, and else of NumPy."""
    return RulePrices.of(datum.rank, datum.root_count, compiled and _compiled.kernel is not None)
