r"""
The graph of an unexpanded character

Expressions may be nested thousands deep and share their parts, so nothing here
or in the modules that read them recurses: they all go through ``unwind``.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary

from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, add, datum_of_matrix, dot

# Pickles hold these names, and the data described beside them.
CHARACTER = "character"  # the highest weight
ORBIT = "orbit"  # the dominant weight; each weight of its orbit counts once
SUM = "sum"  # (the numerator for each operand, their common denominator)
PRODUCT = "product"
POWER = "power"  # the exponent
ADAMS = "adams"  # the factor of the weights; -1 is the dual
SCHUR = "schur"  # the partition; symmetric powers are rows
EXTERIOR = "exterior"  # the degree
BRANCH = "branch"  # (the restriction of each fundamental weight, the target's name, the rule's)
DETERMINANT = "determinant"  # the size; the operands are the entries, row by row
#: In place of the two names of a branching, this says that it is a dual.
DUAL = (None, None)

#: A step of a recursion: it yields the keys it needs, is sent their values, and returns its own.
Recursion = Generator[Sequence[Any], list[Any], Any]
Record = tuple[IntegerMatrix, str, Any, tuple[int, ...]]


class Node:
    """
    One operation and its operands. Equal operations on the same operands are one object.

    ``reach`` bounds the coordinates of the weights, and ``log_size`` the binary
    logarithm of their number, with multiplicity. If ``effective``, that of
    every weight is known to be a natural number, though not that of every character.
    """

    __slots__ = (
        "__weakref__",
        "data",
        "datum",
        "effective",
        "fingerprint",
        "log_size",
        "operands",
        "operation",
        "reach",
    )

    def __init__(
        self, datum: RootDatum, operation: str, data: Any, operands: tuple[Node, ...]
    ) -> None:
        self.datum, self.operation, self.data, self.operands = datum, operation, data, operands
        self.reach: int = _reach(self)
        self.log_size: float = min(_log_size(self), _HUGE)
        self.effective: bool = operation != DETERMINANT and all(x.effective for x in operands)
        if operation == SUM and (data[1] > 1 or min(data[0], default=0) < 0):
            self.effective = False
        #: The value at the random point that decides equality, once it has been needed.
        self.fingerprint: Any = None

    def size(self) -> float:
        """Bound the number of weights of an effective node, with multiplicity."""
        if not self.effective or self.log_size > 40:
            return math.inf
        return int(2**self.log_size * (1 + 1e-9))


_HUGE = 1e100
# Python's own would swallow a Ctrl-C that comes while it drops an entry.
_nodes = WeakValueDictionary()


def node(datum: RootDatum, operation: str, data: Any, *operands: Node) -> Node:
    # A key that held the operands would free a deep expression recursively.
    key = (datum.cartan, operation, data, *map(id, operands))
    found = _nodes.get(key)
    if found is None:
        found = _nodes[key] = Node(datum, operation, data, operands)
    return found


def _reach(x: Node) -> int:
    if x.operation in (CHARACTER, ORBIT):
        return x.datum.coordinate_bound([x.data])
    if x.operation == PRODUCT:
        return sum(y.reach for y in x.operands)
    largest = max((y.reach for y in x.operands), default=0)
    if x.operation == SUM:
        return largest
    if x.operation == BRANCH:
        return largest * max(sum(map(abs, row)) for row in zip(*x.data[0], strict=True))
    return largest * (sum(x.data) if x.operation == SCHUR else abs(x.data))


def _log_size(x: Node) -> float:
    if x.operation == CHARACTER:
        return math.log2(x.datum.dimension(x.data)) if any(x.data) else 0.0
    if x.operation == ORBIT:
        return math.log2(x.datum.orbit_size(x.data))
    sizes = [y.log_size for y in x.operands]
    if x.operation == SUM:
        # The denominator counts too, so that this also bounds the length of the degree.
        sizes = [size + math.log2(abs(c)) for size, c in zip(sizes, x.data[0], strict=True)]
        top = max(sizes, default=0.0)
        return top + math.log2(sum(2 ** (size - top) for size in sizes) or 1) + math.log2(x.data[1])
    if x.operation in (PRODUCT, ADAMS, BRANCH):
        return sum(sizes)
    if x.operation == DETERMINANT:
        return x.data * (max(sizes) + math.log2(x.data))
    degree = sum(x.data) if x.operation == SCHUR else x.data
    tensor_power = min(degree, _HUGE) * sizes[0]
    if x.operation == POWER:
        return tensor_power
    # A tableau is fixed by how often each letter is in each row.
    rows = len(x.data) if x.operation == SCHUR else 1
    return min(tensor_power, rows * 2 ** min(sizes[0], 400) * math.log2(degree + 1))


def unwind(start: Any, rule: Callable[[Any], Recursion], known: dict[Any, Any]) -> Any:
    """Run a recursion on a list in place of the stack, keeping every value in ``known``."""
    stack: list[tuple[Any, Recursion, Sequence[Any] | None]] = []
    pending = [[start]]
    while True:
        if pending[-1]:
            if (key := pending[-1].pop()) in known:
                continue
            step, values = rule(key), None
        elif stack:
            pending.pop()
            key, step, wanted = stack.pop()
            values = [known[k] for k in wanted or ()]
        else:
            return known[start]
        try:
            wanted = step.send(values)  # type: ignore[arg-type]
        except StopIteration as finished:
            known[key] = finished.value
        else:
            stack.append((key, step, wanted))
            pending.append(list(wanted)[::-1])


def descendants(root: Node, through: Callable[[Node], bool] = lambda x: True) -> list[Node]:
    """List the nodes reached by way of those that ``through`` accepts, operands first."""

    def visit(x: Node) -> Recursion:
        if through(x):
            yield x.operands

    known: dict[Node, None] = {}
    unwind(root, visit, known)
    return list(known)


def is_representation(root: Node) -> bool:
    """Say whether the multiplicity of every irreducible character is known to be natural."""
    # A restriction matrix is tested, but not proved, to come from a homomorphism.
    return root.effective and not any(
        x.operation in (ORBIT, BRANCH) or (x.operation == ADAMS and abs(x.data) > 1)
        for x in descendants(root)
    )


def constant(datum: RootDatum, value: Fraction | int) -> Node:
    return linear_combination(datum, [(node(datum, CHARACTER, datum.zero), value)])


def is_one(x: Node) -> bool:
    return x.operation == CHARACTER and not any(x.data)


def is_zero(x: Node) -> bool:
    return x.operation == SUM and not x.operands


def linear_combination(datum: RootDatum, terms: Iterable[tuple[Node, Fraction | int]]) -> Node:
    kept = [(x, c) for x, c in terms if c and not is_zero(x)]
    if len(kept) == 1 and kept[0][1] == 1:
        return kept[0][0]
    denominator = math.lcm(*(c.denominator for _, c in kept))
    numerators = tuple(int(c * denominator) for _, c in kept)
    return node(datum, SUM, (numerators, denominator), *(x for x, _ in kept))


def linear_form(root: Node) -> dict[Node, Fraction | int]:
    """Write a node as a combination of nodes that are not sums, in the order of their writing."""
    order = descendants(root, lambda x: x.operation == SUM)
    weights: dict[Node, Fraction | int] = dict.fromkeys(order, 0)
    weights[root] = 1
    for x in reversed(order):
        if x.operation == SUM:
            numerators, denominator = x.data
            share = weights.pop(x)
            share = Fraction(share, denominator) if denominator > 1 else share
            for operand, c in zip(x.operands, numerators, strict=True):
                weights[operand] += share * c
    return {x: c for x, c in weights.items() if c}


def basis_sum(datum: RootDatum, operation: str, terms: Mapping[Weight, Fraction | int]) -> Node:
    """Return a combination of irreducible characters, or of orbit sums."""
    leaves = [(node(datum, operation if any(w) else CHARACTER, w), c) for w, c in terms.items()]
    return linear_combination(datum, leaves)


def product(left: Node, right: Node) -> Node:
    for x, y in ((left, right), (right, left)):
        if is_one(x) or is_zero(y):
            return y
        if x.operation == SUM and len(x.operands) == 1 and is_one(x.operands[0]):
            return linear_combination(x.datum, [(y, Fraction(x.data[0][0], x.data[1]))])
    return node(left.datum, PRODUCT, None, left, right)


def power(x: Node, exponent: int) -> Node:
    if not exponent:
        return constant(x.datum, 1)
    return x if exponent == 1 or is_one(x) or is_zero(x) else node(x.datum, POWER, exponent, x)


def adams(x: Node, factor: int) -> Node:
    if x.operation == ADAMS:
        x, factor = x.operands[0], factor * x.data
    if x.operation == CHARACTER and factor == -1:
        return node(x.datum, CHARACTER, x.datum.dual(x.data))
    return x if factor == 1 or not x.reach else node(x.datum, ADAMS, factor, x)


def symmetric_power(x: Node, degree: int) -> Node:
    if degree < 2:
        return x if degree == 1 else constant(x.datum, int(degree == 0))
    return node(x.datum, SCHUR, (degree,), x)


def exterior_power(x: Node, degree: int) -> Node:
    if degree > x.size():
        return constant(x.datum, 0)
    return symmetric_power(x, degree) if degree < 2 else node(x.datum, EXTERIOR, degree, x)


def schur_functor(x: Node, shape: tuple[int, ...]) -> Node:
    if len(shape) > x.size():
        return constant(x.datum, 0)
    if len(shape) < 2:
        return symmetric_power(x, sum(shape))
    return exterior_power(x, len(shape)) if shape[0] == 1 else node(x.datum, SCHUR, shape, x)


def determinant(datum: RootDatum, rows: Sequence[Sequence[Node]]) -> Node:
    if len(rows) < 2:
        return rows[0][0] if rows else constant(datum, 1)
    return node(datum, DETERMINANT, len(rows), *(entry for row in rows for entry in row))


def jacobi_trudi(x: Node) -> Node:
    """Write a Schur functor as the smaller of its determinants of symmetric or exterior powers."""
    shape, entry = x.data, symmetric_power
    if shape[0] < len(shape):
        shape, entry = [sum(part > k for part in shape) for k in range(shape[0])], exterior_power
    columns = range(len(shape))
    rows = [[entry(x.operands[0], part - i + j) for j in columns] for i, part in enumerate(shape)]
    return determinant(x.datum, rows)


def scaled(x: Node, scalar: Mapping[Weight, Fraction | int]) -> Node:
    """Multiply by a combination of central weights."""
    if x.operation in (CHARACTER, ORBIT):
        return basis_sum(x.datum, x.operation, {add(x.data, w): c for w, c in scalar.items()})
    return product(basis_sum(x.datum, CHARACTER, scalar), x)


def transported(root: Node, datum: RootDatum, images: IntegerMatrix, label: Any = None) -> Node:
    """
    Restrict along a map that keeps irreducible characters irreducible, leaf by leaf.

    Such are an automorphism and the projection on a factor. A branching on the way
    absorbs the map, unless ``label`` gives the data by which to print it.
    """
    columns = list(zip(*images, strict=True))

    def image(weight: Weight) -> Weight:
        return tuple(dot(weight, column) for column in columns)

    def rebuild(x: Node) -> Recursion:
        if x.operation in (CHARACTER, ORBIT):
            return node(datum, x.operation, image(x.data))
        if x.operation != BRANCH:
            return node(datum, x.operation, x.data, *(yield x.operands))
        if label is not None:
            return node(datum, BRANCH, (images, *label), x)
        return node(datum, BRANCH, (tuple(map(image, x.data[0])), *x.data[1:]), *x.operands)

    return unwind(root, rebuild, {})


def dual(x: Node, parameters: int) -> Node:
    """Return the dual of a node, but leave its last coordinates, the parameters, alone."""
    if not parameters:
        return adams(x, -1)
    units = x.datum.fundamental_weights
    images = (*map(x.datum.dual, units[:-parameters]), *units[-parameters:])
    return transported(x, x.datum, images, DUAL)


def as_records(root: Node) -> list[Record]:
    """Flatten an expression to plain data; a record names its operands by their positions."""
    position = {x: k for k, x in enumerate(descendants(root))}
    return [
        (x.datum.cartan, x.operation, x.data, tuple(position[y] for y in x.operands))
        for x in position
    ]


def from_records(records: Iterable[Record]) -> Node:
    nodes: list[Node] = []
    for cartan, operation, data, operands in records:
        nodes.append(node(datum_of_matrix(cartan), operation, data, *(nodes[k] for k in operands)))
    return nodes[-1]
