"""Contestants on partitions. Each returns a dictionary from partitions to their coefficients."""

from itertools import accumulate

from sage.all import QQ, Partitions, SymmetricFunctions

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    LazyCharacterRing,
    kronecker_coefficient,
    plethysm,
    schur_expansion,
)

Sym = SymmetricFunctions(QQ)
s = Sym.s()


def _ring(n):
    ChebyshevAlgebra(f"GL({n})").U()
    return LazyCharacterRing(f"GL({n})")


def _shapes(function):
    return {tuple(shape): c for shape, c in function}


def _as_sages(pairs):
    home = Partitions()
    return s._from_dict({home.element_class(home, list(shape)): QQ(c) for shape, c in pairs})


def product(meter, n, left, right):
    V = _ring(n)
    with meter:
        answer = (V.from_partition(left) * V.from_partition(right)).decompose().to_dict()
    rows = len(left) + len(right)
    return {tuple(filter(None, accumulate(w[:rows][::-1])))[::-1]: c for w, c in answer.items()}


def lrcalc_product(meter, n, left, right):
    import lrcalc

    with meter:
        return lrcalc.mult(left, right, n)


def symfn_product(meter, n, left, right):
    import symfn

    with meter:
        answer = symfn.schur_multiply([(left, 1)], [(right, 1)])
    return {shape: c for shape, c in answer if len(shape) <= n}


def symmetrica_product(meter, n, left, right):
    from sage.libs.symmetrica.all import outerproduct_schur

    with meter:
        answer = outerproduct_schur(Partitions()(left), Partitions()(right))
    return {shape: c for shape, c in _shapes(answer).items() if len(shape) <= n}


def coefficient(meter, n, left, right, outer):
    V = _ring(n)
    with meter:
        e = V.from_partition(left) * V.from_partition(right)
        return {(): e.multiplicity(V.from_partition(outer))}


def lrcalc_coefficient(meter, n, left, right, outer):
    import lrcalc

    with meter:
        return {(): lrcalc.lrcoef(outer, left, right)}


def power_sum(meter, shape):
    f = Sym.p()[shape]
    _ring(sum(shape))
    with meter:
        answer = schur_expansion(f, sum(shape))
    return _shapes(answer)


def symfn_power_sum(meter, shape):
    import symfn

    with meter:
        return dict(symfn.power_to_schur([(shape, 1)]))


def kronecker(meter, *shapes):
    with meter:
        return {(): kronecker_coefficient(*shapes)}


def symfn_kronecker(meter, *shapes):
    import symfn

    with meter:
        return {(): symfn.kronecker_coefficient(*shapes)}


def whole_plethysm(meter, outer, inner):
    f, g = s[outer], s[inner]
    with meter:
        answer = plethysm(f, g)
    return _shapes(answer)


def symfn_plethysm(meter, outer, inner):
    import symfn

    with meter:
        answer = _as_sages(symfn.plethysm([(outer, 1)], [(inner, 1)]))
    return _shapes(answer)


def sage_plethysm(meter, outer, inner):
    f, g = s[outer], s[inner]
    with meter:
        answer = f(g)
    return _shapes(answer)


def symmetrica_plethysm(meter, outer, inner):
    from sage.libs.symmetrica.all import schur_schur_plet

    with meter:
        answer = schur_schur_plet(Partitions()(outer), Partitions()(inner))
    return _shapes(answer)
