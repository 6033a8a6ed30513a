r"""
An expression compiled to a list of steps that evaluate it on the torus
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from operator import mul
from typing import Any

import numpy as np

from .._limits import require_memory
from .._types import Point, Scalar
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._scalars import determinant, is_residue, monomial, scalar_array
from ..boxes._bases import values_at
from ..evaluation._batches import basis_on_arrays
from ..evaluation._small_orbits import orbit_monomials
from ..evaluation._torus import characters, orbit_sums
from ..weights._multiplicities import dominant_multiplicities
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, dot
from . import _node as expression
from ._eigenvalues import characteristic_series, divide, quotient_coefficient, series_of_roots
from ._node import Node, Recursion

#: A character or orbit with this many weights is summed directly: that beats Weyl's formula.
_FEW_WEIGHTS = 300
#: The memory that one step takes while the plan is compiled.
_STEP_BYTES = 1000
#: The slots of the given point and of the 1 of its ring.
_POINT, _ONE = 0, 1
_LEAVES = (expression.CHARACTER, expression.ORBIT)


class Plan:
    r"""
    Evaluates one expression at many points.

    Each step fills one slot. An Adams operator raises the point to a power and
    a branching maps it to another torus, so a node has one slot for each torus
    and exponent at which it is needed. ``known`` gives the values of nodes that
    need not be computed, if there is to be only one point.

    TESTS:

    The slots grow in proportion to the degree of a symmetric power, and not
    at all once it passes the number of weights::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.expressions._program import Plan
        sage: V = LazyCharacterRing("A2")
        sage: [len(Plan(V[9, 9].symmetric_power(d)._node)) for d in (100, 200, 10^3, 10^9)]
        [204, 404, 2004, 2004]
    """

    def __init__(self, root: Node, known: Callable[[Node], Any] = lambda x: None) -> None:
        self._known = known
        self._steps: list[tuple[int, Callable[..., Any], Sequence[int]]] = []
        self._length = 2
        self._shared: dict[Any, Any] = {}
        #: For each slot that holds a point, the batches of large characters and orbit sums there.
        self._batches: dict[int, dict[Any, dict[Weight, int]]] = defaultdict(dict)
        self._root = root
        #: The slots of points at which Weyl's denominator always vanishes.
        self._on_walls: set[int] = set()
        #: About what one point costs on arrays, how many operations on arrays that is, and
        #: how many arrays are kept.
        self.products, self.operations, self.width = 20.0, 0.0, 64
        self._result = expression.unwind((root, _POINT, 1), self._compile, {})
        del self._shared
        self.width += self._length

    def __len__(self) -> int:
        return self._length

    def __call__(self, point: Point) -> Any:
        values: list[Scalar] = [None] * self._length
        values[_POINT], values[_ONE] = point, point[0] ** 0
        self._run_batches(_POINT, values)
        for slot, function, arguments in self._steps:
            values[slot] = function(*[values[k] for k in arguments])
            if slot in self._batches:
                self._run_batches(slot, values)
        return values[self._result]

    def _run_batches(self, point: int, values: list[Scalar]) -> None:
        for (evaluate, datum), slots in self._batches.get(point, {}).items():
            if isinstance(values[point][0], ResidueArray):
                batch = values_at(datum, tuple(slots), evaluate is characters, values[point])
            else:
                batch = evaluate(datum, tuple(slots), values[point])
            for slot, value in zip(slots.values(), batch, strict=True):
                values[slot] = value

    def _reserve(self, count: int) -> None:
        require_memory(
            (self._length + count) * _STEP_BYTES, "evaluating this character", "lower the degrees"
        )

    def _count(self, operations: float, kept: int = 0) -> None:
        self.products, self.operations = self.products + operations, self.operations + operations
        self.width += kept

    def _new_slot(self) -> int:
        self._reserve(1)
        self._length += 1
        return self._length - 1

    def _step(self, function: Callable[..., Any], *arguments: int) -> int:
        self._count(2 * len(arguments))
        self._steps.append((slot := self._new_slot(), function, arguments))
        return slot

    def _shared_step(self, function: Callable[..., Any], data: Any, *arguments: int) -> int:
        """Return the slot of ``function(data, *values)``, adding the step only if it is new."""
        key = (function, data, arguments)
        if key not in self._shared:
            self._shared[key] = self._step(partial(function, data), *arguments)
        return self._shared[key]

    def _compile(self, key: tuple[Node, int, int]) -> Recursion:
        """Return the slot of a node's value at a power of the point in the slot ``torus``."""
        x, torus, exponent = key
        operation = x.operation
        if (torus, exponent) == (_POINT, 1) and (value := self._known(x)) is not None:
            return self._step(lambda: value)
        if operation in _LEAVES:
            return self._leaf(x, torus, exponent)
        if operation == expression.ADAMS:
            return (yield [(x.operands[0], torus, exponent * x.data)])[0]
        if operation == expression.BRANCH:
            source = self._shared_step(_monomial_map, x.data[0], torus)
            images, roots = list(zip(*x.data[0], strict=True)), x.operands[0].datum.positive_roots
            if torus in self._on_walls or not all(any(dot(r, c) for c in images) for r in roots):
                self._on_walls.add(source)
            return (yield [(x.operands[0], source, exponent)])[0]
        if operation == expression.SCHUR and len(x.data) > 1:
            return (yield [(expression.jacobi_trudi(x), torus, exponent)])[0]
        if operation in (expression.SCHUR, expression.EXTERIOR):
            above, below = yield from self._characteristic_fraction(x.operands[0], torus, exponent)
            degree = x.data[0] if operation == expression.SCHUR else x.data
            length = min(degree, x.operands[0].size())
            self._count(length * min(2 * degree, 4 * length * math.log2(degree)))
            if operation == expression.SCHUR:
                return self._step(partial(quotient_coefficient, x.data[0]), below, above)
            return self._step(partial(_elementary, x.data), above, below)
        slots = yield [(operand, torus, exponent) for operand in x.operands]
        if operation == expression.SUM:
            return self._step(partial(_combination, x.data), _ONE, *slots)
        if operation == expression.PRODUCT:
            return self._step(mul, *slots)
        return self._step(
            partial(_power if operation == expression.POWER else _det, x.data), *slots
        )

    def _leaf(self, x: Node, torus: int, exponent: int) -> int:
        if expression.is_one(x):
            return _ONE
        if x.size() > _FEW_WEIGHTS:
            point = torus if exponent == 1 else self._shared_step(_point_power, exponent, torus)
            batch = (characters if x.operation == expression.CHARACTER else orbit_sums, x.datum)
            slot = self._batches[point].setdefault(batch, {})[x.data] = self._new_slot()
            sums = basis_on_arrays(x.datum, (x.data,), batch[0] is characters)
            self.products += sums.cost_on_walls if torus in self._on_walls else sums.cost
            self.products += 4 * len(x.datum.positive_roots)
            return slot
        multiplicities, orbits = self._eigenvalues(x, torus)
        self._count(x.size() * 1.5 * abs(exponent).bit_length())
        terms = [self._shared_step(_power_sum, exponent, slot) for slot in orbits]
        if len(terms) == 1:
            return terms[0]
        return self._step(partial(_combination, (multiplicities, 1)), _ONE, *terms)

    def _eigenvalues(self, x: Node, torus: int) -> tuple[list[int], list[int]]:
        """Return the multiplicity of each orbit of a leaf, and the slot of its monomials."""
        irreducible = x.operation == expression.CHARACTER
        table = dominant_multiplicities(x.datum, x.data) if irreducible else {x.data: 1}
        self._count(size := sum(map(x.datum.orbit_size, table)), size)
        slots = [self._shared_step(_orbit_values, (x.datum, w), torus) for w in table]
        return list(table.values()), slots

    def _characteristic_fraction(self, x: Node, torus: int, exponent: int) -> Recursion:
        r"""Return the slots of the numerator and denominator of `\det(1 - t x)`."""
        key = (x, torus, exponent)
        if key not in self._shared:
            degree, slots = self._degrees[x], []
            for part in _difference(x, degree):
                # With n weights the series is a polynomial, which n power sums determine.
                count = int(min(degree, part.size())) if not expression.is_zero(part) else 0
                self._count(
                    count * (2 * part.size() if part.size() <= _FEW_WEIGHTS else count), count
                )
                if part.operation in _LEAVES and part.size() <= _FEW_WEIGHTS:
                    multiplicities, orbits = self._eigenvalues(part, torus)
                    function = partial(_linear_factors, count, exponent, multiplicities)
                    slots.append(self._step(function, _ONE, *orbits))
                    continue
                self._reserve(count)
                sums = yield [(part, torus, exponent * k) for k in range(1, count + 1)]
                slots.append(self._step(characteristic_series, _ONE, *sums))
            self._shared[key] = slots
        return self._shared[key]

    @cached_property
    def _degrees(self) -> dict[Node, int]:
        """How far the series of each operand of a symmetric function is needed."""
        degrees: dict[Node, int] = defaultdict(int)
        for x in expression.descendants(self._root):
            if x.operation in (expression.SCHUR, expression.EXTERIOR):
                hook = x.data if x.operation == expression.EXTERIOR else x.data[0] + len(x.data) - 1
                degrees[x.operands[0]] = max(degrees[x.operands[0]], hook)
        return degrees


def _difference(x: Node, degree: int) -> tuple[Node, Node]:
    """Write ``x`` as a difference, of two sums with fewer weights than ``degree`` if it is one."""
    if not x.effective:
        terms: dict[Node, Fraction | int] = expression.linear_form(x)
        plus, minus = (
            expression.linear_combination(
                x.datum, [(y, max(sign * c, 0)) for y, c in terms.items()]
            )
            for sign in (1, -1)
        )
        if plus.size() + minus.size() < degree:
            return plus, minus
    return x, expression.constant(x.datum, 0)


def _monomial_map(images: IntegerMatrix, point: Point) -> Point:
    return tuple(monomial(point, weight) for weight in images)


def _point_power(exponent: int, point: Point) -> Point:
    return tuple(x**exponent for x in point)


def _orbit_values(orbit: tuple[RootDatum, Weight], point: Point) -> np.ndarray:
    datum, dominant = orbit
    is_chained = is_residue(point[0]) or isinstance(point[0], ResidueArray)
    return scalar_array(orbit_monomials(datum, (dominant,), is_chained)(point))


def _power_sum(exponent: int, values: np.ndarray) -> Scalar:
    return np.add.reduce(values if exponent == 1 else values**exponent)


def _linear_factors(
    degree: int, exponent: int, multiplicities: Sequence[int], one: Scalar, *orbits: np.ndarray
) -> list[Scalar]:
    eigenvalues = np.concatenate(list(map(np.repeat, orbits, multiplicities)))
    return series_of_roots(degree, one, eigenvalues if exponent == 1 else eigenvalues**exponent)


def _combination(coefficients: tuple[Sequence[int], int], one: Scalar, *values: Any) -> Scalar:
    numerators, denominator = coefficients
    return divide(sum(map(mul, values, numerators), one * 0), denominator)


def _power(exponent: int, value: Any) -> Scalar:
    return value**exponent


def _det(size: int, *entries: Any) -> Scalar:
    if isinstance(entries[0], ResidueArray):
        return ResidueArray.stack(entries).reshape(size, size, -1).determinants()
    return determinant([entries[k : k + size] for k in range(0, len(entries), size)])


def _elementary(degree: int, above: list[Scalar], below: list[Scalar]) -> Scalar:
    value = quotient_coefficient(degree, above, below)
    return -value if degree % 2 else value
