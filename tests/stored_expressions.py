"""Expressions with every operation that version 1.1.0 could store."""

from sage.all import QQ, matrix

from sage_sparse_chebyshev import CharacterSeriesRing, LaurentInterpolation, LazyCharacterRing


def characters():
    V = LazyCharacterRing("SU(3)xU(1)", QQ["q"])
    x = V.base_ring().gen() * V[1, 0, 1] - V.orbit_sum([1, 1, 0]) / 2
    powers = [x**3, x.symmetric_power(3), x.exterior_power(2), x.schur_functor([2, 1])]
    branched = x.branch("SU(2)xU(1)xU(1)", rule="levi")
    others = [x.adams_operator(2) * x, matrix([[x, 1], [2, x]]).det(), V.zero()]
    return [*powers, branched, branched.dual(), *others]


def series():
    S = CharacterSeriesRing("SU(2)xU(1)", "z", QQ["q"])
    V, z = S.character_ring(), S.gen()
    x = z * V[1, 1] + QQ["q"].gen() * z**2 * V[2, -1] / 3
    f = x.plethystic_exponential(fermionic=True)
    return [
        f * (1 + x),
        1 / (1 - x),
        (1 + x).plethystic_logarithm(),
        (f - 1) / z,
        f.invariants([0]),
        f.branch("U(1)xU(1)").dual(),
        S.zero(),
    ]


def others():
    S, residues = CharacterSeriesRing("SU(2)"), []
    LaurentInterpolation(1)(lambda x: residues.append(x) or QQ(1) / 3 * x)
    f = (S.gen() * S.character_ring()[2]).plethystic_exponential()
    return f.highest_weight_form(8), S.character_ring()[1].by_partition(), residues[-1]
