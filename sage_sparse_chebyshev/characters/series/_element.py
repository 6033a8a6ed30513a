r"""
The elements of a ring of character series
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from sage.all import ZZ
from sage.structure.element import CommutativeAlgebraElement
from sage.structure.element import parent as parent_of
from sage.structure.richcmp import op_EQ, op_NE

from ..._arguments import integer_argument
from ..._limits import require_memory
from ..._types import LieType, Scalar
from ...coefficients._tower import Kind, kind_of
from ...expressions import _series as series
from ...expressions._arithmetic import constant, flat_combination
from ...expressions._formula import Formula
from ...expressions._functors import adams
from ...expressions._node import Node, as_records
from ...expressions._restriction import Restriction, dual, restricted
from ...formulas._product_form import guess_product
from ...interpolation._options import Options
from ...strategies._coefficients import (
    Coefficient,
)
from ...strategies._planner import Planner
from ...weights._groups import factors_of, product_of
from ._hilbert_series import HilbertSeries
from ._notation import SeriesNotation
from ._operations import Operations
from ._precision import Precision
from ._variable import has_variable


class CharacterSeries(Precision, Operations, HilbertSeries, CommutativeAlgebraElement):
    r"""
    A power series of characters, kept as the expression that made it.

    ``f[n]`` is the coefficient of `t^n`, as a lazy character. A series divides
    by another if the quotient is a power series. One that was made from finitely many
    coefficients knows its order, ``prec()``, and refuses what lies beyond.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import CharacterSeriesRing
        sage: S.<t> = CharacterSeriesRing("A2")
        sage: V = S.character_ring()
        sage: f = (t*V[1, 1]).plethystic_exponential()
        sage: f[50]
        V[1, 1].symmetric_power(50)
        sage: g = (f - 1)/(t - t^2); g
        ((t*V[1, 1]).plethystic_exponential() - 1)/(t - t^2)
        sage: g.degree(4)
        8 + 44*t + 164*t^2 + 494*t^3 + O(t^4)
        sage: latex(g)
        \frac{\operatorname{PE}\left[t V_{1, 1}\right] - 1}{t - t^{2}}
    """

    def __init__(
        self, parent: Any, node: Node, formula: Formula, precision: float = math.inf
    ) -> None:
        super().__init__(parent)
        self._node, self._formula = node, formula
        self._precision = precision

    def _new(
        self, node: Node, formula: Formula, ring: Any = None, precision: float | None = None
    ) -> CharacterSeries:
        ring = self.parent() if ring is None else ring
        precision = self._precision if precision is None else precision
        return ring.element_class(ring, node, formula, precision)

    def __reduce__(self) -> tuple[Any, ...]:
        ring, precision = self.parent(), [self._precision] if self._precision < math.inf else []
        return ring._unpickle, (ring, as_records(self._node), tuple(self._formula), *precision)

    def __copy__(self) -> CharacterSeries:
        return self._new(self._node, self._formula)

    def _repr_(self) -> str:
        return self._formula.text

    def _latex_(self) -> str:
        return self._formula.latex

    def __hash__(self) -> int:
        return sum(hash(self[n]) for n in (0, 1) if n < self._precision)

    def _richcmp_(self, other: CharacterSeries, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        difference = self - other
        if self._precision == other._precision < math.inf:
            # Two truncations at one order are equal if they tell the same.
            first = self.parent()._coefficients.first_term(difference._node, self._precision)
            return (first is not None) == (op == op_NE)
        return bool(difference) == (op == op_NE)

    def __bool__(self) -> bool:
        return self._leading_term() is not None

    def _add_(self, other: CharacterSeries) -> CharacterSeries:
        total = flat_combination(self._node.datum, [(self._node, 1), (other._node, 1)])
        precision = min(self._precision, other._precision)
        return self._new(total, self._formula.plus(other._formula), precision=precision)

    def _neg_(self) -> CharacterSeries:
        negative = flat_combination(self._node.datum, [(self._node, -1)])
        return self._new(negative, self._formula.negated())

    def _mul_(self, other: CharacterSeries) -> CharacterSeries:
        product = series.product(self._node, other._node)
        precision = min(self._precision_times(other), other._precision_times(self))
        return self._new(product, self._formula.times(other._formula), precision=precision)

    def _lmul_(self, scalar: Scalar) -> CharacterSeries:
        return self.parent()(scalar)._mul_(self)

    _rmul_ = _lmul_

    def __truediv__(self, other: Any) -> Any:
        ring = parent_of(other)
        is_new = ring is not self.base_ring() and kind_of(ring) is Kind.LAURENT
        if is_new and other.is_unit() and not has_variable(ring, self.parent().variable_name()):
            # Sage's coercion fails to divide by a Laurent monomial that is new to the base ring.
            return self * ~other
        return super().__truediv__(other)

    def _div_(self, other: CharacterSeries) -> CharacterSeries:
        if (leading := other._leading_term()) is None:
            raise ZeroDivisionError("division by the zero series")
        exponent, coefficient = leading
        ring = self.parent()
        character = ring._characters._wrap(coefficient)
        if not character.is_unit():
            raise ArithmeticError(
                f"the divisor begins with {ring._coefficient(coefficient)}, which has no inverse"
            )
        self._require_known(exponent)
        if self.parent()._coefficients.first_term(self._node, exponent):
            raise ArithmeticError(f"the quotient has a pole at {ring.variable_name()} = 0")
        unit = series.term(0, (~character)._node)
        above, below = (
            series.product(unit, series.shifted(f._node, exponent)) for f in (self, other)
        )
        # The dividend has no term below the exponent, whether or not its formula shows that.
        unknown = max(other._precision_times(self) - exponent, other._precision)
        precision = min(self._precision, unknown) - exponent
        quotient = series.product(above, series.inverse(below))
        return self._new(quotient, self._formula.over(other._formula), precision=precision)

    def __invert__(self) -> CharacterSeries:
        return self.parent().one()._div_(self)

    def __pow__(self, exponent: Any, modulus: None = None) -> CharacterSeries:
        if exponent not in ZZ or modulus is not None:
            raise TypeError(f"the exponent of a series must be an integer, not {exponent!r}")
        return self._pow_int(int(ZZ(exponent)))

    def _pow_int(self, exponent: Any) -> CharacterSeries:
        base = self if exponent >= 0 else ~self
        power = series.power(base._node, abs(int(exponent)))
        precision = base._precision_of_power(abs(int(exponent)))
        return self._new(power, self._formula.power(int(exponent)), precision=precision)

    def __getitem__(self, exponent: Any) -> Any:
        if isinstance(exponent, slice):
            wanted = _exponents(exponent)
        else:
            n = integer_argument(exponent, "the exponent")
            wanted = range(n, n + 1)
        self._require_known(order := max(max(wanted, default=-1) + 1, 0))
        found = self.parent()._coefficients.lazy(self._node, order)
        zero = constant(self._node.datum, 0)
        coefficients = [self.parent()._coefficient(found.get(n, zero)) for n in wanted]
        return coefficients if isinstance(exponent, slice) else coefficients[0]

    def __iter__(self) -> Any:
        # Python would otherwise go on for ever through f[0], f[1], ...
        raise TypeError("a series has no end; take a slice such as f[:10]")

    def is_unit(self) -> bool:
        r"""
        Say whether the constant term has an inverse.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: t = CharacterSeriesRing("A1").gen()
            sage: (2 - t).is_unit(), t.is_unit()
            (True, False)
        """
        return self[0].is_unit()

    def cartan_type(self) -> LieType:
        r"""
        Return the Cartan type or the group, or ``None`` for the trivial group.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: CharacterSeriesRing("A1xG2").gen().invariants([0]).cartan_type()
            ['G', 2]
        """
        return self.parent().cartan_type()

    def plethystic_exponential(self, fermionic: bool = False) -> CharacterSeries:
        r"""
        Return the sum of the symmetric powers or, if ``fermionic``, of the exterior powers.

        The constant term must be zero. The exterior powers have no signs: for
        their alternating sum, take the plain exponential of ``-f``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("G2")
            sage: f = t * S.character_ring()[0, 1]
            sage: f.plethystic_exponential().invariants().degree(9)
            1 + t^2 + t^4 + 2*t^6 + 2*t^8 + O(t^9)
            sage: f.plethystic_exponential(fermionic=True).invariants().degree(20)
            1 + t^3 + t^11 + t^14 + O(t^20)
        """
        if fermionic not in (False, True):
            raise TypeError(f"fermionic must be True or False, not {fermionic!r}")
        x = self._node
        self._require_known(1)
        if self.parent()._coefficients.first_term(x, 1):
            raise ValueError(
                f"the plethystic exponential needs a series with no constant term, not {self[0]}; "
                f"multiply that by a power of {self.parent().variable_name()}"
            )
        argument = series.difference(x, adams(x, 2)) if fermionic else x
        call, symbol = ("fermionic=True", "PEF") if fermionic else ("", "PE")
        formula = self._formula.method(f"plethystic_exponential({call})", _operator(symbol))
        return self._new(series.exponential(argument), formula)

    def plethystic_logarithm(self) -> CharacterSeries:
        r"""
        Return the series whose plethystic exponential is this one, which must start with 1.

        Of a Hilbert series, it shows the generators, then the relations, and so on.

        EXAMPLES:

        The invariants of binary quintics have four generators and one relation::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A1")
            sage: f = (t * S.character_ring()[5]).plethystic_exponential().invariants()
            sage: f.plethystic_logarithm().degree(50)
            t^4 + t^8 + t^12 + t^18 - t^36 + O(t^50)
        """
        if self[0] != 1:
            raise ValueError(f"the plethystic logarithm needs the constant term 1, not {self[0]}")
        formula = self._formula.method("plethystic_logarithm()", _operator("PL"))
        return self._new(series.logarithm(self._node), formula)

    def adams_operator(self, k: Any) -> CharacterSeries:
        r"""
        Multiply the weights, and the exponents of all gradings, by the positive integer ``k``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A1")
            sage: (t * S.character_ring()[1]).adams_operator(2).decompose(3)
            (-U[0] + U[2])*t^2 + O(t^3)
        """
        k = integer_argument(k, "k", minimum=1)
        formula = self._formula.method(f"adams_operator({k})", rf"\psi^{{{k}}}")
        return self._new(adams(self._node, k), formula, precision=k * self._precision)

    def dual(self) -> CharacterSeries:
        r"""
        Return the series of the dual characters. The gradings stay as they are.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("SU(3)xU(1)")
            sage: (t * S.character_ring()[1, 0, 2]).plethystic_exponential().dual()[3].decompose()
            U[0, 3, -6]
        """
        formula = self._formula.method("dual()", _operator("dual"))
        return self._new(dual(self._node, len(self.parent()._gradings)), formula)

    def branch(self, S: Any = None, rule: Any = "default", nodes: Any = None) -> CharacterSeries:
        r"""
        Restrict to a subgroup. The arguments are those of a lazy character's ``branch``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A4")
            sage: f = (t * S.character_ring()[1, 0, 0, 0]).plethystic_exponential()
            sage: f.branch("B2", rule="symmetric").highest_weight_form(6)
            1/((1 - mu_1*t)*(1 - t^2))  # a guess, checked to O(t^6)
        """
        ring = self.parent()
        if ring._group is None:
            raise ValueError("the trivial group has no subgroup to branch to")
        probe = ring._characters.one().branch(S, rule, nodes)
        images, group, name = probe._node.data
        image = restricted(self._node, Restriction(images, probe._node.datum, (group, name)))
        formula = self._formula.method(f"branch({group!r}, rule={name})", _operator("Res"))
        return self._new(image, formula, ring._of_group(probe.cartan_type()))

    def invariants(self, factors: Iterable[Any] | None = None) -> CharacterSeries:
        r"""
        Return the singlets of some factors of the group, as a series for the others.

        INPUT:

        - ``factors`` -- the positions of the factors as they were written,
          counted from 0; by default, all of them

        With no factor left, the coefficients lie in the base ring.

        EXAMPLES:

        The invariants of ternary cubics, and the mesons of `U(1)` with two flavours::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A2")
            sage: (t * S.character_ring()[3, 0]).plethystic_exponential().invariants()[:13]
            [1, 0, 0, 0, 1, 0, 1, 0, 1, 0, 1, 0, 2]
            sage: S.<t> = CharacterSeriesRing("U(1)xSU(2)")
            sage: V = S.character_ring()
            sage: f = (t*V[1, 1] + t*V[-1, 1] - t^2).plethystic_exponential()
            sage: f.invariants([0]).decompose(5)
            U[0] + U[2]*t^2 + U[4]*t^4 + O(t^5)
        """
        ring = self.parent()
        groups = [] if ring._group is None else factors_of(ring._group)
        chosen = _positions(range(len(groups)) if factors is None else factors, len(groups))
        if not chosen:
            return self
        starts = [0, *accumulate(int(group.rank()) for group in groups)]
        others = [k for k in range(len(groups)) if k not in chosen]
        averaged, kept = (
            [i for k in ks for i in range(*starts[k : k + 2])] for ks in (chosen, others)
        )
        rest = ring._of_group(product_of(groups[k] for k in others) if kept else None)
        gradings = range(ring._rank, ring._datum.rank)
        sources = [*kept, *gradings] if kept else [None, *gradings]
        image = series.singlets(self._node, averaged, sources, rest._datum)
        call = "invariants()" if factors is None else f"invariants({chosen})"
        return self._new(image, self._formula.method(call, _operator("Inv")), rest)

    def _constituents(
        self, order: Any, method: str, progress: bool | None
    ) -> tuple[dict[int, Coefficient], int]:
        order = integer_argument(order, "the order", minimum=0)
        self._require_known(order)
        self.parent()._characters._functor_degree(order - 1)
        planner = Planner(method, {"progress": Options(progress=progress).progress})
        return self.parent()._coefficients.decomposed(self._node, order, planner), order

    def decompose(self, order: Any, method: str = "auto", progress: bool | None = None) -> Any:
        r"""
        Return one of Sage's power series over the basis ``U``, to `O(t^{order})`.

        For the trivial group it is a series over the base ring. An order that is out of reach
        raises ``LimitError``.

        INPUT:

        - ``order`` -- the first exponent that is left out
        - ``method`` -- ``"interpolation"`` evaluates all orders at one set of
          points, and finds singlets as a mean over elements of finite order.
          ``"klimyk"`` multiplies out by the Brauer--Klimyk rule, which is quicker
          if the constituents are few. ``"auto"`` chooses.
        - ``progress`` -- whether to show a progress bar; by default one
          appears on a terminal or in a notebook after two seconds

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A1")
            sage: f = (t * S.character_ring()[2]).plethystic_exponential()
            sage: f.decompose(4)
            U[0] + U[2]*t + (U[0] + U[4])*t^2 + (U[2] + U[6])*t^3 + O(t^4)
            sage: f.decompose(10^9)
            Traceback (most recent call last):
            ...
            LimitError: expanding this series to order 1000000000 would take ...
        """
        return self.parent()._power_series(*self._constituents(order, method, progress))

    def degree(self, order: Any, method: str = "auto", progress: bool | None = None) -> Any:
        r"""
        Return the power series of the dimensions, to `O(t^{order})`, without decomposing.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("E8")
            sage: adjoint = S.character_ring()[0, 0, 0, 0, 0, 0, 0, 1]
            sage: (t*adjoint).plethystic_exponential().degree(4)
            1 + 248*t + 30876*t^2 + 2573000*t^3 + O(t^4)
        """
        return self.dimensions().decompose(order, method, progress)

    def by_dimension(self, order: Any, method: str = "auto", progress: bool | None = None) -> Any:
        r"""
        Show the constituents below ``order`` by their dimensions, as text and in LaTeX.

        For the trivial group this is ``decompose(order)``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("SU(3)")
            sage: (t * S.character_ring()[1, 1]).plethystic_exponential().by_dimension(3)
            1 + 8*t + (1 + 8 + 27)*t^2 + O(t^3)
        """
        found = self.decompose(order, method, progress)
        return found if self.parent()._group is None else SeriesNotation(found)

    def highest_weight_series(
        self, order: Any, method: str = "auto", progress: bool | None = None
    ) -> Any:
        r"""
        Return the sum of `\mu^\lambda t^k` over the constituents, to `O(t^{order})`.

        The variable ``mu_i`` marks the `i`-th coordinate of the highest weight.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("A2")
            sage: (t * S.character_ring()[2, 0]).plethystic_exponential().highest_weight_series(3)
            1 + mu_1^2*t + (mu_1^4 + mu_2^2)*t^2 + O(t^3)
        """
        return self.parent()._marked_series(*self._constituents(order, method, progress))

    def highest_weight_form(
        self, order: Any, method: str = "auto", progress: bool | None = None
    ) -> Any:
        r"""
        Guess the highest weight series in closed form, from its terms below ``order``.

        The guess is its first term times the plethystic exponential of a polynomial.
        It is made only if the plethystic logarithm ends at least two orders early,
        and in a series in `t^k` at least `k`. Otherwise ``ValueError`` is raised.
        The answer lies in the field of fractions of ``QQ[mu_1, ..., mu_n, t]``,
        with any further gradings before ``t``.

        EXAMPLES::

            sage: from sage_sparse_chebyshev import CharacterSeriesRing
            sage: S.<t> = CharacterSeriesRing("E6")
            sage: f = (t * S.character_ring()[1, 0, 0, 0, 0, 0]).plethystic_exponential()
            sage: f.highest_weight_form(6)
            1/((1 - mu_1*t)*(1 - mu_6*t^2)*(1 - t^3))  # a guess, checked to O(t^6)
            sage: f.highest_weight_form(5)
            Traceback (most recent call last):
            ...
            ValueError: no closed form shows below order 5: ...
        """
        ring = self.parent()
        names = [*ring._marks(), ring.variable_name()]
        self._require_polynomial_scalars()
        found, order = self._constituents(order, method, progress)
        coefficients = {n: terms for n, (terms, _) in found.items()}
        if ring._group is None:
            coefficients = {n: {w[1:]: c for w, c in f.items()} for n, f in coefficients.items()}
        return guess_product(coefficients, order, names)


def _operator(name: str) -> str:
    return rf"\operatorname{{{name}}}"


def _exponents(part: slice) -> range:
    start, stop, step = (
        None if x is None else integer_argument(x, "each part of a slice")
        for x in (part.start, part.stop, part.step)
    )
    top = start if step is not None and step < 0 else stop
    if top is None or min(start or 0, stop or 0) < 0:
        raise ValueError("a series has no end; a slice needs bounds, as in f[:10]")
    require_memory(100 * top, "this list of coefficients", "shorten the slice")
    return range(top + 1)[start:stop:step]


def _positions(factors: Any, count: int) -> list[int]:
    if isinstance(factors, str) or not isinstance(factors, Iterable):
        raise TypeError(f"the factors are a list of positions such as [0], not {factors!r}")
    chosen = sorted({integer_argument(k, "the position of a factor") for k in factors})
    if chosen and not 0 <= chosen[0] <= chosen[-1] < count:
        raise ValueError(f"the group has {count} factors, counted from 0, so not all of {chosen}")
    return chosen
