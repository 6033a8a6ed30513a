r"""
A group cut along one fundamental coweight, or one central coordinate

A sum over the Weyl group is then a Laurent polynomial in one variable. The coefficient
of each power, its slice, is a sum for the Levi subgroup of the other coordinates.
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..boxes._box import Sampler
from ..weights._chambers import inner_chambers
from ..weights._orbits import distinct_columns
from ..weights._root_datum import RootDatum, Weight, dot
from ._polytope import coweights, sub_datum
from ._rays import Direction


class Pieces(NamedTuple):
    """Dominant weights of the Levi subgroup, each in the orbit of the weight ``owners``."""

    weights: np.ndarray
    heights: np.ndarray
    owners: np.ndarray
    signs: np.ndarray


class Section:
    def __init__(self, datum: RootDatum, coordinate: int) -> None:
        self.datum, self.coordinate = datum, coordinate
        self.others = [i for i in range(datum.rank) if i != coordinate]
        self.levi = sub_datum(datum, self.others)
        self.direction = Direction.of(coweights(datum)[coordinate], datum.simple_roots)
        #: The number of cosets of the Levi subgroup's Weyl group.
        self.size = datum.orbit_size(datum.fundamental_weights[coordinate])

    @cached_property
    def mirror(self) -> np.ndarray | None:
        """How the element of the Weyl group that reverses the ray permutes the other nodes."""
        datum, levi = self.datum, self.levi
        own = datum.fundamental_weights[self.coordinate]
        if self.coordinate not in datum.nodes or datum.dual(own) != own:
            return None
        images = list(range(levi.rank))
        for k in levi.nodes:
            opposite = self.others.index(
                datum.dual(datum.fundamental_weights[self.others[k]]).index(1)
            )
            images[k] = levi.dual(levi.fundamental_weights[opposite]).index(1)
        return np.array(images, dtype=np.intp)

    def sign(self, skew: bool) -> int:
        """Return the factor by which that element multiplies the sums."""
        crossed = len(self.datum.positive_roots) - len(self.levi.positive_roots)
        return -1 if skew and crossed % 2 else 1

    def parity(self, skew: bool) -> int:
        """Return that factor if it holds on every ray, and else 0."""
        is_fixed = self.mirror is not None and self.mirror.tolist() == list(range(self.levi.rank))
        return self.sign(skew) if is_fixed else 0

    def embedded(self, exponents: np.ndarray) -> np.ndarray:
        """Return points of the Levi subgroup's torus as points of the group's."""
        return np.insert(exponents, self.coordinate, 0, axis=0)

    def generic_point(self, sampler: Sampler) -> np.ndarray:
        """Return the same random point of the Levi subgroup each time, so that calls are shared."""
        return sampler.generic_exponents(self.levi.rank)

    def lifted(self, weight: Weight, height: int) -> Weight | None:
        """Return the weight of the group that has this height and this restriction."""
        vector, k = self.direction.vector.tolist(), self.coordinate
        label, remainder = divmod(height - dot((vector[i] for i in self.others), weight), vector[k])
        return None if remainder else (*weight[:k], label, *weight[k:])

    @cached_property
    def _cosets(self) -> tuple[np.ndarray, np.ndarray]:
        datum = self.datum
        nodes = [i for i in datum.nodes if i != self.coordinate]
        roots = [datum.simple_roots[i] for i in nodes]
        return inner_chambers(datum, roots, [datum.fundamental_weights[i] for i in nodes])

    def pieces(self, weights: np.ndarray, skew: bool) -> Pieces:
        """Cut the alternating sums or the orbit sums of dominant weights."""
        matrices, signs = self._cosets
        count = weights.shape[1]
        images = (matrices @ weights).transpose(1, 2, 0).reshape(self.datum.rank, -1)
        owners, signs = np.arange(count).repeat(len(signs)), np.tile(signs, count)
        if not skew:
            distinct = distinct_columns(np.vstack([owners, images]))[0]
            owners, images = distinct[0].astype(np.intp), distinct[1:]
            signs = np.ones_like(owners)
        return Pieces(images[self.others], self.direction.vector @ images, owners, signs)


section = lru_cache(maxsize=128)(Section)


def smallest_section(datum: RootDatum) -> Section:
    """Return the section with the fewest cosets."""
    sizes = list(map(datum.orbit_size, datum.fundamental_weights))
    return section(datum, sizes.index(min(sizes)))
