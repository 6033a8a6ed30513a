"""The child's side of a measurement: reads a request, runs the contestant, prints the figures."""

import json
import logging
import sys
import time
from importlib import import_module

from .results import summary

_LOGGER = logging.getLogger("sage_sparse_chebyshev")
#: These have no route, so are noted by their own names.
_STRATEGIES = ("tableaux", "power sums", "classes", "traces", "vertices")


class Meter(logging.Handler):
    """Times the body of a ``with`` block, and the calls of a box apart, and notes the routes."""

    def __init__(self, logs=True, on_exit=None):
        super().__init__()
        self._level, self._on_exit = logging.DEBUG if logs else logging.INFO, on_exit
        self.seconds = self.box_seconds = self.calls = self.route = None

    def __enter__(self):
        _LOGGER.setLevel(self._level)
        _LOGGER.addHandler(self)
        self._start = time.perf_counter()

    def __exit__(self, *exception):
        self.seconds = time.perf_counter() - self._start
        _LOGGER.removeHandler(self)
        if self._on_exit:
            self._on_exit(self.seconds)

    def emit(self, record):
        is_named = record.msg == "answered by %s" and record.args[0] in _STRATEGIES
        if is_named or record.msg == "route %s":
            names = [*(self.route.split(", ") if self.route else ()), *record.args]
            self.route = ", ".join(dict.fromkeys(names))

    def box(self, function):
        def timed(*point):
            start = time.perf_counter()
            try:
                return function(*point)
            finally:
                self.box_seconds = (self.box_seconds or 0) + time.perf_counter() - start
                self.calls = (self.calls or 0) + 1

        return timed


def main():
    name, arguments = json.load(sys.stdin)
    module, function = name.split(".")
    meter = Meter()
    answer = getattr(import_module(f".{module}", __package__), function)(meter, *arguments)
    figures = {name: getattr(meter, name) for name in ("seconds", "box_seconds", "calls", "route")}
    print(json.dumps(figures | ({} if answer is None else summary(answer))))


if __name__ == "__main__":
    main()
