from pathlib import Path

from setuptools import find_packages, setup

setup(
    name="sage_sparse_chebyshev",
    version="1.0.0",
    description="Exact sparse interpolation in Laurent monomials, orbit sums and characters",
    long_description=(Path(__file__).parent / "README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    author="The sage_sparse_chebyshev developers",
    license="GPL-2.0-or-later",
    classifiers=[
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Mathematics",
    ],
    packages=find_packages(include=["sage_sparse_chebyshev*"]),
    python_requires=">=3.11",
    # The README lists all but the first for people who already have Sage.
    install_requires=["passagemath-standard", "python-flint>=0.8", "numpy", "cloudpickle", "tqdm"],
    extras_require={
        "dask": ["distributed"],
        "test": ["pytest", "hypothesis", "distributed", "ruff", "mypy"],
        "doc": ["sphinx"],
        "bench": ["passagemath-lie", "alkahest"],
    },
)
