r"""
The nodes of an expression, and what every operation has to give

Expressions may be nested thousands deep and share their parts, so nothing recurses. A method
that needs the results for other nodes is a generator, and ``unwind`` runs it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from sage.misc.weak_dict import WeakValueDictionary

from ..weights._chains import Chain
from ..weights._root_datum import IntegerMatrix, RootDatum, Weight, datum_of_matrix

if TYPE_CHECKING:
    from ._cone_ring import ConeRing
    from ._expander import Expander
    from ._formula import Names
    from ._power_sum_ring import PowerSumRing
    from ._program import Program
    from ._restriction import Restriction
    from ._truncation import Truncation

#: A step of a recursion: it yields the keys it needs, is sent their values, and returns its own.
Recursion = Generator[Sequence[Any], list[Any], Any]
#: A Cartan matrix, the name of an operation, its data, and the positions of its operands.
Record = tuple[IntegerMatrix, str, Any, tuple[int, ...]]
#: Bounds the number of weights in each coefficient of a series below an order, if it can.
Sizes = Callable[["Node", int], dict[int, int] | None]
HUGE = 1e100


class Size(NamedTuple):
    """What is known of a character at once."""

    #: Bounds the coordinates of the weights.
    reach: int
    #: Bounds the binary logarithm of their number, with multiplicity.
    bits: float
    #: Whether the multiplicity of every weight, if not of every character, is a natural number.
    effective: bool


class Outline(NamedTuple):
    """Low guesses at the highest weights of a representation."""

    #: One of them.
    top: Weight
    terms: int = 1
    #: The dimension of the space that their differences span.
    spread: int = 0


class Diagram(NamedTuple):
    """Bounds on the partitions of all constituents in a factor of type A, short of full columns."""

    #: The rows of the partitions at the two ends of the Dynkin diagram; see ``weights._windows``.
    front: int = 0
    back: int = 0
    columns: int = 0
    boxes: int = 0
    #: Not zero if a leaf has a power of the determinant.
    twist: int = 0

    def times(self, count: int) -> Diagram:
        return Diagram(*(count * x for x in self))

    @classmethod
    def around(cls, parts: Sequence[Diagram | None]) -> Diagram | None:
        known = [part for part in parts if part]
        return (
            cls(*map(max, zip(cls(), cls(), *known, strict=True))) if known == list(parts) else None
        )


class Node:
    """
    One operation on its operands. Make it with ``of``, so that equal ones are one object.

    A subclass is an operation. Each method that it lacks is answered by ``rewritten``, and
    raises if there is none. Every generator yields keys that are a node and further
    arguments as its own, less the first if that is the object that runs it.
    """

    __slots__ = (
        "__weakref__", "data", "datum", "divides", "effective", "is_plain", "is_series",
        "log_size", "memo", "operands", "reach",
    )  # fmt: skip

    #: Pickles hold this name and ``data``, so neither may change.
    name: ClassVar[str]
    operations: ClassVar[dict[str, type[Node]]] = {}
    #: Whether the result may have far fewer terms than the operands.
    cancels: ClassVar[bool] = False
    #: Whether it takes representations, if it is effective, to a representation.
    keeps_representations: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            cls.operations[cls.name] = cls

    def __init__(self, datum: RootDatum, data: Any, operands: tuple[Node, ...]) -> None:
        self.datum, self.data, self.operands = datum, data, operands
        #: Whether this is a series, has a quotient in it, and has only polynomial scalars.
        self.is_series: bool = any(x.is_series for x in operands)
        self.divides: bool = any(x.divides for x in operands)
        self.is_plain: bool = all(x.is_plain for x in operands)
        self.mark()
        reach, bits, effective = (0, HUGE, False) if self.is_series else self.measure()
        self.reach: int = reach
        self.log_size: float = min(bits, HUGE)
        self.effective: bool = effective
        #: What is dear to find again: a character's fingerprint, or the first orders of a series.
        self.memo: Any = None

    @classmethod
    def of(cls, datum: RootDatum, data: Any, *operands: Node) -> Node:
        key = (datum, cls.name, cls.key(data, operands))
        found = _nodes.get(key)
        if found is None:
            found = _nodes[key] = cls(datum, data, operands)
        return found

    @staticmethod
    def key(data: Any, operands: tuple[Node, ...]) -> Hashable:
        # A key that held the operands would free a deep expression recursively.
        return (data, *map(id, operands))

    @classmethod
    def restored(cls, datum: RootDatum, data: Any, *operands: Node) -> Node:
        """Return the node of a record, which any release may have written."""
        return cls.of(datum, data, *operands)

    def mark(self) -> None:
        """Set the flags that do not follow from those of the operands."""

    def rewritten(self) -> Node:
        """Return the same character in other operations."""
        raise NotImplementedError(f"the operation {self.name!r} does not support this question")

    def size(self) -> float:
        """Bound the number of weights of an effective node, with multiplicity."""
        if not self.effective or self.log_size > 40:
            return math.inf
        return int(2**self.log_size * (1 + 1e-9))

    def _instead(self, *arguments: Any) -> Recursion:
        other = self.rewritten()
        return (yield [(other, *arguments) if arguments else other])[0]

    # Bounds.

    def measure(self) -> Size:
        other = self.rewritten()
        return Size(other.reach, other.log_size, other.effective)

    def extent(self, form: Weight) -> Recursion:
        """Return a progression that holds the value of a linear form at every weight."""
        return self._instead(form)

    def height(self) -> Recursion:
        """Return a denominator of all weights' multiplicities, and the bits of their total."""
        return self._instead()

    def outline(self) -> Recursion:
        """Return the ``Outline`` of a representation."""
        yield []
        return Outline(self.datum.zero)

    def diagram(self, chain: Chain) -> Recursion:
        """Return the ``Diagram``, or ``None`` unless this is the same in every large rank."""
        yield []
        return None

    # Values.

    def degree(self) -> Recursion:
        """Return the value at the identity, as one of Sage's rational numbers."""
        return self._instead()

    def compile(self, program: Program, torus: int, exponent: int) -> Recursion:
        """Return the slot of the value at a power of the point in the slot ``torus``."""
        return self._instead(torus, exponent)

    # Expansions.

    def expansion(self, rule: Expander) -> Recursion:
        """Return the ``Expansion``, announcing all work to ``rule.work`` beforehand."""
        return self._instead()

    def foreseen_steps(self, rule: Expander) -> float:
        """Return what ``expansion`` will take, as far as that is known before the operands."""
        return 0

    def in_power_sums(self, ring: PowerSumRing, factor: int) -> Recursion:
        """Return the image under a positive Adams operator, if there is a ``Diagram``."""
        return self._instead(factor)

    def in_cones(self, ring: ConeRing, images: IntegerMatrix) -> Recursion:
        """Return the ``Cones`` under a linear map, or raise ``NoCones``."""
        return self._instead(images)

    def opened(self) -> Recursion:
        """Return a constant series whose leaves are cheap to expand, and that has this value."""
        return self._instead()

    def cleared(self, factor: int) -> Recursion:
        """Return the image under an Adams operator as a plain node over a polynomial."""
        return self._instead(factor)

    def mapped(self, restriction: Restriction) -> Recursion:
        """Apply a linear map to the weights. Most operations commute with that."""
        operands = yield [(x, restriction) for x in self.operands]
        return self.of(restriction.target, self.data, *operands)

    def text(self, names: Names) -> Recursion:
        """Return the ``Formula``, given the grading that each coordinate stands for."""
        return self._instead(names)

    # Series.

    def truncated(self, ring: Truncation[Any], factor: int, order: int) -> Recursion:
        """Return the coefficients below ``order``, under an Adams operator that spares `t`."""
        return self._instead(factor, order)

    def degrees(self, sizes: Sizes) -> Recursion:
        """Bound the degrees of a numerator and a denominator, or return ``None``."""
        return self._instead()


# Python's own would swallow a Ctrl-C that comes while it drops an entry.
_nodes = WeakValueDictionary()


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


def evident_degrees(series: Node) -> tuple[int, int] | None:
    """Bound the degrees of a numerator and a denominator, if that takes no expansion."""
    return unwind(series, lambda x: x.degrees(lambda *_: None), {})


def descendants(root: Node, through: Callable[[Node], bool] = lambda x: True) -> list[Node]:
    """List the nodes reached by way of those that ``through`` accepts, operands first."""

    def visit(x: Node) -> Recursion:
        if through(x):
            yield x.operands

    known: dict[Node, None] = {}
    unwind(root, visit, known)
    return list(known)


def as_records(root: Node) -> list[Record]:
    """Flatten an expression to plain data."""
    position = {x: k for k, x in enumerate(descendants(root))}
    return [
        (x.datum.cartan, x.name, x.data, tuple(map(position.__getitem__, x.operands)))
        for x in position
    ]


def from_records(records: Iterable[Record]) -> Node:
    nodes: list[Node] = []
    for cartan, name, data, operands in records:
        if name not in Node.operations:
            raise ValueError(f"the operation {name!r} is of a later release; upgrade the package")
        restore = Node.operations[name].restored
        nodes.append(restore(datum_of_matrix(cartan), data, *(nodes[k] for k in operands)))
    return nodes[-1]
