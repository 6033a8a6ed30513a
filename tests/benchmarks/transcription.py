"""Hubert and Singer's first-kind algorithm, step by step on Sage's rational matrices.

It is the baseline of the benchmark, and uses nothing of the package.
"""

import itertools
import math
from functools import cache

from sage.all import QQ, ZZ, RootSystem, identity_matrix, matrix, vector


def first_kind_interpolation(cartan_type, box, r):
    """Return the ``r`` terms of a box in the fundamental invariants, as a dictionary."""
    system = RootSystem(cartan_type)
    group = [w.matrix() for w in system.weight_lattice().weyl_group()]
    weights = list(system.ambient_space().fundamental_weights())
    n = len(weights)
    # Projecting on the span of the roots removes the determinant of type A.
    roots = matrix([alpha.to_vector() for alpha in system.ambient_space().simple_roots()])
    projected = matrix([w.to_vector() for w in weights]) * roots.pseudoinverse() * roots
    form = projected * projected.T
    form *= form.denominator()
    base = ZZ(math.floor((3 * len(group) / 2) ** 2) + 1)
    zero, units = (0,) * n, [tuple(row) for row in identity_matrix(n)]

    @cache
    def orbit(weight):
        return [tuple(w * vector(weight)) for w in group]

    @cache
    def products(left, right):
        """Return the dominant weights of the product of two orbit sums."""
        sums = (tuple(a + b for a, b in zip(left, image, strict=True)) for image in orbit(right))
        return [next(w for w in orbit(weight) if min(w) >= 0) for weight in sums]

    @cache
    def moment(weight):
        row = vector(weight) * form
        return box(*(sum(base ** (row * vector(w)) for w in orbit(unit)) for unit in units))

    def hankel(rows, shift=None):
        def entry(alpha, beta):
            terms = products(alpha, beta)
            return sum(
                map(moment, [w for t in terms for w in products(t, shift)] if shift else terms)
            )

        return matrix(QQ, [[entry(alpha, beta) for beta in rows] for alpha in rows])

    cube = itertools.product(range(r), repeat=n)
    cross = [alpha for alpha in cube if math.prod(a + 1 for a in alpha) <= r]
    cross.sort(key=lambda alpha: (sum(vector(alpha) * form), alpha[1:]))
    full = hankel(cross)
    pivots = full.pivots()
    basis, principal = [cross[k] for k in pivots], full[pivots, pivots]
    multiplications = [principal.solve_right(hankel(basis, unit)) for unit in units]
    generic = sum((k + 1) * M for k, M in enumerate(multiplications))
    eigenvectors = matrix(
        (generic - value).left_kernel().basis()[0] for value in generic.eigenvalues()
    )
    eigenvectors = matrix(row * len(group) / row[basis.index(zero)] for row in eigenvectors)
    coefficients = eigenvectors.solve_left(principal[basis.index(zero)]) / len(group)

    strongly_dominant = [tuple(1 + (k > 0) * x for x in unit) for k, unit in enumerate(units)]
    terms = {}
    for row, c in zip(eigenvectors, coefficients, strict=True):
        values = {
            unit: (row * M)[0] / row[0] for unit, M in zip(units, multiplications, strict=True)
        }
        values[zero] = len(group)
        logarithms = [
            ZZ(_chebyshev_value(mu, values, products).floor()).exact_log(base)
            for mu in strongly_dominant
        ]
        weight = (matrix(strongly_dominant) * form).solve_right(vector(logarithms))
        terms[tuple(map(int, weight))] = c
    return terms


def _chebyshev_value(weight, values, products):
    """Return the polynomial of the first kind at the fundamental ``values``, by its recurrence."""
    if weight not in values:
        k = next(k for k, x in enumerate(weight) if x)
        unit = tuple(int(j == k) for j in range(len(weight)))
        rest = tuple(x - y for x, y in zip(weight, unit, strict=True))
        terms = products(rest, unit)
        lower = sum(_chebyshev_value(w, values, products) for w in terms if w != weight)
        product = values[unit] * _chebyshev_value(rest, values, products)
        values[weight] = (product - lower) / terms.count(weight)
    return values[weight]
