"""Every choice drawn at random. Set DRAWS in the environment for a longer run."""

import os
from itertools import product

from boxes import PARENTS, basis_of, element_box, laurent_box
from hypothesis import event, given, settings
from hypothesis import strategies as st
from sage.all import QQ

from sage_sparse_chebyshev import ChebyshevAlgebra, LaurentInterpolation, LazyCharacterRing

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


@st.composite
def shaped_sums(draw, rank, is_laurent):
    """Weights that fill a small cube, or that lie on a line or a plane of any direction."""
    shape = draw(st.sampled_from(["dense", "line", "plane"]))
    event(shape)
    if shape == "dense":
        side = range(-1 if is_laurent else 0, draw(st.integers(1, 3 if rank < 4 else 2)))
        support = [w for w in product(side, repeat=rank) if rank < 4 or sum(w) < 2]
    else:
        reach = draw(st.sampled_from([1, 3, 10**9]))
        steps = [draw(st.tuples(*[st.integers(-reach, reach)] * rank)) for _ in range(2)]
        sides = [draw(st.integers(1, 9)), 1] if shape == "line" else [3, draw(st.integers(2, 3))]
        support = [
            tuple(j * a + k * b for a, b in zip(*steps, strict=True))
            for j, k in product(*map(range, sides))
        ]
        corner = [min(row) - draw(st.integers(0, 1)) for row in zip(*support, strict=True)]
        support = [tuple(x - low for x, low in zip(w, corner, strict=True)) for w in support]
    terms = {weight: draw(coefficients) for weight in support}
    return {w: QQ((c.numerator, c.denominator)) for w, c in terms.items()}


@settings(max_examples=int(os.environ.get("DRAWS", "60")))
@given(st.data())
def test_all_routes_agree(data):
    kind = data.draw(st.sampled_from(["T", "U", "Laurent"]))
    routes, order = ["auto", "monomials"], 1
    if kind == "Laurent":
        I = LaurentInterpolation(data.draw(st.integers(1, 3)))
        terms = data.draw(shaped_sums(I.rank(), is_laurent=True))
        box = laurent_box(terms)
    else:
        I = PARENTS[kind](data.draw(st.sampled_from([*TYPES, "GL(2)", "GL(3)", "U(1)xB2"])))
        terms = data.draw(shaped_sums(I.rank(), is_laurent=False))
        box, order = basis_of(I, kind).from_dict(terms), I.algebra()._datum.order
        routes += ["hankel", "slices"]
    if max(sum(map(abs, weight)) for weight in terms) <= (16, 16, 16, 9, 3)[I.rank()]:
        routes += ["grid", "solve"]
    if order > 50:
        routes.remove("monomials")
    seed = data.draw(st.integers(0, 10**6))
    for route in routes:
        event(route)
        assert I(box, route=route, seed=seed).to_dict() == terms, route


@st.composite
def lazy_characters(draw, V, depth):
    """Nested operations on small characters and orbit sums, with scalars of any length."""
    if not depth:
        datum = V._datum
        labels = (st.integers(0 if i in datum.nodes else -2, 2) for i in range(datum.rank))
        weight = draw(st.tuples(*labels).filter(lambda w: sum(map(abs, w)) < 3))
        orbits = ChebyshevAlgebra(V.cartan_type(), normalization="orbit").T()
        return V[weight] if draw(st.booleans()) else V(orbits[weight])
    e, operand = draw(lazy_characters(V, depth - 1)), lazy_characters(V, 0)
    operations = [
        lambda: e + draw(operand),
        lambda: e - draw(operand),
        lambda: e * draw(operand),
        lambda: e * 2 ** draw(st.integers(1, 100)),
        lambda: e / 3,
        lambda: e.symmetric_power(2),
        lambda: e.exterior_power(3),
        lambda: e.schur_functor([2, 1]),
        lambda: e.adams_operator(2),
        e.dual,
    ]
    return operations[draw(st.integers(0, len(operations) - 1))]()


@settings(max_examples=int(os.environ.get("DRAWS", "100")))
@given(st.data())
def test_the_grid_agrees_with_the_brauer_klimyk_rule(data):
    group = data.draw(st.sampled_from([*SMALL_TYPES, "B3", "GL(2)", "SU(2)xU(1)"]))
    e = data.draw(lazy_characters(LazyCharacterRing(group), data.draw(st.integers(1, 3))))
    assert e.decompose(route="grid", seed=data.draw(st.integers(0, 10**6))) == e.decompose("klimyk")
