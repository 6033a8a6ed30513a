r"""
How a series was written, as text and as LaTeX

The graph of a series is rearranged as it is built, so the text is kept apart from it.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from sage.all import latex

from ..characters._printing import _ATOM, _LONGEST, _POWER, _PRODUCT, _SUM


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
        patterns = {_SUM: "^-| [+-] ", _PRODUCT: "[*/]", _POWER: r"\^"}
        binding = next((b for b, pattern in patterns.items() if re.search(pattern, outside)), _ATOM)
        return cls(text, str(latex(x)), binding)

    def operand(self, needed: int) -> Formula:
        if len(self.text) > _LONGEST:
            return Formula("...", r"\cdots", _SUM).operand(needed)
        if self.binding >= needed:
            return self
        return Formula(f"({self.text})", rf"\left({self.latex}\right)", _ATOM)

    def plus(self, other: Formula) -> Formula:
        if "0" in (self.text, other.text):
            return other if self.text == "0" else self
        left, right = self.operand(_SUM), other.operand(_SUM)
        text, in_latex = (
            f"{a} - {b[1:]}" if b.startswith("-") else f"{a} + {b}"
            for a, b in ((left.text, right.text), (left.latex, right.latex))
        )
        return Formula(text, in_latex, _SUM)

    def negated(self) -> Formula:
        inner = self.operand(_PRODUCT)
        return self if self.text == "0" else Formula(f"-{inner.text}", f"-{inner.latex}", _SUM)

    def times(self, other: Formula) -> Formula:
        if "1" in (self.text, other.text):
            return other if self.text == "1" else self
        left, right = self.operand(_PRODUCT), other.operand(_PRODUCT)
        gap = r" \cdot " if right.latex[0].isdigit() else " "
        return Formula(f"{left.text}*{right.text}", f"{left.latex}{gap}{right.latex}", _PRODUCT)

    def over(self, other: Formula) -> Formula:
        text = f"{self.operand(_PRODUCT).text}/{other.operand(_POWER).text}"
        fraction = rf"\frac{{{self.operand(_SUM).latex}}}{{{other.operand(_SUM).latex}}}"
        return Formula(text, fraction, _PRODUCT)

    def power(self, exponent: int) -> Formula:
        base = self.operand(_ATOM)
        return Formula(f"{base.text}^{exponent}", f"{base.latex}^{{{exponent}}}", _POWER)

    def method(self, call: str, symbol: str) -> Formula:
        """Apply a method, which LaTeX shows as ``symbol`` before a bracket."""
        in_latex = rf"{symbol}\left[{self.operand(_SUM).latex}\right]"
        return Formula(f"{self.operand(_ATOM).text}.{call}", in_latex, _ATOM)
