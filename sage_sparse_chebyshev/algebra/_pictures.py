r"""
An element over its natural domain, the image of the compact torus
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.all import Graphics, latex, line2d
from sage.plot.primitive import GraphicPrimitive

from .._arguments import choice_argument, integer_argument
from .._drawing import BLUE, finished
from .._limits import require_memory
from ._conversions import monomial_terms
from ._orthogonality import alcove_values

_PARTS: dict[str, tuple[Any, str]] = {
    "real": (np.real, r"\mathrm{Re}\,%s"),
    "imaginary": (np.imag, r"\mathrm{Im}\,%s"),
    "absolute": (np.abs, "|%s|"),
}


def element_picture(element: Any, part: str, plot_points: int | None, **options: Any) -> Any:
    algebra = element.parent().realization_of()
    datum = algebra._datum
    take, template = _PARTS[choice_argument(part, "part", _PARTS)]
    if datum.rank > 2:
        raise ValueError(f"only elements of rank 1 or 2 can be plotted, not of rank {datum.rank}")
    if element.base_ring().characteristic():
        raise TypeError(f"a plot needs complex coefficients, not those of {element.base_ring()}")
    orbit_sums = element._written_in("T")
    if plot_points is None:
        steps = max(400 if datum.rank == 1 else 150, 8 * datum.coordinate_bound(orbit_sums))
    else:
        steps = integer_argument(plot_points, "plot_points", minimum=2) - 1
    require_memory(10**4 * steps + 1000 * steps**datum.rank, "a plot that shows every oscillation")
    monomials = monomial_terms(datum, orbit_sums)
    try:
        values = alcove_values(datum, monomials, steps)
    except (TypeError, ValueError):
        raise TypeError("a plot needs complex coefficients: give the parameters values") from None
    variables = [
        alcove_values(datum, monomial_terms(datum, {weight: scale}), steps)
        for weight, scale in zip(datum.fundamental_weights, algebra._variable_scales, strict=True)
    ]
    is_basis_element = list(element._terms.values()) == [1]
    name = str(latex(element)) if is_basis_element else "F"
    is_real = np.abs(values.imag).max() <= 1e-9 * np.abs(values).max()
    label = f"${name if is_real and part == 'real' else template % name}$"
    if datum.rank == 1:
        return _curve(variables[0].real, take(values), ["$X_1$", label], **options)
    if datum.dual((1, 0)) == (1, 0):
        x, y, labels = variables[0].real, variables[1].real, ["$X_1$", "$X_2$"]
    else:
        x, y = variables[0].real, variables[0].imag
        labels = [r"$\mathrm{Re}\,X_1$", r"$\mathrm{Im}\,X_1$"]
    is_triangle = len(datum.components) == 1
    return _surface(x, y, take(values), is_triangle, [*labels, label], **options)


def _curve(x: np.ndarray, y: np.ndarray, labels: list[str], **options: Any) -> Any:
    """Draw the graph of a function; ``labels`` name the variable and the function."""
    curve = line2d(np.column_stack([x, y]).tolist(), color=BLUE, legend_label=labels[1])
    return finished(curve, {"axes_labels": [labels[0], "value"], "gridlines": True}, options)


class _ColouredMesh(GraphicPrimitive):
    """Values on a curved grid, with a colour bar. Sage's own plots need a straight one."""

    def __init__(self, data: np.ndarray, triangles: np.ndarray, label: str) -> None:
        self._data, self._triangles, self._label = data, triangles, label
        super().__init__({})

    def _repr_(self) -> str:
        return f"Coloured mesh of {len(self._triangles)} triangles"

    def get_minmax_data(self) -> dict[str, float]:
        x, y, _ = self._data
        return {"xmin": x.min(), "xmax": x.max(), "ymin": y.min(), "ymax": y.max()}

    def _render_on_subplot(self, subplot: Any) -> None:
        from matplotlib.ticker import MaxNLocator

        x, y, values = self._data
        # The cusps hold the extreme values, and must not use up all the colours.
        u, v = (np.diff(row[self._triangles], axis=1) for row in (x, y))
        sizes = np.abs(values[self._triangles]).max(axis=1)
        order = np.argsort(sizes)
        areas = np.cumsum(np.abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0])[order])
        reach = sizes[order[np.searchsorted(areas, 0.98 * areas[-1])]] or 1.0
        signed = values.min() < 0
        levels = np.linspace(-reach * signed, reach, 22)
        below, above = values.min() < levels[0], values.max() > reach
        filled = subplot.tricontourf(
            x,
            y,
            self._triangles,
            values,
            levels=levels,
            cmap="RdBu_r" if signed else "Reds",
            extend=("neither", "min", "max", "both")[below + 2 * above],
        )
        bar = subplot.inset_axes([1.04, 0.05, 0.04, 0.9])
        ticks = [t for t in MaxNLocator(7).tick_values(levels[0], reach) if levels[0] <= t <= reach]
        subplot.figure.colorbar(filled, cax=bar, label=self._label, ticks=ticks)


def _surface(
    x: np.ndarray,
    y: np.ndarray,
    values: np.ndarray,
    is_triangle: bool,
    labels: list[str],
    **options: Any,
) -> Any:
    """Colour the image of a square grid, or of its half at the origin, by the values."""
    last = len(x) - 1
    rows, columns = np.indices(x.shape)
    inside = (rows + columns <= last) | (not is_triangle)
    number = np.where(inside, np.cumsum(inside).reshape(x.shape) - 1, -1)
    a, b, c, d = number[:-1, :-1], number[1:, :-1], number[:-1, 1:], number[1:, 1:]
    triangles = np.concatenate(
        [np.stack(t, axis=-1).reshape(-1, 3) for t in ((a, b, c), (b, d, c))]
    )
    data = np.stack([x[inside], y[inside], values[inside]])
    picture = Graphics()
    picture.add_primitive(_ColouredMesh(data, triangles[triangles.min(axis=1) >= 0], labels[2]))
    far = [np.flipud(number).diagonal()] if is_triangle else [number[-1], number[::-1, -1]]
    boundary = np.concatenate([number[:, 0], *far, number[0, ::-1]])
    picture += line2d(data[:2, boundary].T.tolist(), color="black", thickness=0.8)
    return finished(picture, {"axes_labels": labels[:2], "aspect_ratio": 1}, options)
