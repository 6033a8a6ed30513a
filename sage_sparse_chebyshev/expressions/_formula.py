r"""
An expression as text and as LaTeX

The graph of a series is rearranged as it is built, so its text is kept apart from it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from sage.all import ZZ, latex
from sage.misc.latex import latex_variable_name

#: Shared parts can make the full text exponentially long, so longer operands are left out.
LONGEST = 1000
#: How tightly a text binds.
SUM, PRODUCT, POWER, ATOM = range(4)
#: For each coordinate of a node, the name of the grading that it stands for, if any.
Names = tuple[str | None, ...]


class Formula(NamedTuple):
    """The two texts, and how tightly they bind."""

    text: str
    latex: str
    binding: int

    @classmethod
    def of(cls, x: Any) -> Formula:
        """Take the texts of a Sage object, and read from its operators how they bind."""
        text = outside = repr(x)
        while (shorter := re.sub(r"\([^()]*\)|\[[^][]*\]", "", outside)) != outside:
            outside = shorter
        patterns = {SUM: "^-| [+-] ", PRODUCT: "[*/]", POWER: r"\^"}
        binding = next((b for b, pattern in patterns.items() if re.search(pattern, outside)), ATOM)
        return cls(text, str(latex(x)), binding)

    @classmethod
    def of_number(cls, number: Fraction | int) -> Formula:
        """Take a number that is not negative."""
        above, below = (str(ZZ(x)) for x in (number.numerator, number.denominator))
        if below == "1":
            return cls(above, above, ATOM)
        return cls(f"{above}/{below}", rf"\frac{{{above}}}{{{below}}}", PRODUCT)

    @classmethod
    def of_power(cls, name: str, exponent: int) -> Formula:
        variable = cls(name, latex_variable_name(name), ATOM)
        return (variable if exponent == 1 else variable.power(exponent))._replace(binding=PRODUCT)

    @classmethod
    def of_error(cls, name: str, order: int) -> Formula:
        power = cls.of_power(name, order)
        return cls(f"O({power.text})", f"O({power.latex})", ATOM)

    def operand(self, needed: int) -> Formula:
        if len(self.text) > LONGEST:
            return Formula("...", r"\cdots", SUM).operand(needed)
        if self.binding >= needed:
            return self
        return Formula(f"({self.text})", rf"\left({self.latex}\right)", ATOM)

    def plus(self, other: Formula) -> Formula:
        if "0" in (self.text, other.text):
            return other if self.text == "0" else self
        left, right = self.operand(SUM), other.operand(SUM)
        text, in_latex = (
            f"{a} - {b[1:]}" if b.startswith("-") else f"{a} + {b}"
            for a, b in ((left.text, right.text), (left.latex, right.latex))
        )
        return Formula(text, in_latex, SUM)

    def negated(self) -> Formula:
        inner = self.operand(PRODUCT)
        return self if self.text == "0" else Formula(f"-{inner.text}", f"-{inner.latex}", SUM)

    def times(self, other: Formula) -> Formula:
        if "1" in (self.text, other.text):
            return other if self.text == "1" else self
        left, right = self.operand(PRODUCT), other.operand(PRODUCT)
        gap = r" \cdot " if right.latex[0].isdigit() else " "
        return Formula(f"{left.text}*{right.text}", f"{left.latex}{gap}{right.latex}", PRODUCT)

    def over(self, other: Formula) -> Formula:
        text = f"{self.operand(PRODUCT).text}/{other.operand(POWER).text}"
        fraction = rf"\frac{{{self.operand(SUM).latex}}}{{{other.operand(SUM).latex}}}"
        return Formula(text, fraction, PRODUCT)

    def power(self, exponent: int) -> Formula:
        base = self.operand(ATOM)
        return Formula(f"{base.text}^{exponent}", f"{base.latex}^{{{exponent}}}", POWER)

    def method(self, call: str, symbol: str, brackets: str = "[]") -> Formula:
        """Apply a method, which LaTeX shows as ``symbol`` before a bracket."""
        in_latex = rf"{symbol}\left{brackets[0]}{self.operand(SUM).latex}\right{brackets[1]}"
        return Formula(f"{self.operand(ATOM).text}.{call}", in_latex, ATOM)

    def called_by(self, pattern: str, symbol: str) -> Formula:
        """Apply a function, whose call is ``pattern`` around this text."""
        return self.method("", symbol, "()")._replace(text=pattern.format(self.operand(SUM).text))


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
