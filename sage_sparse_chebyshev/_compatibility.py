r"""
Load Sage and python-flint, or say what to install

The package imports this module before any other.
"""

import ctypes
import importlib
import os
import re
import sys
from pathlib import Path
from types import ModuleType

_OLDEST_SAGE = "9.5"
_OLDEST_FLINT = "0.8"
_SINGULAR = "sage.libs.singular.singular"

_SAGE_REMEDY = (
    "run it with the Python of a recent Sage (sage -python), or install Sage in a new "
    "virtual environment: python -m pip install passagemath-standard"
)
_FLINT_REMEDY = (
    f"run: {sys.executable} -m pip install 'python-flint>={_OLDEST_FLINT}' "
    "(in a virtual environment if the system manages this Python: see doc/install.rst)"
)


def _load(module: str, product: str, remedy: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(f"sage_sparse_chebyshev needs {product} ({error}); {remedy}") from error


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:2]]


def _require_version(product: str, found: str, oldest: str, remedy: str) -> None:
    if _release(found) < _release(oldest):
        raise ImportError(
            f"sage_sparse_chebyshev needs {product} {oldest} or later, not {found}; {remedy}"
        )


def _global_flint_version() -> str | None:
    """Return the version of the FLINT whose symbols are global in this process, if any."""
    try:
        first_letter = ctypes.c_char.in_dll(ctypes.CDLL(None), "flint_version")
    except ValueError:
        return None
    return ctypes.string_at(ctypes.addressof(first_letter)).decode()


def _matching_flint(sage_flint: str) -> str:
    """Say how to get a python-flint that can share Sage's FLINT."""
    first = "restart, and import sage_sparse_chebyshev before anything loads flint"
    if _release(sage_flint) == [3, 3]:
        return f"Run: {sys.executable} -m pip install --no-deps python-flint==0.8.0; or {first}"
    return f"Install one that is built for Sage's FLINT, as conda-forge's is; or {first}"


def _load_flint() -> ModuleType:
    # Sage loads Singular, and with it FLINT, into the global namespace. On Linux, python-flint
    # then calls that FLINT in place of the one it bundles, and crashes if the two differ.
    sage_flint = _global_flint_version() if hasattr(os, "RTLD_DEEPBIND") else None
    if sage_flint is None:
        return _load("flint", "python-flint", _FLINT_REMEDY)

    # Modules are listed in the order in which they were loaded.
    loaded = [name for name in list(sys.modules) if name in (_SINGULAR, "flint")]
    if loaded == [_SINGULAR, "flint"]:
        bundled = getattr(sys.modules["flint"], "__FLINT_VERSION__", sage_flint)
        if _release(bundled) != _release(sage_flint):
            raise ImportError(
                f"python-flint is built for FLINT {bundled}, and Sage for FLINT {sage_flint}. "
                "Loaded after Sage, as SymPy and integrate may do, it would crash. "
                f"{_matching_flint(sage_flint)}"
            )

    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        return _load("flint", "python-flint", _FLINT_REMEDY)
    finally:
        sys.setdlopenflags(flags)


def _locate_gap(settings: ModuleType) -> None:
    # Under a virtual environment, Debian's Sage looks for GAP's library there and not in the
    # system. Its first Weyl group then crashes, unless an earlier session saved a workspace.
    if not hasattr(settings, "GAP_SHARE_DIR"):
        return
    folders = {"GAP_LIB_DIR": "lib/gap", "GAP_SHARE_DIR": "share/gap"}
    assumed = {name: getattr(settings, name) for name in folders}
    system = {name: os.path.join(sys.base_prefix, folder) for name, folder in folders.items()}
    for roots in (assumed, system):
        if any(Path(root, "lib", "init.g").is_file() for root in roots.values()):
            vars(settings).update(roots)
            return


def _load_dependencies() -> None:
    sage_version = _load("sage.version", "SageMath", _SAGE_REMEDY).version
    _require_version("SageMath", sage_version, _OLDEST_SAGE, _SAGE_REMEDY)
    _locate_gap(_load("sage.env", "SageMath", _SAGE_REMEDY))
    # Sage's other modules can be imported only after this one.
    _load("sage.all", "SageMath", _SAGE_REMEDY)
    _require_version("python-flint", _load_flint().__version__, _OLDEST_FLINT, _FLINT_REMEDY)


_load_dependencies()
