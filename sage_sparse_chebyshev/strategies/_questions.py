r"""
The questions that the planner answers
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from .._types import AnyPolynomial, Scalar
from ..expressions._node import Node
from ..weights._chains import Shape
from ..weights._root_datum import Weight


@dataclass(frozen=True)
class Question:
    """Something to find out; equal questions share their answer."""

    #: What a user can do about a refusal, other than raise a limit.
    remedy: ClassVar[str] = "use smaller weights"

    def __str__(self) -> str:
        raise NotImplementedError

    @property
    def subject(self) -> str:
        """A word for the log."""
        raise NotImplementedError


@dataclass(frozen=True)
class _OfNode(Question):
    """A question about a plain node."""

    node: Node

    @property
    def subject(self) -> str:
        return self.node.name


@dataclass(frozen=True)
class Constituents(_OfNode):
    """The answer is an ``Expansion`` in irreducible characters."""

    def __str__(self) -> str:
        return "decomposing this character"


@dataclass(frozen=True)
class Multiplicity(_OfNode):
    """
    How often the character of ``weight`` occurs. The node's further coordinates are gradings.

    The answer has the nonzero multiplicities by the exponents of the gradings.
    """

    weight: Weight

    def __str__(self) -> str:
        return "this multiplicity"


@dataclass(frozen=True)
class WeightMultiplicity(_OfNode):
    """The same for a dominant ``weight`` among all the weights."""

    weight: Weight

    def __str__(self) -> str:
        return "this weight multiplicity"


@dataclass(frozen=True)
class Orders(_OfNode):
    """
    The coefficients of a series below ``order``, averaged over the first ``averaged`` coordinates.

    The datum has no `GL_n`, and ``sizes`` are the other coordinates that hold the size of a
    partition. The answer has the multiplicities of characters, by the exponents of `t`.
    """

    order: int
    averaged: int = 0
    sizes: tuple[int, ...] = ()
    remedy = "lower the order"

    def __str__(self) -> str:
        return f"expanding this series to order {self.order}"


class RationalFunction(NamedTuple):
    """Coprime ``fmpq_mpoly`` in the gradings and then `t`."""

    numerator: AnyPolynomial
    denominator: AnyPolynomial
    #: For a guess, the order below which it is known to agree with the series.
    checked_order: int | None = None


@dataclass(frozen=True)
class ClosedForm(_OfNode):
    """
    A series of the trivial group as a ``RationalFunction``.

    The node's first coordinate is always 0, and the others are gradings.
    """

    remedy = "use fewer or smaller representations"

    def __str__(self) -> str:
        return "the rational form of this series"


@dataclass(frozen=True)
class Kronecker(Question):
    """The mean over a symmetric group of a product of ``factors``, which are sums of characters."""

    size: int
    factors: tuple[tuple[tuple[Shape, Scalar], ...], ...]
    remedy = "use smaller partitions"

    def __str__(self) -> str:
        return "this Kronecker coefficient"

    @property
    def subject(self) -> str:
        return f"size {self.size}"
