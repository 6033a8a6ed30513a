r"""
The constituents of a character from its values

The cost of a dense route is known beforehand. That of a short answer is not, so its
search bids a multiple of what it would spend, and is given that share of the best other estimate.
"""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from sage.all import QQ

from .._costs import OverBudget, job_steps, prices, search_steps
from ..arithmetic import _compiled
from ..arithmetic._threads import is_main_thread
from ..boxes._bases import ChebyshevBasis
from ..boxes._charts import Chart
from ..coefficients._rings import CoefficientRing
from ..coefficients._scalars import as_fraction
from ..errors import InterpolationError, LimitError
from ..expressions._branching import Branch
from ..expressions._node import Node, Outline, descendants
from ..expressions._quotients import require_divisible
from ..expressions._values import outline
from ..interpolation._certain import DensePlan
from ..interpolation._options import Options
from ..interpolation._run import interpolate, unrecorded_box
from ..weights._expansions import Expansion
from ..weights._root_datum import RootDatum
from ..weights._terms import Terms, columns_from_cover
from ._node_box import NodeBox
from ._questions import Constituents
from ._strategy import LEAST_STEPS, Declined, Strategy, table_steps

if TYPE_CHECKING:
    from ._planner import Planner

#: The share of a rival's estimate that the search is given; more where terms may cancel.
_SHARE, _SHARE_WITH_SIGNS = 1 / 6, 1 / 3
#: Constituents that spread in so many directions are few only if the rule is quick. The search
#: then gets this share of a rival's estimate, and of its own limit.
_THICK, _SHARE_IF_THICK = 3, 1 / 60
#: A search that has failed is given more only if that is so many times as much.
_GROWTH = 4
#: Its limits count only a part of its work, so it ends within this multiple of them.
_LONGEST = 3


class _FromValues(Strategy):
    method = "interpolation"
    question_type = Constituents

    def __init__(self, planner: Planner, question: Constituents) -> None:
        super().__init__(planner, question)
        self.steps = max(LEAST_STEPS, 10 * table_steps(self.node.datum))

    def accepts(self) -> bool:
        return self.node.datum.rank > 0


class Search(_FromValues):
    """Looks for a short answer, which is then checked at random points."""

    name = "search"
    is_open_ended = True
    _outline: Outline | None = None

    def accepts(self) -> bool:
        return super().accepts() and is_main_thread()

    @property
    def _is_thick(self) -> bool:
        return self._outline is not None and self._outline.spread >= _THICK

    @property
    def _share(self) -> float:
        if self._is_thick:
            return _SHARE_IF_THICK
        return _SHARE if self.node.effective else _SHARE_WITH_SIGNS

    def estimate(self) -> float:
        x = self.node
        # A power of a representation has at least the terms of a lower one.
        fewest = self._outline.terms if self._outline else 0
        terms = max(fewest, self.planner.expander.longest.get(x, 0) * x.effective)
        if min(terms, 1e100) * prices.found_term > _LONGEST * search_steps():
            return math.inf
        least = max(LEAST_STEPS, prices.search_start * x.datum.rank**2, terms * prices.found_term)
        return max(self.steps, min(least / self._share, job_steps()))

    def advance(self, granted: float, most: float) -> Expansion | None:
        if self._outline is None:
            self._outline = outline(self.node)
            return None
        longest = _SHARE_IF_THICK * search_steps() if self._is_thick else math.inf
        steps = min(self._share * granted, longest)
        try:
            return interpolated(self.node, self.planner.keywords, steps, is_sparse=True)
        except OverBudget:
            if granted >= job_steps() or steps == longest:
                raise Declined("no short answer turned up") from None
            raise OverBudget(min(_GROWTH * granted, job_steps())) from None


class Grid(_FromValues):
    """Takes the cheaper dense route, which is certain."""

    name = "grid"
    _route: str | None = None

    def accepts(self) -> bool:
        return super().accepts() and not self.node.divides

    def weigh(self) -> None:
        x = self.node
        plan = DensePlan(
            unrecorded_box(NodeBox(x), _torus_chart(x.datum), CoefficientRing(QQ)), "auto"
        )
        plan.route.require_room(0)
        # On the grid of a classical subgroup, characters are slow or meet their walls.
        by_letter = {"G": prices.grid_g, "F": prices.grid_f, "E": prices.grid_e}
        factors = [by_letter.get(part.letter, prices.grid_classical) for part in x.datum.components]
        if any(isinstance(y, Branch) for y in descendants(x)):
            factors.append(prices.grid_branching)
        self.steps = plan.cost_with(max(factors)) * (1 if _compiled.kernel else prices.grid_numpy)
        self._route = plan.route.name

    def advance(self, granted: float, most: float) -> Expansion | None:
        if self._route is None:
            self.weigh()
            return None
        keywords = self.planner.keywords
        # A checkpoint must meet the points that a run without the planner takes.
        if keywords.get("checkpoint") is None and keywords.get("algorithm", "auto") != "exact":
            keywords = {**keywords, "route": self._route}
        return interpolated(self.node, keywords)


def _torus_chart(datum: RootDatum) -> Chart:
    determinants = tuple(index for _, index in datum.general_linear)
    return Chart(ChebyshevBasis(datum.cover, True, determinants), "group")


def interpolated(
    root: Node, keywords: dict[str, Any], steps: float = math.inf, is_sparse: bool = False
) -> Expansion:
    """Return the characters in an expression; raise ``OverBudget`` at a cost of ``steps``."""
    require_divisible(root)
    datum, chart = root.datum, _torus_chart(root.datum)
    options = Options(
        **{"algorithm": "modular", **keywords}, is_trusted=True, is_sparse=is_sparse, budget=steps
    )
    try:
        result = interpolate(NodeBox(root), chart, CoefficientRing(QQ), options)
    except (InterpolationError, LimitError) as error:
        raise _of_a_character(error, root, options) from None
    if not result.is_integral:
        return Expansion.of(
            datum, {chart.own_weight(w): as_fraction(c) for w, c in result.terms.items()}
        )
    weights, coefficients = result.found.columns, result.found.numerators.numbers
    return Expansion(datum, Terms(columns_from_cover(datum, weights), coefficients))


def _of_a_character(error: Exception, root: Node, options: Options) -> Exception:
    """Word a refusal for someone who gave no box, and perhaps no bound on the terms."""
    if "box" not in (message := str(error)):
        return error
    if bound := re.search(r"more than (\w+=\d+) terms", message):
        cause = f"the character has more than {bound[1]} terms"
    if not bound or options.given_bound is None:
        cause = "no short answer turned up"
        if limit := re.search(r"limits\.\w+", message):
            cause += f" within sage_sparse_chebyshev.{limit[0]}"
    if root.divides:
        cause += ", or its division is not exact"
    return (LimitError if isinstance(error, LimitError) else InterpolationError)(cause)
