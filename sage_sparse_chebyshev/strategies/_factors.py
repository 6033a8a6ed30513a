r"""
One multiplicity in a sum of products, of which only the factors are decomposed

The character of `\nu` occurs in `F G` as often as those of `G` do in `F^* U_\nu`. It also occurs
in `F U_\lambda` as often as the weights `w(\nu + \delta) - \lambda - \delta` do in `F`, with signs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from .._costs import Budget, prices
from ..algebra._conversions import skew_terms
from ..expressions._arithmetic import (
    Number,
    Power,
    Product,
    is_zero,
    linear_combination,
    linear_form,
)
from ..expressions._node import HUGE, Node
from ..weights import _expansions as rules
from ..weights._expansions import Expansion
from ..weights._orbits import distinct_columns
from ..weights._prices import rule_prices
from ..weights._products import Combination, combine
from ..weights._root_datum import Weight, add, subtract
from ..weights._terms import Terms
from ._multiplicity import graded_part
from ._questions import Constituents, Multiplicity
from ._strategy import Strategy


class Factors(Strategy):
    name = "factors"
    question_type = Multiplicity

    def accepts(self) -> bool:
        return self.node.datum.rank > 0 and any(map(_factors, linear_form(self.node)))

    def advance(self, granted: float, most: float) -> Combination:
        def expanded(x: Node) -> Expansion:
            return self.planner.answer(Constituents(x), granted)

        weight, terms = self.question.weight, linear_form(self.node)
        rest = linear_combination(
            self.node.datum, [(x, c) for x, c in terms.items() if not _factors(x)]
        )
        found = [] if is_zero(rest) else list(graded_part(expanded(rest), weight).items())
        for x, c in terms.items():
            if factors := _factors(x):
                left, right = map(expanded, factors)
                if x not in self._found:
                    self._found[x] = list(self._in_product(left, right, granted))
                found += [(k, c * m) for k, m in self._found[x]]
        return combine(found)

    @cached_property
    def _found(self) -> dict[Node, list[tuple[Weight, Number]]]:
        return {}

    def _in_product(
        self, left: Expansion, right: Expansion, granted: float
    ) -> Iterable[tuple[Weight, Number]]:
        return _in_product(left, right, self.question.weight, self.budget(granted))


def _factors(x: Node) -> tuple[Node, ...]:
    x = x.rewritten() if isinstance(x, Power) else x
    return x.operands if isinstance(x, Product) else ()


def _by_weight(terms: Combination, rank: int) -> dict[Weight, list[tuple[Weight, Number]]]:
    """Group terms by the weights of the group, each with its exponents of the gradings."""
    groups = defaultdict(list)
    for weight, c in terms.items():
        groups[weight[:rank]].append((weight[rank:], c))
    return groups


def _in_product(
    left: Expansion, right: Expansion, weight: Weight, work: Budget
) -> Iterator[tuple[Weight, Number]]:
    if not left or not right:
        return
    datum, rank = left.datum, len(weight)
    top = weight + datum.zero[rank:]
    sizes = [datum.dimension(f.in_characters(work).highest(datum)) for f in (left, right)]
    small, large = (left, right) if sizes[0] <= sizes[1] else (right, left)
    work.spend((len(small) + len(large)) * prices.python_term)
    others = _by_weight(large.to_dict(work), rank)
    pairs = min(*sizes, datum.dimension(top) * len(small), HUGE)
    lookups = min(datum.order, HUGE) * len(others) * 2 * prices.python_term
    if pairs * rule_prices(datum).pair <= lookups:
        partners = rules.product(rules.adams(small, -1, work), Expansion.of(datum, {top: 1}), work)
        for w, c in partners.to_dict(work).items():
            yield from ((subtract(k, w[rank:]), c * d) for k, d in others.get(w[:rank], ()))
        return
    work.spend(lookups)
    sums, sought = small.in_orbits(work), defaultdict(list)
    for image, sign in skew_terms(datum, add(top, datum.delta)).items():
        shifted = subtract(image, datum.delta)
        for w in others:
            dominant, _ = datum.fold(subtract(shifted, w + top[rank:]))
            sought[dominant[:rank]].append((int(sign), w))
    # Of the many weights of the factor, only these are worth making tuples of.
    columns = Terms.of(dict.fromkeys(sought, 1), rank).columns
    _, positions = distinct_columns(np.hstack([columns, sums.columns[:rank]]))
    kept = np.isin(positions[len(sought) :], positions[: len(sought)])
    for w, c in rules.divided(sums[kept], small.denominator).items():
        for sign, other in sought[w[:rank]]:
            yield from ((add(w[rank:], k), sign * c * d) for k, d in others[other])
