r"""
Values of an expression: at a user's point, at the identity, and at random
"""

from __future__ import annotations

import random
import secrets
from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, matrix

from .._limits import require_memory
from .._types import Point, Rational, Scalar
from ..arithmetic._primes import random_prime
from ..arithmetic._scalars import fastest_residues, residue_field
from ..coefficients._scalars import is_prime_field
from ..evaluation._points import evaluate_sum
from ..evaluation._torus import orbit_sums
from . import _node as expression
from ._node import Node, Recursion
from ._program import Plan

compiled = lru_cache(maxsize=8)(Plan)

#: Hashes, and the first test of equality, use a prime of this length.
_FINGERPRINT_BITS = 256


def value_on_torus(x: Node, point: Point) -> Scalar:
    """Return the value at a point whose coordinates lie in one Sage ring."""
    ring, plan = point[0].parent(), compiled(x)
    if is_prime_field(ring):
        return ring(int(plan(fastest_residues(point, int(ring.order())))))
    if ring.is_exact() and not ring.characteristic():
        _require_short_degree(x)
    # The sum's evaluator guards precision and memory. It judges the latter by
    # probing lower weights, so the expression stands in for an orbit of its reach.
    fundamental = min(x.datum.fundamental_weights, key=x.datum.orbit_size)
    top = tuple(c * x.reach for c in fundamental)

    def values(weights: Any, point: Point) -> list[Scalar]:
        return [plan(point)] if list(weights) == [top] else orbit_sums(x.datum, weights, point)

    return evaluate_sum(x.datum, {top: ZZ.one()}, values, point)


def _require_short_degree(x: Node) -> None:
    require_memory(int(x.log_size), "the exact value of this character", "evaluate modulo a prime")


def degree(root: Node) -> Rational:
    """Return the value at the identity, where only the degrees of the operands matter."""
    _require_short_degree(root)
    value = expression.unwind(root, _degree, {})
    return value.numerator() if value.denominator() == 1 else value


def _degree(x: Node) -> Recursion:
    operation = x.operation
    if operation == expression.CHARACTER:
        return QQ(x.datum.dimension(x.data))
    if operation == expression.ORBIT:
        return QQ(x.datum.orbit_size(x.data))
    if operation == expression.SCHUR and len(x.data) > 1:
        return (yield [expression.jacobi_trudi(x)])[0]
    values = yield x.operands
    if operation == expression.SUM:
        return sum((c * v for c, v in zip(x.data[0], values, strict=True)), QQ(0)) / x.data[1]
    if operation == expression.PRODUCT:
        return values[0] * values[1]
    if operation == expression.POWER:
        return values[0] ** x.data
    if operation == expression.SCHUR:
        return _binomial(values[0] + x.data[0] - 1, x.data[0])
    if operation == expression.EXTERIOR:
        return _binomial(values[0], x.data)
    if operation == expression.DETERMINANT:
        return matrix(QQ, x.data, values).det()
    return values[0]


def _binomial(top: Rational, count: int) -> Rational:
    if top in ZZ:
        top = ZZ(top)
        if top < 0:
            return _binomial(count - top - 1, count) * (-1) ** (count % 2)
        return QQ(top.binomial(min(count, top - count)) if count <= top else 0)
    numerator, denominator = top.numerator(), top.denominator()
    require_memory(100 * count, "the degree of this character", "lower the degrees")
    falling = ZZ.prod(numerator - k * denominator for k in range(count))
    return falling / (denominator**count * ZZ(count).factorial())


def _draw_prime(bits: int) -> int:
    # Not from Sage's generator: a comparison must not change what a seed gives next.
    return random_prime(random.SystemRandom(), bits)


#: Drawn once in a process, since hashes must not change.
_PRIME = _draw_prime(_FINGERPRINT_BITS)
_SEED = secrets.randbits(_FINGERPRINT_BITS)


def fingerprint(x: Node) -> int:
    """Return the value at this process's random point, as the residue nearest to zero."""
    if x.fingerprint is None:
        generator, field = random.Random(_SEED), residue_field(_PRIME)
        point = tuple(field(generator.randrange(1, _PRIME)) for _ in range(x.datum.rank))
        x.fingerprint = Plan(x, lambda y: y.fingerprint)(point)
    value = int(x.fingerprint)
    return value - _PRIME if 2 * value > _PRIME else value


def value_for_hash(x: Node, parameters: int) -> int | None:
    """
    Return a value that does not depend on which parameters the ring has.

    Return ``None`` if it is the same at a second point of the group's torus, as for a scalar.
    """
    generator, field = random.Random(_SEED), residue_field(_PRIME)
    rank = x.datum.rank - parameters
    first, second = ([field(generator.randrange(1, _PRIME)) for _ in range(rank)] for _ in "12")
    rest, plan = [field(_SEED)] * parameters, Plan(x)
    value = int(plan((*first, *rest))) if parameters else fingerprint(x) % _PRIME
    return None if value == int(plan((*second, *rest))) else value


def small_fraction(x: Node) -> Rational:
    """Return the value of a rational constant if it is short, and else what stands for it."""
    try:
        return ZZ(fingerprint(x)).rational_reconstruction(_PRIME)
    except ArithmeticError:
        return ZZ(fingerprint(x))


def are_equal(left: Node, right: Node) -> bool:
    """Compare values at random; "no" is certain."""
    if left is right:
        return True
    if fingerprint(left) != fingerprint(right):
        return False
    # The prime must dwarf the degree of the difference, lest it have many zeros.
    bits = _FINGERPRINT_BITS // 2 + max(left.reach, right.reach).bit_length()
    if bits <= _FINGERPRINT_BITS:
        return True
    prime = _draw_prime(bits)
    field = residue_field(prime)
    point = tuple(field(1 + secrets.randbelow(prime - 1)) for _ in range(left.datum.rank))
    return Plan(expression.linear_combination(left.datum, [(left, 1), (right, -1)]))(point) == 0
