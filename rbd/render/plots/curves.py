"""Measures against time. Each function adds to the axes that it takes and returns."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from rbd.errors import ModelError
from rbd.render.plots.scales import (
    as_it_needs,
    as_probability,
    curves_on,
    from_zero,
    in_full,
    logarithmic,
)
from rbd.render.plots.style import GREY, axes_or_new, labelled, next_look, with_legend
from rbd.render.plots.text import lend_fonts, literal, per, with_unit, wrapped


class _Measure(NamedTuple):
    title: str
    scale: Callable[[Axes], Axes]
    is_rate: bool = False


MEASURES = {
    "reliability": _Measure("Reliability", as_probability),
    "unreliability": _Measure("Unreliability", logarithmic),
    "density": _Measure("Failure density", from_zero, is_rate=True),
    "hazard": _Measure("Hazard rate", from_zero, is_rate=True),
    "availability": _Measure("Availability", as_probability),
    "unavailability": _Measure("Unavailability", as_it_needs),
    "failure_causes": _Measure("Probability of first failure", as_it_needs),
    "flow": _Measure("Failure flow", from_zero, is_rate=True),
}
_AND = " and "
_BAND = "Esary–Proschan bounds"


def curve(
    ax: Axes | None,
    of: str,
    times: ArrayLike,
    values: ArrayLike,
    unit: str,
    *,
    name: str | None = None,
    bounds: tuple[ArrayLike, ArrayLike] | None = None,
) -> Axes:
    """One of the `MEASURES`, inside the band between its lower and upper `bounds`."""
    ax, title = _in_unit(ax, unit), MEASURES[of].title
    if earlier := _other_measures(ax, of, unit):
        name = f"{name}: {title.lower()}" if name else title
    colour = _line(ax, times, values, name or (title if bounds else None))
    if bounds:
        band = None if any(each.get_label() == _BAND for each in ax.collections) else _BAND
        ax.fill_between(times, *bounds, color=colour, alpha=0.2, linewidth=0, label=band)
    return with_legend(_framed(ax, of, unit, earlier))


def alternatives(
    ax: Axes | None,
    of: str,
    times: ArrayLike,
    curves: Mapping[str, ArrayLike],
    unit: str,
    *,
    title: str | None = None,
) -> Axes:
    """One of the `MEASURES` for each name, under the legend's `title`."""
    ax = _in_unit(ax, unit)
    for name, values in curves.items():
        _line(ax, times, values, name)
    return with_legend(_framed(ax, of, unit), title)


def mark_time(ax: Axes, time: float, text: str) -> Axes:
    """An upright line at one time, such as the end of the mission."""
    across = ax.get_xaxis_transform()
    ax.vlines(time, 0, 1, transform=across, colors=GREY, linewidths=0.8, linestyles="dotted")
    mark = ax.text(time, 1.01, literal(text), transform=across, color=GREY, ha="center", size=9)
    lend_fonts(mark)
    return ax


def mark_level(ax: Axes, level: float, name: str) -> Axes:
    """A level line, such as the long-run value that a curve settles at."""
    ax.hlines(
        level, *ax.get_xlim(), colors=GREY, linewidths=0.9, linestyles="dashed", label=literal(name)
    )
    if level > ax.get_ylim()[1]:
        ax.set_ylim(top=1.08 * level)
    return with_legend(ax)


def _line(ax: Axes, times: ArrayLike, values: ArrayLike, name: str | None) -> str:
    look = next_look(ax)
    # A hazard may start at infinity, which no axis holds.
    shown = np.where(np.isfinite(values), values, np.nan)
    ax.plot(times, shown, linewidth=1.8, label=name and literal(wrapped(name, 60)), **look)
    return str(look["color"])


def _in_unit(ax: Axes | None, unit: str) -> Axes:
    ax = axes_or_new(ax)
    there = ax.get_xlabel()
    if ax.has_data() and there.startswith("Time (") and there != literal(with_unit("Time", unit)):
        raise ModelError(f'these axes show "{there}", so a curve in {unit} cannot be added to them')
    return ax


def _quantity(of: str, unit: str) -> str:
    title, _, is_rate = MEASURES[of]
    return with_unit(title, per(unit)) if is_rate else title


def _other_measures(ax: Axes, of: str, unit: str) -> list[str]:
    """What the axes show already, if not just this measure. Their curves get it in their names."""
    parts = ax.get_ylabel().split(_AND) if ax.has_data() else []
    earlier = [each for each in MEASURES if literal(_quantity(each, unit)) in parts]
    if earlier == [of]:
        return []
    if len(earlier) == 1:
        title = MEASURES[earlier[0]].title
        for line in curves_on(ax):
            label = str(line.get_label())
            is_named = label != title and not label.startswith("_child")
            line.set_label(f"{label}: {title.lower()}" if is_named else title)
    return earlier


def _framed(ax: Axes, of: str, unit: str, earlier: Sequence[str] = ()) -> Axes:
    if ax.get_xscale() == "linear":
        # From the times themselves, since a value that cannot be shown would move the ends.
        times = np.hstack([line.get_xdata() for line in curves_on(ax)])
        ax.set_xlim(times.min(), times.max() * (1 + 1e-8))
        in_full(ax.xaxis)
    quantities = (_quantity(each, unit) for each in MEASURES if each in (of, *earlier))
    scale = logarithmic if ax.get_yscale() == "log" else MEASURES[of].scale
    return scale(labelled(ax, with_unit("Time", unit), _AND.join(quantities)))
