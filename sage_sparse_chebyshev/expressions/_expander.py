r"""
Expanding an expression by the Brauer--Klimyk rule, from its leaves up

How long a power takes depends on how many constituents the lower ones have. So
after each degree their growth is extrapolated, and the rest of the work is announced.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._costs import Work, prices
from .._limits import require_memory
from ..weights import _expansions as rules
from ..weights._dominant_weights import expansion_steps, weight_counts
from ..weights._expansions import Expansion
from ..weights._factors import simple_factors
from ..weights._orbits import orbit_total
from ..weights._root_datum import RootDatum
from ..weights._terms import Terms
from . import _node as expression
from ._node import Node, Recursion

Shape = tuple[int, ...]


class KlimykExpansion:
    r"""
    Expands nodes, and tells ``work`` of each step. What a stopped run finished is kept.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.expressions._expander import KlimykExpansion
        sage: from sage_sparse_chebyshev._costs import Budget
        sage: cube = (LazyCharacterRing("A1")[1]^3)._node
        sage: KlimykExpansion(Budget(10)).expand(cube)
        Traceback (most recent call last):
        ...
        OverBudgetError
        sage: KlimykExpansion(Budget(10^9)).expand(cube).characters.to_dict()
        {(1,): 2, (3,): 1}
    """

    def __init__(self, work: Work) -> None:
        self._work = work
        #: By a node, a Schur functor ``(node, shape)`` or a minor ``(node, columns, None)``.
        self.known: dict[Any, Expansion] = {}
        self._terms = 0

    def expand(self, x: Node) -> Expansion:
        return expression.unwind(x, self._step, self.known)

    def _step(self, key: Any) -> Recursion:
        rule = self._node(key) if isinstance(key, Node) else self._minor(*key[:2])
        return self._stored((yield from rule))

    def _stored(self, f: Expansion) -> Expansion:
        self._terms += len(f)
        require_memory(self._terms * (8 * f.datum.rank + 50), "expanding this character")
        return f

    def _node(self, x: Node) -> Recursion:
        datum, operation, work = x.datum, x.operation, self._work
        if operation == expression.CHARACTER:
            return Expansion(datum, Terms.of({x.data: 1}, datum.rank))
        if operation == expression.ORBIT:
            return Expansion(datum, None, Terms.of({x.data: 1}, datum.rank))
        if operation == expression.SUM:
            terms = expression.linear_form(x)
            self._expect_products(datum, terms)
            parts = yield list(terms)
            return rules.combination(datum, list(zip(parts, terms.values(), strict=True)), work)
        if operation == expression.DETERMINANT:
            return (yield [(x, tuple(range(x.data)), None)])[0]
        first, *others = yield x.operands
        if operation in (expression.SCHUR, expression.EXTERIOR):
            rows, columns = (
                (x.data, 1) if operation == expression.EXTERIOR else (len(x.data), x.data[0])
            )
            work.expect(min(rows**2 + columns**2, 1e100) * prices(datum).call / 2)
            shape = (1,) * rows if operation == expression.EXTERIOR else x.data
            return self._schur_functor(x.operands[0], first, shape)
        if operation == expression.PRODUCT:
            return rules.product(first, others[0], work)
        if operation == expression.POWER:
            return self._power(first, x.data)
        if operation == expression.ADAMS:
            return rules.adams(first, x.data, work)
        return rules.branch(first, datum, x.data[0], work)

    def _expect_products(self, datum: RootDatum, terms: Iterable[Node]) -> None:
        """Announce the products of irreducibles in a sum together, before the first is begun."""
        steps, price = 0.0, prices(datum)
        for x in terms:
            if (
                x.operation in (expression.PRODUCT, expression.POWER)
                and x not in self.known
                and all(factor.operation == expression.CHARACTER for factor in x.operands)
            ):
                top = min((factor.data for factor in x.operands), key=datum.dimension)
                for factor in simple_factors(datum):
                    steps += price.call
                    if min(factor.acting.dimension(top), 1e100) * price.pair > 10 * price.call:
                        counts = weight_counts(factor.acting, top, self._work)
                        steps += expansion_steps(factor.acting, *counts, 1)
        self._work.expect(steps)

    def _power(self, base: Expansion, exponent: int) -> Expansion:
        datum, work = base.datum, self._work
        work.expect(min(exponent - 1, 1e100) * prices(datum).call)
        power = rules.product(base, base, work)
        lengths = [1, len(base), len(power)]
        for degree in range(3, exponent + 1):
            self._expect_degrees(base, lengths, [1] * (exponent + 1 - degree))
            power = rules.sum_of_products(datum, [(1, base, power)], work)
            lengths.append(len(power))
        return power

    def _expect_degrees(self, base: Expansion, lengths: list[int], uses: Sequence[int]) -> None:
        """
        Announce products of the weights of ``base`` with powers, whose ``lengths`` go on growing.

        The last power that is known, and each later one, is multiplied as often as ``uses`` says.
        """
        datum, degree = base.datum, len(lengths) - 1
        # The forecast takes a pass over the degrees, so it is made ever more rarely.
        if degree % (degree // 16 + 1):
            return
        price, earlier = prices(datum), max(2 * degree // 3, 1)
        growth = 0.0
        if earlier < degree and 0 < lengths[earlier] < lengths[degree]:
            growth = min(math.log(lengths[degree] / lengths[earlier], degree / earlier), datum.rank)
        weights = min(orbit_total(datum, base.in_orbits(self._work, lengths[-1]).columns), 1e100)
        targets = sum(n * (1 + k / degree) ** growth for k, n in enumerate(uses)) * lengths[-1]
        self._work.expect(
            sum(uses) * (price.call + weights * price.weight) + targets * weights * price.pair
        )

    def _schur_functor(self, x: Node, operand: Expansion, shape: Shape) -> Expansion:
        r"""
        Apply `|\lambda| s_\lambda = \sum_k p_k \, p_k^\perp s_\lambda`.

        For rows and columns these are Newton's identities. Only Adams
        operators of the operand are ever taken apart into their weights.
        """
        datum, work, known = x.datum, self._work, self.known
        known[x, ()] = Expansion(datum, Terms.of({datum.zero: 1}, datum.rank))
        known[x, (1,)] = operand
        layers = self._shapes_within(x, shape)
        uses = [0] * len(layers)
        for layer in layers:
            for strips in layer.values():
                for _, _, rest in strips:
                    uses[sum(rest)] += 1
        operand.in_orbits(work, sum(uses))
        powers = {k: rules.adams(operand, k, work) for k in range(1, len(layers))}
        lengths = [1]
        for size, layer in enumerate(layers[1:], 1):
            for inner, strips in layer.items():
                products = [(sign, powers[k], known[x, rest]) for k, sign, rest in strips]
                known[x, inner] = self._stored(rules.sum_of_products(datum, products, work, size))
            made = [len(known[x, inner]) for inner in layer] or [len(operand)]
            lengths.append(sum(made) // len(made))
            if layer and size < len(layers) - 1:
                self._expect_degrees(operand, lengths, uses[size:])
        return known[x, shape]

    def _shapes_within(self, x: Node, shape: Shape) -> list[dict[Shape, list[Any]]]:
        """Return by their size the shapes that are needed and unknown, with their strips."""
        call = prices(x.datum).call
        corners = [a - b + 1 for a, b in zip(shape, (*shape[1:], 0), strict=True)]
        self._work.expect(min(math.prod(corners) * sum(shape) // 2, 1e100) * call)
        layers: list[dict[Shape, list[Any]]] = [{} for _ in range(sum(shape) + 1)]
        pending, count = [shape], 0
        while pending:
            inner = pending.pop()
            if (x, inner) not in self.known and inner not in layers[sum(inner)]:
                strips = layers[sum(inner)][inner] = list(_border_strips(inner))
                pending += [rest for _, _, rest in strips]
                count += len(strips)
                self._work.expect(count * call)
        return layers

    def _minor(self, x: Node, columns: tuple[int, ...]) -> Recursion:
        """Expand the minor of the last rows of a determinant along the first of them."""
        start = (x.data - len(columns)) * x.data
        entries = [x.operands[start + column] for column in columns]
        if len(columns) == 1:
            return (yield entries)[0]
        self._work.spend(1000 * len(columns))
        terms = []
        for k, entry in enumerate(entries):
            if not expression.is_zero(entry):
                left, right = yield [entry, (x, columns[:k] + columns[k + 1 :], None)]
                terms.append((rules.product(left, right, self._work), (-1) ** k))
        return rules.combination(x.datum, terms, self._work)


def _border_strips(shape: Shape) -> Iterator[tuple[int, int, Shape]]:
    """Yield the length and sign of each border strip of a partition, and what it leaves."""
    for top, part in enumerate(shape):
        for bottom in range(top, len(shape)):
            below = shape[bottom + 1] if bottom + 1 < len(shape) else 0
            for left in range(shape[bottom] - 1, below - 1, -1):
                slid = (row - 1 for row in shape[top + 1 : bottom + 1])
                rest = tuple(filter(None, (*shape[:top], *slid, left, *shape[bottom + 1 :])))
                yield part - left + bottom - top, (-1) ** (bottom - top), rest
