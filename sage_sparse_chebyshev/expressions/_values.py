r"""
What follows from an expression without expanding it: bounds, values, equality and its text
"""

from __future__ import annotations

import random
import secrets
from collections.abc import Sequence
from functools import lru_cache
from operator import methodcaller
from typing import Any

from sage.all import ZZ

from .._limits import limits
from .._types import Point, Rational, Scalar
from ..arithmetic._primes import random_prime
from ..arithmetic._scalars import fastest_residues, residue_field
from ..coefficients._scalars import is_prime_field
from ..evaluation._points import evaluate_sum
from ..evaluation._torus import orbit_sums
from ..routes._polytope import Extent
from ..weights._root_datum import Weight
from ._arithmetic import Height, linear_combination, require_short
from ._fewer_rows import for_values, has_many_rows
from ._formula import Formula
from ._node import Node, Outline, Recursion, descendants, unwind
from ._program import Program

compiled = lru_cache(maxsize=8)(Program)

#: Hashes, and the first test of equality, use a prime of this length.
_FINGERPRINT_BITS = 256
#: A degree whose bound is beyond the memory is still computed while its parts have so many bits.
_TRIAL_BITS = 1 << 20


def extent(root: Node, form: Weight) -> Extent:
    r"""
    Return a progression that holds the value of a linear form at every weight.

    TESTS::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: from sage_sparse_chebyshev.expressions._values import extent
        sage: extent(LazyCharacterRing("A1")[4].exterior_power(2)._node, (1,))
        Extent(low=-6, high=6, step=2)
    """
    return unwind((root, form), lambda key: key[0].extent(key[1]), {})


def height(root: Node) -> Height:
    return unwind(root, methodcaller("height"), {})


def is_representation(root: Node) -> bool:
    """Say whether the multiplicity of every irreducible character is known to be natural."""
    return root.effective and all(x.keeps_representations for x in descendants(root))


def outline(root: Node) -> Outline:
    """Guess low at the irreducible constituents. Where they may cancel, there may be none."""
    if not is_representation(root):
        return Outline(root.datum.zero, 0)
    return unwind(root, methodcaller("outline"), {})


def formula(root: Node, gradings: Sequence[str]) -> Formula:
    names = (None,) * (root.datum.rank - len(gradings)) + tuple(gradings)
    return unwind((root, names), lambda key: key[0].text(key[1]), {})


def value_on_torus(x: Node, point: Point) -> Scalar:
    """Return the value at a point whose coordinates lie in one Sage ring."""
    ring, program = point[0].parent(), compiled(x)
    if is_prime_field(ring):
        return ring(int(program(fastest_residues(point, int(ring.order())))))
    if ring.is_exact() and not ring.characteristic() and x.log_size > limits.memory:
        degree(x)
    # The sum's evaluator guards precision and memory. It judges the latter by
    # probing lower weights, so the expression stands in for an orbit of its reach.
    fundamental = min(x.datum.fundamental_weights, key=x.datum.orbit_size)
    top = tuple(c * x.reach for c in fundamental)

    def values(weights: Any, point: Point) -> list[Scalar]:
        return [program(point)] if list(weights) == [top] else orbit_sums(x.datum, weights, point)

    return evaluate_sum(x.datum, {top: ZZ.one()}, values, point)


def degree(root: Node) -> Rational:
    """Return the value at the identity, where only the degrees of the operands matter."""

    def step(x: Node) -> Recursion:
        value = yield from x.degree()
        if value.height().nbits() > _TRIAL_BITS:
            require_short(root.log_size)
        return value

    value = unwind(root, step, {})
    return value.numerator() if value.denominator() == 1 else value


def _draw_prime(bits: int) -> int:
    # Not from Sage's generator: a comparison must not change what a seed gives next.
    return random_prime(random.SystemRandom(), bits)


#: Drawn once in a process, since hashes must not change.
_PRIME = _draw_prime(_FINGERPRINT_BITS)
_SEED = secrets.randbits(_FINGERPRINT_BITS)


def _random_point(generator: random.Random, rank: int, prime: int = _PRIME) -> Point:
    return tuple(residue_field(prime)(generator.randrange(1, prime)) for _ in range(rank))


def fingerprint(x: Node) -> int:
    """Return the value at this process's random point, as the residue nearest to zero."""
    if x.memo is None:
        x.memo = Program(x, lambda y: y.memo)(
            _random_point(random.Random(_SEED), x.datum.rank or 1)
        )
    value = int(x.memo)
    return value - _PRIME if 2 * value > _PRIME else value


def value_for_hash(x: Node, gradings: Sequence[str]) -> int | None:
    """
    Return a value that does not depend on which gradings the ring has.

    Return ``None`` if it is the same at a second point of the group's torus, as for a scalar.
    """
    if not (rank := x.datum.rank - len(gradings)):
        return None
    generator, program = random.Random(_SEED), Program(x)
    first, second = (_random_point(generator, rank) for _ in range(2))
    rest = [_random_point(random.Random(f"{_SEED}{name}"), 1)[0] for name in gradings]
    value = int(program((*first, *rest))) if gradings else fingerprint(x) % _PRIME
    return None if value == int(program((*second, *rest))) else value


def is_scalar(x: Node, gradings: Sequence[str]) -> bool:
    return value_for_hash(for_values(x), gradings) is None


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
    if has_many_rows(left.datum):
        left = for_values(linear_combination(left.datum, [(left, 1), (right, -1)]))
        right = linear_combination(left.datum, [])
    if fingerprint(left) != fingerprint(right):
        return False
    # The prime must dwarf the degree of the difference, lest it have many zeros.
    bits = _FINGERPRINT_BITS // 2 + max(left.reach, right.reach).bit_length()
    if bits <= _FINGERPRINT_BITS:
        return True
    point = _random_point(random.SystemRandom(), left.datum.rank, _draw_prime(bits))
    return Program(linear_combination(left.datum, [(left, 1), (right, -1)]))(point) == 0
