r"""
What a ring of characters tells about its group
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Family, RootSystem

from .._arguments import integer_argument
from .._types import LieType
from ..weights._dimensions import simple_components, weight_from_labels, weight_of
from ..weights._partitions import weight_of_partition
from ..weights._root_datum import RootDatum, Weight
from ..weights._sage_weights import lattice_weight
from ..weights.subgroups._embeddings import highest_root
from ..weights.subgroups._sage_rules import maximal_rules

#: Sage's table of maximal subgroups ends at this rank.
_LARGEST_TABULATED = 8


class GroupMethods:
    """
    Methods of the basis ``U`` and of lazy character rings, named as in ``WeylCharacterRing``.

    Weights are elements of Sage's weight lattice, or tuples if the group has a central torus.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra
        sage: ChebyshevAlgebra("G2").U().adjoint_representation()
        U[0, 1]
    """

    _cartan_type: LieType
    _datum: RootDatum
    __getitem__: Any
    sum: Any

    def _public_weight(self, weight: Weight) -> Any:
        if self._datum.central:
            return weight
        return lattice_weight(RootSystem(self._cartan_type).weight_lattice(), weight)

    def _by_label(self, weights: dict[int, Weight]) -> Any:
        labels = self._cartan_type.index_set()
        table = {labels[i]: self._public_weight(weight) for i, weight in weights.items()}
        return Family(list(table), table.__getitem__)

    def cartan_type(self) -> LieType:
        r"""
        Return the Cartan type, or the group if it has a central torus.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SO(7)").cartan_type(), LazyCharacterRing("U(3)").cartan_type()
            (['B', 3], GL(3))
        """
        return self._cartan_type

    def rank(self) -> Any:
        r"""
        Return the dimension of a maximal torus, which is the length of a weight.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)xSU(2)xU(1)").rank()
            4
        """
        return ZZ(self._datum.rank)

    def fundamental_weights(self) -> Any:
        r"""
        Return the fundamental weights, by the labels of the coordinates.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("B2"); omega = V.fundamental_weights()
            sage: V[omega[1] + 2*omega[2]]
            V[1, 2]
        """
        return self._by_label(dict(enumerate(self._datum.fundamental_weights)))

    def simple_roots(self) -> Any:
        r"""
        Return the simple roots as weights, by the labels of the nodes.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("GL(3)").simple_roots()
            Finite family {1: (2, -1, 0), 2: (-1, 2, -1)}
        """
        return self._by_label({i: self._datum.simple_roots[i] for i in self._datum.nodes})

    def positive_roots(self) -> list[Any]:
        r"""
        Return the positive roots as weights.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: len(LazyCharacterRing("E8").positive_roots())
            120
        """
        return list(map(self._public_weight, self._datum.positive_roots))

    def highest_root(self) -> Any:
        r"""
        Return the highest root of a group with one simple factor.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("G2").highest_root()
            Lambda[2]
        """
        if len(components := simple_components(self._datum)) != 1:
            raise ValueError(
                f"{self._cartan_type} has {len(components)} highest roots; "
                "use adjoint_representation()"
            )
        return self._public_weight(highest_root(self._datum, components[0]))

    def adjoint_representation(self) -> Any:
        r"""
        Return the character of the Lie algebra.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("SU(3)xSU(2)xU(1)").adjoint_representation()
            V[1, 1, 0, 0] + V[0, 0, 2, 0] + 1
        """
        datum = self._datum
        tops = [highest_root(datum, component) for component in simple_components(datum)]
        return self.sum(self[top] for top in tops + [datum.zero] * len(datum.central))

    def maximal_subgroups(self) -> list[Any]:
        r"""
        Return Sage's branching rules to the maximal semisimple subgroups.

        The group must be simple, of rank at most 8. A Levi subgroup is named
        without its ``U(1)``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("G2")
            sage: for rule in V.maximal_subgroups():
            ....:     print(rule, ":", V[1, 0].branch(rule=rule).by_dimension())
            extended branching rule G2 => A2 : 1 + 3 + 3bar
            i branching rule G2 => A1 : 7
            extended branching rule G2 => A1xA1 : (3, 1) + (2, 2)
        """
        datum = self._datum
        if len(datum.components) > 1 or datum.central or datum.rank > _LARGEST_TABULATED:
            raise ValueError(
                f"maximal subgroups are tabulated for simple groups up to rank "
                f"{_LARGEST_TABULATED}, not for {self._cartan_type}; branch to a subgroup by name"
            )
        return list(maximal_rules(datum.components[0].datum))

    def from_partition(self, *partitions: Any) -> Any:
        r"""
        Return the irreducible character of a partition; give one for each factor.

        The group must be classical. Parts may be negative in `GL_n`, where missing
        parts are zeros in the middle, and halves in an orthogonal group.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: LazyCharacterRing("GL(3)").from_partition([2, 1, -1])
            V[1, 2, -1]
            sage: LazyCharacterRing("SO(5)xSU(3)").from_partition([3/2, 1/2], [2])
            V[1, 1, 2, 0]
        """
        given = partitions[0] if len(partitions) == 1 else partitions
        return self[weight_of_partition(self._cartan_type, given)]

    def from_dimension(self, *labels: Any, charges: Any = ()) -> Any:
        r"""
        Return the irreducible character that ``by_dimension`` shows under this name.

        INPUT:

        - ``labels`` -- the whole name as one string; or for each simple factor a
          string such as ``"10bar"``, or a dimension at which there are no primes
        - ``charges`` -- in the second case, one for each ``U(1)`` and ``GL(n)``

        EXAMPLES::

            sage: from sage_sparse_chebyshev import LazyCharacterRing
            sage: V = LazyCharacterRing("SU(3)xSU(2)xU(1)")
            sage: V.from_dimension("(3bar, 1)_-4"), V.from_dimension(3, 2, charges=1)
            (V[0, 1, 0, -4], V[1, 0, 1, 1])
            sage: LazyCharacterRing("SU(3)").from_dimension(15)
            Traceback (most recent call last):
            ...
            ValueError: 15 is not one character of A2; choose among "15" = [2, 1],
            "15bar" = [1, 2], "15'" = [4, 0], "15'bar" = [0, 4]
        """
        charges = list(charges) if isinstance(charges, (list, tuple)) else [charges]
        if len(labels) == 1 and isinstance(labels[0], str) and not charges:
            return self[weight_of(self._datum, labels[0])]
        if len(labels) == 1 and isinstance(labels[0], (list, tuple)):
            labels = tuple(labels[0])
        given = [x if isinstance(x, str) else integer_argument(x, "a dimension") for x in labels]
        charges = [integer_argument(charge, "a charge") for charge in charges]
        return self[weight_from_labels(self._datum, given, charges)]
