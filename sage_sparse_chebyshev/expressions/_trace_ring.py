r"""
A series that is linear in the traces of a unitary matrix and of its inverse, and in their products

Such is the argument of an index or a matrix model with adjoint and fundamental matter.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from .._costs import Budget, prices
from ..routes._polytope import sub_datum
from ..weights._chains import Chain
from ..weights._expansions import Expansion
from ..weights._orbits import orbits
from ..weights._products import Combination, combine
from ..weights._root_datum import RootDatum, Weight, add, as_weights
from ._arithmetic import Number
from ._coefficients import number_over
from ._node import Node
from ._truncation import SingletSource, Truncation

#: By the exponent of `t`, the coefficients of monomials.
Series = dict[int, Combination]


class NotTraces(Exception):
    """A series has other characters of the group, or products of these."""


class Traces(Truncation[Combination]):
    r"""
    A monomial `(a, b, \ldots)` is the trace of `U^a`, times that of `U^{-b}`, times a weight of the
    ``rest`` of the group. A trace whose exponent is 0 stands for 1.
    """

    def __init__(
        self,
        datum: RootDatum,
        chain: Chain,
        singlets: SingletSource,
        work: Budget,
        decompose: Callable[[Node], Combination],
    ) -> None:
        super().__init__(singlets, work)
        self._datum, self._chain, self._decompose = datum, chain, decompose
        self._others = [*range(chain.start), *range(chain.stop, datum.rank)]
        self._leaves: dict[Node, Combination] = {}
        self.one = {(0,) * (2 + len(self._others)): 1}

    @cached_property
    def rest(self) -> RootDatum:
        return sub_datum(self._datum, self._others)

    def _monomials(self, weight: Weight, c: Number) -> Iterable[tuple[Weight, Number]]:
        n = self._chain.rows
        kinds: dict[tuple[int, ...], list[tuple[int, int, int]]] = {
            (): [(0, 0, 1)],
            (1,) * (n - 1): [(0, 1, 1)],
            (1,): [(1, 0, 1)],
            (2,) + (1,) * (n - 2): [(1, 1, 1), (0, 0, -1)],
        }
        if (traces := kinds.get(self._chain.shape(weight))) is None:
            raise NotTraces
        weights = {tuple(weight[i] for i in self._others): 1}
        if self.rest.nodes:
            sums = Expansion.of(self.rest, weights).in_orbits(self.work).to_dict()
            self.work.spend(sum(map(self.rest.orbit_size, sums)) * prices.python_term)
            weights = {
                w: m for top, m in sums.items() for w in as_weights(orbits(self.rest, [top])[0])
            }
        return (((a, b, *w), c * sign * m) for a, b, sign in traces for w, m in weights.items())

    def character(self, x: Node, factor: int) -> Combination:
        if x not in self._leaves:
            terms = self._decompose(x).items()
            self._leaves[x] = combine(term for pair in terms for term in self._monomials(*pair))
        return {tuple(factor * k for k in key): c for key, c in self._leaves[x].items()}

    def combination(
        self, terms: Sequence[tuple[Combination, Number]], divisor: int = 1
    ) -> Combination:
        self.work.spend(sum(len(f) for f, _ in terms) * prices.python_term)
        return _divided(((key, c * d) for f, d in terms for key, c in f.items()), divisor)

    def dot(
        self, pairs: Sequence[tuple[Combination, Combination]], divisor: int = 1
    ) -> Combination:
        self.work.spend(sum(len(f) * len(g) for f, g in pairs) * prices.python_term)
        products = []
        for f, g in pairs:
            for v, c in f.items():
                for w, d in g.items():
                    if (v[0] and w[0]) or (v[1] and w[1]):
                        raise NotTraces
                    products.append((add(v, w), c * d))
        return _divided(products, divisor)

    def exponential_of_slope(self, slope: Series, order: int) -> Series:
        """Return the `f` that starts with 1, for this `t f'/f`."""
        return self.recurrence(slope, order, {0: self.one}, divides=True)

    def power_sums(self, f: Series, order: int) -> dict[tuple[int, int], Series]:
        r"""
        Write the logarithm of the plethystic exponential of ``f`` by its traces.

        At `(k, k)`, `(k, 0)` and `(0, k)` is `k` times the coefficient, and at `(0, 0)` the slope.
        """
        found: dict[tuple[int, int], dict[int, list[tuple[Weight, Number]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for n, terms in f.items():
            for (a, b, *weight), c in terms.items() if n else ():
                if a and b and a != b:
                    raise NotTraces
                self.work.spend(order // n * 2 * prices.python_term)
                for k in range(1, (order - 1) // n + 1):
                    key = (0, 0, *(k * x for x in weight))
                    found[k * a, k * b][k * n].append((key, c * (a or b or n)))
        sums = {
            key: {n: g for n, x in part.items() if (g := combine(x))} for key, part in found.items()
        }
        return {key: part for key, part in sums.items() if part}


def _divided(terms: Iterable[tuple[Weight, Number]], divisor: int) -> Combination:
    return {key: number_over(c, divisor) for key, c in combine(terms).items()}
