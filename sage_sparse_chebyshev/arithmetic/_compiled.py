r"""
The compiled kernel, if it was built

Read ``_compiled.kernel`` at each use, and take the NumPy path if it is ``None``.
"""

from __future__ import annotations

import multiprocessing
import os
import sys
import warnings
from importlib import import_module
from typing import Any

#: Set this variable to anything but 0 to do without the kernel, and without the notice.
SWITCH = "SAGE_SPARSE_CHEBYSHEV_NO_KERNEL"


def _load() -> Any:
    if os.environ.get(SWITCH, "") not in ("", "0"):
        return None
    try:
        return import_module("._kernel", __package__)
    except ImportError as error:
        in_doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
        # The workers of a pool leave the notice to the process that started them.
        if not in_doctest and multiprocessing.parent_process() is None:
            warnings.warn(
                f"sage_sparse_chebyshev has no compiled kernel ({error}), so large problems take "
                "longer. Install a C compiler and Python's headers, and reinstall the package; "
                f"or set {SWITCH}=1 to silence this notice.",
                stacklevel=2,
            )
        return None


kernel: Any = _load()
