r"""
Pictures of orbits and of the sets on which Hubert and Singer sample
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from sage.all import Graphics, line2d, point2d, vector

from ._arguments import choice_argument, integer_argument
from ._limits import require_memory
from ._types import LieType, Picture
from .pictures import _drawing
from .pictures._drawing import Layer
from .weights._orbits import distinct_columns, orbits
from .weights._root_datum import RootDatum, Weight, as_weights
from .weights._sage_weights import finite_cartan_type, parse_weight, root_datum
from .weights._sample_sets import laurent_sample_weights, sample_weights
from .weights.index_sets import hyperbolic_cross

#: Up to this many orbits are named one by one in the legend.
_NAMED_ORBITS = 10


def plot_orbits(cartan_type: LieType, weights: int | Iterable[Any] = 3, **options: Any) -> Picture:
    r"""
    Draw orbits of the Weyl group of rank 2 in the Euclidean plane.

    Each orbit has one colour. Those on the walls are discs; the others are
    squares in the root lattice and diamonds outside it.

    INPUT:

    - ``cartan_type`` -- a finite Cartan type of rank 2
    - ``weights`` -- a list of weights, or a number `d` for all the dominant
      weights whose coordinates add up to at most `d`
    - ``options`` -- options of Sage's ``show``

    EXAMPLES::

        sage: from sage_sparse_chebyshev import plot_orbits
        sage: plot_orbits("G2", [(1, 0), (0, 1), (1, 1)])
        Graphics object consisting of 13 graphics primitives
    """
    cartan_type = finite_cartan_type(cartan_type)
    datum = root_datum(cartan_type)
    _drawing.require_drawable(datum.rank, [2])
    if isinstance(weights, Iterable):
        folded = (datum.fold(parse_weight(cartan_type, weight))[0] for weight in weights)
        dominant = list(dict.fromkeys(folded))
    else:
        degree = integer_argument(weights, "weights", minimum=0)
        require_memory(10**4 * degree**2, f"a picture of the orbits up to degree {degree}")
        dominant = [(total - k, k) for total in range(degree + 1) for k in range(total + 1)]
    # Row i is the fundamental weight i in orthonormal coordinates.
    embedding = np.linalg.cholesky(np.array(datum.integer_gram) / datum.denominator)
    places = [orbits(datum, [weight])[0].T.astype(float) @ embedding for weight in dominant]
    radius = max([1.0, *(float(np.linalg.norm(orbit[0])) for orbit in places)])
    picture = _walls(datum, embedding, 1.1 * radius)
    size = int(min(50, max(6, (45 / radius) ** 2)))
    named: set[str] = set()
    for weight, orbit, colour in zip(dominant, places, _colours(len(dominant)), strict=True):
        marker, label = _orbit_style(datum, weight)
        label = f"${weight}$" if len(dominant) <= _NAMED_ORBITS else label
        legend = {} if label in named else {"legend_label": label, "legend_color": "black"}
        named.add(label)
        picture += point2d(
            orbit.tolist(), color=colour, marker=marker, size=size, zorder=3, **legend
        )
    labels = [r"along $\omega_1$", r"across $\omega_1$"]
    defaults = {"aspect_ratio": 1, "axes_labels": labels, "axes_pad": 0.07}
    return _drawing.finished(picture, defaults, options)


def _colours(count: int) -> list[str]:
    """Return colours in which neighbours differ."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    palette = colormaps["tab10" if count <= _NAMED_ORBITS else "tab20"]
    return [to_hex(palette(k % palette.N)) for k in range(count)]


def _orbit_style(datum: RootDatum, weight: Weight) -> tuple[str, str]:
    if not all(weight[i] for i in datum.nodes):
        return "o", "on the walls"
    in_roots = datum.inverse_cartan * vector(weight)
    if in_roots.denominator() == 1 and not any(in_roots[i] for i in datum.central):
        return "s", "in the root lattice"
    return "D", "outside the root lattice"


def _walls(datum: RootDatum, embedding: np.ndarray, radius: float) -> Any:
    """Draw the mirrors, and name the two that bound the dominant chamber."""
    picture = Graphics()
    for x, y in np.reshape(datum.positive_roots, (-1, 2)) @ embedding:
        end = np.array([-y, x]) * radius / np.hypot(x, y)
        picture += line2d([-end, end], color=_drawing.GREY, thickness=0.6, zorder=1)
    for name, direction in zip(_drawing.weight_axes(2), embedding, strict=True):
        end = direction * radius / np.linalg.norm(direction)
        picture += line2d([(0, 0), end], color="black", thickness=1, zorder=2)
        picture += _drawing.label(name, 1.1 * end)
    return picture


def _sum_set(left: list[Weight], right: list[Weight]) -> list[Weight]:
    require_memory(100 * len(left) * len(right), "this sum of sets", "lower the order")
    a, b = np.array(left).T, np.array(right).T
    return as_weights(distinct_columns((a[:, :, None] + b[:, None, :]).reshape(len(a), -1))[0])


def _without(points: list[Weight], others: list[Weight]) -> list[Weight]:
    return sorted(set(points) - set(others))


def plot_hyperbolic_cross(n: int, r: int, sums: bool = True, **options: Any) -> Picture:
    r"""
    Draw the hyperbolic cross `C_r` in `\NN^n`, for `n` up to 3.

    With ``sums``, also draw what `C_r + C_r` and `C_r + C_r + C_2` add to it.
    The last is where a Laurent polynomial with `r` terms is sampled by the
    published algorithm. The ``options`` are those of Sage's ``show``.

    EXAMPLES::

        sage: from sage_sparse_chebyshev import plot_hyperbolic_cross
        sage: plot_hyperbolic_cross(2, 2)[2]
        Point set defined by 3 point(s)
    """
    n, r = integer_argument(n, "n", minimum=1), integer_argument(r, "r", minimum=1)
    _drawing.require_drawable(n)
    name = f"C_{{{r}}}"
    layers = [Layer(f"${name}$", hyperbolic_cross(n, r), _drawing.BLUE)]
    if sums:
        cross = list(layers[0].points)
        triple, double = laurent_sample_weights(n, r), _sum_set(cross, cross)
        layers[:0] = [
            Layer(f"${name} + {name} + C_2$", _without(triple, double), _drawing.GREY, "^"),
            Layer(f"${name} + {name}$", _without(double, cross), _drawing.ORANGE, "s", 0.8),
        ]
    if n < 3:
        return _drawing.lattice_picture(layers, _drawing.exponent_axes(n), **options)
    # In space each set would hide the one before it, so they stand side by side.
    whole = itertools.accumulate(list(layer.points) for layer in reversed(layers))
    pairs = zip(reversed(layers), whole, strict=True)
    panels = [[layer._replace(points=points)] for layer, points in pairs]
    return _drawing.block_picture(panels, _drawing.exponent_axes(n), **options)


def plot_sample_weights(
    cartan_type: LieType, terms: int, kind: str = "first", **options: Any
) -> Picture:
    r"""
    Draw the weights at which the published algorithms sample a sum of ``terms`` terms.

    Those outside `C_r + C_r + C_2`, the set for Laurent polynomials, are marked.
    For the second kind that set is shifted by `\delta`.

    INPUT:

    - ``cartan_type`` -- a finite Cartan type of rank at most 3
    - ``terms`` -- the bound `r` on the number of terms
    - ``kind`` -- ``"first"`` or ``"second"``
    - ``options`` -- options of Sage's ``show``

    EXAMPLES::

        sage: from sage_sparse_chebyshev import plot_sample_weights
        sage: list(plot_sample_weights("B2", 13))
        [Point set defined by 257 point(s), Point set defined by 29 point(s)]
    """
    datum = root_datum(finite_cartan_type(cartan_type))
    _drawing.require_drawable(datum.rank)
    terms = integer_argument(terms, "terms", minimum=1)
    skew = choice_argument(kind, "kind", ("first", "second")) == "second"
    samples = list(sample_weights(datum, terms, skew))
    laurent = laurent_sample_weights(datum.rank, terms)
    outside = _without(samples, _sum_set(laurent, [datum.delta]) if skew else laurent)
    inside = _without(samples, outside)
    name = r"\delta + " * skew + f"C_{{{terms}}} + C_{{{terms}}} + C_2"
    layers = [
        Layer(f"in ${name}$ ({len(inside)})", inside, _drawing.BLUE, size=0.7),
        Layer(f"outside it ({len(outside)})", outside, _drawing.RED, "s"),
    ]
    if datum.rank == 3:
        return _drawing.block_picture([layers], _drawing.weight_axes(3), **options)
    return _drawing.lattice_picture(layers, _drawing.weight_axes(datum.rank), **options)
