"""Run the Sage doctests of the source, the manual and the README, or of the given paths.

Sage's runner ignores Markdown and skips a block with a misspelt tag, yet exits
with 0. So the README is rewritten as reStructuredText, and a group fails unless
as many examples ran as it has prompts.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Sage 9.5 has the runner only as a script.
RUNNER = (
    ["-m", "sage.doctest"]
    if find_spec("sage.doctest.__main__")
    else [shutil.which("sage-runtests")]
)


def readme_as_rst(folder):
    blocks = re.findall(r"^```\w*\n(sage: .*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)
    path = Path(folder) / "README.rst"
    path.write_text("".join(f"Example::\n\n{textwrap.indent(b, '    ')}\n" for b in blocks))
    return path


def files_under(path):
    found = [path] if path.is_file() else [*path.rglob("*.py"), *path.rglob("*.rst")]
    return sorted(file for file in found if "_build" not in file.parts)


def passes(group):
    files = [file for file in files_under(group) if "sage: " in file.read_text()]
    prompts = sum(len(re.findall(r"^\s*sage: ", file.read_text(), re.M)) for file in files)
    if not prompts:
        print(f"{group.name}: no doctests found")
        return False
    run = subprocess.run(
        [sys.executable, *RUNNER, "--force-lib", "-p", "2", *map(str, files)],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    ran = sum(map(int, re.findall(r"^\s*\[(\d+) tests?\b", run.stdout, re.M)))
    if run.returncode or ran != prompts:
        print(run.stdout, run.stderr)
    print(f"{group.name}: ran {ran} of {prompts} doctests, exit status {run.returncode}")
    return run.returncode == 0 and ran == prompts


def main():
    with tempfile.TemporaryDirectory() as folder:
        groups = [Path(path).resolve() for path in sys.argv[1:]]
        groups = groups or [ROOT / "sage_sparse_chebyshev", ROOT / "doc", readme_as_rst(folder)]
        results = [passes(group) for group in groups]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
