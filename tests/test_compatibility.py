"""What a user sees whose Sage or python-flint is missing, too old or oddly placed."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import sage.env

from sage_sparse_chebyshev._compatibility import _locate_gap

ROOT = Path(__file__).resolve().parent.parent


def error_on_import(preparation):
    script = f"import sys\n{preparation}\nimport sage_sparse_chebyshev"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 1
    return run.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("preparation", "cause", "remedy"),
    [
        ("sys.modules['sage'] = None", "SageMath (", "pip install passagemath-standard"),
        (
            "import sage.version; sage.version.version = '9.4.beta1'",
            "SageMath 9.5 or later, not 9.4.beta1",
            "pip install passagemath-standard",
        ),
        ("sys.modules['flint'] = None", "python-flint (", "pip install 'python-flint>=0.8'"),
        (
            "import flint; flint.__version__ = '0.7.1'",
            "python-flint 0.8 or later, not 0.7.1",
            "pip install 'python-flint>=0.8'",
        ),
    ],
    ids=["no Sage", "old Sage", "no python-flint", "old python-flint"],
)
def test_the_import_names_the_cause_and_the_remedy(preparation, cause, remedy):
    error = error_on_import(preparation)
    assert error.startswith(f"ImportError: sage_sparse_chebyshev needs {cause}")
    assert remedy in error


@pytest.mark.parametrize(
    ("installed", "chosen"), [([], "venv"), (["usr"], "usr"), (["usr", "venv"], "venv")]
)
def test_the_systems_gap_replaces_only_a_missing_one(installed, chosen, tmp_path, monkeypatch):
    def settings(prefix):
        lib, share = (str(tmp_path / prefix / folder / "gap") for folder in ("lib", "share"))
        return SimpleNamespace(GAP_LIB_DIR=lib, GAP_SHARE_DIR=share)

    for prefix in installed:
        (library := tmp_path / prefix / "share/gap/lib").mkdir(parents=True)
        (library / "init.g").touch()
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path / "usr"))
    _locate_gap(found := settings("venv"))
    assert found == settings(chosen)


@pytest.mark.skipif(
    Path(sage.env.__file__).resolve().is_relative_to(Path(sys.prefix).resolve()),
    reason="this is not an environment over the system's Sage",
)
@pytest.mark.parametrize("first", ["sage.all", "sage_sparse_chebyshev"])
def test_gap_starts_without_a_saved_workspace(first, tmp_path):
    script = (
        f"import {first}; from sage_sparse_chebyshev import ChebyshevAlgebra\n"
        "print(ChebyshevAlgebra('G2').weyl_group().cardinality())"
    )
    environment = {**os.environ, "DOT_SAGE": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout) == (0, "12\n")
