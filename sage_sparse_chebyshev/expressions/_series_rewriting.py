r"""
Operations on series that are written in the others, so that every strategy knows them
"""

from __future__ import annotations

from fractions import Fraction

from .._limits import require_memory
from . import _series as series
from ._arithmetic import Product, Sum, constant, flat_combination, summands
from ._functors import Adams, adams
from ._leaves import Character
from ._node import Node, Recursion, unwind
from ._series import Exponential, Geometric, Reflection, Shift, Singlets, Term

_PRODUCT_BYTES = 2000


def reflected(root: Node) -> Node:
    """Return the series at `-t`."""
    return unwind(root, _reflected, {})


def _reflected(x: Node) -> Recursion:
    datum = x.datum
    if isinstance(x, Term):
        return flat_combination(datum, [(x, -1 if x.data % 2 else 1)])
    if isinstance(x, Reflection):
        return x.operands[0]
    if isinstance(x, Adams) and not x.data % 2:
        return x
    if not isinstance(x, (Sum, Product, Adams, Shift, Geometric, Singlets, Exponential)):
        return Reflection.of(datum, None, x)
    images = yield x.operands
    if isinstance(x, Sum):
        return flat_combination(datum, zip(images, x.coefficients(), strict=True))
    if isinstance(x, Product):
        return series.product(*images)
    if isinstance(x, Exponential):
        # An odd term z gives 1/(1 + z), which is (1 - z)/(1 - z^2).
        odd = flat_combination(
            datum, [(x.operands[0], Fraction(1, 2)), (images[0], Fraction(-1, 2))]
        )
        squares = [(adams(y, 2), c) for y, c in summands(odd)]
        return series.exponential(flat_combination(datum, [(images[0], 1), *squares]))
    image = x.of(datum, x.data, *images)
    return flat_combination(datum, [(image, -1 if isinstance(x, Shift) and x.data % 2 else 1)])


def series_power(x: Node, degree: int, sign: int) -> Node:
    """Return a symmetric or, with the ``sign`` -1, an exterior power, by Newton's identities."""
    if degree < 0:
        return constant(x.datum, 0)
    require_memory(_PRODUCT_BYTES * degree**2, "this power of a series", "lower the degree")
    powers = [series.one(x.datum)]
    for n in range(1, degree + 1):
        terms = (
            (series.product(adams(x, k), powers[n - k]), Fraction(sign ** (k - 1), n))
            for k in range(1, n + 1)
        )
        powers.append(flat_combination(x.datum, terms))
    return powers[-1]


def times_character(x: Node, weight: tuple[int, ...]) -> Node:
    """Multiply by an irreducible character; under a mean, so that a further one joins that."""
    if isinstance(x, Singlets):
        body = times_character(x.operands[0], (0,) * x.data + weight)
        return Singlets.of(x.datum, x.data, body)
    return series.product(series.term(0, Character.of(x.datum, weight)), x)
