r"""
The methods that the two Hankel operators share
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sage.all import PolynomialRing, SageObject, identity_matrix, latex, prod
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial

from .._arguments import integer_argument
from .._limits import require_memory
from .._types import AnyMatrix, Scalar
from ..coefficients._scalars import exponent_terms, sage_scalar
from ..evaluation._points import reduced
from ..weights._root_datum import Weight
from ._bases import Basis
from ._decomposition import Term, decompose
from ._fields import exact_scalar
from ._moments import Moments
from ._quotient import Quotient


class HankelBase(SageObject):
    """A linear form of finite rank, known by its moments on ``basis``."""

    def __init__(self, moments: Any, basis: Basis, rank_bound: int, check: bool) -> None:
        self._basis = basis
        self._bound = integer_argument(rank_bound, "rank_bound", minimum=1)
        self._moments = Moments(moments, basis, self._bound)
        self._quotient = Quotient(basis, self._moments, self._bound, bool(check))
        self._arguments = basis.arguments(self._bound)
        self._decompositions: dict[bool, list[Term]] = {}

    def _polynomial_terms(self, multiplier: Scalar) -> dict[Weight, Scalar]:
        """Return ``multiplier`` as exponents of the variables and their coefficients."""
        n = self._basis.rank
        polynomial = isinstance(multiplier, (Polynomial, MPolynomial, LaurentPolynomial))
        # A polynomial in the parameters of the moments is a constant.
        if not polynomial or self.base_ring().has_coerce_map_from(multiplier.parent()):
            return {
                (0,) * n: exact_scalar(multiplier, "a multiplier that is not a Sage polynomial")
            }
        if multiplier.parent().ngens() != n:
            raise ValueError(f"the multiplier should have {n} variables: {multiplier.parent()}")
        return exponent_terms(multiplier)

    def _sampled_moments(self) -> list[Any]:
        indices = self.sample_weights()
        self._moments.read(indices)
        return [self._moments.known.get(index) for index in indices]

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, HankelBase)
            and (type(self), self._arguments) == (type(other), other._arguments)
            and self._sampled_moments() == other._sampled_moments()
        )

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        # A function typed at the prompt cannot be pickled, but its values can.
        self._sampled_moments()
        return type(self), (dict(self._moments.known), *self._arguments, self._quotient.check)

    def _latex_(self) -> str:
        return rf"\mathcal{{H}} = {latex(self.matrix())}"

    def base_ring(self) -> Any:
        r"""
        Return the field of the moments.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator([2, 5, 13, 35], 1, rank_bound=2).base_ring()
            Rational Field
        """
        return self._quotient.field

    def rank_bound(self) -> int:
        r"""
        Return the bound on the rank that was given.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator(lambda a: 2^a[0], 1, rank_bound=4).rank_bound()
            4
        """
        return self._bound

    def sample_weights(self) -> list[Weight]:
        r"""
        Return the indices of all moments that the decomposition may need.

        A dictionary with these keys always suffices. A function is asked for
        fewer, since most are needed only for other bases.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import InvariantHankelOperator
            sage: InvariantHankelOperator({}, "A1", rank_bound=2, skew=True).sample_weights()
            [(1,), (2,), (3,), (4,)]
        """
        return self._basis.samples(self._bound)

    def rank(self) -> int:
        r"""
        Return the rank: the number of points or orbits, with multiplicity.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator(lambda a: 2^a[0] - 3^a[1], 2, rank_bound=5).rank()
            2
        """
        return len(self._quotient.lower_set)

    def basis(self) -> list[Weight]:
        r"""
        Return a lower set `\Gamma` that indexes a basis of the quotient by the kernel.

        It is the first in a term order: by degree for monomials, and the
        admissible order of Hubert and Singer for orbit sums.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator(lambda a: 2^a[1] - 3^a[1], 2, rank_bound=5).basis()
            [(0, 0), (0, 1)]
        """
        return list(self._quotient.lower_set)

    def matrix(
        self,
        rows: Iterable[Any] | None = None,
        columns: Iterable[Any] | None = None,
        shift: Any = None,
    ) -> AnyMatrix:
        r"""
        Return the Hankel matrix with the given rows and columns.

        Its entry `(\alpha, \beta)` is the value of the form on `x^\alpha
        x^\beta`, on `\Theta_\alpha \Theta_\beta` or on `\Upsilon_{\delta +
        \alpha} \Theta_\beta`.

        INPUT:

        - ``rows`` -- list of exponents or dominant weights (default: the
          hyperbolic cross whose order is the bound on the rank)
        - ``columns`` -- such a list (default: ``rows``)
        - ``shift`` -- (optional) an index `\gamma`; the products get a third
          factor `x^\gamma` or `\Theta_\gamma`

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: H = HankelOperator(lambda a: 2^a[0] + 3^a[1], 2, rank_bound=2)
            sage: H.matrix()
            [ 2  3  4]
            [ 3  5  5]
            [ 4  5 10]
            sage: H.matrix([(0, 0)], [(5, 0), (-1, 0)])
            [ 33 3/2]
            sage: H.matrix(H.basis(), shift=(0, 1))
            [4 5]
            [5 7]
        """
        parse = self._basis.parse
        left = self._quotient.cross if rows is None else [parse(index) for index in rows]
        right = left if columns is None else [parse(index) for index in columns]
        size = len(left) * len(right) * 400
        require_memory(size, "this Hankel matrix", "use fewer rows and columns")
        working, entries = self._quotient.matrix(
            left, right, None if shift is None else parse(shift)
        )
        return working.lift_matrix(entries)

    def multiplication_matrices(self) -> list[Any]:
        r"""
        Return the matrices of multiplication by the variables, modulo the kernel.

        The variables are the `x_i`, or the `X_i = \Theta_{\omega_i}`. Column
        `\gamma` holds the product with `x^\gamma` or `\Theta_\gamma`, for `\gamma`
        in ``basis()``. The eigenvalues are the coordinates of the points.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: H = HankelOperator(lambda a: 2^a[0] + 3^a[1], 2, rank_bound=2)
            sage: H.multiplication_matrices()
            [
            [ 0 -2]  [ 5  4]
            [ 1  3], [-2 -1]
            ]
        """
        working, matrices, _ = self._quotient.multiplication
        return [working.lift_matrix(m.__copy__()) for m in matrices]

    def multiplication_matrix(self, multiplier: Scalar) -> Any:
        r"""
        Return the matrix of multiplication by ``multiplier``, modulo the kernel.

        It needs no more moments than ``multiplication_matrices()``.

        INPUT:

        - ``multiplier`` -- a constant, a polynomial in the variables (matched
          by position), a Laurent polynomial in the `x_i`, or a tuple `\gamma`
          for `x^\gamma` or `\Theta_\gamma`. The invariant operator also takes an
          element of a ``ChebyshevAlgebra`` of its type, in any normalization.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: H = HankelOperator(lambda a: 2^a[0] + 3^a[1], 2, rank_bound=2)
            sage: R.<x, y> = LaurentPolynomialRing(QQ)
            sage: sorted(H.multiplication_matrix(y^2 + 1/x).eigenvalues())
            [3/2, 10]
        """
        terms = self._polynomial_terms(multiplier)
        matrices = self.multiplication_matrices()

        @lru_cache(maxsize=1024)
        def power(j: int, exponent: int) -> Any:
            if exponent < 0 and not matrices[j].is_invertible():
                raise ValueError(f"x_{j + 1} is zero at a point of the form, so has no inverse")
            return matrices[j] ** exponent

        one = identity_matrix(matrices[0].base_ring(), self.rank())
        monomials = (
            reduced(sage_scalar(c), one.base_ring())
            * prod((power(j, e) for j, e in enumerate(exponents) if e), one)
            for exponents, c in terms.items()
        )
        return sum(monomials, 0 * one)

    def kernel(self) -> Any:
        r"""
        Return the kernel, as an ideal of the polynomials in the `x_i` or the `X_i`.

        It is the ideal of the points. The generators are its reduced Gröbner
        basis for the term order of ``basis()``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator(lambda a: 2^a[0] + 3^a[1], 2, rank_bound=2).kernel()
            Ideal (2*x_1 + x_2 - 5, x_1^2 - 3*x_1 + 2) of Multivariate Polynomial Ring
            in x_1, x_2 over Rational Field
        """
        names = [f"{self._basis.letter}_{j + 1}" for j in range(self._basis.rank)]
        ring = PolynomialRing(self._quotient.multiplication.working.target, len(names), names)
        return ring.ideal([ring(relation) for relation in self._quotient.relations()])

    def decomposition(self, extend: bool = True) -> list[Term]:
        r"""
        Return the form as a list of pairs ``(coefficient, point)``, sorted by point.

        The entries lie in the field of the moments if all points do, and in
        ``QQbar`` otherwise. A number field that has no embedding of its own
        goes there by the first of its ``embeddings(QQbar)``. A finite field is
        extended as little as possible.

        INPUT:

        - ``extend`` -- boolean (default: ``True``); if ``False``, a point outside
          the field of the moments is an error

        EXAMPLES::

            sage: from sage_sparse_chebyshev import HankelOperator
            sage: HankelOperator([2, 5, 13, 35], 1, rank_bound=2).decomposition()
            [(1, (2,)), (1, (3,))]
            sage: H = HankelOperator(lambda a: fibonacci(a[0]), 1, rank_bound=3)
            sage: H.decomposition()
            [(-0.4472135954999580?, (-0.618033988749895?,)),
             (0.4472135954999580?, (1.618033988749895?,))]
            sage: H.decomposition(extend=False)
            Traceback (most recent call last):
            ...
            ValueError: the points do not all lie in Rational Field

        A derivative is not a sum of evaluations::

            sage: HankelOperator(lambda a: a[0] * 2^a[0], 1, rank_bound=3).decomposition()
            Traceback (most recent call last):
            ...
            ValueError: the form has a multiple point, so it is not a sum of evaluations;
            kernel() gives the points with their multiplicities
        """
        extend = bool(extend)
        if extend not in self._decompositions:
            self._decompositions[extend] = decompose(self._quotient.multiplication, extend)
        return list(self._decompositions[extend])
