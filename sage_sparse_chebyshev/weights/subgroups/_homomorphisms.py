r"""
All the ways in which one semisimple group maps to another

A map to a classical group is a representation with the right form. One to an
exceptional group lies in a maximal subgroup, and Sage has those.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, product

from ...errors import LimitError
from .._dimensions import indicator, simple_components, weights_up_to
from .._root_datum import (
    IntegerMatrix,
    RootDatum,
    Weight,
    add,
    product_datum,
    standard_datum,
    subtract,
)
from .._sage_weights import root_datum
from ._embeddings import (
    Coroots,
    Shape,
    chamber_point,
    combination,
    transposed,
    weights_of,
)
from ._sage_rules import maximal_rules, rule_matrix

#: The most maps that one search looks at.
_MOST_CASES = 20_000
#: The powers of this are the coordinates of a coweight that is generic for every map here.
_FAR_APART = 10**6


class Search:
    r"""
    Lists the maps from the simply connected group of a shape, as restriction matrices.

    TESTS:

    The nilpotent orbits of G2 and F4 other than zero::

        sage: from sage_sparse_chebyshev.weights._root_datum import standard_datum
        sage: from sage_sparse_chebyshev.weights.subgroups._homomorphisms import Search
        sage: search = Search((("A", 1),))
        sage: [len(list(search.embeddings(standard_datum(*t)))) for t in (("G", 2), ("F", 4))]
        [4, 15]
    """

    def __init__(self, shape: Shape) -> None:
        self._small = product_datum(*(standard_datum(*factor) for factor in shape))
        self._generic = [_FAR_APART**k for k in range(self._small.rank)]
        self._known: dict[tuple[str, int], list[IntegerMatrix]] = {}
        self._cases = 0

    def embeddings(self, datum: RootDatum) -> Iterator[Coroots]:
        """Yield the maps with a finite kernel, one from each conjugacy class."""
        for images in self._distinct(datum, self._maps(datum, faithful=True)):
            yield transposed(images)

    def _count(self) -> None:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise LimitError("there are too many subgroups to search; give a rule or a matrix")

    def _distinct(self, datum: RootDatum, maps: Iterator[IntegerMatrix]) -> Iterator[IntegerMatrix]:
        seen = set()
        for images in maps:
            point = chamber_point(datum, combination(self._generic, transposed(images)))
            if point not in seen:
                seen.add(point)
                yield images

    def _maps(self, datum: RootDatum, faithful: bool) -> Iterator[IntegerMatrix]:
        small, components = self._small, simple_components(datum)
        too_large = small.rank > len(datum.nodes) or len(small.positive_roots) > len(
            datum.positive_roots
        )
        if faithful and too_large:
            return
        types = [(c.letter, len(c.nodes)) for c in components]
        if len(types) == 1:
            choices: Iterator[tuple[IntegerMatrix, ...]] = zip(self._simple(*types[0], faithful))
        else:
            choices = product(*map(self._all_maps, types))
        nodes = [i for component in components for i in component.nodes]
        for blocks in choices:
            self._count()
            rows = dict(zip(nodes, (row for block in blocks for row in block), strict=True))
            images = tuple(rows.get(i, small.zero) for i in range(datum.rank))
            if not faithful or all(map(any, transposed(images))):
                yield images

    def _all_maps(self, simple: tuple[str, int]) -> list[IntegerMatrix]:
        if simple not in self._known:
            maps = self._distinct(standard_datum(*simple), self._simple(*simple, False))
            self._known[simple] = list(maps)
        return self._known[simple]

    def _simple(self, letter: str, rank: int, faithful: bool) -> Iterator[IntegerMatrix]:
        if letter in "ABCD":
            yield from self._classical(letter, rank)
            return
        datum, small = standard_datum(letter, rank), self._small
        for component in small.components:
            if (component.letter, len(component.nodes)) == (letter, rank):
                identity = tuple(small.fundamental_weights[i] for i in component.nodes)
                yield identity
                yield tuple(map(small.dual, identity))
        for rule in maximal_rules(datum):
            first = rule_matrix(rule.Rtype(), rule.Stype(), rule)
            for second in self._maps(root_datum(rule.Stype()), faithful):
                yield tuple(combination(row, second) for row in first)

    def _classical(self, letter: str, rank: int) -> Iterator[IntegerMatrix]:
        small = self._small
        size = {"A": rank + 1, "B": 2 * rank + 1}.get(letter, 2 * rank)
        # The pieces of a representation: irreducibles with the right form, and dual pairs.
        pieces = []
        # Of two duals the first is kept, and that should be the 3 of SU(3) rather than its 3bar.
        tops = sorted(weights_up_to(small, size), key=lambda w: (small.dimension(w), w))
        for top in reversed(tops):
            self._count()
            weights = [w for w, m in weights_of(small, top) for _ in range(m)]
            if letter == "A" or indicator(small, top) == (-1 if letter == "C" else 1):
                pieces.append(weights)
            elif top >= small.dual(top):
                pieces.append(weights + [subtract(small.zero, w) for w in weights])
        pending: list[tuple[int, list[Weight]]] = [(0, [])]
        while pending:
            first, weights = pending.pop()
            self._count()
            if len(weights) == size:
                yield from _classical_matrices(letter, rank, weights)
            for k in range(len(pieces) - 1, first - 1, -1):
                if len(weights) + len(pieces[k]) <= size:
                    pending.append((k, weights + pieces[k]))


def _classical_matrices(letter: str, rank: int, weights: list[Weight]) -> Iterator[IntegerMatrix]:
    """Yield the maps under which the standard character has these weights."""
    rows = list(accumulate(sorted(weights, reverse=True)[:rank], add))
    if letter in "BD":
        rows[-1] = tuple(x // 2 for x in rows[-1])
    if letter == "D":
        rows[-2] = subtract(rows[-2], rows[-1])
        yield tuple(rows)
        rows[-2:] = rows[-1], rows[-2]
    yield tuple(rows)
