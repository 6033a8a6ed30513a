r"""
The keywords of an interpolation, checked
"""

from __future__ import annotations

import os
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from .._arguments import choice_argument, integer_argument

ALGORITHMS = ("auto", "modular", "exact", "hubert-singer")
#: The keywords that ``decompose`` and ``schur_expansion`` pass on.
COMMON_KEYWORDS = (
    "terms",
    "max_terms",
    "algorithm",
    "proof",
    "seed",
    "executor",
    "checkpoint",
    "progress",
)


@dataclass
class Options:
    terms: int | None = None
    algorithm: str = "auto"
    proof: bool = False
    seed: int | None = None
    max_terms: int = 2000
    degree_bound: int | None = None
    base: int | None = None
    executor: Executor | None = None
    checkpoint: Any = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        self.max_terms = integer_argument(self.max_terms, "max_terms", minimum=0)
        for name, minimum in (("terms", 0), ("seed", None), ("degree_bound", 0), ("base", 2)):
            if getattr(self, name) is not None:
                setattr(self, name, integer_argument(getattr(self, name), name, minimum))
        choice_argument(self.algorithm, "algorithm", ALGORITHMS)
        for name, allowed in (("proof", (True, False)), ("progress", (True, False, None))):
            if getattr(self, name) not in allowed:
                raise TypeError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if self.terms is None and (self.proof or self.is_published):
            what = "proof=True" if self.proof else "algorithm='hubert-singer'"
            raise ValueError(f"{what} needs an upper bound on the number of terms; pass terms=")
        if self.base is not None and not self.is_published:
            raise ValueError("base is used by algorithm='hubert-singer' alone; pass that too")
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise TypeError(
                f"executor must be a concurrent.futures.Executor, not {self.executor!r}; "
                "for a Dask client, pass client.get_executor()"
            )
        if self.checkpoint is not None and not isinstance(self.checkpoint, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be the name of a file, not {self.checkpoint!r}")

    @property
    def is_published(self) -> bool:
        return self.algorithm == "hubert-singer"

    @property
    def bound(self) -> int:
        """The most terms that are sought."""
        return self.max_terms if self.terms is None else self.terms

    @property
    def bound_name(self) -> str:
        return "max_terms" if self.terms is None else "terms"
