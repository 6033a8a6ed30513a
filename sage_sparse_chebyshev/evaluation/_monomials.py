r"""
Fixed monomials at many points, for about one product each
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from .._types import Point, Scalar
from ..arithmetic._arrays import ResidueArray
from ..arithmetic._words import product_of_complements
from ..weights._root_datum import Weight, subtract


class Monomials:
    r"""
    Evaluates the monomials of ``exponents``, sharing powers and partial products.

    One that is an earlier one times the monomial of one of ``steps`` is found
    that way. Its factors may then cancel, which widens a ball.

    TESTS::

        sage: from sage_sparse_chebyshev.evaluation._monomials import Monomials
        sage: Monomials([(0, 0), (2, -1), (1, 1), (0, 3)], steps=[(-1, 2)])((QQ(2), QQ(3)))
        [1, 4/3, 6, 27]
    """

    def __init__(self, exponents: Iterable[Weight], steps: Sequence[Weight] = ()) -> None:
        # Each monomial is a product of two earlier ones, or a power of one coordinate.
        factors: dict[Weight, tuple[Weight, Weight]] = {}
        powers: dict[Weight, int] = {}

        def include(weight: Weight) -> None:
            if weight in factors or weight in powers:
                return
            *others, last = [i for i, k in enumerate(weight) if k] or [0]
            if not others:
                powers[weight] = last
            else:
                rest = weight[:last] + (0,) * (len(weight) - last)
                include(rest)
                include(power := subtract(weight, rest))
                factors[weight] = rest, power

        exponents = list(exponents)
        for weight in exponents:
            for step in steps:
                if (earlier := subtract(weight, step)) in factors or earlier in powers:
                    include(step)
                    if weight not in factors and weight not in powers:
                        factors[weight] = earlier, step
                    break
            include(weight)
        slot = {weight: k for k, weight in enumerate([*powers, *factors])}
        self._powers = [(i, weight[i]) for weight, i in powers.items()]
        self._products = [(slot[left], slot[right]) for left, right in factors.values()]
        self._results = [slot[weight] for weight in exponents]

    def __call__(self, point: Point) -> list[Scalar]:
        values = self._powers_at(point)
        for left, right in self._products:
            values.append(values[left] * values[right])
        return [values[k] for k in self._results]

    def _powers_at(self, point: Point) -> list[Scalar]:
        return [point[i] if k == 1 else point[i] ** k for i, k in self._powers]

    def product_of_complements(self, point: ResidueArray) -> ResidueArray:
        """Multiply `1 - m` over the monomials `m`, at least one, without keeping their arrays."""
        rows = ResidueArray.stack(self._powers_at(tuple(point))).reshape(len(self._powers), -1)
        pairs = np.array(self._products, dtype=np.int32).reshape(-1, 2)
        chosen = np.array(self._results, dtype=np.int32)
        total = product_of_complements(rows.data, pairs, chosen, point.prime)
        return ResidueArray(total.reshape(point.shape[1:]), point.prime)
