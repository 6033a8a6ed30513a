r"""
Symmetric polynomials in Schur functions, and in the characters of classical groups

A polynomial in `n` variables is a character of `GL_n`. Its variables are
`t z_1, \ldots, t z_n` with `z` in the torus of `SL_n`, so a partition is a
weight of type `A_{n-1}` together with its size, the exponent of `t`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from sage.all import QQ, ZZ, Partitions, SymmetricFunctions, parent

from .._arguments import choice_argument, integer_argument
from .._collector import collector_paused
from .._types import BoxFunction, BoxLike, LieType, Point, Ring, Scalar
from ..algebra._conversions import coerces, is_character_ring
from ..algebra._element import ChebyshevElement
from ..algebra.chebyshev_algebra import ChebyshevAlgebra
from ..boxes._adapters import as_function, torus_box, torus_element
from ..boxes._bases import ChebyshevBasis
from ..boxes._box import Pole
from ..boxes._charts import Chart
from ..boxes._expressions import from_sympy
from ..boxes._symmetric_functions import SymmetricBox, is_symmetric_function
from ..coefficients._flattened import coefficient_ring
from ..errors import InterpolationError
from ..interpolation._options import COMMON_KEYWORDS, Options
from ..interpolation._run import interpolate
from ..interpolation.chebyshev import SecondKindInterpolation
from ..weights._groups import GeneralLinear, group_name
from ..weights._multiplicities import dominant_multiplicities
from ..weights._partitions import partition_of
from ..weights._products import Combination, combine
from ..weights._root_datum import Weight, general_linear_datum, standard_datum
from ..weights._sage_weights import connected_group


class _Variables(Chart):
    """The variables of a symmetric polynomial."""

    name = "variables"
    symmetry = "symmetric"
    remedy = "symmetrize it, or use LaurentInterpolation"

    def __call__(self, point: Point) -> Sequence[Any]:
        *x, t = point
        return [t * a / b for a, b in zip([*x, 1], [1, *x], strict=True)]


def schur_expansion(
    box: BoxLike, n: int, base_ring: Ring = None, basis: str = "schur", **options: Any
) -> Any:
    r"""
    Return the symmetric polynomial in ``n`` variables that ``box`` evaluates, in Schur functions.

    INPUT:

    - ``box`` -- a function of ``n`` arguments, a polynomial, an expression of Sage or
      SymPy, a symmetric function, or a character of `GL_n`
    - ``n`` -- the number of variables; no partition of the answer has more parts
    - ``base_ring`` -- where the coefficients lie, as for
      :class:`LaurentInterpolation`; by default the base ring of a polynomial
      or a symmetric function, and otherwise `\QQ`
    - ``basis`` -- ``"schur"`` or ``"monomial"``; the polynomial must be short in this one
    - further keywords as for :meth:`LaurentInterpolation.__call__`: ``terms``,
      ``algorithm`` (but not ``"hubert-singer"``), ``proof``, ``seed``,
      ``max_terms``, ``route``, ``vectorized``, ``executor``, ``check_workers``,
      ``checkpoint`` and ``progress``

    OUTPUT: an element of ``SymmetricFunctions(base_ring).s()`` or ``.m()``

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
    """
    n = integer_argument(n, "the number of variables", minimum=1)
    basis = choice_argument(basis, "basis", ("schur", "monomial"))
    _require_keywords(options)
    box, base_ring = from_sympy(box), _base_ring(box, base_ring)
    character = _general_linear_character(box, n)
    ring, checked = coefficient_ring(base_ring), Options(**options)
    if is_symmetric_function(box):
        ring.require_characteristic_of(box.base_ring())
        function: BoxFunction = SymmetricBox(box, n)
    elif character is not None:
        ring.require_characteristic_of(box.base_ring())
        function = torus_box(character)
    else:
        function = as_function(box, n, ring)
    checked.is_trusted = function is not box

    def terms(skew: bool) -> Combination:
        datum = general_linear_datum(n)
        if character is None:
            chart: Chart = _Variables(ChebyshevBasis(datum, skew, (n - 1,)))
        else:
            chart = Chart(ChebyshevBasis(datum, skew, (n - 1,) if n > 1 else ()))
        return interpolate(function, chart, ring, checked).terms

    try:
        found = terms(skew=basis == "schur")
    except Pole:
        if basis == "schur" or checked.checkpoint is not None or checked.terms is not None:
            raise
        # Monomials are sampled where variables coincide, and Schur functions are not.
        found = _in_monomials(terms(skew=True), n)
    functions = getattr(SymmetricFunctions(base_ring), basis)()
    pairs = zip(_partitions(found, n), map(ring.coefficient, found.values()), strict=True)
    with collector_paused():
        return functions._from_dict({p: c for p, c in pairs if c}, remove_zeros=False)


def _general_linear_character(box: BoxLike, n: int) -> Any:
    """Return a box as a character of `GL_n`, or ``None`` if it is not meant as a character."""
    home, group = parent(box), GeneralLinear(n)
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
    raise TypeError(
        f"a symmetric polynomial in {n} variables is a character of GL({n}), not of "
        f"{group_name(home.cartan_type())}; make it in the group 'GL({n})', or in a "
        "WeylCharacterRing of type A in the style 'lattice'"
    )


def _in_monomials(characters: Combination, n: int) -> Combination:
    datum = standard_datum("A", n - 1)
    return combine(
        ((*lower, weight[-1]), c * multiplicity)
        for weight, c in characters.items()
        for lower, multiplicity in dominant_multiplicities(datum, weight[:-1]).items()
    )


def _partitions(weights: Collection[Weight], n: int) -> Iterator[Any]:
    """Return Sage's partitions, without the checks that would take most of the time."""
    rows = np.array(list(weights), dtype=object).reshape(-1, n)
    if rows.size and abs(rows).max() * n * n < 1 << 62:
        rows = rows.astype(np.int64)
    sizes, parts = rows[:, -1].copy(), rows
    parts[:, -1] = 0
    parts = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1]
    excess = sizes - parts.sum(axis=1)
    if (excess < 0).any() or (excess % n).any():
        raise InterpolationError(
            "the box is not a polynomial: it has negative exponents; multiply it by a power of "
            "the product of the variables, or use character_expansion"
        )
    parts = parts + (excess // n)[:, None]
    home, integer = Partitions(), lru_cache(maxsize=1 << 16)(ZZ)
    partition, lengths = home.element_class, np.count_nonzero(parts, axis=1).tolist()
    return (
        partition(home, list(map(integer, row[:length])))
        for row, length in zip(parts.tolist(), lengths, strict=True)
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
    interpolation = SecondKindInterpolation(connected_group(group), _base_ring(box, base_ring))
    terms = interpolation(box, coordinates="eigenvalues", **options).to_dict()
    group = interpolation.cartan_type()
    return dict(sorted((partition_of(group, weight), c) for weight, c in terms.items()))


def _require_keywords(options: dict[str, Any]) -> None:
    allowed = set(COMMON_KEYWORDS)
    for name in options.keys() - allowed:
        raise TypeError(f"there is no keyword {name!r}; use one of {', '.join(sorted(allowed))}")
    choice_argument(options.get("algorithm", "auto"), "algorithm", ("auto", "modular", "exact"))


def _base_ring(box: BoxLike, given: Ring) -> Ring:
    if given is not None:
        return given
    is_sum = hasattr(box, "monomials") or hasattr(box, "on_torus")
    return box.base_ring() if is_sum and hasattr(box, "base_ring") else QQ
