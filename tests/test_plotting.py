"""What the pictures contain, and that they render."""

import itertools

import numpy as np
import pytest
from PIL import Image
from sage.all import CDF, GF, QQ, Graphics

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    LimitError,
    hyperbolic_cross,
    plot_hyperbolic_cross,
    plot_orbits,
    plot_sample_weights,
)
from sage_sparse_chebyshev.pictures._drawing import support_picture


def legend(picture):
    """Return the points of a flat picture by their entries in the legend."""
    return {
        primitive.options()["legend_label"]: set(zip(primitive.xdata, primitive.ydata, strict=True))
        for primitive in picture
        if primitive.options().get("legend_label")
    }


def sum_of_sets(*sets):
    return {tuple(map(sum, zip(*parts, strict=True))) for parts in itertools.product(*sets)}


def test_orbits_lie_on_circles():
    S = np.array(ChebyshevAlgebra("G2").form().list(), dtype=float).reshape(2, 2)
    orbits = legend(plot_orbits("G2", [(1, 0), (-1, 0), (2, 1)]))
    assert {label: len(points) for label, points in orbits.items()} == {
        "$(1, 0)$": 6,
        "$(2, 1)$": 12,
    }
    assert [x * x + y * y for x, y in orbits["$(2, 1)$"]] == pytest.approx(
        [S @ (2, 1) @ (2, 1)] * 12
    )


def test_crosses_and_their_sums():
    cross = hyperbolic_cross(2, 6)
    third, second, first = legend(plot_hyperbolic_cross(2, 6)).values()
    assert first == set(cross)
    assert second == sum_of_sets(cross, cross) - first
    assert third == sum_of_sets(cross, cross, hyperbolic_cross(2, 2)) - second - first
    assert list(legend(plot_hyperbolic_cross(2, 6, sums=False)).values()) == [first]


def test_samples_outside_the_sum_are_marked():
    cross = hyperbolic_cross(2, 6)
    inside, outside = legend(plot_sample_weights("B2", 6)).values()
    assert inside == sum_of_sets(cross, cross, hyperbolic_cross(2, 2))
    # The size of the whole set is printed in the paper.
    assert len(inside | outside) == len(inside) + len(outside) == 73
    assert min(
        min(points) for points in legend(plot_sample_weights("B2", 6, "second")).values()
    ) == (1, 1)
    blocks = [repr(primitive) for primitive in plot_sample_weights("A3", 6)]
    assert "269 blocks" in blocks


def test_a_far_support_leaves_room_for_the_samples():
    samples = hyperbolic_cross(2, 10)
    near, far = legend(
        support_picture(None, 2, [(10**6, 5), (-(10**400), 0)], samples, [])
    ).values()
    assert near == set(samples)
    assert all(9 < abs(x) <= 18 for x, _ in far)
    assert {(x > 0, y) for x, y in far} == {(True, 5), (False, 0)}


def test_the_curve_in_rank_one():
    (points,) = legend(ChebyshevAlgebra("A1", normalization="average").T()[7].plot()).values()
    x, y = np.array(sorted(points)).T
    assert (x[0], x[-1]) == pytest.approx((-1, 1))
    assert y == pytest.approx(np.polynomial.Chebyshev.basis(7)(x), abs=1e-9)


@pytest.mark.parametrize("name", ["A2", "B2", "G2", "A1xA1"])
def test_the_domain_is_bounded_by_the_discriminant(name):
    C = ChebyshevAlgebra(name)
    F = C.U()[2, 1] - C.T()[0, 1]
    mesh, boundary = F.plot(part="absolute", plot_points=12)

    def variables(x, y):
        return (CDF(x, y), CDF(x, -y)) if name == "A2" else (CDF(x), CDF(y))

    for x, y, value in mesh._data.T[::7]:
        assert value == pytest.approx(float(abs(F(variables(x, y)))), abs=1e-7)
    discriminant = C.discriminant()
    assert max(abs(discriminant(*variables(x, y))) for x, y in boundary) < 1e-7
    assert boundary[0] == boundary[len(boundary) - 1]


PICTURES = {
    "curve": lambda: ChebyshevAlgebra("A1").U()[3].plot(),
    "deltoid": lambda: ChebyshevAlgebra("A2").T()[2, 1].plot("imaginary", plot_points=30),
    "zero": lambda: ChebyshevAlgebra("B2").T().zero().plot(plot_points=10),
    "orbits": lambda: plot_orbits("A2", 5),
    "crosses": lambda: plot_hyperbolic_cross(3, 4),
    "samples": lambda: plot_sample_weights("A3", 3, "second"),
    "line": lambda: support_picture(None, 1, [(10**6,)], [(0,), (1,)], []),
    "empty": lambda: support_picture(None, 2, [], [], []),
    "space": lambda: support_picture(None, 3, [(10**6, -4, 0)], [], hyperbolic_cross(3, 4)),
}


@pytest.mark.parametrize("name", PICTURES)
def test_pictures_render(name, tmp_path):
    picture = PICTURES[name]()
    assert isinstance(picture, Graphics)
    picture.save(str(tmp_path / "picture.png"), dpi=40)
    with Image.open(tmp_path / "picture.png") as image:
        assert np.ptp(np.asarray(image.convert("L"))) > 100


def test_refusals():
    q = QQ["q"].gen()
    for work, error, words in [
        (lambda: ChebyshevAlgebra("A3").T()[1, 0, 0].plot(), ValueError, "rank 1 or 2"),
        (lambda: ChebyshevAlgebra("A2").T()[10**6, 0].plot(), LimitError, "oscillation"),
        (lambda: ChebyshevAlgebra("A2", GF(7)).T()[1, 0].plot(), TypeError, "complex"),
        (
            lambda: (q * ChebyshevAlgebra("A2", q.parent()).T()[1, 0]).plot(),
            TypeError,
            "parameters",
        ),
        (lambda: plot_orbits("A3"), ValueError, "rank 2"),
        (lambda: plot_orbits("A2", colour="red"), TypeError, "colour"),
        (lambda: plot_hyperbolic_cross(4, 3), ValueError, "not rank 4"),
        (lambda: plot_sample_weights("D4", 3), ValueError, "not rank 4"),
        (lambda: support_picture(None, 4, [], [], []), ValueError, "not rank 4"),
    ]:
        with pytest.raises(error, match=words):
            work()


@pytest.mark.parametrize(
    ("group", "weight", "marker"),
    [
        ("A1xU(1)", (2, 0), "s"),
        ("A1xU(1)", (2, 1), "D"),
        ("A1xU(1)", (0, 1), "o"),
        ("GL(2)", (2, -1), "s"),
        ("GL(2)", (2, 0), "D"),
        ("U(1)xU(1)", (1, 0), "D"),
    ],
)
def test_a_charge_has_no_wall_and_is_no_root(group, weight, marker):
    picture = plot_orbits(group, [weight])
    assert [x.options()["marker"] for x in picture if "Point set" in repr(x)] == [marker]
