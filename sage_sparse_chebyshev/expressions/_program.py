r"""
An expression compiled to a list of steps that evaluate it on the torus
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from .._limits import require_memory
from .._types import Point, Scalar
from ..boxes._bases import values_at
from ..weights._root_datum import RootDatum, Weight
from ._node import Node, Recursion, unwind

#: The memory that one step takes while the program is compiled.
_STEP_BYTES = 1000
#: The slots of the given point and of the 1 of its ring.
_POINT, ONE = 0, 1


class Program:
    r"""
    Evaluates one expression at many points.

    Each step fills one slot. An Adams operator raises the point to a power and
    a branching maps it to another torus, so a node has one slot for each torus
    and exponent at which it is needed. ``known`` gives the values of nodes that
    need not be computed, if there is to be only one point.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.expressions._program import Program
        sage: Program(LazyCharacterRing("A1")[1].symmetric_power(2)._node)((QQ(2),))
        21/4
    """

    def __init__(self, root: Node, known: Callable[[Node], Any] = lambda x: None) -> None:
        self.root, self._known = root, known
        self._steps: list[tuple[int, Callable[..., Any], Sequence[int]]] = []
        self._length = 2
        #: What operations have compiled or learnt, and may use again.
        self.shared: dict[Any, Any] = {}
        #: For each slot that holds a point, the batches of large characters and orbit sums there.
        self._batches: dict[int, dict[Any, dict[Weight, int]]] = defaultdict(dict)
        #: The slots of points at which Weyl's denominator always vanishes.
        self.on_walls: set[int] = set()
        #: About what one point costs on arrays, how many operations on arrays that is, and
        #: how many arrays are kept.
        self.products, self.operations, self.width = 20.0, 0.0, 64
        self._result = unwind((root, _POINT, 1), self._compile, {})
        self.shared.clear()
        self.width += self._length

    def __len__(self) -> int:
        return self._length

    def __call__(self, point: Point) -> Any:
        """Return the value. In rank 0 the point has one coordinate, which only gives the ring."""
        values: list[Scalar] = [None] * self._length
        values[_POINT], values[ONE] = point, point[0] ** 0
        self._run_batches(_POINT, values)
        for slot, function, arguments in self._steps:
            values[slot] = function(*[values[k] for k in arguments])
            if slot in self._batches:
                self._run_batches(slot, values)
        return values[self._result]

    def _run_batches(self, point: int, values: list[Scalar]) -> None:
        for (skew, datum), slots in self._batches.get(point, {}).items():
            batch = values_at(datum, tuple(slots), skew, values[point])
            for slot, value in zip(slots.values(), batch, strict=True):
                values[slot] = value

    def _compile(self, key: tuple[Node, int, int]) -> Recursion:
        x, torus, exponent = key
        if (torus, exponent) == (_POINT, 1) and (value := self._known(x)) is not None:
            return self.step(lambda: value)
        return (yield from x.compile(self, torus, exponent))

    def reserve(self, count: int) -> None:
        size = (self._length + count) * _STEP_BYTES
        require_memory(size, "evaluating this character", "lower the degrees")

    def count(self, operations: float, kept: int = 0) -> None:
        self.products, self.operations = self.products + operations, self.operations + operations
        self.width += kept

    def _new_slot(self) -> int:
        self.reserve(1)
        self._length += 1
        return self._length - 1

    def step(self, function: Callable[..., Any], *arguments: int) -> int:
        """Return a new slot, for ``function`` of the values in these slots."""
        self.count(2 * len(arguments))
        self._steps.append((slot := self._new_slot(), function, arguments))
        return slot

    def shared_step(self, function: Callable[..., Any], data: Any, *arguments: int) -> int:
        """Return the slot of ``function(data, *values)``, adding the step only if it is new."""
        key = (function, data, arguments)
        if key not in self.shared:
            self.shared[key] = self.step(partial(function, data), *arguments)
        return self.shared[key]

    def in_batch(self, datum: RootDatum, top: Weight, skew: bool, torus: int, exponent: int) -> int:
        """Return the slot of a character or an orbit sum, which is evaluated with its like."""
        point = torus if exponent == 1 else self.shared_step(_point_power, exponent, torus)
        slot = self._batches[point].setdefault((skew, datum), {})[top] = self._new_slot()
        return slot


def _point_power(exponent: int, point: Point) -> Point:
    return tuple(x**exponent for x in point)
