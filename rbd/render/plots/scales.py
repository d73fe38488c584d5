"""How an axis is scaled and numbered."""

from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator, NullFormatter

from rbd.laws.chance import Array
from rbd.render.numbers import number

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Ticks(Formatter):
    """Each tick in full, to the same place. An offset at the end of an axis is easily missed."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 15 if 0.999 < x < 1.001 else 10)

    def format_ticks(self, values: list[float]) -> list[str]:
        values = [float(each) for each in values]
        if len(values) < 2 or values[0] == values[1]:
            return [self(each) for each in values]
        step = Decimal(f"{values[1] - values[0]:.1e}").normalize()
        largest = Decimal(f"{max(map(abs, values[1:-1] or values)):.9e}")
        power = 0 if -3 <= largest.adjusted() < 7 else largest.adjusted()
        places = max(power - int(step.as_tuple().exponent), 0)
        ending = f"×10{str(power).translate(_RAISED)}" if power else ""
        return [
            f"{Decimal(each).scaleb(-power):.{places}f}{ending}"
            if abs(each) > abs(step) / 1000
            else "0"
            for each in values
        ]


def curves_on(ax: Axes) -> list[Line2D]:
    """The lines that are data, without the likes of a user's `axhline`."""
    lines = ax.get_lines()
    return [
        each for each in lines if each.get_transform() is ax.transData and np.size(each.get_xdata())
    ]


def in_full(axis: Axis) -> None:
    axis.set_major_formatter(Ticks())
    if axis.axis_name == "x":  # type: ignore[attr-defined]
        # Numbers in full are wider than matplotlib allows for.
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))


def spans_decades(values: Array) -> bool:
    """Whether the values are better shown on a log scale."""
    finite = values[np.isfinite(values)]
    return bool(finite.size and finite.min() > 0 and finite.max() >= 50 * finite.min())


def as_probability(ax: Axes) -> Axes:
    in_full(ax.yaxis)
    ax.autoscale(axis="y")
    low, high = ax.get_ylim()
    if high - low < 1e-13:
        # What varies here is rounding.
        low, high = low - 0.05, high + 0.05
    low = max(low, 0) if low > 0.15 * high else 0
    ax.set_ylim(low, min(high, 1 + 0.02 * (1 - low)))
    return ax


def from_zero(ax: Axes) -> Axes:
    in_full(ax.yaxis)
    highest = max(map(_height, curves_on(ax)), default=0)
    ax.set_ylim(0, 1.08 * highest if highest > 0 else 1)
    return ax


def _height(line: Line2D) -> float:
    """The top of a curve; where it comes down from infinity, of the part that can be read."""
    times, values = np.asarray(line.get_xydata()).T
    if not np.isfinite(values[0]):
        values = values[times >= 0.01 * times[-1]]
    return float(values[np.isfinite(values)].max(initial=0))


def logarithmic(ax: Axes) -> Axes:
    """A probability on a log scale."""
    lows = [low for low in map(_depth, curves_on(ax)) if low]
    if not lows:
        # A curve that is 0 throughout has no place on a log scale.
        return from_zero(ax)
    ax.set_yscale("log", nonpositive="mask")
    high = max(map(_height, curves_on(ax)))
    bottom, top = np.floor(np.log10(min(lows)) - 0.02), np.ceil(np.log10(high) + 0.02)
    ax.set_ylim(10.0 ** max(bottom, -307), min(10.0**top, 1.2))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return ax


def _depth(line: Line2D) -> float:
    """How far down a curve is worth following: from 0 it crosses endless decades at once."""
    values = _evenly(line)
    return float(np.quantile(values[values > 0], 0.02)) if (values > 0).any() else 0


def as_it_needs(ax: Axes) -> Axes:
    """From 0, which shows saw teeth as they are, unless that would flatten most of a curve."""
    middles = [np.median(_evenly(line)) for line in curves_on(ax)]
    levels = np.array([*middles, *map(_height, curves_on(ax))])
    return logarithmic(ax) if spans_decades(levels) else from_zero(ax)


def _evenly(line: Line2D) -> Array:
    """A curve's values at equal steps, as the eye weighs them."""
    times, values = np.asarray(line.get_xydata()).T
    return np.interp(np.linspace(times[0], times[-1], 500), times, values)
