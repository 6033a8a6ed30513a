r"""
Symmetric polynomials in Schur functions, and in the characters of classical groups

A polynomial in `n` variables is a character of `GL_n`. Its variables are
`t z_1, \ldots, t z_n` with `z` in the torus of `SL_n`, so a partition is a
weight of type `A_{n-1}` together with its size, the exponent of `t`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from sage.all import QQ, ZZ, parent

from .._arguments import choice_argument, integer_argument
from .._collector import collector_paused
from .._types import BoxFunction, BoxLike, LieType, Point, Ring, Scalar
from ..algebra._conversions import coerces, is_character_ring
from ..algebra._element import ChebyshevElement
from ..algebra._storage import columns_of
from ..algebra._symmetric_functions import (
    alphabets,
    classical_letter,
    in_classical_bases,
    in_partitions,
)
from ..algebra.chebyshev_algebra import ChebyshevAlgebra
from ..boxes._adapters import as_function, has_own_parameters, torus_box, torus_element
from ..boxes._bases import ChebyshevBasis
from ..boxes._box import Pole
from ..boxes._charts import Chart
from ..boxes._expressions import from_sympy
from ..boxes._symmetric_functions import SymmetricBox
from ..characters._element import LazyCharacter
from ..characters._standard import at_standard
from ..characters.lazy_ring import LazyCharacterRing
from ..coefficients._flattened import coefficient_ring
from ..coefficients._tower import Kind, Tower
from ..errors import InterpolationError
from ..evaluation._batches import weight_columns
from ..interpolation._options import COMMON_KEYWORDS, Options
from ..interpolation._run import Result, interpolate
from ..interpolation.chebyshev import SecondKindInterpolation
from ..weights._groups import GeneralLinear, group_name, product_of
from ..weights._multiplicities import dominant_multiplicities
from ..weights._partitions import partition_of
from ..weights._products import combine
from ..weights._sage_weights import connected_group, root_datum
from ..weights._terms import columns_from_cover
from ._bases import bases_argument, from_schur

_NOT_POLYNOMIAL = (
    "the box is not a polynomial: it has negative exponents; multiply it by a power of the product "
    "of the variables, or use character_expansion"
)


class _Variables(Chart):
    """The variables of a polynomial that is symmetric in each of some alphabets."""

    name = "variables"
    symmetry = "symmetric"
    remedy = "symmetrize it, or use LaurentInterpolation"

    def __init__(self, basis: ChebyshevBasis, sizes: Sequence[int]) -> None:
        super().__init__(basis)
        self._sizes = sizes

    def __call__(self, point: Point) -> Sequence[Any]:
        variables = []
        for size, end in zip(self._sizes, accumulate(self._sizes), strict=True):
            *x, t = point[end - size : end]
            variables += [t * a / b for a, b in zip([*x, 1], [1, *x], strict=True)]
        return variables


def schur_expansion(
    box: BoxLike, n: Any, base_ring: Ring = None, basis: Any = "schur", **options: Any
) -> Any:
    r"""
    Return the symmetric polynomial in ``n`` variables that ``box`` evaluates, in Schur functions.

    INPUT:

    - ``box`` -- a function of ``n`` arguments, a polynomial, an expression of Sage or
      SymPy, a symmetric function, or a character of `GL_n`
    - ``n`` -- the number of variables; no partition of the answer has more parts. With a tuple,
      the box takes the variables of one alphabet after another, and is symmetric in each.
    - ``base_ring`` -- where the coefficients lie, as for :class:`LaurentInterpolation`; by default
      that of ``basis`` and of a polynomial or a symmetric function, and otherwise `\QQ`
    - ``basis`` -- ``"schur"``, ``"monomial"``, any basis of Sage's ``SymmetricFunctions``, or a
      tuple with one for each alphabet. The polynomial must be short in monomials if only those are
      asked for, and otherwise in Schur functions. Elements that vanish in ``n`` variables are left
      out, and in the bases ``e``, ``h`` and ``p`` no part is over ``n``.
    - further keywords as for :meth:`LaurentInterpolation.__call__`: ``terms``,
      ``algorithm`` (but not ``"hubert-singer"``), ``proof``, ``seed``,
      ``max_terms``, ``route``, ``vectorized``, ``parameters``, ``executor``,
      ``check_workers``, ``checkpoint`` and ``progress``

    OUTPUT: one of Sage's symmetric functions, or for several alphabets a tensor of them

    For ``basis="monomial"``, the box may be called where two variables are equal. If it divides by
    zero there and has more than six variables, it is expanded in Schur functions first, unless
    ``terms`` or ``checkpoint`` is given.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import schur_expansion
        sage: schur_expansion(lambda x, y, z: (x + y + z)^3 + 1, 3)
        s[] + s[1, 1, 1] + 2*s[2, 1] + s[3]
        sage: schur_expansion(lambda *x: sum(v^1000000 for v in x), 3)
        s[999998, 1, 1] - s[999999, 1] + s[1000000]
        sage: len(schur_expansion(lambda *x: sum(x)^20, 20))
        627
        sage: R.<q> = QQ[]
        sage: schur_expansion(lambda x, y: (x - q*y) * (y - q*x), 2, R, basis="monomial")
        (q^2+1)*m[1, 1] - q*m[2]
        sage: schur_expansion(lambda x, y, q: (x - q*y) * (y - q*x), 2, R, parameters=True)
        (q^2+q+1)*s[1, 1] - q*s[2]
        sage: schur_expansion(lambda x, y: (x - y)^2, 2, basis=SymmetricFunctions(QQ).e())
        e[1, 1] - 4*e[2]
        sage: schur_expansion(lambda x, y, z: (x + z) * (y + z), (2, 1))
        s[] # s[2] + s[1] # s[1] + s[1, 1] # s[]
    """
    listed = n if isinstance(n, (list, tuple)) and n else [n]
    sizes = [integer_argument(k, "the number of variables", minimum=1) for k in listed]
    _require_keywords(options)
    box = from_sympy(box)
    base_ring, bases = bases_argument(basis, len(sizes), base_ring, _own_ring(box))
    is_monomial = all(classical_letter(b) == "m" for b in bases)
    columns, coefficients = _terms(box, sizes, base_ring, is_monomial, options)
    if (columns[[end - 1 for end in accumulate(sizes)]] < 0).any():
        raise InterpolationError(_NOT_POLYNOMIAL)
    if is_monomial:
        return in_partitions(bases, sizes, columns, coefficients)
    return from_schur(bases, sizes, base_ring, columns, coefficients)


def _terms(
    box: BoxLike, sizes: list[int], base_ring: Ring, is_monomial: bool, options: dict[str, Any]
) -> tuple[np.ndarray, Iterable[Scalar]]:
    """Return the weights in a product of general linear groups as columns, and their scalars."""
    group, count = product_of(map(GeneralLinear, sizes)), len(alphabets(parent(box)))
    datum, ring, checked = root_datum(group), coefficient_ring(base_ring), Options(**options)
    if count > 1 and count != len(sizes):
        raise ValueError(f"the box has {count} alphabets; give a number of variables for each")
    character = None if count else _general_linear_character(box, group)
    if count or character is not None:
        ring.require_characteristic_of(box.base_ring())
    # What is not to be interpolated in some given way is left to the planner.
    tower = Tower.of(base_ring, Kind.POLYNOMIAL | Kind.FRACTION)
    is_planned = not options and not is_monomial and tower.bottom in (ZZ, QQ)
    if count > 1 or (count == len(sizes) and is_planned):
        box = in_classical_bases(box)
        V = LazyCharacterRing(group, box.base_ring() if count > 1 else base_ring)
        character = V._wrap(at_standard(V, alphabets(box.parent()), box.monomial_coefficients()))
    if is_planned and isinstance(character, LazyCharacter):
        return ChebyshevAlgebra(group, base_ring).U()(character)._columns_and_coefficients()
    extra = len(ring.parameter_positions()) if checked.parameters else 0
    if count or character is not None or has_own_parameters(box, [sum(sizes)], ring):
        extra, checked.parameters = 0, False
    if character is not None:
        function: BoxFunction = torus_box(character)
    elif count:
        function = SymmetricBox(box, sum(sizes))
    else:
        function = as_function(box, sum(sizes), ring, extra)
    checked.is_trusted = function is not box

    def result(skew: bool) -> Result:
        determinants = tuple(index for _, index in datum.general_linear)
        if character is not None:
            chart = Chart(ChebyshevBasis(datum.cover, skew, determinants))
        else:
            # Checkpoints for one variable name it as a determinant.
            basis = ChebyshevBasis(datum.cover, skew, (0,) if sizes == [1] else determinants)
            chart = _Variables(basis, sizes)
        return interpolate(function, chart, ring, checked)

    try:
        answer = result(skew=not is_monomial)
        columns, elements = answer.found.columns, answer.found.elements(answer.ring)
    except Pole:
        if not is_monomial or checked.checkpoint is not None or checked.terms is not None:
            raise
        # Monomials are sampled where variables coincide, and Schur functions are not.
        found = combine(
            (lower, c * multiplicity)
            for weight, c in result(skew=True).terms.items()
            for lower, multiplicity in dominant_multiplicities(datum.cover, weight).items()
        )
        columns, elements = columns_of(found, datum.rank), iter(found.values())
    with collector_paused():
        scalars = list(map(ring.coefficient, elements))
    columns = weight_columns(columns, datum.rank)[:, np.fromiter(map(bool, scalars), bool)]
    try:
        return columns_from_cover(datum, columns), list(filter(None, scalars))
    except ValueError:
        raise InterpolationError(_NOT_POLYNOMIAL) from None


def _general_linear_character(box: BoxLike, group: LieType) -> Any:
    """Return a box as a character of the group, or ``None`` if it is not meant as a character."""
    home, n = parent(box), group.rank()
    if is_character_ring(home) and coerces(home, group):
        return ChebyshevAlgebra(group, home.base_ring(), "orbit").U()(box)
    home = home.realization_of() if isinstance(box, ChebyshevElement) else home
    if torus_element(box) is None or not hasattr(home, "cartan_type"):
        return None
    if home.cartan_type() == group:
        return box
    # A Chebyshev polynomial of another group is a function of its own n variables.
    if not is_character_ring(home) and callable(box) and home.rank() == n:
        return None
    name = "GL(1)" if n == 1 else group_name(group)
    raise TypeError(
        f"a symmetric polynomial in {n} variables is a character of {name}, not of "
        f"{group_name(home.cartan_type())}; make it in the group '{name}', or in a "
        "WeylCharacterRing of type A in the style 'lattice'"
    )


def character_expansion(
    box: BoxLike, group: LieType, base_ring: Ring = None, **options: Any
) -> dict[tuple[Any, ...], Scalar]:
    r"""
    Return the multiplicities of the irreducible characters of a classical group, by partitions.

    INPUT:

    - ``box`` -- a function of the eigenvalues in the standard representation,
      one from each inverse pair; or a Laurent polynomial, an expression or a
      symmetric function in them
    - ``group`` -- a name such as ``"GL(3)"``, ``"Sp(4)"``, ``"SO(7)"`` or ``"C2"``,
      or a product of such
    - ``base_ring`` and further keywords -- as for :func:`schur_expansion`

    OUTPUT: a dictionary. A key has one part for each unit of the rank, zeros
    included. Parts may be negative in `GL_n`, and so may the last in `SO_{2n}`;
    those of spinors are halves. For a product, a key has one such tuple for each factor.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import character_expansion
        sage: character_expansion(lambda *x: sum(x) * sum(1/v for v in x), "GL(3)")
        {(0, 0, 0): 1, (1, 0, -1): 1}
        sage: character_expansion(lambda a, b: (a + 1/a + b + 1/b)^2, "Sp(4)")
        {(0, 0): 1, (1, 1): 1, (2, 0): 1}
        sage: character_expansion(SymmetricFunctions(QQ).e()[2], "SO(4)")
        {(1, -1): 1, (1, 1): 1}
    """
    _require_keywords(options)
    ring = next(ring for ring in (base_ring, _own_ring(box), QQ) if ring is not None)
    interpolation = SecondKindInterpolation(connected_group(group), ring)
    terms = interpolation(box, coordinates="eigenvalues", **options).to_dict()
    group = interpolation.cartan_type()
    return dict(sorted((partition_of(group, weight), c) for weight, c in terms.items()))


def _require_keywords(options: dict[str, Any]) -> None:
    allowed = {*COMMON_KEYWORDS, "parameters"}
    for name in options.keys() - allowed:
        raise TypeError(f"there is no keyword {name!r}; use one of {', '.join(sorted(allowed))}")
    choice_argument(options.get("algorithm", "auto"), "algorithm", ("auto", "modular", "exact"))


def _own_ring(box: BoxLike) -> Ring:
    is_sum = hasattr(box, "monomials") or hasattr(box, "on_torus")
    return box.base_ring() if is_sum and hasattr(box, "base_ring") else None
