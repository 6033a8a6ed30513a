#!/usr/bin/env bash
# Install the last commit as a user would, from a wheel, from the sdist, from a git URL and
# without a compiler, and interpolate with each in plain Python and at the sage prompt.
# Then run the README's line in conda-forge's Sage, which takes micromamba, mamba or conda.
# Each new environment takes about 5 GB under TMPDIR, and is deleted at the end.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "install check failed: $*" >&2
    exit 1
}

# Show a command's output only if it fails.
quietly() {
    "$@" >"$scratch/log" 2>&1 || {
        tail -n 40 "$scratch/log" >&2
        fail "$*"
    }
}

quietly "${PYTHON:-python3}" -m venv env
unset PYTHONPATH
export PATH="$scratch/env/bin:$PATH" DOT_SAGE="$scratch/dot_sage"

# A clone has no stale build products. The wheel is built from the sdist.
quietly git clone "$checkout" clone
quietly python -m pip install build
quietly python -m build --outdir dist clone

tar -tzf dist/*.tar.gz | cut -d/ -f2- | sort >packed
missing=$(git -C clone ls-files | grep -v '^\.' | sort | comm -23 - packed)
[ -z "$missing" ] || fail "the sdist lacks" $missing

# In A2, the product of the fundamental characters is the adjoint plus the trivial one.
# The job is Python and Sage alike, and has no indented block, which the prompt would reindent.
cat >job.py <<'JOB'
import sys, sage_sparse_chebyshev as package
from sage.all import QQ
from sage_sparse_chebyshev.arithmetic._compiled import kernel
answer = package.SecondKindInterpolation("A2")(lambda a, b: a*b/QQ(3), coordinates="characters")
print("answer:", answer, "| installed:", package.__file__.startswith(sys.prefix), "| kernel:", bool(kernel))
JOB
answer="answer: 1/3*U[0, 0] + 1/3*U[1, 1] | installed: True"

# The prompt exits with 0 even after an exception, so only the output tells.
run_job() {
    quietly "$@" <job.py
    grep -qF "$expected" "$scratch/log" || {
        cat "$scratch/log" >&2
        fail "$* did not print: $expected"
    }
}

check() {
    echo "installing ${1/$scratch\//}, kernel: $2"
    expected="$answer | kernel: $2"
    quietly python -m pip install --no-cache-dir "$1"
    run_job python
    run_job "$scratch/env/bin/sage" -q
    quietly python -m pip uninstall --yes sage_sparse_chebyshev
}

for source in dist/*.whl dist/*.tar.gz "git+file://$scratch/clone"; do
    check "$source" True
done
CC="$scratch/no-compiler" check dist/*.tar.gz False

conda=$(command -v micromamba || command -v mamba || command -v conda) ||
    fail "conda-forge's Sage needs micromamba, mamba or conda"
echo "installing into conda-forge's Sage"
rm -rf env
quietly "$conda" create --yes --prefix "$scratch/env" --override-channels -c conda-forge sage=10.9
hash -r
line=$(grep -m 1 '^python -m pip install --no-deps' clone/README.md)
(cd clone && quietly $line)
expected="$answer | kernel: True"
mv job.py plain.py
# SymPy loads python-flint, and so does an integral that Maxima cannot do.
for first in "pass" "import flint" "import sage.all, sympy" \
    "from sage.all import *; y = var('y'); integrate(sin(sin(y)), y)"; do
    (echo "$first" && cat plain.py) >job.py
    run_job python
    run_job "$scratch/env/bin/sage" -q
done
echo "install check passed"
