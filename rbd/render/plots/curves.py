"""Measures against time. Each function adds one curve to the axes that it takes and returns."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter

from rbd.laws.chance import Array
from rbd.render.numbers import number
from rbd.render.plots.style import (
    GREY,
    labelled,
    literal,
    next_look,
    per,
    with_legend,
    with_unit,
)


def reliability(
    ax: Axes,
    times: Array,
    values: Array,
    unit: str,
    *,
    bounds: tuple[Array, Array] | None = None,
    name: str | None = None,
) -> Axes:
    """The reliability, inside the band between its lower and upper `bounds`."""
    _curve(ax, times, values, unit, "Reliability", name, bounds)
    return _as_probability(ax)


def unreliability(
    ax: Axes,
    times: Array,
    values: Array,
    unit: str,
    *,
    bounds: tuple[Array, Array] | None = None,
    name: str | None = None,
) -> Axes:
    """The unreliability, on a log scale."""
    return _logarithmic(_curve(ax, times, values, unit, "Unreliability", name, bounds), values)


def density(ax: Axes, times: Array, values: Array, unit: str, *, name: str | None = None) -> Axes:
    quantity = with_unit("Failure density", per(unit))
    return _from_zero(_curve(ax, times, values, unit, quantity, name))


def hazard(ax: Axes, times: Array, values: Array, unit: str, *, name: str | None = None) -> Axes:
    quantity = with_unit("Hazard rate", per(unit))
    return _from_zero(_curve(ax, times, values, unit, quantity, name))


def availability(
    ax: Axes, times: Array, values: Array, unit: str, *, name: str | None = None
) -> Axes:
    return _as_probability(_curve(ax, times, values, unit, "Availability", name))


def unavailability(
    ax: Axes, times: Array, values: Array, unit: str, *, name: str | None = None
) -> Axes:
    """The unavailability, on a log scale."""
    return _logarithmic(_curve(ax, times, values, unit, "Unavailability", name), values)


def mark_time(ax: Axes, time: float, text: str) -> Axes:
    """An upright line at one time, such as the end of the mission."""
    across = ax.get_xaxis_transform()
    ax.vlines(time, 0, 1, transform=across, colors=GREY, linewidths=0.8, linestyles="dotted")
    ax.text(time, 1.01, literal(text), transform=across, color=GREY, ha="center", size="small")
    return ax


def _curve(
    ax: Axes,
    times: Array,
    values: Array,
    unit: str,
    quantity: str,
    name: str | None,
    bounds: tuple[Array, Array] | None = None,
) -> Axes:
    look = next_look(ax)
    label = name or (quantity if bounds else None)
    # A hazard may start at infinity, which no axis holds.
    shown = np.where(np.isfinite(values), values, np.nan)
    (line,) = ax.plot(times, shown, linewidth=1.8, label=label and literal(label))
    line.set(**look)
    if bounds:
        band = literal(f"Bounds of {name}") if name else "Bounds"
        ax.fill_between(times, *bounds, color=look["color"], alpha=0.2, linewidth=0, label=band)
    ax.margins(x=0)
    ax.xaxis.set_major_formatter(_Ticks())
    return with_legend(labelled(ax, with_unit("Time", unit), quantity))


class _Ticks(Formatter):
    """Each tick in full. An offset at the end of an axis is easily overlooked."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 15 if 0.999 < x < 1.001 else 10)


def _small_tick(x: float, _: float) -> str:
    return np.format_float_scientific(x, precision=6, trim="-") if x else "0"


def _as_probability(ax: Axes) -> Axes:
    ax.yaxis.set_major_formatter(_Ticks())
    ax.autoscale(axis="y")
    low, high = ax.get_ylim()
    ax.set_ylim(max(low, 0), min(high, 1 + 0.02 * (1 - max(low, 0))))
    return ax


def _from_zero(ax: Axes) -> Axes:
    highest = ax.dataLim.ymax
    ax.yaxis.set_major_formatter(_small_tick if 0 < highest < 0.01 else _Ticks())
    ax.set_ylim(0, 1.08 * highest if highest > 0 else 1)
    return ax


def _logarithmic(ax: Axes, values: Array) -> Axes:
    # A curve that is 0 throughout has no place on a log scale.
    if (values > 0).any():
        ax.set_yscale("log", nonpositive="mask")
        ax.autoscale(axis="y")
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.2))
    return ax
