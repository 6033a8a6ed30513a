"""What a user sees whose Sage or python-flint is missing or too old."""

import subprocess
import sys
from pathlib import Path

import pytest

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
