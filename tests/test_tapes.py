"""Tapes in the kernel and on NumPy, against Python's integers."""

import itertools
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from standard_model import operators
from test_kernel import numpy_only

from sage_sparse_chebyshev import CharacterSeriesRing, limits
from sage_sparse_chebyshev.arithmetic._arrays import ResidueArray
from sage_sparse_chebyshev.arithmetic._tape import ONE, ZERO, Routine, Tape
from sage_sparse_chebyshev.strategies import _point_means

PRIMES = [11, 2**31 - 1, 2**49 + 69, 2**50 - 27, 2**61 - 1, 2**89 - 1]


def residues(random, shape, prime):
    """The two in the middle give the largest products."""
    special = [0, 1, prime - 1, prime // 2, prime // 2 + 1]
    pool = (
        special[-1:]
        if random.random() < 0.2
        else [*special, *(random.randrange(prime) for _ in range(9))]
    )
    entries = [random.choice(pool) for _ in range(shape[0] * shape[1])]
    return ResidueArray.of(entries, prime).reshape(*shape)


def by_definition(tape, inputs, prime):
    values = dict(inputs)
    for c, register in tape.constants.items():
        values[register] = c.numerator * pow(c.denominator, -1, prime)
    for register, factors in enumerate(tape.factors):
        if factors:
            pairs = zip(factors[::2], factors[1::2], strict=True)
            values[register] = sum(values[a] * values[b] for a, b in pairs) % prime
    return values


@given(
    st.integers(0, 10**6), st.sampled_from(PRIMES), st.sampled_from([1, 3, 32, 45]), st.booleans()
)
def test_random_tapes(seed, prime, width, has_outer):
    random, tape = Random(seed), Tape()
    inner, outer = [tape.input(0) for _ in range(3)], [tape.input(1) for _ in range(2 * has_outer)]
    registers = [*inner, *outer, ZERO, ONE, tape.constant(Fraction(-3, 7))]
    for length in random.choices([0, 1, 1, 2, 12, 13, 14, 40], k=12):
        pool = random.sample(registers, random.randint(1, 4))
        registers.append(tape.dot(random.choices(pool, k=2) for _ in range(length)))
    outputs = [
        *random.sample(registers, 3),
        registers[-1],
        tape.dot(zip(inner, inner, strict=True)),
    ]
    weight, count, repeats = (
        outer[0] if outer else ONE,
        width * random.randint(1, 3),
        1 + 2 * has_outer,
    )
    own, others = (
        residues(random, (3, count), prime),
        residues(random, (len(outer), repeats), prime),
    )

    expected = np.zeros((len(outputs), width), dtype=object)
    for j, k in itertools.product(range(repeats), range(count)):
        point = [*own.data[:, k].tolist(), *others.data[:, j].tolist()]
        values = by_definition(tape, zip(inner + outer, point, strict=True), prime)
        expected[:, k % width] += np.array([values[x] * values[weight] for x in outputs], object)

    def run():
        routine, scalars = Routine(tape, outputs, weight, 2), None
        if outer:
            first = Routine(tape, routine.scalars)
            scalars = first(others[[outer.index(x) for x in first.inputs]])
        return routine(own, width, scalars).data.tolist()

    assert run() == (expected % prime).tolist()
    with numpy_only():
        assert run() == (expected % prime).tolist()


@pytest.mark.parametrize("factors", [None, (0,), (1, 2), (0, 3), ()])
@pytest.mark.parametrize("most", [5, 23, 100])
def test_series_in_small_pieces_on_threads(factors, most, monkeypatch):
    S = CharacterSeriesRing("SU(2)xSU(3)xU(1)xSU(2)")
    t, V = S.gen(), S.character_ring()
    x = t * V[1, 1, 0, 1, 0] + t * V[0, 0, 1, -1, 1] - t**2 * V[1, 0, 0, 0, 1] / 2
    f = x.plethystic_exponential().invariants(factors)
    expected = f.decompose(5, "klimyk")
    monkeypatch.setattr(_point_means, "MOST_POINTS", most)
    with limits(threads=3):
        assert f.decompose(5, "interpolation") == expected


def test_the_standard_model_on_points():
    """The counts of Henning, Lu, Melia and Murayama, for one generation."""
    found = operators().degree(21, "interpolation")
    assert [found[2 * d] for d in range(5, 11)] == [2, 84, 30, 993, 560, 15456]


@pytest.mark.parametrize("prime", [3, 101, 2**50 - 27])
def test_a_zero_in_floating_point_has_no_sign(prime):
    edges = [0, 1, prime // 2, prime // 2 + 1, prime - 1]
    pairs = [(a, b) for a in edges for b in edges] * 4
    left, right = (ResidueArray.of(x, prime) for x in zip(*pairs, strict=True))
    assert (left * right).data.tolist() == [a * b % prime for a, b in pairs]
    tape = Tape()
    x, y = tape.input(), tape.input()
    outputs = [tape.product(x, y), tape.dot([(x, y), (y, x)]), tape.dot([(x, ONE), (y, ONE)])]
    found = Routine(tape, outputs)(ResidueArray.stack([left, right]))
    expected = [[a * b % prime, 2 * a * b % prime, (a + b) % prime] for a, b in pairs]
    assert found.data.T.tolist() == expected
