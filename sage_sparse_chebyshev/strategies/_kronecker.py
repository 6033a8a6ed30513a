r"""
Kronecker coefficients: a sum over the classes, or with few rows a multiplicity in a branching
"""

from __future__ import annotations

import math
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from sage.all import QQ, ZZ

from .._costs import OverBudget, prices
from .._limits import require_memory
from .._types import Scalar
from ..expressions._branching import Branch
from ..expressions._leaves import Character as Irreducible
from ..expressions._restriction import UNNAMED
from ..weights._chains import Shape, conjugate
from ..weights._classes import LARGEST_SIZE, class_count, classes
from ..weights._power_sums import Character
from ..weights._root_datum import Weight, add, product_datum, standard_datum
from ._questions import Kronecker, Multiplicity
from ._strategy import Strategy

if TYPE_CHECKING:
    from ._planner import Planner


class ClassSum(Strategy):
    name = "classes"
    question_type = Kronecker
    _characters: dict[Shape, Character] | None = None

    def accepts(self) -> bool:
        if (size := self.question.size) > LARGEST_SIZE:
            return False
        self.steps = class_count(size) * prices.class_term / 2
        return True

    def advance(self, granted: float, most: float) -> Scalar | None:
        factors = self.question.factors
        if self._characters is None:
            self._characters = {
                shape: Character(shape) for shape in {x for f in factors for x, _ in f}
            }
            self.steps += sum(character.steps for character in self._characters.values())
            return None
        work, own, values = self.budget(math.inf), classes(self.question.size), {}
        work.expect(self.steps)
        for shape, character in self._characters.items():
            work.spend(character.steps)
            values[shape] = character.values().astype(object)
        terms, scalar = own.sizes, ZZ.one()
        for f in factors:
            if len(f) == 1:
                terms, scalar = terms * values[f[0][0]], scalar * f[0][1]
            else:
                terms = terms * sum(values[x] * np.array(c, dtype=object) for x, c in f)
        return scalar * (terms.sum() * QQ((1, math.factorial(own.size))))


class ByBranching(Strategy):
    r"""Restricts one character from `SL_{ab \cdots}` to `SL_a \times SL_b \times \cdots`."""

    name = "branching"
    question_type = Kronecker

    def __init__(self, planner: Planner, question: Kronecker) -> None:
        super().__init__(planner, question)
        count = math.prod(map(len, question.factors))
        sides = sorted(min(len(f[0][0]), f[0][0][0]) for f in question.factors)
        self.steps = count * (10**6 + prices.group_tables * min(math.prod(sides[:-1]), 1e30) ** 3)

    def advance(self, granted: float, most: float) -> Scalar:
        total, count = ZZ.zero(), math.prod(map(len, self.question.factors))
        for terms in product(*self.question.factors):
            shapes, scalars = zip(*terms, strict=True)
            try:
                share = granted if granted >= most else granted / count
                total += math.prod(scalars) * self._coefficient(list(shapes), share)
            except OverBudget as stop:
                raise OverBudget(stop.steps * count) from None
        return total

    def _coefficient(self, shapes: list[Shape], granted: float) -> int:
        # Conjugating two partitions changes nothing, and the one with most rows may be restricted.
        *others, last = sorted(shapes, key=lambda shape: min(len(shape), shape[0]))
        if sum(len(shape) > shape[0] for shape in others) % 2:
            require_memory(40 * last[0], "a conjugate partition", "use smaller partitions")
            last = conjugate(last)
        others = [conjugate(shape) if len(shape) > shape[0] else shape for shape in others]
        others = [shape for shape in others if len(shape) > 1]
        if len(last) > (rows := math.prod(map(len, others))) or len(others) < 2:
            return int([last] == others or (not others and len(last) == 1))
        require_memory(50 * rows**2, "the Cartan matrix", "use fewer rows")
        target = product_datum(*(standard_datum("A", len(shape) - 1) for shape in others))
        images, total = [], target.zero
        for letters in list(product(*(range(len(shape)) for shape in others)))[:-1]:
            pairs = zip(others, letters, strict=True)
            weight = [(i == k) - (i + 1 == k) for shape, k in pairs for i in range(len(shape) - 1)]
            images.append(total := add(total, tuple(weight)))
        source = Irreducible.of(standard_datum("A", rows - 1), _labels(last, rows))
        restricted = Branch.of(target, (tuple(images), *UNNAMED), source)
        top = tuple(x for shape in others for x in _labels(shape, len(shape)))
        return int(self.planner.on_behalf(Multiplicity(restricted, top), granted).get((), 0))


def _labels(shape: Shape, rows: int) -> Weight:
    parts = shape + (0,) * (rows - len(shape))
    return tuple(parts[i] - parts[i + 1] for i in range(rows - 1))
