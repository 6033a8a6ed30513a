r"""
The compiled loops over weights: their tables, their buffers and their threads

The kernel has coordinates of 28 bits, so ask :func:`fits` first. Its integers have as many
words as a bound on the result asks for, so that they cannot overflow.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np

from .._limits import limits, require_memory
from ..arithmetic import _compiled
from ..arithmetic._threads import in_parallel, thread_count
from ._factors import Factor
from ._orbits import node_masks, orbit_total, orbits, reach
from ._root_datum import IntegerMatrix, RootDatum, Weight, as_weights, dot
from ._terms import Terms

#: From so many pairs of weights on, threads repay their start and the merging of their tables.
_PARALLEL_PAIRS = 100_000
#: So many pairs of a weight and a root are one thread's task.
_LINKS_AT_ONCE = 50_000


def fits(datum: RootDatum, bound: int) -> bool:
    """Say whether there is a kernel for this rank and for coordinates up to ``bound``."""
    kernel = _compiled.kernel
    return (
        kernel is not None
        and 0 < datum.rank <= kernel.LARGEST_RANK
        and bound <= kernel.LARGEST_COORDINATE
    )


def _words(numbers: Any) -> np.ndarray:
    return np.ascontiguousarray(numbers, dtype=np.int32)


def _limb_count(bound: int) -> int:
    return bound.bit_length() // 64 + 1


def _to_limbs(values: np.ndarray, count: int) -> np.ndarray:
    """Return each integer as a row of words in two's complement, the lowest first."""
    if values.dtype == object:
        data = b"".join([x.to_bytes(8 * count, "little", signed=True) for x in values.tolist()])
        return np.frombuffer(data, dtype="<u8").astype(np.uint64).reshape(-1, count)
    if count == 1:
        return np.ascontiguousarray(values).view(np.uint64)[:, None]
    limbs = np.empty((len(values), count), dtype=np.int64)
    limbs[:, 0], limbs[:, 1:] = values, values[:, None] >> 63
    return limbs.view(np.uint64)


def _from_limbs(limbs: np.ndarray) -> np.ndarray:
    if limbs.shape[1] == 1:
        return limbs.view(np.int64)[:, 0]
    rows = np.ascontiguousarray(limbs, dtype="<u8").view(f"V{8 * limbs.shape[1]}").ravel().tolist()
    return np.array([int.from_bytes(row, "little", signed=True) for row in rows], dtype=object)


def _nonzero_terms(columns: np.ndarray, limbs: np.ndarray) -> Terms:
    signed = limbs.view(np.int64)
    if limbs.shape[1] > 1 and (signed[:, 1:] == signed[:, :1] >> 63).all():
        limbs = limbs[:, :1] if signed[:, 0].min(initial=0) > -(2**63) else limbs
    terms = Terms(columns, _from_limbs(limbs))
    return terms if terms.values.all() else terms[terms.values != 0]


def _export(table: Any, rank: int, count: int, limbs: int) -> tuple[np.ndarray, np.ndarray]:
    arrays = np.empty((rank, count), np.int64), np.empty((count, limbs), np.uint64)
    table.export(*arrays)
    return arrays


@lru_cache(maxsize=64)
def _group(datum: RootDatum) -> Any:
    bonds = [
        [j for j, c in datum.neighbours.get(i, ()) for _ in range(c)] for i in range(datum.rank)
    ]
    chain = datum.parabolic_chain
    cartan, levels = [[datum.cartan[i][j] for j in chain] for i in chain], []
    for size in range(1, len(chain) + 1):
        own = _coset_moves(tuple(tuple(row[:size]) for row in cartan[:size]))
        levels.append([(chain[k], source, target) for k, source, target in own])
    moves = [move for level in levels for move in level]
    return _compiled.kernel.Group(
        _words(_in_two_colours(datum)),
        _words([0, *accumulate(map(len, bonds))]),
        _words([j for bond in bonds for j in bond]),
        _words([0, *accumulate(map(len, levels))]),
        _words(moves).ravel(),
        1 + max((target for _, _, target in moves), default=0),
    )


def _in_two_colours(datum: RootDatum) -> list[int]:
    """Order the nodes in two runs without neighbours, whose reflections need not wait in turn."""
    is_odd: dict[int, bool] = {}
    for nodes in datum.connected_nodes:
        for i in nodes:
            is_odd[i] = any(is_odd.get(j) is False for j, _ in datum.neighbours.get(i, ()))
    return sorted(datum.nodes, key=is_odd.__getitem__)


@lru_cache(maxsize=256)
def _coset_moves(cartan: IntegerMatrix) -> list[tuple[int, int, int]]:
    """
    Walk the orbit of the last node's fundamental weight, depth first, in few buffers.

    The largest branch comes last, and takes over the buffer of its parent.
    """
    datum = RootDatum(cartan)
    cosets = [datum.fundamental_weights[-1]]
    branches: dict[Weight, list[tuple[int, Weight]]] = {cosets[0]: []}
    for coset in cosets:
        for i, label in enumerate(coset):
            if label > 0 and (lower := datum.reflect(coset, i)) not in branches:
                branches[coset].append((i, lower))
                branches[lower] = []
                cosets.append(lower)
    sizes: dict[Weight, int] = {}
    for coset in reversed(cosets):
        branches[coset].sort(key=lambda branch: -sizes[branch[1]])
        sizes[coset] = 1 + sum(sizes[lower] for _, lower in branches[coset])
    moves, pending = [], [(cosets[0], (-1, 0, 0))]
    while pending:
        coset, move = pending.pop()
        moves.append(move)
        pending += [
            (lower, (i, move[2], move[2] + (k > 0))) for k, (i, lower) in enumerate(branches[coset])
        ]
    return moves[1:]


def _collect(
    rank: int, bound: int, limbs: int, pairs: int, fill: Callable[[Any, int, int], None]
) -> Terms:
    """Let each thread ``fill`` a table with its part of so many parts, and add these up."""
    parts = 1 if pairs < _PARALLEL_PAIRS else min(thread_count(), 1 + pairs // _PARALLEL_PAIRS)
    while (table := _filled(rank, bound, limbs, parts, fill)) is None:
        # The threads share the memory, so only a single one can show that it is too little.
        if parts == 1:
            require_memory(limits.memory + 1, f"a result with over {_room(rank, limbs, 1)} terms")
        parts = -(-parts // 4)
    count, are_short = table.count_nonzero()
    columns, values = _export(table, rank, count, 1 if are_short else limbs)
    return Terms(columns, _from_limbs(values))


def _room(rank: int, limbs: int, parts: int) -> int:
    return limits.memory // (parts * (32 + 16 * limbs) + 16 * rank)


def _filled(
    rank: int, bound: int, limbs: int, parts: int, fill: Callable[[Any, int, int], None]
) -> Any:
    """Return the sum of the tables, or ``None`` if one outgrows its share of the memory."""
    kernel, stop = _compiled.kernel, bytearray(1)
    most = _room(rank, limbs, parts)
    tables = [kernel.Table(rank, bound, limbs, most, stop) for _ in range(parts)]
    try:
        in_parallel(lambda part: fill(tables[part], part, parts), range(parts), stop)
        while len(tables) > 1:
            tables[0].absorb(tables.pop())
    except kernel.TableFull:
        return None
    return tables[0]


def sum_of_products(
    datum: RootDatum,
    products: Sequence[tuple[Terms, int, Terms]],
    skew: bool,
    shift: Weight,
    bound: int,
) -> Terms:
    """Fold the sums for each triple of orbit sums, their weight count, and targets plus a shift."""
    group = _group(datum)
    sizes = [count * len(g) for _, count, g in products]
    limbs = _limb_count(dot(sizes, [f.largest * g.largest for f, _, g in products]))
    prepared = [
        (
            f.columns,
            _to_limbs(f.values, _limb_count(f.largest)),
            g.columns,
            _to_limbs(g.values, limbs),
        )
        for f, _, g in products
    ]

    def fill(table: Any, part: int, parts: int) -> None:
        walk = _compiled.kernel.ProductWalk(group, table, part, parts, shift, skew)
        for arrays in prepared:
            walk.add(*arrays)

    found = _collect(datum.rank, bound, limbs, sum(sizes), fill)
    if any(shift):
        found.columns -= np.array(shift)[:, None]
    return found


def restrict(
    source: RootDatum,
    target: RootDatum,
    images: IntegerMatrix,
    f: Terms,
    count: int,
    bound: int,
    shared: Sequence[int] = (),
) -> Terms:
    """
    Restrict orbit sums by meeting about ``count`` weights, whose images stay within ``bound``.

    If the ``shared`` nodes of the target have positive roots of the source, only the chambers
    on which those are positive are visited.
    """
    limbs = _limb_count(f.largest * f.measure(orbit_total, source))
    group, subgroup, matrix = _group(source), _group(target), _words(images)
    coefficients = _to_limbs(f.values, limbs)

    def fill(table: Any, part: int, parts: int) -> None:
        walk = _compiled.kernel.RestrictionWalk(group, table, part, parts, subgroup, matrix)
        if shared:
            walk.run_in_chambers(f.columns, coefficients, _words(shared))
        else:
            walk.run(f.columns, coefficients)

    return _collect(target.rank, bound, limbs, count if shared else count // 2, fill)


@lru_cache(maxsize=64)
def _covers(datum: RootDatum) -> tuple[np.ndarray, np.ndarray]:
    """
    Return the negative roots that lead from a dominant weight to those next below it, and when.

    By Stembridge's theorem, such a root is simple, or what it leads to vanishes on its support,
    except perhaps at the short end of a multiple bond.
    """
    roots = np.reshape(datum.positive_roots, (-1, datum.rank)).T
    support = np.reshape(datum.positive_coroots, (-1, datum.rank)).T != 0
    is_simple = support.sum(axis=0) == 1
    is_short_end = np.array(datum.cartan).min(axis=1, keepdims=True) < -1
    exact = support & ~is_simple & ~is_short_end
    kept = is_simple | ~((roots > 1) | exact & (roots < 0))[datum.nodes].any(axis=0)
    flags = [exact | (roots > 0), exact & (roots == 0), exact | (roots > 1), exact & (roots == 1)]
    conditions = [node_masks(datum, x[:, kept]).astype(np.uint64) for x in flags]
    return _words(-roots[:, kept]), np.stack(conditions, axis=1)


def weights_below(datum: RootDatum, tops: np.ndarray, bound: int, most: int) -> np.ndarray | None:
    """Return the dominant weights below any of ``tops``, or ``None`` if there are over ``most``."""
    table = _compiled.kernel.Table(datum.rank, bound, 0, most)
    try:
        table.insert(_words(tops))
        table.close_downwards(*_covers(datum))
    except _compiled.kernel.TableFull:
        return None
    return _export(table, datum.rank, len(table), 0)[0]


def recursion_bound(datum: RootDatum, tops: np.ndarray) -> int:
    """Bound the coordinates that :class:`Recursion` meets below these weights."""
    return 8 * (reach(datum, tops) + 2 * len(datum.positive_roots) + 4)


class Recursion:
    """
    Changes between characters and orbit sums of one simple factor.

    The columns of ``below`` are the weights of ``terms``, followed by all others below them.
    """

    def __init__(self, factor: Factor, terms: Terms, below: np.ndarray) -> None:
        self._factor, self._datum = factor, factor.acting
        self._forms, norms = _forms(self._datum, factor.alone), np.empty(below.shape[1], np.int64)
        self._forms.write_norms(below, norms)
        order = (-norms).argsort()
        self._columns, self.norms = below.take(order, axis=1), norms[order]
        (self._places,) = (order < len(terms)).nonzero()
        self._given = terms[order[self._places]] if len(terms) > 1 else terms
        self._weights = _words(self._columns)
        bound = recursion_bound(self._datum, terms.columns) // 8
        self._index = _compiled.kernel.Table(self._datum.rank, bound, 0, len(order))
        self._index.insert(self._weights)

    @staticmethod
    def fits(factor: Factor, tops: np.ndarray) -> bool:
        bound = recursion_bound(factor.acting, tops)
        norm = bound**2 * max(map(max, factor.alone.integer_gram))
        return fits(factor.acting, bound) and norm < 2**62

    def passes(self, inverse: bool) -> int:
        """Bound the passes of Freudenthal's recursion."""
        norms = self.norms if inverse else self.norms[self._places]
        return 1 + int(np.count_nonzero(norms[1:] != norms[:-1])) if len(norms) > 1 else 1

    def _seeds(self, tops: np.ndarray, factor: int) -> np.ndarray:
        """Return the coefficients, with room for ``factor`` times the dimension of any top."""
        bits = self._forms.dimension_bits(tops)
        limbs = _limb_count(self._given.largest * len(self._given) * factor << bits)
        require_memory(self.norms.size * 24 * limbs, "a table of multiplicities")
        seeds = np.zeros((self.norms.size, limbs), dtype=np.uint64)
        seeds[self._places] = _to_limbs(self._given.values, limbs)
        return seeds

    def racah(self) -> Terms:
        """Return the characters in orbit sums, at a step for each element of the Weyl group."""
        values = self._seeds(self._given.columns, 1)
        datum = self._datum
        _compiled.kernel.racah(
            _group(datum), self._index, self._weights, *_denominator(datum), values
        )
        return _nonzero_terms(self._columns, values)

    def freudenthal(self) -> Terms:
        """Return the characters in orbit sums."""
        seeds = self._seeds(self._given.columns, int(self.norms[0]))
        return self._by_passes(seeds, False, self.norms.size)

    def peeled(self, passes: int) -> tuple[Terms, Terms]:
        """Return the characters that so many passes find in the orbit sums, and what is left."""
        # A coefficient of a character in one orbit sum is at most the size of the orbit.
        rest = self._seeds(self._columns, self._datum.order * int(self.norms[0]))
        return self._by_passes(rest, True, passes), _nonzero_terms(self._columns, rest)

    def _by_passes(self, given: np.ndarray, inverse: bool, passes: int) -> Terms:
        group, roots = _group(self._datum), _roots(self._datum, self._factor.alone)
        (size, limbs), root_count = given.shape, len(self._datum.positive_roots)
        require_memory(size * root_count * (20 + 8 * limbs), "a table of multiplicities")
        links = _compiled.kernel.Links(roots, self._index, self._weights)
        rows = np.empty((links.count, 4), np.int32)
        step = _LINKS_AT_ONCE * size // links.count + 1
        in_parallel(
            lambda start: links.connect(group, rows, start, min(start + step, size)),
            range(0, size, step),
        )
        room, result = (
            np.empty((links.count + size + 2, limbs), np.uint64),
            np.zeros(given.shape, np.uint64),
        )
        links.freudenthal(rows, room, self.norms, given, result, inverse, passes)
        return _nonzero_terms(self._columns, result)


@lru_cache(maxsize=64)
def _forms(datum: RootDatum, alone: RootDatum) -> Any:
    coroots = np.array(alone.positive_coroots, dtype=float)
    gram = np.array(alone.integer_gram, dtype=np.int64)
    return _compiled.kernel.Forms(_words(datum.nodes), gram, coroots / coroots.sum(axis=1)[:, None])


@lru_cache(maxsize=16)
def _denominator(datum: RootDatum) -> tuple[np.ndarray, np.ndarray]:
    """Return delta minus each of its other images, and the signs of those."""
    images = orbits(datum, [datum.delta])[0][:, 1:].astype(np.int64)
    lengths = (np.array(datum.positive_coroots) @ images < 0).sum(axis=0)
    return _words(np.array(datum.delta)[:, None] - images), 1 - 2 * (lengths & 1).astype(np.int64)


@lru_cache(maxsize=64)
def _roots(datum: RootDatum, alone: RootDatum) -> Any:
    """Return the kernel's table of the positive roots of one simple factor."""
    nodes = datum.nodes
    heights = [alone.heights[nodes.index(i)] if x else 0 for i, x in enumerate(datum.delta)]
    columns = np.array(datum.positive_roots, dtype=np.int64).T
    columns = columns[:, (np.array(heights) @ columns).argsort()[::-1]]
    number = {root: k for k, root in enumerate(as_weights(columns))}
    raised = np.zeros(columns.shape[::-1], dtype=np.int32)
    lowered, at = (columns.T < 0).nonzero()
    images = columns[:, lowered] - np.array(datum.cartan)[:, at] * columns[at, lowered]
    raised[lowered, at] = list(map(number.__getitem__, as_weights(images)))
    forms = np.zeros(columns.shape[::-1], dtype=np.int64)
    forms[:, nodes] = columns[nodes].T @ np.array(alone.integer_gram)
    masks = node_masks(datum, columns < 0).astype(np.uint64)
    unit = int(np.gcd.reduce(forms, axis=None))
    tables = _words(columns), raised, masks, _words(forms // unit)
    return _compiled.kernel.Roots(*tables, unit)
