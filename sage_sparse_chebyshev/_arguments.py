r"""
Checks of plain arguments
"""

from __future__ import annotations

import inspect
import operator
import warnings
from collections.abc import Collection
from typing import Any

_LIBRARIES = ("sage_sparse_chebyshev.", "sage.categories.", "sage.structure.")


def integer_argument(value: Any, name: str, minimum: int | None = None) -> int:
    """Return ``value`` as a Python integer, or say why it will not do as ``name``."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if minimum is not None and number < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}")
    return number


def choice_argument(value: Any, name: str, choices: Collection[str]) -> str:
    """Return ``value`` if it is one of ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def warn_of_reading(message: str) -> None:
    """Warn, at the user's own line, that an argument may not mean what was intended."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
