r"""
The file to which a run appends the values of its box

The manual's page on costly boxes describes the format.
"""

from __future__ import annotations

import codecs
import errno
import fcntl
import json
import math
import os
import re
import time
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

from sage.all import QQ, ZZ

from .._costs import ROUTE_PRICES_OF_VERSION_1, route_prices
from .._types import Rational, Table
from ..coefficients._values import Value

_FORMAT = "sage_sparse_chebyshev checkpoint"
VERSION = 3
_SETTINGS_OF_FORMAT_1 = (
    "kind", "rank", "cartan_matrix", "coordinates", "normalization",
    "base_ring", "algorithm", "degree_bound", "base", "seed",
)  # fmt: skip
_OPENING = json.dumps({"format": _FORMAT})[:-1].encode()
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, RecursionError)
_NUMBER = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
#: Integers that Python reads quickly, whatever its limit on their digits.
_SHORT_INTEGER = re.compile(r"-?[0-9]{1,600}")

#: What is recorded where the box divided by zero, and where it could not take residues.
POLE, REFUSED = "division by zero", "no residues"
Outcome = Value | str


class Request(NamedTuple):
    """One call of the box."""

    #: The prime, or 0 for rational arguments.
    modulus: int
    arguments: tuple[Any, ...]
    #: Marks the deliberate second call that tests whether the box is a function.
    again: bool = False


class Checkpoint:
    """An open, locked file. Nothing in it changes before the first call is added."""

    def __init__(self, path: Any, settings: dict[str, Any], seed: int | None, fresh: int) -> None:
        self.path = os.path.expanduser(path)
        self._file = open(self.path, "a+b", buffering=0)  # noqa: SIM115
        self._settings, self._synced = json.loads(json.dumps(settings)), 0.0
        #: The format of the file, which tells by what route its points were chosen.
        self.version = VERSION
        #: The prices by which they were.
        self.prices = route_prices()
        self.seed = fresh if seed is None else seed
        self.outcomes: dict[Request, Outcome] = {}
        try:
            self._lock()
            self._intact: int | None = self._read(seed)
        except BaseException:
            self._release()
            raise

    def _lock(self) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise self.refusal("is in use by another run", "wait for that run, or") from None
        except OSError as error:
            warnings.warn(
                f"the checkpoint {self.path} cannot be locked ({error.strerror}); "
                "see to it that no other run uses it at the same time",
                stacklevel=2,
            )
        _locked_files.add(self._file)

    def refusal(self, cause: str, remedy: str = "") -> ValueError:
        remedy = f"{remedy} name another file".strip()
        return ValueError(f"the checkpoint {self.path} {cause}, and is left as it is; {remedy}")

    def _read(self, seed: int | None) -> int:
        """Load the records, and return the length of the lines that are to stay."""
        header_end = end = 0
        with open(self._file.fileno(), "rb", closefd=False) as reader:
            reader.seek(0)
            # An editor may have added a byte-order mark, or blank lines.
            start = reader.read(4096).removeprefix(codecs.BOM_UTF8).lstrip()
            if not _OPENING.startswith(start[: len(_OPENING)]):
                raise self.refusal("is not a checkpoint of this package")
            reader.seek(0)
            lines = (line for part in reader for line in part.splitlines(keepends=True))
            for number, line in enumerate(lines, start=1):
                if not line.endswith((b"\n", b"\r")):
                    break
                end += len(line)
                if not (line := line.removeprefix(codecs.BOM_UTF8).strip()):
                    continue
                if not header_end:
                    self._read_header(line, seed)
                    header_end = end
                    continue
                try:
                    request, outcome = _parse(json.loads(line.decode()))
                except _DAMAGE:
                    cause = f"is damaged in line {number}"
                    raise self.refusal(cause, "delete that line, or") from None
                self.outcomes[request] = outcome
        if any(isinstance(outcome, Value) for outcome in self.outcomes.values()):
            return end
        # Failures alone cannot show whose they are: the box may have been mended since.
        self.outcomes.clear()
        self.version, self.prices = VERSION, route_prices()
        return 0

    def _read_header(self, line: bytes, seed: int | None) -> None:
        try:
            header = json.loads(line)
            self.version = _integer(header["version"])
            if self.version < 1:
                raise ValueError(self.version)
            if self.version <= VERSION:
                self.seed = _integer(header["seed"])
                recorded = header["prices"] if self.version > 2 else ROUTE_PRICES_OF_VERSION_1
                self.prices = {name: _price(recorded[name]) for name in self.prices}
                found = {**header["settings"], "seed": self.seed}
        except _DAMAGE:
            raise self.refusal("is damaged in its first line") from None
        if self.version > VERSION:
            raise self.refusal(f"has the newer format {self.version}", "upgrade the package, or")
        wanted = {**self._settings, "seed": self.seed if seed is None else seed}
        for name in _SETTINGS_OF_FORMAT_1 if self.version == 1 else {**wanted, **found}:
            if found.get(name) != wanted.get(name):
                cause = f"was written with other settings, {name}={found.get(name)!r}"
                remedy = "repeat the same call, or"
                raise self.refusal(f"{cause} in place of {wanted.get(name)!r}", remedy)

    def _header(self) -> bytes:
        header = {"format": _FORMAT, "version": VERSION, "seed": self.seed}
        return (
            json.dumps({**header, "settings": self._settings, "prices": self.prices}).encode()
            + b"\n"
        )

    def append(self, request: Request, outcome: Outcome) -> None:
        self.extend([(request, outcome)])

    def extend(self, calls: Iterable[tuple[Request, Outcome]]) -> None:
        text = "".join([_line(request, outcome) for request, outcome in calls]).encode()
        if self._intact is not None:
            self._file.truncate(self._intact)
            text = text if self._intact else self._header() + text
            self._intact = None
        while text:
            text = text[self._file.write(text) :]
        # Writing survives a kill. Surviving a power cut is slow, so cheap values share it.
        if time.monotonic() > self._synced + 1:
            self._sync()

    def _sync(self) -> None:
        try:
            os.fsync(self._file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
                raise
        self._synced = time.monotonic()

    def close(self) -> None:
        try:
            if self._intact is None and not self._file.closed:
                self._sync()
        finally:
            self._release()

    def _release(self) -> None:
        self._file.close()
        _locked_files.discard(self._file)


_locked_files: set[Any] = set()


def _close_locked_files() -> None:
    for file in _locked_files:
        file.close()


# A forked worker would inherit the lock, and hold it after the run itself was killed.
os.register_at_fork(after_in_child=_close_locked_files)


def _line(request: Request, outcome: Outcome) -> str:
    """Return the JSON of one call. No string needs escapes, and ``json`` is far slower."""
    point = '", "'.join(map(str, request.arguments))
    again = ', "again": true' if request.again else ""
    if isinstance(outcome, str):
        rest = f'"failure": "{outcome}"'
    else:
        rest = f'"value": {_rows(outcome.numerator)}'
        if outcome.denominator is not None:
            rest += f', "denominator": {_rows(outcome.denominator)}'
    return f'{{"modulus": "{request.modulus}", "point": ["{point}"]{again}, {rest}}}\n'


def _rows(table: Table) -> str:
    rows = [
        f'[{list(exponents)}, "{c if type(c) is int and c.bit_length() < 2000 else QQ(c)}"]'
        for exponents, c in table.items()
    ]
    return f"[{', '.join(rows)}]"


def _parse(record: dict[str, Any]) -> tuple[Request, Outcome]:
    modulus = _whole_number(record["modulus"])
    point = tuple(map(_whole_number if modulus else _number, record["point"]))
    request = Request(modulus, point, bool(record.get("again")))
    if record.get("failure") in (POLE, REFUSED):
        return request, record["failure"]
    denominator = _table(record["denominator"], modulus) if "denominator" in record else None
    return request, Value(_table(record["value"], modulus), denominator)


def _table(rows: list[Any], modulus: int) -> Table:
    return {
        tuple(map(_integer, exponents)): (
            int(c) if modulus and _SHORT_INTEGER.fullmatch(c) else _number(c)
        )
        for exponents, c in rows
    }


def _integer(value: Any) -> int:
    """Refuse the other numbers of JSON, among which Python counts ``Infinity``."""
    if type(value) is not int:
        raise TypeError(value)
    return value


def _price(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < math.inf:
        raise ValueError(value)
    return value


def _number(text: str) -> Rational:
    if not _NUMBER.fullmatch(text):
        raise ValueError(text)
    return QQ(text)


def _whole_number(text: str) -> int:
    return int(text) if _SHORT_INTEGER.fullmatch(text) else int(ZZ(_number(text)))
