r"""
Weights of classical groups as partitions, whose parts are their coordinates on the eigenvalues
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate
from operator import lt, sub
from typing import Any

from sage.all import QQ, ZZ, Integer, Partition

from .._arguments import integer_argument
from .._types import LieType, Rational
from ._chains import Shape
from ._groups import GeneralLinear, factors_of, group_name
from ._root_datum import Weight


def classical_family(factor: LieType) -> tuple[str, int] | None:
    """Return the letter and rank of a classical factor; `GL_n` has the formulas of `C_n`."""
    if isinstance(factor, GeneralLinear):
        return "C", factor.size
    match = re.fullmatch("([A-D])([0-9]+)", group_name(factor))
    return match and (match[1], int(match[2]))


def _families(group: LieType) -> list[tuple[str, int]]:
    families = list(map(classical_family, factors_of(group)))
    if None in families:
        raise ValueError(
            f"partitions are for classical groups with their usual labels, not {group}"
        )
    return [family for family in families if family]


def partition_of(group: LieType, weight: Weight) -> tuple[Any, ...]:
    r"""
    Return the parts of a weight, or in a product those of each factor.

    TESTS::

        sage: from sage_sparse_chebyshev.weights._groups import read_group
        sage: from sage_sparse_chebyshev.weights._partitions import partition_of
        sage: from sage_sparse_chebyshev.weights._partitions import weight_of_partition
        sage: G = read_group("GL(3)xSO(6)")
        sage: parts = partition_of(G, (1, 2, -1, 0, 1, 0)); parts
        ((2, 1, -1), (1/2, 1/2, -1/2))
        sage: weight_of_partition(G, parts)
        (1, 2, -1, 0, 1, 0)
    """
    found = []
    for letter, rank in _families(group):
        steps: list[Rational] = list(map(QQ, weight[:rank]))
        weight = weight[rank:]
        if letter in "BD":
            steps[-1] = (steps[-1] - (steps[-2] if letter == "D" else 0)) / 2
        parts = list(accumulate(reversed(steps)))[::-1]
        found.append(tuple(int(x) if x.denominator() == 1 else x for x in parts))
    return found[0] if len(found) == 1 else tuple(found)


def weight_of_partition(group: LieType, partition: Any) -> Weight:
    """Undo ``partition_of``. Missing parts are zero, and in type A there may be one more."""
    families, factors = _families(group), factors_of(group)
    partitions = [partition] if len(families) == 1 else _listed(partition)
    if len(partitions) != len(families):
        raise ValueError(f"give {len(families)} partitions, one for each factor of {group}")
    weight: list[int] = []
    for factor, (letter, rank), given in zip(factors, families, partitions, strict=True):
        is_number = not isinstance(given, (list, tuple, Partition)) and given in ZZ
        parts = _parts([given] if is_number else _listed(given), rank + (letter == "A"), factor)
        labels = list(map(sub, parts, parts[1:]))
        if letter != "A":
            labels.append(parts[-1] + {"B": parts[-1], "C": 0, "D": parts[rank - 2]}[letter])
        signed = labels[:-1] if isinstance(factor, GeneralLinear) else labels
        if any(x not in ZZ for x in filter(None, labels)) or min(signed, default=0) < 0:
            raise ValueError(f"{given} is not a highest weight of {factor}")
        weight += map(int, labels)
    return tuple(weight)


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        raise TypeError(f"a partition is a list such as [2, 1], not {value!r}")
    return list(value)


def _parts(given: Sequence[Any], length: int, factor: LieType) -> list[Rational]:
    """Bring parts to their length. Zeros go between the positive and the negative ones."""
    if any(isinstance(x, str) or not hasattr(x, "denominator") for x in given):
        raise TypeError(f"parts are integers, or halves for spinors, unlike those of {given}")
    parts = [int(x) if isinstance(x, (int, Integer)) else QQ(str(x)) for x in given]
    while len(parts) > length and not parts[-1]:
        parts.pop()
    if len(parts) > length:
        raise ValueError(f"a partition of {factor} has at most {length} parts, unlike {given}")
    first = next((k for k, x in enumerate(parts) if x < 0), len(parts))
    return parts[:first] + [0] * (length - len(parts)) + parts[first:]


def partition_argument(given: Any) -> Shape:
    parts = [integer_argument(part, "a part", minimum=0) for part in _listed(given)]
    if any(map(lt, parts, parts[1:])):
        raise ValueError(f"the parts of a partition do not rise, unlike those of {given}")
    return tuple(filter(None, parts))


def skew_argument(given: Any) -> tuple[Shape, Shape]:
    """Read a partition, a ``SkewPartition`` or a pair of partitions, as the outer and the inner."""
    pair = _listed(given)
    if len(pair) != 2 or not all(isinstance(x, (list, tuple, Partition)) for x in pair):
        return partition_argument(pair), ()
    outer, inner = map(partition_argument, pair)
    if len(inner) > len(outer) or any(map(lt, outer, inner)):
        raise ValueError(f"the inner partition {pair[1]} does not lie in the outer {pair[0]}")
    return outer, inner
