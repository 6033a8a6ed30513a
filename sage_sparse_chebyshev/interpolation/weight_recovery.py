r"""
The weight of one Chebyshev polynomial, from its values

At the point `x = \xi_0^{D S \mu}` of the torus, one monomial of `\Theta_\omega`
dwarfs the others, and its exponent is `D \langle \mu, \omega \rangle`. So the
number of digits of the value, in base `\xi_0`, is a linear equation for `\omega`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import QQ, ZZ, matrix

from .._arguments import choice_argument
from .._types import LieType
from ..algebra._normalizations import NORMALIZATIONS, orbit_scale
from ..coefficients._scalars import sage_scalar
from ..evaluation._torus import characters, orbit_sums, weyl_denominator
from ..routes._value_sizes import chebyshev_base, torus_points, weight_from_sizes
from ..weights._root_datum import Weight, add, subtract
from ..weights._sage_weights import finite_cartan_type, parse_weight, root_datum


def weight_from_values(
    cartan_type: LieType,
    values: Any,
    base: int | None = None,
    kind: str = "first",
    weights: Sequence[Any] | None = None,
    normalization: str = "group",
) -> Weight:
    r"""
    Return the weight `\omega` of `T_\omega` or `U_\omega`, from `n` of its values.

    The values are taken on the torus, at the points `x_j = \xi_0^{(D S \mu)_j}`
    for `n` independent weights `\mu`. Here `S` is the matrix of the invariant
    form and `D` its denominator. No floating point is used, and the answer is
    checked by computing its values.

    INPUT:

    - ``cartan_type`` -- a finite crystallographic Cartan type or a group, of rank `n`
    - ``values`` -- the `n` rational values; or a function of the `n` coordinates
      of a point, which is then called at the `n` points
    - ``base`` -- the integer `\xi_0 > (3 |W| / 2)^2` (default: the least)
    - ``kind`` -- ``"first"`` (default) or ``"second"``
    - ``weights`` -- the `\mu` (default: `\delta, \delta + \omega_2, \ldots,
      \delta + \omega_n`); they are dominant, and strongly so for the second kind
    - ``normalization`` -- that of `T`, as in ``ChebyshevAlgebra``

    EXAMPLES:

    In type `A_2` the least base is 82, and `D S` takes the weights `(1, 1)` and
    `(1, 2)` to `(3, 3)` and `(4, 5)`::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra, weight_from_values
        sage: F = ChebyshevAlgebra("A2").T()[700, 31]
        sage: values = [F.on_torus(82^3, 82^3), F.on_torus(82^4, 82^5)]
        sage: weight_from_values("A2", values)
        (700, 31)
        sage: weight_from_values("A2", [values[0] + 1, values[1]])
        Traceback (most recent call last):
        ...
        ValueError: the values are not those of one Chebyshev polynomial of the first kind;
        check the base, the weights and the normalization

    A function saves working out the points::

        sage: U = ChebyshevAlgebra("G2").U()
        sage: weight_from_values("G2", U[5, 12].on_torus, base=1000, kind="second")
        (5, 12)
    """
    cartan_type = finite_cartan_type(cartan_type)
    datum = root_datum(cartan_type)
    skew = choice_argument(kind, "kind", ("first", "second")) == "second"
    choice_argument(normalization, "normalization", NORMALIZATIONS)
    base = chebyshev_base(datum, base)
    probes = _probe_weights(cartan_type, weights, skew)
    points = torus_points(datum, probes, base)
    values = _rationals([values(*x) for x in points] if callable(values) else values, datum.rank)

    if skew:
        # The alternating sum is within a factor base^(1/4) of its leading monomial.
        sums = [v * weyl_denominator(datum, x) for v, x in zip(values, points, strict=True)]
        leading = weight_from_sizes(datum, probes, [base * v * abs(v) for v in sums], base**2)
        weight = leading and subtract(leading, datum.delta)
    else:
        scale = datum.order if normalization == "average" else 1
        weight = weight_from_sizes(datum, probes, [scale * v for v in values], base)
    if weight is not None and datum.is_dominant(weight):
        scale = 1 if skew else orbit_scale(datum, normalization, weight)
        evaluate = characters if skew else orbit_sums
        if [scale * evaluate(datum, [weight], x)[0] for x in points] == values:
            return weight
    raise ValueError(
        f"the values are not those of one Chebyshev polynomial of the {kind} kind; "
        "check the base, the weights and the normalization"
    )


def _probe_weights(cartan_type: LieType, weights: Sequence[Any] | None, skew: bool) -> list[Weight]:
    datum = root_datum(cartan_type)
    if weights is None:
        steps = list(datum.fundamental_weights)
        if datum.nodes:
            steps[datum.nodes[0]] = datum.zero
        return [add(datum.delta, step) for step in steps]
    probes = [parse_weight(cartan_type, weight) for weight in weights]
    if len(probes) != datum.rank or matrix(ZZ, probes).is_singular():
        raise ValueError(f"weights must be {datum.rank} linearly independent weights")
    for probe in probes:
        if any(probe[i] < skew for i in datum.nodes):
            raise ValueError(f"the weight {probe} is not {'strongly ' * skew}dominant")
    return probes


def _rationals(values: Any, count: int) -> list[Any]:
    values = [sage_scalar(v) for v in (values if hasattr(values, "__iter__") else [values])]
    if len(values) != count:
        raise ValueError(f"{count} values are needed, one for each weight, not {len(values)}")
    for value in values:
        if not hasattr(value, "parent") or not value.parent().is_exact() or value not in QQ:
            raise TypeError(f"the values must be exact rational numbers, unlike {value!r}")
    return [QQ(value) for value in values]
