"""The public names, and the demo."""

import subprocess
import sys

import pytest

import sage_sparse_chebyshev
from sage_sparse_chebyshev import ChebyshevAlgebra, _demo


def test_every_public_name_loads_and_has_examples():
    for name in sage_sparse_chebyshev.__all__:
        assert "sage: " in getattr(sage_sparse_chebyshev, name).__doc__
        assert name in dir(sage_sparse_chebyshev)
    with pytest.raises(AttributeError, match="Missing"):
        _ = sage_sparse_chebyshev.Missing


def test_the_first_import_in_plain_python():
    code = "from sage_sparse_chebyshev import schur_expansion as f; print(f(lambda x, y: x*y, 2))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "s[1, 1]\n"


def test_the_demo_prints_three_sums(capsys):
    _demo.main()
    printed, T = capsys.readouterr().out, ChebyshevAlgebra("A2").T()
    assert str(T[10**6, 5] * T[3, 999_983]) in printed
    assert printed.count("calls to the box") == 3
