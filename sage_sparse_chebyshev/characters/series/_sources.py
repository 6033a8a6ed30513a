r"""
The coefficients of a series from a user's function of the order
"""

from __future__ import annotations

import pickle
import uuid
from collections.abc import Callable
from typing import Any

from sage.all import ZZ, parent
from sage.structure.element import Expression

from ..._types import Ring
from ...coefficients._tower import Kind
from ...expressions._arithmetic import constant, is_zero
from ...expressions._node import Node
from ._element import CharacterSeries
from ._variable import has_variable

#: Where a series seems to vanish, so many lower orders are asked whether the function is misread.
_FIRST_TERMS = 12


class FunctionSource:
    """
    Calls a function that returns either the coefficient of `t^n` or the series below `t^n`.

    Pickles name this class. Its ``token`` tells two conversions apart, since a function may
    read variables that have changed in between.
    """

    def __init__(
        self, ring: Ring, function: Callable[[Any], Any], token: str | None = None
    ) -> None:
        self._ring, self._function, self._token = ring, function, token or uuid.uuid4().hex
        gradings = ring._characters._gradings
        self.is_plain = not (gradings.algebraic or gradings.tower.has(Kind.FRACTION))
        self._known: list[Node] = []
        #: The calls that gave no series. While all gave 0, the function may be of either kind.
        self._values: dict[int, Node] = {}
        self._gives_series = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionSource) and self._token == other._token

    def __hash__(self) -> int:
        return hash(self._token)

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            pickle.dumps(self._function)
        except (AttributeError, TypeError, pickle.PicklingError):
            raise pickle.PicklingError(
                f"this series calls {self._function!r}, which cannot be pickled; define that with "
                "def at the top level of a module, or store the result of decompose(order)"
            ) from None
        return FunctionSource, (self._ring, self._function, self._token)

    def coefficients(self, order: int) -> list[Node]:
        while len(self._known) < order:
            n = len(self._known)
            if self._gives_series:
                self.call(order)
            elif n not in self._values:
                self.call(n)
            elif n + 1 not in self._values and not self._gives_coefficients():
                # As a series, the 0 at n would say nothing of t^n.
                self.call(n + 1)
            else:
                self._known.append(self._values[n])
        return self._known[:order]

    def _gives_coefficients(self) -> bool:
        return not all(map(is_zero, self._values.values()))

    def call(self, n: int) -> None:
        value, ring = self._function(ZZ(n)), self._ring
        if self._gives_series or _is_series(value, ring.variable_name()):
            self._extend(value, n)
        else:
            self._values[n] = ring._characters(ring._given_coefficient(value))._node

    def _series(self, value: Any) -> CharacterSeries:
        return self._ring._of_list(value) if isinstance(value, list) else self._ring(value)

    def _extend(self, value: Any, order: int) -> None:
        ring, name = self._ring, self._ring.variable_name()
        if self._gives_coefficients():
            raise TypeError(
                f"the function gave a coefficient at one order, and a series at {order}; return "
                f"a list or a series in {name} for every order, or a coefficient for every one"
            )
        series = self._series(value)
        if series._precision < order:
            raise ValueError(
                f"for the order {order} the function gave a series that is known only to "
                f"O({name}^{series._precision}); raise its precision"
            )
        found, zero = ring._coefficients.lazy(series._node, order), constant(ring._datum, 0)
        for n in () if found else range(1, min(order, _FIRST_TERMS)):
            if n == (early := self._series(self._function(ZZ(n))))._valuation() < early._precision:
                raise ValueError(
                    f"the function seems to give the single term in {name}^n; return its "
                    f"coefficient without {name}, or the sum of all terms below that order"
                )
        for n, x in enumerate(self._known[:order]):
            if (y := found.get(n, zero)) is not x and ring._coefficient(x) != ring._coefficient(y):
                raise ValueError(
                    f"for the order {order} the function has changed the coefficient of "
                    f"{name}^{n}, as if a sum were cut off early; give all terms below each order"
                )
        self._known += [found.get(n, zero) for n in range(len(self._known), order)]
        self._gives_series = True


def _is_series(value: Any, name: str) -> bool:
    if isinstance(value, Expression):
        return name in map(str, value.variables())
    return isinstance(value, (list, CharacterSeries)) or has_variable(parent(value), name)
