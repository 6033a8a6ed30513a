r"""
An element over its natural domain, the image of the compact torus
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.all import latex

from .._arguments import choice_argument, integer_argument
from .._limits import require_memory
from .._types import Picture
from ..pictures._drawing import require_drawable
from ..pictures._graphs import _ColouredMesh as _ColouredMesh  # Stored pickles name it here.
from ..pictures._graphs import curve_picture, surface_picture
from ._conversions import monomial_terms
from ._orthogonality import alcove_values

_PARTS: dict[str, tuple[Any, str]] = {
    "real": (np.real, r"\mathrm{Re}\,%s"),
    "imaginary": (np.imag, r"\mathrm{Im}\,%s"),
    "absolute": (np.abs, "|%s|"),
}


def element_picture(element: Any, part: str, plot_points: int | None, **options: Any) -> Picture:
    algebra = element.parent().realization_of()
    datum = algebra._datum
    take, template = _PARTS[choice_argument(part, "part", _PARTS)]
    require_drawable(datum.rank, [1, 2])
    if datum.central:
        raise ValueError(f"{algebra.cartan_type()} has a central torus, so no domain to plot over")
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
        return curve_picture(variables[0].real, take(values), ["$X_1$", label], **options)
    if datum.dual((1, 0)) == (1, 0):
        x, y, labels = variables[0].real, variables[1].real, ["$X_1$", "$X_2$"]
    else:
        x, y = variables[0].real, variables[0].imag
        labels = [r"$\mathrm{Re}\,X_1$", r"$\mathrm{Im}\,X_1$"]
    is_triangle = len(datum.components) == 1
    return surface_picture(x, y, take(values), is_triangle, [*labels, label], **options)
