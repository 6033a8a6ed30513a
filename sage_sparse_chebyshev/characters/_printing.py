r"""
An expression as text or LaTeX
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from sage.all import QQ, latex
from sage.misc.latex import latex_variable_name

from ..expressions import _node as expression
from ..expressions._node import Node, Recursion

#: Shared parts can make the full text exponentially long, so longer operands are left out.
_LONGEST = 1000
#: How tightly a text binds.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


#: For each coordinate of a node, the name of the parameter that it stands for, if any.
Names = tuple[str | None, ...]


def as_text(root: Node, in_latex: bool, parameters: Sequence[str] = ()) -> str:
    names = (None,) * (root.datum.rank - len(parameters)) + tuple(parameters)
    return expression.unwind((root, names), _Printer(in_latex).write, {})[0]


class _Printer:
    def __init__(self, in_latex: bool) -> None:
        self._in_latex = in_latex
        self._dots, self._times = (r"\cdots", " ") if in_latex else ("...", "*")

    def write(self, key: tuple[Node, Names]) -> Recursion:
        """Return the text of a node, and how tightly it binds."""
        x, names = key
        operation = x.operation
        if operation in (expression.CHARACTER, expression.ORBIT):
            return self._leaf(x, names)
        if operation == expression.SUM:
            terms = expression.linear_form(x)
            return self._sum(terms, (yield [(y, names) for y in terms]))
        if operation == expression.BRANCH:
            name_of = dict(zip(x.datum.fundamental_weights, names, strict=True))
            names = tuple(map(name_of.get, x.data[0]))
        operands = yield [(y, names) for y in x.operands]
        if operation == expression.PRODUCT:
            return self._times.join(self._operand(y, _PRODUCT) for y in operands), _PRODUCT
        if operation == expression.POWER:
            return self._power(self._operand(operands[0], _ATOM), x.data), _POWER
        if operation == expression.DETERMINANT:
            return self._determinant(x.data, [self._operand(y, _SUM) for y in operands]), _ATOM
        method, symbol = _functor_names(x)
        if not self._in_latex:
            return f"{self._operand(operands[0], _ATOM)}.{method}", _ATOM
        return rf"{symbol}\left({self._operand(operands[0], _SUM)}\right)", _ATOM

    def _leaf(self, x: Node, names: Names) -> tuple[str, int]:
        pairs = list(zip(names, x.data, strict=True))
        factors = [
            self._power(latex_variable_name(name) if self._in_latex else name, k)
            for name, k in pairs
            if name and k
        ]
        binding = _PRODUCT if factors else _ATOM
        if any(weight := [k for name, k in pairs if not name]):
            plain, symbol = ("V[{}]", "V") if x.operation == "character" else (_ORBIT, "m")
            labels = _listed(weight)
            factors.append(f"{symbol}_{{{labels}}}" if self._in_latex else plain.format(labels))
        return self._times.join(factors) or "1", binding

    def _power(self, base: str, exponent: int) -> str:
        if exponent == 1:
            return base
        return f"{base}^{{{exponent}}}" if self._in_latex else f"{base}^{exponent}"

    def _operand(self, written: tuple[str, int], needed: int) -> str:
        text, binding = written
        if len(text) > _LONGEST:
            text, binding = self._dots, _SUM
        if binding >= needed:
            return text
        return rf"\left({text}\right)" if self._in_latex else f"({text})"

    def _sum(
        self, terms: dict[Node, Fraction | int], texts: list[tuple[str, int]]
    ) -> tuple[str, int]:
        if list(terms.values()) == [1]:
            return texts[0]
        total = ""
        for (x, c), written in zip(terms.items(), texts, strict=True):
            if len(total) > _LONGEST:
                return f"{total} + {self._dots}", _SUM
            size = QQ((abs(c.numerator), c.denominator))
            factors = [str(latex(size) if self._in_latex else size)] if size != 1 else []
            if not (factors and expression.is_one(x)):
                factors.append(self._operand(written, _PRODUCT))
            sign = (" - " if c < 0 else " + ") if total else "-" * (c < 0)
            total += sign + self._times.join(factors)
        return total or "0", _SUM

    def _determinant(self, size: int, entries: list[str]) -> str:
        rows = [entries[k : k + size] for k in range(0, len(entries), size)]
        if self._in_latex:
            body = r" \\ ".join(" & ".join(row) for row in rows)
            return rf"\begin{{vmatrix}} {body} \end{{vmatrix}}"
        return f"matrix([{_listed(f'[{_listed(row)}]' for row in rows)}]).det()"


_ORBIT = "V.orbit_sum([{}])"


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def _functor_names(x: Node) -> tuple[str, str]:
    """Return the method call that made a node, and its symbol in LaTeX."""
    if x.operation == expression.ADAMS:
        return "dual()" if x.data == -1 else f"adams_operator({x.data})", rf"\psi^{{{x.data}}}"
    if x.operation == expression.EXTERIOR:
        return f"exterior_power({x.data})", rf"\Lambda^{{{x.data}}}"
    if x.operation == expression.BRANCH:
        _, target, rule = x.data
        if (target, rule) == expression.DUAL:
            return "dual()", r"\operatorname{dual}"
        return f"branch({target!r}, rule={rule})", rf"\operatorname{{Res}}_{{\text{{{target}}}}}"
    parts = _listed(x.data)
    if len(x.data) == 1:
        return f"symmetric_power({parts})", f"S^{{{parts}}}"
    return f"schur_functor([{parts}])", rf"\mathbb{{S}}_{{{parts}}}"
