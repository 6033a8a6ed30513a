r"""
The text and the LaTeX of closed forms, which unlike those of expressions are never cut short
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.all import latex
from sage.rings.fraction_field_element import FractionFieldElement

from .._types import Rational
from ..expressions._formula import ATOM, POWER, PRODUCT, SUM, Formula


def bracketed(x: Formula, needed: int) -> Formula:
    return x if x.binding >= needed else Formula(f"({x.text})", rf"\left({x.latex}\right)", ATOM)


def product_of(factors: Sequence[Formula]) -> Formula:
    if len(factors) < 2:
        return factors[0] if factors else Formula.of_number(1)
    texts, in_latex, _ = zip(*(bracketed(x, PRODUCT) for x in factors), strict=True)
    return Formula("*".join(texts), " ".join(in_latex), PRODUCT)


def power_of(x: Formula, exponent: int) -> Formula:
    text, in_latex, _ = bracketed(x, ATOM)
    return (
        x if exponent == 1 else Formula(f"{text}^{exponent}", f"{in_latex}^{{{exponent}}}", POWER)
    )


def quotient_of(above: Formula, below: Formula) -> Formula:
    text = f"{bracketed(above, PRODUCT).text}/{bracketed(below, POWER).text}"
    fraction = Formula(text, rf"\frac{{{above.latex}}}{{{below.latex}}}", PRODUCT)
    return above if below.text == "1" else fraction


def sum_of(terms: Iterable[tuple[Rational, Sequence[Formula]]]) -> Formula:
    """Write numbers times products as people do: ``m/2 - 3*m^2/4``."""
    text = in_latex = ""
    bindings: list[int] = []
    for c, factors in terms:
        above, below = map(Formula.of_number, map(int, (abs(c.numerator()), c.denominator())))
        term = quotient_of(product_of(factors if above.text == "1" else [above, *factors]), below)
        sign = (" - " if c < 0 else " + ") if bindings else ("-" if c < 0 else "")
        text, in_latex = text + sign + term.text, in_latex + sign + term.latex
        bindings.append(SUM if sign else term.binding)
    return Formula(text or "0", in_latex or "0", min(bindings, default=ATOM))


class PrintedForm(FractionFieldElement):
    """A fraction with a text of its own, which says how far a guess was checked."""

    def _formula(self) -> Formula | None:
        """Return the text, or ``None`` for a plain result of Sage's arithmetic."""
        raise NotImplementedError

    def _guessed_order(self) -> int | None:
        """Return the order to which a guess was checked, or ``None`` if this is not one."""
        raise NotImplementedError

    def _repr_(self) -> str:
        if (formula := self._formula()) is None:
            return super()._repr_()
        if (order := self._guessed_order()) is None:
            return formula.text
        error = f"O({self.parent().variable_names()[-1]}^{order})"
        return f"{formula.text}  # a guess, checked to {error}"

    def _latex_(self) -> str:
        if (formula := self._formula()) is None:
            return super()._latex_()
        if (order := self._guessed_order()) is None:
            return formula.latex
        error = latex(self.parent().gens()[-1] ** order)
        return rf"{formula.latex} \quad \text{{(a guess, checked to $O({error})$)}}"
