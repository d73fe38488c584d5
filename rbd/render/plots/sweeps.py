"""A measure against a parameter of the model."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from rbd.render.plots.scales import in_full, spans_decades
from rbd.render.plots.style import MARKERS, axes_or_new, labelled, next_look, with_legend
from rbd.render.plots.text import literal, wrapped

#: More points than this read as a curve without their markers.
_MOST_MARKED = 25


def sweep(
    ax: Axes | None,
    values: ArrayLike,
    results: Mapping[str, ArrayLike],
    parameter: str,
    quantity: str,
) -> Axes:
    """A curve over the parameter's values for each name; "" for a curve that needs none.

    An axis whose numbers span decades is logarithmic. A result that is None leaves a gap.
    """
    ax = axes_or_new(ax)
    order = np.argsort(across := np.asarray(values, dtype=float))
    across = across[order]
    for name, found in results.items():
        heights = np.asarray(found, dtype=float)[order]
        marker = MARKERS[len(ax.get_lines()) % len(MARKERS)] if len(across) <= _MOST_MARKED else ""
        ax.plot(
            across,
            np.where(np.isfinite(heights), heights, np.nan),
            linewidth=1.8,
            marker=marker,
            markersize=4.5,
            label=literal(wrapped(name, 60)) or None,
            **next_look(ax),
        )
    steps = np.diff(across)
    if spans_decades(across) and not np.allclose(steps, steps[0], rtol=1e-3, atol=0):
        ax.set_xscale("log")
    else:
        in_full(ax.xaxis)
        if (across == np.round(across)).all():
            ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    if spans_decades(np.hstack([[], *(line.get_ydata() for line in ax.get_lines())])):
        ax.set_yscale("log")
    else:
        ax.set_yscale("linear")
        in_full(ax.yaxis)
    return with_legend(labelled(ax, parameter, quantity))
