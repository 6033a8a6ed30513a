r"""
Pausing Python's garbage collector

It runs after every few hundred new objects, and after enough such runs it walks through
all of Sage, which takes a tenth of a second. That is wasted while the new objects are kept.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

#: Fewer new objects are not worth a pass of their own.
_MANY = 10_000


@contextmanager
def collector_paused(for_good: bool = False) -> Iterator[None]:
    """``for_good`` says that the new objects stay until the process ends."""
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
        # One pass makes the new objects old. Python would take one for each young generation.
        if for_good and was_enabled and gc.get_threshold()[0] and gc.get_count()[0] > _MANY:
            gc.collect(1)
    finally:
        if was_enabled:
            gc.enable()
