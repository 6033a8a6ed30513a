"""Boxes for the tests, computed from the definitions with Sage's own root systems."""

from functools import cache
from random import Random

from sage.all import CartanType, RootSystem, prod

from sage_sparse_chebyshev import FirstKindInterpolation, SecondKindInterpolation

PARENTS = {"T": FirstKindInterpolation, "U": SecondKindInterpolation}


def monomial(point, exponents):
    return prod(x**e for x, e in zip(point, exponents, strict=True))


def laurent_box(terms):
    return lambda *x: sum(scaled(c, monomial(x, w)) for w, c in terms.items())


def scaled(coefficient, value):
    """Multiply by a rational number in a way that residues allow."""
    return (
        value * coefficient.numerator / coefficient.denominator
        if isinstance(coefficient, int)
        else (value * coefficient.numerator() / coefficient.denominator())
    )


@cache
def signed_orbit(cartan_type, weight):
    """Return the image of a weight under each element of the Weyl group, with its sign."""
    lattice = RootSystem(CartanType(cartan_type)).weight_lattice()
    labels = lattice.index_set()
    start = sum(
        (c * lattice.fundamental_weight(i) for i, c in zip(labels, weight, strict=True)),
        lattice.zero(),
    )
    return [
        (tuple(int(g.action(start)[i]) for i in labels), (-1) ** g.length())
        for g in lattice.weyl_group()
    ]


def torus_box(cartan_type, kind, terms):
    """The sum on the torus: over the whole group, or by Weyl's quotient, which is 0/0 on walls."""

    def alternating(x, weight):
        orbit = signed_orbit(cartan_type, tuple(c + 1 for c in weight))
        return sum(sign * monomial(x, image) for image, sign in orbit)

    def element(x, weight):
        if kind == "U":
            return alternating(x, weight) / alternating(x, (0,) * len(x))
        return sum(monomial(x, image) for image, _ in signed_orbit(cartan_type, weight))

    return lambda *x: sum(scaled(c, element(x, weight)) for weight, c in terms.items())


def element_box(element, coordinates="fundamental"):
    """Hide an element behind a plain function."""
    if coordinates == "torus":
        return lambda *x: element.on_torus(*x)
    if coordinates == "fundamental":
        return lambda *X: element(*X)
    terms = element.polynomial(variables="characters").dict()
    return laurent_box({tuple(exponents): c for exponents, c in terms.items()})


def basis_of(parent, kind):
    return getattr(parent.algebra(), kind)()


def random_terms(rank, count, largest, seed=0, smallest=0):
    """Distinct random weights with two-digit coefficients."""
    random, terms = Random(seed), {}
    while len(terms) < count:
        weight = tuple(random.randint(smallest, largest) for _ in range(rank))
        terms[weight] = random.choice((-1, 1)) * random.randint(10, 99)
    return terms


class Counted:
    """A box that keeps the arguments of every call."""

    def __init__(self, box):
        self.box, self.calls = box, []

    def __call__(self, *point):
        self.calls.append(point)
        return self.box(*point)

    def primes(self):
        return list(dict.fromkeys(point[0].parent().characteristic() for point in self.calls))
