r"""
Limits on the work that is started
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._arguments import integer_argument
from .errors import LimitError

_DEFAULTS = {
    "memory": 2 * 10**9,
    "work": 2 * 10**9,
    "exact_bits": 10**9,
    "coefficient_digits": 20_000,
    "weight_digits": 60,
    "threads": None,
}


class Limits:
    r"""
    The sizes beyond which work is refused. The one instance is ``limits``.

    - ``memory`` -- bytes that one grid, orbit, expansion or exact value may take,
      by an estimate made before it is computed
    - ``work`` -- steps of about 10 nanoseconds that an open-ended search may take.
      A decomposition or a series whose size is foreseen may take 30 times as many,
      which by default is ten minutes
    - ``exact_bits`` -- total length of the values that a box may return at
      rational points
    - ``coefficient_digits`` -- digits of one coefficient, numerator and
      denominator together, that are sought
    - ``weight_digits`` -- digits of the largest weight or exponent sought
    - ``threads`` -- threads of the compiled kernel. The default, ``None``, is one for
      each core that the process may use, and only one in a worker of a pool

    Assign to an attribute to change a limit, or call ``limits`` to change it
    inside a ``with`` block.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import ChebyshevAlgebra, limits
        sage: limits
        Limits(memory=2000000000, work=2000000000, exact_bits=1000000000,
               coefficient_digits=20000, weight_digits=60, threads=None)
        sage: T = ChebyshevAlgebra("E6").T()
        sage: with limits(memory=10^6):
        ....:     T[1, 1, 1, 1, 1, 1].laurent_polynomial()
        Traceback (most recent call last):
        ...
        LimitError: ...
    """

    memory: int
    work: int
    exact_bits: int
    coefficient_digits: int
    weight_digits: int
    threads: int | None

    def __init__(self) -> None:
        self.__dict__.update(_DEFAULTS)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _DEFAULTS:
            raise AttributeError(f"there is no limit {name!r}; use one of {', '.join(_DEFAULTS)}")
        if value is not None or _DEFAULTS[name] is not None:
            value = integer_argument(value, f"limits.{name}", minimum=1)
        self.__dict__[name] = value

    def __repr__(self) -> str:
        return f"Limits({', '.join(f'{name}={value}' for name, value in vars(self).items())})"

    @contextmanager
    def __call__(self, **changes: int | None) -> Iterator[None]:
        before = dict(vars(self))
        try:
            for name, value in changes.items():
                setattr(self, name, value)
            yield
        finally:
            self.__dict__.update(before)


limits = Limits()
# Workers that each took their parent's threads would crowd one another out.
os.register_at_fork(after_in_child=lambda: setattr(limits, "threads", None))


def rounded_up(number: float) -> str:
    """Return a number of two digits that is no smaller, as it is typed in Sage and in Python."""
    number = min(max(number, 1), 1e300)
    exponent = max(int(math.log10(number)) - 1, 0)
    digits = -(-math.ceil(number) // 10**exponent)
    return f"{digits}*10**{exponent}" if exponent > 3 else str(digits * 10**exponent)


def require_memory(size: int, what: str, remedy: str = "use smaller weights") -> None:
    """Refuse ``what`` if its estimated ``size`` in bytes is over the limit; by 1 if unknown."""
    if size > limits.memory:
        is_known = size > limits.memory + 1
        about, enough = (
            (f" (about {rounded_up(size)})", f" to {rounded_up(size)}") if is_known else ("", "")
        )
        raise LimitError(
            f"{what} would take over {limits.memory} bytes{about}; {remedy}, or raise "
            f"sage_sparse_chebyshev.limits.memory{enough}"
        )
