r"""
Keeping garbage collection in the main thread while an executor's threads run

Python collects cycles in whichever thread happens to allocate. If the garbage
holds an object of PARI, freeing it outside the main thread corrupts PARI.
"""

from __future__ import annotations

import gc
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

#: Seconds between collections of the oldest generation, which take a moment in Sage.
_FULL_INTERVAL = 20
#: The younger generations are collected after this many new objects.
_YOUNG_OBJECTS = 10_000

#: When the next full collection is due, or ``None`` while Python collects by itself.
_full_due: float | None = None
_thresholds = gc.get_threshold()


@contextmanager
def collecting_here() -> Iterator[None]:
    """Collect garbage only in :func:`collect`, and at the end."""
    global _full_due, _thresholds
    if not gc.isenabled() or _full_due is not None:
        yield
        return
    _thresholds, _full_due = gc.get_threshold(), time.monotonic() + _FULL_INTERVAL
    # Unlike gc.disable(), this outlasts a box that switches the collector off and on again.
    gc.set_threshold(0)
    try:
        yield
    finally:
        try:
            gc.collect()
        finally:
            _resume()


def collect() -> None:
    """Collect garbage if that is due."""
    global _full_due
    if _full_due is None:
        return
    if time.monotonic() >= _full_due:
        gc.collect()
        _full_due = time.monotonic() + _FULL_INTERVAL
    elif gc.get_count()[0] > _YOUNG_OBJECTS:
        gc.collect(1)


def _resume() -> None:
    global _full_due
    if _full_due is not None:
        _full_due = None
        gc.set_threshold(*_thresholds)


# A pool may fork its workers in the middle of a run.
os.register_at_fork(after_in_child=_resume)
