r"""
Entries of the invariant Hankel operator of a box, modulo a prime

The box, times Weyl's denominator for the second kind, takes at the lattice
point of `\nu` the value `\sum_i w_i \Psi_\nu(\zeta_i)`. Here `\zeta_i` is the
lattice point of the `i`-th weight of the sum, and `\Psi_\nu` is the mean over
the orbit or `\Upsilon_\nu`. The entry in row `\alpha` and column `\nu` is
`\sum_i w_i m_\alpha(\zeta_i) \Psi_\nu(\zeta_i)`, which the product rule turns
into a sum of such values.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from ..._limits import limits, require_memory
from ...arithmetic._arrays import ResidueArray
from ...boxes._bases import Basis
from ...boxes._box import BATCH, Sampler
from ...errors import LimitError
from ...evaluation._batches import denominators_on_arrays, weight_columns
from ...weights._orbits import distinct_columns, orbits
from ...weights._products import folded_sums
from ...weights._root_datum import Weight, add, as_weights
from ._lower_sets import LowerSet

#: Residues are added in pieces of this many bits, so that sums over an orbit fit in a word.
_LIMB = 31
#: Folded sums that may wait for their values; waiting makes the batches of calls large.
_WAITING = 1 << 21
#: The steps that preparing one sample takes, times the rank or, with rationals, its square.
_SAMPLE_STEPS = 3000

Block = tuple[Sequence[Weight], Sequence[Weight]]


class Moments:
    """Samples the box on the weight lattice, only where an entry needs it."""

    def __init__(self, sampler: Sampler, basis: Basis) -> None:
        self._sampler, self._basis = sampler, basis
        #: The weights sampled, in the order of the table of limbs.
        self.sampled: list[Weight] = []
        self._position_of: dict[bytes, int] = {}
        self._limbs = np.zeros((-(-sampler.prime.bit_length() // _LIMB), 0), dtype=np.int64)
        self.steps = 0
        self._lowest = LowerSet(basis.datum, basis.datum.term_order_key)

    def blocks(self, *blocks: Block) -> list[np.ndarray]:
        """Return the matrices with these rows and columns."""
        datum, skew = self._basis.datum, self._basis.skew
        cells = sum(len(rows) * len(columns) for rows, columns in blocks)
        require_memory(60 * len(self._limbs) * cells, "the Hankel matrix", "lower max_terms")
        totals = [np.zeros((len(self._limbs), len(r) * len(c)), np.int64) for r, c in blocks]
        waiting: list[tuple[np.ndarray, ...]] = []
        for (rows, columns), total in zip(blocks, totals, strict=True):
            if not total.size:
                continue
            self._spend(
                sum(map(datum.orbit_size, rows)) * len(columns) * (datum.rank if skew else 1)
            )
            shifts, owner = orbits(datum, rows)
            for sums in folded_sums(datum, shifts, columns, skew):
                self._spend(sums.factor.size * (datum.rank + 2))
                weights, positions = distinct_columns(sums.weights)
                cell = owner[sums.shift].astype(np.intp) * len(columns) + sums.target
                waiting.append((total, cell, self._positions(weights)[positions], sums.factor))
                if sum(part[1].size for part in waiting) > _WAITING:
                    self._settle(waiting)
        self._fill_batch()
        self._settle(waiting)
        return [
            self._join(total).reshape(len(rows), len(columns))
            for (rows, columns), total in zip(blocks, totals, strict=True)
        ]

    def _positions(self, weights: np.ndarray) -> np.ndarray:
        """Return the places of distinct weights among the samples, adding those that are new."""
        # Bytes are several times quicker to make and to look up than tuples.
        rows = np.ascontiguousarray(weights.T, dtype=np.int32)
        keys = rows.view(f"V{4 * len(weights)}").ravel().tolist()
        positions = np.fromiter(map(self._position_of.get, keys, repeat(-1)), np.intp, len(keys))
        (new,) = np.nonzero(positions < 0)
        positions[new] = len(self.sampled) + np.arange(new.size)
        self._position_of.update((keys[k], int(positions[k])) for k in new)
        self.sampled += as_weights(weights[:, new])
        return positions

    def _fill_batch(self) -> None:
        """Round up the calls that are due with the lowest weights, which are likely to be next."""
        while (len(self.sampled) - self._limbs.shape[1]) % BATCH:
            (weight,) = self._lowest.grow(1, anywhere=True)
            self._positions(np.array([add(weight, self._basis.origin)]).T)

    def _settle(self, waiting: list[tuple[np.ndarray, ...]]) -> None:
        """Call the box at the new weights, and add the waiting sums into their cells."""
        sampler, basis = self._sampler, self._basis
        weights = self.sampled[self._limbs.shape[1] :]
        self._spend(len(weights) * _SAMPLE_STEPS * basis.rank ** (2 if sampler.box.exact else 1))
        exponents = list(map(basis.exponents, weights))
        points = [
            tuple(x * sampler.base**k for x, k in zip(sampler.twist, row, strict=True))
            for row in exponents
        ]
        values = sampler.residues(points)
        if basis.skew and weights:
            lattice = sampler.base_array.powers(weight_columns(exponents, basis.rank))
            factors = denominators_on_arrays(basis.datum, lattice)
            values = (ResidueArray.of(values, sampler.prime) * factors).data.tolist()
        integers = np.array([int(value) for value in values], dtype=object)
        limbs = [integers >> _LIMB * k & (1 << _LIMB) - 1 for k in range(len(self._limbs))]
        self._limbs = np.concatenate([self._limbs, np.array(limbs, dtype=np.int64)], axis=1)
        for total, cell, sample, factor in waiting:
            for row, limb in zip(total, self._limbs, strict=True):
                np.add.at(row, cell, limb[sample] * factor)
        waiting.clear()

    def _join(self, limbs: np.ndarray) -> np.ndarray:
        prime = self._sampler.prime
        total = limbs[-1].astype(object)
        for limb in limbs[-2::-1]:
            total = (total << _LIMB) + limb
        return (total % prime).astype(np.int64 if prime < 1 << 63 else object)

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.work:
            raise LimitError(
                f"the box has at least {self._sampler.box.caller.progress.terms} terms, or is no "
                f"polynomial, and looking further would take over {limits.work} steps; if it is "
                "sparse, raise sage_sparse_chebyshev.limits.work"
            )
