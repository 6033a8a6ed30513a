r"""
An expression in a smaller group, where a factor of type A has rows to spare
"""

from __future__ import annotations

from functools import lru_cache
from operator import methodcaller

from ..weights._chains import Chain
from ..weights._root_datum import RootDatum
from ..weights._windows import Window, window
from ._leaves import Leaf
from ._node import Diagram, Node, Recursion, unwind

#: With more rows than this, Weyl's formula at a point is slow.
_MANY_ROWS = 24


@lru_cache(maxsize=8)
def diagram(root: Node, chain: Chain) -> Diagram | None:
    return unwind(root, methodcaller("diagram", chain), {})


def window_of(root: Node) -> Window | None:
    """Return a smaller group in which the character has the same constituents, if there is one."""
    for chain in root.datum.chains:
        bound = diagram(root, chain) if chain.rows > 3 else None
        if bound and (found := window(root.datum, chain, bound.front, bound.back, bound.twist > 0)):
            return found
    return None


def seen_through(root: Node, smaller: Window) -> Node:
    def step(x: Node) -> Recursion:
        operands = yield x.operands
        data = smaller.inside(x.data) if isinstance(x, Leaf) else x.data
        return x.of(smaller.datum, data, *operands)

    return unwind(root, step, {})


def has_many_rows(datum: RootDatum) -> bool:
    return any(chain.rows > _MANY_ROWS for chain in datum.chains)


def for_values(x: Node) -> Node:
    """Return a character that is zero, or a scalar, just if this is, and is quick to evaluate."""
    while has_many_rows(x.datum) and (smaller := window_of(x)):
        x = seen_through(x, smaller)
    return x
