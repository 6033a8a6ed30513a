r"""
Sage's branching rules as integer matrices
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, permutations, product
from typing import Any

from sage.all import QQ, ZZ, CartanType, RootSystem, branching_rule, matrix, vector
from sage.combinat.root_system.branching_rules import maximal_subgroups

from ..._types import LieType, WeightLike
from .._groups import factors_of, product_of, semisimple_part
from .._root_datum import IntegerMatrix, RootDatum, integer_rows
from .._sage_weights import parse_weight, root_datum
from ._embeddings import Coroots, defect, ordered_nodes, preserves_invariance, shape_of

NAMES = (
    "default", "levi", "extended", "orthogonal_sum", "symmetric", "tensor", "symmetric_power",
    "automorphic", "triality", "isomorphic", "identity", "miscellaneous",
    "i", "ii", "iii", "iv", "v", "vi", "vii",
)  # fmt: skip
_OTHER_NAMES = {("A", 1): ("A1", "B1", "C1"), ("B", 2): ("B2", "C2"), ("A", 3): ("A3", "D3")}
#: How many ways of writing a subgroup Sage is asked about.
_MOST_SPELLINGS = 400
#: Sage's rules fail in all these ways where they do not apply.
_FAILURES = (ArithmeticError, AttributeError, LookupError, NameError, RuntimeError, TypeError)


def given_rule(source: LieType, target: LieType, rule: Any) -> Coroots:
    """Read a ``BranchingRule``, whose types may have other names, or a function of a list."""
    large, small = semisimple_part(source), semisimple_part(target)
    if hasattr(rule, "Rtype"):
        types = rule.Rtype(), rule.Stype()
        if [shape_of(root_datum(t)) for t in types] != [
            shape_of(root_datum(t)) for t in (large, small)
        ]:
            raise ValueError(f"the {rule} does not lead from {source} to {target}")
        large, small = types
    images = rule_matrix(large, small, rule)
    if hasattr(rule, "Rtype") and (reason := defect(root_datum(large), root_datum(small), images)):
        raise ValueError(f"the {rule} is no homomorphism: {reason}")
    return _coroots(source, large, small, images)


def _coroots(source: LieType, large: LieType, small: LieType, images: IntegerMatrix) -> Coroots:
    """Move the columns of a matrix from the coordinates of ``large`` to those of ``source``."""
    datum = root_datum(source)
    row_of = dict(zip(ordered_nodes(datum), ordered_nodes(root_datum(large)), strict=True))
    return tuple(
        tuple(images[row_of[i]][j] if i in row_of else 0 for i in range(datum.rank))
        for j in ordered_nodes(root_datum(small))
    )


def named_rules(source: LieType, target: LieType, name: str) -> list[Coroots]:
    """
    Return what Sage makes of a name: for the subgroup as written, or else in any other way.

    Sage's default is one embedding among several, so it stands only for the same factors.
    """
    large, small = semisimple_part(source), semisimple_part(target)
    orders = dict.fromkeys(islice(permutations(factors_of(small)), _MOST_SPELLINGS))
    for spelled in [small, *map(product_of, orders)]:
        if (images := _attempt(large, spelled, name)) is not None:
            return [_coroots(source, large, spelled, images)]
    if name == "default" or len(shape_of(root_datum(large))) > 1:
        return []
    for other in dict.fromkeys([large, *_spellings(root_datum(large))]):
        attempts = ((t, _attempt(other, t, name)) for t in _spellings(root_datum(small)))
        if found := [_coroots(source, other, t, images) for t, images in attempts if images]:
            return found
    return []


def _spellings(datum: RootDatum) -> Iterator[LieType]:
    def names() -> Iterator[str]:
        for order in dict.fromkeys(islice(permutations(shape_of(datum)), _MOST_SPELLINGS)):
            choices = (_OTHER_NAMES.get(factor, ["{}{}".format(*factor)]) for factor in order)
            for name in map("x".join, product(*choices)):
                head, pair, tail = name.rpartition("A1xA1")
                yield from (name, name.replace("A1xA1", "D2"), head + "D2" * bool(pair) + tail)

    return map(CartanType, dict.fromkeys(islice(names(), 3 * _MOST_SPELLINGS)))


def _attempt(source: LieType, target: LieType, name: str) -> IntegerMatrix | None:
    try:
        images = rule_matrix(source, target, branching_rule(source, target, name))
    except (ValueError, *_FAILURES):
        return None
    is_faithful = all(map(any, zip(*images, strict=True)))
    return (
        images
        if is_faithful and not defect(root_datum(source), root_datum(target), images)
        else None
    )


@lru_cache(maxsize=32)
def maximal_rules(datum: RootDatum) -> tuple[Any, ...]:
    """Return the maximal semisimple subgroups of a simple group, from Sage's table."""
    ((letter, rank),) = shape_of(datum)
    if rank == 1:
        return ()
    group = CartanType(["C" if (letter, rank) == ("B", 2) else letter, rank])
    # The table lacks SO(3) in SU(3).
    rules = [branching_rule(group, "B1", "symmetric")] if (letter, rank) == ("A", 2) else []
    for entry in maximal_subgroups(group, mode="get_rule").values():
        for rule in entry if isinstance(entry, list) else [entry]:
            # A second step only renames the subgroup, in some entries wrongly.
            if rule._intermediate_types:
                first = rule._intermediate_types[0], rule._intermediate_names[0]
                rule = branching_rule(group, *first)
            rules.append(rule)
    return tuple(rules)


def rule_matrix(source: LieType, target: LieType, rule: Any) -> IntegerMatrix:
    r"""
    Return the weight of ``target`` that each fundamental weight of ``source`` restricts to.

    A rule acts on ambient vectors. Pairing their images with the coroots drops
    the central part, such as the determinant of `GL_n`, and all fractions.

    TESTS::

        sage: from sage_sparse_chebyshev.weights.subgroups._sage_rules import rule_matrix
        sage: rule_matrix(CartanType("B2"), CartanType("D2"), lambda v: v)
        ((1, 1), (0, 1))
    """
    large, small = RootSystem(source).ambient_space(), RootSystem(target).ambient_space()
    coroots = matrix(QQ, [small.simple_coroot(j).to_vector() for j in target.index_set()])

    def image(weight: WeightLike) -> Any:
        given = list(weight.to_vector())
        returned = rule(list(given))
        try:
            coordinates = list(
                map(QQ, returned.to_vector() if hasattr(returned, "to_vector") else returned)
            )
        except (TypeError, ValueError):
            coordinates = []
        if not coordinates:
            raise TypeError(
                f"the rule returned {returned!r} for {given}; it must return a weight of "
                f"{target}, as a list of {small.dimension()} rational ambient coordinates"
            )
        # Sage's ambient space fills a short list with zeros, and some of its rules count on that.
        if len(coordinates) > small.dimension():
            raise ValueError(
                f"the rule gives {len(coordinates)} coordinates, too many for {target}"
            )
        return coroots * vector(QQ, coordinates + [0] * (small.dimension() - len(coordinates)))

    labels = source.index_set()
    images = matrix(QQ, [image(large.fundamental_weight(i)) for i in labels])
    # In type A the roots also show whether the determinant is taken to the centre.
    probes = [*large.simple_roots(), 3 * large.rho() + large.simple_root(labels[0])]
    if any(vector(parse_weight(source, weight)) * images != image(weight) for weight in probes):
        raise ValueError(f"the rule is not a linear map on the weights of {source}")
    if any(entry not in ZZ for entry in images.list()):
        raise ValueError(f"the rule does not take the weights of {source} to weights of {target}")
    rows = integer_rows(images)
    if not preserves_invariance(root_datum(source), root_datum(target), rows):
        raise ValueError(f"the rule does not take the characters of {source} to those of {target}")
    return rows
