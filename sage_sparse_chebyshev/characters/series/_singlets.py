r"""
The singlets in one lazy character, without decomposing it

A symmetric power is a coefficient of a plethystic exponential. Written so, an
expression is a constant series, which is averaged as any other.
"""

from __future__ import annotations

from ..._costs import OverBudgetError
from ...errors import LimitError
from ...expressions import _node as expression
from ...expressions._node import Node, Recursion
from ...expressions._restriction import Restriction, restricted, to_cover
from ...strategies._points import PointPlan
from ...weights._products import Combination
from ...weights._root_datum import RootDatum, torus_datum
from . import _graph as graph
from ._coefficients import singlet_coefficients
from ._graph import Series

#: A determinant is expanded in all its minors, so larger ones are refused.
_LARGEST_DETERMINANT = 10


class SingletCount:
    r"""
    Counts the singlets of the first ``rank`` coordinates of a node, in ``steps`` of work.

    Making one raises ``LimitError`` if the count would exceed the limits.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.characters.series._singlets import SingletCount
        sage: SingletCount(LazyCharacterRing("A2")[4, 0].symmetric_power(27)._node, int(2)).run()
        {(): 67}
    """

    def __init__(self, x: Node, rank: int) -> None:
        # The grid needs a coordinate, even if there is no grading.
        spare = Restriction((), torus_datum(1)).after_identity(x.datum)
        body = restricted(expression.unwind(x, _as_series, {}), spare)
        body = restricted(body, to_cover(body.datum))
        try:
            self._plan = PointPlan(body, rank, 1, singlet_coefficients)
        except OverBudgetError:
            raise LimitError("the parts of this character have too many weights") from None
        self.steps = self._plan.steps

    def run(self) -> Combination:
        """Return the nonzero counts, by the exponents of the gradings."""
        return {w[:-1]: c for w, c in self._plan.run().get(0, {}).items()}


def _as_series(x: Node) -> Recursion:
    datum, operation = x.datum, x.operation
    if operation in (expression.CHARACTER, expression.ORBIT):
        return graph.term(0, x)
    if operation == expression.SCHUR and len(x.data) > 1:
        return (yield [expression.jacobi_trudi(x)])[0]
    if operation == expression.SUM:
        terms = expression.linear_form(x)
        return graph.combination(datum, zip((yield list(terms)), terms.values(), strict=True))
    operands = yield x.operands
    if operation == expression.DETERMINANT:
        return _determinant(datum, x.data, operands)
    if operation == expression.PRODUCT:
        return _product(*operands)
    (f,) = operands
    if operation == expression.BRANCH:
        return restricted(f, Restriction(x.data[0], datum, x.data[1:]))
    if operation == expression.ADAMS:
        images = tuple(tuple(x.data * c for c in row) for row in datum.fundamental_weights)
        return restricted(f, Restriction(images, datum, ("", "")))
    if operation == expression.POWER:
        power = f
        for bit in bin(x.data)[3:]:
            power = _product(power, power)
            power = _product(power, f) if bit == "1" else power
        return power
    sign, degree = (1, x.data[0]) if operation == expression.SCHUR else (-1, x.data)
    variable = graph.term(1, expression.constant(datum, sign))
    exponential = graph.exponential(_product(variable, f))
    coefficient = graph.series(datum, graph.COEFFICIENT, degree, exponential)
    return graph.combination(datum, [(coefficient, sign ** (degree % 2))])


def _product(left: Series, right: Series) -> Series:
    """Keep the factors apart, since a leaf would be multiplied out."""
    return graph.series(left.datum, graph.PRODUCT, None, left, right)


def _determinant(datum: RootDatum, size: int, entries: list[Series]) -> Series:
    if size > _LARGEST_DETERMINANT:
        raise LimitError(f"a determinant of size {size} has too many minors")

    def minor(columns: tuple[int, ...]) -> Recursion:
        if not columns:
            return graph.one(datum)
        row = entries[(size - len(columns)) * size :]
        cofactors = yield [columns[:k] + columns[k + 1 :] for k in range(len(columns))]
        terms = [(_product(row[j], cofactors[k]), (-1) ** k) for k, j in enumerate(columns)]
        return graph.combination(datum, terms)

    return expression.unwind(tuple(range(size)), minor, {})
