r"""
Questions about the irreducible constituents of a lazy character
"""

from __future__ import annotations

from typing import Any

from sage.structure.element import parent

from .._types import Rational, Scalar
from ..algebra._character import highest_weight_argument
from ..algebra._notation import Notation
from ..algebra._symmetric_functions import alphabet_sizes
from ..expressions._leaves import Character
from ..expressions._node import Node
from ..expressions._quotients import cleared
from ..strategies import _questions as questions
from ..strategies._planner import Planner
from ..weights._products import Combination
from ..weights._root_datum import Weight
from ..weights._sage_weights import parse_weight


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

    def inner_product(
        self, other: Any, executor: Any = None, progress: bool | None = None
    ) -> Scalar:
        r"""
        Return the inner product for which the irreducible characters are orthonormal.

        It is found as ``multiplicity`` finds one, and has the same keywords.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A1")
            sage: (V[1]^5).inner_product(V[1]^5), (V[10^9]^2).inner_product(V[10^9]^2)
            (42, 1000000001)
        """
        other = self.parent().coerce(other)
        if self._decomposition is not None and other._decomposition is not None:
            Planner.with_workers(executor, progress)
            return self._decomposition.inner_product(other._decomposition)
        return (self * other.dual()).invariant_degree(executor, progress)

    def invariant_degree(self, executor: Any = None, progress: bool | None = None) -> Any:
        r"""
        Return the multiplicity of the trivial character, as ``multiplicity`` finds it.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: quartic = LazyCharacterRing("A1")[4]
            sage: [quartic.symmetric_power(d).invariant_degree() for d in range(7)]
            [1, 0, 1, 1, 1, 1, 2]
        """
        return self.multiplicity(self.parent()._datum.zero, executor, progress)

    def multiplicity(self, other: Any, executor: Any = None, progress: bool | None = None) -> Any:
        r"""
        Return the multiplicity of an irreducible character, or of that with a highest weight.

        Nothing is decomposed if that would cost more. In a low rank the time grows only with
        the digits of the weights. The answer is certain, unless a search for a short
        decomposition finds it first; that is checked at random points.

        INPUT:

        - ``executor`` -- a ``concurrent.futures.Executor`` that shares a long sum
        - ``progress`` -- whether to show a progress bar; by default one
          appears on a terminal or in a notebook after two seconds

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A2")
            sage: (V[1, 1]^2).multiplicity(V[1, 1])
            2
            sage: (V[10^12, 10^12]^2).multiplicity((10^12, 10^12))
            1000000000001
        """
        ring = self.parent()
        if parent(other) is ring and type(other._node) is Character and not other._names:
            weight = other._node.data
        else:
            weight = highest_weight_argument(ring._second_kind(), other)
        planner = Planner.with_workers(executor, progress)
        if self._decomposition is not None:
            return self._decomposition[weight]
        return self._one_number(planner, questions.Multiplicity, weight)

    def weight_multiplicity(
        self, weight: Any, executor: Any = None, progress: bool | None = None
    ) -> Any:
        r"""
        Return the multiplicity of one weight, which need not be dominant.

        It is found as ``multiplicity`` finds one, and has the same keywords.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("A3")
            sage: V[200, 200, 200].weight_multiplicity((0, 0, 0))
            4060401
            sage: (V[1, 0, 0]^3).weight_multiplicity((0, 1, -1))
            6
        """
        ring = self.parent()
        dominant, _ = ring._datum.fold(parse_weight(ring.cartan_type(), weight))
        planner = Planner.with_workers(executor, progress)
        return self._one_number(planner, questions.WeightMultiplicity, dominant)

    def _one_number(self, planner: Planner, kind: Any, weight: Weight) -> Scalar:
        (x, denominator), ring = cleared(self._node), self.parent()
        terms = planner.run(kind(x, weight))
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
