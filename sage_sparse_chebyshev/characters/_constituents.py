r"""
Questions about the irreducible constituents of a lazy character
"""

from __future__ import annotations

from typing import Any

from .._types import Rational, Scalar
from ..algebra._character import highest_weight_argument
from ..algebra._notation import Notation
from ..algebra._symmetric_functions import alphabet_sizes
from ..expressions._node import Node
from ..expressions._quotients import cleared
from ..strategies import _questions as questions
from ..strategies._planner import Planner
from ..weights._products import Combination


class Constituents:
    r"""
    Methods of a lazy character. Most decompose it, which it does only once, and ask ``U``.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import LazyCharacterRing
        sage: (LazyCharacterRing("A1")[1]^4).invariant_degree()
        2
    """

    _decomposition: Any
    _node: Node
    decompose: Any
    parent: Any

    def is_irreducible(self) -> bool:
        r"""
        Say whether this is one irreducible character. This decomposes it.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("C2")
            sage: V[1, 0].symmetric_power(5).is_irreducible(), (V[1, 0]^2).is_irreducible()
            (True, False)
        """
        return self.decompose().is_irreducible()

    def inner_product(self, other: Any) -> Scalar:
        r"""
        Return the inner product for which the irreducible characters are orthonormal.

        This decomposes both characters.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A1")
            sage: (V[1]^5).inner_product(V[1]^5)
            42
        """
        return self.decompose().inner_product(self.parent().coerce(other).decompose())

    def invariant_degree(self) -> Any:
        r"""
        Return the multiplicity of the trivial character, as ``multiplicity`` finds it.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: quartic = LazyCharacterRing("A1")[4]
            sage: [quartic.symmetric_power(d).invariant_degree() for d in range(7)]
            [1, 0, 1, 1, 1, 1, 2]
        """
        return self.multiplicity(self.parent()._datum.zero)

    def multiplicity(self, other: Any) -> Any:
        r"""
        Return the multiplicity of an irreducible character, or of that with a highest weight.

        A long answer is not computed for this: of a product only the factors are
        decomposed, and in a power or a branching the multiplicity is counted from values.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A2")
            sage: (V[1, 1]^2).multiplicity(V[1, 1])
            2
            sage: (V[1000, 1000]^2).multiplicity((1000, 1000))
            1001
        """
        weight = highest_weight_argument(self.parent()._second_kind(), other)
        if self._decomposition is not None:
            return self._decomposition[weight]
        (x, denominator), planner, ring = cleared(self._node), Planner(), self.parent()
        terms = planner.run(questions.Multiplicity(x, weight))
        if (whole := planner.answers.get(questions.Constituents(x))) is not None:
            self._decomposition = ring._from_terms(whole.coefficients(), denominator)
        return ring._scalar(terms, denominator)

    def frobenius_schur_indicator(self) -> Any:
        r"""
        Return 1, -1 or 0 as this irreducible character is orthogonal, symplectic or not self-dual.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A5")
            sage: [chi.frobenius_schur_indicator() for chi in V.fundamental_characters()]
            [0, 0, -1, 0, 0]
        """
        return self.decompose().frobenius_schur_indicator()

    def highest_weight(self) -> Any:
        r"""
        Return the highest weight of an irreducible character.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("A2")[1, 0].exterior_square().highest_weight()
            Lambda[2]
        """
        return self.decompose().highest_weight()

    def highest_weights(self) -> list[Any]:
        r"""
        Return the highest weights of the irreducible constituents.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: (LazyCharacterRing("GL(2)")[1, 0]^2).highest_weights()
            [(0, 1), (2, 0)]
        """
        return self.decompose().highest_weights()

    def weight_multiplicities(self, dominant: bool = False) -> Combination:
        r"""
        Return the multiplicities of all weights, or of the ``dominant`` ones, by tuples.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: (LazyCharacterRing("A1")[1]^2).weight_multiplicities()
            {(-2,): 1, (0,): 2, (2,): 1}
        """
        return self.decompose().weight_multiplicities(dominant)

    def quadratic_casimir(self) -> Rational:
        r"""
        Return `\langle \lambda, \lambda + 2\rho \rangle` for this irreducible character.

        Long roots have norm 2, so this is twice the physicists' `C_2`.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)")[1, 0].quadratic_casimir()
            8/3
        """
        return self.decompose().quadratic_casimir()

    def dynkin_index(self) -> Any:
        r"""
        Return Dynkin's index, twice the physicists' `T(R)`; in a product, that of each factor.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(5)")[1, 0, 0, 0].exterior_square().dynkin_index()
            3
        """
        return self.decompose().dynkin_index()

    def by_dimension(self) -> Notation:
        r"""
        Show the constituents by their dimensions, as text and in LaTeX.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: (LazyCharacterRing("SU(3)")[1, 0]^3).by_dimension()
            1 + 2*8 + 10
        """
        return self.decompose().by_dimension()

    def by_partition(self) -> Notation:
        r"""
        Show the constituents of a character of a classical group by their partitions.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: (LazyCharacterRing("Sp(4)")[1, 0]^2).by_partition()
            (0, 0) + (1, 1) + (2, 0)
        """
        return self.decompose().by_partition()

    def symmetric_function(self) -> Any:
        r"""
        Return a polynomial character of `GL_n` in Sage's Schur functions.

        For a product of such groups the answer is a tensor. Calling the ring leads back.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V, s = LazyCharacterRing("GL(200)"), SymmetricFunctions(QQ).s()
            sage: V(s[2]).exterior_power(3).symmetric_function()
            s[3, 3] + s[4, 1, 1]
        """
        alphabet_sizes(self.parent().cartan_type())
        return self.decompose().symmetric_function()
