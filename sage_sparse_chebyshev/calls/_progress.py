r"""
The progress bar
"""

from __future__ import annotations

import sys
import threading
import time
from functools import lru_cache
from typing import Any

#: Seconds before a bar that nobody asked for appears.
_DELAY = 2


def _is_watched() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


@lru_cache(maxsize=1)
def _bar_class() -> type:
    # Importing tqdm takes longer than a small interpolation.
    from tqdm import tqdm

    class Bar(tqdm):
        # Python might free an object of PARI in the monitor's thread, and that crashes.
        monitor_interval = 0

    # Making tqdm's own lock would fix the start method of multiprocessing.
    Bar.set_lock(threading.RLock())
    return Bar


class Progress:
    """Counts calls and terms, and shows them once a bar is due."""

    def __init__(self, shown: bool | None) -> None:
        self.calls = self.terms = 0
        self._bar: Any = None
        self._asked = bool(shown)
        self._due = None
        if shown or (shown is None and _is_watched()):
            self._due = time.monotonic() + (0 if shown else _DELAY)
        self._show()

    def called(self, count: int = 1) -> None:
        self.calls += count
        if self._due is not None:
            self._show()

    def found(self, terms: int) -> None:
        self.terms = terms
        self._show()

    def _show(self) -> None:
        if self._due is None or time.monotonic() < self._due:
            return
        self._draw()

    def _draw(self) -> None:
        if self._bar is None:
            self._bar = _bar_class()(
                desc="box", unit=" calls", initial=self.calls, leave=self._asked, miniters=0
            )
        self._bar.set_postfix_str(f"{self.terms} terms", refresh=False)
        self._bar.update(self.calls - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class WorkProgress(Progress):
    """Shows how much of some work is done, of all that is expected so far."""

    _name, _done, _expected = "work", 0.0, 0.0

    def expect(self, name: str, steps: float) -> None:
        """Hear that the strategy of this name is to take so many more steps."""
        expected = self._done + steps
        self._expected = max(self._expected, expected) if name == self._name else expected
        self._name = name

    def spend(self, steps: float) -> None:
        """Hear that so many steps are begun."""
        self._expected = max(self._expected, self._done + steps)
        if self._due is not None:
            self._show()
        self._done += steps

    def _draw(self) -> None:
        if self._bar is None:
            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
            self._bar = _bar_class()(
                desc=self._name, total=100, bar_format=layout, leave=self._asked, miniters=0
            )
        self._bar.set_description_str(self._name, refresh=False)
        self._bar.update(int(100 * (self._done / max(self._expected, 1))) - self._bar.n)

    def finish(self) -> None:
        self._expected = self._done = max(self._done, 1)
        if self._bar is not None:
            self._draw()
