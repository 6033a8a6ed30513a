"""Every choice drawn at random. Set DRAWS in the environment for a longer run."""

import os

from boxes import PARENTS, basis_of, element_box, laurent_box
from hypothesis import event, given, settings
from hypothesis import strategies as st
from sage.all import QQ

from sage_sparse_chebyshev import LaurentInterpolation

SMALL_TYPES = ["A1", "A2", "B2", "C2", "G2", "A1xA1", "B1", "D2"]
TYPES = [*SMALL_TYPES, "A3", "B3", "C3", "D3", "D4", "A4", "F4", "A1xB2", "G2xA2"]
coefficients = st.one_of(st.integers(-2, 2), st.fractions(), st.integers(-(10**40), 10**40)).filter(
    bool
)


@st.composite
def sums(draw, rank, smallest, largest, most):
    """Scattered weights, or weights on a line, on a wall, or with their mirror images."""
    weights = st.tuples(*[st.integers(smallest, largest)] * rank)
    support = draw(st.lists(weights, max_size=most))
    shape = draw(st.sampled_from(["scattered", "line", "wall", "mirrored"]))
    if shape == "line":
        step = draw(st.tuples(*[st.integers(0, 1)] * rank))
        support = [
            tuple(x + k * d for x, d in zip(support[0], step, strict=True))
            for k in range(len(support))
        ]
    elif shape == "wall":
        support = [(0, *weight[1:]) for weight in support]
    elif shape == "mirrored":
        support = [w for weight in support for w in (weight, weight[::-1])][:most]
    terms = {weight: draw(coefficients) for weight in support}
    if len(terms) > 1 and draw(st.booleans()):
        terms[support[0]] -= sum(terms.values())
    return {w: QQ((c.numerator, c.denominator)) for w, c in terms.items() if c}


@settings(max_examples=int(os.environ.get("DRAWS", "150")))
@given(st.data())
def test_the_sum_that_was_drawn_comes_back(data):
    def choose(*choices):
        choice = data.draw(st.sampled_from(choices))
        event(choice)
        return choice

    kind = choose("T", "U", "Laurent")
    algorithm = choose("auto", "modular", "exact", "proof", "hubert-singer")
    is_published, is_modular = algorithm == "hubert-singer", algorithm in ("auto", "modular")
    largest = data.draw(st.sampled_from([2, 30, 10**12] if is_modular else [2, 5]))
    most = 3 if is_published else 7
    if kind == "Laurent":
        I, coordinates = LaurentInterpolation(data.draw(st.integers(1, 3))), "torus"
        terms = data.draw(sums(I.rank(), -largest, largest, most))
        box = laurent_box(terms)
    else:
        cartan_type = choose(*(SMALL_TYPES if is_published else TYPES))
        I = PARENTS[kind](cartan_type, normalization=choose("group", "orbit", "average"))
        coordinates = choose("fundamental", "characters", "torus")
        if coordinates == "characters" or (cartan_type == "F4" and coordinates != "torus"):
            # These boxes expand the sum as a polynomial.
            largest, most = (2, most) if I.rank() < 4 else (1, 2)
        terms = data.draw(sums(I.rank(), 0, largest, most))
        box = element_box(basis_of(I, kind).from_dict(terms), coordinates)
    needs_bound = algorithm in ("proof", "hubert-singer") or data.draw(st.booleans())
    s = I(
        box,
        terms=len(terms) + data.draw(st.integers(0, 1)) if needs_bound else None,
        coordinates=coordinates,
        algorithm="auto" if algorithm == "proof" else algorithm,
        proof=algorithm == "proof",
        seed=data.draw(st.integers(0, 10**6)),
    )
    assert s.to_dict() == terms
