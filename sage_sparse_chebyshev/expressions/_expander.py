r"""
Expanding an expression by the Brauer--Klimyk rule, from its leaves up

How long a power takes depends on how many constituents the lower ones have. So
after each degree their growth is extrapolated, and the rest of the work is announced.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._costs import Budget, long_number_steps
from .._limits import require_memory
from ..weights import _expansions as rules
from ..weights._chains import Shape
from ..weights._expansions import Expansion
from ..weights._orbits import orbit_total
from ..weights._prices import rule_prices
from ..weights._shapes import shapes_within
from ..weights._terms import Terms
from ._node import HUGE, Node, Recursion, unwind

#: A forecast of the terms of a power may be so many times too high,
_DOUBT = 4
#: and far more while the lower powers have fewer terms than this.
_TELLING_LENGTH = 100
#: Less work than this is not worth a closer forecast.
_UNANNOUNCED_STEPS = 10**7


class Expander:
    r"""
    Expands nodes, and tells ``work`` of each step. A run that is stopped can be resumed.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev._costs import Budget
        sage: from sage_sparse_chebyshev.expressions._expander import Expander
        sage: x = LazyCharacterRing("A1")[1]^2
        sage: sorted(Expander().expand(x._node, Budget()).characters.to_dict().items())
        [((0,), 1), ((2,), 1)]
    """

    def __init__(self) -> None:
        self.work = Budget()
        #: By a node, or by a node and the shape of a Schur functor.
        self.known: dict[Any, Expansion] = {}
        #: The nodes under way, the outermost first.
        self.path: list[Node] = []
        #: The outermost of those in which terms may cancel.
        self.outer: Node | None = None
        #: A low guess at the terms of each power that has been begun.
        self.longest: dict[Node, int] = {}
        self._foreseen: dict[Node, float] = {}
        self._powers: dict[Node, tuple[Expansion, list[int]]] = {}
        self._bytes = 0

    def expand(self, root: Node, work: Budget) -> Expansion:
        """Return the expansion, in irreducible characters."""
        self.work, self.path, self.outer = work, [], None
        f = unwind(root, self._step, self.known)
        self.path = [root]
        f.in_characters(work)
        return f

    def _step(self, x: Node) -> Recursion:
        self.path.append(x)
        self.outer = self.outer or (x if x.cancels else None)
        f = self._stored((yield from x.expansion(self)))
        self.path.pop()
        self.outer = None if self.outer is x else self.outer
        return f

    def _stored(self, f: Expansion) -> Expansion:
        self._bytes += f.bytes()
        require_memory(self._bytes, "expanding this character")
        return f

    def foresee(self, x: Node) -> float:
        if x in self.known:
            return 0
        if x not in self._foreseen:
            self._foreseen[x] = x.foreseen_steps(self)
        return self._foreseen[x]

    def power(self, x: Node, base: Expansion, exponent: int) -> Expansion:
        """Return the power that the node ``x`` is."""
        datum, work = base.datum, self.work
        if x not in self._powers:
            # However few the terms, their multiplicities may grow long.
            bits = x.log_size if x.effective else 0
            work.expect(
                min(exponent - 1, HUGE) * (rule_prices(datum).call + long_number_steps(1, bits / 2))
            )
            square = rules.product(base, base, work)
            self._powers[x] = square, [1, len(base), len(square)]
        power, lengths = self._powers[x]
        for degree in range(len(lengths), exponent + 1):
            if _is_time_to_forecast(degree - 1):
                self._expect_degrees(base, power, lengths, [1] * (exponent + 1 - degree))
            power = rules.sum_of_products(datum, [(1, base, power)], work)
            lengths.append(len(power))
            self._powers[x] = power, lengths
        del self._powers[x]
        return power

    def _expect_degrees(
        self, base: Expansion, last: Expansion, lengths: list[int], uses: Sequence[int]
    ) -> None:
        """
        Announce products of the weights of ``base`` with powers, whose ``lengths`` go on growing.

        The ``last`` known power, and each later one, is multiplied as often as ``uses`` says.
        """
        datum, degree = base.datum, len(lengths) - 1
        price, earlier = rule_prices(datum), max(2 * degree // 3, 1)
        growth = 0.0
        if earlier < degree and 0 < lengths[earlier] < lengths[degree]:
            growth = min(math.log(lengths[degree] / lengths[earlier], degree / earlier), datum.rank)
        weights = min(base.in_orbits(self.work, lengths[-1]).measure(orbit_total, datum), HUGE)
        longest = lengths[-1] * math.exp(min(growth * math.log1p((len(uses) - 1) / degree), 200))
        is_telling = lengths[-1] >= _TELLING_LENGTH
        self.longest[self.path[-1]] = max(lengths[-1], int(longest / _DOUBT) if is_telling else 0)
        each = price.call + weights * (price.weight + longest * price.pair_among(longest))
        if sum(uses) * each < _UNANNOUNCED_STEPS:
            return
        ratios = 1 + np.arange(len(uses)) / degree
        with np.errstate(over="ignore"):
            counts = np.minimum(lengths[-1] * ratios**growth, HUGE)
        targets, bits = float(counts @ uses), last.bits() * ratios
        steps = sum(uses) * (price.call + weights * price.weight)
        steps += weights * float(price.pair_among(counts) * counts @ uses)
        self.work.expect(
            steps
            + long_number_steps(targets, float(bits * counts @ uses) / max(targets, 1), weights)
        )
        size = counts[-1] * (8 * datum.rank + 50 + bits[-1] / 8) / _DOUBT
        require_memory(int(size) if is_telling else 0, "expanding this character")

    def schur_functor(self, x: Node, operand: Expansion, shape: Shape) -> Expansion:
        r"""
        Apply `|\lambda| s_\lambda = \sum_k p_k \, p_k^\perp s_\lambda` to the node ``x``.

        For rows and columns these are Newton's identities. Only Adams
        operators of the operand are ever taken apart into their weights.
        """
        datum, work, known = x.datum, self.work, self.known
        known[x, ()] = Expansion(datum, Terms.of({datum.zero: 1}, datum.rank))
        known[x, (1,)] = operand
        if (x, shape) in known:
            return known[x, shape]
        layers = shapes_within(shape, rule_prices(datum).call, work, lambda y: (x, y) in known)
        uses = [0] * len(layers)
        for layer in layers:
            for inner, strips in layer.items():
                for _, _, rest in strips if (x, inner) not in known else ():
                    uses[sum(rest)] += 1
        operand.in_orbits(work, sum(uses))
        powers = {k: rules.adams(operand, k, work) for k in range(1, len(layers))}
        lengths = [1]
        for size, layer in enumerate(layers[1:], 1):
            missing = [inner for inner in layer if (x, inner) not in known]
            if missing and size > 2 and _is_time_to_forecast(size - 1):
                self._expect_degrees(
                    operand, known[x, next(iter(layers[size - 1]))], lengths, uses[size - 1 : -1]
                )
            for inner in missing:
                products = [(sign, powers[k], known[x, rest]) for k, sign, rest in layer[inner]]
                known[x, inner] = self._stored(rules.sum_of_products(datum, products, work, size))
            lengths.append(sum(len(known[x, inner]) for inner in layer) // len(layer))
        return known[x, shape]


def _is_time_to_forecast(degree: int) -> bool:
    """A forecast takes a pass over the degrees, so it is made ever more rarely."""
    return not degree % (degree // 16 + 1)
