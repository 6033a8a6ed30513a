r"""
Choosing between interpolation and the Brauer--Klimyk rule

Neither cost is known beforehand: one depends on the length of the answer, the
other on that of every intermediate result. So they take turns with growing
budgets, and the total stays within a small factor of the better one.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any

from sage.all import GF, next_prime

from .._arguments import choice_argument, integer_argument
from .._limits import limits
from ..errors import InterpolationError, LimitError
from ..interpolation.chebyshev import SecondKindInterpolation
from ..weights._products import Combination
from ._expression import Node
from ._klimyk import STEPS_PER_SECOND, KlimykExpansion, OverBudgetError

_METHODS = ("auto", "interpolation", "klimyk")
_KEYWORDS = (
    "terms",
    "algorithm",
    "proof",
    "seed",
    "max_terms",
    "executor",
    "checkpoint",
    "progress",
)
#: No interpolation takes fewer seconds, or fewer calls, than this.
_LEAST_SECONDS, _LEAST_CALLS = 0.05, 100
#: The numbers of terms that the turns of interpolation look for, the last being its default.
_TURNS = (125, 500, 2000)
#: A turn takes at least this many times as long as the one before.
_GROWTH = 5

Box = Callable[..., Any]


def decompose(
    cartan_type: Any, root: Node, box: Box, method: str, keywords: dict[str, Any]
) -> Combination:
    """Return the multiplicities of the irreducible characters in ``root``, whose box is given."""
    choice_argument(method, "method", _METHODS)
    for name in keywords:
        if name not in _KEYWORDS:
            raise TypeError(f"decompose() has no keyword {name!r}; use {', '.join(_KEYWORDS)}")
    if method == "interpolation":
        return _interpolate(cartan_type, box, keywords)
    if method == "klimyk" and keywords:
        raise TypeError(f"{', '.join(keywords)} would have no effect with method='klimyk'")
    expansion = KlimykExpansion(root)
    if method == "auto":
        return _take_turns(cartan_type, expansion, box, keywords)
    return _expand_to_the_limit(expansion)


def _interpolate(cartan_type: Any, box: Box, keywords: dict[str, Any]) -> Combination:
    keywords = {"algorithm": "modular", **keywords}
    return SecondKindInterpolation(cartan_type)(box, coordinates="torus", **keywords).to_dict()


def _expand_to_the_limit(expansion: KlimykExpansion) -> Combination:
    try:
        return expansion.run(limits.work)
    except OverBudgetError:
        raise LimitError(
            f"the Brauer-Klimyk rule would take more than {limits.work} steps; interpolate if "
            "the answer is short, or raise sage_sparse_chebyshev.limits.work"
        ) from None


def _expand_for(expansion: KlimykExpansion, seconds: float) -> Combination | None:
    try:
        return expansion.run(min(seconds * STEPS_PER_SECOND, limits.work))
    except (OverBudgetError, LimitError):
        return None


def _take_turns(
    cartan_type: Any, expansion: KlimykExpansion, box: Box, keywords: dict[str, Any]
) -> Combination:
    turns = list(_turns(keywords))
    if (found := _expand_for(expansion, _LEAST_SECONDS)) is not None:
        return found
    try:
        seconds = _LEAST_CALLS * _seconds_per_call(box, cartan_type.rank())
        for turn in turns:
            if seconds > _LEAST_SECONDS and (found := _expand_for(expansion, seconds)) is not None:
                return found
            start = time.perf_counter()
            try:
                return _interpolate(cartan_type, box, turn)
            except InterpolationError:
                if turn is turns[-1]:
                    raise
            seconds = _GROWTH * (time.perf_counter() - start)
    except (InterpolationError, LimitError) as error:
        reason = error
    try:
        return _expand_to_the_limit(expansion)
    except LimitError as error:
        raise LimitError(f"neither method can decompose this: {reason}; and {error}") from None


def _turns(keywords: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the keywords of each attempt to interpolate."""
    most = integer_argument(keywords.get("max_terms", _TURNS[-1]), "max_terms", minimum=1)
    # A checkpoint belongs to one set of settings, and a known bound needs no search.
    if keywords.get("terms") is None and keywords.get("checkpoint") is None:
        yield from ({**keywords, "max_terms": count} for count in _TURNS if 2 * count <= most)
    yield keywords


def _seconds_per_call(box: Box, rank: int) -> float:
    field = GF(next_prime(2**61))
    point = [field(3 + k) ** (2**40 + k) for k in range(rank)]
    # The first call also builds tables.
    box(*point)
    start = time.perf_counter()
    box(*point)
    return time.perf_counter() - start
