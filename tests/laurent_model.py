"""
Characters and series as plain Laurent polynomials, multiplied out term by term.

A polynomial is a dictionary from exponents to fractions. The weights of an irreducible
character are Sage's, and nothing here uses the package.
"""

import itertools
import math
from collections import defaultdict
from fractions import Fraction
from functools import cache
from operator import mul

from sage.all import QQ, SymmetricFunctions, WeylCharacterRing

FUNCTIONS = SymmetricFunctions(QQ)


class Laurent:
    """In a series the last exponent is that of t, and terms from ``order`` on are dropped."""

    def __init__(self, terms, rank, order=None):
        totals = defaultdict(int)
        for weight, c in terms:
            totals[weight] += c
        self.terms = {w: c for w, c in totals.items() if c and (order is None or w[-1] < order)}
        self.rank, self.order = rank, order

    def new(self, terms):
        return Laurent(terms, self.rank, self.order)

    def constant(self, c):
        return self.new([((0,) * self.rank, c)])

    def __add__(self, other):
        return self.new([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other):
        return self + other * -1

    def __mul__(self, other):
        other = other if isinstance(other, Laurent) else self.constant(other)
        pairs = itertools.product(self.terms.items(), other.terms.items())
        return self.new(
            (tuple(map(sum, zip(v, w, strict=True))), a * b) for (v, a), (w, b) in pairs
        )

    def __pow__(self, exponent):
        return math.prod([self] * exponent, start=self.constant(1))

    def mapped(self, image):
        return self.new((tuple(image(w)), c) for w, c in self.terms.items())

    def adams(self, k):
        return self.mapped(lambda w: (k * x for x in w))

    def plethysm(self, shape):
        total = self.constant(0)
        for parts, c in FUNCTIONS.p()(FUNCTIONS.s()[list(shape)]):
            start = self.constant(Fraction(int(c.numerator()), int(c.denominator())))
            total += math.prod((self.adams(int(k)) for k in parts), start=start)
        return total

    def at(self, coefficients):
        """Substitute this series, which has no constant term, in one with these coefficients."""
        total = self.constant(0)
        for k in reversed(range(self.order)):
            total = total * self + self.constant(coefficients(k))
        return total

    def exponential(self):
        parts = (self.adams(k) * Fraction(1, k) for k in range(1, self.order))
        return sum(parts, self.constant(0)).at(lambda k: Fraction(1, math.factorial(k)))


@cache
def _weights_of_factor(name, top):
    if name == "U(1)":
        return {top: 1}
    if name == "GL(2)":
        return {(top[0] - 2 * k, top[1] + k): 1 for k in range(top[0] + 1)}
    ring = WeylCharacterRing(name, style="coroots")
    coroots = list(ring.simple_coroots())
    pairs = (
        ring(sum(map(mul, top, ring.fundamental_weights()), ring.space().zero()))
        .weight_multiplicities()
        .items()
    )
    return {tuple(int(w.scalar(c)) for c in coroots): int(m) for w, m in pairs}


def rank_of(name):
    return {"U(1)": 1, "GL(2)": 2}.get(name) or int(name[1:])


def character(factors, weight, order=None):
    """Return an irreducible character; further coordinates are exponents of gradings."""
    tables, rest = [], tuple(weight)
    for name in factors:
        top, rest = rest[: rank_of(name)], rest[rank_of(name) :]
        tables.append(_weights_of_factor(name, top).items())
    terms = (
        (sum((w for w, _ in choice), ()) + rest, math.prod(m for _, m in choice))
        for choice in itertools.product(*tables)
    )
    return Laurent(terms, len(weight), order)


def weights_in(factors, constituents):
    """Return the terms of a combination of irreducible characters."""
    scaled = (character(factors, w) * c for w, c in constituents.items())
    return Laurent((term for f in scaled for term in f.terms.items()), 0).terms


def constituents(factors, f):
    """Undo ``weights_in``, by taking off the highest character that is left."""
    is_node = {"U(1)": [False], "GL(2)": [True, False]}
    flags = [flag for name in factors for flag in is_node.get(name, [True] * rank_of(name))]
    nodes = [k for k, flag in enumerate(flags) if flag]
    found, rest = {}, Laurent(f.terms.items(), f.rank)
    while rest.terms:
        dominant = (w for w in rest.terms if all(w[k] >= 0 for k in nodes))
        # A character has more distinct weights than any below it.
        top = max(dominant, key=lambda w: len(character(factors, w).terms))
        found[top] = rest.terms[top]
        rest -= character(factors, top) * found[top]
    return found
