"""Contestants that decompose a character. A formula is a Python expression in ``V``."""

from collections import Counter
from itertools import pairwise

from sage.all import WeylCharacterRing

from sage_sparse_chebyshev import ChebyshevAlgebra, LazyCharacterRing


def lazy(meter, cartan_type, formula, keywords=None):
    ring = LazyCharacterRing(cartan_type)
    ChebyshevAlgebra(cartan_type).U()
    with meter:
        answer = eval(formula, {"V": ring}).decompose(**keywords or {}).to_dict()
    meter.route = meter.route or "klimyk"
    return answer


def by_tableaux(meter, m):
    """Return the difference of two products of rectangles in A4, as the other contestants do."""
    import lrcalc

    with meter:
        square = Counter(lrcalc.mult([m, m], [m, m], 5))
        square.subtract(lrcalc.mult([m + 1] * 2, [m - 1] * 2, 5))
    shapes = {(*shape, *[0] * (5 - len(shape))): c for shape, c in square.items()}
    return {tuple(a - b for a, b in pairwise(shape)): c for shape, c in shapes.items()}


def second_kind(meter, cartan_type, formula):
    basis = ChebyshevAlgebra(cartan_type).U()
    with meter:
        answer = eval(formula, {"V": basis}).to_dict()
    meter.route = "klimyk"
    return answer


def sage(meter, cartan_type, formula):
    ring = WeylCharacterRing(cartan_type, style="coroots")

    class Irreducibles:
        def __getitem__(self, weight):
            return ring(weight)

    with meter:
        answer = eval(formula, {"V": Irreducibles()})
    coroots = list(ring.simple_coroots())
    return {tuple(weight.scalar(coroot) for coroot in coroots): c for weight, c in answer}
