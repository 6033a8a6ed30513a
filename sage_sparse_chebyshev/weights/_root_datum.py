r"""
The integer tables of one root system

Weights are tuples of Python integers in the basis of fundamental weights.
Many weights at once are the columns of a NumPy array.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import compress, starmap
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from sage.all import QQ, CartanType, matrix
from sage.misc.weak_dict import WeakValueDictionary

from .._types import AnyMatrix, Scalar
from ..arithmetic import _compiled
from ._chains import Chain

Weight = tuple[int, ...]
IntegerMatrix = tuple[Weight, ...]

#: The letter of a central torus: one coordinate on which the Weyl group acts trivially.
TORUS = "T"


class Component(NamedTuple):
    """An irreducible factor; ``nodes[k]`` is the coordinate of its Bourbaki node ``k + 1``."""

    letter: str
    nodes: tuple[int, ...]
    #: In the type A of a general linear group, the coordinate of the determinant.
    determinant: int | None = None

    @property
    def datum(self) -> RootDatum:
        return standard_datum(self.letter, len(self.nodes))

    def restrict(self, coordinates: Sequence[Scalar]) -> tuple[Any, ...]:
        return tuple(coordinates[node] for node in self.nodes)


class RootDatum:
    r"""
    Roots, the invariant form and orbit sizes, from a Cartan matrix.

    Column `j` of the matrix is the `j`-th simple root, or zero if the coordinate
    is central. The row of a `U(1)` is zero too. That of the determinant of
    `GL_n` has -1 under the last node, since the reflection there changes it.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: B2 = standard_datum("B", 2)
        sage: B2.order, B2.denominator, B2.orbit_size((0, 3)), B2.dimension((1, 1))
        (8, 2, 4, 16)
        sage: from sage_sparse_chebyshev.weights._root_datum import determinant_datum
        sage: GL3 = determinant_datum(3)
        sage: GL3.dual((1, 0, 0)), GL3.to_cover((1, 2, -1)), GL3.integer_gram
        ((0, 1, -1), (1, 2, 2), ((1, 1, 1), (1, 2, 2), (1, 2, 3)))
    """

    def __init__(self, cartan: IntegerMatrix) -> None:
        self.cartan = cartan
        self.rank = n = len(cartan)
        self.simple_roots: IntegerMatrix = tuple(zip(*cartan, strict=True))
        self.nodes = [i for i in range(n) if cartan[i][i]]
        self.central = [i for i in range(n) if not cartan[i][i]]
        self.zero: Weight = (0,) * n
        self.delta: Weight = tuple(int(bool(cartan[i][i])) for i in range(n))
        self.fundamental_weights = [(*self.zero[:i], 1, *self.zero[i + 1 :]) for i in range(n)]
        #: The reflection in node ``i`` adds ``c * weight[i]`` to each listed ``weight[j]``.
        self.neighbours = {
            i: [(j, -cartan[j][i]) for j in compress(range(n), self.simple_roots[i]) if j != i]
            for i in self.nodes
        }
        self.parabolic_order = lru_cache(maxsize=4096)(self._parabolic_order)
        self._face_orbit_size = lru_cache(maxsize=4096)(
            lambda face: self.order // self.stabilizer_order(face)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return datum_of_matrix, (self.cartan,)

    @cached_property
    def connected_nodes(self) -> list[list[int]]:
        """The connected parts of the diagram; each node is joined to an earlier one."""
        found, unseen = [], set(range(self.rank))
        for first in filter(unseen.__contains__, range(self.rank)):
            found.append(connected := [first])
            for i in connected:
                unseen.discard(i)
                joined = (j for j, _ in self.neighbours.get(i, ()) if self.cartan[i][j])
                connected += [j for j in joined if j in unseen]
        return found

    @cached_property
    def chains(self) -> list[Chain]:
        """The factors of type A whose nodes follow one another."""
        found = []
        for nodes in self.connected_nodes:
            start, stop, cartan = nodes[0], nodes[0] + len(nodes), self.cartan
            bonds = (cartan[i][i + 1] * cartan[i + 1][i] for i in range(start, stop - 1))
            if self.delta[start] and nodes == list(range(start, stop)) and set(bonds) <= {1}:
                found.append(Chain(start, stop, stop < self.rank and cartan[stop][stop - 1] != 0))
        return found

    @cached_property
    def only_chain(self) -> Chain | None:
        """The one simple factor, if that is a chain."""
        return self.chains[0] if len(self.chains) == 1 and not self._other_coroots else None

    @cached_property
    def components(self) -> list[Component]:
        """The irreducible factors, each matched with Bourbaki's labels."""
        starts = {chain.start for chain in self.chains}
        found = [
            Component("A", tuple(nodes))
            if nodes[0] in starts
            else _identify(self.cartan, sorted(nodes))
            for nodes in self.connected_nodes
        ]
        determinants = {i - 1: i for i in self.central if any(self.cartan[i])}
        return [c._replace(determinant=determinants.get(c.nodes[-1])) for c in found]

    @cached_property
    def general_linear(self) -> list[tuple[tuple[int, ...], int]]:
        """The nodes and the determinant of each `GL_n` with `n > 1`."""
        if not any(any(self.cartan[i]) for i in self.central):
            return []
        return [(c.nodes, c.determinant) for c in self.components if c.determinant is not None]

    @cached_property
    def cover(self) -> RootDatum:
        """The datum in which each `GL_n` is split into `SL_n` and `U(1)`."""
        if not self.general_linear:
            return self
        return datum_of_matrix(
            tuple(row if row[i] else self.zero for i, row in enumerate(self.cartan))
        )

    def with_determinants(self, indices: Iterable[int]) -> RootDatum:
        """Undo ``cover``: join each of these central coordinates to the type A before it."""
        rows = list(self.cartan)
        for i in indices:
            rows[i] = subtract(self.zero, self.fundamental_weights[i - 1])
        return datum_of_matrix(tuple(rows))

    def to_cover(self, weight: Weight) -> Weight:
        """Replace each power of a determinant by the size of its partition."""
        image = list(weight)
        for nodes, index in self.general_linear:
            image[index] = sum(k * weight[i] for k, i in enumerate((*nodes, index), 1))
        return tuple(image)

    def from_cover(self, weight: Weight) -> Weight:
        """Undo ``to_cover``; raise ``ValueError`` if the weight belongs to the cover alone."""
        image = list(weight)
        for nodes, index in self.general_linear:
            rest = weight[index] - sum(k * weight[i] for k, i in enumerate(nodes, 1))
            image[index], remainder = divmod(rest, len(nodes) + 1)
            if remainder:
                raise ValueError(f"{weight} has a fractional power of a determinant")
        return tuple(image)

    def is_dominant(self, weight: Weight) -> bool:
        return min(compress(weight, self.delta), default=0) >= 0

    # FLINT does the linear algebra: Sage's first matrix takes longer than many a whole product.

    @cached_property
    def _invertible_cartan(self) -> Any:
        pairs = zip(self.simple_roots, self.fundamental_weights, strict=True)
        return fmpz_mat([root if any(root) else unit for root, unit in pairs]).transpose()

    @cached_property
    def cartan_determinant(self) -> int:
        """The index of the root lattice in the weight lattice."""
        return int(self._invertible_cartan.det())

    @cached_property
    def cartan_adjugate(self) -> IntegerMatrix:
        """The inverse of the Cartan matrix, times its determinant; a central 0 counts as 1."""
        return integer_rows((self._invertible_cartan.inv() * self.cartan_determinant).tolist())

    @cached_property
    def inverse_cartan(self) -> AnyMatrix:
        """The rational matrix that takes a weight to its coordinates in the simple roots."""
        return matrix(QQ, self.cartan_adjugate) / self.cartan_determinant

    @cached_property
    def _gram_fraction(self) -> tuple[IntegerMatrix, int]:
        half_norms = {}
        for nodes in self.connected_nodes:
            lengths = {nodes[0]: fmpq(1)}
            for i in nodes:
                for j, c in self.neighbours.get(i, ()):
                    if j in nodes:
                        lengths[j] = lengths[i] * -self.cartan[i][j] / c
            longest = max(lengths.values())
            half_norms.update({i: x / longest for i, x in lengths.items()})
        rows = [[half_norms[i] * x for x in row] for i, row in enumerate(self.cartan_adjugate)]
        # On GL_n the form is the sum of the squares of the parts.
        for first, last in self.general_linear:
            for k, i in enumerate((*first, last), 1):
                for m, j in enumerate((*first, last), 1):
                    rows[i][j] = fmpq(min(k, m) * self.cartan_determinant)
        numerator, denominator = (fmpq_mat(rows) / self.cartan_determinant).numer_denom()
        return integer_rows(numerator.tolist()), int(denominator)

    @cached_property
    def gram(self) -> AnyMatrix:
        """The matrix S of the invariant form; long roots have norm 2."""
        form = matrix(QQ, self.integer_gram) / self.denominator
        form.set_immutable()
        return form

    @cached_property
    def denominator(self) -> int:
        """The least common denominator D of the entries of S."""
        return self._gram_fraction[1]

    @cached_property
    def integer_gram(self) -> IntegerMatrix:
        """The matrix D S."""
        return self._gram_fraction[0]

    @cached_property
    def heights(self) -> Weight:
        """The ``height`` of each fundamental weight."""
        if self._other_coroots:
            return tuple(sum(row) for row in self.integer_gram)
        # In type A the Cartan matrix need not be inverted.
        scale = math.lcm(*(chain.rows for chain in self.chains if not chain.is_general))
        heights = [scale] * self.rank
        for chain in self.chains:
            n = chain.rows
            for k in range(1, n + chain.is_general):
                twice = k * (2 * n - k + 1) if chain.is_general else k * (n - k)
                heights[chain.start + k - 1] = scale * twice // 2
        return tuple(heights)

    def height(self, weight: Weight) -> int:
        """Return D times the pairing with the sum of the fundamental weights."""
        return dot(self.heights, weight)

    def term_order_key(self, weight: Weight) -> Weight:
        """Return the sort key of the admissible order of Hubert and Singer."""
        return (self.height(weight), *weight[1:])

    def reflect(self, weight: Weight, node: int) -> Weight:
        image, amount = list(weight), weight[node]
        image[node] -= self.cartan[node][node] * amount
        for j, c in self.neighbours.get(node, ()):
            image[j] += c * amount
        return tuple(image)

    def fold(self, weight: Weight) -> tuple[Weight, int]:
        """Return the dominant weight of the orbit, and the sign of the way there (0 on a wall)."""
        sign = 1
        while (node := next((i for i in self.nodes if weight[i] < 0), None)) is not None:
            weight, sign = self.reflect(weight, node), -sign
        return weight, sign if all(weight[i] for i in self.nodes) else 0

    def dual(self, weight: Weight) -> Weight:
        """Return the dominant weight in the orbit of the negative."""
        image = [-x for x in weight]
        if self.is_dominant(weight):
            for chain in self.chains:
                image[chain.start : chain.stop + chain.is_general] = chain.dual(weight)
        return self.fold(tuple(image))[0]

    @cached_property
    def negative_simple_roots(self) -> list[Weight]:
        return [subtract(self.zero, self.simple_roots[i]) for i in self.nodes]

    @cached_property
    def positive_roots(self) -> list[Weight]:
        """The positive roots as weights."""
        return list(self._coroot_of)

    @cached_property
    def positive_coroots(self) -> list[Weight]:
        """Their coroots, in the basis of simple coroots."""
        return list(self._coroot_of.values())

    @cached_property
    def _coroot_of(self) -> dict[Weight, Weight]:
        return self._coroots_from(self.nodes)

    @cached_property
    def roots_by_coroot(self) -> dict[Weight, Weight]:
        """The roots of both signs."""
        positive = {coroot: root for root, coroot in self._coroot_of.items()}
        return positive | {negated(c): negated(root) for c, root in positive.items()}

    @cached_property
    def _other_coroots(self) -> list[Weight]:
        """The positive coroots outside the chains."""
        if not self.chains:
            return self.positive_coroots
        others = set(self.nodes).difference(*(range(c.start, c.stop) for c in self.chains))
        return list(self._coroots_from(sorted(others)).values())

    @cached_property
    def root_count(self) -> int:
        """The number of positive roots."""
        return len(self._other_coroots) + sum(math.comb(chain.rows, 2) for chain in self.chains)

    def _coroots_from(self, nodes: list[int]) -> dict[Weight, Weight]:
        coroot_of = {self.simple_roots[i]: self.fundamental_weights[i] for i in nodes}
        queue = list(coroot_of)
        for root in queue:
            for i in nodes:
                if root[i] < 0 and (higher := self.reflect(root, i)) not in coroot_of:
                    coroot = list(coroot_of[root])
                    coroot[i] -= dot(coroot, self.simple_roots[i])
                    coroot_of[higher] = tuple(coroot)
                    queue.append(higher)
        return coroot_of

    def _parabolic_order(self, mask: int) -> int:
        """Return the order of the subgroup generated by the nodes whose bits are set."""
        heights = [height for support, height in self._coroot_shapes if support & mask == support]
        order = math.prod([height + 1 for height in heights]) // math.prod(heights)
        for chain in self.chains:
            order *= chain.parabolic_order(mask)
        return order

    @cached_property
    def _coroot_shapes(self) -> list[tuple[int, int]]:
        return [
            (sum(1 << i for i, c in enumerate(coroot) if c), sum(coroot))
            for coroot in self._other_coroots
        ]

    @cached_property
    def parabolic_chain(self) -> list[int]:
        """The nodes, so ordered that each enlarges the group of the earlier ones but little."""
        chain, mask = [], sum(1 << i for i in self.nodes)
        while left := [i for i in self.nodes if mask >> i & 1]:
            ends = [i for i in left if sum(mask >> j & 1 for j, _ in self.neighbours[i]) < 2]
            _, node = max((self.parabolic_order(mask ^ 1 << i), i) for i in ends)
            chain.append(node)
            mask ^= 1 << node
        return chain[::-1]

    @cached_property
    def order(self) -> int:
        """The order of the Weyl group."""
        return self.stabilizer_order(self.zero)

    def stabilizer_order(self, dominant: Weight) -> int:
        return self.parabolic_order(sum(1 << i for i in self.nodes if not dominant[i]))

    def orbit_size(self, dominant: Weight) -> int:
        return self._face_orbit_size(tuple(map(bool, dominant)))

    def dimension(self, dominant: Weight) -> int:
        """Return the dimension of the irreducible representation, by Weyl's formula."""
        size = math.prod(chain.dimension(dominant) for chain in self.chains)
        if coroots := self._other_coroots:
            shifted = add(dominant, self.delta)
            pairings = [sum(map(operator.mul, coroot, shifted)) for coroot in coroots]
            size *= math.prod(pairings) // self._weyl_divisor
        return size

    @cached_property
    def _weyl_divisor(self) -> int:
        return math.prod(map(sum, self._other_coroots))

    def coordinate_bound(self, dominant: Iterable[Weight]) -> int:
        """Bound the absolute value of every coordinate in the orbits of these weights."""
        coroot = self.highest_coroot
        return max((sum(map(operator.mul, coroot, map(abs, w))) for w in dominant), default=0)

    @cached_property
    def highest_coroot(self) -> Weight:
        """The sum of those of the simple factors, with a 1 for each central coordinate."""
        return tuple(map(max, zip((1,) * self.rank, *self._other_coroots, strict=True)))


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return sum(starmap(operator.mul, zip(left, right, strict=True)))


def add(left: Weight, right: Weight) -> Weight:
    return tuple(starmap(operator.add, zip(left, right, strict=True)))


def subtract(left: Weight, right: Weight) -> Weight:
    return tuple(starmap(operator.sub, zip(left, right, strict=True)))


def negated(weight: Weight) -> Weight:
    return tuple(map(operator.neg, weight))


def integer_rows(rows: Iterable[Iterable[Any]]) -> IntegerMatrix:
    return tuple([tuple(map(int, row)) for row in rows])


def as_columns(weights: Sequence[Weight], rank: int, bound: int) -> np.ndarray:
    """Return the weights as columns, in the narrowest type that is safe up to ``bound``."""
    # A reflection multiplies a coordinate by up to 3 before it adds.
    kinds = (np.int16, np.int32, np.int64)
    kind = next((k for k in kinds if 4 * bound <= np.iinfo(k).max), object)
    return np.array(weights, dtype=kind).reshape(len(weights), rank).T.copy()


def as_weights(columns: np.ndarray) -> list[Weight]:
    return as_padded_weights(columns, np.arange(len(columns)), len(columns))


def as_padded_weights(rows: np.ndarray, places: np.ndarray, rank: int) -> list[Weight]:
    """Do the same where only the coordinates at some rising ``places`` are given, and not zero."""
    if not len(rows):
        return [(0,) * rank] * rows.shape[1]
    if _compiled.kernel is not None and rows.dtype.kind == "i":
        words = (x.astype(np.int64, copy=False) for x in (rows, places))
        return _compiled.kernel.tuples_of_columns(*words, rank)
    listed = [[0] * rows.shape[1]] * rank
    for place, row in zip(places.tolist(), rows.tolist(), strict=True):
        listed[place] = row
    return list(zip(*listed, strict=True))


_data = WeakValueDictionary()


@lru_cache(maxsize=64)
def datum_of_matrix(cartan: IntegerMatrix) -> RootDatum:
    """Return the one datum with this matrix."""
    if (datum := _data.get(cartan)) is None:
        datum = _data[cartan] = RootDatum(cartan)
    return datum


@lru_cache(maxsize=256)
def _standard_matrix(letter: str, rank: int) -> IntegerMatrix:
    if letter == TORUS:
        return ((0,),)
    if letter == "A":
        band = (0,) * rank + (-1, 2, -1) + (0,) * rank
        return tuple(band[rank + 1 - i : 2 * rank + 1 - i] for i in range(rank))
    entries = CartanType([letter, rank]).cartan_matrix().list()
    return integer_rows(entries[k : k + rank] for k in range(0, rank * rank, rank))


def standard_datum(letter: str, rank: int) -> RootDatum:
    """Return the datum of an irreducible type with Bourbaki's labels."""
    return datum_of_matrix(_standard_matrix(letter, rank))


@lru_cache(maxsize=64)
def determinant_datum(size: int) -> RootDatum:
    """Return the datum of `GL_n`, whose last fundamental weight is the determinant."""
    return datum_of_matrix(tuple((*row[:-1], 0) for row in _standard_matrix("A", size)))


def general_linear_datum(size: int) -> RootDatum:
    """Return the cover of `GL_n`: type A of rank ``size - 1``, and then a central torus."""
    return determinant_datum(size).cover


def torus_datum(rank: int) -> RootDatum:
    return datum_of_matrix(((0,) * rank,) * rank)


def product_datum(*factors: RootDatum) -> RootDatum:
    """Return the datum whose coordinates are those of the factors, one after another."""
    return datum_of_matrix(block_diagonal([(factor.cartan, factor.rank) for factor in factors]))


def block_diagonal(blocks: Sequence[tuple[IntegerMatrix, int]]) -> IntegerMatrix:
    """Join matrices, each given with its number of columns."""
    rows: list[Weight] = []
    before, after = 0, sum(width for _, width in blocks)
    for block, width in blocks:
        after -= width
        rows += [(0,) * before + row + (0,) * after for row in block]
        before += width
    return tuple(rows)


def _identify(cartan: IntegerMatrix, nodes: list[int]) -> Component:
    """Name a connected diagram. B1, C1, C2 and D3 come out as A1, A1, B2 and A3."""
    if not cartan[nodes[0]][nodes[0]]:
        return Component(TORUS, tuple(nodes))
    rank = len(nodes)

    def extend(standard: IntegerMatrix, matched: tuple[int, ...]) -> tuple[int, ...]:
        k = len(matched)
        if k == rank:
            return matched
        for node in nodes:
            fits = all(
                (cartan[node][other], cartan[other][node]) == (standard[k][j], standard[j][k])
                for j, other in enumerate(matched)
            )
            if fits and (complete := extend(standard, (*matched, node))):
                return complete
        return ()

    exceptional = {2: "G", 4: "F", 6: "E", 7: "E", 8: "E"}.get(rank, "")
    is_simply_laced = all(cartan[i][j] >= -1 for i in nodes for j in nodes)
    for letter in "ABCD"[:rank] + exceptional:
        if is_simply_laced != (letter in "ADE"):
            continue
        if matched := extend(_standard_matrix(letter, rank), ()):
            return Component(letter, matched)
    raise ValueError("the Cartan matrix is not of finite type")
